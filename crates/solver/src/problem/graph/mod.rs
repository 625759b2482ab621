//! A problem in the form that Lin-Kernighan search, edge assembly and the bounds work on: a symmetric
//! graph with whole weights from zero up, and its candidate lists.
//!
//! Cities with coordinates are renumbered in the order of a k-d tree, so that near nodes are near in
//! memory. An asymmetric city is split into two nodes. The dummy city of an open path comes last.

mod assignment;
mod asymmetric;
mod fixed;
mod numbering;
mod part;
mod weights;

use std::sync::Arc;

use tourlab_tsplib::{City, Instance, Length, Metric, Point, Rule, Weights};

pub(crate) use asymmetric::FORBIDDEN;
use asymmetric::Split;
use fixed::FixedEdges;
use numbering::Numbering;

use super::bounding_box::BoundingBox;
use super::candidates::{CandidateLists, Edges};
use super::constraints::Constraints;
use super::distances::{Cost, Distances, scale_for};
use super::kd_tree::{KdTree, TieBreak};
use crate::run::{Deadline, Interrupted, Random};

/// A vertex of a [`Graph`].
pub(crate) type Node = u32;

/// Stands for no node.
pub(crate) const NONE: Node = Node::MAX;

/// The fewest nodes in a graph. Smaller problems are solved by enumeration.
pub(crate) const FEWEST_NODES: usize = 8;

/// Unrounded weights stay below two to this power, and so do their number times the heaviest below two
/// to the second. That leaves room for penalties and for forbidden edges.
const WEIGHT_BITS: i32 = 44;
const LENGTH_BITS: i32 = 58;

/// With unrounded or fractional weights, a gain below one part in this many is rounding error.
const RELATIVE_PRECISION: Cost = 10_000_000_000;

/// A matrix of up to this many cities is copied into 16 bits if it fits, which takes a few milliseconds.
const NARROWED_CITIES: usize = 1500;

/// How cities with coordinates become nodes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// Cities at one point are one node. Rounding can make it shorter to visit them apart, so such a
    /// graph proves nothing.
    Merged,
    /// Each city is a node.
    Distinct,
    /// Each city is a node, and the tree breaks no ties. The results of `grafted` with Or-opt or
    /// Lin-Kernighan depend on this order of the nodes; its next revision should take `Distinct`.
    DistinctWithoutTieBreak,
}

/// The nodes, weights and candidate lists of a problem.
pub(crate) struct Graph {
    nodes: usize,
    /// Between the nodes, or between the cities if those are split.
    distances: Distances,
    split: Option<Split>,
    fixed: Option<FixedEdges>,
    constraints: Option<Arc<Constraints>>,
    /// What each node adds to the weights of its edges. Only a [part](Self::part) has any.
    penalties: Vec<Cost>,
    /// What a part adds to a distance in the plane before it cuts off the fraction.
    rounding: f64,
    /// The nodes from this one on are the dummy city's.
    first_dummy: Node,
    numbering: Numbering,
    candidates: CandidateLists,
    /// Units of weight in a length of one, under the unrounded metric.
    scale: Option<f64>,
    instance: Arc<Instance>,
    heaviest: Cost,
}

impl Graph {
    /// The instance has at least [`FEWEST_NODES`] cities.
    pub(super) fn new(
        instance: &Arc<Instance>,
        metric: Metric,
        constraints: Option<Arc<Constraints>>,
        layout: Layout,
        deadline: Deadline,
        threads: usize,
    ) -> Result<Self, Interrupted> {
        let layout = if constraints.is_some() {
            Layout::Distinct
        } else {
            layout
        };
        let has_dummy = instance.open_path().is_some();
        let (mut graph, tree) = match instance.weights() {
            Weights::Matrix(matrix) if has_dummy => {
                let (enlarged, cities) = (
                    with_dummy_city(matrix, instance.cities()),
                    instance.cities() + 1,
                );
                let closed = Arc::new(
                    Instance::from_matrix("", cities, enlarged)
                        .expect("a path has room for its dummy"),
                );
                (Self::of_matrix(&closed, deadline)?, None)
            }
            Weights::Matrix(_) => (Self::of_matrix(instance, deadline)?, None),
            Weights::Coordinates { rule, points } => {
                let (graph, tree) =
                    Self::of_points(instance, points, *rule, metric, layout, deadline, threads)?;
                (graph, Some(tree))
            }
        };
        graph.instance = Arc::clone(instance);
        if has_dummy && tree.is_none() {
            graph.first_dummy = (graph.nodes - 1 - usize::from(graph.is_split())) as Node;
        }
        graph.candidates = CandidateLists::surrounding(&graph, tree, deadline, threads)?;
        // A dummy city has no place in the tree.
        if has_dummy && graph.first_dummy == NONE {
            graph.first_dummy = graph.nodes as Node;
            graph.nodes += 1;
            graph.numbering.add_city();
            graph.candidates.add_dummy();
        }
        if let Some(constraints) = constraints {
            graph.fix(constraints);
        }
        Ok(graph)
    }

