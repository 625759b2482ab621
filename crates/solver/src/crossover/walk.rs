//! The walk that the three adjacency crossovers share (Ferreira and Karnick, section 3.2).

use crate::City;
use crate::random::Random;
use crate::tour::Tour;
use crate::weights::Weights;

pub(super) struct Walk<'a> {
    pub weights: &'a Weights,
    /// The unvisited cities come first.
    pool: Vec<City>,
    /// Each unvisited city's place in `pool`, or `VISITED`.
    places: Vec<u32>,
}

const VISITED: u32 = u32::MAX;

impl<'a> Walk<'a> {
    pub fn new(weights: &'a Weights) -> Self {
        Self { weights, pool: vec![0; weights.cities()], places: vec![0; weights.cities()] }
    }

    /// Builds a child in the adjacency encoding. From `start` it goes where `propose` says, or to a
    /// random unvisited city if that would close a cycle too soon.
    #[inline]
    pub fn child(
        &mut self,
        start: usize,
        child: &mut Tour,
        random: &mut Random,
        mut propose: impl FnMut(usize, &mut Random) -> City,
    ) {
        let cities = child.cities.len();
        let (next, pool, places) =
            (&mut child.cities[..], &mut self.pool[..cities], &mut self.places[..cities]);
        for city in 0..cities {
            (pool[city], places[city]) = (city as City, city as u32);
        }
        let (mut city, mut place) = (start, start);
        for left in (1..cities).rev() {
            let last = pool[left];
            pool[place] = last;
            places[last as usize] = place as u32;
            places[city] = VISITED;
            let mut to = propose(city, random);
            place = places[to as usize] as usize;
            if place == VISITED as usize {
                place = random.below(left);
                to = pool[place];
            }
            next[city] = to;
            city = to as usize;
        }
        next[city] = start as City;
        child.length = self.weights.adjacency_length(next);
    }
}
