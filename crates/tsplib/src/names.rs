//! Cities by their names.

use std::collections::HashMap;

use crate::error::quoted;
use crate::{City, Error, Instance, number};

impl Instance {
    /// The same instance with a name for each city.
    pub fn with_city_names(mut self, names: Vec<String>) -> Result<Self, Error> {
        if names.len() != self.cities() {
            let (names, cities) = (names.len(), self.cities());
            return Err(Error::new(format!(
                "there are {names} names for {cities} cities"
            )));
        }
        self.city_names = names;
        Ok(self)
    }

    /// Takes the labels of a matrix or an edge list as city numbers if they are ascending whole numbers, and
    /// otherwise as names.
    pub(crate) fn with_labels(mut self, labels: Vec<String>) -> Self {
        let ids: Option<Vec<u64>> = labels.iter().map(|label| plain_number(label)).collect();
        match ids.filter(|ids| ids.is_sorted_by(|a, b| a < b)) {
            Some(ids) => self.with_ids(ids),
            None => {
                self.city_names = labels;
                self
            }
        }
    }

    /// The cities by their names, if those are distinct whole numbers.
    pub(crate) fn cities_by_numeric_name(&self) -> Option<HashMap<u64, City>> {
        let named = self.city_names.iter().zip(0..);
        let cities = named.map(|(name, city)| Some((number::id(name).ok()?, city)));
        cities
            .collect::<Option<HashMap<_, _>>>()
            .filter(|cities| cities.len() == self.cities())
    }

    /// The city's name, or else its number.
    pub fn city_label(&self, city: City) -> String {
        self.city_name(city)
            .map_or_else(|| self.id(city).to_string(), String::from)
    }

    /// `"Oslo"` or `city 7`, for a message.
    pub fn describe_city(&self, city: City) -> String {
        self.city_name(city)
            .map_or_else(|| format!("city {}", self.id(city)), quoted)
    }

    /// The city that a user means: the one of this name, else of this name in another letter case, else of
    /// this number.
    pub fn find_city(&self, word: &str) -> Result<City, Error> {
        let word = word.trim();
        let lowered = word.to_lowercase();
        let tests: [&dyn Fn(&str) -> bool; 2] =
            [&|name| name == word, &|name| name.to_lowercase() == lowered];
        for test in tests {
            let mut named = (0..)
                .zip(&self.city_names)
                .filter(|(_, name)| !name.is_empty() && test(name));
            match (named.next(), named.next()) {
                (Some((city, _)), None) => return Ok(city),
                (Some((a, _)), Some((b, _))) => {
                    return Err(Error::new(format!(
                        "cities {} and {} are both called {}; give the number",
                        self.id(a),
                        self.id(b),
                        quoted(word)
                    )));
                }
                _ => {}
            }
        }
        number::id(word)
            .ok()
            .and_then(|id| self.city(id))
            .ok_or_else(|| {
                let (first, last) = (self.id(0), self.id(self.cities() as City - 1));
                let names = self
                    .city_name(0)
                    .map(|name| format!("a name such as {}, or ", quoted(name)));
                Error::new(format!(
                    "the instance has no city {}; give {}a number from {first} to {last}",
                    quoted(word),
                    names.unwrap_or_default()
                ))
            })
    }
}

/// A label that loses nothing as a number, unlike the postcode 01234.
pub(crate) fn plain_number(label: &str) -> Option<u64> {
    let is_padded = label.len() > 1
        && label.starts_with('0')
        && label.bytes().all(|byte| byte.is_ascii_digit());
    number::id(label).ok().filter(|_| !is_padded)
}
