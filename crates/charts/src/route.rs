//! One tour or path as a picture of its own, with a label at each city.

use plotters::style::BLACK;

use crate::Error;
use crate::canvas::{Area, Canvas, HPos, Point};
use crate::output::{self, Scene};
use crate::plots::{Slot, no_data, tour};
use crate::style::COLORS;
use crate::text::{HEADING, SMALL, clean, largest};

const MARGIN: f64 = 14.0;
const WIDEST_LABEL: f64 = 110.0;
const LABEL_GAP: f64 = 5.0;

/// A route through points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// Stands above it.
    pub title: String,
    /// Where each city lies, with y upwards.
    pub points: Vec<[f64; 2]>,
    /// Indices into `points`. The first city is marked.
    pub order: Vec<u32>,
    /// Whether it does not return to its first city.
    pub is_open: bool,
    /// One for each point, or none. A label that finds no free place is left out.
    pub labels: Vec<String>,
}

impl Route {
    /// A closed tour without labels.
    pub fn new(title: String, points: Vec<[f64; 2]>, order: Vec<u32>) -> Self {
        Self {
            title,
            points,
            order,
            is_open: false,
            labels: Vec::new(),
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
        let shorten = |label: &String| SMALL.wrap(label, WIDEST_LABEL, 1).lines.concat();
        let labels: Vec<String> = self.labels.iter().map(shorten).collect();
        let side = MARGIN + largest(labels.iter().map(|label| SMALL.width(label) + LABEL_GAP));
        let width = tour::width(self.order.len(), false) + 2.0 * side;
        let mut canvas = Canvas::new();
        let title = HEADING.wrap(&self.title, width - 2.0 * MARGIN, 4);
        let top = canvas.block(&title, (width / 2.0, MARGIN), HPos::Center, BLACK) + MARGIN;
        let slot = Slot {
            left: side,
            right: width - side,
            top,
            compact: false,
            crowded: false,
            indent: 0.0,
        };
        let bottom =
            match tour::draw_route(&mut canvas, slot, &self.points, &self.order, self.is_open)? {
                Some(drawn) => {
                    let place = |city: usize| drawn.place(self.points[city]);
                    if !labels.is_empty() {
                        self.order
                            .first()
                            .inspect(|&&first| canvas.dot(place(first as usize), 4.5, COLORS[1]));
                        self.label(&mut canvas, &labels, place);
                    }
                    drawn.bottom
                }
                None => no_data(&mut canvas, slot).bottom,
            };
        canvas.finish((width, bottom + MARGIN))
    }

    /// Puts each label beside its city, where it covers no other and the least of the route.
    fn label(&self, canvas: &mut Canvas, labels: &[String], place: impl Fn(usize) -> Point) {
        const SAMPLES: u32 = 100;
        let stops: Vec<Point> = self
            .order
            .iter()
            .map(|&city| place(city as usize))
            .collect();
        let closing = stops
            .last()
            .zip(stops.first())
            .filter(|_| !self.is_open)
            .map(|(&a, &b)| [a, b]);
        let along = |[a, b]: [Point; 2]| {
            (0..SAMPLES)
                .map(|step| f64::from(step) / f64::from(SAMPLES))
                .map(move |t| (a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1)))
        };
        let ink: Vec<Point> = stops
            .array_windows()
            .copied()
            .chain(closing)
            .flat_map(along)
            .collect();
        let mut taken: Vec<Area> = Vec::new();
        for (&city, &(x, y)) in self
            .order
            .iter()
            .zip(&stops)
            .filter(|(_, at)| at.0.is_finite() && at.1.is_finite())
        {
            let Some(label) = labels.get(city as usize) else {
                continue;
            };
            let (width, height) = (SMALL.width(label), SMALL.line_height());
            let sides = [
                (1.0, 0.0),
                (-1.0, 0.0),
                (0.0, -1.0),
                (0.0, 1.0),
                (1.0, -0.7),
                (-1.0, -0.7),
                (1.0, 0.7),
                (-1.0, 0.7),
            ];
            let areas = sides.into_iter().map(|(across, down)| {
                let (x, y) = (
                    x + across * (width / 2.0 + LABEL_GAP),
                    y + down * (height / 2.0 + LABEL_GAP),
                );
                Area {
                    left: x - width / 2.0,
                    right: x + width / 2.0,
                    top: y - height / 2.0,
                    bottom: y + height / 2.0,
                }
            });
            let overlaps = |a: &Area, b: &Area| {
                a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
            };
            let covered = |area: &Area| {
                ink.iter()
                    .filter(|(x, y)| {
                        (area.left..area.right).contains(x) && (area.top..area.bottom).contains(y)
                    })
                    .count()
            };
            let free = areas.filter(|area| !taken.iter().any(|other| overlaps(area, other)));
            if let Some(area) = free.min_by_key(covered) {
                canvas.text(label, SMALL, area.center(), HPos::Center, BLACK);
                taken.push(area);
            }
        }
    }
}
