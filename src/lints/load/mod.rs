//! Finds the layers of a package: its manifests, their includes, Cargo's config and the profile.
//!
//! Nothing here runs a tool.

pub mod arguments;
pub mod config;
pub(crate) mod config_log;
pub(crate) mod files;
pub(crate) mod manifest;
pub mod profile;
