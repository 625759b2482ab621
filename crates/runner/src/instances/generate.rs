//! Seeded random instances. They are made in whole numbers by a generator of their own, and must never
//! change: stored results and papers refer to them by name.

use serde::{Deserialize, Serialize};
use tourlab_tsplib::{Instance, Rule, limits};

/// The side of the square, and one more than the heaviest arc.
const SIDE: u64 = 1_000_000;
const MOST_INSTANCES: usize = 100_000;

/// The kinds of random instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    /// Uniform in the square.
    Uniform,
    /// About normal around one uniform center for every hundred cities, as in the DIMACS challenge.
    Clustered,
    /// A square grid, each city moved by up to a quarter of the spacing.
    Grid,
    /// Uniform on random line segments.
    Lines,
    /// A matrix of independent uniform weights.
    Asymmetric,
}

impl Family {
    const ALL: [Self; 5] = [
        Self::Uniform,
        Self::Clustered,
        Self::Grid,
        Self::Lines,
        Self::Asymmetric,
    ];

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// All that decides one generated instance.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Generated {
    family: Family,
    /// Its size.
    pub cities: usize,
    seed: u64,
    /// From 1.
    number: usize,
}

/// Steele, Lea and Flood's SplitMix64.
struct SplitMix(u64);

impl SplitMix {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, limit: u64) -> i64 {
        ((u128::from(self.next()) * u128::from(limit)) >> 64) as i64
    }

    fn point(&mut self) -> [i64; 2] {
        [self.below(SIDE), self.below(SIDE)]
    }

    /// The sum of twelve uniform numbers, which is close to normal with this deviation.
    fn normal(&mut self, deviation: u64) -> i64 {
        (0..12).map(|_| self.below(deviation + 1)).sum::<i64>() - 6 * deviation as i64
    }
}

impl Generated {
    /// The first `count` instances of a family, size and seed.
    pub fn batch(
        family: &str,
        cities: usize,
        count: usize,
        seed: u64,
    ) -> Result<Vec<Self>, String> {
        let known = Family::ALL
            .into_iter()
            .find(|known| known.name().eq_ignore_ascii_case(family));
        let family = known.ok_or_else(|| {
            format!(
                "there is no generator {family:?}; choose from {}",
                Family::ALL.map(Family::name).join(", ")
            )
        })?;
        let most = if family == Family::Asymmetric {
            limits::MATRIX_CITIES
        } else {
            limits::CITIES
        };
        if !(1..=most).contains(&cities) {
            return Err(format!("cities must be from 1 to {most}, not {cities}"));
        }
        if !(1..=MOST_INSTANCES).contains(&count) {
            return Err(format!(
                "count must be from 1 to {MOST_INSTANCES}, not {count}"
            ));
        }
        let numbers_each = if family == Family::Asymmetric {
            cities * cities
        } else {
            3 * cities
        };
        if numbers_each * count > limits::MATRIX_CITIES.pow(2) {
            return Err(format!(
                "{count} instances of {cities} cities would take over 3 GB"
            ));
        }
        Ok((1..=count)
            .map(|number| Self {
                family,
                cities,
                seed,
                number,
            })
            .collect())
    }

    /// `uniform-100`, or `uniform-100-s7` under another seed than 1.
    pub fn set_name(&self) -> String {
        let seed = if self.seed == 1 {
            String::new()
        } else {
            format!("-s{}", self.seed)
        };
        format!("{}-{}{seed}", self.family.name(), self.cities)
    }

    /// `uniform-100#3`.
    pub fn name(&self) -> String {
        format!("{}#{}", self.set_name(), self.number)
    }

    /// Makes the instance.
    pub fn instance(&self) -> Result<Instance, tourlab_tsplib::Error> {
        let cities = self.cities as u64;
        let keys = [self.seed, self.family as u64, cities, self.number as u64];
        let mut random = SplitMix(
            keys.into_iter()
                .fold(0, |state, key| SplitMix(state ^ key).next()),
        );
        let random = &mut random;
        let mut points: Vec<[i64; 2]> = match self.family {
            Family::Uniform => (0..cities).map(|_| random.point()).collect(),
            Family::Clustered => {
                let centers: Vec<_> = (0..(cities / 100).max(2)).map(|_| random.point()).collect();
                // Below 2,500 cities the challenge's deviation would make the clusters overlap.
                let deviation = SIDE / cities.isqrt().max(50);
                let city = |_| {
                    centers[random.below(centers.len() as u64) as usize]
                        .map(|at| at + random.normal(deviation))
                };
                (0..cities).map(city).collect()
            }
            Family::Grid => {
                let side = (cities - 1).isqrt() + 1;
                let spacing = SIDE / side;
                let city = |k: u64| {
                    [k % side, k / side]
                        .map(|step| (step * spacing) as i64 + random.below(spacing / 2))
                };
                (0..cities).map(city).collect()
            }
            Family::Lines => {
                let lines: Vec<_> = (0..(cities.isqrt() / 3).max(2))
                    .map(|_| [random.point(), random.point()])
                    .collect();
                let city = |_| {
                    let [from, to] = lines[random.below(lines.len() as u64) as usize];
                    let along = random.below(SIDE);
                    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * along / SIDE as i64)
                };
                (0..cities).map(city).collect()
            }
            Family::Asymmetric => {
                let weights = (0..cities * cities).map(|_| random.below(SIDE)).collect();
                return Instance::from_matrix(self.name(), self.cities, weights);
            }
        };
        // The order of a grid's cities would be a good tour.
        for place in (1..points.len()).rev() {
            points.swap(place, random.below(place as u64 + 1) as usize);
        }
        let points = points
            .into_iter()
            .map(|[x, y]| [x as f64, y as f64, 0.0])
            .collect();
        Instance::from_points(self.name(), Rule::Euc2d, points)
    }
}
