//! The crate as its callers meet it: bytes in, instances and tours out.

mod containers;
mod encodings;
mod exports;
mod matrices;
mod properties;
mod published;
mod rules;
mod tables;
mod tours;
mod tsplib;

use tourlab_tsplib::{Error, Instance};

#[track_caller]
fn parse(text: &str) -> Instance {
    Instance::parse(text.as_bytes()).unwrap_or_else(|error| panic!("{error}, in:\n{text}"))
}

/// A TSPLIB file whose rows start on line 5.
fn with_rows(rule: &str, dimension: usize, rows: &str) -> String {
    format!(
        "TYPE : TSP\nDIMENSION : {dimension}\nEDGE_WEIGHT_TYPE : {rule}\nNODE_COORD_SECTION\n{rows}"
    )
}

/// Checks that each text is refused on its line (0 for none) with a message that has the given words.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(
    read: impl Fn(&[u8]) -> Result<T, Error>,
    cases: &[(&str, usize, &str)],
) {
    let wrong: Vec<String> = cases
        .iter()
        .map(|&(text, line, words)| (text, line, words, read(text.as_bytes())))
        .filter(|(_, line, words, outcome)| {
            !outcome
                .as_ref()
                .is_err_and(|error| error.line.unwrap_or(0) == *line && error.cause.contains(words))
        })
        .map(|case| format!("{case:?}"))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
