//! A linear program, and the part of a solution that outlives changes to it.

use crate::exact::lists::Lists;

/// Minimize the cost of the columns, where each row's sum less its surplus is its right-hand side.
///
/// The variables are the columns and then one surplus for each row.
pub(crate) struct Program {
    pub(super) rows: Lists<(u32, f32)>,
    pub(super) by_variable: Lists<(u32, f32)>,
    pub(super) right_sides: Vec<f64>,
    pub(super) costs: Vec<f64>,
    /// The cost of what was taken out of the program at a fixed value.
    pub(super) constant: f64,
    /// Reduced costs of the wrong sign are tolerated up to this size.
    pub(super) dual_tolerance: f64,
}

impl Program {
    /// A program with columns of these costs, and no rows yet.
    pub fn new(costs: Vec<f64>, constant: f64, dual_tolerance: f64) -> Self {
        Self {
            rows: Lists::default(),
            by_variable: Lists::default(),
            right_sides: Vec::new(),
            costs,
            constant,
            dual_tolerance,
        }
    }

    /// Adds an entry to the row that is being written.
    #[inline]
    pub fn push_entry(&mut self, column: u32, entry: f32) {
        self.rows.push((column, entry));
    }

    /// Ends the row that is being written.
    pub fn close_row(&mut self, right_side: f64) {
        self.rows.push((self.costs.len() as u32, -1.0));
        self.rows.close();
        self.costs.push(0.0);
        self.right_sides.push(right_side);
    }

    pub(super) fn columns(&self) -> usize {
        self.costs.len() - self.rows.len()
    }
}

/// Where a variable is in a basic solution.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Place {
    Basic,
    AtLower,
    AtUpper,
}

/// A variable's bounds, which are both finite, and what a warm start needs to know of it.
#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub lower: f32,
    pub upper: f32,
    pub place: Place,
    /// The steepest-edge weight of a basic variable, or zero if that is not known.
    pub(super) weight: f32,
}

impl Variable {
    pub fn new(lower: f32, upper: f32, place: Place) -> Self {
        Self {
            lower,
            upper,
            place,
            weight: 0.0,
        }
    }

    pub fn is_basic(&self) -> bool {
        self.place == Place::Basic
    }

    pub fn is_fixed(&self) -> bool {
        self.lower == self.upper
    }

    /// The value of a nonbasic variable, and zero for a basic one.
    pub(super) fn nonbasic_value(&self) -> f64 {
        match self.place {
            Place::Basic => 0.0,
            Place::AtLower => self.lower.into(),
            Place::AtUpper => self.upper.into(),
        }
    }

    /// The way that it can move from its bound: 1 for up, -1 for down, and 0 if it is basic or fixed.
    pub(super) fn direction(&self) -> f64 {
        match self.place {
            Place::AtLower if !self.is_fixed() => 1.0,
            Place::AtUpper if !self.is_fixed() => -1.0,
            _ => 0.0,
        }
    }
}
