//! `tourlab length` and `tourlab fetch`

use std::path::{Path, PathBuf};

use tourlab_solver::{City, Metric, ReadAs};

use super::context::Context;
use super::streams::{print, tell};
use crate::error::Result;
use crate::instances::{Loaded, Request, Route};
use crate::spec::{Source, Spec, bundled};

/// An instance named on the command line, with its metric.
#[derive(clap::Args)]
pub struct Subject {
    /// A catalog name, or a file of coordinates, a matrix or edges; FILE#3 is the third of several
    #[arg(value_name = "INSTANCE")]
    instance: String,
    /// tsplib, the file's own rule, or euclidean, unrounded [default: tsplib; for x and y outside TSPLIB, euclidean]
    #[arg(long, value_name = "M")]
    metric: Option<Metric>,
    /// What the file holds, where its content leaves that open: points, lat-lon, lon-lat, matrix or edges
    #[arg(long, value_name = "KIND")]
    read_as: Option<ReadAs>,
    /// A path that does not return to its start
    #[arg(long)]
    open: bool,
    /// Start at this city, given by name or number
    #[arg(long, value_name = "CITY")]
    from: Option<String>,
    /// End at this city; with another --from, the route is a path
    #[arg(long, value_name = "CITY")]
    to: Option<String>,
}

impl Subject {
    pub fn route(&self) -> Route {
        Route {
            open: self.open,
            from: self.from.clone(),
            to: self.to.clone(),
        }
    }

    pub fn load(&self, context: &Context) -> Result<(Loaded, Metric)> {
        let request = Request {
            read_as: self.read_as.map(|read_as| read_as.name().into()),
            route: self.route(),
            ..Request::plain(&self.instance)
        };
        let loaded = context
            .harness
            .library()
            .load_requests([&request], Path::new(""))?
            .swap_remove(0);
        let metric = self.metric.unwrap_or(loaded.instance.default_metric());
        for warning in loaded.warnings(metric) {
            tell(format_args!("warning: {}: {warning}", loaded.name));
        }
        Ok((loaded, metric))
    }
}

#[derive(clap::Args)]
pub struct LengthArguments {
    #[command(flatten)]
    subject: Subject,
    /// A tour file [default: the cities in the order of their numbers]
    tour: Option<PathBuf>,
}

impl LengthArguments {
    pub fn run(&self, context: &Context) -> Result<()> {
        let (Loaded { instance, .. }, metric) = self.subject.load(context)?;
        let mut tour = match &self.tour {
            Some(path) => instance.read_tour(path)?,
            None => (0..instance.cities() as City).collect(),
        };
        instance.normalize(&mut tour);
        let length = instance.length(&tour, metric)?;
        instance
            .violation(&tour)
            .inspect(|violation| tell(format_args!("warning: {violation}")));
        print(format_args!("{length}\n"))
    }
}

#[derive(clap::Args)]
pub struct FetchArguments {
    /// Catalog names, or specs whose instances to get
    #[arg(required = true, value_name = "NAME|SPEC")]
    names: Vec<String>,
}

impl FetchArguments {
    pub fn run(&self, context: &Context) -> Result<()> {
        let mut requests = Vec::new();
        for name in &self.names {
            // ftv170 names an instance and a spec on it alone, so either reading gets the same file.
            if name.to_lowercase().ends_with(".toml") || bundled::text(name).is_some() {
                let source = Source::find(Path::new(name))?;
                let beside_spec = |request: Request| {
                    Some(source.folder.join(&request.path))
                        .filter(|path| path.is_file())
                        .map_or(request.path, |path| path.display().to_string())
                };
                // The others are the user's own, with nothing to fetch.
                let is_single = |request: &Request| {
                    request.generated.is_none()
                        && !request.name().contains('#')
                        && request.read_as.is_none()
                };
                requests.extend(
                    Spec::all_instances(
                        &source,
                        &context.harness.registry,
                        &context.harness.library(),
                    )?
                    .into_iter()
                    .filter(is_single)
                    .map(beside_spec),
                );
            } else {
                requests.push(name.clone());
            }
        }
        let mut seen = std::collections::HashSet::new();
        requests.retain(|request| seen.insert(request.to_lowercase()));
        let mut text = String::new();
        for fetched in context.harness.library().fetch(&requests, Path::new(""))? {
            let place = fetched
                .loaded
                .path
                .map_or("bundled".into(), |path| path.display().to_string());
            let tour = fetched.tour.map_or(String::new(), |path| {
                format!(", with the tour {}", path.display())
            });
            text += &format!("{}: {place}{tour}\n", fetched.loaded.name);
        }
        print(text)
    }
}
