use crate::search::{Interrupted, Search};
use crate::tour::Tour;
use crate::weights::{Lookup, with_lookup};

/// Passes once from left to right over the N - 3 windows of four cities, and exchanges the middle
/// two wherever that is shorter (Borna and Haji Hashemi, section 3.1).
pub(crate) fn swap_in_windows(tour: &mut Tour, search: &mut Search) -> Result<(), Interrupted> {
    if tour.settled {
        return Ok(());
    }
    let length = tour.length;
    with_lookup!(search.weights, |lookup| pass(tour, lookup));
    tour.settled = tour.length == length;
    search.run.count(tour.cities.len() as u64 - 3);
    search.poll(tour.cities.len())
}

fn pass(tour: &mut Tour, w: impl Lookup) {
    let path = &mut tour.cities[..];
    let (mut b, mut c, mut total) = (path[1], path[2], 0);
    // A window is a, b, c, d. The three weights among its first three cities are known from the last.
    let (mut ab, mut ac, mut bc) = (w.get(path[0], b), w.get(path[0], c), w.get(b, c));
    for at in 3..path.len() {
        let d = path[at];
        let (cd, cb, bd) = (w.get(c, d), w.get(c, b), w.get(b, d));
        let change = (ac + cb + bd) - (ab + bc + cd);
        if change < 0 {
            (path[at - 2], path[at - 1]) = (c, b);
            total += change;
            (c, ab, ac, bc) = (d, cb, cd, bd);
        } else {
            (b, c, ab, ac, bc) = (c, d, bc, bd, cd);
        }
    }
    tour.length += total;
}
