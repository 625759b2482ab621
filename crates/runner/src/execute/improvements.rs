//! The improvements that an external program appends to `{progress}`, timed as they appear.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::Duration;

use tourlab_solver::TracePoint;

use crate::store::StoredPoint;

const LONGEST_LINE: usize = 200;

pub struct Improvements {
    file: File,
    /// The start of a line whose end is not written yet.
    pending: Vec<u8>,
    lines: u64,
    /// Lengths are in the units of the program's instance. Without a count, the line's number serves for thinning.
    trace: Vec<TracePoint>,
    pub evaluations: Option<u64>,
    fault: Option<String>,
}

impl Improvements {
    pub fn create(path: &Path) -> io::Result<Self> {
        File::create(path)?;
        Ok(Self {
            file: File::open(path)?,
            pending: Vec::new(),
            lines: 0,
            trace: Vec::new(),
            evaluations: None,
            fault: None,
        })
    }

    /// Takes the lines that have appeared since the last call.
    pub fn read(&mut self, elapsed: Duration) {
        const MOST_AT_ONCE: u64 = 1 << 24;
        let mut bytes = std::mem::take(&mut self.pending);
        if self.fault.is_some()
            || (&self.file)
                .take(MOST_AT_ONCE)
                .read_to_end(&mut bytes)
                .is_err()
        {
            return;
        }
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            if !line.ends_with(b"\n") && line.len() <= LONGEST_LINE {
                self.pending = line.to_vec();
                continue;
            }
            self.lines += 1;
            let line = String::from_utf8_lossy(&line[..line.len().min(LONGEST_LINE)]);
            if self.take(&line, elapsed).is_none() {
                let (number, line) = (self.lines, line.trim());
                self.fault = Some(format!(
                    "line {number} of {{progress}} is {line:?}; write a length, and after it the evaluations so far if you count them"
                ));
                return;
            }
        }
    }

    fn take(&mut self, line: &str, elapsed: Duration) -> Option<()> {
        let length = match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] => return Some(()),
            [length] => length,
            [length, count] => {
                self.evaluations = self.evaluations.max(Some(count.parse().ok()?));
                length
            }
            _ => return None,
        };
        let length: f64 = length.parse().ok().filter(|length| *length >= 0.0)?;
        if self
            .trace
            .last()
            .map_or(length.is_finite(), |best| length < best.length.as_f64())
        {
            let evaluations = self.evaluations.unwrap_or(self.lines);
            TracePoint {
                generation: 0,
                evaluations,
                seconds: elapsed.as_secs_f64(),
                length: length.into(),
            }
            .append_to(&mut self.trace);
        }
        Some(())
    }

    /// The curve down to the program's tour, of `length` in its own units, within `rounding` of them. A report
    /// of a shorter tour than that is not believed.
    pub fn trace(
        &self,
        length: f64,
        rounding: f64,
        scale: f64,
        seconds: f64,
    ) -> Result<Vec<StoredPoint>, String> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        let stored = |point: &TracePoint| StoredPoint {
            evaluations: self.evaluations.map_or(0, |_| point.evaluations),
            length: point.length.as_f64() / scale,
            ..StoredPoint::of(point)
        };
        let longer = self
            .trace
            .partition_point(|point| point.length.as_f64() > length + rounding);
        let found = self
            .trace
            .get(longer)
            .filter(|point| point.length.as_f64() >= length - rounding);
        let end = StoredPoint {
            generation: 0,
            evaluations: self.evaluations.unwrap_or(0),
            seconds,
            length: length / scale,
        };
        Ok(self.trace[..longer]
            .iter()
            .map(stored)
            .chain([found.map_or(end, stored)])
            .collect())
    }
}
