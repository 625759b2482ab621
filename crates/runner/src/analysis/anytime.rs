//! Measures of a run's whole course, and not of its end alone. docs/anytime.md defines them.

use std::collections::HashMap;

use super::Analysis;
use super::statistics::mean;
use crate::spec::{Measure, StopRules};
use crate::store::{BestKnown, Cell, Manifest, Record, StoredPoint};

/// The gaps, in percent, between which quality rises from 0 to 1 on a logarithmic scale.
pub const WIDEST_GAP: f64 = 100.0;
pub const NARROWEST_GAP: f64 = 0.01;
const DEFAULT_TARGET_GAP: f64 = 1.0;
const PENALTY: f64 = 10.0;

/// What a budget is counted in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Resource {
    Evaluations,
    Seconds,
}

impl Resource {
    pub fn at(self, point: &StoredPoint) -> f64 {
        match self {
            Self::Evaluations => point.evaluations as f64,
            Self::Seconds => point.seconds,
        }
    }

    /// None for a program that does not count evaluations.
    pub fn used(self, record: &Record) -> Option<f64> {
        match self {
            Self::Evaluations => Some(record.evaluations? as f64),
            Self::Seconds => record.seconds,
        }
    }
}

/// What the runs of one cell are measured against.
#[derive(Debug, Clone, Copy)]
pub struct Yardstick {
    /// The length of a gap of zero.
    reference: f64,
    /// The longest length that reaches the target.
    target: f64,
    pub evaluations: f64,
    pub seconds: f64,
    /// That which limits the runs.
    pub resource: Resource,
}

/// The least length and the most resources of some runs, which stand in for what a spec does not give.
#[derive(Clone, Copy)]
pub struct Extremes {
    shortest: f64,
    evaluations: f64,
    seconds: f64,
}

impl Extremes {
    pub const NONE: Self = Self {
        shortest: f64::INFINITY,
        evaluations: 0.0,
        seconds: 0.0,
    };

    fn include(&mut self, record: &Record) {
        self.shortest = self.shortest.min(
            record
                .length
                .map_or(f64::INFINITY, |length| length.as_f64()),
        );
        self.evaluations = self.evaluations.max(record.evaluations.unwrap_or(0) as f64);
        self.seconds = self.seconds.max(record.seconds.unwrap_or(0.0));
    }
}

impl Yardstick {
    /// `seen` are the extremes of the cell's study on its instance.
    pub fn of(manifest: &Manifest, cell: &Cell, seen: Extremes) -> Self {
        let best = match cell.best_known.length {
            Some(_) => cell.best_known,
            None => BestKnown {
                length: Some(seen.shortest.into()),
                origin: crate::store::Origin::Solver,
                proven: false,
            },
        };
        let reference = best.length.map_or(0.0, |length| length.as_f64());
        let rules = StopRules::of(&manifest.configuration(cell).settings).unwrap_or_default();
        let stop = rules.stop_for(best.target()).unwrap_or_default();
        let within = |gap: f64| reference * (1.0 + gap / 100.0) + best.tolerance();
        let target = manifest.study(cell).target_gap.map(within).or(stop.target);
        let is_timed =
            stop.evaluations.is_none() && (stop.time_limit.is_some() || seen.evaluations == 0.0);
        Self {
            reference,
            target: target.unwrap_or(within(DEFAULT_TARGET_GAP)),
            evaluations: stop
                .evaluations
                .map_or(seen.evaluations, |limit| limit as f64),
            seconds: stop
                .time_limit
                .map_or(seen.seconds, |limit| limit.as_secs_f64()),
            resource: if is_timed {
                Resource::Seconds
            } else {
                Resource::Evaluations
            },
        }
    }

    pub fn budget(&self, resource: Resource) -> f64 {
        match resource {
            Resource::Evaluations => self.evaluations,
            Resource::Seconds => self.seconds,
        }
    }

    /// In percent.
    pub fn gap(&self, length: f64) -> f64 {
        if length == self.reference {
            0.0
        } else {
            100.0 * (length - self.reference) / self.reference
        }
    }

