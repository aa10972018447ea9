//! The baseline of `cargo lints run`: the findings that are known, and do not fail a run.
//!
//! [`BaselineFile`] parses and renders `lints-baseline.toml`. [`Matching`] pairs the findings of a
//! run with its entries, and tells which entries are stale.
//!
//! This crate knows no Cargo type and does no I/O.

#![warn(missing_docs)]

mod configuration;
mod file;
mod matching;
mod pairing;
mod run;
#[cfg(test)]
mod tests;
pub mod text;

pub use self::configuration::{Configuration, Release};
pub use self::file::{Anchor, BaselineEntry, BaselineFile, Conflicts, FILE_NAME, OUT_DIR};
pub use self::matching::{EntryId, Matching};
pub use self::run::{FindingRef, LintStatus, LintedPackage, LintedUnit, Sources};
