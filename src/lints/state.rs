//! What `-Zlints` keeps in a [`GlobalContext`](crate::GlobalContext).

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use cargo_lint_table::include::Includes;
use cargo_lint_table::layer::Layer;
use cargo_lint_table::merge::Stack;

use super::layers::WorkspaceLints;
use super::load::config_log::ConfigLog;
use super::mode::CurrentMode;
use super::tools::{Answers, ReleaseQuery};

#[derive(Debug, Default)]
pub struct LintState {
    /// Which `cargo lints` command, if any, is driving Cargo.
    pub(super) mode: CurrentMode,

    /// The arguments of each alias that was expanded.
    pub(super) aliases: Mutex<Vec<Vec<OsString>>>,
    pub(crate) config_log: ConfigLog,
    pub(super) config: OnceLock<Vec<Arc<Layer>>>,
    /// The selected lint profile.
    pub(super) profile: OnceLock<Option<String>>,
    /// The profile in a `--config` argument that Cargo discarded.
    pub(super) dropped_profile: OnceLock<String>,

    pub(super) includes: Mutex<Includes>,
    /// By workspace root.
    pub(super) workspaces: Mutex<HashMap<PathBuf, WorkspaceLints>>,
    /// Whether any local manifest read so far has a source table.
    pub(super) has_source_tables: AtomicBool,

    pub(super) answers: Mutex<Answers>,
    /// By the compiler's working directory.
    pub(super) releases: Mutex<HashMap<PathBuf, Arc<ReleaseQuery>>>,
}

impl LintState {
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
