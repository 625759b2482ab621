//! The left-right planarity test of de Fraysseix and Rosenstiehl, as Brandes describes it.
//!
//! Edge `e` has two darts: `2e` leaves its first end, and `2e + 1` its second.

use crate::exact::lists::Lists;
use crate::problem::NONE;

/// Return edges that lie on one side, from the lowest to the highest.
#[derive(Clone, Copy, PartialEq)]
struct Interval {
    low: u32,
    high: u32,
}

const EMPTY: Interval = Interval {
    low: NONE,
    high: NONE,
};
const LEFT: usize = 0;
const RIGHT: usize = 1;

/// An edge as the depth-first search directs it.
#[derive(Clone, Copy)]
struct Oriented {
    tail: u32,
    head: u32,
    /// The heights of its lowest two return points.
    low: u32,
    second_low: u32,
    /// A return edge that reaches the lowest.
    lowest_edge: u32,
    /// The edge whose side decides this one's, and whether it is on the other side of that.
    reference: u32,
    is_opposite: bool,
    /// The number of conflict pairs when the test came to it.
    stack_bottom: u32,
}

/// A step of a depth-first walk.
#[derive(Clone, Copy)]
enum TreeStep {
    Down(u32),
    Back(u32),
    Up(u32),
}

/// A simple graph that has passed the test.
pub(super) struct Planar {
    edges: Vec<Oriented>,
    height: Vec<u32>,
    parent_edge: Vec<u32>,
    outgoing: Lists<u32>,
    conflicts: Vec<[Interval; 2]>,
}

impl Planar {
    /// `None` if the graph is not planar.
    pub fn new(nodes: usize, edges: &[(u32, u32)]) -> Option<Self> {
        let mut graph = Self::oriented(nodes, edges);
        graph.sort_outgoing();
        for visit in graph.walk() {
            let edge = match visit {
                TreeStep::Down(edge) => {
                    graph.edges[edge as usize].stack_bottom = graph.conflicts.len() as u32;
                    continue;
                }
                TreeStep::Back(edge) => {
                    graph.edges[edge as usize].stack_bottom = graph.conflicts.len() as u32;
                    graph.edges[edge as usize].lowest_edge = edge;
                    let (low, high) = (edge, edge);
                    graph.conflicts.push([EMPTY, Interval { low, high }]);
                    edge
                }
                TreeStep::Up(edge) => {
                    graph.trim_back_edges(edge);
                    edge
                }
            };
            graph.integrate(edge)?;
        }
        Some(graph)
    }

    fn oriented(nodes: usize, ends: &[(u32, u32)]) -> Self {
        let incident = Lists::incident(nodes, ends);
        let blank = Oriented {
            tail: NONE,
            head: NONE,
            low: 0,
            second_low: 0,
            lowest_edge: NONE,
            reference: NONE,
            is_opposite: false,
            stack_bottom: 0,
        };
        let mut graph = Self {
            edges: vec![blank; ends.len()],
            height: vec![NONE; nodes],
            parent_edge: vec![NONE; nodes],
            outgoing: Lists::default(),
            conflicts: Vec::new(),
        };
        let mut path = Vec::new();
        for root in 0..nodes as u32 {
            if graph.height[root as usize] == NONE {
                graph.height[root as usize] = 0;
                path.push((root, incident[root].iter()));
            }
            while let Some((tail, rest)) = path.last_mut() {
                let tail = *tail;
                let Some(&(head, index)) = rest.next() else {
                    path.pop();
                    graph.pass_low_points_up(graph.parent_edge[tail as usize]);
                    continue;
                };
                let edge = &mut graph.edges[index as usize];
                if edge.tail != NONE {
                    continue;
                }
                let height = graph.height[tail as usize];
                (edge.tail, edge.head) = (tail, head);
                (edge.low, edge.second_low) = (height, height);
                if graph.height[head as usize] == NONE {
                    graph.height[head as usize] = height + 1;
                    graph.parent_edge[head as usize] = index;
                    path.push((head, incident[head].iter()));
                } else {
                    edge.low = graph.height[head as usize];
                    graph.pass_low_points_up(index);
                }
            }
        }
        let tails = graph.edges.iter().map(|edge| edge.tail);
        graph.outgoing = Lists::grouped(nodes, tails.zip(0..));
        graph
    }

