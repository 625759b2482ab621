//! Edge lists: rows of two cities and the weight from the first to the second.

use std::collections::{HashMap, HashSet};

use super::Hints;
use super::edge_headings::{ends_with_coordinates, roles};
use super::rows::{Delimiter, Row, Rows};
use crate::error::quoted;
use crate::names::plain_number;
use crate::notation::{Context, Notation, is_numeric};
use crate::weight::Weight;
use crate::{Error, Instance, limits, number};

const OPENING_ROWS: usize = 100;
/// A list without a header is judged on this many rows.
const JUDGED_ROWS: usize = 100_000;

const COULD_BE_POINTS: &str = "the table is read as edges, but could be points; say which with `--read-as edges` or `--read-as points`";
pub(super) const COULD_BE_EDGES: &str = "the table is read as points, but could be edges; say which with `--read-as points` or `--read-as edges`";

pub(super) fn has_header(text: &str, hints: Hints) -> bool {
    List::find(text, hints).is_some_and(|list| list.header.is_some())
}

struct List<'a> {
    /// From the first edge on.
    rows: Rows<'a>,
    columns: [usize; 3],
    width: usize,
    header: Option<Row<'a>>,
    /// Whether the file says that its edges are one-way.
    is_directed: bool,
    context: Context,
    /// The line of Concorde's `cities edges` above the list, and those two numbers.
    counts: Option<(usize, [usize; 2])>,
    notes: Vec<String>,
}

/// NetworkX writes a weight as `{'weight': 80}`.
fn weight_of<'a>(row: &Row<'a>, column: usize) -> &'a str {
    match row.cell(column) {
        "{'weight':" => row.cell(column + 1).trim_end_matches(['}', ',']),
        cell => cell,
    }
}

/// pandas heads a stacked matrix's weights with 0. Unlike an edge's ends, the two other headings never recur.
fn is_stacked_header(row: &Row, below: &Rows) -> bool {
    let (["", from, to, "0"] | [from, to, "0"]) = row.cells[..] else {
        return false;
    };
    let mut below = below.clone().flatten().take(JUDGED_ROWS).peekable();
    !is_numeric(from)
        && !is_numeric(to)
        && below.peek().is_some()
        && below.all(|edge| !edge.cells.contains(&from) && !edge.cells.contains(&to))
}

impl<'a> List<'a> {
    fn find(text: &'a str, hints: Hints) -> Option<Self> {
        let lists = Delimiter::among(hints)
            .iter()
            .filter_map(|&delimiter| Self::between(text, delimiter, hints));
        lists.min_by_key(|list| (list.header.is_none(), list.rows.rest.line))
    }

    fn between(text: &'a str, delimiter: Delimiter, hints: Hints) -> Option<Self> {
        let mut rows = Rows::of(text, delimiter);
        let (mut counts, mut notes, mut has_index) = (None, Vec::new(), false);
        for place in 0..OPENING_ROWS {
            let before = rows.clone();
            let mut row = rows.next()?.ok()?;
            let is_comment = row.text.starts_with('#');
            if row.cell(0) == "#" {
                row.cells.remove(0);
            }
            let [from, to, weight] = roles(&row.cells);
            if let (Some(&from), Some(&to), Some(&first)) =
                (from.first(), to.first(), weight.first())
            {
                notes.extend(weight.get(1).map(|&other| {
                    format!(
                        "the column {} is the weight, and {} is ignored",
                        quoted(row.cell(first)),
                        quoted(row.cell(other))
                    )
                }));
                // R writes no heading over its row names.
                let below = rows.clone().flatten().next();
                let shift = usize::from(below.is_some_and(|below| {
                    below.text.starts_with('"') && below.cells.len() == row.cells.len() + 1
                }));
                // Gephi gives each edge a type.
                let kind = row
                    .cells
                    .iter()
                    .position(|cell| cell.eq_ignore_ascii_case("type"));
                let is_directed = hints.is_directed
                    || kind.is_some_and(|kind| {
                        let mut edges = rows.clone().flatten();
                        edges.all(|edge| edge.cell(kind + shift).eq_ignore_ascii_case("directed"))
                    });
                let columns = [from, to, first].map(|column| column + shift);
                return Some(Self {
                    rows,
                    columns,
                    width: row.cells.len() + shift,
                    header: Some(row),
                    is_directed,
                    context: delimiter.context(hints),
                    counts,
                    notes,
                });
            }
            let indent = row.cells.iter().take_while(|cell| cell.is_empty()).count();
            let is_generic = matches!(
                row.cells[..],
                ["", "", "0"] | ["", "0", "1", "2"] | ["", "V1", "V2", "V3"]
            ) || place == 0 && is_stacked_header(&row, &rows);
            let first = indent + usize::from(has_index);
            let is_edge = is_numeric(weight_of(&row, first + 2))
                && (row.width() == first + 3 || row.cell(first + 2).starts_with('{'));
            if is_edge && !is_comment && !is_generic {
                let columns = [first, first + 1, first + 2];
                let width = row.width();
                return Some(Self {
                    rows: before,
                    columns,
                    width,
                    header: None,
                    is_directed: hints.is_directed,
                    context: delimiter.context(hints),
                    counts,
                    notes,
                });
            }
            has_index = indent == 1 && row.width() == 4;
            match [0, 1].map(|column| number::id(row.cell(column))) {
                _ if is_comment || is_generic || row.text.starts_with("sep=") => {}
                [Ok(cities), Ok(edges)] if row.width() == 2 && counts.is_none() => {
                    counts = Some((row.line, [cities as usize, edges as usize]));
                }
                _ if row.cells.iter().filter(|cell| is_numeric(cell)).count() > 1 => return None,
                _ => notes.push(format!(
                    "line {}: {} is taken as a title",
                    row.line,
                    quoted(row.text)
                )),
            }
        }
        None
    }

