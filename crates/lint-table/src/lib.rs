//! The engine behind Cargo's `[lints]` table.
//!
//! ```text
//! TOML with spans -> layers -> merged table -> plan -> flags | findings | plain table
//! ```
//!
//! The engine knows no Cargo type, does no I/O and prints nothing. Bad input gives a value and a
//! list of [problems](problem::Problem).

mod address;
pub mod catalog;
pub mod checks;
pub mod command_line;
pub mod comments;
mod deprecated;
pub mod edit;
mod entry;
pub mod flags;
pub mod generate;
pub mod include;
pub mod json_schema;
pub mod layer;
pub mod lower;
pub mod merge;
pub mod migrate;
pub mod name;
pub mod options;
pub mod parse;
pub mod plain;
pub mod plan;
pub mod problem;
pub mod profile;
pub mod scope;
pub mod source;
pub mod version;