    fn fix(&mut self, constraints: Arc<Constraints>) {
        let node_of = self.numbering.node_of_each_city();
        let ends = |&(a, b): &(City, City)| match self.split {
            Some(_) => asymmetric::arc(a, b),
            None => (node_of[a as usize], node_of[b as usize]),
        };
        let edges: Vec<_> = constraints.fixed_edges.iter().map(ends).collect();
        let length = edges.iter().map(|&(a, b)| self.weight_if_free(a, b)).sum();
        self.fixed = Some(FixedEdges::new(self.nodes, &edges, length));
        self.constraints = Some(constraints);
    }

    fn of_matrix(instance: &Arc<Instance>, deadline: Deadline) -> Result<Self, Interrupted> {
        let Weights::Matrix(matrix) = instance.weights() else {
            unreachable!("the instance has a matrix")
        };
        let cities = instance.cities();
        let mut heaviest = 0;
        for row in matrix.chunks(cities) {
            heaviest = row.iter().copied().fold(heaviest, Cost::max);
            deadline.check()?;
        }
        let split = if instance.is_symmetric() {
            None
        } else {
            Some(Split::new(matrix, cities, deadline)?)
        };
        let distances = if cities <= NARROWED_CITIES {
            Distances::new(Arc::clone(instance), Metric::Tsplib)
        } else {
            Distances::without_matrix(Arc::clone(instance), Metric::Tsplib)
        };
        Ok(Self {
            nodes: if split.is_some() { 2 * cities } else { cities },
            distances,
            heaviest: heaviest + split.as_ref().map_or(0, Split::greatest_increase),
            split,
            fixed: None,
            constraints: None,
            penalties: Vec::new(),
            rounding: 0.5,
            first_dummy: NONE,
            instance: Arc::clone(instance),
            numbering: Numbering::identity(cities),
            candidates: CandidateLists::default(),
            scale: None,
        })
    }

    fn of_points(
        instance: &Arc<Instance>,
        points: &[Point],
        rule: Rule,
        metric: Metric,
        layout: Layout,
        deadline: Deadline,
        threads: usize,
    ) -> Result<(Self, KdTree), Interrupted> {
        // Unrounded distances are the rounded ones of a copy enlarged by a power of two.
        let (rule, scale) = match metric {
            Metric::Tsplib => (rule, None),
            Metric::Euclidean => {
                let bits = WEIGHT_BITS.min(LENGTH_BITS - points.len().ilog2() as i32);
                (
                    Rule::Euc3d,
                    Some(scale_for(
                        BoundingBox::around(points.iter().copied()).diagonal(),
                        bits,
                    )),
                )
            }
        };
        let point =
            |city: City| points[city as usize].map(|coordinate| coordinate * scale.unwrap_or(1.0));
        let (mut numbering, tie_break) = match layout {
            Layout::Merged => (
                Numbering::merging(points, FEWEST_NODES, deadline)?,
                TieBreak::ByCity,
            ),
            Layout::Distinct => (Numbering::identity(points.len()), TieBreak::ByCity),
            Layout::DistinctWithoutTieBreak => (Numbering::identity(points.len()), TieBreak::None),
        };
        let sites = numbering
            .first_city
            .iter()
            .map(|&city| (rule.place(point(city)), city))
            .collect();
        let mut tree = KdTree::new(sites, tie_break, deadline, threads)?;
        numbering.first_city = tree.renumber();
        let graph = Self {
            nodes: numbering.first_city.len(),
            distances: Distances::between(
                rule,
                numbering
                    .first_city
                    .iter()
                    .map(|&city| point(city))
                    .collect(),
            ),
            split: None,
            fixed: None,
            constraints: None,
            penalties: Vec::new(),
            rounding: 0.5,
            first_dummy: NONE,
            instance: Arc::clone(instance),
            numbering,
            candidates: CandidateLists::default(),
            scale,
            // Twice the diagonal of the box is more than a Manhattan path through it, or an arc over it.
            heaviest: (2.0 * tree.bounds().diagonal()) as Cost + 2,
        };
        Ok((graph, tree))
    }

    #[inline]
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// A weight that no edge of a tour exceeds.
    pub fn heaviest(&self) -> Cost {
        self.heaviest
    }

    /// Ten candidates on all sides of each node.
    #[inline(always)]
    pub fn candidates(&self) -> &CandidateLists {
        &self.candidates
    }

    /// The tree over the nodes and the distances that it is searched by, if they have coordinates.
    pub fn tree(&self) -> Option<(&KdTree, &Distances)> {
        Some((self.candidates.tree()?, &self.distances))
    }

