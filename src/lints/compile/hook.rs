//! Lets a command add to each local unit's flags, and capture its diagnostics, for one build.

use std::fmt;

use super::overrides::UnitOverrides;
use super::units::UnitLints;
use crate::core::compiler::{BuildContext, Unit};
use crate::{CargoResult, GlobalContext};

pub trait UnitHook: Send + Sync {
    fn join(&self, unit: &Unit, lints: &UnitLints, bcx: &BuildContext<'_, '_>) -> UnitOverrides;

    /// Returns whether it ran the checks on the table, in which case the build does not.
    fn check_tables(&self, _bcx: &BuildContext<'_, '_>) -> CargoResult<bool> {
        Ok(false)
    }

    /// Receives what the lints of `-Zcargo-lints` printed. Returns how many errors it took.
    fn take_cargo_lints(&self, output: &str, gctx: &GlobalContext) -> usize {
        drop(gctx.shell().print_ansi_stderr(output.as_bytes()));
        0
    }
}

impl fmt::Debug for dyn UnitHook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("UnitHook")
    }
}
