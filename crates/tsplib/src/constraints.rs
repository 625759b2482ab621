//! What a tour must respect beyond visiting every city: the ends of a path, fixed edges and missing edges.

use crate::limits::{self, check_cities, check_heaviest};
use crate::{City, Error, Instance, Weights};

/// The ends of an open path. Either may be free.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ends {
    /// The first city.
    pub from: Option<City>,
    /// The last city.
    pub to: Option<City>,
}

impl Instance {
    /// The same cities, to be visited by an open path and not a closed tour.
    ///
    /// ```
    /// use tourlab_tsplib::{Instance, Length, Metric};
    ///
    /// let line = Instance::parse(b"0 0\n10 0\n30 0")?.with_open_path(Some(1), None)?;
    /// assert_eq!(line.length(&[1, 0, 2], Metric::Tsplib)?, Length::Integer(40));
    /// assert_eq!(line.violation(&[0, 1, 2]).unwrap(), "the path does not start at city 2");
    /// # Ok::<(), tourlab_tsplib::Error>(())
    /// ```
    pub fn with_open_path(mut self, from: Option<City>, to: Option<City>) -> Result<Self, Error> {
        let cities = self.cities();
        if let Some(end) = from.max(to).filter(|&end| end as usize >= cities) {
            return Err(Error::new(format!(
                "the instance has no city of index {end}"
            )));
        }
        if from.is_some() && from == to && cities > 1 {
            return Err(Error::new(
                "an open path cannot end where it starts; ask for a closed tour",
            ));
        }
        // Solvers close the path through one more city.
        if let Weights::Matrix(matrix) = self.weights() {
            check_cities(cities + 1, limits::MATRIX_CITIES)
                .map_err(|cause| Error::new(format!("a path needs a dummy city, and {cause}")))?;
            check_heaviest(cities + 1, matrix.iter().copied().fold(0, i64::max))?;
        }
        self.ends = Some(Ends { from, to });
        Ok(self)
    }

    /// The ends, if the instance asks for an open path.
    #[inline]
    pub fn open_path(&self) -> Option<Ends> {
        self.ends
    }

    /// What a missing edge weighs in the matrix, if any is missing: more than every tour without one.
    pub fn missing_edge_weight(&self) -> Option<i64> {
        self.penalty
    }

    /// Whether there is an edge from `a` to `b`.
    #[inline]
    pub fn has_edge(&self, a: City, b: City) -> bool {
        self.penalty
            .is_none_or(|penalty| self.distance(a, b) != penalty)
    }

    /// The edges of a tour in order, with the one that closes it unless the instance asks for a path.
    pub fn legs<'a>(&self, tour: &'a [City]) -> impl Iterator<Item = (City, City)> + use<'a> {
        let closing = tour
            .last()
            .zip(tour.first())
            .filter(|_| self.ends.is_none());
        let closing = closing.map(|(&last, &first)| (last, first));
        tour.array_windows().map(|&[a, b]| (a, b)).chain(closing)
    }

    /// Why a sequence of cities is no solution, if it is none: it misses or repeats a city, takes a missing
    /// edge, lacks a fixed edge, or has a wrong end.
    pub fn violation(&self, tour: &[City]) -> Option<String> {
        if let Err(error) = self
            .check_tour(tour)
            .and_then(|()| self.check_edges_exist(tour))
        {
            return Some(error.cause);
        }
        if let Some(Ends { from, to }) = self.ends {
            for (verb, wanted, found) in
                [("start", from, tour[0]), ("end", to, tour[tour.len() - 1])]
            {
                if let Some(city) = wanted.filter(|&city| city != found) {
                    return Some(format!(
                        "the path does not {verb} at {}",
                        self.describe_city(city)
                    ));
                }
            }
        }
        if self.fixed_edges().is_empty() {
            return None;
        }
        let mut next = vec![City::MAX; tour.len()];
        self.legs(tour).for_each(|(a, b)| next[a as usize] = b);
        let is_taken = |a: City, b: City| {
            next[a as usize] == b || self.is_symmetric() && next[b as usize] == a
        };
        let &(a, b) = self.fixed_edges().iter().find(|&&(a, b)| !is_taken(a, b))?;
        Some(format!(
            "the tour lacks the instance's fixed edge {}-{}",
            self.id(a),
            self.id(b)
        ))
    }

    pub(crate) fn check_edges_exist(&self, tour: &[City]) -> Result<(), Error> {
        match self
            .penalty
            .and_then(|_| self.legs(tour).find(|&(a, b)| !self.has_edge(a, b)))
        {
            Some((a, b)) => Err(Error::new(format!(
                "the tour goes from {} to {}, where the instance has no edge",
                self.describe_city(a),
                self.describe_city(b)
            ))),
            None => Ok(()),
        }
    }

    /// Puts a tour into the one form that it has however it was found: a closed tour starts at city 0, and
    /// where direction does not matter, it is fixed. Equal tours then have equal sums of floats.
    pub fn normalize(&self, tour: &mut [City]) {
        let Some(Ends { from, to }) = self.ends else {
            tour.rotate_left(tour.iter().position(|&city| city == 0).unwrap_or(0));
            if self.is_symmetric() && tour.len() > 2 && tour.get(1) > tour.last() {
                tour[1..].reverse();
            }
            return;
        };
        let (first, last) = (tour.first().copied(), tour.last().copied());
        let is_backwards = match (from, to) {
            (None, None) => first > last,
            _ => from == last || to == first,
        };
        if self.is_symmetric() && is_backwards {
            tour.reverse();
        }
    }
}
