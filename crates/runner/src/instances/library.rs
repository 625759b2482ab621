//! From the names and paths that users write to instances.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tourlab_tsplib::{City, Instance, Metric};

use super::catalog::{self, BestKnown, Entry, Source};
use super::own::{OwnFiles, into_set};
use super::search::{Found, Location, Reach, Search};
use super::wanted::{InstanceOf, TourOf, Wanted};
use super::{Environment, Error, Fault, Request, Sources};

/// An instance, ready to run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The catalog's spelling of a name, or the stem of the user's file. The instance bears it too.
    pub name: String,
    /// The cities and their weights.
    pub instance: Arc<Instance>,
    /// The file, unless the instance is bundled or the cache could not be written.
    pub path: Option<PathBuf>,
    /// The catalog's entry with the same content, whatever the name.
    pub entry: Option<&'static Entry>,
    /// Whether its cities are the catalog's, even if it asks for a path through them.
    is_benchmark: bool,
}

impl Loaded {
    /// An instance under its own name.
    pub fn new(instance: Instance, path: Option<PathBuf>, entry: Option<&'static Entry>) -> Self {
        Self {
            name: instance.name().into(),
            instance: Arc::new(instance),
            path,
            entry,
            is_benchmark: entry.is_some(),
        }
    }

    /// The instance with more fixed edges, and as a path if `open` or its `ends` ask for one. Also returns the
    /// city that a closed tour is to start from.
    pub fn constrained(
        mut self,
        open: bool,
        ends: [Option<City>; 2],
        mut edges: Vec<(City, City)>,
    ) -> Result<(Self, Option<City>), tourlab_tsplib::Error> {
        let ([from, to], is_path) = (ends, super::request::is_path(open, ends));
        if is_path || !edges.is_empty() {
            let mut instance = Arc::unwrap_or_clone(self.instance);
            edges.extend(instance.fixed_edges());
            instance = instance.with_fixed_edges(edges)?;
            if is_path {
                instance = instance.with_open_path(from, to)?;
            }
            // The catalog's optimum is another problem's.
            (self.instance, self.entry) = (Arc::new(instance), None);
        }
        Ok((self, from.or(to).filter(|_| !is_path)))
    }

    /// What the user should know before trusting its lengths.
    pub fn warnings(&self, metric: Metric) -> Vec<String> {
        let mut warnings = self.instance.warnings(metric);
        let is_doubtful = metric == Metric::Tsplib && !self.is_benchmark;
        warnings.extend(
            self.instance
                .decimal_degrees_warning()
                .filter(|_| is_doubtful),
        );
        warnings
    }

    /// Fails unless another instance of the same name is the same.
    pub(super) fn check_same(&self, other: &Self) -> Result<(), Fault> {
        if Arc::ptr_eq(&self.instance, &other.instance)
            || self.instance.fingerprint() == other.instance.fingerprint()
        {
            return Ok(());
        }
        Err(Fault::Ambiguous {
            first: self.origin(),
            second: other.origin(),
            name: other.name.clone(),
        })
    }

    /// The shortest tour known, if the instance is in the catalog.
    pub fn best_known(&self, metric: Metric) -> Option<BestKnown> {
        self.entry?.best_known(metric)
    }

    fn origin(&self) -> String {
        self.path.as_ref().map_or_else(
            || format!("the catalog's {}", self.name),
            |path| path.display().to_string(),
        )
    }
}

/// What [`Library::fetch`] left on this machine for one instance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fetched {
    /// The instance.
    pub loaded: Loaded,
    /// The file of its published tour, if any source had one.
    pub tour: Option<PathBuf>,
}

/// Finds instances and their published tours. Over its life it runs each package client at most once.
pub struct Library {
    search: Search,
    reach: Reach,
    own: OwnFiles,
}

impl Library {
    /// A library over the user's sources and those that the environment variables name.
    pub fn new(sources: Sources) -> Self {
        Self::with_environment(sources, Environment::current())
    }

    /// A library that reads no environment variable of its own.
    pub fn with_environment(sources: Sources, environment: Environment) -> Self {
        let reach = if sources.download || sources.mirror.is_some() {
            Reach::Publishers
        } else {
            Reach::Clients
        };
        Self {
            search: Search::new(sources, environment),
            own: OwnFiles::default(),
            reach,
        }
    }

