//! How a `cargo lints` command changes the behaviour of the Cargo operations that it calls.

use std::collections::HashSet;
use std::path::Path;
use std::sync::{Arc, Mutex};

use cargo_lint_source::generated;
use cargo_util::paths::normalize_path;

use super::compile::hook::UnitHook;
use crate::core::compiler::BuildContext;
use crate::{CargoResult, GlobalContext};

/// Passes the diagnostic codes to fix to the rustc proxy of `cargo fix`, which is another process.
pub const FIX_CODES_VARIABLE: &str = "__CARGO_LINTS_FIX";
/// Likewise passes the build directory, in which nothing is fixed.
pub const FIX_BUILD_DIR_VARIABLE: &str = "__CARGO_LINTS_FIX_BUILD_DIR";

#[derive(Clone, Debug, Default)]
pub enum Mode {
    #[default]
    Normal,
    /// Git includes are skipped, since their local copies may be missing or broken.
    UpdateIncludes,
    /// The hook takes part in each build.
    Collect(Arc<dyn UnitHook>),
    /// Like `Collect`, and `cargo fix` leaves manifests alone.
    Fix(Arc<dyn UnitHook>),
}

#[derive(Debug, Default)]
pub struct CurrentMode(Mutex<Mode>);

impl CurrentMode {
    pub fn get(&self) -> Mode {
        self.0.lock().unwrap().clone()
    }

    pub fn hook(&self) -> Option<Arc<dyn UnitHook>> {
        match self.get() {
            Mode::Collect(hook) | Mode::Fix(hook) => Some(hook),
            Mode::Normal | Mode::UpdateIncludes => None,
        }
    }

    /// Returns the previous mode.
    pub fn set(&self, mode: Mode) -> Mode {
        std::mem::replace(&mut self.0.lock().unwrap(), mode)
    }

    pub fn during<T>(&self, mode: Mode, operation: impl FnOnce() -> T) -> T {
        let previous = self.set(mode);
        let result = operation();
        self.set(previous);
        result
    }
}

/// Applies the overrides of the command's hook, if it has one.
pub fn apply_hook(bcx: &mut BuildContext<'_, '_>) {
    let Some(hook) = bcx.gctx.lints().mode.hook() else {
        return;
    };
    for unit in bcx.unit_graph.keys() {
        let overrides = bcx
            .lints
            .local(unit)
            .map(|lints| hook.join(unit, lints, bcx));
        if let Some((lints, overrides)) = bcx.lints.units.get_mut(unit).zip(overrides) {
            lints.set_overrides(overrides);
        }
    }
}

/// Whether the command's hook ran the checks on the table, to report their findings itself.
pub fn hook_checks_tables(bcx: &BuildContext<'_, '_>) -> CargoResult<bool> {
    let hook = bcx.gctx.lints().mode.hook();
    hook.map_or(Ok(false), |hook| hook.check_tables(bcx))
}

/// Whether the command has findings to report after the build, and so ends its messages itself.
pub fn has_hook(gctx: &GlobalContext) -> bool {
    gctx.lints().mode.hook().is_some()
}

/// Whether `cargo lints fix` is the caller of `cargo fix`.
pub fn is_fixing(gctx: &GlobalContext) -> bool {
    matches!(gctx.lints().mode.get(), Mode::Fix(_))
}

/// The diagnostic codes that `cargo fix` is limited to. To rustfix, an empty set means no limit.
pub fn codes_to_fix(gctx: &GlobalContext) -> HashSet<String> {
    let codes = gctx.get_env(FIX_CODES_VARIABLE);
    let codes = codes.iter().flat_map(|codes| codes.split(','));
    codes.map(str::to_owned).collect()
}

/// Whether `cargo lints fix` leaves `file` alone, since a tool would overwrite the fix.
pub fn is_generated(file: &Path, gctx: &GlobalContext) -> bool {
    let Some(build_dir) = gctx.get_env_os(FIX_BUILD_DIR_VARIABLE) else {
        return false;
    };
    let file = normalize_path(&gctx.cwd().join(file));
    let below = file.strip_prefix(normalize_path(build_dir.as_ref()));
    below.is_ok_and(|below| below.iter().any(|part| part == "out"))
        || std::fs::read_to_string(file).is_ok_and(|text| generated::is_marked(&text))
}
