//! The whole numbers in which bounds are proven.

use crate::problem::Cost;

/// Numbers here are weights times two to this power.
pub(super) const FRACTION_BITS: u32 = 24;

/// A weight in fixed point.
pub(super) fn to_fixed_point(weight: Cost) -> i128 {
    i128::from(weight) << FRACTION_BITS
}

/// The least whole weight that is not below a bound in fixed point.
pub(super) fn ceiling(bound: i128) -> Cost {
    (-(-bound.max(0) >> FRACTION_BITS)).min(Cost::MAX.into()) as Cost
}
