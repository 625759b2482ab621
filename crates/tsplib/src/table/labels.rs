//! The labels above and beside a matrix.

use std::collections::{HashMap, HashSet};

use super::entries::is_total;
use super::grid::{Grid, GridRow};
use super::square::is_nothing;
use crate::error::quoted;
use crate::weight::Weight;
use crate::{Error, number};

/// Whether some labels count up by one from 0, 1 or 2, where R's triangles start.
fn is_counting<'a>(labels: impl Iterator<Item = &'a String>) -> bool {
    let numbers: Option<Vec<i64>> = labels.map(|label| number::whole(label)).collect();
    numbers.is_some_and(|numbers| {
        numbers.first().is_some_and(|first| (0..=2).contains(first))
            && numbers
                .array_windows()
                .all(|&[a, b]| b.checked_sub(a) == Some(1))
    })
}

impl Grid {
    /// The first row, if it is the city numbers that pandas and R write above a matrix.
    pub fn take_header_of_numbers(&mut self) -> Option<Vec<String>> {
        let below = &self.rows[1..];
        if self.first_row.len() != below.len() || below.len() < 2 {
            return None;
        }
        // A symmetric matrix with nothing or a word on its diagonal repeats its first row in its first column too.
        let second = (self.span(&below[0]).start + 1).min(below[0].end);
        let has_empty_diagonal = self.cells[second] == Weight::BLANK
            || self.invalid.get(&second) == Some(&self.rows[0].first);
        let is_repeated =
            self.first_row.iter().eq(below.iter().map(|row| &row.first)) && !has_empty_diagonal;
        (is_repeated || is_counting(self.first_row.iter()) || self.has_ids_above_a_square()).then(
            || {
                self.rows.remove(0);
                std::mem::take(&mut self.first_row)
            },
        )
    }

    /// Whether distinct whole numbers in any order stand above rows with an empty diagonal. Narrower rows may be
    /// points.
    fn has_ids_above_a_square(&self) -> bool {
        let (first, below) = (&self.rows[0], &self.rows[1..]);
        let ids: Option<HashSet<u64>> = self
            .first_row
            .iter()
            .map(|id| number::id(id).ok())
            .collect();
        let has_empty_diagonal = |(index, row): (usize, &GridRow)| {
            let cells = &self.cells[row.origin..row.end];
            cells.len() + 1 >= below.len()
                && cells.get(index).is_none_or(|&weight| is_nothing(weight))
        };
        below.len() > 3
            && self.span(first).start == first.origin
            && ids.is_some_and(|ids| ids.len() == below.len())
            && below.iter().enumerate().all(has_empty_diagonal)
    }

    /// Leaves out a last row and a last column of totals, and says so.
    pub fn take_totals(&mut self) -> Option<String> {
        let last = self.rows.last().filter(|_| self.rows.len() > 2)?;
        let is_numbered = self.first_row.last().is_some_and(|cell| is_total(cell));
        let heading = if is_numbered {
            self.first_row.last()
        } else {
            self.captions.last().and_then(|header| header.cells.last())
        };
        let has_row = is_total(&last.first);
        let width = self.rows.iter().map(|row| row.end - row.origin).max()?;
        let cities = self.rows.len() - usize::from(is_numbered) - usize::from(has_row);
        let has_column = width > cities && heading.is_some_and(|heading| is_total(heading));
        // A city of such a name has a zero, or a mark, on the diagonal.
        let corner = self.cells[last.origin..last.end].get(width - 1);
        let is_city = corner.is_some_and(|&weight| is_nothing(weight));
        let (what, line) = match (has_row, has_column) {
            (true, true) if !is_city => ("row and the last column are", last.line),
            (true, false) if !is_city => ("row is", last.line),
            (false, true) if !is_city => ("row's last column is", self.rows[0].line),
            _ => return None,
        };
        if has_row {
            self.rows.pop();
        }
        if has_column {
            if is_numbered {
                self.first_row.pop();
            } else {
                self.captions.last_mut()?.cells.pop();
            }
            for row in &mut self.rows {
                row.end = row.end.min(row.origin + width - 1).max(row.start);
                while row.end > row.start && self.cells[row.end - 1] == Weight::BLANK {
                    (row.end, row.padding) = (row.end - 1, row.padding + 1);
                }
            }
        }
        Some(format!(
            "line {line}: this {what} taken as totals and left out"
        ))
    }

