//! First tours that follow the subtour LP's solution, as a short Held-Karp ascent estimates it.

use super::member::Member;
use crate::exact::held_karp::Guide;
use crate::operators::construction::chain_fragments;
use crate::operators::local_search::{Descent, Moves};
use crate::problem::{Graph, NONE, Node};
use crate::run::{Deadline, Interrupted, Random, distribute};
use crate::union_find::UnionFind;

/// A node's candidates are the edges that rank first, this many of them. Helsgaun's five are too few for 3-opt
/// moves to get rid of a long edge.
const WIDTH: usize = 8;

/// It also keeps up to this many more that are this many mean edges long. They rank low, but lead to
/// other clusters.
const LONG_WIDTH: usize = 4;
const LONG_EDGE: f32 = 3.0;

/// An edge's rank is the share of 1-trees that lack it, plus this much times its alpha-nearness over the sum of
/// its own weight and a mean edge's.
const ALPHA_WEIGHT: f32 = 0.6;

/// Rounding takes the edges up to this rank, in the order of their ranks plus up to this much at random.
const LAST_RANK: f32 = 2.0;
const NOISE: f32 = 0.5;
const BUCKETS: usize = 64;

/// A population needs this many tours.
const FEWEST_TOURS: usize = 2;

/// A guess at the seconds that a first tour takes for each node.
const SECONDS_A_NODE: f64 = 3e-6;

/// The share that the first tours should get of a hasty population's `seconds` on all threads together. The
/// generations take longer with more nodes and more tours, by a law fitted to uniform cities.
pub(in crate::algorithms) fn first_tours_share(nodes: usize, seconds: f64) -> f64 {
    let mut share = 1.0;
    // The share and the number of tours depend on one another, and a few turns settle both.
    for _ in 0..4 {
        let tours = (share * seconds / (SECONDS_A_NODE * nodes as f64)).clamp(2.0, 1000.0);
        share = 1.0 / (1.0 + (nodes as f64 / 5000.0).powf(0.7) * (tours / 16.0).powf(0.4));
    }
    share
}

/// Makes tours by randomized rounding and Lin-Kernighan search.
pub(crate) struct Rounding {
    /// The free edges worth taking, each after its rank.
    edges: Vec<(f32, [Node; 2])>,
}

impl Rounding {
    /// Also gives a part's graph the ascent's penalties, and candidates ranked by their use in its 1-trees and by
    /// alpha-nearness.
    pub fn new(graph: &mut Graph, tour: &[Node], deadline: Deadline) -> Result<Self, Interrupted> {
        let guide = Guide::new(graph, tour, deadline)?;
        let typical = graph.length(tour).max(1) as f32 / graph.nodes() as f32;
        let mut ranked: Vec<_> = (0..graph.nodes())
            .map(|_| Vec::with_capacity(2 * WIDTH))
            .collect();
        let mut edges = Vec::new();
        for edge in &guide.edges {
            let [a, b] = edge.ends;
            if !graph.is_fixed(a, b) {
                let scale = typical + graph.weight(a, b) as f32;
                let rank = 1.0 - edge.usage + ALPHA_WEIGHT * edge.alpha / scale;
                ranked[a as usize].push((rank, b));
                ranked[b as usize].push((rank, a));
                if rank < LAST_RANK {
                    edges.push((rank, edge.ends));
                }
            }
        }
        // The ascent knows nothing of the root's edges, so they keep their order and rank as unused edges do.
        let root = graph.root();
        for (index, &other) in graph.candidates().of(root).iter().enumerate() {
            if other != root && !graph.is_fixed(root, other) {
                let rank = 1.0 + 0.5 * ALPHA_WEIGHT * index as f32 / WIDTH as f32;
                ranked[root as usize].push((rank, other));
                ranked[other as usize].push((rank, root));
                edges.push((rank, [root, other]));
            }
        }
        for (node, list) in (0..).zip(&mut ranked) {
            list.sort_by(|a, b| a.0.total_cmp(&b.0));
            let is_short =
                |entry: &mut (f32, Node)| graph.weight(node, entry.1) as f32 <= LONG_EDGE * typical;
            list.extract_if(WIDTH.min(list.len()).., is_short)
                .for_each(drop);
        }
        graph.penalize(&guide.penalties, &ranked, WIDTH + LONG_WIDTH);
        Ok(Self { edges })
    }

    /// Locally optimal tours of the graph that [`Rounding::new`] was given. It begins up to `count` before
    /// `pace` expires, and two in any case.
    pub fn members(
        &self,
        graph: &Graph,
        count: usize,
        threads: usize,
        random: &mut Random,
        pace: Deadline,
        deadline: Deadline,
    ) -> Result<Vec<Member>, Interrupted> {
        let mut slots: Vec<_> = (0..count).map(|_| (random.fork(), None)).collect();
        let mut descents: Vec<Descent> = (0..threads.min(count))
            .map(|_| Descent::new(graph))
            .collect();
        distribute(
            slots.iter_mut().enumerate().collect(),
            &mut descents,
            |(index, (random, member)), descent| {
                if (index < FEWEST_TOURS || !pace.expired())
                    && let Ok(first) =
                        chain_fragments(graph, &self.fragments(graph, random), deadline)
                {
                    descent.tour.load(first);
                    descent.optimize(Moves::DEEP, deadline);
                    *member = Some(Member::new(graph, descent.tour.order()));
                }
            },
        );
        deadline.check()?;
        Ok(slots.into_iter().filter_map(|slot| slot.1).collect())
    }

    /// Each node's links in a set of paths, which takes edges greedily.
    fn fragments(&self, graph: &Graph, random: &mut Random) -> Vec<[Node; 2]> {
        let mut buckets = vec![Vec::new(); BUCKETS];
        let mut stream = random.fast_stream();
        for &(rank, ends) in &self.edges {
            let key = rank + NOISE * stream.draw() as f32 / u32::MAX as f32;
            let bucket = (key * (BUCKETS as f32 / (LAST_RANK + NOISE))) as usize;
            buckets[bucket.min(BUCKETS - 1)].push(ends);
        }
        let mut links = vec![[NONE; 2]; graph.nodes()];
        let mut fragments = UnionFind::new(graph.nodes());
        for a in 0..graph.nodes() as Node {
            for (slot, b) in graph.fixed_neighbors(a).enumerate() {
                links[a as usize][slot] = b;
                fragments.join(a, b);
            }
        }
        for [a, b] in buckets.into_iter().flatten() {
            if links[a as usize][1] == NONE && links[b as usize][1] == NONE && fragments.join(a, b)
            {
                links[a as usize] = [b, links[a as usize][0]];
                links[b as usize] = [a, links[b as usize][0]];
            }
        }
        links
    }
}
