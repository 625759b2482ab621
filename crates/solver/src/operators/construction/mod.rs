//! Starting tours.

mod candidate_walk;
mod greedy;
mod nearest_neighbor;

use std::sync::Arc;

use tourlab_tsplib::City;

pub(crate) use candidate_walk::candidate_walk;
pub(crate) use greedy::{chain_fragments, greedy_tour};
pub(crate) use nearest_neighbor::NearestNeighborTours;

use super::custom::{Custom, Holder};
use super::names::operator_enum;
use crate::run::Interrupted;
use crate::search::{Search, Toolkit};
use crate::tour::Tour;

/// A way to build a starting tour. Wrap it with [`Init::custom`].
///
/// ```
/// use tourlab_solver::{City, Construct, Init, Ocga, Options, Toolkit, solve};
///
/// /// The cities by their distance from a random one.
/// struct Outward;
///
/// impl Construct for Outward {
///     fn construct(&self, tour: &mut [City], toolkit: &mut Toolkit<'_>) {
///         let center = toolkit.below(tour.len()) as City;
///         tour.sort_by_key(|&city| toolkit.distances().get(center, city));
///     }
/// }
///
/// # let ladder = (0..12).map(|k| [f64::from(k / 2 * 10), f64::from(k % 2 * 10), 0.0]).collect();
/// # let instance = tourlab_solver::Instance::from_points("ladder", tourlab_tsplib::Rule::Euc2d, ladder)?;
/// # let problem = tourlab_solver::Problem::new(instance, tourlab_solver::Metric::Tsplib)?;
/// let mut ga = Ocga::default();
/// ga.init = Init::custom("outward", Outward);
/// assert_eq!(solve(&problem, &ga, &Options::default())?.length.as_f64(), 120.0);
/// # Ok::<(), tourlab_solver::Error>(())
/// ```
pub trait Construct: Send + Sync {
    /// Rearranges `tour`, which arrives as the cities in the order of their numbers. It must still
    /// hold every city once, or the run fails.
    fn construct(&self, tour: &mut [City], toolkit: &mut Toolkit<'_>);
}

operator_enum! {
    /// Where an algorithm's first tours come from.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    pub enum Init for "init" {
        /// Every order of the cities is equally likely.
        Random = "random",
        /// From a random city, always on to the nearest one not yet visited.
        NearestNeighbor = "nearest-neighbor",
        /// The tour in [`Options::start`](crate::Options::start).
        Tour = "tour",
        @custom &'static Custom<dyn Construct>
    }
}

impl Init {
    /// Wraps a construction of your own. As this enum is `Copy`, it is kept until the program ends.
    pub fn custom(name: impl Into<String>, construction: impl Construct + 'static) -> Self {
        Self::Custom(Holder::hold(Custom::<dyn Construct>::new(
            name,
            Arc::new(construction),
        )))
    }

    /// Makes `size` tours, counts them and records the best.
    pub fn population(self, size: usize, search: &mut Search) -> Result<Vec<Tour>, Interrupted> {
        let mut population = Vec::with_capacity(size);
        let mut constructor = Constructor::new(self);
        let mut fill = || {
            for _ in 0..size {
                let mut tour = Tour::blank(search.cities());
                constructor.build(&mut tour.cities, search)?;
                tour.measure(search.distances());
                population.push(tour);
                search.run.count(1);
                match self {
                    Self::Custom(_) => search.run.poll_now()?,
                    _ => search.run.poll(search.cities())?,
                }
            }
            Ok(())
        };
        let filled = fill();
        search.record(&population);
        filled.map(|()| population)
    }
}

/// Builds one tour after another, with the scratch buffers that they share.
pub(crate) struct Constructor {
    init: Init,
    nearest_neighbor: NearestNeighborTours,
    seen: Vec<bool>,
}

impl Constructor {
    pub fn new(init: Init) -> Self {
        Self {
            init,
            nearest_neighbor: NearestNeighborTours::default(),
            seen: Vec::new(),
        }
    }

    /// `tour` arrives as the cities in the order of their numbers.
    pub fn build(&mut self, tour: &mut [City], search: &mut Search) -> Result<(), Interrupted> {
        match self.init {
            Init::Random => search.random().shuffle(tour),
            Init::NearestNeighbor => {
                let start = search.random().below(tour.len()) as City;
                self.nearest_neighbor.build(search, start, tour)?;
            }
            Init::Tour => match search.run.options().start {
                Some(start) => tour.copy_from_slice(start),
                None => {
                    return Err(search
                        .run
                        .fail("init is \"tour\", but no starting tour was given".into()));
                }
            },
            Init::Custom(custom) => {
                custom.operator().construct(tour, &mut search.toolkit());
                custom.check_tour("construction", tour, &mut self.seen, search)?;
            }
        }
        Ok(())
    }

    pub fn next_tour(&mut self, search: &mut Search) -> Result<Vec<City>, Interrupted> {
        let mut tour = Tour::blank(search.cities()).cities;
        self.build(&mut tour, search)?;
        Ok(tour)
    }
}
