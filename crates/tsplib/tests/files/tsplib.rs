//! TSP and ATSP files.

use tourlab_tsplib::{Instance, Metric, Weights};

use crate::{assert_refused, parse, with_rows};

/// A file whose weights start on line 6.
fn with_matrix(kind: &str, format: &str, dimension: usize, weights: &str) -> String {
    format!(
        "TYPE: {kind}\nDIMENSION: {dimension}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {format}\n\
         EDGE_WEIGHT_SECTION\n{weights}"
    )
}

#[test]
fn all_nine_layouts_give_the_same_matrix_however_they_are_wrapped() {
    let expected = Weights::Matrix(vec![0, 1, 2, 4, 1, 0, 3, 5, 2, 3, 0, 6, 4, 5, 6, 0]);
    for (format, weights) in [
        ("FULL_MATRIX", "0 1 2 4 1 0 3 5 2 3 0 6 4 5 6 0"),
        ("UPPER_ROW", "1 2 4 3 5 6"),
        ("LOWER_ROW", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 4 0 3 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0 4 5 6 0"),
        ("UPPER_COL", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_COL", "0 1 0 2 3 0 4 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 4 0 3 5 0 6 0"),
    ] {
        for width in 1..=16 {
            let words: Vec<&str> = weights.split(' ').collect();
            let lines: Vec<String> = words.chunks(width).map(|line| line.join(" ")).collect();
            assert_eq!(
                parse(&with_matrix("TSP", format, 4, &lines.join("\n"))).weights(),
                &expected,
                "{format}"
            );
        }
    }
}

#[test]
fn any_diagonal_is_ignored_and_rows_are_where_edges_start() {
    for diagonal in ["0", "9999", "100000000", "-1", "1e30", "inf", "-"] {
        let pair = parse(&with_matrix(
            "ATSP",
            "FULL_MATRIX",
            2,
            &format!("{diagonal} 3.0\n7e0 {diagonal}"),
        ));
        assert_eq!(
            (pair.weights(), pair.is_symmetric()),
            (&Weights::Matrix(vec![0, 3, 7, 0]), false)
        );
    }
}

#[test]
fn untidy_files_read_like_the_clean_one() {
    let clean = with_rows("EUC_2D", 2, "1 10.5 -20\n2 30 40\nEOF\n");
    for (tidy, untidy) in [
        ("TSP", "TSP (a note)"),
        (
            "TYPE : TSP",
            "COMMENT : one\nCOMMENT: NODE_COORD_SECTION: two\nNAME:",
        ),
        ("DIMENSION : 2\n", ""),
        ("DIMENSION : 2", "DIMENSION : 2\nDIMENSION : 2"),
        (" : ", ":"),
        (" : ", " = "),
        (" : ", " "),
        (" ", "\t"),
        (" ", "\u{a0}"),
        ("\n", "  \n\n  "),
        ("\nEOF\n", ""),
        ("SECTION", "SECTION :"),
        ("SECTION", "SECTION\n# id, x, y"),
        ("40", "40 # the depot"),
        ("1 10.5", "0001 1.05000e+01"),
        ("10.5", "10,5"),
        ("-20", "−20"),
        ("1 10.5 -20\n2 30 40", "2 30 40\n1 10.5 -20"),
    ] {
        for text in [
            clean.replace(tidy, untidy),
            clean.replace(tidy, untidy).to_lowercase(),
        ] {
            let instance = parse(&text);
            assert_eq!(instance.weights(), parse(&clean).weights(), "{text}");
            assert_eq!(instance.warnings(Metric::Tsplib), [""; 0], "{text}");
        }
    }
}

#[test]
fn a_files_own_city_numbers_are_kept() {
    let instance = parse(&with_rows(
        "EUC_2D",
        3,
        "9000000000 3 3\n0 1 1\n7 2 2\nFIXED_EDGES_SECTION\n7 0\n-1",
    ));
    assert_eq!(
        [0, 1, 2].map(|city| instance.id(city)),
        [0, 7, 9_000_000_000]
    );
    assert_eq!(
        (instance.city(7), instance.city(1), instance.fixed_edges()),
        (Some(1), None, &[(1, 0)][..])
    );
    assert_eq!(instance.numbered_from_one().id(2), 3);
}

#[test]
fn coordinates_beside_a_matrix_are_for_drawing_only() {
    for section in ["DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"] {
        let instance = parse(&with_matrix(
            "TSP",
            "UPPER_ROW",
            2,
            &format!("9\n{section}\n2 3 4\n1 0 0"),
        ));
        assert_eq!(
            instance.display_points(),
            Some(vec![[0.0, 0.0], [3.0, 4.0]])
        );
        assert_eq!(instance.distance(0, 1), 9);
        assert!(instance.length(&[0, 1], Metric::Euclidean).is_err());
    }
}

#[test]
fn whatever_is_passed_over_gets_a_warning() {
    let instance = parse(&format!(
        "BEST: 12\n{}",
        with_rows("EUC_2D", 1, "1 0 0\nEOF\n2 5 5")
    ));
    let expected = [
        "line 1: the unknown keyword \"BEST\" is ignored",
        "line 8: the text after EOF is ignored",
    ];
    assert_eq!(instance.warnings(Metric::Tsplib), expected);
}

#[test]
fn faulty_headers_are_refused_by_name() {
    let file = with_rows("EUC_2D", 2, "1 0 0\n2 3 4\n");
    assert_refused(
        Instance::parse,
        &[
            (
                &file.replace("EUC_2D", "XRAY1"),
                3,
                "\"XRAY1\" is not supported",
            ),
            (
                &file.replace("EUC_2D", "GEOM"),
                3,
                "\"GEOM\" is not supported",
            ),
            (
                &file.replace("EDGE_WEIGHT_TYPE : EUC_2D\n", ""),
                0,
                "no EDGE_WEIGHT_TYPE",
            ),
            (
                &file.replace("WEIGHT", "WIEGHT"),
                3,
                "\"EDGE_WIEGHT_TYPE\" is not a keyword",
            ),
            (&file.replace("TSP", "CVRP"), 1, "CVRP"),
            (&file.replace("TSP", "SOP"), 1, "SOP"),
            (
                "TYPE : HCP\nDIMENSION : 2\nEDGE_DATA_SECTION\n1 2\n-1",
                1,
                "HCP",
            ),
            (&file.replace("TSP", "TOUR"), 1, "not an instance"),
            (&format!("{file}DEMAND_SECTION\n1 5"), 7, "DEMAND_SECTION"),
            (
                &format!("{file}DIMENSION : 3"),
                7,
                "\"3\" here but \"2\" on line 2",
            ),
            (
                &format!("{file}NODE_COORD_SECTION"),
                7,
                "already began on line 4",
            ),
            (&format!("{file}EDGE_WEIGHT_SECTION\n5"), 7, "not EXPLICIT"),
            (
                &file.replace("NODE_COORD_SECTION\n", ""),
                4,
                "NODE_COORD_SECTION",
            ),
            (&file.replace(": 2", ": two"), 2, "\"two\""),
            (&file.replace(": 2", ": -2"), 2, "\"-2\""),
            (&file.replace(": 2", ": 0"), 2, "at least one city"),
            (&file.replace(": 2", ": 4000000000"), 2, "limit of 20000000"),
            (" \n", 0, "empty"),
            ("<html><body>404</body></html>", 0, "web page"),
        ],
    );
}

#[test]
fn faulty_rows_are_refused_with_their_line() {
    let rows = |rows| with_rows("EUC_2D", 2, rows);
    assert_refused(
        Instance::parse,
        &[
            (&rows("1 0 0\nEOF"), 5, "DIMENSION is 2, but"),
            (&rows("1 0 0\n2 0 0\n\n3 0 0"), 8, "DIMENSION is 2, but 3"),
            (
                &with_rows("EUC_2D", 19_999_999, "1 0 0"),
                5,
                "DIMENSION is 19999999",
            ),
            (&rows("1 0 0\n2 nan 0"), 6, "\"nan\" is not a finite number"),
            (&rows("1 0 0\n2 0 1e999"), 6, "not a finite number"),
            (&rows("1 0 0\n2 0 1e16"), 6, "limit"),
            (&with_rows("GEO", 2, "1 0 0\n2 0 1e14"), 6, "±1e9 degrees"),
            (&rows("1 0 0\n\n1 5 5"), 7, "city 1 is repeated from line 5"),
            (&rows("1 0 0\n2 5"), 6, "2 coordinates"),
            (&rows("1 0 0 7\n2 5 5 7"), 5, "2 coordinates"),
            (&rows("1 0 0\n-2 5 5"), 6, "a city number"),
            (&rows("1 1,234 0\n2 5 5"), 5, "thousands separator"),
            (
                &rows("1 0 0\n2 5 5\nDISPLAY_DATA_SECTION\n1 0 0\n3 5 5"),
                7,
                "city 3",
            ),
        ],
    );
}

#[test]
fn faulty_matrices_are_refused_with_their_line() {
    let full = |weights| with_matrix("TSP", "FULL_MATRIX", 2, weights);
    assert_refused(
        Instance::parse,
        &[
            (&full("0 1\n1"), 7, "needs 4 weights, but there are 3"),
            (
                &full("0 1\n1 0\n5\n6"),
                8,
                "needs 4 weights, but there are 6",
            ),
            (
                &full("0 1\n2 0"),
                1,
                "city 1 to city 2 weighs 1 and the way back 2",
            ),
            (&full("0 1\nnan 0"), 7, "not a finite number"),
            (&full("0 -1\n-1 0"), 6, "negative"),
            (&full("0 9e17\n9e17 0"), 0, "larger unit"),
            (
                &with_matrix("ATSP", "UPPER_ROW", 2, "1"),
                4,
                "one direction only",
            ),
            (
                &with_matrix("TSP", "FUNCTION", 2, "1"),
                4,
                "\"FUNCTION\" is not one of",
            ),
            (
                &with_matrix("TSP", "FULL_MATRIX", 20_000, "1"),
                6,
                "needs 400000000 weights",
            ),
            (
                &with_matrix("TSP", "FULL_MATRIX", 20_001, "1"),
                2,
                "limit of 20000",
            ),
        ],
    );
}

#[test]
fn fixed_edges_must_fit_in_one_tour() {
    let fixed = |edges| {
        with_rows(
            "EUC_2D",
            4,
            &format!("1 0 0\n2 0 9\n3 9 9\n4 9 0\nFIXED_EDGES_SECTION\n{edges}"),
        )
    };
    assert_eq!(
        parse(&fixed("1 2\n3 4\n2 1\n2 3\n4 1\n-1")).fixed_edges(),
        [(0, 1), (2, 3), (1, 2), (3, 0)]
    );
    assert_refused(
        Instance::parse,
        &[
            (&fixed("1 5\n-1"), 10, "city 5"),
            (&fixed("1 1\n-1"), 9, "does not join two cities"),
            (&fixed("1 2\n3\n-1"), 12, "only one end"),
            (&fixed("1 2\n-1\n3 4"), 12, "follows the -1"),
            (&fixed("1 2\n1 3\n4 1\n-1"), 9, "one too many at city 1"),
            (&fixed("1 2\n3 1\n2 3\n-1"), 9, "leaves cities out"),
            (
                &with_matrix(
                    "ATSP",
                    "FULL_MATRIX",
                    3,
                    "0 1 2 3 0 4 5 6 0\nFIXED_EDGES_SECTION\n1 2 1 3",
                ),
                7,
                "too many",
            ),
        ],
    );
}
