//! When a graph is too large for one population, and how its time is divided among passes over its regions.

use crate::algorithms::eax::{Effort, improve_by_regions};
use crate::problem::Graph;
use crate::run::Interrupted;
use crate::search::Search;

/// With up to this many seconds for each node, on all threads together, there is one pass over the smallest
/// regions. With more, their size grows as the square root of the time.
const BRIEF_SECONDS_A_NODE: f64 = 1e-4;
const SMALLEST_REGION: f64 = 2500.0;

/// A graph of up to this many regions is better off with one population, which has no borders.
const FEWEST_REGIONS: usize = 3;

/// With more than this time for each node, this share of it goes to a first pass over regions this many
/// times as large. That settles the order of clusters, and leaves the second pass good borders.
const TWO_PASSES_SECONDS_A_NODE: f64 = 2e-4;
const FIRST_PASS_SHARE: f64 = 0.3;
const FIRST_PASS_GROWTH: usize = 3;

/// The last pass aims at this share of the time left, and needs this long for each node to be worth beginning.
const LAST_PASS_SHARE: f64 = 0.99;
const LEAST_SECONDS_A_NODE: f64 = 1e-5;

/// Without a time limit: the seconds that the plan is made for, and the tours × nodes of the one pass, with a
/// range for the tours.
const UNTIMED_SECONDS: f64 = 10.0;
const UNTIMED_WORK: usize = 1_500_000;
const UNTIMED_TOURS: (usize, usize) = (3, 50);

/// The seconds for each node on all threads together. Without a time limit they depend on the graph alone.
fn seconds_a_node(graph: &Graph, search: &Search) -> f64 {
    let remaining = search.run.deadline.remaining();
    let seconds = if remaining.is_finite() {
        remaining * search.run.threads() as f64
    } else {
        UNTIMED_SECONDS
    };
    seconds / graph.nodes() as f64
}

fn region_size(seconds_a_node: f64) -> usize {
    (SMALLEST_REGION * (seconds_a_node / BRIEF_SECONDS_A_NODE).max(1.0).sqrt()) as usize
}

/// Whether the graph is better improved region by region.
pub(super) fn suits_regions(graph: &Graph, search: &Search) -> bool {
    graph.tree().is_some()
        && graph.nodes() / FEWEST_REGIONS > region_size(seconds_a_node(graph, search))
}

/// Makes passes until the time left is too short for another, or one pass if there is no time limit.
pub(super) fn make_passes(graph: &Graph, search: &mut Search) -> Result<(), Interrupted> {
    let deadline = search.run.deadline;
    let seconds = seconds_a_node(graph, search);
    let size = region_size(seconds);
    if deadline.remaining().is_infinite() {
        let tours = (UNTIMED_WORK / graph.nodes()).clamp(UNTIMED_TOURS.0, UNTIMED_TOURS.1);
        return improve_by_regions(graph, size, Effort::Tours(tours), search);
    }
    if seconds > TWO_PASSES_SECONDS_A_NODE {
        let effort = Effort::Seconds(FIRST_PASS_SHARE * deadline.remaining());
        improve_by_regions(graph, FIRST_PASS_GROWTH * size, effort, search)?;
    }
    while seconds_a_node(graph, search) > LEAST_SECONDS_A_NODE {
        let size = region_size(seconds_a_node(graph, search));
        improve_by_regions(
            graph,
            size,
            Effort::Seconds(LAST_PASS_SHARE * deadline.remaining()),
            search,
        )?;
    }
    Ok(())
}
