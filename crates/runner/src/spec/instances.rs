//! A study's `instances`, with its patterns, folders, files of many and generators expanded.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use serde_json::Value;

use super::document::Setting;
use super::value::typed;
use crate::error::Result;
use crate::instances::{Entry, Library, Request};

/// Expands each list once, though every reading and profile asks for it.
pub struct Expander<'a> {
    library: &'a Library,
    folder: &'a Path,
    known: RefCell<HashMap<String, Vec<Request>>>,
}

impl<'a> Expander<'a> {
    pub fn new(library: &'a Library, folder: &'a Path) -> Self {
        Self {
            library,
            folder,
            known: RefCell::default(),
        }
    }

    pub fn requests(&self, setting: &Setting) -> Result<Vec<Request>> {
        let text = setting.value.to_string();
        if let Some(known) = self.known.borrow().get(&text) {
            return Ok(known.clone());
        }
        let mut requests = Vec::new();
        for entry in setting.get::<Vec<Value>>()? {
            let batches = match &entry {
                Value::String(path) => Ok(vec![vec![Request::plain(path)]]),
                Value::Object(_) => typed::<Entry>(&setting.key, &entry).and_then(Entry::requests),
                _ => Err(format!(
                    "an entry of {} must be a name, a path or a table; found {entry}",
                    setting.key
                )),
            };
            for batch in batches.map_err(|cause| setting.error(cause))? {
                requests.extend(
                    self.library
                        .expand(batch, self.folder)
                        .map_err(|cause| setting.error(cause))?,
                );
            }
        }
        let mut seen = HashSet::new();
        if let Some(request) = requests
            .iter()
            .find(|request| !seen.insert(request.name().to_lowercase()))
        {
            return Err(setting.error(format!(
                "{} has two entries named like {:?}; give one a `name`, in a table with its `path`",
                setting.key,
                if request.name.is_none() && request.generated.is_none() {
                    request.path.clone()
                } else {
                    request.name()
                }
            )));
        }
        self.known.borrow_mut().insert(text, requests.clone());
        Ok(requests)
    }
}

/// The names of some requests, with each set's once and with its size.
pub fn listed(requests: &[Request]) -> Vec<String> {
    let name = |members: &[Request]| match &members[0] {
        Request { set: Some(set), .. } => format!("{set} ({} instances)", members.len()),
        request if request.name.is_none() && request.generated.is_none() => request.path.clone(),
        request => request.name(),
    };
    requests
        .chunk_by(|a, b| a.set.is_some() && a.set == b.set)
        .map(name)
        .collect()
}
