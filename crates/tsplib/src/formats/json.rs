//! JSON as people and pandas write it, turned into the table that it stands for.

use std::collections::HashMap;

use super::json_tree::Json;
use super::{Transcript, geojson};
use crate::error::quoted;
use crate::table::Hints;
use crate::{Error, Instance, ReadAs};

/// The keys under which an object may hold its instance, the likeliest first.
const MATRIX_KEYS: [&str; 7] = [
    "distance_matrix",
    "distanceMatrix",
    "matrix",
    "distances",
    "weights",
    "costs",
    "durations",
];
const POINT_KEYS: [&str; 8] = [
    "coordinates",
    "coords",
    "points",
    "cities",
    "nodes",
    "locations",
    "stops",
    "data",
];
const EDGE_KEYS: [&str; 2] = ["edges", "links"];
/// The words in the key of a place that stands apart from the cities.
const PLACE_KEYS: [&str; 9] = [
    "depot",
    "depots",
    "warehouse",
    "hub",
    "home",
    "origin",
    "destination",
    "start",
    "end",
];

/// The most keys in a table's records, beyond those of a matrix.
const MOST_KEYS: usize = crate::limits::MATRIX_CITIES + 1;

/// A title in brackets, such as `[km]` or `[2024] depots`, is not JSON.
pub(super) fn recognizes(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    let first_line = text.trim_start().lines().next().unwrap_or_default();
    match (marks.next(), marks.next()) {
        (Some('{'), Some('"' | '}')) | (Some('['), Some('[' | '{' | '(' | ']')) => true,
        (Some('['), _) => first_line.trim().len() == text.trim().len(),
        _ => false,
    }
}

pub(super) fn instances(tree: &Json, read_as: Option<ReadAs>) -> Result<Vec<Instance>, Error> {
    if geojson::recognizes(tree) {
        return Ok(vec![geojson::instance(tree, read_as)?]);
    }
    let hints = Hints {
        is_directed: tree
            .get("directed")
            .and_then(Json::label)
            .is_some_and(|flag| flag == "true"),
        ..Hints::of_array(read_as)
    };
    let document = tree;
    let (tree, place, notes) = unwrapped(document, read_as);
    let (depot, place_notes) = places_apart(document, tree);
    let first = |tree| Json::items(tree)?.first();
    let is_batch = first(tree)
        .and_then(first)
        .and_then(first)
        .is_some_and(Json::is_scalar)
        && first(tree)
            .and_then(Json::items)
            .is_some_and(|rows| rows.iter().all(|row| !row.is_scalar()));
    let one = |tree: &Json| {
        let mut table = transcribe(tree)?;
        if let Some(depot) = depot {
            let mut first = Transcript::default();
            first.row(depot)?;
            table.0.insert_str(0, &first.0);
        }
        let mut instance = table.instance(hints)?;
        if instance.points().is_ok() {
            instance.notes.extend(place_notes.clone());
        }
        instance.notes.extend(notes.clone());
        Ok(instance.found_in(&place))
    };
    match tree.items().filter(|_| is_batch) {
        Some(batch) => (1..)
            .zip(batch)
            .map(|(number, tree)| {
                one(tree).map_err(|error: Error| Error::new(format!("instance {number}: {error}")))
            })
            .collect(),
        None => Ok(vec![one(tree)?]),
    }
}

/// Rows of numbers in brackets, as Python, NumPy and source code have them.
pub(super) fn from_printed_rows(text: &str, read_as: Option<ReadAs>) -> Option<Vec<Instance>> {
    let (mut transcript, mut depth) = (Transcript::default(), 0_usize);
    for piece in text.split_inclusive(['[', '(', ']', ')']) {
        let numbers = piece.trim_end_matches(['[', '(', ']', ')']);
        for word in numbers
            .split(|c: char| c == ',' || c.is_whitespace())
            .filter(|word| !word.is_empty())
        {
            transcript.real(word.parse().ok().filter(|_| depth == 2)?);
        }
        if piece.ends_with(['[', '(']) {
            depth += 1;
        } else if piece.ends_with([']', ')']) {
            depth = depth.checked_sub(1)?;
            transcript.end_row().ok()?;
        }
    }
    let instance = transcript
        .instance(Hints::of_array(read_as))
        .ok()
        .filter(|_| depth == 0)?;
    Some(vec![instance.found_in("nested lists")])
}

