//! Another program's results, from a tidy CSV, as a manifest and records like our own.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use serde_json::{Map, Value, json};
use tourlab_solver::{Length, Metric};

use super::{BestKnown, Cell, InstanceFacts, Manifest, RUN_COLUMNS, Record, Results, key_of};
use crate::error::{Error, Result};
use crate::instances::{Request, catalog};
use crate::spec::{Configuration, MAIN_STUDY, Spec, Study, instance_name, read_text};

const REQUIRED: [&str; 4] = ["instance", "algorithm", "run", "length"];
/// What may tell the runs of a configuration apart, the first of these that a file has.
const RUN_HEADINGS: [&str; 6] = ["run", "trial", "repetition", "replicate", "rep", "seed"];
/// Names that are fields or columns of our own, and so never a parameter's.
const RESERVED: [&str; 6] = [
    "",
    "instance",
    "algorithm",
    "study",
    "kind",
    "configuration",
];

/// Reads a CSV with the columns instance, algorithm, run and length, and optionally seconds,
/// generations and evaluations. Other columns between algorithm and run are swept parameters.
///
/// Gaps are taken against the catalog in `metric`; if that is not given, in the file's own rule for an
/// instance whose lengths are all whole, and otherwise unrounded.
pub fn import(path: &Path, metric: Option<Metric>) -> Result<Results> {
    let text = read_text(path)?;
    let rows = read_rows(path, &text)?;
    let at_line =
        |row: &Row, cause: String| Error::at(format!("{}:{}", path.display(), row.line), cause);
    let mut manifest = Manifest::new(Spec {
        name: instance_name(path),
        ..Spec::default()
    });
    let mut study = Study {
        name: MAIN_STUDY.into(),
        default_figures: true,
        ..Study::default()
    };
    let (mut instances, mut algorithms, mut metrics) = (HashMap::new(), HashMap::new(), Vec::new());
    let mut cells: BTreeMap<(usize, usize), BTreeMap<u32, &Row>> = BTreeMap::new();
    for row in &rows {
        let instance = *instances.entry(&row.instance).or_insert_with(|| {
            study.instances.push(Request::plain(&row.instance));
            metrics.push(metric.unwrap_or(Metric::Tsplib));
            study.instances.len() - 1
        });
        let algorithm = *algorithms
            .entry((&row.algorithm, &row.parameters))
            .or_insert_with(|| {
                study.configurations.push(Configuration {
                    algorithm: row.algorithm.clone(),
                    kind: "imported".into(),
                    swept: row.parameters.keys().cloned().collect(),
                    settings: row.parameters.clone(),
                    ..Configuration::default()
                });
                study.configurations.len() - 1
            });
        if metric.is_none() && matches!(row.record.length, Some(Length::Real(_))) {
            metrics[instance] = Metric::Euclidean;
        }
        if let Some(first) = cells
            .entry((instance, algorithm))
            .or_default()
            .insert(row.run, row)
        {
            let cause = format!(
                "run {} of {} on {} is also on line {}",
                row.run, row.algorithm, row.instance, first.line
            );
            return Err(at_line(
                row,
                cause + "; put the columns that tell them apart between algorithm and run",
            ));
        }
    }
    let names: Vec<String> = study
        .instances
        .iter()
        .map(|request| request.path.clone())
        .collect();
    warn_of_lookalikes(path, names.iter());
    warn_of_lookalikes(
        path,
        study
            .configurations
            .iter()
            .map(|configuration| &configuration.algorithm),
    );
    let entries: Vec<_> = names.iter().map(|name| catalog::find(name)).collect();
    for (name, entry) in names.iter().zip(&entries) {
        manifest.instances.push(InstanceFacts {
            name: name.clone(),
            cities: entry.map(|entry| entry.cities),
            ..InstanceFacts::default()
        });
    }
    // With the file's content in each key, an edited file never meets the runs of an earlier import.
    let content = key_of(json!(text));
    let mut records = Vec::with_capacity(rows.len());
    let mut shortest = vec![f64::INFINITY; names.len()];
    for ((instance, configuration), runs) in cells {
        let lengths = runs
            .values()
            .filter_map(|row| row.record.length)
            .map(Length::as_f64);
        shortest[instance] = lengths.fold(shortest[instance], f64::min);
        let (metric, key) = (
            metrics[instance],
            format!("{content}-{instance}-{configuration}"),
        );
        let best_known = BestKnown::of(entries[instance], metric);
        for row in runs.values() {
            row.record.length.map_or(Ok(()), |length| best_known.check(length)).map_err(|cause| {
                let advice =
                    "name another metric with --metric, or rename an instance that is not the catalog's";
                at_line(row, format!("{cause}, of {} in the {metric} metric; {advice}", row.instance))
            })?;
            records.push(Record {
                key: key.clone(),
                ..row.record.clone()
            });
        }
        let (metric, imported_runs) = (metric.name().into(), Some(runs.into_keys().collect()));
        manifest.cells.push(Cell {
            configuration,
            instance,
            metric,
            key,
            best_known,
            imported_runs,
            ..Cell::default()
        });
    }
    for ((entry, metric), shortest) in entries.into_iter().zip(metrics).zip(shortest) {
        entry.inspect(|entry| warn_of_another_metric(path, entry, metric, shortest));
    }
    manifest.spec.studies.push(study);
    Results::gather(manifest, |visit| {
        records.into_iter().for_each(visit);
        Ok(())
    })
}

