//! Sets of instances, over which the instance is the unit of a sample and not the run.

use std::collections::{BTreeMap, BTreeSet};

use super::Analysis;
use super::sheet::{Datum, Sheet};
use crate::instances::SMALLEST_SET;
use crate::spec::Measure;

impl Analysis<'_> {
    /// Some cells by their instance, if all are of sets and the instances are enough to be a sample.
    pub fn by_member(&self, cells: &[usize]) -> Option<BTreeMap<usize, Vec<usize>>> {
        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &cell in cells {
            self.manifest().instance(self.cell(cell)).set.as_ref()?;
            members
                .entry(self.cell(cell).instance)
                .or_default()
                .push(cell);
        }
        (members.len() >= SMALLEST_SET).then_some(members)
    }

    /// The instances behind the values of a sample over a set, ascending.
    pub fn members_with(&self, cells: &[usize], measure: Measure) -> Option<Vec<usize>> {
        let members = self.by_member(cells)?.into_iter();
        Some(
            members
                .filter(|(_, cells)| !self.sample(cells, measure.for_ranking()).is_empty())
                .map(|(member, _)| member)
                .collect(),
        )
    }

    /// The field that a report goes by where a spec says nothing.
    pub fn instance_field(&self) -> &'static str {
        if self
            .manifest()
            .instances
            .iter()
            .any(|facts| facts.set.is_some())
        {
            "set"
        } else {
            "instance"
        }
    }

    /// Where the best known lengths of some cells came from, unless all are the catalog's.
    pub fn best_known_note(&self, cells: &[usize]) -> Option<String> {
        let known = || {
            cells
                .iter()
                .map(|&cell| self.cell(cell).best_known)
                .filter(|best| best.length.is_some())
        };
        known().find(|best| !best.origin.is_catalog())?;
        let origins: BTreeSet<_> = known().map(|best| best.origin_in_words()).collect();
        Some(format!(
            "Best known lengths are {}.",
            Vec::from_iter(origins).join(", or ")
        ))
    }

    /// A row for each instance in each metric, with its best known length.
    pub fn instances_sheet(&self) -> Sheet {
        let mut sheet = Sheet::new([
            "instance",
            "set",
            "cities",
            "metric",
            "best_known",
            "source",
            "proven",
        ]);
        let mut seen = BTreeSet::new();
        for cell in self
            .manifest()
            .cells
            .iter()
            .filter(|cell| seen.insert((cell.instance, &cell.metric, cell.best_known.origin)))
        {
            let (facts, best) = (self.manifest().instance(cell), cell.best_known);
            sheet.rows.push(vec![
                facts.name.as_str().into(),
                facts.set.clone().into(),
                facts.cities.into(),
                cell.metric.as_str().into(),
                best.length.into(),
                best.length.map(|_| best.origin.name()).into(),
                best.length
                    .map_or(Datum::Empty, |_| Datum::Flag(best.proven)),
            ]);
        }
        sheet
    }
}