    /// The last caption, if it has about as many cells as there are rows. Only a triangle's first label, with
    /// no weights, may stand between the two.
    pub fn take_header_of_names(&mut self) -> Option<Vec<String>> {
        let rows = self.rows.len();
        let lone = usize::from(self.captions.last()?.cells.len() == 1);
        let place = self.captions.len().checked_sub(1 + lone)?;
        let width = self.captions[place].cells.len();
        let fits = (rows..=rows + 2).contains(&width) || self.is_labelled_alike();
        fits.then(|| self.captions.remove(place).cells)
    }

    /// The rows' labels, if they have any. Labels that are numbers are taken out of their rows.
    pub fn take_labels(&mut self, header: Option<&[String]>) -> Result<Option<Vec<String>>, Error> {
        let firsts: Vec<String> = self.rows.iter().map(|row| row.first.clone()).collect();
        let named = self.rows.iter().filter(|row| row.is_labelled).count();
        let rows = self.rows.len();
        let widest = self
            .rows
            .iter()
            .map(|row| self.span(row).len() + usize::from(row.is_labelled))
            .max();
        let is_distinct = firsts.iter().collect::<HashSet<_>>().len() == rows;
        let has_spare_column = widest == Some(rows + 1)
            && is_distinct
            && (header.is_some() || is_counting(firsts.iter()));
        if 2 * named <= rows && !has_spare_column && header != Some(&firsts) {
            return match self.rows.iter().skip(1).find(|row| row.is_labelled) {
                Some(row) => Err(Error::at(row.line, Weight::fault(&row.first))),
                None if self.rows[0].is_labelled => {
                    // Text such as "x" on the diagonal.
                    self.rows[0].start -= 1;
                    self.cells[self.rows[0].start] = Weight::UNDEFINED;
                    Ok(None)
                }
                None => Ok(None),
            };
        }
        for index in 0..rows {
            if !self.rows[index].is_labelled {
                self.rows[index].start = self.span(&self.rows[index]).start + 1;
            }
        }
        Ok(Some(firsts))
    }
}

/// For each row's city, its column. Columns go by their labels if those are the rows', and else by position.
pub(super) fn column_order(
    header: &[String],
    labels: &[String],
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, Error> {
    let columns = |key: fn(&str) -> String| -> Vec<Option<usize>> {
        let places: HashMap<String, usize> =
            header.iter().map(|label| key(label)).zip(0..).collect();
        labels
            .iter()
            .map(|label| places.get(&key(label)).copied())
            .collect()
    };
    // Letter case counts only where it tells cities apart.
    let matched = |found: &[Option<usize>]| found.iter().flatten().collect::<HashSet<_>>().len();
    let (exact, folded) = (columns(str::to_owned), columns(str::to_lowercase));
    let found = if matched(&folded) > matched(&exact) {
        folded
    } else {
        exact
    };
    let is_in_place =
        |(row, column): (usize, &Option<usize>)| column.is_none_or(|column| column == row);
    let unmatched = found.iter().position(Option::is_none);
    // pandas and R number an axis that has no labels, from 0 or from 1.
    let are_numbers = is_counting(header.iter()) && is_counting(labels.iter());
    if header == labels || are_numbers || found.iter().enumerate().all(is_in_place) {
        if let Some(row) = unmatched.filter(|_| !are_numbers && found.iter().any(Option::is_some)) {
            let (label, heading) = (quoted(&labels[row]), quoted(&header[row]));
            notes.push(format!(
                "the row {label} and the column {heading} are taken as one city"
            ));
        }
        return Ok((0..labels.len()).collect());
    }
    match unmatched {
        Some(row) => Err(Error::new(format!(
            "the row {} has no column of that name",
            quoted(&labels[row])
        ))),
        None if found.iter().collect::<HashSet<_>>().len() < labels.len() => Err(Error::new(
            "two rows have one label, and the columns are in another order",
        )),
        None => Ok(found.into_iter().flatten().collect()),
    }
}
