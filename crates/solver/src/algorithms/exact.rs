//! The exact solver: branch and cut against a good tour from edge assembly.

use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};
use tourlab_tsplib::City;

use super::auto;
use super::eax::Eax;
use super::interface::{Algorithm, Kind};
use super::lin_kernighan::first_local_optimum;
use crate::exact::{BranchAndCut, Root, held_karp};
use crate::problem::{Graph, Layout, Problem};
use crate::run::{Interrupted, Run, alongside};
use crate::search::Search;

/// The steps of the Held-Karp ascent that comes before the best tour, so that a short time limit leaves both.
const FIRST_BOUND_STEPS: usize = 150;

/// The population has a tour for every few nodes, within these limits. In a large graph, where the proof takes
/// far longer than any population, the upper limit grows with the nodes.
const NODES_A_TOUR: usize = 4;
const TOURS: (usize, usize) = (20, 100);
const NODES_A_FURTHER_TOUR: usize = 16;
const MOST_TOURS: usize = 300;

/// Beyond this many cities, a time limit that is too short for the root LP is better spent as `auto` spends it.
const ALWAYS_TRIED_CITIES: usize = 1500;

/// Branch and cut from a tour that [`Eax`] finds, with subtour elimination constraints, domino-parity inequalities
/// and local cuts.
///
/// A run ends with [`StopReason::Optimal`](crate::StopReason::Optimal) once its tour is proven, and has a
/// lower bound if it ends before. It runs as [`Auto`](super::auto::Auto) does beyond 20,000 cities, or 10,000
/// asymmetric ones, and beyond 1,500 if the time limit is too short for a proof to begin. If the root LP shows
/// that no proof could finish, the rest of a time limit goes to the tour.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Exact {}

fn prove(search: &mut Search) -> Result<(), Interrupted> {
    let (problem, deadline) = (search.problem(), search.run.deadline);
    let is_hurried = problem.cities() > ALWAYS_TRIED_CITIES
        && !auto::has_time_for_root(problem.cities(), deadline);
    if auto::suits_subsets(problem) || !BranchAndCut::is_within_reach(problem) || is_hurried {
        return auto::solve(search, true);
    }
    search.offer_start();
    let graph = search.graph(Layout::Distinct)?;
    first_local_optimum(&graph, search)?;
    held_karp::raise_bound(&graph, FIRST_BOUND_STEPS, search, deadline);
    if search.is_proven() {
        return Ok(());
    }
    match evolve_and_open_root(&graph, search)?.solve(search, deadline) {
        Some(mut tree) => tree.explore(u64::MAX, search, deadline)?,
        None if deadline.remaining().is_finite() && !search.is_proven() => {
            deadline.check()?;
            auto::solve(search, false)?;
        }
        None => {}
    }
    deadline.check()
}

/// The simplex method keeps only one thread busy, so the root's first cuts are made beside the population.
fn evolve_and_open_root<'a>(
    graph: &'a Graph,
    search: &mut Search,
) -> Result<Root<'a>, Interrupted> {
    let deadline = search.run.deadline;
    let most = (graph.nodes() / NODES_A_FURTHER_TOUR).clamp(TOURS.1, MOST_TOURS);
    let eax = Eax {
        population: (graph.nodes() / NODES_A_TOUR).clamp(TOURS.0, most),
        ..Eax::default()
    };
    let mut root = Root::new(graph, search);
    let has_stopped = AtomicBool::new(false);
    let mut opened = Ok(());
    alongside(
        search.run.threads(),
        || {
            let evolved = eax.evolve(graph, search, false);
            has_stopped.store(evolved.is_err(), Ordering::Relaxed);
        },
        || opened = root.open(deadline.cancelled_by(&has_stopped)),
    );
    // How far the root got depends on the threads, so a run that a repeatable stop rule ended must not show it.
    if deadline.expired() && !search.run.has_met_stop_rule() {
        root.report(search);
    }
    if has_stopped.into_inner() {
        return Err(Interrupted);
    }
    opened?;
    if !root.suits(graph.length(&search.incumbent(graph))) {
        root = Root::new(graph, search);
    }
    Ok(root)
}

impl Algorithm for Exact {
    fn honors_constraints(&self) -> bool {
        true
    }

    fn uses_threads(&self) -> bool {
        true
    }

    fn effort(&self, cities: usize) -> f64 {
        100.0 * (cities as f64).powi(3)
    }

    fn search(&self, problem: &Problem, run: &mut Run) -> Vec<City> {
        Search::conduct_on_graph(problem, run, &prove)
    }
}

impl Kind for Exact {
    const NAME: &'static str = "exact";
    const SUMMARY: &'static str =
        "Branch and cut: proves a tour optimal, or gives a lower bound when time runs out";
    const REVISION: u32 = 5;
}
