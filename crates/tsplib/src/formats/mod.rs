//! The one place that decides what a file is. Workbooks, JSON and arrays are turned into a table, whose
//! shape then tells points, a matrix and an edge list apart.

mod geojson;
mod json;
pub(crate) mod json_tree;
mod lines;
mod npy;
mod workbook;
mod xml;

use std::path::Path;

use crate::keywords::Document;
use crate::table::{self, Hints};
use crate::{Error, Instance, ReadAs, text, tsplib};

#[derive(PartialEq)]
enum Text {
    Tsplib,
    Markup,
    Json,
    /// An instance on each line.
    Lines,
    Table,
}

impl Text {
    fn of(text: &str) -> Self {
        if text.trim_start().starts_with('<') {
            Self::Markup
        } else if json::recognizes(text) {
            Self::Json
        } else if Document::recognizes(text) {
            Self::Tsplib
        } else if lines::recognizes(text) {
            Self::Lines
        } else {
            Self::Table
        }
    }
}

pub(crate) fn read(path: &Path, read_as: Option<ReadAs>) -> Result<Vec<Instance>, Error> {
    // The text of a large matrix may be twice its size, and is never held whole.
    if matches!(read_as, None | Some(ReadAs::Matrix))
        && let Some((opening, rest)) = text::in_blocks(path)
        && Text::of(&opening) == Text::Table
        && let Some(instance) = table::wide_matrix(&opening, rest)
    {
        return Ok(vec![instance?]);
    }
    parse(text::read_bytes(path)?, read_as)
}

pub(crate) fn parse(bytes: Vec<u8>, read_as: Option<ReadAs>) -> Result<Vec<Instance>, Error> {
    let bytes = text::unpack(bytes)?;
    let instances = if workbook::recognizes(&bytes) {
        vec![workbook::parse(&bytes, read_as)?]
    } else if npy::recognizes(&bytes) {
        npy::parse(&bytes, read_as)?
    } else {
        from_text(&text::decode(bytes)?, read_as)?
    };
    if instances.is_empty() {
        return Err(Error::new("the file holds no instance"));
    }
    Ok(instances)
}

fn from_text(text: &str, read_as: Option<ReadAs>) -> Result<Vec<Instance>, Error> {
    let as_table = || table::parse(text, Hints::of(read_as)).map(|instance| vec![instance]);
    match Text::of(text) {
        _ if text.trim_start().is_empty() => Err(Error::new("the file is empty")),
        Text::Tsplib => Ok(vec![as_asked(tsplib::parse(text)?, read_as)?]),
        Text::Markup => Ok(vec![as_asked(xml::parse(text)?, read_as)?]),
        Text::Lines => lines::parse(text, read_as),
        Text::Json => {
            match json_tree::parse_lines(text).unwrap_or_else(|| json_tree::parse(text)) {
                Ok(tree) => json::instances(&tree, read_as),
                Err(error) => json::from_printed_rows(text, read_as).ok_or(error),
            }
        }
        Text::Table if lines::fits(text, read_as) => {
            as_table().or_else(|_| lines::parse(text, read_as))
        }
        Text::Table => as_table(),
    }
}

/// Holds a format that says what it contains to the user's word. Coordinates can still be degrees.
fn as_asked(instance: Instance, read_as: Option<ReadAs>) -> Result<Instance, Error> {
    match (read_as, instance.points().is_ok()) {
        (None, _)
        | (Some(ReadAs::Points), true)
        | (Some(ReadAs::Matrix | ReadAs::Edges), false) => Ok(instance),
        (Some(order), true) if order.is_geographic() => instance.on_the_globe(order),
        (Some(read_as), _) => Err(Error::new(format!(
            "the file cannot be read as {read_as}: it is {}",
            instance.read_as()
        ))),
    }
}

/// The cells of a container as the text of a table, a row on each line.
#[derive(Default)]
struct Transcript(String);

impl Transcript {
    fn number(&mut self, number: impl std::fmt::Debug) {
        use std::fmt::Write;
        let _ = write!(self.0, "{number:?}\t");
    }

    /// A whole number has no point, so that it can be a city's number or a heading.
    fn real(&mut self, value: f64) {
        if value.fract() == 0.0 && value.abs() < 1e18 {
            self.number(value as i64);
        } else {
            self.number(value);
        }
    }

    fn text(&mut self, text: &str) {
        if text.contains(['"', '#', '\t', '\n', '\r']) {
            let text = text.replace('"', "\"\"").replace(['\n', '\r'], " ");
            self.0.extend(["\"", &text, "\""]);
        } else {
            self.0 += text;
        }
        self.0.push('\t');
    }

    fn end_row(&mut self) -> Result<(), Error> {
        if self.0.ends_with('\t') {
            self.0.pop();
        }
        self.0.push('\n');
        self.check_size()
    }

    fn check_size(&self) -> Result<(), Error> {
        text::check_size(self.0.len() as u64)
    }

    /// Its lines are not the file's, so an error calls them rows.
    fn instance(&self, hints: Hints) -> Result<Instance, Error> {
        let hints = Hints {
            is_transcript: true,
            ..hints
        };
        table::parse(&self.0, hints).map_err(|error| match error.line {
            Some(row) => Error::new(format!("row {row}: {}", error.cause)),
            None => error,
        })
    }
}
