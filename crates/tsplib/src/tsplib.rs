//! TSPLIB95's TSP and ATSP files.

use crate::cities::Cities;
use crate::error::quoted;
use crate::keywords::{Document, Section};
use crate::limits::{self, check_cities};
use crate::notation::{Context, Notation};
use crate::{City, Error, Instance, Point, Rule, matrix, number};

const SECTIONS: [&str; 4] = [
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION",
    "FIXED_EDGES_SECTION",
];

pub(crate) fn parse(text: &str) -> Result<Instance, Error> {
    let document = Document::split(text)?;
    check_problem(&document)?;
    let mut instance = match rule(&document)? {
        Some(rule) => from_coordinates(&document, rule)?,
        None => from_matrix(&document)?,
    };
    // Beside a matrix, coordinates can only be meant for drawing.
    let coordinates = document
        .section("NODE_COORD_SECTION")
        .filter(|_| instance.points().is_err());
    if let Some(section) = document.section("DISPLAY_DATA_SECTION").or(coordinates) {
        instance = with_display(instance, section)?;
    }
    if let Some(section) = document.section("FIXED_EDGES_SECTION") {
        instance = with_fixed_edges(instance, section)?;
    }
    instance.name = document
        .field("NAME")
        .map(|name| name.value.to_owned())
        .unwrap_or_default();
    instance.comment = document.comments.join("\n");
    for (key, field) in document.unknown_fields() {
        instance.notes.push(format!(
            "line {}: the unknown keyword {} is ignored",
            field.line,
            quoted(key)
        ));
    }
    instance.notes.extend(
        document
            .after_end
            .map(|line| format!("line {line}: the text after EOF is ignored")),
    );
    let form = format!(
        "a TSPLIB file with {} weights",
        instance.weights().keyword()
    );
    Ok(instance.described(form))
}

/// Refuses the format's other problems, whose data would otherwise pass for a TSP's.
fn check_problem(document: &Document) -> Result<(), Error> {
    if let Some(kind) = document.field("TYPE") {
        match kind.word().as_str() {
            "TSP" | "ATSP" => {}
            "TOUR" => {
                return Err(Error::at(
                    kind.line,
                    "TYPE is TOUR: this is a tour, not an instance",
                ));
            }
            _ => {
                let cause = format!(
                    "TYPE {} is not supported; only TSP and ATSP are",
                    quoted(kind.value)
                );
                return Err(Error::at(kind.line, cause));
            }
        }
    }
    match document
        .sections
        .iter()
        .find(|(key, _)| !SECTIONS.contains(&key.as_str()))
    {
        Some((key, section)) => Err(Error::at(
            section.line,
            format!(
                "{} is not supported; an instance may have {}",
                quoted(key),
                SECTIONS.join(", ")
            ),
        )),
        None => Ok(()),
    }
}

/// The declared rule, or `None` for a matrix.
fn rule(document: &Document) -> Result<Option<Rule>, Error> {
    let known = || Rule::ALL.map(Rule::keyword).join(", ") + " or EXPLICIT";
    let Some(field) = document.field("EDGE_WEIGHT_TYPE") else {
        return match document.section("EDGE_WEIGHT_SECTION") {
            Some(_) => Ok(None),
            None => Err(missing(
                document,
                &format!("EDGE_WEIGHT_TYPE, which must be {}", known()),
            )),
        };
    };
    let word = field.word();
    let rule = Rule::ALL.into_iter().find(|rule| rule.keyword() == word);
    if rule.is_none() && word != "EXPLICIT" {
        let cause = format!(
            "EDGE_WEIGHT_TYPE {} is not supported; use {}",
            quoted(field.value),
            known()
        );
        return Err(Error::at(field.line, cause));
    }
    Ok(rule)
}

/// An unknown keyword is the likely cause of a missing one.
fn missing(document: &Document, what: &str) -> Error {
    match document.unknown_fields().next() {
        Some((key, field)) => Error::at(
            field.line,
            format!(
                "{} is not a keyword, and the file has no {what}",
                quoted(key)
            ),
        ),
        None => Error::new(format!("the file has no {what}")),
    }
}

fn dimension(document: &Document, limit: usize) -> Result<Option<usize>, Error> {
    let Some((line, cities)) = document.dimension()? else {
        return Ok(None);
    };
    check_cities(cities, limit).map_err(|cause| Error::at(line, format!("DIMENSION: {cause}")))?;
    Ok(Some(cities))
}

fn from_coordinates(document: &Document, rule: Rule) -> Result<Instance, Error> {
    let cities = dimension(document, limits::CITIES)?;
    if let Some(weights) = document.section("EDGE_WEIGHT_SECTION") {
        let cause = format!(
            "the file lists weights, but its EDGE_WEIGHT_TYPE is {}, not EXPLICIT",
            rule.keyword()
        );
        return Err(Error::at(weights.line, cause));
    }
    let section = document
        .section("NODE_COORD_SECTION")
        .ok_or_else(|| missing(document, "NODE_COORD_SECTION"))?;
    coordinates(section, rule, cities)
}

