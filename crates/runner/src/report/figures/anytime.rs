//! Figures over the budget: the ECDF over many targets, and who leads.

use tourlab_charts::{Axis, Lead, Leaders, Mark, Plot, Series};

use super::Sketch;
use super::over_time::LEAST_SECONDS;
use crate::analysis::anytime::{NARROWEST_GAP, Resource, WIDEST_GAP};
use crate::analysis::scale::Sample;
use crate::analysis::sheet::{Datum, Sheet};
use crate::analysis::statistics::{ALPHA, Interval, confidence_interval, mean};
use crate::spec::Measure;
use crate::store::Record;

/// Ten to each power of ten, from the widest gap to the narrowest.
const TARGETS: f64 = 41.0;
const STEPS: u32 = 60;

/// The budgets at which a figure looks.
struct Budgets {
    resource: Resource,
    places: Vec<f64>,
}

impl Budgets {
    /// On a logarithmic scale, from the first tour of any run to the largest budget.
    fn of(sketch: &mut Sketch, cells: &[usize]) -> Option<Self> {
        let analysis = sketch.analysis;
        let is_timed = cells
            .iter()
            .any(|&cell| analysis.yardstick(cell).resource == Resource::Seconds);
        let (resource, least) = match sketch.spec.x.as_deref() {
            Some("evaluations") => (Resource::Evaluations, 1.0),
            None if !is_timed => (Resource::Evaluations, 1.0),
            _ => (Resource::Seconds, LEAST_SECONDS),
        };
        let records = cells
            .iter()
            .flat_map(|&cell| analysis.results.successes(cell))
            .map(|run| &run.record);
        let counted = records.filter(|record| resource.used(record).is_some());
        let firsts = counted.filter_map(|record| Some(resource.at(record.trace.first()?)));
        let end = cells
            .iter()
            .map(|&cell| analysis.yardstick(cell).budget(resource))
            .fold(0.0, f64::max);
        let start = firsts.reduce(f64::min)?.max(least).min(end / 10.0);
        let place = |step| {
            let budget = end * (start / end).powf(f64::from(step) / f64::from(STEPS));
            if resource == Resource::Evaluations {
                budget.round().max(1.0)
            } else {
                budget
            }
        };
        let mut places: Vec<f64> = (0..=STEPS).rev().map(place).collect();
        places.dedup();
        sketch.note(analysis.reference_note(cells).trim());
        (end > 0.0).then_some(Self { resource, places })
    }

    fn axis(&self) -> Axis {
        let label = if self.resource == Resource::Seconds {
            "time (s)"
        } else {
            "evaluations"
        };
        Axis {
            label: label.into(),
            log: true,
        }
    }

    /// The shortest length within a budget, which is infinite before the run's first tour.
    fn length(&self, record: &Record, budget: f64) -> Option<f64> {
        self.resource.used(record).and(record.trace.first())?;
        let within = record
            .trace
            .partition_point(|point| self.resource.at(point) <= budget);
        Some(
            record.trace[..within]
                .last()
                .map_or(f64::INFINITY, |point| point.length),
        )
    }
}

