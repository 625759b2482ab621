//! Turns parent A with an E-set swapped in, which is several subtours, into one tour.
//!
//! The removed edges cut A's sequence into segments. A subtour is a set of segments, so the subtours
//! follow from the segments' ends, and only the nodes of those that are joined to others are visited.

use std::ops::Range;

use super::member::{Edge, Edits, Member, edge};
use crate::problem::{FORBIDDEN, Graph, Node};
use crate::union_find::UnionFind;

/// Removes the edges `ab` and `cd`, and adds `ac` and `bd`. The first two nodes are in the subtour.
#[derive(Clone, Copy)]
struct Join {
    nodes: [Node; 4],
    cost: i64,
}

/// Scratch buffers for merging a child's subtours.
pub(crate) struct Repair<'a> {
    graph: &'a Graph,
    /// The last index of each segment, ascending.
    ends: Vec<u32>,
    /// The segment at each index, kept for the ends of segments only.
    segment_at: Vec<u32>,
    subtours: UnionFind,
    /// The size of each subtour left, and the segment that stands for it.
    sizes: Vec<(u32, u32)>,
    /// The segments of a subtour form a ring.
    next_segment: Vec<u32>,
    /// An index is in the subtour being joined if it has the current mark.
    marks: Vec<u16>,
    mark: u16,
}

