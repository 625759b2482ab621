//! Cities as a file lists them, on their way to an instance.

use crate::limits::{self, check_cities, room};
use crate::{City, Error, Instance, Point, Rule};

/// Rows in the file's order, each checked as it is added.
pub(crate) struct Cities {
    rule: Rule,
    lines: Vec<usize>,
    ids: Vec<u64>,
    points: Vec<Point>,
    /// Each city's row, if they had to be sorted.
    rows: Vec<City>,
    /// One a city, or none at all.
    pub names: Vec<String>,
}

impl Cities {
    /// Refuses too many cities, or too many for the memory, before it takes any.
    pub fn with_room(rule: Rule, count: usize) -> Result<Self, Error> {
        check_cities(count, limits::CITIES).map_err(Error::new)?;
        Ok(Self {
            rule,
            lines: room(count)?,
            ids: room(count)?,
            points: room(count)?,
            rows: Vec::new(),
            names: Vec::new(),
        })
    }

    pub fn push(&mut self, line: usize, id: u64, point: Point) -> Result<(), String> {
        self.rule.check(point)?;
        self.lines.push(line);
        self.ids.push(id);
        self.points.push(point);
        Ok(())
    }

    /// Orders the cities by their numbers, which must differ.
    pub fn sort(&mut self) -> Result<(), Error> {
        if !self.ids.is_sorted_by(|a, b| a < b) {
            let mut order: Vec<usize> = (0..self.ids.len()).collect();
            order.sort_by_key(|&row| self.ids[row]);
            let repeats = order
                .array_windows()
                .filter(|&&[a, b]| self.ids[a] == self.ids[b]);
            if let Some(&[first, again]) = repeats.min_by_key(|[_, again]| again) {
                let cause = format!(
                    "city {} is repeated from line {}",
                    self.ids[first], self.lines[first]
                );
                return Err(Error::at(self.lines[again], cause));
            }
            reorder(&mut self.ids, &order);
            reorder(&mut self.points, &order);
            reorder(&mut self.names, &order);
            self.rows = order.into_iter().map(|row| row as City).collect();
        }
        Ok(())
    }

    pub fn into_instance(mut self) -> Result<Instance, Error> {
        self.sort()?;
        let mut instance = Instance::from_points("", self.rule, self.points)?.with_ids(self.ids);
        instance.city_names = self.names;
        instance.origin.rows = self.rows;
        Ok(instance)
    }
}

fn reorder<T: Default>(values: &mut Vec<T>, order: &[usize]) {
    *values = order
        .iter()
        .filter_map(|&row| values.get_mut(row).map(std::mem::take))
        .collect();
}
