//! Expected values are from SciPy 1.17, and Nemenyi's from scikit-posthocs.

use super::*;

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() < 1e-8,
        "found {found}, expected {expected}"
    );
}

fn progression(start: u32, step: usize, count: usize) -> Vec<f64> {
    (start..).step_by(step).take(count).map(f64::from).collect()
}

#[test]
fn mann_whitney_agrees_with_scipy() {
    let cases: [(&[f64], &[f64], f64, f64); 10] = [
        (&[1., 2., 3.], &[4., 5., 6.], 0.1, 1.0),
        (
            &[19., 22., 16., 29., 24.],
            &[20., 11., 17., 12.],
            0.111_111_111_111,
            0.15,
        ),
        (
            &[1., 2., 2., 3., 3., 3.],
            &[2., 3., 4., 4., 5.],
            0.088_713_691_997,
            0.816_666_666_667,
        ),
        (&[5., 5., 5.], &[5., 5., 5.], 1.0, 0.5),
        (&[1., 2., 3., 4.], &[1., 2., 3., 4.], 1.0, 0.5),
        (&[1.], &[2.], 1.0, 1.0),
        (&[7.], &[7.], 1.0, 0.5),
        (
            &[2.5],
            &progression(1, 1, 12),
            0.461_538_461_538,
            0.833_333_333_333,
        ),
        (
            &progression(1, 2, 9),
            &progression(6, 2, 10),
            0.055_013_832_354,
            0.766_666_666_667,
        ),
        (
            &progression(1, 2, 8),
            &progression(6, 2, 10),
            0.026_646_556_058,
            0.8125,
        ),
    ];
    for (a, b, p, a12) in cases {
        let (forward, backward) = (
            RankTest::mann_whitney(a, b).unwrap(),
            RankTest::mann_whitney(b, a).unwrap(),
        );
        assert_close(forward.p, p);
        assert_close(backward.p, p);
        assert_close(forward.a12, a12);
        assert_close(backward.a12, 1.0 - a12);
    }
    assert_eq!(RankTest::mann_whitney(&[], &[1.0]), None);
}

#[test]
fn holm_steps_down_and_never_falls() {
    for (found, expected) in holm(&[0.04, 0.01, 0.03, 0.6, 0.7])
        .into_iter()
        .zip([0.12, 0.05, 0.12, 1.0, 1.0])
    {
        assert_close(found, expected);
    }
}

#[test]
fn friedman_and_nemenyi_agree_with_scipy_under_ties() {
    let blocks = [
        [1, 2, 3, 4],
        [2, 1, 4, 3],
        [1, 3, 3, 5],
        [1, 2, 2, 2],
        [3, 1, 6, 7],
        [1, 4, 5, 9],
    ];
    let test = Friedman::test(&blocks.map(|block| block.map(f64::from).to_vec())).unwrap();
    assert_close(test.chi_squared, 13.363_636_363_636);
    assert_close(test.p, 0.003_912_713_985);
    assert_close(test.mean_ranks[1], 1.916_666_666_667);
    assert_close(test.nemenyi(0, 1), 0.862_382_578_275);
    assert_close(test.nemenyi(0, 3), 0.009_452_628_260);
    assert_close(test.critical_difference(), 1.914_843_226_590);
}

#[test]
fn friedman_finds_nothing_among_identical_treatments_and_needs_two_blocks() {
    assert_eq!(
        Friedman::test(&[vec![1.0; 3], vec![2.0; 3]]).map(|test| test.p),
        Some(1.0)
    );
    assert_eq!(Friedman::test(&[vec![1.0, 2.0]]), None);
}

#[test]
fn intervals_and_r_squared_agree_with_scipy() {
    let values = [10., 12., 9., 14., 11.];
    assert_close(confidence_interval(&values).unwrap().low, 8.811_611_611_900);
    assert_close(r_squared(&[1., 2., 3., 4., 5.], &values), 0.108_108_108_108);
    assert_eq!(confidence_interval(&[3.0]), None);
}

fn summary(values: &[f64], least: f64) -> Summary {
    Summary::new(values, Interval::up_from(least), f64::NEG_INFINITY).unwrap()
}

