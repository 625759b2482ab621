use crate::lab::{Lab, Ran, interrupt, wait_until};

const RUN: &str = "x.toml --allow-external --out o";

/// A spec on a.tsp in which each named shell script gets the tour's path, the seed and the instance.
fn lab_with(settings: &str, scripts: &[(&str, &str)]) -> Lab {
    let lab = Lab::new();
    let mut spec =
        format!("runs = 1\ninstances = ['a.tsp']\ndefault_figures = false\n{settings}\n");
    for (name, script) in scripts {
        lab.write(&format!("{name}.sh"), script);
        spec += &format!(
            "[[algorithm]]\nname = '{name}'\nkind = 'external'\ncommand = ['sh', '{name}.sh', '{{tour}}', '{{seed}}', '{{instance}}', '$(touch no)']\n"
        );
    }
    lab.write("x.toml", spec);
    lab
}

fn has_ended(lab: &Lab, pid_file: &str) -> bool {
    let state = lab
        .program("ps")
        .args(["-o", "stat=", "-p", lab.read(pid_file).trim()])
        .output()
        .unwrap()
        .stdout;
    state
        .trim_ascii()
        .first()
        .is_none_or(|&state| state == b'Z')
}

#[test]
fn a_program_runs_only_with_permission_and_we_measure_its_tour() {
    let lab = lab_with(
        "",
        &[(
            "mine",
            r#"echo "$2 $4" > seen; cp "$3" copy.tsp; echo length 1; seq 30 > "$1""#,
        )],
    );
    lab.exits(2, "x.toml")
        .says("--allow-external")
        .says("mine.sh");
    lab.ok("x.toml --dry-run").prints("mine.sh");
    assert!(!lab.path("seen").exists());
    lab.ok(RUN);
    let row = &lab.rows("o/runs.csv")[0];
    assert_eq!(lab.read("seen"), format!("{} $(touch no)\n", row["seed"]));
    assert_eq!(lab.ok("length copy.tsp").stdout.trim(), row["length"]);
    lab.ok(RUN).says(" 0 to make");
    lab.write("mine.sh", r#"seq 30 -1 1 > "$1""#);
    lab.ok(RUN).says(" 1 to make");
}

#[test]
fn failed_runs_keep_their_reason_the_rest_finish_and_a_rerun_retries_them() {
    let flaky = r#"test -e mended || { echo "out of luck" >&2; exit 3; }; seq 30 > "$1""#;
    let lab = lab_with(
        "",
        &[
            ("crash", flaky),
            ("short", r#"seq 29 > "$1""#),
            ("silent", "true"),
            ("good", r#"seq 30 > "$1""#),
        ],
    );
    lab.exits(1, RUN).says("3 of 4 runs failed");
    let rows = lab.rows("o/runs.csv");
    for (row, reason) in
        rows.iter()
            .zip(["3; stderr: out of luck", "misses city 30", "wrote no tour"])
    {
        assert!(
            row["error"].contains(reason)
                && row["stop_reason"] == "failed"
                && row["length"].is_empty(),
            "{row:?}"
        );
    }
    assert_eq!(rows[3]["stop_reason"], "finished");
    lab.write("mended", "");
    lab.exits(1, RUN)
        .says(" 3 to make")
        .says("2 of 4 runs failed");
}

#[test]
fn a_timeout_ends_the_whole_process_group_and_keeps_a_tour_that_was_written() {
    let hang = "sleep 600 & echo $! > child; wait";
    let lab = lab_with(
        "time_limit = 1",
        &[("hang", hang), ("late", r#"seq 30 > "$1"; sleep 600"#)],
    );
    lab.exits(1, RUN).says("timeout");
    wait_until("the grandchild is gone", || has_ended(&lab, "child"));
    assert_eq!(lab.rows("o/runs.csv")[1]["stop_reason"], "time_limit");
}

#[test]
fn ctrl_c_ends_the_program_and_stores_no_failure() {
    let lab = lab_with(
        "",
        &[("hang", "sleep 600 & echo $! > pid; mv pid child; wait")],
    );
    let tourlab = lab.spawn(RUN);
    wait_until("the program has started", || lab.path("child").exists());
    interrupt(&tourlab);
    assert_eq!(Ran::of(tourlab).status, Some(130));
    wait_until("the grandchild is gone", || has_ended(&lab, "child"));
    assert_eq!(lab.logged("o"), 0);
}

#[test]
fn a_misspelt_placeholder_and_a_missing_time_limit_are_caught_in_the_spec() {
    let lab = Lab::new();
    for (word, message) in [
        ("{instanse}", r#"did you mean "instance"?"#),
        ("{time_limit}", "needs a time_limit"),
    ] {
        lab.write(
            "x.toml",
            format!(
                "instances = ['a.tsp']\n[[algorithm]]\nkind = 'external'\ncommand = ['true', '{word}']\n"
            ),
        );
        lab.exits(2, RUN).says(message);
    }
}

#[test]
fn a_program_gets_standard_tsplib_and_its_tour_gets_the_users_numbers_back() {
    let lab = lab_with("", &[("mine", r#"cp "$3" copy.tsp; echo 1 3 2 4 > "$1""#)]);
    for (text, handed) in [
        ("10 0 0\n20 4 3\n30 4 0\n40 0 3\n", "\n4 0 300000\n"),
        ("id,lat,lon\n10,0,0\n20,4,3\n30,4,0\n40,0,3\n", "EXPLICIT"),
    ] {
        lab.write("a.tsp", text);
        lab.ok(RUN);
        assert!(
            lab.read("copy.tsp").contains(handed)
                && lab.read("o/tours/a.tour").contains("10\n30\n20\n40\n")
        );
    }
}

#[test]
fn reported_improvements_make_a_curve_that_ends_at_the_measured_tour() {
    let lab = Lab::new();
    let length: u64 = lab.ok("length a.tsp").stdout.trim().parse().unwrap();
    let spec = |script: String| {
        lab.write("mine.sh", script + "; seq 30 > \"$1\"");
        lab.write("x.toml", "runs = 1\ninstances = ['a.tsp']\n[[algorithm]]\nkind = 'external'\ncommand = ['sh', 'mine.sh', '{tour}', '{progress}']");
    };
    let (first, second, boast) = (length + 900, length + 500, length - 1);
    spec(format!(
        r#"printf '{first} 10\n{first} 15\n\n{second} 20\n{length} 40\n{boast} 80\n' >> "$2""#
    ));
    lab.ok(RUN);
    let traces = runner::Harness::new()
        .load(lab.path("o"))
        .unwrap()
        .traces()
        .unwrap();
    let lengths: Vec<f64> = traces["length"]
        .f64()
        .unwrap()
        .into_no_null_iter()
        .collect();
    let counts: Vec<i64> = traces["evaluations"]
        .i64()
        .unwrap()
        .into_no_null_iter()
        .collect();
    assert_eq!(lengths, [first, second, length].map(|length| length as f64));
    assert_eq!(counts, [10, 20, 40]);
    assert_eq!(lab.rows("o/runs.csv")[0]["evaluations"], "80");

    spec(r#"printf '5000\nbest: 7\n' >> "$2""#.into());
    lab.exits(1, RUN)
        .says(r#"line 2 of {progress} is "best: 7""#);
}
