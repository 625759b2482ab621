//! A spec as it is written: settings that remember their line, not yet inherited or expanded.

use serde::de::DeserializeOwned;
use serde_json::Value;
use toml::de::DeValue;

use super::value::{from_toml, typed};
use super::{Choice, Claim, FigureSpec, FindingSpec, Published, Reading, TableSpec};
use crate::error::{Error, Result};

/// The keys that hold blocks and not settings, at the top of a spec.
pub const BLOCKS: [&str; 9] = [
    "choice",
    "finding",
    "algorithm",
    "study",
    "profile",
    "published",
    "claim",
    "table",
    "figure",
];

/// One key with its value, or with the values that a sweep gives it.
#[derive(Debug, Clone)]
pub struct Setting {
    pub key: String,
    pub value: Value,
    pub swept: bool,
    /// A file and line, or a command-line option.
    pub place: String,
}

impl Setting {
    pub fn get<T: DeserializeOwned>(&self) -> Result<T> {
        typed(&self.key, &self.value).map_err(|cause| self.error(cause))
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::at(&self.place, cause)
    }
}

/// The top of a spec, a `[[study]]` or an `[[algorithm]]`.
#[derive(Debug, Default)]
pub struct Block {
    pub place: String,
    pub settings: Vec<Setting>,
    pub algorithms: Vec<Block>,
    /// Where its `tune` table stands, and that table's keys.
    pub tune: Option<(String, Vec<Setting>)>,
}

impl Block {
    pub fn tune_settings(&self) -> &[Setting] {
        self.tune.as_ref().map_or(&[], |(_, settings)| settings)
    }

    pub fn setting(&self, key: &str) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.key == key)
    }

    /// The block's `name`, or for an algorithm without one, its kind.
    pub fn name(&self) -> Result<String> {
        let setting = self.setting("name").or(self.setting("kind"));
        let setting = setting.ok_or_else(|| Error::at(&self.place, "this block needs a name"))?;
        let name: String = setting.get()?;
        if name.trim().is_empty() {
            Err(setting.error("the name is empty"))
        } else {
            Ok(name)
        }
    }
}

/// A setting of a profile or of `--set`, for the studies and algorithms that `scope` names.
#[derive(Debug, Clone)]
pub struct Change {
    pub scope: Vec<String>,
    pub setting: Setting,
}

#[derive(Debug, Default)]
pub struct Document {
    pub file: String,
    pub top: Block,
    pub studies: Vec<Block>,
    pub profiles: Vec<(String, Vec<Change>)>,
    pub choices: Vec<(String, Choice)>,
    /// What each value of each choice sets.
    pub choice_changes: Vec<Vec<Vec<Change>>>,
    pub findings: Vec<(String, FindingSpec)>,
    pub published: Vec<(String, Published)>,
    pub claims: Vec<(String, Claim)>,
    pub tables: Vec<(String, TableSpec)>,
    pub figures: Vec<(String, FigureSpec)>,
}

impl Document {
    pub fn choice_sizes(&self) -> Vec<usize> {
        self.choice_changes.iter().map(Vec::len).collect()
    }

    /// What a reading sets. A choice that it has no value for takes its first.
    pub fn changes_of(&self, reading: &Reading) -> Vec<Change> {
        let values = reading.0.iter().copied().chain(std::iter::repeat(0));
        let chosen = self.choice_changes.iter().zip(values);
        chosen
            .filter_map(|(changes, value)| changes.get(value))
            .flatten()
            .cloned()
            .collect()
    }
}

impl Change {
    /// The study that it is for, which is empty for all, if it sets a key of `[tune]`.
    pub fn tuned_study(&self, document: &Document) -> Option<String> {
        let (last, study) = self.scope.split_last()?;
        (document.top.tune.is_some() && last == "tune").then(|| study.join("."))
    }

    /// Reads `SCOPE.KEY=VALUE`. A value that is not TOML is text, so names need no quotes.
    pub fn parse(set: &str) -> Result<Self> {
        let place = format!("--set {set}");
        let (path, text) = set
            .split_once('=')
            .ok_or_else(|| Error::at(&place, "write KEY=VALUE, as in population=20"))?;
        let text = text.trim();
        let scalar = |text: &str| match DeValue::parse(text) {
            Ok(value) => from_toml(value.get_ref()).map_err(|cause| Error::at(&place, cause)),
            Err(_) => Ok(text.into()),
        };
        let value = match (
            scalar(text)?,
            text.strip_prefix('[')
                .and_then(|list| list.strip_suffix(']')),
        ) {
            (Value::String(_), Some(list)) => list
                .split(',')
                .map(|item| scalar(item.trim()))
                .collect::<Result<_>>()?,
            (value, _) => value,
        };
        let mut scope: Vec<String> = path.trim().split('.').map(String::from).collect();
        let key = scope.pop().unwrap_or_default();
        Ok(Self::new(
            scope,
            Setting {
                key,
                value,
                swept: false,
                place,
            },
        ))
    }

    /// A scope that ends in `sweep` sweeps the key.
    pub fn new(mut scope: Vec<String>, mut setting: Setting) -> Self {
        setting.swept = scope
            .pop_if(|last| last.eq_ignore_ascii_case("sweep"))
            .is_some();
        setting.key.make_ascii_lowercase();
        Self { scope, setting }
    }
}
