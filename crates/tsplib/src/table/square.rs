//! From a grid of cells to a matrix: its labels, its triangle or square, and its empty cells.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::grid::{Grid, GridRow};
use crate::error::quoted;
use crate::weight::Weight;
use crate::{Error, Instance, limits, number};

/// Fewer rows than this, with as many columns, may be square by chance.
const SURELY_SQUARE: usize = 6;

/// A table read as a matrix, with the evidence that it is one.
pub(super) struct Square {
    pub instance: Instance,
    /// Whether the diagonal is all zeros or marks, or one number in a symmetric matrix.
    pub has_plain_diagonal: bool,
    has_text_header: bool,
    pub is_triangle: bool,
}

impl Square {
    /// Points without a header have three numbers at most.
    pub fn is_surely_a_matrix(&self) -> bool {
        self.has_plain_diagonal && self.instance.cities() > 3 && !self.has_text_header
    }

    /// Whether it is more likely a matrix than a list of points with a fault. A short list can be square or
    /// triangular by that fault.
    pub fn outweighs_a_fault(&self, has_point_header: bool) -> bool {
        let cities = self.instance.cities();
        if has_point_header {
            return cities > 2
                && self.has_plain_diagonal
                && self.instance.is_symmetric()
                && !self.is_triangle;
        }
        let fewest = match (self.has_text_header, self.is_triangle) {
            (true, _) => 2,
            (false, false) => 3,
            (false, true) => 4,
        };
        self.has_plain_diagonal && cities >= fewest || cities >= SURELY_SQUARE
    }

