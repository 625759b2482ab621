//! The choice of method for a problem's size and the time at hand.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use tourlab_tsplib::{City, Metric};

use super::eax::{Eax, Population, first_members, quick_members, whole_run};
use super::interface::{Algorithm, Kind};
use super::lin_kernighan::{chain, first_local_optimum};
use crate::exact::{BranchAndCut, held_karp};
use crate::operators::construction::Init;
use crate::operators::local_search::Descent;
use crate::problem::{Cost, Graph, Layout, Problem};
use crate::run::{Interrupted, Run};
use crate::search::Search;

/// The share of the time limit that the first kicks may take, and then the lower bound.
const KICKS_SHARE: f64 = 0.1;
const BOUND_SHARE: f64 = 0.08;

/// With fewer tours than this, edge assembly does worse than Lin-Kernighan in the same time.
const FEWEST_TOURS: usize = 6;
const MOST_TOURS: usize = 800;

/// The most nodes in all tours of a population, at 16 bytes each.
const MOST_NODES: usize = 30_000_000;

/// The most kicks before the bound, and the most in a run that has no time limit.
const FIRST_KICKS: u64 = 2000;
const MOST_UNTIMED_KICKS: u64 = 200_000;

/// A bound is worth little before its penalties have had a hundred steps, which take about this long a node.
const BOUND_SECONDS_A_NODE: f64 = 2.5e-5;

/// Without a time limit: the work of the population in tours × nodes × [`whole_run`], the largest graph that
/// gets branch and cut, and the most work and branches of that.
const UNTIMED_WORK: f64 = 2e6;
const UNTIMED_PROOF_NODES: usize = 350;
const UNTIMED_PROOF_WORK: u64 = 10_000_000;
const UNTIMED_BRANCHES: u64 = 200;

/// Guesses at the seconds for one unit of a population's work, and for the root LP over the nodes cubed.
const SECONDS_A_UNIT_OF_WORK: f64 = 5e-6;
const ROOT_SECONDS: f64 = 3e-9;

/// Under a time limit, populations start at this size and grow by this factor.
const FIRST_TOURS: usize = 30;
const GROWTH: usize = 4;

/// Up to this many nodes a population converges in a few dozen generations, so its time is better spent on more
/// tours than on first kicks, on waiting for a last improvement, or on a long second stage.
const BRIEF_NODES: usize = 1000;
const BRIEF_KICKS_SHARE: f64 = 0.01;
const BRIEF_CLOSING_SHARE: f64 = 0.05;
const NODES_AN_IDLE_GENERATION: usize = 150;

/// The last share of a population's time, in which it is in its second stage and shrinks.
const CLOSING_SHARE: f64 = 0.15;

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
    let graph = search.graph(Layout::Merged)?;
    let nodes = graph.nodes();
    let mut descent = first_local_optimum(&graph, search)?;
    let is_population_due = nodes <= BRIEF_NODES
        && deadline.remaining() > 2.0 * FEWEST_TOURS as f64 * guessed_seconds_a_tour(nodes);
    let (kicks, share) = if is_population_due {
        (nodes as u64 / 8, BRIEF_KICKS_SHARE)
    } else {
        ((nodes as u64 / 2).min(FIRST_KICKS), KICKS_SHARE)
    };
    chain(&mut descent, kicks, search, deadline.share(share))?;

    // Only a graph whose cities are all distinct proves anything.
    let unmerged;
    let mut provable = None;
    if wants_bound && deadline.remaining() * BOUND_SHARE > BOUND_SECONDS_A_NODE * nodes as f64 {
        let bound_deadline = deadline.share(BOUND_SHARE);
        if graph.is_merged() {
            unmerged =
                search
                    .problem()
                    .graph(Layout::Distinct, bound_deadline, search.run.threads());
            provable = unmerged.as_ref().ok();
        } else {
            provable = Some(&graph);
        }
        if let Some(provable) = provable {
            held_karp::raise_bound(provable, usize::MAX, search, bound_deadline);
        }
    }
    search.next_generation()?;

    if deadline.remaining().is_infinite() {
        return finish_untimed(&mut descent, provable, search);
    }
    use_the_time(&graph, provable, search)?;
    descent.tour.load(search.incumbent(&graph));
    chain(&mut descent, u64::MAX, search, deadline)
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
    evolve(descent.graph, affordable.min(untimed_tours(nodes)), search)?;
    if let Some(graph) = provable.filter(|graph| graph.nodes() <= UNTIMED_PROOF_NODES)
        && let Some(mut tree) = BranchAndCut::new(graph, search, deadline)
    {
        tree.explore(
            (UNTIMED_PROOF_WORK / tree.branch_cost()).min(UNTIMED_BRANCHES),
            search,
            deadline,
        )?;
    }
    deadline.check()
}

