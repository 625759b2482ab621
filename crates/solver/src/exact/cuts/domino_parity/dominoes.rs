//! The light dominoes of a planar support graph.
//!
//! The edges between a domino's three parts are three disjoint paths between two faces of the dual. So the lightest
//! domino for two faces is a minimum-cost flow of three units, which successive shortest paths find.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::planar_dual::{ONE, PlanarDual};
use crate::problem::NONE;
use crate::run::{Deadline, distribute};

/// The faces that one job starts from.
const BATCH: usize = 16;

/// Distances to a sink are computed up to this share of a flow's greatest cost. The first path needs a third.
const RADIUS_SHARE: f64 = 0.42;

pub(super) struct Domino {
    pub faces: [u32; 2],
    /// The value of its edges less 3, which is what it takes off a cut's violation.
    pub weight: i32,
    /// The arcs of the flow.
    pub darts: Vec<u32>,
}

/// The lightest domino for each pair of faces, if it weighs less than `heaviest`.
pub(super) fn light_dominoes(
    dual: &PlanarDual,
    heaviest: i32,
    threads: usize,
    deadline: Deadline,
) -> Vec<Domino> {
    let limit = 3 * ONE + heaviest;
    let mut scratch: Vec<_> = (0..threads).map(|_| ThreePaths::new(dual, limit)).collect();
    let mut likely: Vec<Vec<u32>> = vec![Vec::new(); dual.faces()];
    let jobs = (0..).step_by(BATCH).zip(likely.chunks_mut(BATCH)).collect();
    distribute(jobs, &mut scratch, |(first, likely), paths| {
        for (sink, sources) in (first..).zip(likely).take_while(|_| !deadline.expired()) {
            *sources = paths.likely_sources(sink);
        }
    });
    let mut found: Vec<Vec<Domino>> = likely.chunks(BATCH).map(|_| Vec::new()).collect();
    let jobs = (0..)
        .step_by(BATCH)
        .zip(likely.chunks(BATCH))
        .zip(&mut found)
        .collect();
    distribute(jobs, &mut scratch, |((first, sources), found), paths| {
        for (sink, sources) in (first..).zip(sources).take_while(|_| !deadline.expired()) {
            // Each pair is tried once, from the face with fewer arcs, and only if it is likely from both ends.
            let size = |face: u32| (dual.arcs[face].len(), face);
            let is_wanted = |&&source: &&u32| {
                size(source) < size(sink) && likely[source as usize].binary_search(&sink).is_ok()
            };
            paths.aim_at(sink);
            found.extend(
                sources
                    .iter()
                    .filter(is_wanted)
                    .filter_map(|&source| paths.domino(source, sink)),
            );
        }
    });
    found.into_iter().flatten().collect()
}

#[derive(Clone, Copy)]
struct FaceLabel {
    /// A lower bound on the distance to the sink, which steers the searches and keeps their lengths positive.
    potential: i32,
    distance: i32,
    reached_by: u32,
}

/// Scratch buffers for one thread's flows.
struct ThreePaths<'a> {
    dual: &'a PlanarDual,
    /// A flow must cost less than this, and distances to the sink are known up to the radius.
    limit: i32,
    radius: i32,
    labels: Vec<FaceLabel>,
    /// The faces within the radius, and those whose potentials one flow has raised, with the old ones.
    near: Vec<u32>,
    raised: Vec<(u32, i32)>,
    /// The faces that have a distance.
    reached: Vec<u32>,
    heap: BinaryHeap<Reverse<u64>>,
    /// The flow along each dart, which is the negative of that along its reverse.
    flow: Vec<i8>,
    used: Vec<u32>,
    /// Each face's first dart on a shortest path to the sink.
    toward_sink: Vec<u32>,
}

impl<'a> ThreePaths<'a> {
    fn new(dual: &'a PlanarDual, limit: i32) -> Self {
        let blank = FaceLabel {
            potential: 0,
            distance: i32::MAX,
            reached_by: 0,
        };
        Self {
            dual,
            limit,
            radius: (f64::from(limit) * RADIUS_SHARE) as i32,
            near: Vec::new(),
            raised: Vec::new(),
            labels: vec![blank; dual.faces()],
            reached: Vec::new(),
            heap: BinaryHeap::new(),
            flow: vec![0; dual.face_of.len()],
            used: Vec::new(),
            toward_sink: vec![0; dual.faces()],
        }
    }

    /// Sets the potentials for flows to `sink`. They are relative to the edge of the search from it, so that the
    /// faces beyond keep theirs at zero.
    fn aim_at(&mut self, sink: u32) {
        for face in self.near.drain(..) {
            self.labels[face as usize].potential = 0;
        }
        self.search(sink, NONE, self.radius);
        self.near.extend(&self.reached);
        for &face in &self.near {
            let label = &mut self.labels[face as usize];
            label.potential = label.distance - self.radius;
            self.toward_sink[face as usize] = label.reached_by ^ 1;
        }
    }

