//! The sets of the neural TSP literature: a line holds `x y x y ...`, then `output` and a tour from 1.

use crate::keywords::Section;
use crate::{Error, Instance, Metric, ReadAs, Rule, number};

const TOUR: &str = "output";

pub(super) fn recognizes(text: &str) -> bool {
    let Some((_, first)) = Section::whole(text).lines().next() else {
        return false;
    };
    let mut words = first.split_whitespace().enumerate();
    let after_numbers = words.find(|(_, word)| word.parse::<f64>().is_err());
    after_numbers.is_some_and(|(numbers, word)| word == TOUR && numbers >= 2)
}

/// Without tours, such lines are a set only if the user says that they are points.
pub(super) fn fits(text: &str, read_as: Option<ReadAs>) -> bool {
    let first = Section::whole(text).lines().next();
    read_as == Some(ReadAs::Points)
        && first.is_some_and(|(_, line)| line.split_whitespace().nth(7).is_some())
}

pub(super) fn parse(text: &str, read_as: Option<ReadAs>) -> Result<Vec<Instance>, Error> {
    let read = |(line, content): (usize, &str)| {
        let instance = instance(content).and_then(|instance| super::as_asked(instance, read_as));
        instance.map_err(|error| Error::at(line, error.cause))
    };
    Section::whole(text).lines().map(read).collect()
}

fn instance(line: &str) -> Result<Instance, Error> {
    let (coordinates, tour) = line
        .split_once(TOUR)
        .map_or((line, None), |(a, b)| (a, Some(b)));
    let values: Vec<f64> = coordinates
        .split_whitespace()
        .map(number::real)
        .collect::<Result<_, _>>()
        .map_err(Error::new)?;
    let (pairs, []) = values.as_chunks::<2>() else {
        return Err(Error::new(format!(
            "{} numbers are not pairs of x and y",
            values.len()
        )));
    };
    let points = pairs.iter().map(|&[x, y]| [x, y, 0.0]).collect();
    let mut instance = Instance::from_points("", Rule::Euc2d, points)?;
    instance.default_metric = Metric::Euclidean;
    instance.file_tour = tour.map(|tour| instance.tour_from_text(tour)).transpose()?;
    Ok(instance.described("x and y, with an instance on each line"))
}
