//! What one Cargo process works out once and then shares.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use cargo_lint_table::include::Includes;
use cargo_lint_table::layer::Layer;

use crate::lints::load::config_log::ConfigLog;
use crate::lints::load::layers::PackageLints;
use crate::lints::tools::{Answers, Release};

#[derive(Debug, Default)]
pub struct Cache {
    pub(in crate::lints) includes: Mutex<Includes>,
    /// By the workspace's root folder.
    pub(in crate::lints) workspaces: Mutex<HashMap<PathBuf, WorkspaceLints>>,
    /// The words of each alias that the command line led to.
    pub(in crate::lints) aliases: Mutex<Vec<Vec<OsString>>>,
    pub(crate) config_log: ConfigLog,
    pub(in crate::lints) config: OnceLock<Vec<Arc<Layer>>>,
    /// The selected lint profile.
    pub(in crate::lints) profile: OnceLock<Option<String>>,
    /// The one in a `--config` argument that Cargo did not keep.
    pub(in crate::lints) dropped_profile: OnceLock<String>,
    pub(in crate::lints) hook: Mutex<Option<Arc<dyn crate::lints::compile::hook::UnitHook>>>,
    pub(in crate::lints) answers: Mutex<Answers>,
    /// By the folder that the compiler runs in.
    pub(in crate::lints) releases: Mutex<HashMap<PathBuf, Arc<Release>>>,
    /// Whether a local manifest that has been read has a source table.
    pub(in crate::lints) has_source_tables: AtomicBool,
    /// Set while the copies of git includes are being replaced, since they may be missing.
    pub(in crate::lints) skip_git_includes: AtomicBool,
}

#[derive(Clone, Debug)]
pub struct WorkspaceLints {
    pub table: Arc<Layer>,
    /// Shared by every member that inherits the table and adds nothing.
    pub inherited: Arc<PackageLints>,
}

impl Cache {
    pub(super) fn has_source_tables(&self) -> bool {
        self.has_source_tables.load(Ordering::Relaxed)
    }

    pub fn workspace(&self, root: &Path) -> Option<WorkspaceLints> {
        self.workspaces.lock().unwrap().get(root).cloned()
    }

    /// The layers from Cargo's config, once a local manifest has been read.
    pub fn config(&self) -> &[Arc<Layer>] {
        self.config.get().map_or(&[], Vec::as_slice)
    }
}