    pub fn warning_of_its_diagonal(mut self) -> Instance {
        if !self.has_plain_diagonal {
            self.instance.notes.push(
                "the table is read as a matrix, though its diagonal is not zero; say which it is with \
                 `--read-as matrix` or `--read-as points`"
                    .into(),
            );
        }
        self.instance
    }
}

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
    pub fn into_square(mut self) -> Result<Square, Error> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        if self.rows.is_empty() {
            return Err(Error::new("the file holds no row of weights"));
        }
        let numbered = self.take_header_of_numbers();
        let named = numbered
            .is_none()
            .then(|| self.take_header_of_names())
            .flatten();
        let has_text_header = named.is_some();
        let mut header = numbered.or(named);
        let mut labels = self.take_labels(header.as_deref())?;
        if let Some(header) = header
            .as_mut()
            .filter(|header| labels.is_some() && header.len() == self.rows.len() + 1)
            && labels.iter().flatten().all(|label| *label != header[0])
        {
            header.remove(0);
        }
        let mut notes = Vec::from_iter(self.note());
        let triangle = self.triangle(header.as_deref(), &mut labels)?;
        let is_triangle = triangle.is_some();
        let (cities, mut weights) = match triangle {
            Some(triangle) => triangle,
            None => self.full(header.as_deref(), labels.as_deref(), &mut notes)?,
        };
        if let Some((line, stated)) = self.count.filter(|&(_, stated)| stated != cities) {
            return Err(Error::at(
                line,
                format!("the matrix announces {stated} cities, but has {cities}"),
            ));
        }
        let diagonal: Vec<Weight> = weights.iter().copied().step_by(cities + 1).collect();
        notes.extend(
            self.captions
                .iter()
                .filter(|title| !title.text.starts_with('#'))
                .map(|title| {
                    format!(
                        "line {}: {} is taken as a title",
                        title.line,
                        quoted(&title.text)
                    )
                }),
        );
        notes.extend(complete(&mut weights, cities));
        let mut instance = Instance::from_weights(cities, weights)?;
        let has_plain_diagonal = diagonal.iter().all(|&weight| is_nothing(weight))
            || cities > 2
                && instance.is_symmetric()
                && diagonal.iter().all(|&weight| weight == diagonal[0]);
        let labels = labels
            .into_iter()
            .chain(header)
            .find(|labels| labels.len() == cities);
        let symmetry = if instance.is_symmetric() {
            ""
        } else {
            ", asymmetric"
        };
        let form = if is_triangle {
            "a triangular matrix"
        } else {
            "a matrix"
        };
        let with = if labels.is_some() { " with labels" } else { "" };
        instance = instance.described(format!("{form}{with}{symmetry}"));
        instance.notes.extend(notes);
        if let Some(labels) = labels {
            instance = instance.with_labels(labels);
        }
        Ok(Square {
            instance,
            has_plain_diagonal,
            has_text_header,
            is_triangle,
        })
    }

    /// The first row, if it is the city numbers that pandas and R write above a matrix.
    fn take_header_of_numbers(&mut self) -> Option<Vec<String>> {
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
        (is_repeated || is_counting(self.first_row.iter())).then(|| {
            self.rows.remove(0);
            std::mem::take(&mut self.first_row)
        })
    }

    /// The last caption, if it has about as many cells as there are rows. Only a triangle's first label, with
    /// no weights, may stand between the two.
    fn take_header_of_names(&mut self) -> Option<Vec<String>> {
        let rows = self.rows.len();
        let lone = usize::from(self.captions.last()?.cells.len() == 1);
        let place = self.captions.len().checked_sub(1 + lone)?;
        let width = self.captions[place].cells.len();
        let fits = (rows..=rows + 2).contains(&width) || self.is_labelled_alike();
        fits.then(|| self.captions.remove(place).cells)
    }

    /// The rows' labels, if they have any. Labels that are numbers are taken out of their rows.
    fn take_labels(&mut self, header: Option<&[String]>) -> Result<Option<Vec<String>>, Error> {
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

    /// A row's cells from the first that holds something.
    fn span(&self, row: &GridRow) -> Range<usize> {
        let blanks = self.cells[row.start..row.end]
            .iter()
            .take_while(|&&cell| cell == Weight::BLANK);
        row.start + blanks.count()..row.end
    }

    fn checked(&self, row: &GridRow, place: usize) -> Result<Weight, Error> {
        match self.cells[place] {
            Weight::INVALID => Err(Error::at(row.line, Weight::fault(&self.invalid[&place]))),
            weight => Ok(weight),
        }
    }

    /// The matrix, if the rows grow or shrink by one weight each. Without its diagonal a triangle has one row
    /// fewer than cities, and `labels` gains that row's.
    fn triangle(
        &mut self,
        header: Option<&[String]>,
        labels: &mut Option<Vec<String>>,
    ) -> Result<Option<(usize, Vec<Weight>)>, Error> {
        let spans = self.rows.iter().map(|row| (row, self.span(row)));
        let spans: Vec<_> = spans.filter(|(_, span)| !span.is_empty()).collect();
        let size = spans.len();
        let lengths = || spans.iter().map(|(_, span)| span.len());
        let is_lower = lengths().eq(1..=size);
        if size < 2 || !is_lower && !lengths().eq((1..=size).rev()) {
            return Ok(None);
        }
        let outermost =
            |span: &Range<usize>| self.cells[if is_lower { span.end - 1 } else { span.start }];
        let has_diagonal = match self.count {
            Some((_, cities)) => cities == size,
            None => {
                self.rows.len() == size && spans.iter().all(|(_, span)| is_nothing(outermost(span)))
            }
        };
        let cities = size + usize::from(!has_diagonal);
        limits::check_square(cities, cities * cities)?;
        let mut weights = limits::room(cities * cities)?;
        weights.resize(cities * cities, Weight::ZERO);
        for (index, (row, span)) in spans.iter().enumerate() {
            let (a, first) = if is_lower {
                (index + cities - size, 0)
            } else {
                (index, cities - span.len())
            };
            for (b, place) in (first..).zip(span.clone()).filter(|&(b, _)| b != a) {
                let weight = self.checked(row, place)?;
                (weights[a * cities + b], weights[b * cities + a]) = (weight, weight);
            }
        }
        if let Some(labels) = labels.as_mut().filter(|labels| labels.len() < cities) {
            let lone = self
                .captions
                .pop_if(|last| is_lower && last.cells.len() == 1);
            let named = header.and_then(|header| {
                if is_lower {
                    header.first()
                } else {
                    header.last()
                }
            });
            let extra = lone
                .map(|mut lone| lone.cells.remove(0))
                .or(named.cloned())
                .unwrap_or_default();
            labels.insert(if is_lower { 0 } else { size }, extra);
        }
        Ok(Some((cities, weights)))
    }

    fn full(
        &mut self,
        header: Option<&[String]>,
        labels: Option<&[String]>,
        notes: &mut Vec<String>,
    ) -> Result<(usize, Vec<Weight>), Error> {
        let cities = self.rows.len();
        limits::check_square(cities, cities * cities)?;
        if let Some(header) = header.filter(|header| header.len() != cities) {
            let cause = format!(
                "the header names {} cities, but there are {cities} rows",
                header.len()
            );
            return Err(Error::at(self.rows[cities - 1].line, cause));
        }
        let indent = self
            .rows
            .iter()
            .map(|row| self.span(row).start - row.origin)
            .min()
            .unwrap_or(0);
        let mut starts = Vec::new();
        for (index, row) in self.rows.iter().enumerate() {
            let start = if labels.is_some() {
                row.start
            } else {
                row.origin + indent
            };
            let found = row.end - start;
            // A sheet does not store the empty cells that end a row.
            if found > cities || found + row.padding < cities && !self.is_transcript {
                let cause =
                    format!("the matrix has {cities} rows, but this one has {found} weights");
                return Err(Error::at(row.line, cause));
            }
            for place in (start..row.end).filter(|&place| place != start + index) {
                self.checked(row, place)?;
            }
            starts.push(start);
        }
        if self.widest + 1 < cities && header.is_none() {
            return Err(Error::new(format!(
                "a matrix of {cities} rows has only {} columns",
                self.widest
            )));
        }
        let columns = match header.zip(labels) {
            Some((header, labels)) => column_order(header, labels, notes)?,
            None => (0..cities).collect(),
        };
        // The rows are moved together where they lie, unless a short one would overwrite the next.
        let mut cells = std::mem::take(&mut self.cells);
        let has_room = starts
            .iter()
            .zip(&self.rows)
            .all(|(start, row)| row.end + 1 >= start + cities);
        let mut apart = if has_room {
            Vec::new()
        } else {
            limits::room(cities * cities)?
        };
        let mut scratch = Vec::new();
        for (index, (&start, row)) in starts.iter().zip(&self.rows).enumerate() {
            let given = &cells[start..row.end];
            scratch.clear();
            scratch.extend(
                columns
                    .iter()
                    .map(|&column| given.get(column).copied().unwrap_or(Weight::BLANK)),
            );
            if has_room {
                cells[index * cities..][..cities].copy_from_slice(&scratch);
            } else {
                apart.extend_from_slice(&scratch);
            }
        }
        cells.truncate(cities * cities);
        Ok((cities, if has_room { cells } else { apart }))
    }
}

