//! What lies around the command: other people's files, signals, programs and proxies.

use crate::lab::{Lab, Ran, wait_until};

#[test]
fn stored_runs_and_edited_files_are_never_lost() {
    let lab = Lab::new();
    lab.ok("demo.toml --out all");
    lab.ok("demo.toml --runs 1 --out few");
    lab.ok("pack few --out kept");
    lab.ok("pack all --out kept");
    lab.exits(2, "pack few --out kept")
        .says("20 runs that would be lost");
    assert_eq!(lab.rows("kept/runs.csv").len(), 30);
    lab.ok("pack few --out kept --replace");

    lab.write("all/tables/summary.tex", "mine");
    lab.ok("report all");
    assert_eq!(lab.read("all/tables/summary.tex.orig"), "mine");

    let header = "instance,algorithm,seed,length\n";
    lab.write(
        "1/runs.csv",
        format!("{header}data/berlin52.tsp,A,7,7650\n"),
    );
    lab.write("2/runs.csv", format!("{header}att48,A,7,33522\n"));
    lab.ok("report 1/runs.csv").prints("1.43");
    lab.exits(2, "report 2/runs.csv")
        .says("would be lost")
        .says("another metric");
}

#[test]
#[cfg(unix)]
fn a_hangup_that_was_ignored_stays_ignored() {
    let lab = Lab::new();
    lab.write("s.toml", "instances = [\"a.tsp\"]\nruns = 3\n[[algorithm]]\nkind = \"external\"\ncommand = [\"sh\", \"-c\", \"until [ -e go ]; do touch began; sleep 0.02; done; seq 30 > {tour}\"]");
    let mut command = lab.program("nohup");
    command.args([
        env!("CARGO_BIN_EXE_tourlab"),
        "s.toml",
        "--allow-external",
        "--no-report",
    ]);
    let child = command
        .stdout(std::process::Stdio::piped())
        .stderr(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    wait_until("a run begins", || lab.path("began").exists());
    nix::sys::signal::kill(
        nix::unistd::Pid::from_raw(child.id() as i32),
        nix::sys::signal::SIGHUP,
    )
    .unwrap();
    lab.write("go", "");
    assert_eq!(Ran::of(child).status, Some(0));
}

#[test]
#[cfg(unix)]
fn a_program_gets_the_problem_that_is_measured_and_its_files_enter_the_key() {
    let lab = Lab::new();
    lab.write("unit.txt", "0 0\n0.5 0\n0.5 0.25\n0 0.25");
    lab.write(
        "work/mine.sh",
        "cp \"$1\" seen; seq \"$(grep DIMENSION \"$1\" | tr -dc 0-9)\" > \"$2\"",
    );
    let spec = |instance: &str| {
        let command = r#"command = ["sh", "-e", "-u", "mine.sh", "{instance}", "{tour}"]"#;
        lab.write("s.toml", format!("instances = [{instance}]\nruns = 1\n[[algorithm]]\nkind = \"external\"\nworking_folder = \"work\"\n{command}"));
        lab.ok("s.toml --allow-external --out out");
        lab.rows("out/runs.csv")[0]["length"].clone()
    };
    assert_eq!(spec("\"unit.txt\""), "1.5");
    assert!(lab.read("work/seen").contains("\n3 500000 250000\n"));
    lab.write("work/mine.sh", lab.read("work/mine.sh") + "\n");
    spec("\"unit.txt\"");
    assert_eq!(lab.logged("out"), 2);
    assert_eq!(spec("{ path = \"unit.txt\", from = 4, to = 1 }"), "1.25");
    assert!(lab.read("work/seen").contains("DIMENSION : 5"));
}

#[test]
fn sbatch_options_that_would_break_the_jobs_are_dealt_with_beforehand() {
    let lab = Lab::new();
    let script = lab
        .ok("submit demo.toml --shards 4 --throttle 2 --print -- --quiet")
        .stdout;
    assert!(
        script.matches("--array").count() == 1
            && script.contains("1-4%2")
            && !script.contains("quiet")
    );
    lab.exits(2, "submit demo.toml --shards 4 -- --array=1-4%2")
        .says("--throttle");
}

#[test]
#[ignore = "needs a Slurm cluster, such as that of scripts/with-slurm"]
fn a_cluster_takes_a_quiet_throttled_array_and_one_too_large_is_refused_here() {
    let lab = Lab::new();
    lab.ok("submit demo.toml --shards 3 --throttle 1 --wait -- --quiet")
        .prints("report.html");
    lab.exits(2, "submit demo.toml --runs 300 --shards 2000 --out big")
        .says("MaxArraySize is 1001");
}
