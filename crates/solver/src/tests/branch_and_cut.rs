//! Branch and cut from a random tour. In a real run the first tour is nearly always optimal already, so a
//! cut or a bound that wrongly ruled tours out would go unnoticed there.

use tourlab_tsplib::Rule;

use crate::exact::Root;
use crate::problem::Layout;
use crate::reference::{Eax, Exact};
use crate::run::Deadline;
use crate::tour::shortest_by_subsets;
use crate::{Instance, Metric, Options, Outcome, Problem, Random, Run, Search, StopReason, solve};

/// The families of [`problem`].
const FAMILIES: u64 = 6;

fn problem(cities: usize, seed: u64) -> Problem {
    let mut random = Random::new(seed);
    let mut draw = |bound: usize| random.below(bound) as i32;
    let mut matrix = |index: fn(usize, usize) -> (usize, usize)| {
        let weights: Vec<i32> = (0..cities * cities).map(|_| draw(1000)).collect();
        let weight = |at: usize| {
            let (row, column) = index(at / cities, at % cities);
            weights[row * cities + column].into()
        };
        Instance::from_matrix("", cities, (0..weights.len()).map(weight).collect())
    };
    let instance = match seed % FAMILIES {
        0 => matrix(|row, column| (row, column)),
        1 => matrix(|row, column| (row.min(column), row.max(column))),
        family => {
            let point = |city: usize| match family {
                // Many ties and duplicates.
                2 => [draw(12), draw(12)],
                // The lines of a lattice, which leave a wide gap.
                3 if city.is_multiple_of(2) => [300 * draw(4), draw(900)],
                3 => [draw(900), 300 * draw(4)],
                _ => [draw(1000), draw(1000)],
            };
            let points = (0..cities).map(point);
            let points = points.map(|[x, y]| [x.into(), y.into(), 0.0]);
            Instance::from_points("", Rule::Euc2d, points.collect())
        }
    };
    let instance = match (instance.unwrap(), seed / FAMILIES % 4) {
        (instance, 1) => instance.with_fixed_edges(vec![(0, 1), (1, 2), (4, 5)]),
        (instance, 2) => {
            instance.with_open_path(Some(3).filter(|_| cities.is_multiple_of(2)), None)
        }
        (instance, _) => Ok(instance),
    };
    let metric = if seed % FAMILIES == 5 {
        Metric::Euclidean
    } else {
        Metric::Tsplib
    };
    Problem::new(instance.unwrap(), metric).unwrap()
}

/// In short turns, as `auto` gives them.
fn proof_from_a_random_tour(problem: &Problem, parallel: bool) -> Outcome {
    proof_in_turns(problem, 3, parallel)
}

fn proof_in_turns(problem: &Problem, branches: u64, parallel: bool) -> Outcome {
    let options = Options {
        parallel,
        ..Options::default()
    };
    let outcome = search_in_turns(problem, branches, &options);
    assert_eq!(outcome.stop_reason, StopReason::Optimal);
    outcome
}

fn search_in_turns(problem: &Problem, branches: u64, options: &Options) -> Outcome {
    let mut run = Run::new(options);
    let tour = Search::conduct(problem, &mut run, |search| {
        let deadline = search.run.deadline;
        let graph = search.graph(Layout::Distinct)?;
        let tour = graph.random_tour(search.random());
        search.offer(&graph, &tour);
        let mut tree = Root::new(&graph, search).solve(search, deadline).unwrap();
        while !search.is_proven() {
            let before = search.run.generation();
            tree.explore(branches, search, deadline)?;
            assert!(search.run.generation() - before <= branches);
        }
        Ok(())
    });
    run.finish(tour)
}

#[test]
fn branch_and_cut_finds_what_dynamic_programming_finds() {
    for seed in 0..20 * FAMILIES {
        let problem = problem(9 + seed as usize % 7, seed);
        let tour = shortest_by_subsets(&problem, problem.constraints(), Deadline::NEVER).unwrap();
        let found = proof_from_a_random_tour(&problem, false).length;
        let difference = found.as_f64() - problem.measure(&tour).as_f64();
        assert!(difference.abs() < 1e-6, "seed {seed}");
    }
}

#[test]
fn no_cut_or_branch_loses_the_tour_that_edge_assembly_finds() {
    let eax = Eax {
        population: 30,
        ..Eax::default()
    };
    let mut branched = 0;
    for seed in 0..5 * FAMILIES {
        let problem = problem(70, seed);
        let found = solve(&problem, &eax, &Options::default()).unwrap();
        let proven = proof_from_a_random_tour(&problem, false);
        assert!(
            proven.length.as_f64() < found.length.as_f64() + 1e-6,
            "seed {seed}"
        );
        branched += usize::from(proven.evaluations > 2);
    }
    assert!(branched >= 3, "{branched}");
}