    /// The distance to the sink, or less for a face beyond the radius.
    fn distance(&self, face: u32) -> i32 {
        self.labels[face as usize].potential + self.radius
    }

    /// The faces, in order, that have three arcs from which the distances to `sink` are short enough for a domino.
    fn likely_sources(&mut self, sink: u32) -> Vec<u32> {
        self.aim_at(sink);
        let is_likely = |&source: &u32| {
            // Any two of the paths enclose a set, so together they are at least 2 long.
            let first = self.distance(source);
            if 3 * first >= self.limit || 4 * ONE - first >= self.limit {
                return false;
            }
            let mut shortest = [self.limit; 3];
            for arc in &self.dual.arcs[source] {
                let mut length = arc.length + self.distance(arc.to);
                for kept in &mut shortest {
                    (*kept, length) = (length.min(*kept), length.max(*kept));
                }
            }
            shortest.iter().sum::<i32>() < self.limit
        };
        let mut sources: Vec<u32> = self.near.iter().copied().filter(is_likely).collect();
        sources.sort_unstable();
        sources
    }

    /// The lightest domino between a face and the sink, if it is light enough.
    fn domino(&mut self, source: u32, sink: u32) -> Option<Domino> {
        let cost = self.send_three_units(source, sink);
        let domino = cost.map(|cost| {
            let darts = self.used.iter().copied();
            let mut darts: Vec<u32> = darts.filter(|&dart| self.flow[dart as usize] > 0).collect();
            darts.sort_unstable();
            darts.dedup();
            Domino {
                faces: [source, sink],
                weight: (cost - 3 * ONE).max(0),
                darts,
            }
        });
        for (face, potential) in self.raised.drain(..) {
            self.labels[face as usize].potential = potential;
        }
        for dart in self.used.drain(..) {
            (self.flow[dart as usize], self.flow[dart as usize ^ 1]) = (0, 0);
        }
        domino
    }

    /// Returns the cost of the flow. Each path is at least as long as the one before it, which bounds the searches.
    fn send_three_units(&mut self, source: u32, sink: u32) -> Option<i32> {
        let first = self.distance(source);
        let mut face = source;
        while face != sink {
            let dart = self.toward_sink[face as usize];
            self.send(dart);
            face = self.dual.face_of[dart as usize ^ 1];
        }
        let room = self.limit - 3 * first;
        let second = self.augment(source, sink, room / 2)?;
        for &face in &self.reached {
            let label = &mut self.labels[face as usize];
            self.raised.push((face, label.potential));
            label.potential += (second - label.distance).max(0);
        }
        let third = self.augment(source, sink, room - 2 * second)?;
        Some(3 * first + 2 * second + third)
    }

    fn send(&mut self, dart: u32) {
        self.flow[dart as usize] += 1;
        self.flow[dart as usize ^ 1] -= 1;
        self.used.push(dart);
    }

    /// Sends one more unit along a shortest path, and returns its reduced length, if that is below `limit`.
    fn augment(&mut self, source: u32, sink: u32, limit: i32) -> Option<i32> {
        let length = self.search(source, sink, limit)?;
        let mut face = sink;
        while face != source {
            let dart = self.labels[face as usize].reached_by;
            self.send(dart);
            face = self.dual.face_of[dart as usize];
        }
        Some(length)
    }

    /// Dijkstra's algorithm on the residual graph with reduced lengths, as far as `goal` or `limit`.
    fn search(&mut self, start: u32, goal: u32, mut limit: i32) -> Option<i32> {
        for face in self.reached.drain(..) {
            self.labels[face as usize].distance = i32::MAX;
        }
        self.heap.clear();
        self.labels[start as usize].distance = 0;
        self.reached.push(start);
        self.heap.push(Reverse(start.into()));
        let mut shortest = None;
        while let Some(Reverse(key)) = self.heap.pop() {
            let (distance, face) = ((key >> 32) as i32, key as u32);
            if distance >= limit {
                break;
            }
            let label = self.labels[face as usize];
            if distance > label.distance {
                continue;
            }
            let base = distance - label.potential;
            for arc in &self.dual.arcs[face] {
                let flow = self.flow[arc.dart as usize];
                let length = if flow < 0 { -arc.length } else { arc.length };
                let next = &mut self.labels[arc.to as usize];
                let distance = base + length + next.potential;
                if distance >= limit.min(next.distance) || flow > 0 {
                    continue;
                }
                if next.distance == i32::MAX {
                    self.reached.push(arc.to);
                }
                (next.distance, next.reached_by) = (distance, arc.dart);
                if arc.to == goal {
                    (limit, shortest) = (distance, Some(distance));
                } else {
                    (self.heap).push(Reverse((distance as u64) << 32 | u64::from(arc.to)));
                }
            }
        }
        shortest
    }
}
