//! The iterations of the dual simplex method, with steepest-edge pricing (Forrest and Goldfarb).
//!
//! Every variable has two finite bounds, so any basis is dual feasible once the variables outside it sit at the
//! right bound. Rows, columns and bounds can therefore change freely between solves.

use std::sync::Arc;

use super::factors::{Factors, collect_nonzeros};
use super::program::{Place, Program, Variable};
use super::ratio_test::{DualStep, PivotRow, RatioTest};
use crate::run::Deadline;

/// The tolerance on a bound.
const FEASIBLE: f64 = 1e-7;
/// While a solve is under way, only reduced costs that are wrong by more than this flip their variables.
const LOOSE_DUAL_TOLERANCE: f64 = 1e-8;
/// How often a solve goes on after its final check finds reduced costs of the wrong sign.
const MOST_REPAIRS: usize = 3;
/// The objective must rise by this much in as many pivots as there are variables, twice over.
const LEAST_RISE: f64 = 1e-9;
/// If the pivot differs by more than this share between its row and its column, the factors have decayed.
const PIVOT_AGREEMENT: f64 = 1e-7;
/// The basis is factorized afresh after this many updates, or once they have added this share to its entries.
const MOST_UPDATES: usize = 150;
const MOST_GROWTH: f64 = 0.8;
/// Steepest-edge weights are kept above this, as rounding could take them below zero.
const LEAST_WEIGHT: f64 = 1e-4;

/// Why a solve ended.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Status {
    /// The values are feasible, and so optimal.
    Optimal,
    /// The objective passed the cutoff, as that of an infeasible program does. Only the duals mean anything.
    Cutoff,
    /// The pivots or the time ran out.
    Unfinished,
}

/// The variable at one position of the basis.
#[derive(Clone, Copy)]
struct Basic {
    variable: u32,
    value: f64,
    lower: f32,
    upper: f32,
    /// The squared norm of its row of the inverse.
    weight: f64,
}

impl Basic {
    /// How far it is beyond a bound. That is negative if it is within both.
    #[inline(always)]
    fn infeasibility(&self) -> f64 {
        let below = f64::from(self.lower) - self.value;
        let above = self.value - f64::from(self.upper);
        if below > above { below } else { above }
    }
}

/// A program with a basic solution. A clone is cheap, and serves for strong branching.
#[derive(Clone)]
pub(crate) struct Simplex {
    program: Arc<Program>,
    variables: Vec<Variable>,
    directions: Vec<f64>,
    reduced: Vec<f64>,
    basis: Vec<Basic>,
    factors: Factors,
    /// A lower bound on the optimum, to within rounding.
    pub objective: f64,
    /// Scratch buffers: a row of the inverse, dense and sparse, and its product with the matrix.
    inverse_row: Vec<f64>,
    inverse_entries: Vec<(u32, f64)>,
    pivot_row: Vec<f64>,
    /// The entering column beside the row of the inverse, for one FTRAN of both.
    column_pair: Vec<[f64; 2]>,
    ratio_test: RatioTest,
}

impl Simplex {
    /// Starts from the basis that `variables` describe, or as much of it as is regular.
    pub fn new(mut program: Program, variables: Vec<Variable>) -> Self {
        let rows = program.rows.len();
        program.by_variable = program.rows.transposed(variables.len());
        let mut simplex = Self {
            program: Arc::new(program),
            directions: vec![0.0; variables.len()],
            reduced: vec![0.0; variables.len()],
            pivot_row: vec![0.0; variables.len()],
            variables,
            basis: Vec::new(),
            factors: Factors::default(),
            objective: 0.0,
            inverse_row: vec![0.0; rows],
            inverse_entries: Vec::new(),
            column_pair: vec![[0.0; 2]; rows],
            ratio_test: RatioTest::default(),
        };
        simplex.refactorize();
        simplex
    }

    /// The variables, for a warm start.
    pub fn variables(&mut self) -> &[Variable] {
        for basic in &self.basis {
            self.variables[basic.variable as usize].weight = basic.weight as f32;
        }
        &self.variables
    }

    /// The value of each variable.
    pub fn values(&self) -> Vec<f64> {
        let variables = self.variables.iter();
        let mut values: Vec<f64> = variables.map(Variable::nonbasic_value).collect();
        for basic in &self.basis {
            values[basic.variable as usize] = basic.value;
        }
        values
    }

    /// The dual of each row, which is the reduced cost of its surplus.
    pub fn duals(&self) -> &[f64] {
        &self.reduced[self.program.columns()..]
    }

    /// Changes the bounds of a variable.
    pub fn restrict(&mut self, variable: usize, lower: f32, upper: f32) {
        self.variables[variable].lower = lower;
        self.variables[variable].upper = upper;
        let is_wanted = |basic: &&mut Basic| basic.variable as usize == variable;
        match self.basis.iter_mut().find(is_wanted) {
            Some(basic) => (basic.lower, basic.upper) = (lower, upper),
            None => self.recompute(LOOSE_DUAL_TOLERANCE),
        }
    }

