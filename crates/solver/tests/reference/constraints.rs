//! Open paths, fixed edges, missing edges and fractional weights, against brute force.

use tourlab_solver::reference::{Auto, Eax, Exact, LinKernighan, lower_bound};
use tourlab_solver::{
    Algorithm, City, Error, Grafted, Instance, Length, Metric, NearestNeighbor, Options, Problem,
    Random, StopReason, TwoOpt, check, solve,
};
use tourlab_tsplib::Rule;

/// The shortest solution among all orders of the cities.
fn brute_force(instance: &Instance, metric: Metric) -> Option<f64> {
    fn shortest(order: &mut [City], placed: usize, measure: &dyn Fn(&[City]) -> f64) -> f64 {
        if placed == order.len() {
            return measure(order);
        }
        let mut best = f64::INFINITY;
        for other in placed..order.len() {
            order.swap(placed, other);
            best = best.min(shortest(order, placed + 1, measure));
            order.swap(placed, other);
        }
        best
    }
    let measure = |order: &[City]| match instance.violation(order) {
        None => instance.length(order, metric).unwrap().as_f64(),
        Some(_) => f64::INFINITY,
    };
    let mut order: Vec<City> = (0..instance.cities() as City).collect();
    let placed = usize::from(instance.open_path().is_none());
    Some(shortest(&mut order, placed, &measure)).filter(|length| length.is_finite())
}

/// The same by a recursion over subsets that rewards each fixed edge, unlike the solvers' own.
fn by_recursion(instance: &Instance, metric: Metric) -> Option<f64> {
    const REWARD: f64 = 1e5;
    let cities = instance.cities();
    let weight = |a: usize, b: usize| {
        let (a, b) = (a as City, b as City);
        let fixed = instance.fixed_edges();
        let is_fixed =
            fixed.contains(&(a, b)) || instance.is_symmetric() && fixed.contains(&(b, a));
        let weight = match (metric, instance.points()) {
            _ if !instance.has_edge(a, b) => f64::INFINITY,
            (Metric::Euclidean, Ok(points)) => {
                tourlab_tsplib::plane_distance(points[a as usize], points[b as usize])
            }
            _ => instance.to_length(instance.distance(a, b)).as_f64(),
        };
        weight - REWARD * f64::from(is_fixed)
    };
    let weights: Vec<f64> = (0..cities * cities)
        .map(|cell| weight(cell / cities, cell % cities))
        .collect();
    let (from, to) = instance
        .open_path()
        .map_or((Some(0), None), |ends| (ends.from, ends.to));
    let allowed = |end: Option<City>| {
        (0..cities).filter(move |&city| end.is_none_or(|end| end as usize == city))
    };
    let mut table = vec![f64::INFINITY; cities << cities];
    allowed(from).for_each(|city| table[(cities << city) + city] = 0.0);
    for state in 0..table.len() {
        let (visited, last, length) = (state / cities, state % cities, table[state]);
        let mut next = 0;
        while length.is_finite() && next < cities {
            let (slot, longer) = (
                (visited | 1 << next) * cities + next,
                length + weights[last * cities + next],
            );
            if visited >> next & 1 == 0 && longer < table[slot] {
                table[slot] = longer;
            }
            next += 1;
        }
    }
    let closing = |last: usize| {
        if instance.open_path().is_none() {
            weights[last * cities]
        } else {
            0.0
        }
    };
    let whole = allowed(to).map(|last| table[table.len() - cities + last] + closing(last));
    let length = whole.fold(f64::INFINITY, f64::min) + REWARD * instance.fixed_edges().len() as f64;
    (length < REWARD / 2.0).then_some(length)
}

fn random_problem(cities: usize, random: &mut Random) -> Problem {
    let kind = random.below(6);
    let (mut instance, metric) = if kind < 2 {
        let points = (0..cities).map(|_| [random.below(60) as f64, random.below(60) as f64, 0.0]);
        let instance = Instance::from_points("", Rule::Euc2d, points.collect()).unwrap();
        (instance, [Metric::Tsplib, Metric::Euclidean][kind])
    } else {
        let (missing, unit) = ([0, 30, 65][random.below(3)], [1.0, 100.0][random.below(2)]);
        let mut matrix = vec![0.0; cities * cities];
        for (a, b) in (0..cities).flat_map(|a| (0..cities).map(move |b| (a, b))) {
            matrix[a * cities + b] = match () {
                () if kind < 4 && b < a => matrix[b * cities + a],
                () if random.below(100) < missing => f64::INFINITY,
                () => random.below(1000) as f64 / unit,
            };
        }
        (
            Instance::from_real_matrix("", cities, matrix).unwrap(),
            Metric::Tsplib,
        )
    };
    let mut order: Vec<City> = (0..cities as City).collect();
    random.shuffle(&mut order);
    let share = [0, 0, 15, 25, 100][random.below(if cities < 10 { 5 } else { 4 })];
    let pairs = (0..cities).filter(|_| cities > 2 && random.below(100) < share);
    instance = instance
        .with_fixed_edges(pairs.map(|k| (order[k], order[(k + 1) % cities])).collect())
        .unwrap();
    random.shuffle(&mut order);
    if random.below(3) > 0 {
        let [from, to] =
            [order[0], order[cities - 1]].map(|end| (random.below(2) == 0).then_some(end));
        instance = instance.with_open_path(from, to).unwrap();
    }
    Problem::new(instance, metric).unwrap()
}

