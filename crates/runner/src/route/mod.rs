//! One instance solved: the search with its bound, and the forms in which the route is shown and written.

mod forms;
mod solution;
mod solver;

pub use solution::Solution;
pub use solver::{SolveOptions, Solver};
