//! The choice of a way to divide a subproblem, by strong branching on edges and on sets.

use std::collections::HashSet;
use std::sync::Arc;

use super::cutting::{Cutter, LpOptimum};
use super::row::{Row, RowBuilder};
use super::subproblem::{Column, Constraint, Subproblem};
use crate::exact::cuts::{Cut, INTEGRAL, Valuation};
use crate::exact::lp::{Place, Simplex};
use crate::run::for_each_in_parallel;

/// A branching disjunction, which divides the tours into two sides.
#[derive(Clone)]
pub(super) enum Disjunction {
    /// A tour lacks the edge, or has it.
    Edge(u32),
    /// A tour crosses the boundary of a set twice, or at least four times. The row is the set's subtour constraint.
    Set(Arc<Row>),
}

impl Subproblem {
    /// Keeps one side of a disjunction, whose edge must be a free column.
    pub fn divide(&mut self, disjunction: &Disjunction, is_up: bool, nodes: usize) {
        let variable = match disjunction {
            Disjunction::Edge(edge) => {
                let column = self.columns.iter_mut().find(|column| column.edge == *edge);
                &mut column.expect("the edge is a column").variable
            }
            Disjunction::Set(row) => {
                let cut = Constraint::new(Arc::clone(row), nodes);
                &mut self.cuts.push_mut(cut).surplus
            }
        };
        (variable.lower, variable.upper) = disjunction.bounds(is_up, variable.upper);
    }
}

impl Disjunction {
    fn bounds(&self, is_up: bool, upper: f32) -> (f32, f32) {
        match (self, is_up) {
            (_, false) => (0.0, 0.0),
            (Self::Edge(_), true) => (1.0, 1.0),
            (Self::Set(_), true) => (2.0, upper),
        }
    }
}

/// The edges and the sets that strong branching tries.
const TRIAL_EDGES: usize = 5;
const TRIAL_SETS: usize = 12;

/// Its stages: how many of the best candidates go on, and for how many more pivots on each side.
const STAGES: [(usize, usize); 3] = [(usize::MAX, 8), (5, 30), (2, 80)];

/// A side counts as closing at least this share of the gap, so that the other side still matters to a product.
const LEAST_GAIN: f64 = 1e-4;

/// A set is tried if the solution crosses its boundary three times, give or take this much.
const CROSSINGS_LEEWAY: f64 = 0.9;

pub(super) struct Choice {
    pub disjunction: Disjunction,
    /// The geometric mean of the shares of the gap that the two sides are expected to close.
    pub gain: f64,
}

struct Trial {
    choice: Choice,
    /// Its variable in the trial LP.
    variable: usize,
    /// The LP of each side, as far as it has been solved.
    sides: Vec<Simplex>,
}

