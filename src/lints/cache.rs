//! What one Cargo process works out once and then shares.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use cargo_lint_table::include::Includes;
use cargo_lint_table::layer::Layer;
use cargo_lint_table::merge::Stack;

pub use crate::lints::layers::WorkspaceLints;
use crate::lints::load::config_log::ConfigLog;
use crate::lints::tools::{Answers, Release};

#[derive(Debug, Default)]
pub struct Cache {
    pub(super) includes: Mutex<Includes>,
    /// By the workspace's root folder.
    pub(super) workspaces: Mutex<HashMap<PathBuf, WorkspaceLints>>,
    /// The words of each alias that the command line led to.
    pub(super) aliases: Mutex<Vec<Vec<OsString>>>,
    pub(crate) config_log: ConfigLog,
    pub(super) config: OnceLock<Vec<Arc<Layer>>>,
    /// The selected lint profile.
    pub(super) profile: OnceLock<Option<String>>,
    /// The one in a `--config` argument that Cargo did not keep.
    pub(super) dropped_profile: OnceLock<String>,
    pub(super) hook: Mutex<Option<Arc<dyn crate::lints::compile::hook::UnitHook>>>,
    pub(super) answers: Mutex<Answers>,
    /// By the folder that the compiler runs in.
    pub(super) releases: Mutex<HashMap<PathBuf, Arc<Release>>>,
    /// Whether a local manifest that has been read has a source table.
    pub(super) has_source_tables: AtomicBool,
    /// Set while the copies of git includes are being replaced, since they may be missing.
    pub(super) skip_git_includes: AtomicBool,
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

    pub(super) fn selected_profile(&self) -> Option<&str> {
        self.profile.get()?.as_deref()
    }

    /// Adds what applies to local packages only: Cargo's config and the selected profile.
    pub(super) fn with_config(&self, written: &Stack) -> Stack {
        written
            .then(self.config())
            .with_profile(self.selected_profile())
    }
}
