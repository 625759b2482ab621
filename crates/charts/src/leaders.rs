//! Who leads at each budget: a strip for each row, divided among those who lead in turn.

use plotters::style::BLACK;

use crate::axis::{Extent, Scale};
use crate::canvas::{Area, Canvas, HPos};
use crate::legend::{Legend, Symbol};
use crate::output::{self, Scene};
use crate::plots::rows::{self, Rows};
use crate::plots::{Slot, no_data};
use crate::style::{COLORS, GRAY, Pen, tint};
use crate::text::{SMALL, TITLE, clean, largest};
use crate::{Axis, Error};

const MARGIN: f64 = 14.0;
const STRIP_WIDTH: f64 = 640.0;
const HALF_HEIGHT: f64 = 9.0;
const CLEAR_OPACITY: f64 = 0.6;
const UNCLEAR_OPACITY: f64 = 0.18;

/// A stretch of the axis with one leader.
#[derive(Clone, Debug, PartialEq)]
pub struct Lead {
    /// Who leads.
    pub name: String,
    /// Where the stretch begins and ends.
    pub span: (f64, f64),
    /// Whether the lead is significant. Any other is drawn pale.
    pub is_clear: bool,
}

/// A figure of the leaders along one axis.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leaders {
    /// Stands above it.
    pub title: String,
    /// Stands below it.
    pub note: String,
    /// The budget.
    pub axis: Axis,
    /// Each row's name, and its stretches from left to right.
    pub rows: Vec<(String, Vec<Lead>)>,
}

impl Leaders {
    /// A figure without a note.
    pub fn new(title: String, axis: Axis, rows: Vec<(String, Vec<Lead>)>) -> Self {
        Self {
            title,
            note: String::new(),
            axis,
            rows,
        }
    }

    /// As [`Figure::svg`](crate::Figure::svg).
    pub fn svg(&self) -> Result<String, Error> {
        Ok(output::svg(&self.draw()?, &clean(&self.title)))
    }

    /// As [`Figure::png`](crate::Figure::png).
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        output::png(&self.draw()?)
    }

    fn draw(&self) -> Result<Scene, Error> {
        let names: Vec<_> = self.rows.iter().map(|(name, _)| rows::name(name)).collect();
        let width = largest(names.iter().map(|name| name.width())) + STRIP_WIDTH;
        let mut canvas = Canvas::new();
        let title = TITLE.wrap(&self.title, width, 5);
        let top = canvas.block(&title, (MARGIN, MARGIN - 2.0), HPos::Left, BLACK) + 8.0;
        let slot = Slot {
            left: MARGIN,
            right: MARGIN + width,
            top,
            compact: false,
            crowded: false,
            indent: 0.0,
        };
        let leads = || self.rows.iter().flat_map(|(_, leads)| leads);
        if leads().next().is_none() {
            let bottom = no_data(&mut canvas, slot).bottom;
            return canvas.finish((width + 2.0 * MARGIN, bottom + MARGIN));
        }
        let mut leaders: Vec<&str> = Vec::new();
        for lead in leads() {
            leaders.extend((!leaders.contains(&lead.name.as_str())).then_some(lead.name.as_str()));
        }
        let color = |name: &str, opacity| {
            let index = leaders.iter().position(|&other| other == name).unwrap_or(0);
            tint(COLORS[index % COLORS.len()], opacity)
        };
        let mut legend = Legend::new(&[]);
        let extent = Extent::of(
            leads().flat_map(|lead| [lead.span.0, lead.span.1]),
            self.axis.log,
        );
        let frame = Rows {
            slot,
            value: &self.axis,
            levels: &[],
        }
        .frame(
            &mut canvas,
            &names,
            |length| Scale::across(extent, length),
            &mut legend,
        );
        for (row, (_, leads)) in self.rows.iter().enumerate() {
            let y = frame.y(row);
            let area = |from, to| Area {
                left: frame.x(from),
                right: frame.x(to),
                top: y - HALF_HEIGHT,
                bottom: y + HALF_HEIGHT,
            };
            for lead in leads {
                let opacity = if lead.is_clear {
                    CLEAR_OPACITY
                } else {
                    UNCLEAR_OPACITY
                };
                canvas.fill(
                    &area(lead.span.0, lead.span.1).outline(),
                    color(&lead.name, opacity),
                );
            }
            for reign in leads.chunk_by(|a, b| a.name == b.name) {
                let (name, whole) = (
                    &reign[0].name,
                    area(reign[0].span.0, reign[reign.len() - 1].span.1),
                );
                canvas.line(&whole.outline(), Pen::solid(color(name, 1.0), 0.8));
                if SMALL.width(&clean(name)) + 4.0 < whole.width() {
                    canvas.text(&clean(name), SMALL, whole.center(), HPos::Center, BLACK);
                }
            }
        }
        leaders
            .iter()
            .for_each(|name| legend.add(name, Symbol::Swatch(color(name, CLEAR_OPACITY))));
        let bottom = legend.draw(&mut canvas, (MARGIN, frame.bottom), width);
        let note = SMALL.wrap(&self.note, width, usize::MAX);
        let bottom = canvas.block(&note, (MARGIN, bottom + 8.0), HPos::Left, GRAY);
        canvas.finish((width + 2.0 * MARGIN, bottom + MARGIN - 2.0))
    }
}
