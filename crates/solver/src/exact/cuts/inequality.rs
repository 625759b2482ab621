//! The three families of cuts. Each is valid for anything that its constructor accepts, so a fault in separation
//! can cost time and cannot cut off a tour. Write δ(S) for the edges with one end in S.
//!
//! A *subtour elimination constraint* says that a tour has at least two edges in δ(S), for any S that is neither
//! empty nor everything.
//!
//! A *domino-parity inequality* (Letchford, 2000) has a handle H, which is any set, and an odd number p of
//! dominoes. A domino splits the nodes into three parts A, B and C, none empty. An edge counts once for each domino
//! in which it joins two parts, and once more if it is in an odd number of the edge sets δ(H) and E(A : B). A tour
//! leaves each part, so it counts at least 3 for each domino. Its total has the parity of its edges in δ(H) and in
//! the δ(C), which is even. So the total is at least 3p + 1. Blossoms and combs are special cases.
//!
//! A *local cut* splits the nodes into a few classes, none empty, and joins those by a small graph with whole
//! weights. An edge counts as the distance between its ends' classes in that graph. A tour then counts as much as
//! some closed walk through all classes, and so at least as much as the shortest.

use super::walks::Walks;
use crate::problem::Node;

/// No coefficient is larger. More makes a row of little use, and the limit keeps the proof's sums from overflowing.
const LARGEST_COEFFICIENT: usize = 255;

/// An inequality that every tour satisfies.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Cut {
    form: Form,
    least: i32,
}

/// Every set is sorted.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(super) enum Form {
    /// With the parts A and B of each domino. A subtour elimination constraint is a handle alone.
    Parity {
        handle: Vec<Node>,
        dominoes: Vec<[Vec<Node>; 2]>,
    },
    /// Class 0 is left empty, and stands for the nodes that are in no other. The distances are a square matrix.
    Local {
        classes: Vec<Vec<Node>>,
        distances: Vec<u8>,
    },
}

impl Cut {
    /// The subtour elimination constraint of a set, if it has one.
    pub fn subtour(set: Vec<Node>, nodes: usize) -> Option<Self> {
        let handle = smaller_side(as_set(set, nodes)?, nodes);
        if handle.is_empty() {
            return None;
        }
        let dominoes = Vec::new();
        let form = Form::Parity { handle, dominoes };
        Some(Self { form, least: 2 })
    }

    /// The domino-parity inequality of these sets, if they make one.
    pub(super) fn domino_parity(
        handle: Vec<Node>,
        dominoes: Vec<[Vec<Node>; 2]>,
        nodes: usize,
    ) -> Option<Self> {
        if dominoes.len().is_multiple_of(2) || dominoes.len() >= LARGEST_COEFFICIENT {
            return None;
        }
        let checked = |[a, b]: [Vec<Node>; 2]| {
            let (a, b) = (as_set(a, nodes)?, as_set(b, nodes)?);
            let is_domino = !a.is_empty()
                && !b.is_empty()
                && a.len() + b.len() < nodes
                && a.iter().all(|node| b.binary_search(node).is_err());
            is_domino.then(|| if a < b { [a, b] } else { [b, a] })
        };
        let mut dominoes: Vec<_> = dominoes.into_iter().map(checked).collect::<Option<_>>()?;
        dominoes.sort_unstable();
        let handle = smaller_side(as_set(handle, nodes)?, nodes);
        let least = 3 * dominoes.len() as i32 + 1;
        let form = Form::Parity { handle, dominoes };
        Some(Self { form, least })
    }

    /// The local cut with these weights on the edges of the graph of `walks`, if they make one. The graph's node 0
    /// is the class of the nodes that are in none of `sets`, and its other nodes are those sets.
    pub(super) fn local(
        sets: &[&[Node]],
        walks: &mut Walks,
        weights: &[u8],
        nodes: usize,
    ) -> Option<Self> {
        let size = sets.len() + 1;
        let is_partition =
            as_set(sets.concat(), nodes)?.len() < nodes && sets.iter().all(|set| !set.is_empty());
        if !is_partition || !walks.are_all_closed_walks(size, weights.len()) {
            return None;
        }
        let distances = distance_matrix(size, walks.edges(), weights)?;
        // Sums of a few whole numbers are exact in floating point.
        let weights: Vec<f64> = weights.iter().map(|&weight| weight.into()).collect();
        let least = walks.shortest(&weights)? as i32;
        // Classes at no distance from each other are one, and their order is that of their nodes.
        let mut classes = vec![Vec::new(); size];
        for (class, set) in (1..).zip(sets) {
            let first = (0..size).find(|other| distances[class * size + other] == 0)?;
            classes[first].extend_from_slice(set);
        }
        classes[0].clear();
        classes.iter_mut().for_each(|class| class.sort_unstable());
        let mut kept: Vec<usize> = (0..size)
            .filter(|&class| class == 0 || !classes[class].is_empty())
            .collect();
        kept.sort_by_key(|&class| classes[class].first());
        let distances = &distances;
        let form = Form::Local {
            distances: (kept
                .iter()
                .flat_map(|a| kept.iter().map(move |b| distances[a * size + b])))
            .collect(),
            classes: (kept
                .iter()
                .map(|&class| std::mem::take(&mut classes[class])))
            .collect(),
        };
        Some(Self { form, least })
    }

