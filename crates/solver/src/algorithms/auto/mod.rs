//! The choice of method for a problem's size and the time at hand.

mod passes;
mod population;

use std::time::Instant;

use serde::{Deserialize, Serialize};
use tourlab_tsplib::{City, Metric};

use self::passes::{make_passes, suits_regions};
use self::population::{BRIEF_NODES, FEWEST_TOURS, FirstTours, evolve, guessed_seconds_a_tour};
use super::eax::whole_run;
use super::interface::{Algorithm, Kind};
use super::lin_kernighan::{chain, first_local_optimum};
use crate::exact::{BranchAndCut, Root, held_karp};
use crate::operators::local_search::Descent;
use crate::problem::{Cost, Graph, Layout, Problem};
use crate::run::{Deadline, Interrupted, Run};
use crate::search::Search;

/// The share of the time limit that the first kicks may take, and then the lower bound.
const KICKS_SHARE: f64 = 0.1;
const BOUND_SHARE: f64 = 0.08;

/// The share that the bound may take while it rises fast.
const BOUND_OVERTIME_SHARE: f64 = 0.3;

const MOST_TOURS: usize = 800;

/// The most nodes in all tours of a population, at 16 bytes each.
const MOST_NODES: usize = 30_000_000;

/// The most kicks before the bound, and the most in a run that has no time limit.
const FIRST_KICKS: u64 = 2000;
const MOST_UNTIMED_KICKS: u64 = 200_000;

/// A bound is worth little before its penalties have had some dozens of steps, which with its 1-tree take about
/// this long a node. There is none if that is more than this share of the time.
const BOUND_SECONDS_A_NODE: f64 = 1.1e-5;
const MOST_BOUND_SHARE: f64 = 0.15;

/// A graph that is small or has no coordinates gets a bound only if its usual share allows this long a node.
const SMALL_BOUND_SECONDS_A_NODE: f64 = 2.5e-5;

/// A bound needs a graph of its own if cities were merged. Beyond this many nodes that takes so much memory that
/// duplicates stay apart, if there is at most one in this many cities.
const HUGE_NODES: usize = 300_000;
const CITIES_A_DUPLICATE: usize = 100;

/// Without a time limit: the work of the population in tours × nodes × [`whole_run`], the largest graph that
/// gets branch and cut, and the most work and branches of that.
const UNTIMED_WORK: f64 = 2e6;
const UNTIMED_PROOF_NODES: usize = 350;
const UNTIMED_PROOF_WORK: u64 = 10_000_000;
const UNTIMED_BRANCHES: u64 = 200;

/// A guess at the seconds for the root LP, over the nodes squared.
const ROOT_SECONDS: f64 = 3e-6;

/// Under a time limit, populations start at this size and grow by this factor.
const FIRST_TOURS: usize = 30;
const GROWTH: usize = 4;

/// The first kicks' share when a population is sure to follow, and when passes over regions are. Those cannot
/// remove an edge that is longer than a region is wide.
const BRIEF_KICKS_SHARE: f64 = 0.01;
const DIVIDED_KICKS_SHARE: f64 = 0.03;

/// Picks among the reference solvers by the problem's size and the time limit.
///
/// It starts from [`Options::start`](crate::Options::start) if there is one. With a time limit it uses all
/// of it, unless it proves its tour optimal. Without one, or with a target or a limit on evaluations, the
/// work depends on the problem alone, so the result is repeatable.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Auto {
    /// Whether to spend some of the time on a lower bound and a proof.
    pub bound: bool,
}

impl Default for Auto {
    fn default() -> Self {
        Self { bound: true }
    }
}

/// Up to the first of these many cities, dynamic programming is the quickest proof. Up to the second it takes
/// under a second and 200 MB, and serves where whole weights are too large for an LP to tell one unit apart.
const QUICK_SUBSET_CITIES: usize = 12;
const MOST_SUBSET_CITIES: usize = 20;
const LARGEST_LP_WEIGHT: Cost = 100_000_000;

