//! Numbers as people and spreadsheets write them: decimal commas, thousands separators and degrees.

use std::borrow::Cow;

use crate::error::quoted;
use crate::weight::Weight;
use crate::{Error, number};

/// Characters that can only separate thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What a file's surroundings say about a value like `1.234` or `1,234`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Context {
    /// A point is decimal unless another value shows otherwise.
    Plain,
    /// Spreadsheets put semicolons between cells where the comma is decimal.
    Semicolons,
    /// A container stores numbers, so their points are decimal.
    Stored,
    /// Degrees never reach a thousand, so either mark is decimal.
    Degrees,
}

/// One file's decimal mark.
pub(crate) struct Notation {
    decimal: char,
    /// Says how a value that has two readings was read.
    pub note: Option<String>,
}

impl Default for Notation {
    fn default() -> Self {
        Self {
            decimal: '.',
            note: None,
        }
    }
}

/// What one value shows of the decimal mark.
enum Evidence {
    Shows(char),
    /// This mark may be decimal or may separate thousands.
    Doubtful(char),
}

impl Notation {
    /// Settles the decimal mark from all of a file's coordinates, each with its line.
    pub fn infer<'a>(
        words: impl Iterator<Item = (usize, &'a str)>,
        context: Context,
    ) -> Result<Self, Error> {
        let mut shown: Option<(char, usize, &str)> = None;
        let mut doubts: Vec<(char, usize, &str)> = Vec::new();
        let (mut has_whole, mut rules_out_thousands) = (false, context != Context::Plain);
        for (line, word) in words.take_while(|_| context != Context::Degrees) {
            if shown.is_none() && !rules_out_thousands && !word.contains('.') {
                let digits = word.trim_start_matches('-');
                if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
                    has_whole = true;
                    rules_out_thousands = digits.len() > 3;
                }
            }
            match (evidence(word), shown) {
                (Some(Evidence::Shows(mark)), None) => shown = Some((mark, line, word)),
                (Some(Evidence::Shows(mark)), Some((other, first_line, first)))
                    if mark != other =>
                {
                    let (word, first) = (quoted(word), quoted(first));
                    let cause = format!(
                        "{word} and {first} on line {first_line} disagree on whether the decimal mark is a point or a comma"
                    );
                    return Err(Error::at(line, cause));
                }
                (Some(Evidence::Doubtful(mark)), _)
                    if doubts.iter().all(|doubt| doubt.0 != mark) =>
                {
                    doubts.push((mark, line, word));
                }
                _ => {}
            }
        }
        let usual = if context == Context::Semicolons {
            ','
        } else {
            '.'
        };
        let decimal = shown.map_or(usual, |(mark, ..)| mark);
        let note = match (doubts.iter().find(|doubt| doubt.0 != decimal), shown) {
            (Some(&(_, line, word)), None) => {
                let cause = format!(
                    "{} may have three decimals or a thousands separator, and no other value tells which; \
                     remove the separators, or add a fourth decimal",
                    quoted(word)
                );
                return Err(Error::at(line, cause));
            }
            (Some(&(_, line, word)), Some((_, _, proof))) => Some(format!(
                "line {line}: {} is read with a thousands separator, since {} shows the decimal mark",
                quoted(word),
                quoted(proof)
            )),
            (None, None) if decimal == ',' => doubts.first().map(|&(_, line, word)| {
                format!(
                    "line {line}: {} is read with a decimal comma, as is usual between semicolons",
                    quoted(word)
                )
            }),
            (None, None) if has_whole && !rules_out_thousands => doubts.first().map(|&(_, line, word)| {
                format!(
                    "line {line}: {} is read with a decimal point, but the whole numbers are all below 1000, so it \
                     may separate thousands; if so remove the points, and if not add a fourth decimal",
                    quoted(word)
                )
            }),
            (None, _) => None,
        };
        Ok(Self { decimal, note })
    }

    #[inline]
    pub fn weight(&self, word: &str) -> Weight {
        match Weight::parse(word, self.decimal as u8) {
            Weight::INVALID => respell(word, self.decimal)
                .map_or(Weight::INVALID, |plain| Weight::parse(&plain, b'.')),
            weight => weight,
        }
    }

    /// A finite coordinate.
    pub fn real(&self, word: &str) -> Result<f64, String> {
        number::real(&respell(word, self.decimal).unwrap_or(word.into()))
    }
}

/// Whether a word is a number in some notation, finite or not.
pub(crate) fn is_numeric(word: &str) -> bool {
    ['.', ',']
        .into_iter()
        .any(|decimal| reads_with(word, decimal))
}

