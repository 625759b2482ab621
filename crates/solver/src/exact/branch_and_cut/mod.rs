//! Branch and cut: the root, with every edge priced, and then a best-first search over the edges left.

mod branching;
mod cutting;
mod fixed_point;
mod model;
mod pool;
mod pricing;
mod proof;
mod root;
mod row;
mod separation;
mod subproblem;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::branching::{Choice, Disjunction};
use self::cutting::{Cutter, End, Plan};
use self::fixed_point::ceiling;
use self::model::Model;
use self::pool::Pool;
use self::root::Root;
use self::row::Row;
use self::subproblem::Subproblem;
use crate::problem::{Graph, Node, Problem};
use crate::run::{Deadline, Interrupted, Random, for_each_in_parallel};
use crate::search::Search;

/// The most nodes for which branch and cut is tried. Pricing takes time in their square.
const MOST_NODES: usize = 20_000;

/// This many branches are explored at once, on any number of threads, so that a seed fixes the result.
const BATCH: usize = 8;

/// While the open branches take more memory than this, the search goes depth first.
const MOST_BYTES: usize = 400_000_000;

/// Local cuts are dear. A branch gets them if the disjunction that made it closed less than this share of the gap.
const WEAK_GAIN: f64 = 0.08;

/// A subproblem that waits to be explored. Two siblings share what they have from their parent.
struct Branch {
    parent: Arc<Subproblem>,
    side: Option<(Disjunction, bool)>,
    plan: Plan,
    /// About how much memory the parent takes.
    bytes: usize,
}

/// What exploring a branch leaves.
#[derive(Default)]
struct Visit {
    children: Vec<Branch>,
    found: Option<Vec<Node>>,
    rows: Vec<Arc<Row>>,
}

/// A search for a tour shorter than the best known.
pub(crate) struct BranchAndCut<'a> {
    model: Model<'a>,
    pool: Pool,
    random: Random,
    open: Vec<Branch>,
    /// Whether the one open branch is still the root.
    is_undivided: bool,
}

impl<'a> BranchAndCut<'a> {
    /// Whether a problem is small enough. An asymmetric city is two nodes.
    pub fn is_within_reach(problem: &Problem) -> bool {
        let nodes_a_city = if problem.instance().is_symmetric() {
            1
        } else {
            2
        };
        problem.cities() * nodes_a_city <= MOST_NODES
    }

    /// Solves the root, and raises the run's bound on the way. `None` if the deadline expires, or if no search
    /// could finish. The graph is unmerged, and the run has a tour.
    pub fn new(graph: &'a Graph, search: &mut Search, deadline: Deadline) -> Option<Self> {
        let mut tree = Self {
            model: Model::new(graph, search.incumbent(graph)),
            pool: Pool::default(),
            random: search.random().fork(),
            open: Vec::new(),
            is_undivided: true,
        };
        match tree.solve_root(search, deadline).ok()? {
            Root::Closed => {}
            Root::Open(root) => tree.open.push(Branch {
                bytes: root.bytes(),
                parent: Arc::new(root),
                side: None,
                plan: Plan::BRANCH,
            }),
            Root::OutOfReach => return None,
        }
        Some(tree)
    }

    /// Estimated cost of a branch: nodes × remaining edges.
    pub fn branch_cost(&self) -> u64 {
        (self.model.nodes() * self.model.edges.len()) as u64
    }

