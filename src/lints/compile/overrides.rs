//! What a command such as `cargo lints run` changes about a unit's compiler invocation.

use std::ffi::OsString;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct UnitOverrides {
    /// They precede the table's flags, since nothing overrides an earlier `forbid`.
    pub forced: Vec<String>,
    /// They follow the table's flags, and are among the inputs of the unit's lint results.
    pub arguments: Vec<String>,
    pub variables: Vec<(&'static str, OsString)>,
    pub sink: Option<Arc<dyn DiagnosticSink>>,
}

pub trait DiagnosticSink: Send + Sync {
    /// Receives a line of the tool's stderr, both raw and as it would be shown. Returns whether
    /// Cargo should hide it from the user.
    fn receive(&self, line: &str, shown: &str) -> bool;

    /// Called when the tool is about to run, and so not before a replay.
    fn start(&self) {}

    /// Whether the failed run would pass with its lints capped, and should be repeated so.
    fn failed_only_on_lints(&self) -> bool {
        false
    }
}
