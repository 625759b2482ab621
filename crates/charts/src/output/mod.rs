//! The record of a drawn figure, and the two formats written from it.

mod png;
mod scene;
mod svg;

pub use png::png;
pub use scene::{Recorder, Scene, UNITS_PER_PIXEL};
pub use svg::svg;
