//! `tourlab submit`: a Slurm job array of shards that share one folder, and a job that reports on it.

use std::collections::BTreeSet;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::context::{Context, folder_for};
use super::run::Experiment;
use super::streams::{counted, print, tell};
use crate::error::{Error, Result};
use crate::store::{Folder, Results, Shard, stretches, write_atomically};

#[derive(clap::Args)]
pub struct Arguments {
    /// A spec's path, or a bundled name
    #[arg(value_name = "SPEC")]
    spec: PathBuf,
    /// The number of array tasks to share the runs among
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=Shard::MOST as i64))]
    shards: u32,
    #[command(flatten)]
    experiment: Experiment,
    /// Slurm's partition
    #[arg(long, value_name = "NAME")]
    partition: Option<String>,
    /// Slurm's time limit for each job, such as 2:00:00
    #[arg(long, value_name = "TIME")]
    time: Option<String>,
    /// Slurm's account
    #[arg(long, value_name = "NAME")]
    account: Option<String>,
    /// Slurm's memory for each job, such as 4G
    #[arg(long, value_name = "SIZE")]
    mem: Option<String>,
    /// The CPUs, and so the threads, of each job [default: --jobs, or 1]
    #[arg(long, value_name = "N")]
    cpus_per_task: Option<NonZeroUsize>,
    /// Let at most this many of the array's tasks run at once
    #[arg(long, value_name = "N")]
    throttle: Option<NonZeroUsize>,
    /// Print the scripts and the sbatch commands, and submit nothing
    #[arg(long, visible_alias = "dry-run")]
    print: bool,
    /// Wait for the report, and exit as it does
    #[arg(long)]
    wait: bool,
    /// More options for sbatch, after `--`
    #[arg(last = true, value_name = "SBATCH OPTION")]
    sbatch: Vec<String>,
}

/// A script with the options that sbatch gets for it. Options go on the command line, where no
/// character of a path needs quoting.
struct SlurmJob {
    options: Vec<String>,
    script: String,
}

