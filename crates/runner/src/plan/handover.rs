//! The problem that we measure, as a TSPLIB95 instance that other programs solve in 32-bit whole numbers.

use tourlab_solver::{City, Instance, Metric, Problem};
use tourlab_tsplib::{Error, Rule, Weights, limits};

/// Unrounded weights are scaled to stay below the first of these, which LKH multiplies by 100, and the length
/// of a good tour or the penalty on a missing edge below the second.
const HEAVIEST: f64 = 2e6;
const LONGEST: f64 = 1e9;

/// The largest power of ten by which `size` stays within `limit`.
fn fitting_scale(size: f64, limit: f64) -> f64 {
    if size > 0.0 {
        10_f64.powi((limit / size).log10().floor().min(300.0) as i32)
    } else {
        1.0
    }
}

/// Whether other programs get other weights than the instance's own whole ones.
pub fn is_transformed(problem: &Problem) -> bool {
    let instance = problem.instance();
    problem.metric() == Metric::Euclidean
        || instance.decimals() > 0
        || instance.missing_edge_weight().is_some()
        || instance.open_path().is_some()
}

pub struct Handover {
    /// Numbered from 1. An open path has one more city, which its ends are joined to.
    pub instance: Instance,
    /// Its units in a length of one.
    pub scale: f64,
}

impl Handover {
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        let instance = problem.instance();
        let mut handover = match instance.weights() {
            _ if instance.open_path().is_some() => Self::of_matrix(problem)?,
            Weights::Coordinates { points, .. } if problem.metric() == Metric::Euclidean => {
                let scale = fitting_scale(
                    diagonal(points),
                    HEAVIEST.min(LONGEST / (points.len() as f64).sqrt()),
                );
                let rule = if points.iter().all(|point| point[2] == 0.0) {
                    Rule::Euc2d
                } else {
                    Rule::Euc3d
                };
                let scaled = points
                    .iter()
                    .map(|point| point.map(|value| value * scale))
                    .collect();
                Self {
                    instance: Instance::from_points(instance.name(), rule, scaled)?,
                    scale,
                }
            }
            // TSPLIB95 has no rule for great-circle metres. Past a matrix's limit they keep our own keyword.
            Weights::Coordinates {
                rule: Rule::GreatCircle,
                ..
            } if instance.cities() <= limits::MATRIX_CITIES => Self::of_matrix(problem)?,
            _ if is_transformed(problem) => Self::of_matrix(problem)?,
            _ => Self {
                instance: instance.clone().numbered_from_one(),
                scale: 1.0,
            },
        };
        handover.instance = handover
            .instance
            .with_fixed_edges(instance.fixed_edges().to_vec())?;
        Ok(handover)
    }

    /// Says why a problem cannot be handed over, if it cannot.
    pub fn check(problem: &Problem) -> Result<(), String> {
        match problem.instance().open_path() {
            Some(_) if problem.cities() >= limits::MATRIX_CITIES => Err(format!(
                "another program gets an open path as a matrix, of under {} cities",
                limits::MATRIX_CITIES
            )),
            _ => Ok(()),
        }
    }

    fn of_matrix(problem: &Problem) -> Result<Self, Error> {
        let (instance, distances) = (problem.instance(), problem.distances());
        let cities = 0..instance.cities() as City;
        let weight = |a, b| {
            (a != b && instance.has_edge(a, b))
                .then(|| distances.to_length(distances.get(a, b)).as_f64())
        };
        let heaviest_from = |a| {
            cities
                .clone()
                .filter_map(|b| weight(a, b))
                .fold(0.0, f64::max)
        };
        let (heaviest, longest) = cities
            .clone()
            .map(heaviest_from)
            .fold((0.0, 0.0), |(most, sum), row| (row.max(most), sum + row));
        let ends = instance.open_path();
        let has_penalty = instance.missing_edge_weight().is_some()
            || ends.is_some_and(|ends| ends.from.or(ends.to).is_some());
        let exact =
            (problem.metric() == Metric::Tsplib).then(|| 10_f64.powi(instance.decimals() as i32));
        let scale = match exact {
            Some(scale) if !is_transformed(problem) => scale,
            // A penalty is itself a weight, and LKH takes those up to 2·10⁷.
            _ if has_penalty => {
                fitting_scale(longest, 10.0 * HEAVIEST).min(exact.unwrap_or(f64::MAX))
            }
            _ => fitting_scale(heaviest, HEAVIEST)
                .min(fitting_scale(longest, LONGEST))
                .min(exact.unwrap_or(f64::MAX)),
        };
        let penalty = (longest * scale) as i64 + instance.cities() as i64;
        let dummy = instance.cities() as City;
        let at_dummy = |city: City, is_leaving: bool| {
            let ends = ends?;
            let is_allowed = match (instance.is_symmetric(), ends.from.zip(ends.to)) {
                (true, None) => ends.from.or(ends.to).is_none_or(|end| end == city),
                (true, Some((from, to))) => city == from || city == to,
                (false, _) => {
                    if is_leaving { ends.from } else { ends.to }.is_none_or(|end| end == city)
                }
            };
            is_allowed.then_some(0.0)
        };
        let entry = |a, b| match (a == dummy, b == dummy) {
            (true, _) => at_dummy(b, true),
            (_, true) => at_dummy(a, false),
            _ => weight(a, b),
        };
        let size = dummy + City::from(ends.is_some());
        let row = |a| {
            (0..size)
                .map(move |b| entry(a, b).map_or(penalty, |weight| (weight * scale).round() as i64))
        };
        let matrix = (0..size).flat_map(row).collect();
        Ok(Self {
            instance: Instance::from_matrix(instance.name(), size as usize, matrix)?,
            scale,
        })
    }

    /// A tour of the handed instance as one of the problem's.
    pub fn take_back(mut tour: Vec<City>, problem: &Problem) -> Vec<City> {
        if let Some(dummy) = tour
            .iter()
            .position(|&city| city as usize == problem.cities())
        {
            tour.rotate_left(dummy + 1);
            tour.pop();
        }
        tour
    }
}

fn diagonal(points: &[tourlab_tsplib::Point]) -> f64 {
    let extent = |axis: usize| {
        let values = || points.iter().map(|point| point[axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    extent(0).hypot(extent(1)).hypot(extent(2))
}
