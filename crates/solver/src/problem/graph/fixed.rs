//! The edges that every tour of a graph has.

use super::{NONE, Node};
use crate::problem::distances::Cost;

pub(super) struct FixedEdges {
    /// The other ends of each node's fixed edges, apart from the one within a split city.
    neighbors: Vec<[Node; 2]>,
    /// What those edges would weigh if they were free.
    pub length: Cost,
}

impl FixedEdges {
    pub fn new(nodes: usize, edges: &[(Node, Node)], length: Cost) -> Self {
        let mut neighbors = vec![[NONE; 2]; nodes];
        for &(a, b) in edges {
            neighbors[a as usize] = [b, neighbors[a as usize][0]];
            neighbors[b as usize] = [a, neighbors[b as usize][0]];
        }
        Self { neighbors, length }
    }

    #[inline]
    pub fn contains(&self, a: Node, b: Node) -> bool {
        let [one, other] = self.neighbors[a as usize];
        (one == b) | (other == b)
    }

    pub fn neighbors(&self, node: Node) -> [Node; 2] {
        self.neighbors[node as usize]
    }
}
