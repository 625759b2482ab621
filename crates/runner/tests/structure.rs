//! The rules of docs/architecture.md on which module may use which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each module may use only those before it.
const SOLVER: &str = "error union_find run problem tour search operators exact algorithms bench";
const RUNNER: &str =
    "instances error host spec store plan execute analysis tune report route harness commands";

/// The files of a crate's modules, each with its code, less comments and tests.
fn sources(package: &str) -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("..")
        .join(package)
        .join("src");
    let mut sources = Vec::new();
    for entry in walkdir::WalkDir::new(&root) {
        let path = entry.unwrap().into_path();
        let inside = path.strip_prefix(&root).unwrap().with_extension("");
        let is_module = !["lib", "main"].map(Path::new).contains(&inside.as_path());
        if path.extension().is_some_and(|found| found == "rs")
            && is_module
            && !inside.iter().any(|part| part == "tests")
        {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code: Vec<&str> = lines
                .filter(|line| !line.trim_start().starts_with("//"))
                .collect();
            sources.push((inside, code.join("\n")));
        }
    }
    assert!(sources.len() > 20, "{}", root.display());
    sources
}

/// The word that follows each `prefix` in some code.
fn words_after<'a>(code: &'a str, prefix: &str) -> impl Iterator<Item = &'a str> {
    code.split(prefix).skip(1).map(|rest| {
        rest.split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
            .unwrap()
    })
}

#[test]
fn each_module_uses_only_those_before_it() {
    for (package, order) in [("solver", SOLVER), ("runner", RUNNER)] {
        let rank = |module: &str| order.split(' ').position(|other| other == module);
        for (path, code) in sources(package) {
            let own = rank(path.iter().next().unwrap().to_str().unwrap())
                .expect("every module is listed");
            for used in words_after(&code, "crate::") {
                assert!(
                    rank(used).is_some_and(|used| used <= own),
                    "{package}: {} uses crate::{used}",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn no_siblings_in_the_solver_use_one_another_in_a_cycle() {
    let mut uses: BTreeMap<PathBuf, BTreeSet<PathBuf>> = BTreeMap::new();
    for (path, code) in sources("solver") {
        let module = if path.ends_with("mod") {
            path.parent().unwrap()
        } else {
            &path
        };
        let folder = module.parent().unwrap();
        uses.entry(module.into())
            .or_default()
            .extend(words_after(&code, "super::").map(|word| folder.join(word)));
        // A path from the root is a use by each folder around the file, of the sibling that it leads into.
        for used in code.split("crate::").skip(1) {
            let parts = used
                .split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':')
                .next()
                .unwrap();
            let used: PathBuf = parts.split("::").collect();
            let shared = module.iter().zip(&used).take_while(|(a, b)| a == b).count();
            if shared < module.iter().count() {
                let [from, to] =
                    [module, &used].map(|path| path.iter().take(shared + 1).collect::<PathBuf>());
                uses.entry(from).or_default().insert(to);
            }
        }
    }
    while let Some(leaf) = uses
        .iter()
        .find(|(_, used)| used.iter().all(|used| !uses.contains_key(used)))
    {
        let leaf = leaf.0.clone();
        uses.remove(&leaf);
    }
    assert!(
        uses.is_empty(),
        "these are in a cycle, or use one: {:?}",
        uses.keys()
    );
}

#[test]
fn no_name_stands_for_two_types_in_the_solver() {
    let mut places: BTreeMap<String, PathBuf> = BTreeMap::new();
    for (path, code) in sources("solver") {
        for name in ["struct ", "enum ", "trait "]
            .into_iter()
            .flat_map(|keyword| words_after(&code, keyword))
        {
            if name.starts_with(char::is_uppercase) {
                assert_eq!(
                    places.insert(name.into(), path.clone()),
                    None,
                    "{name} is also in {}",
                    path.display()
                );
            }
        }
    }
    assert!(places.contains_key("KdTree"));
}
