//! Profiles and command-line options, laid over a spec.

use serde_json::Value;

use super::Readings;
use super::document::{Change, Document, Setting};
use crate::error::{Error, Result, unknown};

/// The options that change a spec. Later ones win, and all win over the profile.
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct Overrides {
    /// Apply one of the spec's profiles, such as `quick`
    #[arg(long, value_name = "NAME")]
    pub profile: Option<String>,
    /// Make this many runs of each configuration
    #[arg(long, value_name = "N")]
    pub runs: Option<u32>,
    /// Use this seed instead of the spec's
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    /// Run these instances alone
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub only: Vec<String>,
    /// Change a key everywhere (population=20), or in one study or algorithm (GGAemx.population=20)
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Which readings of the paper to run [default: each]
    #[arg(long, value_name = "WHICH")]
    pub readings: Option<Readings>,
}

impl Overrides {
    /// Reads the options as they are typed, such as `--runs=3`.
    #[doc(hidden)]
    pub fn parse(options: &[String]) -> Result<Self> {
        use clap::{Args, FromArgMatches};
        let matches = Self::augment_args(clap::Command::new("tourlab").no_binary_name(true))
            .try_get_matches_from(options);
        matches
            .and_then(|matches| Self::from_arg_matches(&matches))
            .map_err(|error| {
                let text = error.to_string();
                let cause = text.split("\n\n").next().unwrap_or_default();
                Error::Input(cause.trim_start_matches("error: ").into())
            })
    }

    /// The options as they are typed.
    pub(crate) fn arguments(&self) -> Vec<String> {
        let mut arguments = self.changes_as_typed();
        arguments.extend(
            self.readings
                .map(|readings| format!("--readings={}", readings.name())),
        );
        arguments
    }

    /// Those that make it another experiment than the one written.
    pub(super) fn changes_as_typed(&self) -> Vec<String> {
        let only = (!self.only.is_empty()).then(|| self.only.join(","));
        let single = [
            ("profile", self.profile.clone()),
            ("runs", self.runs.map(|runs| runs.to_string())),
            ("seed", self.seed.map(|seed| seed.to_string())),
            ("only", only),
        ];
        let sets = self.set.iter().map(|set| ("set", Some(set.clone())));
        single
            .into_iter()
            .chain(sets)
            .filter_map(|(name, value)| Some(format!("--{name}={}", value?)))
            .collect()
    }

    pub(super) fn profile_changes<'a>(&self, document: &'a Document) -> Result<&'a [Change]> {
        let Some(name) = &self.profile else {
            return Ok(&[]);
        };
        let names = document.profiles.iter().map(|(name, _)| name);
        match document
            .profiles
            .iter()
            .find(|(profile, _)| profile == name)
        {
            Some((_, changes)) => Ok(changes),
            None => Err(Error::at(&document.file, unknown("profile", name, names))),
        }
    }

    pub(super) fn option_changes(&self) -> Result<Vec<Change>> {
        let mut changes = Vec::new();
        for set in &self.set {
            changes.push(Change::parse(set)?);
        }
        let only = (!self.only.is_empty()).then(|| Value::from(self.only.clone()));
        for (key, value) in [
            ("runs", self.runs.map(Value::from)),
            ("seed", self.seed.map(Value::from)),
            ("only", only),
            (
                "readings",
                self.readings.map(|readings| readings.name().into()),
            ),
        ] {
            let setting = value.map(|value| Setting {
                key: key.into(),
                value,
                swept: false,
                place: format!("--{key}"),
            });
            changes.extend(setting.map(|setting| Change {
                scope: Vec::new(),
                setting,
            }));
        }
        Ok(changes)
    }
}
