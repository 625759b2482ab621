//! Which configurations of a study differ: on each instance, and across instances.

use super::Analysis;
use super::sheet::{Datum, Sheet};
use super::statistics::{Friedman, RankTest, holm};
use crate::spec::Measure;

/// With more configurations than this, all pairs would leave Holm's correction no power.
const ALL_PAIRS_UP_TO: usize = 16;

/// Two configurations compared by length on one instance or one set, each named by a cell.
pub struct Comparison {
    pub a: usize,
    pub b: usize,
    pub test: RankTest,
    pub p_holm: f64,
}

/// Configurations ranked by mean length on each instance that all of them ran on.
pub struct Ranking {
    /// A cell of each configuration.
    pub cells: Vec<usize>,
    pub test: Friedman,
}

impl Analysis<'_> {
    /// The positions of the pairs to compare among cells of one study: all pairs, or each against
    /// the baseline if the study names one or is large. The first configuration is the default.
    fn pairs(&self, cells: &[usize]) -> Vec<(usize, usize)> {
        let Some(&first) = cells.first() else {
            return Vec::new();
        };
        let named = self
            .manifest()
            .study(self.cell(first))
            .baseline
            .as_ref()
            .and_then(|baseline| {
                cells
                    .iter()
                    .position(|&cell| !self.narrow([cell], baseline).is_empty())
            });
        match named.or((cells.len() > ALL_PAIRS_UP_TO).then_some(0)) {
            Some(baseline) => (0..cells.len())
                .filter(|&other| other != baseline)
                .map(|other| (baseline, other))
                .collect(),
            None => (0..cells.len())
                .flat_map(|a| (a + 1..cells.len()).map(move |b| (a, b)))
                .collect(),
        }
    }

    pub fn all_cells(&self) -> Vec<usize> {
        (0..self.manifest().cells.len()).collect()
    }

    /// Holm's correction is over the comparisons on one instance, or one set, of one study.
    pub fn comparisons(&self) -> Vec<Comparison> {
        let mut comparisons = Vec::new();
        for group in self.group(&self.all_cells(), &["study", self.instance_field()]) {
            let rivals = self.group(&group.cells, &["configuration"]);
            let firsts: Vec<usize> = rivals.iter().map(|rival| rival.cells[0]).collect();
            let samples: Vec<_> = rivals
                .iter()
                .map(|rival| self.scaled_sample(&rival.cells, Measure::Length))
                .collect();
            let test = |(a, b): (usize, usize)| {
                Some((firsts[a], firsts[b], samples[a].test(&samples[b])?))
            };
            let tests: Vec<_> = self.pairs(&firsts).into_iter().filter_map(test).collect();
            let corrected = holm(&tests.iter().map(|(.., test)| test.p).collect::<Vec<_>>());
            comparisons.extend(
                tests
                    .into_iter()
                    .zip(corrected)
                    .map(|((a, b, test), p_holm)| Comparison { a, b, test, p_holm }),
            );
        }
        comparisons
    }

    /// None with fewer than two configurations, or two instances that they share.
    pub fn ranking(&self, cells: &[usize]) -> Option<Ranking> {
        let configurations = self.group(cells, &["study", "configuration"]);
        let instances = self.group(cells, &["instance"]);
        let complete = instances
            .iter()
            .filter(|instance| instance.cells.len() == configurations.len());
        let means = |cells: &[usize]| {
            cells
                .chunks(1)
                .map(|cell| self.value(cell, Measure::Length))
                .collect::<Option<Vec<_>>>()
        };
        let (cells, blocks): (Vec<_>, Vec<_>) = complete
            .filter_map(|instance| Some((&instance.cells, means(&instance.cells)?)))
            .unzip();
        Some(Ranking {
            cells: cells.first()?.to_vec(),
            test: Friedman::test(&blocks)?,
        })
    }

    pub fn rankings(&self) -> Vec<Ranking> {
        self.group(&self.all_cells(), &["study"])
            .iter()
            .filter_map(|study| self.ranking(&study.cells))
            .collect()
    }

    pub fn label(&self, cell: usize) -> String {
        self.manifest().configuration(self.cell(cell)).label()
    }

    /// A sheet whose rows each begin with a cell, which gives the last column its study.
    fn study_sheet(
        &self,
        columns: &[&str],
        rows: impl Iterator<Item = (usize, Vec<Datum>)>,
    ) -> Sheet {
        let has_studies = self.manifest().has_studies();
        let mut sheet = Sheet::new(
            columns
                .iter()
                .copied()
                .chain(has_studies.then_some("study")),
        );
        for (cell, mut row) in rows {
            row.extend(
                has_studies.then(|| self.manifest().study(self.cell(cell)).name.as_str().into()),
            );
            sheet.rows.push(row);
        }
        sheet
    }

    pub fn comparisons_sheet(&self, comparisons: &[Comparison]) -> Sheet {
        let row = |&Comparison { a, b, test, p_holm }: &Comparison| {
            let instance = self.manifest().field(self.cell(a), self.instance_field());
            (
                a,
                vec![
                    instance.into(),
                    self.label(a).into(),
                    self.label(b).into(),
                    test.p.into(),
                    p_holm.into(),
                    test.a12.into(),
                ],
            )
        };
        self.study_sheet(
            &["instance", "a", "b", "p", "p_holm", "a12"],
            comparisons.iter().map(row),
        )
    }

    pub fn ranks_sheet(&self, rankings: &[Ranking]) -> Sheet {
        let rows = rankings.iter().flat_map(|Ranking { cells, test }| {
            let shared = [
                test.blocks.into(),
                test.chi_squared.into(),
                test.p.into(),
                test.critical_difference().into(),
            ];
            let row = move |(&cell, &rank): (&usize, &f64)| {
                (
                    cell,
                    [&[self.label(cell).into(), rank.into()], &shared[..]].concat(),
                )
            };
            cells.iter().zip(&test.mean_ranks).map(row)
        });
        self.study_sheet(
            &[
                "configuration",
                "mean_rank",
                "instances",
                "friedman_chi2",
                "friedman_p",
                "critical_difference",
            ],
            rows,
        )
    }

    pub fn posthoc_sheet(&self, rankings: &[Ranking]) -> Sheet {
        let rows = rankings.iter().flat_map(|Ranking { cells, test }| {
            self.pairs(cells).into_iter().map(|(a, b)| {
                let difference = test.mean_ranks[a] - test.mean_ranks[b];
                (
                    cells[a],
                    vec![
                        self.label(cells[a]).into(),
                        self.label(cells[b]).into(),
                        difference.into(),
                        test.nemenyi(a, b).into(),
                    ],
                )
            })
        });
        self.study_sheet(&["a", "b", "rank_difference", "p_nemenyi"], rows)
    }
}
