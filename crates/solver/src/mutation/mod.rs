//! Random changes to one tour.

mod edit;
mod paired_swaps;

pub(crate) use edit::{Edit, Path};
pub(crate) use paired_swaps::PairedSwaps;

use crate::search::Search;
use crate::tour::Tour;

/// Reverses the cities between two random positions.
pub(crate) fn invert(tour: &mut Tour, search: &mut Search) {
    let inversion = Edit::reversal(search.random.two_below(search.cities()));
    inversion.make(tour, inversion.change(&tour.cities[..], search.weights));
    search.run.count(1);
}

/// Reverses a random stretch that spares the first and the last city, if that shortens the tour.
pub(crate) fn reverse_if_shorter(tour: &mut Tour, search: &mut Search) {
    let (first, last) = search.random.two_below(search.cities() - 2);
    let reversal = Edit::reversal((first + 1, last + 1));
    let change = reversal.change(&tour.cities[..], search.weights);
    if change < 0 {
        reversal.make(tour, change);
    }
    search.run.count(1);
}
