//! Rows, proofs and prices against the definitions of the cuts.

use std::sync::Arc;

use tourlab_tsplib::{Instance, Metric, Rule};

use super::branching::Disjunction;
use super::cutting::{Cutter, Plan};
use super::fixed_point::to_fixed_point;
use super::model::Model;
use super::pool::Pool;
use super::pricing::price_all_edges;
use super::proof::Proof;
use super::row::RowBuilder;
use super::subproblem::Subproblem;
use crate::exact::cuts::Cut;
use crate::problem::{Graph, Layout, Node, Problem};
use crate::run::{Deadline, Random};
use crate::tour::edges;

const NODES: usize = 60;

fn graph(random: &mut Random) -> Graph {
    let mut point = |_| [random.below(1000) as f64, random.below(1000) as f64, 0.0];
    let instance = Instance::from_points("", Rule::Euc2d, (0..NODES).map(&mut point).collect());
    let problem = Problem::new(instance.unwrap(), Metric::Tsplib).unwrap();
    problem.graph(Layout::Distinct, Deadline::NEVER, 1).unwrap()
}

/// A root with the cuts that were added on the way to its optimum, from a random tour.
fn root<'a>(graph: &'a Graph, random: &mut Random) -> (Model<'a>, Subproblem) {
    let mut model = Model::new(graph, graph.random_tour(random));
    let root = super::root::first_relaxation(&mut model, random);
    let pool = Pool::default();
    let mut cutter = Cutter::new(&model, &pool, root, random.fork(), 1, Deadline::NEVER);
    let mut plan = Plan::LOCAL_CUTS;
    plan.least_progress = 0.0;
    cutter.run(plan);
    let root = cutter.subproblem;
    (model, root)
}

/// Any duals must do, so these are random.
#[test]
fn a_tour_is_longer_than_the_bound_by_its_reduced_costs_and_its_surpluses() {
    let random = &mut Random::new(1);
    let mut cuts = Vec::new();
    for trial in 0..12 {
        let graph = graph(random);
        let (model, root) = root(&graph, random);
        cuts.extend(root.cuts.iter().map(|cut| Arc::clone(&cut.row.cut)));
        let duals: Vec<f64> = (0..NODES + root.cuts.len())
            .map(|_| random.unit() - 0.2)
            .collect();
        let proof = Proof::new(&model, &root, &duals);
        let prices = |threshold, most| {
            price_all_edges(&model, &root, &proof, threshold, most, Deadline::NEVER).unwrap()
        };
        let all = prices(i128::MAX, usize::MAX);
        let mut reduced = vec![vec![None; NODES]; NODES];
        let in_model = proof
            .reduced
            .iter()
            .zip(&model.edges)
            .map(|(&cost, &(a, b))| (cost, a, b));
        for (cost, a, b) in in_model.chain(all.edges.iter().copied()) {
            assert_eq!(reduced[a as usize][b as usize].replace(cost), None);
        }
        let reduced_cost =
            |(a, b): (Node, Node)| reduced[a.min(b) as usize][a.max(b) as usize].unwrap();
        let tour = graph.random_tour(random);
        let surpluses =
            root.cuts
                .iter()
                .zip(&proof.multipliers[NODES..])
                .map(|(cut, multiplier)| {
                    let left: i32 = edges(&tour)
                        .map(|(a, b)| cut.row.cut.coefficient(a, b))
                        .sum();
                    assert!(*multiplier >= 0);
                    multiplier * i128::from(left - cut.row.cut.least())
                });
        let negative: i128 = reduced
            .iter()
            .flatten()
            .flatten()
            .map(|&cost| cost.min(0))
            .sum();
        let excess =
            edges(&tour).map(reduced_cost).sum::<i128>() - negative + surpluses.sum::<i128>();
        assert_eq!(all.bound + excess, to_fixed_point(graph.length(&tour)));

        // With less room the bound may be weaker, and no edge below the threshold may be missing.
        let some = prices(to_fixed_point(100), [usize::MAX, 400, 20][trial % 3]);
        assert!(some.bound <= all.bound);
        let below = all.edges.partition_point(|edge| edge.0 < some.threshold);
        assert_eq!(some.edges[..below], all.edges[..below]);
    }
    assert!(cuts.iter().filter(|cut| cut.least() > 2).count() > 20);
}

/// Each disjunction leaves a tour on just one side, where no duals may prove a bound above its length.
#[test]
fn a_tour_keeps_to_one_side_of_each_disjunction_and_its_bound() {
    let random = &mut Random::new(2);
    let mut sides = [0; 2];
    for _ in 0..6 {
        let graph = graph(random);
        let (model, mut branch) = root(&graph, random);
        let mut builder = RowBuilder::new(&model);
        let edges = branch
            .columns
            .iter()
            .map(|column| Disjunction::Edge(column.edge));
        let mut disjunctions: Vec<_> = edges.collect();
        for size in 2..20 {
            let mut set = model.tour[size..2 * size].to_vec();
            set.extend(&model.tour[..size % 2]);
            let cut = Arc::new(Cut::subtour(set, NODES).unwrap());
            disjunctions.push(Disjunction::Set(builder.row(cut)));
        }
        random.shuffle(&mut disjunctions);
        for disjunction in disjunctions {
            let [down, up] = [false, true].map(|is_up| {
                let mut side = branch.clone();
                side.divide(&disjunction, is_up, NODES);
                side
            });
            let is_up = up.has_tour(&model, &model.tour);
            assert_ne!(is_up, down.has_tour(&model, &model.tour));
            sides[usize::from(is_up)] += 1;
            branch = if is_up { up } else { down };
            let duals: Vec<f64> = (0..NODES + branch.cuts.len())
                .map(|_| random.unit() - 0.5)
                .collect();
            assert!(Proof::new(&model, &branch, &duals).bound <= to_fixed_point(model.length));
        }
        // With the tour's edges alone left, and no surplus, any duals prove its very length.
        branch.outside.clear();
        branch.cuts.retain(|cut| cut.is_branching());
        let duals: Vec<f64> = (0..NODES + branch.cuts.len())
            .map(|_| random.unit() - 0.5)
            .collect();
        let in_tour = |&edge: &u32| edges_of_tour(&model).contains(&model.edges[edge as usize]);
        branch.columns.clear();
        branch.ones = (0..model.edges.len() as u32).filter(in_tour).collect();
        assert_eq!(
            Proof::new(&model, &branch, &duals).bound,
            to_fixed_point(model.length)
        );
    }
    assert!(sides.iter().all(|&count| count > 50), "{sides:?}");
}

fn edges_of_tour(model: &Model) -> Vec<(Node, Node)> {
    edges(&model.tour)
        .map(|(a, b)| (a.min(b), a.max(b)))
        .collect()
}
