//! Tables of coordinates.

use super::entries::{Entry, entries};
use super::layout::{Layout, find_header};
use super::rows::Delimiter;
use super::{Hints, hemispheres};
use crate::cities::Cities;
use crate::error::quoted;
use crate::globe::degrees_in_words;
use crate::notation::{self, Context, Notation};
use crate::{City, Error, Instance, Metric, Rule, limits, number};

/// Whether a table has a header that names coordinates.
pub(super) fn has_header(text: &str) -> bool {
    find_header(text, &Delimiter::ALL).is_some()
}

pub(super) fn parse(text: &str, hints: Hints) -> Result<Instance, Error> {
    let layout = Layout::find(text, Delimiter::among(hints), hints)?;
    read(&layout).or_else(|error| {
        // Lists typed by hand mix tabs and spaces. With no names, blanks cannot split a cell in two.
        let columns = layout.axes.len() + usize::from(layout.id.is_some());
        let filled = layout.header.as_ref().map_or(columns, |header| {
            header.cells.iter().filter(|cell| !cell.is_empty()).count()
        });
        if layout.rows.delimiter != Delimiter::TAB
            || layout.name.is_some()
            || filled > columns
            || hints.is_transcript
        {
            return Err(error);
        }
        Layout::find(text, &[Delimiter::Blanks], hints)
            .and_then(|layout| read(&layout))
            .map_err(|_| error)
    })
}

fn read(layout: &Layout) -> Result<Instance, Error> {
    let mut notes = layout.notes.clone();
    let (count, numbered) = survey(layout, &mut notes)?;
    let rows = || {
        entries(layout).filter_map(|entry| match entry {
            Ok(Entry::City(row, name)) => Some((row, name)),
            _ => None,
        })
    };
    let context = match layout.rule {
        Rule::GreatCircle => Context::Degrees,
        _ => layout.rows.delimiter.context(layout.hints),
    };
    let words = rows().flat_map(|(row, _)| {
        layout
            .axes
            .iter()
            .map(move |&axis| (row.line, row.cell(axis)))
    });
    let notation = Notation::infer(words, context)?;
    notes.extend(notation.note.clone());

    let with_doubt = |mut error: Error| {
        error
            .cause
            .extend(layout.doubt_about_ids().map(|doubt| format!("; {doubt}")));
        error
    };
    let hemispheres = hemispheres::find(layout);
    let mut cities = Cities::with_room(layout.rule, count)?;
    for (place, (row, name)) in (1..).zip(rows()) {
        let at = |cause| Error::at(row.line, cause);
        let label = layout.id.map(|column| row.cell(column));
        let id = label
            .filter(|_| numbered)
            .map_or(Ok(place), number::id)
            .map_err(at)
            .map_err(with_doubt)?;
        let mut point = [0.0; 3];
        for (axis, &column) in layout.axes.iter().enumerate() {
            point[axis] = coordinate(row.cell(column), axis, layout.rule, &notation).map_err(at)?;
            if let Some(hemisphere) = hemispheres.iter().find(|side| side.degrees == column) {
                point[axis] = hemisphere.signed(point[axis], &row).map_err(at)?;
            }
        }
        cities.push(row.line, id, point).map_err(at)?;
        let name = layout
            .name
            .map(|_| name)
            .or_else(|| label.filter(|_| !numbered).map(String::from));
        cities.names.extend(name);
    }
    cities.sort().map_err(with_doubt)?;
    let mut instance = cities.into_instance()?;

    let (first, last) = (instance.id(0), instance.id(count as City - 1));
    if layout.hints.read_as.is_none() && (first > 1 || last - first >= count as u64) {
        notes.extend(
            layout
                .doubt_about_ids()
                .map(|doubt| format!("the cities are numbered {first} to {last}; {doubt}")),
        );
    }
    instance.notes = notes;
    instance.default_metric = if layout.rule.is_geographic() {
        Metric::Tsplib
    } else {
        Metric::Euclidean
    };
    let axes = match layout.rule {
        Rule::GreatCircle => degrees_in_words(layout.order()),
        Rule::Euc3d => "x, y and z",
        _ => "x and y",
    };
    let with = match (instance.city_names.is_empty(), layout.id.is_some()) {
        (false, _) => " with names",
        (true, true) => " with city numbers",
        (true, false) => "",
    };
    Ok(instance.described(format!("{axes}{with}")))
}

/// Checks the rows' shape before anything is stored. Gives their count, and whether the id column holds
/// city numbers rather than labels such as `A7`.
fn survey(layout: &Layout, notes: &mut Vec<String>) -> Result<(usize, bool), Error> {
    let (mut count, mut label, mut commented, mut total) = (0, None, None, None);
    for entry in entries(layout) {
        match entry? {
            Entry::CommentedOut(line) => commented = commented.or(Some(line)),
            Entry::Units(line) => notes.push(format!(
                "line {line}: this row is taken as the columns' units"
            )),
            Entry::Total(line) => total = total.or(Some(line)),
            Entry::City(row, _) => {
                if let Some(line) = total {
                    return Err(Error::at(
                        line,
                        "this looks like a row of totals, but cities follow; remove or rename it",
                    ));
                }
                count += 1;
                if count > limits::CITIES {
                    return Err(Error::at(
                        row.line,
                        format!("the cities pass the limit of {}", limits::CITIES),
                    ));
                }
                let id = layout
                    .id
                    .map(|column| row.cell(column))
                    .filter(|_| layout.header.is_some());
                if label.is_none() {
                    label = id
                        .filter(|id| number::id(id).is_err())
                        .map(|id| (row.line, id, count));
                }
            }
        }
    }
    if let Some((line, stated)) = layout.count.filter(|&(_, stated)| stated != count as i64) {
        return Err(Error::at(
            line,
            format!("the list announces {stated} cities, but has {count}"),
        ));
    }
    notes.extend(
        commented.map(|line| {
            format!("line {line}: this and any other row that starts with # is left out")
        }),
    );
    notes
        .extend(total.map(|line| format!("line {line}: this row is taken as totals and left out")));
    notes.extend(label.filter(|&(.., place)| place > 1).map(|(line, id, _)| {
        format!(
            "line {line}: the id {} is not a whole number, so the cities are numbered by row",
            quoted(id)
        )
    }));
    Ok((count, label.is_none()))
}

fn coordinate(cell: &str, axis: usize, rule: Rule, notation: &Notation) -> Result<f64, String> {
    let name = if rule.is_geographic() {
        ["latitude", "longitude"][axis]
    } else {
        ["x", "y", "z"][axis]
    };
    let value = match rule {
        _ if cell.is_empty() => {
            return Err(format!(
                "the row has no {name}; fill it in, or remove the row"
            ));
        }
        Rule::GreatCircle => notation::degrees(cell, [['N', 'S'], ['E', 'W']][axis]),
        _ => notation.real(cell),
    };
    value.map_err(|cause| format!("{name}: {cause}"))
}
