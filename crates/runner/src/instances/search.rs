//! The order in which sources are tried for one catalog file.

use std::collections::HashSet;
use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::download::{self, Downloader};
use super::folders::Folder;
use super::packages::{Files, Package};
use super::wanted::{FILE_BYTES, Wanted, read_bounded};
use super::{Environment, Error, Sources, cache};

/// Where a file is.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location {
    /// Inside this program.
    Bundled,
    /// Among the user's files.
    Local(PathBuf),
    /// In the cache.
    Cache(PathBuf),
}

impl Location {
    /// The file, unless it is bundled.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Bundled => None,
            Self::Local(path) | Self::Cache(path) => Some(path),
        }
    }
}

/// The path, or `bundled`.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path() {
            Some(path) => path.display().fmt(f),
            None => f.pad("bundled"),
        }
    }
}

/// How far a search goes. Each step includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Reach {
    /// The folders and the cache.
    Files,
    /// Package archives that are on this machine.
    Archives,
    /// The package clients.
    Clients,
    /// The publishers, or the user's mirror.
    Publishers,
}

/// A verified file's content, and where the file is or why it could not be kept.
pub(super) type Found<T> = (T, Result<Location, String>);

/// The sources, and what has been learnt of them. Each folder is scanned, each client run and each notice
/// given at most once.
pub(super) struct Search {
    sources: Sources,
    environment: Environment,
    folders: OnceLock<Vec<Folder>>,
    archives: [OnceLock<Result<Files, String>>; 2],
    downloaded: [OnceLock<Result<Files, String>>; 2],
    downloader: OnceLock<Result<Downloader, String>>,
    said: Mutex<HashSet<String>>,
}

impl Search {
    pub fn new(sources: Sources, environment: Environment) -> Self {
        Self {
            sources,
            environment,
            folders: OnceLock::new(),
            archives: Default::default(),
            downloaded: Default::default(),
            downloader: OnceLock::new(),
            said: Mutex::default(),
        }
    }

    /// Refuses a mistyped setting even when this search would not need it.
    pub fn check_settings(&self) -> Result<(), Error> {
        if let Some(folder) = self.sources.folders.iter().find(|folder| !folder.is_dir()) {
            return Err(Error::Setting(format!(
                "--instances: {} is not a folder",
                folder.display()
            )));
        }
        self.environment.time_limit().map_err(Error::Setting)?;
        self.sources
            .mirror
            .as_deref()
            .map_or(Ok(()), download::check_mirror)
            .map_err(Error::Setting)
    }

    pub fn cache(&self) -> Option<&std::path::Path> {
        self.environment.cache.as_deref()
    }

    pub fn notice(&self, line: &str) {
        if self
            .said
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(line.to_owned())
        {
            (self.sources.notice)(line);
        }
    }

    pub fn folders(&self) -> &[Folder] {
        self.folders.get_or_init(|| {
            for folder in self
                .environment
                .folders
                .iter()
                .filter(|folder| !folder.is_dir())
            {
                self.notice(&format!(
                    "TOURLAB_INSTANCES: {} is not a folder",
                    folder.display()
                ));
            }
            self.sources
                .folders
                .iter()
                .chain(&self.environment.folders)
                .map(|root| Folder::scan(root))
                .collect()
        })
    }

    /// The first copy that verifies, or what went wrong at each source.
    pub fn find<W: Wanted>(
        &self,
        wanted: &W,
        reach: Reach,
    ) -> Result<Found<W::Content>, Vec<String>> {
        let mut attempt = Attempt {
            search: self,
            wanted,
            reach,
            reasons: Vec::new(),
        };
        let found = attempt
            .files()
            .or_else(|| attempt.packages())
            .or_else(|| attempt.servers());
        found.ok_or(attempt.reasons)
    }

    fn package(&self, package: Package, run_client: bool) -> Option<&Result<Files, String>> {
        let on_disk =
            self.archives[package as usize].get_or_init(|| package.on_disk(&self.environment));
        let downloaded = &self.downloaded[package as usize];
        if on_disk.is_ok() {
            return Some(on_disk);
        }
        if !run_client || self.sources.mirror.is_some() {
            return downloaded.get();
        }
        Some(downloaded.get_or_init(|| {
            let (launchers, arguments) = package.command();
            self.notice(&format!(
                "getting {}, which carries TSPLIB: {} {arguments}",
                package.title(),
                launchers[0]
            ));
            package.download(&self.environment)
        }))
    }

