//! The subproblem that a region's nodes make while the rest of the tour stays as it is.

use std::time::{Duration, Instant};

use super::guided::{Rounding, first_tours_share};
use super::member::{Edge, Edits, Member, edge};
use super::population::Population;
use crate::problem::{Cost, FEWEST_NODES, Graph, Node};
use crate::run::{Deadline, Interrupted, Random};
use crate::tour::edges;

const MOST_TOURS: usize = 300;

/// The most children of a pair, and the generations without a shorter tour that end a stage.
const CHILDREN: usize = 30;
const PATIENCE: usize = 5;

/// The same for the last crossing of the best tour with the old one, which tries all their AB-cycles.
const MERGING_CHILDREN: usize = 1000;
const MERGING_PATIENCE: usize = 3;

/// A population that is still in its first stage after this multiple of its time, or this share of all the time
/// that is left, goes on to the second.
const MOST_OVERRUN: f64 = 1.4;
const LATEST_SHARE: f64 = 0.9;

/// How much work a population gets.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// This many tours, which makes the result repeatable.
    Tours(usize),
    /// As many tours as converge in about this time.
    Seconds(f64),
}

/// A region as a graph, in which each path of the tour outside the region is a fixed edge.
pub(super) struct Part<'a> {
    whole: &'a Graph,
    /// The whole graph's number of each node, ascending.
    nodes: &'a [Node],
    graph: Graph,
    /// What the whole tour is here.
    tour: Vec<Node>,
}

impl<'a> Part<'a> {
    /// `None` if so many edges are fixed that there is nothing to search.
    pub fn new(whole: &'a Graph, tour: &Member, nodes: &'a [Node]) -> Option<Self> {
        let mut order: Vec<Node> = (0..nodes.len() as Node).collect();
        order.sort_unstable_by_key(|&node| tour.place[nodes[node as usize] as usize]);
        let is_fixed = |&(a, b): &(Node, Node)| {
            let (a, b) = (nodes[a as usize], nodes[b as usize]);
            !tour.links[a as usize].contains(&b) || whole.is_fixed(a, b)
        };
        let fixed: Vec<_> = edges(&order).filter(is_fixed).collect();
        if nodes.len() - fixed.len() < FEWEST_NODES {
            return None;
        }
        Some(Self {
            whole,
            nodes,
            graph: whole.part(nodes, &fixed),
            tour: order,
        })
    }

    /// Evolves a population. Returns the edits of the whole tour that its best tour makes, and the number of
    /// evaluations.
    pub fn evolve(
        mut self,
        effort: Effort,
        threads: usize,
        random: &mut Random,
        deadline: Deadline,
    ) -> Result<(Edits, u64), Interrupted> {
        let started = Instant::now();
        let rounding = Rounding::new(&mut self.graph, &self.tour, deadline)?;
        let graph = &self.graph;
        let (members, first_stage_end) = match effort {
            Effort::Tours(tours) => (
                rounding.members(graph, tours, threads, random, deadline, deadline)?,
                deadline,
            ),
            Effort::Seconds(seconds) => {
                let after = |time| deadline.share(LATEST_SHARE).within(time);
                let rounded = Instant::now();
                let seconds = (seconds - (rounded - started).as_secs_f64()).max(0.0);
                let share = first_tours_share(graph.nodes(), seconds * threads as f64);
                let pace = after(Duration::from_secs_f64(share * seconds));
                let members =
                    rounding.members(graph, MOST_TOURS, threads, random, pace, deadline)?;
                (
                    members,
                    after(rounded.elapsed().mul_f64(MOST_OVERRUN / share - 1.0)),
                )
            }
        };
        let mut evaluations = members.len() as u64;
        let mut converge = |members, children, patience, mut incumbent: Option<Vec<Node>>| {
            let mut population = Population::new(graph, members, children, threads);
            population.most_patience = Some(patience);
            population.is_hasty = true;
            while !deadline.expired() {
                evaluations += population.breed(random, deadline);
                if !population.goes_on() {
                    break;
                }
                if population.is_in_first_stage() && first_stage_end.expired() {
                    population.begin_second_stage();
                }
                // Any earlier, the best tour so far would take the population over.
                if let Some(tour) = incumbent.take_if(|_| !population.is_in_first_stage()) {
                    population.replace_worst(tour);
                }
            }
            Member::new(graph, population.best().order.clone())
        };
        let best = converge(members, CHILDREN, PATIENCE, Some(self.tour.clone()));
        // The second stage tries only the largest AB-cycles, so the old tour may still be better in small
        // places.
        let pair = vec![Member::new(graph, self.tour.clone()), best];
        let best = converge(pair, MERGING_CHILDREN, MERGING_PATIENCE, None);
        Ok((self.edits(&best), evaluations))
    }

    /// What turns the whole tour into one that runs as `best` does here, if that is shorter.
    fn edits(&self, best: &Member) -> Edits {
        let old = Member::new(&self.graph, self.tour.clone());
        if best.length >= old.length {
            return Edits::default();
        }
        let lacking = |one: &Member, other: &Member| {
            edges(&one.order)
                .filter(|&(a, b)| !other.links[a as usize].contains(&b))
                .map(|(a, b)| edge(self.nodes[a as usize], self.nodes[b as usize]))
                .collect()
        };
        let (removed, added): (Vec<Edge>, Vec<Edge>) = (lacking(&old, best), lacking(best, &old));
        // Only the whole graph's weights are sure to be exact.
        let total = |edges: &[Edge]| {
            edges
                .iter()
                .map(|&[a, b]| self.whole.weight(a, b))
                .sum::<Cost>()
        };
        Edits {
            gain: total(&removed) - total(&added),
            removed,
            added,
        }
    }
}
