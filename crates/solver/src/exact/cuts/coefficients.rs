//! A cut's coefficients on a sparse set of edges, found from the nodes of its sets.

use super::INTEGRAL;
use super::inequality::{Cut, Form};
use crate::exact::lists::Lists;
use crate::problem::Node;

/// Scratch buffers for one set of edges.
pub(crate) struct Coefficients<'a> {
    incident: &'a Lists<(Node, u32)>,
    /// For each node, which of the sets at hand it is in, from 1, or else 0.
    part: Vec<u8>,
    /// For each edge, whether it is listed, its parity, and above those the dominoes that it crosses.
    tally: Vec<u16>,
    listed: Vec<(u32, i32)>,
}

const LISTED: u16 = 1;
const ODD: u16 = 2;
const CROSSING: u16 = 4;

impl<'a> Coefficients<'a> {
    /// For the edges in these incidence lists.
    pub(in crate::exact) fn new(incident: &'a Lists<(Node, u32)>) -> Self {
        Self {
            incident,
            part: vec![0; incident.len()],
            tally: vec![0; incident.total() / 2],
            listed: Vec::new(),
        }
    }

    /// The edges whose coefficients are not zero, each with its coefficient.
    pub fn of(&mut self, cut: &Cut) -> &[(u32, i32)] {
        self.listed.clear();
        match cut.form() {
            Form::Parity { handle, dominoes } => self.list_parity(handle, dominoes),
            Form::Local { classes, distances } => self.list_local(classes, distances),
        }
        &self.listed
    }

    fn list_local(&mut self, classes: &[Vec<Node>], distances: &[u8]) {
        for (class, set) in (0..).zip(classes) {
            self.mark(set, class);
        }
        for ((class, set), distances) in (0..).zip(classes).zip(distances.chunks(classes.len())) {
            for &(other, edge) in set.iter().flat_map(|&node| &self.incident[node]) {
                let other = self.part[other as usize];
                if other < class {
                    self.listed
                        .push((edge, distances[usize::from(other)].into()));
                }
            }
        }
        for set in classes {
            self.mark(set, 0);
        }
    }

    fn list_parity(&mut self, handle: &[Node], dominoes: &[[Vec<Node>; 2]]) {
        self.mark(handle, 1);
        self.tally_edges(handle, 0, 0, ODD);
        self.mark(handle, 0);
        for [a, b] in dominoes {
            self.mark(a, 1);
            self.mark(b, 2);
            self.tally_edges(a, 0, CROSSING, 0);
            self.tally_edges(b, 0, CROSSING, 0);
            if a.len() < b.len() {
                self.tally_edges(a, 2, CROSSING, ODD);
            } else {
                self.tally_edges(b, 1, CROSSING, ODD);
            }
            self.mark(a, 0);
            self.mark(b, 0);
        }
        for (edge, coefficient) in &mut self.listed {
            let tally = std::mem::take(&mut self.tally[*edge as usize]);
            *coefficient = i32::from(tally / CROSSING) + i32::from(tally & ODD != 0);
        }
    }

    fn mark(&mut self, set: &[Node], part: u8) {
        for &node in set {
            self.part[node as usize] = part;
        }
    }

    /// Adds `crossing` to the edges from `set` to the nodes of `part`, and flips the bits in `parity`.
    fn tally_edges(&mut self, set: &[Node], part: u8, crossing: u16, parity: u16) {
        for &node in set {
            for &(other, edge) in &self.incident[node] {
                if self.part[other as usize] == part {
                    let tally = &mut self.tally[edge as usize];
                    if *tally == 0 {
                        self.listed.push((edge, 0));
                    }
                    *tally = ((*tally + crossing) ^ parity) | LISTED;
                }
            }
        }
    }
}

/// The edges that have a value in an LP solution, on which cuts are quick to evaluate.
pub(crate) struct Valuation {
    ends: Vec<(Node, Node)>,
    values: Vec<f64>,
    incident: Lists<(Node, u32)>,
}

impl Valuation {
    pub fn new(nodes: usize, edges: &[(Node, Node)], values: &[f64]) -> Self {
        let used = edges.iter().zip(values).filter(|edge| *edge.1 > INTEGRAL);
        let (ends, values): (Vec<_>, _) = used.unzip();
        let incident = Lists::incident(nodes, &ends);
        Self {
            ends,
            values,
            incident,
        }
    }

    pub fn edges(&self) -> impl Iterator<Item = (Node, Node, f64)> {
        let edges = self.ends.iter().zip(&self.values);
        edges.map(|(&(a, b), &value)| (a, b, value))
    }

    pub fn coefficients(&self) -> Coefficients<'_> {
        Coefficients::new(&self.incident)
    }

    pub fn is_fractional(&self, edge: u32) -> bool {
        self.values[edge as usize] < 1.0 - INTEGRAL
    }

    /// The left-hand side of a cut that has these [coefficients](Self::coefficients).
    pub fn total(&self, coefficients: &[(u32, i32)]) -> f64 {
        let term = |&(edge, entry): &(u32, i32)| self.values[edge as usize] * f64::from(entry);
        coefficients.iter().map(term).sum()
    }
}
