//! Inherits settings from the spec to its studies to their algorithms, and expands the sweeps.

use std::collections::HashSet;

use serde_json::Value;
use tourlab_solver::{Metric, OperatorName};

use super::document::{Block, Change, Document, Setting};
use super::instances::Expander;
use super::keys::{self, Member};
use super::kind::KindEntry;
use super::registry::Registry;
use super::{Configuration, Filter, MAIN_STUDY, Resources, StopRules, Study, text_of};
use crate::error::{Error, Result, unknown};

/// The most runs that one spec may ask for.
pub const MAX_RUNS: u64 = 10_000_000;
/// The most configurations that one algorithm's sweep may make.
const MAX_CONFIGURATIONS: usize = 100_000;
const DEFAULT_RUNS: u32 = 10;

/// Every study of a document, each with whether it is enabled. `reading_runs` applies if they are
/// those of another reading than the primary.
pub(super) fn studies(
    document: &Document,
    changes: &[Change],
    resources: Resources,
    is_other_reading: bool,
) -> Result<Vec<(Study, bool)>> {
    let implicit = [Block {
        place: document.top.place.clone(),
        ..Block::default()
    }];
    let blocks = if document.studies.is_empty() {
        &implicit
    } else {
        &document.studies[..]
    };
    let mut scopes: Vec<Scope> = Vec::new();
    let (mut members, mut chosen) = (Vec::new(), Vec::new());
    for block in blocks {
        let name = if document.studies.is_empty() {
            MAIN_STUDY.into()
        } else {
            block.name()?
        };
        if scopes.iter().any(|scope| scope.name == name) {
            return Err(Error::at(
                &block.place,
                format!("two studies are named {name:?}"),
            ));
        }
        let scope = Scope {
            name,
            top: &document.top,
            block,
            changes,
            registry: resources.registry,
            is_other_reading,
        };
        let (all, used) = scope.members()?;
        chosen.push(
            used.into_iter()
                .map(|index| members.len() + index)
                .collect::<Vec<_>>(),
        );
        members.extend(all);
        scopes.push(scope);
    }
    keys::check_all(document, changes, &members)?;
    let mut runs = 0;
    let mut studies = Vec::new();
    for (scope, chosen) in scopes.iter().zip(chosen) {
        let mut study = scope.study(resources.expander)?;
        for member in chosen.into_iter().map(|index| &members[index]) {
            let configurations = scope.configurations(member)?;
            runs += configurations
                .iter()
                .map(|c| u64::from(c.runs) * study.instances.len() as u64)
                .sum::<u64>();
            if runs > MAX_RUNS {
                let cause =
                    format!("this makes {runs} runs or more; the limit for one spec is {MAX_RUNS}");
                return Err(Error::at(&member.block.place, cause));
            }
            study.configurations.extend(configurations);
        }
        studies.push((
            study,
            scope.setting("enabled").map_or(Ok(true), Setting::get)?,
        ));
    }
    Ok(studies)
}

/// The configuration that `tourlab solve --algorithm KIND --set ...` describes.
pub fn single_configuration(
    kind: &str,
    sets: &[String],
    registry: &Registry,
) -> Result<Configuration> {
    let place = "--algorithm".to_owned();
    let kind = Setting {
        key: "kind".into(),
        value: kind.into(),
        swept: false,
        place: place.clone(),
    };
    let mut document = Document::default();
    document.top.algorithms.push(Block {
        place,
        settings: vec![kind],
        ..Block::default()
    });
    let changes = sets
        .iter()
        .map(|set| Change::parse(set))
        .collect::<Result<Vec<_>>>()?;
    let mut configurations = studies(
        &document,
        &changes,
        Resources {
            registry,
            expander: None,
        },
        false,
    )?
    .into_iter()
    .flat_map(|(study, _)| study.configurations);
    match (configurations.next(), configurations.next()) {
        (Some(configuration), None) => Ok(configuration),
        _ => Err(Error::at(
            "--set",
            "a sweep needs a spec; `tourlab new` writes one",
        )),
    }
}

/// One study, with the layers that its settings come from.
struct Scope<'a> {
    name: String,
    top: &'a Block,
    block: &'a Block,
    changes: &'a [Change],
    registry: &'a Registry,
    is_other_reading: bool,
}

