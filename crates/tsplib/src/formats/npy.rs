//! What `numpy.save` writes: points, a matrix, or a batch of either.

use super::Transcript;
use crate::table::Hints;
use crate::weight::Weight;
use crate::{Error, Instance, ReadAs, limits};

const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn recognizes(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

struct Array<'a> {
    /// NumPy's letter for the type, and the bytes of one number.
    kind: char,
    size: usize,
    is_big_endian: bool,
    is_column_major: bool,
    /// Instances, rows and columns.
    shape: [usize; 3],
    data: &'a [u8],
}

pub(super) fn parse(bytes: &[u8], read_as: Option<ReadAs>) -> Result<Vec<Instance>, Error> {
    let array = Array::new(bytes).ok_or_else(|| {
        Error::new(
            "the NumPy file is cut short, or holds no array of real numbers with two or three axes",
        )
    })?;
    let instances = (0..array.shape[0]).map(|index| array.instance(index, read_as));
    instances
        .map(|instance| Ok(instance?.found_in("a NumPy array")))
        .collect()
}

impl<'a> Array<'a> {
    fn new(bytes: &'a [u8]) -> Option<Self> {
        let (length, start) = match *bytes.get(MAGIC.len()..MAGIC.len() + 6)? {
            [1, _, low, high, ..] => (usize::from(u16::from_le_bytes([low, high])), 10),
            [_, _, a, b, c, d] => (u32::from_le_bytes([a, b, c, d]) as usize, 12),
            _ => return None,
        };
        let (header, data) = bytes[start..].split_at_checked(length)?;
        let header = str::from_utf8(header).ok()?;
        let after = |key: &str| Some(header.split_once(key)?.1.split_once(':')?.1.trim_start());
        let mut kind = after("descr")?.split('\'').nth(1)?.chars();
        let sizes = after("shape")?
            .strip_prefix('(')?
            .split_once(')')?
            .0
            .split_terminator(',');
        let sizes: Vec<usize> = sizes
            .map(|size| size.trim().parse().ok())
            .collect::<Option<_>>()?;
        let array = Self {
            is_big_endian: kind.next()? == '>',
            kind: kind.next()?,
            size: kind.as_str().parse().ok()?,
            is_column_major: after("fortran_order")?.starts_with("True"),
            shape: match sizes[..] {
                [rows, columns] => [1, rows, columns],
                [count, rows, columns] => [count, rows, columns],
                _ => return None,
            },
            data,
        };
        let needed = array
            .shape
            .iter()
            .try_fold(array.size, |product, &size| product.checked_mul(size))?;
        let is_real = matches!(
            (array.kind, array.size),
            ('f', 4 | 8) | ('i' | 'u', 1 | 2 | 4 | 8)
        );
        (is_real && (1..=data.len()).contains(&needed)).then_some(array)
    }

    /// A whole number stays whole, since a float may not hold it.
    fn get(&self, index: usize, row: usize, column: usize) -> Result<i64, f64> {
        let [count, rows, columns] = self.shape;
        let place = if self.is_column_major {
            (column * rows + row) * count + index
        } else {
            (index * rows + row) * columns + column
        };
        let mut bytes = [0; 8];
        bytes[..self.size].copy_from_slice(&self.data[place * self.size..][..self.size]);
        if self.is_big_endian {
            bytes[..self.size].reverse();
        }
        let (bits, unused) = (u64::from_le_bytes(bytes), 64 - 8 * self.size);
        match (self.kind, self.size) {
            ('f', 4) => Err(f32::from_bits(bits as u32).into()),
            ('f', _) => Err(f64::from_bits(bits)),
            ('i', _) => Ok((bits << unused) as i64 >> unused),
            _ => i64::try_from(bits).map_err(|_| bits as f64),
        }
    }

    fn instance(&self, index: usize, read_as: Option<ReadAs>) -> Result<Instance, Error> {
        let [_, rows, columns] = self.shape;
        if rows == columns && rows > 3 && matches!(read_as, None | Some(ReadAs::Matrix)) {
            return self.matrix(index);
        }
        let mut transcript = Transcript::default();
        for row in 0..rows {
            for column in 0..columns {
                match self.get(index, row, column) {
                    Ok(whole) => transcript.number(whole),
                    Err(real) => transcript.real(real),
                }
            }
            transcript.end_row()?;
        }
        transcript.instance(Hints::of_array(read_as))
    }

    fn matrix(&self, index: usize) -> Result<Instance, Error> {
        let cities = self.shape[1];
        limits::check_square(cities, cities * cities)?;
        let mut weights = limits::room(cities * cities)?;
        for (row, column) in
            (0..cities).flat_map(|row| (0..cities).map(move |column| (row, column)))
        {
            let number = self.get(index, row, column);
            let weight = number.map_or_else(Weight::of_real, Weight::of_whole);
            if row != column && matches!(weight, Weight::INVALID | Weight::UNDEFINED) {
                let value = number.map_or_else(|real| real, |whole| whole as f64);
                return Err(Error::new(format!(
                    "[{row}, {column}] is {value}; a weight is a number from zero up, or inf for a missing edge"
                )));
            }
            weights.push(weight);
        }
        Ok(Instance::from_weights(cities, weights)?.described("a matrix"))
    }
}
