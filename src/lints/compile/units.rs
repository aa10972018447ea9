//! The lint flags of each unit in a build.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::hash::{Hash as _, Hasher};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use cargo_lint_source::register::register;
use cargo_lint_table::command_line::CommandLine;
use cargo_lint_table::flags::{UserFlags, without_warnings};
use cargo_lint_table::merge::{MergedTable, Stack};
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::problem::Problem;
use cargo_lint_table::scope::{Kind, Shape};
use cargo_lint_table::version::Compiler;
use cargo_util::ProcessBuilder;

use super::crate_root;
use super::overrides::UnitOverrides;
use super::user_flags;
pub use super::user_flags::user_arguments;
use crate::CargoResult;
use crate::core::compiler::{BuildContext, Unit, UnitIndex};
use crate::core::{Target, TargetKind};
use crate::lints::gate;
use crate::lints::layers::PackageLints;
use crate::lints::report;
use crate::lints::tools::{Linter, Role, Toolbox};
use crate::util::context::WarningHandling;
use crate::util::{StableHasher, hash_u64, to_hex};

/// Identifies the layout of cached lint results. A Cargo with another layout must see the unit as
/// dirty, or each could mistake the other's results for current ones.
const LAYOUT: &str = "-Zlints, with a history of checked inputs";

/// Empty without `-Zlints`, where every unit falls back on its manifest's plain flags.
#[derive(Default)]
pub struct BuildLints {
    pub(in crate::lints) units: HashMap<Unit, UnitLints>,
    /// The units that fail because of a finding on their table, under `--keep-going`.
    pub(in crate::lints) refused: OnceLock<HashSet<UnitIndex>>,
    /// Set by a rerun that finds that its unit needs a rebuild.
    pub(in crate::lints) has_stale_artifacts: Arc<AtomicBool>,
}

pub struct UnitLints {
    pub planned: Arc<Planned>,
    pub role: Role,
    /// Whether the command is free of wrappers and shims that could do more than compile.
    pub has_known_programs: bool,
    /// The lints that are forced to warn, so that their diagnostics can be dropped.
    pub muted: Vec<LintId>,
    /// The directory of the `clippy.toml` that was generated for the unit.
    pub clippy_config: Option<PathBuf>,
    /// A hash of what the unit's diagnostics depend on, apart from its lint flags and its sources.
    pub other_inputs: u64,
    /// What can change the crate itself, and is in neither the usual fingerprint nor the dep-info.
    pub build_inputs: Vec<String>,
    /// A hash of what makes Cargo without `-Zlints` rebuild the unit, though it changes no level.
    pub(in crate::lints) rebuild_triggers: u64,
    /// A hash of the user's arguments as written, since the compiler takes more spellings than we parse.
    user_arguments: Effect,
    arguments: Arc<[String]>,
    pub(in crate::lints) overrides: UnitOverrides,
}

/// Shared by the units that have the same layers, scopes and command.
pub struct Planned {
    pub lints: Arc<PackageLints>,
    pub shape: Shape,
    pub compiler: Compiler,
    pub table: MergedTable,
    pub linter: Linter,
    pub plan: Plan,
    arguments: Arc<[String]>,
    /// The lint flags that follow the table's on the command line.
    pub user_flags: UserFlags,
    is_behind_unknown_program: bool,
    /// The tools whose attributes compile.
    registered: Vec<Tool>,
    effect: Effect,
    /// A hash of the entries of every tool.
    entries: u64,
}

/// A hash of some flags, which is equal if they have the same effect.
#[derive(Clone, Copy)]
struct Effect {
    exact: u64,
    /// Without those that set `warnings` to `warn` or `deny`. `None` if one gives it another level.
    without_warnings: Option<u64>,
}

#[derive(PartialEq, Eq, Hash)]
struct PlanKey {
    lints: *const PackageLints,
    is_local: bool,
    shape: Shape,
    role: Role,
    compiler: Compiler,
    user_flags: UserFlags,
    /// `RUSTC_BOOTSTRAP` names crates, so it may hold for only some of a package's units.
    package_accepts_unstable: bool,
    has_opaque_arguments: bool,
    is_skipped_by_clippy: bool,
    /// Whether the build can pass although the unit's command would fail: doctests need not run,
    /// and scraping may fail.
    is_optional: bool,
}