    /// From 0 at the widest gap to 1 at the narrowest.
    pub fn quality(&self, length: f64) -> f64 {
        (WIDEST_GAP / self.gap(length).clamp(NARROWEST_GAP, WIDEST_GAP)).ln()
            / (WIDEST_GAP / NARROWEST_GAP).ln()
    }

    /// The mean quality over the budget. It is 0 before the first tour, and that of the last after the run's end.
    fn area(&self, record: &Record) -> Option<f64> {
        let (resource, budget) = (self.resource, self.budget(self.resource));
        resource
            .used(record)
            .filter(|_| budget > 0.0 && !record.trace.is_empty())?;
        let times = record
            .trace
            .iter()
            .map(|point| resource.at(point).min(budget));
        let spans = times.clone().zip(times.skip(1).chain([budget]));
        let areas = record
            .trace
            .iter()
            .zip(spans)
            .map(|(point, (from, to))| self.quality(point.length) * (to - from));
        Some(areas.sum::<f64>() / budget)
    }

    /// What a run spent until it reached the target within the budget, or else in all, and whether it did.
    fn running_time(&self, record: &Record, resource: Resource) -> Option<(f64, bool)> {
        let (used, budget) = (resource.used(record)?, self.budget(resource));
        record.trace.first()?;
        let hit = record
            .trace
            .iter()
            .find(|point| point.length <= self.target);
        Some(
            match hit.filter(|point| {
                self.resource.at(point) <= self.budget(self.resource)
                    && resource.at(point) <= budget
            }) {
                Some(point) => (resource.at(point), true),
                None => (used.min(budget), false),
            },
        )
    }

    /// A run's value of an anytime measure. For ERT it is the run's term in the numerator.
    pub fn of_run(&self, record: &Record, measure: Measure) -> Option<f64> {
        let resource = match measure {
            Measure::Aocc => return self.area(record),
            Measure::Success => self.resource,
            _ if measure.is_time() => Resource::Seconds,
            _ => Resource::Evaluations,
        };
        let (spent, is_hit) = self.running_time(record, resource)?;
        Some(match measure {
            Measure::Success => 100.0 * f64::from(is_hit),
            _ if is_hit || measure.is_ert() => spent,
            _ => PENALTY * self.budget(resource),
        })
    }
}

