//! Another program as an algorithm. Only its tour is taken from it.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use tourlab_solver::Metric;

use super::improvements::Improvements;
use super::process::{Ending, supervise};
use super::verify::Found;
use crate::plan::{Handover, Task};
use crate::spec::external::{External, fill};
use crate::store::Record;

/// How much of the end of a failed program's output is kept.
const KEPT_OUTPUT: u64 = 4000;

impl External {
    /// None if the run was cancelled.
    pub(super) fn run(
        &self,
        task: &Task,
        seed: u64,
        cancel: &AtomicBool,
    ) -> Result<Option<Found>, String> {
        let scratch = tempfile::Builder::new().prefix("tourlab-").tempdir();
        let scratch = scratch.map_err(|error| format!("cannot make a scratch folder: {error}"))?;
        let handover = Handover::new(&task.problem).map_err(|error| error.to_string())?;
        let instance = &handover.instance;
        let files = Files::new(scratch.path(), instance.is_symmetric());
        let mut command = self
            .prepare(task, &handover, seed, &files)
            .map_err(|error| format!("cannot write its files: {error}"))?;
        let deadline = task
            .stop
            .time_limit
            .map(|limit| limit + Duration::from_secs_f64(self.grace));
        let mut improvements = Improvements::create(&files.progress)
            .map_err(|error| format!("cannot write its files: {error}"))?;
        let started = Instant::now();
        let ending = supervise(&mut command, deadline, cancel, |elapsed| {
            improvements.read(elapsed)
        })
        .map_err(|error| format!("cannot run {:?}: {error}", self.command[0]))?;
        let elapsed = started.elapsed();
        let tour = || match fs::read(&files.tour) {
            Ok(bytes) => instance
                .parse_tour(&bytes)
                .map_err(|error| format!("its tour is invalid: {error}")),
            Err(_) => Err("it wrote no tour to {tour}".into()),
        };
        let tour = match ending {
            Ending::Cancelled => return Ok(None),
            Ending::Exited(status) if status.success() => tour(),
            Ending::Exited(status) => Err(format!("it ended with {status}")),
            Ending::TimedOut => tour().map_err(|cause| {
                format!("timeout: it was killed after {elapsed:.1?}, and {cause}")
            }),
        };
        let tour = tour.map_err(|cause| cause + &files.last_output())?;
        let length = instance
            .penalized_length(&tour, Metric::Tsplib)
            .map_err(|error| error.to_string())?;
        // Where we rounded the weights, the program may have measured without that.
        let rounding = if task.problem.metric() == Metric::Euclidean {
            tour.len() as f64 / 2.0
        } else {
            0.0
        };
        let seconds = elapsed.as_secs_f64();
        let record = Record {
            stop_reason: if task.is_near_time_limit(seconds) {
                Record::TIME_LIMIT
            } else {
                "finished"
            }
            .into(),
            seconds: Some(seconds),
            evaluations: improvements.evaluations,
            trace: improvements.trace(length.as_f64(), rounding, handover.scale, seconds)?,
            ..Record::default()
        };
        let tour = Handover::take_back(tour, &task.problem);
        Ok(Some(Found { tour, record }))
    }

    fn prepare(
        &self,
        task: &Task,
        handover: &Handover,
        seed: u64,
        files: &Files,
    ) -> io::Result<Command> {
        let value_of = |name: &str| {
            Some(match name {
                "instance" => files.instance.display().to_string(),
                "tour" => files.tour.display().to_string(),
                "scratch" => files.scratch.display().to_string(),
                "parameters" => files.parameters.display().to_string(),
                "progress" => files.progress.display().to_string(),
                "scale" => handover.scale.to_string(),
                "seed" => seed.to_string(),
                "metric" => task.problem.metric().to_string(),
                "time_limit" => task.stop.time_limit?.as_secs_f64().to_string(),
                _ => self.variable(name)?,
            })
        };
        handover.instance.write(File::create(&files.instance)?)?;
        fs::write(&files.parameters, fill(&self.parameters, value_of))?;
        let folder = std::path::absolute(task.folder.join("."))?;
        let program = Path::new(&self.command[0]);
        let mut command = Command::new(if program.components().count() > 1 {
            folder.join(program)
        } else {
            program.into()
        });
        command
            .args(
                self.command[1..]
                    .iter()
                    .map(|argument| fill(argument, value_of)),
            )
            .current_dir(folder.join(fill(&self.working_folder, value_of)));
        command
            .stdin(Stdio::null())
            .stdout(File::create(&files.stdout)?)
            .stderr(File::create(&files.stderr)?);
        Ok(command)
    }
}

/// The files of one run, in a folder that is removed afterwards.
struct Files {
    scratch: PathBuf,
    instance: PathBuf,
    tour: PathBuf,
    parameters: PathBuf,
    progress: PathBuf,
    stdout: PathBuf,
    stderr: PathBuf,
}

impl Files {
    fn new(scratch: &Path, symmetric: bool) -> Self {
        let instance = if symmetric {
            "instance.tsp"
        } else {
            "instance.atsp"
        };
        let [instance, tour, parameters, stdout, stderr] =
            [instance, "found.tour", "parameters", "stdout", "stderr"]
                .map(|name| scratch.join(name));
        Self {
            scratch: scratch.to_owned(),
            instance,
            tour,
            parameters,
            progress: scratch.join("progress"),
            stdout,
            stderr,
        }
    }

    /// The end of stderr, or of stdout for a program that reports there.
    fn last_output(&self) -> String {
        let tail = |path: &Path| {
            let (mut file, mut bytes) = (File::open(path).ok()?, Vec::new());
            file.seek(SeekFrom::Start(
                file.metadata().ok()?.len().saturating_sub(KEPT_OUTPUT),
            ))
            .ok()?;
            file.take(KEPT_OUTPUT).read_to_end(&mut bytes).ok()?;
            Some(String::from_utf8_lossy(&bytes).trim().to_owned()).filter(|text| !text.is_empty())
        };
        let streams = [("stderr", &self.stderr), ("stdout", &self.stdout)];
        streams
            .into_iter()
            .find_map(|(name, path)| Some(format!("; {name}: {}", tail(path)?)))
            .unwrap_or_default()
    }
}
