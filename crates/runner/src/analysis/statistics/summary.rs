//! The intervals that verdicts rest on. They allow for the skew of tour lengths, and never leave the
//! range of possible values. docs/statistics.md gives the method, and `claims/calibration.rs` tests it.

use statrs::distribution::{Beta, ContinuousCDF};
use tourlab_solver::Random;

use super::interval::t_quantile;
use super::{
    ALPHA, Interval, correlation, deviation, mean, quantile, r_squared, ranks, sorted,
    standard_normal,
};

/// An upper end allows for one more run, which is above the worst by this many times the worst's distance from
/// the mean, over the root of the number of runs. Less lets five lognormal runs err in over 5% of samples.
const UNSEEN_REACH: f64 = 4.0;
/// The draws behind the interval of a rank correlation.
const DRAWS: usize = 1000;
const NORMAL_QUANTILE: f64 = 1.96;

/// What an interval needs to know of a sample. With other `runs`, it foretells the interval of a larger one.
#[derive(Debug, Clone, Copy)]
pub struct Summary {
    pub runs: usize,
    pub mean: f64,
    deviation: f64,
    worst: f64,
    least_unseen: f64,
    possible: Interval,
    /// For a percentage of successes, the trials behind each value.
    trials: Option<usize>,
    /// Differences have no side to be skewed to.
    is_symmetric: bool,
}

/// A quantity, with its interval.
#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    pub interval: Interval,
}

impl Summary {
    /// `least_unseen` is the least that the run which an upper end allows for is taken to be. None for no values.
    pub fn new(values: &[f64], possible: Interval, least_unseen: f64) -> Option<Self> {
        let (mean, worst) = (mean(values), values.iter().copied().reduce(f64::max)?);
        Some(Self {
            runs: values.len(),
            mean,
            deviation: deviation(values).unwrap_or(0.0),
            worst,
            least_unseen,
            possible,
            trials: None,
            is_symmetric: false,
        })
    }

    /// Of each value of `a` less `factor` times its partner in `b`.
    pub fn of_differences(a: &[f64], factor: f64, b: &[f64]) -> Option<Self> {
        let differences: Vec<f64> = a.iter().zip(b).map(|(a, b)| a - factor * b).collect();
        let summary = Self::new(&differences, Interval::EVERYTHING, f64::NEG_INFINITY)?;
        Some(Self {
            is_symmetric: true,
            ..summary
        })
    }

    /// Takes each value for the percentage of successes in so many trials.
    pub fn of_successes(self, trials: usize) -> Self {
        Self {
            trials: Some(trials),
            ..self
        }
    }

    pub fn without_least_unseen(self) -> Self {
        Self {
            least_unseen: f64::NEG_INFINITY,
            ..self
        }
    }

    pub fn with_runs(self, runs: usize) -> Self {
        Self { runs, ..self }
    }

    /// The true mean.
    pub fn estimate(self) -> Estimate {
        Estimate {
            value: self.mean,
            interval: self.interval(0.0),
        }
    }

    /// Where a mean of so many more runs would lie.
    pub fn prediction(self, runs: u32) -> Interval {
        self.interval(1.0 / f64::from(runs))
    }

    fn interval(self, future_variance: f64) -> Interval {
        if let Some(trials) = self.trials {
            return self.binomial_interval(trials, future_variance);
        }
        let Some(t) = t_quantile(self.runs - 1) else {
            return self.possible;
        };
        let runs = self.runs as f64;
        let error = (1.0 / runs + future_variance).sqrt();
        let low = self.mean - t * self.deviation * error;
        if self.is_symmetric {
            return Interval::around(self.mean, self.mean - low);
        }

        let unseen = self.worst + UNSEEN_REACH / runs.sqrt() * (self.worst - self.mean);
        let beyond = unseen.max(self.least_unseen).min(self.possible.high) - self.mean;
        let mean = self.mean + beyond / (runs + 1.0);
        let squares = (runs - 1.0) * self.deviation.powi(2) + beyond.powi(2) * runs / (runs + 1.0);
        let radius = t * (squares / runs).sqrt() * error;
        // This is the interval of the cube root of the excess over the least possible value, which is
        // near normal for gamma-like runs (Wilson and Hilferty).
        let excess = mean - self.possible.low;
        let step = if excess > 0.0 {
            radius / (3.0 * excess)
        } else {
            0.0
        };
        let high = mean + radius * (1.0 + step + step * step / 3.0);
        Interval { low, high }.within(self.possible)
    }

