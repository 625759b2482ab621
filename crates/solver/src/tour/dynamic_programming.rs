//! The shortest tour of a few cities, by Bellman's and by Held and Karp's dynamic program over subsets.
//!
//! It works in whole numbers, so its answer is a proof whatever the weights are. A path of fixed edges
//! counts as one city with two directions.

use tourlab_tsplib::City;

use crate::problem::{Constraints, Cost, Problem};
use crate::run::{Deadline, Interrupted};

/// Above the length of any tour, with room to add one more weight.
const UNREACHED: Cost = Cost::MAX / 2;

/// One way to pass through a fragment.
#[derive(Clone, Copy)]
struct Passage {
    fragment: usize,
    is_reversed: bool,
    entry: City,
    exit: City,
}

/// The table has an entry for each subset of the fragments but the first, and each last passage.
pub(crate) fn shortest_by_subsets(
    problem: &Problem,
    constraints: &Constraints,
    deadline: Deadline,
) -> Result<Vec<City>, Interrupted> {
    let mut passages = Vec::new();
    for fragment in 0..constraints.fragments() {
        let cities = constraints.fragment(fragment);
        let (entry, exit) = (cities[0], cities[cities.len() - 1]);
        passages.push(Passage {
            fragment,
            is_reversed: false,
            entry,
            exit,
        });
        if fragment > 0 && entry != exit && problem.instance().is_symmetric() {
            passages.push(Passage {
                fragment,
                is_reversed: true,
                entry: exit,
                exit: entry,
            });
        }
    }
    let first = passages.remove(0);
    let weight = |from: &Passage, to: &Passage| {
        if from.exit == to.entry || constraints.dummy == Some(from.exit.max(to.entry)) {
            0
        } else {
            problem.distances().get(from.exit, to.entry)
        }
    };
    let width = passages.len();
    let bit = |passage: &Passage| 1_usize << (passage.fragment - 1);
    let into = |to| passages.iter().map(move |from| weight(from, to));
    let weights: Vec<Cost> = passages.iter().flat_map(into).collect();
    let all = (1_usize << (constraints.fragments() - 1)) - 1;
    let mut shortest = vec![UNREACHED; (all + 1) * width];
    for subset in 1..=all {
        deadline.check_every(1 << 10, subset)?;
        for (last, passage) in passages
            .iter()
            .enumerate()
            .filter(|(_, passage)| subset & bit(passage) != 0)
        {
            let rest = subset ^ bit(passage);
            let before = shortest[rest * width..][..width]
                .iter()
                .zip(&weights[last * width..][..width]);
            shortest[subset * width + last] = match rest {
                0 => weight(&first, passage),
                _ => before
                    .map(|(length, weight)| length + weight)
                    .fold(UNREACHED, Cost::min),
            };
        }
    }
    let (mut backwards, mut subset) = (vec![first], all);
    while subset != 0 {
        let next = &backwards[backwards.len() - 1];
        let total = |&last: &usize| shortest[subset * width + last] + weight(&passages[last], next);
        let passage = passages[(0..width).min_by_key(total).expect("a fragment is left")];
        subset ^= bit(&passage);
        backwards.push(passage);
    }
    backwards[1..].reverse();
    let mut tour = Vec::with_capacity(constraints.cities());
    for passage in backwards {
        let start = tour.len();
        tour.extend(constraints.fragment(passage.fragment));
        if passage.is_reversed {
            tour[start..].reverse();
        }
    }
    Ok(constraints.open(tour))
}
