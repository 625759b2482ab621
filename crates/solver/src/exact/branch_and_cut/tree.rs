//! The search tree: batches of the branches with the lowest bounds, each explored a few levels deep.

use std::sync::Arc;

use super::branching::{Choice, Disjunction};
use super::cutting::{Cutter, End, Plan};
use super::model::Model;
use super::pool::Pool;
use super::row::Row;
use super::subproblem::Subproblem;
use crate::problem::{Cost, Node, Problem};
use crate::run::{Deadline, Interrupted, Random, for_each_in_parallel};
use crate::search::Search;

/// The most nodes for which branch and cut is tried. Pricing takes time in their square.
const MOST_NODES: usize = 20_000;

/// A batch takes up to this many open branches, and shares out this many visits among them and their descendants.
/// Until it ends, a branch learns only from its ancestors, so a seed fixes the result on any number of threads.
const BATCH_BRANCHES: u64 = 16;
const BATCH_VISITS: u64 = 64;

/// While the open branches take more memory than this, the search goes depth first.
const MOST_BYTES: usize = 400_000_000;

/// Local cuts are costly. A branch gets them if the disjunction that made it closed less than this share of the gap.
const WEAK_GAIN: f64 = 0.08;

/// A subproblem that waits to be explored. Two siblings share what they have from their parent.
struct Branch {
    parent: Arc<Subproblem>,
    side: Option<(Disjunction, bool)>,
    plan: Plan,
    /// Whether it is the root, on its first visit.
    is_root: bool,
    /// About how much memory the parent takes.
    bytes: usize,
}

/// What a branch learns from its ancestors in the same batch.
#[derive(Clone)]
struct Inheritance {
    /// The length to beat.
    length: Cost,
    /// Cuts that were binding and have left the LP.
    retired: Vec<Arc<Row>>,
}

/// What exploring a branch leaves.
struct Visit {
    /// Those that are still open.
    children: Vec<Branch>,
    found: Option<Vec<Node>>,
    /// Cuts for the pool.
    rows: Vec<Arc<Row>>,
    /// Whether the branch was made in the same batch.
    is_descendant: bool,
}

