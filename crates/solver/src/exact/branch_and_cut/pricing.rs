//! The reduced costs of the edges that the model lacks, in whole numbers.
//!
//! A scan of all pairs of nodes finds an estimate that no reduced cost goes below. Only the few edges with a low
//! estimate then get their true reduced costs.

use super::fixed_point::to_fixed_point;
use super::model::Model;
use super::proof::{NO_BOUND, Proof};
use super::subproblem::Subproblem;
use crate::exact::cuts::{Coefficients, Cut};
use crate::exact::lists::Lists;
use crate::problem::{FORBIDDEN, Node};
use crate::run::{Deadline, Interrupted};

/// An edge with its reduced cost, in fixed point.
pub(super) type Priced = (i128, Node, Node);

pub(super) struct Prices {
    /// A bound on all tours.
    pub bound: i128,
    /// The edges outside the model whose reduced costs are below `threshold`, and some at it, the lowest first.
    pub edges: Vec<Priced>,
    pub threshold: i128,
}

/// The multipliers of a proof, for the cuts as they were before degree equations were taken off them.
struct Multipliers<'a> {
    at_nodes: Vec<i128>,
    at_cuts: Vec<(&'a Cut, i128)>,
}

/// Extends the root's `proof` to all edges. The threshold is lowered if more than `most` edges are below it.
pub(super) fn price_all_edges(
    model: &Model,
    root: &Subproblem,
    proof: &Proof,
    threshold: i128,
    most: usize,
    deadline: Deadline,
) -> Result<Prices, Interrupted> {
    let (at_nodes, at_cuts) = proof.multipliers.split_at(model.nodes());
    let mut multipliers = Multipliers {
        at_nodes: at_nodes.to_vec(),
        at_cuts: Vec::new(),
    };
    for (cut, &multiplier) in root.cuts.iter().zip(at_cuts).filter(|cut| *cut.1 != 0) {
        assert!(multiplier > 0, "the estimates hold only at the root");
        multipliers.at_cuts.push((&cut.row.cut, multiplier));
        for &(node, multiple) in &cut.row.multiples {
            multipliers.at_nodes[node as usize] -= multiplier * i128::from(multiple);
        }
    }
    let mut prices = Prices {
        bound: proof.bound,
        edges: Vec::new(),
        threshold,
    };
    prices.scan(model, &multipliers, most, deadline)?;
    for index in 0..prices.edges.len() {
        prices.count(prices.edges[index].0);
    }
    prices.edges.sort_unstable();
    Ok(prices)
}

impl Prices {
    /// Lowers the bound by a reduced cost that is negative.
    fn count(&mut self, reduced: i128) {
        self.bound = (self.bound + reduced.min(0)).max(NO_BOUND);
    }

    /// Lists the edges whose reduced costs are below the threshold, and counts the others in the bound.
    fn scan(
        &mut self,
        model: &Model,
        multipliers: &Multipliers,
        most: usize,
        deadline: Deadline,
    ) -> Result<(), Interrupted> {
        let tour = &model.tour;
        let mut position = vec![0; tour.len()];
        for (index, &node) in (0..).zip(tour) {
            position[node as usize] = index;
        }
        // An edge leaves each set that holds one of its ends, less twice those that hold both. Along a good tour a
        // set is a few intervals.
        let at_node = |&node: &Node| multipliers.at_nodes[node as usize];
        let mut at_position: Vec<i128> = tour.iter().map(at_node).collect();
        let mut intervals = Lists::default();
        let mut set_multipliers = Vec::new();
        let mut memberships = Vec::new();
        for &(cut, multiplier) in &multipliers.at_cuts {
            for (set, weight) in cut.covering_sets() {
                let multiplier = multiplier * i128::from(weight);
                let mut members: Vec<u32> =
                    set.iter().map(|&node| position[node as usize]).collect();
                members.sort_unstable();
                for &member in &members {
                    at_position[member as usize] += multiplier;
                    memberships.push((member, intervals.len() as u32));
                }
                let runs = members.chunk_by(|a, b| a + 1 == *b);
                intervals.push_list(runs.map(|run| (run[0], run[0] + run.len() as u32)));
                set_multipliers.push(multiplier);
            }
        }
        let sets_at = Lists::grouped(tour.len(), memberships.iter().copied());
        let mut likely = Vec::new();
        let mut steps = vec![0; tour.len() + 1];
        for (first, &a) in (0..).zip(tour) {
            for &set in &sets_at[first] {
                let twice = 2 * set_multipliers[set as usize];
                for &(start, end) in intervals[set].iter().filter(|run| run.1 > first + 1) {
                    steps[start.max(first + 1) as usize] += twice;
                    steps[end as usize] -= twice;
                }
            }
            let mut shared = -at_position[first as usize];
            for second in first as usize + 1..tour.len() {
                shared += std::mem::take(&mut steps[second]);
                let b = tour[second];
                let weight = model.graph.weight(a, b);
                let estimate = to_fixed_point(weight) + shared - at_position[second];
                if estimate >= self.threshold.max(0)
                    || weight == FORBIDDEN
                    || model.incident[a].iter().any(|edge| edge.0 == b)
                {
                    continue;
                }
                if estimate < self.threshold {
                    likely.push((a.min(b), a.max(b)));
                } else {
                    self.count(estimate);
                }
            }
            if likely.len() > most || first as usize + 1 == tour.len() {
                self.add_exactly(&likely, model, multipliers, deadline)?;
                likely.clear();
                self.keep_lowest(most);
            }
            deadline.check()?;
        }
        Ok(())
    }

    /// Lowers the threshold until at most `most` edges are listed, and counts the others in the bound.
    fn keep_lowest(&mut self, most: usize) {
        if self.edges.len() > most {
            self.threshold = self.threshold.min(self.edges.select_nth_unstable(most).1.0);
        }
        // Edges at the threshold stay as far as there is room, or a tie among all could leave none.
        for edge in std::mem::take(&mut self.edges) {
            if edge.0 <= self.threshold && self.edges.len() < most {
                self.edges.push(edge);
            } else {
                self.count(edge.0);
            }
        }
    }

    /// Lists edges with their true reduced costs.
    fn add_exactly(
        &mut self,
        ends: &[(Node, Node)],
        model: &Model,
        multipliers: &Multipliers,
        deadline: Deadline,
    ) -> Result<(), Interrupted> {
        let at_node = |node: Node| multipliers.at_nodes[node as usize];
        let priced = |&(a, b): &(Node, Node)| {
            (
                to_fixed_point(model.graph.cost(a, b)) - at_node(a) - at_node(b),
                a,
                b,
            )
        };
        let mut edges: Vec<Priced> = ends.iter().map(priced).collect();
        let incident = Lists::incident(model.nodes(), ends);
        let mut coefficients = Coefficients::new(&incident);
        for &(cut, multiplier) in &multipliers.at_cuts {
            for &(edge, coefficient) in coefficients.of(cut) {
                edges[edge as usize].0 -= multiplier * i128::from(coefficient);
            }
            deadline.check()?;
        }
        self.edges.append(&mut edges);
        Ok(())
    }
}
