//! The commands that work on stored runs alone: `report`, `merge`, `pack` and `export`.

use std::path::{Path, PathBuf};

use tourlab_solver::Metric;

use super::context::{Context, folder_for};
use super::streams::{print, tell};
use crate::error::{Error, Result};
use crate::report::{ioh, shown};
use crate::store::{self, Folder, Manifest, Results};

#[derive(clap::Args)]
pub struct ReportArguments {
    /// An experiment's folder, or a CSV with the columns instance, algorithm, run (or seed) and length
    #[arg(value_name = "DIR|CSV")]
    path: PathBuf,
    /// Write the report here [default: the folder itself; for a CSV, results/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The metric of a CSV's lengths [default: tsplib where all are whole, else euclidean]
    #[arg(long, value_name = "M")]
    metric: Option<Metric>,
    /// For a CSV: drop the folder's earlier runs that the CSV lacks
    #[arg(long)]
    replace: bool,
}

impl ReportArguments {
    pub fn run(&self, context: &Context) -> Result<()> {
        if self.path.is_file() {
            let results = store::import(&self.path, self.metric)?;
            return write_packed(
                context,
                &results,
                &folder_for(self.out.as_deref(), &results.manifest.spec.name),
                self.replace,
            );
        }
        if self.metric.is_some() {
            return Err(Error::at(
                "--metric",
                "a folder's runs have their metric; this option is for a CSV",
            ));
        }
        Manifest::read(&self.path)?;
        let folder = match &self.out {
            Some(out) => store::merge(std::slice::from_ref(&self.path), out)?,
            None => Folder::lock(&self.path, None)?,
        };
        let results = Results::open(folder.path())?;
        context.report(&folder, &results)?;
        for fault in [results.check_missing(), results.check_failures()]
            .into_iter()
            .filter_map(Result::err)
        {
            tell(format_args!("warning: {fault}"));
        }
        Ok(())
    }
}

/// Stores results in their small form, and reports from what was stored.
fn write_packed(context: &Context, results: &Results, out: &Path, replaces: bool) -> Result<()> {
    let folder = Folder::lock(out, None)?;
    store::compact(&folder, results, &shown(results), replaces)?;
    context.report(&folder, &Results::open(out)?)
}

#[derive(clap::Args)]
pub struct MergeArguments {
    /// The shards' folders, in any order
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the whole experiment; it may be one of the others
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl MergeArguments {
    pub fn run(&self, context: &Context) -> Result<()> {
        let folder = store::merge(&self.folders, &self.out)?;
        let results = Results::open(&self.out)?;
        context.report(&folder, &results)?;
        results.check_missing().and(results.check_failures())
    }
}

#[derive(clap::Args)]
pub struct PackArguments {
    /// An experiment's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The folder for the copy, which keeps every run but few tours and thinner traces
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Drop the runs of an earlier copy that this experiment lacks
    #[arg(long)]
    replace: bool,
}

impl PackArguments {
    pub fn run(&self, context: &Context) -> Result<()> {
        let results = Results::open(&self.folder)?;
        results.check_missing()?;
        write_packed(context, &results, &self.out, self.replace)
    }
}

#[derive(clap::Args)]
pub struct ExportArguments {
    /// An experiment's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Where to write [default: DIR/iohprofiler]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl ExportArguments {
    pub fn run(&self) -> Result<()> {
        let results = Results::open(&self.folder)?.primary();
        let out = self
            .out
            .clone()
            .unwrap_or_else(|| self.folder.join("iohprofiler"));
        let exported = ioh::export(&results, &out)?;
        print(format_args!(
            "{exported} of {} runs are in {}\n",
            results.stored_count(),
            out.display()
        ))
    }
}
