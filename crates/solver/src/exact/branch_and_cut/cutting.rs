//! The cutting-plane loop on one subproblem: solve, prove, fix and price edges, age the LP, and separate.

use std::sync::Arc;

use super::model::Model;
use super::pool::Pool;
use super::proof::Proof;
use super::row::Row;
use super::separation::{Families, Separator};
use super::subproblem::{Column, Constraint, Subproblem};
use crate::exact::cuts::{INTEGRAL, VIOLATION};
use crate::exact::lp::{Place, Status};
use crate::problem::{Cost, Node};
use crate::run::{Deadline, Random};

/// A column may leave the LP after this many idle rounds, and a cut leaves after this many.
const OLDEST_COLUMN: u32 = 2;
const OLDEST_CUT: u32 = 6;

/// Where the LP passes the cutoff and the proof does not, the cutoff is raised by a margin that grows.
const FIRST_MARGIN: f64 = 1e-5;
const MARGIN_GROWTH: f64 = 100.0;
const LARGEST_MARGIN: f64 = 1.0;

/// Which cuts the loop looks for, and when it ends although it still finds some.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Plan {
    pub families: Families,
    /// This many rounds in a row must close this share of the gap that is left.
    pub rounds: usize,
    pub least_progress: f64,
    /// It also ends once the gap has fallen to this share of what it was at first, or after this many rounds.
    pub gap_share: f64,
    pub most_rounds: usize,
}

impl Plan {
    pub const SUBTOURS: Self = Self::new(Families::Subtours, 5, 0.01);
    pub const ROOT: Self = Self::new(Families::DominoParity, 8, 0.1);
    /// This is the most patient, as it is for a root that branching would make little of.
    pub const LOCAL_CUTS: Self = Self::new(Families::Local, 10, 0.04);
    pub const BRANCH: Self = Self::new(Families::DominoParity, 2, 0.2);
    pub const HARD_BRANCH: Self = Self::new(Families::Local, 2, 0.15);

    const fn new(families: Families, rounds: usize, least_progress: f64) -> Self {
        Self {
            families,
            rounds,
            least_progress,
            gap_share: 0.0,
            most_rounds: usize::MAX,
        }
    }
}

/// Why the loop ended.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum End {
    /// The model's edges hold no shorter tour of the subproblem.
    Pruned,
    /// The gap is as small, or the rounds are as many, as the plan asked.
    Closer,
    /// Cuts no longer pay.
    Stalled,
    /// Floating point was not precise enough for the simplex method, or for the gap that is left.
    Failed,
    Interrupted,
}

/// Work on one subproblem. Its result depends on nothing that other threads do meanwhile.
pub(super) struct Cutter<'a> {
    pub model: &'a Model<'a>,
    pub pool: &'a Pool,
    pub subproblem: Subproblem,
    pub random: Random,
    pub threads: usize,
    pub deadline: Deadline<'a>,
    /// The length to beat, and the tour if it was found here.
    pub length: Cost,
    pub found: Option<Vec<Node>>,
    /// Cuts that were binding and have left the LP.
    pub retired: Vec<Arc<Row>>,
    /// The last solution of the LP, if it was optimal.
    pub optimum: Option<LpOptimum>,
    margin: f64,
}

/// An optimal solution of the core LP.
pub(super) struct LpOptimum {
    /// For each of the model's edges.
    pub values: Vec<f64>,
    /// For each of the subproblem's cuts.
    pub duals: Vec<f64>,
}

impl<'a> Cutter<'a> {
    pub fn new(
        model: &'a Model<'a>,
        pool: &'a Pool,
        subproblem: Subproblem,
        random: Random,
        threads: usize,
        deadline: Deadline<'a>,
    ) -> Self {
        Self {
            model,
            pool,
            subproblem,
            random,
            threads,
            deadline,
            length: model.length,
            found: None,
            retired: Vec::new(),
            optimum: None,
            margin: 0.0,
        }
    }

    /// The objective at which the simplex method stops.
    pub fn cutoff(&self) -> f64 {
        self.model.cutoff(self.length) + self.margin
    }