fn is_nothing(weight: Weight) -> bool {
    weight.value().is_none_or(|value| value == 0.0)
}

/// For each row's city, its column. Columns go by their labels if those are the rows', and else by position.
fn column_order(
    header: &[String],
    labels: &[String],
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, Error> {
    let places: HashMap<&String, usize> = header.iter().zip(0..).collect();
    let found: Vec<Option<usize>> = labels
        .iter()
        .map(|label| places.get(label).copied())
        .collect();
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

/// Mirrors a matrix of which one triangle is given, and says what else was assumed of its cells.
fn complete(weights: &mut [Weight], cities: usize) -> Vec<String> {
    let below = || (0..cities).flat_map(|a| (0..a).map(move |b| (a * cities + b, b * cities + a)));
    let is_unset =
        |weight: Weight| matches!(weight, Weight::BLANK | Weight::UNDEFINED | Weight::ZERO);
    let mut notes = Vec::new();
    let is_lower_unset = below().all(|(lower, _)| is_unset(weights[lower]));
    let is_upper_unset = below().all(|(_, upper)| is_unset(weights[upper]));
    if is_lower_unset != is_upper_unset {
        let mut has_zeros = false;
        for (lower, upper) in below() {
            let (unset, given) = if is_lower_unset {
                (lower, upper)
            } else {
                (upper, lower)
            };
            has_zeros |= weights[unset] == Weight::ZERO;
            weights[unset] = weights[given];
        }
        if has_zeros {
            notes.push("one triangle of the matrix is all zeros, so the other is taken for both directions".into());
        }
    }
    let (mut zeros, mut empty, mut first_empty) = (0, 0, None);
    for (a, row) in weights.chunks(cities).enumerate() {
        for (b, &weight) in row.iter().enumerate().filter(|&(b, _)| b != a) {
            zeros += usize::from(weight == Weight::ZERO);
            if matches!(weight, Weight::BLANK | Weight::UNDEFINED) {
                empty += 1;
                first_empty.get_or_insert((a + 1, b + 1));
            }
        }
    }
    notes.extend(first_empty.map(|(a, b)| {
        format!(
            "{empty} cells without a number are taken as missing edges, the first from city {a} to city {b}; \
             write inf to say so"
        )
    }));
    if cities > 3 && 10 * zeros > weights.len() {
        notes.push(format!(
            "{zeros} weights are zero, and such an edge is free; write inf for a missing edge"
        ));
    }
    notes
}