    fn edges(&self) -> impl Iterator<Item = Result<Row<'a>, Error>> {
        let is_skipped =
            |row: &Row| row.text.starts_with("# ") || row.text.eq_ignore_ascii_case("EOF");
        self.rows
            .clone()
            .filter(move |row| !row.as_ref().is_ok_and(is_skipped))
    }

    /// Whether its weights are NetworkX's attributes, which no list of points has.
    fn has_attributes(&self) -> bool {
        let first = self.edges().flatten().next();
        first.is_some_and(|row| row.cell(self.columns[2]).starts_with('{'))
    }

    /// The two ends of the first edges, or none if those cannot be cities.
    fn ends(&self) -> Option<Vec<[&'a str; 2]>> {
        let ends = |row: Row<'a>| {
            let ends = [0, 1].map(|end| row.cell(self.columns[end]));
            let is_label = |end: &&str| !is_numeric(end) || number::id(end).is_ok();
            ends.iter().all(is_label).then_some(ends)
        };
        self.edges().flatten().take(JUDGED_ROWS).map(ends).collect()
    }

    /// Whether the first two columns draw on the same few cities, as no `id x y` does.
    fn is_a_graph(&self) -> bool {
        let Some(ends) = self.ends() else {
            return false;
        };
        let [from, to] =
            [0, 1].map(|end| ends.iter().map(|ends| ends[end]).collect::<HashSet<_>>());
        let are_names = ends.iter().flatten().all(|end| !is_numeric(end));
        let is_announced = self
            .counts
            .is_some_and(|(_, [_, edges])| edges == ends.len());
        let pairs = ends.iter().collect::<HashSet<_>>().len();
        let repeats_enough =
            4 * (ends.len() - from.len()) >= ends.len() && from.union(&to).count() <= ends.len();
        are_names && !from.is_disjoint(&to)
            || is_announced
            || ends.len() > 2 && repeats_enough && 2 * pairs > ends.len()
    }
}

/// The instance, if a table without a header is evidently an edge list.
pub(super) fn if_a_graph(text: &str, hints: Hints) -> Option<Result<Instance, Error>> {
    List::find(text, hints)
        .filter(List::is_a_graph)
        .map(|list| list.instance())
}

/// What a table is whose header names both coordinates and edges.
pub(super) enum Verdict {
    Edges,
    Either,
    Points,
}

/// Cities may have a `start`, an `end` and a `duration` too, so the rows must form a graph, and the coordinates be
/// its ends'.
pub(super) fn beside_coordinates(text: &str, hints: Hints) -> Verdict {
    let Some(list) = List::find(text, hints) else {
        return Verdict::Points;
    };
    let Some(header) = list.header.as_ref().filter(|_| list.is_a_graph()) else {
        return Verdict::Points;
    };
    let ends = list.ends().unwrap_or_default();
    let from: HashSet<_> = ends.iter().map(|[from, _]| from).collect();
    let branches = from.len() < ends.len() && ends.iter().any(|[_, to]| from.contains(to));
    match (ends_with_coordinates(&header.cells), branches) {
        (2, _) | (1, true) => Verdict::Edges,
        (_, true) => Verdict::Either,
        _ => Verdict::Points,
    }
}

/// Points, unless the table is rather an edge list. Where each number stands once in each of the first two
/// columns, it may be either.
pub(super) fn unless_a_graph(mut points: Instance, text: &str, hints: Hints) -> Instance {
    let Some(list) = List::find(text, hints) else {
        return points;
    };
    if list.is_a_graph()
        && let Ok(mut graph) = list.instance()
    {
        if !list.has_attributes() {
            graph.notes.push(COULD_BE_POINTS.into());
        }
        return graph;
    }
    if let Some(ends) = list
        .ends()
        .filter(|ends| ends.len() > 2 && ends.iter().all(|[a, b]| a != b))
    {
        let [from, to] =
            [0, 1].map(|end| ends.iter().map(|ends| ends[end]).collect::<HashSet<_>>());
        if from.union(&to).count() <= ends.len() + 1 && to.len() == ends.len() {
            points.notes.push(COULD_BE_EDGES.into());
        }
    }
    points
}

