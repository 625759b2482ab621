//! `tourlab compare A B`

use std::path::{Path, PathBuf};

use super::streams::print;
use crate::analysis::compare::{Agreement, Difference};
use crate::analysis::short;
use crate::analysis::statistics::ALPHA;
use crate::error::Result;
use crate::report::tables::one_line;
use crate::store::{self, Results};

const MOST_LINES: usize = 50;

#[derive(clap::Args)]
pub struct Arguments {
    /// An experiment's folder, or another program's CSV
    a: PathBuf,
    /// The folder or CSV to set beside it
    b: PathBuf,
    /// Judge the runs that both have, as when one is a slice of the other
    #[arg(long)]
    common: bool,
}

fn open(path: &Path) -> Result<Results> {
    if path.is_file() {
        store::import(path, None)
    } else {
        Results::open(path)
    }
}

fn describe(
    Difference {
        name,
        differing,
        shared,
        cause,
        means: [a, b],
        test,
    }: &Difference,
) -> String {
    let change = if *a == 0.0 {
        String::new()
    } else {
        format!(" ({:+.3}%)", 100.0 * (b - a) / a.abs())
    };
    let significance = test.map_or(String::new(), |(test, p)| {
        let not = if p < ALPHA { "" } else { "not " };
        format!("; mean length {a:.2} against {b:.2}{change}, {not}significant (Mann-Whitney, Holm p = {}, A12 = {:.2})", short(p), test.a12)
    });
    format!("{name}: {differing} of {shared} runs differ in {cause}{significance}")
}

fn section(heading: String, lines: Vec<String>) -> String {
    let more = (lines.len() > MOST_LINES).then(|| format!("and {} more", lines.len() - MOST_LINES));
    let text: String = lines
        .into_iter()
        .take(MOST_LINES)
        .chain(more)
        .map(|line| format!("  {}\n", one_line(&line)))
        .collect();
    if text.is_empty() {
        text
    } else {
        format!("{heading}:\n{text}\n")
    }
}

impl Arguments {
    /// Returns the exit status.
    pub fn run(&self) -> Result<u8> {
        let mut agreement = Agreement::of(&open(&self.a)?, &open(&self.b)?);
        let p = |difference: &Difference| difference.test.map_or(0.0, |(_, p)| p);
        agreement.differing.sort_by(|a, b| p(a).total_cmp(&p(b)));
        let Agreement {
            same,
            excused,
            differing,
            alone,
        } = &agreement;
        let mut text = section(
            "Configurations that differ, most significant first".into(),
            differing.iter().map(describe).collect(),
        );
        for (path, alone) in [&self.a, &self.b]
            .into_iter()
            .zip(alone)
            .filter(|_| !self.common)
        {
            text += &section(
                format!("Only in {}", path.display()),
                alone
                    .iter()
                    .map(|(name, runs)| format!("{name}: {runs} runs"))
                    .collect(),
            );
        }
        let unequal: usize = differing
            .iter()
            .map(|difference| difference.differing)
            .sum();
        let unmatched: usize = alone.iter().flatten().map(|(_, runs)| runs).sum();
        let agree = unequal == 0 && (self.common || unmatched == 0) && same + excused > 0;
        let counts = [
            (unequal, "differ"),
            (*excused, "vary because a time limit stopped them"),
            (unmatched, "are in one folder only"),
        ];
        let counts: String = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!(", {count} {what}"))
            .collect();
        let advice = if !agree && unequal == 0 && same + excused > 0 {
            " --common judges the shared runs alone."
        } else {
            ""
        };
        let verdict = if agree { "agree" } else { "differ" };
        print(format_args!(
            "{text}The folders {verdict}: {} the same apart from times{counts}.{advice}\n",
            if *same == 1 {
                "1 run is".into()
            } else {
                format!("{same} runs are")
            }
        ))?;
        Ok(if agree { 0 } else { 1 })
    }
}