    /// Pivots until the solution is optimal, and checks it against freshly computed values and duals.
    pub fn solve(&mut self, cutoff: f64, deadline: Deadline) -> Status {
        for _ in 0..MOST_REPAIRS {
            let status = self.pivot_while_rising(cutoff, deadline);
            if status != Status::Optimal {
                return status;
            }
            self.recompute(2.0 * self.program.dual_tolerance);
            if self.leaving_position().is_none() {
                return status;
            }
        }
        self.pivot_while_rising(cutoff, deadline)
    }

    /// Gives up if it is cycling, which rounding can cause where costs differ by next to nothing.
    fn pivot_while_rising(&mut self, cutoff: f64, deadline: Deadline) -> Status {
        let patience = 100 + 2 * self.variables.len();
        let mut highest = self.objective;
        loop {
            let status = self.pivot(patience, cutoff, deadline);
            let has_risen = self.objective > highest + LEAST_RISE;
            if status != Status::Unfinished || !has_risen || deadline.expired() {
                return status;
            }
            highest = self.objective;
        }
    }

    /// Makes up to `pivots` iterations.
    pub fn pivot(&mut self, pivots: usize, cutoff: f64, deadline: Deadline) -> Status {
        for iteration in 0..pivots {
            if self.objective > cutoff {
                return Status::Cutoff;
            }
            let Some(position) = self.leaving_position() else {
                return Status::Optimal;
            };
            if deadline.check_every(16, iteration).is_err() {
                break;
            }
            let factors = &self.factors;
            if factors.updates >= MOST_UPDATES
                || factors.added_entries as f64 > MOST_GROWTH * factors.entries as f64
            {
                self.refactorize();
            } else if !self.iterate(position, cutoff) {
                return Status::Cutoff;
            }
        }
        Status::Unfinished
    }

    fn refactorize(&mut self) {
        let wanted: Vec<u32> = (0..)
            .zip(self.variables())
            .filter(|variable| variable.1.is_basic())
            .map(|variable| variable.0)
            .collect();
        let basic;
        (self.factors, basic) = Factors::new(&self.program, &wanted);
        for &variable in &wanted {
            self.variables[variable as usize].place = Place::AtLower;
        }
        self.basis.clear();
        for (position, index) in basic.into_iter().enumerate() {
            self.variables[index as usize].place = Place::Basic;
            let variable = self.variables[index as usize];
            let weight = if variable.weight > 0.0 {
                variable.weight.into()
            } else if wanted.is_empty() {
                1.0
            } else {
                self.compute_inverse_row(position)
            };
            self.basis.push(Basic {
                variable: index,
                value: 0.0,
                lower: variable.lower,
                upper: variable.upper,
                weight,
            });
        }
        self.recompute(LOOSE_DUAL_TOLERANCE);
    }

    /// Computes the duals afresh, flips the variables whose reduced costs are wrong by more than `tolerance`, and
    /// computes the values.
    fn recompute(&mut self, tolerance: f64) {
        let program = &*self.program;
        let duals = &mut self.inverse_row;
        for (dual, basic) in duals.iter_mut().zip(&self.basis) {
            *dual = program.costs[basic.variable as usize];
        }
        self.factors.solve_transposed(duals);
        let mut values: Vec<[f64; 1]> = program.right_sides.iter().map(|&side| [side]).collect();
        self.objective = program.constant;
        for (index, entries) in program.by_variable.iter().enumerate() {
            let variable = &mut self.variables[index];
            if variable.is_basic() {
                (self.reduced[index], self.directions[index]) = (0.0, 0.0);
                continue;
            }
            let priced = |&(row, entry): &(u32, f32)| duals[row as usize] * f64::from(entry);
            let reduced = program.costs[index] - entries.iter().map(priced).sum::<f64>();
            if reduced > tolerance {
                variable.place = Place::AtLower;
            } else if reduced < -tolerance {
                variable.place = Place::AtUpper;
            }
            (self.reduced[index], self.directions[index]) = (reduced, variable.direction());
            let value = variable.nonbasic_value();
            if value != 0.0 {
                self.objective += value * program.costs[index];
                for &(row, entry) in entries {
                    values[row as usize][0] -= value * f64::from(entry);
                }
            }
        }
        self.factors.solve(&mut values);
        for (basic, [value]) in self.basis.iter_mut().zip(values) {
            basic.value = value;
            self.objective += value * program.costs[basic.variable as usize];
        }
    }

    /// The infeasible basic variable whose dual edge is the steepest.
    fn leaving_position(&self) -> Option<usize> {
        let mut best = None;
        let mut steepest = 0.0;
        for (position, basic) in self.basis.iter().enumerate() {
            let beyond = basic.infeasibility() - FEASIBLE;
            if beyond * beyond.abs() > steepest * basic.weight {
                (best, steepest) = (Some(position), beyond * beyond / basic.weight);
            }
        }
        best
    }

    /// Computes a row of the inverse, and returns its squared norm.
    fn compute_inverse_row(&mut self, position: usize) -> f64 {
        self.inverse_row.fill(0.0);
        self.inverse_row[position] = 1.0;
        self.factors.solve_transposed(&mut self.inverse_row);
        collect_nonzeros(self.inverse_row.iter().copied(), &mut self.inverse_entries);
        let squares = self.inverse_entries.iter().map(|entry| entry.1 * entry.1);
        squares.sum()
    }

