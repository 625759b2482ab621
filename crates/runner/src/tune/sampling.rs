//! Draws candidates: at first uniformly, and later around the elites.

use serde_json::{Map, Value};
use tourlab_solver::Random;

use crate::analysis::statistics::standard_normal;
use crate::spec::{Domain, Space};

/// What a candidate's children are drawn from, for one parameter.
#[derive(Debug, Clone)]
enum Spread {
    /// The deviation of a normal distribution around its value, as a share of the range.
    Deviation(f64),
    /// The chance of each category.
    Chances(Vec<f64>),
}

/// A point of a space, with the distribution of its children.
#[derive(Debug, Clone)]
pub struct Point {
    /// One for each parameter, and None where its condition does not hold.
    pub values: Vec<Option<Value>>,
    /// All the algorithm's, with those values.
    pub settings: Map<String, Value>,
    spreads: Vec<Spread>,
}

const FIRST_DEVIATION: f64 = 0.5;
/// The chance that a child has all its parent's categories stays below about this.
const MOST_LIKENESS: f64 = 0.2;

impl Point {
    /// `value` gives that of each active parameter, or None if it has none.
    fn new(
        space: &Space,
        written: &Map<String, Value>,
        mut value: impl FnMut(usize) -> Option<Value>,
    ) -> Option<Self> {
        let (mut settings, mut values) = (written.clone(), Vec::new());
        for (index, parameter) in space.0.iter().enumerate() {
            let chosen = if parameter.is_active(&settings) {
                Some(value(index)?)
            } else {
                None
            };
            chosen
                .iter()
                .for_each(|value| parameter.set(&mut settings, value.clone()));
            values.push(chosen);
        }
        let spreads = space.0.iter().map(|parameter| match &parameter.domain {
            Domain::Categories(values) => {
                Spread::Chances(vec![1.0 / values.len() as f64; values.len()])
            }
            Domain::Range { .. } => Spread::Deviation(FIRST_DEVIATION),
        });
        Some(Self {
            values,
            settings,
            spreads: spreads.collect(),
        })
    }

    /// The algorithm as it is written, if that lies in the space.
    pub fn written(space: &Space, written: &Map<String, Value>) -> Option<Self> {
        Self::new(space, written, |index| {
            let value = space.0[index].get(written);
            space.0[index].domain.place_of(value).map(|_| value.clone())
        })
    }

    pub fn uniform(space: &Space, written: &Map<String, Value>, random: &mut Random) -> Self {
        Self::new(space, written, |index| {
            Some(space.0[index].domain.at(random.unit()))
        })
        .expect("every parameter gets a value")
    }

    /// Each parameter's place in its domain, from 0 to 1.
    pub fn places(&self, space: &Space) -> Vec<Option<f64>> {
        space
            .0
            .iter()
            .zip(&self.values)
            .map(|(parameter, value)| parameter.domain.place_of(value.as_ref()?))
            .collect()
    }

    /// A parameter that is inactive in the parent is drawn uniformly. The child inherits the distribution.
    pub fn child(&self, space: &Space, written: &Map<String, Value>, random: &mut Random) -> Self {
        let places = self.places(space);
        let draw = |index: usize| {
            let place = match (&self.spreads[index], places[index]) {
                (_, None) => random.unit(),
                (Spread::Deviation(deviation), Some(center)) => {
                    truncated_normal(center, *deviation, random)
                }
                (Spread::Chances(chances), Some(_)) => {
                    (weighted(chances, random) as f64 + 0.5) / chances.len() as f64
                }
            };
            Some(space.0[index].domain.at(place))
        };
        let child = Self::new(space, written, draw).expect("every parameter gets a value");
        Self {
            spreads: self.spreads.clone(),
            ..child
        }
    }

    /// Draws the distribution in before an iteration with so many `children`. `progress` is the share of the
    /// iterations that have passed.
    pub fn narrow(&mut self, space: &Space, children: usize, progress: f64) {
        let (root, places) = (1.0 / space.0.len() as f64, self.places(space));
        for (spread, place) in self.spreads.iter_mut().zip(places) {
            match (spread, place) {
                (_, None) => {}
                (Spread::Deviation(deviation), _) => *deviation /= (children as f64).powf(root),
                (Spread::Chances(chances), Some(place)) => {
                    let own = (place * chances.len() as f64) as usize;
                    for (category, chance) in chances.iter_mut().enumerate() {
                        *chance = (*chance * (1.0 - progress)
                            + progress * f64::from(category == own))
                        .min(MOST_LIKENESS.powf(root));
                    }
                    normalize(chances);
                }
            }
        }
    }

    /// The soft restart, for when its children have become alike.
    pub fn widen(&mut self, children: usize) {
        let factor = (children.max(2) as f64).powf(1.0 / self.spreads.len() as f64);
        for spread in &mut self.spreads {
            match spread {
                Spread::Deviation(deviation) => {
                    *deviation = (*deviation * factor * factor).min(FIRST_DEVIATION / factor)
                }
                Spread::Chances(chances) => {
                    let greatest = chances.iter().copied().fold(0.0, f64::max);
                    chances
                        .iter_mut()
                        .for_each(|chance| *chance = 0.9 * *chance + 0.1 * greatest);
                    normalize(chances);
                }
            }
        }
    }
}

fn normalize(chances: &mut [f64]) {
    let sum: f64 = chances.iter().sum();
    chances.iter_mut().for_each(|chance| *chance /= sum);
}

/// An index, with a chance in proportion to its weight.
pub fn weighted(weights: &[f64], random: &mut Random) -> usize {
    let mut left = random.unit() * weights.iter().sum::<f64>();
    let passes = |weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(passes).unwrap_or(weights.len() - 1)
}

/// Held between 0 and 1, as `center` is.
fn truncated_normal(center: f64, deviation: f64, random: &mut Random) -> f64 {
    loop {
        let place = center + deviation * standard_normal(random);
        if (0.0..=1.0).contains(&place) {
            return place;
        }
    }
}
