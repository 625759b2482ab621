//! Cities as a file lists them, on their way to an instance.

use crate::instance::check_cities;
use crate::{Error, Instance, Point, Rule, limits};

/// Rows in the file's order, each checked as it is added.
pub(crate) struct Cities {
    rule: Rule,
    lines: Vec<usize>,
    ids: Vec<u64>,
    points: Vec<Point>,
    /// One a city, or none at all.
    pub names: Vec<String>,
}

impl Cities {
    pub fn new(rule: Rule) -> Self {
        Self { rule, lines: Vec::new(), ids: Vec::new(), points: Vec::new(), names: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn push(&mut self, line: usize, id: u64, point: Point) -> Result<(), String> {
        check_cities(self.len() + 1, limits::CITIES)?;
        self.rule.check(point)?;
        self.lines.push(line);
        self.ids.push(id);
        self.points.push(point);
        Ok(())
    }

    /// Orders the cities by their numbers, which must differ.
    pub fn into_instance(mut self) -> Result<Instance, Error> {
        if !self.ids.is_sorted_by(|a, b| a < b) {
            let mut order: Vec<usize> = (0..self.len()).collect();
            order.sort_by_key(|&row| self.ids[row]);
            let repeats = order.array_windows().filter(|&&[a, b]| self.ids[a] == self.ids[b]);
            if let Some(&[first, again]) = repeats.min_by_key(|[_, again]| again) {
                let cause = format!("city {} is repeated from line {}", self.ids[first], self.lines[first]);
                return Err(Error::at(self.lines[again], cause));
            }
            reorder(&mut self.ids, &order);
            reorder(&mut self.points, &order);
            reorder(&mut self.names, &order);
        }
        let mut instance = Instance::from_points("", self.rule, self.points)?.with_ids(self.ids);
        instance.city_names = self.names;
        Ok(instance)
    }
}

fn reorder<T: Default>(values: &mut Vec<T>, order: &[usize]) {
    *values = order.iter().filter_map(|&row| values.get_mut(row).map(std::mem::take)).collect();
}
