//! Quality and time against the number of cities, with the exponents of their power laws.

use tourlab_charts::{Axis, Estimate, Mark, Panel, Plot, Series};

use super::Sketch;
use crate::analysis::anytime::NARROWEST_GAP;
use crate::analysis::statistics::{confidence_interval, slope};
use crate::spec::Measure;

/// Two panels of curves, and under them two of exponents.
pub fn panels(sketch: &mut Sketch) -> Vec<Panel> {
    let (analysis, cells) = (sketch.analysis, sketch.cells.clone());
    let has_gaps = cells
        .iter()
        .all(|&cell| analysis.cell(cell).best_known.length.is_some());
    let quality = match sketch.spec.measure {
        Measure::Length if has_gaps => Measure::Gap,
        measure => measure,
    };
    // Under a time limit, the length of a run says nothing of its instance.
    let is_timed = cells
        .iter()
        .flat_map(|&cell| analysis.results.successes(cell))
        .any(|run| run.record.may_vary());
    let time = if is_timed {
        Measure::BestSeconds
    } else {
        Measure::Seconds
    };
    let (mut curves, mut exponents) = (Vec::new(), Vec::new());
    for measure in [quality, time] {
        let (mut series, mut rows) = (Vec::new(), Vec::new());
        for (name, group) in sketch.series(&cells) {
            let mut points = marks(sketch, &group.cells, measure);
            let floor = if measure.is_gap() { NARROWEST_GAP } else { 0.0 };
            let fitted = points
                .iter()
                .filter(|point| point.y > floor && point.y.is_finite());
            let (x, y): (Vec<_>, Vec<_>) = fitted.map(|point| (point.x.ln(), point.y.ln())).unzip();
            if let Some((value, interval)) = slope(&x, &y) {
                let interval = interval.map(|interval| (interval.low, interval.high));
                rows.push(Estimate {
                    name: name.clone(),
                    value,
                    interval,
                    published: None,
                });
            }
            if points.iter().any(|point| point.y < floor) {
                sketch.note(format!(
                    "Gaps below {floor}% are drawn at {floor}%, and left out of the fit."
                ));
            }
            if points.iter().any(|point| point.y <= 0.0) && !measure.is_gap() {
                sketch.note("Means of zero are left out.");
                points.retain(|point| point.y > 0.0);
            }
            // An interval that reaches zero has no end on a logarithmic axis, so it stops at a tenth of the mean.
            for point in &mut points {
                point.y = point.y.max(floor);
                if point.band.is_some_and(|(low, _)| low <= 0.0) && floor == 0.0 {
                    sketch.note("An interval that reaches zero is cut at a tenth of its mean.");
                }
                let lowest = |low: f64| {
                    if low > 0.0 || floor > 0.0 {
                        low.max(floor)
                    } else {
                        point.y / 10.0
                    }
                };
                point.band = point.band.map(|(low, high)| (lowest(low), high.max(floor)));
            }
            series.push(Series {
                name,
                points,
                published: false,
            });
        }
        if series.iter().all(|series| series.points.len() < 2) {
            continue;
        }
        let [x, y] = ["cities", measure.axis()].map(|label| Axis {
            label: label.into(),
            log: true,
        });
        curves.push(Panel {
            title: capitalized(measure.noun()),
            plot: Plot::Lines {
                x,
                y,
                series,
                steps: false,
                levels: Vec::new(),
            },
        });
        let value = Axis {
            label: "exponent of the number of cities".into(),
            log: false,
        };
        exponents.push(Panel {
            title: format!("Exponent of the {}", measure.noun()),
            plot: Plot::Intervals {
                value,
                rows,
                levels: Vec::new(),
            },
        });
    }
    sketch.note("Means with 95% confidence intervals. An exponent is the least-squares slope of a curve on these logarithmic axes; one from two sizes has no interval.");
    curves.extend(exponents);
    curves
}

/// One for each size, ascending.
fn marks(sketch: &Sketch, cells: &[usize], measure: Measure) -> Vec<Mark> {
    let analysis = sketch.analysis;
    let sizes = analysis.group_by(cells, |cell| {
        analysis
            .manifest()
            .instance(cell)
            .cities
            .map_or(String::new(), |cities| cities.to_string())
    });
    let mut marks = Vec::new();
    for size in sizes {
        let sample = analysis.sample(&size.cells, measure);
        let possible = analysis.scale(&size.cells, measure, &sample).possible;
        if let (Ok(x), Some(y)) = (size.values[0].parse(), analysis.value(&size.cells, measure)) {
            marks.push(Mark {
                x,
                y,
                band: confidence_interval(&sample)
                    .and_then(|band| super::drawn(&sample, band.within(possible))),
            });
        }
    }
    marks.sort_by(|a, b| a.x.total_cmp(&b.x));
    marks
}

fn capitalized(text: &str) -> String {
    text[..1].to_uppercase() + &text[1..]
}
