//! Running the user's own package clients.

use std::fs::File;
use std::io::{self, Seek};
use std::path::{self, Path};
use std::process::{Command, Stdio};
use std::time::Duration;

use wait_timeout::ChildExt;

use super::Environment;
use super::wanted::{FILE_BYTES, read_bounded};

/// Runs the first of `launchers` that works. `folder` is an empty one, so that no project around
/// the user's working folder affects the client.
pub(super) fn run(
    launchers: &[&str],
    arguments: &str,
    folder: &Path,
    environment: &Environment,
) -> Result<(), String> {
    let limit = environment.time_limit()?;
    let mut first_failure = None;
    for launcher in launchers {
        let failed = |error: io::Error| format!("cannot run {launcher}: {error}");
        // A file, unlike a pipe, neither fills up nor waits for the client's own children.
        let log = tempfile::tempfile().map_err(failed)?;
        let spawned = command(launcher, &log, environment).and_then(|mut command| {
            command
                .args(arguments.split(' '))
                .current_dir(folder)
                .spawn()
        });
        let mut child = match spawned {
            Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
            Err(error) => {
                first_failure.get_or_insert(failed(error));
                continue;
            }
            Ok(child) => child,
        };
        return match child.wait_timeout(limit).map_err(failed)? {
            Some(status) if status.success() => Ok(()),
            Some(status) => {
                let failure = format!("{launcher} failed ({status}){}", complaint(log));
                // A launcher that runs would only fail again under another name.
                if launchers.len() == 1 || is_alive(launcher, folder, limit, environment) {
                    return Err(failure);
                }
                first_failure.get_or_insert(failure);
                continue;
            }
            None => {
                child.kill().and_then(|()| child.wait()).map_err(failed)?;
                Err(format!(
                    "{launcher} timed out after {} s; TOURLAB_TIMEOUT sets this limit",
                    limit.as_secs_f64()
                ))
            }
        };
    }
    Err(first_failure
        .unwrap_or_else(|| format!("{} is not installed, or not on PATH", launchers[0])))
}

/// A script whose interpreter or package is gone cannot even tell its version.
fn is_alive(launcher: &str, folder: &Path, limit: Duration, environment: &Environment) -> bool {
    let ask = || -> io::Result<bool> {
        let mut command = command(launcher, &tempfile::tempfile()?, environment)?;
        let mut child = command.arg("--version").current_dir(folder).spawn()?;
        let status = child.wait_timeout(limit)?;
        child.kill().and_then(|()| child.wait()).ok();
        Ok(status.is_some_and(|status| status.success()))
    };
    ask().unwrap_or(false)
}

fn command(launcher: &str, log: &File, environment: &Environment) -> io::Result<Command> {
    let mut words = launcher.split(' ');
    let mut command = Command::new(words.next().unwrap_or(launcher));
    command
        .args(words)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(log.try_clone()?);
    command
        .env("PATH", &environment.path)
        .env("CARGO_TERM_COLOR", "never");
    command
        .env("PIP_NO_INPUT", "1")
        // That setting guards against installing, and nothing is installed here.
        .env("PIP_REQUIRE_VIRTUALENV", "0")
        .env_remove("PIP_REQUIRE_VENV")
        .env("PIP_DISABLE_PIP_VERSION_CHECK", "1");
    if let Some(home) = &environment.cargo_home {
        command.env("CARGO_HOME", path::absolute(home)?);
    }
    Ok(command)
}

/// The client's first line of error, or else its last line, after a colon.
fn complaint(mut log: File) -> String {
    let bytes = log
        .rewind()
        .ok()
        .and_then(|()| read_bounded(log, FILE_BYTES).ok())
        .unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let line = lines
        .clone()
        .find(|line| line.to_lowercase().starts_with("error"))
        .or(lines.next_back());
    line.map(|line| format!(": {line:.300}"))
        .unwrap_or_default()
}
