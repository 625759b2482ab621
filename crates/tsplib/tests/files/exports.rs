//! What other programs and spreadsheets put around an instance.

use tourlab_tsplib::Instance;

use crate::matrices::assert_weights;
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
