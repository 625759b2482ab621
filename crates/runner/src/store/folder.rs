use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::{Log, Manifest, Record, file_name, log, write_atomically};
use crate::error::{Error, Result};

pub(super) const STORE: &str = "store";
pub(super) const PACKED_LOG: &str = "runs.log.gz";
const LOG: &str = "runs.log";
const LOCK: &str = "folder.lock";
/// Files that a report overwrites, and that so must not be someone else's.
const OVERWRITTEN: [&str; 6] = [
    Manifest::FILE,
    "runs.csv",
    "summary.csv",
    "comparisons.csv",
    "claims.csv",
    "report.html",
];

/// Where an experiment of this name goes unless the user says otherwise.
pub fn default_folder(name: &str) -> PathBuf {
    Path::new("results").join(file_name(name, &mut Default::default()))
}

/// One share of an experiment's runs, parsed from `I/N` with I from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    pub(crate) const MOST: usize = 100_000;

    fn log_name(self) -> String {
        format!("shard-{}-of-{}.log", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((index, count)) if 1 <= index && index <= count && count <= Self::MOST => {
                Ok(Self { index, count })
            }
            _ => Err(format!(
                "write I/N with I from 1 to N, as in 2/8; N is at most {}",
                Self::MOST
            )),
        }
    }
}

/// An experiment's folder, held against other processes until it is dropped. Shards of one
/// experiment can hold it together, since each appends to a log of its own.
pub struct Folder {
    path: PathBuf,
    shard: Option<Shard>,
    _locks: Vec<File>,
}

impl Folder {
    /// Creates the folder if need be, and locks it for one process or for one shard.
    pub fn lock(path: &Path, shard: Option<Shard>) -> Result<Self> {
        Self::try_lock(path, shard)?.ok_or_else(|| {
            let cause = "locked: another tourlab process is using this folder; wait for it, or choose another with --out";
            Error::Failed(format!("{}: {cause}", path.display()))
        })
    }

    /// As [`Folder::lock`], but None if another process has it.
    pub fn try_lock(path: &Path, shard: Option<Shard>) -> Result<Option<Self>> {
        check_ownership(path)?;
        let store = path.join(STORE);
        fs::create_dir_all(&store).map_err(Error::io("create", &store))?;
        // Windows would keep readers out of a locked log, so there shards trust their scheduler.
        let own_log = shard.filter(|_| cfg!(unix)).map(Shard::log_name);
        let mut locks = Vec::new();
        for name in own_log.into_iter().chain([LOCK.to_owned()]) {
            let path = store.join(&name);
            let file = OpenOptions::new()
                .read(true)
                .append(true)
                .create(true)
                .open(&path);
            let file = file.map_err(Error::io("write", &path))?;
            // A shard waits, since the holder may be a sibling that is writing a report.
            let locked = match shard.filter(|_| name == LOCK) {
                Some(_) => file.try_lock_shared().or_else(|error| {
                    if !matches!(error, TryLockError::WouldBlock) {
                        return Err(error);
                    }
                    eprintln!(
                        "Waiting for another tourlab process to release {}",
                        path.display()
                    );
                    file.lock_shared().map_err(TryLockError::Error)
                }),
                None => file.try_lock(),
            };
            match locked {
                Ok(()) => locks.push(file),
                Err(TryLockError::WouldBlock) => return Ok(None),
                // Some cluster file systems have no locks. Checksums still guard the records.
                Err(TryLockError::Error(error)) => {
                    tracing::warn!("cannot lock {}: {error}", path.display())
                }
            }
        }
        Ok(Some(Self {
            path: path.to_owned(),
            shard,
            _locks: locks,
        }))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn own_log(&self) -> PathBuf {
        self.path
            .join(STORE)
            .join(self.shard.map_or(LOG.into(), Shard::log_name))
    }

    pub fn log(&self) -> Result<Log> {
        Log::open(self.own_log())
    }

    pub fn write_manifest(&self, manifest: &Manifest) -> Result<()> {
        let path = self.path.join(Manifest::FILE);
        let json = serde_json::to_vec_pretty(manifest)
            .map_err(|error| Error::io("write", &path)(error.into()))?;
        write_atomically(&path, &[&json, &b"\n"[..]].concat(), true)
    }

    /// Forgets the stored runs: all of them, or a shard's own. No other file is touched.
    pub fn clear(&self) -> Result<()> {
        match self.shard {
            Some(shard) => {
                let sibling = format!("-of-{}.log", shard.count);
                if let Some(other) = logs(&self.path)?
                    .iter()
                    .find(|path| !path.to_string_lossy().ends_with(&sibling))
                {
                    let cause = "--fresh on a shard would leave these runs, which are no shard's of this division; choose another --out";
                    return Err(Error::at(other.display(), cause));
                }
                File::create(self.own_log())
                    .map(drop)
                    .map_err(Error::io("clear", &self.own_log()))
            }
            None => logs(&self.path)?
                .iter()
                .try_for_each(|path| fs::remove_file(path).map_err(Error::io("remove", path))),
        }
    }

    /// Hands over every whole record in a folder's logs, and returns the number of damaged lines.
    pub fn read(path: &Path, visit: &mut dyn FnMut(Record)) -> Result<usize> {
        logs(path)?.iter().map(|path| log::read(path, visit)).sum()
    }
}

fn logs(folder: &Path) -> Result<Vec<PathBuf>> {
    let store = folder.join(STORE);
    let is_log = |name: &str| {
        let shard = name
            .strip_prefix("shard-")
            .and_then(|name| name.strip_suffix(".log"));
        name == LOG
            || name == PACKED_LOG
            || shard.is_some_and(|shard| shard.replace("-of-", "/").parse::<Shard>().is_ok())
    };
    let entries = match fs::read_dir(&store).and_then(Iterator::collect::<std::io::Result<Vec<_>>>)
    {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        entries => entries.map_err(Error::io("read", &store))?,
    };
    let ours = entries
        .iter()
        .filter(|entry| entry.file_name().to_str().is_some_and(is_log));
    let mut logs: Vec<_> = ours.map(|entry| entry.path()).collect();
    logs.sort();
    Ok(logs)
}

/// Refuses a folder in a later format, or one in which we would overwrite what we did not write.
fn check_ownership(folder: &Path) -> Result<()> {
    if folder.exists() && !folder.is_dir() {
        return Err(Error::at(
            folder.display(),
            "this is a file; --out takes a folder",
        ));
    }
    let manifest = fs::read(folder.join(Manifest::FILE)).unwrap_or_default();
    Manifest::check_version(&manifest).map_err(|cause| Error::at(folder.display(), cause))?;
    let foreign = OVERWRITTEN
        .iter()
        .map(|name| folder.join(name))
        .find(|path| path.exists());
    // The lock is looked for last, since a shard that starts beside us makes it before those files.
    match foreign
        .filter(|_| !folder.join(STORE).join(LOCK).exists() && Manifest::parse(&manifest).is_err())
    {
        Some(path) => Err(Error::at(
            path.display(),
            "tourlab did not write this file and will not overwrite it; choose another --out",
        )),
        None => Ok(()),
    }
}
