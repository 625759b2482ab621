//! Graphs that a search derives from a graph with coordinates. They prove nothing.

use std::sync::Arc;

use super::fixed::FixedEdges;
use super::numbering::Numbering;
use super::{FORBIDDEN, Graph, NONE, Node};
use crate::problem::candidates::CandidateLists;
use crate::problem::distances::Cost;

impl Graph {
    /// The graph of some nodes, which are ascending and no dummies. `fixed` are its fixed edges, with the
    /// nodes numbered by their places in `nodes`. Its tours stand for no cities.
    pub fn part(&self, nodes: &[Node], fixed: &[(Node, Node)]) -> Self {
        let (first, last) = (nodes[0], nodes[nodes.len() - 1]);
        let mut renumbered = vec![NONE; (last - first) as usize + 1];
        for (new, &old) in (0..).zip(nodes) {
            renumbered[(old - first) as usize] = new;
        }
        let width = self.candidates.of(0).len();
        let candidates = CandidateLists::given(nodes.len(), width, FORBIDDEN, &mut |node, list| {
            for (old, weight) in self.candidates.weighted(nodes[node as usize]) {
                match renumbered.get(old.wrapping_sub(first) as usize) {
                    Some(&new) if new != NONE => list.push((weight, new)),
                    _ => {}
                }
            }
        });
        let (distances, rounding) = self.distances.among(nodes);
        Self {
            nodes: nodes.len(),
            distances,
            rounding,
            split: None,
            fixed: Some(FixedEdges::new(nodes.len(), fixed, 0)),
            constraints: None,
            penalties: vec![0; nodes.len()],
            first_dummy: NONE,
            numbering: Numbering::identity(nodes.len()),
            candidates,
            scale: self.scale,
            instance: Arc::clone(&self.instance),
            heaviest: self.heaviest,
        }
    }

    /// Whether every node has coordinates, which a dummy has not.
    pub fn has_whole_part(&self) -> bool {
        self.tree().is_some() && self.first_dummy == NONE
    }

    /// The [part](Self::part) of all nodes, if it [has one](Self::has_whole_part). Its tours do stand for
    /// cities.
    pub fn whole_part(&self) -> Self {
        let nodes: Vec<Node> = (0..self.nodes as Node).collect();
        let from = |&a: &Node| {
            self.fixed_neighbors(a)
                .filter(move |&b| a < b)
                .map(move |b| (a, b))
        };
        let fixed: Vec<_> = nodes.iter().flat_map(from).collect();
        Self {
            constraints: self.constraints.clone(),
            numbering: self.numbering.clone(),
            ..self.part(&nodes, &fixed)
        }
    }

    /// Adds to each edge of a [part](Self::part) the penalties of its ends, which makes every tour longer
    /// by the same amount. Each node's candidates become the first `width` of its entry in `ranked`.
    pub fn penalize(&mut self, penalties: &[f64], ranked: &[Vec<(f32, Node)>], width: usize) {
        // No weight may be negative.
        let least = penalties.iter().copied().fold(f64::INFINITY, f64::min);
        let most = self.heaviest;
        self.penalties = penalties
            .iter()
            .map(|penalty| ((penalty - least + 0.5) as Cost).min(most))
            .collect();
        self.candidates = CandidateLists::given(self.nodes, width, FORBIDDEN, &mut |node, list| {
            let chosen = ranked[node as usize].iter().take(width);
            list.extend(chosen.map(|&(_, other)| (self.weight(node, other), other)));
        });
    }
}
