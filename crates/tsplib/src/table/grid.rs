//! The cells of a table that may be a matrix, gathered block by block at 8 bytes each.

use std::collections::HashMap;

use super::Hints;
use super::rows::{Delimiter, Row, Rows};
use crate::keywords::Section;
use crate::notation::{Notation, is_numeric};
use crate::weight::Weight;
use crate::{Error, limits, number};

/// The delimiter and the decimal mark are settled on this much of the text.
const SAMPLE_BYTES: usize = 1 << 18;
const MOST_TITLES: usize = 100;

/// A row above the weights: a title, or the header.
pub(super) struct Caption {
    pub line: usize,
    pub text: String,
    /// Those that hold something.
    pub cells: Vec<String>,
}

pub(super) struct GridRow {
    pub line: usize,
    /// The places in [`Grid::cells`] of its first cell after any label, and past its last one.
    pub start: usize,
    pub end: usize,
    /// The empty cells that follow those.
    pub padding: usize,
    /// The place of its column 0.
    pub origin: usize,
    /// Its first cell that holds something, as written.
    pub first: String,
    pub is_labelled: bool,
}

pub(super) struct Grid {
    delimiter: Delimiter,
    notation: Notation,
    next_line: usize,
    pub is_transcript: bool,
    pub captions: Vec<Caption>,
    /// The line and value of a number of cities above the rows.
    pub count: Option<(usize, usize)>,
    /// The first row as written, which may turn out to be a header of numbers.
    pub first_row: Vec<String>,
    pub rows: Vec<GridRow>,
    pub cells: Vec<Weight>,
    /// The text of each invalid cell, by its place.
    pub invalid: HashMap<usize, String>,
    /// The most weights in a row.
    pub widest: usize,
    /// Nothing more is gathered after this.
    pub failure: Option<Error>,
}

pub(super) fn is_weight(cell: &str) -> bool {
    is_numeric(cell) || !matches!(Weight::parse(cell, b'.'), Weight::INVALID | Weight::BLANK)
}

fn filled<'a>(row: &Row<'a>) -> impl Iterator<Item = &'a str> {
    row.cells.iter().copied().filter(|cell| !cell.is_empty())
}

/// A row's evidence for its delimiter. A number with a blank in it is more likely two cells than one with a
/// thousands separator, unless a rarer mark parts many cells; it then counts as much as blanks would make of it.
fn weights_in(row: &Row, delimiter: Delimiter) -> usize {
    let may_be_grouped = delimiter != Delimiter::Mark(',') && filled(row).nth(2).is_some();
    let count = |cell: &str| {
        if may_be_grouped {
            cell.split_whitespace().count()
        } else {
            usize::from(!cell.contains(' '))
        }
    };
    filled(row).filter(|cell| is_weight(cell)).map(count).sum()
}

impl Grid {
    pub fn of(text: &str, hints: Hints) -> Self {
        let mut sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        if sample.len() < text.len() {
            // A number that is cut short would show a false decimal mark.
            sample =
                sample.trim_end_matches(|c: char| c.is_ascii_digit() || matches!(c, '.' | ','));
        }
        let rows = |delimiter| {
            Rows::of(sample, delimiter)
                .flatten()
                .filter(|row| !row.text.starts_with('#'))
                .take(2 * MOST_TITLES)
        };
        let score = |&delimiter: &Delimiter| {
            let weights = rows(delimiter).map(|row| weights_in(&row, delimiter));
            std::cmp::Reverse(weights.sum::<usize>())
        };
        let delimiter = Delimiter::among(hints)
            .iter()
            .copied()
            .min_by_key(score)
            .unwrap_or(Delimiter::Blanks);
        let sampled: Vec<Row> = rows(delimiter).collect();
        let words = sampled
            .iter()
            .flat_map(|row| filled(row).map(|cell| (row.line, cell)));
        let notation = Notation::infer(words, delimiter.context(hints));
        let doubt = notation.as_ref().err().cloned();
        let mut grid = Self {
            delimiter,
            failure: None,
            notation: notation.unwrap_or_default(),
            next_line: 1,
            is_transcript: hints.is_transcript,
            captions: Vec::new(),
            count: None,
            first_row: Vec::new(),
            rows: Vec::new(),
            cells: Vec::new(),
            invalid: HashMap::new(),
            widest: 0,
        };
        // Without a decimal mark, the sample's shape still tells whether the fault is a matrix's.
        grid.extend(if doubt.is_some() { sample } else { text });
        grid.failure = doubt.or(grid.failure);
        grid
    }

    /// Gathers a block of whole lines.
    pub fn extend(&mut self, text: &str) {
        if self.failure.is_none() {
            self.failure = self.gather(text).err();
        }
    }

    pub fn note(&self) -> Option<String> {
        self.notation.note.clone()
    }

    fn gather(&mut self, text: &str) -> Result<(), Error> {
        let mut rows = Rows {
            rest: Section {
                line: self.next_line,
                text,
            },
            delimiter: self.delimiter,
        };
        while let Some(row) = rows.next() {
            let mut row = row?;
            if let Some(comment) = row.text.strip_prefix('#') {
                // NumPy writes a header as a comment, and "#1" may be a label.
                if self.rows.is_empty() && comment.starts_with(' ') {
                    row.cells[0] = row.cells[0].trim_start_matches(['#', ' ']);
                    self.add_caption(&row)?;
                    continue;
                }
                if comment.is_empty()
                    || comment.starts_with(' ')
                    || !filled(&row).skip(1).any(is_weight)
                {
                    continue;
                }
            }
            if row.text.eq_ignore_ascii_case("EOF") || row.text.starts_with("sep=") {
                continue;
            }
            if !self.rows.is_empty()
                || !self.take_as_opening(&row, rows.clone().flatten().next())?
            {
                self.add_row(&row)?;
            }
        }
        self.next_line = rows.rest.line;
        Ok(())
    }

