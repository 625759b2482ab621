use tourlab_tsplib::Length;

use super::lin_kernighan::first_local_optimum;
use crate::error::Error;
use crate::exact::held_karp;
use crate::problem::{Layout, Problem};
use crate::run::{Options, Run, Stop};
use crate::search::Search;

/// The Held-Karp bound, or as close to it as the time limit and the cancel flag in `options` allow. No
/// tour is shorter. `None` if there was no time for any bound.
///
/// The result is best with a good tour in [`Options::start`].
pub fn lower_bound(problem: &Problem, options: &Options) -> Result<Option<Length>, Error> {
    if let Some(start) = options.start {
        problem
            .instance()
            .penalized_length(start, problem.metric())?;
    }
    problem.check_feasible()?;
    let stop = Stop {
        time_limit: options.stop.time_limit,
        ..Stop::default()
    };
    let options = Options {
        stop,
        progress: None,
        ..options.clone()
    };
    let mut run = Run::new(&options);
    let tour = Search::conduct_on_graph(problem, &mut run, &|search| {
        let graph = search.graph(Layout::Distinct)?;
        if options.start.is_some() {
            search.offer_start();
        } else {
            first_local_optimum(&graph, search)?;
        }
        held_karp::raise_bound(&graph, usize::MAX, search, search.run.deadline);
        Ok(())
    });
    Ok(run.finish(tour).lower_bound)
}
