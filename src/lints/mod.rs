//! The `[lints]` table under `-Zlints`.
//!
//! [`cargo_lint_table`] decides. This module fetches what the engine needs from manifests, config
//! and tools, and delivers its answers. No hook changes a build without the gate.

pub mod arguments;
pub mod cache;
pub mod checks;
pub mod clippy;
pub mod config;
pub mod config_log;
pub mod crate_root;
pub mod files;
pub mod gate;
pub mod hook;
pub mod layers;
pub mod manifest;
pub mod metadata;
pub mod native;
pub mod ops;
pub mod origin;
pub mod package;
pub mod profile;
pub mod register;
pub mod report;
pub mod rerun;
pub mod schema;
pub mod tools;
pub mod units;
pub mod upstream_lints;
pub mod user_flags;
