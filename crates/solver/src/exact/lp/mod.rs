//! A sparse dual simplex method. No proof rests on its arithmetic: the caller works each bound out again
//! from the duals, in whole numbers.

mod elimination;
mod factors;
mod program;
mod ratio_test;
mod simplex;
#[cfg(test)]
mod tests;

pub(super) use program::{Place, Program, Variable};
pub(super) use simplex::{Simplex, Status};
