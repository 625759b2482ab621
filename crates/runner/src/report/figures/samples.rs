//! Figures of the runs' final values.

use tourlab_charts::{Axis, Estimate, Mark, Plot, Sample, Series};

use super::{MOST_SERIES, Sketch};
use crate::analysis::Group;
use crate::spec::Statistic;

impl Sketch<'_> {
    /// The measure over some cells, with its interval if it is a mean, and what the paper prints.
    fn estimate(&mut self, name: String, cells: &[usize]) -> Option<Estimate> {
        let (analysis, measure) = (self.analysis, self.spec.measure);
        let value = analysis.value(cells, measure)?;
        let is_mean = measure.statistic() == Statistic::Mean;
        let sample = analysis.sample(cells, measure);
        let interval = self.interval(cells, &sample).filter(|_| is_mean);
        if interval.is_some() {
            self.note("Means of the runs, with 95% confidence intervals (Student's t).");
        }
        self.note_pooling(cells);
        // A time from other hardware would only flatten the axis.
        let published = analysis
            .published_for(cells, measure)
            .filter(|_| !measure.is_time())
            .map(|printed| printed.value);
        Some(Estimate {
            name,
            value,
            interval,
            published,
        })
    }

    pub(super) fn note_pooling(&mut self, cells: &[usize]) {
        if let Some(members) = self.analysis.by_member(cells) {
            self.note(format!(
                "A set's sample has one value for each of its {} instances.",
                members.len()
            ));
        } else if cells.len() > 1 {
            let instances = self.analysis.group(cells, &["instance"]).len();
            let over = if instances == cells.len() {
                format!("{instances} instances")
            } else {
                "all that the figure does not tell apart".into()
            };
            self.note(format!("Each value is a mean over {over}."));
        }
    }
}

pub fn boxes(sketch: &mut Sketch, cells: &[usize]) -> Option<Plot> {
    let mut groups = Vec::new();
    for (name, group) in sketch.series(cells) {
        sketch.note_pooling(&group.cells);
        let values = sketch.analysis.sample(&group.cells, sketch.spec.measure);
        groups.push(Sample {
            name,
            values: values
                .into_iter()
                .map(|value| sketch.floored(value))
                .collect(),
        });
    }
    groups.iter().find(|group| !group.values.is_empty())?;
    Some(Plot::Boxes {
        value: sketch.value_axis(),
        groups,
        levels: sketch.levels(cells),
    })
}

pub fn bars(sketch: &mut Sketch, cells: &[usize]) -> Option<Plot> {
    let bars: Vec<_> = sketch
        .series(cells)
        .into_iter()
        .filter_map(|(name, group)| sketch.estimate(name, &group.cells))
        .collect();
    (!bars.is_empty()).then(|| Plot::Bars {
        value: sketch.value_axis(),
        bars,
        levels: sketch.levels(cells),
    })
}

pub fn sweep(sketch: &mut Sketch, cells: &[usize]) -> Option<Plot> {
    let x = sketch.spec.x.as_ref()?;
    let mut series = Vec::new();
    for (name, group) in sketch.series(cells) {
        let (mut measured, mut published) = (Vec::new(), Vec::new());
        for step in sketch.analysis.group(&group.cells, &[x]) {
            let Some((x, estimate)) = step.values[0]
                .parse()
                .ok()
                .zip(sketch.estimate(String::new(), &step.cells))
            else {
                continue;
            };
            measured.push(Mark {
                x,
                y: sketch.floored(estimate.value),
                band: estimate.interval,
            });
            published.extend(estimate.published.map(|y| Mark { x, y, band: None }));
        }
        measured.sort_by(|a, b| a.x.total_cmp(&b.x));
        let both = [(measured, false), (published, true)]
            .into_iter()
            .filter(|(points, _)| !points.is_empty());
        series.extend(both.map(|(points, published)| Series {
            name: name.clone(),
            points,
            published,
        }));
    }
    let label = x
        .strip_suffix("_percent")
        .map_or(x.clone(), |name| format!("{name} (%)"))
        .replace('_', " ");
    let x = Axis {
        label,
        log: sketch.spec.log_x,
    };
    (!series.is_empty()).then(|| Plot::Lines {
        x,
        y: sketch.value_axis(),
        series,
        steps: false,
        levels: sketch.levels(cells),
    })
}

pub fn heat(sketch: &mut Sketch, cells: &[usize]) -> Option<Plot> {
    let (analysis, measure) = (sketch.analysis, sketch.spec.measure);
    let (x, y) = (sketch.spec.x.clone()?, sketch.spec.y.clone()?);
    let columns = sketch.thin(analysis.group(cells, &[&x]), MOST_SERIES, "columns");
    let rows = sketch.thin(analysis.group(cells, &[&y]), MOST_SERIES, "rows");
    let mut values = Vec::new();
    for row in &rows {
        let parts = analysis.group(&row.cells, &[&x]);
        parts
            .iter()
            .for_each(|part| sketch.note_pooling(&part.cells));
        let value = |column: &Group| {
            analysis.value(
                &parts
                    .iter()
                    .find(|part| part.values == column.values)?
                    .cells,
                measure,
            )
        };
        values.push(columns.iter().map(value).collect());
    }
    let names = |groups: Vec<Group>| groups.into_iter().flat_map(|group| group.values).collect();
    Some(Plot::Heat {
        x,
        y,
        value: measure.axis().into(),
        columns: names(columns),
        rows: names(rows),
        cells: values,
    })
}
