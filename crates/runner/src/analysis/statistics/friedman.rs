use std::f64::consts::{SQRT_2, TAU};

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::interval::t_quantile;
use super::{ALPHA, normal_tail, ranks};

/// Friedman's test of k treatments over n blocks, with Nemenyi's post-hoc test.
#[derive(Debug, Clone, PartialEq)]
pub struct Friedman {
    /// Rank 1 is the smallest value.
    pub mean_ranks: Vec<f64>,
    pub chi_squared: f64,
    pub p: f64,
    pub blocks: usize,
}

impl Friedman {
    /// Takes a row of k values for each block. None with fewer than two of either.
    pub fn test(blocks: &[Vec<f64>]) -> Option<Self> {
        let treatments = blocks.first()?.len();
        if blocks.len() < 2 || treatments < 2 {
            return None;
        }
        let (n, k) = (blocks.len() as f64, treatments as f64);
        let (mut sums, mut ties) = (vec![0.0; treatments], 0.0);
        for (ranks, tied) in blocks.iter().map(|block| ranks(block)) {
            sums.iter_mut()
                .zip(ranks)
                .for_each(|(sum, rank)| *sum += rank);
            ties += tied;
        }
        let mean_ranks: Vec<f64> = sums.iter().map(|sum| sum / n).collect();
        let spread: f64 = mean_ranks
            .iter()
            .map(|rank| (rank - (k + 1.0) / 2.0).powi(2))
            .sum();
        let untied = 1.0 - ties / (n * k * (k * k - 1.0));
        let chi_squared = if untied > 0.0 {
            12.0 * n / (k * (k + 1.0)) * spread / untied
        } else {
            0.0
        };
        let p = ChiSquared::new(k - 1.0).ok()?.sf(chi_squared);
        Some(Self {
            mean_ranks,
            chi_squared,
            p,
            blocks: blocks.len(),
        })
    }

    /// The treatments that Conover's post-hoc test finds worse than the best, as F-Race drops them. There are
    /// none unless Friedman's test is significant.
    pub fn worse_than_the_best(blocks: &[Vec<f64>]) -> Vec<usize> {
        let Some(test) = Self::test(blocks).filter(|test| test.p < ALPHA) else {
            return Vec::new();
        };
        let n = blocks.len() as f64;
        let of_ranks: f64 = blocks
            .iter()
            .flat_map(|block| ranks(block).0)
            .map(|rank| rank * rank)
            .sum();
        let of_sums: f64 = test.mean_ranks.iter().map(|rank| (n * rank).powi(2)).sum();
        let freedom = (blocks.len() - 1) * (test.mean_ranks.len() - 1);
        let error = (2.0 * (n * of_ranks - of_sums).max(0.0) / freedom as f64).sqrt() / n;
        let best = test
            .mean_ranks
            .iter()
            .copied()
            .fold(f64::INFINITY, f64::min);
        let limit = best + t_quantile(freedom).unwrap_or(f64::INFINITY) * error;
        (0..test.mean_ranks.len())
            .filter(|&treatment| test.mean_ranks[treatment] > limit)
            .collect()
    }

    fn standard_error(&self) -> f64 {
        let k = self.mean_ranks.len() as f64;
        (k * (k + 1.0) / (6.0 * self.blocks as f64)).sqrt()
    }

    /// Nemenyi's p-value for two treatments, which allows for all pairs being compared.
    pub fn nemenyi(&self, a: usize, b: usize) -> f64 {
        let distance = (self.mean_ranks[a] - self.mean_ranks[b]).abs();
        range_tail(
            self.mean_ranks.len(),
            SQRT_2 * distance / self.standard_error(),
        )
    }

    /// The least difference of mean ranks that Nemenyi's test finds significant.
    pub fn critical_difference(&self) -> f64 {
        let (mut low, mut high) = (0.0, 16.0);
        for _ in 0..40 {
            let middle = (low + high) / 2.0;
            *(if range_tail(self.mean_ranks.len(), middle) > ALPHA {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        high / SQRT_2 * self.standard_error()
    }
}

/// The chance that k standard normal variables span more than `range`. The integrand, over the place
/// of the largest, is smooth and dies off fast, so the trapezoid rule is good to about nine digits.
fn range_tail(k: usize, range: f64) -> f64 {
    const STEP: f64 = 0.125;
    let density = |z: f64| (-z * z / 2.0).exp() / TAU.sqrt();
    let within = |z: f64| density(z) * (normal_tail(z - range) - normal_tail(z)).powi(k as i32 - 1);
    let integral: f64 = (-64..=64)
        .map(|step| within(f64::from(step) * STEP) * STEP)
        .sum();
    (1.0 - k as f64 * integral).clamp(0.0, 1.0)
}