    /// About how much memory its sets take.
    pub fn bytes(&self) -> usize {
        let sets = self.covering_sets().into_iter();
        sets.map(|(set, _)| size_of_val(set) + 2 * size_of::<Vec<Node>>())
            .sum()
    }

    /// The right-hand side.
    pub fn least(&self) -> i32 {
        self.least
    }

    pub(super) fn form(&self) -> &Form {
        &self.form
    }

    /// No edge's coefficient is larger.
    pub fn largest_coefficient(&self) -> usize {
        match &self.form {
            Form::Parity { dominoes, .. } => dominoes.len() + 1,
            Form::Local { distances, .. } => distances.iter().copied().fold(1, u8::max).into(),
        }
    }

    /// Sets with weights, such that no edge's coefficient exceeds the weight of the sets that it leaves.
    pub fn covering_sets(&self) -> Vec<(&[Node], u8)> {
        match &self.form {
            Form::Parity { handle, dominoes } => {
                let sets = std::iter::once(handle).chain(dominoes.iter().flatten());
                sets.map(|set| (&set[..], 1)).collect()
            }
            Form::Local { classes, distances } => {
                let sets = classes.iter().map(Vec::as_slice);
                sets.zip(distances.iter().copied()).skip(1).collect()
            }
        }
    }

    /// The sets that it is made of, as candidates for branching.
    pub fn sets(&self) -> Vec<Vec<Node>> {
        match &self.form {
            Form::Parity { handle, dominoes } => {
                let parts = std::iter::once(handle).chain(dominoes.iter().flatten());
                let teeth = dominoes.iter().map(|parts| parts.concat());
                parts.cloned().chain(teeth).collect()
            }
            Form::Local { classes, .. } => classes.clone(),
        }
    }

    /// An edge's coefficient, straight from the definition. It is slow, and serves for checks.
    pub fn coefficient(&self, from: Node, to: Node) -> i32 {
        let ends_in = |sets: &[Vec<Node>]| {
            [from, to].map(|end| sets.iter().position(|set| set.binary_search(&end).is_ok()))
        };
        match &self.form {
            Form::Parity { handle, dominoes } => {
                let [a, b] = ends_in(std::slice::from_ref(handle));
                let (mut is_odd, mut crossings) = (a != b, 0);
                for [a, b] in dominoes.iter().map(|parts| ends_in(parts)) {
                    crossings += i32::from(a != b);
                    is_odd ^= a != b && a.is_some() && b.is_some();
                }
                crossings + i32::from(is_odd)
            }
            Form::Local { classes, distances } => {
                let [a, b] = ends_in(classes).map(|class| class.unwrap_or(0));
                distances[a * classes.len() + b].into()
            }
        }
    }

    /// Whether a tour satisfies it, by [`coefficient`](Self::coefficient).
    pub fn admits(&self, tour: &[Node]) -> bool {
        let coefficients = crate::tour::edges(tour).map(|(a, b)| self.coefficient(a, b));
        coefficients.sum::<i32>() >= self.least
    }
}

/// The nodes in order, if they are distinct nodes of the graph.
fn as_set(mut set: Vec<Node>, nodes: usize) -> Option<Vec<Node>> {
    set.sort_unstable();
    let is_set =
        set.is_sorted_by(|a, b| a < b) && set.last().is_none_or(|&last| last < nodes as Node);
    is_set.then_some(set)
}

/// A sorted set or its complement, which has the same edges leaving it.
fn smaller_side(set: Vec<Node>, nodes: usize) -> Vec<Node> {
    if 2 * set.len() < nodes || 2 * set.len() == nodes && set[0] == 0 {
        return set;
    }
    let mut members = set.iter().peekable();
    (0..nodes as Node)
        .filter(|node| members.next_if_eq(&node).is_none())
        .collect()
}

/// Floyd and Warshall's algorithm. `None` if a distance is above the largest coefficient.
fn distance_matrix(size: usize, edges: &[(u8, u8)], weights: &[u8]) -> Option<Vec<u8>> {
    let mut distances = vec![LARGEST_COEFFICIENT as u16 + 1; size * size];
    let loops = (0..size as u8).map(|node| ((node, node), 0));
    for ((a, b), weight) in edges
        .iter()
        .copied()
        .zip(weights.iter().copied())
        .chain(loops)
    {
        for (a, b) in [(a, b), (b, a)] {
            let distance = &mut distances[usize::from(a) * size + usize::from(b)];
            *distance = (*distance).min(weight.into());
        }
    }
    for via in 0..size {
        let onward = distances[via * size..][..size].to_vec();
        for row in distances.chunks_mut(size) {
            let there = row[via];
            for (distance, onward) in row.iter_mut().zip(&onward) {
                *distance = (*distance).min(there + onward);
            }
        }
    }
    distances
        .into_iter()
        .map(|distance| distance.try_into().ok())
        .collect()
}