    fn pass_low_points_up(&mut self, edge: u32) {
        let Some(&child) = self.edges.get(edge as usize) else {
            return;
        };
        let parent = self.parent_edge[child.tail as usize];
        let Some(parent) = self.edges.get_mut(parent as usize) else {
            return;
        };
        if child.low < parent.low {
            parent.second_low = parent.low.min(child.second_low);
            parent.low = child.low;
        } else if child.low > parent.low {
            parent.second_low = parent.second_low.min(child.low);
        } else {
            parent.second_low = parent.second_low.min(child.second_low);
        }
    }

    /// Sorts each node's edges by their nesting depth, which is negative on the left side.
    fn sort_outgoing(&mut self) {
        for node in 0..self.height.len() as u32 {
            self.outgoing[node].sort_by_key(|&edge| {
                let edge = &self.edges[edge as usize];
                let is_chordal = edge.second_low < self.height[node as usize];
                let depth = 2 * edge.low as i32 + i32::from(is_chordal);
                if edge.is_opposite { -depth } else { depth }
            });
        }
    }

    /// The depth-first walk that follows each node's edges in their order.
    fn walk(&self) -> Vec<TreeStep> {
        let mut visits = Vec::with_capacity(self.edges.len() + self.height.len());
        let mut path = Vec::new();
        for root in (0..self.height.len()).filter(|&node| self.height[node] == 0) {
            path.push((NONE, self.outgoing[root as u32].iter()));
            while let Some((entered_by, rest)) = path.last_mut() {
                let Some(&edge) = rest.next() else {
                    if *entered_by != NONE {
                        visits.push(TreeStep::Up(*entered_by));
                    }
                    path.pop();
                    continue;
                };
                let head = self.edges[edge as usize].head;
                if self.parent_edge[head as usize] == edge {
                    visits.push(TreeStep::Down(edge));
                    path.push((edge, self.outgoing[head].iter()));
                } else {
                    visits.push(TreeStep::Back(edge));
                }
            }
        }
        visits
    }

    fn low(&self, edge: u32) -> u32 {
        self.edges.get(edge as usize).map_or(NONE, |edge| edge.low)
    }

    /// Puts `lower` under the return edges of `interval`.
    fn append(&mut self, interval: &mut Interval, lower: Interval) {
        if *interval == EMPTY {
            *interval = lower;
        } else if lower != EMPTY {
            self.edges[interval.low as usize].reference = lower.high;
            interval.low = lower.low;
        }
    }

    /// Adds the constraints between an edge's return edges and those of the edges before it at its tail.
    fn integrate(&mut self, index: u32) -> Option<()> {
        let edge = self.edges[index as usize];
        if edge.low >= self.height[edge.tail as usize] {
            return Some(());
        }
        let parent = self.parent_edge[edge.tail as usize] as usize;
        if self.outgoing[edge.tail][0] == index {
            self.edges[parent].lowest_edge = edge.lowest_edge;
            return Some(());
        }
        let mut merged = [EMPTY; 2];
        while self.conflicts.len() > edge.stack_bottom as usize {
            let interval = match self.conflicts.pop()? {
                [EMPTY, interval] | [interval, EMPTY] => interval,
                _ => return None,
            };
            if self.low(interval.low) > self.edges[parent].low {
                self.append(&mut merged[RIGHT], interval);
            } else {
                self.edges[interval.low as usize].reference = self.edges[parent].lowest_edge;
            }
        }
        while let Some(&pair) = self.conflicts.last() {
            let conflicts = pair.map(|side| side != EMPTY && self.low(side.high) > edge.low);
            let [conflicting, other] = match conflicts {
                [false, false] => break,
                [true, true] => return None,
                [true, false] => pair,
                [false, true] => [pair[RIGHT], pair[LEFT]],
            };
            self.conflicts.pop();
            self.append(&mut merged[RIGHT], other);
            self.append(&mut merged[LEFT], conflicting);
        }
        if merged != [EMPTY; 2] {
            self.conflicts.push(merged);
        }
        Some(())
    }