    /// Whether each city is an entrance and an exit.
    #[inline]
    pub fn is_split(&self) -> bool {
        self.split.is_some()
    }

    /// Whether it has fixed edges or a dummy city.
    pub fn has_fixed_edges(&self) -> bool {
        self.is_split() || self.fixed.is_some()
    }

    /// Whether every tour has this edge.
    #[inline]
    pub fn is_fixed(&self, a: Node, b: Node) -> bool {
        self.is_split() && asymmetric::is_fixed(a, b)
            || self
                .fixed
                .as_ref()
                .is_some_and(|fixed| fixed.contains(a, b))
    }

    /// The other ends of a node's fixed edges.
    pub fn fixed_neighbors(&self, node: Node) -> impl Iterator<Item = Node> + use<> {
        let partner = self.is_split().then(|| asymmetric::partner(node));
        let others = self
            .fixed
            .as_ref()
            .map_or([NONE; 2], |fixed| fixed.neighbors(node));
        partner
            .into_iter()
            .chain(others)
            .filter(|&other| other != NONE)
    }

    /// Whether a path gets no longer, but for rounding, by going past a node and not through it. That takes the
    /// triangle inequality, and no fixed edge at the node.
    pub fn can_be_skipped(&self, node: Node) -> bool {
        self.distances.computed().is_some() && self.fixed_neighbors(node).next().is_none()
    }

    /// Whether a node stands for the gap between the ends of an open path.
    #[inline]
    pub fn is_dummy(&self, node: Node) -> bool {
        node >= self.first_dummy
    }

    /// The node that a 1-tree leaves out of its tree. A dummy city is near to all, and would be the hub of any.
    pub fn root(&self) -> Node {
        if self.first_dummy == NONE {
            0
        } else {
            self.first_dummy
        }
    }

    /// Whether some node stands for several cities.
    pub fn is_merged(&self) -> bool {
        self.numbering.is_merged()
    }

    /// The least gain on a tour of this length that is more than rounding error.
    pub fn tolerance(&self, length: Cost) -> Cost {
        if self.scale.is_some() || self.instance.decimals() > 0 {
            (length / RELATIVE_PRECISION).max(1)
        } else {
            1
        }
    }

    /// A lower bound in units of weight as one on the problem's own lengths.
    pub fn lower_bound(&self, bound: Cost) -> Length {
        let bound = bound + self.fixed.as_ref().map_or(0, |fixed| fixed.length);
        match self.scale {
            None => self
                .instance
                .to_length(bound + self.split.as_ref().map_or(0, Split::offset)),
            // Each weight may have been rounded up by half a unit.
            Some(scale) => {
                Length::Real((bound - self.numbering.cities() as Cost).max(0) as f64 / scale)
            }
        }
    }

    /// A tour of the cities as one of the nodes, with every fixed edge.
    pub fn import(&self, tour: &[City]) -> Vec<Node> {
        let closed = self
            .constraints
            .as_ref()
            .map(|constraints| constraints.close(tour));
        let tour = closed.as_deref().unwrap_or(tour);
        if self.is_split() {
            asymmetric::to_nodes(tour)
        } else {
            self.numbering.to_nodes(tour)
        }
    }

    /// A tour of the nodes as one of the cities.
    pub fn export(&self, tour: &[Node]) -> Vec<City> {
        let closed = if self.is_split() {
            asymmetric::to_cities(tour)
        } else {
            self.numbering.to_cities(tour)
        };
        match &self.constraints {
            Some(constraints) => constraints.open(closed),
            None => closed,
        }
    }

    /// A tour of the nodes in random order, apart from the fixed edges.
    pub fn random_tour(&self, random: &mut Random) -> Vec<Node> {
        let mut order: Vec<Node> = (0..self.numbering.first_city.len() as Node).collect();
        random.shuffle(&mut order);
        if self.is_split() || self.fixed.is_some() {
            self.import(&order)
        } else {
            order
        }
    }
}

/// A matrix with one more row and column, of zeros.
fn with_dummy_city(matrix: &[Cost], cities: usize) -> Vec<Cost> {
    let rows = matrix
        .chunks(cities)
        .flat_map(|row| row.iter().copied().chain([0]));
    rows.chain(std::iter::repeat_n(0, cities + 1)).collect()
}

impl Edges for Graph {
    fn is_dummy(&self, node: Node) -> bool {
        Self::is_dummy(self, node)
    }

    fn nodes(&self) -> usize {
        self.nodes
    }

    fn degree(&self) -> usize {
        self.numbering.first_city.len() - 1
    }

    fn is_free(&self, a: Node, b: Node) -> bool {
        if self.is_split() {
            asymmetric::is_arc(a, b)
        } else {
            a != b
        }
    }

    #[inline]
    fn weight(&self, a: Node, b: Node) -> Cost {
        Self::weight(self, a, b)
    }
}
