//! `EDGE_WEIGHT_SECTION` in its nine layouts.

use std::ops::Range;

use crate::error::quoted;
use crate::keywords::{Field, Section};
use crate::weight::Weight;
use crate::{Error, limits, number};

/// The columns that a layout lists for one row of a matrix of so many cities.
type Columns = fn(usize, usize) -> Range<usize>;

/// One triangle by columns lists the same numbers as the other triangle by rows.
const LAYOUTS: [(&str, Columns); 9] = [
    ("FULL_MATRIX", |_, cities| 0..cities),
    ("UPPER_ROW", |row, cities| row + 1..cities),
    ("LOWER_ROW", |row, _| 0..row),
    ("UPPER_DIAG_ROW", |row, cities| row..cities),
    ("LOWER_DIAG_ROW", |row, _| 0..row + 1),
    ("UPPER_COL", |row, _| 0..row),
    ("LOWER_COL", |row, cities| row + 1..cities),
    ("UPPER_DIAG_COL", |row, _| 0..row + 1),
    ("LOWER_DIAG_COL", |row, cities| row..cities),
];

/// The full matrix, row by row.
pub(crate) fn parse(section: Section, format: Field, cities: usize) -> Result<Vec<Weight>, Error> {
    let layout = format.word();
    let Some(&(_, columns)) = LAYOUTS.iter().find(|(name, _)| *name == layout) else {
        let (found, known) = (
            quoted(format.value),
            LAYOUTS.map(|(name, _)| name).join(", "),
        );
        return Err(Error::at(
            format.line,
            format!("EDGE_WEIGHT_FORMAT {found} is not one of {known}"),
        ));
    };
    let words = || section.words(char::is_whitespace);

    // Counting comes first, so that a wrong DIMENSION allocates nothing.
    let needed: usize = (0..cities).map(|row| columns(row, cities).len()).sum();
    let found = words().count();
    if found != needed {
        let line = words()
            .nth(needed)
            .map_or_else(|| section.last_line(), |(line, _)| line);
        let cause = format!(
            "{layout} with DIMENSION {cities} needs {needed} weights, but there are {found}"
        );
        return Err(Error::at(line, cause));
    }

    let mut matrix = limits::room(cities * cities)?;
    matrix.resize(cities * cities, Weight::ZERO);
    let triangle = layout != "FULL_MATRIX";
    let cells = (0..cities).flat_map(|row| columns(row, cities).map(move |column| (row, column)));
    for ((row, column), (line, word)) in cells.zip(words()) {
        if row == column && is_placeholder(word) {
            continue;
        }
        let weight = weight(word).map_err(|cause| Error::at(line, cause))?;
        matrix[row * cities + column] = weight;
        if triangle {
            matrix[column * cities + row] = weight;
        }
    }
    Ok(matrix)
}

/// No tour uses the diagonal, so files fill it with anything from 0 to infinity.
fn is_placeholder(word: &str) -> bool {
    matches!(word, "-" | "∞") || word.parse().is_ok_and(|value: f64| !value.is_nan())
}

fn weight(word: &str) -> Result<Weight, String> {
    match Weight::parse(word, b'.') {
        Weight::INVALID => Err(Weight::fault(word)),
        Weight::UNDEFINED => {
            let cause = number::real(word).err().unwrap_or_default();
            Err(format!("{cause}; write inf for a missing edge"))
        }
        weight => Ok(weight),
    }
}
