//! How far an experiment has come, by time, since the long runs come first.

use std::time::Duration;

use crate::plan::{Job, Plan};

/// How far [`Harness::run`](crate::Harness::run) has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RunProgress {
    /// The runs that the folder held already.
    pub stored: usize,
    /// The runs that are to be made in all.
    pub to_make: usize,
    /// Those made so far.
    pub made: usize,
    /// An estimate of the share of the time that has passed, from 0 to 1.
    pub fraction: f64,
    /// Whether these are the runs on fresh seeds, which follow the others and are counted anew.
    pub is_confirming: bool,
    /// Whether these are the runs of tuning, which precede the others. `to_make` is then the whole budget, which a
    /// race may not use up, and `made` includes the runs that it finds stored.
    pub is_tuning: bool,
}

pub struct Tracker {
    pub progress: RunProgress,
    /// Each cell's study.
    studies: Vec<usize>,
    paces: Vec<Pace>,
}

/// How one study's guesses at effort compare with the time that its runs took, in microseconds.
#[derive(Clone, Default)]
struct Pace {
    effort_left: f64,
    effort_done: f64,
    time_spent: f64,
}

impl Pace {
    fn time_left(&self) -> f64 {
        self.effort_left
            * if self.effort_done > 0.0 {
                self.time_spent / self.effort_done
            } else {
                1.0
            }
    }
}

impl Tracker {
    pub fn new(plan: &Plan, jobs: &[Job], stored: usize) -> Self {
        let studies: Vec<usize> = plan.manifest.cells.iter().map(|cell| cell.study).collect();
        let mut paces = vec![Pace::default(); plan.manifest.spec.studies.len()];
        for job in jobs {
            paces[studies[job.cell]].effort_left += job.effort as f64;
        }
        let progress = RunProgress {
            stored,
            to_make: jobs.len(),
            made: 0,
            fraction: 0.0,
            is_confirming: false,
            is_tuning: false,
        };
        Self {
            progress,
            studies,
            paces,
        }
    }

    pub fn finished(&mut self, job: &Job, took: Duration) {
        let pace = &mut self.paces[self.studies[job.cell]];
        pace.effort_left -= job.effort as f64;
        pace.effort_done += job.effort as f64;
        pace.time_spent += took.as_secs_f64() * 1e6;
        let spent: f64 = self.paces.iter().map(|pace| pace.time_spent).sum();
        let left: f64 = self.paces.iter().map(Pace::time_left).sum();
        self.progress.made += 1;
        self.progress.fraction = spent / (spent + left).max(f64::MIN_POSITIVE);
    }
}
