//! The entries of a matrix as files give them, and their conversion to whole numbers of one unit.

use crate::error::quoted;
use crate::{Error, Instance, limits};

/// Powers of ten up to this one are exact as floats.
const MOST_DECIMALS: u32 = 22;
/// A float holds every decimal number of up to 15 digits.
const MOST_UNITS: f64 = 1e15;

/// A whole or fractional weight from zero up, or a mark in its place. It takes 8 bytes, so that a matrix
/// is converted where it lies: a whole weight is itself, and a fractional one is its negative as a float.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Weight(i64);

impl Weight {
    pub const ZERO: Self = Self(0);
    /// Infinity, or a number that stands for it.
    pub const MISSING: Self = Self(-1);
    /// An empty cell.
    pub const BLANK: Self = Self(-2);
    /// `NaN`, `NA`, a dash and the like.
    pub const UNDEFINED: Self = Self(-3);
    /// Text or a negative number, which only the diagonal may hold.
    pub const INVALID: Self = Self(-4);

    pub fn of_whole(value: i64) -> Self {
        match value {
            ..0 => Self::INVALID,
            limits::LENGTH.. => Self::MISSING,
            _ => Self(value),
        }
    }

    pub fn of_real(value: f64) -> Self {
        if value.is_nan() {
            Self::UNDEFINED
        } else if value < 0.0 {
            Self::INVALID
        } else if value == (value as i64) as f64 || value >= limits::LENGTH as f64 {
            Self::of_whole(value as i64)
        } else {
            Self((-value).to_bits() as i64)
        }
    }

    /// A weight written with this decimal mark and no thousands separators.
    #[inline]
    pub fn parse(word: &str, decimal: u8) -> Self {
        const UNDEFINED: [&str; 9] = ["-", "--", "–", "—", "na", "n/a", "null", "none", "nil"];
        if let Some(weight) = Self::parse_short(word, decimal) {
            return weight;
        }
        if let Ok(whole) = word.parse() {
            return Self::of_whole(whole);
        }
        match word.parse() {
            Ok(real) if decimal == b'.' || !word.contains('.') => Self::of_real(real),
            _ if word.is_empty() => Self::BLANK,
            _ if word == "∞" => Self::MISSING,
            _ if UNDEFINED.iter().any(|mark| mark.eq_ignore_ascii_case(word)) => Self::UNDEFINED,
            _ => Self::INVALID,
        }
    }

    /// Up to 15 digits over a power of ten: both are exact, so their quotient is correctly rounded.
    #[inline]
    fn parse_short(word: &str, decimal: u8) -> Option<Self> {
        if word.len() > 15 || !word.as_bytes().last()?.is_ascii_digit() {
            return None;
        }
        let (mut digits, mut divisor) = (0_i64, 0_i64);
        for byte in word.bytes() {
            if byte.is_ascii_digit() {
                digits = 10 * digits + i64::from(byte - b'0');
                divisor *= 10;
            } else if byte == decimal && divisor == 0 {
                divisor = 1;
            } else {
                return None;
            }
        }
        Some(if divisor == 0 {
            Self(digits)
        } else {
            Self::of_real(digits as f64 / divisor as f64)
        })
    }

    /// None for a mark.
    #[inline]
    pub fn value(self) -> Option<f64> {
        match self.0 {
            0.. => Some(self.0 as f64),
            -4.. => None,
            _ => Some(-f64::from_bits(self.0 as u64)),
        }
    }

    pub fn whole(self) -> Option<i64> {
        (self.0 >= 0).then_some(self.0)
    }

    /// Why a word that was read as [`Weight::INVALID`] is no weight.
    pub fn fault(word: &str) -> String {
        if word
            .replace(',', ".")
            .parse()
            .is_ok_and(|value: f64| value < 0.0)
        {
            format!(
                "the weight {word} is negative; write inf for a missing edge, or add a constant to every \
                 weight, which keeps the best tour"
            )
        } else {
            format!("expected a number, found {}", quoted(word))
        }
    }
}

impl Instance {
    /// An instance from a full matrix of real weights, given row by row. Infinity marks a missing edge, and
    /// the diagonal is ignored.
    ///
    /// The weights are kept as whole numbers of a decimal unit, so sums are exact. Those that need more than
    /// 15 digits are rounded.
    ///
    /// ```
    /// use tourlab_tsplib::{Instance, Length, Metric};
    ///
    /// let no = f64::INFINITY;
    /// let ring = Instance::from_real_matrix("ring", 3, vec![0., 0.1, no, no, 0., 0.2, 0.4, no, 0.])?;
    /// assert_eq!(ring.length(&[0, 1, 2], Metric::Tsplib)?, Length::Real(0.7));
    /// assert!(ring.length(&[0, 2, 1], Metric::Tsplib).is_err());
    /// # Ok::<(), tourlab_tsplib::Error>(())
    /// ```
    pub fn from_real_matrix(
        name: impl Into<String>,
        cities: usize,
        matrix: Vec<f64>,
    ) -> Result<Self, Error> {
        limits::check_square(cities, matrix.len())?;
        let is_wrong = |&(cell, weight): &(usize, &f64)| {
            (weight.is_nan() || *weight < 0.0) && cell % (cities + 1) != 0
        };
        if let Some((cell, weight)) = matrix.iter().enumerate().find(is_wrong) {
            let (from, to) = (cell / cities + 1, cell % cities + 1);
            return Err(Error::new(format!(
                "the weight from city {from} to city {to} is {weight}; a weight is a number from zero up, \
                 or infinity for a missing edge"
            )));
        }
        let weights = matrix.into_iter().map(Weight::of_real).collect();
        Ok(Self::from_weights(cities, weights)?.with_name(name))
    }

