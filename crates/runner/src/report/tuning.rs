//! The races behind an experiment's tuned algorithms: their outcome, their course and their candidates.

use std::collections::HashSet;

use rayon::prelude::*;
use serde_json::Value;
use tourlab_charts::{Axis, Estimate, Figure, Mark, Panel, Plot, Sample, Series};

use super::figures::{self, Attempt};
use super::tables::{Entry, Heading, Row, Table};
use crate::analysis::sheet::{Datum, Sheet};
use crate::error::Result;
use crate::spec::{MAIN_STUDY, Measure, text_of};
use crate::store::tuning::{Candidate, Race};
use crate::store::{Written, file_name};

pub const CANDIDATES_FILE: &str = "candidates.csv";

fn title(race: &Race) -> String {
    if race.study == MAIN_STUDY {
        race.original.clone()
    } else {
        format!("{} in {}", race.original, race.study)
    }
}

fn shown(value: &Value) -> String {
    if value.is_null() {
        "not used".into()
    } else {
        text_of(value)
    }
}

/// A line for each race, for a terminal.
pub fn outcomes(races: &[Race]) -> Vec<String> {
    let outcome = |race: &Race| {
        let values = race
            .parameters
            .iter()
            .zip(&race.candidates[race.winner].values)
            .filter(|(_, value)| !value.is_null());
        let values: Vec<_> = values
            .map(|(parameter, value)| format!("{}={}", parameter.name, text_of(value)))
            .collect();
        format!("Tuned {}: {}", title(race), values.join(" "))
    };
    races.iter().map(outcome).collect()
}

/// The settings that were found, and the effort of each race.
pub fn tables(races: &[Race]) -> Vec<Table> {
    let mut settings = Table {
        name: "tuned-settings".into(),
        title: "Tuned settings".into(),
        note: "Importance is the share of the variation in the candidates' ranks that a parameter alone explains. It is missing where the candidates were too few.".into(),
        keys: ["algorithm", "parameter", "range", "default", "tuned"].map(String::from).into(),
        columns: vec![Heading::plain("importance %")],
        rows: Vec::new(),
    };
    let mut efforts = Table {
        name: "races".into(),
        title: "The races".into(),
        note: "A refused candidate had settings that its algorithm does not take, and was drawn again. A failed one had a run that failed, and was dropped.".into(),
        keys: ["algorithm", "measure", "training instances"].map(String::from).into(),
        columns: ["budget", "runs", "iterations", "candidates", "refused", "failed", "winner's runs"].map(Heading::plain).into(),
        rows: Vec::new(),
    };
    for race in races {
        let winner = &race.candidates[race.winner];
        for (parameter, value) in race.parameters.iter().zip(&winner.values) {
            let percent = parameter
                .importance
                .map(|share| Entry::new(100.0 * share, format!("{:.0}", 100.0 * share)));
            settings.rows.push(Row {
                keys: vec![
                    title(race),
                    parameter.name.clone(),
                    parameter.domain.clone(),
                    text_of(&parameter.default),
                    shown(value),
                ],
                entries: vec![percent.unwrap_or_default()],
            });
        }
        let last = race.steps.last().copied().unwrap_or_default();
        let failed = race
            .candidates
            .iter()
            .filter(|one| one.excess.is_none() && one.runs > 0)
            .count();
        let counts = [
            race.budget,
            last.runs,
            last.iteration,
            race.candidates.len(),
            race.refused,
            failed,
            winner.runs,
        ];
        efforts.rows.push(Row {
            keys: vec![
                title(race),
                race.measure.quantity().into(),
                race.instances.join(", "),
            ],
            entries: counts
                .map(|count| Entry::new(count as f64, count.to_string()))
                .into(),
        });
    }
    if races.is_empty() {
        Vec::new()
    } else {
        vec![settings, efforts]
    }
}