    /// Keeps loading to what is on this machine: no client is run and nothing is downloaded.
    pub fn offline(self) -> Self {
        Self {
            reach: Reach::Archives,
            ..self
        }
    }

    /// One instance for each request, in order, or an error that lists every request that failed.
    ///
    /// A request is a catalog name in any letter case, else a path relative to `base`, else the name of a
    /// file in the local folders. It may be repeated, but two different instances may not share a name.
    pub fn load_all(
        &self,
        requests: &[impl AsRef<str>],
        base: &Path,
    ) -> Result<Vec<Loaded>, Error> {
        self.load_requests(&plain(requests), base)
    }

    /// One entry of a spec as a request for each of its instances: a generated batch, or the one request that
    /// may name a pattern, a folder or a file of many.
    pub fn expand(&self, mut entry: Vec<Request>, base: &Path) -> Result<Vec<Request>, String> {
        match &entry[0].generated {
            Some(generated) => {
                let set = generated.set_name();
                into_set(entry, set)
            }
            None if entry[0].set.is_some() => self.expand_list(entry, base),
            None if catalog::find(entry[0].path.trim()).is_some() => Ok(entry),
            None => {
                let (members, set) = self.own.members(&self.search, &entry.swap_remove(0), base);
                into_set(members, set)
            }
        }
    }

    /// The members of a listed set keep their own names.
    fn expand_list(&self, list: Vec<Request>, base: &Path) -> Result<Vec<Request>, String> {
        let set = list[0].set.clone();
        let mut members = Vec::new();
        for request in list {
            members.extend(self.expand(
                vec![Request {
                    set: None,
                    ..request
                }],
                base,
            )?);
        }
        let mut members = into_set(members, set.clone().unwrap_or_default())?;
        let set = set.filter(|_| members.len() >= super::SMALLEST_SET);
        members
            .iter_mut()
            .for_each(|member| member.set = set.clone());
        Ok(members)
    }

    /// The folder for what is worth keeping between commands.
    pub fn cache(&self) -> Option<&Path> {
        self.search.cache()
    }