    /// Takes the variable at `position` out of the basis. If the program proves infeasible, this follows the dual
    /// ray to beyond `cutoff` and returns false.
    fn iterate(&mut self, position: usize, cutoff: f64) -> bool {
        self.basis[position].weight = self.compute_inverse_row(position);
        let leaving = self.basis[position];
        let is_above = leaving.value > leaving.upper.into();
        let sign = if is_above { 1.0 } else { -1.0 };
        self.compute_pivot_row(sign);
        let row = PivotRow {
            entries: &self.pivot_row,
            directions: &self.directions,
            reduced: &self.reduced,
            variables: &self.variables,
        };
        let tolerance = self.program.dual_tolerance;
        let step = (self.ratio_test).run(&row, leaving.infeasibility(), tolerance, FEASIBLE / 2.0);
        let Some(entering) = step.entering else {
            if self.factors.updates > 0 {
                self.refactorize();
                return true;
            }
            self.follow_ray(&step, cutoff);
            return false;
        };
        self.move_duals(step.length);
        self.objective += step.gain;
        self.flip_passed_variables();
        let pivot = self.compute_column_pair(entering, position);
        let disagreement = (pivot - sign * self.pivot_row[entering as usize]).abs();
        if disagreement > PIVOT_AGREEMENT * pivot.abs() && self.factors.updates > 0 {
            self.refactorize();
            return true;
        }
        self.exchange(position, entering, is_above);
        self.factors.update(position as u32, pivot);
        true
    }

    fn compute_pivot_row(&mut self, sign: f64) {
        let pivot_row = &mut self.pivot_row[..];
        pivot_row.fill(0.0);
        for &(row, value) in &self.inverse_entries {
            let value = sign * value;
            for &(variable, entry) in &self.program.rows[row] {
                pivot_row[variable as usize] += value * f64::from(entry);
            }
        }
    }

    fn move_duals(&mut self, length: f64) {
        for (reduced, entry) in self.reduced.iter_mut().zip(&self.pivot_row) {
            *reduced -= length * entry;
        }
    }

    fn follow_ray(&mut self, step: &DualStep, cutoff: f64) {
        let goal = cutoff + 1.0;
        let further = (goal - self.objective - step.gain).max(0.0) / step.slope;
        self.move_duals(step.length + further);
        self.objective = goal;
    }

    fn flip_passed_variables(&mut self) {
        if self.ratio_test.passed.is_empty() {
            return;
        }
        let mut changes = vec![[0.0]; self.basis.len()];
        for point in &self.ratio_test.passed {
            let index = point.variable as usize;
            let variable = &mut self.variables[index];
            let change = self.directions[index] * f64::from(variable.upper - variable.lower);
            variable.place = if change > 0.0 {
                Place::AtUpper
            } else {
                Place::AtLower
            };
            self.directions[index] = variable.direction();
            for &(row, entry) in &self.program.by_variable[point.variable] {
                changes[row as usize][0] += change * f64::from(entry);
            }
        }
        self.factors.solve(&mut changes);
        for (basic, [change]) in self.basis.iter_mut().zip(changes) {
            basic.value -= change;
        }
    }

    /// Returns the pivot.
    fn compute_column_pair(&mut self, entering: u32, position: usize) -> f64 {
        for (pair, &value) in self.column_pair.iter_mut().zip(&self.inverse_row) {
            *pair = [0.0, value];
        }
        for &(row, entry) in &self.program.by_variable[entering] {
            self.column_pair[row as usize][0] = entry.into();
        }
        self.factors.solve(&mut self.column_pair);
        self.column_pair[position][0]
    }

    /// Updates the values and the weights, and swaps the two variables.
    fn exchange(&mut self, position: usize, entering: u32, is_above: bool) {
        let leaving = self.basis[position];
        let gone = &mut self.variables[leaving.variable as usize];
        gone.place = if is_above {
            Place::AtUpper
        } else {
            Place::AtLower
        };
        gone.weight = 0.0;
        self.directions[leaving.variable as usize] = gone.direction();
        let pivot = self.column_pair[position][0];
        let change = (leaving.value - gone.nonbasic_value()) / pivot;
        let weight = leaving.weight / (pivot * pivot);
        let cross = 2.0 / pivot;
        for (basic, &[entry, product]) in self.basis.iter_mut().zip(&self.column_pair) {
            basic.value -= change * entry;
            let updated = basic.weight + entry * (entry * weight - cross * product);
            basic.weight = if updated > LEAST_WEIGHT {
                updated
            } else {
                LEAST_WEIGHT
            };
        }
        let variable = &mut self.variables[entering as usize];
        self.basis[position] = Basic {
            variable: entering,
            value: variable.nonbasic_value() + change,
            lower: variable.lower,
            upper: variable.upper,
            weight: weight.max(LEAST_WEIGHT),
        };
        variable.place = Place::Basic;
        self.directions[entering as usize] = 0.0;
        self.reduced[entering as usize] = 0.0;
    }
}
