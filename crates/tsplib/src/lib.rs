//! Instances and tours of the travelling salesman problem, and the files that hold them.

mod error;
mod instance;
mod length;
mod rule;

pub use error::Error;
pub use instance::{City, Instance, Point, Weights};
pub use length::{Length, Metric};
pub use rule::{Rule, plane_distance};
