//! The best tour of each instance, as a file.

use std::collections::HashSet;

use crate::analysis::{Analysis, Group};
use crate::error::{Error, Result};
use crate::store::{Written, file_name};

/// The cells of each instance in each metric.
pub fn problems(analysis: &Analysis) -> Vec<Group> {
    analysis.group_by(&analysis.all_cells(), |cell| {
        format!(
            "{}.{}",
            analysis.manifest().instance(cell).name,
            cell.metric
        )
    })
}

/// An instance that a spec runs in both metrics has the second's name in its second file's.
pub fn write(analysis: &Analysis, written: &Written) -> Result<()> {
    let (mut instances, mut taken) = (HashSet::new(), HashSet::new());
    for problem in problems(analysis) {
        let Some((index, run)) = analysis.results.best_tour(&problem.cells) else {
            continue;
        };
        let cell = analysis.cell(index);
        let facts = analysis.manifest().instance(cell);
        let Some((tour, length)) = facts
            .cities
            .and_then(|cities| run.record.cities(cities))
            .zip(run.record.length)
        else {
            continue;
        };
        let id = |&city: &u32| {
            facts
                .ids
                .as_ref()
                .and_then(|ids| ids.get(city as usize).copied())
                .unwrap_or(u64::from(city) + 1)
        };
        let name = if instances.insert(cell.instance) {
            facts.name.clone()
        } else {
            problem.values[0].clone()
        };
        let folder = facts
            .set
            .as_ref()
            .map(|set| file_name(set, &mut HashSet::new()) + "/");
        let path = format!(
            "tours/{}{}.tour",
            folder.unwrap_or_default(),
            file_name(&name, &mut taken)
        );
        let comment = format!(
            "Length {length} in the {} metric, by {}, run {}",
            cell.metric,
            analysis.label(index),
            run.number
        );
        let mut text = Vec::new();
        tourlab_tsplib::write_tour(&facts.name, &comment, tour.iter().map(id), &mut text)
            .map_err(Error::io("write", path.as_ref()))?;
        written.write(&path, text)?;
    }
    Ok(())
}
