//! `tourlab tune`

use crate::lab::{Lab, instance};

const SPEC: &str = r#"
instances = [{ generate = "uniform", cities = 30, count = 4, seed = 2 }]
evaluations = 2000
generations = "unlimited"
runs = 8

[tune]
budget = 200
test_instances = ["a.tsp"]

[[algorithm]]
name = "GA"
kind = "two-level"
tune.population = { min = 4, max = 400, log = true }
tune.init = ["random", "nearest-neighbor"]
tune.mutation_rate = { min = 0, max = 1, when = { init = "random" } }

[[algorithm]]
kind = "nearest-neighbor"
sweep = { all_starts = [false, true] }

[[table]]
name = "own"
where = { algorithm = "GA tuned" }
rows = "instance"
values = ["aocc"]
"#;

fn lab_with(spec: &str) -> Lab {
    let lab = Lab::new();
    lab.write("x.toml", spec);
    lab
}

#[test]
fn tuning_is_the_same_on_any_threads_and_after_a_break_and_its_spec_stands_alone() {
    let lab = lab_with(SPEC);
    lab.ok("tune x.toml --out one --jobs 1")
        .prints("Tuned GA: ")
        .prints("init=nearest-neighbor");
    assert_eq!(lab.rows("one/claims.csv")[0]["verdict"], "reproduced");
    assert!(
        lab.rows("one/runs.csv")
            .iter()
            .all(|row| row["instance"] == "a")
    );
    let race = lab.read("one/race/store/runs.log");
    assert!((100..=200).contains(&race.lines().count()));
    let candidates = lab.rows("one/candidates.csv");
    assert!(
        candidates
            .iter()
            .all(|row| row["mutation_rate"].is_empty() == (row["init"] != "random"))
    );
    assert!(candidates.iter().any(|row| {
        row["mutation_rate"]
            .parse()
            .is_ok_and(|rate: f64| rate.fract() > 0.06)
    }));

    lab.write("two/race/store/runs.log", &race[..race.len() / 2]);
    lab.ok("tune x.toml --out two --jobs 3");
    for file in ["tuned.toml", "candidates.csv"] {
        assert_eq!(
            lab.read(&format!("one/{file}")),
            lab.read(&format!("two/{file}"))
        );
    }
    lab.ok("x.toml --out one")
        .says("32 already stored, 0 to make");
    assert_eq!(lab.read("one/race/store/runs.log"), race);
    lab.ok("one/tuned.toml --out three");
    assert_eq!(lab.timeless("three/runs.csv"), lab.timeless("one/runs.csv"));
}

#[test]
fn a_packed_folder_keeps_its_races_and_measures_and_an_edited_spec_is_kept() {
    let lab = lab_with(SPEC);
    lab.ok("tune x.toml --out o");
    lab.ok("pack o --out p");
    for file in [
        "tables/own.csv",
        "tables/tuned-settings.md",
        "figures/races/GA.svg",
        "tuned.toml",
    ] {
        assert_eq!(
            lab.read(&format!("o/{file}")),
            lab.read(&format!("p/{file}")),
            "{file}"
        );
    }
    lab.ok("pack o --out far/away");
    lab.ok("far/away/tuned.toml --out far/away --dry-run")
        .prints(" 0 to make");
    lab.write("o/tuned.toml", "# mine");
    lab.ok("tune x.toml --out o --set tune.budget=150");
    assert_eq!(lab.read("o/tuned.toml.orig"), "# mine");
    assert_eq!(lab.rows("o/tables/races.csv")[0]["budget"], "150");
}

#[test]
fn a_test_instance_that_was_trained_on_is_refused_under_any_name_and_order() {
    let lab = Lab::new();
    let text = instance(12, 5);
    let rows = text
        .lines()
        .filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
    let reversed: Vec<_> = rows
        .rev()
        .map(|row| row.split_once(' ').unwrap().1)
        .collect();
    lab.write("seen.tsp", &text);
    lab.write("other.txt", reversed.join("\n"));
    let spec = SPEC.replace(
        r#"{ generate = "uniform", cities = 30, count = 4, seed = 2 }"#,
        "'seen.tsp'",
    );
    lab.write("x.toml", spec.replace("a.tsp", "other.txt"));
    lab.exits(2, "tune x.toml")
        .says("x.toml:9")
        .says("other has the cities of the training instance seen");
    assert!(!lab.path("results").exists());
}

