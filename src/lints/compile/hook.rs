//! Lets a command add to each local unit's flags, and take its diagnostics, for one build.

use std::ffi::OsString;
use std::fmt;
use std::sync::Arc;

use super::units::UnitLints;
use crate::GlobalContext;
use crate::core::compiler::{BuildContext, Unit};

pub trait UnitHook: Send + Sync {
    fn join(&self, unit: &Unit, lints: &UnitLints, bcx: &BuildContext<'_, '_>) -> UnitOverrides;
}

/// How one unit takes part.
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
    /// Takes a line of the tool's standard error, as it came and as it would be shown. Returns
    /// whether Cargo should keep it from the user.
    fn receive(&self, line: &str, shown: &str) -> bool;
}

impl fmt::Debug for dyn UnitHook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("UnitHook")
    }
}

/// Has `hook` join each build that `build` starts.
pub fn during<T>(hook: Arc<dyn UnitHook>, gctx: &GlobalContext, build: impl FnOnce() -> T) -> T {
    *gctx.lints().hook.lock().unwrap() = Some(hook);
    let result = build();
    *gctx.lints().hook.lock().unwrap() = None;
    result
}

pub(in crate::lints) fn overrides(
    unit: &Unit,
    lints: &UnitLints,
    bcx: &BuildContext<'_, '_>,
) -> Option<UnitOverrides> {
    let hook = bcx.gctx.lints().hook.lock().unwrap().clone();
    Some(hook.filter(|_| unit.is_local())?.join(unit, lints, bcx))
}
