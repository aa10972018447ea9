//! The resolved layers of a package and of a workspace.

use std::sync::{Arc, OnceLock};

use cargo_lint_table::layer::Layer;
use cargo_lint_table::merge::Stack;
use cargo_util_schemas::manifest::TomlLints;
use serde_json::value::RawValue;

use crate::GlobalContext;

#[derive(Debug)]
pub struct PackageLints {
    /// What the manifests say. Only this is packaged.
    pub written: Stack,
    /// The same, with Cargo's config and the selected profile if the package is local.
    pub stack: Stack,
    pub(super) is_local: bool,
    /// The table as `cargo metadata` reports it.
    pub(super) json: OnceLock<Box<RawValue>>,
    /// The table as the normalized manifest holds it.
    pub(super) native: OnceLock<TomlLints>,
}

#[derive(Clone, Debug)]
pub struct WorkspaceLints {
    pub table: Arc<Layer>,
    /// Shared by every member that inherits the table and adds nothing.
    pub inherited: Arc<PackageLints>,
}

impl PackageLints {
    pub fn new(written: Stack, is_local: bool, gctx: &GlobalContext) -> Arc<PackageLints> {
        let stack = match is_local {
            true => gctx.lints().with_config(&written),
            false => written.clone(),
        };
        Arc::new(PackageLints {
            written,
            stack,
            is_local,
            json: OnceLock::new(),
            native: OnceLock::new(),
        })
    }
}
