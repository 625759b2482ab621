//! Every family of cuts against all tours of a few nodes, and every search against solutions with known cuts.

use super::walks::{WalkKind, Walks};
use super::{
    Breadth, Coefficients, Cut, Support, VIOLATION, domino_parity_cuts, local_cuts, subtour_cuts,
};
use crate::exact::lists::Lists;
use crate::problem::Node;
use crate::run::{Deadline, Random};
use crate::tour::edges;

type Solution = Vec<(Node, Node, f64)>;

fn pairs(nodes: usize) -> Vec<(Node, Node)> {
    let nodes = 0..nodes as Node;
    nodes.flat_map(|b| (0..b).map(move |a| (a, b))).collect()
}

/// The least left-hand side of any tour.
fn least_over_all_tours(cut: &Cut, nodes: usize) -> i32 {
    fn extend(coefficients: &[Vec<i32>], here: usize, left: u32) -> i32 {
        let onward = (0..coefficients.len()).filter(|next| left >> next & 1 == 1);
        let sums = onward
            .map(|next| coefficients[here][next] + extend(coefficients, next, left ^ 1 << next));
        sums.min().unwrap_or(coefficients[here][0])
    }
    let row = |a| (0..nodes as Node).map(|b| cut.coefficient(a, b)).collect();
    let coefficients: Vec<_> = (0..nodes as Node).map(row).collect();
    extend(&coefficients, 0, (1 << nodes) - 2)
}

/// Checks a cut's validity, and the three ways to its coefficients. Returns whether some tour is tight.
fn check(cut: &Cut, nodes: usize) -> bool {
    let pairs = pairs(nodes);
    let incident = Lists::incident(nodes, &pairs);
    let mut listed = vec![0; pairs.len()];
    for &(edge, coefficient) in Coefficients::new(&incident).of(cut) {
        listed[edge as usize] += coefficient;
    }
    for ((a, b), listed) in pairs.into_iter().zip(listed) {
        assert_eq!(listed, cut.coefficient(a, b), "{cut:?}");
        let left = cut
            .covering_sets()
            .into_iter()
            .filter(|(set, _)| set.contains(&a) != set.contains(&b));
        assert!(listed <= left.map(|set| i32::from(set.1)).sum(), "{cut:?}");
        assert!(listed as usize <= cut.largest_coefficient());
    }
    let least = least_over_all_tours(cut, nodes);
    assert!(least >= cut.least(), "{cut:?}");
    least == cut.least()
}

/// Puts each node into one of `count` sets, or into none.
fn random_sets(nodes: usize, count: usize, random: &mut Random) -> Vec<Vec<Node>> {
    let mut sets = vec![Vec::new(); count + 1];
    (0..nodes as Node).for_each(|node| sets[random.below(count + 1)].push(node));
    sets.split_off(1)
}

#[test]
fn every_subtour_constraint_is_valid_and_tight() {
    for members in 0..1 << 7 {
        let set = (0..7).filter(|node| members >> node & 1 == 1).collect();
        match Cut::subtour(set, 7) {
            Some(cut) => assert!(check(&cut, 7)),
            None => assert!(members == 0 || members == (1 << 7) - 1),
        }
    }
}

#[test]
fn any_sets_that_make_a_domino_parity_inequality_make_a_valid_one() {
    let random = &mut Random::new(1);
    let mut tight = 0;
    for trial in 0..3000 {
        let nodes = 4 + trial % 5;
        let handle = random_sets(nodes, 1, random).remove(0);
        let count = 1 + random.below(5);
        let mut domino = |_| {
            // Now and then the two parts are drawn apart, and may overlap.
            let [a, b] = random_sets(nodes, 2, random).try_into().unwrap();
            let other = random_sets(nodes, 1, random).remove(0);
            if random.chance(0.05) {
                [a, other]
            } else {
                [a, b]
            }
        };
        let dominoes = (0..count).map(&mut domino).collect();
        if let Some(cut) = Cut::domino_parity(handle, dominoes, nodes) {
            tight += usize::from(check(&cut, nodes));
        }
    }
    assert!(tight > 100, "{tight}");
}

#[test]
fn any_weights_that_make_a_local_cut_make_a_valid_one_that_is_tight_on_single_nodes() {
    let random = &mut Random::new(2);
    let mut made = 0;
    for trial in 0..1500 {
        let size = 3 + trial % 6;
        let density = 0.3 + 0.6 * random.unit();
        let graph = pairs(size).into_iter().filter(|_| random.chance(density));
        let graph: Vec<_> = graph.map(|(a, b)| (a as u8, b as u8)).collect();
        let weights: Vec<u8> = graph.iter().map(|_| random.below(9) as u8).collect();
        let Some(mut walks) = Walks::new(size, &graph, WalkKind::Closed, usize::MAX) else {
            continue;
        };
        let singles: Vec<_> = (1..size as Node).map(|node| vec![node]).collect();
        for (sets, nodes) in [(singles, size), (random_sets(8, size - 1, random), 8)] {
            let sets: Vec<_> = sets.iter().map(Vec::as_slice).collect();
            if let Some(cut) = Cut::local(&sets, &mut walks, &weights, nodes) {
                assert!(check(&cut, nodes) || nodes > size, "{cut:?}");
                made += 1;
            }
        }
    }
    assert!(made > 1000, "{made}");
}

