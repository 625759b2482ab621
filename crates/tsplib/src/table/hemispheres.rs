//! Columns of `N` or `S` and of `E` or `W`, which give degrees their sign.

use super::heading::{Headings, Role, spaced_words};
use super::layout::Layout;
use super::rows::Row;
use crate::error::quoted;

/// The columns are judged on this many rows.
const SAMPLE: usize = 100;
/// The positive and the negative side of a latitude and of a longitude.
const SIDES: [[&str; 2]; 2] = [["north", "south"], ["east", "west"]];
/// What a heading over such a column has in it, without its blanks.
const WHOLE: [&str; 8] = [
    "ns",
    "sn",
    "nors",
    "northsouth",
    "ew",
    "we",
    "eorw",
    "eastwest",
];
const PARTS: [&str; 4] = ["hem", "lat", "lon", "lng"];

pub(super) struct Hemisphere {
    /// The column of the degrees that it signs.
    pub degrees: usize,
    column: usize,
    sides: [&'static str; 2],
}

fn names(cell: &str, side: &str) -> bool {
    cell.eq_ignore_ascii_case(side) || cell.eq_ignore_ascii_case(&side[..1])
}

/// A sales region may be `N` or `S` too, so the heading must tell, or both coordinates be followed by their letters.
pub(super) fn find(layout: &Layout) -> Vec<Hemisphere> {
    let Some(header) = &layout.header else {
        return Vec::new();
    };
    let headings = Headings::of(&header.cells);
    let axis = |role| headings.columns(role).first().copied();
    let (Some(latitude), Some(longitude)) = (axis(Role::Latitude), axis(Role::Longitude)) else {
        return Vec::new();
    };
    let sample: Vec<Row> = layout.rows.clone().flatten().take(SAMPLE).collect();
    let holds = |column: usize, sides: [&str; 2]| {
        let is_side = |row: &&Row| sides.iter().any(|side| names(row.cell(column), side));
        sample.iter().filter(is_side).count()
    };
    let axes = [(latitude, SIDES[0]), (longitude, SIDES[1])];
    let are_adjacent = axes
        .iter()
        .all(|&(degrees, sides)| 2 * holds(degrees + 1, sides) > sample.len());
    let is_headed = |&column: &usize| {
        let words = spaced_words(header.cell(column));
        let tells = |word: &str| PARTS.iter().any(|part| word.starts_with(part));
        WHOLE.contains(&words.replace(' ', "").as_str()) || words.split(' ').any(tells)
    };
    let hemisphere = |(degrees, sides)| {
        let mut headed = (0..header.cells.len()).filter(is_headed);
        let adjacent = are_adjacent.then_some(degrees + 1);
        let column = headed
            .find(|&column| holds(column, sides) > 0)
            .or(adjacent)?;
        Some(Hemisphere {
            degrees,
            column,
            sides,
        })
    };
    axes.into_iter().filter_map(hemisphere).collect()
}

impl Hemisphere {
    /// Degrees that have their sign already keep it.
    pub fn signed(&self, degrees: f64, row: &Row) -> Result<f64, String> {
        let [positive, negative] = self.sides;
        match row.cell(self.column) {
            "" => Ok(degrees),
            // Subtracting keeps a zero positive.
            cell if names(cell, negative) => Ok(0.0 - degrees.abs()),
            cell if names(cell, positive) && degrees >= 0.0 => Ok(degrees),
            cell if names(cell, positive) => Err(format!(
                "{degrees} degrees is {negative}, but the hemisphere is {}",
                quoted(cell)
            )),
            cell => Err(format!(
                "expected the hemisphere, {positive} or {negative}, found {}",
                quoted(cell)
            )),
        }
    }
}
