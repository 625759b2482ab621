//! Edge assembly on one region of a large tour after another.
//!
//! A population's time for each node grows with the number of nodes, so in a given time regions can have far
//! more tours than the whole graph could. Regions that share no node evolve at the same time. Together their
//! changes may leave subtours, which are merged as a child's are.

use std::time::{Duration, Instant};

use super::member::{Edits, Member};
use super::part::{Effort, Part};
use super::regions::{disjoint_batches, regions};
use super::repair::Repair;
use crate::problem::{Graph, Node};
use crate::run::{Interrupted, Random, for_each_in_parallel};
use crate::search::Search;

/// The most regions that evolve against one state of the tour, unless there are more threads than that.
const BATCH: usize = 32;

/// The time that it takes, for each node, to make a batch's changes and hand in the tour.
const MERGING_TIME: Duration = Duration::from_nanos(100);

/// One region's share of a batch.
struct RegionOutcome {
    nodes: Vec<Node>,
    random: Random,
    edits: Edits,
    evaluations: u64,
}

/// Improves the run's best tour by a population on each region of a new division of `graph`, which has
/// coordinates. The regions have about `size` nodes. An effort in seconds is that of the whole pass. A batch of
/// regions counts as a generation.
pub(in crate::algorithms) fn improve_by_regions(
    graph: &Graph,
    size: usize,
    effort: Effort,
    search: &mut Search,
) -> Result<(), Interrupted> {
    let (threads, mut deadline) = (search.run.threads(), search.run.deadline);
    let started = Instant::now();
    let regions = regions(graph, size, search.random(), deadline)?;
    let batches = match effort {
        Effort::Tours(_) => disjoint_batches(regions, BATCH, 1, graph.nodes()),
        Effort::Seconds(_) => {
            deadline = deadline.earlier_by(MERGING_TIME * graph.nodes() as u32);
            disjoint_batches(regions, BATCH.max(threads), threads, graph.nodes())
        }
    };
    let turns = |batch: &Vec<Vec<Node>>| batch.len().div_ceil(threads);
    let mut turns_left: usize = batches.iter().map(turns).sum();
    let mut tour = Member::new(graph, search.incumbent(graph));
    let mut repair = Repair::new(graph);
    for batch in batches {
        search.next_generation()?;
        let effort = match effort {
            Effort::Tours(_) => effort,
            Effort::Seconds(all) => {
                Effort::Seconds((all - started.elapsed().as_secs_f64()) / turns_left as f64)
            }
        };
        turns_left -= turns(&batch);
        let threads_each = (threads / batch.len()).max(1);
        let outcome = |nodes| RegionOutcome {
            nodes,
            random: search.random().fork(),
            edits: Edits::default(),
            evaluations: 0,
        };
        let mut outcomes: Vec<_> = batch.into_iter().map(outcome).collect();
        for_each_in_parallel(outcomes.iter_mut().collect(), threads, |region| {
            if !deadline.expired()
                && let Some(part) = Part::new(graph, &tour, &region.nodes)
                && let Ok(result) = part.evolve(effort, threads_each, &mut region.random, deadline)
            {
                (region.edits, region.evaluations) = result;
            }
        });
        let mut all = Edits::default();
        for region in outcomes {
            all.removed.extend(region.edits.removed);
            all.added.extend(region.edits.added);
            all.gain += region.edits.gain;
            search.run.count(region.evaluations);
        }
        // Merging subtours may cost all that was gained.
        let is_one_tour = all.gain > 0 && repair.complete(&mut tour, &mut all);
        if is_one_tour && all.gain > 0 {
            tour.apply(&all, &mut Vec::new());
            debug_assert_eq!(tour.length, graph.length(&tour.order));
            search.offer(graph, &tour.order);
        }
    }
    search.run.deadline.check()
}
