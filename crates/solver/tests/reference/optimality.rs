//! Proofs and bounds against dynamic programming.

use tourlab_solver::reference::{Auto, Eax, Exact, lower_bound};
use tourlab_solver::{Algorithm, City, Length, Metric, Options, Problem, StopReason};
use tourlab_tsplib::{Rule, plane_distance};

use crate::problems::{every_kind, from_points, heuristics, label, options, run, uniform};

/// Bellman, Held and Karp's recursion over the sets of cities visited after the last one.
fn shortest<T: Copy + PartialOrd + std::ops::Add<Output = T>>(
    cities: usize,
    weight: impl Fn(usize, usize) -> T,
) -> T {
    let home = cities - 1;
    let least = |a: T, b: T| if b < a { b } else { a };
    let mut ending_at = vec![vec![None; home]; 1 << home];
    for set in 1_usize..1 << home {
        for last in (0..home).filter(|last| set >> last & 1 == 1) {
            let before = (0..home)
                .filter_map(|city| Some(ending_at[set ^ 1 << last][city]? + weight(city, last)));
            ending_at[set][last] = before.reduce(least).or(Some(weight(home, last)));
        }
    }
    (0..home)
        .map(|last| ending_at[(1 << home) - 1][last].unwrap() + weight(last, home))
        .reduce(least)
        .unwrap()
}

/// The least and the greatest length that count as the optimum, which differ by rounding error.
fn optimum(problem: &Problem) -> (Length, Length) {
    let instance = problem.instance();
    if problem.metric() == Metric::Tsplib {
        let length = shortest(problem.cities(), |a, b| {
            instance.distance(a as City, b as City)
        });
        return (length.into(), length.into());
    }
    let points = instance.points().unwrap();
    let length = shortest(problem.cities(), |a, b| {
        plane_distance(points[a], points[b])
    });
    (
        (length * (1.0 - 1e-14)).into(),
        (length * (1.0 + 2e-10)).into(),
    )
}

#[test]
fn proofs_and_bounds_agree_with_dynamic_programming() {
    for cities in [4, 5, 7, 8, 9, 11, 13] {
        for problem in every_kind(cities, cities as u64) {
            let (least, most) = optimum(&problem);
            for algorithm in [&Exact::default() as &dyn Algorithm, &Auto::default()] {
                let outcome = run(&problem, algorithm, &Options::default());
                assert_eq!(
                    outcome.stop_reason,
                    StopReason::Optimal,
                    "{}",
                    label(&problem)
                );
                assert!(
                    (least..=most).contains(&outcome.length),
                    "{}",
                    label(&problem)
                );
                assert_eq!(outcome.lower_bound, Some(outcome.length));
            }
            // From a poor tour, a bound that is too high cannot hide behind the tour's length.
            let poor: Vec<City> = (0..cities as City).collect();
            let bound = lower_bound(&problem, &options(|options| options.start = Some(&poor)))
                .unwrap()
                .unwrap();
            assert!(bound <= most, "{}", label(&problem));
        }
    }
}

#[test]
fn no_bound_exceeds_a_tour_on_problems_with_several_levels_of_cells() {
    for problem in every_kind(90, 1) {
        let poor: Vec<City> = (0..90).collect();
        let bound = lower_bound(&problem, &options(|options| options.start = Some(&poor)))
            .unwrap()
            .unwrap();
        for algorithm in heuristics() {
            assert!(
                bound <= run(&problem, &*algorithm, &Options::default()).length,
                "{}",
                label(&problem)
            );
        }
    }
}

#[test]
fn the_bound_is_within_two_percent_on_uniform_and_on_clustered_cities() {
    let spread = uniform(300, Metric::Euclidean);
    let points = spread.instance().points().unwrap().iter().enumerate();
    let clustered = points.map(|(city, [x, y, _])| {
        [
            x + (city % 3) as f64 * 1e6,
            y + (city % 2) as f64 * 1e6,
            0.0,
        ]
    });
    for problem in [
        &from_points(
            "clustered",
            Rule::Euc2d,
            Metric::Tsplib,
            clustered.collect(),
        ),
        &spread,
    ] {
        let length = run(problem, &*heuristics()[0], &Options::default())
            .length
            .as_f64();
        let bound = lower_bound(problem, &Options::default())
            .unwrap()
            .unwrap()
            .as_f64();
        assert!(
            (0.98 * length..=length).contains(&bound),
            "{}: {bound} for {length}",
            label(problem)
        );
    }
}

