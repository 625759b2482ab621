//! Sparse Gaussian elimination: singletons first, then Markowitz's rule with threshold pivoting.

use crate::exact::lists::{GrowingLists, Lists};
use crate::problem::NONE;

/// A pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
/// A column with no entry above this depends on the columns before it.
const LEAST_PIVOT: f64 = 1e-9;
/// Anything smaller is what rounding left of a zero.
pub(super) const TINY: f64 = 1e-11;
/// The search for a pivot ends after this many rows and columns.
const SEARCHED_LINES: usize = 4;

/// One step of the elimination.
#[derive(Clone, Copy)]
pub(super) struct Pivot {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// The result. If the matrix is singular, some rows and columns have no pivot.
#[derive(Default)]
pub(super) struct Triangles {
    pub pivots: Vec<Pivot>,
    /// For each pivot, the multiples of its row that were taken off other rows.
    pub lower: Lists<(u32, f64)>,
    /// For each pivot, the rest of its row, by column.
    pub upper: Lists<(u32, f64)>,
}

/// Factorizes the matrix that has these columns.
pub(super) fn eliminate(rows: usize, columns: &Lists<(u32, f32)>) -> Triangles {
    let by_row = columns.transposed(rows);
    let mut triangles = Triangles::default();
    let mut counts = [&by_row, columns].map(|lines| {
        let lengths = lines.iter().map(|line| line.len() as u32);
        lengths.collect::<Vec<_>>()
    });
    take_singletons([&by_row, columns], &mut counts, &mut triangles);
    let mut nucleus = Nucleus::new(columns, &counts);
    while let Some((row, column)) = nucleus.choose_pivot() {
        nucleus.eliminate(row, column, &mut triangles);
    }
    triangles
}

const ROWS: usize = 0;
const COLUMNS: usize = 1;

/// Pivots on rows and columns with one entry left, which changes no other entry. `counts` has the entries left
/// in each line, and [`NONE`] once it has a pivot.
fn take_singletons(
    lines: [&Lists<(u32, f32)>; 2],
    counts: &mut [Vec<u32>; 2],
    triangles: &mut Triangles,
) {
    for (kind, other) in [(COLUMNS, ROWS), (ROWS, COLUMNS)] {
        let mut singletons: Vec<u32> = (0..lines[kind].len() as u32)
            .filter(|&line| counts[kind][line as usize] == 1)
            .collect();
        let mut next = 0;
        while let Some(&line) = singletons.get(next) {
            next += 1;
            let is_left = |entry: &&(u32, f32)| counts[other][entry.0 as usize] != NONE;
            let Some(&(crossing, value)) = lines[kind][line].iter().find(is_left) else {
                continue;
            };
            let value = f64::from(value);
            counts[kind][line as usize] = NONE;
            counts[other][crossing as usize] = NONE;
            for &(parallel, entry) in &lines[other][crossing] {
                let count = &mut counts[kind][parallel as usize];
                if *count == NONE {
                    continue;
                }
                *count -= 1;
                if *count == 1 {
                    singletons.push(parallel);
                }
                if kind == COLUMNS {
                    triangles.upper.push((parallel, entry.into()));
                } else {
                    triangles.lower.push((parallel, f64::from(entry) / value));
                }
            }
            let (row, column) = if kind == ROWS {
                (line, crossing)
            } else {
                (crossing, line)
            };
            triangles.pivots.push(Pivot { row, column, value });
            triangles.lower.close();
            triangles.upper.close();
        }
    }
}

/// Rows or columns in doubly linked lists, one for each number of entries.
struct Buckets {
    first: Vec<u32>,
    /// The line before, the line after, and the bucket.
    links: Vec<[u32; 3]>,
}

impl Buckets {
    fn new(counts: &[u32], most: usize) -> Self {
        let mut buckets = Self {
            first: vec![NONE; most + 1],
            links: vec![[NONE; 3]; counts.len()],
        };
        for (line, &count) in (0..).zip(counts).filter(|line| *line.1 != NONE) {
            buckets.insert(line, count as usize);
        }
        buckets
    }

    #[inline]
    fn insert(&mut self, line: u32, count: usize) {
        let after = std::mem::replace(&mut self.first[count], line);
        self.links[line as usize] = [NONE, after, count as u32];
        if after != NONE {
            self.links[after as usize][0] = line;
        }
    }

    #[inline]
    fn remove(&mut self, line: u32) {
        let [before, after, count] = self.links[line as usize];
        if before == NONE {
            self.first[count as usize] = after;
        } else {
            self.links[before as usize][1] = after;
        }
        if after != NONE {
            self.links[after as usize][0] = before;
        }
    }

    #[inline]
    fn update(&mut self, line: u32, count: usize) {
        if self.links[line as usize][2] as usize != count {
            self.remove(line);
            self.insert(line, count);
        }
    }

