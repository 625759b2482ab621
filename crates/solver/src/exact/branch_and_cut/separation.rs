//! The choice of cuts for one round: which searches to make, and which of their results to add.

use std::collections::HashSet;
use std::sync::Arc;

use super::model::Model;
use super::row::{Row, RowBuilder, key_of};
use crate::exact::cuts::{
    Breadth, Cut, Support, VIOLATION, Valuation, domino_parity_cuts, local_cuts, subtour_cuts,
};
use crate::run::{Deadline, Random};

/// A round adds up to this many cuts, and one more for every few nodes.
const LEAST_QUOTA: usize = 20;
const NODES_A_CUT: usize = 8;

/// A dearer search is made only while cuts with at least this violation fill less than its share of the quota.
const STRONG_VIOLATION: f64 = 0.1;
const DOMINO_PARITY_SHARE: f64 = 0.4;
const LOCAL_SHARE: f64 = 0.2;

/// The sizes of the chunks for local cuts, in the order in which they are tried.
const CHUNK_SIZES: [usize; 2] = [16, 24];

/// The families of cuts to look for. Each takes in those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Families {
    Subtours,
    DominoParity,
    Local,
}

pub(super) struct Separator<'a> {
    model: &'a Model<'a>,
    builder: RowBuilder<'a>,
    families: Families,
    breadth: Breadth,
    threads: usize,
    deadline: Deadline<'a>,
    /// The rows of this round with their violations, and their keys.
    violated: Vec<(f64, Arc<Row>)>,
    keys: HashSet<u64>,
}

impl<'a> Separator<'a> {
    pub fn new(
        model: &'a Model<'a>,
        families: Families,
        threads: usize,
        deadline: Deadline<'a>,
    ) -> Self {
        Self {
            model,
            builder: RowBuilder::new(model),
            families,
            breadth: Breadth::NARROW,
            threads,
            deadline,
            violated: Vec::new(),
            keys: HashSet::new(),
        }
    }

    /// Rows that the solution violates, from among the `known` ones and new.
    pub fn separate<'r>(
        &mut self,
        values: &[f64],
        known: impl Iterator<Item = &'r Arc<Row>>,
        random: &mut Random,
    ) -> Vec<Arc<Row>> {
        let (nodes, threads, deadline) = (self.model.nodes(), self.threads, self.deadline);
        let quota = LEAST_QUOTA + nodes / NODES_A_CUT;
        for row in known {
            let violation = row.violation(values);
            if violation > VIOLATION && self.keys.insert(row.key) {
                self.violated.push((violation, Arc::clone(row)));
            }
        }
        let solution = Valuation::new(nodes, &self.model.edges, values);
        let support = Support::new(nodes, solution.edges());
        self.consider(subtour_cuts(&support, deadline), &solution);
        if self.families >= Families::DominoParity && self.strong_share(quota) < DOMINO_PARITY_SHARE
        {
            let most = quota + quota / 2;
            let cuts = domino_parity_cuts(
                support.clone(),
                self.breadth,
                most,
                random,
                threads,
                deadline,
            );
            self.consider(cuts, &solution);
            if (self.violated.len() as f64) < DOMINO_PARITY_SHARE * quota as f64 {
                self.breadth.widen();
            }
        }
        for size in CHUNK_SIZES {
            if self.families == Families::Local && self.strong_share(quota) < LOCAL_SHARE {
                self.consider(
                    local_cuts(support.clone(), size, random, threads, deadline),
                    &solution,
                );
            }
        }
        // Of cuts that are about equally violated, the sparse ones keep the LP quick.
        for (score, row) in &mut self.violated {
            *score /= (row.entries.len() as f64 + 1.0).sqrt();
        }
        self.violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.keys.clear();
        self.violated
            .drain(..)
            .take(quota)
            .map(|cut| cut.1)
            .collect()
    }

    fn strong_share(&self, quota: usize) -> f64 {
        let strong = self.violated.iter().filter(|cut| cut.0 > STRONG_VIOLATION);
        strong.count() as f64 / quota as f64
    }

    /// Keeps the cuts that are new and truly violated.
    fn consider(&mut self, cuts: Vec<Cut>, solution: &Valuation) {
        let mut coefficients = solution.coefficients();
        for cut in cuts.into_iter().take_while(|_| !self.deadline.expired()) {
            let violation = f64::from(cut.least()) - solution.total(coefficients.of(&cut));
            if violation > VIOLATION / 2.0 && self.keys.insert(key_of(&cut)) {
                self.violated
                    .push((violation, self.builder.row(Arc::new(cut))));
            }
        }
    }
}
