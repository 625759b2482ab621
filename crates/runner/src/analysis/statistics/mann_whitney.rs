use super::{normal_tail, ranks};

/// With a sample this small and no ties the exact distribution is used, as SciPy does.
const EXACT_UP_TO: usize = 8;

/// A two-sided test of whether one sample has the smaller values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RankTest {
    pub p: f64,
    /// Vargha and Delaney's effect size: the chance that a's value is the smaller, ties counting half.
    pub a12: f64,
    /// The statistic's distance from its mean, in standard deviations.
    pub(super) z: f64,
}

impl RankTest {
    /// The Mann-Whitney test of independent samples. None if one is empty.
    pub fn mann_whitney(a: &[f64], b: &[f64]) -> Option<Self> {
        if a.is_empty() || b.is_empty() {
            return None;
        }
        let (m, n) = (a.len() as f64, b.len() as f64);
        let (ranks, ties) = ranks(&[a, b].concat());
        let a_greater = ranks[..a.len()].iter().sum::<f64>() - m * (m + 1.0) / 2.0;
        let u = a_greater.min(m * n - a_greater);
        let variance = m * n / 12.0 * (m + n + 1.0 - ties / ((m + n) * (m + n - 1.0)));
        let tail = match a.len().min(b.len()) {
            small if small <= EXACT_UP_TO && ties == 0.0 => {
                exact_tail(small, a.len().max(b.len()), u as usize)
            }
            _ if variance > 0.0 => normal_tail((m * n / 2.0 - u - 0.5) / variance.sqrt()),
            _ => 0.5,
        };
        Some(Self {
            p: (2.0 * tail).min(1.0),
            a12: (m * n - a_greater) / (m * n),
            z: if variance > 0.0 {
                (m * n / 2.0 - u) / variance.sqrt()
            } else {
                0.0
            },
        })
    }

    /// About the p that the same effect would have with `factor` times the runs.
    pub fn p_with(self, factor: f64) -> f64 {
        2.0 * normal_tail(self.z * factor.sqrt())
    }
}

/// P(U ≤ u), from U's generating function: the product over i of (1 - x^(large + i)) / (1 - x^i).
fn exact_tail(small: usize, large: usize, u: usize) -> f64 {
    let mut ways = vec![0.0; u + 1];
    ways[0] = 1.0;
    let mut arrangements = 1.0;
    for i in 1..=small {
        (large + i..=u)
            .rev()
            .for_each(|k| ways[k] -= ways[k - large - i]);
        (i..=u).for_each(|k| ways[k] += ways[k - i]);
        arrangements = arrangements * (large + i) as f64 / i as f64;
    }
    ways.iter().sum::<f64>() / arrangements
}

/// Holm's step-down correction of a family of p-values, in their given order.
pub fn holm(p: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p.len()).collect();
    order.sort_unstable_by(|&a, &b| p[a].total_cmp(&p[b]));
    let (mut corrected, mut highest) = (vec![0.0; p.len()], 0.0_f64);
    for (rank, index) in order.into_iter().enumerate() {
        highest = highest.max(p[index] * (p.len() - rank) as f64);
        corrected[index] = highest.min(1.0);
    }
    corrected
}
