//! Where a table's cities begin, and which column holds what.

use super::Hints;
use super::headerless::take_generic_header;
use super::heading::{Headings, Role};
use super::rows::{Delimiter, Row, Rows};
use crate::error::quoted;
use crate::keywords::Section;
use crate::notation::is_numeric;
use crate::{Error, ReadAs, Rule, number};

/// The header, or the first city, must come within this many lines that hold something.
const OPENING_LINES: usize = 100;
/// Trial splits see no more than this, so that they are cheap whatever the file holds.
const OPENING_BYTES: usize = 1 << 20;

pub(super) const ADD_HEADER: &str =
    "add a header that names the columns x and y (and z), or latitude and longitude";

pub(super) struct Layout<'a> {
    /// The rows from the first city on.
    pub rows: Rows<'a>,
    pub header: Option<Row<'a>>,
    /// The cells in a row.
    pub width: usize,
    pub rule: Rule,
    /// The column of each coordinate.
    pub axes: Vec<usize>,
    pub id: Option<usize>,
    pub name: Option<usize>,
    /// The line and value of a number of cities that stands above them.
    pub count: Option<(usize, i64)>,
    pub notes: Vec<String>,
    pub hints: Hints,
}

/// Each of the first lines in each delimiter, as the text from there on: cut short, and whole.
fn trials<'a>(
    text: &'a str,
    delimiters: &[Delimiter],
) -> impl Iterator<Item = [Rows<'a>; 2]> + Clone {
    let opening = &text[..text.floor_char_boundary(OPENING_BYTES)];
    let lines = (1..)
        .zip(opening.split('\n'))
        .filter(|(_, content)| content.contains(char::is_alphanumeric));
    lines.take(OPENING_LINES).flat_map(move |(line, content)| {
        let offset = content.as_ptr() as usize - text.as_ptr() as usize;
        delimiters.iter().map(move |&delimiter| {
            [opening, text].map(|text| Rows {
                rest: Section {
                    line,
                    text: &text[offset..],
                },
                delimiter,
            })
        })
    })
}

/// The rows from a header that names coordinates on.
pub(super) fn find_header<'a>(text: &'a str, delimiters: &[Delimiter]) -> Option<Rows<'a>> {
    // A title may look like a header, so one that has a number below it comes first.
    let headers =
        trials(text, delimiters).filter_map(|[trial, rows]| Some((header_fits(trial)?, rows)));
    headers.min_by_key(|&(fits, _)| !fits).map(|(_, rows)| rows)
}

impl<'a> Layout<'a> {
    pub fn find(text: &'a str, delimiters: &[Delimiter], hints: Hints) -> Result<Self, Error> {
        let mut layout = Self::by_columns(text, delimiters, hints)?;
        layout.obey();
        Ok(layout)
    }

    /// Makes the coordinates degrees, or a plane's, as the user says. A header that names them keeps their order.
    fn obey(&mut self) {
        let Some(read_as) = self.hints.read_as else {
            return;
        };
        if !read_as.is_geographic() {
            if self.rule.is_geographic() {
                self.rule = Rule::Euc2d;
                self.axes.reverse();
            }
        } else if !self.rule.is_geographic() {
            self.rule = Rule::GreatCircle;
            self.axes.truncate(2);
            self.axes.sort_unstable();
            if read_as == ReadAs::LonLat {
                self.axes.reverse();
            }
        } else if self.order() != read_as {
            self.notes.push(format!(
                "the header's order, {}, holds over `--read-as {read_as}`",
                self.order()
            ));
        }
    }

    /// Which of a latitude and a longitude comes first.
    pub fn order(&self) -> ReadAs {
        if self.axes[0] < self.axes[1] {
            ReadAs::LatLon
        } else {
            ReadAs::LonLat
        }
    }

