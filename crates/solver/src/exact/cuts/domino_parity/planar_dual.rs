//! The dual of a support graph, which is first made planar.

use std::collections::VecDeque;

use super::planarity::Planar;
use crate::exact::cuts::support::Shrunk;
use crate::exact::lists::Lists;
use crate::problem::NONE;
use crate::run::{Deadline, Random};

/// The length of a dual edge whose value is 1. Whole lengths keep the shortest paths free of rounding error.
pub(super) const ONE: i32 = 1 << 20;

/// A dart of the primal graph, as a way from one face to the next.
#[derive(Clone, Copy, Default)]
pub(super) struct DualArc {
    pub to: u32,
    pub dart: u32,
    pub length: i32,
}

pub(super) struct PlanarDual {
    /// The arcs that leave each face, the shortest first.
    pub arcs: Lists<DualArc>,
    /// The face that each dart's arc leaves.
    pub face_of: Vec<u32>,
    /// A spanning tree of the primal graph from node 0 outward: a node, its parent, and the dart from that.
    pub tree: Vec<(u32, u32, u32)>,
}

impl PlanarDual {
    /// `None` if the graph is not connected, or if the deadline expires.
    pub fn new(graph: &Shrunk, random: &mut Random, deadline: Deadline) -> Option<Self> {
        let nodes = graph.members.len();
        let mut edges = graph.edges.clone();
        random.shuffle(&mut edges);
        edges.sort_by(|a, b| b.2.total_cmp(&a.2));
        let (planar, crossing) = planarize(nodes, &mut edges, deadline)?;
        let ends: Vec<_> = edges.iter().map(|&(a, b, _)| (a, b)).collect();
        let incident = Lists::incident(nodes, &ends);
        let tree = breadth_first(&incident, &ends, 0, NONE);
        if tree.len() + 1 < nodes {
            return None;
        }
        // A crossing edge's value goes onto a path between its ends, so that no cut seems lighter than it is.
        for (from, mut to, value) in crossing {
            for (node, parent, dart) in breadth_first(&incident, &ends, from, to).into_iter().rev()
            {
                if node == to {
                    edges[dart as usize / 2].2 += value;
                    to = parent;
                }
            }
        }
        let rotation = planar.rotation(&ends);
        let mut face_of = vec![NONE; rotation.len()];
        let mut faces = 0;
        for first in 0..rotation.len() {
            if face_of[first] == NONE {
                let mut dart = first;
                while face_of[dart] == NONE {
                    face_of[dart] = faces;
                    dart = rotation[dart ^ 1] as usize;
                }
                faces += 1;
            }
        }
        let arc = |dart: usize| DualArc {
            to: face_of[dart ^ 1],
            dart: dart as u32,
            length: (edges[dart / 2].2.min(4.0) * f64::from(ONE)) as i32 + 1,
        };
        let arcs = (0..face_of.len()).map(|dart| (face_of[dart], arc(dart)));
        let mut arcs = Lists::grouped(faces as usize, arcs);
        for face in 0..faces {
            arcs[face].sort_by_key(|arc| arc.length);
        }
        Some(Self {
            arcs,
            face_of,
            tree,
        })
    }

    pub fn faces(&self) -> usize {
        self.arcs.len()
    }
}

type Edge = (u32, u32, f64);

/// Takes out each edge that would make those before it nonplanar, and returns them with the graph that is left.
fn planarize(
    nodes: usize,
    edges: &mut Vec<Edge>,
    deadline: Deadline,
) -> Option<(Planar, Vec<Edge>)> {
    let mut ends: Vec<_> = edges.iter().map(|&(a, b, _)| (a, b)).collect();
    let mut crossing = Vec::new();
    let mut planar_prefix = 0;
    loop {
        if let Some(planar) = Planar::new(nodes, &ends) {
            return Some((planar, crossing));
        }
        let mut nonplanar_prefix = ends.len();
        while planar_prefix + 1 < nonplanar_prefix {
            deadline.check().ok()?;
            let middle = planar_prefix.midpoint(nonplanar_prefix);
            if Planar::new(nodes, &ends[..middle]).is_some() {
                planar_prefix = middle;
            } else {
                nonplanar_prefix = middle;
            }
        }
        ends.remove(planar_prefix);
        crossing.push(edges.remove(planar_prefix));
    }
}

/// The tree of a breadth-first search, which ends when it reaches `goal`.
fn breadth_first(
    incident: &Lists<(u32, u32)>,
    ends: &[(u32, u32)],
    root: u32,
    goal: u32,
) -> Vec<(u32, u32, u32)> {
    let mut tree = Vec::new();
    let mut is_reached = vec![false; incident.len()];
    is_reached[root as usize] = true;
    let mut queue = VecDeque::from([root]);
    while let Some(parent) = queue.pop_front().filter(|&node| node != goal) {
        for &(node, edge) in &incident[parent] {
            if !std::mem::replace(&mut is_reached[node as usize], true) {
                let dart = 2 * edge + u32::from(ends[edge as usize].0 != parent);
                tree.push((node, parent, dart));
                queue.push_back(node);
            }
        }
    }
    tree
}
