//! The dual simplex method against worked examples and against enumerating the vertices.

use super::{Place, Program, Simplex, Status, Variable};
use crate::run::{Deadline, Random};

/// Minimize `costs` · x, with each x from 0 to `upper`, and each row's sum at least its right-hand side.
#[derive(Clone, Debug)]
struct Example {
    costs: Vec<f64>,
    upper: f32,
    rows: Vec<(Vec<f64>, f64)>,
}

const NO_CUTOFF: f64 = 1e6;
const WIDE_RANGE: f32 = 1e3;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Example {
    /// Starts from `earlier` variables, and from a basic surplus for each row that they lack.
    fn load(&self, earlier: &[Variable]) -> Simplex {
        let mut program = Program::new(self.costs.clone(), 0.0, 1e-11);
        let mut variables = vec![Variable::new(0.0, self.upper, Place::AtLower); self.costs.len()];
        for (row, least) in &self.rows {
            for (column, &entry) in (0..).zip(row).filter(|entry| *entry.1 != 0.0) {
                program.push_entry(column, entry as f32);
            }
            program.close_row(*least);
            variables.push(Variable::new(0.0, WIDE_RANGE, Place::Basic));
        }
        variables[..earlier.len()].copy_from_slice(earlier);
        Simplex::new(program, variables)
    }

    fn values(&self, simplex: &Simplex) -> Vec<f64> {
        simplex.values()[..self.costs.len()].to_vec()
    }

    /// The bound that any duals prove, if none is negative.
    fn lagrangian_bound(&self, duals: &[f64]) -> f64 {
        let mut reduced = self.costs.clone();
        let mut bound = 0.0;
        for ((row, least), dual) in self.rows.iter().zip(duals) {
            assert!(*dual > -1e-7);
            bound += dual * least;
            for (reduced, entry) in reduced.iter_mut().zip(row) {
                *reduced -= dual * entry;
            }
        }
        let gains = reduced.iter().map(|reduced| reduced.min(0.0));
        bound + f64::from(self.upper) * gains.sum::<f64>()
    }

    fn is_feasible(&self, x: &[f64]) -> bool {
        x.iter()
            .all(|x| (-1e-7..=f64::from(self.upper) + 1e-7).contains(x))
            && self
                .rows
                .iter()
                .all(|(row, least)| dot(row, x) >= least - 1e-7)
    }

    /// The optimum in three variables: the best feasible point at which three planes meet.
    fn optimum_by_enumeration(&self) -> Option<f64> {
        let mut planes = self.rows.clone();
        for axis in 0..3 {
            let normal = Vec::from_iter((0..3).map(|other| f64::from(other == axis)));
            planes.extend([(normal.clone(), 0.0), (normal, self.upper.into())]);
        }
        let cross = |a: &[f64], b: &[f64]| {
            [0, 1, 2].map(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
        };
        let mut best = None;
        for (k, c) in planes.iter().enumerate() {
            for (j, b) in planes[..k].iter().enumerate() {
                for a in &planes[..j] {
                    let (bc, ca, ab) = (cross(&b.0, &c.0), cross(&c.0, &a.0), cross(&a.0, &b.0));
                    let determinant = dot(&a.0, &bc);
                    let x =
                        [0, 1, 2].map(|k| (a.1 * bc[k] + b.1 * ca[k] + c.1 * ab[k]) / determinant);
                    if determinant != 0.0 && self.is_feasible(&x) {
                        best = Some(dot(&self.costs, &x).min(best.unwrap_or(f64::INFINITY)));
                    }
                }
            }
        }
        best
    }
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() < 1e-7),
        "{found:?}, not {expected:?}"
    );
}

/// Minimize 2x + 3y with x + y ≥ 4 and x + 3y ≥ 6. The optimum is 9 at (3, 1), with duals 3/2 and 1/2.
fn diet() -> Example {
    Example {
        costs: vec![2.0, 3.0],
        upper: 10.0,
        rows: vec![(vec![1.0, 1.0], 4.0), (vec![1.0, 3.0], 6.0)],
    }
}

