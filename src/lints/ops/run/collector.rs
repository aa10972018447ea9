//! A build hook that caps lints, enables the requested ones and collects the diagnostics.

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use cargo_lint_baseline::Configuration;
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::command_line::{CommandLine, FlagSource};
use cargo_lint_table::name::{Level, LintId};
use itertools::Itertools as _;

use super::diagnostic::Diagnostic;
use crate::core::compiler::{BuildContext, Unit};
use crate::core::{Edition, PackageId};
use crate::lints::compile::hook::UnitHook;
use crate::lints::compile::overrides::{DiagnosticSink, UnitOverrides};
use crate::lints::compile::units::{Planned, UnitLints, kind_of, user_arguments};
use crate::lints::compile::user_flags;
use crate::util::path_args;

/// The catalog of the tool that runs, by edition.
pub type Catalogs = HashMap<Edition, Arc<Catalog>>;

pub struct Collector {
    pub catalogs: Catalogs,
    pub with: Vec<LintId>,
    pub variables: Vec<(&'static str, OsString)>,
    pub units: Mutex<Vec<Arc<CheckedUnit>>>,
}

/// One local unit, and its diagnostics.
pub struct CheckedUnit {
    pub package: PackageId,
    /// Whether its findings are reported. Those of an unselected dependency are not.
    pub is_selected: bool,
    /// Whether a flag or the table allows all warnings.
    pub is_silenced: bool,
    pub configuration: Configuration,
    /// The directory that paths in its diagnostics are relative to.
    pub cwd: PathBuf,
    pub planned: Arc<Planned>,
    pub catalog: Arc<Catalog>,
    /// The lints that only the command line enabled, as with `--with`.
    pub enabled_lints: BTreeSet<LintId>,
    /// The lints that it asked for, but that `RUSTFLAGS` or the like allows.
    pub overridden_lints: BTreeSet<LintId>,
    pub diagnostics: Mutex<Diagnostics>,
}

#[derive(Default)]
pub struct Diagnostics {
    pub warnings: Vec<Diagnostic>,
    pub errors: Vec<Diagnostic>,
    /// The lint behind each error code, such as `E0133`.
    pub numbered: HashMap<String, LintId>,
}

impl UnitHook for Collector {
    fn join(&self, unit: &Unit, lints: &UnitLints, bcx: &BuildContext<'_, '_>) -> UnitOverrides {
        let catalog = self
            .catalogs
            .get(&unit.pkg.manifest().edition())
            .cloned()
            .unwrap_or_default();
        let is_selected = user_flags::is_primary(unit, bcx)
            && unit.mode.is_doc() == bcx.build_config.intent.is_doc();
        let with = if is_selected { &self.with[..] } else { &[] };
        let Planned {
            plan, user_flags, ..
        } = &*lints.planned;
        let line = CommandLine::new(plan, user_flags, &catalog);
        // The user's flags follow ours, and so win.
        let (overridden_lints, enabled_lints): (BTreeSet<_>, BTreeSet<_>) =
            allowed_lints(with, &line, &catalog)
                .into_iter()
                .partition(|lint| {
                    let flag = line.outcome(lint).and_then(|outcome| outcome.set_by);
                    flag.is_some_and(|flag| matches!(flag.author, FlagSource::User))
                });
        let mut arguments: Vec<_> = enabled_lints
            .iter()
            .map(|lint| format!("--warn={lint}"))
            .collect();
        let warnings = line
            .outcome(&LintId::warnings())
            .map(|outcome| outcome.level);
        // Such a unit prints no warning at all, so a cap would hide its errors.
        let is_silenced = warnings == Some(Level::Allow) || user_flags.cap == Some(Level::Allow);
        let mut forced = Vec::new();
        // A denied lint must not stop dependents from building. rustc uses the first `--cap-lints`.
        // A path dependency outside the workspace has no baseline, so it fails as in any build.
        let is_member = bcx.ws.is_member(&unit.pkg);
        if is_member && !is_silenced && user_flags.cap.is_none_or(|cap| cap > Level::Warn) {
            arguments.push("--cap-lints=warn".to_owned());
            // Under the cap an `#[allow]` would override `forbid`, unlike in a normal build.
            let forbidden = plan.levels.iter().filter(|(lint, decision)| {
                decision.level == Level::Forbid && plan.steps[decision.by].flag.id == **lint
            });
            let forbidden = forbidden.filter(|(lint, _)| {
                catalog.lints.contains_key(lint) && **lint != LintId::warnings()
            });
            forced.extend(forbidden.map(|(lint, _)| format!("--force-warn={lint}")));
        }
        let checked = Arc::new(CheckedUnit {
            package: unit.pkg.package_id(),
            is_selected,
            is_silenced,
            configuration: configuration_of(unit, lints, bcx),
            cwd: path_args(bcx.ws, unit).1,
            planned: Arc::clone(&lints.planned),
            catalog,
            enabled_lints,
            overridden_lints,
            diagnostics: Mutex::default(),
        });
        self.units.lock().unwrap().push(Arc::clone(&checked));
        UnitOverrides {
            forced,
            arguments,
            variables: self.variables.clone(),
            sink: Some(checked),
        }
    }
}

fn configuration_of(unit: &Unit, lints: &UnitLints, bcx: &BuildContext<'_, '_>) -> Configuration {
    let platform = bcx.target_data.short_name(&unit.kind);
    let mut configuration = Configuration::new(kind_of(&unit.target), unit.target.name(), platform);
    configuration.doc = unit.mode.is_doc();
    configuration.test = unit.mode.is_any_test();
    configuration.release = !unit.profile.debug_assertions;
    configuration.lint_profile = bcx.gctx.lints().selected_profile().map(str::to_owned);
    let declared = unit.pkg.summary().features().keys();
    (configuration.features, configuration.without_features) = declared
        .map(|name| name.to_string())
        .partition(|name| unit.features.iter().any(|on| on.as_str() == name));
    let arguments = [vec![""], user_arguments(unit, lints.role, bcx)].concat();
    let cfg = arguments
        .into_iter()
        .tuple_windows()
        .filter_map(|(previous, argument)| {
            argument
                .strip_prefix("--cfg=")
                .or((previous == "--cfg").then_some(argument))
        });
    configuration.cfg = cfg.map(str::to_owned).collect();
    configuration
}

/// The allowed lints in `names`, except those that are allowed as an exception to a named group.
fn allowed_lints(names: &[LintId], line: &CommandLine<'_>, catalog: &Catalog) -> Vec<LintId> {
    let is_off = |name: &LintId, lint: &LintId| {
        let Some(outcome) = line.outcome(lint) else {
            return false;
        };
        let is_exception = outcome
            .set_by
            .is_some_and(|flag| flag.id != *name && catalog.contains(name, &flag.id));
        outcome.level == Level::Allow
            && !is_exception
            && !catalog.unstable.contains(lint)
            && !catalog.gated.contains(lint)
    };
    let lints = names.iter().flat_map(|name| {
        catalog
            .members(name)
            .iter()
            .filter(move |lint| is_off(name, lint))
    });
    lints.cloned().collect()
}

impl CheckedUnit {
    /// The level that the table, the flags and the tool's default give `lint`.
    pub fn level_of(&self, lint: &LintId) -> Option<Level> {
        let line = CommandLine::new(&self.planned.plan, &self.planned.user_flags, &self.catalog);
        Some(line.outcome(lint)?.level)
    }
}

impl DiagnosticSink for CheckedUnit {
    fn receive(&self, line: &str, shown: &str) -> bool {
        let Ok(diagnostic) = serde_json::from_str::<Diagnostic>(shown) else {
            return false;
        };
        let mut diagnostics = self.diagnostics.lock().unwrap();
        let Some(code) = diagnostic.code().filter(|_| diagnostic.level == "warning") else {
            if diagnostic.level.starts_with("error")
                && !diagnostic.message.starts_with("aborting due to")
            {
                diagnostics.errors.push(diagnostic);
            }
            return false;
        };
        if diagnostic.has_numbered_code() {
            let lint = serde_json::from_str::<Diagnostic>(line)
                .ok()
                .and_then(|original| original.lint_in_notes());
            diagnostics
                .numbered
                .extend(lint.map(|lint| (code.to_owned(), lint)));
        }
        diagnostics
            .warnings
            .extend(self.is_selected.then_some(diagnostic));
        true
    }
}
