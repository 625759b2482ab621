//! Jonker and Volgenant's transformation of an asymmetric problem into a symmetric one.
//!
//! City `c` is split into an entrance `2c` and an exit `2c + 1`, joined by a fixed edge. An arc goes
//! from an exit to an entrance, and the edges between two entrances or two exits are forbidden.

use tourlab_tsplib::City;

use super::assignment::potentials;
use crate::problem::distances::Cost;
use crate::run::{Deadline, Interrupted};

/// The weight of a forbidden edge; a fixed edge weighs its negative. It is above the length of any tour
/// of a valid instance, and two of them and a tour's length still fit in 64 bits.
pub(crate) const FORBIDDEN: Cost = 1 << 61;

pub(super) struct Split {
    /// What is taken off the edges at each node, which shortens every tour alike.
    potentials: Vec<Cost>,
}

impl Split {
    pub fn new(matrix: &[Cost], cities: usize, deadline: Deadline) -> Result<Self, Interrupted> {
        Ok(Self {
            potentials: potentials(matrix, cities, deadline)?,
        })
    }

    /// What the potentials take off every tour.
    pub fn offset(&self) -> Cost {
        self.potentials.iter().sum()
    }

    /// The most that the potentials add to an edge.
    pub fn greatest_increase(&self) -> Cost {
        -2 * self.potentials.iter().copied().fold(0, Cost::min)
    }

    #[inline(always)]
    pub fn weight(&self, distance: impl Fn(u32, u32) -> Cost, a: u32, b: u32) -> Cost {
        if is_fixed(a, b) {
            return -FORBIDDEN;
        }
        if is_exit(a) == is_exit(b) {
            return FORBIDDEN;
        }
        let (exit, entrance) = if is_exit(a) { (a, b) } else { (b, a) };
        distance(exit / 2, entrance / 2) - self.potentials[a as usize] - self.potentials[b as usize]
    }
}

#[inline]
fn is_exit(node: u32) -> bool {
    node & 1 == 1
}

/// The other node of the same city.
#[inline]
pub(super) fn partner(node: u32) -> u32 {
    node ^ 1
}

#[inline]
pub(super) fn is_fixed(a: u32, b: u32) -> bool {
    partner(a) == b
}

/// The edge that stands for the arc between two cities.
pub(super) fn arc(from: City, to: City) -> (u32, u32) {
    (2 * from + 1, 2 * to)
}

/// Whether an edge stands for an arc.
pub(super) fn is_arc(a: u32, b: u32) -> bool {
    is_exit(a) != is_exit(b) && !is_fixed(a, b)
}

pub(super) fn to_nodes(tour: &[City]) -> Vec<u32> {
    tour.iter()
        .flat_map(|city| [2 * city, 2 * city + 1])
        .collect()
}

/// The tour of the nodes may run either way, and that of the cities runs from entrances to exits.
pub(super) fn to_cities(tour: &[u32]) -> Vec<City> {
    let mut cities: Vec<City> = tour.iter().step_by(2).map(|node| node / 2).collect();
    if is_fixed(tour[0], tour[1]) == is_exit(tour[0]) {
        cities.reverse();
    }
    cities
}
