//! What a rule makes of some runs.

use serde::{Serialize, Serializer};

use crate::analysis::statistics::Estimate;

/// With fewer runs an interval is so wide, or a rank test so weak, that a verdict would say nothing.
pub const FEWEST_RUNS: usize = 5;
pub const TOO_FEW_RUNS: &str = "There are too few runs";
pub(super) const NO_RUNS: &str = "None of the runs that it is about are stored.";

/// The numbers of runs that are tried for one that would settle a verdict.
const MORE_RUNS: [usize; 16] = [
    5, 10, 15, 20, 30, 50, 75, 100, 150, 200, 300, 500, 1000, 2000, 5000, 10_000,
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Reproduced,
    NotReproduced,
    Inconclusive,
    Unattainable,
    Superseded,
}

impl Verdict {
    pub const ALL: [Self; 5] = [
        Self::Reproduced,
        Self::NotReproduced,
        Self::Inconclusive,
        Self::Unattainable,
        Self::Superseded,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::NotReproduced => "not reproduced",
            Self::Inconclusive => "inconclusive",
            Self::Unattainable => "unattainable",
            Self::Superseded => "superseded",
        }
    }

    /// A record that is superseded may have been true when it was set, so it does not fail.
    pub fn fails(self) -> bool {
        matches!(self, Self::NotReproduced | Self::Unattainable)
    }

    pub fn of(is_shown: bool, is_refuted: bool) -> Self {
        match (is_shown, is_refuted) {
            (_, true) => Self::NotReproduced,
            (true, _) => Self::Reproduced,
            _ => Self::Inconclusive,
        }
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// The quantity that a verdict turns on, as a specification curve draws it.
#[derive(Debug, Clone)]
pub struct Effect {
    pub label: String,
    pub estimate: Estimate,
    /// What it is held to, each with its name.
    pub levels: Vec<(&'static str, f64)>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Judgement {
    pub verdict: Verdict,
    pub measured: String,
    /// Measured minus published, or for two samples the first's mean minus the second's.
    pub difference: Option<f64>,
    /// What was measured, as a clause.
    #[serde(skip)]
    pub gist: String,
    /// Whole sentences.
    pub evidence: String,
    /// About how many runs would settle an inconclusive verdict.
    pub runs_needed: Option<usize>,
    #[serde(skip)]
    pub effect: Option<Effect>,
}

impl Judgement {
    pub fn open(reason: &str) -> Self {
        Self {
            verdict: Verdict::Inconclusive,
            measured: String::new(),
            gist: "it could not be judged".into(),
            difference: None,
            evidence: reason.into(),
            runs_needed: None,
            effect: None,
        }
    }

    /// Withholds a verdict on too few runs, and says how many would settle an inconclusive one.
    /// `verdict_with` gives the verdict on so many runs with the same means and deviations. Over a set,
    /// the `unit` that is counted is the instance.
    pub(super) fn settled(
        mut self,
        unit: &str,
        runs: usize,
        verdict_with: impl Fn(usize) -> Verdict,
    ) -> Self {
        if runs < FEWEST_RUNS {
            self.verdict = Verdict::Inconclusive;
            self.evidence = format!("{TOO_FEW_RUNS}: {runs}, where a verdict needs {FEWEST_RUNS}.");
            self.runs_needed = Some(FEWEST_RUNS);
        } else if self.verdict == Verdict::Inconclusive {
            let mut more = MORE_RUNS.into_iter().filter(|&more| more > runs);
            self.runs_needed = more.find(|&more| verdict_with(more) != Verdict::Inconclusive);
            self.evidence += &match self.runs_needed {
                Some(needed) => format!(" About {needed} {unit} would settle it."),
                None => format!(" More {unit} are unlikely to settle it."),
            };
        }
        self
    }

    /// One verdict on named parts that must all hold. It has the difference with the greatest `shortfall`.
    pub(super) fn all(mut parts: Vec<(String, Self)>, shortfall: fn(f64) -> f64) -> Self {
        if parts.len() == 1 {
            return parts.swap_remove(0).1;
        }
        let judgements = || parts.iter().map(|(_, part)| part);
        let held = judgements()
            .filter(|part| part.verdict == Verdict::Reproduced)
            .count();
        let failed = judgements().filter(|part| part.verdict.fails()).count();
        let verdict = Verdict::of(held == parts.len(), failed > 0);
        let line = |(name, part): &(String, Self)| match part.verdict {
            Verdict::Reproduced => format!("For {name} it holds ({}).", part.measured),
            verdict => format!(
                "For {name} it is {} ({}). {}",
                verdict.name(),
                part.measured,
                part.evidence
            ),
        };
        let first = &parts[0].1.evidence;
        let evidence = if held == 0 && judgements().all(|part| part.evidence == *first) {
            first.clone()
        } else {
            parts.iter().map(line).collect::<Vec<_>>().join(" ")
        };
        let runs_needed = judgements().filter_map(|part| part.runs_needed).max();
        Self {
            verdict,
            measured: format!("holds for {held} of {}, fails for {failed}", parts.len()),
            gist: format!(
                "it holds for {held} of {} and fails for {failed}",
                parts.len()
            ),
            difference: judgements()
                .filter_map(|part| part.difference)
                .max_by(|a, b| shortfall(*a).total_cmp(&shortfall(*b))),
            evidence,
            runs_needed: runs_needed.filter(|_| verdict == Verdict::Inconclusive),
            effect: None,
        }
    }
}
