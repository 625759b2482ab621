//! The catalog and the look-up of instances, against loopback servers and fake package clients.

mod catalog;
mod folders;
mod machine;
mod mirror;
#[cfg(unix)]
mod packages;
mod server;