    /// Drops the back edges that end at the tail of a tree edge, and gives that edge its highest return edge's side.
    fn trim_back_edges(&mut self, index: u32) {
        let tail = self.edges[index as usize].tail;
        let height = self.height[tail as usize];
        while let Some(mut pair) = self.conflicts.pop() {
            if self.low(pair[LEFT].low).min(self.low(pair[RIGHT].low)) == height {
                if pair[LEFT] != EMPTY {
                    self.edges[pair[LEFT].low as usize].is_opposite = true;
                }
                continue;
            }
            for (side, other) in [(LEFT, RIGHT), (RIGHT, LEFT)] {
                while let Some(high) = self.edges.get(pair[side].high as usize)
                    && high.head == tail
                {
                    pair[side].high = high.reference;
                }
                if pair[side].high == NONE && pair[side].low != NONE {
                    let low = &mut self.edges[pair[side].low as usize];
                    (low.reference, low.is_opposite) = (pair[other].low, true);
                    pair[side] = EMPTY;
                }
            }
            self.conflicts.push(pair);
            if self.low(index) < height {
                let [left, right] = pair.map(|side| side.high);
                let is_left = left != NONE && (right == NONE || self.low(left) > self.low(right));
                self.edges[index as usize].reference = if is_left { left } else { right };
            }
            return;
        }
    }

    /// Follows the references, so that `is_opposite` says whether an edge is on the left.
    fn resolve_sides(&mut self) {
        let mut chain = Vec::new();
        for first in 0..self.edges.len() {
            let mut edge = first;
            while self.edges[edge].reference != NONE {
                chain.push(edge);
                edge = std::mem::replace(&mut self.edges[edge].reference, NONE) as usize;
            }
            let mut is_left = self.edges[edge].is_opposite;
            while let Some(edge) = chain.pop() {
                is_left ^= self.edges[edge].is_opposite;
                self.edges[edge].is_opposite = is_left;
            }
        }
    }

    /// A plane embedding: for each dart, the next one around the node that it leaves. `ends` are the graph's edges.
    pub fn rotation(mut self, ends: &[(u32, u32)]) -> Vec<u32> {
        self.resolve_sides();
        self.sort_outgoing();
        let forward = |edge: u32| {
            2 * edge + u32::from(self.edges[edge as usize].tail != ends[edge as usize].0)
        };
        let mut rings = Rings::new(2 * ends.len());
        for (node, edges) in self.outgoing.iter().enumerate() {
            let parent = Some(self.parent_edge[node]).filter(|&edge| edge != NONE);
            let up = parent.map(|edge| forward(edge) ^ 1);
            let darts = up
                .into_iter()
                .chain(edges.iter().map(|&edge| forward(edge)));
            darts.reduce(|before, dart| {
                rings.insert_after(before, dart);
                dart
            });
        }
        // At each node, the darts beside which back edges arrive on the left and on the right.
        let mut beside = vec![[NONE; 2]; self.height.len()];
        for visit in self.walk() {
            match visit {
                TreeStep::Down(edge) => {
                    beside[self.edges[edge as usize].tail as usize] = [forward(edge); 2];
                }
                TreeStep::Back(edge) => {
                    let arriving = forward(edge) ^ 1;
                    let beside = &mut beside[self.edges[edge as usize].head as usize];
                    if self.edges[edge as usize].is_opposite {
                        rings.insert_after(rings.previous[beside[LEFT] as usize], arriving);
                        beside[LEFT] = arriving;
                    } else {
                        rings.insert_after(beside[RIGHT], arriving);
                    }
                }
                TreeStep::Up(_) => {}
            }
        }
        rings.next
    }
}

/// Circular lists of darts, each of which starts out alone.
struct Rings {
    next: Vec<u32>,
    previous: Vec<u32>,
}

impl Rings {
    fn new(darts: usize) -> Self {
        Self {
            next: (0..darts as u32).collect(),
            previous: (0..darts as u32).collect(),
        }
    }

    fn insert_after(&mut self, before: u32, dart: u32) {
        let after = std::mem::replace(&mut self.next[before as usize], dart);
        self.next[dart as usize] = after;
        self.previous[after as usize] = dart;
        self.previous[dart as usize] = before;
    }
}

#[cfg(test)]
mod tests;
