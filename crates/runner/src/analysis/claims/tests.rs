use super::Verdict::{self, *};
use super::band::{self, Quantity};
use super::beats::{self, Pair};
use super::{Judgement, value};
use crate::analysis::scale::{Sample, Scale, Sort};
use crate::analysis::statistics::Interval;
use crate::spec::{Measure, Printed};

pub fn sample(sort: Sort, values: &[f64]) -> Sample {
    let least = if let Sort::Length(Some(optimum)) = sort {
        optimum
    } else {
        0.0
    };
    Sample {
        members: None,
        values: values.into(),
        scale: Scale {
            sort,
            possible: Interval::up_from(least),
        },
        pooled: 1,
    }
}

pub fn printed(text: &str) -> Printed {
    Printed::parse(text).unwrap()
}

pub fn pair(better: Sample, worse: Sample) -> Pair {
    Pair {
        better: ("a".into(), better),
        worse: ("b".into(), worse),
    }
}

/// Ten values in steps, around a mean.
fn around(mean: f64, step: f64) -> Sample {
    let values: Vec<f64> = (0..10)
        .map(|place| mean + step * (f64::from(place) - 4.5))
        .collect();
    sample(Sort::Other, &values)
}

fn verdicts(groups: &[Vec<Pair>]) -> Vec<Verdict> {
    let judgements = beats::judge(groups, Measure::Length);
    judgements
        .iter()
        .map(|judgement| judgement.verdict)
        .collect()
}

fn ratio(a: Sample, b: Sample, low: f64, high: f64) -> Judgement {
    band::judge(
        &[a, b],
        &Quantity::Ratio,
        Interval { low, high },
        Measure::Seconds,
    )
}

/// The runs have mean 100 and deviation 12, so one more lies between 71 and about 150.
#[test]
fn a_value_must_both_fit_our_runs_and_be_near_and_fails_only_if_it_is_neither() {
    for (text, paper_runs, expected) in [
        ("105", 1, Reproduced),
        ("75", 1, Inconclusive),
        ("75", 20, NotReproduced),
        ("86", 20, Inconclusive),
        ("60", 1, NotReproduced),
    ] {
        let judgement = value::mean(&around(100.0, 4.0), &printed(text), paper_runs, None);
        assert_eq!(
            judgement.verdict, expected,
            "{text} of {paper_runs}: {}",
            judgement.evidence
        );
    }
    let with_its_own_tolerance = value::mean(&around(100.0, 4.0), &printed("75"), 1, Some(30.0));
    assert_eq!(with_its_own_tolerance.verdict, Reproduced);
}

#[test]
fn noise_does_not_reproduce_a_value() {
    let noisy_gaps = sample(
        Sort::Gap,
        &[0.1, 0.2, 0.3, 0.3, 0.4, 0.6, 0.9, 1.3, 3.5, 4.5],
    );
    let far = value::mean(&noisy_gaps, &printed("3"), 1, None);
    assert_eq!((far.verdict, far.measured.as_str()), (Inconclusive, "1.21"));
    assert!(
        far.evidence.contains("between 0.00 and"),
        "{}",
        far.evidence
    );
    let near_by_luck = value::mean(&noisy_gaps, &printed("1.2"), 1, None);
    assert_eq!(near_by_luck.verdict, Inconclusive);
    assert!(
        near_by_luck
            .runs_needed
            .is_some_and(|runs| (30..=200).contains(&runs))
    );
}

#[test]
fn optimal_runs_confirm_an_optimal_mean_of_no_more_runs_and_allow_for_rare_misses() {
    let verdict = |runs, text, paper_runs| {
        let optimal = sample(Sort::Length(Some(6659.43)), &vec![6659.43; runs]);
        value::mean(&optimal, &printed(text), paper_runs, None).verdict
    };
    assert_eq!(verdict(5, "6659", 2), Reproduced);
    assert_eq!(verdict(5, "6659", 20), Inconclusive);
    assert_eq!(verdict(20, "6670", 20), Reproduced);
    assert_eq!(verdict(30, "6700", 2), Inconclusive);
    assert_eq!(verdict(30, "7561", 2), NotReproduced);
}

#[test]
fn a_length_below_a_proven_optimum_is_unattainable_unless_it_rounds_to_it() {
    let verdict = |text, optimum| {
        value::unless_unattainable(Judgement::open(""), &printed(text), Some(optimum)).verdict
    };
    assert_eq!(verdict("428.6116", 428.8718), Unattainable);
    assert_eq!(verdict("6659", 6659.43), Inconclusive);
}