/// A guess at a population's time on one thread, for each of its tours. A node costs less in a small graph.
fn guessed_seconds_a_tour(nodes: usize) -> f64 {
    let smallness = (nodes as f64 / BRIEF_NODES as f64).min(1.0).powf(0.3);
    SECONDS_A_UNIT_OF_WORK * smallness * nodes as f64 * whole_run(nodes)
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
        let tours = evolve(graph, size, search)?;
        if tours < 2 {
            return Ok(());
        }
        seconds_a_tour = started.elapsed().as_secs_f64() / tours as f64;
        wanted = (GROWTH * wanted).min(most);
        let mut turn = deadline.within(GROWTH as u32 * started.elapsed());
        // The root is solved once, after a population large enough to have found the optimum.
        if let Some(graph) = provable.take_if(|_| tours >= (nodes / 8).min(100))
            && deadline.remaining() > ROOT_SECONDS * (graph.nodes() as f64).powi(3)
        {
            tree = BranchAndCut::new(graph, search, deadline.share(0.6));
            turn = deadline.share(0.3);
        }
        if let Some(tree) = &mut tree {
            tree.explore(u64::MAX, search, turn)?;
        }
        search.next_generation()?;
    }
}

/// Evolves a population of up to `tours` tours, fewer if time is short, and returns how many it had.
fn evolve(graph: &Graph, tours: usize, search: &mut Search) -> Result<usize, Interrupted> {
    let deadline = search.run.deadline;
    let budget = deadline.remaining();
    let mut incumbent = Some(search.incumbent(graph));
    // The first tours take a steady share of a run, so their time measures both machine and problem.
    let is_brief = graph.nodes() <= BRIEF_NODES;
    let closing = if is_brief {
        BRIEF_CLOSING_SHARE
    } else {
        CLOSING_SHARE
    };
    let share = (1.0 - closing) / whole_run(graph.nodes());
    let members = if is_brief {
        quick_members(graph, tours, search, deadline.share(share))?
    } else {
        first_members(graph, Init::Random, tours, search, deadline.share(share))?
    };
    let tours = members.len();
    if tours < 2 {
        return Ok(tours);
    }
    let mut population = Population::new(
        graph,
        members,
        Eax::default().children,
        search.run.threads(),
    );
    if is_brief {
        population.most_patience = Some(2 + graph.nodes() / NODES_AN_IDLE_GENERATION);
    }
    loop {
        search.next_generation()?;
        let goes_on = population.evolve(search);
        // A population that is running late shrinks with the time left, and so converges sooner.
        let left = if budget.is_finite() {
            deadline.remaining() / budget
        } else {
            1.0
        };
        let fitting = ((tours as f64 * left / closing) as usize).max(FEWEST_TOURS);
        if population.is_in_first_stage() && left < closing {
            population.begin_second_stage();
        } else if fitting < population.size() {
            population.truncate(fitting);
        }
        // Any earlier, the best tour so far would take the population over.
        if let Some(tour) = incumbent.take_if(|_| !population.is_in_first_stage()) {
            population.replace_worst(tour);
        }
        if !goes_on {
            return Ok(tours);
        }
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
    const REVISION: u32 = 4;
}
