//! Makes runs across cores and stores each as it ends.

mod external;
mod process;
mod progress;
mod single;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

pub use external::External;
use progress::Progress;
pub use single::standard_form;

use crate::error::Result;
use crate::plan::{Job, Plan};
use crate::store::{Log, Record};

/// Makes `jobs` in their order on the threads of the current rayon pool, and returns how many were
/// stored. A run that `cancel` cuts short is dropped. If the log fails, `cancel` is set.
pub fn execute(plan: &Plan, jobs: &[Job], log: Log, cancel: &AtomicBool) -> Result<usize> {
    let progress = Progress::new(plan, jobs);
    let (next, log, failure) = (AtomicUsize::new(0), Mutex::new(log), OnceLock::new());
    let spare_threads = jobs.len() < rayon::current_num_threads();
    rayon::broadcast(|_| {
        while !cancel.load(Ordering::Relaxed)
            && let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed))
        {
            let (cell, task) = (&plan.manifest.cells[job.cell], &plan.tasks[job.cell]);
            // More threads would give a run with a time limit more work than its rivals get.
            let parallel = spare_threads && task.stop.time_limit.is_none();
            let started = Instant::now();
            let Some(record) = single::run(task, job.seed, parallel, cancel) else { break };
            let record = Record { key: cell.key.clone(), seed: job.seed, ..record };
            tracing::info!(
                run = job.run,
                length = record.length.map(|length| length.as_f64()),
                seconds = record.seconds,
                stop = record.stop_reason,
                "{}",
                plan.manifest.describe(cell)
            );
            let line = Log::line(&record);
            match log.lock().unwrap_or_else(PoisonError::into_inner).append(&line) {
                Ok(()) => progress.finished(job, started.elapsed()),
                Err(error) => {
                    failure.get_or_init(|| error);
                    cancel.store(true, Ordering::Relaxed);
                }
            }
        }
    });
    let stored = progress.end();
    let synced = log.into_inner().unwrap_or_else(PoisonError::into_inner).sync();
    failure.into_inner().map_or(synced, Err).map(|()| stored)
}
