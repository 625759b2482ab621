//! A quick randomized nearest-neighbor tour of a graph.

use crate::problem::{Graph, Node};
use crate::run::Random;

/// The chance of passing over the nearest candidate, which keeps a population's tours apart.
const SECOND_NEAREST: f64 = 0.45;
const SEARCHED_EACH_WAY: usize = 8;

/// From a random node, goes on to the nearest unvisited candidate, or else to the second nearest. Where
/// all are visited, it goes to the nearest of the unvisited nodes that are next in number, since near nodes
/// have near numbers. The graph has no fixed edges.
pub(crate) fn candidate_walk(graph: &Graph, random: &mut Random) -> Vec<Node> {
    let nodes = graph.nodes();
    // The unvisited nodes in a ring.
    let mut ring: Vec<[Node; 2]> = (0..nodes)
        .map(|node| [(node + nodes - 1) % nodes, (node + 1) % nodes].map(|other| other as Node))
        .collect();
    let mut is_visited = vec![false; nodes];
    let mut tour = Vec::with_capacity(nodes);
    let mut here = random.below(nodes) as Node;
    loop {
        tour.push(here);
        if tour.len() == nodes {
            return tour;
        }
        is_visited[here as usize] = true;
        let [before, after] = ring[here as usize];
        ring[before as usize][1] = after;
        ring[after as usize][0] = before;
        let mut open = graph
            .candidates()
            .of(here)
            .iter()
            .copied()
            .filter(|&other| !is_visited[other as usize]);
        here = match open.next() {
            Some(nearest) if random.chance(SECOND_NEAREST) => open.next().unwrap_or(nearest),
            Some(nearest) => nearest,
            None => {
                let side = |first, way: usize| {
                    std::iter::successors(Some(first), {
                        let ring = &ring;
                        move |&node: &Node| Some(ring[node as usize][way])
                    })
                    .take(SEARCHED_EACH_WAY)
                };
                side(before, 0)
                    .chain(side(after, 1))
                    .min_by_key(|&other| graph.weight(here, other))
                    .expect("a node is left")
            }
        };
    }
}
