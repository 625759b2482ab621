//! The LU factors of a basis, with Forrest and Tomlin's update.
//!
//! A basic variable's position is the row of its pivot, so rows and positions share their numbers.

use super::elimination::{TINY, Triangles, eliminate};
use super::program::Program;
use crate::exact::lists::{GrowingLists, Lists};
use crate::problem::NONE;

type Entry = (u32, f64);

/// Elementary matrices, each with one row or column that differs from the identity's.
#[derive(Clone, Default)]
struct Etas {
    pivots: Vec<u32>,
    entries: Lists<Entry>,
}

impl Etas {
    fn push(&mut self, pivot: u32, entries: &[Entry]) {
        if !entries.is_empty() {
            self.pivots.push(pivot);
            self.entries.push_list(entries.iter().copied());
        }
    }

    fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, &[Entry])> {
        let pivots = self.pivots.iter().map(|&pivot| pivot as usize);
        pivots.zip(self.entries.iter())
    }
}

#[derive(Clone, Default)]
pub(super) struct Factors {
    lower_columns: Etas,
    lower_rows: Etas,
    /// The row operations that updates added between the two triangles.
    row_etas: Etas,
    /// The positions in the order that makes the upper factor triangular.
    order: Vec<u32>,
    inverse_diagonal: Vec<f64>,
    upper_columns: GrowingLists<Entry>,
    upper_rows: GrowingLists<Entry>,
    /// What the next update needs of the last solves: the entering column before the upper factor, and the
    /// leaving row after it.
    spike: Vec<Entry>,
    partial_row: Vec<Entry>,
    /// The entries of the fresh factors, and those that updates have added.
    pub entries: usize,
    pub added_entries: usize,
    pub updates: usize,
}

impl Factors {
    /// The factors for the variables in `wanted`, and the variable at each position. Surpluses take the place of
    /// variables that are missing or dependent.
    pub fn new(program: &Program, wanted: &[u32]) -> (Self, Vec<u32>) {
        let rows = program.rows.len();
        let mut columns = Lists::default();
        for &variable in wanted {
            columns.push_list(program.by_variable[variable].iter().copied());
        }
        let Triangles {
            pivots,
            lower,
            upper,
        } = eliminate(rows, &columns);
        let mut factors = Self {
            inverse_diagonal: vec![-1.0; rows],
            entries: rows + lower.total() + upper.total(),
            ..Self::default()
        };
        let mut basic = vec![NONE; rows];
        let mut position_of = vec![NONE; wanted.len()];
        for (pivot, multipliers) in pivots.iter().zip(lower.iter()) {
            basic[pivot.row as usize] = wanted[pivot.column as usize];
            position_of[pivot.column as usize] = pivot.row;
            factors.order.push(pivot.row);
            factors.inverse_diagonal[pivot.row as usize] = 1.0 / pivot.value;
            factors.lower_columns.push(pivot.row, multipliers);
        }
        for (row, variable) in (0..).zip(&mut basic).filter(|row| *row.1 == NONE) {
            *variable = program.columns() as u32 + row;
            factors.order.push(row);
        }
        let by_row = factors.lower_columns.entries.transposed(rows);
        for &row in factors.order.iter().rev() {
            if !by_row[row].is_empty() {
                let pivots = &factors.lower_columns.pivots;
                let entries = by_row[row].iter();
                factors.lower_rows.pivots.push(row);
                (factors.lower_rows.entries)
                    .push_list(entries.map(|&(eta, value)| (pivots[eta as usize], value)));
            }
        }
        let placed = pivots.iter().zip(upper.iter()).flat_map(|(pivot, row)| {
            let position_of = &position_of;
            row.iter()
                .map(move |&(column, value)| (pivot.row, position_of[column as usize], value))
        });
        factors.load_upper(placed.filter(|entry| entry.1 != NONE));
        (factors, basic)
    }

    fn load_upper(&mut self, entries: impl Iterator<Item = (u32, u32, f64)> + Clone) {
        const SPARE: u32 = 4;
        let mut in_row = vec![SPARE; self.order.len()];
        let mut in_column = vec![0; self.order.len()];
        entries.clone().for_each(|(row, position, _)| {
            in_row[row as usize] += 1;
            in_column[position as usize] += 1;
        });
        self.upper_rows = GrowingLists::with_capacities(in_row.into_iter());
        self.upper_columns = GrowingLists::with_capacities(in_column.into_iter());
        entries.for_each(|(row, position, value)| {
            self.upper_rows.push(row, (position, value));
            self.upper_columns.push(position, (row, value));
        });
    }

