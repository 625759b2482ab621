//! Tours as plain slices of cities.

use tourlab_tsplib::City;

use crate::problem::Problem;

/// What keeps `path` from being a tour of this many cities, if anything. `seen` is a scratch buffer.
pub(crate) fn first_fault(path: &[City], cities: usize, seen: &mut Vec<bool>) -> Option<String> {
    seen.clear();
    seen.resize(cities, false);
    for &city in path {
        match seen.get_mut(city as usize) {
            Some(seen) if !*seen => *seen = true,
            _ => return Some(format!("city {city} repeated or out of range")),
        }
    }
    (path.len() < cities).then(|| format!("only {} of the {cities} cities", path.len()))
}

/// The edges of a closed path.
pub(crate) fn edges(path: &[City]) -> impl Iterator<Item = (City, City)> {
    path.windows(2)
        .map(|pair| (pair[0], pair[1]))
        .chain([(path[path.len() - 1], path[0])])
}

pub(super) fn is_same_cycle(a: &[City], b: &[City], symmetric: bool) -> bool {
    let at = position(b, a[0]);
    let ahead = b.len() - at;
    let mirrored = |a: &[City], b: &[City]| {
        a.iter()
            .zip(b.iter().rev())
            .fold(0, |bits, (x, y)| bits | (x ^ y))
            == 0
    };
    (a[..ahead] == b[at..] && a[ahead..] == b[..at])
        || (symmetric && mirrored(&a[..=at], &b[..=at]) && mirrored(&a[at + 1..], &b[at + 1..]))
}

/// Where `city` stands in a path. A sum without an early exit compiles to vector code.
fn position(path: &[City], city: City) -> usize {
    (0..path.len() as u32)
        .zip(path)
        .map(|(at, &other)| if other == city { at } else { 0 })
        .sum::<u32>() as usize
}

/// Fills `positions` with the place of each city in `path`.
#[inline]
pub(crate) fn locate(path: &[City], positions: &mut [u32]) {
    for (at, &city) in path.iter().enumerate() {
        positions[city as usize] = at as u32;
    }
}

/// Calls `visit` with each city of a closed path between its two neighbors: before, city, after.
#[inline]
pub(crate) fn for_each_city(path: &[City], mut visit: impl FnMut(City, usize, City)) {
    let (mut before, mut city) = (path[path.len() - 2], path[path.len() - 1]);
    for &after in path {
        visit(before, city as usize, after);
        (before, city) = (city, after);
    }
}

/// The position after `at` on a cycle of `cities`.
#[inline]
pub(crate) fn after(at: usize, cities: usize) -> usize {
    if at + 1 == cities { 0 } else { at + 1 }
}

/// The position before `at` on a cycle of `cities`.
#[inline]
pub(crate) fn before(at: usize, cities: usize) -> usize {
    if at == 0 { cities - 1 } else { at - 1 }
}

/// Puts a tour of a few cities into its best order, and returns the number of orders tried.
pub(crate) fn shortest_by_enumeration(problem: &Problem, tour: &mut [City]) -> u64 {
    let measure = |tour: &[City]| problem.measure(tour);
    let orders: usize = (1..tour.len()).product();
    let given = tour.to_vec();
    let mut shortest = measure(tour);
    for mut code in 1..orders {
        let mut order = given.clone();
        for slot in 1..order.len() {
            let choices = order.len() - slot;
            order.swap(slot, slot + code % choices);
            code /= choices;
        }
        let length = measure(&order);
        if length < shortest {
            shortest = length;
            tour.copy_from_slice(&order);
        }
    }
    orders as u64
}