pub fn kind_of(target: &Target) -> Kind {
    match target.kind() {
        TargetKind::Lib(_) => Kind::Lib,
        TargetKind::Bin => Kind::Bin,
        TargetKind::Test => Kind::IntegrationTest,
        TargetKind::Bench => Kind::Bench,
        TargetKind::ExampleLib(_) | TargetKind::ExampleBin => Kind::Example,
        TargetKind::CustomBuild => Kind::BuildScript,
    }
}

impl BuildLints {
    #[tracing::instrument(skip_all)]
    pub fn plan(bcx: &BuildContext<'_, '_>) -> CargoResult<BuildLints> {
        let mut all = BuildLints::default();
        if !gate::is_open(bcx.gctx) {
            return Ok(all);
        }
        let toolbox = Toolbox::new(bcx.gctx, bcx.rustc(), Some(bcx.ws));
        let (mut shared, mut known_roles) = (HashMap::new(), HashMap::new());
        for unit in bcx
            .unit_graph
            .keys()
            .filter(|unit| !unit.mode.is_run_custom_build())
        {
            let Some(lints) = unit.pkg.manifest().lints() else {
                continue;
            };
            let role = role_of(unit, bcx);
            let has_known_programs = match known_roles.entry(role) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(slot) => *slot.insert(toolbox.has_known_programs(role)?),
            };
            let for_package = toolbox.compiler(&unit.pkg);
            let key = PlanKey {
                lints: Arc::as_ptr(lints),
                is_local: unit.is_local(),
                shape: Shape::new(kind_of(&unit.target), unit.mode.is_any_test()),
                role,
                compiler: toolbox.compiler_of(&unit.pkg, std::slice::from_ref(&unit.target)),
                package_accepts_unstable: for_package.accepts_unstable,
                user_flags: user_flags::of(unit, role, bcx),
                has_opaque_arguments: unit.is_local() && user_flags::are_opaque(unit, role, bcx),
                is_skipped_by_clippy: role == Role::MemberRustc
                    && user_flags::is_skipped_by_clippy(unit, bcx),
                is_optional: unit.mode.is_doc_test() || unit.mode.is_doc_scrape(),
            };
            let planned = match shared.entry(key) {
                Entry::Occupied(known) => Arc::clone(known.get()),
                Entry::Vacant(slot) => {
                    let planned = Planned::new(lints, slot.key(), &toolbox, bcx)?;
                    Arc::clone(slot.insert(Arc::new(planned)))
                }
            };
            let lints = UnitLints::new(planned, role, has_known_programs, unit, bcx);
            all.units.insert(unit.clone(), lints);
        }
        Ok(all)
    }

    /// The lints of a local unit, with `-Zlints`.
    pub fn local(&self, unit: &Unit) -> Option<&UnitLints> {
        self.units.get(unit).filter(|_| unit.is_local())
    }

    pub fn arguments<'a>(&'a self, unit: &'a Unit) -> &'a [String] {
        match self.units.get(unit) {
            Some(lints) => &lints.arguments,
            None => unit.pkg.manifest().lint_rustflags(),
        }
    }

    pub fn apply(&self, unit: &Unit, command: &mut ProcessBuilder) {
        command.args(self.arguments(unit));
        for (name, value) in self
            .local(unit)
            .iter()
            .flat_map(|lints| &lints.overrides.variables)
        {
            command.env(name, value);
        }
        if let Some(dir) = self
            .local(unit)
            .and_then(|lints| lints.clippy_config.as_ref())
        {
            command.env("CLIPPY_CONF_DIR", dir);
        }
    }

    /// The lints' part of a fingerprint, including their levels.
    pub fn fingerprint<'a>(&'a self, unit: &'a Unit) -> Cow<'a, [String]> {
        let mut parts = self.fingerprint_without_levels(unit);
        if let Some(lints) = self.local(unit) {
            parts.to_mut().push(to_hex(lints.effect()));
        }
        parts
    }

    pub fn fingerprint_without_levels<'a>(&'a self, unit: &'a Unit) -> Cow<'a, [String]> {
        // A dependency's lints are capped, so it keeps the usual fingerprint and stays fresh when
        // `-Zlints` is toggled. A local unit must not: its cached diagnostics could hide a denial.
        let mut parts = Cow::Borrowed(unit.pkg.manifest().lint_rustflags());
        if let Some(lints) = self.local(unit) {
            parts.to_mut().push(LAYOUT.to_owned());
            parts.to_mut().extend_from_slice(&lints.build_inputs);
        }
        for tool in self
            .units
            .get(unit)
            .iter()
            .flat_map(|lints| &lints.planned.registered)
        {
            parts.to_mut().push(format!("register_tool({tool})"));
        }
        parts
    }
}

