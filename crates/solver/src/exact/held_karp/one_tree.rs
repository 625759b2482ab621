//! The lightest 1-tree over all edges, in whole numbers, so that the bound it gives is beyond doubt.
//!
//! A 1-tree spans every node but the root, and has two more edges at that node. Every tour is one. Adding
//! a penalty to all edges of a node changes every tour's length alike, but not every 1-tree's.

use tourlab_tsplib::Point;

use crate::problem::{BoundingBox, Computed, FORBIDDEN, Graph, KdTree, NONE, Node, Query};
use crate::run::{Deadline, Interrupted, for_each_in_parallel};
use crate::union_find::UnionFind;

/// The edges of a lightest 1-tree, and the bound that it proves.
#[derive(Default)]
pub(crate) struct OneTree {
    /// Its edges, but for the two at the root.
    pub edges: Vec<(Node, Node)>,
    /// A length that no tour goes below.
    pub bound: i64,
}

/// Weights with penalties, in units of `1 / precision`.
struct Penalized<'a> {
    graph: &'a Graph,
    precision: i64,
    penalties: Vec<i64>,
}

impl Penalized<'_> {
    /// Puts fixed edges before all other edges, and forbidden edges after them.
    #[inline(always)]
    fn key(&self, a: Node, b: Node) -> i64 {
        match self.graph.weight(a, b) {
            weight if weight.abs() == FORBIDDEN => 2 * weight,
            weight => {
                weight * self.precision + self.penalties[a as usize] + self.penalties[b as usize]
            }
        }
    }
}

impl OneTree {
    /// `length` is that of some tour.
    pub fn new(
        graph: &Graph,
        penalties: &[f64],
        length: i64,
        deadline: Deadline,
        threads: usize,
    ) -> Result<Self, Interrupted> {
        // An edge of a matrix may be longer than a tour, so the precision goes by the heaviest edge.
        let precision = ((1 << 50) / (graph.heaviest() + 1)).clamp(1, 1 << 16);
        let most = length.min(1 << 58) as f64;
        let whole = |penalty: &f64| {
            ((penalty.clamp(-most, most) * precision as f64) as i64).clamp(-1 << 58, 1 << 58)
        };
        let weights = Penalized {
            graph,
            precision,
            penalties: penalties.iter().map(whole).collect(),
        };
        let edges = match graph
            .tree()
            .and_then(|(tree, distances)| Some((tree, distances.computed()?)))
        {
            Some((tree, computed)) => span_by_boruvka(&weights, tree, computed, deadline, threads)?,
            None => span_by_prim(&weights, deadline)?,
        };
        let root = graph.root();
        let mut ends: Vec<_> = all_but_the_root(graph)
            .map(|node| (weights.key(root, node), node))
            .collect();
        ends.select_nth_unstable(1);
        let penalty = |node: Node| i128::from(weights.penalties[node as usize]);
        let total: i128 = (edges
            .iter()
            .copied()
            .chain([(root, ends[0].1), (root, ends[1].1)]))
        .map(|(a, b)| i128::from(graph.cost(a, b) * precision) + penalty(a) + penalty(b))
        .chain((0..graph.nodes() as Node).map(|node| -2 * penalty(node)))
        .sum();
        let bound = (total.max(0) as u128).div_ceil(precision as u128) as i64;
        Ok(Self { edges, bound })
    }
}

pub(super) fn all_but_the_root(graph: &Graph) -> impl Iterator<Item = Node> + use<> {
    let root = graph.root();
    (0..graph.nodes() as Node).filter(move |&node| node != root)
}

fn span_by_prim(weights: &Penalized, deadline: Deadline) -> Result<Vec<(Node, Node)>, Interrupted> {
    let mut outside: Vec<_> = all_but_the_root(weights.graph)
        .map(|node| (i64::MAX, NONE, node))
        .collect();
    let mut edges = Vec::with_capacity(outside.len());
    let mut newest = outside.remove(0).2;
    while !outside.is_empty() {
        let mut nearest = (i64::MAX, 0);
        for (index, (key, from, node)) in outside.iter_mut().enumerate() {
            (*key, *from) = (*key, *from).min((weights.key(newest, *node), newest));
            nearest = nearest.min((*key, index));
        }
        let (_, from, node) = outside.swap_remove(nearest.1);
        edges.push((from, node));
        newest = node;
        deadline.check()?;
    }
    Ok(edges)
}

