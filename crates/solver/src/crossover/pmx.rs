//! Partially mapped crossover (Borna and Haji Hashemi, section 2.1.1).

use std::ops::Range;

use super::{Operator, families};
use crate::City;
use crate::random::Random;
use crate::tour::{Tour, locate};
use crate::weights::Weights;

pub(super) struct Pmx<'a> {
    weights: &'a Weights,
    positions: Vec<u32>,
}

impl<'a> Pmx<'a> {
    pub fn new(weights: &'a Weights) -> Self {
        Self { weights, positions: vec![0; weights.cities()] }
    }

    /// The child has `b`'s segment, and elsewhere `a`'s cities as far as it can. Swapping each of
    /// the segment's cities into place gives the same child as following the mapping's chains.
    pub fn child(&mut self, [a, b]: [&[City]; 2], segment: Range<usize>, child: &mut [City]) {
        let positions = &mut self.positions[..];
        child.copy_from_slice(a);
        locate(a, positions);
        for (at, &city) in segment.clone().zip(&b[segment.clone()]) {
            let (from, displaced) = (positions[city as usize], child[at]);
            child[from as usize] = displaced;
            positions[displaced as usize] = from;
        }
        child[segment.clone()].copy_from_slice(&b[segment]);
    }
}

impl Operator for Pmx<'_> {
    fn cross(&mut self, parents: [&Tour; 2], children: &mut [Tour], random: &mut Random) {
        let (start, end) = random.two_below(self.weights.cities() + 1);
        for (child, [a, b]) in families(parents, children) {
            self.child([&a.cities, &b.cities], start..end, &mut child.cities);
            self.weights.measure(child);
        }
    }

    fn copies_identical_parents(&self) -> bool {
        true
    }
}
