//! Matrices and edge lists, and telling them from points.

use tourlab_tsplib::{Instance, Length, Metric, ReadAs};

use crate::{assert_refused, parse};

pub const FOUR: [f64; 16] = [
    0., 10.5, 15., 20., 10.5, 0., 35., 25., 15., 35., 0., 30., 20., 25., 30., 0.,
];

fn read_as(text: &str, kind: ReadAs) -> Instance {
    Instance::parse_all(text.as_bytes(), Some(kind))
        .unwrap()
        .remove(0)
}

fn warnings(instance: &Instance) -> String {
    instance.warnings(instance.default_metric()).join("\n")
}

/// Checks that each text has these weights and its last city this label, and has a warning only if `warns`.
#[track_caller]
pub fn assert_weights(weights: &[f64], last: &str, warns: bool, texts: &[&str]) {
    let cities = weights.len().isqrt();
    let wanted = Instance::from_real_matrix("", cities, weights.to_vec())
        .unwrap()
        .fingerprint();
    let is_right = |instance: &Instance| {
        instance.fingerprint() == wanted
            && instance.city_label(cities as u32 - 1) == last
            && warnings(instance).is_empty() != warns
    };
    let outcomes = texts
        .iter()
        .map(|text| (text, Instance::parse(text.as_bytes())));
    let wrong: Vec<_> = outcomes
        .filter(|(_, outcome)| !outcome.as_ref().is_ok_and(is_right))
        .map(|case| format!("{case:?}"))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_bare_matrix_is_read_full_or_triangular() {
    assert_weights(
        &FOUR,
        "4",
        false,
        &[
            "0 10.5 15 20\n10.5 0 35 25\n15 35 0 30\n20 25 30 0",
            "4\n0,10.5,15,20,\n10.5,0,35,25,\n15,35,0,30,\n20,25,30,0,\nEOF",
            "# km\n0;10,5;15;20\n10,5;0;35;25\n\n15;35;0;30\n20;25;30;0",
            "0 10,5 15 20\n10,5 0 35 25\n15 35 0 30\n20 25 30 0",
            ",10.5,15,20\n10.5,,35,25\n15,35,,30\n20,25,30,",
            "x 10.5 15 20\n10.5 x 35 25\n15 35 x 30\n20 25 30 x",
            "999 10.5 15 20\n10.5 999 35 25\n15 35 999 30\n20 25 30 999",
            "-1 10.5 15 20\n10.5 -1 35 25\n15 35 -1 30\n20 25 30 -1",
            ",,0,10.5,15,20\n,,10.5,0,35,25\n,,15,35,0,30\n,,20,25,30,0",
            "0\n10.5 0\n15 35 0\n20 25 30 0",
            "10.5\n15 35\n20 25 30",
            "4\n10.5 15 20\n35 25\n30",
            "0,10.5,15,20\n,0,35,25\n,,0,30\n,,,0",
            "0,NA,NA,NA\n10.5,0,NA,NA\n15,35,0,NA\n20,25,30,0",
            "\"1\" \"2\" \"3\" \"4\"\n\"1\" 0 10.5 15 20\n\"2\" 10.5 0 35 25\n\"3\" 15 35 0 30\n\"4\" 20 25 30 0",
            "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",0,10.5,15,20\n\"2\",10.5,0,35,25\n\"3\",15,35,0,30\n\"4\",20,25,30,0",
            "  1 2 3\n2 10.5\n3 15 35\n4 20 25 30",
            "[[ 0. 10.5 15. 20.]\n [10.5 0. 35. 25.]\n [15. 35. 0. 30.]\n [20. 25. 30. 0.]]",
            "{\"depot\": 0, \"distance_matrix\": [[0,10.5,15,20],[10.5,0,35,25],[15,35,0,30],[20,25,30,0]]}",
        ],
    );
    assert_weights(
        &FOUR,
        "3",
        false,
        &[
            ",0,1,2,3\n0,0,10.5,15,20\n1,10.5,0,35,25\n2,15,35,0,30\n3,20,25,30,0",
            "0,1,2,3\n0,10.5,15,20\n10.5,0,35,25\n15,35,0,30\n20,25,30,0",
            "4 6\n0 1 10.5\n0 2 15\n0 3 20\n1 2 35\n1 3 25\n2 3 30",
            "2 3 {'weight': 30}\n0 1 {'weight': 10.5}\n0 2 {'weight': 15}\n0 3 {'weight': 20}\n1 2 {'weight': 35}\n1 3 {'weight': 25}",
        ],
    );
}

#[test]
fn labels_are_kept_and_never_taken_for_coordinates() {
    assert_weights(
        &FOUR,
        "Z",
        false,
        &[
            ",W,X,Y,Z\nW,0,10.5,15,20\nX,10.5,0,35,25\nY,15,35,0,30\nZ,20,25,30,0",
            "from/to;Z;X;Y;W\nW;20;10,5;15;0\nX;25;0;35;10,5\nY;30;35;0;15\nZ;0;25;30;20",
            "W X Y Z\nW 0 10.5 15 20\nX 10.5 0 35 25\nY 15 35 0 30\nZ 20 25 30 0",
            "A,B,C,Z\n0,10.5,15,20\n10.5,0,35,25\n15,35,0,30\n20,25,30,0",
            "4\nNew York 0 10.5 15 20\nB 10.5 0 35 25\nC 15 35 0 30\nZ 20 25 30 0",
            ",A,B,C,Z\nA,,,,\nB,10.5,,,\nC,15,35,,\nZ,20,25,30,",
            ",B,C,Z\nA,10.5,15,20\nB,,35,25\nC,,,30",
            "| | A | B | C | Z |\n|-|--|--|--|--|\n| A | - | 10.5 | 15 | 20 |\n| B | 10.5 | - | 35 | 25 |\n| C | 15 | 35 | - | 30 |\n| Z | 20 | 25 | 30 | - |",
            "from,to,km\nA,B,10.5\nA,C,15\nA,Z,20\nB,C,35\nB,Z,25\nC,Z,30",
            "A B 10.5\nA C 15\nA Z 20\nB C 35\nB Z 25\nC Z 30",
            ";Distance;InputID;TargetID\n0;10,5;A;B\n1;15;A;C\n2;20;A;Z\n3;35;B;C\n4;25;B;Z\n5;30;C;Z",
            r#"{"W":{"X":10.5,"Y":15,"Z":20},"X":{"W":10.5,"Y":35,"Z":25},"Y":{"W":15,"X":35,"Z":30},"Z":{"W":20,"X":25,"Y":30}}"#,
        ],
    );
    assert_weights(
        &FOUR,
        "01",
        false,
        &["ID,7,30,12,01\n7,0,10.5,15,20\n30,10.5,0,35,25\n12,15,35,0,30\n01,20,25,30,0"],
    );
    assert_weights(
        &FOUR,
        "Z",
        true,
        &[
            "W,X,Y,Z\n0,10.5,15,20\n10.5,0,35,25\n15,35,0,30\n20,25,30,0",
            "Roads 2024,,,,\n,A,B,C,Z\nA,0,10.5,15,20\nB,10.5,0,35,25\nC,15,35,0,30\nZ,20,25,30,0",
            ",A,B,C,Z\nA,0,10.5,15,20\nB,0,0,35,25\nC,0,0,0,30\nZ,0,0,0,0",
        ],
    );
}

#[test]
fn missing_edges_are_read_in_every_spelling_and_written_back() {
    let mut weights = FOUR;
    (weights[2], weights[8]) = (f64::INFINITY, f64::INFINITY);
    let with = |mark: &str| format!("0,10.5,{mark},20\n10.5,0,35,25\n{mark},35,0,30\n20,25,30,0");
    for mark in ["inf", "Inf", "∞", "9223372036854775807", "1.8e308"] {
        assert_weights(&weights, "4", false, &[&with(mark)]);
    }
    assert_weights(&weights, "4", true, &[&with(""), &with("NaN"), &with("-")]);
    assert_weights(
        &weights,
        "4",
        false,
        &[
            "u,v,w\n1,2,10.5\n1,4,20\n2,3,35\n2,4,25\n3,4,30",
            "[[0,10.5,Infinity,20],[10.5,0,35,25],[Infinity,35,0,30],[20,25,30,0]]",
        ],
    );
    let mut written = Vec::new();
    parse(&with("inf")).write(&mut written).unwrap();
    assert_weights(&weights, "4", false, &[str::from_utf8(&written).unwrap()]);
}

#[test]
fn an_edge_list_is_directed_where_it_gives_both_directions() {
    let no = f64::INFINITY;
    assert_weights(
        &[0., 1., 2., 3., 0., 4., 5., 6., 0.],
        "C",
        false,
        &["from,to,cost\nA,B,1\nA,C,2\nB,A,3\nB,C,4\nC,A,5\nC,B,6"],
    );
    assert_weights(
        &[0., 1., no, 3., 0., 4., 5., no, 0.],
        "C",
        true,
        &["from,to,cost\nA,B,1\nB,A,3\nB,C,4\nC,A,5"],
    );
}

#[test]
fn sums_of_fractional_weights_are_exact() {
    let tenths = Instance::from_real_matrix("", 10, vec![0.1; 100]).unwrap();
    assert_eq!(
        tenths.length(&Vec::from_iter(0..10), Metric::Tsplib),
        Ok(Length::Real(1.0))
    );
    let thirds = Instance::from_real_matrix("", 3, vec![1.0 / 3.0; 9]).unwrap();
    assert!((thirds.length(&[0, 1, 2], Metric::Tsplib).unwrap().as_f64() - 1.0).abs() < 1e-14);
}

#[test]
fn two_likely_readings_get_a_warning_that_names_the_option() {
    for (text, cities, is_matrix, words) in [
        ("0,10,15\n10,0,20\n15,20,0", 3, true, "--read-as points"),
        ("0 1 5\n1 0 7\n2 9 0", 3, false, "--read-as matrix"),
        ("0 1 5\n1 2 7\n2 0 9", 3, false, "--read-as edges"),
        ("0,1\n12,40\n85,7\n33,91", 4, false, "line 1"),
        ("3 0\n12 40\n85 7\n33 91", 4, false, "line 1"),
        (
            "A,59.91,10.75\nB,60.39,5.32\nC,69.65,18.96",
            3,
            false,
            "--read-as lat-lon",
        ),
        (
            "X,Y\n139.7,35.7\n135.5,34.7\n141.4,43.1",
            3,
            false,
            "--read-as lon-lat",
        ),
    ] {
        let instance = parse(text);
        assert_eq!(
            (instance.cities(), instance.points().is_err()),
            (cities, is_matrix),
            "{text}"
        );
        assert!(warnings(&instance).contains(words), "{text}");
        assert_eq!(warnings(&read_as(text, ReadAs::Points)), "", "{text}");
    }
}

#[test]
fn what_pandas_r_and_qgis_write_is_read_as_points() {
    let plane = [[12.0, 40.0, 0.0], [85.0, 7.0, 0.0], [33.0, 91.0, 0.0]];
    for text in [
        ",0,1\n0,12,40\n1,85,7\n2,33,91",
        "\"\",\"V1\",\"V2\"\n\"1\",12,40\n\"2\",85,7\n\"3\",33,91",
        "\"V1\" \"V2\"\n\"1\" 12 40\n\"2\" 85 7\n\"3\" 33 91",
        "\"x\" \"y\"\n\"1\" 12 40\n\"2\" 85 7\n\"3\" 33 91",
        "WKT,id\n\"POINT (12 40)\",1\n\"POINT (85 7)\",2\n\"POINT (33 91)\",3",
        "(12, 40)\n(85, 7)\n(33, 91)",
        "[[12, 40], [85, 7], [33, 91]]",
        "[(12, 40), (85, 7), (33, 91)]",
        r#"[{"name": "Total", "y": 40, "x": 12}, {"x": 85, "y": 7}, {"x": 33, "y": 91}]"#,
        r#"{"x": {"0": 12, "1": 85, "2": 33}, "y": {"0": 40, "1": 7, "2": 91}}"#,
        r#"{"0": {"0": 12, "1": 85, "2": 33}, "1": {"0": 40, "1": 7, "2": 91}}"#,
        r#"{"name": "three", "x": [12, 85, 33], "y": [40, 7, 91]}"#,
        r#"{"columns": ["x", "y"], "index": [0, 1, 2], "data": [[12, 40], [85, 7], [33, 91]]}"#,
        r#"{"cities": {"A": [12, 40], "B": [85, 7], "C": [33, 91]}}"#,
        "12 40 85 7 33 91 output 1 3 2 1",
    ] {
        let instance = parse(text);
        assert_eq!(
            (instance.points(), warnings(&instance)),
            (Ok(&plane[..]), String::new()),
            "{text}"
        );
    }
}

#[test]
fn degrees_are_found_in_one_column_or_as_the_user_says() {
    let wanted = parse("lat,lon\n59.91,10.75\n60.39,5.32").fingerprint();
    let feature = |name: &str, at: &str| {
        format!(
            r#"{{"type":"Feature","properties":{{"name":"{name}"}},"geometry":{{"type":"Point","coordinates":[{at}]}}}}"#
        )
    };
    for instance in [
        parse("name,coordinates\nOslo,\"59.91, 10.75\"\nBergen,\"60.39, 5.32\""),
        parse("WKT;name\nPoint Z (10.75 59.91 3);Oslo\nPoint Z (5.32 60.39 0);Bergen"),
        parse("城市,经度,纬度\nOslo,10.75,59.91\nBergen,5.32,60.39"),
        parse(&format!(
            r#"{{"type":"FeatureCollection","features":[{},{}]}}"#,
            feature("Oslo", "10.75,59.91"),
            feature("Bergen", "5.32,60.39,12")
        )),
        read_as(
            "North\tOslo\t59.91\t10.75\nNorth\tBergen\t60.39\t5.32",
            ReadAs::LatLon,
        ),
        read_as(
            "X,Y,name\n10.75,59.91,Oslo\n5.32,60.39,Bergen",
            ReadAs::LonLat,
        ),
        read_as("a;b;c\nOslo;59,91;10,75\nBergen;60,39;5,32", ReadAs::LatLon),
    ] {
        assert_eq!(
            (&instance.fingerprint(), instance.city_name(1)),
            (&wanted, Some("Bergen")),
            "{instance:?}"
        );
    }
}

#[test]
fn a_faulty_matrix_or_edge_list_is_refused_with_its_place() {
    assert_refused(
        Instance::parse,
        &[
            (
                ",X,Y,Z\nX,0,1,2\nY,1,0,l\nZ,2,3,0",
                3,
                "expected a number, found \"l\"",
            ),
            (",X,Y,Z\nX,0,1,2\nY,1,0\nZ,2,3,0", 3, "this one has 2"),
            (
                ",W,X,Y,Z\nW,0,1,2,3\nX,1,0,4,5\nY,2,4,0,6",
                4,
                "header names 4 cities",
            ),
            ("0 1 2 3\n1 0 -4 5\n2 4 0 6\n3 5 6 0", 2, "write inf"),
            ("5\n0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0", 1, "announces 5"),
            (
                "from,to,km\nA,B,1\nB,C,2\nA,B,3",
                4,
                "another weight on line 2",
            ),
            ("from,to,km\nA,B,1\nB,C", 3, "two cities and a weight"),
            ("1 2 3 4 5 output 1 2", 1, "not pairs"),
            (
                "1 2 3 4 output 1 2\n1 2 3 4 output 1 1",
                2,
                "visits city 1 twice",
            ),
            (
                "1 2 3 4 output 1 2\n5 6 7 8 output 2 1",
                0,
                "holds 2 instances",
            ),
        ],
    );
}

#[test]
fn a_matrix_that_is_read_in_blocks_is_the_same_as_one_read_whole() {
    let row = |a: usize| {
        (0..1100).map(move |b| format!(",{:.12}", ((a * b) % 97 * a.abs_diff(b)) as f64 / 8.0))
    };
    let text: String = (0..1100)
        .map(|a| format!("c{a}{}\r\n", row(a).collect::<String>()))
        .collect();
    let path = std::env::temp_dir().join(format!("tourlab-blocks-{}.csv", std::process::id()));
    std::fs::write(&path, &text).unwrap();
    let read = Instance::read(&path);
    std::fs::remove_file(&path).unwrap();
    assert!(text.len() > 16 << 20 && read.unwrap().with_name("") == parse(&text));
}

#[test]
fn a_matrix_with_numbers_of_its_own_is_written_with_its_fixed_edges() {
    use tourlab_tsplib::Instance;
    let labelled =
        Instance::parse(b",10,20,30,40\n10,0,1,2,3\n20,1,0,4,5\n30,2,4,0,6\n40,3,5,6,0").unwrap();
    let labelled = labelled.with_fixed_edges(vec![(0, 2)]).unwrap();
    assert_eq!(labelled.id(2), 30);
    let mut written = Vec::new();
    labelled.write(&mut written).unwrap();
    assert_eq!(Instance::parse(&written).unwrap().fixed_edges(), [(0, 2)]);
}
