use std::fmt;
use std::str::FromStr;

use crate::Error;

/// What a file holds, for where its content leaves that open.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReadAs {
    /// Coordinates in the plane or in space.
    Points,
    /// A latitude and then a longitude, in decimal degrees.
    LatLon,
    /// A longitude and then a latitude.
    LonLat,
    /// A matrix of weights.
    Matrix,
    /// Rows of two cities and the weight between them.
    Edges,
}

impl ReadAs {
    /// The name used in specs and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Points => "points",
            Self::LatLon => "lat-lon",
            Self::LonLat => "lon-lat",
            Self::Matrix => "matrix",
            Self::Edges => "edges",
        }
    }

    pub(crate) fn is_geographic(self) -> bool {
        matches!(self, Self::LatLon | Self::LonLat)
    }
}

impl fmt::Display for ReadAs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for ReadAs {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all = [
            Self::Points,
            Self::LatLon,
            Self::LonLat,
            Self::Matrix,
            Self::Edges,
        ];
        let spelt = name.replace('_', "-");
        let found = all
            .into_iter()
            .find(|kind| kind.name().eq_ignore_ascii_case(&spelt));
        found.ok_or_else(|| {
            let names = all.map(Self::name).join(", ");
            Error::new(format!(
                "a file cannot be read as {name:?}; choose from {names}"
            ))
        })
    }
}