impl Analysis<'_> {
    pub fn yardstick(&self, cell: usize) -> &Yardstick {
        &self.yardsticks.get_or_init(|| {
            let cells = &self.manifest().cells;
            let mut seen: HashMap<_, Extremes> = HashMap::new();
            for (index, cell) in cells.iter().enumerate() {
                let extremes = seen
                    .entry((cell.study, cell.instance))
                    .or_insert(Extremes::NONE);
                self.results
                    .successes(index)
                    .for_each(|run| extremes.include(&run.record));
            }
            cells
                .iter()
                .map(|cell| {
                    Yardstick::of(self.manifest(), cell, seen[&(cell.study, cell.instance)])
                })
                .collect()
        })[cell]
    }

    /// The mean running time and the mean success of each unit of a sample.
    fn running_times(&self, cells: &[usize], measure: Measure) -> [Vec<f64>; 2] {
        let spent = |cell, record: &Record| self.yardstick(cell).of_run(record, measure);
        let hit = |cell, record: &Record| {
            spent(cell, record)
                .and(self.yardstick(cell).of_run(record, Measure::Success))
                .map(|percent| percent / 100.0)
        };
        [self.pool(cells, spent), self.pool(cells, hit)]
    }

    /// All that the runs spent, over the number that reached the target. It is infinite if none did.
    pub(super) fn ert(&self, cells: &[usize], measure: Measure) -> Option<f64> {
        let [spent, hits] = self.running_times(cells, measure);
        spent.first()?;
        Some(if mean(&hits) > 0.0 {
            mean(&spent) / mean(&hits)
        } else {
            f64::INFINITY
        })
    }

    /// Values whose mean is the ERT, and whose spread gives its interval (the delta method). None if it is infinite.
    pub(super) fn linearized_ert(&self, cells: &[usize], measure: Measure) -> Vec<f64> {
        let Some(ert) = self.ert(cells, measure).filter(|ert| ert.is_finite()) else {
            return Vec::new();
        };
        let [spent, hits] = self.running_times(cells, measure);
        let rate = mean(&hits);
        spent
            .iter()
            .zip(&hits)
            .map(|(spent, hit)| ert + (spent - ert * hit) / rate)
            .collect()
    }

    /// What a table or figure must say of an anytime measure on some cells.
    pub fn anytime_note(&self, cells: &[usize], measure: Measure) -> Option<String> {
        let cell = self.cell(*cells.first().filter(|_| measure.is_anytime())?);
        let has_own_target = self
            .manifest()
            .configuration(cell)
            .settings
            .get("target")
            .is_some_and(|target| target != "none");
        let is_alike = cells.iter().all(|&other| {
            self.manifest().study(self.cell(other)).target_gap
                == self.manifest().study(cell).target_gap
        });
        let meaning = match self.manifest().study(cell).target_gap {
            _ if measure == Measure::Aocc => format!(
                "AOCC is the mean over the budget of a score that rises from 0 at a gap of {WIDEST_GAP}% to 1 at {NARROWEST_GAP}%."
            ),
            _ if !is_alike => "Each study has its own target.".into(),
            None if has_own_target => "The target is that of the stop rule.".into(),
            gap => format!(
                "The target is a gap of {}%.",
                gap.unwrap_or(DEFAULT_TARGET_GAP)
            ),
        };
        Some(meaning + self.reference_note(cells))
    }

    /// With a blank before it, unless it is empty.
    pub fn reference_note(&self, cells: &[usize]) -> &'static str {
        if cells
            .iter()
            .all(|&cell| self.cell(cell).best_known.length.is_some())
        {
            ""
        } else {
            " Where no length is known, gaps are to the shortest tour of the study."
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The best known length is 1000, the target 1% above it, and the budget 100 evaluations.
    const YARDSTICK: Yardstick = Yardstick {
        reference: 1000.0,
        target: 1010.0,
        evaluations: 100.0,
        seconds: 2.0,
        resource: Resource::Evaluations,
    };

    fn run(used: u64, trace: &[(u64, f64)]) -> Record {
        let point = |&(evaluations, length): &(u64, f64)| {
            StoredPoint::from((0, evaluations, evaluations as f64 / 100.0, length))
        };
        Record {
            evaluations: Some(used),
            seconds: Some(used as f64 / 100.0),
            trace: trace.iter().map(point).collect(),
            ..Record::default()
        }
    }

    #[test]
    fn worked_examples() {
        use Measure::{Aocc, Ert, Par10, Par10Evaluations, Success};
        // Gaps of 10%, 1% and 0 score 1/4, 1/2 and 1, for 30, 40 and 20 of the 100 evaluations.
        let reaches = run(100, &[(10, 1100.0), (40, 1010.0), (80, 1000.0)]);
        let gives_up = run(30, &[(1, 5000.0), (20, 1100.0)]);
        let is_late = run(120, &[(50, 1100.0), (110, 1000.0)]);
        for (record, expected) in [
            (reaches, [0.475, 100.0, 40.0, 40.0, 0.4]),
            (gives_up, [0.2, 0.0, 30.0, 1000.0, 20.0]),
            (is_late, [0.125, 0.0, 100.0, 1000.0, 20.0]),
        ] {
            for (measure, expected) in [Aocc, Success, Ert, Par10Evaluations, Par10]
                .into_iter()
                .zip(expected)
            {
                let value = YARDSTICK.of_run(&record, measure).unwrap();
                assert!(
                    (value - expected).abs() < 1e-12,
                    "{measure:?} is {value} for {record:?}"
                );
            }
        }
    }

    #[test]
    fn a_run_without_a_trace_or_a_count_has_no_value() {
        assert_eq!(YARDSTICK.of_run(&run(100, &[]), Measure::Aocc), None);
        let uncounted = Record {
            evaluations: None,
            ..run(100, &[(0, 1000.0)])
        };
        assert_eq!(YARDSTICK.of_run(&uncounted, Measure::Ert), None);
    }
}