/// The share of all pairs of a run and a target in which the run has reached the target.
pub fn ecdf(sketch: &mut Sketch, cells: &[usize]) -> Option<Plot> {
    let (analysis, budgets) = (sketch.analysis, Budgets::of(sketch, cells)?);
    let reached = |cell: usize, length: f64| {
        let yardstick = analysis.yardstick(cell);
        let passed = (yardstick.quality(length) * (TARGETS - 1.0) + 1e-9).floor();
        if yardstick.gap(length) > WIDEST_GAP {
            0.0
        } else {
            100.0 * (passed + 1.0) / TARGETS
        }
    };
    let mut series = Vec::new();
    for (name, group) in sketch.series(cells) {
        let mark = |&x: &f64| {
            let sample = analysis.pool(&group.cells, |cell, record| {
                Some(reached(cell, budgets.length(record, x)?))
            });
            let band = confidence_interval(&sample).and_then(|band| {
                super::drawn(
                    &sample,
                    band.within(Interval {
                        low: 0.0,
                        high: 100.0,
                    }),
                )
            });
            (!sample.is_empty()).then(|| Mark {
                x,
                y: mean(&sample),
                band,
            })
        };
        series.push(Series {
            name,
            points: budgets.places.iter().filter_map(mark).collect(),
            published: false,
        });
        sketch.note_pooling(&group.cells);
    }
    sketch.note(format!(
        "The {TARGETS} targets are gaps from {WIDEST_GAP}% to {NARROWEST_GAP}%, evenly spaced on a logarithmic scale. A band is a 95% confidence interval."
    ));
    let y = Axis {
        label: "targets reached (%)".into(),
        log: false,
    };
    Some(Plot::Lines {
        x: budgets.axis(),
        y,
        series,
        steps: false,
        levels: Vec::new(),
    })
}

/// A row for each of the figure's panels.
pub fn leaders(sketch: &mut Sketch) -> Option<Leaders> {
    let cells = sketch.cells.clone();
    let (analysis, budgets) = (sketch.analysis, Budgets::of(sketch, &cells)?);
    let mut rows = Vec::new();
    for (title, row) in sketch.panels() {
        let rivals = sketch.series(&row.cells);
        let members: Vec<_> = rivals
            .iter()
            .map(|(_, group)| analysis.members_with(&group.cells, Measure::Length))
            .collect();
        let mut leads: Vec<Lead> = Vec::new();
        for &[from, to] in budgets.places.array_windows() {
            let mut standings = Vec::new();
            for ((name, group), members) in rivals.iter().zip(&members) {
                let values = analysis.pool(&group.cells, |cell, record| {
                    Some(analysis.yardstick(cell).gap(budgets.length(record, to)?))
                });
                if !values.is_empty() && values.iter().all(|gap| gap.is_finite()) {
                    let scale = analysis.scale(&group.cells, Measure::Gap, &values);
                    standings.push((
                        mean(&values),
                        name,
                        Sample {
                            members: members.clone(),
                            values,
                            scale,
                            pooled: group.cells.len(),
                        },
                    ));
                }
            }
            standings.sort_by(|a, b| a.0.total_cmp(&b.0));
            let Some(((_, name, best), others)) = standings.split_first() else {
                continue;
            };
            // A lead over all the others is an intersection of tests, which needs no correction.
            let is_clear = !others.is_empty()
                && others.iter().all(|(.., other)| {
                    best.test(other)
                        .is_some_and(|test| test.p < ALPHA && test.a12 > 0.5)
                });
            match leads
                .last_mut()
                .filter(|last| (&last.name, last.is_clear) == (*name, is_clear))
            {
                Some(last) => last.span.1 = to,
                None => leads.push(Lead {
                    name: name.to_string(),
                    span: (from, to),
                    is_clear,
                }),
            }
        }
        rows.extend((rivals.len() > 1).then_some((title, leads)));
    }
    sketch.note(
        "The leader has the least mean gap among those whose runs all have a tour. A strong color is a significant lead over \
         each of the others (5% level, at that budget alone); a pale one is not, or has no rival yet.",
    );
    (!rows.is_empty()).then(|| Leaders::new(String::new(), budgets.axis(), rows))
}

pub fn leaders_sheet(figure: &Leaders) -> Sheet {
    let mut sheet = Sheet::new(["row", "from", "to", "leader", "significant"]);
    for (row, leads) in &figure.rows {
        let of_lead = |lead: &Lead| {
            vec![
                row.as_str().into(),
                lead.span.0.into(),
                lead.span.1.into(),
                lead.name.as_str().into(),
                Datum::Flag(lead.is_clear),
            ]
        };
        sheet.rows.extend(leads.iter().map(of_lead));
    }
    sheet
}