pub(super) fn parse(text: &str, hints: Hints) -> Result<Instance, Error> {
    let list = List::find(text, hints);
    list.ok_or_else(|| Error::new("expected rows of two cities and a weight, such as `A,B,80`"))?
        .instance()
}

struct Edge {
    ends: [u32; 2],
    weight: Weight,
    line: usize,
}

impl List<'_> {
    fn read(&self, notes: &mut Vec<String>) -> Result<(Vec<&str>, Vec<Edge>), Error> {
        let words = self
            .edges()
            .flatten()
            .map(|row| (row.line, weight_of(&row, self.columns[2])));
        let notation = Notation::infer(words, self.context)?;
        let (mut labels, mut cities, mut edges) = (Vec::new(), HashMap::new(), Vec::new());
        for row in self.edges() {
            let row = row?;
            let at = |cause: String| Error::at(row.line, cause);
            let names = [0, 1].map(|end| row.cell(self.columns[end]));
            let word = weight_of(&row, self.columns[2]);
            if row.width() > self.width || names.contains(&"") || word.is_empty() {
                return Err(at(format!(
                    "expected two cities and a weight, found {}",
                    quoted(row.text)
                )));
            }
            let weight = notation.weight(word);
            if weight == Weight::INVALID {
                return Err(at(Weight::fault(word)));
            }
            let ends = names.map(|name| {
                *cities.entry(name).or_insert_with(|| {
                    labels.push(name);
                    labels.len() as u32 - 1
                })
            });
            limits::check_cities(labels.len(), limits::MATRIX_CITIES).map_err(at)?;
            edges.push(Edge {
                ends,
                weight,
                line: row.line,
            });
        }
        notes.extend(notation.note);
        Ok((labels, edges))
    }

    fn instance(&self) -> Result<Instance, Error> {
        let mut notes = self.notes.clone();
        let (labels, edges) = self.read(&mut notes)?;
        let cities = labels.len();
        limits::check_square(cities, cities * cities)?;
        if let Some((line, [stated, listed])) = self
            .counts
            .filter(|&(_, counts)| counts != [cities, edges.len()])
        {
            let cause = format!(
                "the list announces {stated} cities and {listed} edges, but has {cities} and {}",
                edges.len()
            );
            return Err(Error::at(line, cause));
        }
        let mut order: Vec<usize> = (0..cities).collect();
        if labels.iter().all(|label| plain_number(label).is_some()) {
            order.sort_by_key(|&city| plain_number(labels[city]));
        }
        let mut place = vec![0; cities];
        order
            .iter()
            .enumerate()
            .for_each(|(index, &city)| place[city] = index);
        let cell = |[a, b]: [u32; 2]| place[a as usize] * cities + place[b as usize];
        let mut weights = limits::room(cities * cities)?;
        weights.resize(cities * cities, Weight::BLANK);
        let edges: Vec<&Edge> = edges
            .iter()
            .filter(|edge| edge.ends[0] != edge.ends[1])
            .collect();
        for edge in &edges {
            let slot = &mut weights[cell(edge.ends)];
            if *slot != Weight::BLANK && *slot != edge.weight {
                let first = edges
                    .iter()
                    .find(|other| other.ends == edge.ends)
                    .map_or(0, |other| other.line);
                let [a, b] = edge.ends.map(|end| quoted(labels[end as usize]));
                return Err(Error::at(
                    edge.line,
                    format!("the edge from {a} to {b} has another weight on line {first}"),
                ));
            }
            *slot = edge.weight;
        }
        let back = |edge: &Edge| cell([edge.ends[1], edge.ends[0]]);
        let once: Vec<&Edge> = edges
            .iter()
            .copied()
            .filter(|edge| weights[back(edge)] == Weight::BLANK)
            .collect();
        // Where most edges have both directions, or the two differ, one that is listed once is one-way.
        let differs = |edge: &&Edge| ![Weight::BLANK, edge.weight].contains(&weights[back(edge)]);
        let is_directed =
            self.is_directed || 2 * once.len() <= edges.len() || edges.iter().any(differs);
        if let Some(first) = once
            .first()
            .filter(|_| once.len() < edges.len() && !self.is_directed)
        {
            let taken = if is_directed { "one-way" } else { "two-way" };
            notes.push(format!(
                "line {}: some edges are listed in both directions, and this and the others that are not are taken \
                 as {taken}; list both, with inf for a closed one",
                first.line
            ));
        }
        if !is_directed {
            once.iter()
                .for_each(|edge| weights[back(edge)] = edge.weight);
        }
        let form = if is_directed {
            "a list of directed edges"
        } else {
            "a list of undirected edges"
        };
        let labels = order
            .iter()
            .map(|&city| labels[city].replace("\"\"", "\""))
            .collect();
        let mut instance = Instance::from_weights(cities, weights)?
            .with_labels(labels)
            .described(form);
        instance.notes.extend(notes);
        Ok(instance)
    }
}