    /// Explores up to `branches` branches, or until `deadline` expires. A branch counts as a generation. If
    /// none is left, the run's tour is proven optimal.
    pub fn explore(
        &mut self,
        mut branches: u64,
        search: &mut Search,
        deadline: Deadline,
    ) -> Result<(), Interrupted> {
        let tour = search.incumbent(self.model.graph);
        self.absorb(Some(tour), Vec::new(), search);
        loop {
            let longest = self.model.longest(self.model.length);
            self.open.retain(|branch| branch.parent.bound <= longest);
            let Some(least) = self.open.iter().map(|branch| branch.parent.bound).min() else {
                search.declare_optimal();
                return Ok(());
            };
            self.offer_bound(least, search);
            if branches == 0 || deadline.expired() {
                return Ok(());
            }
            let bytes: usize = self.open.iter().map(|branch| branch.bytes).sum();
            if bytes < MOST_BYTES {
                self.open.sort_by_key(|branch| -branch.parent.bound);
            }
            let mut batch = Vec::new();
            while batch.len() < BATCH.min(branches as usize) && !self.open.is_empty() {
                // A stop rule ends the whole search, so the branches that were taken out are not needed again.
                search.next_generation()?;
                search.run.count(1);
                batch.extend(self.open.pop().map(|branch| (branch, self.random.fork())));
            }
            branches -= batch.len() as u64;
            let mut visits: Vec<Visit> = batch.iter().map(|_| Visit::default()).collect();
            let threads = search.run.threads();
            let jobs = batch.into_iter().zip(&mut visits).collect();
            for_each_in_parallel(jobs, threads, |((branch, random), visit)| {
                *visit = self.visit(branch, random, threads, deadline);
            });
            for visit in visits {
                self.is_undivided &= visit.children.len() < 2;
                self.open.extend(visit.children);
                self.absorb(visit.found, visit.rows, search);
            }
        }
    }

    /// Prunes a branch or divides it. If the deadline expires first, it is its own child.
    fn visit(&self, branch: Branch, random: Random, threads: usize, deadline: Deadline) -> Visit {
        let mut subproblem = Arc::unwrap_or_clone(branch.parent);
        if let Some((disjunction, is_up)) = &branch.side {
            subproblem.divide(disjunction, *is_up, self.model.nodes());
        }
        let mut cutter = Cutter::new(
            &self.model,
            &self.pool,
            subproblem,
            random,
            threads,
            deadline,
        );
        let end = cutter.run(branch.plan).0;
        let choice = matches!(end, End::Stalled | End::Failed).then(|| cutter.choose_disjunction());
        let is_root = self.is_undivided && branch.plan == Plan::BRANCH;
        let (sides, plan) = match choice {
            _ if end == End::Pruned => (Vec::new(), branch.plan),
            Some(None) => {
                cutter.offer(cutter.subproblem.edges_at_one().into_iter());
                (Vec::new(), branch.plan)
            }
            Some(Some(Choice { disjunction, gain })) if !deadline.expired() => {
                let both = vec![
                    Some((disjunction.clone(), false)),
                    Some((disjunction, true)),
                ];
                match gain < WEAK_GAIN {
                    true if is_root => (vec![None], Plan::LOCAL_CUTS),
                    true => (both, Plan::HARD_BRANCH),
                    false => (both, Plan::BRANCH),
                }
            }
            _ => (vec![None], branch.plan),
        };
        let binding = cutter
            .subproblem
            .cuts
            .iter()
            .filter(|cut| !cut.surplus.is_basic());
        cutter
            .retired
            .extend(binding.map(|cut| Arc::clone(&cut.row)));
        let bytes = cutter.subproblem.bytes();
        let parent = Arc::new(cutter.subproblem);
        let child = |side| Branch {
            parent: Arc::clone(&parent),
            side,
            plan,
            bytes,
        };
        Visit {
            children: sides.into_iter().map(child).collect(),
            found: cutter.found,
            rows: cutter.retired,
        }
    }

    /// Takes in a tour, if it is shorter than the best, and rows for the pool.
    fn absorb(&mut self, tour: Option<Vec<Node>>, rows: Vec<Arc<Row>>, search: &mut Search) {
        let graph = self.model.graph;
        if let Some(tour) = tour.filter(|tour| graph.length(tour) < self.model.length) {
            search.offer(graph, &tour);
            (self.model.length, self.model.tour) = (graph.length(&tour), tour);
        }
        self.pool.extend(rows, graph.nodes());
    }

    /// Offers a bound that holds for the tours that beat the best one. No other tour is below the lesser of the two.
    fn offer_bound(&self, bound: i128, search: &mut Search) {
        let length = self.model.length;
        let others = length - self.model.graph.tolerance(length) + 1;
        search.offer_bound(self.model.graph, ceiling(bound).min(others));
    }
}
