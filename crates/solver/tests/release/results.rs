//! Fixed-seed results of every kind, at each of its revisions.
//!
//! Stored runs are reused while a kind's `REVISION` stays the same. A change that alters a result
//! here must raise it and add a line to `DIGESTS`. No line there is ever edited.

use serde_json::{Value, json};
use tourlab_solver::reference::{Auto, Eax, Exact, LinKernighan};
use tourlab_solver::{
    Crossover, Dvpac, Grafted, Instance, Kind, Metric, MultiCrossover, NearestNeighbor, Ocga,
    Options, Problem, TwoLevel, TwoOpt, check, solve,
};
use tourlab_tsplib::Rule;

/// A kind, a revision, and the digest of its runs.
const DIGESTS: &[(&str, u32, u64)] = &[
    ("auto", 1, 15190715009722769218),
    ("dvpac", 1, 6326846593440718934),
    ("eax", 1, 10326002694526065111),
    ("exact", 1, 17983267435708635896),
    ("grafted", 1, 10090365755491756498),
    ("lin-kernighan", 1, 4332590023594073205),
    ("multi-crossover", 1, 8229011491800967857),
    ("nearest-neighbor", 1, 11087827853416985898),
    ("ocga", 1, 7232420736578440717),
    ("two-level", 1, 10520826254731098390),
    ("two-opt", 1, 11041271516870383958),
    ("auto", 2, 7697405315471818074),
    ("eax", 2, 13789993167689745757),
    ("exact", 2, 11495090615257313197),
    ("lin-kernighan", 2, 4513413863116528617),
    ("auto", 3, 14285605337623475477),
    ("exact", 3, 6940261024861389852),
    ("exact", 4, 6781227181098283362),
    ("auto", 4, 17728667436244867678),
    ("exact", 5, 10411005095332951406),
    ("auto", 5, 13689616922308279148),
];

fn mix(state: u64, value: u64) -> u64 {
    (state ^ value)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        .rotate_left(29)
        .wrapping_add(1)
}

/// A number below `bound` that depends on `index` with no pattern that matters here.
fn scrambled(index: usize, bound: u64) -> u64 {
    (mix(mix(1, index as u64), 2) >> 20) % bound
}

/// Points on a grid of this side, so that a small side gives ties and duplicates.
fn points(cities: usize, side: u64, rule: Rule, metric: Metric) -> Problem {
    let depth = if rule == Rule::Euc3d { side } else { 1 };
    let point = |k: usize| {
        [(0, side), (1, side), (2, depth)].map(|(axis, side)| scrambled(3 * k + axis, side) as f64)
    };
    let instance = Instance::from_points("points", rule, (0..cities).map(point).collect());
    Problem::new(instance.unwrap(), metric).unwrap()
}

fn matrix(cities: usize, symmetric: bool, bound: u64) -> Problem {
    let weight = |at: usize| {
        let mirrored = at % cities * cities + at / cities;
        scrambled(if symmetric { at.min(mirrored) } else { at }, bound) as i64
    };
    let instance =
        Instance::from_matrix("matrix", cities, (0..cities * cities).map(weight).collect());
    Problem::new(instance.unwrap(), Metric::Tsplib).unwrap()
}

/// Every form in which distances are held.
fn small_problems() -> Vec<Problem> {
    vec![
        points(7, 1000, Rule::Euc2d, Metric::Tsplib),
        points(60, 1000, Rule::Euc2d, Metric::Tsplib),
        points(70, 9, Rule::Euc2d, Metric::Euclidean),
        points(50, 100, Rule::Euc3d, Metric::Euclidean),
        points(50, 60, Rule::Geo, Metric::Tsplib),
        points(40, 60, Rule::GreatCircle, Metric::Tsplib),
        points(40, 5000, Rule::Att, Metric::Tsplib),
        matrix(30, true, 1 << 40),
        matrix(40, false, 1000),
    ]
}

/// Large enough for k-d trees, and for every representation of a tour.
fn large_problems() -> Vec<Problem> {
    vec![
        points(1100, 30, Rule::Euc2d, Metric::Tsplib),
        points(1050, 80, Rule::Geo, Metric::Tsplib),
        points(4500, 100_000, Rule::Euc2d, Metric::Euclidean),
    ]
}

