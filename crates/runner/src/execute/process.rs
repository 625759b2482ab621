//! Runs a program so that nothing it started outlives it.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

const SHORTEST_POLL: Duration = Duration::from_millis(1);
const LONGEST_POLL: Duration = Duration::from_millis(20);

pub enum Ending {
    Exited(ExitStatus),
    TimedOut,
    Cancelled,
}

/// Runs a command in a process group of its own, and kills that group however the command ends.
/// `watch` is given the time so far, every few milliseconds and at the end.
pub fn supervise(
    command: &mut Command,
    deadline: Option<Duration>,
    cancel: &AtomicBool,
    mut watch: impl FnMut(Duration),
) -> io::Result<Ending> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let started = Instant::now();
    let mut group = Group(command.spawn()?);
    loop {
        // A hundredth of the time so far is fine enough for a curve.
        let status = group
            .0
            .wait_timeout((started.elapsed() / 100).clamp(SHORTEST_POLL, LONGEST_POLL))?;
        watch(started.elapsed());
        // A scheduler signals every process of a job, so a death after the flag is no fault of the program's.
        if cancel.load(Ordering::Relaxed) {
            return Ok(Ending::Cancelled);
        }
        match status {
            Some(status) => return Ok(Ending::Exited(status)),
            None if deadline.is_some_and(|deadline| started.elapsed() >= deadline) => {
                return Ok(Ending::TimedOut);
            }
            None => {}
        }
    }
}

struct Group(Child);

impl Drop for Group {
    fn drop(&mut self) {
        #[cfg(unix)]
        let _ = nix::sys::signal::killpg(
            nix::unistd::Pid::from_raw(self.0.id() as i32),
            nix::sys::signal::SIGKILL,
        );
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
