//! Separation of local cuts, after Applegate, Bixby, Chvátal and Cook.
//!
//! All but a chunk of a few dozen nodes is shrunk to one. If the solution that is left is no mixture of closed
//! walks, an LP finds weights that show it. Only the support's edges get weights, and all others take the length of
//! a shortest path, so the cut needs no lifting.

mod packing;

use std::collections::HashSet;

use self::packing::Packing;
use super::INTEGRAL;
use super::inequality::Cut;
use super::support::{Shrunk, Support};
use super::walks::{WalkKind, Walks};
use crate::exact::lists::Lists;
use crate::run::{Deadline, Random, for_each_in_parallel};

/// A chunk is given up if a diagram of its walks would have more states.
const MOST_STATES: usize = 30_000;
/// A cut is given up if no whole weights with a right-hand side up to this one make it.
const LARGEST_RIGHT_SIDE: u32 = 400;

/// A node becomes the center of a chunk unless it is in this many already.
const MOST_CHUNKS_A_NODE: u32 = 3;
/// A chunk grows along edges that are shorter by this much for each unit of value, so that it follows paths.
const SHORTENING: f64 = 0.7;
/// It also prefers nodes with much value into it, at a random rate up to this one, so that chunks differ in shape.
const STRONGEST_PULL: f64 = 2.0;

/// Violated cuts on chunks of `size` shrunk nodes.
pub(crate) fn local_cuts(
    mut support: Support,
    size: usize,
    random: &mut Random,
    threads: usize,
    deadline: Deadline,
) -> Vec<Cut> {
    support.shrink_safely();
    let graph = support.compact();
    let ends: Vec<_> = graph.edges.iter().map(|&(a, b, _)| (a, b)).collect();
    let incident = Lists::incident(graph.members.len(), &ends);
    let size = size.min(incident.len() - 1);
    let mut centers: Vec<u32> = (0..incident.len() as u32).collect();
    random.shuffle(&mut centers);
    let mut covered = vec![0; incident.len()];
    let mut seen = HashSet::new();
    let mut jobs = Vec::new();
    for center in centers {
        if covered[center as usize] >= MOST_CHUNKS_A_NODE {
            continue;
        }
        let chunk = grow_chunk(&graph, &incident, center, size, random);
        let mut sorted = chunk.clone();
        sorted.sort_unstable();
        for &node in &chunk {
            covered[node as usize] += 1;
        }
        if seen.insert(sorted) {
            jobs.push((chunk, random.fork(), None));
        }
    }
    for_each_in_parallel(
        jobs.iter_mut().collect(),
        threads,
        |(chunk, random, cut)| {
            if !deadline.expired() {
                *cut = separate(&graph, &incident, chunk, random);
            }
        },
    );
    jobs.into_iter().filter_map(|job| job.2).collect()
}

/// Up to `size` nodes around a center.
fn grow_chunk(
    graph: &Shrunk,
    incident: &Lists<(u32, u32)>,
    center: u32,
    size: usize,
    random: &mut Random,
) -> Vec<u32> {
    let mut chunk = Vec::with_capacity(size);
    // Each node beside the chunk, with the value of its edges into it and its distance from the center.
    let mut beside: Vec<(u32, f64, f64)> = vec![(center, 0.0, 0.0)];
    let pull = STRONGEST_PULL * random.unit();
    while chunk.len() < size {
        let priority = |index: &usize| beside[*index].1 * pull - beside[*index].2;
        let Some(index) = (0..beside.len()).max_by(|a, b| priority(a).total_cmp(&priority(b)))
        else {
            break;
        };
        let (node, _, distance) = beside.swap_remove(index);
        chunk.push(node);
        for &(other, edge) in incident[node]
            .iter()
            .filter(|edge| !chunk.contains(&edge.0))
        {
            let value = graph.edges[edge as usize].2;
            let distance = distance + 1.0 - SHORTENING * value;
            match beside.iter_mut().find(|listed| listed.0 == other) {
                Some(listed) => (listed.1, listed.2) = (listed.1 + value, listed.2.min(distance)),
                None => beside.push((other, value, distance)),
            }
        }
    }
    chunk
}

fn separate(
    graph: &Shrunk,
    incident: &Lists<(u32, u32)>,
    chunk: &[u32],
    random: &mut Random,
) -> Option<Cut> {
    let mut edges = Vec::new();
    let mut values = Vec::new();
    for (class, &node) in (1..).zip(chunk) {
        let mut to_hub = 0.0;
        for &(other, edge) in &incident[node] {
            let value = graph.edges[edge as usize].2;
            match chunk.iter().position(|&member| member == other) {
                Some(index) if index as u8 + 1 < class => {
                    edges.push((index as u8 + 1, class));
                    values.push(value);
                }
                Some(_) => {}
                None => to_hub += value,
            }
        }
        if to_hub > 0.0 {
            edges.push((0, class));
            values.push(to_hub);
        }
    }
    // A mixture that gives the solution has only walks that are tight wherever it is. Those are far fewer, and
    // nearly always they fill it.
    let is_forced =
        |(edge, value): (&(u8, u8), &f64)| edge.0 != 0 && (value - 1.0).abs() < INTEGRAL;
    let forced: Vec<bool> = edges.iter().zip(&values).map(is_forced).collect();
    let size = chunk.len() + 1;
    let mut packing = Packing::new(&values, random);
    let mut tight = Walks::new(
        size,
        &edges,
        WalkKind::Tight { forced: &forced },
        MOST_STATES,
    )?;
    if !packing.falls_short(&mut tight) {
        return None;
    }
    let mut walks = Walks::new(size, &edges, WalkKind::Closed, MOST_STATES)?;
    if !packing.falls_short(&mut walks) {
        return None;
    }
    let weights = whole_weights(&packing.duals)?;
    let sets: Vec<_> = chunk.iter().map(|&node| &graph.members[node]).collect();
    Cut::local(&sets, &mut walks, &weights, graph.members.total())
}

/// The least multiple of the duals that is whole.
fn whole_weights(duals: &[f64]) -> Option<Vec<u8>> {
    let scaled = |factor: u32| duals.iter().map(move |dual| dual * f64::from(factor));
    let is_whole = |weight: f64| (weight - f64::from((weight + 0.5) as u8)).abs() < 1e-4;
    let factor = (2..=LARGEST_RIGHT_SIDE).find(|&factor| scaled(factor).all(is_whole))?;
    Some(scaled(factor).map(|weight| (weight + 0.5) as u8).collect())
}
