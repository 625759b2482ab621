//! Heuristic crossover (Ferreira and Karnick, section 3.2.3). Of two equal edges it takes the
//! first parent's.

use std::hint::select_unpredictable;

use super::Operator;
use super::walk::Walk;
use crate::City;
use crate::encoding::Encoding;
use crate::random::Random;
use crate::tour::Tour;
use crate::weights::{Lookup, Weights, with_lookup};

pub(super) struct Heuristic<'a> {
    walk: Walk<'a>,
    /// Where the lighter of each city's two outgoing edges leads. Both children use it.
    lighter: Vec<City>,
}

impl<'a> Heuristic<'a> {
    pub fn new(weights: &'a Weights) -> Self {
        Self { walk: Walk::new(weights), lighter: vec![0; weights.cities()] }
    }
}

impl Operator for Heuristic<'_> {
    fn cross(&mut self, [a, b]: [&Tour; 2], children: &mut [Tour], random: &mut Random) {
        let lighter = &mut self.lighter[..];
        with_lookup!(self.walk.weights, |w| {
            for (city, (to, (&x, &y))) in (0..).zip(lighter.iter_mut().zip(a.cities.iter().zip(&b.cities))) {
                *to = select_unpredictable(w.get(city, y) < w.get(city, x), y, x);
            }
        });
        for child in children {
            self.walk.child(random.below(lighter.len()), child, random, |city, _| lighter[city]);
        }
    }

    fn encoding(&self) -> Encoding {
        Encoding::Adjacency
    }

    fn copies_identical_parents(&self) -> bool {
        true
    }
}
