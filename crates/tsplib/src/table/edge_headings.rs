//! What the headings of an edge list say its columns hold.

use super::heading::{Headings, spaced_words};

/// Later columns are passed over, so that a matrix's header is cheap.
const MOST_COLUMNS: usize = 100;

/// The headings of the two ends and of the weight: words that tell in any heading, and whole headings.
const WORDS: [&str; 3] = [
    "from source src origin start tail von input inputid var1 node1 city1",
    "to target dst dest destination end head nach targetid var2 node2 city2",
    "weight distance dist cost length time duration km miles minutes seconds metres meters value entfernung",
];
const WHOLE: [&[&str]; 3] = [
    &["u", "i", "node 1", "city 1", "node a", "city a"],
    &["v", "j", "node 2", "city 2", "node b", "city b"],
    &["w", "d"],
];

fn tells(heading: &str, role: usize) -> bool {
    WORDS[role]
        .split(' ')
        .any(|word| heading.split(' ').any(|other| other == word))
}

/// The columns that may hold the first city, the second and the weight.
pub(super) fn roles(cells: &[&str]) -> [Vec<usize>; 3] {
    let headings: Vec<String> = cells.iter().map(|cell| spaced_words(cell)).collect();
    let role = |column: usize| {
        let heading = headings[column].trim();
        let is_coordinate = Headings::of(&cells[column..=column]).has_coordinate();
        [2, 0, 1].into_iter().find(|&role| {
            !is_coordinate && (tells(heading, role) || WHOLE[role].contains(&heading))
        })
    };
    let found: Vec<_> = (0..cells.len().min(MOST_COLUMNS)).map(role).collect();
    [0, 1, 2].map(|wanted| {
        (0..found.len())
            .filter(|&column| found[column] == Some(wanted))
            .collect()
    })
}

pub(super) fn is_header(cells: &[&str]) -> bool {
    roles(cells).iter().all(|columns| !columns.is_empty())
}

/// How many of an edge's ends have coordinates of their own, as in `from_x`.
pub(super) fn ends_with_coordinates(cells: &[&str]) -> usize {
    let has_them = |&end: &usize| {
        let is_one = |&cell: &&str| {
            tells(&spaced_words(cell), end) && Headings::of(&[cell]).has_coordinate()
        };
        cells.iter().take(MOST_COLUMNS).any(is_one)
    };
    [0, 1].into_iter().filter(has_them).count()
}
