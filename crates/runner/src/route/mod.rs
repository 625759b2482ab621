//! One instance solved: the search with its bound, and the forms in which the route is shown and written.

mod forms;
mod solution;
mod solver;

pub(crate) use forms::is_same_file;
pub use solution::Solution;
pub use solver::{SolveOptions, Solver, closing_time};