    fn by_columns(text: &'a str, delimiters: &[Delimiter], hints: Hints) -> Result<Self, Error> {
        if let Some(rows) = find_header(text, delimiters) {
            return Self::from_header(rows, text, hints);
        }
        let mut cities = trials(text, delimiters).filter_map(|[trial, mut rows]| {
            if take_generic_header(&mut trial.clone()).is_some() {
                let index = take_generic_header(&mut rows);
                return Some((rows, index));
            }
            let is_first = trial
                .clone()
                .flatten()
                .next()
                .is_some_and(|row| is_city(&row, trial.delimiter));
            is_first.then_some((rows, None))
        });
        match cities.next() {
            Some((rows, index)) => Self::from_first_city(rows, text, hints, index),
            None => {
                let (line, content) = Section::whole(text).lines().next().unwrap_or((1, ""));
                let cause = format!(
                    "expected TSPLIB keywords, a matrix, an edge list, rows of `x y` or `id x y`, or a header with \
                     the columns x and y or latitude and longitude; found {}",
                    quoted(content)
                );
                Err(Error::at(line, cause))
            }
        }
    }

    pub(super) fn new(
        rows: Rows<'a>,
        width: usize,
        rule: Rule,
        axes: Vec<usize>,
        hints: Hints,
    ) -> Self {
        Self {
            rows,
            header: None,
            width,
            rule,
            axes,
            id: None,
            name: None,
            count: None,
            notes: Vec::new(),
            hints,
        }
    }

    fn from_header(mut rows: Rows<'a>, text: &'a str, hints: Hints) -> Result<Self, Error> {
        let header = take_header(&mut rows)
            .ok_or_else(|| Error::at(rows.rest.line, "the header is cut short"))?;
        let headings = Headings::of(&header.cells);
        let columns = |role| headings.columns(role);
        let ambiguous = |a: usize, b: usize, why: &str| {
            let (a, b) = (quoted(header.cell(a)), quoted(header.cell(b)));
            Error::at(
                header.line,
                format!("the columns {a} and {b} {why} rename or remove those not meant"),
            )
        };
        let (plane, globe) = match (headings.plane(), headings.globe(), hints.read_as) {
            (Some(x), Some(_), Some(ReadAs::Points)) => (Some(x), None),
            (Some(_), Some(latitude), Some(_)) => (None, Some(latitude)),
            (plane, globe, _) => (plane, globe),
        };
        let (rule, roles) = match (plane, globe) {
            (Some(x), Some(latitude)) => {
                return Err(ambiguous(
                    x,
                    latitude,
                    "place the cities both in the plane and on the globe; choose with `--read-as`, or",
                ));
            }
            (None, _) => (Rule::GreatCircle, &[Role::Latitude, Role::Longitude][..]),
            _ if columns(Role::Z).is_empty() => (Rule::Euc2d, &[Role::X, Role::Y][..]),
            _ => (Rule::Euc3d, &[Role::X, Role::Y, Role::Z][..]),
        };
        let mut axes = Vec::new();
        for found in roles.iter().map(|&role| columns(role)) {
            if let [a, b, ..] = found[..] {
                return Err(ambiguous(a, b, "name the same coordinate;"));
            }
            axes.extend(found);
        }
        let mut layout = Self::new(rows, header.cells.len(), rule, axes, hints);
        let [id, name, place] =
            [Role::Id, Role::Name, Role::Place].map(|role| columns(role).first().copied());
        let first = layout.rows.clone().flatten().next();
        let is_number = |column: usize| {
            first
                .as_ref()
                .is_some_and(|row| is_numeric(row.cell(column)))
        };
        let numbered = place.filter(|&place| is_number(place));
        // pandas and R put their row labels under an empty heading.
        let is_label = first.as_ref().is_some_and(|row| !row.cell(0).is_empty()) && !is_number(0);
        let labels = (header.cell(0).is_empty() && is_label).then_some(0);
        (layout.id, layout.name) = (
            id.or(numbered),
            name.or(place.filter(|_| numbered.is_none())).or(labels),
        );
        // Sorting a sheet can move its header down among the cities.
        if let Some(row) = layout
            .above(text, header.line)
            .find(|row| layout.has_coordinates(row))
        {
            return Err(Error::at(
                row.line,
                format!(
                    "this looks like a city, but the header is on line {}",
                    header.line
                ),
            ));
        }
        Ok(Self {
            header: Some(header),
            ..layout
        })
    }

