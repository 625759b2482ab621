use tourlab_tsplib::Rule;

use super::member::{Edits, Member, edge};
use super::part::Effort;
use super::partition::improve_by_regions;
use super::repair::Repair;
use crate::operators::construction::greedy_tour;
use crate::problem::{Layout, Node};
use crate::run::Deadline;
use crate::tests::samples::points;
use crate::tour::edges;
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

/// Long paths of fixed edges that cross each other, so that most nodes' candidates have no free edge.
fn strokes(random: &mut Random) -> Problem {
    const PATHS: u32 = 40;
    const CITIES_A_PATH: u32 = 30;
    let (mut cities, mut fixed) = (Vec::new(), Vec::new());
    for path in 0..PATHS {
        let [x, y] = [(); 2].map(|()| 1000.0 * random.unit());
        let (sine, cosine) = (std::f64::consts::TAU * random.unit()).sin_cos();
        let steps = (0..CITIES_A_PATH).map(|step| f64::from(20 * step));
        cities.extend(steps.map(|far| [x + far * cosine, y + far * sine, 0.0]));
        let first = path * CITIES_A_PATH;
        fixed.extend((first + 1..first + CITIES_A_PATH).map(|city| (city - 1, city)));
    }
    let instance = Instance::from_points("strokes", Rule::Euc2d, cities).unwrap();
    Problem::new(instance.with_fixed_edges(fixed).unwrap(), Metric::Tsplib).unwrap()
}

#[test]
fn repair_gives_a_child_up_rather_than_cut_a_fixed_edge() {
    let random = &mut Random::new(1);
    let graph = strokes(random)
        .graph(Layout::Merged, Deadline::NEVER, 1)
        .unwrap();
    let mut parent = Member::new(&graph, graph.random_tour(random));
    let free: Vec<_> = edges(&parent.order)
        .filter(|&(a, b)| !graph.is_fixed(a, b))
        .collect();
    let mut repair = Repair::new(&graph);
    let mut given_up = 0;
    for &[(a, b), (c, d)] in free.array_windows() {
        // The path from `b` to `c` becomes a subtour.
        let mut child = Edits {
            removed: vec![edge(a, b), edge(c, d)],
            added: vec![edge(a, d), edge(b, c)],
            gain: 0,
        };
        if repair.complete(&mut parent, &mut child) {
            assert!(child.removed.iter().all(|&[a, b]| !graph.is_fixed(a, b)));
        } else {
            given_up += 1;
        }
        let is_linked = |(a, b): (Node, Node)| parent.links[a as usize].contains(&b);
        assert!(edges(&parent.order).all(is_linked));
    }
    assert!((1..free.len() - 1).contains(&given_up), "{given_up}");
}
