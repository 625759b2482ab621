//! A cut as a row of the LP. Multiples of the degree equations are taken off it wherever that leaves fewer entries.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::model::Model;
use crate::exact::cuts::{Coefficients, Cut};
use crate::problem::Node;

/// A degree equation is taken off or added up to this many times in one step, and in up to this many steps. The
/// limits keep the proof's sums from overflowing.
const LARGEST_MULTIPLE: i32 = 31;
const MOST_STEPS_A_NODE: u8 = 8;

pub(super) struct Row {
    pub cut: Arc<Cut>,
    /// A hash of the cut. Two cuts with one key are taken for the same, which at worst loses one.
    pub key: u64,
    /// The model's edges that have an entry.
    pub entries: Vec<(u32, i32)>,
    pub right_side: i32,
    /// How often each node's degree equation was taken off. A node may be listed more than once.
    pub multiples: Vec<(Node, i32)>,
    /// About how much memory it takes.
    pub bytes: usize,
}

impl Row {
    /// By how much a solution falls short of the right-hand side.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let term = |&(edge, entry): &(u32, i32)| values[edge as usize] * f64::from(entry);
        f64::from(self.right_side) - self.entries.iter().map(term).sum::<f64>()
    }
}

pub(super) fn key_of(cut: &Cut) -> u64 {
    let mut hasher = DefaultHasher::new();
    cut.hash(&mut hasher);
    hasher.finish()
}

/// Scratch buffers for making rows.
pub(super) struct RowBuilder<'a> {
    model: &'a Model<'a>,
    coefficients: Coefficients<'a>,
    entries: Vec<i32>,
    listed: Vec<u32>,
    /// For each node, its edges that have an entry, and the steps made there.
    nonzeros: Vec<u32>,
    steps: Vec<u8>,
    pending: Vec<Node>,
}

impl<'a> RowBuilder<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        Self {
            model,
            coefficients: Coefficients::new(&model.incident),
            entries: vec![0; model.edges.len()],
            listed: Vec::new(),
            nonzeros: vec![0; model.nodes()],
            steps: vec![0; model.nodes()],
            pending: Vec::new(),
        }
    }

    pub fn row(&mut self, cut: Arc<Cut>) -> Arc<Row> {
        debug_assert!(cut.admits(&self.model.tour), "{cut:?}");
        for (edge, coefficient) in self.coefficients.of(&cut).to_vec() {
            self.set(edge, coefficient);
        }
        let mut multiples = Vec::new();
        let mut next = 0;
        while let Some(&node) = self.pending.get(next) {
            next += 1;
            if let Some(multiple) = self.best_multiple(node) {
                multiples.push((node, multiple));
                self.steps[node as usize] += 1;
                for &(_, edge) in &self.model.incident[node] {
                    self.set(edge, self.entries[edge as usize] - multiple);
                }
            }
        }
        self.pending.clear();
        let mut entries = Vec::with_capacity(self.listed.len());
        for edge in self.listed.drain(..) {
            let entry = std::mem::take(&mut self.entries[edge as usize]);
            if entry != 0 {
                let (a, b) = self.model.edges[edge as usize];
                (self.nonzeros[a as usize], self.nonzeros[b as usize]) = (0, 0);
                entries.push((edge, entry));
            }
        }
        entries.shrink_to_fit();
        let mut right_side = cut.least();
        for &(node, multiple) in &multiples {
            right_side -= 2 * multiple;
            self.steps[node as usize] = 0;
        }
        Arc::new(Row {
            key: key_of(&cut),
            bytes: cut.bytes() + size_of_val(&entries[..]) + size_of_val(&multiples[..]),
            cut,
            entries,
            right_side,
            multiples,
        })
    }

    fn set(&mut self, edge: u32, entry: i32) {
        let old = std::mem::replace(&mut self.entries[edge as usize], entry);
        if old == 0 {
            self.listed.push(edge);
        }
        let (a, b) = self.model.edges[edge as usize];
        for end in [a, b] {
            let nonzeros = &mut self.nonzeros[end as usize];
            *nonzeros = *nonzeros + u32::from(entry != 0) - u32::from(old != 0);
            if entry != 0 && 2 * *nonzeros as usize > self.model.incident[end].len() {
                self.pending.push(end);
            }
        }
    }

    /// The most common entry at a node, if it is more common than zero.
    fn best_multiple(&self, node: Node) -> Option<i32> {
        let edges = &self.model.incident[node];
        let zeros = edges.len() as u32 - self.nonzeros[node as usize];
        if 2 * zeros as usize >= edges.len() || self.steps[node as usize] == MOST_STEPS_A_NODE {
            return None;
        }
        let mut counts = [0u32; 2 * LARGEST_MULTIPLE as usize + 1];
        let mut best = (zeros, None);
        for &(_, edge) in edges {
            let entry = self.entries[edge as usize];
            if let Some(count) = counts.get_mut((entry + LARGEST_MULTIPLE) as usize) {
                *count += 1;
                if *count > best.0 {
                    best = (*count, Some(entry));
                }
            }
        }
        best.1
    }
}