/// Many programs measure every instance in the plane, whatever its rule. Under `ATT` that gives √10 times the
/// length. Under `GEO` it gives less than the optimum, which is an error.
fn warn_of_another_metric(path: &Path, entry: &catalog::Entry, metric: Metric, shortest: f64) {
    let Some(best) = entry.best_known(metric).map(|best| best.length.as_f64()) else {
        return;
    };
    if metric == Metric::Tsplib
        && entry.edge_weight_type == "ATT"
        && shortest.is_finite()
        && shortest > 3.1 * best
    {
        tracing::warn!(
            "{}: the lengths on {} are over three times its optimum, {best}, so they seem to be of another metric \
             than its ATT rule, and the gaps mean nothing; for plain distances add --metric euclidean",
            path.display(),
            entry.name
        );
    }
}

/// Names that differ only in case, spaces or a final stop are kept apart, and were likely meant as one.
fn warn_of_lookalikes<'a>(path: &Path, names: impl Iterator<Item = &'a String>) {
    let mut seen = HashMap::new();
    for name in names {
        let bare: String = name
            .trim_end_matches('.')
            .to_lowercase()
            .split_whitespace()
            .collect();
        if let Some(other) = seen.insert(bare, name).filter(|other| *other != name) {
            tracing::warn!(
                "{}: {other:?} and {name:?} are taken as two names",
                path.display()
            );
        }
    }
}

struct Row {
    line: u64,
    instance: String,
    algorithm: String,
    parameters: Map<String, Value>,
    run: u32,
    record: Record,
}

/// Finds the header below any title, with commas, semicolons or tabs, and reads the rows under it.
fn read_rows(path: &Path, text: &str) -> Result<Vec<Row>> {
    for delimiter in [b',', b';', b'\t'] {
        let mut reader = csv::ReaderBuilder::new();
        reader
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter);
        let mut lines = reader
            .from_reader(text.as_bytes())
            .into_records()
            .map_while(Result::ok);
        let names = |line: csv::StringRecord| {
            let mut names: Vec<_> = line.iter().map(|name| name.trim().to_lowercase()).collect();
            let stand_in = RUN_HEADINGS
                .iter()
                .find_map(|heading| names.iter().position(|name| name == heading));
            stand_in.inspect(|&column| names[column] = "run".into());
            names
        };
        let is_header = |names: &Vec<String>| {
            REQUIRED
                .iter()
                .all(|required| names.iter().any(|name| name == required))
        };
        let Some(header) = lines.by_ref().take(20).map(names).find(is_header) else {
            continue;
        };
        let read = |line: csv::StringRecord| {
            let number = line.position().map_or(0, |position| position.line());
            read_row(&header, &line, number, delimiter != b',')
                .map_err(|cause| Error::at(format!("{}:{number}", path.display()), cause))
        };
        let rows: Vec<Row> = lines
            .filter(|line| line.iter().any(|cell| !cell.trim().is_empty()))
            .map(read)
            .collect::<Result<_>>()?;
        return if rows.is_empty() {
            Err(Error::at(
                path.display(),
                "there is no row under the header",
            ))
        } else {
            Ok(rows)
        };
    }
    let first = text.lines().next().unwrap_or_default().to_lowercase();
    let lacking: Vec<_> = REQUIRED
        .into_iter()
        .filter(|name| {
            !first
                .split([',', ';', '\t'])
                .any(|cell| cell.trim_matches([' ', '"']) == *name)
        })
        .collect();
    Err(Error::at(
        path.display(),
        format!(
            "the header needs the columns {}; it lacks {}",
            REQUIRED.join(", "),
            lacking.join(", ")
        ),
    ))
}

