//! From a grid of cells to a matrix: its triangle or square, and its empty cells.

use std::ops::Range;

use super::grid::{Grid, GridRow};
use super::labels::column_order;
use crate::error::quoted;
use crate::weight::Weight;
use crate::{Error, Instance, limits};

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

impl Grid {
    pub fn into_square(mut self) -> Result<Square, Error> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        if self.rows.is_empty() {
            return Err(Error::new("the file holds no row of weights"));
        }
        let totals = self.take_totals();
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
        let mut notes = Vec::from_iter(self.note().into_iter().chain(totals));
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

    /// A row's cells from the first that holds something.
    pub fn span(&self, row: &GridRow) -> Range<usize> {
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

pub(super) fn is_nothing(weight: Weight) -> bool {
    weight.value().is_none_or(|value| value == 0.0)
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