/// In each round every component takes its lightest edge out. Where equal edges would close a cycle, all
/// edges of that cycle weigh the same, so it does not matter which is left out.
fn span_by_boruvka(
    weights: &Penalized,
    tree: &KdTree,
    computed: Computed,
    deadline: Deadline,
    threads: usize,
) -> Result<Vec<(Node, Node)>, Interrupted> {
    let nodes = weights.graph.nodes();
    let least_penalty = tree.summarize(|node, _| weights.penalties[node as usize], i64::min);
    let mut components = UnionFind::new(nodes);
    let mut edges = Vec::with_capacity(nodes);
    // The tree's bounds know nothing of fixed edges, so those are taken first.
    for a in all_but_the_root(weights.graph) {
        let fixed = weights
            .graph
            .fixed_neighbors(a)
            .filter(|&b| b != weights.graph.root());
        edges.extend(fixed.filter(|&b| components.join(a, b)).map(|b| (a, b)));
    }
    let unknown = |node| Floors {
        node,
        listed: i64::MIN,
        unlisted: i64::MIN,
    };
    let mut members: Vec<_> = all_but_the_root(weights.graph).map(unknown).collect();
    while edges.len() < nodes - 2 {
        let component: Vec<Node> = (0..nodes as Node)
            .map(|node| components.find(node))
            .collect();
        let sole_component = tree.summarize(
            |node, _| component[node as usize],
            |a, b| if a == b { a } else { NONE },
        );
        let round = Round {
            weights,
            tree,
            computed,
            least_penalty: &least_penalty,
            component,
            sole_component,
        };
        members.sort_by_key(|member| round.component[member.node as usize]);
        let mut groups: Vec<_> = members
            .chunk_by_mut(|a, b| {
                round.component[a.node as usize] == round.component[b.node as usize]
            })
            .collect();
        let mut lightest = vec![(NONE, NONE); groups.len()];
        let batch = (groups.len() / 64).clamp(1, 256);
        let batches = groups
            .chunks_mut(batch)
            .zip(lightest.chunks_mut(batch))
            .collect();
        for_each_in_parallel(
            batches,
            threads,
            |(groups, lightest): (&mut [&mut [_]], &mut [_])| {
                if !deadline.expired() {
                    for (group, edge) in groups.iter_mut().zip(lightest) {
                        *edge = round.lightest_edge(group, deadline);
                    }
                }
            },
        );
        deadline.check()?;
        edges.extend(lightest.into_iter().filter(|&(a, b)| components.join(a, b)));
    }
    Ok(edges)
}

/// Keys that no edge from a node out of its component goes below. They hold as components grow, and spare
/// most nodes a search in most rounds.
struct Floors {
    node: Node,
    /// For the edges to its candidates, and for all others.
    listed: i64,
    unlisted: i64,
}

struct Round<'a> {
    weights: &'a Penalized<'a>,
    tree: &'a KdTree,
    computed: Computed<'a>,
    least_penalty: &'a [i64],
    component: Vec<Node>,
    /// For each cell, the component that holds all of it, if one does.
    sole_component: Vec<Node>,
}

impl Round<'_> {
    fn lightest_edge(&self, members: &mut [Floors], deadline: Deadline) -> (Node, Node) {
        let mut best = (i64::MAX, (NONE, NONE));
        for member in members.iter_mut() {
            if member.listed < best.0 {
                let from = member.node;
                let listed = self.weights.graph.candidates().of(from).iter();
                let outgoing = listed.filter(|&&to| self.leads_out(from, to));
                let lightest = outgoing
                    .map(|&to| (self.weights.key(from, to), (from, to)))
                    .min();
                member.listed = lightest.map_or(i64::MAX, |edge| edge.0);
                best = lightest.map_or(best, |edge| edge.min(best));
            }
        }
        for (index, member) in members.iter_mut().enumerate() {
            if deadline.check_every(64, index).is_err() {
                break;
            }
            if member.unlisted < best.0 {
                let mut query = LightestOutgoing {
                    round: self,
                    from: member.node,
                    point: self.tree.point(member.node),
                    // A node's first search is not cut short, so that it leaves a high floor.
                    key: if member.unlisted == i64::MIN {
                        i64::MAX
                    } else {
                        best.0
                    },
                    to: NONE,
                };
                self.tree.search(&mut query);
                member.unlisted = query.key;
                if query.key < best.0 {
                    best = (query.key, (query.from, query.to));
                }
            }
        }
        best.1
    }

    #[inline]
    fn leads_out(&self, from: Node, to: Node) -> bool {
        self.component[to as usize] != self.component[from as usize]
            && to != self.weights.graph.root()
    }
}

/// The lightest edge from a node out of its component, among those that are not its candidates.
struct LightestOutgoing<'a> {
    round: &'a Round<'a>,
    from: Node,
    point: Point,
    key: i64,
    to: Node,
}

impl Query for LightestOutgoing<'_> {
    type Key = i64;

    #[inline(always)]
    fn bound(&self, cell: usize, bounds: &BoundingBox) -> i64 {
        let Round {
            weights,
            least_penalty,
            component,
            sole_component,
            ..
        } = self.round;
        if sole_component[cell] == component[self.from as usize] {
            return i64::MAX;
        }
        let penalties = weights.penalties[self.from as usize] + least_penalty[cell];
        self.round.computed.least_distance(self.point, bounds) * weights.precision + penalties
    }

    fn radius(&self) -> i64 {
        self.key
    }

    fn visit(&mut self, node: Node, _: Point) {
        if self.round.leads_out(self.from, node) {
            let key = self.round.weights.key(self.from, node);
            if key < self.key
                && !self
                    .round
                    .weights
                    .graph
                    .candidates()
                    .of(self.from)
                    .contains(&node)
            {
                (self.key, self.to) = (key, node);
            }
        }
    }
}
