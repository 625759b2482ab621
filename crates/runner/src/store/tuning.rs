//! What is kept of the races: enough to report on them without their runs.

use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::folder::STORE;
use super::{Folder, Manifest, write_atomically};
use crate::error::{Error, Result};
use crate::spec::Measure;

const FILE: &str = "tuning.json";

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Tuning {
    /// The text of `tuned.toml`.
    pub spec: String,
    pub races: Vec<Race>,
    /// The folder that it was read from, where the paths in its spec start.
    #[serde(skip)]
    pub folder: Option<PathBuf>,
}

/// The tuning of one algorithm in one study.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Race {
    pub study: String,
    /// The name of the algorithm as it was written, and of its twin.
    pub original: String,
    pub algorithm: String,
    /// The twin's.
    pub settings: Map<String, Value>,
    pub measure: Measure,
    pub budget: usize,
    /// The training instances, with each set named once.
    pub instances: Vec<String>,
    pub parameters: Vec<Tuned>,
    pub candidates: Vec<Candidate>,
    /// An index into those.
    pub winner: usize,
    pub steps: Vec<Step>,
    /// The candidates that were drawn again, as the algorithm refused their settings.
    pub refused: usize,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Tuned {
    pub name: String,
    /// In words.
    pub domain: String,
    pub default: Value,
    /// The share of the variation among the candidates that it alone explains.
    pub importance: Option<f64>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Candidate {
    /// One for each parameter, and null where its condition does not hold.
    pub values: Vec<Value>,
    /// That in which it was drawn, from 1.
    pub iteration: usize,
    pub runs: usize,
    /// The mean of its cost less the least cost of any candidate with the same instance and seed. None if a run failed.
    pub excess: Option<f64>,
}

/// The state after one instance of one iteration.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Step {
    pub iteration: usize,
    /// Those spent so far.
    pub runs: usize,
    pub alive: usize,
}

impl Tuning {
    pub const SPEC_FILE: &str = "tuned.toml";

    /// None if there is none, or if it is damaged, in which case tuning again makes it from the stored runs.
    pub fn read(folder: &Path) -> Option<Self> {
        let tuning: Self =
            serde_json::from_slice(&std::fs::read(folder.join(STORE).join(FILE)).ok()?).ok()?;
        let is_sound = |race: &Race| {
            race.winner < race.candidates.len()
                && race
                    .candidates
                    .iter()
                    .all(|candidate| candidate.values.len() == race.parameters.len())
        };
        tuning.races.iter().all(is_sound).then(|| Self {
            folder: Some(folder.into()),
            ..tuning
        })
    }

    /// Also writes `tuned.toml`. One that the user wrote or edited is moved aside.
    pub fn write(&self, folder: &Folder) -> Result<()> {
        let tuning = self.moved_to(folder.path());
        let path = folder.path().join(Self::SPEC_FILE);
        let ours = Self::read(folder.path()).unwrap_or_default().spec;
        if std::fs::read(&path)
            .is_ok_and(|there| there != ours.as_bytes() && there != tuning.spec.as_bytes())
        {
            super::written::move_aside(&path)?;
        }
        write_atomically(&path, tuning.spec.as_bytes(), true)?;
        let path = folder.path().join(STORE).join(FILE);
        let json =
            serde_json::to_vec(&tuning).map_err(|error| Error::io("write", &path)(error.into()))?;
        write_atomically(&path, &json, true)
    }

    /// With its spec's `relative_to` leading to the same place from another folder.
    fn moved_to(&self, folder: &Path) -> Self {
        let line = |path: &Path| {
            format!(
                "\nrelative_to = {}\n",
                toml::Value::from(&*path.to_string_lossy())
            )
        };
        let table = self.spec.parse::<toml::Table>().unwrap_or_default();
        let old = table
            .get("relative_to")
            .and_then(toml::Value::as_str)
            .map(Path::new);
        let spec = match old.zip(self.folder.as_ref()) {
            Some((old, from)) => {
                self.spec
                    .replacen(&line(old), &line(&way(folder, &from.join(old))), 1)
            }
            None => self.spec.clone(),
        };
        Self {
            spec,
            ..self.clone()
        }
    }

    /// Only the races whose outcome a manifest runs, if there are any.
    pub(super) fn behind(mut self, manifest: &Manifest) -> Option<Self> {
        self.races.retain(|race| {
            let mut configurations = manifest
                .spec
                .studies
                .iter()
                .flat_map(|study| &study.configurations);
            configurations
                .any(|other| other.algorithm == race.algorithm && other.settings == race.settings)
        });
        (!self.races.is_empty()).then_some(self)
    }
}

/// The relative path from one folder to another, so that both can be moved together.
pub fn way(from: &Path, to: &Path) -> PathBuf {
    let real = |folder: &Path| {
        folder
            .join(".")
            .canonicalize()
            .unwrap_or_else(|_| folder.to_owned())
    };
    let (from, to) = (real(from), real(to));
    let shared = from
        .components()
        .zip(to.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(to.components().skip(shared)).collect();
    if way.as_os_str().is_empty() {
        ".".into()
    } else {
        way
    }
}