pub(super) fn suits_subsets(problem: &Problem) -> bool {
    let has_huge_weight = || {
        let cities = 0..problem.cities().min(2 * MOST_SUBSET_CITIES) as City;
        let is_huge = |a| {
            cities
                .clone()
                .any(|b| problem.instance().distance(a, b) > LARGEST_LP_WEIGHT)
        };
        problem.metric() == Metric::Tsplib && cities.clone().any(is_huge)
    };
    let cities = problem.free_cities();
    cities <= QUICK_SUBSET_CITIES || cities <= MOST_SUBSET_CITIES && has_huge_weight()
}

/// Searches as [`Auto`] does.
pub(super) fn solve(search: &mut Search, wants_bound: bool) -> Result<(), Interrupted> {
    let deadline = search.run.deadline;
    search.offer_start();
    if suits_subsets(search.problem()) {
        return search.solve_by_subsets();
    }
    let mut graph = search.graph(Layout::Merged)?;
    if wants_bound
        && graph.is_merged()
        && graph.nodes() > HUGE_NODES.max(search.cities() - search.cities() / CITIES_A_DUPLICATE)
        && bound_share(&graph, deadline.remaining()).is_some()
    {
        drop(graph);
        graph = search.graph(Layout::Distinct)?;
    }
    let nodes = graph.nodes();
    let mut descent = first_local_optimum(&graph, search)?;
    let is_divided = suits_regions(&graph, search);
    let affordable = deadline.remaining() / guessed_seconds_a_tour(nodes);
    let first_tours = FirstTours::choose(&graph, affordable);
    let is_population_due = match first_tours {
        FirstTours::Guided => affordable * first_tours.speed() > FEWEST_TOURS as f64,
        FirstTours::Unguided => nodes <= BRIEF_NODES && affordable > 2.0 * FEWEST_TOURS as f64,
    };
    let (kicks, share) = if is_divided {
        (FIRST_KICKS, DIVIDED_KICKS_SHARE)
    } else if is_population_due {
        (nodes as u64 / 8, BRIEF_KICKS_SHARE)
    } else {
        ((nodes as u64 / 2).min(FIRST_KICKS), KICKS_SHARE)
    };
    chain(&mut descent, kicks, search, deadline.share(share))?;

    // Only a graph whose cities are all distinct proves anything.
    let unmerged;
    let mut provable = None;
    if wants_bound && let Some(share) = bound_share(&graph, deadline.remaining()) {
        let (bound_deadline, overtime) =
            (deadline.share(share), deadline.share(BOUND_OVERTIME_SHARE));
        if graph.is_merged() {
            let threads = search.run.threads();
            unmerged = search
                .problem()
                .graph(Layout::Distinct, overtime, threads)
                .ok();
            provable = unmerged.as_ref();
        } else {
            provable = Some(&graph);
        }
        if let Some(provable) = provable {
            held_karp::raise_bound_with_overtime(provable, search, bound_deadline, overtime);
        }
    }
    search.next_generation()?;

    if deadline.remaining().is_infinite() {
        if is_divided {
            return make_passes(&graph, search);
        }
        return finish_untimed(&mut descent, provable, search);
    }
    if is_divided {
        make_passes(&graph, search)?;
    } else {
        use_the_time(&graph, provable, search)?;
    }
    descent.tour.load(search.incumbent(&graph));
    chain(&mut descent, u64::MAX, search, deadline)
}

/// Whether the root of branch and cut is likely to be solved before the deadline.
pub(super) fn has_time_for_root(nodes: usize, deadline: Deadline) -> bool {
    deadline.remaining() > ROOT_SECONDS * (nodes as f64).powi(2)
}

/// The bound's share of the `seconds` left, if they are enough for one.
fn bound_share(graph: &Graph, seconds: f64) -> Option<f64> {
    let seconds_a_node = seconds / graph.nodes() as f64;
    if graph.nodes() <= BRIEF_NODES || graph.tree().is_none() {
        return (seconds_a_node * BOUND_SHARE > SMALL_BOUND_SECONDS_A_NODE).then_some(BOUND_SHARE);
    }
    let needed = BOUND_SECONDS_A_NODE / seconds_a_node;
    (needed <= MOST_BOUND_SHARE).then_some(needed.max(BOUND_SHARE))
}

