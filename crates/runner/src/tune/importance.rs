//! Which parameters mattered, judged from the candidates that a race drew.

use std::collections::HashMap;

use super::racing::Contender;
use crate::analysis::statistics::{mean, ranks};
use crate::spec::{Domain, Space};

/// A range is cut into this many levels.
const LEVELS: usize = 5;
const SWEEPS: usize = 30;

/// For each candidate, the mean of its cost less the least cost on the same block. None if a run failed or it had none.
pub fn excesses(contenders: &[Contender]) -> Vec<Option<f64>> {
    let mut least: HashMap<usize, f64> = HashMap::new();
    for (&block, &cost) in contenders.iter().flat_map(|contender| &contender.costs) {
        least
            .entry(block)
            .and_modify(|least| *least = least.min(cost))
            .or_insert(cost);
    }
    let excess = |contender: &Contender| {
        let each: Vec<f64> = contender
            .costs
            .iter()
            .map(|(block, cost)| cost - least[block])
            .collect();
        Some(mean(&each)).filter(|excess| excess.is_finite())
    };
    contenders.iter().map(excess).collect()
}

/// For each parameter, the share of the variance of the candidates' ranks that an additive model loses without
/// it, less what as many idle terms would explain. Leaving one out at a time keeps an idle parameter from taking
/// credit for the late candidates' likeness to the winner. None if the candidates are too few.
pub fn importances(space: &Space, contenders: &[Contender]) -> Option<Vec<f64>> {
    let scored = contenders.iter().zip(excesses(contenders));
    let (places, scores): (Vec<_>, Vec<_>) = scored
        .filter_map(|(contender, excess)| Some((contender.point.places(space), excess?)))
        .unzip();
    let scores = ranks(&scores).0;
    let factor = |(index, parameter): (usize, &crate::spec::Parameter)| {
        let count = match &parameter.domain {
            Domain::Categories(values) => values.len(),
            Domain::Range { .. } => LEVELS,
        };
        // An inactive parameter is at a level of its own.
        let level = |places: &Vec<Option<f64>>| {
            places[index].map_or(count, |place| {
                ((place * count as f64) as usize).min(count - 1)
            })
        };
        places.iter().map(level).collect()
    };
    let factors: Vec<Vec<usize>> = space.0.iter().enumerate().map(factor).collect();
    let terms = |factor: &Vec<usize>| {
        factor
            .iter()
            .collect::<std::collections::HashSet<_>>()
            .len()
            .saturating_sub(1)
    };
    let freedom = scores
        .len()
        .checked_sub(1 + factors.iter().map(terms).sum::<usize>())
        .filter(|&freedom| freedom >= LEVELS)?;
    let (total, full) = (
        residual(&scores, [].iter()),
        residual(&scores, factors.iter()),
    );
    let importance = |index: usize| {
        let without = residual(
            &scores,
            factors[..index].iter().chain(&factors[index + 1..]),
        );
        let by_chance = terms(&factors[index]) as f64 * full / freedom as f64;
        ((without - full - by_chance) / total).max(0.0)
    };
    Some((0..factors.len()).map(importance).collect())
}

/// The sum of squares that a sum of the factors' effects leaves, by backfitting.
fn residual<'a>(scores: &[f64], factors: impl Iterator<Item = &'a Vec<usize>> + Clone) -> f64 {
    let center = mean(scores);
    let mut residuals: Vec<f64> = scores.iter().map(|score| score - center).collect();
    for factor in std::iter::repeat_n(factors, SWEEPS).flatten() {
        let mut sums = vec![(0.0, 0.0); factor.iter().max().map_or(0, |level| level + 1)];
        for (&level, residual) in factor.iter().zip(&residuals) {
            sums[level] = (sums[level].0 + residual, sums[level].1 + 1.0);
        }
        for (&level, residual) in factor.iter().zip(&mut residuals) {
            *residual -= sums[level].0 / sums[level].1;
        }
    }
    residuals.iter().map(|residual| residual * residual).sum()
}
