//! Seeded properties: what is written reads back, and no damage makes the readers panic.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use tourlab_tsplib::{City, Instance, Metric, Rule};

use crate::parse;

/// The fuzzer's starting files.
const SAMPLES: [&str; 15] = [
    include_str!("../samples/plane.tsp"),
    include_str!("../samples/matrix.tsp"),
    include_str!("../samples/directed.atsp"),
    include_str!("../samples/list.txt"),
    include_str!("../samples/sheet.csv"),
    include_str!("../samples/globe.csv"),
    include_str!("../samples/labelled.csv"),
    include_str!("../samples/triangle.txt"),
    include_str!("../samples/edges.csv"),
    include_str!("../samples/records.json"),
    include_str!("../samples/points.geojson"),
    include_str!("../samples/wkt.csv"),
    include_str!("../samples/set.txt"),
    include_str!("../samples/pair.xml"),
    include_str!("../samples/four.tour"),
];

const SCRAPS: [&str; 20] = [
    "",
    "\n",
    " ",
    "\t",
    ",",
    ";",
    "\"",
    "#",
    ":",
    "-",
    ".",
    "0",
    "-1",
    "nan",
    "1e308",
    "99999999999999999999",
    "é",
    "°",
    "EOF",
    "\nDIMENSION: 1\n",
];

fn instances() -> impl Strategy<Value = Instance> {
    use Rule::*;
    let rules = select(
        &[
            Euc2d,
            Euc3d,
            Man2d,
            Man3d,
            Max2d,
            Max3d,
            Ceil2d,
            Att,
            Geo,
            GreatCircle,
        ][..],
    );
    let placed = (rules, vec([-90.0..90.0, -1e-5..1e-5, -1e12..1e12], 1..9)).prop_map(
        |(rule, mut points)| {
            if !rule.keyword().ends_with("3D") {
                points.iter_mut().for_each(|point| point[2] = 0.0);
            }
            Instance::from_points("placed", rule, points).unwrap()
        },
    );
    let weighted = (1..7usize).prop_flat_map(|cities| {
        vec(0..1i64 << 56, cities * cities)
            .prop_map(move |matrix| Instance::from_matrix("weighted", cities, matrix).unwrap())
    });
    prop_oneof![placed, weighted]
}

fn with_tour(instance: Instance) -> impl Strategy<Value = (Instance, Vec<City>)> {
    let cities: Vec<City> = (0..instance.cities() as City).collect();
    (Just(instance), Just(cities).prop_shuffle())
}

fn rewritten(instance: &Instance) -> Instance {
    let mut written = Vec::new();
    instance.write(&mut written).unwrap();
    Instance::parse(&written).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1995),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn instances_and_tours_read_back_as_written(
        (instance, tour) in instances().prop_flat_map(with_tour),
        comment in any::<String>(),
    ) {
        let edges = tour.array_windows().step_by(2).map(|&edge| edge.into()).collect();
        let instance = instance.with_fixed_edges(edges).unwrap();
        prop_assert_eq!(&rewritten(&instance), &instance);
        let mut written = Vec::new();
        instance.write_tour(&tour, &comment, &mut written).unwrap();
        prop_assert_eq!(instance.parse_tour(&written), Ok(tour));
    }

    #[test]
    fn a_sheet_gives_its_points_and_names_in_any_dialect(
        rows in vec(("[a-z][a-z ,;\"\n\t#é]{0,8}[a-z]", -1e7..1e7, -1e7..1e7), 1..6),
        delimiter in select(&[",", ";", "\t", "|", " "][..]),
        mark in select(&[".", ","][..]),
    ) {
        let number = |value: f64| format!("\"{value}\"").replace('.', mark);
        let mut text = ["y", "name", "x\n"].join(delimiter);
        for (name, x, y) in &rows {
            text += &[number(*y), format!("\"{}\"", name.replace('"', "\"\"")), number(*x) + "\n"].join(delimiter);
        }
        let sheet = parse(&text);
        let points: Vec<_> = rows.iter().map(|&(_, x, y)| [x, y, 0.0]).collect();
        prop_assert_eq!(sheet.points().unwrap(), points);
        for (city, (name, ..)) in (0..).zip(&rows) {
            prop_assert_eq!(sheet.city_name(city), Some(name.as_str()));
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_read_as_something_sound(
        sample in select(&SAMPLES[..]),
        edits in vec((any::<Index>(), 0..6usize, select(&SCRAPS[..])), 1..5),
    ) {
        let mut bytes = sample.as_bytes().to_vec();
        for (place, cut, scrap) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + cut), scrap.bytes());
        }
        if let Ok(instance) = Instance::parse(&bytes) {
            prop_assert_eq!(rewritten(&instance).fingerprint(), instance.fingerprint());
        }
        let four = parse(SAMPLES[0]);
        if let Ok(tour) = four.parse_tour(&bytes) {
            prop_assert!(four.penalized_length(&tour, Metric::Tsplib).is_ok());
        }
    }
}

#[test]
fn the_undamaged_samples_are_valid() {
    let (tour, instances) = SAMPLES.split_last().unwrap();
    for sample in instances {
        assert_eq!(
            parse(sample).parse_tour(tour.as_bytes()),
            Ok(vec![0, 2, 1, 3]),
            "{sample}"
        );
    }
}
