//! The files that a report writes: whole or not at all, and removed only if they are still ours.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io::Write;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::Folder;
use super::folder::STORE;
use crate::error::{Error, Result};

const LEDGER: &str = "written.json";
/// In letters, which take up to four of the 255 bytes that a file's name may have.
const LONGEST_NAME: usize = 56;

/// Replaces a file in one step. A `durable` file is on the disk before it takes the old one's place.
pub fn write_atomically(path: &Path, bytes: &[u8], durable: bool) -> Result<()> {
    let folder = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let write = || {
        // A link or a device, such as /dev/stdout, is written through and never replaced.
        if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
            return fs::write(path, bytes);
        }
        fs::create_dir_all(folder)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.prefix(".tourlab-").tempfile_in(folder)?;
        file.as_file_mut().write_all(bytes)?;
        if durable {
            file.as_file().sync_data()?;
        }
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(Error::io("write", path))
}

/// Keeps a file that is in the way as `NAME.orig`.
pub(super) fn move_aside(path: &Path) -> Result<()> {
    let mut aside = path.with_added_extension("orig");
    while aside.exists() {
        aside.add_extension("orig");
    }
    fs::rename(path, &aside).map_err(Error::io("move", path))?;
    tracing::warn!(
        "{} was in the way, and is now {}",
        path.display(),
        aside.display()
    );
    Ok(())
}

/// A name from a spec as one harmless path component, unlike those in `taken` on any file system.
pub fn file_name(name: &str, taken: &mut HashSet<String>) -> String {
    let keep = |c: char| {
        if c.is_alphanumeric() || "-_.".contains(c) {
            c
        } else {
            '_'
        }
    };
    let mut safe = name
        .chars()
        .map(keep)
        .take(LONGEST_NAME)
        .collect::<String>()
        .replace("..", "_");
    if name.chars().count() > LONGEST_NAME {
        safe += &format!("-{:08x}", crc32fast::hash(name.as_bytes()));
    }
    let safe = Some(safe.trim_matches(['.', '-']))
        .filter(|safe| !safe.is_empty())
        .unwrap_or("_");
    let mut candidates =
        std::iter::once(safe.to_owned()).chain((2..).map(|number| format!("{safe}-{number}")));
    candidates
        .find(|candidate| taken.insert(candidate.to_lowercase()))
        .unwrap_or_default()
}

/// Writes a report's files and remembers their checksums, so that the next report can clear away
/// those that it no longer makes.
pub struct Written {
    folder: PathBuf,
    before: BTreeMap<String, u32>,
    now: Mutex<BTreeMap<String, u32>>,
}

impl Written {
    pub fn new(folder: &Folder) -> Self {
        let ledger = fs::read(folder.path().join(STORE).join(LEDGER)).unwrap_or_default();
        let before = serde_json::from_slice(&ledger).unwrap_or_default();
        Self {
            folder: folder.path().to_owned(),
            before,
            now: Mutex::default(),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    fn note(&self, name: &str, checksum: u32) {
        self.now
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(name.to_owned(), checksum);
    }

    /// `name` is relative to the folder, with forward slashes. Another file of that name, which no
    /// report of ours wrote or which was edited since, is moved aside.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        let path = self.path(name);
        let is_ours = |there: &[u8]| self.before.get(name) == Some(&crc32fast::hash(there));
        if fs::read(&path).is_ok_and(|there| there != bytes.as_ref() && !is_ours(&there)) {
            move_aside(&path)?;
        }
        write_atomically(&path, bytes.as_ref(), false)?;
        self.note(name, crc32fast::hash(bytes.as_ref()));
        Ok(())
    }

    /// Keeps a file of the last report that this one cannot make again.
    pub fn keep(&self, name: &str) {
        if let Some(&checksum) = self.before.get(name) {
            self.note(name, checksum);
        }
    }

    pub fn finish(self) -> Result<()> {
        let now = self
            .now
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        for (name, &checksum) in self
            .before
            .iter()
            .filter(|(name, _)| !now.contains_key(*name))
        {
            let inside = Path::new(name)
                .components()
                .all(|part| matches!(part, Component::Normal(_)));
            let path = self.folder.join(name);
            if inside && fs::read(&path).is_ok_and(|bytes| crc32fast::hash(&bytes) == checksum) {
                fs::remove_file(&path).map_err(Error::io("remove", &path))?;
            }
        }
        let ledger = serde_json::to_vec_pretty(&now).unwrap_or_default();
        write_atomically(&self.folder.join(STORE).join(LEDGER), &ledger, false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn file_names_stay_in_their_folder_and_apart() {
        let mut taken = HashSet::new();
        let names = ["../../etc/x", "a b", "A/B", "", "..", "eil51", "-rf"]
            .map(|name| file_name(name, &mut taken));
        assert_eq!(
            names,
            ["____etc_x", "a_b", "A_B-2", "_", "_-2", "eil51", "rf"]
        );
    }
}