#[test]
fn a_worked_example_has_its_values_and_its_duals() {
    let mut simplex = diet().load(&[]);
    assert_eq!(simplex.solve(NO_CUTOFF, Deadline::NEVER), Status::Optimal);
    assert_close(&diet().values(&simplex), &[3.0, 1.0]);
    assert_close(simplex.duals(), &[1.5, 0.5]);
    assert_close(&[simplex.objective], &[9.0]);
}

#[test]
fn a_solve_ends_at_the_cutoff_and_goes_on_after_a_bound_changes() {
    let mut simplex = diet().load(&[]);
    assert_eq!(simplex.solve(8.5, Deadline::NEVER), Status::Cutoff);
    simplex.restrict(1, 3.0, 10.0);
    assert_eq!(simplex.solve(NO_CUTOFF, Deadline::NEVER), Status::Optimal);
    assert_close(&diet().values(&simplex), &[1.0, 3.0]);
}

#[test]
fn a_singular_basis_is_mended() {
    let mut example = diet();
    example.rows.push((vec![2.0, 2.0], 7.0));
    // The columns are parallel in the two rows whose surpluses are not basic.
    let places = [
        Place::Basic,
        Place::Basic,
        Place::AtLower,
        Place::Basic,
        Place::AtLower,
    ];
    let mut simplex = example.load(&places.map(|place| Variable::new(0.0, 10.0, place)));
    assert_eq!(simplex.solve(NO_CUTOFF, Deadline::NEVER), Status::Optimal);
    assert_close(&example.values(&simplex), &[3.0, 1.0]);
}

fn draw(random: &mut Random, low: i32, high: i32) -> f64 {
    f64::from(low + random.below((high - low + 1) as usize) as i32)
}

#[test]
fn random_programs_agree_with_enumeration_as_rows_are_added() {
    let random = &mut Random::new(1);
    let (mut feasible, mut infeasible) = (0, 0);
    for _ in 0..500 {
        let mut example = Example {
            costs: (0..3).map(|_| draw(random, -3, 5)).collect(),
            upper: draw(random, 1, 3) as f32,
            rows: Vec::new(),
        };
        let mut variables = Vec::new();
        for _ in 0..5 {
            let row = (0..3).map(|_| draw(random, -2, 3)).collect();
            example.rows.push((row, draw(random, -2, 4)));
            let mut simplex = example.load(&variables);
            let status = simplex.solve(NO_CUTOFF, Deadline::NEVER);
            let Some(optimum) = example.optimum_by_enumeration() else {
                assert_eq!(status, Status::Cutoff, "{example:?}");
                assert!(example.lagrangian_bound(simplex.duals()) > NO_CUTOFF);
                infeasible += 1;
                break;
            };
            assert_eq!(status, Status::Optimal, "{example:?}");
            let values = example.values(&simplex);
            assert!(example.is_feasible(&values), "{example:?}");
            assert_close(
                &[simplex.objective, dot(&example.costs, &values)],
                &[optimum; 2],
            );
            feasible += 1;
            variables = simplex.variables().to_vec();
        }
    }
    assert!(
        feasible > 500 && infeasible > 100,
        "{feasible} feasible, {infeasible} infeasible"
    );
}

/// These are large enough for fill-in, updates and fresh factors. Feasible values that cost what the duals prove
/// are optimal.
#[test]
fn large_sparse_programs_meet_their_dual_bounds() {
    let random = &mut Random::new(2);
    for _ in 0..10 {
        let costs = (0..300).map(|_| draw(random, 1, 20)).collect();
        let row = |_| {
            let mut entry = || {
                if random.chance(0.04) {
                    draw(random, -1, 3)
                } else {
                    0.0
                }
            };
            let row: Vec<f64> = (0..300).map(|_| entry()).collect();
            let least = (row.iter().sum::<f64>() / 2.0).floor();
            (row, least)
        };
        let rows = (0..200).map(row).collect();
        let example = Example {
            costs,
            upper: 1.0,
            rows,
        };
        let mut simplex = example.load(&[]);
        assert_eq!(simplex.solve(NO_CUTOFF, Deadline::NEVER), Status::Optimal);
        let values = example.values(&simplex);
        assert!(example.is_feasible(&values));
        let bound = example.lagrangian_bound(simplex.duals());
        assert_close(
            &[simplex.objective, dot(&example.costs, &values)],
            &[bound; 2],
        );
    }
}
