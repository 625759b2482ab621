//! The rules for a number that a paper prints.

use super::band::verdict_in;
use super::judgement::{Effect, Judgement, NO_RUNS, Verdict};
use crate::analysis::scale::{Sample, Scale, Sort};
use crate::analysis::short;
use crate::analysis::statistics::{Interval, Summary};
use crate::instances::catalog::HALF_LAST_DECIMAL;
use crate::spec::Printed;

/// A number with the published one's decimals, and more if it is small.
fn like(value: f64, printed: &Printed) -> String {
    let least = if printed.value.abs() < 100.0 { 2 } else { 0 };
    format!("{value:.*}", printed.decimals().max(least))
}

fn beside(measured: f64, printed: &Printed, verdict: Verdict, evidence: String) -> Judgement {
    Judgement {
        verdict,
        measured: like(measured, printed),
        gist: format!(
            "we measure {} where the paper has {}",
            like(measured, printed),
            printed.text
        ),
        difference: Some(measured - printed.value),
        evidence,
        runs_needed: None,
        effect: None,
    }
}

/// Such as "12 (3%) above it".
fn distance(measured: f64, printed: &Printed) -> String {
    let difference = measured - printed.value;
    let side = if difference < 0.0 { "below" } else { "above" };
    let amount = short(difference.abs());
    // A share of a small number, such as a gap, would mislead.
    if printed.value.abs() < 100.0 {
        return format!("{amount} {side} it");
    }
    format!(
        "{amount} ({}%) {side} it",
        short(100.0 * (difference / printed.value).abs())
    )
}

/// A published mean of `paper_runs` runs. It must fit our runs, and our mean must be within the tolerance.
pub fn mean(
    sample: &Sample,
    printed: &Printed,
    paper_runs: u32,
    tolerance: Option<f64>,
) -> Judgement {
    let Some(summary) = sample.summary() else {
        return Judgement::open(NO_RUNS);
    };
    let tolerance = tolerance
        .unwrap_or(sample.scale.tolerance(printed.value))
        .max(printed.rounding());
    let is_near = (summary.mean - printed.value).abs() <= tolerance;
    let fits = |summary: Summary| {
        summary
            .prediction(paper_runs)
            .meets(Interval::around(printed.value, printed.rounding()))
    };
    // Without this, noisy runs would land near a wrong value by luck.
    let is_sure = |summary: Summary| {
        // Misses that as many runs as the paper's did not meet, the paper's may not have met either.
        let ours = if summary.runs >= paper_runs as usize {
            summary.without_least_unseen().estimate()
        } else {
            summary.estimate()
        };
        Interval::around(printed.value, 2.0 * tolerance).contains(ours.interval)
    };
    let verdict = |summary| {
        Verdict::of(
            is_near && fits(summary) && is_sure(summary),
            !is_near && !fits(summary),
        )
    };

    let prediction = summary.prediction(paper_runs);
    let mut evidence = format!(
        "Our mean of {} runs is {}, {} the tolerance of {}. It {} our runs, whose mean of {paper_runs} would lie between {} and {}.",
        summary.runs,
        distance(summary.mean, printed),
        if is_near { "within" } else { "beyond" },
        short(tolerance),
        if fits(summary) {
            "fits"
        } else {
            "does not fit"
        },
        like(prediction.low, printed),
        like(prediction.high, printed),
    );
    if is_near && fits(summary) && !is_sure(summary) {
        evidence += " Our mean is too uncertain to tell.";
    }
    let judgement = Judgement {
        effect: Some(excess(summary, printed, sample.scale)),
        ..beside(summary.mean, printed, verdict(summary), evidence)
    };
    judgement.settled("runs", summary.runs, |runs| {
        verdict(summary.with_runs(runs))
    })
}

/// Our mean against the published one, in units that the values of a table share.
fn excess(summary: Summary, printed: &Printed, scale: Scale) -> Effect {
    let (label, unit) = match scale.sort {
        Sort::Gap => ("gap above the published one (points)", 1.0),
        _ if printed.value == 0.0 => ("mean above the published one", 1.0),
        _ => (
            "mean above the published one (%)",
            printed.value.abs() / 100.0,
        ),
    };
    Effect {
        label: label.into(),
        estimate: summary.estimate().map(|mean| (mean - printed.value) / unit),
        levels: vec![("published", 0.0)],
    }
}

/// A length that the paper reached by shortening a tour of length `start`. Such a gain can be a millionth of
/// the length, so the gain is judged: ours must be as large, within the tolerance, or larger.
pub fn reach(
    sample: &Sample,
    printed: &Printed,
    start: Option<f64>,
    tolerance: Option<f64>,
) -> Judgement {
    let Some(summary) = sample.summary() else {
        return Judgement::open(NO_RUNS);
    };
    let Some(start) = start.filter(|&start| start > printed.value) else {
        return Judgement::open(
            "No published tour longer than this is at hand, so there is no gain to judge.",
        );
    };
    let needed = start - printed.value;
    let of_a_gain = Scale {
        sort: Sort::Other,
        ..sample.scale
    };
    let enough = needed - tolerance.unwrap_or(of_a_gain.tolerance(needed));
    let gain = |summary: Summary| summary.estimate().map(|length| start - length);
    let verdict = |summary| verdict_in(gain(summary).interval, Interval::up_from(enough));
    let evidence = format!(
        "It lies {} below the tour of {}. Our {} runs gain {} on that tour ({} to {}), where {} is enough.",
        short(needed),
        like(start, printed),
        summary.runs,
        short(gain(summary).value),
        short(gain(summary).interval.low),
        short(gain(summary).interval.high),
        short(enough),
    );
    let effect = Effect {
        label: "gain (% of the published gain)".into(),
        estimate: gain(summary).map(|gain| 100.0 * gain / needed),
        levels: vec![("published", 100.0)],
    };
    let judgement = Judgement {
        effect: Some(effect),
        ..beside(summary.mean, printed, verdict(summary), evidence)
    };
    judgement.settled("runs", summary.runs, |runs| {
        verdict(summary.with_runs(runs))
    })
}

/// A length said to be the best known. One shorter tour supersedes it, and no number of runs confirms it.
pub fn record(lengths: &[f64], printed: &Printed) -> Judgement {
    let Some(best) = lengths.iter().copied().reduce(f64::min) else {
        return Judgement::open(NO_RUNS);
    };
    let (verdict, consequence) = if best < printed.value - printed.rounding() {
        (
            Verdict::Superseded,
            "It may still have been the best known when it was published.",
        )
    } else {
        (
            Verdict::Inconclusive,
            "No number of runs could show that none is shorter.",
        )
    };
    let evidence = format!(
        "Our shortest tour is {}. {consequence}",
        distance(best, printed)
    );
    beside(best, printed, verdict, evidence)
}

/// No verdict saves a published length that is below a proven optimum.
pub fn unless_unattainable(
    judgement: Judgement,
    printed: &Printed,
    optimum: Option<f64>,
) -> Judgement {
    match optimum
        .filter(|&optimum| printed.value + printed.rounding() < optimum - HALF_LAST_DECIMAL)
    {
        Some(optimum) => Judgement {
            verdict: Verdict::Unattainable,
            evidence: format!("The published length is below the proven optimum, {optimum}."),
            runs_needed: None,
            ..judgement
        },
        None => judgement,
    }
}
