//! Text cut into rows and cells. The `csv` crate is not used here, because it lets an unclosed quote swallow
//! the rest of a file in silence, and does not split on runs of blanks.

use super::Hints;
use crate::Error;
use crate::keywords::Section;
use crate::notation::Context;

/// More columns than the largest matrix has.
const MOST_CELLS: usize = 1 << 15;

/// What stands between cells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Delimiter {
    Mark(char),
    Blanks,
}

impl Delimiter {
    pub const SEMICOLON: Self = Self::Mark(';');
    pub const TAB: Self = Self::Mark('\t');

    /// The rarer a delimiter is inside a cell, the earlier it is tried.
    pub const ALL: [Self; 5] = [
        Self::SEMICOLON,
        Self::TAB,
        Self::Mark('|'),
        Self::Mark(','),
        Self::Blanks,
    ];

    /// Those that a table may have.
    pub fn among(hints: Hints) -> &'static [Self] {
        if hints.is_transcript {
            &[Self::TAB]
        } else {
            &Self::ALL
        }
    }

    /// What it says of the decimal mark.
    pub fn context(self, hints: Hints) -> Context {
        match self {
            _ if hints.is_transcript => Context::Stored,
            Self::SEMICOLON => Context::Semicolons,
            _ => Context::Plain,
        }
    }

    /// Where the first cell of a text ends. Every mark is one byte.
    #[inline]
    fn end_of_cell(self, text: &str) -> usize {
        let end = match self {
            Self::Mark(mark) => text
                .bytes()
                .position(|byte| byte == mark as u8 || byte == b'\n'),
            Self::Blanks => text.find(char::is_whitespace),
        };
        end.unwrap_or(text.len())
    }

    fn ends_cell(self, c: char) -> bool {
        match self {
            Self::Mark(mark) => c == mark || c == '\n',
            Self::Blanks => c.is_whitespace(),
        }
    }

    fn skip_padding(self, text: &str) -> &str {
        text.trim_start_matches(|c: char| c.is_whitespace() && c != '\n' && Self::Mark(c) != self)
    }
}

#[derive(Clone)]
pub(super) struct Row<'a> {
    pub line: usize,
    /// As written, for messages.
    pub text: &'a str,
    /// Trimmed, and without their outer quotes. At least one is not empty.
    pub cells: Vec<&'a str>,
}

impl<'a> Row<'a> {
    /// Spreadsheets leave out the empty cells that end a row.
    pub fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or_default()
    }

    /// The number of cells up to the last that holds something.
    pub fn width(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    /// A line drawn under a header, or the fence around a table copied from Markdown.
    fn is_decoration(&self) -> bool {
        let is_drawn = !self.text.contains(char::is_alphanumeric);
        is_drawn && (self.text.contains("--") || self.text.contains("=="))
            || self.text.starts_with("```")
    }
}

/// The rows that hold something. It ends after an error.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    pub rest: Section<'a>,
    pub delimiter: Delimiter,
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.text.is_empty() {
            match self.row() {
                Ok(row) if row.width() == 0 || row.is_decoration() => {}
                Ok(row) => return Some(Ok(row)),
                Err(error) => {
                    self.rest.text = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}

impl<'a> Rows<'a> {
    pub fn of(text: &'a str, delimiter: Delimiter) -> Self {
        Self {
            rest: Section::whole(text),
            delimiter,
        }
    }

    fn row(&mut self) -> Result<Row<'a>, Error> {
        let Section { line, text: start } = self.rest;
        let mut cells = Vec::new();
        loop {
            self.rest.text = self.delimiter.skip_padding(self.rest.text);
            if self.delimiter == Delimiter::Blanks
                && !cells.is_empty()
                && self.rest.text.starts_with("# ")
            {
                // A comment ends the row.
                self.rest.text = self.rest.text.trim_start_matches(|c| c != '\n');
            }
            let cell = self.cell()?;
            if !cell.is_empty() || self.delimiter != Delimiter::Blanks {
                cells.push(cell);
            }
            if cells.len() > MOST_CELLS {
                return Err(Error::at(
                    line,
                    format!("the row has more than {MOST_CELLS} cells"),
                ));
            }
            let mut rest = self.rest.text.chars();
            let end = rest.next();
            self.rest.text = rest.as_str();
            if matches!(end, None | Some('\n')) {
                self.rest.line += 1;
                return Ok(Row {
                    line,
                    text: start[..start.len() - self.rest.text.len()].trim(),
                    cells,
                });
            }
        }
    }

    /// Takes one cell, and stops at its delimiter.
    fn cell(&mut self) -> Result<&'a str, Error> {
        let (delimiter, text) = (self.delimiter, self.rest.text);
        if let Some(inside) = text.strip_prefix('"') {
            let unclosed = || {
                Error::at(
                    self.rest.line,
                    "a quotation mark opens here and is not closed",
                )
            };
            let (cell, after) = inside.split_at(closing_quote(inside).ok_or_else(unclosed)?);
            let after = if delimiter == Delimiter::Blanks {
                &after[1..]
            } else {
                delimiter.skip_padding(&after[1..])
            };
            if after.chars().next().is_none_or(|c| delimiter.ends_cell(c)) {
                self.rest = Section {
                    line: self.rest.line + cell.matches('\n').count(),
                    text: after,
                };
                return Ok(cell.trim());
            }
            // Otherwise the quotes are part of the cell, as in: "Old" Mill.
            if cell.contains('\n') {
                return Err(unclosed());
            }
        }
        let (cell, after) = text.split_at(delimiter.end_of_cell(text));
        self.rest.text = after;
        Ok(cell.trim_end())
    }
}

/// A doubled quote stands for itself.
fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}
