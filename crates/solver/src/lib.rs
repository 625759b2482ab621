//! Algorithms for the travelling salesman problem. No files, printing or plotting.

mod algorithm;
mod error;
mod init;
mod limit;
mod options;
mod outcome;
mod problem;
pub mod reference;
mod run;

pub use algorithm::{Algorithm, Kind, check, solve};
pub use error::Error;
pub use init::Init;
pub use limit::Limit;
pub use options::{Options, Progress, Stop};
pub use outcome::{Outcome, StopReason, TracePoint};
pub use problem::Problem;
pub use run::Run;
pub use tourlab_tsplib::{City, Instance, Length, Metric};