impl UnitLints {
    fn new(
        planned: Arc<Planned>,
        role: Role,
        has_known_programs: bool,
        unit: &Unit,
        bcx: &BuildContext<'_, '_>,
    ) -> UnitLints {
        let mut muted = Vec::new();
        let ties = LintId::lint_groups_priority();
        if planned.plan.mutes_ties(&planned.user_flags)
            && !crate_root::text(unit).contains(&ties.name)
        {
            muted.push(ties);
        }
        let mut arguments = Arc::clone(&planned.arguments);
        if !planned.registered.is_empty() {
            let (source, user) = (crate_root::text(unit), user_arguments(unit, role, bcx));
            let mut own = arguments.to_vec();
            register(&planned.registered, &source, &user, &mut own, &mut muted);
            arguments = own.into();
        }
        if !muted.is_empty() {
            // These come first, since nothing overrides an earlier `forbid`.
            let forced = muted.iter().map(|lint| format!("--force-warn={lint}"));
            arguments = forced.chain(arguments.iter().cloned()).collect();
        }
        let mut build_inputs = user_flags::other_clippy_arguments(role, bcx);
        if role == Role::MemberRustc && user_flags::is_skipped_by_clippy(unit, bcx) {
            // The driver then acts as rustc, and sets no `cfg(clippy)`.
            build_inputs.push("skipped by clippy".to_owned());
        }
        UnitLints {
            arguments,
            rebuild_triggers: planned.entries,
            planned,
            role,
            has_known_programs,
            muted,
            clippy_config: None,
            other_inputs: 0,
            user_arguments: Effect::of_arguments(&user_flags::all_arguments(unit, role, bcx)),
            build_inputs,
            overrides: UnitOverrides::default(),
        }
    }

    pub(in crate::lints) fn set_overrides(&mut self, overrides: UnitOverrides) {
        let (forced, arguments) = (&overrides.forced, &overrides.arguments);
        if !forced.is_empty() || !arguments.is_empty() {
            self.other_inputs = hash_u64((self.other_inputs, forced, arguments));
        }
        self.arguments = [forced, &self.arguments[..], arguments].concat().into();
        self.overrides = overrides;
    }

    pub fn may_run_clippy(&self, unit: &Unit) -> bool {
        unit.is_local() && self.planned.linter.tools.contains(&Tool::Clippy)
    }

    /// Equal for two runs that would report the same on the same sources.
    pub fn effect(&self) -> u64 {
        // `cargo fix` caps every lint at `warn`, so its output can't stand for another command's.
        // Nor can that of `cargo lints run`, which lets a unit with denied lints pass.
        hash_u64((
            self.planned.effect.exact,
            self.user_arguments.exact,
            self.other_inputs,
            &self.muted,
            self.role == Role::Fix,
            self.overrides.sink.is_some(),
        ))
    }

    /// Equal for two runs that differ only in whether `warnings` is `warn` or `deny`.
    pub(in crate::lints) fn effect_without_warnings(&self) -> Option<u64> {
        let table = self.planned.effect.without_warnings?;
        let flags = (table, self.user_arguments.without_warnings?);
        // An unknown program may look at the level itself.
        self.has_known_programs
            .then(|| hash_u64((flags, self.other_inputs, &self.muted)))
    }
}

impl Effect {
    fn of_arguments(arguments: &[String]) -> Effect {
        Effect {
            exact: hash_u64(arguments),
            without_warnings: without_warnings(arguments).map(hash_u64),
        }
    }

    fn of_plan(plan: &Plan, linter: &Linter) -> Effect {
        let hash = |plan: &Plan| {
            let mut state = StableHasher::new();
            plan.hash_effect(&linter.catalog, &mut state);
            if !linter.is_proven {
                plan.arguments().hash(&mut state);
            }
            Hasher::finish(&state)
        };
        let without_warnings = plan.without_warnings(&linter.catalog);
        Effect {
            exact: hash(plan),
            without_warnings: without_warnings
                .filter(|_| linter.is_proven)
                .map(|plan| hash(&plan)),
        }
    }
}

impl Planned {
    /// The declared tools that a wrapper may run, but whose lints it is not given.
    pub fn unreached_tools(&self) -> impl Iterator<Item = &Tool> {
        let stack = &self.lints.stack;
        let declared = self.is_behind_unknown_program.then(|| stack.deliveries());
        let unreached = declared.into_iter().flatten().filter(|(tool, delivery)| {
            // A tool with a table of its own needs no flags.
            delivery.metadata.is_none() && stack.mentions(tool) && !self.linter.tools.contains(tool)
        });
        unreached.map(|(tool, _)| tool)
    }

