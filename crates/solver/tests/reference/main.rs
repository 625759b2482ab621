//! Tests of the reference solvers, through the public API.

mod benchmarks;
mod constraints;
mod optimality;
mod problems;
mod runs;
mod stopping;
