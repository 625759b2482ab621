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
    let [mut a, mut b, mut c] = [path[0], path[1], path[2]];
    // Two of a window's three edges are known from the window before.
    let (mut ab, mut bc) = (w.get(a, b), w.get(b, c));
    for at in 3..path.len() {
        let d = path[at];
        let (cd, cb, bd) = (w.get(c, d), w.get(c, b), w.get(b, d));
        let change = w.get(a, c) + cb + bd - (ab + bc + cd);
        if change < 0 {
            (path[at - 2], path[at - 1]) = (c, b);
            tour.length += change;
            (a, c, ab, bc) = (c, d, cb, bd);
        } else {
            (a, b, c, ab, bc) = (b, c, d, bc, cd);
        }
    }
}