fn from_matrix(document: &Document) -> Result<Instance, Error> {
    let cities = dimension(document, limits::MATRIX_CITIES)?
        .ok_or_else(|| missing(document, "DIMENSION"))?;
    let section = document
        .section("EDGE_WEIGHT_SECTION")
        .ok_or_else(|| missing(document, "EDGE_WEIGHT_SECTION"))?;
    let format = document
        .field("EDGE_WEIGHT_FORMAT")
        .ok_or_else(|| missing(document, "EDGE_WEIGHT_FORMAT"))?;
    let instance = Instance::from_weights(cities, matrix::parse(section, format, cities)?)?;
    let Some(kind) = document.field("TYPE") else {
        return Ok(instance);
    };
    if kind.word() == "ATSP" && format.word() != "FULL_MATRIX" {
        let cause = format!(
            "TYPE is ATSP, but {} gives one direction only; use FULL_MATRIX, or TYPE : TSP",
            format.word()
        );
        return Err(Error::at(format.line, cause));
    }
    if kind.word() == "TSP" && !instance.is_symmetric() {
        let mut pairs = (0..cities as City).flat_map(|b| (0..b).map(move |a| (a, b)));
        if let Some((a, b)) =
            pairs.find(|&(a, b)| instance.distance(a, b) != instance.distance(b, a))
        {
            let (there, back) = (instance.written_weight(a, b), instance.written_weight(b, a));
            let edge = format!(
                "city {} to city {} weighs {there} and the way back {back}",
                a + 1,
                b + 1
            );
            return Err(Error::at(
                kind.line,
                format!("TYPE is TSP, but {edge}; if that is meant, use TYPE : ATSP"),
            ));
        }
    }
    Ok(instance)
}

/// Rows of a city's number and its coordinates.
fn coordinates(section: Section, rule: Rule, dimension: Option<usize>) -> Result<Instance, Error> {
    let count = section.lines().count();
    let mut cities =
        Cities::with_room(rule, count).map_err(|error| Error::at(section.line, error.cause))?;
    // Programs that follow their user's locale write decimal commas. Without any, there is nothing to settle.
    let has_commas = section.text.contains(',');
    let rows = section.lines().take_while(|_| has_commas);
    let values = rows.flat_map(|(line, row)| words(row).skip(1).map(move |word| (line, word)));
    let notation = Notation::infer(values, Context::Plain)?;
    for (line, row) in section.lines() {
        city(row, rule, &notation)
            .and_then(|(id, point)| cities.push(line, id, point))
            .map_err(|cause| Error::at(line, cause))?;
    }
    if let Some(dimension) = dimension.filter(|&dimension| dimension != count) {
        let line = section
            .lines()
            .nth(dimension)
            .map_or_else(|| section.last_line(), |(line, _)| line);
        return Err(Error::at(
            line,
            format!("DIMENSION is {dimension}, but {count} cities are listed"),
        ));
    }
    let mut instance = cities.into_instance()?;
    instance.notes.extend(notation.note);
    Ok(instance)
}

/// A row's words, up to any comment.
fn words(row: &str) -> impl Iterator<Item = &str> {
    row.split_whitespace()
        .take_while(|word| !word.starts_with('#'))
}

fn city(row: &str, rule: Rule, notation: &Notation) -> Result<(u64, Point), String> {
    let misshapen = || {
        format!(
            "expected a city number and {} coordinates, found {}",
            rule.axes(),
            quoted(row)
        )
    };
    let mut words = words(row);
    let id = number::id(words.next().unwrap_or_default()).map_err(|_| misshapen())?;
    let mut point = [0.0; 3];
    for value in &mut point[..rule.axes()] {
        *value = notation.real(words.next().ok_or_else(misshapen)?)?;
    }
    words.next().map_or(Ok((id, point)), |_| Err(misshapen()))
}

fn with_display(mut instance: Instance, section: Section) -> Result<Instance, Error> {
    let in_space = section
        .lines()
        .next()
        .is_some_and(|(_, row)| words(row).nth(3).is_some());
    let drawn = coordinates(
        section,
        if in_space { Rule::Euc3d } else { Rule::Euc2d },
        Some(instance.cities()),
    )?;
    let ids: Vec<u64> = (0..drawn.cities() as City)
        .map(|city| drawn.id(city))
        .collect();
    if instance.points().is_err() {
        // A matrix numbers no cities, so these are the file's only numbers for them.
        instance = instance.with_ids(ids);
    } else if let Some(id) = ids.into_iter().find(|&id| instance.city(id).is_none()) {
        return Err(Error::at(
            section.line,
            format!("the display data has a city {id}, but the instance has none"),
        ));
    }
    instance.display = drawn.display_points();
    Ok(instance)
}

fn with_fixed_edges(instance: Instance, section: Section) -> Result<Instance, Error> {
    let mut ends = Vec::new();
    let mut words = section.words(char::is_whitespace);
    for (line, word) in words.by_ref().take_while(|&(_, word)| word != "-1") {
        let id = number::id(word).map_err(|cause| Error::at(line, cause))?;
        let unknown = || {
            Error::at(
                line,
                format!("a fixed edge ends at city {id}, but the instance has none"),
            )
        };
        ends.push(instance.city(id).ok_or_else(unknown)?);
    }
    if let Some((line, word)) = words.find(|&(_, word)| word != "-1") {
        return Err(Error::at(
            line,
            format!("{} follows the -1 that ends the fixed edges", quoted(word)),
        ));
    }
    let (edges, []) = ends.as_chunks::<2>() else {
        return Err(Error::at(
            section.last_line(),
            "the last fixed edge has only one end",
        ));
    };
    let edges = edges.iter().map(|&edge| edge.into()).collect();
    instance
        .with_fixed_edges(edges)
        .map_err(|error| Error::at(section.line, error.cause))
}
