//! The way in for instance files of every format.

use std::path::Path;

use crate::{Error, Instance, ReadAs, formats};

impl Instance {
    /// Reads an instance from a file; see [`Instance::parse`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        only(Self::read_all(path, None)?).map_err(|error| error.in_file(path))
    }

    /// Reads every instance of a file, which for most formats is one. Of several, the third of `set.txt`
    /// is named `set#3`.
    pub fn read_all(path: impl AsRef<Path>, read_as: Option<ReadAs>) -> Result<Vec<Self>, Error> {
        let path = path.as_ref();
        let mut instances = formats::read(path, read_as).map_err(|error| error.in_file(path))?;
        match &mut instances[..] {
            [only] if !only.name.is_empty() => {}
            [only] => only.name = name_of_file(path),
            several => {
                for (number, instance) in (1..).zip(several) {
                    instance.name = format!("{}#{number}", name_of_file(path));
                }
            }
        }
        Ok(instances)
    }

    /// Parses one instance: a TSPLIB95 file or its XML, coordinates, a matrix or an edge list as text or in
    /// a workbook, JSON, GeoJSON or a NumPy array. Text may be in any of the encodings of
    /// [`read_text`](crate::read_text). The content tells which it is, and [`Instance::read_as`] says so.
    ///
    /// ```
    /// use tourlab_tsplib::{Instance, Metric};
    ///
    /// let sheet = Instance::parse(b"Our depots;;\nName;X;Y\nMill;0;0\nQuay;1,5;2\n")?;
    /// assert_eq!(sheet.city_name(1), Some("Quay"));
    /// assert_eq!(sheet.length(&[0, 1], sheet.default_metric())?.as_f64(), 5.0);
    /// assert_eq!(sheet.length(&[0, 1], Metric::Tsplib)?.as_f64(), 6.0);
    /// # Ok::<(), tourlab_tsplib::Error>(())
    /// ```
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        only(Self::parse_all(bytes, None)?)
    }

    /// Parses every instance in a file's bytes.
    pub fn parse_all(bytes: &[u8], read_as: Option<ReadAs>) -> Result<Vec<Self>, Error> {
        formats::parse(bytes.to_vec(), read_as)
    }
}

fn only(instances: Vec<Instance>) -> Result<Instance, Error> {
    match <[Instance; 1]>::try_from(instances) {
        Ok([instance]) => Ok(instance),
        Err(several) => Err(Error::new(format!(
            "the file holds {} instances, where one was expected",
            several.len()
        ))),
    }
}

/// What to call the instance in a file: the file's name without `.gz` and one more extension.
///
/// ```
/// assert_eq!(tourlab_tsplib::name_of_file("data/depots.v2.csv.gz"), "depots.v2");
/// ```
pub fn name_of_file(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    let packed = path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let unpacked = if packed {
        path.with_extension("")
    } else {
        path.to_owned()
    };
    unpacked
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
