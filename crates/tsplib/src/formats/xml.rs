//! TSPLIB's XML: a `vertex` for each city, with an `edge` to each other that it has one to.

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::error::quoted;
use crate::limits::{self, check_cities};
use crate::weight::Weight;
use crate::{Error, Instance, number};

const ROOT: &str = "travellingSalesmanProblemInstance";

pub(super) fn parse(text: &str) -> Result<Instance, Error> {
    if !text.contains(ROOT) {
        return Err(Error::new(
            "the file is a web page or other markup (HTML, XML), not an instance",
        ));
    }
    // Counting comes first, so that the matrix is made once.
    let mut cities = 0;
    visit(text, |element| {
        cities += usize::from(matches!(element, Element::Vertex));
        Ok(())
    })?;
    check_cities(cities, limits::MATRIX_CITIES).map_err(Error::new)?;
    let mut weights = limits::room(cities * cities)?;
    let mut name = String::new();
    visit(text, |element| {
        match element {
            Element::Name(text) => name = text.to_owned(),
            Element::Vertex => weights.resize(weights.len() + cities, Weight::MISSING),
            Element::Edge { cost, to } => {
                let row = weights
                    .len()
                    .checked_sub(cities)
                    .ok_or("an edge stands outside any vertex")?;
                let column = number::id(to)
                    .ok()
                    .filter(|&to| to < cities as u64)
                    .ok_or_else(|| {
                        format!(
                            "an edge leads to {}, but the vertices count from 0 to {}",
                            quoted(to),
                            cities - 1
                        )
                    })?;
                let weight = Weight::parse(cost, b'.');
                if weight.value().is_none() && weight != Weight::MISSING {
                    return Err(Weight::fault(cost));
                }
                weights[row + column as usize] = weight;
            }
        }
        Ok(())
    })?;
    Ok(Instance::from_weights(cities, weights)?
        .with_name(name)
        .described("TSPLIB's XML"))
}

enum Element<'a> {
    Name(&'a str),
    Vertex,
    Edge { cost: &'a str, to: &'a str },
}

fn visit(text: &str, mut take: impl FnMut(Element) -> Result<(), String>) -> Result<(), Error> {
    let mut reader = Reader::from_str(text);
    let mut depth = 0_usize;
    let mut step = |reader: &mut Reader<&[u8]>| -> Result<bool, String> {
        let malformed = |error: &dyn std::fmt::Display| format!("the XML is malformed: {error}");
        match reader.read_event().map_err(|error| malformed(&error))? {
            Event::Start(tag) if matches!(tag.local_name().as_ref(), "name" | "edge") => {
                let content = reader
                    .read_text(tag.name())
                    .map_err(|error| malformed(&error))?;
                let cost = tag
                    .try_get_attribute("cost")
                    .map_err(|error| malformed(&error))?;
                match (tag.local_name().as_ref(), cost) {
                    ("name", _) => take(Element::Name(content.trim()))?,
                    (_, Some(cost)) => take(Element::Edge {
                        cost: cost.value.trim(),
                        to: content.trim(),
                    })?,
                    (_, None) => return Err("this edge has no cost".into()),
                }
            }
            Event::Empty(tag) if tag.local_name().as_ref() == "edge" => {
                return Err("this edge names no vertex".into());
            }
            Event::Empty(tag) if tag.local_name().as_ref() == "vertex" => take(Element::Vertex)?,
            Event::Start(tag) => {
                depth += 1;
                if tag.local_name().as_ref() == "vertex" {
                    take(Element::Vertex)?;
                }
            }
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth > 0 => return Err("the XML is cut short".into()),
            Event::Eof => return Ok(false),
            _ => {}
        }
        Ok(true)
    };
    loop {
        match step(&mut reader) {
            Ok(true) => {}
            Ok(false) => return Ok(()),
            Err(cause) => {
                let before = text.bytes().take(reader.buffer_position() as usize);
                return Err(Error::at(
                    before.filter(|&byte| byte == b'\n').count() + 1,
                    cause,
                ));
            }
        }
    }
}
