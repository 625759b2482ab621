//! Bounds from the duals, in whole numbers (after Neumaier and Shcherbina).
//!
//! Any multipliers of the right signs give a valid bound. So rounding error in the simplex method can weaken a
//! bound, and can never make it wrong.

use super::fixed_point::{FRACTION_BITS, to_fixed_point};
use super::model::Model;
use super::subproblem::Subproblem;
use crate::exact::lp::Variable;
use crate::problem::Node;
use crate::tour::edges;

/// Multipliers are cut off at this size. Entries are below 2¹⁰, right-hand sides below 2²⁴ and rows fewer than 2²⁰,
/// so neither a reduced cost nor the product with the right-hand sides overflows.
const LARGEST_MULTIPLIER: i128 = 1 << 82;

/// So far below zero that the gap from it exceeds any reduced cost.
pub(super) const NO_BOUND: i128 = -(1 << 120);

/// A lower bound on a subproblem's tours that keep to the model's edges. Everything is in fixed point.
pub(super) struct Proof {
    pub bound: i128,
    /// Each edge's reduced cost. Moving the edge off its better value raises the bound by the size of that.
    pub reduced: Vec<i128>,
    /// For the degree equations, and then for the cuts.
    pub multipliers: Vec<i128>,
}

impl Proof {
    /// `duals` has one number for each row of the subproblem. They need not be optimal, or even feasible.
    pub fn new(model: &Model, subproblem: &Subproblem, duals: &[f64]) -> Self {
        let scale = model.unit * f64::from(1 << FRACTION_BITS);
        let whole =
            |dual: &f64| ((dual * scale) as i128).clamp(-LARGEST_MULTIPLIER, LARGEST_MULTIPLIER);
        let mut multipliers: Vec<i128> = duals.iter().map(whole).collect();
        let (at_nodes, at_cuts) = multipliers.split_at_mut(model.nodes());
        assert_eq!(at_cuts.len(), subproblem.cuts.len());
        let mut bound = 2 * at_nodes.iter().sum::<i128>();
        let mut reduced: Vec<i128> = (model.edges.iter().zip(&model.costs))
            .map(|(&(a, b), &cost)| {
                to_fixed_point(cost) - at_nodes[a as usize] - at_nodes[b as usize]
            })
            .collect();
        for (cut, multiplier) in subproblem.cuts.iter().zip(at_cuts) {
            // Only a row that branching made an equation may have a negative multiplier.
            if !cut.surplus.is_fixed() {
                *multiplier = (*multiplier).max(0);
            }
            if *multiplier == 0 {
                continue;
            }
            bound += *multiplier * i128::from(cut.row.right_side + cut.surplus.lower as i32);
            for &(edge, entry) in &cut.row.entries {
                reduced[edge as usize] -= *multiplier * i128::from(entry);
            }
        }
        let columns = subproblem.columns.iter().map(|column| {
            let cost = reduced[column.edge as usize];
            let variable = column.variable;
            let value = if cost < 0 {
                variable.upper
            } else {
                variable.lower
            };
            if value == 1.0 { cost } else { 0 }
        });
        let ones = subproblem.ones.iter().map(|&edge| reduced[edge as usize]);
        let outside = (subproblem.outside.iter()).map(|&edge| reduced[edge as usize].min(0));
        let mut terms = columns.chain(ones).chain(outside);
        let bound = terms.try_fold(bound, i128::checked_add).unwrap_or(NO_BOUND);
        // The best tour is nearly always optimal, so it would show a bound that is too high.
        debug_assert!(
            !subproblem.has_tour(model, &model.tour) || bound <= to_fixed_point(model.length)
        );
        Self {
            bound: bound.clamp(NO_BOUND, -NO_BOUND),
            reduced,
            multipliers,
        }
    }
}

impl Subproblem {
    /// Whether a tour keeps to this subproblem's edges and to its branching decisions.
    pub fn has_tour(&self, model: &Model, tour: &[Node]) -> bool {
        let mut values = vec![0.0; model.edges.len()];
        for (a, b) in edges(tour) {
            match model.incident[a].iter().find(|edge| edge.0 == b) {
                Some(&(_, edge)) => values[edge as usize] = 1.0,
                None => return false,
            }
        }
        let value = |edge: &u32| values[*edge as usize];
        let columns = self.columns.iter();
        let allowed = (columns.clone().map(|column| &column.edge))
            .chain(&self.outside)
            .chain(&self.ones);
        let is_within = |variable: Variable, value: f64| {
            (variable.lower..=variable.upper).contains(&(value as f32))
        };
        allowed.map(value).sum::<f64>() == tour.len() as f64
            && self.ones.iter().all(|edge| value(edge) == 1.0)
            && columns
                .into_iter()
                .all(|column| is_within(column.variable, value(&column.edge)))
            && (self.cuts.iter().filter(|cut| cut.is_branching()))
                .all(|cut| is_within(cut.surplus, -cut.row.violation(&values)))
    }
}
