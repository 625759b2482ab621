use super::{RankTest, normal_tail, ranks};

/// With this many differences at most, none of them zero or tied, the exact distribution is used, as SciPy does.
const EXACT_UP_TO: usize = 50;

impl RankTest {
    /// Wilcoxon's two-sided signed-rank test of paired values. Equal pairs are dropped. Its `a12` is the share
    /// of the rank sum in which a's value is the smaller. None if there are no pairs.
    pub fn wilcoxon(a: &[f64], b: &[f64]) -> Option<Self> {
        if a.is_empty() || a.len() != b.len() {
            return None;
        }
        let differences: Vec<f64> = a
            .iter()
            .zip(b)
            .map(|(a, b)| a - b)
            .filter(|&difference| difference != 0.0)
            .collect();
        if differences.is_empty() {
            return Some(Self {
                p: 1.0,
                a12: 0.5,
                z: 0.0,
            });
        }
        let (ranks, ties) = ranks(&Vec::from_iter(
            differences.iter().map(|difference| difference.abs()),
        ));
        let n = differences.len() as f64;
        let total = n * (n + 1.0) / 2.0;
        let a_smaller: f64 = ranks
            .iter()
            .zip(&differences)
            .filter(|(_, difference)| **difference < 0.0)
            .map(|(rank, _)| rank)
            .sum();
        let lesser = a_smaller.min(total - a_smaller);
        let z = (total / 2.0 - lesser) / (total * (2.0 * n + 1.0) / 12.0 - ties / 48.0).sqrt();
        // With few pairs the normal approximation is too bold, so ties are counted exactly there too.
        let is_plain = ties == 0.0 && differences.len() == a.len();
        let is_exact = differences.len() <= if is_plain { EXACT_UP_TO } else { 13 };
        let tail = if is_exact {
            exact_tail(&ranks, lesser)
        } else {
            normal_tail(z)
        };
        Some(Self {
            p: (2.0 * tail).min(1.0),
            // An empty sum is minus zero.
            a12: a_smaller.abs() / total,
            z,
        })
    }
}

/// The chance that ranks with random signs have a positive sum of at most `sum`. Tied ranks may end in a half.
fn exact_tail(ranks: &[f64], sum: f64) -> f64 {
    let limit = (2.0 * sum) as usize;
    let mut ways = vec![0.0; limit + 1];
    ways[0] = 1.0;
    for step in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        (step..=limit)
            .rev()
            .for_each(|total| ways[total] += ways[total - step]);
    }
    ways.iter().sum::<f64>() / 2_f64.powi(ranks.len() as i32)
}
