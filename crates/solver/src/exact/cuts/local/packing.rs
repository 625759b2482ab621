//! Packs closed walks into an LP solution, by a dense primal simplex method with column generation.
//!
//! If walks with shares that add up to 1 fit under the solution's values, it violates no inequality of the small
//! graph. Otherwise the duals are weights on the edges under which every walk is longer than the solution.

use crate::exact::cuts::walks::Walks;
use crate::run::Random;

/// The values are raised by up to this much, so that degeneracy does not stall the method.
const PERTURBATION: f64 = 1e-7;
const TOLERANCE: f64 = 1e-8;
const LEAST_PIVOT: f64 = 1e-7;
/// A packing with this total is as good as a full one, since any cut would be violated too little.
const FULL: f64 = 0.9985;
const MOST_PIVOTS_AN_EDGE: usize = 30;

pub(super) struct Packing {
    /// The inverse of the basis, column by column.
    inverse: Vec<f64>,
    /// The value of each basic variable, which is a walk's share or an edge's slack.
    basic: Vec<f64>,
    total: f64,
    pub duals: Vec<f64>,
    /// Scratch buffers: the entering variable's column, before and after multiplication by the inverse.
    walk: Vec<f64>,
    column: Vec<f64>,
}

impl Packing {
    /// No walks yet.
    pub fn new(values: &[f64], random: &mut Random) -> Self {
        let edges = values.len();
        let mut inverse = vec![0.0; edges * edges];
        inverse
            .iter_mut()
            .step_by(edges + 1)
            .for_each(|entry| *entry = 1.0);
        Self {
            inverse,
            basic: (values
                .iter()
                .map(|value| value + PERTURBATION * random.unit()))
            .collect(),
            total: 0.0,
            duals: vec![0.0; edges],
            walk: vec![0.0; edges],
            column: vec![0.0; edges],
        }
    }

    /// Packs as much of `walks` as fits. Returns whether it is certain that the total stays below 1.
    pub fn falls_short(&mut self, walks: &mut Walks) -> bool {
        for _ in 0..MOST_PIVOTS_AN_EDGE * self.basic.len() {
            if self.total >= FULL {
                return false;
            }
            let lowest = self
                .duals
                .iter()
                .enumerate()
                .min_by(|a, b| a.1.total_cmp(b.1));
            let gain = if let Some((edge, &dual)) = lowest.filter(|dual| *dual.1 < -TOLERANCE) {
                self.walk.fill(0.0);
                self.walk[edge] = 1.0;
                -dual
            } else {
                match walks.shortest(&self.duals) {
                    Some(weight) if weight < 1.0 - TOLERANCE => {
                        walks.trace(&self.duals, &mut self.walk);
                        1.0 - weight
                    }
                    _ => return true,
                }
            };
            if self.pivot(gain).is_none() {
                break;
            }
        }
        false
    }

    /// Brings in the column in `walk`, which adds `gain` to the total for each unit.
    fn pivot(&mut self, gain: f64) -> Option<()> {
        let edges = self.basic.len();
        self.column.fill(0.0);
        for (inverse, &times) in self.inverse.chunks(edges).zip(&self.walk) {
            if times != 0.0 {
                for (sum, entry) in self.column.iter_mut().zip(inverse) {
                    *sum += times * entry;
                }
            }
        }
        let mut leaving = None;
        let mut step = f64::INFINITY;
        for (row, (&value, &entry)) in self.basic.iter().zip(&self.column).enumerate() {
            if entry > LEAST_PIVOT && value < step * entry {
                (leaving, step) = (Some(row), value / entry);
            }
        }
        let leaving = leaving?;
        let pivot = self.column[leaving];
        self.column[leaving] -= 1.0;
        let eliminate = |vector: &mut [f64]| {
            let factor = vector[leaving] / pivot;
            if factor.abs() > 1e-13 {
                for (entry, column) in vector.iter_mut().zip(&self.column) {
                    *entry -= factor * column;
                }
            }
            factor
        };
        self.total += gain * eliminate(&mut self.basic);
        for (inverse, dual) in self.inverse.chunks_mut(edges).zip(&mut self.duals) {
            *dual += gain * eliminate(inverse);
        }
        Some(())
    }
}