    /// Cuts by `plan`. The proof is for the subproblem's rows as they are at the end.
    pub fn run(&mut self, plan: Plan) -> (End, Proof) {
        let model = self.model;
        let mut separator = Separator::new(model, plan.families, self.threads, self.deadline);
        let mut objectives: Vec<f64> = Vec::new();
        loop {
            let cutoff = self.cutoff();
            let mut simplex = self.subproblem.load(model);
            let status = simplex.solve(cutoff, self.deadline);
            self.subproblem.store(&mut simplex);
            let values = self.subproblem.values(model, &simplex);
            let is_integral = values.iter().all(|value| value.min(1.0 - value) < INTEGRAL);
            if status == Status::Optimal && is_integral {
                self.offer((0..values.len() as u32).filter(|&edge| values[edge as usize] > 0.5));
            }
            self.optimum = (status == Status::Optimal).then(|| LpOptimum {
                values: values.clone(),
                duals: simplex.duals()[model.nodes()..].to_vec(),
            });
            let proof = Proof::new(model, &self.subproblem, simplex.duals());
            if model.is_complete {
                self.subproblem.bound = self.subproblem.bound.max(proof.bound);
            }
            let room = model.longest(self.length) - proof.bound;
            if room < 0 {
                return (End::Pruned, proof);
            }
            if model.is_complete {
                self.fix_edges(&proof, room);
            }
            if self.deadline.expired() {
                return (End::Interrupted, proof);
            }
            let priced = self.price_in(&proof);
            if status == Status::Cutoff && priced == 0 && self.margin < LARGEST_MARGIN {
                self.margin = (self.margin * MARGIN_GROWTH).max(FIRST_MARGIN);
                continue;
            }
            if status == Status::Cutoff && priced > 0 {
                continue;
            }
            if status != Status::Optimal {
                return (End::Failed, proof);
            }
            let gap = cutoff - simplex.objective;
            if !is_integral && priced == 0 && model.is_lost_in_perturbation(gap - self.margin) {
                return (End::Failed, proof);
            }
            let earlier = objectives.iter().nth_back(plan.rounds - 1);
            let is_slow = earlier
                .is_some_and(|earlier| simplex.objective - earlier < plan.least_progress * gap);
            let is_closer = objectives.len() >= plan.most_rounds
                || objectives
                    .first()
                    .is_some_and(|first| gap < plan.gap_share * (cutoff - first));
            if !is_integral && (is_slow || is_closer) {
                if priced > 0 {
                    continue;
                }
                return (if is_slow { End::Stalled } else { End::Closer }, proof);
            }
            let known = self.pool.rows().chain(&self.retired);
            let rows = separator.separate(&values, known, &mut self.random);
            if rows.is_empty() && priced == 0 {
                return (End::Stalled, proof);
            }
            // Dropping cuts while the objective stands still could go round in circles.
            let highest = objectives.iter().copied().fold(f64::MIN, f64::max);
            if simplex.objective > highest + 1e-9 {
                self.age_columns(&proof);
                self.age_cuts(&proof, &values);
            }
            objectives.push(simplex.objective);
            let new = rows
                .into_iter()
                .map(|row| Constraint::new(row, model.nodes()));
            self.subproblem.cuts.extend(new);
        }
    }

    /// Takes these edges as the best tour, if they are a tour and a shorter one.
    pub fn offer(&mut self, edges: impl Iterator<Item = u32>) {
        let Some(tour) = self.model.tour_of(edges) else {
            return;
        };
        let length = self.model.graph.length(&tour);
        if length < self.length {
            (self.length, self.found) = (length, Some(tour));
        }
    }

    /// Fixes each edge whose other value would raise the bound by more than `room`.
    fn fix_edges(&mut self, proof: &Proof, room: i128) {
        let reduced = |edge: u32| proof.reduced[edge as usize];
        self.subproblem
            .outside
            .retain(|&edge| reduced(edge) <= room);
        for Column { edge, variable, .. } in &mut self.subproblem.columns {
            if !variable.is_fixed() && reduced(*edge).abs() > room {
                let value = f32::from(reduced(*edge) < 0);
                (variable.lower, variable.upper) = (value, value);
            }
        }
    }

    /// Brings the edges with negative reduced costs into the LP, and returns their number.
    fn price_in(&mut self, proof: &Proof) -> usize {
        let Subproblem {
            columns, outside, ..
        } = &mut self.subproblem;
        let before = columns.len();
        let wanted = outside.extract_if(.., |&mut edge| proof.reduced[edge as usize] < 0);
        columns.extend(wanted.map(Column::new));
        columns.len() - before
    }

    /// Takes edges out of the LP that have long been idle, if their reduced costs are among the higher ones.
    fn age_columns(&mut self, proof: &Proof) {
        let Subproblem {
            columns, outside, ..
        } = &mut self.subproblem;
        let mut idle = Vec::new();
        for column in columns.iter_mut() {
            if column.variable.place == Place::AtLower && !column.variable.is_fixed() {
                column.age += 1;
                idle.push(proof.reduced[column.edge as usize]);
            } else {
                column.age = 0;
            }
        }
        let kept = self.model.nodes();
        if idle.len() > kept {
            let highest = (*idle.select_nth_unstable(kept).1).max(0);
            let is_old = |column: &mut Column| {
                column.age >= OLDEST_COLUMN && proof.reduced[column.edge as usize] > highest
            };
            outside.extend(columns.extract_if(.., is_old).map(|column| column.edge));
        }
    }

    /// Takes cuts out of the LP that have not been binding for some rounds. Slack ones age faster.
    fn age_cuts(&mut self, proof: &Proof, values: &[f64]) {
        let cuts = &mut self.subproblem.cuts;
        for (cut, &multiplier) in cuts
            .iter_mut()
            .zip(&proof.multipliers[self.model.nodes()..])
        {
            cut.has_been_binding |= multiplier > 0;
            if cut.surplus.is_basic() && !cut.is_branching() {
                cut.age += 1 + u32::from(cut.row.violation(values) < -VIOLATION);
            } else {
                cut.age = 0;
            }
        }
        let old = cuts.extract_if(.., |cut| cut.age >= OLDEST_CUT);
        self.retired
            .extend(old.filter(|cut| cut.has_been_binding).map(|cut| cut.row));
    }
}
