//! Tables for reading: built once, then set as CSV, Markdown, LaTeX, HTML and plain text.

mod latex;
mod markdown;
mod pivot;
mod significance;

use std::collections::HashSet;
use std::ops::Range;

use serde::Serialize;

pub use latex::latex;
pub use markdown::markdown;
pub use significance::ranking_note;

use crate::analysis::Analysis;
use crate::analysis::comparisons::{Comparison, Ranking};
use crate::analysis::sheet::{Datum, Sheet};
use crate::spec::{Measure, Names, TableSpec};
use crate::store::file_name;

#[derive(Debug, Clone, Default, Serialize)]
pub struct Table {
    pub name: String,
    pub title: String,
    pub note: String,
    /// The headings of the columns of text that name a row.
    pub keys: Vec<String>,
    pub columns: Vec<Heading>,
    pub rows: Vec<Row>,
}

/// Neighboring columns with one `group` share it as a heading above their own.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Heading {
    pub group: String,
    pub name: String,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Row {
    pub keys: Vec<String>,
    pub entries: Vec<Entry>,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Entry {
    #[serde(skip)]
    pub value: Option<f64>,
    pub text: String,
    pub best: bool,
}

impl Entry {
    pub fn new(value: f64, text: String) -> Self {
        Self {
            value: Some(value),
            text,
            best: false,
        }
    }
}

impl Heading {
    pub fn plain(name: &str) -> Self {
        Self {
            group: String::new(),
            name: name.into(),
        }
    }

    pub fn full(&self) -> String {
        format!("{} {}", self.group, self.name).trim().to_owned()
    }
}

impl Table {
    /// The title and the note as one text.
    pub fn caption(&self) -> String {
        let stop = if self.title.ends_with(['.', '?', '!']) || self.note.is_empty() {
            ""
        } else {
            "."
        };
        format!("{}{stop} {}", self.title, self.note)
            .trim()
            .to_owned()
    }

    /// The numbers with all their digits and no marks.
    pub fn sheet(&self) -> Sheet {
        let mut sheet = Sheet::new(
            self.keys
                .iter()
                .cloned()
                .chain(self.columns.iter().map(Heading::full)),
        );
        let number = |entry: &Entry| match entry.text.parse() {
            Ok(whole) if entry.value == Some(whole as f64) => Datum::Whole(whole),
            _ => entry
                .value
                .filter(|value| !value.is_nan())
                .map_or(Datum::Empty, Datum::Real),
        };
        let data = |row: &Row| {
            row.keys
                .iter()
                .map(|key| key.as_str().into())
                .chain(row.entries.iter().map(number))
                .collect()
        };
        sheet.rows = self.rows.iter().map(data).collect();
        sheet
    }

    /// The stretches of `columns` that share a group.
    pub fn groups(&self, columns: Range<usize>) -> Vec<Range<usize>> {
        let mut start = columns.start;
        let stretch = |group: &[Heading]| {
            start += group.len();
            start - group.len()..start
        };
        self.columns[columns]
            .chunk_by(|a, b| a.group == b.group)
            .map(stretch)
            .collect()
    }

    /// The characters that each key needs.
    pub fn key_widths(&self) -> Vec<usize> {
        let widest = |(key, heading): (usize, &String)| {
            self.rows
                .iter()
                .map(|row| width(&row.keys[key]))
                .fold(width(heading), usize::max)
        };
        self.keys.iter().enumerate().map(widest).collect()
    }

    /// The characters that a column needs, with its share of its group's heading.
    pub fn column_width(&self, column: usize) -> usize {
        let Heading { group, name } = &self.columns[column];
        let siblings = self
            .columns
            .iter()
            .filter(|other| other.group == *group)
            .count();
        let entries = self.rows.iter().map(|row| row.entries[column].text.len());
        entries
            .chain([width(name), width(group).div_ceil(siblings)])
            .max()
            .unwrap_or(0)
    }

    /// Splits the columns into parts that each fit in `room` characters beside the keys, with `gap`
    /// between columns. A group stays whole if it can.
    pub fn parts(&self, room: usize, key_widths: &[usize], gap: usize) -> Vec<Range<usize>> {
        let keys: usize = key_widths.iter().map(|width| width + gap).sum();
        let room = room.saturating_sub(keys).max(room / 3);
        let widths: Vec<usize> = (0..self.columns.len())
            .map(|column| self.column_width(column) + gap)
            .collect();
        let fits = |columns: Range<usize>| widths[columns].iter().sum::<usize>() <= room;
        let mut parts: Vec<Range<usize>> = Vec::new();
        for group in self.groups(0..self.columns.len()) {
            let pieces = if fits(group.clone()) {
                vec![group]
            } else {
                group.map(|column| column..column + 1).collect()
            };
            for piece in pieces {
                match parts.last_mut().filter(|part| fits(part.start..piece.end)) {
                    Some(part) => part.end = piece.end,
                    None => parts.push(piece),
                }
            }
        }
        parts
    }
}

pub fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}

/// A user's text without the control characters that would break a row or command a terminal.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The spec's tables, or a summary if none of them has rows; then the tests of significance; then `others`.
pub fn all(
    analysis: &Analysis,
    comparisons: &[Comparison],
    rankings: &[Ranking],
    others: Vec<Table>,
) -> Vec<Table> {
    let declared = analysis
        .manifest()
        .spec
        .tables
        .iter()
        .map(|spec| pivot::table(analysis, spec));
    let mut tables: Vec<Table> = declared
        .filter(|table| !table.rows.is_empty() && !table.columns.is_empty())
        .collect();
    if tables.is_empty() {
        let study = analysis.manifest().has_studies().then_some("study");
        let mut summary = TableSpec {
            name: "summary".into(),
            title: "Summary".into(),
            rows: Names::of(
                &study
                    .into_iter()
                    .chain([analysis.instance_field(), "configuration"])
                    .collect::<Vec<_>>(),
            ),
            values: vec![
                Measure::Runs,
                Measure::Length,
                Measure::Deviation,
                Measure::Best,
                Measure::Gap,
                Measure::Seconds,
            ],
            ..TableSpec::default()
        };
        // With one run on each instance of a set, its best is its mean.
        if analysis.instance_field() == "set"
            && analysis.results.runs.iter().all(|runs| runs.len() < 2)
        {
            summary.values.retain(|&measure| measure != Measure::Best);
        }
        tables.push(pivot::table(analysis, &summary));
    }
    tables.extend(
        rankings
            .iter()
            .map(|ranking| significance::ranks(analysis, ranking)),
    );
    tables.extend(
        (!comparisons.is_empty()).then(|| significance::comparisons(analysis, comparisons)),
    );
    tables.extend(others);
    let mut taken = HashSet::new();
    tables
        .iter_mut()
        .for_each(|table| table.name = file_name(&table.name, &mut taken));
    tables
}
