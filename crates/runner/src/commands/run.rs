//! `tourlab SPEC...`

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use super::context::{Context, cancel_flag, folder_for};
use super::progress_bar;
use super::streams::{counted, print, tell};
use crate::error::{Error, Result};
use crate::execute::RunProgress;
use crate::harness::RunOptions;
use crate::plan::Plan;
use crate::report::tables::one_line;
use crate::spec::{Overrides, Source, text_of};
use crate::store::{Folder, Results, Shard, Tuning};

#[derive(clap::Args)]
#[group(id = "run")]
pub struct Arguments {
    /// Paths of specs, or bundled names such as `grafting`
    #[arg(required = true, value_name = "SPEC")]
    specs: Vec<PathBuf>,
    #[command(flatten)]
    experiment: Experiment,
    /// Check the spec and print what would run
    #[arg(long)]
    dry_run: bool,
    /// Forget the folder's stored runs first
    #[arg(long)]
    fresh: bool,
    /// Make share I of N of the runs, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Store the runs and write no report
    #[arg(long)]
    no_report: bool,
}

/// The options that `submit` passes on to its tasks.
#[derive(clap::Args)]
pub struct Experiment {
    /// The experiment's folder [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub overrides: Overrides,
    /// Let the spec run the programs of its external algorithms
    #[arg(long)]
    pub allow_external: bool,
}

impl Arguments {
    /// Options before a command's name belong to no command, and must not be dropped in silence.
    pub fn check_unused(&self) -> Result<()> {
        let Experiment {
            out,
            overrides,
            allow_external,
        } = &self.experiment;
        let flags = self.dry_run || self.fresh || self.no_report || *allow_external;
        match flags
            || self.shard.is_some()
            || out.is_some()
            || !self.specs.is_empty()
            || !overrides.arguments().is_empty()
        {
            true => Err(Error::Input(
                "put the command first and its options after it".into(),
            )),
            false => Ok(()),
        }
    }

    /// With `must_tune`, a spec that has nothing to tune is refused.
    pub fn run(&self, context: &Context, must_tune: bool) -> Result<()> {
        let library = context.harness.library();
        let mut plans: Vec<(Plan, PathBuf)> = Vec::new();
        for spec in &self.specs {
            let plan = context.harness.plan_source(
                &Source::find(spec)?,
                &self.experiment.overrides,
                &library,
            )?;
            if must_tune && !plan.manifest.spec.needs_tuning() {
                return Err(Error::at(
                    spec.display(),
                    "there is nothing to tune; add a [tune] block with test_instances, and a `tune` table to an algorithm",
                ));
            }
            plan.check_permission(self.experiment.allow_external || self.dry_run)?;
            let out = folder_for(self.experiment.out.as_deref(), plan.name());
            if plans.iter().any(|(_, other)| *other == out) {
                return Err(Error::at(
                    out.display(),
                    "two specs would share this folder; give them other names, or run one at a time with --out",
                ));
            }
            plans.push((plan, out));
        }
        let mut failures = Ok(());
        for (plan, out) in plans {
            if self.dry_run {
                self.describe(context, &plan, &out)?;
            } else {
                failures = failures.and(self.run_plan(context, plan, &out)?.check_failures());
            }
        }
        failures
    }

