//! Races on costs whose optimum is known.

use serde_json::{Map, Value, json};
use tourlab_solver::Random;

use super::importance::importances;
use super::racing::{Racing, Track, least_budget};
use crate::error::Result;
use crate::spec::{Domain, Filter, Parameter, Space};

/// The best has size 30, rate 0.8, mode "b" and depth 7. `idle` changes nothing, and mode "d" always fails.
struct Bowl {
    candidates: Vec<Map<String, Value>>,
    runs: Vec<(usize, usize)>,
}

fn true_cost(settings: &Map<String, Value>) -> f64 {
    let number = |key: &str| settings[key].as_f64().unwrap();
    let mode = match settings["mode"].as_str().unwrap() {
        "b" => (number("depth") - 7.0).abs() / 10.0,
        "d" => f64::INFINITY,
        _ => 1.0,
    };
    (number("size") / 30.0).ln().powi(2) + 2.0 * (number("rate") - 0.8).abs() + mode
}

impl Track for Bowl {
    fn enter(&mut self, settings: &Map<String, Value>) -> bool {
        let is_valid = settings["size"].as_i64().unwrap() % 10 != 3;
        self.candidates.extend(is_valid.then(|| settings.clone()));
        is_valid
    }

    fn costs(&mut self, runs: &[(usize, usize)]) -> Result<Vec<f64>> {
        self.runs.extend(runs);
        let cost = |&(candidate, block): &(usize, usize)| {
            let noise = 0.3 * Random::new((candidate * 100_003 + block) as u64).unit();
            true_cost(&self.candidates[candidate]) + 50.0 * (block % 7) as f64 + noise
        };
        Ok(runs.iter().map(cost).collect())
    }
}

fn range(min: f64, max: f64, is_whole: bool, is_log: bool) -> Domain {
    Domain::Range {
        min,
        max,
        is_whole,
        is_log,
    }
}

fn space() -> (Space, Map<String, Value>) {
    let parameter = |name: &str, domain| Parameter {
        name: name.into(),
        domain,
        when: Filter::default(),
        is_variable: false,
    };
    let when = Filter::default().with("mode", &["b".into()]);
    let space = Space(vec![
        parameter("size", range(2.0, 1000.0, true, true)),
        parameter("rate", range(0.0, 1.0, false, false)),
        parameter(
            "mode",
            Domain::Categories(["a", "b", "c", "d"].map(Value::from).into()),
        ),
        Parameter {
            when,
            ..parameter("depth", range(1.0, 10.0, true, false))
        },
        parameter("idle", range(-5.0, 5.0, false, false)),
    ]);
    let written = json!({ "size": 500, "rate": 0.1, "mode": "a", "depth": 99, "idle": 0.0 });
    (space, written.as_object().unwrap().clone())
}

#[test]
fn a_race_finds_the_optimum_within_its_budget_and_says_what_mattered() {
    let (space, written) = space();
    for seed in 1..=5 {
        let mut bowl = Bowl {
            candidates: Vec::new(),
            runs: Vec::new(),
        };
        let mut racing = Racing::new(&space, &written, 2000, seed, &mut bowl);
        racing.run().unwrap();
        let winner = racing.contenders[racing.elites[0]].point.settings.clone();
        assert!(true_cost(&winner) < 0.15, "seed {seed}: {winner:?}");
        let importance = importances(&space, &racing.contenders).unwrap();
        assert!(
            importance[0] > 0.05 && importance[4] < 0.02,
            "seed {seed}: {importance:?}"
        );

        assert_eq!(bowl.candidates[0], written);
        assert!(
            bowl.candidates
                .iter()
                .all(|one| (one["mode"] == "b") == (one["depth"] != 99))
        );
        let made = bowl.runs.len();
        bowl.runs.sort_unstable();
        bowl.runs.dedup();
        assert!(
            bowl.runs.len() == made && (1800..=2000).contains(&made),
            "seed {seed}: {made} runs"
        );
    }
}

#[test]
fn the_least_budget_and_a_space_of_two_points_both_end_with_a_winner() {
    let (mut space, written) = space();
    let mut bowl = Bowl {
        candidates: Vec::new(),
        runs: Vec::new(),
    };
    let mut racing = Racing::new(&space, &written, least_budget(&space), 1, &mut bowl);
    racing.run().unwrap();
    assert!(!racing.elites.is_empty() && bowl.runs.len() <= least_budget(&space));

    space.0.truncate(1);
    space.0[0].domain = Domain::Categories(vec![500.into(), 30.into()]);
    let mut bowl = Bowl {
        candidates: Vec::new(),
        runs: Vec::new(),
    };
    let mut racing = Racing::new(&space, &written, 1000, 1, &mut bowl);
    racing.run().unwrap();
    assert_eq!(
        racing.contenders[racing.elites[0]].point.settings["size"],
        30
    );
    assert!(
        bowl.candidates.len() == 2 && bowl.runs.len() < 100,
        "a clear case leaves most of the budget"
    );
}

#[test]
fn a_domain_gives_each_whole_number_its_share_and_finds_values_again() {
    let values = |domain: &Domain| {
        (0..1000)
            .map(|step| domain.at((f64::from(step) + 0.5) / 1000.0))
            .collect::<Vec<_>>()
    };
    let linear = values(&range(1.0, 4.0, true, false));
    assert!((1..=4).all(|whole| linear.iter().filter(|&value| *value == whole).count() == 250));
    assert_eq!(range(0.01, 100.0, false, true).at(0.5), 1.0);
    for domain in [
        range(2.0, 1000.0, true, true),
        range(-3.0, 3.0, true, false),
        range(1000.0, 1000.5, false, false),
    ] {
        assert!(
            values(&domain)
                .iter()
                .all(|value| domain.at(domain.place_of(value).unwrap()) == *value)
        );
    }
}
