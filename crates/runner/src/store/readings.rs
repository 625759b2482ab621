//! A manifest's cells, reading by reading.

use std::ops::Range;

use super::{Cell, Manifest};
use crate::spec::{Evidence, Reading, Spec, Study};

impl Manifest {
    pub(super) fn has_sound_readings(&self) -> bool {
        let Spec {
            choices,
            readings,
            studies,
            ..
        } = &self.spec;
        let fits = |reading: &Reading| {
            let mut values = choices.iter().zip(&reading.0);
            reading.0.len() == choices.len()
                && values.all(|(choice, &value)| value < choice.values.len())
        };
        let reading_of = |cell: &Cell| studies.get(cell.study).map(|study| study.reading);
        !readings.is_empty()
            && readings.iter().all(fits)
            && studies.iter().all(|study| study.reading < readings.len())
            && studies.is_sorted_by_key(|study| study.reading)
            && self.cells.is_sorted_by_key(reading_of)
    }

    /// The indices of a reading's cells. The primary reading's come first.
    pub fn cells_of(&self, reading: usize) -> Range<usize> {
        let before = |reading: usize| {
            self.cells
                .partition_point(|cell| self.study(cell).reading < reading)
        };
        before(reading)..before(reading + 1)
    }

    /// Those of a reading's cells that some of its claims and published values are about.
    pub fn cells_judged(
        &self,
        reading: usize,
        is_wanted: impl Fn(&Evidence) -> bool,
    ) -> Vec<usize> {
        let mut evidence = self.spec.evidence_under(&self.spec.readings[reading]);
        evidence.retain(is_wanted);
        let is_selected = |&cell: &usize| {
            let field_of = |field: &str| self.field(&self.cells[cell], field);
            evidence.iter().any(|block| block.filter.matches(field_of))
        };
        self.cells_of(reading).filter(is_selected).collect()
    }

    /// The manifest of one reading, as if the spec had no other.
    pub fn of_reading(&self, reading: usize) -> Self {
        let spec = &self.spec;
        let values = &spec.readings[reading];
        let first_study = spec
            .studies
            .partition_point(|study| study.reading < reading);
        let studies = spec.studies.iter().filter(|study| study.reading == reading);
        let cell = |cell: &Cell| Cell {
            study: cell.study - first_study,
            ..cell.clone()
        };
        Self {
            format_version: self.format_version,
            program: self.program.clone(),
            spec: Spec {
                only: spec.only.clone(),
                name: spec.name.clone(),
                title: spec.title.clone(),
                paper: spec.paper.clone(),
                note: spec.note.clone(),
                seed: spec.seed,
                overrides: spec.overrides.clone(),
                is_replication: spec.is_replication,
                choices: spec.choices.clone(),
                readings: vec![values.clone()],
                studies: studies
                    .map(|study| Study {
                        reading: 0,
                        ..study.clone()
                    })
                    .collect(),
                omitted_studies: Vec::new(),
                findings: spec.findings.clone(),
                published: spec.published_under(values).cloned().collect(),
                claims: spec.claims_under(values).cloned().collect(),
                tables: spec.tables.clone(),
                figures: spec.figures.clone(),
            },
            instances: self.instances.clone(),
            cells: self.cells[self.cells_of(reading)]
                .iter()
                .map(cell)
                .collect(),
        }
    }

    /// A cell's reading in words, which are none for the primary one.
    pub fn reading_label(&self, cell: &Cell) -> String {
        self.spec.readings[self.study(cell).reading].label(&self.spec.choices)
    }
}
