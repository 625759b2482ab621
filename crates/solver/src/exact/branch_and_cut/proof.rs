//! Bounds from the duals, in whole numbers (after Neumaier and Shcherbina).
//!
//! Any multipliers that are not negative on the cuts give a valid bound. So rounding error in the simplex
//! method can weaken a bound, and can never make it wrong.

use super::relaxation::Relaxation;
use crate::problem::{FORBIDDEN, Node};
use crate::run::{Deadline, Interrupted};

/// Numbers here are weights times two to this power.
const FRACTION_BITS: u32 = 24;

/// A weight in fixed point.
pub(crate) fn to_fixed_point(weight: i64) -> i128 {
    i128::from(weight) << FRACTION_BITS
}

/// The least whole weight that is not below a bound in fixed point.
pub(crate) fn ceiling(bound: i128) -> i64 {
    (-(-bound >> FRACTION_BITS)).clamp(0, i64::MAX.into()) as i64
}

/// A lower bound, and by how much moving each edge off its better value raises it.
pub(crate) struct Proof<E> {
    /// In fixed point.
    pub bound: i128,
    /// Reduced costs in fixed point.
    pub reduced: Vec<E>,
}

impl Relaxation<'_> {
    /// The rounded duals, and their product with the right-hand sides.
    fn multipliers(&self) -> (Vec<i128>, i128) {
        const MOST: i128 = 1 << 96;
        let scale = self.unit * f64::from(1 << FRACTION_BITS);
        let whole = |(row, dual): (usize, &f64)| {
            ((dual * scale) as i128).clamp(if row < self.graph.nodes() { -MOST } else { 0 }, MOST)
        };
        let multipliers: Vec<i128> = self
            .program
            .solution
            .duals
            .iter()
            .enumerate()
            .map(whole)
            .collect();
        let total = multipliers
            .iter()
            .zip(&self.program.rows)
            .map(|(dual, row)| dual * row.1 as i128)
            .sum();
        (multipliers, total)
    }

    /// A bound on the tours that keep to the program's columns and their bounds.
    pub fn prove_for_columns(&self) -> Proof<i128> {
        let (multipliers, mut bound) = self.multipliers();
        let mut reduced: Vec<i128> = self
            .edges
            .iter()
            .map(|&(a, b)| to_fixed_point(self.graph.cost(a, b)))
            .collect();
        for ((entries, _), &dual) in self
            .program
            .rows
            .iter()
            .zip(&multipliers)
            .filter(|row| *row.1 != 0)
        {
            entries.iter().for_each(|&(column, entry)| {
                reduced[column as usize] -= dual * i128::from(entry as i32)
            });
        }
        for (&cost, column) in reduced.iter().zip(self.columns()) {
            bound += if (if cost < 0 { column.upper } else { column.lower }) == 1.0 {
                cost
            } else {
                0
            };
        }
        Proof { bound, reduced }
    }

    /// A bound on all tours, with every edge that a tour of up to `longest` might have.
    pub fn prove_for_all_edges(
        &self,
        longest: i128,
        deadline: Deadline,
    ) -> Result<Proof<(i128, Node, Node)>, Interrupted> {
        let nodes = self.graph.nodes();
        let (multipliers, mut bound) = self.multipliers();
        // An edge crosses the boundary of each set that holds one of its ends, less twice those that hold both.
        let mut at_node = multipliers[..nodes].to_vec();
        let mut sets_at = vec![Vec::new(); nodes];
        for ((cut, _), &dual) in self
            .cuts
            .iter()
            .zip(&multipliers[nodes..])
            .filter(|cut| *cut.1 != 0)
        {
            for set in &cut.sets {
                for (index, &node) in set.iter().enumerate() {
                    at_node[node as usize] += dual;
                    sets_at[node as usize].push((&set[index + 1..], dual));
                }
            }
        }
        let mut reduced = Vec::new();
        let mut shared = vec![0; nodes];
        for a in 0..nodes {
            for &(later, dual) in &sets_at[a] {
                later.iter().for_each(|&b| shared[b as usize] += 2 * dual);
            }
            for b in a + 1..nodes {
                let weight = self.graph.weight(a as Node, b as Node);
                let cost = to_fixed_point(weight.max(0)) - at_node[a] - at_node[b]
                    + std::mem::take(&mut shared[b]);
                if weight == -FORBIDDEN {
                    bound += cost;
                } else if weight != FORBIDDEN {
                    bound += cost.min(0);
                    reduced.push((cost, a as Node, b as Node));
                }
            }
            deadline.check()?;
        }
        reduced.retain(|edge| edge.0 <= (longest - bound).max(0));
        Ok(Proof { bound, reduced })
    }
}
