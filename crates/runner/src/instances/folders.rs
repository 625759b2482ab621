//! The files in the user's folders.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

/// What an instance or a tour may end in, before any `.gz`.
const EXTENSIONS: [&str; 14] = [
    ".tsp", ".atsp", ".tour", ".csv", ".tsv", ".txt", ".dat", ".xml", ".json", ".geojson", ".xlsx",
    ".ods", ".npy", ".qs",
];

fn key_of(path: &Path) -> String {
    key(&path.file_name().unwrap_or_default().to_string_lossy())
}

pub(super) fn is_a_tour(path: &Path) -> bool {
    [".tour", ".tour.txt", ".sol"]
        .iter()
        .any(|ending| key_of(path).ends_with(ending))
}

/// Whether a file in a folder of instances is one. Hidden files, an editor's lock files and a read-me are not.
pub(super) fn may_be_an_instance(path: &Path) -> bool {
    let name = key_of(path);
    let is_other = [".", "~$", "readme", "license"]
        .iter()
        .any(|start| name.starts_with(start));
    EXTENSIONS.iter().any(|extension| name.ends_with(extension)) && !is_other && !is_a_tour(path)
}

/// Those that a name may leave out. A file in any other format may be a copy or an export beside these.
const NAMED_ALONE: [&str; 5] = [".tsp", ".atsp", ".csv", ".tsv", ".txt"];

/// One folder's files at every depth, shallowest first.
pub(super) struct Folder {
    /// Each path with its file name in lower case and without `.gz`.
    files: Vec<(String, PathBuf)>,
}

impl Folder {
    /// Subfolders that cannot be read, and links that loop, are passed over.
    pub fn scan(root: &Path) -> Self {
        let entries = WalkDir::new(root).follow_links(true).into_iter().flatten();
        let mut files: Vec<_> = entries
            .filter(|entry| entry.file_type().is_file())
            .map(|entry| (key(&entry.file_name().to_string_lossy()), entry.into_path()))
            .filter(|(name, _)| EXTENSIONS.iter().any(|extension| name.ends_with(extension)))
            .collect();
        files.sort_by_cached_key(|(_, path)| (path.components().count(), path.clone()));
        Self { files }
    }

    /// The files of this name, in any letter case and gzipped or not. A browser may have added `.txt`.
    pub fn named(&self, file_name: &str) -> impl Iterator<Item = &Path> + use<'_> {
        let wanted = key(file_name);
        self.matching(move |name| matches!(name.strip_prefix(&wanted), Some("" | ".txt")))
    }

    /// The files that a name outside the catalog may mean, given with or without its extension.
    pub fn instances_called(&self, name: &str) -> impl Iterator<Item = &Path> + use<'_> {
        let wanted = key(name);
        self.matching(move |name| {
            name.strip_prefix(&wanted)
                .is_some_and(|rest| rest.is_empty() || NAMED_ALONE.contains(&rest))
        })
    }

    fn matching(&self, accept: impl Fn(&str) -> bool) -> impl Iterator<Item = &Path> {
        self.files
            .iter()
            .filter(move |(name, _)| accept(name))
            .map(|(_, path)| path.as_path())
    }
}

fn key(file_name: &str) -> String {
    file_name.to_lowercase().trim_end_matches(".gz").to_owned()
}