    /// Takes a row as a title, the header or the number of cities, if it is one of those.
    fn take_as_opening(&mut self, row: &Row, next: Option<Row>) -> Result<bool, Error> {
        let width = filled(row).count();
        let (next_width, next_weights) = next.as_ref().map_or((0, 0), |next| {
            (
                filled(next).count(),
                filled(next).filter(|cell| is_weight(cell)).count(),
            )
        });
        let count = filled(row)
            .next()
            .and_then(number::whole)
            .filter(|&count| width == 1 && count > 1);
        // The first row of a triangle is one number too, but the second is then two.
        if let Some(count) =
            count.filter(|_| self.count.is_none() && (next_width, next_weights) != (2, 2))
        {
            self.count = Some((row.line, count as usize));
            return Ok(true);
        }
        let words = filled(row).filter(|cell| !is_weight(cell)).count();
        let is_caption = words > 0
            && match self.delimiter {
                Delimiter::Blanks => {
                    !filled(row).any(is_numeric) || next_weights == 0 || next_width > width + 2
                }
                Delimiter::Mark(_) => 2 * words > width || !filled(row).any(is_numeric),
            };
        if is_caption {
            self.add_caption(row)?;
        }
        Ok(is_caption)
    }

    fn add_caption(&mut self, row: &Row) -> Result<(), Error> {
        if self.captions.len() == MOST_TITLES {
            return Err(Error::at(
                row.line,
                format!("there is no row of weights in the first {MOST_TITLES}"),
            ));
        }
        self.captions.push(Caption {
            line: row.line,
            text: row.text.into(),
            cells: filled(row).map(|cell| cell.replace("\"\"", "\"")).collect(),
        });
        Ok(())
    }

    fn add_row(&mut self, row: &Row) -> Result<(), Error> {
        let cells = &row.cells[..row.width()];
        let at = cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
        // Between blanks, a label may be several words.
        let most_words = if self.delimiter == Delimiter::Blanks {
            usize::MAX
        } else {
            1
        };
        let words = cells[at..]
            .iter()
            .take(most_words)
            .take_while(|cell| !is_weight(cell))
            .count();
        let origin = self.cells.len();
        let first = cells[at..at + words.max(1)].join(" ").replace("\"\"", "\"");
        if cells.len() > limits::MATRIX_CITIES + MOST_TITLES {
            return Err(Error::at(
                row.line,
                format!(
                    "the row passes the limit of {} cities",
                    limits::MATRIX_CITIES
                ),
            ));
        }
        self.cells
            .try_reserve(cells.len() + 1)
            .map_err(|_| Error::at(row.line, "not enough memory for the matrix"))?;
        self.cells.resize(origin + at + words.min(1), Weight::BLANK);
        let start = if words > 0 { self.cells.len() } else { origin };
        let mut invalid = 0;
        for cell in &cells[at + words..] {
            let weight = self.notation.weight(cell);
            if weight == Weight::INVALID {
                // One may be on the diagonal.
                invalid += 1;
                if invalid > 2 {
                    return Err(Error::at(row.line, Weight::fault(cell)));
                }
                self.invalid.insert(self.cells.len(), (*cell).into());
            }
            self.cells.push(weight);
        }
        if self.rows.is_empty() {
            self.first_row = cells[at + words..]
                .iter()
                .filter(|cell| !cell.is_empty())
                .map(|&cell| cell.into())
                .collect();
        }
        let end = self.cells.len();
        // This leaves room for an empty diagonal, when the rows are moved together.
        self.cells.push(Weight::BLANK);
        self.rows.push(GridRow {
            line: row.line,
            start,
            end,
            padding: row.cells.len() - cells.len(),
            origin,
            first,
            is_labelled: words > 0,
        });
        self.widest = self.widest.max(cells.len() - at - words);
        if self.has_too_many_rows() {
            let cause = format!(
                "a matrix has as many columns as rows, but this is row {} of {} columns",
                self.rows.len(),
                self.widest
            );
            return Err(Error::at(row.line, cause));
        }
        Ok(())
    }

    fn has_too_many_rows(&self) -> bool {
        let named = self.captions.last().map_or(0, |header| header.cells.len());
        self.rows.len() > self.widest.max(named) + 3
    }

    /// Whether the first rows' labels are in the header, as in no table of points.
    pub fn is_labelled_alike(&self) -> bool {
        self.captions.last().is_some_and(|header| {
            let is_named = |row: &GridRow| {
                let label = row.first.to_lowercase();
                row.is_labelled && header.cells.iter().any(|cell| cell.to_lowercase() == label)
            };
            self.rows.len() >= 3 && self.rows[..3].iter().all(is_named)
        })
    }

    /// Whether a fault is better explained as a matrix's than as a list of points'.
    pub fn resembles_a_matrix(&self) -> bool {
        self.widest >= 4 && (self.rows.len() > 2 || self.widest > 5) && !self.has_too_many_rows()
    }
}
