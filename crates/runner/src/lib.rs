//! Reruns genetic-algorithm studies of the travelling salesman problem from TOML specs.

pub mod instances;
