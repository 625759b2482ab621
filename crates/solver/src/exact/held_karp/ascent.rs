//! Subgradient ascent with momentum, on a sparse set of edges.
//!
//! Every step is taken, and its size follows a schedule. A rule that accepts steps by the value that they
//! reach, as the volume algorithm's does, needs five to ten times as many.

use std::time::Instant;

use super::clusters::Clusters;
use super::sparse::Sparse;
use super::subtrees::{Subtrees, TINY};
use crate::problem::{Graph, Node};
use crate::run::{Deadline, Interrupted};

/// The newest subgradient's share in the running average, and its further share in the step.
const AVERAGING: f32 = 0.15;
const IMMEDIATE: f32 = 0.3;

/// A round's last step size is its first over this many times its steps.
const FINAL_DIVISOR: f64 = 1.5;

/// A round with fewer steps than this leaves a far weaker bound.
const FEWEST_STEPS: f64 = 50.0;

/// The edges are priced after this many steps.
const PRICING_PERIOD: usize = 25;

pub(super) struct Ascent<'a> {
    pub sparse: Sparse<'a>,
    pub penalties: Vec<f64>,
    /// The mean weight of a tour's edges, which is the unit of step sizes.
    typical: f64,
    /// The newest subgradient, which is the degrees less two, then its running average, and a blend of the two.
    excess: Vec<f32>,
    average: Vec<f32>,
    direction: Vec<f32>,
    clusters: Clusters,
    subtrees: Subtrees,
}

impl<'a> Ascent<'a> {
    /// Starts from no penalties, with the candidate edges, those of `tour`, and `more`.
    pub fn new(
        graph: &'a Graph,
        tour: &[Node],
        more: &[(Node, Node)],
        deadline: Deadline,
    ) -> Result<Self, Interrupted> {
        let penalties = vec![0.0; graph.nodes()];
        let sparse = Sparse::new(graph, tour, more, deadline)?;
        let tree = sparse.tree();
        let typical = graph.length(tour).max(1) as f64 / graph.nodes() as f64;
        let clusters = Clusters::new(graph, &tree, typical);
        deadline.check()?;
        Ok(Self {
            sparse,
            penalties,
            typical,
            excess: vec![0.0; graph.nodes()],
            average: vec![0.0; graph.nodes()],
            direction: vec![0.0; graph.nodes()],
            clusters,
            subtrees: Subtrees::new(graph, &tree),
        })
    }

    /// Makes a round of `steps` steps whose size falls from `first_size` to almost nothing. If that would
    /// take more than `seconds`, the size falls sooner. The round then has fewer steps, but too few only
    /// after `most_seconds`.
    pub fn climb(
        &mut self,
        first_size: f64,
        steps: usize,
        [seconds, most_seconds]: [f64; 2],
        deadline: Deadline,
    ) -> Result<(), Interrupted> {
        let started = Instant::now();
        for made in 0..steps {
            deadline.check()?;
            let elapsed = started.elapsed().as_secs_f64();
            let hurried = (elapsed / seconds)
                .min(made as f64 / FEWEST_STEPS)
                .max(elapsed / most_seconds);
            let left = 1.0 - hurried.max(made as f64 / steps as f64);
            if left <= 0.0 {
                break;
            }
            if made % PRICING_PERIOD == PRICING_PERIOD - 1 && made + 1 < steps {
                self.sparse.price(&self.penalties, deadline)?;
            }
            self.step(first_size * (left * left + 1.0 / (FINAL_DIVISOR * steps as f64)));
        }
        Ok(())
    }

    /// The value of the sparse 1-tree under the penalties.
    pub fn value(&mut self) -> f64 {
        self.sparse.one_tree(&self.penalties, &mut self.excess)
    }

    fn step(&mut self, size: f64) {
        self.value();
        let slopes = self.average.iter_mut().zip(&mut self.direction);
        for ((average, direction), excess) in slopes.zip(&self.excess) {
            *average += AVERAGING * (excess + TINY - *average);
            *direction = *average + IMMEDIATE * (excess - *average);
        }
        self.clusters
            .shift(&self.direction, size * self.typical, &mut self.penalties);
        self.subtrees.tilt(&self.excess, size, &mut self.penalties);
    }
}
