//! What other programs and spreadsheets put around an instance.

use tourlab_tsplib::Instance;

use crate::matrices::{FOUR, assert_weights};
use crate::{assert_refused, parse};

/// Checks that each text has the points of `plain`, and a warning with the given words, or none if they are empty.
#[track_caller]
fn assert_points(plain: &str, cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let instance = parse(text);
        let warnings = instance.warnings(instance.default_metric()).concat();
        assert_eq!(instance.points(), parse(plain).points(), "{text}");
        assert!(
            warnings.contains(words) && warnings.is_empty() == words.is_empty(),
            "{text}: {warnings}"
        );
    }
}

#[test]
fn json_neither_gains_nor_loses_a_city() {
    assert_points(
        "2 9\n8 7\n3 1",
        &[
            (r#"[{"0":2,"1":9},{"0":8,"1":7},{"0":3,"1":1}]"#, ""),
            (
                r#"[{"name":"A","0":2,"1":9},{"name":"B","0":8,"1":7},{"name":"C","0":3,"1":1}]"#,
                "",
            ),
            (
                r#"{"schema":{},"data":[{"index":0,"0":2,"1":9},{"index":1,"0":8,"1":7},{"index":2,"0":3,"1":1}]}"#,
                "",
            ),
            (
                "{\"x\":2,\"y\":9}\n{\"x\":8,\"y\":7}\n\n{\"x\":3,\"y\":1}\n",
                "",
            ),
            (
                r#"{"depot":[2,9],"locations":[[8,7],[3,1]]}"#,
                "\"depot\" is read as the first city",
            ),
            (r#"{"depot":[8.0,7.0],"locations":[[2,9],[8,7],[3,1]]}"#, ""),
            (r#"{"depot":0,"locations":[[2,9],[8,7],[3,1]]}"#, ""),
            (
                r#"{"start":{"x":5,"y":5},"stops":[[2,9],[8,7],[3,1]]}"#,
                "\"start\" is not read",
            ),
        ],
    );
    let feature =
        |at| format!(r#"{{"type":"Feature","geometry":{{"type":"Point","coordinates":[{at}]}}}}"#);
    assert_points(
        "lon,lat\n2,9\n8,7",
        &[(&["2,9", "8,7"].map(feature).join("\n"), "")],
    );
    assert_refused(
        Instance::parse,
        &[(
            "{\"x\":2,\"y\":9}\n{\"x\":8}\n{\"x\" 3}",
            3,
            "JSON cannot be read",
        )],
    );
}

#[test]
fn edges_are_one_way_if_the_file_says_so() {
    let no = f64::INFINITY;
    assert_weights(
        &[0., 1., no, no, 0., 2., 3., no, 0.],
        "C",
        false,
        &[
            r#"{"directed":true,"links":[{"source":"A","target":"B","weight":1},
            {"source":"B","target":"C","weight":2},{"source":"C","target":"A","weight":3}]}"#,
            "Source,Target,Type,Weight\nA,B,Directed,1\nB,C,Directed,2\nC,A,Directed,3",
        ],
    );
}

#[test]
fn an_edge_list_may_have_coordinates_or_the_header_of_a_stacked_matrix() {
    let weights = [0., 4., 5., 4., 0., 6., 5., 6., 0.];
    assert_weights(
        &weights,
        "C",
        false,
        &[
            "from,to,from_x,from_y,cost\nA,B,1,2,4\nA,C,1,2,5\nB,C,3,3,6",
            "from,to,from_lat,from_lon,to_lat,to_lon,km\nA,B,1,2,3,3,4\nB,C,3,3,7,1,6\nC,A,7,1,1,2,5",
            ",level_0,level_1,0\n0,A,A,0\n1,A,B,4\n2,A,C,5\n3,B,C,6",
            "origin,dest,0\nA,B,4\nA,C,5\nB,C,6",
        ],
    );
    assert_weights(
        &[0., 0., 5., 0., 0., 6., 5., 6., 0.],
        "C",
        false,
        &["A,B,0\nA,C,5\nB,C,6"],
    );
    assert_points(
        "1 2\n1 2\n3 3",
        &[
            (
                "from,to,x,y,cost\nA,B,1,2,4\nA,C,1,2,5\nB,C,3,3,6",
                "could be edges",
            ),
            (
                "x,y,start,end,duration\n1,2,8,17,1\n1,2,8,12,1\n3,3,9,17,2",
                "",
            ),
        ],
    );
}

#[test]
fn a_column_of_hemispheres_signs_the_degrees() {
    assert_points(
        "lat,lon\n-33.5,18.5\n40.5,-74",
        &[
            ("lat,N/S,lon,E/W\n33.5,S,18.5,E\n40.5,N,74,W", ""),
            (
                "lat,lon,lat_dir,lon_dir\n-33.5,18.5,South,East\n40.5,74,north,west",
                "",
            ),
            ("lat,a,lon,b\n33.5,S,18.5,E\n40.5,N,74,W", ""),
            ("lon,lat,region\n18.5,-33.5,N\n-74,40.5,S", ""),
        ],
    );
    assert_refused(
        Instance::parse,
        &[
            (
                "lat,NS,lon\n-3,N,8",
                2,
                "is south, but the hemisphere is \"N\"",
            ),
            ("lat,NS,lon\n3,N,8\n4,Q,9", 3, "expected the hemisphere"),
        ],
    );
}

#[test]
fn a_matrix_keeps_its_cities_whatever_stands_around_it() {
    assert_weights(
        &FOUR,
        "Z",
        true,
        &[
            ",A,B,C,Z,Total\nA,0,10.5,15,20,45.5\nB,10.5,0,35,25,70.5\nC,15,35,0,30,80\nZ,20,25,30,0,75\nTotal,45.5,70.5,80,75,271",
            ",A,B,C,Z,Sum\nA,,10.5,15,20,45.5\nB,10.5,,35,25,70.5\nC,15,35,,30,80\nZ,20,25,30,,75",
            ",A,B,C,Z\nA,0,10.5,15,20\nB,10.5,0,35,25\nC,15,35,0,30\nZ,20,25,30,0\nTotal:,45.5,70.5,80,75",
        ],
    );
    assert_weights(
        &FOUR,
        "4",
        true,
        &[
            ",1,2,3,4,Total\n1,0,10.5,15,20,45.5\n2,10.5,0,35,25,70.5\n3,15,35,0,30,80\n4,20,25,30,0,75\nTotal,45.5,70.5,80,75,",
        ],
    );
    for (last, text) in [
        (
            "Sum",
            ",A,B,C,Sum\nA,0,10.5,15,20\nB,10.5,0,35,25\nC,15,35,0,30\nSum,20,25,30,0",
        ),
        (
            "Å",
            ",å,b,c,a\nA,20,10.5,15,0\nB,25,0,35,10.5\nC,30,35,0,15\nÅ,0,25,30,20",
        ),
        (
            "b",
            ",b,B,a,A\nA,20,10.5,15,0\nB,25,0,35,10.5\na,30,35,0,15\nb,0,25,30,20",
        ),
        (
            "33",
            "90,15,60,33\n0,10.5,15,20\n10.5,0,35,25\n15,35,0,30\n20,25,30,0",
        ),
    ] {
        assert_weights(&FOUR, last, false, &[text]);
    }
}

#[test]
fn thousands_separators_in_a_matrix_are_read_refused_or_warned_of() {
    let with = |mark: &str, group: &str| {
        "0,1_200,900,2_500\n1_200,0,3_100,1_750\n900,3_100,0,4_000\n2_500,1_750,4_000,0"
            .replace(',', mark)
            .replace('_', group)
    };
    let plain = parse(&with(",", "")).fingerprint();
    for (mark, group) in [(";", " "), ("\t", " "), ("\t", "\u{a0}")] {
        assert_eq!(
            parse(&with(mark, group)).fingerprint(),
            plain,
            "{mark:?} {group:?}"
        );
    }
    for (text, warns) in [
        (&*with("\t", "."), true),
        ("x y\n1.200 825\n3 4", true),
        ("x y\n1.200 1825\n3 4", false),
        ("x y\n1.200 825\n30.5 400", false),
        ("[[1.234, 825], [3, 4]]", false),
    ] {
        let instance = parse(text);
        let warnings = instance.warnings(instance.default_metric()).concat();
        assert_eq!(warnings.contains("may separate thousands"), warns, "{text}");
    }
    assert_refused(
        Instance::parse,
        &[
            (
                &with(";", "."),
                1,
                "three decimals or a thousands separator",
            ),
            (
                ",A,B,C\nA,0,\"1,200\",7\nB,\"1,200\",0,8\nC,7,8,0",
                2,
                "three decimals or a thousands separator",
            ),
        ],
    );
}

#[test]
fn a_table_that_no_reader_takes_is_refused_with_what_to_mend() {
    assert_refused(
        Instance::parse,
        &[
            ("2 8 3 7 5 6\n9 7 1 4 4 2", 1, "transpose"),
            (",A,B,C,D,E,F\nx,2,8,3,7,5,6\ny,9,7,1,4,4,2", 2, "transpose"),
            ("[[2, 8, 3, 7], [9, 7, 1, 4]]", 0, "transpose"),
            (
                ",A,B,C\nA,0 mi,4 mi,5 mi\nB,4 mi,0 mi,6 mi\nC,5 mi,6 mi,0 mi",
                2,
                "from \"A\" to \"B\" is \"4 mi\"",
            ),
            (
                "A;B;C\nA;0;0:40;0:50\nB;0:40;0;1:00\nC;0:50;1:00;0",
                2,
                "from \"A\" to \"B\" is \"0:40\"",
            ),
        ],
    );
}
