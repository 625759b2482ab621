//! From a spec to its runs: obtains the instances, checks that each algorithm suits each of them, and
//! gives every run its key.

mod jobs;
mod tours;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::json;
use tourlab_solver::{City, Metric, Problem, Stop};

pub use jobs::{Job, deal};
use tours::Tours;

use crate::error::{Error, Result};
use crate::instances::{Library, Loaded, catalog};
use crate::spec::kinds::{Kind, Method, Start};
use crate::spec::{Configuration, Spec, StopRules, Study};
use crate::store::{BestKnown, Cell, InstanceFacts, Manifest, key_of};

/// An experiment that is ready to run.
pub struct Plan {
    pub manifest: Manifest,
    /// One for each of the manifest's cells.
    pub tasks: Vec<Task>,
    /// What the user should know before the runs begin.
    pub notices: Vec<String>,
}

/// All that the runs of one cell need but their seeds.
pub struct Task {
    pub problem: Arc<Problem>,
    pub method: Arc<Method>,
    pub stop: Stop,
    pub start: Option<Arc<[City]>>,
    /// The tour that changed cities are counted against.
    pub published: Option<Arc<[City]>>,
    pub best_known: BestKnown,
    /// Where an external program runs.
    pub folder: PathBuf,
}

impl Plan {
    /// `folder` is what the spec's paths are relative to.
    pub fn new(spec: Spec, folder: &Path, library: &Library) -> Result<Self> {
        let entries: Vec<&String> = spec.studies.iter().flat_map(|study| &study.instances).collect();
        let mut loaded = library.load_all(&entries, folder)?.into_iter();
        let mut planner = Planner {
            plan: Plan { manifest: Manifest::new(spec.clone()), tasks: Vec::new(), notices: Vec::new() },
            folder,
            tours: Tours::new(library, folder),
            instances: HashMap::new(),
            problems: HashMap::new(),
            needs_published: spec.needs_published_tours(),
        };
        for (index, study) in spec.studies.iter().enumerate() {
            let instances: Vec<Loaded> = loaded.by_ref().take(study.instances.len()).collect();
            planner.add_study(index, study, &instances)?;
        }
        let mut plan = planner.plan;
        plan.notices.extend(planner.tours.notice());
        if plan.tasks.is_empty() {
            return Err(Error::Input(plan.notices.pop().unwrap_or_default()));
        }
        Ok(plan)
    }

    /// The commands of the spec's external algorithms, each once.
    pub fn external_commands(&self) -> Vec<String> {
        let commands = self.tasks.iter().filter_map(|task| match &*task.method {
            Method::External(external) => Some(format!("{:?}", external.command)),
            Method::Solver(_) => None,
        });
        commands.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}

struct Planner<'a> {
    plan: Plan,
    folder: &'a Path,
    tours: Tours<'a>,
    instances: HashMap<String, usize>,
    problems: HashMap<(usize, Metric), Arc<Problem>>,
    needs_published: bool,
}

/// A configuration, built once for all its instances.
struct Built {
    method: Arc<Method>,
    rules: StopRules,
    /// The checksums of an external program's files.
    files: Vec<u32>,
}

