//! From values to positions, ticks and labels.

pub mod number;
mod scale;
mod ticks;

pub use number::Format;
pub use scale::{Extent, Scale, plottable};
