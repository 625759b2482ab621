//! The forms in which other programs, and `tourlab solve`, write a tour.

use std::collections::HashMap;

use crate::error::quoted;
use crate::formats::json_tree::{self, Json};
use crate::keywords::Section;
use crate::{City, Error, Instance, number, table};

/// The line and number of each city in turn.
type Visits = Vec<(usize, u64)>;

impl Instance {
    pub(crate) fn tour_of_another_program(&self, text: &str) -> Result<Vec<City>, Error> {
        let visits = if text.trim_start().starts_with('{') {
            let labels = labels_in_json(&json_tree::parse(text)?)?;
            self.by_labels(labels.iter().map(|label| (1, label.as_str())).collect())?
        } else if let Some(cells) = table::column(text, &["city", "node", "id", "name"]) {
            self.by_labels(cells?)?
        } else {
            let mut section = Section::whole(text);
            // A column saved from a spreadsheet has a heading.
            section.skip_lines_while(|line| !line.contains(|c: char| c.is_ascii_digit()));
            match self.visits(section) {
                Err(_) if !self.city_names.is_empty() && text.contains(char::is_alphabetic) => {
                    self.by_labels(names_in(text))?
                }
                visits => self.without_counts(visits?),
            }
        };
        self.resolve(&self.renumbered(self.without_return(visits)))
    }

    /// Numbers if all of them are, and otherwise names.
    fn by_labels(&self, labels: Vec<(usize, &str)>) -> Result<Visits, Error> {
        let numbers: Option<Visits> = labels
            .iter()
            .map(|&(line, label)| Some((line, number::id(label).ok()?)))
            .collect();
        if let Some(numbers) = numbers {
            return Ok(numbers);
        }
        let cities: HashMap<&str, City> = self
            .city_names
            .iter()
            .map(String::as_str)
            .zip(0..)
            .collect();
        let visit = |(line, name): (usize, &str)| match cities.get(name) {
            Some(&city) => Ok((line, self.id(city))),
            None => Err(Error::at(
                line,
                format!("the instance has no city {}", quoted(name)),
            )),
        };
        labels.into_iter().map(visit).collect()
    }

    /// Concorde writes the number of cities first. linkern writes it twice, and then each edge with its length.
    fn without_counts(&self, mut visits: Visits) -> Visits {
        let cities = self.cities();
        let is_count = |place: usize| visits[place].1 == cities as u64;
        let are_indices = |visits: &Visits| {
            visits.iter().map(|visit| visit.1).min() == Some(0)
                && visits.iter().all(|visit| visit.1 < cities as u64)
        };
        if visits.len() == 3 * cities + 2 && is_count(0) && is_count(1) {
            let (edges, _) = visits[2..].as_chunks::<3>();
            if edges.array_windows().all(|[a, b]| a[1].1 == b[0].1) {
                visits = edges.iter().map(|edge| edge[0]).collect();
            }
        } else if visits.len() > cities && is_count(0) {
            let rest = visits[1..].to_vec();
            let is_closed =
                visits[0].1 == visits[cities].1 && rest.len() == cities && !are_indices(&rest);
            if is_closed || rest.len() > cities + 1 {
                return visits;
            }
            visits = rest;
        } else {
            return visits;
        }
        if are_indices(&visits) {
            visits
                .iter_mut()
                .for_each(|visit| visit.1 = self.id(visit.1 as City));
        }
        visits
    }

    fn without_return(&self, mut visits: Visits) -> Visits {
        if visits.len() == self.cities() + 1 && visits[0].1 == visits[self.cities()].1 {
            visits.pop();
        }
        visits
    }

    /// A tour that has just the numbers 0 to n - 1, or 1 to n, counts the cities in the file's order,
    /// whatever numbers the file gives them.
    pub(crate) fn renumbered(&self, mut visits: Visits) -> Visits {
        let cities = self.cities() as u64;
        let numbers = || visits.iter().map(|visit| visit.1);
        let (least, most) = (numbers().min().unwrap_or(0), numbers().max().unwrap_or(0));
        if least <= 1 && most - least + 1 == cities && numbers().any(|id| self.city(id).is_none()) {
            visits
                .iter_mut()
                .for_each(|visit| visit.1 = self.id((visit.1 - least) as City));
        }
        visits
    }
}

/// Names on lines of their own, or on one between arrows or commas.
fn names_in(text: &str) -> Vec<(usize, &str)> {
    let lines: Vec<_> = Section::whole(text).lines().collect();
    let [(line, only)] = lines[..] else {
        return lines;
    };
    let separator = ["->", "→", ";", ","]
        .into_iter()
        .find(|separator| only.contains(separator));
    let names = only.split(separator.unwrap_or(" "));
    names
        .map(|name| (line, name.trim_matches([' ', '[', ']', '"', '\''])))
        .collect()
}

fn labels_in_json(tree: &Json) -> Result<Vec<String>, Error> {
    let listed = ["tour", "route", "path", "order"]
        .into_iter()
        .find_map(|key| tree.get(key)?.items());
    let labels: Option<Vec<String>> = match (listed, tree.get("features").and_then(Json::items)) {
        (Some(items), _) => items.iter().map(Json::label).collect(),
        (None, Some(stops)) => Some(
            stops
                .iter()
                .filter_map(|stop| stop.get("properties")?.get("city")?.label())
                .collect(),
        ),
        (None, None) => None,
    };
    labels
        .filter(|labels| !labels.is_empty())
        .ok_or_else(|| Error::new("the JSON has no list of cities under \"tour\""))
}