    fn lines(&self, count: usize) -> impl Iterator<Item = u32> {
        let present = |line: u32| Some(line).filter(|&line| line != NONE);
        std::iter::successors(present(self.first[count]), move |&line| {
            present(self.links[line as usize][1])
        })
    }
}

/// What is left of the matrix once it has no singletons.
struct Nucleus {
    columns: GrowingLists<(u32, f64)>,
    /// The columns in which each row has an entry.
    rows: GrowingLists<u32>,
    row_buckets: Buckets,
    column_buckets: Buckets,
    columns_left: usize,
    /// Scratch buffers: the multiplier of each row in this step, and the last column that had the row.
    multipliers: Vec<f64>,
    seen_in: Vec<u32>,
}

impl Nucleus {
    fn new(matrix: &Lists<(u32, f32)>, counts: &[Vec<u32>; 2]) -> Self {
        let capacity = |&count: &u32| if count == NONE { 0 } else { 2 * count };
        let mut columns = GrowingLists::with_capacities(counts[COLUMNS].iter().map(capacity));
        let mut rows = GrowingLists::with_capacities(counts[ROWS].iter().map(capacity));
        let mut columns_left = 0;
        for (column, entries) in (0..).zip(matrix.iter()) {
            if counts[COLUMNS][column as usize] == NONE {
                continue;
            }
            columns_left += 1;
            for &(row, value) in entries {
                if counts[ROWS][row as usize] != NONE {
                    columns.push(column, (row, value.into()));
                    rows.push(row, column);
                }
            }
        }
        let most = counts[ROWS].len().max(matrix.len());
        Self {
            columns,
            rows,
            row_buckets: Buckets::new(&counts[ROWS], most),
            column_buckets: Buckets::new(&counts[COLUMNS], most),
            columns_left,
            multipliers: vec![0.0; counts[ROWS].len()],
            seen_in: vec![NONE; counts[ROWS].len()],
        }
    }

    fn least_pivot(&self, column: u32) -> f64 {
        let sizes = self.columns[column].iter().map(|entry| entry.1.abs());
        let largest = sizes.fold(0.0, |a, b| if b > a { b } else { a });
        (THRESHOLD * largest).max(LEAST_PIVOT)
    }

    /// A large enough entry that causes little fill-in.
    fn choose_pivot(&self) -> Option<(u32, u32)> {
        let mut best = None;
        let mut least_fill = usize::MAX;
        let mut searched = 0;
        if self.columns_left == 0 {
            return None;
        }
        for count in 1..self.row_buckets.first.len() {
            let is_enough = |least_fill: usize, searched: usize| {
                least_fill <= (count - 1) * (count - 1)
                    || searched >= SEARCHED_LINES && least_fill < usize::MAX
            };
            for column in self.column_buckets.lines(count) {
                let least = self.least_pivot(column);
                for &(row, value) in &self.columns[column] {
                    let fill = (count - 1) * (self.rows[row].len() - 1);
                    if fill < least_fill && value.abs() >= least {
                        (least_fill, best) = (fill, Some((row, column)));
                    }
                }
                searched += 1;
                if is_enough(least_fill, searched) {
                    return best;
                }
            }
            for row in self.row_buckets.lines(count) {
                for &column in &self.rows[row] {
                    let entries = &self.columns[column];
                    let fill = (count - 1) * (entries.len() - 1);
                    let is_large = |entry: &(u32, f64)| {
                        entry.0 == row && entry.1.abs() >= self.least_pivot(column)
                    };
                    if fill < least_fill && entries.iter().any(is_large) {
                        (least_fill, best) = (fill, Some((row, column)));
                    }
                }
                searched += 1;
                if is_enough(least_fill, searched) {
                    return best;
                }
            }
        }
        best
    }

    fn eliminate(&mut self, row: u32, column: u32, triangles: &mut Triangles) {
        let value = self.columns.remove(column, |entry| entry.0 == row).1;
        self.rows.remove(row, |&other| other == column);
        self.row_buckets.remove(row);
        self.column_buckets.remove(column);
        self.columns_left -= 1;
        for &(other, entry) in &self.columns[column] {
            self.rows.remove(other, |&listed| listed == column);
            self.multipliers[other as usize] = entry / value;
            self.seen_in[other as usize] = NONE;
            triangles.lower.push((other, entry / value));
        }
        triangles.lower.close();
        let lower = &triangles.lower[triangles.pivots.len() as u32];
        for index in 0..self.rows[row].len() {
            let other = self.rows[row][index];
            let entry = self.columns.remove(other, |entry| entry.0 == row).1;
            triangles.upper.push((other, entry));
            if !lower.is_empty() {
                self.subtract(other, entry, lower);
            }
            self.column_buckets.update(other, self.columns[other].len());
        }
        triangles.upper.close();
        for &(other, _) in lower {
            self.multipliers[other as usize] = 0.0;
            self.row_buckets.update(other, self.rows[other].len());
        }
        triangles.pivots.push(Pivot { row, column, value });
    }

    /// Takes `factor` times the multipliers off a column.
    #[inline]
    fn subtract(&mut self, column: u32, factor: f64, lower: &[(u32, f64)]) {
        let mut has_cancelled = false;
        for (row, entry) in &mut self.columns[column] {
            *entry -= factor * self.multipliers[*row as usize];
            self.seen_in[*row as usize] = column;
            has_cancelled |= entry.abs() < TINY;
        }
        for &(row, multiplier) in lower {
            if self.seen_in[row as usize] != column {
                self.columns.push(column, (row, -factor * multiplier));
                self.rows.push(row, column);
            }
        }
        if !has_cancelled {
            return;
        }
        for index in (0..self.columns[column].len()).rev() {
            let (row, entry) = self.columns[column][index];
            if entry.abs() < TINY && self.multipliers[row as usize] != 0.0 {
                self.columns.swap_remove(column, index);
                self.rows.remove(row, |&listed| listed == column);
            }
        }
    }
}
