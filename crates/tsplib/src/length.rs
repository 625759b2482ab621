use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::Error;

/// How the distance between two cities is measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Metric {
    /// The file's own rule or matrix, with exact sums.
    Tsplib,
    /// The unrounded distance between the coordinates, whatever rule the file declares.
    Euclidean,
}

impl Metric {
    /// The name used in specs and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tsplib => "tsplib",
            Self::Euclidean => "euclidean",
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Metric {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        [Self::Tsplib, Self::Euclidean]
            .into_iter()
            .find(|metric| metric.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                Error::new(format!(
                    "unknown metric {name:?}; use \"tsplib\" or \"euclidean\""
                ))
            })
    }
}

/// The length of a tour.
#[derive(Debug, Clone, Copy)]
pub enum Length {
    /// A sum of whole weights, exact in 64 bits.
    Integer(i64),
    /// A sum of unrounded distances, or the float nearest to the exact sum of fractional weights.
    Real(f64),
}

impl Length {
    /// The nearest float, for statistics and drawing.
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Integer(length) => length as f64,
            Self::Real(length) => length,
        }
    }
}

impl From<i64> for Length {
    fn from(length: i64) -> Self {
        Self::Integer(length)
    }
}

impl From<f64> for Length {
    fn from(length: f64) -> Self {
        Self::Real(length)
    }
}

impl PartialEq for Length {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Length {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.partial_cmp(b),
            _ => self.as_f64().partial_cmp(&other.as_f64()),
        }
    }
}

/// Prints every digit needed to read the same number back.
impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(length) => length.fmt(f),
            Self::Real(length) => length.fmt(f),
        }
    }
}
