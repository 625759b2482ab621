//! Lower bounds and proofs of optimality. Each is handed a search that already has a tour.

mod branch_and_cut;
mod cuts;
pub(crate) mod held_karp;
mod lists;
mod lp;

pub(crate) use branch_and_cut::{BranchAndCut, Root};