/// The part of a document that holds the instance, its name in a sentence, and a warning if there are others.
fn unwrapped(tree: &Json, read_as: Option<ReadAs>) -> (&Json, String, Option<String>) {
    let keys = match read_as {
        None => [&MATRIX_KEYS[..], &EDGE_KEYS, &POINT_KEYS].concat(),
        Some(ReadAs::Matrix) => [&MATRIX_KEYS[..], &["data"]].concat(),
        Some(ReadAs::Edges) => [&EDGE_KEYS[..], &["data"]].concat(),
        Some(_) => POINT_KEYS.into(),
    };
    let holds_rows = |value: &&Json| match value {
        Json::List(items) => items.first().is_some_and(|item| !item.is_scalar()),
        Json::Object(fields) => fields.first().is_some_and(|(_, item)| !item.is_scalar()),
        _ => false,
    };
    let mut found = keys
        .into_iter()
        .filter_map(|key| Some((key, tree.get(key).filter(holds_rows)?)));
    match found.next().filter(|_| tree.get("columns").is_none()) {
        Some((key, inner)) => {
            let note = found.next().map(|(other, _)| {
                format!("{key:?} is read and {other:?} is not; `--read-as` chooses between points, a matrix and edges")
            });
            (inner, format!("the JSON's {key:?}"), note)
        }
        None => (tree, "JSON".into(), None),
    }
}

/// A depot to put before the `cities`, and a warning for it and for each other place that stands apart from them.
fn places_apart<'a>(document: &'a Json, cities: &Json) -> (Option<&'a [Json]>, Vec<String>) {
    let (mut depot, mut notes) = (None, Vec::new());
    if std::ptr::eq(document, cities) {
        return (depot, notes);
    }
    let numbers = |row: &Json| {
        row.items()?
            .iter()
            .map(Json::number)
            .collect::<Option<Vec<f64>>>()
    };
    let rows = cities.items().unwrap_or_default();
    for (key, value) in document.fields().unwrap_or_default() {
        let lowered = key.to_lowercase();
        // A number, alone or in a list, is the index of a city that is read.
        let is_index = value.is_scalar() || matches!(value.items(), Some([] | [Json::Whole(_)]));
        if is_index
            || !lowered
                .split(['_', ' '])
                .any(|word| PLACE_KEYS.contains(&word))
        {
            continue;
        }
        let point = numbers(value);
        if point.is_some() && rows.iter().any(|row| numbers(row) == point) {
            continue;
        }
        let is_pair = |row: &Json| numbers(row).is_some_and(|row| row.len() == 2);
        if lowered == "depot"
            && depot.is_none()
            && is_pair(value)
            && rows.first().is_some_and(is_pair)
        {
            depot = value.items();
            notes.push(format!("{} is read as the first city", quoted(key)));
        } else {
            notes.push(format!(
                "{} is not read; list it among the cities to visit it",
                quoted(key)
            ));
        }
    }
    (depot, notes)
}

fn transcribe(tree: &Json) -> Result<Transcript, Error> {
    let mut table = Transcript::default();
    let unknown = || {
        Error::new(
            "the JSON is neither GeoJSON nor a table: give a list of pairs, of a matrix's rows, or of objects \
             with x and y",
        )
    };
    // pandas' `orient="split"`.
    if let Some((columns, rows)) = tree
        .get("columns")
        .and_then(Json::items)
        .zip(tree.get("data").and_then(Json::items))
    {
        let index = tree.get("index").and_then(Json::items).unwrap_or_default();
        table.text("");
        table.row(columns)?;
        for (number, row) in rows.iter().enumerate() {
            table.cell(index.get(number).unwrap_or(&Json::Whole(number as i64)));
            table.row(row.items().ok_or_else(unknown)?)?;
        }
        return Ok(table);
    }
    let rows: Vec<(Option<&str>, &Json)> = match tree {
        Json::List(items) => items.iter().map(|item| (None, item)).collect(),
        Json::Object(fields) => fields
            .iter()
            .map(|(key, value)| (Some(key.as_str()), value))
            .collect(),
        _ => return Err(unknown()),
    };
    let is_keyed_by_column = tree.fields().is_some() && has_columns(&rows);
    let mut rows: Vec<_> = rows
        .into_iter()
        .filter(|(_, row)| !is_keyed_by_column || !row.is_scalar())
        .collect();
    if rows.iter().all(|(_, row)| row.fields().is_some()) {
        table.records(&rows, is_keyed_by_column)?;
    } else if is_keyed_by_column {
        rows.iter()
            .for_each(|(key, _)| table.text(key.unwrap_or_default()));
        table.end_row()?;
        let columns: Vec<&[Json]> = rows
            .drain(..)
            .map(|(_, column)| column.items().ok_or_else(unknown))
            .collect::<Result<_, _>>()?;
        for row in 0..columns.iter().map(|column| column.len()).max().unwrap_or(0) {
            table.row(
                columns
                    .iter()
                    .map(|column| column.get(row).unwrap_or(&Json::Null)),
            )?;
        }
    } else {
        for (key, row) in rows {
            key.inspect(|key| table.text(key));
            table.row(row.items().ok_or_else(unknown)?)?;
        }
    }
    Ok(table)
}

