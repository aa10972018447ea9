//! A build hook that enables the requested lints and collects the diagnostics.

use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use cargo_lint_baseline::{Configuration, Release};
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::command_line::{CommandLine, FlagSource};
use cargo_lint_table::name::{Level, LintId};
use itertools::Itertools as _;

use super::driver;
use super::manifest_lints::ManifestLint;
use super::unit::{CheckedUnit, Remap, Requested};
use crate::core::Edition;
use crate::core::compiler::{BuildContext, Unit};
use crate::lints::checks;
use crate::lints::compile::hook::UnitHook;
use crate::lints::compile::overrides::UnitOverrides;
use crate::lints::compile::units::{UnitLints, kind_of, user_arguments};
use crate::lints::compile::user_flags;
use crate::util::context::WarningHandling;
use crate::util::path_args;
use crate::{CargoResult, GlobalContext};

/// The catalog of the tool that runs, by edition.
pub type Catalogs = HashMap<Edition, Arc<Catalog>>;

pub struct Collector {
    pub catalogs: Catalogs,
    pub with: Vec<LintId>,
    pub variables: Vec<(&'static str, OsString)>,
    pub units: Mutex<Vec<Arc<CheckedUnit>>>,
    pub manifest_lints: Mutex<Vec<ManifestLint>>,
}

impl UnitHook for Collector {
    fn join(&self, unit: &Unit, lints: &UnitLints, bcx: &BuildContext<'_, '_>) -> UnitOverrides {
        let catalog = self.catalogs.get(&unit.pkg.manifest().edition());
        let catalog = catalog.cloned().unwrap_or_default();
        let is_selected = user_flags::is_primary(unit, bcx)
            && unit.mode.is_doc() == bcx.build_config.intent.is_doc();
        let with = if is_selected { &self.with[..] } else { &[] };
        let planned = &lints.planned;
        let line = CommandLine::new(&planned.plan, &planned.user_flags, &catalog);
        let requested = request(with, &line, &catalog);
        let enable = |lint| format!("--warn={lint}");
        let arguments = requested.enabled.iter().map(enable).collect();
        let warnings = line.outcome(&LintId::warnings());
        let remap = |value: &str| {
            let (from, to) = value.rsplit_once('=')?;
            Some(Remap {
                from: from.into(),
                to: to.into(),
            })
        };
        let remaps = values_of("--remap-path-prefix", unit, lints, bcx).filter_map(remap);
        let checked = Arc::new(CheckedUnit {
            package: unit.pkg.package_id(),
            manifest: unit.pkg.manifest_path().to_owned(),
            target: unit.target.clone(),
            is_member: bcx.ws.is_member(&unit.pkg),
            is_selected,
            is_silenced: warnings.is_some_and(|outcome| outcome.level == Level::Allow)
                || line.cap() == Some(Level::Allow),
            denies_warnings: bcx
                .gctx
                .warning_handling()
                .is_ok_and(|it| it == WarningHandling::Deny),
            keeps_json: bcx.build_config.emit_json(),
            configuration: configuration_of(unit, lints, bcx),
            cwd: path_args(bcx.ws, unit).1,
            remaps: remaps.collect(),
            planned: Arc::clone(planned),
            catalog: Arc::clone(&catalog),
            requested,
            diagnostics: Mutex::default(),
            has_run: AtomicBool::new(false),
            has_missing_files: AtomicBool::new(false),
        });
        self.units.lock().unwrap().push(Arc::clone(&checked));
        UnitOverrides {
            forced: Vec::new(),
            arguments,
            variables: self.variables.clone(),
            sink: Some(checked),
        }
    }

    fn check_tables(&self, bcx: &BuildContext<'_, '_>) -> CargoResult<bool> {
        let findings = checks::find_in_build(bcx)?.findings;
        let lints = findings
            .iter()
            .map(|finding| ManifestLint::from_check(finding, bcx.gctx));
        self.manifest_lints.lock().unwrap().extend(lints);
        Ok(true)
    }

    fn take_cargo_lints(&self, output: &str, gctx: &GlobalContext) -> usize {
        let lints = ManifestLint::from_output(output, gctx);
        let errors = lints.iter().filter(|lint| lint.is_error()).count();
        self.manifest_lints.lock().unwrap().extend(lints);
        errors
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
    configuration.cfg = values_of("--cfg", unit, lints, bcx)
        .map(str::to_owned)
        .collect();
    configuration.driver = driver::other_driver(bcx);
    let version = &bcx.rustc().version;
    configuration.compiler = Some(Release::new(version.major, version.minor));
    configuration
}

/// The values that the user's arguments give a long option.
fn values_of<'a>(
    option: &'a str,
    unit: &'a Unit,
    lints: &UnitLints,
    bcx: &'a BuildContext<'_, '_>,
) -> impl Iterator<Item = &'a str> + use<'a> {
    let arguments = [vec![""], user_arguments(unit, lints.role, bcx)].concat();
    let pairs = arguments.into_iter().tuple_windows();
    pairs.filter_map(move |(previous, argument)| {
        let attached = argument
            .strip_prefix(option)
            .and_then(|it| it.strip_prefix('='));
        attached.or((previous == option).then_some(argument))
    })
}

/// Decides what becomes of the allowed lints in `names`.
fn request(names: &[LintId], line: &CommandLine<'_>, catalog: &Catalog) -> Requested {
    let mut requested = Requested::default();
    for name in names {
        for lint in catalog.members(name) {
            let is_usable = !catalog.unstable.contains(lint) && !catalog.gated.contains(lint);
            let outcome = line.outcome(lint).filter(|_| is_usable);
            let Some(outcome) = outcome.filter(|outcome| outcome.level == Level::Allow) else {
                continue;
            };
            let set = match outcome.set_by {
                // The user's flags follow ours, and so win.
                Some(flag) if matches!(flag.author, FlagSource::User) => &mut requested.overridden,
                Some(flag) if flag.id != *name && catalog.contains(name, &flag.id) => {
                    &mut requested.excepted
                }
                _ => &mut requested.enabled,
            };
            set.insert(lint.clone());
        }
    }
    requested
}