    fn run_plan(&self, context: &Context, plan: Plan, out: &Path) -> Result<Results> {
        let name = one_line(plan.name());
        let threads = counted(rayon::current_num_threads(), "thread");
        let bar = progress_bar::new();
        let made = AtomicUsize::new(0);
        let show = |progress: RunProgress| {
            let RunProgress {
                stored, to_make, ..
            } = progress;
            let planned = stored + to_make;
            if progress.is_tuning {
                if progress.made == 0 {
                    tell(format_args!(
                        "{name}: tuning with up to {to_make} runs on {threads}, {stored} already stored"
                    ));
                }
            } else if progress.made > 0 {
                made.fetch_add(1, Ordering::Relaxed);
            } else if progress.is_confirming {
                bar.suspend(|| {
                    tell(format_args!(
                        "{name}: {planned} runs on fresh seeds, {to_make} to make"
                    ))
                });
                bar.reset();
            } else {
                tell(format_args!(
                    "{name}: {planned} runs, {stored} already stored, {to_make} to make on {threads}"
                ));
            }
            progress_bar::show(&bar, progress);
        };
        let options = RunOptions {
            fresh: self.fresh,
            shard: self.shard,
            allow_external: self.experiment.allow_external,
            cancel: Some(cancel_flag()),
            progress: Some(&show),
        };
        let tuned = context
            .harness
            .tune(&plan, out, &options)
            .inspect_err(|_| bar.finish_and_clear())?;
        if tuned.is_some() {
            bar.suspend(|| {
                tell(format_args!(
                    "{name}: wrote {}",
                    out.join(Tuning::SPEC_FILE).display()
                ))
            });
            bar.reset();
        }
        let plan = tuned.unwrap_or(plan);
        let started = Instant::now();
        let folder = context.harness.make_runs(&plan, out, &options);
        bar.finish_and_clear();
        let folder = folder?;
        if let made @ 1.. = made.load(Ordering::Relaxed) {
            tell(format_args!(
                "{name}: made {made} runs in {:.1} s",
                started.elapsed().as_secs_f64()
            ));
        }
        drop(plan.tasks);
        // A shard reports on what the folder holds so far, unless its siblings are still at work there.
        let folder = match self.shard {
            _ if self.no_report => None,
            None => Some(folder),
            Some(_) => {
                drop(folder);
                Folder::try_lock(out, None)?
            }
        };
        let results = Results::of(plan.manifest, out)?;
        folder
            .map(|folder| context.report(&folder, &results))
            .transpose()?;
        Ok(results)
    }

    fn describe(&self, context: &Context, plan: &Plan, out: &Path) -> Result<()> {
        let mut lines = Vec::new();
        let spec = &plan.manifest.spec;
        for study in spec.studies.iter().filter(|study| study.reading == 0) {
            lines.push(format!(
                "Study {}, on {}",
                study.name,
                crate::spec::listed(&study.instances).join(", ")
            ));
            for (_, twin) in study.twins() {
                let Some(training) = &study.training else {
                    continue;
                };
                let names: Vec<_> = twin
                    .space
                    .0
                    .iter()
                    .map(|parameter| parameter.name.as_str())
                    .collect();
                let way = match &training.reuse {
                    Some(other) => format!("as in study {other}"),
                    None => format!(
                        "with {} runs on {}",
                        training.budget,
                        crate::spec::listed(&training.instances).join(", ")
                    ),
                };
                lines.push(format!(
                    "  {} has {} tuned {way}",
                    twin.original,
                    names.join(", ")
                ));
            }
            for configuration in study
                .configurations
                .iter()
                .filter(|configuration| configuration.twin.is_none())
            {
                let fixed = configuration
                    .settings
                    .iter()
                    .filter(|(key, _)| !configuration.swept.contains(key));
                let fixed: String = fixed
                    .map(|(key, value)| {
                        format!(
                            " {key}={}",
                            if value.is_array() {
                                value.to_string()
                            } else {
                                text_of(value)
                            }
                        )
                    })
                    .collect();
                lines.push(format!(
                    "  {}: {} of {}{fixed}",
                    configuration.label(),
                    counted(configuration.runs as usize, "run"),
                    configuration.kind
                ));
            }
        }
        for (number, reading) in spec.readings.iter().enumerate().skip(1) {
            lines.push(format!(
                "Reading {}: {}",
                number + 1,
                reading.label(&spec.choices)
            ));
        }
        lines.extend(
            plan.external_commands()
                .iter()
                .map(|command| format!("With --allow-external it runs {command}")),
        );
        if spec.needs_tuning() {
            lines.push(format!(
                "The runs that test the outcome are planned after the races, in {}",
                out.join(Tuning::SPEC_FILE).display()
            ));
            return print_lines(&lines);
        }
        let mut jobs = plan.jobs(self.shard);
        let planned = jobs.len();
        if !self.fresh {
            context.harness.keep_unfinished(plan, &mut jobs, out)?;
        }
        let name = &spec.name;
        lines.push(format!(
            "{name}: {planned} runs, {} already stored, {} to make in {}",
            planned - jobs.len(),
            jobs.len(),
            out.display()
        ));
        print_lines(&lines)
    }
}

fn print_lines(lines: &[String]) -> Result<()> {
    print(
        lines
            .iter()
            .map(|line| one_line(line) + "\n")
            .collect::<String>(),
    )
}
