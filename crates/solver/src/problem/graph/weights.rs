//! The weights of a graph's edges, read in the way that is fastest for its kind.

use super::{FORBIDDEN, Graph, Node};
use crate::problem::distances::{Cost, Lookup};

impl Graph {
    /// The weight of the edge between two distinct nodes.
    #[inline(always)]
    pub fn weight(&self, a: Node, b: Node) -> Cost {
        match (&self.fixed, self.distances.rounded_plane()) {
            (Some(fixed), Some(plane)) if !self.penalties.is_empty() => {
                let weight = plane.rounded_by(a, b, self.rounding) + self.penalty(a, b);
                std::hint::select_unpredictable(fixed.contains(a, b), -FORBIDDEN, weight)
            }
            (Some(_), _) => self.constrained_weight(a, b),
            (None, Some(plane)) => plane.get(a, b),
            (None, None) => self.weight_outside_the_plane(a, b),
        }
    }

    /// What is left of a positive `gain` once an edge is added, if anything is.
    #[inline(always)]
    pub fn gain_after_adding(&self, a: Node, b: Node, gain: Cost) -> Option<Cost> {
        let is_hopeless = match (&self.fixed, self.distances.rounded_plane()) {
            (None, Some(plane)) => plane.is_surely_beyond(a, b, gain),
            // A search never closes with a fixed edge, since it has removed none.
            (Some(_), Some(plane)) if !self.penalties.is_empty() => {
                plane.is_surely_beyond(a, b, (gain - self.penalty(a, b)).max(0))
            }
            _ => false,
        };
        if is_hopeless {
            return None;
        }
        Some(gain - self.weight(a, b)).filter(|&left| left > 0)
    }

    #[inline(always)]
    fn penalty(&self, a: Node, b: Node) -> Cost {
        self.penalties[a as usize] + self.penalties[b as usize]
    }

    #[inline(never)]
    fn constrained_weight(&self, a: Node, b: Node) -> Cost {
        if self.is_fixed(a, b) {
            -FORBIDDEN
        } else if !self.penalties.is_empty() {
            self.weight_if_free(a, b) + self.penalty(a, b)
        } else {
            self.weight_if_free(a, b)
        }
    }

    #[inline(always)]
    pub(super) fn weight_if_free(&self, a: Node, b: Node) -> Cost {
        match self.distances.rounded_plane() {
            _ if self.is_dummy(a.max(b)) && !self.is_split() => 0,
            Some(plane) => plane.get(a, b),
            None => self.weight_outside_the_plane(a, b),
        }
    }

    /// A narrow matrix is read here, where no other table's code calls for a stack frame.
    #[inline(never)]
    fn weight_outside_the_plane(&self, a: Node, b: Node) -> Cost {
        match (self.distances.narrow_matrix(), &self.split) {
            (Some(matrix), Some(split)) => split.weight(|from, to| matrix.get(from, to), a, b),
            (Some(matrix), None) => matrix.get(a, b),
            (None, _) => self.weight_otherwise(a, b),
        }
    }

    #[inline(never)]
    fn weight_otherwise(&self, a: Node, b: Node) -> Cost {
        match &self.split {
            Some(split) => split.weight(|from, to| self.distances.get(from, to), a, b),
            None => self.distances.get_with_ceiling(a, b),
        }
    }

    /// What an edge adds to a tour's length: its weight, or nothing for a fixed edge.
    pub fn cost(&self, a: Node, b: Node) -> Cost {
        self.weight(a, b).max(0)
    }

    /// The length of a tour of the nodes, in units of weight.
    pub fn length(&self, tour: &[Node]) -> Cost {
        let closing = self.cost(tour[tour.len() - 1], tour[0]);
        tour.windows(2)
            .map(|pair| self.cost(pair[0], pair[1]))
            .sum::<Cost>()
            + closing
    }
}
