//! Telling a table's cities from the other rows that people put among them.

use super::layout::Layout;
use super::rows::{Delimiter, Row};
use crate::Error;
use crate::error::quoted;
use crate::notation::is_numeric;

/// What spreadsheets call the row under a table that sums it up.
const TOTALS: [&str; 12] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "average",
    "mean",
    "summe",
    "gesamt",
    "ergebnis",
    "totale",
    "totaal",
];

/// What a row of units has under a coordinate's heading.
const UNITS: [&str; 10] = [
    "-", "m", "km", "cm", "mm", "mi", "ft", "°", "deg", "degrees",
];

/// A row that must be accounted for.
pub(super) enum Entry<'a> {
    /// The row, and the name in it.
    City(Row<'a>, String),
    /// A comment with the shape of a city, on this line.
    CommentedOut(usize),
    Units(usize),
    Total(usize),
}

pub(super) fn entries<'a>(layout: &Layout<'a>) -> impl Iterator<Item = Result<Entry<'a>, Error>> {
    let rows = layout.rows.clone().enumerate();
    rows.filter_map(|(place, row)| {
        row.and_then(|row| entry(layout, row, place == 0))
            .transpose()
    })
}

fn entry<'a>(layout: &Layout, row: Row<'a>, is_first: bool) -> Result<Option<Entry<'a>>, Error> {
    // Tables that were joined end to end repeat their header.
    let is_header = layout
        .header
        .as_ref()
        .is_some_and(|header| header.text == row.text);
    if is_header || row.text.eq_ignore_ascii_case("EOF") {
        return Ok(None);
    }
    let is_shaped = || {
        layout
            .axes
            .last()
            .is_some_and(|&axis| is_numeric(row.cell(axis)))
    };
    if let Some(comment) = row.text.strip_prefix('#') {
        // "#1 Depot" is a name, and "#N/A" is a spreadsheet's failed formula.
        let is_name = layout.name == Some(0) && is_shaped() && !comment.starts_with(' ');
        let has_failed = row.cells.len() == layout.width
            && layout
                .axes
                .iter()
                .any(|&axis| is_failed_formula(row.cell(axis)));
        if !is_name && !has_failed {
            return Ok(is_shaped().then_some(Entry::CommentedOut(row.line)));
        }
    }
    let is_unit =
        |&axis: &usize| is_among(&UNITS, row.cell(axis).trim_matches(['(', ')', '[', ']']));
    if is_first
        && layout.axes.iter().all(is_unit)
        && !row.text.contains(|c: char| c.is_ascii_digit())
    {
        return Ok(Some(Entry::Units(row.line)));
    }
    if !layout.hints.is_array
        && row
            .cells
            .iter()
            .find(|cell| !cell.is_empty())
            .is_some_and(|label| is_total(label))
    {
        return Ok(Some(Entry::Total(row.line)));
    }
    city(layout, row).map(Some)
}

pub(super) fn is_total(label: &str) -> bool {
    is_among(&TOTALS, label.trim_end_matches(':'))
}

fn is_among(words: &[&str], cell: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// `#N/A`, `#DIV/0!` and their translations, or the `####` of a column that is too narrow.
fn is_failed_formula(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| {
        rest.starts_with(|c: char| c.is_uppercase() || c == '#')
            && rest.len() > 1
            && !rest.contains(char::is_lowercase)
    })
}

fn city<'a>(layout: &Layout, mut row: Row<'a>) -> Result<Entry<'a>, Error> {
    let by_blanks = layout.rows.delimiter == Delimiter::Blanks;
    let mut name = layout
        .name
        .map(|column| row.cell(column).replace("\"\"", "\""))
        .unwrap_or_default();
    if let Some(column) = layout.name.filter(|_| by_blanks) {
        let spare = row.cells.len().saturating_sub(layout.width);
        if spare > 0
            && !row.cells[column + 1..=column + spare]
                .iter()
                .any(|word| is_numeric(word))
        {
            row.cells
                .drain(column + 1..=column + spare)
                .for_each(|word| name.extend([" ", word]));
        }
    }
    // Between blanks an empty cell leaves no trace, so a short row may have shifted.
    if row.width() > layout.width || by_blanks && row.width() < layout.width {
        let hint = match layout.rows.delimiter {
            Delimiter::Mark(',') => "; a cell that holds a comma must be in quotes",
            _ => "",
        };
        let cause = format!(
            "expected {} cells, found {} in {}{hint}",
            layout.width,
            row.width(),
            quoted(row.text)
        );
        return Err(Error::at(row.line, cause));
    }
    Ok(Entry::City(row, name))
}
