//! Puts a spec together from its document, under the options and each of the readings.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::design::{DEFAULT_MOST_READINGS, MAX_READINGS};
use super::document::{Change, Document, Setting};
use super::{
    MAX_RUNS, Overrides, Reading, Readings, Resources, Spec, Start, Study, resolve, tuning,
};
use crate::error::{Error, Result, unknown};
use crate::instances::Request;

/// The studies, enabled or not, of the primary reading and of each other value alone. Making them checks
/// every key that a choice sets.
pub(super) fn written_studies(document: &Document, resources: Resources) -> Result<Vec<Study>> {
    let mut studies = Vec::new();
    for (number, reading) in Readings::Each
        .of(&document.choice_sizes(), 0)
        .iter()
        .enumerate()
    {
        let resolved = resolve::studies(document, &document.changes_of(reading), resources, false)?;
        studies.extend(resolved.into_iter().map(|(study, _)| Study {
            reading: number,
            ..study
        }));
    }
    Ok(studies)
}

pub(super) fn spec(
    document: &Document,
    overrides: &Overrides,
    resources: Resources,
) -> Result<Spec> {
    let primary = document.changes_of(&Reading::default());
    for (_, profile) in &document.profiles {
        resolve::studies(
            document,
            &[&primary[..], profile].concat(),
            resources,
            false,
        )?;
    }
    let profile = overrides.profile_changes(document)?;
    let assembly = Assembly {
        document,
        resources,
        profile,
        changes: [profile, &overrides.option_changes()?].concat(),
    };
    let mut spec = assembly.without_studies()?;
    spec.overrides = overrides.changes_as_typed();
    (spec.studies, spec.omitted_studies) = assembly.studies(&spec, 0)?;
    tuning::check(&spec)?;
    spec.add_implicit_findings();
    if spec.is_replication {
        spec.keep_qualitative();
    }
    for reading in 1..spec.readings.len() {
        let (mut studies, omitted) = assembly.studies(&spec, reading)?;
        spec.omitted_studies.extend(omitted);
        keep_judged(&mut studies, &spec, &spec.readings[reading]);
        share_primary_runs(&mut studies, &spec);
        spec.studies.extend(studies);
    }
    let runs: u64 = spec.studies.iter().map(Study::runs).sum();
    if runs > MAX_RUNS {
        let cause = format!("its readings make {runs} runs; the limit for one spec is {MAX_RUNS}");
        return Err(Error::at(&document.file, cause));
    }
    Ok(spec)
}

struct Assembly<'a> {
    document: &'a Document,
    resources: Resources<'a>,
    profile: &'a [Change],
    /// The profile's, and then those of the options.
    changes: Vec<Change>,
}

