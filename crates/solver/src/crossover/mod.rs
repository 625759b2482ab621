//! The crossovers. Each is one file with an [`Operator`], named in the list below.

mod alternating_edges;
mod breeder;
mod custom;
mod cut_and_splice;
mod cx;
mod dpx;
mod emx;
mod heuristic;
mod nearest_link;
mod ox;
mod pmx;
mod subtour_chunks;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use breeder::Breeder;
pub use custom::{CustomCrossover, Mating, Recombine};
use serde::{Deserialize, Serialize};

use crate::encoding::Encoding;
use crate::random::Random;
use crate::tour::Tour;
use crate::weights::Weights;

macro_rules! crossovers {
    ($($(#[$doc:meta])* $variant:ident => $new:expr,)*) => {
        /// A way to make children from two tours. Any of them can be named in any genetic
        /// algorithm, and all of them work on asymmetric instances.
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Crossover {
            $($(#[$doc])* $variant,)*
            /// A crossover of your own, from [`Crossover::custom`]. A spec cannot name it.
            #[serde(skip_deserializing)]
            Custom(CustomCrossover),
        }

        impl Crossover {
            /// Every built-in crossover.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            fn operator<'a>(&'a self, weights: &'a Weights) -> Box<dyn Operator + 'a> {
                match self {
                    $(Self::$variant => Box::new($new(weights)),)*
                    Self::Custom(custom) => Box::new(custom.operator(weights)),
                }
            }
        }
    };
}

crossovers! {
    /// Partially mapped: exchanges a segment, and mends repeats through the segment's mapping.
    Pmx => pmx::Pmx::new,
    /// Order: keeps a segment, and fills in the rest in the other parent's order.
    Ox => ox::Ox::new,
    /// Cycle: the first cycle of positions from one parent, and all else from the other.
    Cx => cx::Cx::first_cycle,
    /// Cycle, taking the cycles from each parent in turn.
    CxAlternating => cx::Cx::alternating,
    /// Follows an edge of each parent in turn.
    AlternatingEdges => alternating_edges::AlternatingEdges::new,
    /// Follows each parent in turn for a random number of edges.
    SubtourChunks => subtour_chunks::SubtourChunks::new,
    /// Follows the lighter of the parents' two outgoing edges.
    Heuristic => heuristic::Heuristic::new,
    /// One-point crossover on the ordinal encoding.
    CutAndSplice => |_| cut_and_splice::CutAndSplice,
    /// Edge map: follows a parent's edge to the city that has the fewest such edges left.
    Emx => emx::Emx::new,
    /// Distance preserving: keeps the common edges, and joins the fragments by near, new edges.
    Dpx => dpx::Dpx::new,
    /// Goes to the nearer of the next unvisited cities in the two parents.
    OneWay => nearest_link::NearestLink::one_way,
    /// Goes to the nearest of the unvisited cities on either side in the two parents.
    TwoWay => nearest_link::NearestLink::two_way,
}

/// A crossover with its buffers for one run.
trait Operator {
    /// Fills one or two `children`, without allocating. It may set a length that it knows, which
    /// spares measuring that child.
    fn cross(&mut self, parents: [&Tour; 2], children: &mut [Tour], random: &mut Random);

    /// How parents and children are written.
    fn encoding(&self) -> Encoding {
        Encoding::Path
    }

    /// Whether identical parents always give copies of themselves, so that the work can be skipped.
    fn copies_identical_parents(&self) -> bool {
        false
    }
}

/// Each child with its parents: the second child has them the other way round.
fn families<'a, 'b>(
    [a, b]: [&'a Tour; 2],
    children: &'b mut [Tour],
) -> impl Iterator<Item = (&'b mut Tour, [&'a Tour; 2])> {
    children.iter_mut().zip([[a, b], [b, a]])
}
