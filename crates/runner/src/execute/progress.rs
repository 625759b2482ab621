use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use indicatif::{FormattedDuration, ProgressBar, ProgressState, ProgressStyle};

use crate::plan::Job;

/// A bar on stderr, which indicatif hides unless that is a terminal. It advances by effort, since the
/// long runs come first.
pub struct Progress {
    bar: ProgressBar,
    done: AtomicUsize,
    total: usize,
}

impl Progress {
    pub fn new(jobs: &[Job]) -> Self {
        let effort = jobs.iter().fold(0_u64, |sum, job| sum.saturating_add(job.effort));
        let bar = if tracing::enabled!(tracing::Level::INFO) {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(effort)
        };
        let style = ProgressStyle::with_template(
            "{wide_bar} {msg}, {elapsed_precise} elapsed, {remaining} remaining",
        );
        bar.set_style(style.expect("the template is valid").with_key("remaining", remaining));
        bar.set_message(format!("0/{} runs", jobs.len()));
        bar.enable_steady_tick(Duration::from_millis(200));
        Self { bar, done: AtomicUsize::new(0), total: jobs.len() }
    }

    pub fn finished(&self, job: &Job) {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        self.bar.inc(job.effort);
        self.bar.set_message(format!("{done}/{} runs", self.total));
    }

    /// Clears the bar and returns the number of runs finished.
    pub fn end(self) -> usize {
        self.bar.finish_and_clear();
        self.done.into_inner()
    }
}

/// From the pace of the whole experiment: the recent pace, which indicatif uses, jumps between long runs.
fn remaining(state: &ProgressState, out: &mut dyn std::fmt::Write) {
    let done = f64::from(state.fraction());
    let _ = match Duration::try_from_secs_f64(state.elapsed().as_secs_f64() * (1.0 - done) / done) {
        Ok(left) => write!(out, "{}", FormattedDuration(left)),
        Err(_) => write!(out, "--:--:--"),
    };
}
