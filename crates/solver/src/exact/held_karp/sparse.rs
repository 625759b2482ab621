//! Quick 1-trees over a few edges at each node. They steer the penalties and prove nothing.

use crate::problem::{Graph, Node};

/// An edge between two components: its penalized weight above its index, and the components.
#[derive(Clone, Copy, Default)]
struct Crossing {
    key: u64,
    ends: [u32; 2],
}

/// A set of edges that connects every node but the root.
pub(crate) struct Sparse<'a> {
    graph: &'a Graph,
    ends: Vec<[Node; 2]>,
    /// Minus infinity for a fixed edge.
    weights: Vec<f64>,
    from_root: Vec<f64>,
    crossings: Vec<Crossing>,
    lightest: Vec<u64>,
    target: Vec<u32>,
    label: Vec<u32>,
}

impl<'a> Sparse<'a> {
    /// No edges yet.
    pub fn new(graph: &'a Graph) -> Self {
        let from_root = (0..graph.nodes() as Node)
            .map(|node| {
                if node == graph.root() {
                    f64::INFINITY
                } else {
                    weight(graph, [graph.root(), node])
                }
            })
            .collect();
        Self {
            graph,
            ends: Vec::new(),
            weights: Vec::new(),
            from_root,
            crossings: Vec::new(),
            lightest: Vec::new(),
            target: Vec::new(),
            label: Vec::new(),
        }
    }

    pub fn extend(&mut self, edges: impl Iterator<Item = (Node, Node)>) {
        self.ends.extend(
            edges
                .map(|(a, b)| [a.min(b), a.max(b)])
                .filter(|ends| !ends.contains(&self.graph.root())),
        );
        self.ends
            .sort_by_key(|&[a, b]| u64::from(a) << 32 | u64::from(b));
        self.ends.dedup();
        self.weights = self
            .ends
            .iter()
            .map(|&ends| weight(self.graph, ends))
            .collect();
    }

    /// The value of the lightest 1-tree under `penalties`. `excess` becomes each node's degree less two.
    pub fn one_tree(&mut self, penalties: &[f64], excess: &mut [f64]) -> f64 {
        excess.fill(-2.0);
        let mut total = self.span(penalties, excess);
        let mut two = [(f64::INFINITY, 0); 2];
        for (index, (weight, penalty)) in self.from_root.iter().zip(penalties).enumerate() {
            let entry = (weight + penalty, index);
            if entry.0 < two[1].0 {
                two = if entry.0 < two[0].0 {
                    [entry, two[0]]
                } else {
                    [two[0], entry]
                };
            }
        }
        for (_, index) in two {
            total += self.from_root[index].max(0.0);
            excess[self.graph.root() as usize] += 1.0;
            excess[index] += 1.0;
        }
        total
            + penalties
                .iter()
                .zip(excess)
                .map(|(penalty, excess)| penalty * *excess)
                .sum::<f64>()
    }

    /// Boruvka's algorithm, which needs no heap and few branches. Returns the weight of the tree.
    fn span(&mut self, penalties: &[f64], degrees: &mut [f64]) -> f64 {
        self.crossings.clear();
        self.crossings
            .extend(self.ends.iter().zip(&self.weights).enumerate().map(
                |(index, (&ends, weight))| {
                    let bits =
                        ((weight + penalties[ends[0] as usize] + penalties[ends[1] as usize])
                            as f32)
                            .to_bits();
                    let ascending = bits ^ ((bits as i32 >> 31) as u32 | 1 << 31);
                    Crossing {
                        key: u64::from(ascending) << 32 | index as u64,
                        ends,
                    }
                },
            ));
        let mut total = 0.0;
        let mut components = penalties.len();
        while !self.crossings.is_empty() {
            self.lightest.clear();
            self.lightest.resize(components, u64::MAX);
            for crossing in &self.crossings {
                for end in crossing.ends {
                    self.lightest[end as usize] = self.lightest[end as usize].min(crossing.key);
                }
            }
            // A spare last entry takes the writes of the edges that are nobody's lightest.
            self.target.clear();
            self.target.extend(0..=components as u32);
            for &Crossing { key, ends: [a, b] } in &self.crossings {
                let slot = |end: u32| {
                    std::hint::select_unpredictable(
                        self.lightest[end as usize] == key,
                        end as usize,
                        components,
                    )
                };
                self.target[slot(a)] = b;
                self.target[slot(b)] = a;
            }
            self.label.resize(components, 0);
            let mut roots = 0;
            for component in 0..components {
                let target = self.target[component] as usize;
                if self.target[target] as usize == component && component <= target {
                    self.target[component] = component as u32;
                    self.label[component] = roots;
                    roots += 1;
                } else {
                    let index = self.lightest[component] as u32 as usize;
                    total += self.weights[index].max(0.0);
                    self.ends[index]
                        .into_iter()
                        .for_each(|end| degrees[end as usize] += 1.0);
                }
            }
            self.contract(components);
            components = roots as usize;
        }
        total
    }

    /// Renames each component after the root that its targets lead to, and drops the edges within one.
    fn contract(&mut self, components: usize) {
        for component in 0..components {
            let mut root = self.target[component];
            while self.target[root as usize] != root {
                root = self.target[root as usize];
            }
            let mut step = component;
            while self.target[step] != root {
                step = std::mem::replace(&mut self.target[step], root) as usize;
            }
            self.label[component] = self.label[root as usize];
        }
        let mut kept = 0;
        for index in 0..self.crossings.len() {
            let Crossing { key, ends } = self.crossings[index];
            let ends = ends.map(|end| self.label[end as usize]);
            self.crossings[kept] = Crossing { key, ends };
            kept += usize::from(ends[0] != ends[1]);
        }
        self.crossings.truncate(kept);
    }
}

fn weight(graph: &Graph, [a, b]: [Node; 2]) -> f64 {
    if graph.is_fixed(a, b) {
        f64::NEG_INFINITY
    } else {
        graph.weight(a, b) as f64
    }
}
