//! Users' own problems in `solve`: paths, missing edges, names, and the files that it writes.

use serde_json::{Value, json};

use crate::lab::Lab;

const STOPS: &str =
    "name,lat,lon\nOslo,59.91,10.75\n=1+1,60.39,5.32\n<b>Oulu,65.01,25.47\nUmeå,63.83,20.26\n";

fn solved(lab: &Lab, arguments: &str) -> Value {
    serde_json::from_str(&lab.ok(&format!("solve {arguments} --json")).stdout).unwrap()
}

#[test]
fn ends_are_given_by_name_or_number() {
    let lab = Lab::new();
    lab.write("line.csv", "name,x,y\nA,0,0\nB,10,0\nC,30,0\nD,70,0\n");
    for (arguments, length, names) in [
        ("--open", 70.0, "ABCD"),
        ("--open --from b", 80.0, "BACD"),
        ("--open --to 1", 70.0, "DCBA"),
        ("--from B --to C", 120.0, "BADC"),
    ] {
        let found = solved(&lab, &format!("line.csv {arguments}"));
        assert_eq!(
            (&found["length"], &found["open"]),
            (&json!(length), &json!(true))
        );
        assert_eq!(found["names"], json!(Vec::from_iter(names.chars())));
    }
    let closed = solved(&lab, "line.csv --from C");
    assert_eq!(
        (&closed["length"], &closed["names"][0]),
        (&json!(140.0), &json!("C"))
    );
    lab.exits(2, "solve line.csv --from E")
        .says("no city \"E\"");
    lab.exits(2, "solve line.csv --open --algorithm grafted")
        .says("cannot honor");
    lab.ok("length line.csv --open").prints("70\n");
}

#[test]
fn no_tour_is_told_from_none_found_and_neither_is_written() {
    let lab = Lab::new();
    lab.write(
        "eight.csv",
        "from,to,km\nA,B,1\nB,C,1\nC,A,1\nC,D,1\nD,E,1\nE,C,1\n",
    );
    lab.exits(1, "solve eight.csv -o out.tour")
        .says("no tour exists");
    lab.exits(1, "solve eight.csv --algorithm two-opt -o out.tour")
        .says("no tour was found");
    assert!(!lab.path("out.tour").exists());
    lab.ok("solve eight.csv --open")
        .prints("length       4")
        .prints("a list of undirected edges");
}

#[test]
fn a_route_is_written_in_each_form_with_its_names_as_text_and_reads_back() {
    let lab = Lab::new();
    lab.write("stops.csv", STOPS);
    let length = solved(&lab, "stops.csv")["length"].to_string();
    for file in ["r.csv", "r.json", "r.GeoJSON", "r.tour"] {
        lab.ok(&format!("solve stops.csv --output {file} --plot r.svg"))
            .prints("Oslo -> ");
        lab.ok(&format!("length stops.csv {file}")).prints(&length);
    }
    let rows = lab.rows("r.csv");
    let legs: u64 = rows
        .iter()
        .map(|row| row["leg"].parse::<u64>().unwrap())
        .sum();
    assert_eq!(
        (
            &legs.to_string(),
            &rows[4]["total"],
            rows[4]["name"].as_str()
        ),
        (&length, &length, "Oslo")
    );
    assert!(rows.iter().any(|row| row["name"] == "'=1+1"));
    let map: Value = serde_json::from_str(&lab.read("r.GeoJSON")).unwrap();
    assert_eq!(
        map["features"][1]["geometry"]["coordinates"],
        json!([10.75, 59.91])
    );
    assert!(lab.read("r.svg").contains("&lt;b&gt;Oulu"));
}

#[test]
#[cfg(unix)]
fn the_instance_is_never_overwritten_by_any_path_to_it() {
    let lab = Lab::new();
    lab.write("own.txt", STOPS);
    std::os::unix::fs::symlink("own.txt", lab.path("soft")).unwrap();
    std::fs::hard_link(lab.path("own.txt"), lab.path("hard")).unwrap();
    for output in ["own.txt", "./own.txt", "soft", "hard"] {
        lab.exits(2, &format!("solve own.txt --output {output}"))
            .says("own file");
    }
    assert_eq!(lab.read("own.txt"), STOPS);
}

#[test]
#[ignore = "needs the benchmark data in TOURLAB_DATA"]
fn a_fixed_edge_is_honored_and_the_catalogs_own_minutes_get_no_warning() {
    let lab = Lab::new();
    let found = solved(&lab, "linhp318 --instances DATA --algorithm exact");
    assert_eq!(
        (&found["length"], &found["optimal"]),
        (&json!(45214), &json!(true))
    );
    assert_eq!(lab.ok("length ali535 --instances DATA").stderr, "");
    lab.write(
        "own.tsp",
        "EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 59.91 10.75\n2 60.39 5.32",
    );
    lab.ok("length own.tsp").says("--read-as lat-lon");
}
