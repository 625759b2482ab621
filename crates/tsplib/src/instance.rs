use crate::{Error, Length, Metric, Rule, plane_distance};

/// A city's index, from 0. Files number cities in their own way.
pub type City = u32;

/// A city's coordinates. The third is zero in the plane.
pub type Point = [f64; 3];

/// Where an instance's weights come from.
#[derive(Debug, Clone, PartialEq)]
pub enum Weights {
    /// Computed on demand, so memory is linear.
    Coordinates {
        /// The rule that [`Metric::Tsplib`] applies.
        rule: Rule,
        /// One point a city.
        points: Vec<Point>,
    },
    /// The full matrix, row by row, with a diagonal of zeros.
    Matrix(Vec<i64>),
}

/// An instance of the travelling salesman problem.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    name: String,
    cities: usize,
    symmetric: bool,
    weights: Weights,
    fixed_edges: Vec<(City, City)>,
}

impl Instance {
    /// An instance with one city at each point.
    pub fn from_points(name: impl Into<String>, rule: Rule, points: Vec<Point>) -> Result<Self, Error> {
        if points.is_empty() {
            return Err(Error::new("an instance needs at least one city"));
        }
        let cities = points.len();
        let weights = Weights::Coordinates { rule, points };
        Ok(Self { name: name.into(), cities, symmetric: true, weights, fixed_edges: Vec::new() })
    }

    /// An instance from a full matrix given row by row. The diagonal is ignored.
    pub fn from_matrix(name: impl Into<String>, cities: usize, mut matrix: Vec<i64>) -> Result<Self, Error> {
        if cities == 0 || cities.checked_mul(cities) != Some(matrix.len()) {
            return Err(Error::new(format!(
                "{} weights do not make a square of {cities} cities",
                matrix.len()
            )));
        }
        matrix.iter_mut().step_by(cities + 1).for_each(|weight| *weight = 0);
        let symmetric = (0..cities).all(|a| (0..a).all(|b| matrix[a * cities + b] == matrix[b * cities + a]));
        Ok(Self {
            name: name.into(),
            cities,
            symmetric,
            weights: Weights::Matrix(matrix),
            fixed_edges: Vec::new(),
        })
    }

    /// The name that the file gives, which may be wrong.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of cities.
    pub fn cities(&self) -> usize {
        self.cities
    }

    /// Whether every edge weighs the same in both directions.
    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    /// The coordinates or the matrix.
    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// The edges that every tour must contain.
    pub fn fixed_edges(&self) -> &[(City, City)] {
        &self.fixed_edges
    }

    /// The weight from `a` to `b` under [`Metric::Tsplib`].
    #[inline]
    pub fn distance(&self, a: City, b: City) -> i64 {
        let (a, b) = (a as usize, b as usize);
        match &self.weights {
            _ if a == b => 0,
            Weights::Coordinates { rule, points } => rule.distance(points[a], points[b]),
            Weights::Matrix(matrix) => matrix[a * self.cities + b],
        }
    }

    /// The points that [`Metric::Euclidean`] measures between.
    pub fn points(&self) -> Result<&[Point], Error> {
        match &self.weights {
            Weights::Coordinates { points, .. } => Ok(points),
            Weights::Matrix(_) => Err(Error::new(format!(
                "{} has a matrix and no coordinates, so it has no euclidean metric; use \"tsplib\"",
                self.name
            ))),
        }
    }

    /// The length of a closed tour, which must visit every city once.
    pub fn length(&self, tour: &[City], metric: Metric) -> Result<Length, Error> {
        let mut seen = vec![false; self.cities];
        let distinct = tour
            .iter()
            .all(|&city| seen.get_mut(city as usize).is_some_and(|seen| !std::mem::replace(seen, true)));
        if !distinct || tour.len() != self.cities {
            return Err(Error::new("the tour does not visit every city once"));
        }
        let edges = tour.iter().zip(tour.iter().cycle().skip(1));
        Ok(match metric {
            Metric::Tsplib => Length::Integer(edges.map(|(&a, &b)| self.distance(a, b)).sum()),
            Metric::Euclidean => {
                let points = self.points()?;
                Length::Real(
                    edges.map(|(&a, &b)| plane_distance(points[a as usize], points[b as usize])).sum(),
                )
            }
        })
    }
}