    /// Every mark off the diagonal is a missing edge.
    pub(crate) fn from_weights(cities: usize, mut weights: Vec<Weight>) -> Result<Self, Error> {
        limits::check_square(cities, weights.len())?;
        weights
            .iter_mut()
            .step_by(cities + 1)
            .for_each(|weight| *weight = Weight::ZERO);
        let has_missing = weights.iter().any(|weight| weight.value().is_none());
        let values = || weights.iter().filter_map(|weight| weight.value());
        let heaviest = values().fold(0.0, f64::max);
        // There is room for the dummy city of an open path, and for the penalty on a missing edge.
        let edges = cities as f64 + 1.0;
        let room = limits::LENGTH as f64
            / if has_missing {
                1.01 * edges * edges
            } else {
                edges
            };
        let fits = |decimals: &u32| heaviest * scale(*decimals) <= room.min(MOST_UNITS);
        let most = (1..=MOST_DECIMALS).take_while(fits).last().unwrap_or(0);
        let (mut decimals, is_rounded) = decimals_needed(&weights, most);
        let lightest = values()
            .filter(|&value| value > 0.0)
            .fold(f64::MAX, f64::min);

        let factor = scale(decimals);
        let whole_factor = 10_i64.saturating_pow(decimals);
        let units = |weight: Weight| match (weight.whole(), weight.value()) {
            (Some(whole), _) => whole * whole_factor,
            (_, Some(real)) => nearest(real * factor),
            _ => -1,
        };
        let mut matrix: Vec<i64> = weights.into_iter().map(units).collect();
        while is_rounded
            && decimals > 0
            && matrix.iter().all(|&units| units <= 0 || units % 10 == 0)
        {
            matrix
                .iter_mut()
                .for_each(|units| *units = units.div_euclid(10));
            decimals -= 1;
        }
        let penalty = has_missing
            .then(|| penalize(&mut matrix, cities))
            .transpose()?;
        let mut instance = Self::from_matrix("", cities, matrix)?;
        instance.decimals = decimals;
        instance.penalty = penalty;
        if is_rounded && lightest * factor < 1e4 {
            instance.notes.push(format!(
                "the weights are rounded to {most} decimals, as the heaviest, {heaviest:e}, leaves room for no \
                 more; if it stands for a missing edge, write inf"
            ));
        }
        Ok(instance)
    }
}

/// The units in a weight of one.
pub(crate) fn scale(decimals: u32) -> f64 {
    (0..decimals).fold(1.0, |scale, _| 10.0 * scale)
}

#[inline]
fn nearest(value: f64) -> i64 {
    (value + 0.5) as i64
}

/// The fewest decimals, up to `most`, that hold every weight, and whether even those do not.
fn decimals_needed(weights: &[Weight], most: u32) -> (u32, bool) {
    let (mut decimals, mut factor) = (0, 1.0);
    let fractional = weights.iter().filter(|weight| weight.whole().is_none());
    for value in fractional.filter_map(|weight| weight.value()) {
        while nearest(value * factor) as f64 / factor != value {
            if decimals == most {
                return (most, true);
            }
            decimals += 1;
            factor *= 10.0;
        }
    }
    (decimals, false)
}

/// Gives each negative entry a weight above the length of every tour that has none, and returns it. The
/// margin keeps the two apart as floats too.
fn penalize(matrix: &mut [i64], cities: usize) -> Result<i64, Error> {
    let heaviest = |row: &[i64]| row.iter().copied().fold(0, i64::max);
    let longest = matrix
        .chunks(cities)
        .map(heaviest)
        .fold(0, i64::saturating_add);
    let penalty = longest.saturating_add(longest / 1024 + 1);
    if penalty > limits::LENGTH / cities as i64 {
        return Err(Error::new(format!(
            "with missing edges, the cities times the longest possible tour may come to {:e} at most; use a \
             larger unit",
            limits::LENGTH
        )));
    }
    for weight in matrix.iter_mut().filter(|weight| **weight < 0) {
        *weight = penalty;
    }
    Ok(penalty)
}
