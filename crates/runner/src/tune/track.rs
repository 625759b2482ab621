//! Runs a race's candidates on the training instances, through the store.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use rayon::prelude::*;
use serde_json::{Map, Value};
use tourlab_solver::Random;

use super::racing::Track;
use crate::analysis::anytime::{Extremes, Yardstick};
use crate::error::{Error, Result};
use crate::execute::{RunProgress, trial};
use crate::plan::{Job, Trials};
use crate::spec::{Configuration, Measure};
use crate::store::{Folder, Log, Record};

/// The runs of all races of one spec.
pub struct RaceStore<'a> {
    log: Mutex<Log>,
    /// The successful runs, by key and seed.
    stored: HashMap<(String, u64), Record>,
    cancel: &'a AtomicBool,
    on_progress: &'a (dyn Fn(RunProgress) + Sync),
    budget: usize,
    spent: AtomicUsize,
}

impl<'a> RaceStore<'a> {
    /// `budget` is that of all races together. Traces are loaded only if some race `needs_traces`.
    pub fn open(
        folder: &Folder,
        budget: usize,
        needs_traces: bool,
        cancel: &'a AtomicBool,
        on_progress: &'a (dyn Fn(RunProgress) + Sync),
    ) -> Result<Self> {
        let mut stored = HashMap::new();
        Folder::read(folder.path(), &mut |mut record| {
            if !needs_traces {
                record.trace = Vec::new();
            }
            if record.succeeded() {
                stored
                    .entry((record.key.clone(), record.seed))
                    .or_insert(record);
            }
        })?;
        let store = Self {
            log: Mutex::new(folder.log()?),
            stored,
            cancel,
            on_progress,
            budget,
            spent: AtomicUsize::new(0),
        };
        store.show(0);
        Ok(store)
    }

    fn show(&self, made: usize) {
        (self.on_progress)(RunProgress {
            stored: self.stored.len(),
            to_make: self.budget,
            made,
            fraction: made as f64 / self.budget as f64,
            is_confirming: false,
            is_tuning: true,
        });
    }

    pub fn close(self) -> Result<()> {
        self.log
            .into_inner()
            .unwrap_or_else(std::sync::PoisonError::into_inner)
            .sync()
    }
}

/// One algorithm's candidates on one study's training instances.
pub struct Training<'a, 't> {
    store: &'a RaceStore<'a>,
    trials: &'a mut Trials<'t>,
    twin: &'a Configuration,
    measure: Measure,
    /// The order in which the instances come round. Each round has new seeds.
    order: Vec<usize>,
    /// Each candidate's number among the trials.
    entered: Vec<usize>,
    pub refused: usize,
    /// Why the first candidate was refused or failed.
    pub first_fault: Option<String>,
}

impl<'a, 't> Training<'a, 't> {
    pub fn new(
        store: &'a RaceStore<'a>,
        trials: &'a mut Trials<'t>,
        twin: &'a Configuration,
        measure: Measure,
    ) -> Self {
        let mut order: Vec<usize> = (0..trials.instances().len()).collect();
        Random::new(trials.plan().manifest.spec.seed).shuffle(&mut order);
        Self {
            store,
            trials,
            twin,
            measure,
            order,
            entered: Vec::new(),
            refused: 0,
            first_fault: None,
        }
    }

    /// Less is better. Lengths and times are on a logarithmic scale, where a difference of 1 is 1%, so that all
    /// instances weigh alike.
    fn cost(&self, job: &Job, record: &Record) -> Result<f64, String> {
        let manifest = &self.trials.plan().manifest;
        let percent = |value: f64| 100.0 * value.max(1e-9).ln();
        let length = percent(record.length.ok_or_else(|| record.error.clone())?.as_f64());
        let anytime = || {
            Yardstick::of(manifest, &manifest.cells[job.cell], Extremes::NONE)
                .of_run(record, self.measure.for_ranking())
        };
        let value = match self.measure {
            Measure::Length | Measure::Gap => return Ok(length),
            Measure::Seconds => record.seconds.map(percent),
            Measure::Evaluations => record.evaluations.map(|count| percent(count as f64)),
            measure if measure.is_maximized() => anytime().map(|value| -value),
            _ => anytime().map(percent),
        };
        // Runs that miss the target alike are told apart by their tours.
        const TIE_BREAK: f64 = 1e-9;
        value
            .map(|value| value + TIE_BREAK * length)
            .ok_or_else(|| format!("its runs have no {}", self.measure.noun()))
    }

    fn record(&self, job: &Job) -> Result<Record> {
        let (store, plan) = (self.store, self.trials.plan());
        let record = match store.stored.get(&(plan.manifest.cells[job.cell].key.clone(), job.seed)) {
            Some(record) => record.clone(),
            None => trial(plan, job, &store.log, store.cancel)?
                .ok_or_else(|| Error::Interrupted("interrupted while tuning; its runs are stored, and the command goes on from them".into()))?,
        };
        store.show(store.spent.fetch_add(1, Ordering::Relaxed) + 1);
        Ok(record)
    }
}

impl Track for Training<'_, '_> {
    fn enter(&mut self, settings: &Map<String, Value>) -> bool {
        let candidate = Configuration {
            settings: settings.clone(),
            twin: None,
            ..self.twin.clone()
        };
        match self.trials.add(candidate) {
            Ok(number) => self.entered.push(number),
            Err(error) => {
                self.refused += 1;
                self.first_fault.get_or_insert(error.to_string());
                return false;
            }
        }
        true
    }

    fn costs(&mut self, runs: &[(usize, usize)]) -> Result<Vec<f64>> {
        let count = self.order.len();
        let job = |&(candidate, block): &(usize, usize)| {
            self.trials.job(
                self.entered[candidate],
                self.order[block % count],
                (block / count) as u32 + 1,
            )
        };
        // Settings that do not suit an instance fail there, as a run may.
        let jobs: Vec<Result<Job>> = runs.iter().map(job).collect();
        let cost = |job: &Result<Job>| match job {
            Ok(job) => Ok(self.cost(job, &self.record(job)?)),
            Err(error) => Ok(Err(error.to_string())),
        };
        let costs: Vec<_> = jobs
            .par_iter()
            .with_max_len(1)
            .map(cost)
            .collect::<Result<_>>()?;
        if self.first_fault.is_none() {
            self.first_fault = costs.iter().find_map(|cost| cost.clone().err());
        }
        Ok(costs
            .into_iter()
            .map(|cost| cost.unwrap_or(f64::INFINITY))
            .collect())
    }
}
