//! The reference solvers: the yardstick that the papers' algorithms are measured against.