#[test]
fn a_search_with_many_branches_is_the_same_on_any_number_of_threads() {
    let problem = problem(80, 0);
    let alone = proof_in_turns(&problem, u64::MAX, false);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(3)
        .build()
        .unwrap();
    let shared = pool.install(|| proof_in_turns(&problem, u64::MAX, true));
    assert!(alone.evaluations > 4, "{}", alone.evaluations);
    assert_eq!(
        (alone.tour, alone.evaluations),
        (shared.tour, shared.evaluations)
    );
}

/// A stop rule in the population cuts the root's first rounds short, at a point that depends on the threads.
#[test]
fn exact_is_the_same_on_any_number_of_threads_wherever_it_stops() {
    let problem = problem(120, 0);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(3)
        .build()
        .unwrap();
    let run = |evaluations, parallel| {
        let mut options = Options {
            parallel,
            ..Options::default()
        };
        options.stop.evaluations = evaluations;
        let found = pool
            .install(|| solve(&problem, &Exact::default(), &options))
            .unwrap();
        (
            found.stop_reason,
            found.evaluations,
            found.lower_bound,
            found.tour,
        )
    };
    let whole = run(None, false);
    assert_eq!(whole.0, StopReason::Optimal);
    assert_eq!(whole, run(None, true));
    let stopped = run(Some(whole.1 / 2), false);
    assert_eq!(stopped.0, StopReason::Evaluations);
    assert_eq!(stopped, run(Some(whole.1 / 2), true));
}

#[test]
fn a_count_that_ends_in_the_middle_of_a_batch_leaves_a_true_bound() {
    let problem = problem(80, 0);
    let whole = proof_in_turns(&problem, u64::MAX, false);
    for evaluations in [2, 5, 11, 20] {
        let mut options = Options::default();
        options.stop.evaluations = Some(evaluations);
        let stopped = search_in_turns(&problem, u64::MAX, &options);
        assert_eq!(
            (stopped.stop_reason, stopped.evaluations),
            (StopReason::Evaluations, evaluations)
        );
        assert!(stopped.lower_bound.unwrap() <= whole.length);
    }
}

/// A cycle through all cities, and as many random edges again. Any other edge weighs `missing`.
fn sparse_problem(cities: usize, missing: i64, seed: u64) -> Problem {
    let mut random = Random::new(seed);
    let mut cycle: Vec<usize> = (0..cities).collect();
    random.shuffle(&mut cycle);
    let mut weights = vec![missing; cities * cities];
    for at in 0..cities {
        for other in [cycle[(at + 1) % cities], random.below(cities)] {
            let weight = random.below(1000) as i64;
            weights[cycle[at] * cities + other] = weight;
            weights[other * cities + cycle[at]] = weight;
        }
    }
    let instance = Instance::from_matrix("", cities, weights);
    Problem::new(instance.unwrap(), Metric::Tsplib).unwrap()
}

/// The first tour may take a missing edge, and an LP that is scaled by it cannot tell the real weights apart.
#[test]
fn exact_proves_the_optimum_of_a_sparse_graph_however_much_its_missing_edges_weigh() {
    for seed in 0..5 {
        let [light, heavy] = [1_000_000, 1_000_000_000_000_000].map(|missing| {
            let problem = sparse_problem(200, missing, seed);
            let found = solve(&problem, &Exact::default(), &Options::default()).unwrap();
            assert_eq!(found.stop_reason, StopReason::Optimal, "seed {seed}");
            found.length
        });
        assert_eq!(light, heavy, "seed {seed}");
    }
}

/// Every edge across is as good as every other, so nearly all reduced costs are zero.
#[test]
fn a_bipartite_graph_with_one_city_too_many_takes_one_edge_within_a_side() {
    let weight = |at: usize| 1 + i64::from((at / 41 < 20) == (at % 41 < 20));
    let instance = Instance::from_matrix("", 41, (0..41 * 41).map(weight).collect());
    let problem = Problem::new(instance.unwrap(), Metric::Tsplib).unwrap();
    let proven = proof_from_a_random_tour(&problem, false);
    assert_eq!(proven.length.as_f64(), 42.0);
    assert!(proven.evaluations < 100, "{}", proven.evaluations);
}
