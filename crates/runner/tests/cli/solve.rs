use runner::instances::catalog::{Entry, entries};
use serde_json::Value;
use tourlab_solver::Metric;

use crate::lab::{Lab, instance};

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn a_small_instance_is_proven_optimal_with_no_options() {
    let lab = Lab::new();
    lab.ok("solve ocga9")
        .prints("length       122\n")
        .prints("yes, proven");
    let found = json(&lab.ok("solve wxp20 --metric euclidean --json").stdout);
    assert!(
        (found["length"].as_f64().unwrap() - 24.5222).abs() < 5e-5 && found["optimal"] == true,
        "{found}"
    );
}

#[test]
fn the_tour_the_picture_and_the_bound_agree_with_the_length() {
    let lab = Lab::new();
    let optimum = json(&lab.ok("solve a.tsp --json").stdout)["length"]
        .as_i64()
        .unwrap();
    let found = json(
        &lab.ok("solve a.tsp --algorithm nearest-neighbor --json --output t.tour --plot t.svg")
            .stdout,
    );
    assert!(
        found["lower_bound"].as_i64().unwrap() <= optimum
            && found["length"].as_i64().unwrap() > optimum,
        "{found}"
    );
    assert_eq!(
        (
            found["optimal"].as_bool(),
            found["tour"].as_array().unwrap().len()
        ),
        (Some(false), 30)
    );
    assert_eq!(json(&lab.ok("length a.tsp t.tour").stdout), found["length"]);
    assert!(
        lab.read("t.svg")
            .contains(&format!("a: {}", found["length"]))
    );
}

#[test]
fn a_start_is_never_made_longer() {
    let lab = Lab::new();
    let best = json(&lab.ok("solve a.tsp --json --output best.tour").stdout);
    for algorithm in ["nearest-neighbor", "two-opt", "lin-kernighan"] {
        let found = json(
            &lab.ok(&format!(
                "solve a.tsp --algorithm {algorithm} --start best.tour --no-bound --json"
            ))
            .stdout,
        );
        assert_eq!(found["length"], best["length"], "{algorithm}");
    }
}

#[test]
fn plain_coordinates_are_unrounded_unless_asked() {
    let lab = Lab::new();
    lab.write("pair.csv", "x;y\n0;0\n2,5;0\n");
    assert_eq!(lab.ok("length pair.csv").stdout, "5\n");
    assert_eq!(lab.ok("length pair.csv --metric tsplib").stdout, "6\n");
}

#[test]
fn what_would_fail_after_the_search_is_refused_before_it() {
    let lab = Lab::new();
    for (arguments, message) in [
        ("solve a.tsp --plot a.gif", ".svg or .png"),
        ("solve ocga9 --plot a.svg", "no coordinates"),
        (
            "solve a.tsp --output nowhere/t.tour",
            "a folder that exists",
        ),
        ("solve a.tsp --time-limit 0", "above 0"),
        ("solve a.tsp --algorithm eaxx", r#"did you mean "eax"?"#),
        (
            "solve a.tsp --algorithm grafted --set generations=unlimited",
            "would never end",
        ),
        ("solve a.tsp --start b.tsp", "TOUR_SECTION"),
        ("solve ocga9 --metric euclidean", "no coordinates"),
    ] {
        lab.exits(2, arguments).says(message);
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_gives_the_best_tour_so_far() {
    use std::io::{BufRead, BufReader};
    let lab = Lab::new();
    lab.write("big.tsp", instance(2000, 5));
    let mut child = lab.spawn("solve big.tsp --time-limit 1000 --json --output t.tour -v");
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("length")));
    crate::lab::interrupt(&child);
    log.for_each(drop);
    let ran = crate::lab::Ran::of(child);
    let found = json(&ran.stdout);
    assert_eq!(
        (ran.status, found["stop_reason"].as_str()),
        (Some(0), Some("cancelled"))
    );
    assert_eq!(
        json(&lab.ok("length big.tsp t.tour").stdout),
        found["length"]
    );
}

#[test]
#[ignore = "needs the benchmark data in TOURLAB_DATA"]
fn every_unrounded_optimum_that_the_catalog_calls_proven_is_proven_again() {
    let lab = Lab::new();
    let is_proven = |entry: &&Entry| {
        entry
            .best_known(Metric::Euclidean)
            .is_some_and(|best| best.proven)
    };
    let names: Vec<_> = entries()
        .iter()
        .filter(is_proven)
        .map(|entry| &entry.name)
        .collect();
    assert!(names.len() >= 5);
    for name in names {
        let found = json(
            &lab.ok(&format!(
                "solve {name} --metric euclidean --algorithm exact --json --instances DATA"
            ))
            .stdout,
        );
        assert!(
            found["optimal"] == true && found["gap_percent"] == 0.0,
            "{name}: {}",
            found["length"]
        );
    }
}

#[test]
fn fixed_edges_are_never_ignored_in_silence() {
    let lab = Lab::new();
    lab.write(
        "fixed.tsp",
        instance(5, 1).replace("EOF", "FIXED_EDGES_SECTION\n1 3\n-1"),
    );
    lab.ok("length fixed.tsp")
        .says("lacks the instance's fixed edge 1-3");
    lab.ok("solve fixed.tsp").prints("3 -> 1");
    lab.exits(2, "solve fixed.tsp --algorithm two-opt")
        .says("FIXED_EDGES_SECTION");
}

#[test]
fn named_cities_come_back_by_name() {
    let lab = Lab::new();
    lab.write("named.csv", "name,x,y\nSW,0,0\nNE,9,9\nSE,9,0\nNW,0,9\n");
    assert_eq!(
        json(&lab.ok("solve named.csv --json").stdout)["names"],
        serde_json::json!(["SW", "SE", "NE", "NW"])
    );
}
