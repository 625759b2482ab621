//! The weights of a problem, in the form that is fastest to read.
//!
//! Every weight is a whole number. Unrounded distances are held in fixed point, with the unit as
//! small as 64-bit lengths allow. So sums are exact: a length updated by differences never drifts,
//! a cycle has one length wherever it starts, and a local search cannot circle on rounding errors.

mod kd_tree;
mod neighbors;

use std::sync::{Arc, OnceLock};

pub(crate) use neighbors::Neighbors;
use tourlab_tsplib::{Point, Rule, Weights as Source, plane_distance};

use crate::tour::Tour;
use crate::{City, Instance, Length, Metric};

/// A weight or a length, in the units of [`Weights`].
pub(crate) type Cost = i64;

/// Cities times the heaviest weight stays below two to this power, as it does for whole weights.
const LENGTH_BITS: i32 = 60;
/// A matrix of more bytes than this is slower to read than a square root is to take.
const MATRIX_BYTES: usize = 8 << 20;
/// Distances on the globe cost far more to compute, so they get a larger matrix.
const GLOBE_MATRIX_BYTES: usize = 32 << 20;

/// One way to read weights. Hot loops are generic over this and are entered through [`with_lookup`].
pub(crate) trait Lookup: Copy {
    /// The weight from `a` to `b`. That of a city to itself means nothing.
    fn get(self, a: City, b: City) -> Cost;
}

#[derive(Clone, Copy)]
pub(crate) struct Matrix<'a, T> {
    weights: &'a [T],
    cities: usize,
}

impl<T: Copy + Into<Cost>> Lookup for Matrix<'_, T> {
    #[inline(always)]
    fn get(self, a: City, b: City) -> Cost {
        self.weights[a as usize * self.cities + b as usize].into()
    }
}

/// How two points give a weight.
#[derive(Debug, Clone, Copy)]
enum Formula {
    /// The straight line times `scale`, rounded: the unrounded metric, and `EUC_2D` at scale 1.
    Line {
        scale: f64,
    },
    Rule(Rule),
}

impl Formula {
    #[inline(always)]
    fn weight(self, a: &Point, b: &Point) -> Cost {
        #[inline(never)]
        fn by_rule(rule: Rule, a: &Point, b: &Point) -> Cost {
            rule.distance(*a, *b)
        }
        match self {
            Self::Line { scale } => (plane_distance(*a, *b) * scale + 0.5) as Cost,
            Self::Rule(rule) => by_rule(rule, a, b),
        }
    }

    fn is_on_globe(self) -> bool {
        matches!(self, Self::Rule(Rule::Geo | Rule::GreatCircle))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Computed<'a> {
    points: &'a [Point],
    formula: Formula,
}

impl Lookup for Computed<'_> {
    #[inline(always)]
    fn get(self, a: City, b: City) -> Cost {
        self.formula.weight(&self.points[a as usize], &self.points[b as usize])
    }
}

