//! Specs on patterns, folders, files of many instances and generators.

use crate::lab::{Lab, instance};

fn run(lab: &Lab, instances: &str, more: &str) -> crate::lab::Ran {
    let algorithms =
        r#"algorithm = [{ kind = "nearest-neighbor" }, { kind = "lin-kernighan", kicks = 20 }]"#;
    lab.write(
        "s.toml",
        format!("runs = 1\ninstances = [{instances}]\n{algorithms}\n{more}"),
    );
    crate::lab::Ran::of(lab.spawn("s.toml --out out"))
}

fn column(lab: &Lab, file: &str, name: &str) -> Vec<String> {
    lab.rows(&format!("out/{file}"))
        .iter()
        .map(|row| row[name].clone())
        .collect()
}

#[test]
fn a_pattern_and_a_folder_stand_for_their_instances_and_not_for_tours() {
    let lab = Lab::new();
    lab.write("in[1]/p.tsp", instance(9, 1));
    lab.write("in[1]/q.tsp", instance(9, 2));
    lab.write("in[1]/q.opt.tour", "1 2 3 4 5 6 7 8 9");
    lab.write("in[1]/README.txt", "Two instances.");
    for entry in [r#""in[1]""#, r#""in*/?.*""#] {
        assert_eq!(run(&lab, entry, "").status, Some(0));
        assert_eq!(column(&lab, "runs.csv", "instance"), ["p", "p", "q", "q"]);
    }
    run(&lab, r#""none/*.tsp""#, "").says("none/*.tsp");
    run(&lab, r#"{ path = "in[1]", best_known = 5 }"#, "")
        .says("s.toml:2")
        .says("2 instances");
    run(&lab, r#"{ path = "in[1]/p.tsp", best_known = "tour" }"#, "").says("needs a tour");
    run(&lab, r#"{ path = "a.tsp", best_know = 1 }"#, "").says("best_known");
}

#[test]
fn each_best_known_length_says_where_it_came_from() {
    let lab = Lab::new();
    lab.write("sq.txt", "0 0 0 3 4 3 4 0 output 1 3 2 4 1\n");
    let entries = r#""sq.txt", { path = "sq.txt", name = "given", best_known = 7 }, { path = "sq.txt", name = "solved", best_known = "solve" }, "ocga9""#;
    run(&lab, entries, "").prints("tourlab's solver proved");
    assert_eq!(
        column(&lab, "instances.csv", "source"),
        ["tour", "given", "solver", "catalog"]
    );
    assert_eq!(
        column(&lab, "instances.csv", "best_known")[..3],
        ["18.0", "7.0", "14.0"]
    );
    assert_eq!(
        column(&lab, "runs.csv", "gap_percent")[3..6],
        ["100.0", "0.0", "0.0"]
    );
}

#[test]
fn a_path_is_another_problem_than_its_tour_and_the_papers_algorithms_refuse_it() {
    let lab = Lab::new();
    let entries =
        r#""ocga9", { path = "wxp20", name = "path", from = 1, to = 2, best_known = "solve" }"#;
    run(&lab, entries, "").says("nearest-neighbor cannot run on path");
    lab.write("s.toml", format!("instances = [{entries}]\nruns = 2\ntarget = \"optimum\"\nalgorithm = [{{ kind = \"eax\" }}]"));
    lab.ok("s.toml --out out");
    assert_eq!(column(&lab, "runs.csv", "gap_percent"), ["0.0"; 4]);
    assert!(
        lab.read("out/tours/path.tour")
            .contains("TOUR_SECTION\n1\n")
            && lab.read("out/tours/path.tour").contains("\n2\n-1")
    );
    assert!(lab.read("out/figures/tours.svg").contains("path: "));
}

#[test]
fn a_set_is_pooled_and_its_claims_are_paired_across_its_instances() {
    let lab = Lab::new();
    let claim = "[[claim]]\ntext = \"LK wins\"\ntest = \"beats\"\ncompare = [\"lin-kernighan\", \"nearest-neighbor\"]";
    let ran = run(
        &lab,
        r#"{ generate = "uniform", cities = 30, count = 8, best_known = "solve" }"#,
        claim,
    );
    ran.prints("uniform-30");
    assert_eq!(column(&lab, "tables/summary.csv", "runs"), ["8", "8"]);
    // All eight differences have one sign, which has the chance 2 / 2^8.
    assert_eq!(column(&lab, "comparisons.csv", "p"), ["0.0078125"]);
    assert_eq!(column(&lab, "claims.csv", "verdict"), ["reproduced"]);
    assert!(column(&lab, "claims.csv", "evidence")[0].contains("paired over 8 instances"));
}

#[test]
fn a_file_of_many_is_named_by_number() {
    let lab = Lab::new();
    lab.write(
        "set.txt",
        "0 0 0 3 4 3 output 1 2 3\n0 0 0 6 8 6 output 1 2 3\n",
    );
    lab.exits(2, "solve set.txt").says("set.txt#2");
    lab.ok("solve set.txt#2").prints("length       24");
    run(&lab, r#""set.txt""#, "");
    assert_eq!(
        column(&lab, "instances.csv", "instance"),
        ["set#1", "set#2"]
    );
    assert!(lab.read("out/figures/tours.svg").contains("set#2"));
}

#[test]
fn generated_instances_never_change() {
    let lab = Lab::new();
    let fingerprint = |family: &str| {
        let text = lab
            .ok(&format!("generate {family} --cities 300 --seed 5"))
            .stdout;
        tourlab_tsplib::Instance::parse(text.as_bytes())
            .unwrap()
            .fingerprint()[..8]
            .to_owned()
    };
    assert_eq!(
        ["uniform", "clustered", "grid", "lines", "asymmetric"].map(fingerprint),
        ["a7cf19a3", "2fd4f9c0", "cbb2850e", "f807309c", "ab591128"]
    );
    lab.ok("generate uniform --cities 30 --count 2 --out made");
    run(
        &lab,
        r#""made/uniform-30-2.tsp", { generate = "uniform", cities = 30, count = 3 }"#,
        "",
    );
    let manifest: serde_json::Value = serde_json::from_str(&lab.read("out/manifest.json")).unwrap();
    let of = |place: usize| &manifest["instances"][place]["fingerprint"];
    assert!(of(0) == of(2) && of(0) != of(1));
}
