//! The catalog of benchmark instances, and where their files come from.
