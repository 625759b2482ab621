//! Coordinate lists and spreadsheets.

use tourlab_tsplib::{Instance, Metric};

use crate::{assert_refused, parse};

/// Checks that each text gives these points, with no warning.
#[track_caller]
fn assert_read_as(points: &[[f64; 3]], metric: Metric, texts: &[&str]) {
    let is_right = |instance: &Instance| {
        instance.points() == Ok(points)
            && instance.default_metric() == metric
            && instance.warnings(metric).is_empty()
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

const PLANE: [[f64; 3]; 2] = [[1.5, -2.0, 0.0], [30.0, 4000.25, 0.0]];

#[test]
fn lists_are_read_in_every_shape() {
    assert_read_as(
        &PLANE,
        Metric::Euclidean,
        &[
            "1.5 -2\n30 4000.25",
            "1 1.5 -2\n2 30 4000.25\nEOF",
            "1 30 4000.25\n0 1.5 -2",
            "2\n1.5 -2\n30 4000.25",
            "# x and y of 2 cities\n\n  1.5\t-2\n# more\n30   4000.25  \n",
            "1\t1.5 -2\n2 30\t\t4000.25",
            "1\t1.5\t-2\n2 30 4000.25",
            "1,5 -2\n30 4000,25",
            "```text\n1.5 -2  # the 1st\n30 4000.25\n```",
            "1 1,5 -2,0\n2 30,0 4000,25",
            "1.5,-2\n30,4000.25",
            "1.5, -2\n30, 4000.25",
            "sep=;\n1,5;-2\n30;4000,25",
            ",1,1.5,-2,\n,2,30,4000.25,",
            "Old Mill 1.5 -2\nQuay 30 4000.25",
            "1.5 -2 Mill\n30 4000.25 New Quay",
            "1,Mill,1.5,-2\n2,Pier 9,30,4000.25",
            "Pier 9\t1.5\t-2\nMill\t30\t4000.25",
            "1.5e0 -2.000000000000000000e+00\n3E1 +4000.25",
        ],
    );
}

#[test]
fn decimal_commas_between_blanks_are_not_taken_for_delimiters() {
    assert_read_as(
        &[[100.5, 200.5, 0.0]],
        Metric::Euclidean,
        &["100,5 200,5", "1 100,5 200,5", "Mill 100,5 200,5"],
    );
}

#[test]
fn headers_say_which_column_is_which() {
    assert_read_as(
        &PLANE,
        Metric::Euclidean,
        &[
            "x,y\n1.5,-2\n30,4000.25",
            "Y , X\n-2 , 1.5\n4000.25 , 30",
            "y x\n-2 1.5\n4000.25 30",
            "# y x\n-2 1.5\n4000.25 30",
            "# y x\n1 -2 1.5\n2 4000.25 30",
            "x (m) y (m)\n1.5 -2\n30 4000.25",
            "x\ty\n1.5 -2\n30\t\t4000.25",
            "ID,X (m),Y [m],demand\n8,30,4000.25,5\n7,1.5,-2",
            "cityId,x_coord,coordY\n1,1.5,-2\n2,30,4000.25",
            "CUST XCOORD. YCOORD. DEMAND\n1 1.5 -2 0\n2 30 4000.25 10",
            ",easting,northing\n0,1.5,-2\n1,30,4000.25",
            "\"x\n(m)\",\"y\n(m)\"\n\"1.5\",\"-2\"\n30,4000.25",
            "cross_section,x,x_error,y\na,1.5,9,-2\nb,30,9,4000.25",
            "| x | y |\n|---|---|\n| 1.5 | -2 |\n| 30 | 4000.25 |",
            "x,y\n1.5,-2\nx,y\n30,4000.25",
        ],
    );
}

#[test]
fn spreadsheets_are_read_as_they_are_saved() {
    assert_read_as(
        &PLANE,
        Metric::Euclidean,
        &[
            "Depots 2024;;\nMade on 1.2.2024;;\n;;\nName;X;Y\nMill;1,5;-2\n;;\nQuay;30;4000,25\n;;\n",
            "The x, y of our \"depots\nx,y\n1.5,-2\n30,4000.25",
            "x y coordinates\nid,x,y\n1,1.5,-2\n2,30,4000.25",
            "sep=;\nx;y\n1.5;-2\n30;4000.25",
            "x;y\n1,5;-2\n30;4.000,25",
            "x;y\n1,5;−2\n30;4\u{a0}000,25",
            "x;y\n1.5;-2\n30;4'000.25",
            "x,y\n1.5,-2\n30,\"4,000.25\"",
            "x,y\n\"1,5\",-2\n30,\"4000,25\"",
            "name\tx\ty\nOld Mill\t1,5\t-2\n\t30\t4000,25",
            ",,,,\n,x,y,,\n,1.5,-2,,a note\n,30,4000.25,,",
        ],
    );
}

#[test]
fn degrees_are_read_in_every_notation() {
    assert_read_as(
        &[[52.5, 13.375, 0.0], [-0.25, -70.0, 0.0]],
        Metric::Tsplib,
        &[
            "lat,lon\n52.5,13.375\n-0.25,-70",
            "City;Longitude;Latitude\nA;13,375;52,5\nB;-70;-0,25",
            "X (longitude),Y (latitude)\n13.375,52.5\n-70,-0.25",
            "store_lat,store_lng,altitude\n52.5,13.375,30\n-0.25,-70,2000",
            "Breitengrad;Längengrad\n52,5°;13,375°\n0,25° S;W 70",
            "Latitude (°N),Long.\n52°30'N,13°22'30\"E\n-0° 15′,\"70°00'00\"\"W\"",
        ],
    );
}

#[test]
fn latitude_and_longitude_give_great_circle_metres_and_z_a_third_dimension() {
    assert_eq!(parse("lat,lon\n0,0\n0,1").distance(0, 1), 111_195);
    assert_eq!(parse("x,y,z\n0,0,0\n2,3,6").distance(0, 1), 7);
}

#[test]
fn names_are_kept_whatever_they_hold() {
    let sheet = parse(
        "name,x,y\n\"Mill, \"\"old\"\"\nside\",0,0\n#1 Quay,1,1\n\"Big\" Pier,2,2\n,3,3\nnan,4,4",
    );
    let expected = [
        Some("Mill, \"old\"\nside"),
        Some("#1 Quay"),
        Some("\"Big\" Pier"),
        None,
        Some("nan"),
    ];
    assert_eq!([0, 1, 2, 3, 4].map(|city| sheet.city_name(city)), expected);
    assert_eq!(parse("New York 1 2").city_name(0), Some("New York"));
    assert_eq!(
        parse("id,city,x,y\n2,B,0,0\n1,A,5,5").city_name(0),
        Some("A")
    );
    let labelled = parse("id,x,y\nB7,0,0\nA1,5,5");
    assert_eq!((labelled.id(0), labelled.city_name(0)), (1, Some("B7")));
}

#[test]
fn a_reading_that_could_be_wrong_comes_with_a_warning() {
    for (text, x, words) in [
        ("x;y\n1,234;5", 1.234, "decimal comma"),
        ("x;y\n1.234;5,5", 1234.0, "thousands separator"),
        ("Our depots\n1 2", 1.0, "taken as a title"),
        ("10 1 2\n25 3 4", 1.0, "numbered 10 to 25"),
        ("id,x,y\n5,1,2\n,3,4", 1.0, "numbered by row"),
        ("x,y\n[m],[m]\n1,2", 1.0, "units"),
        ("name,x,y\nA,1,2\nTotal:,1,2", 1.0, "taken as totals"),
        ("x,y\n#7,7\n1,2", 1.0, "left out"),
    ] {
        let instance = parse(text);
        assert_eq!(instance.points().unwrap()[0][0], x, "{text}");
        assert_eq!(
            instance.cities() == 1,
            !words.starts_with("numbered"),
            "{text}"
        );
        assert!(
            instance
                .warnings(Metric::Euclidean)
                .concat()
                .contains(words),
            "{text}"
        );
    }
}

#[test]
fn ambiguous_tables_are_refused_with_the_reason() {
    assert_refused(
        Instance::parse,
        &[
            (
                "x;y\n1;2\n1.234;5",
                3,
                "three decimals or a thousands separator",
            ),
            (
                "x,y\n\"1,234\",5",
                2,
                "three decimals or a thousands separator",
            ),
            (
                "x;y\n1,5;2\n2.5;3",
                3,
                "\"2.5\" and \"1,5\" on line 2 disagree",
            ),
            ("x,y\n1,5,2,5", 2, "must be in quotes"),
            ("1,5,2,5", 1, "cannot tell which cells"),
            ("0 1 2 3\n1 0 4 5", 1, "--read-as"),
            ("0.5 1 2\n1 3 4\n2 5 6", 1, "add a header"),
            (
                "1 1 2\n1 3 4",
                2,
                "repeated from line 1; if the first column",
            ),
            (
                "x,y,lat,lon\n1,2,3,4",
                1,
                "both in the plane and on the globe",
            ),
            (
                "from_lat,from_lon,to_lat,to_lon\n1,2,3,4",
                1,
                "\"from_lat\" and \"to_lat\"",
            ),
            ("x,y,X\n1,2,3", 1, "the same coordinate"),
            ("north,east\n1,2", 1, "has no columns x and y"),
            ("lat,y\n1,2", 1, "has no columns x and y"),
            ("1,2\nx,y\n3,4", 1, "header is on line 2"),
        ],
    );
}

#[test]
fn no_faulty_row_is_dropped_in_silence() {
    assert_refused(
        Instance::parse,
        &[
            ("1O 20\n30 40", 1, "not a city like those below"),
            ("1 1O 20\n2 30 40", 1, "not a city like those below"),
            ("nan 20\n30 40", 1, "not a finite number"),
            ("10 20\n30", 2, "expected 2 cells, found 1"),
            ("10 20\n3 30 40", 2, "expected 2 cells, found 3"),
            ("3\n10 20\n30 40", 1, "announces 3 cities, but has 2"),
            ("name,x,y\n\"A\nB\",1,2\n\nC,,2", 5, "no x"),
            ("name,x,y\nA,1,2\nB", 3, "no x"),
            (
                "name,x,y\nA,1,2\nTotal,1,2\nB,3,4",
                3,
                "totals, but cities follow",
            ),
            ("x;y\n1;2\n#NV;#NV", 3, "x: expected a number"),
            ("name\tx\ty\nA\t1\t2\nPier 9\t\t5", 3, "no x"),
            (
                "x,y\n1,2\n#N/A,#N/A",
                3,
                "x: expected a number, found \"#N/A\"",
            ),
            ("x;y\n1;12.05.2024", 2, "y: expected a number"),
            ("x,y,name\n1,2,\"A\n3,4,B", 2, "not closed"),
            ("x,y,name\n1,2,\"A\n3,4,\"B\"", 2, "not closed"),
            ("id,x,y\n1,0,0\n1,5,5", 3, "city 1 is repeated"),
            ("lat,lon\n139.7,35.7", 2, "swapped"),
            ("lat,lon\n35,400", 2, "longitude 400"),
            ("lat,lon\n35 E,20", 2, "latitude: expected degrees"),
            ("lat,lon\n-35 S,20", 2, "expected degrees"),
            ("lat,lon\n35°70',20", 2, "expected degrees"),
            ("lat,lon\n35°30\",20", 2, "expected degrees"),
            ("lat;lon\n52.520.008;13", 2, "expected degrees"),
            ("x,y\n", 0, "at least one city"),
            (
                "Dear reader,\nno cities here",
                1,
                "expected TSPLIB keywords",
            ),
        ],
    );
}
