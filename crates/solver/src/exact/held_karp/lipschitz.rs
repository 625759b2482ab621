//! Penalties that differ by no more than the weights between their nodes.
//!
//! Under the triangle inequality the best penalties are of this kind. Along a line of cities they rise as fast
//! as that allows. If they rise a little faster, a sparse 1-tree hardly notices, but the true one becomes a
//! star around the lowest, and its bound is worthless.

use std::collections::BinaryHeap;

use super::boruvka::ascending_bits;
use crate::problem::{Graph, Node};
use crate::run::{Deadline, Interrupted};

/// Raises each penalty that is further below another than the weight between them, by Dijkstra's algorithm
/// on the candidate edges.
pub(super) fn raised(
    graph: &Graph,
    penalties: &[f64],
    deadline: Deadline,
) -> Result<Vec<f64>, Interrupted> {
    let mut raised = penalties.to_vec();
    let is_free = |node: Node| node != graph.root() && graph.can_be_skipped(node);
    // A penalty, its node, and the node that raised it. Measuring from there keeps rounding from adding up.
    let mut heap: BinaryHeap<(u64, Node, Node)> = (0..graph.nodes() as Node)
        .filter(|&node| is_free(node))
        .map(|node| (ascending_bits(penalties[node as usize]), node, node))
        .collect();
    while let Some((known, node, source)) = heap.pop() {
        deadline.check_every(1024, heap.len())?;
        if known != ascending_bits(raised[node as usize]) {
            continue;
        }
        for &other in graph.candidates().of(node) {
            if other != source && is_free(other) {
                let least = penalties[source as usize] - graph.weight(source, other) as f64;
                if least > raised[other as usize] {
                    raised[other as usize] = least;
                    heap.push((ascending_bits(least), other, source));
                }
            }
        }
    }
    Ok(raised)
}
