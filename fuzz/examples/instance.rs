//! Any bytes are refused, or give an instance that can be measured and reads back as written.

#![no_main]

use tourlab_tsplib::{City, Instance, Metric, ReadAs, limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The length picks what the user says that the file holds.
    let kinds = [
        ReadAs::Points,
        ReadAs::LatLon,
        ReadAs::Matrix,
        ReadAs::Edges,
    ];
    let Ok(instances) = Instance::parse_all(bytes, kinds.get(bytes.len() % 8).copied()) else {
        return;
    };
    let instance = &instances[0];
    let tour: Vec<City> = (0..instance.cities() as City).collect();
    for metric in [Metric::Tsplib, instance.default_metric()] {
        let length = instance.penalized_length(&tour, metric).unwrap().as_f64();
        assert!((0.0..=2.0 * limits::LENGTH as f64).contains(&length));
        instance.warnings(metric);
    }
    assert!(
        instance
            .display_points()
            .is_none_or(|points| points.len() == tour.len())
    );

    let mut written = Vec::new();
    instance.write(&mut written).unwrap();
    let again = Instance::parse(&written).unwrap();
    assert_eq!(again.fingerprint(), instance.fingerprint());
    if instance.display_points().is_some() {
        assert!(tour.iter().all(|&city| again.id(city) == instance.id(city)));
    }
});