/// `data/berlin52.tsp` is berlin52. Any other name stays as it is written.
fn catalog_name(written: String) -> String {
    let stem = instance_name(written.replace('\\', "/"));
    let is_file = [".tsp", ".atsp", ".txt", ".csv", ".xml", ".gz"]
        .iter()
        .any(|ending| written.to_lowercase().ends_with(ending));
    let entry = catalog::find(&stem).filter(|_| is_file || written.contains(['/', '\\']));
    entry.map_or(written, |entry| entry.name.clone())
}

fn read_row(
    header: &[String],
    cells: &csv::StringRecord,
    line: u64,
    decimal_commas: bool,
) -> Result<Row, String> {
    if cells
        .iter()
        .skip(header.len())
        .any(|cell| !cell.trim().is_empty())
    {
        return Err(format!(
            "this row has {} cells and the header has {}",
            cells.len(),
            header.len()
        ));
    }
    let cell = |name: &str| {
        header
            .iter()
            .position(|other| other == name)
            .and_then(|index| cells.get(index))
            .unwrap_or_default()
            .trim()
    };
    let name = |column: &str| {
        Some(cell(column).to_owned())
            .filter(|name| !name.is_empty())
            .ok_or_else(|| format!("the {column} is empty"))
    };
    let number = |column: &str| {
        let text = cell(column);
        let could_be_thousands = text
            .split_once(',')
            .is_some_and(|(whole, rest)| rest.len() == 3 && whole.len() <= 3 && whole != "0");
        if could_be_thousands && column == "length" {
            return Err(format!(
                "the length {text:?} may have a decimal comma or a thousands mark; use a point, or no mark"
            ));
        }
        let parsed = if decimal_commas {
            text.replace(',', ".").parse::<f64>()
        } else {
            text.parse()
        };
        let finite = parsed.ok().filter(|number| number.is_finite());
        if text.is_empty() {
            Ok(None)
        } else {
            finite
                .map(Some)
                .ok_or_else(|| format!("the {column} {text:?} is not a number"))
        }
    };
    let run =
        number("run")?.filter(|run| run.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(run));
    let run = run
        .ok_or_else(|| format!("the run {:?} is not a whole number from 0", cell("run")))?
        as u32;
    let failed = cell("stop_reason") == Record::FAILED;
    let length = match (cell("length").parse::<i64>(), number("length")?) {
        _ if failed => None,
        (Ok(length), _) => Some(Length::Integer(length)),
        (_, Some(length)) if length.fract() == 0.0 && length.abs() < 1e15 => {
            Some(Length::Integer(length as i64))
        }
        (_, length) => Some(Length::Real(length.ok_or("the length is empty")?)),
    };
    let between = header
        .iter()
        .skip_while(|name| *name != "algorithm")
        .take_while(|name| *name != "run");
    let is_parameter = |name: &&String| {
        !RESERVED.contains(&name.as_str())
            && !RUN_COLUMNS.contains(&name.as_str())
            && !cell(name).is_empty()
    };
    let value = |text: &str| {
        serde_json::from_str(text)
            .ok()
            .filter(|value: &Value| value.is_number() || value.is_boolean())
            .unwrap_or(text.into())
    };
    let limit_of = |name: &str| {
        name.strip_prefix("max_")
            .filter(|count| RUN_COLUMNS.contains(count))
            .unwrap_or(name)
            .to_owned()
    };
    let in_order = header.iter().position(|name| name == "algorithm")
        < header.iter().position(|name| name == "run");
    let parameters = between
        .filter(|_| in_order)
        .filter(is_parameter)
        .map(|name| (limit_of(name), value(cell(name))))
        .collect();
    let record = Record {
        seed: run.into(),
        length,
        stop_reason: if failed {
            Record::FAILED.into()
        } else {
            String::new()
        },
        error: if failed {
            cell("error").into()
        } else {
            String::new()
        },
        seconds: number("seconds")?,
        cpu_seconds: number("cpu_seconds")?,
        generations: number("generations")?.map(|count| count as u64),
        evaluations: number("evaluations")?.map(|count| count as u64),
        ..Record::default()
    };
    Ok(Row {
        line,
        instance: catalog_name(name("instance")?),
        algorithm: name("algorithm")?,
        parameters,
        run,
        record,
    })
}
