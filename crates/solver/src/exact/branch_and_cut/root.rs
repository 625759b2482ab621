//! The root of the tree: cutting planes in turn with pricing, until all but a few edges are ruled out.

use std::sync::Arc;

use super::BranchAndCut;
use super::cutting::{Cutter, End, Plan};
use super::model::Model;
use super::pool::Pool;
use super::pricing::price_all_edges;
use super::proof::Proof;
use super::row::RowBuilder;
use super::separation::Families;
use super::subproblem::{Column, Subproblem};
use crate::problem::{Cost, Graph, NONE, Node};
use crate::run::{Deadline, Interrupted, Random};
use crate::search::Search;
use crate::tour::edges;

/// The core LP begins with this many candidates of each node, and the edges of the best tour.
const FIRST_CANDIDATES: usize = 4;

/// While cuts still pay, the model takes in all edges that are left once there are at most this many a node.
const FEW_EDGES_A_NODE: usize = 8;

/// If the root rules out too few edges to get below this many, no search could finish.
const MOST_EDGES: usize = 200_000;

/// All edges are priced again when the gap has fallen to this share.
const GAP_BETWEEN_PRICINGS: f64 = 0.25;

/// The edges that the model lacks matter little once they account for less than one part in this many of the gap.
const PARTS_OF_THE_GAP: i128 = 8;

/// The rounds of domino-parity cuts in the opening. They take about as long as `exact`'s population does.
const OPENING_ROUNDS: usize = 16;

/// The LP's unit may be this many times the one that suits the best tour.
const MOST_UNIT_RATIO: f64 = 2.0;

/// The root of a search for a tour shorter than the best known.
pub(crate) struct Root<'a> {
    model: Model<'a>,
    pool: Pool,
    random: Random,
    subproblem: Subproblem,
    plan: Plan,
    threads: usize,
}

/// How the root ended.
enum RootEnd {
    /// No tour is shorter than the best.
    Closed,
    Open,
    /// Too many edges are left, or the LP cannot tell the weights apart.
    OutOfReach,
}

impl<'a> Root<'a> {
    /// The graph is unmerged, and the run has a tour.
    pub fn new(graph: &'a Graph, search: &mut Search) -> Self {
        let mut model = Model::new(graph, search.incumbent(graph));
        let mut random = search.random().fork();
        Self {
            subproblem: first_relaxation(&mut model, &mut random),
            model,
            pool: Pool::default(),
            random,
            // The subtour elimination constraints alone come first, so that a short run still has a good bound.
            plan: Plan::SUBTOURS,
            threads: search.run.threads(),
        }
    }

    /// Makes the first rounds of cuts. They need no good tour, so another thread can look for one meanwhile.
    /// After an error, the root is fit only for `report`.
    pub fn open(&mut self, deadline: Deadline) -> Result<(), Interrupted> {
        while self.plan.families == Families::Subtours {
            if self.advance(deadline)?.is_some() {
                return Ok(());
            }
        }
        // The gap to a poor tour says nothing of whether cuts still pay.
        self.plan = Plan {
            least_progress: 0.0,
            most_rounds: OPENING_ROUNDS,
            ..Plan::ROOT
        };
        // How the root ends is for `solve` to find, against its own tour.
        self.advance(deadline)?;
        // `solve` begins by pricing against that tour, before it makes more cuts.
        self.plan = Plan {
            most_rounds: 0,
            ..Plan::ROOT
        };
        Ok(())
    }

    /// Whether the LP can go on against a tour of `length`. Its costs are scaled and perturbed in proportion to the
    /// tour that it began with, which is too coarse for a far shorter one, such as the first without a missing edge.
    pub fn suits(&self, length: Cost) -> bool {
        Model::unit_for(self.model.graph, length) * MOST_UNIT_RATIO >= self.model.unit
    }

    /// Offers the run the bound so far, and any tour that the LP has found.
    pub fn report(&self, search: &mut Search) {
        self.model.report(self.subproblem.bound, search);
    }

