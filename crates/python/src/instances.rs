//! Instances from arrays, paths and names, with the route that is asked of them.

use std::path::{Path, PathBuf};

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use runner::instances::{Library, Loaded, Request};
use runner::solver::{City, Instance, ReadAs};
use runner::{Error, Harness};

use crate::background::Caller;

/// Where catalog instances are looked for.
#[derive(FromPyObject)]
pub struct Places {
    folders: Vec<PathBuf>,
    download: bool,
    mirror: Option<String>,
}

impl Places {
    pub fn harness(&self, caller: &Caller) -> Harness {
        let caller = caller.clone();
        let mut harness = Harness::new().on_notice(move |notice| caller.warn(notice));
        harness = self.folders.iter().fold(harness, Harness::instances);
        if self.download {
            harness = harness.download();
        }
        self.mirror.iter().fold(harness, Harness::mirror)
    }
}

enum Content {
    Path(String),
    Points(Vec<f64>),
    Reals(Vec<f64>),
    Integers(Vec<i64>),
}

impl<'py> FromPyObject<'_, 'py> for Content {
    type Error = PyErr;

    fn extract(source: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (form, value): (String, Bound<'py, PyAny>) = source.extract()?;
        let py = source.py();
        Ok(match form.as_str() {
            "points" => Self::Points(PyBuffer::get(&value)?.to_vec(py)?),
            "reals" => Self::Reals(PyBuffer::get(&value)?.to_vec(py)?),
            "integers" => Self::Integers(PyBuffer::get(&value)?.to_vec(py)?),
            _ => Self::Path(value.extract()?),
        })
    }
}

#[derive(FromPyObject)]
pub struct Source {
    /// What errors call an array.
    name: String,
    content: Content,
    city_names: Option<Vec<String>>,
    read_as: Option<String>,
}

impl Source {
    pub fn is_file(&self) -> bool {
        matches!(self.content, Content::Path(_))
    }

    /// With `is_set`, a path may stand for many instances. `library` is there if this is a file.
    pub fn load(self, library: Option<&Library>, is_set: bool) -> Result<Vec<Loaded>, Error> {
        let Self {
            name,
            content,
            city_names,
            read_as,
        } = self;
        let reading = read_as.as_deref().map(str::parse::<ReadAs>).transpose()?;
        let made = match content {
            Content::Path(path) => {
                let library = library.expect("a file comes with a library");
                let mut requests = vec![Request {
                    read_as,
                    ..Request::plain(path)
                }];
                if is_set {
                    requests = library
                        .expand(requests, Path::new(""))
                        .map_err(Error::Input)?;
                }
                return Ok(library.load_requests(&requests, Path::new(""))?);
            }
            Content::Points(coordinates) => Instance::from_coordinates(
                &name,
                coordinates.as_chunks().0.to_vec(),
                reading.unwrap_or(ReadAs::Points),
            ),
            Content::Reals(weights) => {
                Instance::from_real_matrix(&name, weights.len().isqrt(), weights)
            }
            Content::Integers(weights) => {
                Instance::from_matrix(&name, weights.len().isqrt(), weights)
            }
        };
        let named = made.and_then(|instance| match city_names {
            Some(names) => instance.with_city_names(names),
            None => Ok(instance),
        });
        let instance = named.map_err(|error| Error::Input(format!("{name}: {error}")))?;
        Ok(vec![Loaded::new(instance.numbered_from_zero(), None, None)])
    }
}

/// Python counts cities by their rows, and an instance in the order of their numbers.
pub fn cities_by_row(instance: &Instance) -> Vec<City> {
    let mut cities = vec![0; instance.cities()];
    (0..instance.cities() as City).for_each(|city| cities[instance.row(city) as usize] = city);
    cities
}

#[derive(FromPyObject)]
enum Place {
    Row(i64),
    Name(String),
}

impl Place {
    fn city(&self, argument: &str, loaded: &Loaded, by_row: &[City]) -> Result<City, Error> {
        let instance = &loaded.instance;
        let last = instance.cities() as i64 - 1;
        let found = match self {
            Self::Row(row) if (0..=last).contains(row) => Ok(by_row[*row as usize]),
            Self::Row(row) => Err(format!(
                "there is no city {row}; the rows go from 0 to {last}"
            )),
            Self::Name(name) => instance.find_city(name).map_err(|error| error.cause),
        };
        found.map_err(|cause| Error::Input(format!("{}: {argument}: {cause}", loaded.name)))
    }
}

#[derive(FromPyObject)]
pub struct Route {
    open: bool,
    from_city: Option<Place>,
    to_city: Option<Place>,
    fixed_edges: Vec<(Place, Place)>,
}

impl Route {
    /// The instance with this route asked of it, and the city that a closed tour starts from.
    pub fn apply(&self, loaded: Loaded) -> Result<(Loaded, Option<City>), Error> {
        let by_row = cities_by_row(&loaded.instance);
        let end = |argument, place: &Option<Place>| {
            place
                .as_ref()
                .map(|place| place.city(argument, &loaded, &by_row))
                .transpose()
        };
        let ends = [
            end("from_city", &self.from_city)?,
            end("to_city", &self.to_city)?,
        ];
        let edge = |(a, b): &(Place, Place)| {
            Ok((
                a.city("fixed_edges", &loaded, &by_row)?,
                b.city("fixed_edges", &loaded, &by_row)?,
            ))
        };
        let edges = self
            .fixed_edges
            .iter()
            .map(edge)
            .collect::<Result<_, Error>>()?;
        let name = loaded.name.clone();
        loaded
            .constrained(self.open, ends, edges)
            .map_err(|error| Error::Input(format!("{name}: {error}")))
    }
}
