//! The columns of a list whose header, if it has one, does not name them.

use std::collections::HashSet;

use super::Hints;
use super::layout::{ADD_HEADER, Layout};
use super::rows::{Delimiter, Row, Rows};
use crate::error::quoted;
use crate::notation::is_numeric;
use crate::{Error, Rule, number};

/// The columns are judged on this many rows.
const SAMPLE: usize = 1000;

/// Takes the header that pandas or R gives unnamed columns, and says whether a column of row labels comes first.
pub(super) fn take_generic_header(rows: &mut Rows) -> Option<bool> {
    let header = rows.next()?.ok()?;
    let below = rows.clone().next()?.ok()?;
    let has_corner = header.cell(0).is_empty() && !below.cell(0).is_empty();
    let names = &header.cells[usize::from(has_corner)..header.width()];
    let counts = |prefix: &str, first: usize| {
        names.len() >= 2
            && (first..)
                .zip(names)
                .all(|(number, name)| *name == format!("{prefix}{number}"))
    };
    let has_index = has_corner || below.width() == names.len() + 1;
    let is_generic = counts("V", 1)
        || counts("X", 1)
        || counts("x", 1)
        || counts("X", 0)
        || has_corner && counts("", 0);
    (is_generic && below.width() == names.len() + usize::from(has_index)).then_some(has_index)
}

impl<'a> Layout<'a> {
    /// `index` is what a generic header says, if there is one.
    pub(super) fn from_first_city(
        rows: Rows<'a>,
        text: &'a str,
        hints: Hints,
        index: Option<bool>,
    ) -> Result<Self, Error> {
        let mut first = rows
            .clone()
            .next()
            .ok_or_else(|| Error::new("the file holds no cities"))??;
        first.cells.truncate(first.width());
        if rows.delimiter == Delimiter::Blanks && !first.text.contains('"') {
            // The words of one name.
            first
                .cells
                .dedup_by(|a, b| !is_numeric(a) && !is_numeric(b));
        }
        let indent = first
            .cells
            .iter()
            .take_while(|cell| cell.is_empty())
            .count();
        let sample: Vec<Row> = rows
            .clone()
            .flatten()
            .filter(|row| !row.text.starts_with('#'))
            .take(SAMPLE)
            .collect();
        let columns = indent + usize::from(index == Some(true))..first.cells.len();
        let (mut numbers, texts): (Vec<usize>, Vec<usize>) =
            columns.partition(|&column| is_numeric(first.cell(column)));
        let ids = || {
            sample
                .iter()
                .map(|row| number::id(row.cell(numbers[0])).ok())
        };
        let has_id = numbers.len() >= 3
            && if hints.is_array || index.is_some() {
                [0, 1]
                    .into_iter()
                    .any(|from| ids().eq((from..).take(sample.len()).map(Some)))
            } else if hints.read_as.is_some() {
                ids()
                    .collect::<Option<HashSet<_>>>()
                    .is_some_and(|ids| ids.len() == sample.len())
            } else {
                numbers[0] == indent && 2 * ids().flatten().count() >= sample.len()
            };
        let id = has_id.then(|| numbers.remove(0));
        let is_geographic = hints.read_as.is_some_and(|read_as| read_as.is_geographic());
        let mut notes = Vec::new();
        if is_geographic && (3..=5).contains(&numbers.len()) {
            notes.push("the numbers after the two coordinates are ignored".into());
            numbers.truncate(2);
        }
        let is_adjacent = numbers.array_windows().all(|&[a, b]| b == a + 1);
        let in_space =
            numbers.len() == 3 && id.is_none() && (texts.is_empty() || hints.read_as.is_some());
        if !is_adjacent
            || numbers.len() != 2 && !in_space && !(numbers.len() == 3 && hints.read_as.is_some())
        {
            let cause = format!(
                "cannot tell which cells of {} are the coordinates; {ADD_HEADER}, or say what the file holds with `--read-as`",
                quoted(first.text)
            );
            return Err(Error::at(first.line, cause));
        }
        if in_space && hints.read_as.is_none() {
            notes.push("the three numbers are taken as x, y and z; `--read-as` says otherwise, or a header".into());
        }
        let rule = if numbers.len() == 3 {
            Rule::Euc3d
        } else {
            Rule::Euc2d
        };
        let mut layout = Self::new(rows, first.cells.len(), rule, numbers, hints);
        // Of several columns of text, the name is the one that tells the most cities apart.
        let distinct = |&column: &usize| {
            sample
                .iter()
                .map(|row| row.cell(column))
                .collect::<HashSet<_>>()
                .len()
        };
        let label = (index == Some(true)).then_some(indent);
        let is_numbered = sample
            .iter()
            .all(|row| number::id(row.cell(indent)).is_ok());
        layout.id = id.or(label.filter(|_| is_numbered));
        layout.name = texts
            .into_iter()
            .rev()
            .max_by_key(distinct)
            .or(label.filter(|_| !is_numbered));
        layout.notes = notes;
        if index.is_none() {
            for row in layout
                .above(text, first.line)
                .filter(|row| !row.text.starts_with('#'))
            {
                layout
                    .explain_opening(&row, indent)
                    .map_err(|cause| Error::at(row.line, cause))?;
            }
            layout.doubt_first_row(&first);
        }
        Ok(layout)
    }

    /// Accounts for a row above the first city of a list, so that a mistyped city never passes for a title.
    fn explain_opening(&mut self, row: &Row, indent: usize) -> Result<(), String> {
        let text = quoted(row.text);
        let as_wide = row.width() == self.width;
        match number::whole(row.cell(indent)) {
            Some(count) if row.width() == indent + 1 && self.count.is_none() => {
                self.count = Some((row.line, count))
            }
            _ if is_numeric(row.cell(indent))
                || as_wide && row.cells.iter().any(|cell| is_numeric(cell)) =>
            {
                return Err(format!(
                    "{text} is not a city like those below it; mend it, or start a title with #"
                ));
            }
            _ if as_wide && self.hints.read_as.is_some() => {}
            _ if as_wide && self.rows.delimiter != Delimiter::Blanks => {
                return Err(format!(
                    "the header {text} has no columns x and y, or latitude and longitude; rename them, or say \
                     what they are with `--read-as`"
                ));
            }
            _ if row.text.starts_with("sep=") => {}
            _ => self
                .notes
                .push(format!("line {}: {text} is taken as a title", row.line)),
        }
        Ok(())
    }

    /// Warns of a first row that is read as a city, and is what some programs write above their cities.
    fn doubt_first_row(&mut self, first: &Row) {
        if self.hints.read_as.is_some() || self.hints.is_array || self.count.is_some() {
            return;
        }
        let below = || self.rows.clone().count() as u64 - 1;
        let other = match first.cells[..] {
            ["0", "1"] | ["0", "1", "2"] if self.rows.delimiter != Delimiter::Blanks => {
                "the header that pandas writes"
            }
            [count, "0"]
                if count
                    .parse()
                    .is_ok_and(|count: u64| count > 1 && count == below()) =>
            {
                "the counts that start one of Concorde's files"
            }
            _ => return,
        };
        self.notes.push(format!(
            "line {}: {} is read as a city, but may be {other}; if so, remove the line, and if it is a city, say \
             so with `--read-as points`",
            first.line,
            quoted(first.text)
        ));
    }
}
