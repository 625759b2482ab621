//! Tables of text, and which of points, a matrix and an edge list one holds.

mod advice;
mod combined;
mod edge_headings;
mod edges;
mod entries;
mod grid;
mod headerless;
mod heading;
mod hemispheres;
mod labels;
mod layout;
mod points;
pub(crate) mod route;
mod rows;
mod square;

use self::edges::Verdict;
use self::grid::Grid;
use self::heading::Headings;
use self::square::Square;
use crate::{Error, Instance, ReadAs};

/// A first block with rows of this many weights can only be a matrix's.
const WIDE: usize = 100;

/// What is known of a table beyond its text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints {
    pub read_as: Option<ReadAs>,
    /// Whether its cells come from a container, and stand between tabs.
    pub is_transcript: bool,
    /// Whether a program wrote it, so that no row is a header by position or a row of totals, and three
    /// numbers are a point in space.
    pub is_array: bool,
    /// Whether its container says that edges are one-way.
    pub is_directed: bool,
}

impl Hints {
    pub fn of(read_as: Option<ReadAs>) -> Self {
        Self {
            read_as,
            ..Self::default()
        }
    }

    pub fn of_array(read_as: Option<ReadAs>) -> Self {
        Self {
            is_array: true,
            ..Self::of(read_as)
        }
    }
}

pub(crate) fn parse(text: &str, hints: Hints) -> Result<Instance, Error> {
    let instance = match hints.read_as {
        Some(ReadAs::Matrix) => Grid::of(text, hints)
            .into_square()
            .map(|square| square.instance),
        Some(ReadAs::Edges) => return edges::parse(text, hints),
        Some(_) => as_points(text, hints),
        None => by_content(text, hints),
    };
    instance.map_err(|error| advice::explained(error, text, hints))
}

/// The matrix in a file that comes in blocks of whole lines, unless its opening shows none.
pub(crate) fn wide_matrix(
    opening: &str,
    rest: impl Iterator<Item = Result<String, Error>>,
) -> Option<Result<Instance, Error>> {
    let mut grid = Grid::of(opening, Hints::default());
    if grid.failure.is_some()
        || grid.widest < WIDE
        || points::has_header(opening) && !grid.is_labelled_alike()
    {
        return None;
    }
    let read = || {
        for block in rest {
            grid.extend(&block?);
        }
        Ok(grid.into_square()?.warning_of_its_diagonal())
    };
    Some(read())
}

/// Whether some headings name coordinates, or the ends of an edge.
pub(crate) fn is_header(cells: &[&str]) -> bool {
    let headings = Headings::of(cells);
    headings.plane().or(headings.globe()).is_some() || edge_headings::is_header(cells)
}

fn as_points(text: &str, hints: Hints) -> Result<Instance, Error> {
    match points::parse(text, hints) {
        Ok(instance) if hints.read_as.is_none() => Ok(instance.doubting_the_plane()),
        Err(error) if !points::has_header(text) => {
            combined::parse(text, hints).unwrap_or(Err(error))
        }
        read => read,
    }
}

fn by_content(text: &str, hints: Hints) -> Result<Instance, Error> {
    let grid = Grid::of(text, hints);
    let (is_labelled_alike, resembles_matrix) =
        (grid.is_labelled_alike(), grid.resembles_a_matrix());
    let square = match grid.into_square() {
        Ok(square) if is_labelled_alike || square.is_surely_a_matrix() => {
            return Ok(square.warning_of_its_diagonal());
        }
        Err(error) if is_labelled_alike => return Err(error),
        square => square,
    };
    let has_point_header = points::has_header(text);
    let is_square = square
        .as_ref()
        .is_ok_and(|square| square.has_plain_diagonal && square.instance.cities() > 2);
    if !has_point_header && !is_square && edges::has_header(text, hints) {
        return edges::parse(text, hints);
    }
    let mut points = as_points(text, hints);
    if has_point_header && !is_square {
        match (edges::beside_coordinates(text, hints), &mut points) {
            (Verdict::Edges, _) => return edges::parse(text, hints),
            (Verdict::Either, Ok(points)) => points.notes.push(edges::COULD_BE_EDGES.into()),
            _ => {}
        }
    }
    match (points, square) {
        (Ok(points), Ok(square)) if square.has_plain_diagonal => Ok(likelier(points, square)),
        (Ok(points), _) if has_point_header => Ok(points),
        (Ok(points), _) => Ok(edges::unless_a_graph(points, text, hints)),
        (Err(_), Ok(square)) if square.outweighs_a_fault(has_point_header) => {
            Ok(square.warning_of_its_diagonal())
        }
        (Err(error), _) if has_point_header => Err(error),
        (Err(error), square) => match (edges::if_a_graph(text, hints), square) {
            (Some(graph), _) => graph,
            (None, Err(error)) if resembles_matrix => Err(error),
            (None, _) => Err(error),
        },
    }
}

/// Chooses between two readings of a small table, and names the other if it is likely too.
fn likelier(mut points: Instance, square: Square) -> Instance {
    if square.is_triangle || square.instance.cities() < 2 {
        return points;
    }
    let mut matrix = square.instance;
    let is_numbered = points.id(0) <= 1 && points.id(points.cities() as u32 - 1) - points.id(0) < 3;
    if matrix.cities() > 2 && (matrix.is_symmetric() || !is_numbered) {
        matrix.notes.push(format!(
            "the table is read as a matrix, but could be {}; say which with `--read-as matrix` or `--read-as points`",
            points.read_as()
        ));
        return matrix;
    }
    points.notes.push(
        "the table is read as points, but could be a matrix; say which with `--read-as points` or `--read-as matrix`".into(),
    );
    points
}
