//! Why instances could not be had.

use std::fmt;
use std::path::PathBuf;

/// A failure of the library.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Every request that failed. The message ends with the one command that fetches those missing.
    #[error(fmt = describe)]
    Unavailable(Vec<Fault>),
    /// A folder, the mirror's address or the timeout cannot be used.
    #[error("{0}")]
    Setting(String),
}

/// Why one name or path gave no instance.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// No source had this catalog instance.
    #[error("{name} is missing")]
    Missing {
        /// The catalog's spelling.
        name: &'static str,
        /// What went wrong at each source that might have had it.
        reasons: Vec<String>,
    },
    /// The request is not a catalog name, a file, or the name of a file in the local folders.
    #[error(
        "no instance {request:?}: it is not in the catalog, and there is no file {}; {}",
        path.display(),
        suggestion.as_ref().map_or("`tourlab list instances` shows the catalog".into(), |name| format!("did you mean {name:?}?"))
    )]
    Unknown {
        /// As the user wrote it.
        request: String,
        /// Where it would be as a path.
        path: PathBuf,
        /// A close name.
        suggestion: Option<String>,
    },
    /// One name stands for two instances.
    #[error("{first} and {second} differ but are both called {name:?}; rename one")]
    Ambiguous {
        /// The shared name.
        name: String,
        /// One of the instances.
        first: String,
        /// The other.
        second: String,
    },
    /// What the request asks does not suit the instance.
    #[error("{0}")]
    Unsuitable(String),
    /// A file holds several instances, and the request names none of them.
    #[error("{file} holds {count} instances; name one, from {file}#1 to {file}#{count}, or list the file in a spec", file = path.display())]
    Several {
        /// The file.
        path: PathBuf,
        /// How many it holds.
        count: usize,
    },
    /// The user's file is not a valid instance.
    #[error(transparent)]
    Invalid(#[from] tourlab_tsplib::Error),
}

fn describe(faults: &[Fault], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut lines = Vec::new();
    let (mut names, mut all_reasons) = (Vec::new(), Vec::new());
    for fault in faults {
        match fault {
            Fault::Missing { name, reasons } => {
                names.push(*name);
                for reason in reasons {
                    // A missing client is the reason for many instances at once.
                    if !all_reasons.contains(&reason) {
                        all_reasons.push(reason);
                    }
                }
            }
            other => lines.push(other.to_string()),
        }
    }
    if !names.is_empty() {
        let (noun, pronoun) = if names.len() == 1 {
            ("instance", "it")
        } else {
            ("instances", "them")
        };
        lines.push(format!("missing {noun}: {}", names.join(", ")));
        lines.extend(all_reasons.iter().map(|reason| format!("  {reason}")));
        lines.push(format!(
            "Give --instances a folder that holds {pronoun}, or download {pronoun} with:"
        ));
        lines.push(format!("  tourlab fetch {}", names.join(" ")));
    }
    f.write_str(&lines.join("\n"))
}
