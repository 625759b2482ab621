//! What the panels of a figure share: a look for each name, and the legend that explains them.

use std::collections::{HashMap, HashSet};

use plotters::style::RGBColor;

use crate::canvas::{Area, Canvas, HPos, Point};
use crate::style::{BAR_OPACITY, COLORS, GRAY, LEVEL, Look, tint};
use crate::text::{BODY, largest};
use crate::{Level, Panel, Plot};

const SYMBOL_WIDTH: f64 = 32.0;
const SYMBOL_GAP: f64 = 7.0;
const COLUMN_GAP: f64 = 20.0;

/// The picture beside a name in the legend.
#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    /// A line with its marker.
    Curve(Look),
    /// A hollow marker.
    Published(Look),
    /// A reference line.
    Level,
    /// A bar.
    Bar,
    /// A bar in a color of its own.
    Swatch(RGBColor),
    /// Nothing, for a curve without points.
    Absent,
}

/// The looks of a figure's names, and the entries that its panels have asked for.
pub struct Legend<'a> {
    indices: HashMap<&'a str, usize>,
    colored_rows: bool,
    /// A grid whose reference lines all have one name says it once, here.
    names_levels: bool,
    entries: Vec<(String, Symbol)>,
}

impl<'a> Legend<'a> {
    /// Numbers the names in order of appearance, those of curves before those of rows.
    pub fn new(panels: &'a [Panel]) -> Self {
        let (mut curves, mut rows, mut level_names) = (Vec::new(), Vec::new(), HashSet::new());
        let mut most_levels = 0;
        for panel in panels {
            match &panel.plot {
                Plot::Lines { series, .. } => {
                    curves.extend(series.iter().map(|series| series.name.as_str()))
                }
                Plot::Boxes { groups, .. } => {
                    rows.extend(groups.iter().map(|group| group.name.as_str()))
                }
                Plot::Bars { bars, .. } => rows.extend(bars.iter().map(|bar| bar.name.as_str())),
                _ => {}
            }
            level_names.extend(panel.plot.levels().iter().map(|level| &level.name));
            most_levels = most_levels.max(panel.plot.levels().len());
        }
        let mut indices = HashMap::new();
        for name in curves.into_iter().chain(rows) {
            let next = indices.len();
            indices.entry(name).or_insert(next);
        }
        let grid = panels.len() > 1;
        Self {
            // Rows are labelled, so color only helps to follow a few of them from panel to panel.
            colored_rows: grid && indices.len() <= COLORS.len(),
            names_levels: grid && level_names.len() == 1 && most_levels == 1,
            indices,
            entries: Vec::new(),
        }
    }

    /// The look of a curve.
    pub fn look(&self, name: &str) -> Look {
        Look::nth(self.indices.get(name).copied().unwrap_or(0))
    }

    /// The color of a box or a bar.
    pub fn row_color(&self, name: &str) -> RGBColor {
        if self.colored_rows {
            self.look(name).pen.color
        } else {
            COLORS[0]
        }
    }

    /// Adds an entry, unless it is there already or has no name.
    pub fn add(&mut self, name: &str, symbol: Symbol) {
        if !name.trim().is_empty()
            && !self
                .entries
                .iter()
                .any(|entry| entry.0 == name && entry.1 == symbol)
        {
            self.entries.push((name.to_owned(), symbol));
        }
    }

    /// Takes over the naming of these levels, or returns them to be labelled in place.
    pub fn adopt<'b>(&mut self, levels: &'b [&'b Level]) -> &'b [&'b Level] {
        if !self.names_levels {
            return levels;
        }
        levels
            .iter()
            .for_each(|level| self.add(&level.name, Symbol::Level));
        &[]
    }

    /// Puts measured before published entries, and owns up to the curves that no panel could show.
    fn arrange(&mut self) {
        let curves = self
            .entries
            .iter()
            .filter(|entry| matches!(entry.1, Symbol::Curve(_)));
        let drawn: HashSet<_> = curves.map(|entry| entry.0.clone()).collect();
        self.entries
            .retain(|(name, symbol)| *symbol != Symbol::Absent || !drawn.contains(name));
        for (name, _) in self
            .entries
            .iter_mut()
            .filter(|entry| entry.1 == Symbol::Absent)
        {
            name.push_str(" (no data)");
        }
        self.entries.sort_by_key(|entry| match entry.1 {
            Symbol::Curve(_) | Symbol::Bar | Symbol::Swatch(_) => 0,
            Symbol::Absent => 1,
            Symbol::Published(_) => 2,
            Symbol::Level => 3,
        });
    }

    /// Draws the entries centered in the width, on one line or in columns. Returns their bottom.
    pub fn draw(mut self, canvas: &mut Canvas, (left, top): Point, width: f64) -> f64 {
        if self.entries.is_empty() {
            return top;
        }
        self.arrange();
        let indent = SYMBOL_WIDTH + SYMBOL_GAP;
        let room = if self.entries.len() > 6 {
            (width - COLUMN_GAP) / 2.0
        } else {
            width
        };
        let entries: Vec<_> = self
            .entries
            .iter()
            .map(|(name, symbol)| (BODY.wrap(name, room - indent - 1.0, 4), *symbol))
            .collect();
        let widths: Vec<_> = entries
            .iter()
            .map(|entry| indent + entry.0.width() + COLUMN_GAP)
            .collect();
        let column_widths = |rows| {
            widths
                .chunks(rows)
                .map(|column| largest(column.iter().copied()))
        };
        let total = |rows| column_widths(rows).sum::<f64>() - COLUMN_GAP;
        let mut rows = (1..entries.len())
            .find(|&rows| total(rows) <= width)
            .unwrap_or(entries.len());
        // For a line or two more, each published entry stands beside its measured one.
        let measured = entries
            .iter()
            .position(|entry| matches!(entry.1, Symbol::Published(_)))
            .unwrap_or(0);
        if rows > 1 && (rows..=rows + 2).contains(&measured) && total(measured) <= width {
            rows = measured;
        }

        let bar_color = tint(
            if self.colored_rows { GRAY } else { COLORS[0] },
            BAR_OPACITY,
        );
        let (mut x, mut bottom) = (left + (width - total(rows)) / 2.0, top);
        for (column, column_width) in entries.chunks(rows).zip(column_widths(rows)) {
            let mut y = top + 11.0;
            for (name, symbol) in column {
                symbol.draw(canvas, (x, y + BODY.line_height() / 2.0), bar_color);
                canvas.beside(name, (x + indent, y + name.height() / 2.0), HPos::Left);
                y += name.height() + 3.0;
            }
            (x, bottom) = (x + column_width, bottom.max(y));
        }
        bottom
    }
}

impl Symbol {
    fn draw(self, canvas: &mut Canvas, (left, y): Point, bar_color: RGBColor) {
        let (line, middle) = (
            [(left, y), (left + SYMBOL_WIDTH, y)],
            (left + SYMBOL_WIDTH / 2.0, y),
        );
        match self {
            Self::Curve(look) => {
                canvas.line(&line, look.pen);
                look.mark(canvas, middle);
            }
            Self::Published(look) => look.mark_published(canvas, (left + SYMBOL_WIDTH - 7.0, y)),
            Self::Level => canvas.line(&line, LEVEL),
            Self::Bar => {
                let bar = Area {
                    left: left + 10.0,
                    top: y - 5.0,
                    right: left + SYMBOL_WIDTH,
                    bottom: y + 5.0,
                };
                canvas.fill(&bar.outline(), bar_color);
            }
            Self::Swatch(color) => Self::Bar.draw(canvas, (left, y), color),
            Self::Absent => {}
        }
    }
}