#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    Narrow(Matrix<'a, u16>),
    Wide(Matrix<'a, i64>),
    Computed(Computed<'a>),
}

/// Evaluates `$body` with `$lookup` bound to the problem's [`Lookup`]. The choice is made once for
/// a whole tour, so only the innermost loops are compiled three times.
macro_rules! with_lookup {
    ($weights:expr, |$lookup:ident| $body:expr) => {
        match $weights.view() {
            $crate::weights::View::Narrow($lookup) => $body,
            $crate::weights::View::Wide($lookup) => $body,
            $crate::weights::View::Computed($lookup) => $body,
        }
    };
}
pub(crate) use with_lookup;

#[derive(Debug)]
enum Table {
    Narrow(Vec<u16>),
    Wide(Vec<i64>),
    /// The instance's own matrix or coordinates.
    Source,
}

/// The tables that all runs on one problem share.
#[derive(Debug)]
pub(crate) struct Weights {
    instance: Arc<Instance>,
    /// Units in a distance of one, if distances are unrounded.
    scale: Option<f64>,
    table: Table,
    neighbors: OnceLock<Neighbors>,
}

impl Weights {
    pub fn new(instance: Arc<Instance>, metric: Metric) -> Self {
        let mut weights = Self::without_table(instance, metric);
        weights.table = weights.tabulate();
        weights
    }

    pub fn without_table(instance: Arc<Instance>, metric: Metric) -> Self {
        let scale = instance.points().ok().filter(|_| metric == Metric::Euclidean).map(finest_scale);
        Self { instance, scale, table: Table::Source, neighbors: OnceLock::new() }
    }

    /// The narrowest matrix that holds the weights, if it is small enough to pay.
    fn tabulate(&self) -> Table {
        let cities = self.cities() as City;
        let entries = self.cities().saturating_mul(self.cities());
        let all =
            || (0..cities).flat_map(|a| (0..cities).map(move |b| if a == b { 0 } else { self.get(a, b) }));
        let on_globe = self.computed().is_some_and(|computed| computed.formula.is_on_globe());
        let bytes = if on_globe { GLOBE_MATRIX_BYTES } else { MATRIX_BYTES };
        let explicit = self.computed().is_none();
        if (explicit || entries <= bytes / 2)
            && let Some(narrow) = all().map(|weight| u16::try_from(weight).ok()).collect()
        {
            return Table::Narrow(narrow);
        }
        if explicit || entries > bytes / 8 { Table::Source } else { Table::Wide(all().collect()) }
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        let cities = self.cities();
        match (&self.table, self.instance.weights()) {
            (Table::Narrow(weights), _) => View::Narrow(Matrix { weights, cities }),
            (Table::Wide(weights), _) | (_, Source::Matrix(weights)) => {
                View::Wide(Matrix { weights, cities })
            }
            (_, Source::Coordinates { rule, points }) => {
                View::Computed(Computed { points, formula: self.formula(*rule) })
            }
        }
    }

    #[inline]
    fn formula(&self, rule: Rule) -> Formula {
        match (self.scale, rule) {
            (Some(scale), _) => Formula::Line { scale },
            (None, Rule::Euc2d | Rule::Euc3d) => Formula::Line { scale: 1.0 },
            (None, rule) => Formula::Rule(rule),
        }
    }

    fn computed(&self) -> Option<Computed<'_>> {
        let Source::Coordinates { rule, points } = self.instance.weights() else { return None };
        Some(Computed { points, formula: self.formula(*rule) })
    }

    #[inline]
    pub fn cities(&self) -> usize {
        self.instance.cities()
    }

    #[inline]
    pub fn is_symmetric(&self) -> bool {
        self.instance.is_symmetric()
    }

    /// One weight, for code that is not hot.
    pub fn get(&self, a: City, b: City) -> Cost {
        with_lookup!(self, |lookup| lookup.get(a, b))
    }

    pub fn neighbors(&self) -> &Neighbors {
        self.neighbors.get_or_init(|| Neighbors::new(self))
    }

    /// The length of a closed path.
    pub fn length(&self, path: &[City]) -> Cost {
        let last = path[path.len() - 1];
        with_lookup!(self, |lookup| {
            path.iter().fold((0, last), |(sum, from), &to| (sum + lookup.get(from, to), to)).0
        })
    }

    /// The length of a tour given as each city's successor.
    pub fn adjacency_length(&self, next: &[City]) -> Cost {
        with_lookup!(self, |lookup| (0..).zip(next).map(|(city, &next)| lookup.get(city, next)).sum())
    }

    pub fn measure(&self, tour: &mut Tour) {
        tour.length = self.length(&tour.cities);
    }

    /// A cost in the problem's own units.
    pub fn to_length(&self, cost: Cost) -> Length {
        self.scale.map_or(Length::Integer(cost), |scale| Length::Real(cost as f64 / scale))
    }
}

/// The largest power of two by which the distances can be multiplied without a length overflowing.
fn finest_scale(points: &[Point]) -> f64 {
    let [low, high] = kd_tree::bounds(points.iter());
    let longest_tour = plane_distance(low, high) * points.len() as f64;
    let bits = libm::frexp(longest_tour).1;
    libm::ldexp(1.0, (LENGTH_BITS - bits).min(f64::MAX_EXP - 1))
}
