//! The best tour and the best bound of a search on a [`Graph`].
//!
//! Every tour is measured again with the instance's own rule, so that a recorded length never depends on
//! a solver's arithmetic.

use std::time::Duration;

use tourlab_tsplib::{City, Length};

use super::state::Search;
use crate::problem::{Cost, FEWEST_NODES, Graph, Layout, Node, Problem};
use crate::run::{Interrupted, Run, StopReason};
use crate::tour::{hilbert_tour, shortest_by_enumeration, shortest_by_subsets};

/// The time that it takes, for each city, to hand in a last tour and free the graph.
const CLOSING_TIME: Duration = Duration::from_nanos(60);

/// With less time than this for each city, a search may not get as far as its first tour.
const SETUP_SECONDS: f64 = 3e-6;

impl<'a, 'o> Search<'a, 'o> {
    /// As [`Search::conduct`], for an algorithm that needs a graph. A problem too small for one is solved
    /// exactly.
    pub(crate) fn conduct_on_graph(
        problem: &'a Problem,
        run: &'a mut Run<'o>,
        algorithm: &dyn Fn(&mut Self) -> Result<(), Interrupted>,
    ) -> Vec<City> {
        let cities = problem.cities();
        run.deadline = run.deadline.earlier_by(CLOSING_TIME * cities as u32);
        Self::conduct(problem, run, |search| {
            let is_short = search.run.deadline.remaining() < SETUP_SECONDS * cities as f64;
            if is_short && search.run.options().start.is_none() {
                search.offer_cities(problem.conform(hilbert_tour(problem)));
            }
            if problem.is_constrained() && problem.free_cities() <= FEWEST_NODES {
                return search.solve_by_subsets();
            }
            if cities >= FEWEST_NODES {
                return algorithm(search);
            }
            let mut tour: Vec<City> = (0..cities as City).collect();
            search
                .run
                .count(shortest_by_enumeration(problem, &mut tour));
            search.offer_cities(tour);
            search.declare_optimal();
            Ok(())
        })
    }

    /// Finds an optimal tour by dynamic programming, which counts as one evaluation.
    pub(crate) fn solve_by_subsets(&mut self) -> Result<(), Interrupted> {
        let problem = self.problem();
        let tour = shortest_by_subsets(problem, problem.constraints(), self.run.deadline)?;
        self.run.count(1);
        self.offer_cities(tour);
        self.declare_optimal();
        Ok(())
    }

    pub(crate) fn graph(&self, layout: Layout) -> Result<Graph, Interrupted> {
        self.problem()
            .graph(layout, self.run.deadline, self.run.threads())
    }

    /// Begins the next generation, unless a stop rule is met.
    pub(crate) fn next_generation(&mut self) -> Result<(), Interrupted> {
        if self.run.continues(None, || false) {
            Ok(())
        } else {
            Err(Interrupted)
        }
    }

    /// The best tour so far, as a tour of `graph`. There must be one.
    pub(crate) fn incumbent(&self, graph: &Graph) -> Vec<Node> {
        graph.import(&self.best.cities)
    }

    /// Offers the tour in the run's options, if there is one.
    pub(crate) fn offer_start(&mut self) {
        if let Some(start) = self.run.options().start {
            self.offer_cities(self.problem().conform(start.to_vec()));
        }
    }

    /// Keeps a tour of `graph` if it is the shortest so far.
    pub(crate) fn offer(&mut self, graph: &Graph, tour: &[Node]) {
        self.offer_cities(graph.export(tour));
    }

    fn offer_cities(&mut self, tour: Vec<City>) {
        self.record_cities(tour);
        self.stop_if_proven();
    }

    /// Keeps a lower bound, in the units of an unmerged `graph`, if it is the highest so far.
    pub(crate) fn offer_bound(&mut self, graph: &Graph, bound: Cost) {
        debug_assert!(!graph.is_merged());
        let bound = graph.lower_bound(bound);
        if self.run.lower_bound.is_none_or(|known| bound > known) {
            self.run.bound(bound);
            self.stop_if_proven();
        }
    }

    fn stop_if_proven(&mut self) {
        // No weight is negative, so a length of zero needs no bound.
        if self.is_proven() || self.run.best() == Some(Length::Integer(0)) {
            self.declare_optimal();
        }
    }

    /// Whether the bound has met the best tour, or shows that every tour has a missing edge.
    pub(crate) fn is_proven(&self) -> bool {
        let goals = [self.run.best(), self.problem().infeasible_length()];
        self.run
            .lower_bound
            .is_some_and(|bound| goals.into_iter().flatten().any(|goal| bound >= goal))
    }

    pub(crate) fn declare_optimal(&mut self) {
        self.run.lower_bound = self.run.best();
        self.run.stop(StopReason::Optimal);
    }
}
