//! Cuts that have been of use, to be tried again before any new ones are looked for.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

use super::row::Row;

/// The pool keeps this many rows and a few more for each node, as far as they fit in so much memory.
const LEAST_CAPACITY: usize = 500;
const ROWS_A_NODE: usize = 3;
const MOST_BYTES: usize = 50_000_000;

#[derive(Default)]
pub(super) struct Pool {
    rows: VecDeque<Arc<Row>>,
    keys: HashSet<u64>,
}

impl Pool {
    pub fn rows(&self) -> impl Iterator<Item = &Arc<Row>> {
        self.rows.iter()
    }

    /// The rows, to be written again after the model's edges have changed.
    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut Arc<Row>> {
        self.rows.iter_mut()
    }

    /// Adds the rows that are new, and forgets the oldest that no longer fit.
    pub fn extend(&mut self, rows: Vec<Arc<Row>>, nodes: usize) {
        let new = rows.into_iter().filter(|row| self.keys.insert(row.key));
        self.rows.extend(new);
        let mut bytes = 0;
        let newest = self
            .rows
            .iter()
            .rev()
            .take(LEAST_CAPACITY + ROWS_A_NODE * nodes);
        let fitting = newest.take_while(|row| {
            bytes += row.bytes;
            bytes < MOST_BYTES
        });
        for row in self.rows.drain(..self.rows.len() - fitting.count()) {
            self.keys.remove(&row.key);
        }
    }
}
