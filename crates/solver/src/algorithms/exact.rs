//! The exact solver: a good tour from edge assembly, and then branch and cut.

use serde::{Deserialize, Serialize};
use tourlab_tsplib::City;

use super::auto;
use super::eax::Eax;
use super::interface::{Algorithm, Kind};
use super::lin_kernighan::first_local_optimum;
use crate::exact::{BranchAndCut, held_karp};
use crate::problem::{Layout, Problem};
use crate::run::{Interrupted, Run};
use crate::search::Search;

/// The steps of the Held-Karp ascent that comes before the best tour, so that a short time limit leaves both.
const FIRST_BOUND_STEPS: usize = 150;

/// Branch and cut with subtour constraints, domino-parity inequalities and local cuts, from a tour that [`Eax`] finds.
///
/// A run ends with [`StopReason::Optimal`](crate::StopReason::Optimal) once its tour is proven, and has a
/// lower bound if it ends before. Beyond 20,000 cities, or 10,000 asymmetric ones, it runs as
/// [`Auto`](super::auto::Auto) does.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Exact {}

fn prove(search: &mut Search) -> Result<(), Interrupted> {
    if auto::suits_subsets(search.problem()) || !BranchAndCut::is_within_reach(search.problem()) {
        return auto::solve(search, true);
    }
    let deadline = search.run.deadline;
    search.offer_start();
    let graph = search.graph(Layout::Distinct)?;
    first_local_optimum(&graph, search)?;
    held_karp::raise_bound(&graph, FIRST_BOUND_STEPS, search, deadline);
    let population = (graph.nodes() / 4).clamp(20, 100);
    Eax {
        population,
        ..Eax::default()
    }
    .evolve(&graph, search, false)?;
    if let Some(mut tree) = BranchAndCut::new(&graph, search, deadline) {
        tree.explore(u64::MAX, search, deadline)?;
    }
    deadline.check()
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
    const REVISION: u32 = 4;
}