#[test]
fn a_length_is_reached_by_most_of_its_gain_or_by_more() {
    let verdict = |ours| {
        let runs = sample(Sort::Length(None), &[ours; 5]);
        value::reach(&runs, &printed("299342.5352"), Some(299_347.644_1), None).verdict
    };
    assert_eq!(
        [299_341.0, 299_343.0, 299_347.36].map(verdict),
        [Reproduced, Reproduced, NotReproduced]
    );
}

#[test]
fn a_record_is_superseded_by_one_shorter_tour_and_is_never_confirmed() {
    assert_eq!(
        value::record(&[99.9], &printed("100.00")).verdict,
        Superseded
    );
    assert_eq!(
        value::record(&[99.999], &printed("100.00")).verdict,
        Inconclusive
    );
}

#[test]
fn two_runs_are_inconclusive_however_clear_they_look() {
    let two = |value| sample(Sort::Other, &[value; 2]);
    assert_eq!(
        value::mean(&two(10.0), &printed("99"), 1, None).verdict,
        Inconclusive
    );
    assert_eq!(verdicts(&[vec![pair(two(1.0), two(90.0))]]), [Inconclusive]);
    assert_eq!(ratio(two(1.0), two(1.0), 0.9, 1.1).runs_needed, Some(5));
}

#[test]
fn a_lead_holds_a_reversal_or_a_sure_tie_fails_and_an_unsure_tie_stays_open() {
    let groups = [
        (100., 150., 1.),
        (150., 100., 1.),
        (100., 100.5, 1.),
        (100., 100.5, 10.),
    ];
    let groups = groups.map(|(a, b, step)| vec![pair(around(a, step), around(b, step))]);
    assert_eq!(
        verdicts(&groups),
        [Reproduced, NotReproduced, NotReproduced, Inconclusive]
    );
}

#[test]
fn one_reversed_pair_refutes_a_ranking_and_one_unsure_pair_leaves_it_open() {
    let with = |a, b| {
        vec![
            pair(around(10., 1.), around(50., 1.)),
            pair(around(a, 1.), around(b, 1.)),
        ]
    };
    assert_eq!(
        verdicts(&[with(90., 50.), with(10., 10.)]),
        [NotReproduced, Inconclusive]
    );
}

#[test]
fn holms_correction_takes_away_a_lead_that_is_significant_only_alone() {
    let marginal = || vec![pair(around(10., 1.), around(13.5, 1.))];
    assert_eq!(verdicts(&[marginal()]), [Reproduced]);
    let corrected = beats::judge(&[marginal(), marginal(), marginal()], Measure::Length);
    assert_eq!(
        (corrected[0].verdict, corrected[0].runs_needed),
        (Inconclusive, Some(15))
    );
}

#[test]
fn a_ratio_holds_inside_the_band_fails_outside_it_and_is_open_across_an_edge() {
    let judge = |low, high| ratio(around(369., 10.), around(100., 1.), low, high);
    assert_eq!(
        (judge(3., 4.5).verdict, judge(3., 4.5).measured.as_str()),
        (Reproduced, "3.69")
    );
    assert_eq!(judge(4., 6.5).verdict, Inconclusive);
    assert_eq!(judge(4.5, 6.5).verdict, NotReproduced);
    assert_eq!(
        ratio(around(10., 1.), around(0., 0.), 0., 1.).verdict,
        Inconclusive
    );
}

#[test]
fn a_claim_on_every_instance_fails_with_one_and_is_open_while_one_is() {
    let all = |verdicts: [Verdict; 2]| {
        let part = |verdict| {
            (
                String::new(),
                Judgement {
                    verdict,
                    ..Judgement::open("")
                },
            )
        };
        Judgement::all(verdicts.map(part).into(), f64::abs).verdict
    };
    assert_eq!(all([Reproduced, Reproduced]), Reproduced);
    assert_eq!(all([Reproduced, Inconclusive]), Inconclusive);
    assert_eq!(all([NotReproduced, Inconclusive]), NotReproduced);
}

#[test]
fn poor_tours_that_may_differ_by_over_a_percent_are_not_called_equal() {
    let lengths = |mean| sample(Sort::Length(Some(2755.0)), &around(mean, 100.0).values);
    assert_eq!(
        verdicts(&[vec![pair(lengths(20_499.0), lengths(20_572.0))]]),
        [Inconclusive]
    );
}