impl Assembly<'_> {
    /// A key of the whole spec.
    fn setting(&self, key: &str) -> Option<&Setting> {
        let mut changed = self.changes.iter().rev().map(|change| &change.setting);
        changed
            .find(|setting| setting.key == key)
            .or(self.document.top.setting(key))
    }

    fn get<T: serde::de::DeserializeOwned>(&self, key: &str, default: T) -> Result<T> {
        self.setting(key).map_or(Ok(default), Setting::get)
    }

    fn without_studies(&self) -> Result<Spec> {
        // The source has applied it already.
        self.get("relative_to", String::new())?;
        if let Some(change) = self
            .changes
            .iter()
            .find(|change| change.setting.key == "relative_to")
        {
            return Err(change
                .setting
                .error("relative_to can be set only at the top of a spec"));
        }
        fn blocks<T: Clone>(placed: &[(String, T)]) -> Vec<T> {
            placed.iter().map(|(_, block)| block.clone()).collect()
        }
        let document = self.document;
        let text = |key: &str| self.get(key, String::new());
        let mut name = text("name")?;
        if name.trim().is_empty() {
            let stem = Path::new(&document.file).file_stem().unwrap_or_default();
            name = stem.to_string_lossy().into_owned();
        }
        let most = self.get("most_readings", DEFAULT_MOST_READINGS)?;
        if let Some(setting) = self
            .setting("most_readings")
            .filter(|_| most > MAX_READINGS)
        {
            return Err(setting.error(format!(
                "most_readings must be at most {MAX_READINGS}, not {most}"
            )));
        }
        let design = self.get("readings", Readings::default())?;
        Ok(Spec {
            name,
            title: text("title")?,
            paper: text("paper")?,
            note: text("note")?,
            seed: self.get("seed", 1)?,
            only: self.get("only", Vec::new())?,
            is_replication: self.get("replication", false)?,
            choices: blocks(&document.choices),
            readings: design.of(&document.choice_sizes(), most),
            findings: blocks(&document.findings),
            published: blocks(&document.published),
            claims: blocks(&document.claims),
            tables: blocks(&document.tables),
            figures: blocks(&document.figures),
            ..Spec::default()
        })
    }

    /// The studies that one of the spec's readings runs, and those left without instances. The profile and
    /// the options win over the reading's keys.
    fn studies(&self, spec: &Spec, reading: usize) -> Result<(Vec<Study>, Vec<Study>)> {
        let file = &self.document.file;
        let own = self.document.changes_of(&spec.readings[reading]);
        let resolve = |changes: &[Change]| {
            resolve::studies(
                self.document,
                &[&own, changes].concat(),
                self.resources,
                reading > 0,
            )
        };
        let mut studies = resolve(&self.changes)?;
        if let Some((study, _)) = studies.iter().find(|(study, _)| study.instances.is_empty()) {
            let cause = format!(
                "study {:?} has no instances; add a line such as instances = [\"eil51\"]",
                study.name
            );
            return Err(Error::at(file, cause));
        }
        if let Some(only) = self.setting("only") {
            keep_only(&mut studies, only, reading == 0)?;
        }
        // A replication's claims are about its own instances, so the paper's are not left out of them.
        let written = resolve(if spec.is_replication {
            self.profile
        } else {
            &[]
        })?;
        for ((study, _), (written, _)) in studies.iter_mut().zip(written) {
            let kept: HashSet<_> = study
                .instances
                .iter()
                .map(|request| (request.name(), &request.path))
                .collect();
            let omitted = written
                .instances
                .iter()
                .filter(|request| !kept.contains(&(request.name(), &request.path)));
            study.omitted = omitted.map(Request::name).collect();
            study.reading = reading;
        }
        let enabled = studies
            .into_iter()
            .filter(|(_, enabled)| *enabled)
            .map(|(study, _)| study);
        let (omitted, studies): (Vec<_>, Vec<_>) =
            enabled.partition(|study| study.instances.is_empty());
        if studies.is_empty() && reading == 0 {
            return Err(Error::at(file, "no study is left to run"));
        }
        Ok((studies, omitted))
    }
}

fn keep_only(studies: &mut [(Study, bool)], only: &Setting, must_have_all: bool) -> Result<()> {
    let wanted: Vec<String> = only.get()?;
    let names = |name: &str, entry: &Request| {
        entry.path == name
            || [entry.name(), entry.group()]
                .iter()
                .any(|own| own.eq_ignore_ascii_case(name.trim()))
    };
    let entries = || {
        let enabled = studies.iter().filter(|(_, enabled)| *enabled);
        enabled.flat_map(|(study, _)| &study.instances)
    };
    let lacking = wanted
        .iter()
        .find(|name| !entries().any(|entry| names(name, entry)));
    if let Some(name) = lacking.filter(|_| must_have_all) {
        return Err(only.error(unknown("instance", name, entries().map(Request::group))));
    }
    for (study, _) in studies {
        study
            .instances
            .retain(|entry| wanted.iter().any(|name| names(name, entry)));
    }
    Ok(())
}

/// Tables and figures show the primary reading, so another runs only what its findings are judged on.
fn keep_judged(studies: &mut Vec<Study>, spec: &Spec, reading: &Reading) {
    let evidence = spec.evidence_under(reading);
    for study in &mut *studies {
        study.baseline = None;
        let follows_another = study.configurations.iter().any(|configuration| {
            let init = configuration.settings.get("init");
            matches!(init.and_then(Start::of), Some(Start::After(_)))
        });
        if follows_another {
            continue;
        }
        let mut configurations = std::mem::take(&mut study.configurations);
        configurations.retain(|configuration| {
            evidence
                .iter()
                .any(|block| study.has_runs_of(configuration, &block.filter))
        });
        study.configurations = configurations;
    }
    studies.retain(|study| !study.configurations.is_empty());
}

/// A configuration that a reading leaves as it is has all the primary reading's runs, which are made anyway.
/// With fewer, a verdict could differ through a choice that does not touch it.
fn share_primary_runs(studies: &mut [Study], spec: &Spec) {
    for study in studies {
        let mut primary = spec
            .studies
            .iter()
            .take_while(|primary| primary.reading == 0);
        let Some(primary) = primary
            .find(|primary| (&primary.name, &primary.metric) == (&study.name, &study.metric))
        else {
            continue;
        };
        let by_label: HashMap<_, _> = primary
            .configurations
            .iter()
            .map(|same| (same.label(), same))
            .collect();
        for configuration in &mut study.configurations {
            if let Some(same) = by_label
                .get(&configuration.label())
                .filter(|same| same.settings == configuration.settings)
            {
                configuration.runs = configuration.runs.max(same.runs);
            }
        }
    }
}
