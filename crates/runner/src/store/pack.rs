//! Packs a folder for keeping: every run, but few tours and thinner traces.

use std::collections::HashSet;
use std::io::Write;

use super::folder::{PACKED_LOG, STORE};
use super::{Cell, Folder, Log, Manifest, Record, Results, StoredPoint, write_atomically};
use crate::error::{Error, Result};

/// How far a thinned trace may be above the true one, as a share of the true one's excess over the best
/// known length or of the run's whole gain, whichever is less: where a figure draws it, and where none does.
const DRAWN_ERROR: f64 = 0.01;
const UNDRAWN_ERROR: f64 = 0.25;

/// What a report shows of the runs, beyond their final values.
pub struct Shown {
    /// The groups of cells whose best tour it writes or draws.
    pub tours: Vec<Vec<usize>>,
    /// The cells whose traces it draws.
    pub traces: HashSet<usize>,
    /// Those whose traces it takes numbers from, which are kept whole.
    pub measured_traces: HashSet<usize>,
}

/// Stores results as one small file. It takes the place of an earlier copy of the same experiment
/// only if it has all of that one's runs, or if `replaces`.
pub fn compact(folder: &Folder, results: &Results, shown: &Shown, replaces: bool) -> Result<()> {
    let manifest = &results.manifest;
    let identity = |manifest: &Manifest| (manifest.spec.name.clone(), manifest.is_imported());
    if Manifest::read(folder.path()).is_ok_and(|there| identity(&there) != identity(manifest)) {
        return Err(Error::at(
            folder.path().display(),
            "this folder holds another experiment; choose another --out",
        ));
    }
    if !replaces {
        check_nothing_is_lost(folder, results)?;
    }
    let best = shown
        .tours
        .iter()
        .filter_map(|cells| results.best_tour(cells));
    // A tour that is the published one belongs to its publisher.
    let ours = best.filter(|(_, run)| run.record.changed_cities != Some(0));
    let with_tour: HashSet<_> = ours
        .map(|(_, run)| (&run.record.key, run.record.seed))
        .collect();
    let drawn: HashSet<_> = shown
        .traces
        .iter()
        .map(|&cell| &manifest.cells[cell].key)
        .collect();

    let measured: HashSet<_> = shown
        .measured_traces
        .iter()
        .map(|&cell| &manifest.cells[cell].key)
        .collect();

    let path = folder.path().join(STORE).join(PACKED_LOG);
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    let mut seen = HashSet::new();
    for (index, cell) in manifest.cells.iter().enumerate() {
        let error = if measured.contains(&cell.key) {
            0.0
        } else if drawn.contains(&cell.key) {
            DRAWN_ERROR
        } else {
            UNDRAWN_ERROR
        };
        let best_known = cell.best_known.length.map_or(0.0, |length| length.as_f64());
        for run in results.runs[index].iter().chain(&results.fresh_runs[index]) {
            let name = (&run.record.key, run.record.seed);
            if !seen.insert(name) {
                continue;
            }
            let mut record = Record::clone(&run.record);
            if !with_tour.contains(&name) {
                record.tour.clear();
            }
            record.trace = thin(&record.trace, best_known, error);
            packer
                .write_all(&Log::line(&record))
                .map_err(Error::io("write", &path))?;
        }
    }
    let packed = packer.finish().map_err(Error::io("write", &path))?;
    write_atomically(&path, &packed, true)?;
    if let Some(tuning) = &results.tuning {
        tuning.write(folder)?;
    }
    folder.write_manifest(manifest)
}

fn check_nothing_is_lost(folder: &Folder, results: &Results) -> Result<()> {
    if !folder.path().join(Manifest::FILE).exists() {
        return Ok(());
    }
    // An imported run's key changes with any edit of its file, so runs are known by what they say.
    let runs = |results: &Results| -> HashSet<String> {
        let manifest = &results.manifest;
        let of_cell = |(index, cell): (usize, &Cell)| {
            let name = if manifest.is_imported() {
                manifest.describe(cell)
            } else {
                cell.key.clone()
            };
            let runs = results.runs[index].iter().chain(&results.fresh_runs[index]);
            runs.filter_map(move |run| {
                Some(format!("{name} {} {}", run.record.seed, run.record.length?))
            })
        };
        manifest
            .cells
            .iter()
            .enumerate()
            .flat_map(of_cell)
            .collect()
    };
    match runs(&Results::open(folder.path())?)
        .difference(&runs(results))
        .count()
    {
        0 => Ok(()),
        lost => Err(Error::at(
            folder.path().display(),
            format!(
                "this folder holds {lost} runs that would be lost; choose another --out, or add --replace"
            ),
        )),
    }
}

/// Keeps the first and the last point, and each that the last one kept misses by more than `error`.
fn thin(trace: &[StoredPoint], best_known: f64, error: f64) -> Vec<StoredPoint> {
    let ends = trace.first().zip(trace.last());
    let gain = ends.map_or(0.0, |(first, last)| first.length - last.length);
    let mut kept: Vec<StoredPoint> = Vec::new();
    for (index, point) in trace.iter().enumerate() {
        let allowed = error * (point.length - best_known).abs().min(gain);
        let is_missed = kept
            .last()
            .is_none_or(|last| last.length - point.length > allowed);
        if is_missed || index + 1 == trace.len() {
            kept.push(*point);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tiny_gain_keeps_its_shape() {
        let trace: Vec<_> = (0..20)
            .map(|step| StoredPoint::from((step, step, 0.0, 300_000.0 - step as f64)))
            .collect();
        assert_eq!(thin(&trace, 0.0, DRAWN_ERROR), trace);
    }

    #[test]
    fn a_thinned_trace_stays_within_its_error_at_every_moment() {
        let point = |step: u64| {
            StoredPoint::from((
                step,
                step,
                0.0,
                1000.0 + 9000.0 / (1.0 + step as f64).sqrt(),
            ))
        };
        let trace: Vec<_> = (0..5000).map(point).collect();
        let kept = thin(&trace, 1000.0, DRAWN_ERROR);
        assert!(kept.len() < trace.len() / 10);
        assert_eq!((kept.first(), kept.last()), (trace.first(), trace.last()));
        for point in &trace {
            let shown = kept
                .iter()
                .rfind(|kept| kept.generation <= point.generation)
                .unwrap();
            assert!((shown.length - 1000.0) / (point.length - 1000.0) <= 1.0 + DRAWN_ERROR);
        }
    }
}
