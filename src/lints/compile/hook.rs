//! Lets a command add to each local unit's flags, and take its diagnostics, for one build.

use std::fmt;
use std::sync::Arc;

use super::overrides::UnitOverrides;
use super::units::UnitLints;
use crate::GlobalContext;
use crate::core::compiler::{BuildContext, Unit};

pub trait UnitHook: Send + Sync {
    fn join(&self, unit: &Unit, lints: &UnitLints, bcx: &BuildContext<'_, '_>) -> UnitOverrides;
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

/// Applies the overrides of the command's hook, if it has one.
pub(crate) fn apply(bcx: &mut BuildContext<'_, '_>) {
    let Some(hook) = bcx.gctx.lints().hook.lock().unwrap().clone() else {
        return;
    };
    let mut units = std::mem::take(&mut bcx.lints.units);
    for (unit, lints) in units.iter_mut().filter(|(unit, _)| unit.is_local()) {
        lints.set_overrides(hook.join(unit, lints, bcx));
    }
    bcx.lints.units = units;
}
