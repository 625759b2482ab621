//! `tourlab generate`

use std::path::{Path, PathBuf};

use super::streams::{counted, print};
use crate::error::{Error, Result};
use crate::instances::Generated;
use crate::store::write_atomically;

#[derive(clap::Args)]
pub struct Arguments {
    /// uniform, clustered, grid, lines or asymmetric
    #[arg(value_name = "KIND")]
    family: String,
    /// The size of each instance
    #[arg(long, value_name = "N")]
    cities: usize,
    /// How many to make; a larger count only adds instances
    #[arg(long, value_name = "K", default_value_t = 1)]
    count: usize,
    /// Another seed gives other instances
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// The folder for their TSPLIB files [default: one instance goes to stdout, and more to this folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let batch = Generated::batch(&self.family, self.cities, self.count, self.seed)
            .map_err(Error::Input)?;
        let folder = self.out.as_deref().unwrap_or(Path::new("."));
        for (number, generated) in (1..).zip(&batch) {
            let instance = generated.instance()?;
            let ending = if instance.is_symmetric() {
                "tsp"
            } else {
                "atsp"
            };
            let digits = self.count.to_string().len();
            let path = folder.join(format!(
                "{}-{number:0digits$}.{ending}",
                generated.set_name()
            ));
            let mut text = Vec::new();
            instance
                .write(&mut text)
                .map_err(Error::io("write", &path))?;
            if self.out.is_none() && self.count == 1 {
                return print(String::from_utf8_lossy(&text));
            }
            if std::fs::read(&path).is_ok_and(|there| there != text) {
                return Err(Error::at(
                    path.display(),
                    "another file has this name; choose another --out",
                ));
            }
            write_atomically(&path, &text, false)?;
        }
        print(format_args!(
            "Wrote {} to {}\n",
            counted(batch.len(), "instance"),
            folder.display()
        ))
    }
}