    /// The rows before a line. Each is split alone, as a title need not balance its quotes.
    pub(super) fn above(
        &self,
        text: &'a str,
        end: usize,
    ) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let delimiter = self.rows.delimiter;
        (1..end)
            .zip(text.split('\n'))
            .filter_map(move |(line, text)| {
                let row = Rows {
                    rest: Section { line, text },
                    delimiter,
                }
                .next()?;
                Some(row.unwrap_or_else(|_| Row {
                    line,
                    text,
                    cells: text.split('"').take(2).collect(),
                }))
            })
    }

    fn has_coordinates(&self, row: &Row) -> bool {
        !row.text.starts_with('#')
            && row.width() <= self.width
            && self.axes.iter().all(|&axis| is_numeric(row.cell(axis)))
    }

    /// What to add to an error about a list's first column, which may not have been meant as city numbers.
    pub fn doubt_about_ids(&self) -> Option<String> {
        self.header.is_none().then(|| {
 format!("if the first column is not the city's number, {ADD_HEADER}, or say what the file holds with `--read-as`") })
    }
}

/// Whether a row is a city in a list without a header.
fn is_city(row: &Row, delimiter: Delimiter) -> bool {
    let is_spaced = |cell: &str| cell.contains(char::is_whitespace);
    let belongs_to_blanks = match delimiter {
        // Commas would find the number `5 200` in `Mill 100,5 200,5`.
        Delimiter::Mark(',') => row
            .cells
            .iter()
            .any(|cell| is_spaced(cell) && is_numeric(cell)),
        // Tabs and spaces mixed.
        Delimiter::TAB => {
            row.cells.iter().any(|cell| is_spaced(cell))
                && row.text.split_whitespace().all(is_numeric)
        }
        _ => false,
    };
    let has_pair = row
        .cells
        .array_windows()
        .any(|[a, b]| is_numeric(a) && is_numeric(b));
    has_pair && !belongs_to_blanks && !row.text.starts_with('#')
}

/// `None` unless the next row is a header; then whether the row after it has a number where it should.
fn header_fits(mut rows: Rows) -> Option<bool> {
    let header = take_header(&mut rows)?;
    let headings = Headings::of(&header.cells);
    let axis = headings.plane().or(headings.globe())?;
    let below = rows.flatten().find(|row| !row.text.starts_with('#'));
    let fits = below.is_some_and(|row| {
        row.cell(axis).contains(|c: char| c.is_ascii_digit()) && row.width() <= header.cells.len()
    });
    // A comment that mentions x and y is a header only if the cities bear it out.
    (fits || !header.text.starts_with('#')).then_some(fits)
}

fn take_header<'a>(rows: &mut Rows<'a>) -> Option<Row<'a>> {
    let mut header = rows.next()?.ok()?;
    if rows.delimiter == Delimiter::Blanks {
        header.cells.retain(|cell| !cell.starts_with(['(', '[']));
        // In `# x y` the sign is a comment's, as NumPy writes it, unless the cities have a column for it.
        let below = rows
            .clone()
            .flatten()
            .find(|row| !row.text.starts_with('#'))
            .map(|row| row.cells.len());
        if header.cell(0) == "#" && below != Some(header.cells.len()) {
            header.cells.remove(0);
        }
        if header.text.starts_with('#') && below != Some(header.cells.len()) {
            return None;
        }
    }
    // R writes no heading over its row names, which it quotes.
    let is_shifted = |row: &Row| {
        let is_printed = rows.delimiter == Delimiter::Blanks
            && number::id(row.cell(0)).is_ok_and(|id| id <= 1)
            && row.cells.iter().all(|cell| is_numeric(cell));
        let is_quoted = header.text.starts_with('"') && row.text.starts_with('"');
        row.width() == header.cells.len() + 1 && (is_quoted || is_printed)
    };
    if rows
        .clone()
        .flatten()
        .next()
        .as_ref()
        .is_some_and(is_shifted)
    {
        header.cells.insert(0, "");
    }
    Some(header)
}
