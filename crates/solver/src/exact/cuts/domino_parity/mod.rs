//! Separation of domino-parity inequalities, after Letchford and after Cook, Espinoza and Goycoolea.
//!
//! Add each light domino to the planar dual as an edge between its two faces. A cycle with an odd number of dominoes
//! is then an inequality, and it is violated by 1 less the cycle's weight.

mod dominoes;
mod odd_cycles;
mod planar_dual;
mod planarity;

use self::dominoes::{Domino, light_dominoes};
use self::odd_cycles::{OddCycle, odd_cycles};
use self::planar_dual::{ONE, PlanarDual};
use super::inequality::Cut;
use super::support::{Shrunk, Support};
use crate::problem::Node;
use crate::run::{Deadline, Random};

/// A cycle is passed over if its links are in more than this many of the cuts before it, on average.
const MOST_USES: u32 = 2;

/// How far a search goes. A narrow one is quick, and finds sparse cuts.
#[derive(Clone, Copy)]
pub(crate) struct Breadth {
    /// The weight that a domino must stay below. At 1 none is left out.
    heaviest: f64,
    /// What is held against a cut's violation for each edge of the support in it.
    penalty: f64,
}

impl Breadth {
    pub const NARROW: Self = Self {
        heaviest: 0.4,
        penalty: 0.005,
    };

    pub fn widen(&mut self) {
        self.heaviest = (self.heaviest + 0.2).min(0.8);
        self.penalty *= 0.6;
    }
}

/// Up to `most` inequalities that the solution is likely to violate.
pub(crate) fn domino_parity_cuts(
    mut support: Support,
    breadth: Breadth,
    most: usize,
    random: &mut Random,
    threads: usize,
    deadline: Deadline,
) -> Vec<Cut> {
    support.shrink_safely();
    let graph = support.compact();
    let Some(dual) = PlanarDual::new(&graph, random, deadline) else {
        return Vec::new();
    };
    let [heaviest, penalty] =
        [breadth.heaviest, breadth.penalty].map(|weight| (weight * f64::from(ONE)) as i32);
    let dominoes = light_dominoes(&dual, heaviest, threads, deadline);
    let cycles = odd_cycles(&dual, &dominoes, penalty, threads, deadline);
    let mut builder = CutBuilder {
        graph: &graph,
        dual: &dual,
        dominoes: &dominoes,
        parts: vec![None; dominoes.len()],
        shift: vec![0; dual.face_of.len()],
    };
    // Cycles that share most of their links give nearly the same cut.
    let mut uses = vec![0; dual.face_of.len() / 2 + dominoes.len()];
    let mut cuts = Vec::new();
    for OddCycle { links, .. } in cycles {
        let used: u32 = links.iter().map(|&link| uses[link as usize]).sum();
        if used > MOST_USES * links.len() as u32 {
            continue;
        }
        if cuts.len() >= most || deadline.expired() {
            break;
        }
        for &link in &links {
            uses[link as usize] += 1;
        }
        cuts.extend(builder.cut(&links));
    }
    cuts
}

/// Turns odd cycles of the dual into sets of nodes.
struct CutBuilder<'a> {
    graph: &'a Shrunk,
    dual: &'a PlanarDual,
    dominoes: &'a [Domino],
    /// For each domino that has been needed, each shrunk node's part. Part 0 is the largest.
    parts: Vec<Option<Vec<u8>>>,
    /// Scratch buffer: what crossing each dart adds to a node's label.
    shift: Vec<u8>,
}

impl CutBuilder<'_> {
    /// A flow of three units is a circulation modulo 3, so counting its crossings labels the three parts.
    fn parts_of(&mut self, domino: usize) -> Vec<u8> {
        let darts = &self.dominoes[domino].darts;
        for &dart in darts {
            (self.shift[dart as usize], self.shift[dart as usize ^ 1]) = (1, 2);
        }
        let mut parts = vec![0; self.graph.members.len()];
        let mut sizes = [self.graph.members[0].len(), 0, 0];
        for &(node, parent, dart) in &self.dual.tree {
            let part = (parts[parent as usize] + self.shift[dart as usize]) % 3;
            parts[node as usize] = part;
            sizes[part as usize] += self.graph.members[node].len();
        }
        for &dart in darts {
            (self.shift[dart as usize], self.shift[dart as usize ^ 1]) = (0, 0);
        }
        let largest = (0..3).max_by_key(|&part| sizes[part as usize]).unwrap_or(0);
        for part in &mut parts {
            *part = (*part + 3 - largest) % 3;
        }
        parts
    }

    fn nodes_labelled(&self, labels: &[u8], label: u8) -> Vec<Node> {
        let mut nodes = Vec::new();
        for (set, _) in (0..).zip(labels).filter(|set| *set.1 == label) {
            nodes.extend_from_slice(&self.graph.members[set]);
        }
        nodes
    }

    /// The cycle's edges and the edges between each domino's parts 1 and 2 together bound the handle.
    fn cut(&mut self, links: &[u32]) -> Option<Cut> {
        let first_domino = self.shift.len() as u32 / 2;
        let (edges, dominoes) = links.split_at(links.partition_point(|&link| link < first_domino));
        let tree = &self.dual.tree;
        let is_listed = |step: &(u32, u32, u32)| edges.contains(&(step.2 / 2));
        let mut is_boundary: Vec<bool> = tree.iter().map(is_listed).collect();
        let mut sets = Vec::new();
        for domino in dominoes.iter().map(|link| (link - first_domino) as usize) {
            let parts = self.parts[domino].take();
            let parts = parts.unwrap_or_else(|| self.parts_of(domino));
            for (is_boundary, &(node, parent, _)) in is_boundary.iter_mut().zip(tree) {
                *is_boundary ^= parts[node as usize] + parts[parent as usize] == 3;
            }
            sets.push([1, 2].map(|part| self.nodes_labelled(&parts, part)));
            self.parts[domino] = Some(parts);
        }
        let mut side = vec![0; self.graph.members.len()];
        for (&is_boundary, &(node, parent, _)) in is_boundary.iter().zip(tree) {
            side[node as usize] = side[parent as usize] ^ u8::from(is_boundary);
        }
        let members = self.graph.members.iter().zip(&side);
        let inside: usize = members
            .map(|(set, &side)| set.len() * usize::from(side))
            .sum();
        let nodes = self.graph.members.total();
        let handle = self.nodes_labelled(&side, u8::from(2 * inside < nodes));
        Cut::domino_parity(handle, sets, nodes)
    }
}
