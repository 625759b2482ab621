//! Distances in the plane, computed as fast as a large matrix could be read.

use tourlab_tsplib::{City, Point};

use super::fixed_point::nearest_unit;
use super::lookup::{Cost, Lookup};

/// Edges are measured this many at a time, so that their square roots become vector instructions.
const BATCH: usize = 8;

/// The first two coordinates times `scale`, if the points lie in the plane.
pub(super) fn flatten(points: &[Point], scale: f64) -> Option<Vec<[f64; 2]>> {
    let is_flat = points.iter().all(|point| point[2] == 0.0);
    is_flat.then(|| {
        points
            .iter()
            .map(|&[x, y, _]| [x * scale, y * scale])
            .collect()
    })
}

/// TSPLIB's `EUC_2D`: the distance rounded half up.
#[derive(Clone, Copy)]
pub(crate) struct RoundedPlane<'a>(pub(super) &'a [[f64; 2]]);

impl RoundedPlane<'_> {
    /// The distance with `rounding` added and the fraction cut off.
    #[inline(always)]
    pub fn rounded_by(self, a: City, b: City, rounding: f64) -> Cost {
        (Plane(self.0).square(a, b).sqrt() + rounding) as Cost
    }

    /// Whether the distance is at least `limit`, as far as can be told without a square root.
    #[inline(always)]
    pub fn is_surely_beyond(self, a: City, b: City, limit: Cost) -> bool {
        const MARGIN: f64 = 1.0 + 1e-12;
        Plane(self.0).square(a, b) > limit as f64 * limit as f64 * MARGIN
    }
}

impl Lookup for RoundedPlane<'_> {
    #[inline(always)]
    fn get(self, a: City, b: City) -> Cost {
        (Plane(self.0).square(a, b).sqrt() + 0.5) as Cost
    }
}

/// Unrounded distances, from coordinates in fixed-point units. The scale is a power of two, so it adds
/// no rounding.
#[derive(Clone, Copy)]
pub(crate) struct Plane<'a>(pub(super) &'a [[f64; 2]]);

impl Plane<'_> {
    #[inline(always)]
    fn square(self, a: City, b: City) -> f64 {
        let ([ax, ay], [bx, by]) = (self.0[a as usize], self.0[b as usize]);
        (ax - bx) * (ax - bx) + (ay - by) * (ay - by)
    }

    #[inline(always)]
    pub fn sum_in_batches(self, mut from: impl FnMut(City) -> City, targets: &[City]) -> Cost {
        let (batches, rest) = targets.as_chunks::<BATCH>();
        let mut sums = [0; BATCH];
        for batch in batches {
            let mut squares = [0.0; BATCH];
            for (square, &to) in squares.iter_mut().zip(batch) {
                *square = self.square(from(to), to);
            }
            for (sum, square) in sums.iter_mut().zip(squares) {
                *sum += nearest_unit(square.sqrt());
            }
        }
        sums.into_iter()
            .chain(rest.iter().map(|&to| self.get(from(to), to)))
            .sum()
    }
}

impl Lookup for Plane<'_> {
    #[inline(always)]
    fn get(self, a: City, b: City) -> Cost {
        nearest_unit(self.square(a, b).sqrt())
    }

    #[inline(always)]
    fn is_nearer(self, from: City, a: City, b: City) -> bool {
        self.square(from, a) < self.square(from, b)
    }

    #[inline]
    fn sum(self, from: impl FnMut(City) -> City, targets: &[City]) -> Cost {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            fn with_avx2(plane: Plane, from: impl FnMut(City) -> City, targets: &[City]) -> Cost {
                plane.sum_in_batches(from, targets)
            }
            // SAFETY: the processor has AVX2, which is all that the function asks. Square roots are
            // exactly rounded at any width, so the result is the same as without it.
            return unsafe { with_avx2(self, from, targets) };
        }
        self.sum_in_batches(from, targets)
    }
}
