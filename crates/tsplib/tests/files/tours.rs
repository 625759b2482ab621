//! Tour files.

use tourlab_tsplib::{Instance, Metric};

use crate::{assert_refused, parse};

fn square() -> Instance {
    parse("0 0\n0 9\n9 9\n9 0")
}

#[test]
fn every_form_of_a_tour_gives_the_same_cities() {
    for text in [
        "NAME : a.tour\nCOMMENT : 36\nTYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n4\n1\n3\n2\n-1\nEOF\n",
        "tour_section\n4 1\t3\n\n2 -1 -1",
        "TOUR_SECTION: 04 01 03 02 EOF",
        "4 1 3 2",
        "# length 36\n[4, 1, 3, 2]",
        "city;\n4;\n1;\n3;\n2;\n",
        "4.0e+00\n1.0e+00\n3.0e+00\n2.0e+00",
        "4 1 3 2 4",
        "4\n3 0 2 1\n",
        "3 0 2 1",
        "3 -> 0 -> 2 -> 1 -> 3",
        "TOUR_SECTION\n3 0 2 1 -1",
        "4\n4 1 3 2",
        "4\n4 1 3 2 4",
        "4 4\n3 0 9\n0 2 13\n2 1 9\n1 3 13",
        "stop,city,leg\n1,4,0\n2,1,9\n3,3,13\n4,2,9\n5,4,13",
        "city,order\n1,2\n2,4\n3,3\n4,1",
        "stop,city,leg\n2,1,9\n4,2,9\n3,3,13\n5,4,13\n1,4,0",
        "Visit_Order;id;order\n1;1;907\n0;4;311\n3;2;520\n2;3;118",
        "stop,city\nMill,4\nQuay,1\nPier,3\nDock,2",
        r#"{"features": [{"properties": {"stop": 2, "city": 1}}, {"properties": {"stop": 1, "city": 4}},
            {"properties": {"stop": 3, "city": 3}}, {"properties": {"stop": 4, "city": 2}}]}"#,
        ",0\n0,3\n1,0\n2,2\n3,1",
        "0\n3\n0\n2\n1",
        "0\n4\n1\n3\n2\n4",
        "\"\",\"x\"\n\"1\",4\n\"2\",1\n\"3\",3\n\"4\",2",
        "\"x\"\n\"1\" 4\n\"2\" 1\n\"3\" 3\n\"4\" 2",
        "Objective: 44 miles\nRoute for vehicle 0:\n 3 -> 0 -> 2 -> 1 -> 3\nRoute distance: 44m",
        "Route: 4->1->3->2",
        "4-1-3-2-4",
        r#"{"length": 44, "tour": [4, 1, 3, 2]}"#,
    ] {
        assert_eq!(
            square().parse_tour(text.as_bytes()),
            Ok(vec![3, 0, 2, 1]),
            "{text}"
        );
    }
}

#[test]
fn a_tour_may_name_its_cities() {
    let named = parse("name,x,y\nOld Mill,0,0\nPier 9,0,9\nQuay,9,9");
    for text in [
        "Quay\nOld Mill\nPier 9",
        "Quay -> Old Mill -> Pier 9 -> Quay",
        "stop,name\n3,Quay\n1,Old Mill\n2,Pier 9",
        "stop,name\n2,Old Mill\n3,Pier 9\n1,Quay",
        "['Quay', 'Old Mill', 'Pier 9']",
    ] {
        assert_eq!(
            named.parse_tour(text.as_bytes()),
            Ok(vec![2, 0, 1]),
            "{text}"
        );
    }
}

#[test]
fn a_faulty_tour_is_refused_with_the_city_at_fault() {
    assert_refused(
        |bytes| square().parse_tour(bytes),
        &[
            ("TOUR_SECTION\n1\n2\n4\n-1", 0, "misses city 3"),
            (
                "TOUR_SECTION\n1\n2\n2\n4\n-1",
                4,
                "visits city 2 twice and misses city 3",
            ),
            ("TOUR_SECTION\n1 2 3 4\n1\n-1", 3, "visits city 1 twice"),
            ("4 1 2 3 3", 1, "visits city 3 twice"),
            ("1", 0, "misses city 2 and 2 more"),
            ("1 2 3\n5", 2, "no city 5"),
            ("0 1 2 4", 1, "no city 0"),
            ("1 2 x 4", 1, "found \"x\""),
            (
                "DIMENSION: 3\nTOUR_SECTION\n1 2 3",
                1,
                "DIMENSION is 3, but the instance has 4 cities (the tour misses city 4)",
            ),
            ("TOUR_SECTION\n1 2 3 4 -1\n4 3 2 1 -1", 3, "one tour a file"),
            ("NODE_COORD_SECTION\n1 0 0", 0, "no TOUR_SECTION"),
            ("", 0, "no tour"),
            (
                "city,order\n1,2\n2,1\n3,2\n4,4",
                4,
                "does not count the stops: expected 3",
            ),
            ("Route 0:\n1 -> 2\nRoute 1:\n3 -> 4", 1, "found \"Route\""),
        ],
    );
}