/// Whether an object's keys name columns and not cities: they are headings, or pandas' `0` and `1`. A matrix's
/// outer keys are its rows.
fn has_columns(rows: &[(Option<&str>, &Json)]) -> bool {
    let keys: Vec<&str> = rows.iter().filter_map(|(key, _)| *key).collect();
    let inner = rows
        .first()
        .and_then(|(_, row)| row.fields())
        .unwrap_or_default();
    let is_matrix = inner.len() <= keys.len()
        && inner
            .iter()
            .take(3)
            .all(|(key, _)| keys.contains(&key.as_str()));
    let is_numbered = keys == ["0", "1"] || keys == ["0", "1", "2"];
    (inner.is_empty() || !is_matrix)
        && (crate::table::is_header(&keys) || is_numbered && !inner.is_empty())
}

impl Transcript {
    fn cell(&mut self, value: &Json) {
        match value {
            Json::Whole(whole) => self.number(whole),
            Json::Real(real) => self.real(*real),
            Json::Text(text) => self.text(text),
            Json::Null => self.text("null"),
            // A pair under one key stays one cell, as in a spreadsheet.
            Json::List(items) => {
                let parts: Vec<String> = items
                    .iter()
                    .map(|item| item.label().unwrap_or_default())
                    .collect();
                self.text(&format!("({})", parts.join(", ")));
            }
            Json::Object(_) => self.text("{...}"),
        }
    }

    fn row<'a>(&mut self, values: impl IntoIterator<Item = &'a Json>) -> Result<(), Error> {
        values.into_iter().for_each(|value| self.cell(value));
        self.end_row()
    }

    /// Objects as rows under a header of their keys, or as columns. An object within one lends it its keys.
    fn records(
        &mut self,
        records: &[(Option<&str>, &Json)],
        as_columns: bool,
    ) -> Result<(), Error> {
        let (mut keys, mut places, mut cells) = (Vec::new(), HashMap::new(), HashMap::new());
        for (number, (_, record)) in records.iter().enumerate() {
            let fields = record.fields().unwrap_or_default();
            for (key, value) in fields
                .iter()
                .flat_map(|field| field.1.fields().unwrap_or(std::slice::from_ref(field)))
            {
                let place = *places.entry(key.as_str()).or_insert_with(|| {
                    keys.push(key.as_str());
                    keys.len() - 1
                });
                cells
                    .entry(if as_columns {
                        (place, number)
                    } else {
                        (number, place)
                    })
                    .or_insert(value);
                if keys.len() > MOST_KEYS && !as_columns {
                    return Err(Error::new(format!(
                        "the key {} passes the limit of {MOST_KEYS} keys",
                        quoted(key)
                    )));
                }
            }
        }
        let outer: Vec<&str> = records.iter().filter_map(|(key, _)| *key).collect();
        let count = if as_columns {
            keys.len()
        } else {
            records.len()
        };
        let (header, labels) = if as_columns {
            (outer, keys)
        } else {
            (keys, outer)
        };
        // pandas' keys 0 and 1 would pass for a city. Above a matrix they are its labels.
        let numbered: Vec<usize> = (0..header.len())
            .filter(|&column| header[column].parse::<u64>().is_ok())
            .collect();
        let is_zero = |(row, &column): (usize, &usize)| {
            cells
                .get(&(row, column))
                .and_then(|cell| cell.number())
                .is_none_or(|cell| cell == 0.0)
        };
        let is_unnamed = labels.is_empty()
            && (2..=3).contains(&numbered.len())
            && cells.len() == count * header.len()
            && !crate::table::is_header(&header)
            && !(count == numbered.len() && numbered.iter().enumerate().all(is_zero));
        if !is_unnamed {
            labels.first().inspect(|_| self.text(""));
            header.iter().for_each(|key| self.text(key));
        } else if header.len() == numbered.len() + 1 && header[0] == "index" {
            self.text("");
            (0..numbered.len()).for_each(|column| self.number(column));
        }
        self.end_row()?;
        for row in 0..count {
            labels.get(row).inspect(|label| self.text(label));
            for column in 0..header.len() {
                match cells.get(&(row, column)) {
                    Some(Json::Null) | None => self.text(""),
                    Some(value) => self.cell(value),
                }
            }
            self.end_row()?;
        }
        Ok(())
    }
}
