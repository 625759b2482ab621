//! Figures as a reader gets them: parsed from the SVG and decoded from the PNG.

mod data;
mod formats;
mod layout;
mod marks;
mod picture;
