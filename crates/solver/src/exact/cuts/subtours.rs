//! Exact separation of subtour elimination constraints: safe shrinking, and maximum adjacency orders (Nagamochi
//! and Ibaraki; Stoer and Wagner) where that gets no further.

use std::collections::BinaryHeap;

use super::inequality::Cut;
use super::support::Support;
use super::{INTEGRAL, VIOLATION};
use crate::problem::Node;
use crate::run::Deadline;
use crate::union_find::UnionFind;

/// Nested sets could take memory in the square of the nodes, so a node is in at most this many on average.
const MOST_SETS_A_NODE: usize = 50;

/// Violated subtour elimination constraints, of which there is one at least if the solution violates any.
pub(crate) fn subtour_cuts(support: &Support, deadline: Deadline) -> Vec<Cut> {
    let nodes = support.nodes();
    let mut search = MinimumCuts {
        support: support.clone(),
        sets: (0..nodes as Node).collect(),
        names: UnionFind::new(nodes),
        pending: (0..nodes as Node).collect(),
        attachment: vec![0.0; nodes],
        found: Vec::new(),
        listed: 0,
    };
    loop {
        search.shrink();
        search.sets.retain(|&set| search.support.is_set(set));
        if search.sets.len() < 2 || deadline.expired() {
            return search.found;
        }
        for (a, b) in search.inseparable_pairs() {
            let (a, b) = (search.names.find(a), search.names.find(b));
            if a != b {
                search.merge(a, b);
            }
        }
    }
}

struct MinimumCuts {
    support: Support,
    sets: Vec<Node>,
    /// The set that each node is in now.
    names: UnionFind,
    /// The sets whose edges may have become heavy enough to contract.
    pending: Vec<Node>,
    /// Scratch buffer: the value of each set's edges to those before it in the order.
    attachment: Vec<f64>,
    found: Vec<Cut>,
    /// The nodes in all sets that were found.
    listed: usize,
}

impl MinimumCuts {
    /// Merges two sets, and notes the union if it is more violated than either.
    fn merge(&mut self, kept: Node, gone: Node) {
        let degrees = [kept, gone].map(|set| self.support.degree[set as usize]);
        self.support.merge(kept, gone);
        self.names.join(gone, kept);
        self.pending.push(kept);
        let degree = self.support.degree[kept as usize];
        let is_new = degree < 2.0 - VIOLATION && degree < degrees[0].min(degrees[1]) - INTEGRAL;
        if is_new && self.listed < MOST_SETS_A_NODE * self.support.nodes() {
            let members: Vec<_> = self.support.members(kept).collect();
            self.listed += members.len();
            self.found
                .extend(Cut::subtour(members, self.support.nodes()));
        }
    }

    /// Contracts the edges that have half of both their ends' degrees. No cut gets worse by taking in the other end.
    fn shrink(&mut self) {
        while let Some(set) = self.pending.pop() {
            let degree = |set: Node| self.support.degree[set as usize];
            let is_heavy = |&&(other, value): &&(Node, f64)| {
                2.0 * value > degree(set).max(degree(other)) - INTEGRAL
            };
            if let Some(&(other, _)) = self.support.neighbors[set].iter().find(is_heavy) {
                self.merge(set, other);
            }
        }
    }

    /// Orders the sets by maximum adjacency. Returns pairs that no violated cut separates, unless it is a single
    /// set's or less violated than that.
    fn inseparable_pairs(&mut self) -> Vec<(Node, Node)> {
        const ORDERED: f64 = -1.0;
        for &set in &self.sets {
            self.attachment[set as usize] = 0.0;
        }
        let mut pairs = Vec::new();
        let mut order = Vec::with_capacity(self.sets.len());
        let mut heap = BinaryHeap::with_capacity(self.sets.len());
        let mut unreached = self.sets.iter().copied();
        while order.len() < self.sets.len() {
            let next = heap.pop().map(|key: u64| key as Node);
            let Some(set) = next.or_else(|| unreached.next()) else {
                break;
            };
            if std::mem::replace(&mut self.attachment[set as usize], ORDERED) == ORDERED {
                continue;
            }
            order.push(set);
            for &(other, value) in &self.support.neighbors[set] {
                let attachment = &mut self.attachment[other as usize];
                if *attachment != ORDERED {
                    *attachment += value;
                    if *attachment >= 2.0 - VIOLATION {
                        pairs.push((set, other));
                    }
                    heap.push(u64::from((*attachment as f32).to_bits()) << 32 | u64::from(other));
                }
            }
        }
        if let [.., before, last] = order[..] {
            pairs.push((before, last));
        }
        pairs
    }
}
