//! Lets a command add to each local unit's flags, and capture its diagnostics, for one build.

use std::fmt;

use super::overrides::UnitOverrides;
use super::units::UnitLints;
use crate::core::compiler::{BuildContext, Unit};

pub trait UnitHook: Send + Sync {
    fn join(&self, unit: &Unit, lints: &UnitLints, bcx: &BuildContext<'_, '_>) -> UnitOverrides;
}

impl fmt::Debug for dyn UnitHook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("UnitHook")
    }
}
