//! GeoJSON: each point is a city, at a longitude and a latitude unless the file names a projection.

use super::json_tree::Json;
use crate::{Error, Instance, Metric, ReadAs, Rule};

/// The properties that may name a city, the likeliest first.
const NAMES: [&str; 7] = ["name", "title", "label", "nom", "nombre", "city", "id"];

fn kind(object: &Json) -> String {
    object.get("type").and_then(Json::label).unwrap_or_default()
}

/// A bare list of features counts too, as JSON Lines has them.
pub(super) fn recognizes(tree: &Json) -> bool {
    if let Some([first, ..]) = tree.items() {
        return kind(first) == "Feature";
    }
    [
        "FeatureCollection",
        "Feature",
        "GeometryCollection",
        "MultiPoint",
        "Point",
        "LineString",
        "Polygon",
    ]
    .contains(&kind(tree).as_str())
}

pub(super) fn instance(tree: &Json, read_as: Option<ReadAs>) -> Result<Instance, Error> {
    let features = tree
        .get("features")
        .or(tree.get("geometries"))
        .unwrap_or(tree)
        .items();
    let (mut points, mut names, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
    for (number, feature) in (1..).zip(features.unwrap_or(std::slice::from_ref(tree))) {
        let geometry = feature.get("geometry").unwrap_or(feature);
        let coordinates = geometry.get("coordinates").unwrap_or(&Json::Null);
        let positions = match kind(geometry).as_str() {
            "Point" => std::slice::from_ref(coordinates),
            "MultiPoint" => coordinates
                .items()
                .unwrap_or(std::slice::from_ref(coordinates)),
            _ => {
                left_out.push(number);
                continue;
            }
        };
        let property = |key| feature.get("properties")?.get(key)?.label();
        let name = NAMES.into_iter().find_map(property).unwrap_or_default();
        for position in positions {
            let axis = |axis: usize| position.items()?.get(axis)?.number();
            let (x, y) = axis(0).zip(axis(1)).ok_or_else(|| {
                Error::new(format!(
                    "feature {number}: a position must be a list of two or three numbers"
                ))
            })?;
            points.push([x, y, 0.0]);
            names.push(if positions.len() == 1 {
                name.clone()
            } else {
                String::new()
            });
        }
    }
    if points.is_empty() {
        return Err(Error::new("the GeoJSON has no Point or MultiPoint"));
    }
    let mut instance = Instance::from_points("", Rule::Euc2d, points)?
        .with_city_names(names)?
        .described("x and y");
    instance.default_metric = Metric::Euclidean;
    instance.notes.extend(left_out.first().map(|first| {
        format!(
            "feature {first} is left out, as are all {} that are no points",
            left_out.len()
        )
    }));
    let usual = (!is_projected(tree, &instance)).then_some(ReadAs::LonLat);
    Ok(super::as_asked(instance, read_as.or(usual))?.found_in("GeoJSON"))
}

/// QGIS names the layer's system, which may be one of many in degrees. The numbers tell those from metres.
fn is_projected(tree: &Json, instance: &Instance) -> bool {
    let system = tree
        .get("crs")
        .and_then(|crs| crs.get("properties")?.get("name")?.label());
    let is_beyond_degrees = |points: &[crate::Point]| {
        points
            .iter()
            .any(|[x, y, _]| x.abs() > 360.0 || y.abs() > 90.0)
    };
    system.is_some_and(|name| {
        name.contains("Cartesian")
            || !name.ends_with("CRS84")
                && !name.ends_with("4326")
                && instance.points().is_ok_and(is_beyond_degrees)
    })
}
