//! The sizes past which input is refused.

/// The most cities in an instance with coordinates.
pub const CITIES: usize = 20_000_000;

/// The most cities in an instance with a matrix, which takes 8 bytes a weight.
pub const MATRIX_CITIES: usize = 20_000;

/// The most bytes in a file, before or after decompression.
pub const FILE_BYTES: u64 = 1 << 30;

/// The largest size of a coordinate. Up to here a float holds every whole distance exactly.
pub const COORDINATE: f64 = 1e15;

/// The most that the cities times the heaviest edge may come to. It leaves a factor of nine below
/// `i64::MAX` for the sums and differences of lengths that solvers form.
pub const LENGTH: i64 = 1_000_000_000_000_000_000;
