//! Reading and checking tours.

use std::path::Path;

use crate::error::quoted;
use crate::keywords::{Document, Section};
use crate::{City, Error, Instance, number, text};

impl Instance {
    /// Reads a tour of this instance from a file; see [`Instance::parse_tour`].
    pub fn read_tour(&self, path: impl AsRef<Path>) -> Result<Vec<City>, Error> {
        let path = path.as_ref();
        self.tour_from_text(&text::read_text(path)?)
            .map_err(|error| error.in_file(path))
    }

    /// Parses a TSPLIB95 TOUR file, a list of city numbers, indices or names, a tour of Concorde or linkern, or
    /// a route as CSV or JSON, and checks that it visits every city of this instance once.
    ///
    /// ```
    /// use tourlab_tsplib::{Instance, Rule};
    ///
    /// let three = Instance::from_points("three", Rule::Euc2d, vec![[0.0; 3]; 3])?;
    /// assert_eq!(three.parse_tour(b"TOUR_SECTION\n3 1 2\n-1\n")?, [2, 0, 1]);
    /// assert_eq!(three.parse_tour(b"3 1").unwrap_err().cause, "the tour misses city 2");
    /// # Ok::<(), tourlab_tsplib::Error>(())
    /// ```
    pub fn parse_tour(&self, bytes: &[u8]) -> Result<Vec<City>, Error> {
        self.tour_from_text(&text::decode(bytes.to_vec())?)
    }

    /// Refuses a tour that does not visit every city once, naming a city at fault.
    pub(crate) fn check_tour(&self, tour: &[City]) -> Result<(), Error> {
        self.find_fault(tour, |city| self.id(city).to_string())
            .map_or(Ok(()), |(_, cause)| Err(Error::new(cause)))
    }

    pub(crate) fn tour_from_text(&self, text: &str) -> Result<Vec<City>, Error> {
        if !Document::recognizes(text) {
            return self.tour_of_another_program(text);
        }
        let document = Document::split(text)?;
        let section = document.section("TOUR_SECTION").ok_or_else(|| {
            Error::new(
                "the file has no TOUR_SECTION; is it an instance, where a tour was expected?",
            )
        })?;
        // This format is written in the cities' numbers, so those come before any names.
        let tour = self.visits(section).and_then(|visits| {
            self.resolve(&self.renumbered(visits.clone()))
                .or_else(|error| self.preferring_names(visits, Err(error)))
        });
        match (document.dimension()?, tour) {
            (Some((line, cities)), tour) if cities != self.cities() => {
                let detail = tour
                    .err()
                    .map(|error| format!(" ({})", error.cause))
                    .unwrap_or_default();
                let cause = format!(
                    "DIMENSION is {cities}, but the instance has {} cities",
                    self.cities()
                );
                Err(Error::at(line, cause + &detail))
            }
            (_, tour) => tour,
        }
    }

    /// The line and number of each city. It stops once they are too many for any form of tour.
    pub(crate) fn visits(&self, section: Section) -> Result<Vec<(usize, u64)>, Error> {
        let mut words = section
            .words(|c| c.is_whitespace() || ",;[]()\"→".contains(c))
            .filter(|&(_, word)| !["->", "-->", "=>", "-"].contains(&word));
        let mut visits = Vec::new();
        for (line, word) in words.by_ref().take_while(|&(_, word)| word != "-1") {
            visits.push((
                line,
                number::id(word).map_err(|cause| Error::at(line, cause))?,
            ));
            if visits.len() > 3 * self.cities() + 2 {
                return Ok(visits);
            }
        }
        match words.find(|&(_, word)| word != "-1") {
            Some((line, word)) => Err(Error::at(
                line,
                format!(
                    "{} follows the -1 that ends the tour; keep one tour a file",
                    quoted(word)
                ),
            )),
            None if visits.is_empty() => Err(Error::new("the file holds no tour")),
            None => Ok(visits),
        }
    }

    pub(crate) fn resolve(&self, visits: &[(usize, u64)]) -> Result<Vec<City>, Error> {
        let unknown = |line, id| {
            let (first, last) = (self.id(0), self.id(self.cities() as City - 1));
            Error::at(
                line,
                format!("the instance has no city {id}: its numbers go from {first} to {last}"),
            )
        };
        let tour: Vec<City> = visits
            .iter()
            .map(|&(line, id)| self.city(id).ok_or_else(|| unknown(line, id)))
            .collect::<Result<_, _>>()?;
        self.checked(tour, visits, |city| self.id(city).to_string())
    }

    /// The tour that was read from `visits`, unless it has a fault. The message calls cities by `label`.
    pub(crate) fn checked(
        &self,
        tour: Vec<City>,
        visits: &[(usize, u64)],
        label: impl Fn(City) -> String,
    ) -> Result<Vec<City>, Error> {
        match self.find_fault(&tour, label) {
            Some((place, cause)) => Err(Error {
                line: place.map(|place| visits[place].0),
                ..Error::new(cause)
            }),
            None => Ok(tour),
        }
    }

    /// The first fault, with its position in the tour if it has one.
    fn find_fault(
        &self,
        tour: &[City],
        label: impl Fn(City) -> String,
    ) -> Option<(Option<usize>, String)> {
        let mut seen = vec![false; self.cities()];
        let mut repeat = None;
        for (place, &city) in tour.iter().enumerate() {
            match seen.get_mut(city as usize) {
                None => {
                    return Some((
                        Some(place),
                        format!("the instance has no city of index {city}"),
                    ));
                }
                Some(true) => repeat = repeat.or(Some(place)),
                Some(seen) => *seen = true,
            }
        }
        let repeats = repeat.map(|place| format!("visits city {} twice", label(tour[place])));
        let mut missing = (0..).zip(seen).filter(|&(_, seen)| !seen);
        let misses = missing.next().map(|(city, _)| match missing.count() {
            0 => format!("misses city {}", label(city)),
            more => format!("misses city {} and {more} more", label(city)),
        });
        let faults: Vec<String> = repeats.into_iter().chain(misses).collect();
        (!faults.is_empty()).then(|| (repeat, format!("the tour {}", faults.join(" and "))))
    }
}
