//! Quick 1-trees over a few edges at each node. They steer the penalties and prove nothing.

use super::alpha::Bottlenecks;
use super::boruvka::Boruvka;
use crate::problem::{Graph, Node};
use crate::run::{Deadline, Interrupted};
use crate::tour::edges;

/// An edge is active if its alpha-nearness is at most this share of its weight, at first and later on.
const FIRST_SLACK: f64 = 0.3;
const SLACK: f64 = 0.12;

/// The first tree takes the tour's edges, and this many candidates of a node.
const NEAREST: usize = 3;

/// The share of an edge's usage that outlasts a pricing, and the usage that keeps it active.
const MEMORY: f32 = 0.3;
const LEAST_USAGE: f32 = 0.01;

/// An edge that the pool lacks brings in the edges between up to this many nodes around each of its ends.
const TWINS: usize = 8;

/// An edge that 1-trees may need.
#[derive(Clone, Copy)]
pub(crate) struct PoolEdge {
    pub ends: [Node; 2],
    /// Its alpha-nearness at the last pricing.
    pub alpha: f32,
    /// The share of recent 1-trees that had it, which estimates its value in the subtour LP.
    pub usage: f32,
}

/// A pool of edges that connects every node but the root. Trees take only the active ones, which were near to
/// the tree at the last pricing.
pub(super) struct Sparse<'a> {
    graph: &'a Graph,
    pub pool: Vec<PoolEdge>,
    /// The pool begins with this many edges of a tour. They stay active, so that the penalties have an optimum.
    tour_edges: usize,
    /// Each active edge's index in the pool, its ends, and its weight, which is minus infinity if it is fixed.
    active: Vec<u32>,
    ends: Vec<[Node; 2]>,
    weights: Vec<f64>,
    /// How many of the `trees` since the last pricing had each active edge.
    uses: Vec<u32>,
    trees: u32,
    from_root: Vec<f64>,
    boruvka: Boruvka,
    /// The last tree, as indices of active edges.
    tree: Vec<u32>,
}

impl<'a> Sparse<'a> {
    /// The edges of `tour`, the candidate edges, and the distinct edges `more`, priced without penalties.
    pub fn new(
        graph: &'a Graph,
        tour: &[Node],
        more: &[(Node, Node)],
        deadline: Deadline,
    ) -> Result<Self, Interrupted> {
        let (root, candidates) = (graph.root(), graph.candidates());
        let from_root = |node| {
            if node == root {
                f64::INFINITY
            } else {
                weight(graph, [root, node])
            }
        };
        let mut sparse = Self {
            graph,
            pool: Vec::new(),
            tour_edges: graph.nodes() - 2,
            active: Vec::new(),
            ends: Vec::new(),
            weights: Vec::new(),
            uses: Vec::new(),
            trees: 0,
            from_root: (0..graph.nodes() as Node).map(from_root).collect(),
            boruvka: Boruvka::default(),
            tree: Vec::new(),
        };
        let mut next = vec![0; graph.nodes()];
        edges(tour).for_each(|(a, b)| next[a as usize] = b);
        (0..).zip(&next).for_each(|(a, &b)| sparse.push(a, b));
        let is_on_tour = |a: Node, b: Node| next[a as usize] == b || next[b as usize] == a;
        let lists = |a: Node, b: Node| candidates.of(a).contains(&b);
        // The long candidates matter most: they join clusters, whose penalties would otherwise drift
        // apart unchecked.
        for a in 0..graph.nodes() as Node {
            deadline.check_every(4096, a as usize)?;
            for &b in candidates.of(a) {
                if !is_on_tour(a, b) && (a < b || !lists(b, a)) {
                    sparse.push(a, b);
                }
            }
        }
        for &(a, b) in more {
            if !is_on_tour(a, b) && !lists(a, b) && !lists(b, a) {
                sparse.push(a, b);
            }
        }
        // Pricing against any tree activates every edge of the best one. A fair tree keeps the others few,
        // which saves memory.
        let penalties = vec![0.0; graph.nodes()];
        for index in 0..sparse.pool.len() {
            let [a, b] = sparse.pool[index].ends;
            if index < sparse.tour_edges || candidates.of(a)[..NEAREST].contains(&b) {
                sparse.activate(index);
            }
        }
        for slack in [0.0, FIRST_SLACK] {
            sparse.price_with(&penalties, slack, deadline)?;
        }
        sparse.span(&penalties);
        Ok(sparse)
    }

    fn push(&mut self, a: Node, b: Node) {
        if a != b && a != self.graph.root() && b != self.graph.root() {
            self.pool.push(PoolEdge {
                ends: [a.min(b), a.max(b)],
                alpha: 0.0,
                usage: 0.0,
            });
        }
    }

    fn activate(&mut self, index: usize) {
        let ends = self.pool[index].ends;
        self.active.push(index as u32);
        self.ends.push(ends);
        self.weights.push(weight(self.graph, ends));
        self.uses.push(0);
    }

