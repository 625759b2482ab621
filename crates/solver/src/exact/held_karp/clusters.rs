//! Steps for the penalties at every scale of the problem.
//!
//! The penalties of a cluster must move together, and by about the gap around it, which may be a thousand
//! times the distances within. Steps for single nodes would take for ever. So each cluster that forms
//! as a spanning tree's edges are added, lightest first, takes a step of its own.

use super::subtrees::TINY;
use crate::problem::{Graph, Node};
use crate::union_find::UnionFind;

/// A single node's step goes by the weight of the edge to this many of its candidates.
const NEIGHBORS: usize = 5;

/// Each step is divided by the root mean square of its recent slopes, as in RMSProp. Without that, a
/// cluster whose nodes all change sides at once would be thrown far off. These are the newest square's
/// share in the mean, and the mean's weight beside a constant of one.
const AVERAGING: f32 = 0.1;
const DAMPING: f32 = 10.0;

#[derive(Clone, Copy)]
struct Cluster {
    /// The cluster that it is a part of.
    parent: u32,
    /// Its step for a slope of one, in typical edges.
    reach: f32,
    mean_square: f32,
}

/// The single nodes, then the clusters, each after its two parts. The last entry stands for none.
pub(super) struct Clusters {
    clusters: Vec<Cluster>,
    sums: Vec<f32>,
}

impl Clusters {
    /// `typical` is the mean weight of a tour's edges.
    pub fn new(graph: &Graph, tree: &[(Node, Node)], typical: f64) -> Self {
        let mut tree: Vec<_> = tree
            .iter()
            .map(|&(a, b)| (graph.cost(a, b), a, b))
            .collect();
        tree.sort_unstable();
        let (nodes, all) = (graph.nodes(), graph.nodes() + tree.len());
        let alone = |reach| Cluster {
            parent: all as u32,
            reach,
            mean_square: 0.0,
        };
        let spacing = |node| {
            let near = graph.candidates().weighted(node).take(NEIGHBORS);
            let farthest = near.filter(|&(other, _)| other != node).last();
            (farthest.map_or(0, |entry| entry.1) as f64 / typical + 0.1).sqrt() as f32
        };
        let mut clusters: Vec<_> = (0..nodes as Node).map(spacing).map(alone).collect();
        clusters.resize(all + 1, alone(0.0));
        let mut sets = UnionFind::new(all);
        for (cluster, &(weight, a, b)) in (nodes as u32..).zip(&tree) {
            for end in [a, b] {
                let part = sets.find(end);
                clusters[part as usize].parent = cluster;
                sets.join(part, cluster);
                if let Some(inner) = (part as usize).checked_sub(nodes) {
                    clusters[part as usize].reach =
                        ((weight - tree[inner].0) as f64 / typical) as f32;
                }
            }
        }
        Self {
            clusters: in_local_order(&clusters, nodes),
            sums: Vec::new(),
        }
    }

    /// Moves each node's penalty by its own step and those of its clusters. `stride` is the step for a
    /// reach of one.
    pub fn shift(&mut self, slopes: &[f32], stride: f64, penalties: &mut [f64]) {
        self.sums.clear();
        self.sums.extend_from_slice(slopes);
        self.sums.resize(self.clusters.len(), 0.0);
        let sums = &mut self.sums[..];
        for (index, cluster) in self.clusters.iter_mut().enumerate() {
            let slope = sums[index];
            sums[cluster.parent as usize] += slope;
            cluster.mean_square += AVERAGING * (slope * slope + TINY - cluster.mean_square);
            sums[index] = slope * cluster.reach / (1.0 + DAMPING * cluster.mean_square).sqrt();
        }
        for (index, cluster) in self.clusters.iter().enumerate().rev() {
            sums[index] += sums[cluster.parent as usize];
        }
        for (penalty, &sum) in penalties.iter_mut().zip(&*sums) {
            *penalty += stride * f64::from(sum);
        }
    }
}

/// The clusters in the order of their last nodes, so that a pass over them stays in the cache. Each still comes
/// after its parts.
fn in_local_order(clusters: &[Cluster], nodes: usize) -> Vec<Cluster> {
    let mut last_node: Vec<_> = (0..nodes as Node).collect();
    last_node.resize(clusters.len(), 0);
    for (index, cluster) in clusters.iter().enumerate() {
        let parent = cluster.parent as usize;
        last_node[parent] = last_node[parent].max(last_node[index]);
    }
    let mut order: Vec<_> = (0..clusters.len() as u32).collect();
    order[nodes..].sort_by_key(|&index| last_node[index as usize]);
    let mut places = vec![0; clusters.len()];
    for (place, &index) in (0..).zip(&order) {
        places[index as usize] = place;
    }
    let moved = |&index: &u32| Cluster {
        parent: places[clusters[index as usize].parent as usize],
        ..clusters[index as usize]
    };
    order.iter().map(moved).collect()
}