    fn get(&self, address: &str) -> Result<Option<Vec<u8>>, String> {
        let mirror = self.sources.mirror.as_deref();
        let downloader = self
            .downloader
            .get_or_init(|| Ok(Downloader::new(self.environment.time_limit()?, mirror)));
        downloader.as_ref()?.get(address)
    }
}

/// One file's way through the sources.
struct Attempt<'a, W> {
    search: &'a Search,
    wanted: &'a W,
    reach: Reach,
    reasons: Vec<String>,
}

impl<W: Wanted> Attempt<'_, W> {
    fn files(&mut self) -> Option<Found<W::Content>> {
        let names = self.wanted.file_names();
        let folders = self.search.folders().iter();
        let local = folders.flat_map(|folder| names.iter().flat_map(|name| folder.named(name)));
        let cached = self.cache_path().filter(|path| path.is_file());
        for location in local
            .map(|path| Location::Local(path.to_owned()))
            .chain(cached.map(Location::Cache))
        {
            let file = File::open(location.path()?).map_err(|error| error.to_string());
            match file.and_then(|file| self.wanted.verify(&read_bounded(file, FILE_BYTES)?)) {
                Ok(content) => return Some((content, Ok(location))),
                Err(cause) => self.fail(format!("passing over {location}: {cause}")),
            }
        }
        None
    }

    fn packages(&mut self) -> Option<Found<W::Content>> {
        if self.reach < Reach::Archives || !self.wanted.is_published() {
            return None;
        }
        let name = self.wanted.file_names().swap_remove(0);
        for &package in Package::carrying(self.wanted.entry()) {
            let title = package.title();
            match self.search.package(package, self.reach >= Reach::Clients) {
                None => {}
                Some(Err(cause)) => self.fail(format!("{title}: {cause}")),
                Some(Ok(files)) => match files.get(&name.to_lowercase()) {
                    None => self.reasons.push(format!("{title} has no {name}")),
                    Some(bytes) => {
                        if let Some(found) = self.keep(bytes, &format!("{name} in {title}")) {
                            self.search
                                .notice(&format!("taking TSPLIB files from {title}"));
                            return Some(found);
                        }
                    }
                },
            }
        }
        None
    }

    fn servers(&mut self) -> Option<Found<W::Content>> {
        if self.reach < Reach::Publishers {
            return None;
        }
        for address in download::addresses(self.wanted, self.search.sources.mirror.as_deref()) {
            match self.search.get(&address) {
                Ok(None) => self.reasons.push(format!("{address}: not found (404)")),
                Ok(Some(bytes)) => {
                    if let Some(found) = self.keep(&bytes, &address) {
                        self.search.notice(&format!("downloaded {address}"));
                        return Some(found);
                    }
                }
                Err(reason) => self.fail(reason),
            }
        }
        None
    }

    /// Verifies bytes from outside, and only then lets them into the cache.
    fn keep(&mut self, bytes: &[u8], origin: &str) -> Option<Found<W::Content>> {
        let content = self
            .wanted
            .verify(bytes)
            .map_err(|cause| self.fail(format!("{origin}: {cause}")))
            .ok()?;
        let stored = match self.cache_path() {
            None => Err("this system has no cache folder".to_owned()),
            Some(path) => match cache::store(&path, bytes) {
                Ok(()) => Ok(Location::Cache(path)),
                Err(error) => Err(format!(
                    "cannot write to the cache {}: {error}",
                    path.parent()?.display()
                )),
            },
        };
        Some((
            content,
            stored.map_err(|cause| format!("{cause}; set TOURLAB_CACHE to a folder you can write")),
        ))
    }

    fn cache_path(&self) -> Option<PathBuf> {
        Some(
            self.search
                .environment
                .cache
                .as_ref()?
                .join(&self.wanted.file_names()[0]),
        )
    }

    /// Tells the user now, since a later source may succeed and leave no error to carry the reason.
    fn fail(&mut self, reason: String) {
        self.search.notice(&reason);
        self.reasons.push(reason);
    }
}
