//! The parameters of another program that stands in a spec as an algorithm.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use tourlab_solver::Stop;

use crate::error::unknown;

const PLACEHOLDERS: [&str; 9] = [
    "instance",
    "seed",
    "time_limit",
    "tour",
    "metric",
    "scale",
    "scratch",
    "parameters",
    "progress",
];

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct External {
    /// The program and its arguments. No shell reads them.
    pub command: Vec<String>,
    /// The text of the file that `{parameters}` names.
    pub parameters: String,
    /// Seconds that the program may go on after the time limit.
    pub grace: f64,
    /// The user's to raise when the program changes in a way that its files do not show.
    pub revision: u32,
    /// Where it runs, from the spec's folder.
    pub working_folder: String,
    /// The values of placeholders of the user's own, which can be tuned.
    pub variables: Map<String, Value>,
}

impl Default for External {
    fn default() -> Self {
        Self {
            command: Vec::new(),
            parameters: String::new(),
            grace: 1.0,
            revision: 1,
            working_folder: String::new(),
            variables: Map::new(),
        }
    }
}

/// Replaces each `{name}` in one pass, so that a path with braces in it stays as it is. Braces round
/// anything else, as in a script, are left alone.
pub fn fill(template: &str, mut value_of: impl FnMut(&str) -> Option<String>) -> String {
    let mut pieces = template.split('{');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece
            .split_once('}')
            .and_then(|(name, rest)| Some(value_of(name)? + rest))
        {
            Some(text) => filled += &text,
            None => filled.extend(["{", piece]),
        }
    }
    filled
}

impl External {
    pub const NAME: &str = "external";
    pub const VARIABLES: &str = "variables";
    pub const SUMMARY: &str = "another program, in any language; needs --allow-external";

    /// Whatever stands between braces in the command and the parameters.
    fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for template in self
            .command
            .iter()
            .chain([&self.parameters, &self.working_folder])
        {
            fill(template, |name| {
                names.push(name.to_owned());
                None
            });
        }
        names
    }

    pub fn variable(&self, name: &str) -> Option<String> {
        self.variables
            .get(&name.to_ascii_lowercase())
            .map(super::text_of)
    }

    pub fn check(&self) -> Result<(), tourlab_solver::Error> {
        let mut names = self.names();
        for (variable, value) in &self.variables {
            let reason = if PLACEHOLDERS.contains(&variable.as_str()) {
                format!("has {variable}, which is a placeholder of tourlab's own")
            } else if !names.iter().any(|name| name.eq_ignore_ascii_case(variable)) {
                format!(
                    "has {variable}, but neither the command nor the parameters have {{{variable}}}"
                )
            } else if value.is_array() || value.is_object() {
                format!("must be numbers, flags or texts, but {variable} is {value}")
            } else {
                continue;
            };
            return Err(tourlab_solver::Error::Parameter {
                name: Self::VARIABLES,
                reason,
            });
        }
        names.retain(|name| self.variable(name).is_none());
        // Too many of a script's own words are one letter from these two.
        let is_typo = |name: &&String| {
            PLACEHOLDERS
                .iter()
                .filter(|known| !["scale", "progress"].contains(known))
                .map(|known| strsim::osa_distance(name, known))
                .min()
                == Some(1)
        };
        let (name, reason) = match names.iter().find(is_typo) {
            _ if self.command.is_empty() => {
                ("command", "must list the program and its arguments".into())
            }
            Some(typo) => (
                "command",
                format!("has an {}", unknown("placeholder", typo, PLACEHOLDERS)),
            ),
            _ if !(0.0..=1e6).contains(&self.grace) => {
                ("grace", "must be from 0 to a million seconds".into())
            }
            _ => return Ok(()),
        };
        Err(tourlab_solver::Error::Parameter { name, reason })
    }

    pub fn check_stop(&self, stop: &Stop) -> Result<(), String> {
        match stop.time_limit.is_none() && self.names().iter().any(|name| name == "time_limit") {
            true => Err("its command uses {time_limit}, so it needs a time_limit".into()),
            false => Ok(()),
        }
    }

    /// The checksums of the arguments that are files, or end in `=FILE`, so that an edit or a rebuild does not
    /// inherit the old runs.
    pub fn checksums(&self, folder: &Path) -> Vec<u32> {
        let working = folder.join(&self.working_folder);
        let file = |(place, argument): (usize, &String)| {
            let folder = if place == 0 { folder } else { &working };
            let value = argument.split_once('=').map(|(_, value)| value);
            [argument.as_str()]
                .into_iter()
                .chain(value)
                .map(|name| folder.join(name))
                .find(|path| path.is_file())
        };
        let files = self.command.iter().enumerate().filter_map(file);
        files
            .filter_map(|path| fs::read(path).ok())
            .map(|bytes| crc32fast::hash(&bytes))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::fill;

    #[test]
    fn placeholders_are_filled_once_and_other_braces_stay() {
        let value_of = |name: &str| (name == "tour").then(|| "/a {tour}".to_owned());
        assert_eq!(
            fill("-o={tour} {x} {{tour}} {", value_of),
            "-o=/a {tour} {x} {/a {tour}} {"
        );
    }
}
