//! The Held-Karp lower bound.
//!
//! The node penalties climb on a sparse set of edges, in ever longer rounds. After each round a 1-tree over all
//! edges turns them into a proven bound, and its edges join the set.

mod alpha;
mod ascent;
mod boruvka;
mod clusters;
mod guide;
mod lipschitz;
mod one_tree;
mod sparse;
mod subtrees;
#[cfg(test)]
mod tests;

use std::time::Instant;

use self::ascent::Ascent;
pub(crate) use self::guide::Guide;
use self::one_tree::OneTree;
use crate::problem::{Cost, Graph};
use crate::run::{Deadline, Interrupted};
use crate::search::Search;

/// The most steps times nodes in an ascent, which is some fifteen seconds' work.
const MOST_WORK: usize = 150_000_000;
const MOST_STEPS: usize = 3100;

/// The first round's steps, and its first step size in mean edges of a tour. Each round has twice the steps of
/// the one before, and begins with this share of its step size.
const FIRST_STEPS: usize = 100;
const FIRST_STEP_SIZE: f64 = 0.4;
const COOLING: f64 = 0.3;

/// A later round that changes the bound by this share of the tour's length had far to go, and the next one does not
/// cool.
const HOT_GAIN: f64 = 5e-3;

/// An asymmetric tour weighs little once the assignment's duals are taken off, but the penalties have far
/// to go.
const SPLIT_STEP_FACTOR: f64 = 16.0;

/// A round that changes the bound by less than the first share of the tour's length is the last, or by less than
/// the second if the time is wanted for tours. One that changes it by more than the third earns overtime.
const LEAST_GAIN: f64 = 5e-5;
const LEAST_QUICK_GAIN: f64 = 3e-4;
const OVERTIME_GAIN: f64 = 5e-4;

/// A 1-tree without penalties comes first, to time one and to add the edges that a matrix's candidates
/// lack. With coordinates and more nodes than this, it is not worth its time, and this guess at that
/// stands in.
const PLAIN_TREE_NODES: usize = 1000;
const TREE_SECONDS_A_NODE: f64 = 3e-6;

/// It is made all the same if it looks to weigh this share of the tour.
const PLAIN_TREE_SHARE: f64 = 0.98;

/// If the true 1-tree is lighter than the sparse one by this share, the penalties may be too steep.
const SUSPECT_LOSS: f64 = 2e-3;

/// Raises the run's bound with up to `steps` steps, until it stops rising or `deadline` expires. The graph
/// is unmerged, and the run has a tour.
pub(crate) fn raise_bound(graph: &Graph, steps: usize, search: &mut Search, deadline: Deadline) {
    // An interruption leaves the best bound so far, and the caller polls the run's own deadline.
    let _ = raise(graph, steps, LEAST_GAIN, search, [deadline; 2]);
}

/// The same for a search that has other uses for its time, and so ends sooner. A bound that still rises
/// fast at `deadline` may go on until `overtime`.
pub(crate) fn raise_bound_with_overtime(
    graph: &Graph,
    search: &mut Search,
    deadline: Deadline,
    overtime: Deadline,
) {
    let _ = raise(
        graph,
        usize::MAX,
        LEAST_QUICK_GAIN,
        search,
        [deadline, overtime],
    );
}

fn raise(
    graph: &Graph,
    steps: usize,
    least_gain: f64,
    search: &mut Search,
    [deadline, overtime]: [Deadline; 2],
) -> Result<(), Interrupted> {
    let mut steps_left = steps.min((MOST_WORK / graph.nodes()).clamp(FIRST_STEPS, MOST_STEPS));
    let tour = search.incumbent(graph);
    let mut prover = Prover {
        graph,
        length: graph.length(&tour),
        deadline: overtime,
        seconds: TREE_SECONDS_A_NODE * graph.nodes() as f64 / search.run.threads().min(2) as f64,
    };
    let mut tree = OneTree::default();
    if graph.nodes() <= PLAIN_TREE_NODES || graph.tree().is_none() {
        tree = prover.prove(&vec![0.0; graph.nodes()], search)?;
    }
    if deadline.remaining() <= 2.0 * prover.seconds {
        return Ok(());
    }
    let length = prover.length as f64;
    let mut ascent = Ascent::new(graph, &tour, &tree.edges, overtime)?;
    // On a full grid the plain 1-tree is as long as the best tour, which the ascent would only come near.
    if tree.edges.is_empty() && ascent.value() > PLAIN_TREE_SHARE * length {
        tree = prover.prove(&ascent.penalties, search)?;
    }
    let (mut steps, mut size) = (FIRST_STEPS, FIRST_STEP_SIZE);
    if graph.is_split() {
        size *= SPLIT_STEP_FACTOR;
    }
    let mut due = deadline;
    for round in 0.. {
        // A last round that would be shorter than this one is added to it.
        if steps_left < 2 * steps {
            steps = steps_left;
        }
        let seconds = due.remaining() - prover.seconds;
        if round > 0 && seconds <= 2.0 * prover.seconds || steps == 0 {
            break;
        }
        let most_seconds = (overtime.remaining() - 1.5 * prover.seconds).max(0.5 * prover.seconds);
        ascent.climb(
            size,
            steps,
            [seconds.max(prover.seconds), most_seconds],
            overtime,
        )?;
        let before = tree.bound;
        let believed = ascent.value();
        tree = prover.prove(&ascent.penalties, search)?;
        if believed - tree.bound as f64 > SUSPECT_LOSS * length && graph.tree().is_some() {
            ascent
                .sparse
                .extend(&tree.edges, &ascent.penalties, overtime)?;
            ascent.penalties = lipschitz::raised(graph, &ascent.penalties, overtime)?;
            tree = prover.prove(&ascent.penalties, search)?;
        }
        let gain = (tree.bound - before).abs() as f64 / length;
        let doubt = (believed - tree.bound as f64) / length;
        if gain.max(doubt) < least_gain {
            break;
        }
        // The first round always gains much, and is enough for most problems.
        let is_slow = doubt > OVERTIME_GAIN || round > 0 && gain > OVERTIME_GAIN;
        due = if is_slow { overtime } else { deadline };
        steps_left -= steps;
        steps *= 2;
        if round == 0 || gain < HOT_GAIN {
            size *= COOLING;
        }
        if steps_left > 0 {
            ascent.sparse.extend(&tree.edges, &ascent.penalties, due)?;
        }
    }
    Ok(())
}

/// Turns penalties into bounds.
struct Prover<'a> {
    graph: &'a Graph,
    /// Of some tour.
    length: Cost,
    deadline: Deadline<'a>,
    /// The time that the last 1-tree took.
    seconds: f64,
}

impl Prover<'_> {
    /// Offers the bound that `penalties` prove, and returns its 1-tree. Fails if the deadline expires, and
    /// also if the bound cannot rise further.
    fn prove(&mut self, penalties: &[f64], search: &mut Search) -> Result<OneTree, Interrupted> {
        let started = Instant::now();
        let threads = search.run.threads();
        let tree = OneTree::new(self.graph, penalties, self.length, self.deadline, threads)?;
        self.seconds = started.elapsed().as_secs_f64();
        search.offer_bound(self.graph, tree.bound);
        if search.is_proven() || self.length == 0 {
            return Err(Interrupted);
        }
        Ok(tree)
    }
}