fn holds_to(oracle: fn(&Instance, Metric) -> Option<f64>, problem: &Problem, seed: u64) {
    let (instance, metric) = (problem.instance(), problem.metric());
    let optimum = oracle(instance, metric);
    let mut options = Options::default();
    options.seed = seed;
    let mut eax = Eax::default();
    eax.population = 6;
    let solvers: [(&dyn Algorithm, bool); 4] = [
        (&Exact::default(), true),
        (&Auto::default(), true),
        (&eax, false),
        (&LinKernighan::default(), false),
    ];
    for (solver, proves) in solvers {
        match (solve(problem, solver, &options), optimum) {
            (Ok(outcome), Some(optimum)) => {
                assert_eq!(instance.violation(&outcome.tour), None, "seed {seed}");
                let excess = outcome.length.as_f64() - optimum;
                let is_optimal = outcome.stop_reason == StopReason::Optimal;
                assert!(
                    excess > -1e-7 && (!is_optimal || excess < 1e-7) && (is_optimal || !proves),
                    "seed {seed}: {outcome:?}, not {optimum}"
                );
                assert!(
                    outcome
                        .trace
                        .iter()
                        .all(|point| point.length.as_f64() < 1e3 * instance.cities() as f64)
                );
            }
            (Err(Error::NoTour { is_proven, .. }), None) => {
                assert!(is_proven || !proves, "seed {seed}")
            }
            (
                Err(Error::NoTour {
                    is_proven: false, ..
                }),
                Some(_),
            ) if !proves => {}
            (other, _) => panic!("seed {seed}: {other:?}, where the optimum is {optimum:?}"),
        }
    }
    if let Some(optimum) = optimum {
        let bound = lower_bound(problem, &options).unwrap().unwrap();
        assert!(
            bound.as_f64() <= optimum + 1e-7,
            "seed {seed}: {bound} > {optimum}"
        );
    }
}

#[test]
fn small_problems_of_every_kind_agree_with_brute_force() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        holds_to(
            brute_force,
            &random_problem(1 + random.below(7), &mut random),
            seed,
        );
    }
}

#[test]
fn larger_problems_agree_with_a_plain_recursion() {
    for seed in 0..150 {
        let mut random = Random::new(seed);
        holds_to(
            by_recursion,
            &random_problem(9 + random.below(6), &mut random),
            seed,
        );
    }
}

#[test]
fn a_long_line_is_walked_from_end_to_end() {
    let points = (0..1500)
        .map(|k| [f64::from(k * 7 % 1500) * 10.0, 0.0, 0.0])
        .collect();
    let line = Instance::from_points("line", Rule::Euc2d, points).unwrap();
    // City 100 lies at 7000, and the nearer end at 0.
    for (from, length) in [(None, 14_990), (Some(100), 21_990)] {
        let problem = Problem::new(
            line.clone().with_open_path(from, None).unwrap(),
            Metric::Tsplib,
        )
        .unwrap();
        let outcome = solve(&problem, &LinKernighan::default(), &Options::default()).unwrap();
        assert_eq!(outcome.length, Length::Integer(length));
    }
}

#[test]
fn twelve_asymmetric_cities_that_need_huge_arcs_are_proven() {
    let mut random = Random::new(1);
    let huge = 1_000_000_000_000_000;
    let weight =
        |cell: usize| random.below(100) as i64 + if cell / 48 == cell % 12 / 4 { 0 } else { huge };
    let instance = Instance::from_matrix("", 12, (0..144).map(weight).collect()).unwrap();
    let outcome = solve(
        &Problem::new(instance, Metric::Tsplib).unwrap(),
        &Exact::default(),
        &Options::default(),
    )
    .unwrap();
    assert_eq!(outcome.stop_reason, StopReason::Optimal);
    assert!(matches!(outcome.length, Length::Integer(length) if length / huge == 3));
}

#[test]
fn the_papers_algorithms_refuse_a_path_and_never_end_on_a_missing_edge() {
    let mut failures = 0;
    for seed in 0..60 {
        let problem = random_problem(8, &mut Random::new(seed));
        let solvers: [&dyn Algorithm; 3] = [
            &Grafted::default(),
            &TwoOpt::default(),
            &NearestNeighbor::default(),
        ];
        for solver in solvers {
            assert!(check(&problem, solver).is_err() || !problem.is_constrained());
            match solve(&problem, solver, &Options::default()) {
                Ok(outcome) => assert_eq!(problem.instance().violation(&outcome.tour), None),
                Err(Error::NoTour { .. }) => failures += 1,
                Err(error) => assert_eq!(check(&problem, solver), Err(error)),
            }
        }
    }
    assert!(failures > 0);
}