    /// As [`Library::load_all`], with all that a request can ask.
    pub fn load_requests<'a>(
        &self,
        requests: impl IntoIterator<Item = &'a Request>,
        base: &Path,
    ) -> Result<Vec<Loaded>, Error> {
        self.search.check_settings()?;
        let (loaded, faults) = self.load_each(requests, base, Purpose::Run);
        if faults.is_empty() {
            Ok(loaded)
        } else {
            Err(Error::Unavailable(faults))
        }
    }

    /// [`Library::load_all`] for one request.
    pub fn load(&self, request: &str, base: &Path) -> Result<Loaded, Error> {
        Ok(self.load_all(&[request], base)?.swap_remove(0))
    }

    /// The published tour of a catalog instance, checked by its length, or `None` if it is not at hand.
    pub fn published_tour(&self, loaded: &Loaded) -> Result<Option<Vec<City>>, Error> {
        self.search.check_settings()?;
        Ok(self.tour(loaded, Purpose::Run).map(|(tour, _)| tour))
    }

    /// Makes sure that instances and their published tours are on this machine, asking the publishers if
    /// need be. What can be had is kept even when others fail, and a missing tour is no failure.
    pub fn fetch(&self, requests: &[impl AsRef<str>], base: &Path) -> Result<Vec<Fetched>, Error> {
        self.search.check_settings()?;
        let (loaded, faults) = self.load_each(&plain(requests), base, Purpose::Fetch);
        let with_tour = |loaded| {
            let location = self
                .tour(&loaded, Purpose::Fetch)
                .and_then(|(_, location)| location.ok());
            Fetched {
                tour: location.and_then(|location| Some(location.path()?.to_owned())),
                loaded,
            }
        };
        let fetched = loaded.into_iter().map(with_tour).collect();
        if faults.is_empty() {
            Ok(fetched)
        } else {
            Err(Error::Unavailable(faults))
        }
    }

    /// Where a verified copy of a catalog instance is. This runs no client and writes nothing.
    pub fn locate(&self, name: &str) -> Option<Location> {
        self.instance(catalog::find(name)?, Reach::Files)
            .ok()?
            .1
            .ok()
    }

    fn load_each<'a>(
        &self,
        requests: impl IntoIterator<Item = &'a Request>,
        base: &Path,
        purpose: Purpose,
    ) -> (Vec<Loaded>, Vec<Fault>) {
        let (mut all, mut faults) = (Vec::<Loaded>::new(), Vec::<Fault>::new());
        // Results and tour files go by name, on file systems that may ignore letter case.
        let mut by_name: HashMap<String, (&Request, Loaded)> = HashMap::new();
        for request in requests {
            let known = by_name
                .get(&request.name().to_lowercase())
                .filter(|(first, _)| *first == request);
            let outcome = match known {
                Some((_, loaded)) => Ok(loaded.clone()),
                None => self
                    .load_request(request, base, purpose)
                    .and_then(|loaded| {
                        let (_, first) = by_name
                            .entry(loaded.name.to_lowercase())
                            .or_insert((request, loaded.clone()));
                        first.check_same(&loaded).map(|()| first.clone())
                    }),
            };
            match outcome {
                Ok(loaded) => all.push(loaded),
                Err(fault)
                    if faults
                        .iter()
                        .any(|known| known.to_string() == fault.to_string()) => {}
                Err(fault) => faults.push(fault),
            }
        }
        (all, faults)
    }

    fn load_entry(&self, entry: &'static Entry, purpose: Purpose) -> Result<Loaded, Fault> {
        let missing = |reasons| Fault::Missing {
            name: &entry.name,
            reasons,
        };
        let (instance, location) = self.instance(entry, self.reach(purpose)).map_err(missing)?;
        let path = match (location, purpose) {
            (Ok(location), _) => location.path().map(Path::to_owned),
            (Err(cause), Purpose::Fetch) => return Err(missing(vec![cause])),
            (Err(cause), Purpose::Run) => {
                self.search.notice(&cause);
                None
            }
        };
        Ok(Loaded::new(instance, path, Some(entry)))
    }

    fn load_request(
        &self,
        request: &Request,
        base: &Path,
        purpose: Purpose,
    ) -> Result<Loaded, Fault> {
        let mut loaded = match (&request.generated, catalog::find(request.path.trim())) {
            (Some(generated), _) => Loaded::new(generated.instance()?, None, None),
            (_, Some(entry)) if request.read_as.is_some() => {
                return Err(Fault::Unsuitable(format!(
                    "{} is the catalog's, and is read as its file says",
                    entry.name
                )));
            }
            (_, Some(entry)) => self.load_entry(entry, purpose)?,
            _ => self.own.load(&self.search, request, base)?,
        };
        let unsuitable = |error| Fault::Unsuitable(format!("{}: {error}", loaded.name));
        if let Some(path) = request
            .route
            .path_through(&loaded.instance)
            .map_err(unsuitable)?
        {
            (loaded.instance, loaded.entry) = (Arc::new(path), None);
        }
        if let Some(name) = &request.name {
            loaded.instance = Arc::new(Arc::unwrap_or_clone(loaded.instance).with_name(name));
            loaded.name.clone_from(name);
        }
        Ok(loaded)
    }

    fn instance(
        &self,
        entry: &'static Entry,
        reach: Reach,
    ) -> Result<Found<Instance>, Vec<String>> {
        let wanted = InstanceOf(entry);
        match entry.bundled_text() {
            Some(text) => Ok((
                wanted
                    .verify(text.as_bytes())
                    .map_err(|cause| vec![cause])?,
                Ok(Location::Bundled),
            )),
            None => self.search.find(&wanted, reach),
        }
    }

    fn tour(&self, loaded: &Loaded, purpose: Purpose) -> Option<Found<Vec<City>>> {
        let entry = loaded
            .entry
            .filter(|entry| entry.source != Source::Bundled)?;
        self.search
            .find(&TourOf::new(entry, &loaded.instance), self.reach(purpose))
            .ok()
    }

    fn reach(&self, purpose: Purpose) -> Reach {
        match purpose {
            Purpose::Fetch if self.reach == Reach::Clients => Reach::Publishers,
            _ => self.reach,
        }
    }
}

fn plain(requests: &[impl AsRef<str>]) -> Vec<Request> {
    requests
        .iter()
        .map(|request| Request::plain(request.as_ref()))
        .collect()
}

/// A run needs an instance in memory. A fetch needs it on disk, and is itself the request to download.
#[derive(Clone, Copy)]
enum Purpose {
    Run,
    Fetch,
}