#[test]
fn a_wrong_space_names_its_line_and_cause() {
    for (old, new, words) in [
        (
            "tune.population",
            "tune.populaton",
            r#"x.toml:14: unknown parameter "populaton"; did you mean"#,
        ),
        (
            "min = 4,",
            "min = 400,",
            "x.toml:14: the min of population must be below",
        ),
        (
            "min = 4,",
            "min = 0,",
            "a logarithmic range must lie above 0",
        ),
        (
            "min = 4,",
            "min = 4.5,",
            "population must be a whole number",
        ),
        (r#"["random", "#, r#"["randm", "#, "x.toml:15"),
        (
            r#"init = "random" }"#,
            r#"init = "tour" }"#,
            "but init takes random, nearest-neighbor",
        ),
        (
            r#"init = "random" }"#,
            "mutation_rate = 1 }",
            "leads in a circle",
        ),
        (
            r#"init = "random" }"#,
            r#"crossover = "ox" }"#,
            "but crossover is always pmx",
        ),
        (
            r#"["random", "#,
            r#"["published", "random", "#,
            "a given tour cannot be among",
        ),
        ("tune.population", "tune.evaluations", "cannot be tuned"),
        (
            "budget = 200",
            "budget = 20",
            "a budget of at least 72 runs",
        ),
        ("budget = 200", "budgets = 200", r#"did you mean "budget""#),
        (
            "budget = 200",
            "measure = 'aocc'",
            "needs a best known length",
        ),
        ("budget = 200", "measure = 'par10'", "set time_limit"),
        ("test_instances", "# ", "needs test_instances"),
    ] {
        lab_with(&SPEC.replacen(old, new, 1))
            .exits(2, "tune x.toml")
            .says(words);
    }
    lab_with(SPEC)
        .exits(2, "x.toml --shard 1/2")
        .says("cannot be divided into shards");
    lab_with("instances = ['a.tsp']\nalgorithm = [{ kind = 'two-opt' }]")
        .exits(2, "tune x.toml")
        .says("nothing to tune");
}

#[cfg(unix)]
#[test]
fn a_programs_variables_are_tuned_and_candidates_that_fail_are_dropped() {
    let lab = Lab::new();
    let ring = |cities: u32| {
        (0..cities)
            .map(|k| f64::from(k) / f64::from(cities) * std::f64::consts::TAU)
            .map(|angle| {
                format!(
                    "{} {}\n",
                    (900.0 * angle.cos()).round(),
                    (900.0 * angle.sin()).round()
                )
            })
            .collect::<String>()
    };
    lab.write("in/train.txt", ring(11));
    lab.write("in/test.txt", ring(13));
    // It visits every step-th city of a ring, so a step of 1 is best. One of 4 makes it fail.
    lab.write("in/step.sh", r#"[ "$3" != 4 ] && n=$(grep -c '^ *[0-9]' "$1") && for k in $(seq $n); do echo $((k * $3 % n + 1)); done > "$2""#);
    lab.write(
        "in/x.toml",
        "instances = ['train.txt']\nruns = 1\ntune = { budget = 80, test_instances = ['test.txt'] }\n[[algorithm]]\nkind = 'external'\n\
         command = ['sh', 'step.sh', '{instance}', '{tour}', '{step}']\nvariables = { step = 3 }\ntune.step = { min = 1, max = 5 }",
    );
    lab.exits(2, "tune in/x.toml --out o")
        .says("--allow-external");
    lab.ok("tune in/x.toml --out o --allow-external")
        .prints("Tuned external: step=1");
    assert_eq!(lab.rows("o/tables/races.csv")[0]["failed"], "1");
}

#[test]
fn a_matrix_of_a_training_instances_weights_is_refused() {
    let lab = lab_with(&SPEC.replace(
        r#"{ generate = "uniform", cities = 30, count = 4, seed = 2 }"#,
        "'matrix.txt'",
    ));
    let seen = tourlab_tsplib::Instance::read(lab.path("a.tsp")).unwrap();
    let row = |a| {
        (0..30)
            .map(|b| format!("{} ", seen.distance(a, b)))
            .collect::<String>()
            + "\n"
    };
    lab.write("matrix.txt", (0..30).map(row).collect::<String>());
    lab.exits(2, "tune x.toml")
        .says("a has the cities of the training instance matrix");
}

#[test]
fn a_study_reuses_a_race_even_if_only_its_own_instances_are_run() {
    let studies = "[[study]]\nname = 'near'\n[[study]]\nname = 'far'\ntune = { reuse = 'near', test_instances = ['wxp20'] }";
    let lab =
        lab_with(&(SPEC.replace(r#"algorithm = "GA tuned" }"#, r#"instance = "a" }"#) + studies));
    lab.ok("tune x.toml --out o --only wxp20");
    let tuned = lab.read("o/tuned.toml");
    assert!(!tuned.contains("\"near\"") && tuned.contains("# [[table]]"));
    assert!(tuned.contains(r#"init = "nearest-neighbor""#));
}