/// A digest of the tours, lengths, counts and traces of every case on every problem that it suits.
fn digest<K: Kind>(problems: &[Problem], cases: &[Value]) -> u64 {
    let mut digest = 0;
    for (problem, case) in problems
        .iter()
        .flat_map(|problem| cases.iter().map(move |case| (problem, case)))
    {
        let algorithm: K = serde_json::from_value(case.clone()).unwrap();
        if check(problem, &algorithm).is_err() {
            continue;
        }
        let start = Vec::from_iter(0..problem.cities() as u32);
        let mut options = Options::default();
        options.seed = 11;
        options.start = (case["init"] == "tour").then_some(&start[..]);
        let outcome = solve(problem, &algorithm, &options).unwrap();
        let trace = outcome
            .trace
            .iter()
            .flat_map(|point| [point.evaluations, point.length.as_f64().to_bits()]);
        let bound = outcome
            .lower_bound
            .map_or(0, |bound| bound.as_f64().to_bits());
        let values = outcome.tour.iter().map(|&city| city.into()).chain(trace);
        digest = values
            .chain([outcome.generations, outcome.evaluations, bound])
            .fold(digest, mix);
    }
    digest
}

#[track_caller]
fn assert_pinned<K: Kind>(on_small: &[Value], on_large: &[Value]) {
    let found = mix(
        digest::<K>(&small_problems(), on_small),
        digest::<K>(&large_problems(), on_large),
    );
    let line = (K::NAME, K::REVISION, found);
    assert!(DIGESTS.contains(&line), "DIGESTS lacks {line:?}");
}

/// A short run with each released crossover, and with each start in turn.
fn with_each_crossover(parameters: impl Fn(&Crossover) -> Value) -> Vec<Value> {
    let starts = ["random", "nearest-neighbor", "random", "tour"]
        .into_iter()
        .cycle();
    let case = |(crossover, init): (&Crossover, &str)| {
        let mut case = parameters(crossover);
        (case["population"], case["generations"], case["init"]) = (json!(9), json!(8), json!(init));
        case
    };
    Crossover::ALL[..12].iter().zip(starts).map(case).collect()
}

#[test]
fn the_plain_heuristics_are_pinned() {
    assert_pinned::<NearestNeighbor>(&[json!({})], &[json!({})]);
    let starts = ["random", "nearest-neighbor", "tour"].map(|init| json!({"init": init}));
    assert_pinned::<TwoOpt>(&starts, &starts[..2]);
}

#[test]
fn grafted_is_pinned() {
    let mut cases = with_each_crossover(
        |crossover| json!({"crossover": crossover, "graft_percent": 30, "graft_schedule": "random"}),
    );
    cases.push(json!({"graft_percent": 0, "tournament_size": 5, "offspring_ratio": 0.3}));
    cases
        .push(json!({"graft_percent": 10, "graft_schedule": "ramp", "skip_settled": false, "population": 6}));
    let searches = [("two-opt", "emx"), ("two-opt", "dpx"), ("or-opt", "emx"), ("lin-kernighan", "dpx")].map(
        |(search, crossover)| json!({"local_search": search, "crossover": crossover, "population": 3, "generations": 1}),
    );
    cases.extend(
        ["or-opt", "lin-kernighan"].map(
            |search| json!({"local_search": search, "population": 6, "generations": 4, "init": "random"}),
        ),
    );
    assert_pinned::<Grafted>(&cases, &searches);
}

#[test]
fn the_other_papers_algorithms_are_pinned() {
    let short = [json!({"population": 6, "generations": 3})];
    let cases = with_each_crossover(|crossover| json!({"crossover": crossover}));
    assert_pinned::<TwoLevel>(&cases, &short);
    assert_pinned::<Ocga>(&cases, &short);
    let mut cases = with_each_crossover(|crossover| json!({"crossovers": [crossover]}));
    cases.push(
        json!({"generations": 80, "switch_after": 2, "switching": "adaptive", "restart_after": 9}),
    );
    assert_pinned::<MultiCrossover>(&cases, &short);
    let swarms = ["random", "tour"]
        .map(|init| json!({"population": 20, "generations": 50, "cooling": 0.95, "init": init}));
    assert_pinned::<Dvpac>(&swarms, &swarms);
}

#[test]
fn the_reference_solvers_are_pinned() {
    let starts = ["random", "nearest-neighbor", "tour"];
    let brief = [json!({"population": 2, "generations": 2})];
    assert_pinned::<Eax>(
        &starts.map(|init| json!({"population": 5, "init": init})),
        &brief,
    );
    assert_pinned::<LinKernighan>(
        &starts.map(|init| json!({"kicks": 40, "init": init})),
        &[json!({"kicks": 100})],
    );
    assert_pinned::<Exact>(&[json!({})], &[]);
    assert_pinned::<Auto>(&[json!({}), json!({"bound": false})], &[]);
}
