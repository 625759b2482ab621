//! The sizes past which input is refused.

use crate::Error;

/// The most cities in an instance with coordinates.
pub const CITIES: usize = 20_000_000;

/// The most cities in an instance with a matrix, which takes 8 bytes a weight.
pub const MATRIX_CITIES: usize = 20_000;

/// The most bytes in a file, before or after decompression.
pub const FILE_BYTES: u64 = 1 << 30;

/// The most bytes that a workbook may unpack to.
pub const WORKBOOK_BYTES: u64 = 1 << 29;

/// The most values in a JSON document, which take 24 bytes each.
pub const JSON_VALUES: usize = 64_000_000;

/// The largest size of a coordinate. Up to here a float holds every whole distance exactly.
pub const COORDINATE: f64 = 1e15;

/// The same under `GEO`. With far more degrees, rounding error would make its distances those of no sphere.
pub(crate) const GEO_COORDINATE: f64 = 1e9;

/// The most that the cities times the heaviest edge may come to. It leaves a factor of nine below
/// `i64::MAX` for the sums and differences of lengths that solvers form.
pub const LENGTH: i64 = 1_000_000_000_000_000_000;

/// Says why an instance cannot have this many cities, if it cannot.
pub(crate) fn check_cities(cities: usize, limit: usize) -> Result<(), String> {
    match cities {
        0 => Err("an instance needs at least one city".into()),
        _ if cities > limit => Err(format!(
            "{cities} cities are more than the limit of {limit}"
        )),
        _ => Ok(()),
    }
}

pub(crate) fn check_square(cities: usize, weights: usize) -> Result<(), Error> {
    check_cities(cities, MATRIX_CITIES).map_err(Error::new)?;
    if cities * cities != weights {
        return Err(Error::new(format!(
            "{weights} weights do not make a square of {cities} cities"
        )));
    }
    Ok(())
}

pub(crate) fn check_heaviest(cities: usize, heaviest: i64) -> Result<(), Error> {
    if heaviest > LENGTH / cities as i64 {
        return Err(Error::new(format!(
            "{cities} edges of up to {heaviest} could pass the limit of {:e} on a tour's length; use a larger unit",
            LENGTH
        )));
    }
    Ok(())
}

/// An empty vector with room for `count` items, or an error where the program would otherwise abort.
pub(crate) fn room<T>(count: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    items.try_reserve_exact(count).map_err(|_| {
        Error::new(format!(
            "not enough memory: the file needs another {} MiB",
            (count * size_of::<T>()) >> 20
        ))
    })?;
    Ok(items)
}
