//! From a spec to its runs: obtains the instances, checks that each algorithm suits each of them, and
//! gives every run its key.

mod best_known;
mod handover;
mod jobs;
mod tours;

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use serde_json::{Map, Value, json};
use tourlab_solver::{City, Metric, Problem, Stop};

pub use handover::Handover;
pub use jobs::Job;
use tours::Tours;

use crate::error::{Error, Result, unknown};
use crate::host::Turns;
use crate::instances::{Library, Loaded, Request, catalog};
use crate::spec::{Configuration, Method, Registry, Source, Spec, Start, StopRules, Study};
use crate::store::{BestKnown, Cell, InstanceFacts, Manifest, default_folder, key_of};

/// An experiment that is checked and ready to run, from [`Harness::plan`](crate::Harness::plan).
pub struct Plan {
    pub(crate) manifest: Manifest,
    /// One for each of the manifest's cells.
    pub(crate) tasks: Vec<Task>,
    /// What the user should know before the runs begin.
    pub(crate) notices: Vec<String>,
    /// The name that errors give the spec.
    file: String,
}

/// All that the runs of one cell need but their seeds.
pub struct Task {
    pub problem: Arc<Problem>,
    pub method: Arc<Method>,
    pub stop: Stop,
    pub start: Option<Arc<[City]>>,
    /// The cell whose run of the same seed gives the start instead.
    pub after: Option<usize>,
    /// The tour that changed cities are counted against.
    pub published: Option<Arc<[City]>>,
    pub best_known: BestKnown,
    /// Where an external program runs.
    pub folder: PathBuf,
    /// The interpreter, if the method or one of its operators needs one.
    pub turns: Option<Arc<Turns>>,
}

impl Plan {
    pub(crate) fn new(
        spec: Spec,
        source: &Source,
        library: &Library,
        registry: &Registry,
    ) -> Result<Self> {
        let folder = &source.folder;
        let requests = spec.studies.iter().flat_map(|study| &study.instances);
        let mut loaded = library.load_requests(requests, folder)?.into_iter();
        let mut planner = Planner {
            plan: Plan {
                manifest: Manifest::new(spec.clone()),
                tasks: Vec::new(),
                notices: Vec::new(),
                file: source.file.clone(),
            },
            folder,
            registry,
            cache: library.cache(),
            warned: HashSet::new(),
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
        if plan.manifest.cells_of(0).is_empty() {
            return Err(Error::Input(plan.notices.pop().unwrap_or_default()));
        }
        Ok(plan)
    }

    /// The spec's name.
    pub fn name(&self) -> &str {
        &self.manifest.spec.name
    }

    /// The number of distinct runs, without those on fresh seeds that their findings may call for.
    pub fn runs(&self) -> usize {
        self.jobs(None).len()
    }

    /// The folder that the command would use: `results/NAME`.
    pub fn default_folder(&self) -> PathBuf {
        default_folder(self.name())
    }

    /// A spec's programs run only if the user allows them.
    pub(crate) fn check_permission(&self, allow_external: bool) -> Result<()> {
        let commands = self.external_commands();
        if allow_external || commands.is_empty() {
            return Ok(());
        }
        let commands = commands.join("\n  ");
        Err(Error::at(
            &self.file,
            format!(
                "this spec runs programs; if you trust it, add --allow-external:\n  {commands}"
            ),
        ))
    }

    /// The commands of the spec's external algorithms, each once.
    pub fn external_commands(&self) -> Vec<String> {
        let commands = self.tasks.iter().filter_map(|task| match &*task.method {
            Method::External(external) => Some(format!("{:?}", external.command)),
            Method::Solver(_) | Method::Hosted(_) => None,
        });
        commands
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }
}

struct Planner<'a> {
    plan: Plan,
    folder: &'a Path,
    registry: &'a Registry,
    cache: Option<&'a Path>,
    /// The warnings given, each with its set, for whose instances it is not repeated.
    warned: HashSet<String>,
    tours: Tours<'a>,
    instances: HashMap<String, usize>,
    problems: HashMap<(usize, Metric), Arc<Problem>>,
    needs_published: bool,
}

/// A configuration, built once for all its instances.
struct Built {
    /// The parameters that enter its runs' keys.
    parameters: Map<String, Value>,
    method: Arc<Method>,
    rules: StopRules,
    /// The checksums of an external program's files.
    files: Vec<u32>,
}

