use std::time::Duration;

use serde_json::{Map, Value};
use tourlab_solver::{Algorithm, Stop};

use super::value::typed;

/// The stop rules that a spec sets. Any algorithm takes them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct StopRules {
    /// With no target where that is the instance's best known length.
    pub stop: Stop,
    at_optimum: bool,
}

impl StopRules {
    pub const KEYS: [&str; 4] = ["time_limit", "evaluations", "target", "convergence"];

    /// Reads the rules among a configuration's settings.
    pub fn of(settings: &Map<String, Value>) -> Result<Self, String> {
        let mut rules = Self::default();
        for (key, value) in settings
            .iter()
            .filter(|(key, _)| Self::KEYS.contains(&key.as_str()))
        {
            rules.set(key, value)?;
        }
        Ok(rules)
    }

    /// Sets one rule. `"none"` lifts a rule that a wider scope set.
    pub fn set(&mut self, key: &str, value: &Value) -> Result<(), String> {
        let wrong = |expected: &str| format!("{key} must be {expected}; found {value}");
        match key {
            _ if value == "none" => {}
            "time_limit" => {
                let limit = value.as_f64().and_then(Self::time_limit);
                self.stop.time_limit =
                    Some(limit.ok_or_else(|| wrong("a number of seconds above 0"))?);
            }
            "evaluations" => {
                let count = value
                    .as_f64()
                    .filter(|count| *count >= 1.0 && count.fract() == 0.0);
                self.stop.evaluations =
                    Some(count.ok_or_else(|| wrong("a whole number above 0"))? as u64);
            }
            "target" if value == "optimum" => self.at_optimum = true,
            "target" => {
                self.stop.target = Some(
                    value
                        .as_f64()
                        .ok_or_else(|| wrong("a length or \"optimum\""))?,
                )
            }
            _ => self.stop.convergence = typed(key, value)?,
        }
        Ok(())
    }

    /// A positive time of less than about thirty years, which clocks can add without overflow.
    pub fn time_limit(seconds: f64) -> Option<Duration> {
        (seconds > 0.0 && seconds <= 1e9).then(|| Duration::from_secs_f64(seconds))
    }

    /// The rules for an instance whose best known length is reached at `optimum`.
    pub fn stop_for(&self, optimum: Option<f64>) -> Result<Stop, &'static str> {
        let mut stop = self.stop.clone();
        if self.at_optimum {
            let best = optimum.ok_or(
                "target = \"optimum\" needs a best known length, and this instance has none in this metric; give it `best_known`",
            )?;
            stop.target = Some(best);
        }
        Ok(stop)
    }

    pub fn check_ends(&self, algorithm: &dyn Algorithm) -> Result<(), String> {
        match algorithm.is_endless() && *self == Self::default() {
            true => Err(format!(
                "it would never end; set one of {}",
                Self::KEYS.join(", ")
            )),
            false => Ok(()),
        }
    }
}
