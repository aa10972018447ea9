//! Lets a command add to each local unit's flags, and take its diagnostics, for one build.

use std::ffi::OsString;
use std::fmt;
use std::sync::Arc;

use super::units::UnitLints;
use crate::GlobalContext;
use crate::core::compiler::{BuildContext, Unit};

pub trait Audit: Send + Sync {
    fn join(&self, unit: &Unit, lints: &UnitLints, bcx: &BuildContext<'_, '_>) -> Terms;
}

/// How one unit takes part.
#[derive(Clone, Default)]
pub struct Terms {
    /// They precede the table's flags, since nothing overrides an earlier `forbid`.
    pub forced: Vec<String>,
    /// They follow the table's flags, and are among the inputs of the unit's lint results.
    pub arguments: Vec<String>,
    pub variables: Vec<(&'static str, OsString)>,
    pub listener: Option<Arc<dyn Listener>>,
}

pub trait Listener: Send + Sync {
    /// Takes a line of the tool's standard error, as it came and as it would be shown. Returns
    /// whether Cargo should keep it from the user.
    fn hear(&self, line: &str, shown: &str) -> bool;
}

impl fmt::Debug for dyn Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Audit")
    }
}

/// Has `audit` join each build that `build` starts.
pub fn during<T>(audit: Arc<dyn Audit>, gctx: &GlobalContext, build: impl FnOnce() -> T) -> T {
    *gctx.lints().audit.lock().unwrap() = Some(audit);
    let result = build();
    *gctx.lints().audit.lock().unwrap() = None;
    result
}

pub(super) fn terms(unit: &Unit, lints: &UnitLints, bcx: &BuildContext<'_, '_>) -> Option<Terms> {
    let audit = bcx.gctx.lints().audit.lock().unwrap().clone();
    Some(audit.filter(|_| unit.is_local())?.join(unit, lints, bcx))
}
