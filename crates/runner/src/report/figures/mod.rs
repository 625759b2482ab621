//! Turns a `[[figure]]` and the runs into the plain data that the charts crate draws.

mod defaults;
mod over_time;
mod published;
mod samples;
mod specification;
mod tour;

use std::collections::HashSet;

use rayon::prelude::*;
use serde::Serialize;
use tourlab_charts::{Axis, Figure, Level, Panel, Plot};

pub use tour::title as tour_title;

use super::tables::ranking_note;
use crate::analysis::findings::Review;
use crate::analysis::statistics::{Interval, confidence_interval};
use crate::analysis::{Analysis, Group, name_of};
use crate::error::{Error, Result};
use crate::instances::Library;
use crate::spec::{FigureKind, FigureSpec, Measure};
use crate::store::{Cell, Written, file_name};

/// More than these cannot be read in one figure.
const MOST_PANELS: usize = 20;
const MOST_SERIES: usize = 30;

/// A figure that was written.
#[derive(Serialize)]
pub struct Drawn {
    pub name: String,
    svg: String,
    has_png: bool,
}

/// The spec's figures and then the default ones, named as their files are.
pub fn specs(analysis: &Analysis) -> Vec<FigureSpec> {
    let mut specs = analysis.manifest().spec.figures.clone();
    specs.extend(defaults::figures(analysis));
    let mut taken = HashSet::new();
    specs
        .iter_mut()
        .for_each(|spec| spec.name = file_name(&spec.name, &mut taken));
    specs
}

pub fn drawn_tours(analysis: &Analysis) -> Vec<Group> {
    let tours = specs(analysis)
        .into_iter()
        .filter(|spec| spec.kind == FigureKind::Tour);
    tours
        .flat_map(|spec| Sketch::new(analysis, &spec).panels())
        .map(|(_, group)| group)
        .collect()
}

/// The cells whose traces a figure draws.
pub fn drawn_traces(analysis: &Analysis) -> HashSet<usize> {
    let mut specs = specs(analysis);
    specs.retain(|spec| matches!(spec.kind, FigureKind::Convergence | FigureKind::Success));
    specs
        .iter()
        .flat_map(|spec| analysis.select(&spec.filter))
        .collect()
}

/// A figure if it was written, and a notice for the user.
pub type Attempt = (Option<Drawn>, Option<String>);

/// Writes the specification curves: an attempt for each finding.
pub fn write_curves(review: &Review, written: &Written) -> Result<Vec<Attempt>> {
    let mut taken = HashSet::new();
    let names: Vec<String> = review
        .findings
        .iter()
        .map(|finding| file_name(&finding.spec.name, &mut taken))
        .collect();
    let write = |(finding, name)| match specification::figure(review, finding) {
        Some(figure) => save(&figure, &format!("readings/{name}"), written),
        None => Ok((None, None)),
    };
    review.findings.par_iter().zip(names).map(write).collect()
}

/// Writes a figure unless it has nothing to show.
pub fn write(
    analysis: &Analysis,
    spec: &FigureSpec,
    library: &Library,
    written: &Written,
) -> Result<Attempt> {
    let mut sketch = Sketch::new(analysis, spec);
    let panels = match spec.kind {
        FigureKind::Convergence => sketch.each_panel(over_time::convergence),
        FigureKind::Success => sketch.each_panel(over_time::success),
        FigureKind::Box => sketch.each_panel(samples::boxes),
        FigureKind::Bars => sketch.each_panel(samples::bars),
        FigureKind::Sweep => sketch.each_panel(samples::sweep),
        FigureKind::Heat => sketch.each_panel(samples::heat),
        FigureKind::Ranks => sketch.each_panel(ranks),
        FigureKind::Published => published::panels(&mut sketch),
        FigureKind::Tour => match tour::panels(&mut sketch, library) {
            Ok(panels) => panels,
            Err(lacking) => {
                files(&spec.name).iter().for_each(|file| written.keep(file));
                return Ok((
                    None,
                    Some(format!(
                        "the figure {} is not drawn, as {lacking}",
                        spec.name
                    )),
                ));
            }
        },
    };
    if panels.is_empty() {
        return Ok((None, None));
    }
    let title = if spec.title.is_empty() {
        spec.name.clone()
    } else {
        spec.title.clone()
    };
    let figure = Figure {
        title,
        note: sketch.notes.join(" ").trim().to_owned(),
        panels,
    };
    save(&figure, &spec.name, written)
}

fn files(name: &str) -> [String; 2] {
    ["svg", "png"].map(|extension| format!("figures/{name}.{extension}"))
}

fn save(figure: &Figure, name: &str, written: &Written) -> Result<Attempt> {
    let [svg_file, png_file] = files(name);
    let svg = figure
        .svg()
        .map_err(|error| Error::Failed(format!("cannot draw {name}: {error}")))?;
    written.write(&svg_file, &svg)?;
    let notice = match figure.png() {
        Ok(png) => written.write(&png_file, png).map(|()| None)?,
        Err(error) => Some(format!("{png_file} is not written: {error}")),
    };
    Ok((
        Some(Drawn {
            name: name.into(),
            svg,
            has_png: notice.is_none(),
        }),
        notice,
    ))
}

/// A figure in the making: its cells, and the small print that its panels call for.
struct Sketch<'a> {
    analysis: &'a Analysis<'a>,
    spec: &'a FigureSpec,
    cells: Vec<usize>,
    notes: Vec<String>,
}

impl<'a> Sketch<'a> {
    fn new(analysis: &'a Analysis, spec: &'a FigureSpec) -> Self {
        let mut cells = analysis.select(&spec.filter);
        cells.retain(|&cell| analysis.results.successes(cell).next().is_some());
        Self {
            analysis,
            spec,
            cells,
            notes: vec![spec.note.clone()],
        }
    }

    fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        self.notes
            .extend((!self.notes.contains(&note)).then_some(note));
    }

    /// At most `most` of some items, evenly spaced so that a sweep keeps its range.
    fn thin<T>(&mut self, items: Vec<T>, most: usize, what: &str) -> Vec<T> {
        let count = items.len();
        if count <= most {
            return items;
        }
        self.note(format!(
            "{most} of {count} {what} are shown, evenly spaced; summary.csv has all."
        ));
        let kept: HashSet<usize> = (0..most)
            .map(|step| step * (count - 1) / (most - 1))
            .collect();
        items
            .into_iter()
            .enumerate()
            .filter(|(index, _)| kept.contains(index))
            .map(|(_, item)| item)
            .collect()
    }

    fn named(&self, cells: &[usize], fields: &[String]) -> Vec<(String, Group)> {
        let groups = self.analysis.group(cells, fields).into_iter();
        groups
            .map(|group| (name_of(fields.iter().zip(&group.values)), group))
            .collect()
    }

    /// A panel for each instance or set, unless the spec says otherwise or the figure is across instances.
    fn panels(&mut self) -> Vec<(String, Group)> {
        let across = matches!(self.spec.kind, FigureKind::Ranks | FigureKind::Success);
        let on_an_axis = [&self.spec.x, &self.spec.y]
            .into_iter()
            .flatten()
            .chain(self.spec.series.iter().flat_map(|names| &names.0));
        let by_instance = !across
            && !on_an_axis
                .into_iter()
                .any(|field| field == "instance" || field == "set");
        let field = if self.spec.kind == FigureKind::Tour {
            "instance"
        } else {
            self.analysis.instance_field()
        };
        let default: Vec<String> = by_instance.then(|| field.into()).into_iter().collect();
        let panels = self.named(
            &self.cells,
            self.spec.panels.as_ref().map_or(&default, |names| &names.0),
        );
        self.thin(panels, MOST_PANELS, "panels")
    }

    fn each_panel(&mut self, plot: fn(&mut Self, &[usize]) -> Option<Plot>) -> Vec<Panel> {
        let panels = self.panels().into_iter();
        panels
            .filter_map(|(title, group)| {
                Some(Panel {
                    title,
                    plot: plot(self, &group.cells)?,
                })
            })
            .collect()
    }

    /// A series for each configuration, leaving out of its name the parameter on the x axis.
    fn series(&mut self, cells: &[usize]) -> Vec<(String, Group)> {
        let manifest = self.analysis.manifest();
        let several_studies = self.analysis.group(cells, &["study"]).len() > 1;
        let label = |cell: &Cell| {
            let mut configuration = manifest.configuration(cell).clone();
            configuration.swept.retain(|key| {
                self.spec.kind != FigureKind::Sweep || Some(key) != self.spec.x.as_ref()
            });
            let study = if several_studies {
                format!("{}: ", manifest.study(cell).name)
            } else {
                String::new()
            };
            study + &configuration.label()
        };
        let series = match &self.spec.series {
            Some(fields) => self.named(cells, &fields.0),
            None => self
                .analysis
                .group_by(cells, label)
                .into_iter()
                .map(|group| (group.values[0].clone(), group))
                .collect(),
        };
        self.thin(series, MOST_SERIES, "series")
    }

    fn value_axis(&self) -> Axis {
        Axis {
            label: self.spec.measure.axis().into(),
            log: self.spec.log_y,
        }
    }

    /// The confidence interval of a sample's mean as it is drawn.
    fn interval(&self, cells: &[usize], sample: &[f64]) -> Option<(f64, f64)> {
        let possible = self
            .analysis
            .scale(cells, self.spec.measure, sample)
            .possible;
        drawn(sample, confidence_interval(sample)?.within(possible))
    }

    /// Lifts a gap of zero onto a logarithmic axis.
    fn floored(&mut self, value: f64) -> f64 {
        const FLOOR: f64 = 0.01;
        if self.spec.log_y && self.spec.measure.is_percentage() && value < FLOOR {
            self.note(format!("Values below {FLOOR}% are drawn at {FLOOR}%."));
            return FLOOR;
        }
        value
    }

    /// The best known length, where it fits the axis.
    fn levels(&self, cells: &[usize]) -> Vec<Level> {
        let best = self.analysis.one_problem(cells).map(|cell| cell.best_known);
        let level = best
            .filter(|_| matches!(self.spec.measure, Measure::Length | Measure::Best))
            .and_then(|best| {
                Some(Level {
                    name: if best.proven { "optimum" } else { "best known" }.into(),
                    value: best.length?.as_f64(),
                })
            });
        level.into_iter().collect()
    }
}

/// The interval of two runs is so wide that it would hide the data, and is not drawn.
fn drawn(sample: &[f64], interval: Interval) -> Option<(f64, f64)> {
    (sample.len() > 2).then_some((interval.low, interval.high))
}

fn ranks(sketch: &mut Sketch, cells: &[usize]) -> Option<Plot> {
    let ranking = sketch.analysis.ranking(cells)?;
    sketch.note(ranking_note(&ranking) + " A bar joins ranks that do not.");
    let labels = ranking
        .cells
        .iter()
        .map(|&cell| sketch.analysis.label(cell));
    let mut ranks: Vec<(String, f64)> = labels
        .zip(ranking.test.mean_ranks.iter().copied())
        .collect();
    ranks.sort_by(|a, b| a.1.total_cmp(&b.1));
    let ranks = sketch.thin(ranks, MOST_SERIES, "configurations");
    Some(Plot::CriticalDifference {
        ranks,
        critical_difference: ranking.test.critical_difference(),
    })
}
