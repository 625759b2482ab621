//! A problem's [`Constraints`] on the nodes of its graph.

use std::sync::Arc;

use super::{NONE, Node};
use crate::problem::constraints::Constraints;
use crate::problem::distances::Cost;

pub(super) struct FixedEdges {
    pub constraints: Arc<Constraints>,
    /// The other ends of each node's fixed edges, apart from the one within a split city.
    neighbors: Vec<[Node; 2]>,
    /// What those edges would weigh if they were free.
    pub length: Cost,
}

impl FixedEdges {
    pub fn new(
        constraints: Arc<Constraints>,
        nodes: usize,
        edges: &[(Node, Node)],
        length: Cost,
    ) -> Self {
        let mut neighbors = vec![[NONE; 2]; nodes];
        for &(a, b) in edges {
            neighbors[a as usize] = [b, neighbors[a as usize][0]];
            neighbors[b as usize] = [a, neighbors[b as usize][0]];
        }
        Self {
            constraints,
            neighbors,
            length,
        }
    }

    #[inline]
    pub fn contains(&self, a: Node, b: Node) -> bool {
        self.neighbors[a as usize].contains(&b)
    }

    pub fn neighbors(&self, node: Node) -> [Node; 2] {
        self.neighbors[node as usize]
    }
}
