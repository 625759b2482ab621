//! The volume algorithm (Barahona and Anbil's subgradient method) on a sparse set of edges.

use super::clusters::Clusters;
use super::one_tree::OneTree;
use super::sparse::Sparse;
use crate::problem::{Graph, Node};
use crate::tour::edges;

/// The step size rises after a step that gains and could have gone further, and falls after many that fail.
const SPEED_UP: f64 = 1.1;
const SLOW_DOWN: f64 = 0.66;
const PATIENCE: u32 = 20;

pub(super) struct Ascent<'a> {
    sparse: Sparse<'a>,
    /// The length of a tour, which the steps aim at.
    pub goal: f64,
    /// The best penalties so far, and the value of their sparse 1-tree.
    pub penalties: Vec<f64>,
    pub value: f64,
    /// A running average of the subgradients, which are the degrees less two.
    direction: Vec<f64>,
    clusters: Clusters,
    step_size: f64,
    failures: u32,
    /// The newest 1-tree's share in the direction. It falls with the step size.
    share: f64,
    trial: Vec<f64>,
    excess: Vec<f64>,
}

impl<'a> Ascent<'a> {
    pub fn new(graph: &'a Graph, tour: &[Node], tree: &OneTree) -> Self {
        let nodes = 0..graph.nodes() as Node;
        let mut sparse = Sparse::new(graph);
        // The long candidates matter most: they join clusters, whose penalties would otherwise drift apart unchecked.
        let listed = nodes.flat_map(|a| graph.candidates().of(a).iter().map(move |&b| (a, b)));
        sparse.extend(listed.chain(edges(tour)).chain(tree.edges.iter().copied()));
        let goal = graph.length(tour) as f64;
        let clusters = Clusters::new(graph, &tree.edges, goal / graph.nodes() as f64);
        let mut ascent = Self {
            sparse,
            goal,
            penalties: vec![0.0; graph.nodes()],
            value: 0.0,
            direction: vec![0.0; graph.nodes()],
            clusters,
            step_size: 0.1,
            failures: 0,
            share: 0.1,
            trial: vec![0.0; graph.nodes()],
            excess: vec![0.0; graph.nodes()],
        };
        ascent.value = ascent
            .sparse
            .one_tree(&ascent.penalties, &mut ascent.direction);
        ascent
    }

    /// Adds the edges of a true 1-tree, and says whether they were needed.
    pub fn add_edges(&mut self, tree: &OneTree) -> bool {
        self.sparse.extend(tree.edges.iter().copied());
        let believed = self.value;
        self.value = self.sparse.one_tree(&self.penalties, &mut self.excess);
        believed - self.value > 1e-5 * self.goal
    }

    pub fn step(&mut self) {
        let (moves, norm) = self.clusters.spread(&self.direction);
        let stride =
            self.step_size * (self.goal - self.value).max(1e-4 * self.goal) / norm.max(1e-3);
        for (node, trial) in self.trial.iter_mut().enumerate() {
            *trial = self.penalties[node] + stride * moves[node];
        }
        let value = self.sparse.one_tree(&self.trial, &mut self.excess);
        let mut agreement = 0.0;
        for (slope, excess) in self.direction.iter_mut().zip(&self.excess) {
            agreement += *slope * excess;
            *slope += self.share * (excess - *slope);
        }
        if value > self.value {
            std::mem::swap(&mut self.penalties, &mut self.trial);
            (self.value, self.failures) = (value, 0);
            if agreement >= 0.0 {
                self.step_size = (self.step_size * SPEED_UP).min(2.0);
            }
        } else {
            self.failures += 1;
            if self.failures >= PATIENCE {
                (self.step_size, self.failures) = (self.step_size * SLOW_DOWN, 0);
                self.share = (self.share * SLOW_DOWN).max(0.01);
            }
        }
    }
}