impl Planner<'_> {
    fn add_study(&mut self, index: usize, study: &Study, instances: &[Loaded]) -> Result<()> {
        let built = study.configurations.iter().map(|configuration| self.build(configuration));
        let built = built.collect::<Result<Vec<_>>>()?;
        for loaded in instances {
            let metric = study.metric.as_deref().map_or(Ok(loaded.instance.default_metric()), str::parse)?;
            let instance = self.instance(loaded);
            let problem = self.problem(instance, loaded, metric)?;
            let published = if self.needs_published { self.tours.published(loaded)? } else { None };
            let published_tour =
                published.as_ref().map(|tour| loaded.instance.length(tour, metric)).transpose()?;
            let best_known = BestKnown::of(loaded.entry, metric);
            for (number, (configuration, built)) in study.configurations.iter().zip(&built).enumerate() {
                let refuse = |cause: &dyn std::fmt::Display| {
                    Error::at(
                        &configuration.place,
                        format!("{} cannot run on {}: {cause}", configuration.label(), loaded.name),
                    )
                };
                let init = configuration.settings.get("init").and_then(Start::of);
                let start = match init {
                    Some(start) => match self.tours.start(start, loaded).map_err(|error| refuse(&error))? {
                        None => continue,
                        tour => tour,
                    },
                    None => None,
                };
                if let Method::Solver(algorithm) = &*built.method {
                    tourlab_solver::check(&problem, algorithm.as_ref()).map_err(|error| refuse(&error))?;
                }
                let stop = built.rules.stop_for(best_known.length).map_err(|cause| refuse(&cause))?;
                let mut parameters = configuration.settings.clone();
                parameters.retain(|key, _| !StopRules::KEYS.contains(&key.as_str()));
                if let Some(tour) = &start {
                    parameters.insert("init".into(), key_of(json!(tour[..])).into());
                }
                let key = key_of(json!({
                    "kind": configuration.kind,
                    "revision": configuration.revision,
                    "parameters": parameters,
                    "stop": (stop.time_limit.map(|limit| limit.as_secs_f64()), stop.evaluations, stop.target, stop.convergence),
                    "files": built.files,
                    "instance": self.plan.manifest.instances[instance].fingerprint,
                    "metric": metric.name(),
                }));
                self.plan.manifest.cells.push(Cell {
                    study: index,
                    configuration: number,
                    instance,
                    metric: metric.name().into(),
                    key,
                    best_known,
                    published_tour: published_tour.map(|length| length.as_f64()),
                    imported_runs: None,
                });
                let published =
                    if init == Some(Start::Published) { start.clone() } else { published.clone() };
                let (problem, method, folder) =
                    (Arc::clone(&problem), Arc::clone(&built.method), self.folder.to_owned());
                self.plan.tasks.push(Task { problem, method, stop, start, published, best_known, folder });
            }
        }
        Ok(())
    }

    fn build(&self, configuration: &Configuration) -> Result<Built> {
        let build = || -> Result<Built, String> {
            let method = Kind::named(&configuration.kind)?.build(&configuration.settings)?;
            let rules = StopRules::of(&configuration.settings)?;
            let files = match &method {
                Method::Solver(algorithm) => rules.check_ends(algorithm.as_ref()).map(|()| Vec::new())?,
                Method::External(external) => {
                    external.check_stop(&rules.stop).map(|()| external.checksums(self.folder))?
                }
            };
            Ok(Built { method: Arc::new(method), rules, files })
        };
        build()
            .map_err(|cause| Error::at(&configuration.place, format!("{}: {cause}", configuration.label())))
    }

    fn instance(&mut self, loaded: &Loaded) -> usize {
        let instances = &mut self.plan.manifest.instances;
        *self.instances.entry(loaded.name.clone()).or_insert_with(|| {
            let cities = loaded.instance.cities();
            let ids: Vec<u64> = (0..cities as City).map(|city| loaded.instance.id(city)).collect();
            let own_file = loaded
                .path
                .as_ref()
                .filter(|_| loaded.entry.is_none() || loaded.entry != catalog::find(&loaded.name));
            instances.push(InstanceFacts {
                name: loaded.name.clone(),
                cities: Some(cities),
                fingerprint: loaded.instance.fingerprint(),
                path: own_file
                    .and_then(|path| std::path::absolute(path).ok())
                    .map(|path| path.display().to_string()),
                ids: (!ids.iter().copied().eq(1..=cities as u64)).then_some(ids),
            });
            instances.len() - 1
        })
    }

    fn problem(&mut self, instance: usize, loaded: &Loaded, metric: Metric) -> Result<Arc<Problem>> {
        Ok(Arc::clone(match self.problems.entry((instance, metric)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                let problem = Problem::new(Arc::clone(&loaded.instance), metric);
                let problem = problem.map_err(|error| Error::at(&loaded.name, error))?;
                let warnings = loaded.instance.warnings(metric).into_iter();
                self.plan.notices.extend(warnings.map(|warning| format!("{}: {warning}", loaded.name)));
                slot.insert(Arc::new(problem))
            }
        }))
    }
}
