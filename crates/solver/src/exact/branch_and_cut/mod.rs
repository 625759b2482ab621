//! Branch and cut: the root, with every edge priced, and then a best-first search over the edges left.

mod branching;
mod cutting;
mod fixed_point;
mod model;
mod pool;
mod pricing;
mod proof;
mod root;
mod row;
mod separation;
mod subproblem;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use self::root::Root;
pub(crate) use self::tree::BranchAndCut;
