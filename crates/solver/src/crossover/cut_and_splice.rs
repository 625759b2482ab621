//! Cut-and-splice on the ordinal encoding (Ferreira and Karnick, section 3.3.1).

use super::{Operator, families};
use crate::encoding::{Codec, Encoding};
use crate::random::Random;
use crate::tour::Tour;
use crate::weights::Weights;

pub(super) struct CutAndSplice<'a> {
    codec: Codec<'a>,
}

impl<'a> CutAndSplice<'a> {
    pub fn new(weights: &'a Weights) -> Self {
        Self { codec: Codec::new(weights) }
    }

    pub fn child(&mut self, [a, b]: [&Tour; 2], cut: usize, child: &mut Tour) {
        child.cities[..cut].copy_from_slice(&a.cities[..cut]);
        child.cities[cut..].copy_from_slice(&b.cities[cut..]);
        // Decoding is the dear part, and related parents often agree on one side of the cut.
        match [a, b].into_iter().find(|parent| parent.cities == child.cities) {
            Some(parent) => child.length = parent.length,
            None => self.codec.measure(child, Encoding::Ordinal),
        }
    }
}

impl Operator for CutAndSplice<'_> {
    fn cross(&mut self, parents: [&Tour; 2], children: &mut [Tour], random: &mut Random) {
        let cut = 1 + random.below(parents[0].cities.len() - 1);
        for (child, parents) in families(parents, children) {
            self.child(parents, cut, child);
        }
    }

    fn encoding(&self) -> Encoding {
        Encoding::Ordinal
    }

    fn copies_identical_parents(&self) -> bool {
        true
    }
}
