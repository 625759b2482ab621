//! A JSON document as a tree that keeps the order of keys and cannot outgrow a limit.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use crate::{Error, limits};

pub(crate) enum Json {
    Null,
    Whole(i64),
    Real(f64),
    Text(Box<str>),
    List(Box<[Json]>),
    Object(Box<[(String, Json)]>),
}

impl Json {
    /// The value of a key, in any letter case.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let found = self
            .fields()?
            .iter()
            .find(|(other, _)| other.eq_ignore_ascii_case(key));
        found.map(|(_, value)| value)
    }

    pub fn fields(&self) -> Option<&[(String, Self)]> {
        if let Self::Object(fields) = self {
            Some(fields)
        } else {
            None
        }
    }

    pub fn items(&self) -> Option<&[Self]> {
        if let Self::List(items) = self {
            Some(items)
        } else {
            None
        }
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Whole(whole) => Some(whole as f64),
            Self::Real(real) => Some(real),
            _ => None,
        }
    }

    /// Text, or a number as text.
    pub fn label(&self) -> Option<String> {
        match self {
            Self::Text(text) => Some(text.to_string()),
            Self::Whole(whole) => Some(whole.to_string()),
            Self::Real(real) => Some(real.to_string()),
            _ => None,
        }
    }

    pub fn is_scalar(&self) -> bool {
        !matches!(self, Self::List(_) | Self::Object(_))
    }
}

pub(crate) fn parse(text: &str) -> Result<Json, Error> {
    parse_values(text, false)
}

/// JSON Lines as the list of its objects, if the first line is a whole object and another follows.
pub(crate) fn parse_lines(text: &str) -> Option<Result<Json, Error>> {
    let (first, rest) = text.trim_start().split_once('\n')?;
    let has_lines =
        rest.trim_start().starts_with('{') && matches!(parse(first), Ok(Json::Object(_)));
    has_lines.then(|| parse_values(text, true))
}

/// serde_json refuses a document that is nested more than 128 deep.
fn parse_values(text: &str, has_lines: bool) -> Result<Json, Error> {
    let text = with_standard_numbers(text);
    let mut reader = serde_json::Deserializer::from_str(&text);
    let room = Cell::new(limits::JSON_VALUES);
    let mut read = || {
        let mut values = vec![Reader(&room).deserialize(&mut reader)?];
        while has_lines && reader.end().is_err() {
            values.push(Reader(&room).deserialize(&mut reader)?);
        }
        reader.end()?;
        Ok::<_, serde_json::Error>(if has_lines {
            Json::List(values.into())
        } else {
            values.remove(0)
        })
    };
    read().map_err(|error| {
        let text = error.to_string();
        let cause = text
            .rsplit_once(" at line ")
            .map_or(&*text, |(cause, _)| cause);
        let cause = cause.replace("recursion limit exceeded", "it is nested too deeply");
        Error::at(
            error.line(),
            format!(
                "the JSON cannot be read at column {}: {cause}",
                error.column()
            ),
        )
    })
}

/// Python writes `Infinity` and `NaN`, which JSON lacks.
fn with_standard_numbers(text: &str) -> Cow<'_, str> {
    if !text.contains("Infinity") && !text.contains("NaN") {
        return text.into();
    }
    let mut standard = String::with_capacity(text.len());
    let mut in_string = false;
    for piece in text.split_inclusive('"') {
        if in_string {
            standard += piece;
        } else {
            standard += &piece.replace("Infinity", "1.0e+308").replace("NaN", "null");
        }
        let backslashes = piece
            .bytes()
            .rev()
            .skip(1)
            .take_while(|&byte| byte == b'\\')
            .count();
        in_string = !in_string || backslashes % 2 == 1;
    }
    standard.into()
}

/// Holds the number of values that may still be read.
#[derive(Clone, Copy)]
struct Reader<'a>(&'a Cell<usize>);

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Json;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Json, D::Error> {
        let too_many = || {
            de::Error::custom(format!(
                "it has more than the limit of {} values",
                limits::JSON_VALUES
            ))
        };
        self.0
            .set(self.0.get().checked_sub(1).ok_or_else(too_many)?);
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Json, E> {
        Ok(Json::Text(flag.to_string().into()))
    }

    fn visit_i64<E>(self, whole: i64) -> Result<Json, E> {
        Ok(Json::Whole(whole))
    }

    fn visit_u64<E>(self, whole: u64) -> Result<Json, E> {
        Ok(i64::try_from(whole).map_or(Json::Real(whole as f64), Json::Whole))
    }

    fn visit_f64<E>(self, real: f64) -> Result<Json, E> {
        Ok(Json::Real(real))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Json, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self)? {
            items.push(item);
        }
        Ok(Json::List(items.into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Json, A::Error> {
        let mut fields = Vec::new();
        while let Some(key) = object.next_key()? {
            fields.push((key, object.next_value_seed(self)?));
        }
        Ok(Json::Object(fields.into()))
    }
}