#[test]
fn a_tour_is_written_in_the_files_own_numbers_and_text_cannot_become_a_keyword() {
    let instance = parse("id x y\n10 0 0\n20 5 5").with_name("two\nEOF");
    let mut written = Vec::new();
    instance
        .write_tour(&[1, 0], "best\nTOUR_SECTION\r1", &mut written)
        .unwrap();
    let expected = "NAME : two EOF.tour\nCOMMENT : best\nCOMMENT : TOUR_SECTION 1\nTYPE : TOUR\nDIMENSION : 2\n\
                    TOUR_SECTION\n20\n10\n-1\nEOF\n";
    assert_eq!(String::from_utf8(written).unwrap(), expected);
}

#[test]
fn what_is_not_a_tour_is_neither_measured_nor_written() {
    for tour in [
        &[0, 1, 2][..],
        &[0, 1, 2, 2],
        &[0, 1, 2, 4],
        &[0, 1, 2, 3, 0],
    ] {
        let mut written = Vec::new();
        assert!(square().length(tour, Metric::Tsplib).is_err());
        assert!(square().write_tour(tour, "", &mut written).is_err() && written.is_empty());
    }
}

fn labelled([a, b, c, d]: [u32; 4]) -> Instance {
    parse(&format!(
        ",{a},{b},{c},{d}\n{a},0,5,6,7\n{b},5,0,8,9\n{c},6,8,0,4\n{d},7,9,4,0"
    ))
}

#[test]
fn a_list_means_the_labels_and_what_tourlab_writes_means_the_numbers() {
    for (labels, text) in [
        ([2, 4, 1, 3], "2 1 4 3"),
        ([2, 4, 1, 3], "2 -> 1 -> 4 -> 3 -> 2"),
        ([2, 4, 1, 3], "order,city\n1,2\n2,1\n3,4\n4,3"),
        ([2, 4, 1, 3], r#"{"tour": [2, 1, 4, 3]}"#),
        ([2, 4, 1, 3], "TOUR_SECTION\n1 3 2 4 -1"),
        ([2, 4, 1, 3], "4\n0 2 1 3"),
        ([2, 4, 1, 3], "stop,city,name\n1,1,2\n2,3,1\n3,2,4\n4,4,3"),
        (
            [2, 4, 1, 3],
            r#"{"tour": [1, 3, 2, 4], "names": ["2", "1", "4", "3"]}"#,
        ),
        ([90, 15, 60, 33], "90 60 15 33"),
        ([90, 15, 60, 33], "4\n90 60 15 33"),
        ([90, 15, 60, 33], "TOUR_SECTION\n90 60 15 33 -1"),
        ([90, 15, 60, 33], "1 3 2 4"),
    ] {
        let tour = labelled(labels).parse_tour(text.as_bytes());
        assert_eq!(tour, Ok(vec![0, 2, 1, 3]), "{text}");
    }
    let (permuted, mut written) = (labelled([2, 4, 1, 3]), Vec::new());
    permuted
        .write_tour(&[0, 2, 1, 3], "", &mut written)
        .unwrap();
    assert_eq!(permuted.parse_tour(&written), Ok(vec![0, 2, 1, 3]));
    assert_eq!(
        permuted.numbered_from_one().parse_tour(b"1 3 2 4"),
        Ok(vec![0, 2, 1, 3])
    );
    assert_refused(
        |bytes| labelled([90, 15, 60, 33]).parse_tour(bytes),
        &[
            ("90 60 33", 0, "misses city 15"),
            ("90 60 16 33", 1, "no city labelled 16"),
        ],
    );
}
