//! What a short ascent tells a search for tours.

use super::ascent::Ascent;
use super::sparse::PoolEdge;
use crate::problem::{Graph, Node};
use crate::run::{Deadline, Interrupted};

/// More steps than this raise the bound, but lead to no better tours.
const STEPS: usize = 48;
const FIRST_STEP_SIZE: f64 = 0.25;

/// Node penalties, and how promising each of a few edges at a node is under them.
pub(crate) struct Guide {
    pub penalties: Vec<f64>,
    /// None of them is at the graph's root.
    pub edges: Vec<PoolEdge>,
}

impl Guide {
    /// `tour` need not be a good one.
    pub fn new(graph: &Graph, tour: &[Node], deadline: Deadline) -> Result<Self, Interrupted> {
        let mut ascent = Ascent::new(graph, tour, &[], deadline)?;
        ascent.climb(FIRST_STEP_SIZE, STEPS, [f64::INFINITY; 2], deadline)?;
        ascent.sparse.price(&ascent.penalties, deadline)?;
        Ok(Self {
            penalties: ascent.penalties,
            edges: ascent.sparse.pool,
        })
    }
}
