//! Instances and tours as TSPLIB95 text.

use std::fmt;
use std::io::{self, BufWriter, Write};

use crate::{City, Instance, Weights};

impl Instance {
    /// Writes a TSP or ATSP file that reads back with the same weights and city numbers. The format has
    /// no place for city names, a default metric or the ends of an open path, nor for the numbers of cities that
    /// have no coordinates, which become 1 to n.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        let kind = if self.is_symmetric() { "TSP" } else { "ATSP" };
        write_header(&self.name, &self.comment, kind, self.cities(), &mut out)?;
        writeln!(out, "EDGE_WEIGHT_TYPE : {}", self.weights().keyword())?;
        if self.display.is_some() {
            writeln!(out, "DISPLAY_DATA_TYPE : TWOD_DISPLAY")?;
        }
        match self.weights() {
            Weights::Coordinates { rule, points } => {
                if rule.axes() == 3 {
                    writeln!(out, "NODE_COORD_TYPE : THREED_COORDS")?;
                }
                writeln!(out, "NODE_COORD_SECTION")?;
                self.write_points(points.iter().map(|point| &point[..rule.axes()]), &mut out)?;
            }
            Weights::Matrix(_) => {
                writeln!(out, "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION")?;
                let cities = 0..self.cities() as City;
                for a in cities.clone() {
                    cities
                        .clone()
                        .try_for_each(|b| write!(out, " {}", self.written_weight(a, b)))?;
                    writeln!(out)?;
                }
            }
        }
        if let Some(display) = &self.display {
            writeln!(out, "DISPLAY_DATA_SECTION")?;
            self.write_points(display.iter().map(|point| &point[..]), &mut out)?;
        }
        if !self.fixed_edges().is_empty() {
            writeln!(out, "FIXED_EDGES_SECTION")?;
            let has_numbers = self.display.is_some() || self.points().is_ok();
            let id = |city: City| {
                if has_numbers {
                    self.id(city)
                } else {
                    u64::from(city) + 1
                }
            };
            for &(from, to) in self.fixed_edges() {
                writeln!(out, "{} {}", id(from), id(to))?;
            }
            writeln!(out, "-1")?;
        }
        writeln!(out, "EOF")?;
        out.flush()
    }

    /// Writes a TOUR file in this instance's city numbers. The comment may be empty or have many lines.
    ///
    /// Fails with [`io::ErrorKind::InvalidInput`], before writing, unless the tour visits every city once.
    pub fn write_tour(&self, tour: &[City], comment: &str, out: impl Write) -> io::Result<()> {
        self.check_tour(tour)
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        write_tour(
            &self.name,
            comment,
            tour.iter().map(|&city| self.id(city)),
            out,
        )
    }

    /// A weight with all its decimals, or `inf` for a missing edge.
    pub(crate) fn written_weight(&self, a: City, b: City) -> impl fmt::Display {
        fmt::from_fn(
            move |f| match (self.distance(a, b), self.decimals() as usize) {
                _ if !self.has_edge(a, b) => f.write_str("inf"),
                (weight, 0) => write!(f, "{weight}"),
                (units, decimals) => {
                    let digits = format!("{units:0>width$}", width = decimals + 1);
                    let (whole, fraction) = digits.split_at(digits.len() - decimals);
                    write!(f, "{whole}.{fraction}")
                }
            },
        )
    }

    fn write_points<'a>(
        &self,
        points: impl Iterator<Item = &'a [f64]>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        for (city, point) in (0..).zip(points) {
            write!(out, "{}", self.id(city))?;
            point.iter().try_for_each(|value| write!(out, " {value}"))?;
            writeln!(out)?;
        }
        Ok(())
    }
}

/// Writes a TOUR file from city numbers, unchecked, for when the instance of this name is not at hand.
pub fn write_tour(
    instance: &str,
    comment: &str,
    ids: impl ExactSizeIterator<Item = u64>,
    out: impl Write,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write_header(
        &format!("{instance}.tour"),
        comment,
        "TOUR",
        ids.len(),
        &mut out,
    )?;
    writeln!(out, "TOUR_SECTION")?;
    for id in ids {
        writeln!(out, "{id}")?;
    }
    writeln!(out, "-1\nEOF")?;
    out.flush()
}

fn write_header(
    name: &str,
    comment: &str,
    kind: &str,
    cities: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "NAME : {}", one_line(name))?;
    comment
        .lines()
        .try_for_each(|line| writeln!(out, "COMMENT : {}", one_line(line)))?;
    writeln!(out, "TYPE : {kind}\nDIMENSION : {cities}")
}

/// Keeps a user's text from starting a line of its own, where it would be read as a keyword.
fn one_line(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'),
        " ",
    )
}