    /// Adds the edges of a true 1-tree that the pool lacks, and prices the pool.
    pub fn extend(
        &mut self,
        tree: &[(Node, Node)],
        penalties: &[f64],
        deadline: Deadline,
    ) -> Result<(), Interrupted> {
        let candidates = self.graph.candidates();
        let is_unlisted = |&(a, b): &(Node, Node)| {
            !candidates.of(a).contains(&b) && !candidates.of(b).contains(&a)
        };
        let unlisted: Vec<_> = tree.iter().copied().filter(is_unlisted).collect();
        // Given only those edges, the penalties would make their near twins the lightest next time.
        let width = (self.graph.nodes() / unlisted.len().max(1))
            .isqrt()
            .clamp(1, TWINS);
        let near = |node| {
            [node]
                .into_iter()
                .chain(candidates.of(node).iter().copied())
                .take(width)
        };
        let mut missing = Vec::new();
        for (a, b) in unlisted {
            for a in near(a) {
                let twins = near(b).map(|b| (a, b)).filter(is_unlisted);
                missing.extend(twins.map(|(a, b)| [a.min(b), a.max(b)]));
            }
        }
        missing.sort_unstable();
        missing.dedup();
        let mut is_known = vec![false; missing.len()];
        for index in self
            .pool
            .iter()
            .filter_map(|edge| missing.binary_search(&edge.ends).ok())
        {
            is_known[index] = true;
        }
        for ([a, b], is_known) in missing.into_iter().zip(is_known) {
            if !is_known {
                self.push(a, b);
            }
        }
        self.price(penalties, deadline)
    }

    /// Finds each edge's alpha-nearness under `penalties`, and chooses the active edges anew.
    pub fn price(&mut self, penalties: &[f64], deadline: Deadline) -> Result<(), Interrupted> {
        self.price_with(penalties, SLACK, deadline)
    }

    fn price_with(
        &mut self,
        penalties: &[f64],
        slack: f64,
        deadline: Deadline,
    ) -> Result<(), Interrupted> {
        self.span(penalties);
        let penalty = |[a, b]: [Node; 2]| penalties[a as usize] + penalties[b as usize];
        let tree = self.tree.iter().map(|&index| {
            let ends = self.ends[index as usize];
            (self.weights[index as usize] + penalty(ends), ends)
        });
        let bottlenecks = Bottlenecks::new(penalties.len(), tree.collect());
        if self.trees > 0 {
            self.pool.iter_mut().for_each(|edge| edge.usage *= MEMORY);
            for (&index, &uses) in self.active.iter().zip(&self.uses) {
                self.pool[index as usize].usage += (1.0 - MEMORY) * uses as f32 / self.trees as f32;
            }
        }
        self.trees = 0;
        self.active.clear();
        self.ends.clear();
        self.weights.clear();
        self.uses.clear();
        for index in 0..self.pool.len() {
            deadline.check_every(1 << 14, index)?;
            let edge = &mut self.pool[index];
            let weight = weight(self.graph, edge.ends);
            let alpha = weight + penalty(edge.ends) - bottlenecks.between(edge.ends);
            // For a fixed edge the difference is no number, and `max` makes it zero.
            edge.alpha = alpha.max(0.0) as f32;
            if index < self.tour_edges || edge.usage > LEAST_USAGE || alpha <= slack * weight {
                self.activate(index);
            }
        }
        Ok(())
    }

    fn span(&mut self, penalties: &[f64]) {
        self.boruvka
            .span(&self.ends, &self.weights, penalties, &mut self.tree);
    }

    /// The edges of the last tree. There must have been one since the last pricing.
    pub fn tree(&self) -> Vec<(Node, Node)> {
        self.tree
            .iter()
            .map(|&index| self.ends[index as usize].into())
            .collect()
    }

    /// The value of the lightest 1-tree under `penalties`. `excess` becomes each node's degree less two.
    pub fn one_tree(&mut self, penalties: &[f64], excess: &mut [f32]) -> f64 {
        self.span(penalties);
        self.trees += 1;
        excess.fill(-2.0);
        let mut total = 0.0;
        for &index in &self.tree {
            let [a, b] = self.ends[index as usize];
            total += self.weights[index as usize].max(0.0);
            self.uses[index as usize] += 1;
            excess[a as usize] += 1.0;
            excess[b as usize] += 1.0;
        }
        let mut two = [(f64::INFINITY, 0); 2];
        for (index, (weight, penalty)) in self.from_root.iter().zip(penalties).enumerate() {
            let entry = (weight + penalty, index);
            if entry.0 < two[1].0 {
                two = if entry.0 < two[0].0 {
                    [entry, two[0]]
                } else {
                    [two[0], entry]
                };
            }
        }
        for (_, index) in two {
            total += self.from_root[index].max(0.0);
            excess[self.graph.root() as usize] += 1.0;
            excess[index] += 1.0;
        }
        total
            + penalties
                .iter()
                .zip(excess)
                .map(|(penalty, excess)| penalty * f64::from(*excess))
                .sum::<f64>()
    }
}

fn weight(graph: &Graph, [a, b]: [Node; 2]) -> f64 {
    if graph.is_fixed(a, b) {
        f64::NEG_INFINITY
    } else {
        graph.weight(a, b) as f64
    }
}
