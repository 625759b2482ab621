//! Tables with both coordinates in one cell: `POINT (10.75 59.91)`, or `59.91, 10.75` as map sites copy them.

use super::heading::spaced_words;
use super::rows::{Delimiter, Row, Rows};
use super::{Hints, points};
use crate::error::quoted;
use crate::{Error, Instance, ReadAs};

const OPENING_ROWS: usize = 100;

/// Whether a cell is well-known text, whose order is always x and then y.
fn is_wkt(cell: &str) -> bool {
    cell.get(..cell.find('(').unwrap_or(0))
        .is_some_and(|kind| kind.to_ascii_uppercase().contains("POINT"))
}

fn pair(cell: &str) -> Option<[f64; 2]> {
    let inside = if is_wkt(cell) {
        &cell[cell.find('(')?..]
    } else {
        cell
    };
    let is_bracketed = inside.starts_with(['(', '[']);
    let inside = inside.trim_matches(['(', ')', '[', ']', ' ']);
    let words = inside
        .split([',', ';', ' '])
        .filter(|word| !word.is_empty());
    let numbers: Vec<f64> = words
        .take(5)
        .map(|word| word.parse().ok())
        .collect::<Option<_>>()?;
    match numbers[..] {
        // "1,5" is more likely one number.
        [x, y] if is_bracketed || inside.contains(['.', ' ']) => Some([x, y]),
        // A height or a measure may follow.
        [x, y, _] | [x, y, _, _] if is_wkt(cell) && !inside.contains(',') => Some([x, y]),
        _ => None,
    }
}

/// A table's first row with such a cell, that cell's column, and the row above.
fn find(text: &str, delimiter: Delimiter) -> Option<(Row<'_>, usize, Option<Row<'_>>)> {
    let mut above = None;
    for row in Rows::of(text, delimiter).flatten().take(OPENING_ROWS) {
        if let Some(column) = row.cells.iter().position(|cell| pair(cell).is_some()) {
            // A line that is two plain numbers is a row of another delimiter.
            let is_whole_line = row.cells.len() == 1 && !row.text.contains(['(', '[', '"']);
            return (!is_whole_line).then_some((row, column, above));
        }
        above = Some(row);
    }
    None
}

/// None if the table has no such column.
pub(super) fn parse(text: &str, hints: Hints) -> Option<Result<Instance, Error>> {
    let found = Delimiter::among(hints)
        .iter()
        .filter_map(|&delimiter| Some((find(text, delimiter)?, delimiter)));
    let ((first, column, above), delimiter) = found.min_by_key(|((row, ..), _)| row.line)?;
    let header = above.filter(|header| header.width() > column);
    let read = || {
        let split = split(text, delimiter, &first, column, header.as_ref())?;
        let hints = Hints {
            read_as: Some(ReadAs::Points),
            is_transcript: true,
            ..hints
        };
        Ok(points::parse(&split, hints)?.described("x and y"))
    };
    let heading = header
        .as_ref()
        .map(|header| spaced_words(header.cell(column)))
        .unwrap_or_default();
    let instance =
        read().and_then(|plane| place(plane, hints.read_as, is_wkt(first.cell(column)), &heading));
    Some(instance.map(|instance| instance.found_in("one column")))
}

/// The table between tabs, line for line, with x and y as its first columns.
fn split(
    text: &str,
    delimiter: Delimiter,
    first: &Row,
    column: usize,
    header: Option<&Row>,
) -> Result<String, Error> {
    let (mut split, mut line) = (String::new(), 1);
    for row in Rows::of(text, delimiter) {
        let row = row?;
        if row.line < header.unwrap_or(first).line || row.text.starts_with("# ") {
            continue;
        }
        split.extend(std::iter::repeat_n('\n', row.line - line));
        line = row.line;
        match pair(row.cell(column)) {
            Some([x, y]) => split += &format!("{x:?}\t{y:?}"),
            None if row.line < first.line => split += "x\ty",
            None => {
                let cause = format!(
                    "expected two coordinates, found {}",
                    quoted(row.cell(column))
                );
                return Err(Error::at(row.line, cause));
            }
        }
        for (_, cell) in row
            .cells
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != column)
        {
            split += &format!(
                "\t\"{}\"",
                cell.replace("\"\"", "\"")
                    .replace('"', "\"\"")
                    .replace('\n', " ")
            );
        }
    }
    Ok(split)
}

/// On the globe, if the user, the heading or the numbers say so.
fn place(
    plane: Instance,
    read_as: Option<ReadAs>,
    is_wkt: bool,
    heading: &str,
) -> Result<Instance, Error> {
    let [latitude, longitude] = [
        heading.find("lat"),
        heading.find("lon").or(heading.find("lng")),
    ];
    let headed = latitude.zip(longitude).map(|(latitude, longitude)| {
        if latitude < longitude {
            ReadAs::LatLon
        } else {
            ReadAs::LonLat
        }
    });
    let mut possible = plane.possible_degrees();
    possible.retain(|&order| !is_wkt || order == ReadAs::LonLat);
    match (read_as.or(headed), possible.first()) {
        (Some(order), _) if order.is_geographic() => plane.on_the_globe(order),
        (None, Some(&order)) => {
            let mut globe = plane.on_the_globe(order)?;
            if possible.len() > 1 {
                globe.notes.push(
                    "each pair is taken as a latitude and then a longitude; say which it is with `--read-as lat-lon`, \
                     `lon-lat` or `points`"
                        .into(),
                );
            }
            Ok(globe)
        }
        _ => Ok(plane),
    }
}
