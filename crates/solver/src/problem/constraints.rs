//! Fixed edges and the ends of an open path, in one form: a path is a tour through a dummy city at no
//! distance from any other, and a fixed end is a fixed edge to that city.

use tourlab_tsplib::{City, Instance};

/// The cities of a problem, and any dummy city after them, divided into the paths that every tour contains.
#[derive(Debug)]
pub(crate) struct Constraints {
    pub dummy: Option<City>,
    pub fixed_edges: Vec<(City, City)>,
    /// The fragments end to end. A city without a fixed edge is a fragment of its own.
    order: Vec<City>,
    /// Where each fragment starts in `order`, and where the last ends.
    starts: Vec<u32>,
    fragment_of: Vec<u32>,
    is_symmetric: bool,
}

const NO_CITY: City = City::MAX;

impl Constraints {
    /// Fails with the reason if no tour can meet them all.
    pub fn new(instance: &Instance) -> Result<Self, String> {
        let ends = instance.open_path();
        let dummy = ends.map(|_| instance.cities() as City);
        let cities = instance.cities() + usize::from(dummy.is_some());
        let mut fixed_edges = instance.fixed_edges().to_vec();
        if let Some((ends, dummy)) = ends.zip(dummy).filter(|_| cities > 2) {
            fixed_edges.extend(ends.from.map(|from| (dummy, from)));
            fixed_edges.extend(ends.to.map(|to| (to, dummy)));
        }
        let conflict = || "no path with these ends has all the fixed edges".to_owned();
        // Of an asymmetric city, the first link is the one before it, and the second the one after.
        let mut links = vec![[NO_CITY; 2]; cities];
        for &(a, b) in &fixed_edges {
            for (city, other, side) in [(a, b, 1), (b, a, 0)] {
                let slots = &mut links[city as usize];
                let side = if instance.is_symmetric() {
                    usize::from(slots[0] != NO_CITY)
                } else {
                    side
                };
                if std::mem::replace(&mut slots[side], other) != NO_CITY {
                    return Err(conflict());
                }
            }
        }
        let mut constraints = Self {
            dummy,
            fixed_edges,
            order: Vec::with_capacity(cities),
            starts: vec![0],
            fragment_of: vec![u32::MAX; cities],
            is_symmetric: instance.is_symmetric(),
        };
        let outer_side = usize::from(instance.is_symmetric());
        for first in (0..cities).filter(|&city| links[city][outer_side] == NO_CITY) {
            constraints.add_fragment(first as City, &links);
        }
        if constraints.order.is_empty()
            && dummy.is_none_or(|dummy| links[dummy as usize][0] != NO_CITY)
        {
            // The fixed edges may be one whole tour.
            constraints.add_fragment(0, &links);
        }
        if constraints.order.len() < cities {
            return Err(conflict());
        }
        Ok(constraints)
    }

    fn add_fragment(&mut self, first: City, links: &[[City; 2]]) {
        let mut next = Some(first).filter(|&city| self.fragment_of[city as usize] == u32::MAX);
        if next.is_none() {
            return;
        }
        let number = self.fragments() as u32;
        while let Some(city) = next {
            self.order.push(city);
            self.fragment_of[city as usize] = number;
            let onward = &links[city as usize][usize::from(!self.is_symmetric)..];
            let is_new =
                |&city: &City| city != NO_CITY && self.fragment_of[city as usize] == u32::MAX;
            next = onward.iter().copied().find(is_new);
        }
        self.starts.push(self.order.len() as u32);
    }

    /// The cities, with any dummy.
    pub fn cities(&self) -> usize {
        self.order.len()
    }

    pub fn fragments(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn fragment(&self, index: usize) -> &[City] {
        &self.order[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// A closed tour with every fixed edge, and through any dummy city, that follows `tour` as far as it can.
    /// A tour that meets the constraints already keeps all its edges.
    pub fn close(&self, tour: &[City]) -> Vec<City> {
        let mut given = tour.to_vec();
        given.extend(self.dummy.filter(|_| tour.len() < self.cities()));
        let fragment_at = |place: usize| self.fragment_of[given[place % given.len()] as usize];
        let boundary =
            (1..=given.len()).find(|&place| fragment_at(place - 1) != fragment_at(place));
        given.rotate_left(boundary.unwrap_or(0));
        let mut is_placed = vec![false; self.fragments()];
        let mut closed = Vec::with_capacity(given.len());
        for city in given {
            let index = self.fragment_of[city as usize] as usize;
            if !std::mem::replace(&mut is_placed[index], true) {
                let fragment = self.fragment(index);
                if self.is_symmetric && fragment.last() == Some(&city) {
                    closed.extend(fragment.iter().rev());
                } else {
                    closed.extend(fragment);
                }
            }
        }
        closed
    }

    /// The tour or path of the problem's own cities that a closed tour stands for.
    pub fn open(&self, mut closed: Vec<City>) -> Vec<City> {
        let Some(dummy) = self.dummy else {
            return closed;
        };
        let place = closed.iter().position(|&city| city == dummy);
        closed.rotate_left(place.map_or(0, |place| place + 1));
        closed.pop();
        let (first, last) = (closed[0], closed[closed.len() - 1]);
        let mut at_dummy = self.fixed_edges.iter().rev().take(2);
        if self.is_symmetric
            && at_dummy.any(|&edge| edge == (dummy, last) || edge == (first, dummy))
        {
            closed.reverse();
        }
        closed
    }
}

/// A plain reason why missing edges leave no tour, if there is one. The other reasons take a search.
pub(crate) fn obstacle(instance: &Instance) -> Option<String> {
    instance.missing_edge_weight()?;
    let name = |city| instance.describe_city(city);
    if let Some(&(a, b)) = instance
        .fixed_edges()
        .iter()
        .find(|&&(a, b)| !instance.has_edge(a, b))
    {
        return Some(format!(
            "the fixed edge from {} to {} is a missing edge",
            name(a),
            name(b)
        ));
    }
    let cities = 0..instance.cities() as City;
    let is_closed = instance.open_path().is_none();
    if is_closed && instance.is_symmetric() && instance.cities() > 2 {
        let edges = |a| {
            cities
                .clone()
                .filter(move |&b| a != b && instance.has_edge(a, b))
        };
        if let Some(city) = cities.clone().find(|&city| edges(city).nth(1).is_none()) {
            return Some(format!("{} has fewer than two edges", name(city)));
        }
    }
    let ends = instance
        .open_path()
        .map_or([Some(0); 2], |ends| [ends.from, ends.to]);
    let forward = ends[0].or(instance.is_symmetric().then_some(0));
    if let Some(from) = forward
        && let Some(city) = first_unreached(instance.cities(), from, |a, b| instance.has_edge(a, b))
    {
        return Some(format!(
            "no edges lead from {} to {}",
            name(from),
            name(city)
        ));
    }
    let to = ends[1].filter(|_| !instance.is_symmetric())?;
    let city = first_unreached(instance.cities(), to, |a, b| instance.has_edge(b, a))?;
    Some(format!("no edges lead from {} to {}", name(city), name(to)))
}

fn first_unreached(
    cities: usize,
    start: City,
    has_edge: impl Fn(City, City) -> bool,
) -> Option<City> {
    let mut unreached: Vec<City> = (0..cities as City).filter(|&city| city != start).collect();
    let mut frontier = vec![start];
    while let Some(city) = frontier.pop() {
        frontier.extend(unreached.extract_if(.., |other| has_edge(city, *other)));
    }
    unreached.first().copied()
}
