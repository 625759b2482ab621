//! Light cycles with an odd number of dominoes, in the planar dual with a link added for each domino.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::dominoes::Domino;
use super::planar_dual::{ONE, PlanarDual};
use crate::exact::cuts::VIOLATION;
use crate::exact::lists::Lists;
use crate::problem::NONE;
use crate::run::{Deadline, distribute};

/// The faces that one job starts from, and the most cycles that each gives.
const BATCH: usize = 16;
const CYCLES_A_FACE: usize = 4;

/// A step between two faces. Links are numbered with the edges first, and then the dominoes.
#[derive(Clone, Copy, Default)]
struct Link {
    to: u32,
    number: u32,
    weight: i32,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct OddCycle {
    weight: i32,
    /// Their numbers, in order.
    pub links: Vec<u32>,
}

/// Light odd cycles through each face, the lightest first. Each edge of the primal graph in one adds `penalty`.
pub(super) fn odd_cycles(
    dual: &PlanarDual,
    dominoes: &[Domino],
    penalty: i32,
    threads: usize,
    deadline: Deadline,
) -> Vec<OddCycle> {
    let edges = dual.face_of.len() as u32 / 2;
    let mut links = Vec::new();
    for (face, arcs) in (0..).zip(dual.arcs.iter()) {
        for arc in arcs.iter().filter(|arc| arc.length < ONE) {
            let (to, number, weight) = (arc.to, arc.dart / 2, arc.length + penalty);
            links.push((face, Link { to, number, weight }));
        }
    }
    for (number, domino) in (edges..).zip(dominoes) {
        let weight = domino.weight + penalty * domino.darts.len() as i32;
        let [a, b] = domino.faces;
        links.extend([(a, b), (b, a)].map(|(face, to)| (face, Link { to, number, weight })));
    }
    let mut links = Lists::grouped(dual.faces(), links.iter().copied());
    let faces: Vec<u32> = (0..dual.faces() as u32).collect();
    for &face in &faces {
        links[face].sort_unstable_by_key(|link| (link.weight, link.number));
    }
    let mut found: Vec<Vec<OddCycle>> = faces.chunks(BATCH).map(|_| Vec::new()).collect();
    let mut scratch: Vec<_> = (0..threads)
        .map(|_| CycleSearch::new(&links, edges))
        .collect();
    let jobs = faces.chunks(BATCH).zip(&mut found).collect();
    distribute(jobs, &mut scratch, |(roots, found), search| {
        if !deadline.expired() {
            for &root in roots {
                search.find_through(root, found);
            }
        }
    });
    let mut cycles: Vec<_> = found.into_iter().flatten().collect();
    cycles.sort_unstable();
    cycles.dedup();
    cycles
}

/// A face in the tree of shortest paths from a root.
#[derive(Clone, Copy)]
struct TreeLabel {
    distance: i32,
    parent: u32,
    link: u32,
    /// The first link of its path, and whether that path has an odd number of dominoes.
    branch: u32,
    is_odd: bool,
    is_settled: bool,
}

const UNREACHED: TreeLabel = TreeLabel {
    distance: i32::MAX,
    parent: NONE,
    link: NONE,
    branch: NONE,
    is_odd: false,
    is_settled: false,
};

/// Scratch buffers for one thread's searches.
struct CycleSearch<'a> {
    links: &'a Lists<Link>,
    first_domino: u32,
    labels: Vec<TreeLabel>,
    reached: Vec<u32>,
    heap: BinaryHeap<Reverse<u64>>,
}

impl<'a> CycleSearch<'a> {
    fn new(links: &'a Lists<Link>, first_domino: u32) -> Self {
        Self {
            links,
            first_domino,
            labels: vec![UNREACHED; links.len()],
            reached: Vec::new(),
            heap: BinaryHeap::new(),
        }
    }

    /// Grows the tree from `root`, and keeps the lightest odd cycles that one more link closes between two branches.
    fn find_through(&mut self, root: u32, found: &mut Vec<OddCycle>) {
        let mut limit = ((1.0 - VIOLATION) * f64::from(ONE)) as i32;
        let mut closings: Vec<(i32, u32, Link)> = Vec::new();
        self.labels[root as usize].distance = 0;
        self.reached.push(root);
        self.heap.push(Reverse(root.into()));
        while let Some(Reverse(key)) = self.heap.pop() {
            let face = key as u32;
            let here = self.labels[face as usize];
            if 2 * here.distance >= limit {
                break;
            }
            if here.is_settled {
                continue;
            }
            self.labels[face as usize].is_settled = true;
            for &link in &self.links[face] {
                let distance = here.distance + link.weight;
                if distance >= limit {
                    break;
                }
                let is_odd = here.is_odd ^ (link.number >= self.first_domino);
                let there = &mut self.labels[link.to as usize];
                if there.is_settled {
                    let weight = distance + there.distance;
                    if weight < limit && is_odd != there.is_odd && here.branch != there.branch {
                        let rank = closings.partition_point(|closing| closing.0 <= weight);
                        closings.insert(rank, (weight, face, link));
                        closings.truncate(CYCLES_A_FACE);
                        limit = closings
                            .get(CYCLES_A_FACE - 1)
                            .map_or(limit, |closing| closing.0);
                    }
                } else if distance < there.distance && 2 * distance < limit {
                    if there.distance == i32::MAX {
                        self.reached.push(link.to);
                    }
                    *there = TreeLabel {
                        distance,
                        parent: face,
                        link: link.number,
                        branch: if face == root {
                            link.number
                        } else {
                            here.branch
                        },
                        is_odd,
                        is_settled: false,
                    };
                    (self.heap).push(Reverse((distance as u64) << 32 | u64::from(link.to)));
                }
            }
        }
        for (weight, face, link) in closings {
            let mut links = vec![link.number];
            for mut end in [face, link.to] {
                while end != root {
                    links.push(self.labels[end as usize].link);
                    end = self.labels[end as usize].parent;
                }
            }
            links.sort_unstable();
            found.push(OddCycle { weight, links });
        }
        self.heap.clear();
        for face in self.reached.drain(..) {
            self.labels[face as usize] = UNREACHED;
        }
    }
}
