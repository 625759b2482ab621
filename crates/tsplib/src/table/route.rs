//! A tour as a table, with a row for each stop.

use super::heading::spaced_words;
use super::rows::{Delimiter, Row, Rows};
use crate::error::quoted;
use crate::{Error, Instance, number};

/// The headings over the cities and over their places in the tour, the likeliest first.
const CITIES: [&str; 4] = ["city", "node", "id", "name"];
const ORDERS: [&str; 13] = [
    "visit order",
    "stop order",
    "tour order",
    "stop number",
    "stop sequence",
    "sequence",
    "seq",
    "stop",
    "order",
    "position",
    "step",
    "visit",
    "rank",
];

pub(crate) struct Route<'a> {
    /// The line and label of each city, in the order of the visits.
    pub cities: Vec<(usize, &'a str)>,
    /// Whether the names have another column, so that these labels are the cities' numbers.
    pub is_numbered: bool,
}

/// None if the text is no such table.
pub(crate) fn parse<'a>(text: &'a str, instance: &Instance) -> Option<Result<Route<'a>, Error>> {
    let tables = Delimiter::ALL.map(|delimiter| Rows::of(text, delimiter));
    let headed = tables
        .iter()
        .cloned()
        .find_map(|rows| by_headings(rows, instance));
    headed.or_else(|| tables.into_iter().find_map(beside_an_index))
}

fn by_headings<'a>(mut rows: Rows<'a>, instance: &Instance) -> Option<Result<Route<'a>, Error>> {
    let header = rows.next()?.ok().filter(|header| header.width() > 1)?;
    let place = |heading: &&str| {
        let is_it = |cell: &&str| spaced_words(cell) == *heading;
        header.cells.iter().position(is_it)
    };
    let column = CITIES.iter().find_map(place)?;
    let read = || {
        let mut rows: Vec<Row> = rows.collect::<Result<_, _>>()?;
        let has_number = |order: usize| {
            rows.iter()
                .any(|row| number::whole(row.cell(order)).is_some())
        };
        let orders = ORDERS
            .iter()
            .filter_map(place)
            .filter(|&order| has_number(order));
        // Beside names alone, `stop` may be the city's number, as in an instance.
        let is_city_number = |order: usize| {
            let name =
                |row: &Row| instance.city_name(instance.city(number::id(row.cell(order)).ok()?)?);
            place(&"stop") == Some(order)
                && place(&"name") == Some(column)
                && rows.iter().all(|row| name(row) == Some(row.cell(column)))
        };
        let orders: Vec<usize> = orders.filter(|&order| !is_city_number(order)).collect();
        sort(&mut rows, &header, &orders)?;
        Ok(Route {
            cities: rows
                .iter()
                .map(|row| (row.line, row.cell(column)))
                .collect(),
            is_numbered: place(&"name").is_some_and(|name| name != column),
        })
    };
    Some(read())
}

/// Puts the rows in the order of the first of these columns that counts them.
fn sort(rows: &mut [Row], header: &Row, orders: &[usize]) -> Result<(), Error> {
    let mut fault = None;
    for &order in orders {
        let place = |row: &Row| number::whole(row.cell(order));
        let mut places: Vec<_> = rows.iter().map(|row| (place(row), row.line)).collect();
        if places.is_sorted() {
            return Ok(());
        }
        places.sort_unstable();
        // Other numbers may be those of customers' orders, which say nothing of the route.
        let first = i64::from(places[0].0 != Some(0));
        let mut counted = (first..).zip(&places);
        let Some((due, &(_, line))) = counted.find(|&(due, &(place, _))| place != Some(due)) else {
            rows.sort_by_key(place);
            return Ok(());
        };
        let cause = format!(
            "the column {} does not count the stops: expected {due} here; mend it, or rename it to keep the \
             rows' order",
            quoted(header.cell(order))
        );
        fault.get_or_insert(Error::at(line, cause));
    }
    fault.map_or(Ok(()), Err)
}

/// One column beside the row numbers of pandas or R, which have an empty heading or none.
fn beside_an_index(mut rows: Rows<'_>) -> Option<Result<Route<'_>, Error>> {
    let header = rows.next()?.ok()?;
    let is_quoted = matches!(header.cells[..], [name] if header.text.starts_with('"') && number::id(name).is_err());
    if !is_quoted && !matches!(header.cells[..], ["", _]) {
        return None;
    }
    let city = |row| match row {
        Ok(Row { line, cells, .. }) if cells.len() == 2 => {
            number::id(cells[0]).ok().map(|_| (line, cells[1]))
        }
        _ => None,
    };
    let cities: Vec<_> = rows.map(city).collect::<Option<_>>()?;
    if cities.is_empty() {
        return None;
    }
    Some(Ok(Route {
        cities,
        is_numbered: false,
    }))
}
