//! The two-level list and the array with positions, against a plain vector.

use super::samples::{edges, matrix};
use crate::problem::Layout;
use crate::run::Deadline;
use crate::tour::{ArrayTour, Reversible, TwoLevelList, WeightedArray};
use crate::{City, Random};

/// One segment, a few, and enough reversals to have the array written afresh many times.
const SIZES: [usize; 5] = [4, 9, 256, 257, 3000];
const REVERSALS: usize = 400;

fn shuffled(cities: usize, random: &mut Random) -> Vec<City> {
    let mut order = Vec::from_iter(0..cities as City);
    random.shuffle(&mut order);
    order
}

/// A random position, and a span from there that is often short and leaves out at least two cities.
fn random_path(cities: usize, random: &mut Random) -> (usize, usize) {
    let longest = if random.chance(0.5) {
        cities - 2
    } else {
        80.min(cities - 2)
    };
    (random.below(cities), 1 + random.below(longest))
}

fn reverse_plainly(plain: &mut [City], (start, span): (usize, usize)) {
    plain.rotate_left(start);
    plain[..span].reverse();
    plain.rotate_right(start);
}

fn assert_reversals_agree_with_a_vector(mut tour: impl Reversible) {
    let random = &mut Random::new(1);
    for cities in SIZES {
        let mut plain = shuffled(cities, random);
        let mut written = vec![0; cities];
        tour.assign(&plain);
        for _ in 0..REVERSALS {
            let (start, span) = random_path(cities, random);
            tour.reverse(plain[start], plain[(start + span - 1) % cities]);
            reverse_plainly(&mut plain, (start, span));
            tour.write_to(&mut written);
            assert_eq!(written, plain);
            for (position, (city, next)) in edges(&plain).enumerate() {
                assert_eq!(
                    (tour.position(city), tour.next(city), tour.previous(next)),
                    (position, next, city)
                );
            }
        }
    }
}

#[test]
fn both_forms_reverse_a_path_as_a_vector_does_with_the_same_positions() {
    assert_reversals_agree_with_a_vector(TwoLevelList::default());
    assert_reversals_agree_with_a_vector(ArrayTour::default());
}

#[test]
fn an_exchange_gives_the_cycle_that_a_reversal_does_and_keys_grow_along_it() {
    let random = &mut Random::new(2);
    for cities in SIZES {
        let mut plain = shuffled(cities, random);
        let mut list = TwoLevelList::default();
        list.load(plain.clone());
        for _ in 0..REVERSALS {
            let (start, span) = random_path(cities, random);
            let span = span.max(2);
            let [a, b, d, c] =
                [cities - 1, 0, span - 1, span].map(|step| plain[(start + step) % cities]);
            assert!(list.allows([a, b, c, d]) && !list.allows([a, b, d, c]));
            list.exchange([a, b, c, d]);
            reverse_plainly(&mut plain, (start, span));
            assert!(edges(&plain).all(|(city, next)| list.around(city).contains(&next)));
            let order = list.order();
            assert!(
                order.len() == cities && order.is_sorted_by(|&a, &b| list.key(a) < list.key(b))
            );
        }
    }
}

#[test]
fn a_weighted_array_keeps_the_cycle_and_the_weight_of_each_edge() {
    use crate::tour::Exchangeable;
    let random = &mut Random::new(3);
    for cities in [8, 9, 64, 257] {
        let problem = matrix(cities, true, 1..1000, random);
        let graph = problem.graph(Layout::Distinct, Deadline::NEVER, 1).unwrap();
        let mut plain = shuffled(cities, random);
        let mut tour = WeightedArray::default();
        tour.start_from(&graph, plain.clone());
        for _ in 0..REVERSALS {
            let (start, span) = random_path(cities, random);
            let span = span.max(2);
            let [a, b, d, c] =
                [cities - 1, 0, span - 1, span].map(|step| plain[(start + step) % cities]);
            tour.exchange(&graph, [a, b, c, d]);
            reverse_plainly(&mut plain, (start, span));
            for (city, next) in edges(&plain) {
                let side = tour.around(city).iter().position(|&other| other == next);
                assert_eq!(
                    tour.weight(&graph, city, side.unwrap(), next),
                    graph.weight(city, next)
                );
            }
            assert!(
                tour.order()
                    .is_sorted_by(|&a, &b| tour.key(a) < tour.key(b))
            );
        }
    }
}
