//! Who breeds, and who survives.

mod elite;
mod roulette;
mod tournament;
mod truncation;

pub(crate) use elite::Elite;
pub(crate) use roulette::Roulette;
pub(crate) use tournament::tournament;
pub(crate) use truncation::{RandomPairs, keep_best, rank};
