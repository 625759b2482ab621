//! Helsgaun's alpha-nearness: how much heavier a spanning tree must be to have a given edge.

use super::boruvka::ascending_bits;
use crate::problem::Node;

/// Answers for the heaviest edge on the path between two nodes of a tree. It is the union-find forest of
/// Kruskal's algorithm without path compression, whose links grow heavier towards the root.
pub(super) struct Bottlenecks {
    /// Each node's parent, and the weight at which it was linked. That is infinite at the root.
    links: Vec<(Node, f64)>,
}

impl Bottlenecks {
    pub fn new(nodes: usize, mut tree: Vec<(f64, [Node; 2])>) -> Self {
        tree.sort_unstable_by_key(|edge| ascending_bits(edge.0));
        let mut links: Vec<_> = (0..nodes as Node)
            .map(|node| (node, f64::INFINITY))
            .collect();
        let mut sizes = vec![1_u32; nodes];
        for (weight, ends) in tree {
            let [mut small, mut large] = ends.map(|mut node| {
                while links[node as usize].0 != node {
                    node = links[node as usize].0;
                }
                node as usize
            });
            if sizes[small] > sizes[large] {
                std::mem::swap(&mut small, &mut large);
            }
            links[small] = (large as Node, weight);
            sizes[large] += sizes[small];
        }
        Self { links }
    }

    /// The tree joins the two nodes.
    pub fn between(&self, [mut a, mut b]: [Node; 2]) -> f64 {
        let mut heaviest = f64::NEG_INFINITY;
        while a != b {
            let (of_a, of_b) = (self.links[a as usize], self.links[b as usize]);
            heaviest = of_a.1.min(of_b.1);
            (a, b) = if of_a.1 <= of_b.1 {
                (of_a.0, b)
            } else {
                (a, of_b.0)
            };
        }
        heaviest
    }
}
