//! The order in which a diagram decides on edges. Any order gives the same walks, and a good one few states.

use super::{Layer, MOST_NODES, SLOTS};

/// The greedy orders of the nodes that are tried.
const ORDERS: usize = 4;

/// The order of the edges, and the slots of their ends. `None` if a node has no edge, or if the slots run out.
pub(super) fn plan(nodes: usize, edges: &[(u8, u8)]) -> Option<Vec<Layer>> {
    let is_edge = |&(a, b): &(u8, u8)| a != b && usize::from(a.max(b)) < nodes;
    if nodes > MOST_NODES || !edges.iter().all(is_edge) {
        return None;
    }
    let mut undecided = vec![0; nodes];
    let mut neighbors = vec![0u64; nodes];
    for &(a, b) in edges {
        for (end, other) in [(a, b), (b, a)] {
            undecided[usize::from(end)] += 1;
            neighbors[usize::from(end)] |= (1 << other) & !1;
        }
    }
    if undecided.contains(&0) {
        return None;
    }
    let rank = narrow_order(&neighbors);
    let last_neighbor = |node: u8| {
        let others = members(neighbors[usize::from(node)]).map(|other| rank[other]);
        others.fold(rank[usize::from(node)], usize::max)
    };
    // An edge comes when its later end does, first those that finish a node. An edge to the hub comes last at its node.
    let mut order: Vec<usize> = (0..edges.len()).collect();
    // The key is the step at which the edge is due, the step at which its earlier end is finished, and that end.
    order.sort_by_cached_key(|&edge| {
        let (a, b) = edges[edge];
        let (early, late) = if rank[usize::from(a)] < rank[usize::from(b)] {
            (a, b)
        } else {
            (b, a)
        };
        match early {
            0 => (
                last_neighbor(late),
                last_neighbor(late),
                rank[usize::from(late)],
                1,
            ),
            _ => (
                rank[usize::from(late)],
                last_neighbor(early),
                rank[usize::from(early)],
                0,
            ),
        }
    });
    let mut occupants = [0; SLOTS];
    let mut layers = Vec::with_capacity(edges.len());
    for edge in order {
        let ends = <[u8; 2]>::from(edges[edge]);
        let mut slots = [None; 2];
        for (slot, end) in slots.iter_mut().zip(ends).filter(|end| end.1 != 0) {
            let slot_of = |node: u8| occupants.iter().position(|&occupant| occupant == node);
            let index = slot_of(end).or_else(|| slot_of(0))?;
            (occupants[index], *slot) = (end, Some(index));
        }
        let is_last = ends.map(|end| {
            undecided[usize::from(end)] -= 1;
            undecided[usize::from(end)] == 0
        });
        for (slot, _) in slots.into_iter().zip(is_last).filter(|end| end.1) {
            slot.inspect(|&slot| occupants[slot] = 0);
        }
        layers.push(Layer {
            edge,
            slots,
            is_last,
            states: 0..0,
        });
    }
    Some(layers)
}

fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = set.trailing_zeros() as usize;
        set &= set.checked_sub(1)?;
        Some(member)
    })
}

/// Each node's rank in an order that keeps the frontier small, with the hub first. It is the best of a few greedy
/// orders: from the last node, from the middle one, and back from where each of those ended.
fn narrow_order(neighbors: &[u64]) -> Vec<usize> {
    let all = (u64::MAX >> (MOST_NODES - neighbors.len())) & !1;
    let mut best = (u64::MAX, Vec::new());
    let mut node = neighbors.len() - 1;
    for attempt in 0..ORDERS {
        if attempt % 2 == 0 && attempt > 0 {
            node = neighbors.len() / 2;
        }
        let mut rank = vec![0; neighbors.len()];
        let (mut left, mut frontier, mut cost) = (all, 0, 0u64);
        for step in 1..neighbors.len() {
            rank[node] = step;
            left &= !(1 << node);
            frontier |= 1 << node;
            cost = cost.saturating_add(5u64.saturating_pow(u64::count_ones(frontier)));
            let (mut adjacent, mut finishing) = (0, [0i32; MOST_NODES]);
            for member in members(frontier) {
                let open = neighbors[member] & left;
                adjacent |= open;
                if open == 0 {
                    frontier &= !(1 << member);
                } else if open.is_power_of_two() {
                    finishing[open.trailing_zeros() as usize] += 1;
                }
            }
            let growth = |&next: &usize| {
                let open = neighbors[next] & left;
                let new = (open & !adjacent).count_ones() as i32;
                let closed = (neighbors[next] & frontier).count_ones() as i32;
                (i32::from(open != 0) - finishing[next], new - closed)
            };
            let choices = if adjacent == 0 { left } else { adjacent };
            node = members(choices).min_by_key(growth).unwrap_or(node);
        }
        best = best.min((cost, rank));
    }
    best.1
}
