//! The tours that a Lin-Kernighan descent runs on.

use super::path::{after, before, locate};
use super::two_level_list::{Exchange, TwoLevelList};
use crate::problem::{Cost, Graph, Node};

/// A cycle through a graph's nodes that changes by exchanges of two edges.
pub(crate) trait Exchangeable: Default {
    /// The nodes before and after `node`.
    fn around(&self, node: Node) -> [Node; 2];
    /// The weight from `node` to `neighbor`, which is on this `side` of [`Exchangeable::around`].
    fn weight(&self, graph: &Graph, node: Node, side: usize, neighbor: Node) -> Cost;
    /// A number that grows along the tour, from some first node on.
    fn key(&self, node: Node) -> u64;
    /// Makes an exchange that leaves one cycle. It may turn the whole cycle around.
    fn exchange(&mut self, graph: &Graph, exchange: Exchange);
    /// Becomes the tour that visits the nodes in this order.
    fn start_from(&mut self, graph: &Graph, order: Vec<Node>);
    fn order(&self) -> Vec<Node>;
}

impl Exchangeable for TwoLevelList {
    #[inline(always)]
    fn around(&self, node: Node) -> [Node; 2] {
        self.around(node)
    }

    #[inline(always)]
    fn weight(&self, graph: &Graph, node: Node, _: usize, neighbor: Node) -> Cost {
        graph.weight(node, neighbor)
    }

    #[inline(always)]
    fn key(&self, node: Node) -> u64 {
        self.key(node)
    }

    #[inline(always)]
    fn exchange(&mut self, _: &Graph, exchange: Exchange) {
        self.exchange(exchange);
    }

    fn start_from(&mut self, _: &Graph, order: Vec<Node>) {
        self.load(order);
    }

    fn order(&self) -> Vec<Node> {
        self.order()
    }
}

/// An array of the nodes with the weights of the tour's edges, which a search then reads and does not compute.
/// An exchange takes time in proportion to the tour, so it suits small graphs.
#[derive(Default)]
pub(crate) struct WeightedArray {
    order: Vec<Node>,
    positions: Vec<u32>,
    /// Of the edge from each position to the next.
    weights: Vec<Cost>,
}

impl WeightedArray {
    #[inline(always)]
    fn position(&self, node: Node) -> usize {
        self.positions[node as usize] as usize
    }
}

impl Exchangeable for WeightedArray {
    #[inline(always)]
    fn around(&self, node: Node) -> [Node; 2] {
        let (position, nodes) = (self.position(node), self.order.len());
        [
            self.order[before(position, nodes)],
            self.order[after(position, nodes)],
        ]
    }

    #[inline(always)]
    fn weight(&self, _: &Graph, node: Node, side: usize, _: Node) -> Cost {
        let position = self.position(node);
        self.weights[[before(position, self.order.len()), position][side]]
    }

    #[inline(always)]
    fn key(&self, node: Node) -> u64 {
        self.position(node) as u64
    }

    fn exchange(&mut self, graph: &Graph, [a, b, c, d]: Exchange) {
        let nodes = self.order.len();
        let [a, c] = if self.around(a)[1] == b {
            [b, c]
        } else {
            [a, d]
        };
        // The two edges end at these positions. The shorter path between them is reversed.
        let (low, high) = (
            self.position(a).min(self.position(c)),
            self.position(a).max(self.position(c)),
        );
        let (first, end) = if 2 * (high - low) <= nodes {
            (low, high)
        } else {
            (high, low)
        };
        let (order, positions, weights) = (
            &mut self.order[..],
            &mut self.positions[..nodes],
            &mut self.weights[..nodes],
        );
        if first < end {
            order[first..end].reverse();
            weights[first..end - 1].reverse();
            for (position, &node) in (first as u32..).zip(&order[first..end]) {
                positions[node as usize] = position;
            }
        } else {
            let (mut left, mut right) = (first, before(end, nodes));
            for _ in 0..(end + nodes - first) / 2 {
                order.swap(left, right);
                positions[order[left] as usize] = left as u32;
                positions[order[right] as usize] = right as u32;
                right = before(right, nodes);
                weights.swap(left, right);
                left = after(left, nodes);
            }
        }
        for position in [first, end] {
            let previous = before(position, nodes);
            weights[previous] = graph.weight(order[previous], order[position]);
        }
    }

    fn start_from(&mut self, graph: &Graph, order: Vec<Node>) {
        self.positions.resize(order.len(), 0);
        locate(&order, &mut self.positions);
        let weight = |position| graph.weight(order[position], order[after(position, order.len())]);
        self.weights = (0..order.len()).map(weight).collect();
        self.order = order;
    }

    fn order(&self) -> Vec<Node> {
        self.order.clone()
    }
}
