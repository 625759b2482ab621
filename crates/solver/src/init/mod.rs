//! Starting tours.

use serde::{Deserialize, Serialize};

/// Where an algorithm's first tours come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Init {
    /// Every order of the cities is equally likely.
    Random,
    /// From a random city, always on to the nearest one not yet visited.
    NearestNeighbor,
    /// The tour in [`Options::start`](crate::Options::start).
    Tour,
}
