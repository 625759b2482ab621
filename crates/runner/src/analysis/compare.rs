//! Whether two folders agree run for run, and if not, how they differ.

use std::collections::{HashMap, HashSet};

use super::statistics::{RankTest, holm, mean};
use crate::spec::text_of;
use crate::store::{Cell, Manifest, Results};

/// The outcome of setting the runs of folder A beside those of folder B.
#[derive(Default)]
pub struct Agreement {
    pub same: usize,
    /// Runs that differ, but that a time limit stopped on one side or both.
    pub excused: usize,
    pub differing: Vec<Difference>,
    /// For A and for B: each configuration with runs that the other lacks, and how many.
    pub alone: [Vec<(String, usize)>; 2],
}

/// A configuration on an instance whose shared runs do not all agree.
pub struct Difference {
    pub name: String,
    pub differing: usize,
    pub shared: usize,
    /// The first thing found to differ in a run, and the settings that differ.
    pub cause: String,
    pub means: [f64; 2],
    /// Mann-Whitney's test of all the lengths on each side, and its p after Holm over the differences.
    pub test: Option<(RankTest, f64)>,
}

fn identity(manifest: &Manifest, cell: &Cell) -> (String, String, String, String) {
    (
        manifest.reading_label(cell),
        manifest.study(cell).name.clone(),
        manifest.instance(cell).name.to_lowercase(),
        manifest.configuration(cell).label(),
    )
}

impl Agreement {
    /// A reading that only one of them has is passed over.
    pub fn of(a: &Results, b: &Results) -> Self {
        let [readings_of_a, readings_of_b] = [a, b].map(|results| {
            let spec = &results.manifest.spec;
            HashSet::<String>::from_iter(
                spec.readings
                    .iter()
                    .map(|reading| reading.label(&spec.choices)),
            )
        });
        let mut agreement = Self::default();
        let cells = b.manifest.cells.iter().enumerate();
        let mut unmatched: HashMap<_, _> = cells
            .map(|(index, cell)| (identity(&b.manifest, cell), index))
            .collect();
        let mut shared_in_b = vec![0; b.runs.len()];
        for (index, cell) in a.manifest.cells.iter().enumerate() {
            let partner = unmatched.remove(&identity(&a.manifest, cell));
            let shared = partner.map_or(0, |partner| {
                shared_in_b[partner] = agreement.add_cell([(a, index), (b, partner)]);
                shared_in_b[partner]
            });
            if readings_of_b.contains(&a.manifest.reading_label(cell)) {
                agreement.add_alone(0, a, index, shared);
            }
        }
        for (index, shared) in shared_in_b.into_iter().enumerate() {
            if readings_of_a.contains(&b.manifest.reading_label(&b.manifest.cells[index])) {
                agreement.add_alone(1, b, index, shared);
            }
        }
        let mut tests: Vec<_> = agreement
            .differing
            .iter_mut()
            .filter_map(|difference| difference.test.as_mut())
            .collect();
        let corrected = holm(&tests.iter().map(|(test, _)| test.p).collect::<Vec<_>>());
        tests
            .iter_mut()
            .zip(corrected)
            .for_each(|(test, p)| test.1 = p);
        agreement
    }

    fn add_alone(&mut self, side: usize, results: &Results, cell: usize, shared: usize) {
        let alone = results.runs[cell].len().saturating_sub(shared);
        self.alone[side].extend((alone > 0).then(|| {
            (
                results.manifest.describe(&results.manifest.cells[cell]),
                alone,
            )
        }));
    }

    /// Compares the runs that two cells share, and returns their number.
    fn add_cell(&mut self, sides: [(&Results, usize); 2]) -> usize {
        let [(a, cell_a), (b, cell_b)] = sides;
        let theirs: HashMap<_, _> = b.runs[cell_b]
            .iter()
            .map(|run| (run.number, &run.record))
            .collect();
        let seeded = !a.manifest.is_imported() && !b.manifest.is_imported();
        let (mut shared, mut causes) = (0, Vec::new());
        for (ours, theirs) in a.runs[cell_a]
            .iter()
            .filter_map(|run| Some((&run.record, *theirs.get(&run.number)?)))
        {
            shared += 1;
            // A time limit excuses another result of the same run, and not the result of another run.
            let same_run = !seeded || (&ours.key, ours.seed) == (&theirs.key, theirs.seed);
            let timed =
                (ours.may_vary() || theirs.may_vary()) && ours.succeeded() == theirs.succeeded();
            match (seeded && ours.seed != theirs.seed)
                .then_some("seed")
                .or(ours.difference(theirs))
            {
                None => self.same += 1,
                Some(_) if timed && same_run => self.excused += 1,
                Some(cause) => causes.push(cause),
            }
        }
        if let Some(first) = causes.first() {
            let lengths = sides.map(|(results, cell)| results.lengths(cell));
            let changes = if seeded {
                changed_settings(sides)
            } else {
                Vec::new()
            };
            self.differing.push(Difference {
                name: a.manifest.describe(&a.manifest.cells[cell_a]),
                differing: causes.len(),
                shared,
                cause: if changes.is_empty() {
                    first.to_string()
                } else {
                    format!("{first} ({})", changes.join(", "))
                },
                means: [mean(&lengths[0]), mean(&lengths[1])],
                test: RankTest::mann_whitney(&lengths[0], &lengths[1]).map(|test| (test, test.p)),
            });
        }
        shared
    }
}

fn changed_settings(sides: [(&Results, usize); 2]) -> Vec<String> {
    let [a, b] = sides.map(|(results, cell)| {
        let (manifest, cell) = (&results.manifest, &results.manifest.cells[cell]);
        let configuration = manifest.configuration(cell);
        let mut settings = configuration.settings.clone();
        settings.insert("kind".into(), configuration.kind.clone().into());
        settings.insert("revision".into(), configuration.revision.into());
        if !configuration.operators.is_empty() {
            settings.insert("operators".into(), configuration.operators.clone().into());
        }
        settings.insert("metric".into(), cell.metric.clone().into());
        settings.insert(
            "instance".into(),
            manifest.instance(cell).fingerprint.clone().into(),
        );
        settings
    });
    let keys = a.keys().chain(b.keys().filter(|key| !a.contains_key(*key)));
    let change = |key: &String| {
        let [a, b] = [&a, &b].map(|settings| settings.get(key).map_or("none".into(), text_of));
        (a != b).then(|| format!("{key} {a} against {b}"))
    };
    keys.filter_map(change).collect()
}
