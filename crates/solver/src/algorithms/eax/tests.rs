use tourlab_tsplib::Rule;

use super::part::Effort;
use super::partition::improve_by_regions;
use crate::operators::construction::greedy_tour;
use crate::problem::Layout;
use crate::tests::samples::points;
use crate::{City, Instance, Length, Metric, Options, Problem, Random, Run, Search};

/// What passes over regions of this size make of the tour `start`, or else of a greedy one: the lengths before
/// and after, and the tour.
fn after_passes(
    problem: &Problem,
    start: Option<&[City]>,
    size: usize,
    passes: usize,
    threads: usize,
) -> (Length, Length, Vec<City>) {
    let options = Options {
        parallel: true,
        ..Options::default()
    };
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap();
    pool.install(|| {
        let mut run = Run::new(&options);
        let mut first = None;
        let tour = Search::conduct(problem, &mut run, |search| {
            let graph = search.graph(Layout::Merged)?;
            let tour = match start {
                Some(start) => graph.import(start),
                None => greedy_tour(&graph, search.run.deadline)?,
            };
            search.offer(&graph, &tour);
            first = search.run.best();
            (0..passes).try_for_each(|_| improve_by_regions(&graph, size, Effort::Tours(6), search))
        });
        (first.unwrap(), problem.measure(&tour), tour)
    })
}

#[test]
fn regions_find_the_optimum_of_cities_on_a_circle() {
    let place = |city| {
        let angle = std::f64::consts::TAU * f64::from(city) / 900.0;
        [1e5 * angle.cos(), 1e5 * angle.sin(), 0.0]
    };
    let circle = Instance::from_points("circle", Rule::Euc2d, (0..900).map(place).collect());
    let problem = Problem::new(circle.unwrap(), Metric::Tsplib).unwrap();
    let mut start: Vec<City> = (0..900).collect();
    let optimum = problem.measure(&start);
    let mut random = Random::new(1);
    start
        .chunks_mut(10)
        .for_each(|cities| random.shuffle(cities));
    let (first, last, _) = after_passes(&problem, Some(&start), 100, 2, 1);
    assert!(first > optimum);
    assert_eq!(last, optimum);
}

#[test]
fn regions_give_the_same_tour_on_any_number_of_threads() {
    let problem = Problem::new(
        points(1000, Rule::Euc2d, 10_000, &mut Random::new(1)),
        Metric::Tsplib,
    )
    .unwrap();
    assert_eq!(
        after_passes(&problem, None, 40, 1, 1),
        after_passes(&problem, None, 40, 1, 3)
    );
}

#[test]
fn regions_shorten_a_tour_under_every_rule_and_constraint() {
    let mut random = Random::new(1);
    let mut sample = |rule| points(300, rule, 80, &mut random);
    let path: Vec<_> = (0..20)
        .map(|city| (city, city + 1))
        .chain([(50, 60)])
        .collect();
    let instances = [
        sample(Rule::Ceil2d),
        sample(Rule::Man3d),
        sample(Rule::Geo),
        sample(Rule::Euc2d).with_fixed_edges(path).unwrap(),
        sample(Rule::Euc2d).with_open_path(None, None).unwrap(),
        sample(Rule::Euc2d)
            .with_open_path(Some(3), Some(7))
            .unwrap(),
    ];
    for instance in instances {
        for metric in [Metric::Tsplib, Metric::Euclidean] {
            let problem = Problem::new(instance.clone(), metric).unwrap();
            let (first, last, tour) = after_passes(&problem, None, 60, 1, 1);
            assert!(last.as_f64() < 0.97 * first.as_f64(), "{last} from {first}");
            assert_eq!(instance.violation(&tour), None);
        }
    }
}
