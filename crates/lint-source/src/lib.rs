//! Reads and edits the lint attributes in Rust source.
//!
//! This crate knows no Cargo type, does no I/O and prints nothing.

#![warn(missing_docs)]

pub mod attributes;
pub mod crate_root;
pub mod generated;
pub mod list;
pub mod modules;
pub mod moved;
pub mod outline;
pub mod placement;
pub mod register;
pub mod script;
pub mod slots;
