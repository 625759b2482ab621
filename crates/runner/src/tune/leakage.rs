//! The check that no test instance was trained on.

use std::collections::{HashMap, HashSet};

use tourlab_solver::Instance;

use crate::error::{Error, Result};
use crate::instances::Loaded;
use crate::plan::Plan;

/// Refuses an instance of the plan that has the coordinates or the weights of a `training` instance.
pub fn check<'a>(plan: &Plan, training: impl Iterator<Item = &'a Loaded> + Clone) -> Result<()> {
    let mut known = HashSet::new();
    let tests = plan
        .manifest
        .cells
        .iter()
        .zip(&plan.tasks)
        .filter(|(cell, _)| known.insert(cell.instance));
    let tests: Vec<_> = tests
        .map(|(cell, task)| (cell, task.problem.instance()))
        .collect();
    // Weights take long to compute, so they are compared only at the sizes at which there is a matrix.
    let all = training
        .clone()
        .map(|loaded| &*loaded.instance)
        .chain(tests.iter().map(|&(_, instance)| instance));
    let matrices: HashSet<usize> = all
        .filter(|instance| instance.points().is_err())
        .map(Instance::cities)
        .collect();
    let hashes = |instance: &Instance| {
        // Rounding would make all weights of a small plane alike.
        let has_weights = matrices.contains(&instance.cities())
            && instance.default_metric() == tourlab_solver::Metric::Tsplib;
        [
            Some(instance.unordered_hash(false)),
            has_weights.then(|| instance.unordered_hash(true)),
        ]
        .into_iter()
        .flatten()
    };
    let seen: HashMap<u64, &str> = training
        .flat_map(|loaded| hashes(&loaded.instance).map(|hash| (hash, loaded.name.as_str())))
        .collect();
    for (cell, instance) in tests {
        let same = hashes(instance).find_map(|hash| seen.get(&hash));
        if let Some((same, training)) = same.zip(plan.manifest.study(cell).training.as_ref()) {
            let facts = plan.manifest.instance(cell);
            let is_generated = facts
                .request
                .as_ref()
                .is_some_and(|request| request.generated.is_some());
            let advice = if is_generated {
                "; give the generator another seed"
            } else {
                ""
            };
            let cause = format!(
                "the test instance {} has the cities of the training instance {same}, so it would be no fair test{advice}",
                facts.name
            );
            return Err(Error::at(&training.place, cause));
        }
    }
    Ok(())
}
