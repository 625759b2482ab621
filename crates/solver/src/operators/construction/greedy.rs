//! The greedy edge heuristic, on a graph's candidate lists.

use crate::problem::{Graph, NONE, Node, OpenCities};
use crate::run::{Deadline, Interrupted};
use crate::union_find::UnionFind;

/// Edges are bucketed by their weight as a float, less this many of its last bits.
const DROPPED_BITS: u32 = 17;
const BUCKETS: usize = 64 << (f32::MANTISSA_DIGITS - 1 - DROPPED_BITS);

/// A list's later entries are there for their direction, and may not be the nearest.
const NEAREST_ENTRIES: usize = 5;

/// Takes the lightest edges that keep the nodes in paths, then chains the paths.
pub(crate) fn greedy_tour(graph: &Graph, deadline: Deadline) -> Result<Vec<Node>, Interrupted> {
    let candidates = graph.candidates();
    let mut links = vec![[NONE; 2]; graph.nodes()];
    let mut fragments = UnionFind::new(graph.nodes());
    // Buckets sort closely enough, in steps that can be interrupted.
    let mut buckets = vec![Vec::new(); BUCKETS];
    for a in 0..graph.nodes() as Node {
        deadline.check_every(4096, a as usize)?;
        for (slot, b) in graph.fixed_neighbors(a).enumerate() {
            links[a as usize][slot] = b;
            fragments.join(a, b);
        }
        for (b, weight) in candidates
            .weighted(a)
            .filter(|&(b, _)| a < b || !candidates.of(b).contains(&a))
        {
            let bucket = (((weight + 1) as f32).to_bits() - 1f32.to_bits()) >> DROPPED_BITS;
            buckets[bucket as usize].push((a, b));
        }
    }
    // The ends of an open path are left until last, when the fragments are chained.
    let is_dummy = |&(a, b): &(Node, Node)| graph.is_dummy(a.max(b));
    buckets
        .iter_mut()
        .for_each(|bucket| bucket.retain(|edge| !is_dummy(edge)));
    for bucket in buckets.iter().filter(|bucket| !bucket.is_empty()) {
        for &(a, b) in bucket {
            if links[a as usize][1] == NONE && links[b as usize][1] == NONE && fragments.join(a, b)
            {
                links[a as usize] = [b, links[a as usize][0]];
                links[b as usize] = [a, links[b as usize][0]];
            }
        }
        deadline.check()?;
    }
    chain_fragments(graph, &links, deadline)
}

/// Walks one fragment, goes on to the nearest end of another, and so on.
pub(crate) fn chain_fragments(
    graph: &Graph,
    links: &[[Node; 2]],
    deadline: Deadline,
) -> Result<Vec<Node>, Interrupted> {
    let mut is_free_end: Vec<bool> = links.iter().map(|link| link[1] == NONE).collect();
    let mut ends: Vec<Node> = (0..graph.nodes() as Node)
        .filter(|&node| is_free_end[node as usize])
        .collect();
    let mut free_ends = OpenCities::default();
    free_ends.reset(graph.candidates().tree());
    // The tree does not have a dummy city, so the walk begins at one that ends a fragment.
    let starts = [graph.root()].into_iter().chain(0..graph.nodes() as Node);
    let mut here = starts
        .clone()
        .find(|&node| is_free_end[node as usize])
        .expect("a path has an end");
    let mut previous = NONE;
    let mut tour = vec![here];
    while tour.len() < graph.nodes() {
        deadline.check_every(256, tour.len())?;
        is_free_end[here as usize] = false;
        let is_free = |node: Node| is_free_end[node as usize];
        let along = links[here as usize]
            .into_iter()
            .find(|&next| next != NONE && next != previous);
        let listed = || {
            graph
                .candidates()
                .of(here)
                .iter()
                .take(NEAREST_ENTRIES)
                .copied()
                .find(|&next| is_free(next))
        };
        let nearest = || match graph.tree().filter(|_| !graph.is_dummy(here)) {
            Some((tree, distances)) => free_ends.nearest(tree, distances, here, is_free, |_| true),
            None => {
                ends.retain(|&node| is_free(node));
                ends.iter()
                    .copied()
                    .min_by_key(|&node| graph.weight(here, node))
            }
        };
        let next = along
            .or_else(listed)
            .or_else(nearest)
            .expect("a fragment is left");
        (previous, here) = (here, next);
        tour.push(here);
    }
    Ok(tour)
}
