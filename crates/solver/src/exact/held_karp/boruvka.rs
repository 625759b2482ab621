//! Borůvka's algorithm for a minimum spanning tree, which needs no heap and few branches.

use crate::problem::Node;

/// An edge between two components: its weight above its index, and the components.
#[derive(Clone, Copy, Default)]
struct Crossing {
    key: u64,
    ends: [u32; 2],
}

/// Scratch buffers for spanning trees.
#[derive(Default)]
pub(super) struct Boruvka {
    crossings: Vec<Crossing>,
    lightest: Vec<u64>,
    target: Vec<u32>,
    label: Vec<u32>,
}

/// Bits that compare as the weights do.
#[inline]
pub(super) fn ascending_bits(weight: f64) -> u64 {
    let bits = weight.to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

/// Weights count for a little more than penalties, so that ties go to the shorter edge. Along a line of
/// cities all edges tie.
const STRETCH: f64 = 1.0 + 1e-4;

impl Boruvka {
    /// Fills `tree` with the indices of the edges of a lightest spanning forest under `penalties`.
    pub fn span(
        &mut self,
        ends: &[[Node; 2]],
        weights: &[f64],
        penalties: &[f64],
        tree: &mut Vec<u32>,
    ) {
        // The index takes the place of the weight's last bits.
        let index_mask = ends.len().next_power_of_two() as u64 - 1;
        let crossing = |(index, (&ends, weight)): (usize, (&[Node; 2], &f64))| {
            let penalized =
                weight * STRETCH + penalties[ends[0] as usize] + penalties[ends[1] as usize];
            Crossing {
                key: ascending_bits(penalized) & !index_mask | index as u64,
                ends,
            }
        };
        self.crossings.clear();
        self.crossings
            .extend(ends.iter().zip(weights).enumerate().map(crossing));
        let mut components = penalties.len();
        tree.resize(components + 1, 0);
        let mut found = 0;
        while !self.crossings.is_empty() {
            self.choose_targets(components);
            self.label.resize(components, 0);
            let (target, label) = (&mut self.target[..], &mut self.label[..components]);
            let mut roots = 0;
            for (component, &lightest) in self.lightest.iter().enumerate() {
                // Of two components that choose one another, the lower is the root.
                let chosen = target[component] as usize;
                let is_root = (target[chosen] as usize == component) & (component <= chosen);
                target[component] =
                    std::hint::select_unpredictable(is_root, component, chosen) as u32;
                label[component] = roots;
                roots += u32::from(is_root);
                tree[found] = (lightest & index_mask) as u32;
                found += usize::from(!is_root);
            }
            self.contract(components);
            components = roots as usize;
        }
        tree.truncate(found);
    }

    /// Finds each component's lightest edge, and the component that it leads to.
    fn choose_targets(&mut self, components: usize) {
        self.lightest.clear();
        self.lightest.resize(components, u64::MAX);
        let lightest = &mut self.lightest[..];
        for crossing in &self.crossings {
            for end in crossing.ends {
                lightest[end as usize] = lightest[end as usize].min(crossing.key);
            }
        }
        // A spare last entry takes the writes of the edges that are nobody's lightest.
        self.target.clear();
        self.target.extend(0..=components as u32);
        let target = &mut self.target[..];
        for &Crossing { key, ends: [a, b] } in &self.crossings {
            let slot = |end: u32| {
                std::hint::select_unpredictable(
                    lightest[end as usize] == key,
                    end as usize,
                    components,
                )
            };
            target[slot(a)] = b;
            target[slot(b)] = a;
        }
    }

    /// Renames each component after the root that its targets lead to, and drops the edges within one.
    fn contract(&mut self, components: usize) {
        let (target, label) = (
            &mut self.target[..components],
            &mut self.label[..components],
        );
        // Pointer jumping has no branch that depends on a path's length.
        let mut is_flat = false;
        while !is_flat {
            is_flat = true;
            for component in 0..components {
                let above = target[target[target[component] as usize] as usize];
                is_flat &= target[above as usize] == above;
                target[component] = above;
            }
        }
        for component in 0..components {
            label[component] = label[target[component] as usize];
        }
        let crossings = &mut self.crossings[..];
        let mut kept = 0;
        for index in 0..crossings.len() {
            let Crossing { key, ends: [a, b] } = crossings[index];
            let ends = [label[a as usize], label[b as usize]];
            crossings[kept] = Crossing { key, ends };
            kept += usize::from(ends[0] != ends[1]);
        }
        self.crossings.truncate(kept);
    }
}
