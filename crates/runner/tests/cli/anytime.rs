//! Anytime measures in tables, claims and figures. scripts/tests checks their values against iohinspector.

use crate::lab::Lab;

const SPEC: &str = r#"
instances = [{ generate = "uniform", cities = [20, 40, 80], count = 6, best_known = "solve" }]
runs = 1
evaluations = 300
target_gap = 2
algorithm = [
    { name = "LK", kind = "lin-kernighan" },
    { name = "Random", kind = "two-level", population = 10, window_swap = false },
]
table = [{ name = "any", rows = "algorithm", values = ["aocc", "success", "ert", "par10_evaluations"] }]
claim = [
    { text = "area", test = "beats", compare = ["LK", "Random"], measure = "aocc" },
    { text = "reversed", test = "beats", compare = ["Random", "LK"], measure = "success" },
    { text = "time", test = "beats", compare = ["LK", "Random"], measure = "ert" },
    { text = "ratio", test = "ratio", compare = ["LK", "Random"], measure = "ert", at_most = 1 },
]
"#;

#[test]
fn runs_that_never_reach_the_target_are_worst_and_more_area_is_better() {
    let lab = Lab::new();
    lab.write("x.toml", SPEC);
    lab.ok("x.toml --out o");
    let table = lab.rows("o/tables/any.csv");
    let of_random = ["success %", "ERT in evaluations", "PAR10 in evaluations"]
        .map(|column| table[1][column].parse::<f64>().unwrap());
    assert_eq!(of_random, [0.0, f64::INFINITY, 3000.0]);
    assert!(
        lab.read("o/tables/any.md")
            .lines()
            .any(|line| line.starts_with("| LK") && line.matches("**").count() == 8)
    );
    let claims = lab.rows("o/claims.csv");
    let verdicts: Vec<_> = claims.iter().map(|row| row["verdict"].as_str()).collect();
    assert_eq!(
        verdicts,
        ["reproduced", "not reproduced", "reproduced", "inconclusive"]
    );
    assert!(
        claims[0]["evidence"].contains("paired over 18 instances")
            && claims[3]["evidence"].contains("infinite")
    );

    let leaders = lab.rows("o/figures/leaders.csv");
    assert!(leaders.iter().all(|row| row["leader"] == "LK"));
    let is_clear_at_the_end =
        |row: &&crate::lab::Row| row["to"] == "300.0" && row["significant"] == "true";
    assert_eq!(leaders.iter().filter(is_clear_at_the_end).count(), 3);
    let exponents = lab.rows("o/figures/scaling.csv");
    let of_gap = exponents
        .iter()
        .find(|row| row["panel"] == "Exponent of the gap" && row["series"] == "Random");
    assert!(of_gap.unwrap()["value"].parse::<f64>().unwrap() > 0.5);
}

#[test]
fn a_list_of_instances_is_a_set_whose_claims_are_paired() {
    let lab = Lab::new();
    lab.ok("generate uniform --cities 30 --count 6 --out .");
    let files = glob::glob(&lab.path("uniform*").to_string_lossy()).unwrap();
    let files: Vec<_> = files
        .map(|path| path.unwrap().file_name().unwrap().to_owned())
        .collect();
    let entry = format!("{{ name = 'six', path = {files:?} }}");
    lab.write(
        "x.toml",
        SPEC.replace(
            r#"{ generate = "uniform", cities = [20, 40, 80], count = 6, best_known = "solve" }"#,
            &entry,
        ),
    );
    lab.ok("x.toml --out o");
    assert!(lab.rows("o/claims.csv")[0]["evidence"].contains("paired over 6 instances"));
    assert!(
        lab.read("o/tables/any.md")
            .contains("gaps are to the shortest tour of the study")
    );
}