/// A search for a tour shorter than the best known. It begins as a [`Root`](super::Root).
pub(crate) struct BranchAndCut<'a> {
    model: Model<'a>,
    pool: Pool,
    random: Random,
    open: Vec<Branch>,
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

    /// `root` is `None` if its bound is a proof already.
    pub(super) fn new(
        model: Model<'a>,
        pool: Pool,
        random: Random,
        root: Option<Subproblem>,
    ) -> Self {
        let branch = |root: Subproblem| Branch {
            bytes: root.bytes(),
            parent: Arc::new(root),
            side: None,
            plan: Plan::BRANCH,
            is_root: true,
        };
        Self {
            model,
            pool,
            random,
            open: root.into_iter().map(branch).collect(),
        }
    }

    /// Estimated cost of a branch: nodes × remaining edges.
    pub fn branch_cost(&self) -> u64 {
        (self.model.nodes() * self.model.edges.len()) as u64
    }

    /// Explores up to `branches` branches, or until `deadline` expires. A branch that is explored in time counts as
    /// a generation. If none is left, the run's tour is proven optimal.
    pub fn explore(
        &mut self,
        mut branches: u64,
        search: &mut Search,
        deadline: Deadline,
    ) -> Result<(), Interrupted> {
        self.model.adopt(Some(search.incumbent(self.model.graph)));
        loop {
            let longest = self.model.longest(self.model.length);
            self.open.retain(|branch| branch.parent.bound <= longest);
            let Some(least) = self.open.iter().map(|branch| branch.parent.bound).min() else {
                search.declare_optimal();
                return Ok(());
            };
            self.model.report(least, search);
            if branches == 0 || deadline.expired() {
                return Ok(());
            }
            let batch = self.next_batch(branches.min(BATCH_BRANCHES), search)?;
            let inheritance = Inheritance {
                length: self.model.length,
                retired: Vec::new(),
            };
            let mut random = self.random.fork();
            let allowance = branches.min(BATCH_VISITS);
            let threads = search.run.threads();
            let mut counted = Ok(());
            for visit in self.descend(
                batch,
                allowance,
                &inheritance,
                &mut random,
                threads,
                deadline,
            ) {
                if visit.is_descendant && !deadline.expired() {
                    counted = counted.and_then(|()| count_branch(search));
                    // The batch's own branches are counted already, so their tours are kept after a stop rule is met.
                    if counted.is_err() {
                        continue;
                    }
                }
                branches -= 1;
                if let Some(tour) = &visit.found {
                    search.offer(self.model.graph, tour);
                }
                self.model.adopt(visit.found);
                self.pool.extend(visit.rows, self.model.nodes());
                self.open.extend(visit.children);
            }
            counted?;
        }
    }

    /// Takes out up to `most` open branches.
    fn next_batch(&mut self, most: u64, search: &mut Search) -> Result<Vec<Branch>, Interrupted> {
        let bytes: usize = self.open.iter().map(|branch| branch.bytes).sum();
        if bytes < MOST_BYTES {
            self.open.sort_by_key(|branch| -branch.parent.bound);
        }
        let mut batch = Vec::new();
        for _ in 0..self.open.len().min(most as usize) {
            count_branch(search)?;
            batch.extend(self.open.pop());
        }
        Ok(batch)
    }

    /// Explores `branches` and their descendants, in at most `allowance` visits, which is at least one for each.
    /// A child waits for no branch but its parent.
    fn descend(
        &self,
        branches: Vec<Branch>,
        allowance: u64,
        inheritance: &Inheritance,
        random: &mut Random,
        threads: usize,
        deadline: Deadline,
    ) -> Vec<Visit> {
        let allowance_below = allowance / branches.len() as u64 - 1;
        let mut subtrees: Vec<Vec<Visit>> = branches.iter().map(|_| Vec::new()).collect();
        let seeded = branches.into_iter().map(|branch| (branch, random.fork()));
        let jobs = seeded.zip(&mut subtrees).collect();
        for_each_in_parallel(jobs, threads, |((branch, mut random), visits)| {
            let mut inheritance = inheritance.clone();
            let mut visit = self.visit(branch, &mut inheritance, random.fork(), threads, deadline);
            let mut below = Vec::new();
            if (1..=allowance_below).contains(&(visit.children.len() as u64)) && !deadline.expired()
            {
                let children = std::mem::take(&mut visit.children);
                below = self.descend(
                    children,
                    allowance_below,
                    &inheritance,
                    &mut random,
                    threads,
                    deadline,
                );
            }
            visits.push(visit);
            visits.extend(below.into_iter().map(|visit| Visit {
                is_descendant: true,
                ..visit
            }));
        });
        subtrees.into_iter().flatten().collect()
    }

    /// Prunes a branch or divides it, and adds to the inheritance. If the deadline expires first, the branch is its
    /// own child.
    fn visit(
        &self,
        branch: Branch,
        inheritance: &mut Inheritance,
        random: Random,
        threads: usize,
        deadline: Deadline,
    ) -> Visit {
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
        let inherited = inheritance.retired.len();
        cutter.length = inheritance.length;
        cutter.retired = std::mem::take(&mut inheritance.retired);
        let end = cutter.run(branch.plan).0;
        let choice = matches!(end, End::Stalled | End::Failed).then(|| cutter.choose_disjunction());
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
                    true if branch.is_root => (vec![None], Plan::LOCAL_CUTS),
                    true => (both, Plan::HARD_BRANCH),
                    false => (both, Plan::BRANCH),
                }
            }
            _ => (vec![None], branch.plan),
        };
        let binding = (cutter.subproblem.cuts.iter()).filter(|cut| !cut.surplus.is_basic());
        let mut rows = cutter.retired[inherited..].to_vec();
        rows.extend(binding.map(|cut| Arc::clone(&cut.row)));
        (inheritance.length, inheritance.retired) = (cutter.length, cutter.retired);
        let is_root = branch.is_root && sides.len() == 1 && plan == branch.plan;
        let bytes = cutter.subproblem.bytes();
        let parent = Arc::new(cutter.subproblem);
        let child = |side| Branch {
            parent: Arc::clone(&parent),
            side,
            plan,
            is_root,
            bytes,
        };
        Visit {
            children: sides.into_iter().map(child).collect(),
            found: cutter.found,
            rows,
            is_descendant: false,
        }
    }
}

/// A stop rule ends the whole search, so the branches that are lost with an error are not needed again.
fn count_branch(search: &mut Search) -> Result<(), Interrupted> {
    search.next_generation()?;
    search.run.count(1);
    Ok(())
}
