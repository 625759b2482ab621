//! Who breeds, and who survives.

mod elite;
mod roulette;
mod tournament;
mod truncation;

pub(crate) use elite::Elite;
pub(crate) use roulette::Roulette;
pub(crate) use tournament::tournament;
use truncation::rank;
pub(crate) use truncation::{RandomPairs, bring_best_forward, keep_best};
