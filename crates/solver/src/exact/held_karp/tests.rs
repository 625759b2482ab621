use tourlab_tsplib::Rule;

use super::alpha::Bottlenecks;
use super::one_tree::OneTree;
use crate::problem::{Cost, Graph, Layout, Node};
use crate::run::Deadline;
use crate::tests::samples::points;
use crate::union_find::UnionFind;
use crate::{Metric, Problem, Random};

/// The bound of a lightest 1-tree, by Kruskal's algorithm on all edges. The root is node 0.
fn plain_bound(graph: &Graph, penalties: &[Cost]) -> Cost {
    let nodes = graph.nodes() as Node;
    let weight = |a, b| graph.weight(a, b) + penalties[a as usize] + penalties[b as usize];
    let pairs = (1..nodes).flat_map(|a| (1..a).map(move |b| (a, b)));
    let mut edges: Vec<_> = pairs.map(|(a, b)| (weight(a, b), a, b)).collect();
    edges.sort_unstable();
    let mut components = UnionFind::new(graph.nodes());
    edges.retain(|&(_, a, b)| components.join(a, b));
    let mut at_root: Vec<_> = (1..nodes).map(|node| weight(0, node)).collect();
    at_root.sort_unstable();
    let tree: Cost = edges.iter().map(|edge| edge.0).sum();
    tree + at_root[0] + at_root[1] - 2 * penalties.iter().sum::<Cost>()
}

#[test]
fn the_one_tree_from_the_kd_tree_is_the_lightest_over_all_edges() {
    let mut random = Random::new(1);
    for rule in [Rule::Euc2d, Rule::Ceil2d, Rule::Att, Rule::Man3d, Rule::Geo] {
        // Larger penalties take the tree further from the candidate edges.
        for (side, spread) in [(12, 2), (80, 1), (80, 12), (80, 40)] {
            let problem =
                Problem::new(points(200, rule, side, &mut random), Metric::Tsplib).unwrap();
            let graph = problem.graph(Layout::Distinct, Deadline::NEVER, 1).unwrap();
            let most = 1 + graph.heaviest() as usize * spread / 2000;
            let whole: Vec<_> = (0..200).map(|_| random.below(most + 1) as Cost).collect();
            let penalties: Vec<_> = whole.iter().map(|&penalty| penalty as f64).collect();
            let tree = OneTree::new(&graph, &penalties, 1 << 40, Deadline::NEVER, 1).unwrap();
            assert_eq!(
                tree.bound,
                plain_bound(&graph, &whole).max(0),
                "{rule:?} {side} {spread}"
            );
        }
    }
}

#[test]
fn a_bottleneck_is_the_heaviest_edge_on_the_path() {
    let mut random = Random::new(1);
    // Each node but the first hangs from an earlier one.
    let hang = |node: Node| {
        (
            random.below(9) as f64 - 4.0,
            [node, random.below(node as usize) as Node],
        )
    };
    let tree: Vec<_> = (1..60).map(hang).collect();
    let bottlenecks = Bottlenecks::new(60, tree.clone());
    for ends in (0..60).flat_map(|a| (0..a).map(move |b| [a, b])) {
        let [mut high, mut low] = ends;
        let mut heaviest = f64::NEG_INFINITY;
        while high != low {
            let (weight, [_, above]) = tree[high as usize - 1];
            heaviest = heaviest.max(weight);
            (high, low) = (above.max(low), above.min(low));
        }
        assert_eq!(bottlenecks.between(ends), heaviest, "{ends:?}");
    }
}