impl<'a> Scope<'a> {
    fn setting(&self, key: &str) -> Option<&'a Setting> {
        let applies =
            |change: &&Change| change.scope.is_empty() || change.scope.join(".") == self.name;
        let changed = self
            .changes
            .iter()
            .rev()
            .filter(applies)
            .map(|change| &change.setting);
        changed
            .chain(&self.block.settings)
            .chain(&self.top.settings)
            .find(|setting| setting.key == key)
    }

    /// The settings that reach an algorithm, strongest first.
    fn layers(&self, member: &Member<'a>) -> impl Iterator<Item = &'a Setting> {
        let changed = self
            .changes
            .iter()
            .rev()
            .filter(|change| member.is_in(&change.scope));
        let written = [member.block, self.block, self.top]
            .into_iter()
            .flat_map(|block| &block.settings);
        changed.map(|change| &change.setting).chain(written)
    }

    /// The algorithms that the study could run, and the indices of those that it does: its own, or if
    /// it has none the spec's, unless `algorithms` picks among them all.
    fn members(&self) -> Result<(Vec<Member<'a>>, Vec<usize>)> {
        let mut members: Vec<Member> = Vec::new();
        for block in self.top.algorithms.iter().chain(&self.block.algorithms) {
            let kind = block.setting("kind").ok_or_else(|| {
                Error::at(
                    &block.place,
                    "this algorithm needs a kind; `tourlab list algorithms` shows them",
                )
            })?;
            let kind = self
                .registry
                .kind(&kind.get::<String>()?)
                .map_err(|cause| kind.error(cause))?;
            let name = block.name()?;
            if members.iter().any(|member| member.name == name) {
                return Err(Error::at(
                    &block.place,
                    format!("two algorithms are named {name:?}"),
                ));
            }
            members.push(Member {
                study: self.name.clone(),
                name,
                kind,
                block,
            });
        }
        let first_own = if self.block.algorithms.is_empty() {
            0
        } else {
            self.top.algorithms.len()
        };
        let used: Vec<usize> = match self.setting("algorithms") {
            None => (first_own..members.len()).collect(),
            Some(setting) => {
                let index = |name: &String| {
                    let names = members.iter().map(|member| &member.name);
                    names
                        .clone()
                        .position(|other| other == name)
                        .ok_or_else(|| setting.error(unknown("algorithm", name, names)))
                };
                distinct(setting)?
                    .iter()
                    .map(index)
                    .collect::<Result<_>>()?
            }
        };
        if used.is_empty() {
            return Err(Error::at(
                &self.block.place,
                "there is no algorithm to run; add an [[algorithm]] block",
            ));
        }
        Ok((members, used))
    }

    fn study(&self, expander: Option<&Expander>) -> Result<Study> {
        let metric = |setting: &Setting| {
            let metric = setting
                .get::<String>()?
                .parse::<Metric>()
                .map_err(|error| setting.error(error))?;
            Ok::<_, Error>(metric.name().to_owned())
        };
        let baseline = |setting: &Setting| match &setting.value {
            Value::String(name) => {
                Ok(Filter::default().with("algorithm", std::slice::from_ref(name)))
            }
            _ => setting.get(),
        };
        let instances = self.setting("instances").zip(expander);
        Ok(Study {
            name: self.name.clone(),
            instances: instances.map_or(Ok(Vec::new()), |(setting, expander)| {
                expander.requests(setting)
            })?,
            metric: self.setting("metric").map(metric).transpose()?,
            baseline: self.setting("baseline").map(baseline).transpose()?,
            default_figures: self
                .setting("default_figures")
                .map_or(Ok(true), Setting::get)?,
            ..Study::default()
        })
    }

    fn is_change(&self, setting: &Setting) -> bool {
        let mut changes = self.changes.iter();
        changes.any(|change| std::ptr::eq(&change.setting, setting))
    }

    /// A number of runs that a profile or an option gives is for every reading.
    fn runs(&self, member: &Member<'a>) -> Result<u32> {
        let setting = |key: &str| self.layers(member).find(|setting| setting.key == key);
        let count = |key: &str| match setting(key) {
            Some(setting) if setting.get::<u32>()? == 0 => {
                Err(setting.error(format!("{key} must be at least 1")))
            }
            setting => setting.map(Setting::get).transpose(),
        };
        let (runs, reading_runs) = (count("runs")?, count("reading_runs")?);
        let is_overridden = setting("runs").is_some_and(|runs| self.is_change(runs));
        let reading_runs = reading_runs.filter(|_| self.is_other_reading && !is_overridden);
        Ok(reading_runs.or(runs).unwrap_or(DEFAULT_RUNS))
    }

    fn configurations(&self, member: &Member<'a>) -> Result<Vec<Configuration>> {
        let setting = |key: &str| self.layers(member).find(|setting| setting.key == key);
        let runs = self.runs(member)?;
        let mut swept: Vec<String> = Vec::new();
        let sweeps: Vec<_> = self
            .layers(member)
            .filter(|setting| setting.swept)
            .collect();
        // Written sweeps come first, so that an override does not reorder the columns.
        for sweep in sweeps
            .iter()
            .filter(|sweep| !self.is_change(sweep))
            .chain(&sweeps)
        {
            if member.parameters().any(|key| key == sweep.key) && !swept.contains(&sweep.key) {
                swept.push(sweep.key.clone());
            }
        }
        let mut configurations = vec![Configuration {
            algorithm: member.name.clone(),
            kind: member.kind.name.clone(),
            revision: member.kind.revision,
            runs,
            swept: swept.clone(),
            settings: member.kind.defaults.clone(),
            operators: Vec::new(),
            place: member.block.place.clone(),
        }];
        let fixed = member
            .parameters()
            .filter(|key| !swept.iter().any(|swept| swept == key));
        let mut axes = Vec::new();
        for setting in fixed
            .chain(swept.iter().map(String::as_str))
            .filter_map(setting)
        {
            axes.push((
                setting,
                values(
                    setting,
                    member.kind,
                    self.registry,
                    swept.contains(&setting.key),
                )?,
            ));
        }
        let count = axes.iter().fold(1usize, |count, (_, values)| {
            count.saturating_mul(values.len())
        });
        if count > MAX_CONFIGURATIONS {
            let cause = format!(
                "this sweep makes {count} configurations; the limit is {MAX_CONFIGURATIONS}"
            );
            return Err(Error::at(&member.block.place, cause));
        }
        for (setting, values) in axes {
            let with = |configuration: &Configuration, value: &Value| {
                let mut configuration = configuration.clone();
                configuration
                    .settings
                    .insert(setting.key.clone(), value.clone());
                configuration
            };
            configurations = configurations
                .iter()
                .flat_map(|c| values.iter().map(|value| with(c, value)))
                .collect();
        }
        for configuration in &mut configurations {
            let built = member
                .kind
                .build(&configuration.settings, &self.registry.operators);
            let (method, operators) =
                built.map_err(|cause| Error::at(&member.block.place, cause))?;
            let describe = |used: &OperatorName| {
                format!("{} {}, revision {}", used.role, used.name, used.revision)
            };
            configuration.operators = operators.iter().map(describe).collect();
            method.check().map_err(|error| {
                let culprit = match &error {
                    tourlab_solver::Error::Parameter { name, .. } => setting(name),
                    _ => None,
                };
                Error::at(
                    culprit.map_or(&member.block.place, |setting| &setting.place),
                    error,
                )
            })?;
        }
        Ok(configurations)
    }
}