#[test]
fn a_local_cut_takes_its_right_side_only_from_all_closed_walks() {
    let triangle = [(0, 1), (0, 2), (1, 2)];
    let cut = |kind| {
        let mut walks = Walks::new(3, &triangle, kind, usize::MAX).unwrap();
        Cut::local(&[&[0], &[1]], &mut walks, &[1, 1, 1], 5)
    };
    assert_eq!(cut(WalkKind::Closed).unwrap().least(), 3);
    assert_eq!(
        cut(WalkKind::Tight {
            forced: &[false; 3]
        }),
        None
    );
}

fn violation(cut: &Cut, solution: &Solution) -> f64 {
    let term = |&(a, b, value): &(Node, Node, f64)| value * f64::from(cut.coefficient(a, b));
    f64::from(cut.least()) - solution.iter().map(term).sum::<f64>()
}

/// A mixture of `count` sets of cycles through all nodes. Each is one tour, but for a chance of two subtours.
fn mixture(nodes: usize, count: usize, chance: f64, random: &mut Random) -> Solution {
    let mut solution: Solution = pairs(nodes).into_iter().map(|(a, b)| (a, b, 0.0)).collect();
    let mut order: Vec<Node> = (0..nodes as Node).collect();
    for _ in 0..count {
        let (first, last) = random.two_below(nodes);
        order[first..=last].reverse();
        let split = if random.chance(chance) {
            3 + random.below(nodes - 5)
        } else {
            nodes
        };
        let cycles = [&order[..split], &order[split..]];
        for (a, b) in cycles
            .into_iter()
            .filter(|cycle| !cycle.is_empty())
            .flat_map(edges)
        {
            let (a, b) = (a.min(b) as usize, a.max(b) as usize);
            solution[b * (b - 1) / 2 + a].2 += 1.0 / count as f64;
        }
    }
    solution
}

#[test]
fn a_subtour_constraint_is_found_whenever_one_is_violated() {
    let random = &mut Random::new(3);
    let mut outcomes = [0; 2];
    for trial in 0..400 {
        let solution = mixture(9, 2 + trial % 4, 0.4, random);
        let set = |members: u32| (0..8).filter(|node| members >> node & 1 == 1).collect();
        let mut all = (1..1 << 8).filter_map(|members| Cut::subtour(set(members), 9));
        let exists = all.any(|cut| violation(&cut, &solution) > VIOLATION);
        let found = subtour_cuts(&Support::new(9, solution.iter().copied()), Deadline::NEVER);
        assert_eq!(!found.is_empty(), exists, "{solution:?}");
        assert!(
            found
                .iter()
                .all(|cut| violation(cut, &solution) > VIOLATION)
        );
        outcomes[usize::from(exists)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

/// What the searches for domino-parity inequalities and for local cuts find.
fn further_cuts(nodes: usize, solution: &Solution, random: &mut Random) -> [Vec<Cut>; 2] {
    let support = Support::new(nodes, solution.iter().copied());
    [
        domino_parity_cuts(
            support.clone(),
            Breadth::NARROW,
            100,
            random,
            1,
            Deadline::NEVER,
        ),
        local_cuts(support, 16, random, 1, Deadline::NEVER),
    ]
}

/// Two triangles at a half, joined by three paths at one, violate a comb by 1.
#[test]
fn both_searches_cut_off_the_envelope() {
    let triangles = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)].map(|(a, b)| (a, b, 0.5));
    let paths = [(0, 6), (6, 7), (7, 3), (1, 8), (8, 4), (2, 5)].map(|(a, b)| (a, b, 1.0));
    let solution = [triangles, paths].concat();
    for cuts in further_cuts(9, &solution, &mut Random::new(4)) {
        assert!(!cuts.is_empty());
        for cut in cuts {
            assert!(check(&cut, 9));
            assert!((violation(&cut, &solution) - 1.0).abs() < 1e-9, "{cut:?}");
        }
    }
}

#[test]
fn no_search_finds_a_cut_for_a_mixture_of_tours() {
    let random = &mut Random::new(5);
    for trial in 0..100 {
        let solution = mixture(14, 2 + trial % 3, 0.0, random);
        let found = further_cuts(14, &solution, random).concat();
        assert!(found.is_empty(), "{found:?} for {solution:?}");
    }
}
