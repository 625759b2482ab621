//! The closed walks through all nodes of a small sparse graph, as a decision diagram.
//!
//! A walk takes each edge up to twice, has even degrees and is connected. The edges are decided one by one, and a
//! state remembers only the frontier: the nodes that have both decided and undecided edges. So the diagram of a
//! narrow graph is small, and one pass over it finds the shortest walk for any weights. Node 0 is the hub, which may
//! have many edges.

mod order;

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// The most nodes in a graph, and in a frontier apart from the hub.
const MOST_NODES: usize = 64;
const SLOTS: usize = 8;

/// A byte for each slot of the frontier. Its low half names the node's component by the lowest slot in it, counted
/// from 1, or by 0 if the hub is in it. Its high half is the node's degree, or that degree's parity.
type State = u64;
const COMPONENT: u8 = 0x0f;
const DEGREE: u8 = 0x10;
/// A slot that is not in use looks like a node with no edges.
const BLANK: State = 0x0807_0605_0403_0201;

/// The first two entries of a diagram: where choices that make no walk lead, and where the others end.
const DEAD: u32 = 0;
const DONE: u32 = 1;

/// Which walks a diagram has.
#[derive(Clone, Copy)]
pub(super) enum WalkKind<'a> {
    /// All, apart from some that contain another.
    Closed,
    /// Those that visit each node but the hub once, and that take the marked edges once.
    Tight { forced: &'a [bool] },
}

/// The decision on one edge.
struct Layer {
    edge: usize,
    /// The slots of its ends, with none for the hub, and whether it is each end's last edge.
    slots: [Option<usize>; 2],
    is_last: [bool; 2],
    /// Its states in the diagram.
    states: std::ops::Range<usize>,
}

pub(super) struct Walks {
    nodes: usize,
    edges: Vec<(u8, u8)>,
    is_closed_kind: bool,
    layers: Vec<Layer>,
    /// For each state, the next one if its edge is taken no times, once and twice.
    successors: Vec<[u32; 3]>,
    /// For each state, the least weight of the rest of a walk.
    remaining: Vec<f64>,
}

impl Walks {
    /// `None` if a node has no edge, or if the diagram would have more than `most_states`.
    pub fn new(
        nodes: usize,
        edges: &[(u8, u8)],
        kind: WalkKind,
        most_states: usize,
    ) -> Option<Self> {
        let mut layers = order::plan(nodes, edges)?;
        let mut successors = vec![[DEAD; 3]; 2];
        let mut states = vec![BLANK];
        let mut numbers = HashMap::<State, u32, BuildHasherDefault<Multiplicative>>::default();
        for layer in &mut layers {
            layer.states = successors.len()..successors.len() + states.len();
            if layer.states.end > most_states {
                return None;
            }
            let mut next = Vec::with_capacity(2 * states.len());
            for &state in &states {
                successors.push([0, 1, 2].map(|times| {
                    layer.apply(state, times, kind).map_or(DEAD, |state| {
                        *numbers.entry(state).or_insert_with(|| {
                            next.push(state);
                            (layer.states.end + next.len() - 1) as u32
                        })
                    })
                }));
            }
            numbers.clear();
            states = next;
        }
        // After the last edge every slot is blank, so one state is left if there is any walk.
        let end = successors.len() as u32;
        for successor in successors[layers.last()?.states.clone()].as_flattened_mut() {
            *successor = if *successor == end { DONE } else { DEAD };
        }
        let mut remaining = vec![f64::INFINITY; successors.len()];
        remaining[DONE as usize] = 0.0;
        Some(Self {
            nodes,
            edges: edges.to_vec(),
            is_closed_kind: matches!(kind, WalkKind::Closed),
            layers,
            successors,
            remaining,
        })
    }

    pub fn edges(&self) -> &[(u8, u8)] {
        &self.edges
    }

    /// Whether these are the closed walks of a graph of this size.
    pub fn are_all_closed_walks(&self, nodes: usize, edges: usize) -> bool {
        self.is_closed_kind && (self.nodes, self.edges.len()) == (nodes, edges)
    }

    /// The weight of the shortest walk, if there is any. It is exact if no weight is negative.
    pub fn shortest(&mut self, weights: &[f64]) -> Option<f64> {
        let remaining = &mut self.remaining[..];
        for layer in self.layers.iter().rev() {
            let weight = weights[layer.edge];
            for (state, next) in layer
                .states
                .clone()
                .zip(&self.successors[layer.states.clone()])
            {
                let [none, once, twice] = next.map(|next| remaining[next as usize]);
                remaining[state] = lesser(none, lesser(once, twice + weight) + weight);
            }
        }
        Some(remaining[self.layers[0].states.start]).filter(|weight| weight.is_finite())
    }

    /// How often the walk that was last found, for these weights, takes each edge.
    pub fn trace(&self, weights: &[f64], walk: &mut [f64]) {
        let mut state = self.layers[0].states.start;
        for layer in &self.layers {
            let next = self.successors[state];
            let weight = weights[layer.edge];
            let [none, once, twice] = next.map(|next| self.remaining[next as usize]);
            let times = if none <= lesser(once, twice + weight) + weight {
                0
            } else if once <= twice + weight {
                1
            } else {
                2
            };
            walk[layer.edge] = times as f64;
            state = next[times] as usize;
        }
    }
}

/// Quicker than `f64::min`, which minds NaN.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

impl Layer {
    /// The state after the edge is taken so many times, unless no walk can come of that.
    #[inline]
    fn apply(&self, state: State, times: u8, kind: WalkKind) -> Option<State> {
        let mut bytes = state.to_le_bytes();
        let [a, b] = self
            .slots
            .map(|slot| slot.map_or(0, |slot| bytes[slot] & COMPONENT));
        let is_allowed = match kind {
            // Taking an edge twice within a component changes nothing but the weight.
            WalkKind::Closed => times < 2 || a != b,
            WalkKind::Tight { forced } if forced[self.edge] => times == 1,
            WalkKind::Tight { .. } => times == 0 || a != b || a == 0,
        };
        if !is_allowed {
            return None;
        }
        for (slot, is_last) in self.slots.into_iter().zip(self.is_last) {
            let Some(slot) = slot else { continue };
            let degree = bytes[slot] / DEGREE + times;
            let degree = match kind {
                WalkKind::Closed if !is_last || degree.is_multiple_of(2) => degree % 2,
                WalkKind::Tight { .. } if degree == 2 || degree < 2 && !is_last => degree,
                _ => return None,
            };
            bytes[slot] = bytes[slot] & COMPONENT | (degree * DEGREE);
        }
        if times > 0 {
            rename(&mut bytes, a.max(b), a.min(b));
        }
        for (slot, is_last) in self.slots.into_iter().zip(self.is_last) {
            let Some(slot) = slot.filter(|_| is_last) else {
                continue;
            };
            let name = slot as u8 + 1;
            if bytes[slot] & COMPONENT == name {
                // A component that leaves the frontier can no longer reach the hub.
                let heir = (slot + 1..SLOTS).find(|&other| bytes[other] & COMPONENT == name)?;
                rename(&mut bytes, name, heir as u8 + 1);
            }
            bytes[slot] = name;
        }
        Some(State::from_le_bytes(bytes))
    }
}

#[inline(always)]
fn rename(bytes: &mut [u8; SLOTS], old: u8, new: u8) {
    *bytes = bytes.map(|byte| {
        if byte & COMPONENT == old {
            byte - old + new
        } else {
            byte
        }
    });
}

/// A hash of one word, several times as quick as the standard one.
#[derive(Default)]
struct Multiplicative(u64);

impl Hasher for Multiplicative {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
