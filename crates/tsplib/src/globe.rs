//! Coordinates that are, or may be, degrees.

use crate::instance::bounds;
use crate::{City, Error, Instance, Metric, ReadAs, Rule, Weights};

impl Instance {
    /// The same cities on the globe, with their two coordinates taken as decimal degrees in this order.
    pub(crate) fn on_the_globe(mut self, order: ReadAs) -> Result<Self, Error> {
        let rule = Rule::GreatCircle;
        let mut points = self.points()?.to_vec();
        for (city, point) in (0 as City..).zip(&mut points) {
            let [first, second, _] = *point;
            *point = if order == ReadAs::LonLat {
                [second, first, 0.0]
            } else {
                [first, second, 0.0]
            };
            rule.check(*point)
                .map_err(|cause| Error::new(format!("{}: {cause}", self.describe_city(city))))?;
        }
        self.weights = Weights::Coordinates { rule, points };
        self.default_metric = Metric::Tsplib;
        Ok(self.described(degrees_in_words(order)))
    }

    /// The orders in which a plane's coordinates would pass for degrees. Whole numbers and a cloud around
    /// the origin, such as the unit square, do not.
    pub(crate) fn possible_degrees(&self) -> Vec<ReadAs> {
        let Weights::Coordinates {
            rule: Rule::Euc2d,
            points,
        } = self.weights()
        else {
            return Vec::new();
        };
        let (low, high) = bounds(points);
        let [x, y] = [0, 1].map(|axis| low[axis].abs().max(high[axis].abs()));
        let is_at_origin = x.max(y) <= 1.0
            || x.max(y) <= 10.0 && high[0] - low[0] >= x / 2.0 && high[1] - low[1] >= y / 2.0;
        let fractional = points
            .iter()
            .filter(|point| point[0].fract() != 0.0 && point[1].fract() != 0.0);
        if x.max(y) > 180.0 || is_at_origin || 2 * fractional.count() <= points.len() {
            return Vec::new();
        }
        let orders = [(ReadAs::LatLon, x), (ReadAs::LonLat, y)];
        orders
            .into_iter()
            .filter(|&(_, latitude)| latitude <= 90.0)
            .map(|(order, _)| order)
            .collect()
    }

    /// Warns if the coordinates of a plane look like degrees.
    pub(crate) fn doubting_the_plane(mut self) -> Self {
        let orders = self.possible_degrees();
        if !orders.is_empty() && self.cities() > 2 {
            let options: Vec<String> = orders
                .iter()
                .map(|order| format!("`--read-as {order}`"))
                .collect();
            self.notes.push(format!(
                "the coordinates are taken for a plane, but look like degrees; for the globe add {}, and for a \
                 plane `--read-as points`",
                options.join(" or ")
            ));
        }
        self
    }

    /// A warning if a `GEO` instance seems to be in decimal degrees. It is not among
    /// [`Instance::warnings`], since TSPLIB's own ali535 would get it.
    pub fn decimal_degrees_warning(&self) -> Option<String> {
        let Weights::Coordinates {
            rule: Rule::Geo,
            points,
        } = self.weights()
        else {
            return None;
        };
        let value = points
            .as_flattened()
            .iter()
            .find(|value| value.fract().abs() > 0.600_001)?;
        Some(format!(
            "GEO reads DDD.MM as degrees and minutes, but {value} would have over 60 minutes; for decimal \
             degrees add `--read-as lat-lon`"
        ))
    }
}

pub(crate) fn degrees_in_words(order: ReadAs) -> &'static str {
    if order == ReadAs::LonLat {
        "longitude and latitude"
    } else {
        "latitude and longitude"
    }
}