impl<'a> Repair<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            ends: Vec::new(),
            segment_at: vec![0; graph.nodes()],
            subtours: UnionFind::default(),
            sizes: Vec::new(),
            next_segment: Vec::new(),
            marks: vec![0; graph.nodes()],
            mark: 0,
        }
    }

    /// Adds to `child` the edits that make it one tour. `parent` is changed meanwhile, and restored. Gives
    /// up on a child that has lost two mean edges' length before any join, since joins seldom gain. It also
    /// gives up if the cheapest join cuts a fixed edge, as a few such costs would overflow the gain.
    pub fn complete(&mut self, parent: &mut Member, child: &mut Edits) -> bool {
        self.find_subtours(parent, child);
        if self.sizes.len() == 1 {
            return true;
        }
        if child.gain <= -2 * parent.length / parent.order.len() as i64 {
            return false;
        }
        parent.relink(&child.removed, &child.added);
        let mut subtours = self.sizes.len();
        while subtours > 1 {
            let smallest = (0..self.sizes.len())
                .min_by_key(|&index| self.sizes[index])
                .unwrap_or(0);
            let (size, subtour) = self.sizes.swap_remove(smallest);
            let Join {
                nodes: [a, b, c, d],
                cost,
            } = self.cheapest_join(parent, child, subtour);
            if cost > FORBIDDEN / 2 {
                break;
            }
            let (removed, added) = ([edge(a, b), edge(c, d)], [edge(a, c), edge(b, d)]);
            parent.relink(&removed, &added);
            removed
                .into_iter()
                .for_each(|edge| cancel_or_push(edge, &mut child.added, &mut child.removed));
            added
                .into_iter()
                .for_each(|edge| cancel_or_push(edge, &mut child.removed, &mut child.added));
            child.gain -= cost;
            let segment = self
                .ends
                .partition_point(|&end| end < parent.place[c as usize]);
            let other = self.subtours.find(segment as u32);
            self.unite(subtour, other);
            self.sizes
                .iter_mut()
                .filter(|entry| entry.1 == other)
                .for_each(|entry| entry.0 += size);
            subtours -= 1;
        }
        parent.relink(&child.added, &child.removed);
        subtours == 1
    }

    #[inline]
    fn segment(&self, segment: u32) -> Range<usize> {
        let first = if segment == 0 {
            0
        } else {
            self.ends[segment as usize - 1] + 1
        };
        first as usize..self.ends[segment as usize] as usize + 1
    }

    #[inline]
    fn unite(&mut self, a: u32, b: u32) {
        if self.subtours.join(a, b) {
            self.next_segment.swap(a as usize, b as usize);
        }
    }

    fn find_subtours(&mut self, parent: &Member, child: &Edits) {
        let last = parent.order.len() as u32 - 1;
        self.ends.clear();
        self.ends
            .extend(child.removed.iter().map(|&edge| parent.cut(edge)));
        self.ends.sort_unstable();
        let wraps = self.ends.last() != Some(&last);
        self.ends.extend(wraps.then_some(last));
        let count = self.ends.len() as u32;
        for segment in 0..count {
            let places = self.segment(segment);
            self.segment_at[places.start] = segment;
            self.segment_at[places.end - 1] = segment;
        }
        self.subtours.reset(count as usize);
        self.next_segment.clear();
        self.next_segment.extend(0..count);
        if wraps {
            self.unite(0, count - 1);
        }
        for added in &child.added {
            let [a, b] = added.map(|node| self.segment_at[parent.place[node as usize] as usize]);
            self.unite(a, b);
        }
        self.sizes.clear();
        self.sizes.extend((0..count).map(|segment| (0, segment)));
        for segment in 0..count {
            let subtour = self.subtours.find(segment);
            self.sizes[subtour as usize].0 += self.segment(segment).len() as u32;
        }
        self.sizes.retain(|entry| entry.0 > 0);
    }

    fn cheapest_join(&mut self, parent: &Member, child: &Edits, subtour: u32) -> Join {
        if self.mark == u16::MAX {
            self.marks.fill(0);
            self.mark = 0;
        }
        self.mark += 1;
        let ring = &self.next_segment;
        let segments = std::iter::successors(Some(subtour), |&segment| {
            Some(ring[segment as usize]).filter(|&next| next != subtour)
        });
        for segment in segments.clone() {
            let places = self.segment(segment);
            self.marks[places].fill(self.mark);
        }
        let outside = |node: Node| self.marks[parent.place[node as usize] as usize] != self.mark;
        let mut best = Join {
            nodes: [0; 4],
            cost: i64::MAX,
        };
        for segment in segments {
            for &a in &parent.order[self.segment(segment)] {
                let mut leaving = 0_u32;
                for (rank, &c) in self.graph.candidates().of(a).iter().enumerate() {
                    leaving |= u32::from(outside(c)) << rank;
                }
                if leaving == 0 {
                    continue;
                }
                let sides = self.sides(parent, a);
                let longer = sides[0].1.max(sides[1].1);
                while leaving != 0 {
                    let (c, weight) = self
                        .graph
                        .candidates()
                        .entry(a, leaving.trailing_zeros() as usize);
                    leaving &= leaving - 1;
                    // A join that beats the best has a short new edge at one of its ends, most often here.
                    if weight - longer >= best.cost.max(0) {
                        break;
                    }
                    self.try_joins(parent, (a, sides), (c, weight), &mut best);
                }
            }
        }
        if best.cost == i64::MAX {
            // No list leads out. Parent A is one tour, so one of its removed edges does.
            for &[a, c] in child
                .removed
                .iter()
                .filter(|edge| outside(edge[0]) != outside(edge[1]))
            {
                let (a, c) = if outside(a) { (c, a) } else { (a, c) };
                let sides = self.sides(parent, a);
                self.try_joins(parent, (a, sides), (c, self.graph.weight(a, c)), &mut best);
            }
        }
        best
    }

    /// A node's links with their weights. `array::map` would not be inlined here.
    #[inline(always)]
    fn sides(&self, parent: &Member, node: Node) -> [(Node, i64); 2] {
        let [one, other] = parent.links[node as usize];
        [
            (one, self.graph.weight(node, one)),
            (other, self.graph.weight(node, other)),
        ]
    }

    /// Tries the four joins that add the edge from `a`, given with its links and their weights, to `c`.
    #[inline(always)]
    fn try_joins(
        &self,
        parent: &Member,
        (a, sides): (Node, [(Node, i64); 2]),
        (c, ac): (Node, i64),
        best: &mut Join,
    ) {
        for d in parent.links[c as usize] {
            let cd = self.graph.weight(c, d);
            for (b, ab) in sides {
                let cost = ac - ab - cd + self.graph.weight(b, d);
                if cost < best.cost {
                    *best = Join {
                        nodes: [a, b, c, d],
                        cost,
                    };
                }
            }
        }
    }
}

/// Takes `edge` off the list of the opposite edit if it is there, and otherwise puts it on its own.
fn cancel_or_push(edge: Edge, opposite: &mut Vec<Edge>, own: &mut Vec<Edge>) {
    match opposite.iter().position(|&other| other == edge) {
        Some(index) => drop(opposite.swap_remove(index)),
        None => own.push(edge),
    }
}
