//! Chained Lin-Kernighan: kick the tour, improve it around the kick, and keep the result unless it is longer.
//!
//! A round divides the nodes into regions. Each region is kicked in a copy of the tour, on any thread.
//! The changes are then replayed on the tour itself in a fixed order, less the few that no longer fit.

use std::ops::Range;

use crate::operators::local_search::{Descent, Moves};
use crate::problem::Node;
use crate::run::{Deadline, Interrupted, Random, distribute};
use crate::search::Search;
use crate::tour::Exchange;

/// The steps of the random walks that find a kick's edges.
const WALK: usize = 70;

/// One kick in this many is made on long edges.
const LONG_KICK_EVERY: u64 = 12;

/// A tour of at least half this many nodes is divided into regions of about this many, up to a number.
const REGION_NODES: u64 = 2000;
const MOST_REGIONS: u64 = 16;

/// A round has a kick for every four nodes, within this range.
const FEWEST_ROUND_KICKS: u64 = 32;
const MOST_ROUND_KICKS: u64 = 8192;

/// One region's share of a round.
struct Region {
    /// The nodes, counted round the end.
    nodes: Range<u64>,
    /// The kicks to make, and afterwards those made.
    kicks: u64,
    random: Random,
    changes: Vec<Vec<Exchange>>,
}

impl Region {
    fn kick_all(&mut self, descent: &mut Descent, longest: &[(Node, Node)], deadline: Deadline) {
        for made in 0..self.kicks {
            if deadline.expired() {
                self.kicks = made;
                return;
            }
            let within =
                self.random
                    .below((self.nodes.end - self.nodes.start) as usize) as u64;
            let origin = (self.nodes.start + within) % descent.graph.nodes() as u64;
            descent.log.clear();
            let edges = if made % LONG_KICK_EVERY == LONG_KICK_EVERY - 1 {
                descent.long_edges(longest, &mut self.random)
            } else {
                descent.edges_near(origin as Node, WALK, &mut self.random)
            };
            let loss = -descent.kick(edges);
            let gain = descent.improve_active(Moves::DEEP, deadline, Some(loss)) - loss;
            if gain < 0 {
                descent.undo(0);
            } else if gain > 0 || !cancels_out(&descent.log) {
                self.changes.push(descent.log.clone());
            }
        }
    }
}

/// Whether some exchanges leave the tour as it was, going by a sum of hashes of their edges.
fn cancels_out(exchanges: &[Exchange]) -> bool {
    let hash = |a: Node, b: Node| {
        let mixed =
            (u64::from(a.min(b)) << 32 | u64::from(a.max(b))).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9)
    };
    exchanges.iter().fold(0, |sum, &[a, b, c, d]| {
        sum ^ hash(a, b) ^ hash(b, c) ^ hash(c, d) ^ hash(d, a)
    }) == 0
}

/// Makes the exchanges of one change, or none if one of them is not possible.
fn replay(descent: &mut Descent, change: &[Exchange]) {
    descent.log.clear();
    for &exchange in change {
        if !descent.tour.allows(exchange) {
            return descent.undo(0);
        }
        descent.exchange(exchange);
    }
}

/// Improves the tour of `main` with up to `kicks` kicks, or until `deadline`, which may be earlier than the
/// run's, expires. A round counts as a generation and a kick as an evaluation.
pub(in crate::algorithms) fn chain(
    main: &mut Descent,
    mut kicks: u64,
    search: &mut Search,
    deadline: Deadline,
) -> Result<(), Interrupted> {
    let nodes = main.graph.nodes() as u64;
    let count = if nodes < REGION_NODES / 2 {
        1
    } else {
        (nodes / REGION_NODES)
            .next_power_of_two()
            .clamp(2, MOST_REGIONS)
    };
    let share = |total: u64, region: u64| total * region / count;
    let threads = search.run.threads().min(count as usize);
    let mut copies: Vec<Descent> = (0..threads).map(|_| Descent::new(main.graph)).collect();
    while kicks > 0 && !deadline.expired() {
        search.next_generation()?;
        let round = (nodes / 4)
            .clamp(FEWEST_ROUND_KICKS, MOST_ROUND_KICKS)
            .min(kicks);
        let offset = search.random().below(nodes as usize) as u64;
        let longest = main.longest_edges();
        let region = |region| Region {
            nodes: offset + share(nodes, region)..offset + share(nodes, region + 1),
            kicks: share(round, region + 1) - share(round, region),
            random: search.random().fork(),
            changes: Vec::new(),
        };
        let mut regions: Vec<Region> = (0..count).map(region).collect();
        distribute(regions.iter_mut().collect(), &mut copies, |region, copy| {
            if !deadline.expired() {
                copy.tour.copy(&main.tour);
            }
            region.kick_all(copy, &longest, deadline);
        });
        let mut changed = false;
        for change in regions.iter().flat_map(|region| &region.changes) {
            if search.run.deadline.expired() {
                break;
            }
            replay(main, change);
            changed = true;
        }
        search
            .run
            .count(regions.iter().map(|region| region.kicks).sum());
        if changed {
            search.offer(main.graph, &main.tour.order());
        }
        kicks -= round;
    }
    search.run.deadline.check()
}
