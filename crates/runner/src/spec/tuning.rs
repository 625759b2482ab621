//! A spec's `[tune]` block. A study that is tuned runs on its test instances, and each algorithm with a `tune`
//! table has a twin there, which a race will give its settings.

use serde_json::Value;

use super::document::Setting;
use super::instances::Expander;
use super::{Configuration, Measure, Space, Spec, Start, Study};
use crate::error::{Error, Result, unknown};
use crate::instances::Request;

pub const KEYS: [&str; 4] = ["budget", "test_instances", "measure", "reuse"];
const DEFAULT_BUDGET: usize = 1000;
const MOST_BUDGET: usize = 1_000_000;

/// What a study's races need.
#[derive(Debug, Clone, PartialEq)]
pub struct Training {
    pub instances: Vec<Request>,
    /// The runs of each race.
    pub budget: usize,
    pub measure: Measure,
    /// The study whose races it takes its settings from, in place of its own.
    pub reuse: Option<String>,
    /// As they are written.
    pub test_instances: Value,
    /// Where that is.
    pub place: String,
}

/// What a twin is tuned from.
#[derive(Debug, Clone, PartialEq)]
pub struct Twin {
    /// The name of the algorithm as it is written.
    pub original: String,
    pub space: Space,
}

impl Configuration {
    pub(super) fn tuned_twin(&self, space: Space) -> Self {
        Self {
            algorithm: format!("{} tuned", self.algorithm),
            twin: Some(Twin {
                original: self.algorithm.clone(),
                space,
            }),
            ..self.clone()
        }
    }
}

impl Study {
    /// Moves the study's instances to its training, and puts the test instances in their place. `setting` finds a key
    /// of `[tune]`, which stands at `place`.
    pub(super) fn set_training<'a>(
        &mut self,
        setting: impl Fn(&str) -> Option<&'a Setting>,
        place: &str,
        expander: &Expander,
    ) -> Result<()> {
        let test = setting("test_instances");
        let test = test.ok_or_else(|| {
            Error::at(
                place,
                "[tune] needs test_instances, which the race never sees",
            )
        })?;
        let test_instances = expander.requests(test)?;
        if test_instances.is_empty() {
            return Err(test.error("test_instances is empty"));
        }
        let budget = setting("budget").map_or(Ok(DEFAULT_BUDGET), Setting::get)?;
        if let Some(setting) = setting("budget").filter(|_| budget > MOST_BUDGET) {
            return Err(setting.error(format!("budget must be at most {MOST_BUDGET} runs")));
        }
        let measure = setting("measure").map_or(Ok(Measure::Length), Setting::get)?;
        let is_of_a_run = measure.is_anytime()
            || matches!(
                measure,
                Measure::Length | Measure::Gap | Measure::Seconds | Measure::Evaluations
            );
        if let Some(setting) = setting("measure").filter(|_| !is_of_a_run) {
            return Err(setting.error(
                "a race can go by length, gap, seconds, evaluations or an anytime measure",
            ));
        }
        self.training = Some(Training {
            instances: std::mem::replace(&mut self.instances, test_instances),
            budget,
            measure,
            reuse: setting("reuse").map(Setting::get).transpose()?,
            test_instances: test.value.clone(),
            place: test.place.clone(),
        });
        Ok(())
    }

    pub fn twins(&self) -> impl Iterator<Item = (&Configuration, &Twin)> {
        self.configurations
            .iter()
            .filter_map(|configuration| Some((configuration, configuration.twin.as_ref()?)))
    }
}

/// Checks that each study can get the settings of its twins.
pub(super) fn check(spec: &Spec) -> Result<()> {
    let studies = || spec.studies.iter().chain(&spec.omitted_studies);
    let races = |study: &&Study| {
        study
            .training
            .as_ref()
            .is_some_and(|training| training.reuse.is_none())
    };
    for study in &spec.studies {
        let Some(training) = &study.training else {
            continue;
        };
        let fail = |cause: String| Err(Error::at(&training.place, cause));
        for (configuration, twin) in study.twins() {
            let name = &configuration.algorithm;
            if study
                .configurations
                .iter()
                .any(|other| other.algorithm == *name && other.twin.is_none())
            {
                return Err(Error::at(
                    &configuration.place,
                    format!("tuning adds {name:?}, so no other algorithm may have that name"),
                ));
            }
            if matches!(
                configuration.settings.get("init").and_then(Start::of),
                Some(Start::After(_))
            ) {
                return Err(Error::at(
                    &configuration.place,
                    "an algorithm that starts after another cannot be tuned",
                ));
            }
            let Some(reused) = &training.reuse else {
                if training.instances.is_empty() {
                    return fail(format!(
                        "study {:?} has no instances to train on; add a line such as instances = [\"eil51\"]",
                        study.name
                    ));
                }
                continue;
            };
            let Some(source) = studies().filter(races).find(|other| other.name == *reused) else {
                return fail(unknown(
                    "study with races to reuse",
                    reused,
                    studies().filter(races).map(|study| &study.name),
                ));
            };
            if !source.twins().any(|(_, other)| other == twin) {
                return fail(format!(
                    "study {reused:?} does not tune {} in this way, so there is nothing to reuse",
                    twin.original
                ));
            }
        }
    }
    Ok(())
}
