//! Better causes for tables that no reader takes, found from their first rows.

use super::grid::is_weight;
use super::rows::{Delimiter, Row, Rows};
use super::{Hints, points};
use crate::Error;
use crate::error::quoted;
use crate::notation::is_numeric;

/// A header, x, y and z, and one more to see that none follows.
const JUDGED_ROWS: usize = 5;

pub(super) fn explained(mut error: Error, text: &str, hints: Hints) -> Error {
    for &delimiter in Delimiter::among(hints) {
        let rows: Vec<Row> = Rows::of(text, delimiter)
            .flatten()
            .take(JUDGED_ROWS)
            .collect();
        if let Some(error) = rows.array_windows().find_map(matrix_of_text) {
            return error;
        }
        if is_transposed(&rows) && !points::has_header(text) {
            error.cause +=
                "; if the rows are x and y, transpose the table, so that each city has a row";
            break;
        }
    }
    error
}

/// The first cell of a labelled matrix whose weights are text, such as `80 km`, so that its rows pass for titles.
fn matrix_of_text([header, first, second]: &[Row; 3]) -> Option<Error> {
    let start = first.cells.iter().position(|cell| !cell.is_empty())?;
    let is_labelled =
        |row: &Row| !row.cell(start).is_empty() && header.cells.contains(&row.cell(start));
    if !is_labelled(first) || !is_labelled(second) || first.cell(start) == second.cell(start) {
        return None;
    }
    // A header may have no corner.
    let shift = first.width().saturating_sub(header.width());
    let cells = (start + 1..first.width()).map(|column| {
        (
            header.cell(column.saturating_sub(shift)),
            first.cell(column),
        )
    });
    let cells: Vec<_> = cells
        .filter(|&(to, cell)| to != first.cell(start) && !cell.is_empty())
        .collect();
    let &(to, cell) = cells
        .first()
        .filter(|_| !cells.iter().any(|(_, cell)| is_weight(cell)))?;
    let cause = format!(
        "the weight from {} to {} is {}; write plain numbers, without units and not formatted as times",
        quoted(first.cell(start)),
        quoted(to),
        quoted(cell)
    );
    Some(Error::at(first.line, cause))
}

/// Two or three long rows of numbers, perhaps under a header.
fn is_transposed(rows: &[Row]) -> bool {
    let numbers = |row: &Row| row.cells.iter().filter(|cell| is_numeric(cell)).count();
    let [.., above, last] = rows else {
        return false;
    };
    rows.len() < JUDGED_ROWS && numbers(last) > rows.len().max(3) && numbers(above) == numbers(last)
}
