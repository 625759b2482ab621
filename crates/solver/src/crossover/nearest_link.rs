//! The optimized crossover of Xu, Yan and Li (section 2.2), and its one-way form.
//!
//! Both parents are rings from which each visited city is deleted. The child goes on to the nearest
//! of the current city's neighbors in them, with ties broken at random.

use super::Operator;
use crate::City;
use crate::random::Random;
use crate::tour::{Tour, for_each_city};
use crate::weights::{Cost, Lookup, Weights, with_lookup};

/// A city's neighbors: before and after it in one parent, then in the other.
type Links = [City; 4];

pub(super) struct NearestLink<'a> {
    weights: &'a Weights,
    two_way: bool,
    rings: [Vec<Links>; 2],
}

impl<'a> NearestLink<'a> {
    pub fn one_way(weights: &'a Weights) -> Self {
        Self { weights, two_way: false, rings: [(); 2].map(|()| vec![[0; 4]; weights.cities()]) }
    }

    pub fn two_way(weights: &'a Weights) -> Self {
        Self { two_way: true, ..Self::one_way(weights) }
    }

    /// Makes a child from each of `starts`.
    pub fn children(
        &mut self,
        [a, b]: [&Tour; 2],
        starts: [City; 2],
        children: &mut [Tour],
        random: &mut Random,
    ) {
        let [rings, copy] = &mut self.rings;
        for_each_city(&a.cities, |before, city, after| rings[city][..2].copy_from_slice(&[before, after]));
        for_each_city(&b.cities, |before, city, after| rings[city][2..].copy_from_slice(&[before, after]));
        copy.copy_from_slice(rings);
        for ((child, rings), start) in children.iter_mut().zip(&mut self.rings).zip(starts) {
            with_lookup!(self.weights, |w| if self.two_way {
                walk::<true>(rings, start, child, w, random);
            } else {
                walk::<false>(rings, start, child, w, random);
            });
        }
    }
}

fn walk<const TWO_WAY: bool>(
    rings: &mut [Links],
    start: City,
    child: &mut Tour,
    w: impl Lookup,
    random: &mut Random,
) {
    // A weight has room below it for a city, so one comparison picks both. Flipping random bits
    // of the city breaks ties.
    let bits = rings.len().next_power_of_two().ilog2();
    let mask = (1 << bits) - 1;
    let (mut city, mut length) = (start, 0);
    child.cities[0] = start;
    for slot in &mut child.cities[1..] {
        let [p, q, r, s] = rings[city as usize];
        rings[p as usize][1] = q;
        rings[q as usize][0] = p;
        rings[r as usize][3] = s;
        rings[s as usize][2] = r;
        let flip = random.word() as City & mask;
        let key = |to: City| w.get(city, to) << bits | Cost::from(to ^ flip);
        let ahead = key(q).min(key(s));
        let nearest = if TWO_WAY { ahead.min(key(p).min(key(r))) } else { ahead };
        city = (nearest as City & mask) ^ flip;
        length += nearest >> bits;
        *slot = city;
    }
    child.length = length + w.get(city, start);
}

impl Operator for NearestLink<'_> {
    fn cross(&mut self, parents: [&Tour; 2], children: &mut [Tour], random: &mut Random) {
        let starts = [(); 2].map(|()| random.below(self.weights.cities()) as City);
        self.children(parents, starts, children, random);
    }
}
