//! The support graph of an LP solution, in which sets of nodes can be shrunk to one.

use super::INTEGRAL;
use crate::exact::lists::{GrowingLists, Lists};
use crate::problem::{NONE, Node};

/// The edges with a value above zero. A shrunk set goes by the name of its first node.
#[derive(Clone)]
pub(crate) struct Support {
    pub(super) neighbors: GrowingLists<(Node, f64)>,
    /// The value of the edges that leave each set.
    pub(super) degree: Vec<f64>,
    next_member: Vec<Node>,
    /// [`NONE`] for a node that names no set.
    last_member: Vec<Node>,
}

/// A support graph with its sets numbered from zero.
pub(super) struct Shrunk {
    pub members: Lists<Node>,
    pub edges: Vec<(u32, u32, f64)>,
}

impl Support {
    pub fn new(nodes: usize, edges: impl Iterator<Item = (Node, Node, f64)>) -> Self {
        const USUAL_DEGREE: u32 = 4;
        let capacities = std::iter::repeat_n(USUAL_DEGREE, nodes);
        let mut neighbors = GrowingLists::with_capacities(capacities);
        let mut degree = vec![0.0; nodes];
        for (a, b, value) in edges.filter(|edge| edge.2 > INTEGRAL) {
            for (end, other) in [(a, b), (b, a)] {
                neighbors.push(end, (other, value));
                degree[end as usize] += value;
            }
        }
        Self {
            neighbors,
            degree,
            next_member: vec![NONE; nodes],
            last_member: (0..nodes as Node).collect(),
        }
    }

    /// The number of nodes before any shrinking.
    pub(super) fn nodes(&self) -> usize {
        self.degree.len()
    }

    pub(super) fn is_set(&self, node: Node) -> bool {
        self.last_member[node as usize] != NONE
    }

    pub(super) fn members(&self, set: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(set), |&node| {
            Some(self.next_member[node as usize]).filter(|&next| next != NONE)
        })
    }

    fn value(&self, a: Node, b: Node) -> f64 {
        let edge = self.neighbors[a].iter().find(|edge| edge.0 == b);
        edge.map_or(0.0, |edge| edge.1)
    }

    /// Shrinks the set `gone` into the set `kept`.
    pub(super) fn merge(&mut self, kept: Node, gone: Node) {
        self.degree[kept as usize] += self.degree[gone as usize];
        for index in 0..self.neighbors[gone].len() {
            let (other, value) = self.neighbors[gone][index];
            self.neighbors.remove(other, |edge| edge.0 == gone);
            if other == kept {
                self.degree[kept as usize] -= 2.0 * value;
                continue;
            }
            for (end, far) in [(kept, other), (other, kept)] {
                match self.neighbors[end].iter_mut().find(|edge| edge.0 == far) {
                    Some(edge) => edge.1 += value,
                    None => self.neighbors.push(end, (far, value)),
                }
            }
        }
        self.neighbors.clear(gone);
        let last = std::mem::replace(&mut self.last_member[gone as usize], NONE);
        let joint = std::mem::replace(&mut self.last_member[kept as usize], last);
        self.next_member[joint as usize] = gone;
    }

    /// Padberg and Rinaldi's safe shrinking, which leaves a violated cut if there was one: an edge at 1 is
    /// contracted if its ends together have 1 to a third set.
    pub(super) fn shrink_safely(&mut self) {
        let is_one = |value: f64| (value - 1.0).abs() < INTEGRAL;
        let mut pending: Vec<Node> = (0..self.nodes() as Node).collect();
        while let Some(set) = pending.pop() {
            let has_third = |partner: Node| {
                [(set, partner), (partner, set)].iter().any(|&(a, b)| {
                    let mut thirds = self.neighbors[a].iter().filter(|edge| edge.0 != b);
                    thirds.any(|&(third, value)| is_one(value + self.value(b, third)))
                })
            };
            let mut edges = self.neighbors[set].iter();
            if let Some(&(partner, _)) = edges.find(|edge| is_one(edge.1) && has_third(edge.0)) {
                self.merge(set, partner);
                pending.extend(self.neighbors[set].iter().map(|edge| edge.0));
                pending.push(set);
            }
        }
    }

    pub(super) fn compact(&self) -> Shrunk {
        let mut number = vec![NONE; self.nodes()];
        let mut members = Lists::default();
        let mut edges = Vec::new();
        for set in (0..self.nodes() as Node).filter(|&node| self.is_set(node)) {
            number[set as usize] = members.len() as u32;
            members.push_list(self.members(set));
            for &(other, value) in self.neighbors[set].iter().filter(|edge| edge.0 < set) {
                edges.push((number[other as usize], number[set as usize], value));
            }
        }
        Shrunk { members, edges }
    }
}
