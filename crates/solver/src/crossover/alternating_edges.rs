//! Alternating edges (Ferreira and Karnick, section 3.2.1).

use super::walk::Walk;
use super::{Operator, families};
use crate::encoding::Encoding;
use crate::random::Random;
use crate::tour::Tour;
use crate::weights::Weights;

pub(super) struct AlternatingEdges<'a>(Walk<'a>);

impl<'a> AlternatingEdges<'a> {
    pub fn new(weights: &'a Weights) -> Self {
        Self(Walk::new(weights))
    }

    pub fn child(&mut self, parents: [&Tour; 2], start: usize, child: &mut Tour, random: &mut Random) {
        let [mut leader, mut other] = parents.map(|parent| &parent.cities[..]);
        self.0.child(start, child, random, |city, _| {
            let next = leader[city];
            (leader, other) = (other, leader);
            next
        });
    }
}

impl Operator for AlternatingEdges<'_> {
    fn cross(&mut self, parents: [&Tour; 2], children: &mut [Tour], random: &mut Random) {
        for (child, parents) in families(parents, children) {
            self.child(parents, random.below(child.cities.len()), child, random);
        }
    }

    fn encoding(&self) -> Encoding {
        Encoding::Adjacency
    }

    fn copies_identical_parents(&self) -> bool {
        true
    }
}