    fn new(
        lints: &Arc<PackageLints>,
        key: &PlanKey,
        toolbox: &Toolbox<'_>,
        bcx: &BuildContext<'_, '_>,
    ) -> CargoResult<Planned> {
        let PlanKey {
            shape,
            role,
            compiler,
            is_local,
            ..
        } = *key;
        let mut table = lints.stack.resolve(shape, compiler);
        // Clippy reads the root manifest, and so needs to be told about ties even with no table.
        let has_driver = user_flags::heeds_clippy_arguments(role, bcx);
        let mut is_behind_unknown_program = false;
        let linter = if table.options.is_empty() && !has_driver {
            Linter::unasked()
        } else if is_local {
            let linter = toolbox.linter_for(role, &lints.stack, compiler)?;
            is_behind_unknown_program = !linter.is_proven;
            let passes_every_name = !linter.is_proven
                || key.has_opaque_arguments
                || key.is_skipped_by_clippy
                || (key.is_optional && has_denied_bad_name(&table, &linter, key, bcx)?);
            let mut linter = match passes_every_name {
                true => toolbox.doubt(&linter, role)?,
                false => linter,
            };
            linter.adopt_unprefixed(&lints.stack, toolbox)?;
            linter
        } else {
            let linter = toolbox.linter(role, &[])?;
            table.settings.retain(|id, _| linter.catalog.lists(id));
            linter
        };

        let plan = Plan::new(&table, &linter.tools, &linter.catalog);
        let entries = table.settings.iter();
        let entries =
            entries.map(|(id, entry)| (id, entry.level(), entry.priority(), &entry.check_cfg));
        let entries = hash_u64(Vec::from_iter(entries));
        Ok(Planned {
            lints: Arc::clone(lints),
            user_flags: key.user_flags.clone(),
            effect: Effect::of_plan(&plan, &linter),
            entries,
            is_behind_unknown_program,
            shape,
            compiler,
            table,
            linter,
            arguments: plan.arguments().into(),
            plan,
            registered: registered_tools(&lints.stack, key, bcx)?,
        })
    }
}

/// Whether an unknown, renamed or unstable name in `table` would fail the build.
fn has_denied_bad_name(
    table: &MergedTable,
    linter: &Linter,
    key: &PlanKey,
    bcx: &BuildContext<'_, '_>,
) -> CargoResult<bool> {
    let failing = match bcx.gctx.warning_handling()? {
        WarningHandling::Deny => Level::Warn,
        WarningHandling::Warn | WarningHandling::Allow => Level::Deny,
    };
    let plan = Plan::new(table, &linter.tools, &linter.catalog);
    let line = CommandLine::new(&plan, &key.user_flags, &linter.catalog);
    Ok(table.settings.values().any(|setting| {
        let reporter = linter.catalog.reporter(setting.id());
        reporter
            .is_some_and(|lint| line.bad_name_outcome(&lint, setting, Level::Warn).level >= failing)
    }))
}

fn role_of(unit: &Unit, bcx: &BuildContext<'_, '_>) -> Role {
    if unit.mode.is_doc() || unit.mode.is_doc_test() || unit.mode.is_doc_scrape() {
        Role::Rustdoc
    } else if bcx.build_config.primary_unit_rustc.is_some() && user_flags::is_primary(unit, bcx) {
        Role::Fix
    } else if bcx.ws.is_member(&unit.pkg) {
        Role::MemberRustc
    } else {
        Role::Rustc
    }
}

fn registered_tools(
    stack: &Stack,
    key: &PlanKey,
    bcx: &BuildContext<'_, '_>,
) -> CargoResult<Vec<Tool>> {
    if let Some(tool) = stack.registered_tools().next()
        && !key.package_accepts_unstable
    {
        let name = &tool.value.name;
        let title = format!("the attributes of `{name}` need a nightly compiler");
        let help = "build with a nightly toolchain, or remove `attributes = true`";
        let compiler = format!("the compiler is rustc {}", bcx.rustc().version);
        let problem = Problem::new(&tool.place, title, help).note(compiler);
        return Err(report::failure(vec![problem], bcx.gctx));
    }
    let tools = stack.registered_tools();
    let tools = tools.filter(|_| key.compiler.accepts_unstable);
    Ok(tools.map(|tool| tool.value.name.clone()).collect())
}
