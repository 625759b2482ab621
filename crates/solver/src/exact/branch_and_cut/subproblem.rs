//! The tours that keep to some branching decisions, with an LP relaxation of them and its last basis.

use std::sync::Arc;

use super::model::Model;
use super::row::Row;
use crate::exact::lp::{Place, Program, Simplex, Variable};
use crate::problem::NONE;

/// An edge in the core LP.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub edge: u32,
    pub variable: Variable,
    /// The rounds in a row that it has spent nonbasic at zero.
    pub age: u32,
}

impl Column {
    pub fn new(edge: u32) -> Self {
        Self {
            edge,
            variable: Variable::new(0.0, 1.0, Place::AtLower),
            age: 0,
        }
    }
}

/// A cut in the core LP.
#[derive(Clone)]
pub(super) struct Constraint {
    pub row: Arc<Row>,
    /// Branching raises its lower bound or fixes it at zero. Any other upper bound is one that no tour reaches.
    pub surplus: Variable,
    /// The rounds in a row that its surplus has been basic.
    pub age: u32,
    /// Whether it has raised the bound since it came in.
    pub has_been_binding: bool,
}

impl Constraint {
    pub fn new(row: Arc<Row>, nodes: usize) -> Self {
        let most = nodes * row.cut.largest_coefficient();
        Self {
            row,
            surplus: Variable::new(0.0, most as f32, Place::Basic),
            age: 0,
            has_been_binding: false,
        }
    }

    pub fn is_branching(&self) -> bool {
        self.surplus.lower > 0.0 || self.surplus.is_fixed()
    }
}

/// Each of the model's edges is a column, or in `outside` or `ones`, or else fixed at zero.
#[derive(Clone)]
pub(super) struct Subproblem {
    pub columns: Vec<Column>,
    /// Free edges that are left out of the core LP until their reduced costs are negative.
    pub outside: Vec<u32>,
    /// Edges that are fixed at one.
    pub ones: Vec<u32>,
    /// The surpluses of the degree equations, which are fixed at zero.
    degrees: Vec<Variable>,
    pub cuts: Vec<Constraint>,
    /// In fixed point: none of its tours that beats the best one is shorter.
    pub bound: i128,
}

impl Subproblem {
    /// The degree equations, with no edges yet.
    pub fn new(nodes: usize) -> Self {
        Self {
            columns: Vec::new(),
            outside: Vec::new(),
            ones: Vec::new(),
            degrees: vec![Variable::new(0.0, 0.0, Place::Basic); nodes],
            cuts: Vec::new(),
            bound: 0,
        }
    }

    /// About how much memory it takes. Most of its rows are also those of other subproblems.
    pub fn bytes(&self) -> usize {
        const USUAL_OWNERS: usize = 4;
        let rows: usize = self.cuts.iter().map(|cut| cut.row.bytes).sum();
        rows / USUAL_OWNERS
            + size_of_val(&self.columns[..])
            + size_of_val(&self.outside[..])
            + size_of_val(&self.ones[..])
            + size_of_val(&self.degrees[..])
            + size_of_val(&self.cuts[..])
    }

    /// The core LP at the stored basis. Its variables are the columns, and the surpluses of the degrees and the cuts.
    pub fn load(&mut self, model: &Model) -> Simplex {
        self.remove_fixed_columns();
        let mut column_of = vec![NONE; model.edges.len()];
        let mut fixed_value = vec![0; model.edges.len()];
        for (index, column) in (0..).zip(&self.columns) {
            column_of[column.edge as usize] = index;
        }
        for &edge in &self.ones {
            fixed_value[edge as usize] = 1;
        }
        let cost = |edge: u32| model.lp_costs[edge as usize];
        let mut program = Program::new(
            self.columns
                .iter()
                .map(|column| cost(column.edge))
                .collect(),
            self.ones.iter().map(|&edge| cost(edge)).sum(),
            model.dual_tolerance(),
        );
        let place = |program: &mut Program, edge: u32, entry: i32| {
            if column_of[edge as usize] != NONE {
                program.push_entry(column_of[edge as usize], entry as f32);
            }
            entry * fixed_value[edge as usize]
        };
        for edges in model.incident.iter() {
            let fixed: i32 = edges
                .iter()
                .map(|edge| place(&mut program, edge.1, 1))
                .sum();
            program.close_row((2 - fixed).into());
        }
        for Constraint { row, .. } in &self.cuts {
            let entries = row.entries.iter();
            let fixed: i32 = entries
                .map(|&(edge, entry)| place(&mut program, edge, entry))
                .sum();
            program.close_row((row.right_side - fixed).into());
        }
        let variables = self.variables().map(|variable| *variable).collect();
        Simplex::new(program, variables)
    }

    /// Keeps the basis of the LP that was loaded last.
    pub fn store(&mut self, simplex: &mut Simplex) {
        for (stored, variable) in self.variables().zip(simplex.variables()) {
            *stored = *variable;
        }
    }

    /// The value of each of the model's edges in a solution of the LP that was loaded last.
    pub fn values(&self, model: &Model, simplex: &Simplex) -> Vec<f64> {
        let mut values = vec![0.0; model.edges.len()];
        for (column, value) in self.columns.iter().zip(simplex.values()) {
            values[column.edge as usize] = value;
        }
        for &edge in &self.ones {
            values[edge as usize] = 1.0;
        }
        values
    }

    fn variables(&mut self) -> impl Iterator<Item = &mut Variable> {
        let columns = self.columns.iter_mut().map(|column| &mut column.variable);
        let cuts = self.cuts.iter_mut().map(|cut| &mut cut.surplus);
        columns.chain(&mut self.degrees).chain(cuts)
    }

    /// The edges that are not fixed at zero outside the LP.
    pub fn edges_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        let columns = self.columns.iter_mut().map(|column| &mut column.edge);
        columns.chain(&mut self.outside).chain(&mut self.ones)
    }

    /// The edges that are fixed at one, inside the LP or outside.
    pub fn edges_at_one(&self) -> Vec<u32> {
        let columns = self
            .columns
            .iter()
            .filter(|column| column.variable.lower == 1.0);
        let columns = columns.map(|column| column.edge);
        columns.chain(self.ones.iter().copied()).collect()
    }

    /// Takes the fixed columns out of the LP, unless they are basic.
    pub fn remove_fixed_columns(&mut self) {
        let is_settled =
            |column: &mut Column| column.variable.is_fixed() && !column.variable.is_basic();
        let settled = self.columns.extract_if(.., is_settled);
        let ones = settled.filter(|column| column.variable.lower == 1.0);
        self.ones.extend(ones.map(|column| column.edge));
    }
}