impl Planner<'_> {
    fn add_study(&mut self, index: usize, study: &Study, instances: &[Loaded]) -> Result<()> {
        let built = study
            .configurations
            .iter()
            .map(|configuration| self.build(configuration));
        let built = built.collect::<Result<Vec<_>>>()?;
        let metric: Option<Metric> = study.metric.as_deref().map(str::parse).transpose()?;
        let metric_of = |loaded: &Loaded| metric.unwrap_or(loaded.instance.default_metric());
        let cache = self.cache;
        let find = |(request, loaded): (&Request, &Loaded)| {
            best_known::find(
                request.best_known.as_ref(),
                loaded,
                metric_of(loaded),
                cache,
            )
            .map_err(|cause| Error::at(&loaded.name, cause))
        };
        let best: Vec<_> = study
            .instances
            .par_iter()
            .zip(instances)
            .map(find)
            .collect();
        for ((request, loaded), best_known) in study.instances.iter().zip(instances).zip(best) {
            let metric = metric_of(loaded);
            let instance = self.instance(request, loaded);
            let problem = self.problem(instance, loaded, metric)?;
            let published = if self.needs_published {
                self.tours.published(loaded)?
            } else {
                None
            };
            let published_tour = published
                .as_ref()
                .map(|tour| loaded.instance.length(tour, metric))
                .transpose()?;
            let on_instance = Cell {
                study: index,
                instance,
                metric: metric.name().into(),
                best_known: best_known?,
                published_tour: published_tour.map(|length| length.as_f64()),
                ..Cell::default()
            };
            for (number, (configuration, built)) in
                study.configurations.iter().zip(&built).enumerate()
            {
                let cell = Cell {
                    configuration: number,
                    ..on_instance.clone()
                };
                self.add_cell(cell, built, loaded, &problem)
                    .map_err(|cause| {
                        let subject =
                            format!("{} cannot run on {}", configuration.label(), loaded.name);
                        Error::at(&configuration.place, format!("{subject}: {cause}"))
                    })?;
            }
        }
        Ok(())
    }

    /// Gives a cell its task and its key, or leaves it out if its start is not at hand.
    fn add_cell(
        &mut self,
        mut cell: Cell,
        built: &Built,
        loaded: &Loaded,
        problem: &Arc<Problem>,
    ) -> Result<(), String> {
        let mut parameters = built.parameters.clone();
        let init = parameters.get("init").cloned().unwrap_or_default();
        let init = Start::of(&init);
        let (start, after) = match init {
            None => (None, None),
            Some(Start::After(name)) => (None, self.leader(&cell, name)?),
            Some(Start::File(path)) => (
                self.tours
                    .file(path, loaded)
                    .map_err(|error| error.to_string())?,
                None,
            ),
            Some(Start::Published) => (
                self.tours
                    .published_start(loaded)
                    .map_err(|error| error.to_string())?,
                None,
            ),
        };
        if init.is_some() && start.is_none() && after.is_none() {
            return Ok(());
        }
        match &*built.method {
            Method::Solver(algorithm) => tourlab_solver::check(problem, algorithm.as_ref())
                .map_err(|error| error.to_string())?,
            Method::External(_) => Handover::check(problem)?,
            Method::Hosted(_) => {}
        }
        let stop = built.rules.stop_for(cell.best_known.target())?;

        // A start enters the key by what it is, never by its name.
        let manifest = &self.plan.manifest;
        let content = start.as_ref().map(|tour| key_of(json!(tour[..])).into());
        let content =
            content.or(after.map(|leader| json!({ "after": manifest.cells[leader].key })));
        parameters.extend(content.map(|content| ("init".into(), content)));
        let seconds = stop.time_limit.map(|limit| limit.as_secs_f64());
        let mut description = json!({
            "kind": manifest.configuration(&cell).kind,
            "revision": manifest.configuration(&cell).revision,
            "parameters": parameters,
            "stop": (seconds, stop.evaluations, stop.target, stop.convergence),
            "files": built.files,
            "instance": manifest.instance(&cell).fingerprint,
            "metric": cell.metric,
        });
        let operators = &manifest.configuration(&cell).operators;
        let is_hosted = !operators.is_empty() || matches!(*built.method, Method::Hosted(_));
        if !operators.is_empty() {
            description["operators"] = json!(operators);
        }
        if matches!(*built.method, Method::External(_)) && handover::is_transformed(problem) {
            description["handover"] = "scaled".into();
        }
        cell.key = key_of(description);

        let is_measured = self.needs_published || init == Some(Start::Published);
        let published = is_measured
            .then(|| self.tours.published(loaded))
            .transpose()
            .map_err(|error| error.to_string())?;
        self.plan.tasks.push(Task {
            problem: Arc::clone(problem),
            method: Arc::clone(&built.method),
            stop,
            start,
            after,
            published: published.flatten(),
            best_known: cell.best_known,
            folder: self.folder.to_owned(),
            turns: self.registry.turns.clone().filter(|_| is_hosted),
        });
        self.plan.manifest.cells.push(cell);
        Ok(())
    }

    /// The cell that `follower` starts after. None if that cell was left out.
    fn leader(&self, follower: &Cell, name: &str) -> Result<Option<usize>, String> {
        let manifest = &self.plan.manifest;
        let labels = manifest.study(follower).configurations[..follower.configuration]
            .iter()
            .map(Configuration::label);
        let leader = labels.clone().position(|label| label == name);
        let wanted = (
            follower.study,
            follower.instance,
            leader.ok_or_else(|| unknown("earlier configuration", name, labels))?,
        );
        match manifest
            .cells
            .iter()
            .rposition(|cell| (cell.study, cell.instance, cell.configuration) == wanted)
        {
            Some(cell) if self.plan.tasks[cell].stop.time_limit.is_some() => Err(format!(
                "{name} has a time limit, so its tours are not repeatable"
            )),
            cell => Ok(cell),
        }
    }

    fn build(&self, configuration: &Configuration) -> Result<Built> {
        let build = || -> Result<Built, String> {
            let kind = self.registry.kind(&configuration.kind)?;
            let (method, _) = kind.build(&configuration.settings, &self.registry.operators)?;
            let rules = StopRules::of(&configuration.settings)?;
            let files = match &method {
                Method::Solver(algorithm) => {
                    rules.check_ends(algorithm.as_ref()).map(|()| Vec::new())?
                }
                Method::External(external) => external
                    .check_stop(&rules.stop)
                    .map(|()| external.checksums(self.folder))?,
                Method::Hosted(_) => Vec::new(),
            };
            Ok(Built {
                parameters: kind.keyed_parameters(&configuration.settings),
                method: Arc::new(method),
                rules,
                files,
            })
        };
        build().map_err(|cause| {
            Error::at(
                &configuration.place,
                format!("{}: {cause}", configuration.label()),
            )
        })
    }

    fn instance(&mut self, request: &Request, loaded: &Loaded) -> usize {
        let instances = &mut self.plan.manifest.instances;
        *self
            .instances
            .entry(loaded.name.clone())
            .or_insert_with(|| {
                let cities = loaded.instance.cities();
                let ids: Vec<u64> = (0..cities as City)
                    .map(|city| loaded.instance.id(city))
                    .collect();
                let own_file = loaded.path.as_ref().filter(|_| {
                    loaded.entry.is_none() || loaded.entry != catalog::find(&loaded.name)
                });
                let path = own_file
                    .and_then(|path| std::path::absolute(path).ok())
                    .map(|path| path.display().to_string());
                instances.push(InstanceFacts {
                    request: request.for_drawing(path.as_deref()),
                    set: request.set.clone(),
                    name: loaded.name.clone(),
                    cities: Some(cities),
                    fingerprint: loaded.instance.fingerprint(),
                    path,
                    ids: (!ids.iter().copied().eq(1..=cities as u64)).then_some(ids),
                });
                instances.len() - 1
            })
    }

    fn problem(
        &mut self,
        instance: usize,
        loaded: &Loaded,
        metric: Metric,
    ) -> Result<Arc<Problem>> {
        Ok(Arc::clone(match self.problems.entry((instance, metric)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                let problem = Problem::new(Arc::clone(&loaded.instance), metric);
                let problem = problem.map_err(|error| Error::at(&loaded.name, error))?;
                let set = self.plan.manifest.instances[instance]
                    .set
                    .as_ref()
                    .unwrap_or(&loaded.name);
                for warning in loaded.warnings(metric) {
                    if self.warned.insert(format!("{set} {warning}")) {
                        self.plan
                            .notices
                            .push(format!("{}: {warning}", loaded.name));
                    }
                }
                slot.insert(Arc::new(problem))
            }
        }))
    }
}