    /// FTRAN: multiplies `N` vectors by the inverse of the basis at once. An update brings the first one in.
    pub fn solve<const N: usize>(&mut self, vectors: &mut [[f64; N]]) {
        let is_zero = |values: [f64; N]| values.iter().map(|value| value.abs()).sum::<f64>() < TINY;
        for (pivot, entries) in self.lower_columns.iter() {
            let values = vectors[pivot];
            if !is_zero(values) {
                subtract(vectors, values, entries);
            }
        }
        for (pivot, entries) in self.row_etas.iter() {
            let mut values = vectors[pivot];
            for &(row, entry) in entries {
                let other = vectors[row as usize];
                values = std::array::from_fn(|k| values[k] - entry * other[k]);
            }
            vectors[pivot] = values;
        }
        collect_nonzeros(vectors.iter().map(|values| values[0]), &mut self.spike);
        for &position in self.order.iter().rev() {
            let values = &mut vectors[position as usize];
            if !is_zero(*values) {
                let inverse = self.inverse_diagonal[position as usize];
                *values = values.map(|value| value * inverse);
                let values = *values;
                subtract(vectors, values, &self.upper_columns[position]);
            }
        }
    }

    /// BTRAN: multiplies a row vector by the inverse of the basis.
    pub fn solve_transposed(&mut self, vector: &mut [f64]) {
        let vector = vector.as_chunks_mut::<1>().0;
        self.partial_row.clear();
        for &position in &self.order {
            let [value] = &mut vector[position as usize];
            if value.abs() >= TINY {
                *value *= self.inverse_diagonal[position as usize];
                let value = *value;
                self.partial_row.push((position, value));
                subtract(vector, [value], &self.upper_rows[position]);
            }
        }
        for (pivot, entries) in self.row_etas.iter().rev() {
            if vector[pivot][0].abs() >= TINY {
                subtract(vector, vector[pivot], entries);
            }
        }
        for (pivot, entries) in self.lower_rows.iter() {
            if vector[pivot][0].abs() >= TINY {
                subtract(vector, vector[pivot], entries);
            }
        }
    }

    /// Puts the column of the last FTRAN at `position`, whose unit vector had the last BTRAN. `pivot` is the entry
    /// that the two results share.
    pub fn update(&mut self, position: u32, pivot: f64) {
        for &(row, _) in &self.upper_columns[position] {
            self.upper_rows.remove(row, |entry| entry.0 == position);
        }
        for &(other, _) in &self.upper_rows[position] {
            self.upper_columns
                .remove(other, |entry| entry.0 == position);
        }
        self.upper_columns.clear(position);
        self.upper_rows.clear(position);
        for &(row, value) in self.spike.iter().filter(|entry| entry.0 != position) {
            self.upper_columns.push(position, (row, value));
            self.upper_rows.push(row, (position, value));
        }
        let inverse = &mut self.inverse_diagonal[position as usize];
        let diagonal = 1.0 / *inverse;
        *inverse /= pivot;
        self.partial_row.retain_mut(|(other, value)| {
            *value *= -diagonal;
            *other != position
        });
        self.row_etas.push(position, &self.partial_row);
        if let Some(index) = self.order.iter().rposition(|&other| other == position) {
            self.order[index..].rotate_left(1);
        }
        self.added_entries += self.spike.len() + self.partial_row.len();
        self.updates += 1;
    }
}

#[inline(always)]
fn subtract<const N: usize>(vectors: &mut [[f64; N]], values: [f64; N], entries: &[Entry]) {
    for &(index, entry) in entries {
        let target = &mut vectors[index as usize];
        *target = std::array::from_fn(|k| target[k] - entry * values[k]);
    }
}

/// Lists the entries of a dense vector that are not zero, with no branch to mispredict.
#[inline]
pub(super) fn collect_nonzeros(
    values: impl ExactSizeIterator<Item = f64>,
    nonzeros: &mut Vec<Entry>,
) {
    nonzeros.resize(values.len(), (0, 0.0));
    let mut count = 0;
    for (index, value) in values.enumerate() {
        nonzeros[count] = (index as u32, value);
        count += usize::from(value.abs() >= TINY);
    }
    nonzeros.truncate(count);
}