#[test]
fn a_proof_may_visit_the_cities_of_one_point_apart() {
    // Rounding makes each spoke weigh 0 and each other edge 1, so the hub is worth passing four times.
    let spokes = [
        [0.45, 0.0, 0.0],
        [0.0, 0.45, 0.0],
        [-0.45, 0.0, 0.0],
        [0.0, -0.45, 0.0],
    ];
    let problem = from_points(
        "hub",
        Rule::Euc2d,
        Metric::Tsplib,
        [&spokes[..], &[[0.0; 3]; 8]].concat(),
    );
    for algorithm in [&Exact::default() as &dyn Algorithm, &Auto::default()] {
        let outcome = run(&problem, algorithm, &Options::default());
        assert_eq!(
            (outcome.length, outcome.stop_reason),
            (Length::Integer(0), StopReason::Optimal)
        );
    }
}

#[test]
fn edge_assembly_reaches_the_proven_optimum_of_150_cities() {
    for metric in [Metric::Tsplib, Metric::Euclidean] {
        let problem = uniform(150, metric);
        let proven = run(&problem, &Exact::default(), &Options::default());
        assert_eq!(proven.stop_reason, StopReason::Optimal);
        let found = run(
            &problem,
            &Eax::default(),
            &options(|options| options.seed = 7),
        );
        assert!((found.length.as_f64() - proven.length.as_f64()).abs() < 1e-6);
    }
}

/// On a line the Held-Karp bound is the optimum, which is there and back. The plain 1-tree is half of that.
#[test]
fn the_bound_of_cities_on_a_line_is_within_a_percent_of_the_optimum() {
    let mut random = tourlab_solver::Random::new(1);
    let places = (0..400)
        .map(|_| random.below(1_000_000) as f64)
        .chain([0.0, 1e6]);
    let line = tourlab_solver::Instance::from_points(
        "line",
        Rule::Euc2d,
        places.map(|x| [x, 0.0, 0.0]).collect(),
    );
    let problem = Problem::new(line.unwrap(), Metric::Tsplib).unwrap();
    let bound = lower_bound(&problem, &Options::default()).unwrap().unwrap();
    assert!((1.98e6..=2e6).contains(&bound.as_f64()), "{bound}");
}

/// Both optima are a rectangle's perimeter, and so are both Held-Karp bounds. The plain 1-tree of the
/// first is half of that, and the second's lacks one of the short sides.
#[test]
fn the_bound_of_a_long_line_and_of_two_rows_of_duplicates_is_within_a_thousandth() {
    for (height, copies) in [(0.0, 1), (2e5, 3)] {
        let mut random = tourlab_solver::Random::new(1);
        let places = (0..1500 / copies).map(|_| random.below(1_000_000) as f64);
        let inner = places.zip([0.0, height].into_iter().cycle());
        let corners = [(0.0, 0.0), (0.0, height), (1e6, 0.0), (1e6, height)];
        let points = inner
            .chain(corners)
            .flat_map(|(x, y)| vec![[x, y, 0.0]; copies]);
        let problem = from_points("rows", Rule::Euc2d, Metric::Tsplib, points.collect());
        let bound = lower_bound(&problem, &Options::default()).unwrap().unwrap();
        let share = bound.as_f64() / (2e6 + 2.0 * height);
        assert!((0.999..=1.0).contains(&share), "{bound}");
    }
}

#[test]
fn the_bound_of_a_large_full_grid_is_its_optimum() {
    let grid = (0..1600).map(|k| [f64::from(k % 40 * 1000), f64::from(k / 40 * 1000), 0.0]);
    let problem = from_points("grid", Rule::Euc2d, Metric::Tsplib, grid.collect());
    let bound = lower_bound(&problem, &Options::default()).unwrap();
    assert_eq!(bound, Some(Length::Integer(1_600_000)));
}