/// The upper ends were worked with SciPy from the sample and its unseen run, 19.009.
#[test]
fn a_verdicts_interval_is_students_below_and_wider_above() {
    let values = [10., 12., 9., 14., 11.];
    let unbounded = summary(&values, f64::NEG_INFINITY);
    assert_close(unbounded.estimate().interval.low, 8.811_611_611_900);
    assert_close(unbounded.prediction(2).low, 6.731_734_472_590);
    assert_close(unbounded.estimate().interval.high, 16.999_456_028_887);
    assert_close(
        summary(&values, 0.0).estimate().interval.high,
        17.560_476_673_905,
    );
    assert_eq!(summary(&values, 9.0).prediction(1).low, 9.0);
}

#[test]
fn a_difference_and_a_ratio_combine_the_margins_that_face_each_other() {
    let estimate = |low, value, high| Estimate {
        value,
        interval: Interval { low, high },
    };
    let difference = estimate(7., 10., 15.).minus(estimate(-10., 2., 6.));
    assert_eq!(difference.interval, Interval { low: 3., high: 21. });
    let ratio = estimate(2., 4., 8.).over(estimate(2., 2., 2.)).unwrap();
    assert_close(ratio.interval.low, 1.0);
    assert_close(ratio.interval.high, 4.0);
    let from_zero = estimate(0., 4., 8.).over(estimate(0., 2., 3.)).unwrap();
    assert_eq!(from_zero.interval, Interval::up_from(0.0));
}

#[test]
fn exact_means_give_scipys_rank_correlation_and_r_squared_with_no_width() {
    let means = [10., 12., 9., 14., 11.].map(|mean| summary(&[mean; 5], 0.0).estimate());
    for (found, expected) in [
        (rank_correlation(&means), 0.3),
        (linearity(&[1., 2., 3., 4., 5.], &means), 0.108_108_108_108),
    ] {
        assert_close(found.value, expected);
        assert_close(found.interval.low, expected);
        assert_close(found.interval.high, expected);
    }
}

#[test]
fn a_share_has_scipys_exact_binomial_interval() {
    let interval = |values: &[f64], trials| {
        summary(values, 0.0)
            .of_successes(trials)
            .estimate()
            .interval
    };
    for (found, low, high) in [
        (interval(&[100.0; 5], 1), 47.818, 100.0),
        (interval(&[0.0, 50.0, 50.0, 0.0, 50.0], 2), 6.674, 65.245),
    ] {
        assert!(
            (found.low - low).abs() < 0.01 && (found.high - high).abs() < 0.01,
            "{found:?}"
        );
    }
}

#[test]
fn wilcoxon_agrees_with_scipy() {
    let series = |factor: u32, modulus: u32, offset: u32| {
        Vec::from_iter((0..60).map(|k| f64::from(k * factor % modulus + offset)))
    };
    for (a, b, p) in [
        (
            vec![12.0, 15.0, 9.0, 20.0, 31.0, 7.0, 18.0, 25.0, 11.0, 14.0],
            vec![13.5, 14.25, 12.0, 27.0, 33.5, 7.5, 24.0, 21.0, 16.0, 22.0],
            0.048828125,
        ),
        (
            vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0],
            vec![2.0, 3.0, 4.0, 6.0, 7.0, 6.0, 6.0, 11.0],
            0.078125,
        ),
        (series(37, 23, 0), series(11, 19, 3), 0.4792555299479855),
    ] {
        let test = RankTest::wilcoxon(&a, &b).unwrap();
        assert!(
            (test.p - p).abs() < 1e-9 && test.a12 > 0.5,
            "{test:?} against {p}"
        );
    }
}

#[test]
fn conovers_test_drops_what_irace_drops() {
    // The rank sums are 8, 11, 18 and 23. irace's `aux2.friedman` keeps the first two.
    let blocks = [
        [1, 2, 3, 4],
        [1, 2, 3, 4],
        [2, 1, 3, 4],
        [1, 3, 2, 4],
        [2, 1, 4, 3],
        [1, 2, 3, 4],
    ];
    let blocks: Vec<Vec<f64>> = blocks
        .iter()
        .map(|block| block.map(f64::from).into())
        .collect();
    assert_eq!(Friedman::worse_than_the_best(&blocks), [2, 3]);
    assert!(Friedman::worse_than_the_best(&blocks[3..5]).is_empty());
}

#[test]
fn a_slope_and_its_interval_are_scipys() {
    let (slope, interval) = super::slope(&[1.0, 2.0, 3.0, 4.0], &[2.0, 3.0, 7.0, 8.0]).unwrap();
    assert!((slope - 2.2).abs() < 1e-12 && (interval.unwrap().high - 4.025461).abs() < 1e-5);
    assert!(super::slope(&[1.0, 1.0], &[2.0, 3.0]).is_none());
}
