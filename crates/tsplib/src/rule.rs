use crate::Point;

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
    /// `GEOM`: great-circle metres between latitudes and longitudes in decimal degrees.
    GreatCircle,
}

impl Rule {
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

fn geo(a: Point, b: Point) -> i64 {
    // TSPLIB95 defines the rule with these two constants as printed.
    #[allow(clippy::approx_constant)]
    const PI: f64 = 3.141592;
    const RADIUS: f64 = 6378.388;
    let radians = |x: f64| PI * (x.trunc() + 5.0 * x.fract() / 3.0) / 180.0;
    let q1 = (radians(a[1]) - radians(b[1])).cos();
    let q2 = (radians(a[0]) - radians(b[0])).cos();
    let q3 = (radians(a[0]) + radians(b[0])).cos();
    let cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
    (RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0) as i64
}

fn great_circle(a: Point, b: Point) -> i64 {
    const MEAN_EARTH_RADIUS: f64 = 6_371_008.8;
    let haversine = |degrees: f64| (degrees.abs().to_radians() / 2.0).sin().powi(2);
    let h =
        haversine(a[0] - b[0]) + a[0].to_radians().cos() * b[0].to_radians().cos() * haversine(a[1] - b[1]);
    round(2.0 * MEAN_EARTH_RADIUS * h.clamp(0.0, 1.0).sqrt().asin())
}
