//! An empty folder with its own cache, in which a test runs the command.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub type Row = BTreeMap<String, String>;

/// Two instances, five configurations and three runs: 30 runs.
pub const SPEC: &str = r#"name = "demo"
runs = 3
instances = ["a.tsp", "b.tsp"]

[[algorithm]]
name = "GGA"
kind = "grafted"
population = 8
generations = 6
sweep = { graft_percent = [0, 50], crossover = ["emx", "pmx"] }

[[algorithm]]
name = "NN"
kind = "nearest-neighbor"
"#;

pub struct Lab {
    _guard: tempfile::TempDir,
    folder: PathBuf,
}

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn data() -> String {
    let folder =
        std::env::var("TOURLAB_DATA").expect("TOURLAB_DATA names the folder of benchmark data");
    assert!(Path::new(&folder).is_dir(), "{folder} is missing");
    folder
}

/// Scattered cities, the same on every machine.
pub fn instance(cities: usize, mut state: u64) -> String {
    let mut next = || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) % 1000
    };
    let lines: String = (1..=cities)
        .map(|id| format!("{id} {} {}\n", next(), next()))
        .collect();
    format!(
        "TYPE: TSP\nDIMENSION: {cities}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{lines}EOF\n"
    )
}

pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(180);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[cfg(unix)]
pub fn interrupt(child: &Child) {
    nix::sys::signal::kill(
        nix::unistd::Pid::from_raw(child.id() as i32),
        nix::sys::signal::SIGINT,
    )
    .unwrap();
}

impl Lab {
    /// A folder with an awkward name, holding demo.toml and its instances.
    pub fn new() -> Self {
        let guard = tempfile::tempdir().unwrap();
        let lab = Self {
            folder: guard.path().join(if cfg!(unix) {
                "it's a \"lab\" $1 50%"
            } else {
                "it's a lab"
            }),
            _guard: guard,
        };
        lab.write("a.tsp", instance(30, 1));
        lab.write("b.tsp", instance(24, 2));
        lab.write("demo.toml", SPEC);
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn copy_in(&self, source: &Path, name: &str) {
        for entry in walkdir::WalkDir::new(source)
            .into_iter()
            .map(Result::unwrap)
            .filter(|entry| entry.path().is_file())
        {
            let inside = Path::new(name).join(entry.path().strip_prefix(source).unwrap());
            self.write(inside.to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
    }

    /// A program that runs here, with none of this machine's instances in reach.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(&self.folder)
            .env("TOURLAB_CACHE", self.path("cache"))
            .env("CARGO_HOME", self.path("cargo"));
        command.env_remove("TOURLAB_INSTANCES");
        // Tests that were started in the background would pass on an ignored Ctrl-C.
        #[cfg(unix)]
        // SAFETY: `signal` may be called between fork and exec, and the default action runs no code of ours.
        unsafe {
            use nix::sys::signal::{SIGINT, SigHandler, signal};
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                Ok(signal(SIGINT, SigHandler::SigDfl).map(drop)?)
            });
        }
        command
    }

    /// Arguments are split at spaces; `~` stands for a space within one, and `DATA` for the benchmark data.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_tourlab"));
        command.args(arguments.split(' ').map(|word| {
            if word == "DATA" {
                data()
            } else {
                word.replace('~', " ")
            }
        }));
        command
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        self.command(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    #[track_caller]
    pub fn exits(&self, status: i32, arguments: &str) -> Ran {
        let ran = Ran::of(self.spawn(arguments));
        assert_eq!(
            ran.status,
            Some(status),
            "tourlab {arguments}\n{}\n{}",
            ran.stdout,
            ran.stderr
        );
        ran
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Ran {
        self.exits(0, arguments)
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// The rows of a CSV without the columns that may differ between two runs of a spec.
    pub fn timeless(&self, name: &str) -> Vec<Row> {
        let mut rows = self.rows(name);
        rows.iter_mut()
            .for_each(|row| row.retain(|column, _| !column.contains("seconds")));
        rows
    }

    /// The whole lines of a folder's main log.
    pub fn logged(&self, folder: &str) -> usize {
        let log = fs::read(self.path(folder).join("store/runs.log")).unwrap_or_default();
        log.iter().filter(|&&byte| byte == b'\n').count()
    }
}

impl Ran {
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Self {
            status: output.status.code(),
            stdout,
            stderr,
        }
    }

    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(
            self.stderr.contains(text),
            "stderr lacks {text:?}:\n{}",
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn prints(&self, text: &str) -> &Self {
        assert!(
            self.stdout.contains(text),
            "stdout lacks {text:?}:\n{}",
            self.stdout
        );
        self
    }
}
