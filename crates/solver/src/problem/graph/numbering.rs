//! Which cities each node of a graph stands for.

use std::collections::HashMap;

use tourlab_tsplib::{City, Point};

use crate::run::{Deadline, Interrupted};

const NO_CITY: City = City::MAX;

#[derive(Clone)]
pub(super) struct Numbering {
    /// The first city of each node.
    pub first_city: Vec<City>,
    /// After each city, the next of the same node.
    next_city: Vec<City>,
}

impl Numbering {
    /// A node for each city.
    pub fn identity(cities: usize) -> Self {
        Self {
            first_city: (0..cities as City).collect(),
            next_city: vec![NO_CITY; cities],
        }
    }

    /// One node for all the cities at a point, as long as that leaves `fewest` nodes.
    pub fn merging(
        points: &[Point],
        fewest: usize,
        deadline: Deadline,
    ) -> Result<Self, Interrupted> {
        let mut first_city = Vec::with_capacity(points.len());
        let mut next_city = vec![NO_CITY; points.len()];
        let mut first_at = HashMap::with_capacity(points.len());
        for (city, point) in points.iter().enumerate() {
            deadline.check_every(4096, city)?;
            let may_merge = first_city.len() + points.len() - city > fewest;
            let first = if may_merge {
                *first_at.entry(point.map(f64::to_bits)).or_insert(city)
            } else {
                city
            };
            if first == city {
                first_city.push(city as City);
            } else {
                next_city[city] = std::mem::replace(&mut next_city[first], city as City);
            }
        }
        Ok(Self {
            first_city,
            next_city,
        })
    }

    pub fn cities(&self) -> usize {
        self.next_city.len()
    }

    /// Whether some node stands for several cities.
    pub fn is_merged(&self) -> bool {
        self.first_city.len() < self.cities()
    }

    /// Appends a city with a node of its own.
    pub fn add_city(&mut self) {
        self.first_city.push(self.cities() as City);
        self.next_city.push(NO_CITY);
    }

    /// A city that is not the first of its node has none.
    pub fn node_of_each_city(&self) -> Vec<u32> {
        let mut node_of = vec![u32::MAX; self.cities()];
        for (node, &city) in (0..).zip(&self.first_city) {
            node_of[city as usize] = node;
        }
        node_of
    }

    pub fn to_nodes(&self, tour: &[City]) -> Vec<u32> {
        let node_of = self.node_of_each_city();
        let nodes = tour.iter().map(|&city| node_of[city as usize]);
        nodes.filter(|&node| node != u32::MAX).collect()
    }

    pub fn to_cities(&self, tour: &[u32]) -> Vec<City> {
        let first_cities = tour.iter().map(|&node| self.first_city[node as usize]);
        if !self.is_merged() {
            return first_cities.collect();
        }
        let mut cities = Vec::with_capacity(self.cities());
        for mut city in first_cities {
            while city != NO_CITY {
                cities.push(city);
                city = self.next_city[city as usize];
            }
        }
        cities
    }
}