impl Cutter<'_> {
    /// `None` if every edge is fixed.
    pub fn choose_disjunction(&mut self) -> Option<Choice> {
        self.strongest_disjunction()
            .or_else(|| self.any_disjunction())
    }

    /// Should the simplex method fail, any free edge still divides the subproblem soundly. One in use does it best.
    fn any_disjunction(&mut self) -> Option<Choice> {
        let Subproblem {
            columns, outside, ..
        } = &mut self.subproblem;
        if columns.iter().all(|column| column.variable.is_fixed()) {
            columns.extend(outside.drain(..).map(Column::new));
        }
        let free = columns.iter().filter(|column| !column.variable.is_fixed());
        let column = free.max_by_key(|column| column.variable.place != Place::AtLower)?;
        Some(Choice {
            disjunction: Disjunction::Edge(column.edge),
            gain: 1.0,
        })
    }

    fn strongest_disjunction(&mut self) -> Option<Choice> {
        let (model, deadline) = (self.model, self.deadline);
        let cutoff = self.cutoff();
        let LpOptimum { values, duals } = self.optimum.take()?;
        let sets = self.promising_sets(&values, &duals);
        let mut trial = self.subproblem.clone();
        let rows = sets
            .iter()
            .map(|row| Constraint::new(Arc::clone(row), model.nodes()));
        trial.cuts.extend(rows);
        let mut simplex = trial.load(model);
        let variables = simplex.variables().to_vec();
        let edges = self.promising_edges(&trial.columns, &values).into_iter();
        let edges = edges.map(|column| (column, Disjunction::Edge(trial.columns[column].edge)));
        let sets = (variables.len() - sets.len()..).zip(sets.into_iter().map(Disjunction::Set));
        let untried = |(variable, disjunction)| Trial {
            choice: Choice {
                disjunction,
                gain: 0.0,
            },
            variable,
            sides: Vec::new(),
        };
        let mut candidates: Vec<_> = edges.chain(sets).map(untried).collect();
        let gap = (cutoff - simplex.objective).max(f64::EPSILON);
        for (kept, pivots) in STAGES {
            candidates.truncate(kept);
            for_each_in_parallel(candidates.iter_mut().collect(), self.threads, |candidate| {
                if deadline.expired() {
                    return;
                }
                let Trial {
                    choice,
                    variable,
                    sides,
                } = candidate;
                for is_up in [false, true].into_iter().skip(sides.len()) {
                    let (lower, upper) =
                        choice.disjunction.bounds(is_up, variables[*variable].upper);
                    sides
                        .push_mut(simplex.clone())
                        .restrict(*variable, lower, upper);
                }
                let gains = sides.iter_mut().map(|side| {
                    side.pivot(pivots, cutoff, deadline);
                    ((side.objective - simplex.objective) / gap).clamp(LEAST_GAIN, 1.0)
                });
                choice.gain = gains.product::<f64>().sqrt();
            });
            candidates.sort_by(|a, b| b.choice.gain.total_cmp(&a.choice.gain));
        }
        candidates.into_iter().next().map(|best| best.choice)
    }

    /// The columns whose values are nearest to a half, with a preference for long edges.
    fn promising_edges(&self, columns: &[Column], values: &[f64]) -> Vec<usize> {
        let mut fractional = Vec::new();
        for (index, column) in columns.iter().enumerate() {
            let value = values[column.edge as usize];
            let distance = value.min(1.0 - value);
            if distance > INTEGRAL && !column.variable.is_fixed() {
                let cost = self.model.lp_costs[column.edge as usize];
                fractional.push((distance * (1.0 + cost).sqrt(), index));
            }
        }
        fractional.sort_by(|a, b| b.0.total_cmp(&a.0));
        fractional.truncate(TRIAL_EDGES);
        fractional.into_iter().map(|edge| edge.1).collect()
    }

    /// The sets of binding cuts whose boundaries the solution crosses about three times, with a preference for
    /// large duals.
    fn promising_sets(&self, values: &[f64], duals: &[f64]) -> Vec<Arc<Row>> {
        let nodes = self.model.nodes();
        let solution = Valuation::new(nodes, &self.model.edges, values);
        let mut coefficients = solution.coefficients();
        let mut sets = Vec::new();
        for (cut, &dual) in self
            .subproblem
            .cuts
            .iter()
            .zip(duals)
            .filter(|cut| *cut.1 > 1e-9)
        {
            // A set of two is an edge.
            let large = cut.row.cut.sets().into_iter().filter(|set| set.len() > 2);
            for subtour in large.filter_map(|set| Cut::subtour(set, nodes)) {
                let boundary = coefficients.of(&subtour);
                let deviation = (solution.total(boundary) - 3.0).abs();
                if deviation < CROSSINGS_LEEWAY {
                    let edges = boundary.iter().map(|edge| edge.0);
                    let mut fractional: Vec<u32> =
                        edges.filter(|&edge| solution.is_fractional(edge)).collect();
                    fractional.sort_unstable();
                    sets.push(((1.0 - deviation) * dual.sqrt(), fractional, subtour));
                }
            }
        }
        sets.sort_by(|a, b| b.0.total_cmp(&a.0));
        // Sets with the same fractional edges on their boundaries divide alike.
        let mut boundaries = HashSet::new();
        let distinct = sets
            .into_iter()
            .filter_map(|(_, edges, cut)| boundaries.insert(edges).then_some(cut));
        let mut builder = RowBuilder::new(self.model);
        distinct
            .take(TRIAL_SETS)
            .map(|cut| builder.row(Arc::new(cut)))
            .collect()
    }
}
