//! Valid inequalities, and the search for violated ones.

mod coefficients;
mod domino_parity;
mod inequality;
mod local;
mod subtours;
mod support;
#[cfg(test)]
mod tests;
mod walks;

pub(super) use coefficients::{Coefficients, Valuation};
pub(super) use domino_parity::{Breadth, domino_parity_cuts};
pub(super) use inequality::Cut;
pub(super) use local::local_cuts;
pub(super) use subtours::subtour_cuts;
pub(super) use support::Support;

/// A cut counts as violated if a solution misses it by more than this.
pub(super) const VIOLATION: f64 = 1e-3;
/// A value this close to a whole number is not fractional.
pub(super) const INTEGRAL: f64 = 1e-6;