/// A list of names that has none twice.
fn distinct(setting: &Setting) -> Result<Vec<String>> {
    let names: Vec<String> = setting.get()?;
    let mut seen = HashSet::new();
    match names.iter().find(|name| !seen.insert(name.to_string())) {
        Some(name) => Err(setting.error(format!(
            "{} has two entries named like {name:?}",
            setting.key
        ))),
        None => Ok(names),
    }
}

/// The checked values that a setting gives its key. A list laid over a swept key is a new sweep.
fn values(
    setting: &Setting,
    kind: &KindEntry,
    registry: &Registry,
    key_is_swept: bool,
) -> Result<Vec<Value>> {
    let key = setting.key.as_str();
    let takes_list = kind.defaults.get(key).is_some_and(Value::is_array);
    let given = match setting.value.as_array() {
        Some(list) if !list.is_empty() && (setting.swept || key_is_swept && !takes_list) => {
            list.as_slice()
        }
        _ if setting.swept => {
            return Err(setting.error(format!("the sweep of {key} must be a list of values")));
        }
        _ => std::slice::from_ref(&setting.value),
    };
    let mut seen = HashSet::new();
    let check = |value: &Value| {
        let value = match StopRules::KEYS.contains(&key) {
            true => StopRules::default()
                .set(key, value)
                .map(|()| value.clone())?,
            false => kind.canonical(key, value, &registry.operators)?,
        };
        if seen.insert(text_of(&value)) {
            Ok(value)
        } else {
            Err(format!("the sweep of {key} has {value} twice"))
        }
    };
    given
        .iter()
        .map(check)
        .collect::<Result<_, String>>()
        .map_err(|cause| setting.error(cause))
}