    /// Clopper and Pearson's, which has a width even if every trial ended alike.
    fn binomial_interval(self, trials: usize, future_variance: f64) -> Interval {
        let count = (self.runs * trials) as f64;
        let successes = (self.mean / 100.0 * count).round();
        let end = |a, b, share, sure| Beta::new(a, b).map_or(sure, |beta| beta.inverse_cdf(share));
        let low = end(successes, count - successes + 1.0, ALPHA / 2.0, 0.0);
        let high = end(successes + 1.0, count - successes, 1.0 - ALPHA / 2.0, 1.0);
        let future = |share: f64| {
            NORMAL_QUANTILE * (share * (1.0 - share) * future_variance / trials as f64).sqrt()
        };
        Interval {
            low: 100.0 * (low - future(low)),
            high: 100.0 * (high + future(high)),
        }
        .within(self.possible)
    }
}

impl Estimate {
    /// Its distances to the lower and the upper end.
    fn margins(self) -> (f64, f64) {
        (
            (self.value - self.interval.low).max(0.0),
            (self.interval.high - self.value).max(0.0),
        )
    }

    /// By Zou and Donner's method of variance estimates recovery, which keeps each side's skew.
    pub fn minus(self, other: Self) -> Self {
        let value = self.value - other.value;
        let ((below, above), (other_below, other_above)) = (self.margins(), other.margins());
        let interval = Interval {
            low: value - below.hypot(other_above),
            high: value + above.hypot(other_below),
        };
        Self { value, interval }
    }

    /// The same on the logarithms. None unless the divisor is positive and this is not negative.
    pub fn over(self, other: Self) -> Option<Self> {
        if self.value < 0.0 || other.value <= 0.0 {
            return None;
        }
        if self.value == 0.0 {
            let high = if self.interval.high == 0.0 {
                0.0
            } else {
                self.interval.high / other.interval.low.max(0.0)
            };
            return Some(Self {
                value: 0.0,
                interval: Interval { low: 0.0, high },
            });
        }
        let [ours, theirs] = [self, other].map(|side| side.map(|value| value.max(0.0).ln()));
        Some(ours.minus(theirs).map(f64::exp))
    }

    /// Under a function that only rises or only falls.
    pub fn map(self, monotone: impl Fn(f64) -> f64) -> Self {
        let (a, b) = (monotone(self.interval.low), monotone(self.interval.high));
        Self {
            value: monotone(self.value),
            interval: Interval {
                low: a.min(b),
                high: a.max(b),
            },
        }
    }
}

/// R² of a line through true means. Noise alone lowers the R² of measured ones, so the interval lets the
/// residuals be shorter or longer by the noise's length, and the line's rise by the widest margin.
pub fn linearity(x: &[f64], means: &[Estimate]) -> Estimate {
    let values: Vec<f64> = means.iter().map(|mean| mean.value).collect();
    let value = r_squared(x, &values);
    let total = deviation(&values).unwrap_or(0.0) * (values.len() as f64 - 1.0).sqrt();
    let (explained, residual) = (total * value.sqrt(), total * (1.0 - value).max(0.0).sqrt());
    let margins = means
        .iter()
        .map(|mean| mean.margins().0.max(mean.margins().1));
    let (noise, widest) = (
        margins.clone().fold(0.0, f64::hypot),
        margins.fold(0.0, f64::max),
    );
    let share = |explained: f64, residual: f64| match explained {
        ..=0.0 => 0.0,
        f64::INFINITY => 1.0,
        _ => 1.0 / (1.0 + (residual.max(0.0) / explained).powi(2)),
    };
    let interval = Interval {
        low: share(explained - widest, residual + noise),
        high: share(explained + widest, residual - noise),
    };
    Estimate { value, interval }
}

/// Spearman's correlation of some means with their order. Its interval comes from drawing each mean anew,
/// with a fixed seed, from the two-piece normal distribution that its own interval describes.
pub fn rank_correlation(means: &[Estimate]) -> Estimate {
    let order: Vec<f64> = (0..means.len()).map(|place| place as f64).collect();
    let spearman = |values: Vec<f64>| correlation(&order, &ranks(&values).0);
    let mut random = Random::new(0);
    let mut draw = |mean: &Estimate| {
        let normal = standard_normal(&mut random);
        let (below, above) = mean.margins();
        mean.value + normal / NORMAL_QUANTILE * if normal < 0.0 { below } else { above }
    };
    let drawn = sorted(
        (0..DRAWS)
            .map(|_| spearman(means.iter().map(&mut draw).collect()))
            .collect(),
    );
    let value = spearman(means.iter().map(|mean| mean.value).collect());
    let interval = Interval {
        low: quantile(&drawn, ALPHA / 2.0).min(value),
        high: quantile(&drawn, 1.0 - ALPHA / 2.0).max(value),
    };
    Estimate { value, interval }
}
