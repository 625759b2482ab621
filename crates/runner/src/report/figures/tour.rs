use std::path::Path;

use tourlab_charts::{Panel, Plot};
use tourlab_solver::{City, Instance, Length};

use super::Sketch;
use crate::instances::{Library, Request};

/// A tour's caption.
pub fn title(name: &str, length: Length) -> String {
    match length {
        Length::Integer(length) => format!("{name}: {length}"),
        Length::Real(length) => format!("{name}: {length:.4}"),
    }
}

fn panel(name: &str, instance: &Instance, mut tour: Vec<City>, length: Length) -> Option<Panel> {
    // A path is drawn as the tour that comes back the same way.
    if instance.open_path().is_some() {
        tour.extend(tour.clone().iter().rev());
    }
    Some(Panel {
        title: title(name, length),
        plot: Plot::Tour {
            points: instance.display_points()?,
            tour,
        },
    })
}

/// The best tour of each panel's runs, or which instance is lacking.
pub(super) fn panels(sketch: &mut Sketch, library: &Library) -> Result<Vec<Panel>, String> {
    let analysis = sketch.analysis;
    let mut panels = Vec::new();
    for (name, group) in sketch.panels() {
        let Some((cell, run)) = analysis.results.best_tour(&group.cells) else {
            continue;
        };
        let facts = analysis.manifest().instance(analysis.cell(cell));
        let plain = facts.path.iter().chain([&facts.name]).map(Request::plain);
        let requests = facts.request.iter().cloned().chain(plain);
        let mut copies = requests
            .filter_map(|request| library.load_requests([&request], Path::new("")).ok()?.pop());
        let loaded = copies.find(|loaded| loaded.instance.fingerprint() == facts.fingerprint);
        let instance = loaded
            .ok_or_else(|| {
                format!(
                    "{} is not at hand; name its folder with --instances",
                    facts.name
                )
            })?
            .instance;
        let drawable = run.record.cities(instance.cities()).zip(run.record.length);
        panels.extend(drawable.and_then(|(tour, length)| panel(&name, &instance, tour, length)));
    }
    sketch.note("The shortest tour of each panel's runs, with its length.");
    Ok(panels)
}
