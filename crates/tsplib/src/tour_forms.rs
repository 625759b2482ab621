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
        if text.trim_start().starts_with('{') {
            let tree = json_tree::parse(text)?;
            let labels = labels_in_json(&tree)?;
            // `tourlab solve` writes the cities' numbers, and their names apart.
            let is_numbered = tree.get("names").or(tree.get("features")).is_some();
            let labels = labels.iter().map(|label| (1, label.as_str())).collect();
            return self.tour_of_labels(labels, is_numbered);
        }
        if let Some(route) = table::route::parse(text, self) {
            let route = route?;
            return self.tour_of_labels(route.cities, route.is_numbered);
        }
        let mut section = Section::whole(text);
        // A column saved from a spreadsheet has a heading.
        section.skip_lines_while(|line| !line.contains(|c: char| c.is_ascii_digit()));
        let visits = self.visits(section);
        match visits.or_else(|error| printed_route(text).ok_or(error)) {
            Err(_) if !self.city_names.is_empty() && text.contains(char::is_alphabetic) => {
                self.tour_of_labels(names_in(text), false)
            }
            visits => {
                let visits = self.without_pandas_heading(visits?);
                let by_numbers = self.tour_of_numbers(self.without_counts(visits.clone()));
                self.preferring_names(visits, by_numbers)
            }
        }
    }

    fn tour_of_labels(
        &self,
        labels: Vec<(usize, &str)>,
        is_numbered: bool,
    ) -> Result<Vec<City>, Error> {
        let are_numbers = labels.iter().all(|(_, label)| number::id(label).is_ok());
        let visits = self.by_labels(labels)?;
        if is_numbered || !are_numbers {
            return self.tour_of_numbers(visits);
        }
        self.preferring_names(visits.clone(), self.tour_of_numbers(visits))
    }

    fn tour_of_numbers(&self, visits: Visits) -> Result<Vec<City>, Error> {
        self.resolve(&self.renumbered(self.without_return(visits)))
    }

    /// Where the names are numbers too, a list means those, as a printed route does. If neither reading gives a
    /// tour, the fault is told in the terms that more of the list fits.
    pub(crate) fn preferring_names(
        &self,
        visits: Visits,
        by_numbers: Result<Vec<City>, Error>,
    ) -> Result<Vec<City>, Error> {
        let Some(named) = self.cities_by_numeric_name() else {
            return by_numbers;
        };
        let mut visits = self.without_return(visits);
        // Concorde's output starts with the count too, so a tour in numbers holds over this reading.
        if by_numbers.is_err()
            && visits.len() > self.cities()
            && visits[0].1 == self.cities() as u64
        {
            visits = self.without_return(visits.split_off(1));
        }
        let city = |&(line, name): &(usize, u64)| {
            let unknown = || Error::at(line, format!("the instance has no city labelled {name}"));
            named.get(&name).copied().ok_or_else(unknown)
        };
        let tour = visits.iter().map(city).collect::<Result<_, _>>();
        let by_names =
            tour.and_then(|tour| self.checked(tour, &visits, |city| self.city_label(city)));
        let names = visits.iter().filter(|visit| named.contains_key(&visit.1));
        let numbers = visits.iter().filter(|visit| self.city(visit.1).is_some());
        if by_names.is_ok() || by_numbers.is_err() && names.count() >= numbers.count() {
            by_names
        } else {
            by_numbers
        }
    }

    /// pandas heads an unnamed column with 0.
    fn without_pandas_heading(&self, mut visits: Visits) -> Visits {
        let is_column = visits.array_windows().all(|[a, b]| a.0 < b.0);
        if let [(_, 0), (_, first), .., (_, last)] = visits[..] {
            let is_open = visits.len() == self.cities() + 1 && last != 0;
            let is_closed = visits.len() == self.cities() + 2 && last == first;
            if is_column && (is_open || is_closed) {
                visits.remove(0);
            }
        }
        visits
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

/// The one line of numbers between arrows or hyphens, among captions such as OR-Tools' `Route for vehicle 0:`.
fn printed_route(text: &str) -> Option<Visits> {
    let mut route = None;
    for (line, content) in Section::whole(text).lines() {
        let captioned = content
            .split_once(':')
            .filter(|_| content.starts_with(char::is_alphabetic));
        let stops = captioned.map_or(content, |(_, stops)| stops);
        let separator = ["-->", "->", "=>", "→", "–", "-"]
            .into_iter()
            .find(|separator| stops.contains(separator));
        let visit = |word: &str| Some((line, word.trim().parse().ok()?));
        let visits: Option<Visits> =
            separator.and_then(|separator| stops.split(separator).map(visit).collect());
        match visits {
            Some(visits) if route.is_none() => route = Some(visits),
            None if captioned.is_some() => {}
            _ => return None,
        }
    }
    route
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
        (None, Some(features)) => {
            let mut stops: Vec<&Json> = features
                .iter()
                .filter_map(|stop| stop.get("properties"))
                .collect();
            stops.sort_by_key(|stop| number::whole(&stop.get("stop")?.label()?));
            Some(
                stops
                    .iter()
                    .filter_map(|stop| stop.get("city")?.label())
                    .collect(),
            )
        }
        (None, None) => None,
    };
    labels
        .filter(|labels| !labels.is_empty())
        .ok_or_else(|| Error::new("the JSON has no list of cities under \"tour\""))
}
