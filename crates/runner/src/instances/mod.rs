//! The catalog of benchmark instances, and where their files come from.
//!
//! A [`Library`] turns names and paths into instances. It looks in the user's folders, the cache, two
//! packages that carry TSPLIB and, on request, the publishers' sites, and checks what it finds against
//! the [`catalog`].

mod cache;
pub mod catalog;
mod client;
mod download;
mod error;
mod folders;
mod generate;
mod library;
mod own;
mod packages;
mod request;
mod search;
mod sources;
mod transport;
mod wanted;

pub use error::{Error, Fault};
pub use generate::Generated;
pub use library::{Fetched, Library, Loaded};
pub use request::{Best, Entry, Request, Route, SMALLEST_SET, stored};
pub use search::Location;
pub use sources::{Environment, Notice, Sources};
