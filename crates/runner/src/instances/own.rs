//! The user's own files: where they are, which a pattern or a folder stands for, and what they hold.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use tourlab_tsplib::{Instance, ReadAs, name_of_file};

use super::request::{Request, SMALLEST_SET, split_member};
use super::search::Search;
use super::{Best, Fault, Loaded, catalog, folders};

/// Reads each file once.
#[derive(Default)]
pub(super) struct OwnFiles(Mutex<HashMap<(PathBuf, Option<ReadAs>), Contents>>);

type Contents = Result<Arc<[Loaded]>, tourlab_tsplib::Error>;

/// The paths that a request may mean: no shell has expanded a spec's `~`, and it may come from Windows.
fn spellings(request: &str, base: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let in_home = request
        .strip_prefix("~/")
        .and_then(|rest| Some(dirs::home_dir()?.join(rest)));
    [base.join(request), base.join(request.replace('\\', "/"))]
        .into_iter()
        .chain(in_home)
}

/// The file at a path, or else the files of that name in the first local folder that has any.
fn copies(search: &Search, request: &str, base: &Path) -> Vec<PathBuf> {
    if let Some(path) = spellings(request, base).find(|path| path.exists() && !path.is_dir()) {
        return vec![path];
    }
    let mut in_folders = search.folders().iter().map(|folder| {
        folder
            .instances_called(request)
            .map(Path::to_owned)
            .collect()
    });
    in_folders
        .find(|copies: &Vec<_>| !copies.is_empty())
        .unwrap_or_default()
}

/// The instance files in a folder, or those that match a pattern, in order.
fn matches(request: &str, base: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = match spellings(request, base).find(|path| path.is_dir()) {
        Some(_) if request.is_empty() => Vec::new(),
        Some(folder) => {
            let entries = folder.read_dir().into_iter().flatten().flatten();
            entries
                .map(|entry| entry.path())
                .filter(|path| folders::may_be_an_instance(path))
                .collect()
        }
        None => {
            let base = PathBuf::from(glob::Pattern::escape(&base.to_string_lossy()));
            let options = glob::MatchOptions {
                require_literal_leading_dot: true,
                ..glob::MatchOptions::new()
            };
            let found = spellings(request, &base)
                .filter_map(|pattern| glob::glob_with(pattern.to_str()?, options).ok());
            found
                .flatten()
                .flatten()
                .filter(|path| !folders::is_a_tour(path))
                .collect()
        }
    };
    paths.retain(|path| path.is_file());
    paths.sort();
    paths.dedup();
    paths
}

impl OwnFiles {
    fn read(&self, search: &Search, path: &Path, read_as: Option<ReadAs>) -> Contents {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let read = || {
            let instances = Instance::read_all(path, read_as)?;
            let is_alone = instances.len() == 1;
            let loaded = |instance: Instance| {
                let mut name = if is_alone {
                    name_of_file(path)
                } else {
                    instance.name().into()
                };
                let entry = catalog::identify(&instance);
                match catalog::find(&name) {
                    Some(namesake) if entry == Some(namesake) => name.clone_from(&namesake.name),
                    Some(namesake) => search.notice(&format!(
                        "{} differs from the catalog's {}, whose best known lengths do not apply to it",
                        path.display(),
                        namesake.name
                    )),
                    None => {}
                }
                Loaded::new(instance.with_name(name), Some(path.to_owned()), entry)
            };
            Ok(instances.into_iter().map(loaded).collect())
        };
        known
            .entry((path.to_owned(), read_as))
            .or_insert_with(read)
            .clone()
    }

    /// The instance of a request that is not the catalog's.
    pub fn load(&self, search: &Search, request: &Request, base: &Path) -> Result<Loaded, Fault> {
        let written = request.path.trim();
        let (mut paths, mut member) = (copies(search, written, base), None);
        if let Some((file, number)) = split_member(written).filter(|_| paths.is_empty()) {
            (paths, member) = (copies(search, file, base), Some(number));
        }
        let pick = |path: &PathBuf| {
            let all = self.read(search, path, request.read_as())?;
            match member {
                None if all.len() == 1 => Ok(all[0].clone()),
                Some(number) if (1..=all.len()).contains(&number) => Ok(all[number - 1].clone()),
                _ => Err(Fault::Several {
                    path: path.clone(),
                    count: all.len(),
                }),
            }
        };
        let Some((first, others)) = paths.split_first() else {
            let path = base.join(written);
            if path.is_dir() && !written.is_empty() {
                self.read(search, &path, None)?;
            }
            let suggestion =
                catalog::suggest(&name_of_file(written)).or_else(|| catalog::suggest(written));
            return Err(Fault::Unknown {
                request: written.into(),
                path,
                suggestion: suggestion.map(String::from),
            });
        };
        let first = pick(first)?;
        others
            .iter()
            .try_for_each(|other| first.check_same(&pick(other)?))?;
        Ok(first)
    }

    /// A request for each instance of a file, a folder or a pattern. One that names nothing, or a file that
    /// cannot be read, stays as it is, and fails when it is loaded.
    pub fn members(
        &self,
        search: &Search,
        request: &Request,
        base: &Path,
    ) -> (Vec<Request>, String) {
        let written = request.path.trim();
        let of_file = |path: &Path, written: &str| {
            let count = self
                .read(search, path, request.read_as())
                .map_or(1, |all| all.len());
            let member = |number| {
                if count == 1 {
                    written.to_owned()
                } else {
                    format!("{written}#{number}")
                }
            };
            (1..=count)
                .map(|number| Request {
                    path: member(number),
                    ..request.clone()
                })
                .collect::<Vec<_>>()
        };
        if let Some(path) = copies(search, written, base).first() {
            return (of_file(path, &request.path), name_of_file(path));
        }
        let of_match = |path: &PathBuf| {
            let relative = path.strip_prefix(base).unwrap_or(path).to_string_lossy();
            // A file without an extension may bear a catalog name.
            of_file(
                path,
                &if catalog::find(&relative).is_some() {
                    format!("./{relative}")
                } else {
                    relative.into()
                },
            )
        };
        let members: Vec<Request> = matches(written, base).iter().flat_map(of_match).collect();
        let members = if members.is_empty() {
            vec![request.clone()]
        } else {
            members
        };
        (members, written.trim_end_matches('/').to_owned())
    }
}

/// Names the members of one entry. Its `name` is theirs if there is one, and otherwise their set's.
pub(super) fn into_set(mut members: Vec<Request>, set: String) -> Result<Vec<Request>, String> {
    let count = members.len();
    if count == 1 {
        return Ok(members);
    }
    if matches!(members[0].best_known, Some(Best::Given(_))) {
        return Err(format!(
            "one best_known cannot be that of the {count} instances of {set:?}; use \"tour\" or \"solve\""
        ));
    }
    let given = members[0].name.clone();
    for (number, member) in (1..).zip(&mut members) {
        member.name = given.as_ref().map(|name| format!("{name}#{number}"));
        member.set = (count >= SMALLEST_SET).then(|| given.clone().unwrap_or_else(|| set.clone()));
    }
    Ok(members)
}