/// A row for each candidate, with a column for each parameter.
pub fn candidates_sheet(races: &[Race]) -> Sheet {
    let mut names: Vec<&str> = Vec::new();
    for parameter in races.iter().flat_map(|race| &race.parameters) {
        names
            .extend((!names.contains(&parameter.name.as_str())).then_some(parameter.name.as_str()));
    }
    let own = [
        "study",
        "algorithm",
        "candidate",
        "iteration",
        "runs",
        "excess",
        "winner",
    ];
    let heading = |name: &&str| {
        if own.contains(name) {
            format!("tuned_{name}")
        } else {
            name.to_string()
        }
    };
    let mut sheet = Sheet::new(
        own.map(String::from)
            .into_iter()
            .chain(names.iter().map(heading)),
    );
    for race in races {
        for (index, candidate) in race.candidates.iter().enumerate() {
            let mut row = vec![
                race.study.as_str().into(),
                race.original.as_str().into(),
                (index + 1).into(),
                candidate.iteration.into(),
                candidate.runs.into(),
                candidate.excess.into(),
                Datum::Flag(index == race.winner),
            ];
            let column = |name: &&str| {
                race.parameters
                    .iter()
                    .position(|parameter| parameter.name == *name)
            };
            row.extend(names.iter().map(|name| {
                column(name)
                    .map(|column| &candidate.values[column])
                    .filter(|value| !value.is_null())
                    .into()
            }));
            sheet.rows.push(row);
        }
    }
    sheet
}

pub fn write_figures(races: &[Race], written: &Written) -> Result<Vec<Attempt>> {
    let mut taken = HashSet::new();
    let names: Vec<_> = races
        .iter()
        .map(|race| file_name(&title(race), &mut taken))
        .collect();
    races
        .par_iter()
        .zip(names)
        .map(|(race, name)| figures::save(&figure(race), &format!("races/{name}"), written))
        .collect()
}

fn figure(race: &Race) -> Figure {
    let axis = |label: &str, log| Axis {
        label: label.into(),
        log,
    };
    let iterations = race.steps.chunk_by(|a, b| a.iteration == b.iteration);
    let points = race.steps.iter().map(|step| Mark {
        x: step.runs as f64,
        y: step.alive as f64,
        band: None,
    });
    let series = vec![Series {
        name: String::new(),
        points: points.collect(),
        published: false,
    }];
    let alive = Plot::Lines {
        x: axis("runs spent", false),
        y: axis("candidates in the race", false),
        series,
        steps: true,
        levels: Vec::new(),
    };

    let newcomers = |iteration: usize| {
        let drawn = race
            .candidates
            .iter()
            .filter(move |candidate| candidate.iteration == iteration);
        Sample {
            name: format!("iteration {iteration}"),
            values: drawn
                .filter_map(|candidate: &Candidate| candidate.excess)
                .collect(),
        }
    };
    let mut groups: Vec<_> = iterations
        .map(|steps| newcomers(steps[0].iteration))
        .filter(|group| !group.values.is_empty())
        .collect();
    groups.push(Sample {
        name: "winner".into(),
        values: Vec::from_iter(race.candidates[race.winner].excess),
    });
    let label = match race.measure {
        Measure::Aocc | Measure::Success => {
            format!("{} below the best run", race.measure.quantity())
        }
        Measure::Gap => "length above the best run (log %)".into(),
        measure => format!(
            "{} above the best run (log %)",
            measure.for_ranking().quantity()
        ),
    };
    let is_positive = groups
        .iter()
        .flat_map(|group| &group.values)
        .all(|&excess| excess > 0.0);
    let quality = Plot::Boxes {
        value: axis(&label, is_positive),
        groups,
        levels: Vec::new(),
    };

    let bars = race.parameters.iter().filter_map(|parameter| {
        Some(Estimate {
            name: parameter.name.clone(),
            value: (1000.0 * parameter.importance?).round() / 10.0,
            interval: None,
            published: None,
        })
    });
    let bars: Vec<_> = bars.collect();
    let importance = (!bars.is_empty()).then(|| Plot::Bars {
        value: axis("variation explained (%)", false),
        bars,
        levels: Vec::new(),
    });
    let panels = [
        ("The race", Some(alive)),
        ("New candidates", Some(quality)),
        ("Which parameters mattered", importance),
    ];
    Figure {
        title: format!("Tuning {}", title(race)),
        note: "On the training instances. Each rise of the curve begins an iteration. A candidate's value is a mean over its runs, each against the best run with the same instance and seed.".into(),
        panels: panels.into_iter().filter_map(|(title, plot)| Some(Panel { title: title.into(), plot: plot? })).collect(),
    }
}
