//! The dual ratio test, with bound flipping and Harris's tolerance.

use super::program::Variable;

/// Smaller entries of the pivot row count as zero.
const LEAST_PIVOT: f64 = 1e-8;
/// A pivot below this share of an earlier breakpoint's gives way to that one.
const STABLE_SHARE: f64 = 0.05;

/// The length of the dual step at which a variable's reduced cost changes sign.
#[derive(Clone, Copy, Default)]
pub(super) struct Breakpoint {
    pub variable: u32,
    pub step: f64,
    /// The size of its entry in the pivot row.
    size: f64,
    /// By how much flipping it lowers the slope of the dual objective.
    drop: f64,
}

/// The result of the test.
pub(super) struct DualStep {
    /// The variable that enters the basis. With none, the program is infeasible.
    pub entering: Option<u32>,
    pub length: f64,
    /// What the step adds to the objective, and the slope after it.
    pub gain: f64,
    pub slope: f64,
}

/// The variables outside the basis, as the test sees them.
pub(super) struct PivotRow<'a> {
    /// Signed so that a step takes its multiple off the reduced costs.
    pub entries: &'a [f64],
    pub directions: &'a [f64],
    pub reduced: &'a [f64],
    pub variables: &'a [Variable],
}

#[derive(Clone, Default)]
pub(super) struct RatioTest {
    candidates: Vec<u32>,
    /// After a test, the variables that go to their other bound.
    pub passed: Vec<Breakpoint>,
}

impl RatioTest {
    /// The longest step that raises the dual objective, whose slope is the leaving variable's infeasibility.
    pub fn run(&mut self, row: &PivotRow, slope: f64, tolerance: f64, flat: f64) -> DualStep {
        self.list_breakpoints(row, slope, tolerance);
        let points = &mut self.passed;
        let mut left = slope;
        let last = points.iter().position(|point| {
            left -= point.drop;
            left <= flat
        });
        let chosen = last.map(|last| stable_choice(points, last, tolerance));
        let entering = chosen.map(|index| points[index]);
        points.truncate(chosen.min(last).unwrap_or(points.len()));
        let length = entering
            .or(points.last().copied())
            .map_or(0.0, |point| point.step.max(0.0));
        let lost = |point: &Breakpoint| point.drop * (length - point.step);
        DualStep {
            entering: entering.map(|point| point.variable),
            length,
            gain: slope * length - points.iter().map(lost).sum::<f64>(),
            slope: left,
        }
    }

    /// Sorts the breakpoints up to the first that would end the step by itself.
    fn list_breakpoints(&mut self, row: &PivotRow, slope: f64, tolerance: f64) {
        self.candidates.resize(row.entries.len(), 0);
        let mut count = 0;
        for (index, (entry, direction)) in row.entries.iter().zip(row.directions).enumerate() {
            self.candidates[count] = index as u32;
            count += usize::from(entry * direction > LEAST_PIVOT);
        }
        self.passed.clear();
        let mut longest = f64::INFINITY;
        for &variable in &self.candidates[..count] {
            let index = variable as usize;
            let size = row.entries[index].abs();
            let room = row.reduced[index] * row.directions[index];
            if room > longest * size {
                continue;
            }
            let drop = size * f64::from(row.variables[index].upper - row.variables[index].lower);
            if drop >= slope {
                longest = longest.min((room.max(0.0) + tolerance) / size);
            }
            self.passed.push(Breakpoint {
                variable,
                step: room / size,
                size,
                drop,
            });
        }
        self.passed.retain(|point| point.step <= longest);
        self.passed.sort_unstable_by(|a, b| {
            let by_step = a.step.total_cmp(&b.step);
            by_step.then(a.variable.cmp(&b.variable))
        });
    }
}

/// The breakpoint with a large pivot that is nearest to `last`, where the objective stops rising.
fn stable_choice(points: &[Breakpoint], last: usize, tolerance: f64) -> usize {
    let mut best = last;
    let mut longest = f64::INFINITY;
    for (index, point) in points.iter().enumerate().skip(last) {
        if point.step > longest {
            break;
        }
        longest = longest.min(point.step.max(0.0) + tolerance / point.size);
        if point.size > points[best].size {
            best = index;
        }
    }
    let earlier = &points[..last];
    let largest = earlier.iter().map(|point| point.size).fold(0.0, f64::max);
    let least = STABLE_SHARE * largest.min(1.0);
    if points[best].size >= least {
        return best;
    }
    let stable = earlier.iter().rposition(|point| point.size >= least);
    stable.unwrap_or(best)
}