    /// Solves the root against the run's best tour, and raises the run's bound on the way. `None` if the deadline
    /// expires, or if no search could finish.
    pub fn solve(mut self, search: &mut Search, deadline: Deadline) -> Option<BranchAndCut<'a>> {
        self.model.adopt(Some(search.incumbent(self.model.graph)));
        let subproblem = loop {
            let end = self.advance(deadline);
            self.report(search);
            match end.ok()? {
                Some(RootEnd::Closed) => break None,
                Some(RootEnd::Open) => break Some(self.subproblem),
                Some(RootEnd::OutOfReach) => return None,
                None => {}
            }
        };
        Some(BranchAndCut::new(
            self.model,
            self.pool,
            self.random,
            subproblem,
        ))
    }

    /// Cuts by the plan, prices the edges, and chooses the next plan. `None` if there is more to do.
    fn advance(&mut self, deadline: Deadline) -> Result<Option<RootEnd>, Interrupted> {
        if self.is_closed() {
            return Ok(Some(RootEnd::Closed));
        }
        deadline.check()?;
        let (nodes, families) = (self.model.nodes(), self.plan.families);
        let mut cutter = Cutter::new(
            &self.model,
            &self.pool,
            self.subproblem.clone(),
            self.random.fork(),
            self.threads,
            deadline,
        );
        let (end, proof) = cutter.run(self.plan);
        let Cutter {
            subproblem,
            found,
            retired,
            ..
        } = cutter;
        self.subproblem = subproblem;
        self.model.adopt(found);
        self.pool.extend(retired, nodes);
        let is_stalled = end == End::Stalled && families > Families::Subtours;
        let is_last = is_stalled && families == Families::Local;
        let is_priced = if self.model.is_complete {
            self.replace_edges(&[], &[], deadline)?;
            true
        } else if is_last {
            self.price(&proof, MOST_EDGES, deadline)?
        } else {
            self.price(&proof, FEW_EDGES_A_NODE * nodes, deadline)?
        };
        if self.is_closed() {
            return Ok(Some(RootEnd::Closed));
        }
        deadline.check()?;
        if is_priced && is_stalled && self.model.is_complete {
            return Ok(Some(RootEnd::Open));
        }
        if is_priced && is_last || end == End::Failed {
            return Ok(Some(RootEnd::OutOfReach));
        }
        let gap = self.model.longest(self.model.length) - proof.bound;
        if is_priced && is_stalled || families == Families::Local {
            self.plan = Plan::LOCAL_CUTS;
        } else if families == Families::Subtours
            && !is_priced
            && proof.bound - self.subproblem.bound >= gap / PARTS_OF_THE_GAP
        {
            // Further cuts are wasted while the edges that were missing still account for much of the gap.
            return Ok(None);
        } else {
            self.plan = Plan::ROOT;
        }
        self.plan.gap_share = GAP_BETWEEN_PRICINGS;
        Ok(None)
    }

    fn is_closed(&self) -> bool {
        self.subproblem.bound > self.model.longest(self.model.length)
    }

    /// Prices all edges, and makes the model complete if it takes at most `most` more for that. Otherwise it gets
    /// the cheapest. Returns whether no edge had a negative reduced cost.
    fn price(
        &mut self,
        proof: &Proof,
        most: usize,
        deadline: Deadline,
    ) -> Result<bool, Interrupted> {
        let root = &mut self.subproblem;
        let longest = self.model.longest(self.model.length);
        let gap = (longest - proof.bound).max(0);
        // The edges that are missing lower the bound, so the threshold leaves some room for them.
        let threshold = gap + gap / PARTS_OF_THE_GAP + 1;
        let prices = price_all_edges(&self.model, root, proof, threshold, 2 * most, deadline)?;
        root.bound = root.bound.max(prices.bound);
        let room = longest - prices.bound;
        if room < 0 {
            return Ok(true);
        }
        let negative = prices.edges.partition_point(|edge| edge.0 < 0);
        let mut wanted = prices.edges.partition_point(|edge| edge.0 <= room);
        self.model.is_complete = room < prices.threshold && wanted <= most;
        if self.model.is_complete {
            root.outside
                .retain(|&edge| proof.reduced[edge as usize] <= room);
        } else {
            wanted = wanted
                .min(negative.max(self.model.nodes()))
                .min(2 * self.model.nodes());
        }
        let new: Vec<_> = prices.edges[..wanted]
            .iter()
            .map(|&(_, a, b)| (a, b))
            .collect();
        let (columns, outside) = new.split_at(negative.min(wanted));
        self.replace_edges(columns, outside, deadline)?;
        Ok(negative == 0)
    }

    /// Drops the edges that the root has fixed at zero from the model, and adds new ones inside and outside the LP.
    fn replace_edges(
        &mut self,
        columns: &[(Node, Node)],
        outside: &[(Node, Node)],
        deadline: Deadline,
    ) -> Result<(), Interrupted> {
        let root = &mut self.subproblem;
        root.remove_fixed_columns();
        let mut kept: Vec<u32> = root.edges_mut().map(|edge| *edge).collect();
        kept.sort_unstable();
        let mut renumbered = vec![NONE; self.model.edges.len()];
        for (new, &old) in (0..).zip(&kept) {
            renumbered[old as usize] = new;
        }
        for edge in root.edges_mut() {
            *edge = renumbered[*edge as usize];
        }
        let mut numbers = kept.len() as u32..;
        root.columns
            .extend(numbers.by_ref().take(columns.len()).map(Column::new));
        root.outside.extend(numbers.take(outside.len()));
        self.model
            .replace_edges(&kept, &[columns, outside].concat(), &mut self.random);
        let mut builder = RowBuilder::new(&self.model);
        let rows = root.cuts.iter_mut().map(|cut| &mut cut.row);
        for row in rows.chain(self.pool.rows_mut()) {
            *row = builder.row(Arc::clone(&row.cut));
            deadline.check()?;
        }
        Ok(())
    }
}

/// The degree equations over the candidate edges and those of the best tour, which has every fixed edge.
pub(super) fn first_relaxation(model: &mut Model, random: &mut Random) -> Subproblem {
    let graph = model.graph;
    let candidates = (0..graph.nodes() as Node).flat_map(|a| {
        let ranked = graph.candidates().of(a).iter().enumerate();
        ranked.map(move |(rank, &b)| (a.min(b), a.max(b), rank >= FIRST_CANDIDATES))
    });
    let in_tour = edges(&model.tour).map(|(a, b)| (a.min(b), a.max(b), false));
    let mut first: Vec<_> = candidates.chain(in_tour).collect();
    first.sort_unstable();
    first.dedup_by_key(|&mut (a, b, _)| (a, b));
    let ends: Vec<_> = first.iter().map(|&(a, b, _)| (a, b)).collect();
    model.replace_edges(&[], &ends, random);
    let mut root = Subproblem::new(graph.nodes());
    for (edge, (a, b, is_outside)) in (0..).zip(first) {
        if graph.is_fixed(a, b) {
            root.ones.push(edge);
        } else if is_outside {
            root.outside.push(edge);
        } else {
            root.columns.push(Column::new(edge));
        }
    }
    root
}
