//! Steps that tilt the penalties along a spanning tree.
//!
//! Along a line of cities the best penalties rise as fast as the distance does, from one end to the other.
//! Steps of nodes and clusters would take for ever to get there. So each subtree takes a step of its own, in
//! proportion to the edge that it hangs by.

use crate::problem::{Graph, NONE, Node};

/// Keeps running averages of zeros from becoming subnormal numbers, which are slow to compute with.
pub(super) const TINY: f32 = 1e-12;

/// The newest value's share in the running averages of a slope and of its variance.
const SLOPE_AVERAGING: f32 = 0.5;
const VARIANCE_AVERAGING: f32 = 0.1;

/// No subtree takes large steps before its slope has proved steady.
const FIRST_VARIANCE: f32 = 10.0;

/// A node with all that hangs below it.
struct Subtree {
    node: Node,
    /// The index of the subtree around it, and the node that it hangs from. The whole tree has its own.
    parent: u32,
    above: Node,
    slope: f32,
    variance: f32,
    /// Whether the triangle inequality holds at its edge, so that the two penalties need not differ by
    /// more than its weight.
    is_metric: bool,
    weight: f64,
}

pub(super) struct Subtrees {
    /// In depth-first order.
    subtrees: Vec<Subtree>,
    sums: Vec<f32>,
}

impl Subtrees {
    pub fn new(graph: &Graph, tree: &[(Node, Node)]) -> Self {
        // Each node's edges as a linked list.
        let mut first_arc = vec![NONE; graph.nodes()];
        let mut arcs = Vec::with_capacity(2 * tree.len());
        for &(a, b) in tree {
            for (from, to) in [(a, b), (b, a)] {
                let next = std::mem::replace(&mut first_arc[from as usize], arcs.len() as u32);
                arcs.push((to, next));
            }
        }
        let mut subtrees = Vec::with_capacity(tree.len() + 1);
        let top = tree[0].0;
        let mut pending = vec![(top, top, 0)];
        while let Some((node, above, parent)) = pending.pop() {
            let mut arc = first_arc[node as usize];
            while arc != NONE {
                let below;
                (below, arc) = arcs[arc as usize];
                if below != above {
                    pending.push((below, node, subtrees.len() as u32));
                }
            }
            subtrees.push(Subtree {
                node,
                parent,
                above,
                slope: 0.0,
                variance: FIRST_VARIANCE,
                is_metric: graph.can_be_skipped(node) && graph.can_be_skipped(above),
                weight: if node == top {
                    0.0
                } else {
                    graph.cost(node, above) as f64
                },
            });
        }
        Self {
            sums: vec![0.0; subtrees.len()],
            subtrees,
        }
    }

    /// Moves each subtree's penalties by its total `excess` times `size` times its edge's weight, or far less
    /// if that total is unsteady. It is so wherever a subtree has a long border with the rest.
    pub fn tilt(&mut self, excess: &[f32], size: f64, penalties: &mut [f64]) {
        let sums = &mut self.sums[..];
        sums.fill(0.0);
        for (index, subtree) in self.subtrees.iter_mut().enumerate().rev() {
            let sum = sums[index] + excess[subtree.node as usize];
            sums[subtree.parent as usize] += sum;
            let surprise = sum + TINY - subtree.slope;
            subtree.slope += SLOPE_AVERAGING * surprise;
            subtree.variance +=
                VARIANCE_AVERAGING * (surprise * surprise + TINY - subtree.variance);
            let damping = (1.0 + subtree.variance) * (1.0 + subtree.variance);
            sums[index] = (size * subtree.weight) as f32 * subtree.slope / damping;
        }
        for (index, subtree) in self.subtrees.iter().enumerate() {
            sums[index] += sums[subtree.parent as usize];
            let mut penalty = penalties[subtree.node as usize] + f64::from(sums[index]);
            // Duplicates held to one penalty would all take the first one's steps, and lose their own.
            if subtree.is_metric && subtree.weight > 0.0 {
                let above = penalties[subtree.above as usize];
                penalty = penalty.clamp(above - subtree.weight, above + subtree.weight);
            }
            penalties[subtree.node as usize] = penalty;
        }
    }
}