/// One word for a POSIX shell, whatever it holds.
fn quote(word: &str) -> String {
    let plain = !word.is_empty()
        && word
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_=./,:".contains(c));
    if plain {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

fn absolute(path: &Path) -> Result<String> {
    let path = std::path::absolute(path).map_err(Error::io("find", path))?;
    path.to_str()
        .map(String::from)
        .ok_or_else(|| Error::at(path.display(), "a path in a job script must be UTF-8"))
}

impl Arguments {
    pub fn run(&self, context: &Context) -> Result<()> {
        self.check_sbatch_options()?;
        // Planning brings every instance and tour into the cache, where the compute nodes find them.
        let plan = context
            .harness
            .plan(&self.spec, &self.experiment.overrides)?;
        plan.check_permission(self.experiment.allow_external)?;
        plan.check_shardable()?;
        let out = folder_for(self.experiment.out.as_deref(), plan.name());
        let mut missing = plan.sharded_jobs(self.shards as usize);
        context.harness.keep_unfinished(&plan, &mut missing, &out)?;
        let tasks = Vec::from_iter(
            missing
                .iter()
                .map(|job| job.shard as u32)
                .collect::<BTreeSet<_>>(),
        );
        check_array_size(&tasks, self.print)?;
        let (array, report) = self.jobs(context, &out, &tasks)?;
        if self.print {
            let shown = |job: &SlurmJob, extra: &str| {
                let options: Vec<_> = job.options.iter().map(|option| quote(option)).collect();
                format!(
                    "sbatch --parsable {}{extra} <<'END_OF_TOURLAB_JOB'\n{}END_OF_TOURLAB_JOB\n",
                    options.join(" "),
                    job.script
                )
            };
            let text = match tasks.is_empty() {
                true => shown(&report, ""),
                false => format!(
                    "array=$({})\n{}",
                    shown(&array, ""),
                    shown(&report, r#" --dependency="afterany:${array%%;*}""#)
                ),
            };
            return print(format_args!(
                "mkdir -p {}\n{text}",
                quote(&absolute(&out.join("slurm"))?)
            ));
        }
        let folder = Folder::lock(&out, None)?;
        folder.write_manifest(&plan.manifest)?;
        write_atomically(&out.join("slurm/array.sh"), array.script.as_bytes(), false)?;
        write_atomically(
            &out.join("slurm/report.sh"),
            report.script.as_bytes(),
            false,
        )?;
        drop(folder);

        let mut extra = Vec::new();
        if !tasks.is_empty() {
            let id = sbatch(&array, &[])?.0;
            print(format_args!(
                "Submitted job {id}: {} in {}\n",
                counted(missing.len(), "run"),
                counted(tasks.len(), "task")
            ))?;
            // The report follows failed tasks too, and then names what is missing.
            extra.push(format!("--dependency=afterany:{id}"));
        }
        if self.wait {
            tell("Waiting for the report; Ctrl-C leaves the jobs running");
            extra.push("--wait".into());
        }
        let (id, succeeded) = sbatch(&report, &extra)?;
        let log = out.join(format!("slurm/report-{id}.log"));
        if !self.wait {
            return print(format_args!(
                "Submitted job {id}: the report, which will print to {}\n",
                log.display()
            ));
        }
        print(std::fs::read_to_string(&log).unwrap_or_default())?;
        let results = Results::open(&out)?;
        results.check_missing().and(results.check_failures())?;
        if succeeded {
            Ok(())
        } else {
            Err(Error::Failed(format!(
                "the report's job, {id}, failed; see {}",
                log.display()
            )))
        }
    }

    /// The options reach both jobs, and must leave each one a job whose number sbatch prints. `--quiet` would
    /// hide that number, and is dropped, as sbatch prints nothing else here.
    fn check_sbatch_options(&self) -> Result<()> {
        for option in &self.sbatch {
            let cause = if is_option(option, "--array", 4, "-a") {
                "the array is tourlab's to make; give its size with --shards, and limit it with --throttle"
            } else if is_option(option, "--test-only", 4, "") || is_option(option, "--wrap", 4, "")
            {
                "this would submit none of the runs; --print shows what would be submitted"
            } else {
                continue;
            };
            return Err(Error::at(option, cause));
        }
        Ok(())
    }

    /// The array of `tasks`, and the job that merges and reports.
    fn jobs(&self, context: &Context, out: &Path, tasks: &[u32]) -> Result<(SlurmJob, SlurmJob)> {
        let mut program = context.launcher.clone();
        if program.is_empty() {
            program.push(absolute(
                &std::env::current_exe().map_err(Error::io("find", Path::new("tourlab")))?,
            )?);
        }
        let out = absolute(out)?;
        if out.contains('\\') {
            return Err(Error::at(
                &out,
                "Slurm cannot write its logs under a path with a backslash; choose another --out",
            ));
        }
        let mut shared = vec![format!("--out={out}")];
        for folder in &context.harness.instance_folders {
            shared.push(format!("--instances={}", absolute(folder)?));
        }
        // The environment is written out, since a site may not export it to jobs.
        let mut prelude = format!(
            "#!/bin/sh\ncd {} || exit\n",
            quote(&absolute(Path::new("."))?)
        );
        let environment = crate::instances::Environment::current();
        let variables = [
            (
                "TOURLAB_CACHE",
                environment.cache.map(PathBuf::into_os_string),
            ),
            ("TOURLAB_INSTANCES", std::env::var_os("TOURLAB_INSTANCES")),
        ];
        for (name, value) in variables {
            prelude.extend(
                value.map(|value| format!("export {name}={}\n", quote(&value.to_string_lossy()))),
            );
        }
        prelude += "export POLARS_MAX_THREADS=\"${SLURM_CPUS_PER_TASK:-1}\"\n";
        let words = |words: &[String]| {
            words
                .iter()
                .map(|word| quote(word))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let named = [
            ("partition", &self.partition),
            ("time", &self.time),
            ("account", &self.account),
            ("mem", &self.mem),
        ];
        let job = |name: &str, log: &str, command: String| {
            let own = [
                format!("--job-name=tourlab-{name}"),
                format!("--output={}/slurm/{log}.log", out.replace('%', "%%")),
                format!(
                    "--cpus-per-task={}",
                    self.cpus_per_task
                        .or(context.jobs)
                        .map_or(1, NonZeroUsize::get)
                ),
            ];
            let passed = named
                .iter()
                .filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
            SlurmJob {
                options: own
                    .into_iter()
                    .chain(passed)
                    .chain(
                        self.sbatch
                            .iter()
                            .filter(|option| !is_option(option, "--quiet", 4, "-Q"))
                            .cloned(),
                    )
                    .collect(),
                script: format!("{prelude}exec {} {command}\n", words(&program)),
            }
        };
        let spec = if self.spec.is_file() {
            absolute(&self.spec)?
        } else {
            self.spec.display().to_string()
        };
        let mut run = [
            vec![spec],
            shared.clone(),
            self.experiment.overrides.arguments(),
        ]
        .concat();
        run.extend(
            self.experiment
                .allow_external
                .then(|| "--allow-external".into()),
        );
        let mut array = job(
            "runs",
            "shard-%A-%a",
            format!(
                "{} --no-report --shard \"$SLURM_ARRAY_TASK_ID/{}\"",
                words(&run),
                self.shards
            ),
        );
        let throttle = self
            .throttle
            .map(|most| format!("%{most}"))
            .unwrap_or_default();
        array.options.insert(
            0,
            format!("--array={}{throttle}", stretches(tasks).join(",")),
        );
        Ok((
            array,
            job(
                "report",
                "report-%j",
                format!("merge {} {}", quote(&out), words(&shared)),
            ),
        ))
    }
}

/// Whether a word is an option of sbatch, which takes a long one from its first `shortest` characters on.
fn is_option(word: &str, long: &str, shortest: usize, short: &str) -> bool {
    let name = word.split('=').next().unwrap_or_default();
    name.len() >= shortest && long.starts_with(name) || !short.is_empty() && word.starts_with(short)
}

/// Slurm refuses an array with an index of `MaxArraySize` or more. Where no cluster answers, its default is
/// only warned of.
fn check_array_size(tasks: &[u32], only_prints: bool) -> Result<()> {
    const DEFAULT: u32 = 1001;
    let last = tasks.last().copied().unwrap_or(0);
    let ask = || {
        let output = Command::new("scontrol")
            .args(["show", "config"])
            .stderr(Stdio::null())
            .output()
            .ok()?;
        let text = String::from_utf8_lossy(&output.stdout);
        let line = text.lines().find(|line| line.starts_with("MaxArraySize"))?;
        line.split_once('=')?.1.trim().parse::<u32>().ok()
    };
    match (!only_prints).then(ask).flatten() {
        Some(size) if last >= size => Err(Error::at(
            "--shards",
            format!(
                "this cluster's MaxArraySize is {size}, so an array has at most {} tasks",
                size.saturating_sub(1)
            ),
        )),
        None if last >= DEFAULT => {
            tell(format_args!(
                "warning: under Slurm's default MaxArraySize, an array has at most {} tasks",
                DEFAULT - 1
            ));
            Ok(())
        }
        _ => Ok(()),
    }
}

/// Submits a job, and returns its number and whether sbatch, which may have waited for it, succeeded.
fn sbatch(job: &SlurmJob, extra: &[String]) -> Result<(String, bool)> {
    let mut command = Command::new("sbatch");
    command
        .arg("--parsable")
        .args(&job.options)
        .args(extra)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let unavailable = |error| {
        Error::Failed(format!(
            "cannot run sbatch: {error}; submit from a Slurm login node, or see the scripts with --print"
        ))
    };
    let mut child = command.spawn().map_err(unavailable)?;
    // If sbatch rejects an option it stops reading, and its own message is the one to show.
    let _ = child
        .stdin
        .take()
        .map(|mut stdin| stdin.write_all(job.script.as_bytes()));
    let output = child.wait_with_output().map_err(unavailable)?;
    let text = String::from_utf8_lossy(&output.stdout);
    let id = text
        .lines()
        .filter_map(|line| line.split(';').next())
        .rfind(|id| id.parse::<u64>().is_ok());
    let id =
        id.ok_or_else(|| Error::Failed(format!("sbatch refused the job ({})", output.status)))?;
    Ok((id.to_owned(), output.status.success()))
}

#[cfg(test)]
mod tests {
    #[test]
    #[cfg(unix)]
    fn a_shell_reads_a_quoted_word_back_unchanged() {
        for word in ["", "a b", "it's \"so\"", "$(id) `id` \\ *\n#"] {
            let shell = std::process::Command::new("sh")
                .arg("-c")
                .arg(format!("printf %s {}", super::quote(word)))
                .output();
            assert_eq!(shell.unwrap().stdout, word.as_bytes());
        }
    }
}
