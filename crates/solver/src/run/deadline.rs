//! The one way in which work is cut short: by the time limit or by a cancel flag.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::outcome::StopReason;

/// The run must end now. Pass it on with `?`: the run keeps its best tour and knows the reason.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interrupted;

/// When a run, or one step of it, must end. Long steps poll it from any thread.
#[derive(Clone, Copy)]
pub(crate) struct Deadline<'a> {
    end: Option<Instant>,
    cancel: Option<&'a AtomicBool>,
    /// Cancels one step alone.
    cancel_step: Option<&'a AtomicBool>,
    is_hidden: bool,
}

impl<'a> Deadline<'a> {
    pub const NEVER: Self = Self {
        end: None,
        cancel: None,
        cancel_step: None,
        is_hidden: false,
    };

    /// Expires at `end`, or once `cancel` is set.
    pub fn new(end: Option<Instant>, cancel: Option<&'a AtomicBool>) -> Self {
        Self {
            end,
            cancel,
            ..Self::NEVER
        }
    }

    /// The same deadline, except that no step can plan by it. What it does not interrupt is then
    /// repeatable.
    pub fn hidden(self) -> Self {
        Self {
            is_hidden: true,
            ..self
        }
    }

    /// The deadline of a step that is no longer wanted once `flag` is set.
    pub fn cancelled_by(self, flag: &'a AtomicBool) -> Self {
        Self {
            cancel_step: Some(flag),
            ..self
        }
    }

    pub fn earlier_by(self, time: Duration) -> Self {
        let end = self.end.map(|end| end.checked_sub(time).unwrap_or(end));
        Self { end, ..self }
    }

    /// Why the deadline has expired, if it has.
    pub fn reason(&self) -> Option<StopReason> {
        let is_set = |flag: &AtomicBool| flag.load(Ordering::Relaxed);
        if self.cancel.is_some_and(is_set) || self.cancel_step.is_some_and(is_set) {
            Some(StopReason::Cancelled)
        } else if self.end.is_some_and(|end| Instant::now() >= end) {
            Some(StopReason::TimeLimit)
        } else {
            None
        }
    }

    pub fn expired(&self) -> bool {
        self.reason().is_some()
    }

    pub fn check(&self) -> Result<(), Interrupted> {
        if self.expired() {
            Err(Interrupted)
        } else {
            Ok(())
        }
    }

    /// Checks once in every `period` steps of a loop.
    #[inline]
    pub fn check_every(&self, period: usize, step: usize) -> Result<(), Interrupted> {
        if step % period == period - 1 {
            self.check()
        } else {
            Ok(())
        }
    }

    /// The seconds left, which are infinite without a deadline to plan by.
    pub fn remaining(&self) -> f64 {
        match self.end {
            Some(end) if !self.is_hidden => {
                end.saturating_duration_since(Instant::now()).as_secs_f64()
            }
            _ => f64::INFINITY,
        }
    }

    /// The deadline of a step that may take this share, up to 1, of the time left.
    pub fn share(&self, share: f64) -> Self {
        if self.is_hidden {
            return *self;
        }
        let now = Instant::now();
        let end = self
            .end
            .map(|end| now + end.saturating_duration_since(now).mul_f64(share));
        Self { end, ..*self }
    }

    /// The deadline of a step that may take up to `time`.
    pub fn within(&self, time: Duration) -> Self {
        let step_end = Instant::now() + time;
        Self {
            end: Some(self.end.map_or(step_end, |end| end.min(step_end))),
            ..*self
        }
    }
}
