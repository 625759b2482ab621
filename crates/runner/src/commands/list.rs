//! `tourlab list`

use serde_json::Value;
use tourlab_solver::{
    Crossover, Init, LocalSearch, Metric, Mutation, Operator, Replacement, Selection,
};

use super::context::Context;
use super::streams::print;
use crate::error::Result;
use crate::instances::catalog;
use crate::instances::{Library, Sources};
use crate::spec::{Overrides, Registry, Source, Spec, StopRules, bundled};

#[derive(clap::Args)]
pub struct Arguments {
    /// What to list [default: experiments and algorithms]
    what: Option<What>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    Experiments,
    Algorithms,
    Instances,
}

impl Arguments {
    pub fn run(&self, context: &Context) -> Result<()> {
        let registry = &context.harness.registry;
        print(match self.what {
            Some(What::Experiments) => experiments(registry)?,
            Some(What::Algorithms) => algorithms(registry),
            Some(What::Instances) => instances(context),
            None => format!(
                "Experiments\n\n{}\nAlgorithms\n\n{}\n`tourlab list instances` shows the {} instances of the catalog.\n",
                experiments(registry)?,
                algorithms(registry),
                catalog::entries().len()
            ),
        })
    }
}

fn experiments(registry: &Registry) -> Result<String> {
    let line = |name| {
        Ok(format!(
            "{name:<12}{}\n",
            Spec::parse(
                &Source::bundled(name)?,
                &Overrides::default(),
                registry,
                &Library::new(Sources::default())
            )?
            .title
        ))
    };
    bundled::names().map(line).collect()
}

fn algorithms(registry: &Registry) -> String {
    let mut text = String::new();
    for kind in &registry.kinds {
        text += &format!("{:<17} {}\n", kind.name, kind.summary);
        text.extend(kind.defaults.iter().map(|(key, value)| match value {
            Value::Null => format!("{:<20}{key} is chosen for the instance\n", ""),
            _ => format!("{:<20}{key} = {value}\n", ""),
        }));
    }
    text += "\n";
    text += &operators::<Init>("Starts", registry);
    text += &operators::<Selection>("Selections", registry);
    text += &operators::<Crossover>("Crossovers", registry);
    text += &operators::<Mutation>("Mutations", registry);
    text += &operators::<LocalSearch>("Local searches", registry);
    text += &operators::<Replacement>("Replacements", registry);
    text + &format!("Stop rules for any kind: {}\n", StopRules::KEYS.join(", "))
}

fn operators<O: Operator>(heading: &str, registry: &Registry) -> String {
    // In a spec, a start from a tour is a path or `published`.
    let names = registry
        .operators
        .names::<O>()
        .filter(|&name| (O::ROLE, name) != (Init::ROLE, Init::Tour.name()));
    format!("{heading}: {}\n", names.collect::<Vec<_>>().join(", "))
}

fn instances(context: &Context) -> String {
    let library = context.harness.library();
    let mut text = format!(
        "{:<11}{:<10}{:>7}  {:<9}{:>12}{:>15}  at hand\n",
        "name", "source", "cities", "weights", "best known", "unrounded"
    );
    for entry in catalog::entries() {
        let best = |metric| {
            entry.best_known(metric).map_or(String::new(), |best| {
                format!("{}{}", best.length, if best.proven { "*" } else { " " })
            })
        };
        let (rounded, unrounded) = (best(Metric::Tsplib), best(Metric::Euclidean));
        let place = library
            .locate(&entry.name)
            .map_or("no".into(), |location| location.to_string());
        text += &format!(
            "{:<11}{:<10}{:>7}  {:<9}{rounded:>12}{unrounded:>15}  {place}\n",
            entry.name, entry.source, entry.cities, entry.edge_weight_type
        );
    }
    text + "\n* proven optimal\n"
}
