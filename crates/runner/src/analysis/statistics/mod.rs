//! Tests and intervals. docs/statistics.md says which is used where.

mod friedman;
mod interval;
mod mann_whitney;
mod summary;
#[cfg(test)]
mod tests;
mod wilcoxon;

pub use friedman::Friedman;
pub use interval::{Interval, confidence_interval};
pub use mann_whitney::{RankTest, holm};
pub use summary::{Estimate, Summary, linearity, rank_correlation};

/// The significance level of every test, and one minus the coverage of every interval.
pub const ALPHA: f64 = 0.05;

/// NaN for no values. Summing differences from the first value keeps the mean of equal values exact.
pub fn mean(values: &[f64]) -> f64 {
    let first = values.first().copied().unwrap_or(f64::NAN);
    first + values.iter().map(|value| value - first).sum::<f64>() / values.len() as f64
}

/// The sample standard deviation, which one value does not have.
pub fn deviation(values: &[f64]) -> Option<f64> {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (values.len() > 1).then(|| (squares / (values.len() - 1) as f64).sqrt())
}

/// The value that a `share` of sorted values lie below, interpolated as NumPy does.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share * sorted.len().saturating_sub(1) as f64;
    match (
        sorted.get(position.floor() as usize),
        sorted.get(position.ceil() as usize),
    ) {
        (Some(low), Some(high)) => low + (high - low) * position.fract(),
        _ => f64::NAN,
    }
}

pub fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The slope of the least-squares line through two or more points, and from three on its confidence interval.
pub fn slope(x: &[f64], y: &[f64]) -> Option<(f64, Option<Interval>)> {
    let centered = || {
        let (mean_x, mean_y) = (mean(x), mean(y));
        x.iter().zip(y).map(move |(x, y)| (x - mean_x, y - mean_y))
    };
    let spread =
        Some(centered().map(|(x, _)| x * x).sum::<f64>()).filter(|&spread| spread > 0.0)?;
    let slope = centered().map(|(x, y)| x * y).sum::<f64>() / spread;
    let squares: f64 = centered().map(|(x, y)| (y - slope * x).powi(2)).sum();
    let freedom = x.len() - 2;
    let radius =
        interval::t_quantile(freedom).map(|t| t * (squares / freedom as f64 / spread).sqrt());
    Some((slope, radius.map(|radius| Interval::around(slope, radius))))
}

/// R² of the least-squares line through points.
fn r_squared(x: &[f64], y: &[f64]) -> f64 {
    correlation(x, y).powi(2).clamp(0.0, 1.0)
}

/// Pearson's. NaN if either has no variance.
fn correlation(x: &[f64], y: &[f64]) -> f64 {
    let products = |a: &[f64], b: &[f64]| {
        let (mean_a, mean_b) = (mean(a), mean(b));
        a.iter()
            .zip(b)
            .map(|(a, b)| (a - mean_a) * (b - mean_b))
            .sum::<f64>()
    };
    products(x, y) / (products(x, x) * products(y, y)).sqrt()
}

/// Ranks from 1, with ties sharing their mean rank, and the sum of t³ - t over groups of t ties.
pub fn ranks(values: &[f64]) -> (Vec<f64>, f64) {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut ties, mut below) = (vec![0.0; values.len()], 0.0, 0.0);
    for group in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let size = group.len() as f64;
        group
            .iter()
            .for_each(|&index| ranks[index] = below + (size + 1.0) / 2.0);
        ties += size.powi(3) - size;
        below += size;
    }
    (ranks, ties)
}

/// One draw, by Box and Muller's method.
pub fn standard_normal(random: &mut tourlab_solver::Random) -> f64 {
    (-2.0 * (1.0 - random.unit()).ln()).sqrt() * (std::f64::consts::TAU * random.unit()).cos()
}

/// The chance that a standard normal variable exceeds `z`.
fn normal_tail(z: f64) -> f64 {
    statrs::function::erf::erfc(z / std::f64::consts::SQRT_2) / 2.0
}
