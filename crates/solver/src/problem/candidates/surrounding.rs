//! Candidates on all sides of a node: the nearest in each of six cones, and then the nearest of all.

use tourlab_tsplib::{City, Point};

use super::nearest::Candidate;
use crate::problem::bounding_box::BoundingBox;
use crate::problem::distances::Cost;
use crate::problem::kd_tree::{KdTree, Query};

/// The length of a list.
pub(super) const WIDTH: usize = 10;

const NONE: City = City::MAX;

/// The borders of six directions, once round.
const RAYS: [[f64; 2]; 7] = [
    [1.0, 0.0],
    [0.5, 0.875],
    [-0.5, 0.875],
    [-1.0, 0.0],
    [-0.5, -0.875],
    [0.5, -0.875],
    [1.0, 0.0],
];

/// A weighted graph to choose candidates in.
pub(in crate::problem) trait Edges: Sync {
    fn nodes(&self) -> usize;
    /// The number of free edges at each node.
    fn degree(&self) -> usize;
    /// Whether an edge exists, and is neither fixed nor forbidden.
    fn is_free(&self, a: City, b: City) -> bool;
    fn weight(&self, a: City, b: City) -> Cost;
    /// Whether a node is at no distance from any other, and so lies in no direction.
    fn is_dummy(&self, node: City) -> bool;
}

/// The `width` candidates of `node`, the lightest edge first. `chosen` is a scratch buffer.
pub(super) fn choose(
    edges: &impl Edges,
    tree: Option<&KdTree>,
    node: City,
    width: usize,
    chosen: &mut Vec<City>,
) -> [Candidate; WIDTH] {
    chosen.clear();
    match tree {
        Some(tree) => choose_by_cone(tree, node, width, chosen),
        None => choose_from_row(edges, node, width, chosen),
    }
    let mut list = [(0, NONE); WIDTH];
    for (entry, &other) in list.iter_mut().zip(chosen.iter()) {
        *entry = (edges.weight(node, other), other);
    }
    list[..width].sort_by_key(|entry| entry.0);
    list
}

/// Appends those of `nearest` that are missing, until there are `width`.
fn fill(chosen: &mut Vec<City>, nearest: impl Iterator<Item = City>, width: usize) {
    for node in nearest {
        if chosen.len() < width && !chosen.contains(&node) {
            chosen.push(node);
        }
    }
}

fn choose_by_cone(tree: &KdTree, node: City, width: usize, chosen: &mut Vec<City>) {
    let center = tree.point(node);
    let mut nearest = NearestInSpace {
        node,
        center,
        found: [(f64::INFINITY, NONE); WIDTH],
    };
    tree.search(&mut nearest);
    let nearest = nearest.found[..width].iter().map(|found| found.1);
    let [x, y, _] = tree.bounds().axes();
    for rays in RAYS.windows(2) {
        let normals = [[-rays[0][1], rays[0][0]], [rays[1][1], -rays[1][0]]];
        let mut cone = Cone {
            center,
            axes: [x, y],
            normals,
            found: (f64::INFINITY, NONE),
        };
        nearest
            .clone()
            .for_each(|other| cone.visit(other, tree.point(other)));
        if cone.found.1 == NONE {
            tree.search(&mut cone);
        }
        fill(
            chosen,
            Some(cone.found.1)
                .into_iter()
                .filter(|&other| other != NONE),
            width,
        );
    }
    fill(chosen, nearest, width);
}

/// A matrix has no directions. A node counts as lying in a new one if no node chosen so far is nearer
/// to it than `node` is (the relative neighborhood graph).
fn choose_from_row(edges: &impl Edges, node: City, width: usize, chosen: &mut Vec<City>) {
    const MOST_DIRECTIONS: usize = 5;
    let others = (0..edges.nodes() as City).filter(|&other| edges.is_free(node, other));
    // Equal weights are ranked differently at each node, or all lists would name the same few nodes.
    let rank = |other: City| (other ^ node.wrapping_mul(0x85EB_CA6B)).wrapping_mul(0x9E37_79B9);
    let mut row: Vec<_> = others
        .map(|other| (edges.weight(node, other), rank(other), other))
        .collect();
    row.select_nth_unstable(width - 1);
    row[..width].sort_unstable();
    let nearest: Vec<City> = row[..width].iter().map(|entry| entry.2).collect();
    let is_complete = edges.degree() + 1 == edges.nodes();
    while is_complete
        && chosen.len() < MOST_DIRECTIONS
        && let Some(&(_, _, next)) = row.iter().min()
    {
        chosen.push(next);
        row.retain(|&(weight, _, other)| {
            other != next && (edges.is_dummy(next) || edges.weight(next, other) >= weight)
        });
    }
    fill(chosen, nearest.into_iter(), width);
}

/// The square of the straight-line distance.
#[inline]
fn squared(a: Point, b: Point) -> f64 {
    let (dx, dy, dz) = (a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    dx * dx + dy * dy + dz * dz
}

/// The nodes that are nearest in a straight line, which needs no trigonometry on the globe.
struct NearestInSpace {
    node: City,
    center: Point,
    found: [(f64, City); WIDTH],
}

impl Query for NearestInSpace {
    type Key = f64;

    fn bound(&self, _: usize, bounds: &BoundingBox) -> f64 {
        squared(self.center, bounds.nearest(self.center))
    }

    fn radius(&self) -> f64 {
        self.found[WIDTH - 1].0
    }

    fn visit(&mut self, node: City, point: Point) {
        let distance = squared(self.center, point);
        if distance < self.radius() && node != self.node {
            let mut slot = WIDTH - 1;
            while slot > 0 && self.found[slot - 1].0 > distance {
                self.found[slot] = self.found[slot - 1];
                slot -= 1;
            }
            self.found[slot] = (distance, node);
        }
    }
}

/// The nearest node between two rays from the center, or on the first of them.
struct Cone {
    center: Point,
    axes: [usize; 2],
    /// The rays' normals, which point into the cone.
    normals: [[f64; 2]; 2],
    found: (f64, City),
}

impl Cone {
    /// Whether a box reaches the inner side of both rays.
    #[inline]
    fn meets(&self, low: Point, high: Point) -> bool {
        let reach = |normal: [f64; 2], index: usize| {
            let axis = self.axes[index];
            normal[index]
                * (if normal[index] > 0.0 {
                    high[axis]
                } else {
                    low[axis]
                } - self.center[axis])
        };
        let [first, second] = self.normals;
        reach(first, 0) + reach(first, 1) >= 0.0 && reach(second, 0) + reach(second, 1) > 0.0
    }
}

impl Query for Cone {
    type Key = f64;

    fn bound(&self, _: usize, bounds: &BoundingBox) -> f64 {
        let meets = self.meets(bounds.low, bounds.high);
        if meets {
            squared(self.center, bounds.nearest(self.center))
        } else {
            f64::INFINITY
        }
    }

    fn radius(&self) -> f64 {
        self.found.0
    }

    fn visit(&mut self, node: City, point: Point) {
        let distance = squared(self.center, point);
        if distance < self.found.0 && self.meets(point, point) {
            self.found = (distance, node);
        }
    }
}
