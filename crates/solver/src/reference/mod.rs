//! The reference solvers: the yardstick that the papers' algorithms are measured against.

mod assignment;
mod auto;
mod bound;
mod clock;
mod construct;
mod eax;
mod exact;
mod graph;
mod improver;
mod incumbent;
mod kd_tree;
mod lin_kernighan;
mod neighbors;
mod union_find;

pub use auto::Auto;
pub use bound::lower_bound;
pub use eax::Eax;
pub use exact::Exact;
pub(crate) use improver::Improver;
pub use lin_kernighan::LinKernighan;

type Random = rand_pcg::Pcg64Mcg;
