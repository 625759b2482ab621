//! One population on the whole graph, fitted to the time left.

use crate::algorithms::eax::{
    Eax, Population, Rounding, first_members, first_tours_share, quick_members, whole_run,
};
use crate::operators::construction::Init;
use crate::problem::Graph;
use crate::run::Interrupted;
use crate::search::Search;

/// With fewer tours than this, edge assembly does worse than Lin-Kernighan in the same time.
pub(super) const FEWEST_TOURS: usize = 6;

/// A guess at the seconds for one unit of a population's work, in tours × nodes × [`whole_run`].
const SECONDS_A_UNIT_OF_WORK: f64 = 5e-6;

/// Up to this many nodes a population converges in a few dozen generations, so its time is better spent on more
/// tours than on first kicks, on waiting for a last improvement, or on a long second stage.
pub(super) const BRIEF_NODES: usize = 1000;
const BRIEF_CLOSING_SHARE: f64 = 0.05;
const NODES_AN_IDLE_GENERATION: usize = 150;

/// The last share of a population's time, in which it is in its second stage and shrinks.
const CLOSING_SHARE: f64 = 0.15;

/// Guided populations are about this many times as fast, but miss the optimum more often. So they serve where
/// there is no time for this many unguided tours, or for one to every so many nodes.
const GUIDED_SPEED: f64 = 2.2;
const AMPLE_TOURS: usize = 40;
const NODES_AN_AMPLE_TOUR: usize = 80;

/// Where a population's first tours come from.
#[derive(Clone, Copy)]
pub(super) enum FirstTours {
    /// Random tours or walks.
    Unguided,
    /// The [`Rounding`] of a Held-Karp ascent. Such a population is also hasty.
    Guided,
}

impl FirstTours {
    /// The better kind, if there is time for this many unguided tours.
    pub fn choose(graph: &Graph, affordable: f64) -> Self {
        let ample = AMPLE_TOURS.max(graph.nodes() / NODES_AN_AMPLE_TOUR);
        if graph.nodes() > BRIEF_NODES && affordable < ample as f64 && graph.has_whole_part() {
            Self::Guided
        } else {
            Self::Unguided
        }
    }

    /// The tours that fit in the time of an unguided one.
    pub fn speed(self) -> f64 {
        match self {
            Self::Unguided => 1.0,
            Self::Guided => GUIDED_SPEED,
        }
    }
}

/// A guess at an unguided population's time on one thread, for each of its tours. A node costs less in a
/// small graph.
pub(super) fn guessed_seconds_a_tour(nodes: usize) -> f64 {
    let smallness = (nodes as f64 / BRIEF_NODES as f64).min(1.0).powf(0.3);
    SECONDS_A_UNIT_OF_WORK * smallness * nodes as f64 * whole_run(nodes)
}

/// Evolves a population of up to `tours` tours, fewer if time is short, and returns how many it had.
pub(super) fn evolve(
    graph: &Graph,
    tours: usize,
    first_tours: FirstTours,
    search: &mut Search,
) -> Result<usize, Interrupted> {
    let (deadline, threads) = (search.run.deadline, search.run.threads());
    let budget = deadline.remaining();
    let incumbent = search.incumbent(graph);
    let is_brief = graph.nodes() <= BRIEF_NODES;
    let closing = if is_brief {
        BRIEF_CLOSING_SHARE
    } else {
        CLOSING_SHARE
    };
    // The first tours take a steady share of a run, so their time measures both machine and problem.
    let share = (1.0 - closing) / whole_run(graph.nodes());
    let mut penalized = None;
    let members = match first_tours {
        FirstTours::Unguided if is_brief => {
            quick_members(graph, tours, search, deadline.share(share))?
        }
        FirstTours::Unguided => {
            first_members(graph, Init::Random, tours, search, deadline.share(share))?
        }
        FirstTours::Guided => {
            let penalized = penalized.insert(graph.whole_part());
            let rounding = Rounding::new(penalized, &incumbent, deadline)?;
            let share = first_tours_share(graph.nodes(), deadline.remaining() * threads as f64);
            let pace = deadline.share((1.0 - closing) * share);
            let members =
                rounding.members(penalized, tours, threads, search.random(), pace, deadline)?;
            search.run.count(members.len() as u64);
            if let Some(best) = members.iter().min_by_key(|member| member.length) {
                search.offer(graph, &best.order);
            }
            members
        }
    };
    let tours = members.len();
    if tours < 2 {
        return Ok(tours);
    }
    let mut population = Population::new(
        penalized.as_ref().unwrap_or(graph),
        members,
        Eax::default().children,
        threads,
    );
    population.is_hasty = penalized.is_some();
    if is_brief {
        population.most_patience = Some(2 + graph.nodes() / NODES_AN_IDLE_GENERATION);
    }
    let mut incumbent = Some(incumbent);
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
