use crate::{Point, limits};

/// In kilometres, as TSPLIB95 prints it.
const GEO_RADIUS: f64 = 6378.388;
/// In metres.
const MEAN_EARTH_RADIUS: f64 = 6_371_008.8;

/// A rule that turns two coordinates into a whole weight: TSPLIB95's `EDGE_WEIGHT_TYPE`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rule {
    /// `EUC_2D`: the plane distance, rounded half up.
    Euc2d,
    /// `EUC_3D`: the distance in space, rounded half up.
    Euc3d,
    /// `MAN_2D`: the Manhattan distance.
    Man2d,
    /// `MAN_3D`: the Manhattan distance in space.
    Man3d,
    /// `MAX_2D`: the larger difference of coordinates.
    Max2d,
    /// `MAX_3D`: the largest difference of coordinates.
    Max3d,
    /// `CEIL_2D`: the plane distance, rounded up.
    Ceil2d,
    /// `ATT`: the pseudo-Euclidean distance of att48 and att532.
    Att,
    /// `GEO`: kilometres between latitudes and longitudes written as DDD.MM.
    Geo,
    /// `GREAT_CIRCLE`, our addition to the format: metres on a sphere of the Earth's mean radius, between
    /// latitudes and longitudes in decimal degrees.
    GreatCircle,
}

impl Rule {
    pub(crate) const ALL: [Self; 10] = [
        Self::Euc2d,
        Self::Euc3d,
        Self::Man2d,
        Self::Man3d,
        Self::Max2d,
        Self::Max3d,
        Self::Ceil2d,
        Self::Att,
        Self::Geo,
        Self::GreatCircle,
    ];

    /// The value of `EDGE_WEIGHT_TYPE` in a file.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Euc2d => "EUC_2D",
            Self::Euc3d => "EUC_3D",
            Self::Man2d => "MAN_2D",
            Self::Man3d => "MAN_3D",
            Self::Max2d => "MAX_2D",
            Self::Max3d => "MAX_3D",
            Self::Ceil2d => "CEIL_2D",
            Self::Att => "ATT",
            Self::Geo => "GEO",
            Self::GreatCircle => "GREAT_CIRCLE",
        }
    }

    /// Whether a point is a latitude and a longitude, in that order.
    pub fn is_geographic(self) -> bool {
        matches!(self, Self::Geo | Self::GreatCircle)
    }

    /// Where a point lies in space: at its coordinates, or for a geographic rule on the sphere that
    /// the rule measures on. The straight line between two such places is no longer than their arc.
    #[inline]
    pub fn place(self, point: Point) -> Point {
        let (radius, [latitude, longitude]) = match self {
            Self::Geo => (GEO_RADIUS, [point[0], point[1]].map(geo_radians)),
            Self::GreatCircle => (MEAN_EARTH_RADIUS, [point[0], point[1]].map(f64::to_radians)),
            _ => return point,
        };
        let (height, ring) = latitude.sin_cos();
        let (sine, cosine) = longitude.sin_cos();
        [
            radius * ring * cosine,
            radius * ring * sine,
            radius * height,
        ]
    }

    /// How many coordinates a city has.
    pub(crate) fn axes(self) -> usize {
        if matches!(self, Self::Euc3d | Self::Man3d | Self::Max3d) {
            3
        } else {
            2
        }
    }

    /// Says why the rule cannot measure from this point, if it cannot.
    pub(crate) fn check(self, point: Point) -> Result<(), String> {
        if let Some(value) = point
            .iter()
            .find(|value| value.is_nan() || value.abs() > limits::COORDINATE)
        {
            return Err(format!(
                "the coordinate {value:e} is not within the limit of ±{:e}",
                limits::COORDINATE
            ));
        }
        match (self, point) {
            (_, [_, _, z]) if self.axes() == 2 && z != 0.0 => Err(format!(
                "{} has no third coordinate, but this one is {z}",
                self.keyword()
            )),
            (Self::Geo, [a, b, _]) if a.abs().max(b.abs()) > limits::GEO_COORDINATE => {
                Err(format!(
                    "the GEO coordinates {a:e} and {b:e} are not within the limit of ±{:e} degrees",
                    limits::GEO_COORDINATE
                ))
            }
            (Self::GreatCircle, [latitude, ..]) if latitude.abs() > 90.0 => Err(format!(
                "the latitude {latitude} is not within ±90 degrees; are latitude and longitude swapped?"
            )),
            (Self::GreatCircle, [_, longitude, _]) if longitude.abs() > 360.0 => Err(format!(
                "the longitude {longitude} is not within ±360 degrees"
            )),
            _ => Ok(()),
        }
    }

    /// The weight of the edge between two distinct cities.
    #[inline]
    pub fn distance(self, a: Point, b: Point) -> i64 {
        let [dx, dy, dz] = [0, 1, 2].map(|axis| (a[axis] - b[axis]).abs());
        match self {
            Self::Euc2d | Self::Euc3d => round(plane_distance(a, b)),
            Self::Man2d | Self::Man3d => round(dx + dy + dz),
            Self::Max2d | Self::Max3d => round(dx.max(dy).max(dz)),
            Self::Ceil2d => round_up(plane_distance(a, b)),
            Self::Att => round_up(((dx * dx + dy * dy) / 10.0).sqrt()),
            Self::Geo => geo(a, b),
            Self::GreatCircle => great_circle(a, b),
        }
    }
}

/// The unrounded straight-line distance. Points in the plane have a third coordinate of zero.
#[inline]
pub fn plane_distance(a: Point, b: Point) -> f64 {
    let [dx, dy, dz] = [0, 1, 2].map(|axis| a[axis] - b[axis]);
    (dx * dx + dy * dy + dz * dz).sqrt()
}

#[inline]
fn round(distance: f64) -> i64 {
    (distance + 0.5) as i64
}

/// `f64::ceil` is a library call on baseline x86-64.
#[inline]
fn round_up(distance: f64) -> i64 {
    let whole = distance as i64;
    whole + i64::from((whole as f64) < distance)
}

/// The degrees that `GEO` means by DDD.MM.
pub(crate) fn geo_degrees(written: f64) -> f64 {
    written.trunc() + 5.0 * written.fract() / 3.0
}

fn geo_radians(written: f64) -> f64 {
    // TSPLIB95 defines the rule with this value as printed.
    #[allow(clippy::approx_constant)]
    const PI: f64 = 3.141592;
    PI * geo_degrees(written) / 180.0
}

fn geo(a: Point, b: Point) -> i64 {
    let q1 = (geo_radians(a[1]) - geo_radians(b[1])).cos();
    let q2 = (geo_radians(a[0]) - geo_radians(b[0])).cos();
    let q3 = (geo_radians(a[0]) + geo_radians(b[0])).cos();
    let cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
    (GEO_RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0) as i64
}

fn great_circle(a: Point, b: Point) -> i64 {
    let haversine = |degrees: f64| (degrees.abs().to_radians() / 2.0).sin().powi(2);
    let h = haversine(a[0] - b[0])
        + a[0].to_radians().cos() * b[0].to_radians().cos() * haversine(a[1] - b[1]);
    round(2.0 * MEAN_EARTH_RADIUS * h.clamp(0.0, 1.0).sqrt().asin())
}
