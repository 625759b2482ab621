//! Subtour chunks (Ferreira and Karnick, section 3.2.2). A chunk is 1 to n/2 edges long.

use super::walk::Walk;
use super::{Operator, families};
use crate::encoding::Encoding;
use crate::random::Random;
use crate::tour::Tour;
use crate::weights::Weights;

pub(super) struct SubtourChunks<'a>(Walk<'a>);

impl<'a> SubtourChunks<'a> {
    pub fn new(weights: &'a Weights) -> Self {
        Self(Walk::new(weights))
    }
}

impl Operator for SubtourChunks<'_> {
    fn cross(&mut self, parents: [&Tour; 2], children: &mut [Tour], random: &mut Random) {
        for (child, [a, b]) in families(parents, children) {
            let cities = child.cities.len();
            let (mut leader, mut other, mut edges_left) = (&b.cities[..], &a.cities[..], 0);
            self.0.child(random.below(cities), child, random, |city, random| {
                if edges_left == 0 {
                    (leader, other, edges_left) = (other, leader, 1 + random.below(cities / 2));
                }
                edges_left -= 1;
                leader[city]
            });
        }
    }

    fn encoding(&self) -> Encoding {
        Encoding::Adjacency
    }

    fn copies_identical_parents(&self) -> bool {
        true
    }
}
