use std::sync::Arc;

use crate::{Error, Instance, Metric};

/// An instance under one metric, with the tables that its runs share.
#[derive(Debug)]
pub struct Problem {
    instance: Arc<Instance>,
    metric: Metric,
}

impl Problem {
    /// Fails if the instance does not have this metric. Tables are built when a run first needs them.
    pub fn new(instance: impl Into<Arc<Instance>>, metric: Metric) -> Result<Self, Error> {
        let instance = instance.into();
        if metric == Metric::Euclidean {
            instance.points()?;
        }
        Ok(Self { instance, metric })
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The metric.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// The number of cities.
    pub fn cities(&self) -> usize {
        self.instance.cities()
    }
}
