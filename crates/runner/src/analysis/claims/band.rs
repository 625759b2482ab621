//! The rule for a ratio, percentage or level that is said to lie in a band.

use super::judgement::{Effect, Judgement, NO_RUNS, Verdict};
use crate::analysis::scale::Sample;
use crate::analysis::short;
use crate::analysis::statistics::{Estimate, Interval, Summary, linearity, mean, rank_correlation};
use crate::spec::Measure;

/// A function of the means of some samples.
pub enum Quantity {
    /// Of one sample.
    Level,
    /// These four are of two samples.
    Ratio,
    Reduction,
    Increase,
    Difference,
    /// Of a sample at each of these places.
    Linearity(Vec<f64>),
    /// Of samples in their claimed order.
    RankCorrelation,
}

impl Quantity {
    /// None where it is undefined.
    fn estimate(&self, summaries: impl Iterator<Item = Summary>) -> Option<Estimate> {
        let means: Vec<Estimate> = summaries.map(Summary::estimate).collect();
        let estimate = match self {
            Self::Level => means[0],
            Self::Ratio => means[0].over(means[1])?,
            Self::Reduction => means[0].over(means[1])?.map(|ratio| 100.0 * (1.0 - ratio)),
            Self::Increase => means[0].over(means[1])?.map(|ratio| 100.0 * (ratio - 1.0)),
            Self::Difference => means[0].minus(means[1]),
            Self::Linearity(x) => linearity(x, &means),
            Self::RankCorrelation => rank_correlation(&means),
        };
        Some(estimate).filter(|estimate| estimate.value.is_finite())
    }

    /// The same for two samples that are paired by instance, as if there were `count` pairs. A ratio's interval
    /// is that of the residuals from it (the delta method).
    fn paired_estimate(&self, (a, b): &(Vec<f64>, Vec<f64>), count: usize) -> Option<Estimate> {
        let differences = |factor| {
            Some(
                Summary::of_differences(a, factor, b)?
                    .with_runs(count.max(a.len()))
                    .estimate(),
            )
        };
        let ratio = || {
            let divisor = Some(mean(b)).filter(|&divisor| divisor > 0.0)?;
            let ratio = mean(a) / divisor;
            Some(differences(ratio)?.map(|residual| ratio + residual / divisor))
        };
        match self {
            Self::Difference => differences(1.0),
            Self::Reduction => Some(ratio()?.map(|ratio| 100.0 * (1.0 - ratio))),
            Self::Increase => Some(ratio()?.map(|ratio| 100.0 * (ratio - 1.0))),
            _ => ratio(),
        }
    }

    fn noun(&self, measure: Measure) -> String {
        let measure = measure.noun();
        match self {
            Self::Level => format!("mean {measure}"),
            Self::Ratio => format!("ratio of {measure}"),
            Self::Reduction | Self::Increase => format!("relative difference in {measure}"),
            Self::Difference => format!("difference in {measure}"),
            Self::Linearity(_) => format!("R squared of {measure}"),
            Self::RankCorrelation => "rank correlation".into(),
        }
    }

    fn unit(&self, measure: Measure) -> &'static str {
        match self {
            Self::Difference if measure.is_percentage() => " points",
            Self::Level | Self::Difference => measure.unit(),
            Self::Reduction | Self::Increase => "%",
            _ => "",
        }
    }
}

pub fn describe(band: Interval) -> String {
    match (band.low.is_finite(), band.high.is_finite()) {
        (true, true) => format!("{} to {}", band.low, band.high),
        (true, false) => format!("at least {}", band.low),
        _ => format!("at most {}", band.high),
    }
}

/// An interval that straddles an edge of the band decides nothing.
pub(super) fn verdict_in(interval: Interval, band: Interval) -> Verdict {
    Verdict::of(band.contains(interval), !band.meets(interval))
}

pub fn judge(
    samples: &[Sample],
    quantity: &Quantity,
    band: Interval,
    measure: Measure,
) -> Judgement {
    let summaries: Option<Vec<Summary>> = samples.iter().map(Sample::summary).collect();
    let summaries = summaries.unwrap_or_default();
    let Some(runs) = summaries.iter().map(|summary| summary.runs).min() else {
        return Judgement::open(NO_RUNS);
    };
    let pairs = match (samples, quantity) {
        (_, Quantity::Linearity(_) | Quantity::RankCorrelation) => None,
        ([a, b], _) => a.paired_with(b),
        _ => None,
    };
    let estimate_with = |runs: usize| match &pairs {
        Some(pairs) => quantity.paired_estimate(pairs, runs),
        None => quantity.estimate(
            summaries
                .iter()
                .map(|summary| summary.with_runs(runs.max(summary.runs))),
        ),
    };
    let counted = match (&pairs, &samples[0].members) {
        (Some(_), _) => "paired instances",
        (_, Some(_)) => "instances",
        _ => "runs",
    };
    let Some(estimate) = estimate_with(runs) else {
        return Judgement::open("The quantity is undefined for these runs, as a ratio to zero is.");
    };
    let verdict = verdict_in(estimate.interval, band);
    let position = match verdict {
        Verdict::Reproduced => "lies inside",
        Verdict::NotReproduced => "lies outside",
        _ => "crosses an edge of",
    };
    let (noun, unit) = (quantity.noun(measure), quantity.unit(measure));
    let mut evidence = format!(
        "From {runs} {counted}, the {noun} is between {} and {}{unit}, which {position} the band ({}).",
        short(estimate.interval.low),
        short(estimate.interval.high),
        describe(band)
    );
    if let [a, b] = summaries[..] {
        evidence += &format!(" The means are {} and {}.", short(a.mean), short(b.mean));
    }
    let edges = [("at least", band.low), ("at most", band.high)].into_iter();
    let judgement = Judgement {
        verdict,
        measured: short(estimate.value),
        gist: format!(
            "the {noun} is {}{unit} where the claim needs {}{unit}",
            short(estimate.value),
            describe(band)
        ),
        difference: Some(estimate.value - estimate.value.clamp(band.low, band.high.max(band.low))),
        evidence,
        runs_needed: None,
        effect: Some(Effect {
            label: if unit.is_empty() {
                noun
            } else {
                format!("{noun} ({})", unit.trim())
            },
            estimate,
            levels: edges.filter(|(_, edge)| edge.is_finite()).collect(),
        }),
    };
    judgement.settled(counted, runs, |runs| {
        estimate_with(runs).map_or(Verdict::Inconclusive, |estimate| {
            verdict_in(estimate.interval, band)
        })
    })
}