/// From 16 tours up to 50 nodes, to 100 tours from 176 nodes on.
fn untimed_tours(nodes: usize) -> usize {
    (16 + 2 * nodes.saturating_sub(50) / 3).min(100)
}

/// One population and a short proof, or kicks alone on a large problem.
fn finish_untimed(
    descent: &mut Descent,
    provable: Option<&Graph>,
    search: &mut Search,
) -> Result<(), Interrupted> {
    let deadline = search.run.deadline;
    let nodes = descent.graph.nodes();
    let affordable = (UNTIMED_WORK / (nodes as f64 * whole_run(nodes))) as usize;
    if affordable < FEWEST_TOURS {
        return chain(
            descent,
            (nodes as u64).min(MOST_UNTIMED_KICKS),
            search,
            deadline,
        );
    }
    let first_tours = FirstTours::choose(descent.graph, affordable as f64);
    let tours = (affordable as f64 * first_tours.speed()) as usize;
    evolve(
        descent.graph,
        tours.min(untimed_tours(nodes)),
        first_tours,
        search,
    )?;
    if let Some(graph) = provable.filter(|graph| graph.nodes() <= UNTIMED_PROOF_NODES)
        && let Some(mut tree) = Root::new(graph, search).solve(search, deadline)
    {
        tree.explore(
            (UNTIMED_PROOF_WORK / tree.branch_cost()).min(UNTIMED_BRANCHES),
            search,
            deadline,
        )?;
    }
    deadline.check()
}

/// Evolves ever larger populations, in turn with branch and cut where that has a chance, until the time
/// left is too short for another.
fn use_the_time(
    graph: &Graph,
    provable: Option<&Graph>,
    search: &mut Search,
) -> Result<(), Interrupted> {
    let deadline = search.run.deadline;
    let nodes = graph.nodes();
    let most = MOST_TOURS.min(MOST_NODES / nodes);
    let mut provable = provable.filter(|_| BranchAndCut::is_within_reach(search.problem()));
    let mut tree = None;
    // A guess, until a population has been timed.
    let useful_threads = search.run.threads().min(8) as f64;
    let mut seconds_a_tour = guessed_seconds_a_tour(nodes) / useful_threads;
    let first_tours = FirstTours::choose(graph, deadline.remaining() / seconds_a_tour);
    seconds_a_tour /= first_tours.speed();
    let mut wanted = FIRST_TOURS;
    loop {
        let affordable = (deadline.remaining() / seconds_a_tour) as usize;
        if affordable.min(most) < FEWEST_TOURS {
            return Ok(());
        }
        // One large population beats several small ones, so a small one is tried only while it costs little.
        let size = if affordable < 2 * GROWTH * wanted {
            most
        } else {
            wanted.min(most)
        };
        let started = Instant::now();
        let tours = evolve(graph, size, first_tours, search)?;
        if tours < 2 {
            return Ok(());
        }
        seconds_a_tour = started.elapsed().as_secs_f64() / tours as f64;
        wanted = (GROWTH * wanted).min(most);
        let mut turn = deadline.within(GROWTH as u32 * started.elapsed());
        // The root is solved once, after a population large enough to have found the optimum.
        if let Some(graph) = provable.take_if(|_| tours >= (nodes / 8).min(100))
            && has_time_for_root(graph.nodes(), deadline)
        {
            tree = Root::new(graph, search).solve(search, deadline.share(0.6));
            turn = deadline.share(0.3);
        }
        if let Some(tree) = &mut tree {
            tree.explore(u64::MAX, search, turn)?;
        }
        search.next_generation()?;
    }
}

impl Algorithm for Auto {
    fn honors_constraints(&self) -> bool {
        true
    }

    fn uses_threads(&self) -> bool {
        true
    }

    fn effort(&self, cities: usize) -> f64 {
        1e6 * cities as f64
    }

    fn search(&self, problem: &Problem, run: &mut Run) -> Vec<City> {
        Search::conduct_on_graph(problem, run, &|search| solve(search, self.bound))
    }
}

impl Kind for Auto {
    const NAME: &'static str = "auto";
    const SUMMARY: &'static str =
        "The reference solver that suits the size and the time limit, with a lower bound";
    const REVISION: u32 = 5;
}