fn reads_with(word: &str, decimal: char) -> bool {
    respell(word, decimal).is_some_and(|plain| plain.parse::<f64>().is_ok())
}

fn evidence(word: &str) -> Option<Evidence> {
    let mark = word.chars().find(|c| matches!(c, '.' | ','))?;
    match (reads_with(word, '.'), reads_with(word, ',')) {
        (true, true) => Some(Evidence::Doubtful(mark)),
        (true, false) => Some(Evidence::Shows('.')),
        (false, true) => Some(Evidence::Shows(',')),
        (false, false) => None,
    }
}

/// The word with a decimal point and no separators, unless its separators are misplaced.
fn respell(word: &str, decimal: char) -> Option<Cow<'_, str>> {
    let is_plain = |byte: u8| {
        byte.is_ascii_alphanumeric() || b"+-".contains(&byte) || byte == b'.' && decimal == '.'
    };
    if word.bytes().all(is_plain) {
        return Some(word.into());
    }
    // Word processors turn a hyphen into a minus sign or a dash.
    let (sign, unsigned) = match word.strip_prefix(['-', '−', '–']) {
        Some(rest) => ("-", rest),
        None => ("", word.strip_prefix('+').unwrap_or(word)),
    };
    let (whole, fraction) = unsigned
        .split_once(decimal)
        .map_or((unsigned, None), |(a, b)| (a, Some(b)));
    let is_separator = |c: char| matches!(c, '.' | ',') || SPACERS.contains(&c);
    // "1," is a cell and its delimiter, not a number.
    if fraction == Some("") && decimal == ',' || !is_well_grouped(whole.split(is_separator)) {
        return None;
    }
    let whole = whole.replace(is_separator, "");
    Some(
        fraction
            .map_or_else(
                || format!("{sign}{whole}"),
                |fraction| format!("{sign}{whole}.{fraction}"),
            )
            .into(),
    )
}

/// One group, or groups of three digits after a shorter first. Indian numbers have twos in between.
fn is_well_grouped<'a>(mut groups: impl DoubleEndedIterator<Item = &'a str>) -> bool {
    let (Some(first), Some(last)) = (groups.next(), groups.next_back()) else {
        return true;
    };
    let has_digits = |group: &str, fewest| {
        (fewest..=3).contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    has_digits(first, 1)
        && !first.starts_with('0')
        && has_digits(last, 3)
        && groups.all(|group| has_digits(group, 2))
}

/// An angle such as `-33.87`, `33,87° S` or `33°52'12"S`. `hemispheres` are its positive and negative letters.
pub(crate) fn degrees(word: &str, hemispheres: [char; 2]) -> Result<f64, String> {
    let plain = |part: &str| number::real(&part.replace(',', ".").replace(['−', '–'], "-"));
    if word.parse::<f64>().is_ok() {
        return number::real(word);
    }
    let [positive, negative] = hemispheres;
    let unreadable = || {
        format!(
            "expected degrees, such as -12.5 or 12°30'{negative}, found {}",
            quoted(word)
        )
    };
    let capitals = word.to_uppercase();
    let lettered = |letter| {
        capitals
            .strip_suffix(letter)
            .or_else(|| capitals.strip_prefix(letter))
    };
    let bare = lettered(positive).or(lettered(negative));
    let angle = bare.unwrap_or(&capitals).trim();
    let marks = ['°', 'º', '\'', '′', '’', '"', '″', '”'];
    let parts = angle
        .split(marks)
        .map(str::trim)
        .filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts
        .take(4)
        .map(plain)
        .collect::<Result<_, _>>()
        .map_err(|_| unreadable())?;
    let Some((&first, rest)) = parts.split_first() else {
        return Err(unreadable());
    };
    // Each mark must follow the unit that it stands for, or 12°30" would pass for minutes.
    let in_order = angle
        .matches(marks)
        .zip(["°º", "'′’", "\"″”'’"])
        .all(|(mark, due)| due.contains(mark));
    let sound = in_order
        && rest.len() <= 2
        && rest.iter().all(|part| (0.0..=60.0).contains(part))
        && parts[..rest.len()].iter().all(|part| part.fract() == 0.0)
        && !(bare.is_some() && first.is_sign_negative());
    if !sound {
        return Err(unreadable());
    }
    let size = first.abs()
        + rest
            .iter()
            .zip([60.0, 3600.0])
            .map(|(part, per_degree)| part / per_degree)
            .sum::<f64>();
    Ok(
        if first.is_sign_negative() || lettered(negative).is_some() {
            -size
        } else {
            size
        },
    )
}
