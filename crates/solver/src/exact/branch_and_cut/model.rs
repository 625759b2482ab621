//! What all subproblems share: the edges in play, their costs, and the tour to beat.

use super::fixed_point::{ceiling, to_fixed_point};
use crate::exact::lists::Lists;
use crate::problem::{Cost, Graph, NONE, Node};
use crate::run::Random;
use crate::search::Search;

/// The LP's costs are perturbed against degeneracy, by up to this share of the tolerance over a whole tour. They go
/// down, so that duals prove at least as much for the true costs as for the LP's.
const PERTURBATION: f64 = 0.1;
/// In the LP's unit, less than this would be lost in rounding. It is the perturbation of very long tours.
const LEAST_PERTURBATION: f64 = 1e-11;

/// What rounding may add to the LP's objective.
const ROUNDING: f64 = 1e-7;

pub(super) struct Model<'a> {
    pub graph: &'a Graph,
    /// The best tour, and its length.
    pub tour: Vec<Node>,
    pub length: Cost,
    /// The ends of each edge, the lower first.
    pub edges: Vec<(Node, Node)>,
    /// At each node, the other end and the number of its edges.
    pub incident: Lists<(Node, u32)>,
    /// Each edge's true cost, and its perturbed cost in the LP's unit.
    pub costs: Vec<Cost>,
    pub lp_costs: Vec<f64>,
    /// Whether every shorter tour keeps to these edges. Until then, a bound over them alone proves nothing.
    pub is_complete: bool,
    /// Units of weight in one unit of the LP's costs.
    pub unit: f64,
    /// The most that is taken off an edge, in the LP's unit.
    perturbation: f64,
}

impl<'a> Model<'a> {
    /// A model with no edges yet.
    pub fn new(graph: &'a Graph, tour: Vec<Node>) -> Self {
        let length = graph.length(&tour);
        let nodes = graph.nodes() as f64;
        let unit = Self::unit_for(graph, length);
        let perturbation = PERTURBATION * graph.tolerance(length) as f64 / nodes / unit;
        Self {
            graph,
            tour,
            length,
            edges: Vec::new(),
            incident: Lists::default(),
            costs: Vec::new(),
            lp_costs: Vec::new(),
            is_complete: false,
            unit,
            perturbation: perturbation.max(LEAST_PERTURBATION),
        }
    }

    /// The mean weight of an edge in a tour of `length`.
    pub fn unit_for(graph: &Graph, length: Cost) -> f64 {
        (length as f64 / graph.nodes() as f64).max(1.0)
    }

    pub fn nodes(&self) -> usize {
        self.graph.nodes()
    }

    /// Takes a tour as the best, if it is shorter.
    pub fn adopt(&mut self, tour: Option<Vec<Node>>) {
        let Some(tour) = tour else { return };
        let length = self.graph.length(&tour);
        if length < self.length {
            (self.length, self.tour) = (length, tour);
        }
    }

    /// Offers the run the best tour, and a bound that holds for the tours that beat it. No other tour is below the
    /// lesser of the two.
    pub fn report(&self, bound: i128, search: &mut Search) {
        search.offer(self.graph, &self.tour);
        let others = self.length - self.graph.tolerance(self.length) + 1;
        search.offer_bound(self.graph, ceiling(bound).min(others));
    }

    /// Keeps the edges that are listed in `kept`, in that order, and appends `new`.
    pub fn replace_edges(&mut self, kept: &[u32], new: &[(Node, Node)], random: &mut Random) {
        self.edges = kept.iter().map(|&edge| self.edges[edge as usize]).collect();
        self.lp_costs = (kept.iter().map(|&edge| self.lp_costs[edge as usize])).collect();
        self.edges.extend(new);
        self.costs = (self.edges.iter().map(|&(a, b)| self.graph.cost(a, b))).collect();
        for &cost in &self.costs[kept.len()..] {
            self.lp_costs
                .push(cost as f64 / self.unit - self.perturbation * random.unit());
        }
        self.incident = Lists::incident(self.nodes(), &self.edges);
    }

    /// The longest that a tour may be and still count as shorter than one of `length`, in fixed point.
    pub fn longest(&self, length: Cost) -> i128 {
        to_fixed_point(length - self.graph.tolerance(length))
    }

    /// The same in the LP's unit, with a margin for rounding.
    pub fn cutoff(&self, length: Cost) -> f64 {
        let tolerance = self.graph.tolerance(length) as f64;
        (length as f64 - 0.9 * tolerance) / self.unit + ROUNDING
    }

    /// Whether a gap, in the LP's unit, is lost in a perturbation that exceeds the tolerance on lengths.
    pub fn is_lost_in_perturbation(&self, gap: f64) -> bool {
        let whole_tour = self.perturbation * self.nodes() as f64;
        whole_tour * self.unit > self.graph.tolerance(self.length) as f64
            && gap - ROUNDING < 3.0 * whole_tour
    }

    /// Reduced costs that are wrong by this much cost a bound far less than the tolerance on lengths.
    pub fn dual_tolerance(&self) -> f64 {
        (0.1 * self.perturbation).min(1e-8)
    }

    /// The tour that has just these edges, if they are one.
    pub fn tour_of(&self, edges: impl Iterator<Item = u32>) -> Option<Vec<Node>> {
        let edges: Vec<_> = edges.map(|edge| self.edges[edge as usize]).collect();
        let incident = Lists::incident(self.nodes(), &edges);
        if incident.iter().any(|edges| edges.len() != 2) {
            return None;
        }
        let mut tour = Vec::new();
        let (mut previous, mut here) = (NONE, 0);
        while here != 0 || tour.is_empty() {
            tour.push(here);
            let edges = &incident[here];
            (previous, here) = (here, edges[usize::from(edges[0].0 == previous)].0);
        }
        (tour.len() == self.nodes()).then_some(tour)
    }
}
