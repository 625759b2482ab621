use super::{Entry, Heading, Row, Table};
use crate::analysis::comparisons::{Comparison, Ranking};
use crate::analysis::{Analysis, short};

fn p_value(p: f64) -> Entry {
    Entry::new(
        p,
        if p < 1e-4 {
            "<0.0001".into()
        } else {
            format!("{p:.4}")
        },
    )
}

/// What a table or figure of ranks must say of its tests.
pub fn ranking_note(Ranking { test, .. }: &Ranking) -> String {
    format!(
        "Ranks of mean length on {} instances; 1 is shortest. Friedman's test: chi-squared = {}, p {}. \
         By Nemenyi's post-hoc test, mean ranks at least {} apart differ at the 5% level.",
        test.blocks,
        short(test.chi_squared),
        if test.p < 1e-4 {
            "< 0.0001".into()
        } else {
            format!("= {:.4}", test.p)
        },
        short(test.critical_difference()),
    )
}

pub fn ranks(analysis: &Analysis, ranking: &Ranking) -> Table {
    let mut ranked: Vec<_> = ranking.cells.iter().zip(&ranking.test.mean_ranks).collect();
    ranked.sort_by(|a, b| a.1.total_cmp(b.1));
    let row = |&(&cell, &rank): &(&usize, &f64)| Row {
        keys: vec![analysis.label(cell)],
        entries: vec![Entry {
            best: rank == *ranked[0].1,
            ..Entry::new(rank, format!("{rank:.2}"))
        }],
    };
    let study = &analysis
        .manifest()
        .study(analysis.cell(ranking.cells[0]))
        .name;
    let (name, title) = match analysis.manifest().has_studies() {
        true => (format!("{study}-ranks"), format!("Mean ranks in {study}")),
        false => ("ranks".into(), "Mean ranks".into()),
    };
    let (keys, columns) = (
        vec!["configuration".into()],
        vec![Heading::plain("mean rank")],
    );
    Table {
        name,
        title,
        note: ranking_note(ranking),
        keys,
        columns,
        rows: ranked.iter().map(row).collect(),
    }
}

pub fn comparisons(analysis: &Analysis, comparisons: &[Comparison]) -> Table {
    let manifest = analysis.manifest();
    let first_key = usize::from(!manifest.has_studies());
    let row = |&Comparison { a, b, test, p_holm }: &Comparison| {
        let cell = analysis.cell(a);
        let keys = [
            manifest.study(cell).name.clone(),
            manifest
                .field(cell, analysis.instance_field())
                .unwrap_or_default(),
            analysis.label(a),
            analysis.label(b),
        ];
        Row {
            keys: keys[first_key..].to_vec(),
            entries: vec![
                p_value(test.p),
                p_value(p_holm),
                Entry::new(test.a12, format!("{:.2}", test.a12)),
            ],
        }
    };
    let (unit, on_sets) = match analysis.instance_field() {
        "set" => (
            "instance or set",
            " On a set it is Wilcoxon's signed-rank test across its instances, and A12 is the share of the rank sum in a's favor.",
        ),
        _ => ("instance", ""),
    };
    Table {
        name: "comparisons".into(),
        title: format!("Comparisons of length on each {unit}"),
        note: "Two-sided Mann-Whitney test with ties, and Holm's correction within each instance. \
               A12 is the chance that a's tour is the shorter, ties counting half."
            .to_owned()
            + on_sets,
        keys: ["study", "instance", "a", "b"][first_key..]
            .iter()
            .map(|key| key.to_string())
            .collect(),
        columns: ["p", "Holm p", "A12"].map(Heading::plain).into(),
        rows: comparisons.iter().map(row).collect(),
    }
}
