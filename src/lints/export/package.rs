//! Writes the plain table that goes into a published or vendored manifest.

use std::collections::BTreeSet;

use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::layer::SOURCE_KEY;
pub use cargo_lint_table::lower::PLAIN_TOOLS;
use cargo_lint_table::lower::{PlainTable, lower, lower_for_every_compiler, tables_from};
use cargo_lint_table::merge::{MergedTable, Setting, Stack};
use cargo_lint_table::name::{Level, Tool};
use cargo_lint_table::problem::Problem;
use cargo_lint_table::version::{Compiler, Version};
use cargo_lint_table::weakening::Weakening;
use cargo_util_schemas::manifest::{InheritableLints, TomlManifest};
use itertools::Itertools as _;

use crate::core::{Package, Workspace};
use crate::lints::interop::plain::to_toml;
use crate::lints::report;
use crate::lints::tools::{Toolbox, names_in};
use crate::{CargoResult, GlobalContext};

/// Replaces the lints of `manifest`, which is about to be written for `package`.
pub fn with_plain_lints(
    mut manifest: TomlManifest,
    package: &Package,
    ws: Option<&Workspace<'_>>,
    gctx: &GlobalContext,
) -> CargoResult<TomlManifest> {
    let Some(lints) = package.manifest().lints() else {
        return Ok(manifest);
    };
    let stack = &lints.written;
    refuse_registered_tools(stack, gctx)?;

    let mut plain = PlainTable::new();
    if PLAIN_TOOLS.iter().any(|tool| stack.mentions(tool)) {
        let compiler = oldest_supported_compiler(package);
        let rustc = gctx.load_global_rustc(ws)?;
        let toolbox = Toolbox::new(gctx, &rustc, ws).for_edition(package.manifest().edition());
        let catalog = toolbox.all_tools(&names_in(stack, Compiler::ANY))?;
        warn_of_missing_tools(&tables_from(stack, compiler), &catalog, gctx)?;
        plain = lower_for_every_compiler(stack, compiler, &BTreeSet::from(PLAIN_TOOLS), &catalog);
    }
    let had_table = package
        .manifest()
        .original_toml()
        .is_some_and(|toml| toml.lints.is_some());
    manifest.lints = had_table.then(|| InheritableLints {
        workspace: false,
        lints: to_toml(plain),
    });
    // A vendored workspace root keeps its `[workspace]`, and nothing can inherit from it there.
    if let Some(workspace) = &mut manifest.workspace {
        workspace.lints = None;
        drop_source_table(&mut workspace.metadata);
    }
    if let Some(package) = &mut manifest.package {
        drop_source_table(&mut package.metadata);
    }
    Ok(manifest)
}

fn drop_source_table(metadata: &mut Option<toml::Value>) {
    metadata.take_if(|metadata| {
        let table = metadata.as_table_mut();
        table.is_some_and(|table| table.remove(SOURCE_KEY).is_some() && table.is_empty())
    });
}

/// Lowers `tables`, with a warning if the order depends on a tool that is not installed.
pub fn plain_table(
    tables: &[MergedTable],
    catalog: &Catalog,
    gctx: &GlobalContext,
) -> CargoResult<PlainTable> {
    warn_of_missing_tools(tables, catalog, gctx)?;
    Ok(lower(tables, &BTreeSet::from(PLAIN_TOOLS), catalog))
}

fn warn_of_missing_tools(
    tables: &[MergedTable],
    catalog: &Catalog,
    gctx: &GlobalContext,
) -> CargoResult<()> {
    let mut warnings = missing_tools(tables, catalog).into_iter();
    warnings.try_for_each(|warning| gctx.shell().warn(warning))
}

/// A warning for each missing tool whose groups could affect the order of `tables`.
pub(in crate::lints) fn missing_tools(tables: &[MergedTable], catalog: &Catalog) -> Vec<String> {
    let installed = catalog.tools();
    let has_several_levels = |tool: &&Tool| {
        let settings = tables.iter().flat_map(|table| table.settings.values());
        let own = settings.filter(|setting| setting.id().tool == **tool);
        !own.filter_map(|setting| setting.level()).all_equal()
    };
    let missing = PLAIN_TOOLS.iter().filter(|tool| !installed.contains(tool));
    let warning = |tool| {
        format!(
            "{tool} is not installed, so its groups are unknown and `[lints.{tool}]` keeps its priorities; \
             stock Cargo may order ties differently"
        )
    };
    missing.filter(has_several_levels).map(warning).collect()
}

/// Describes in one line how stock Cargo weakens some lints. `whose` follows their names.
pub(in crate::lints) fn describe_weakening(
    weakening: &Weakening,
    whose: &str,
    gctx: &GlobalContext,
) -> String {
    let Weakening {
        setting,
        lints,
        level,
        ..
    } = weakening;
    let subject = match lints.len() {
        ..=3 => format!("`{}`{whose}", lints.iter().format("`, `")),
        count => format!("{count} lints of `{}`{whose}", setting.id()),
    };
    describe(setting, *level, &subject, gctx)
}

pub(in crate::lints) fn describe(
    setting: &Setting,
    level: Option<Level>,
    subject: &str,
    gctx: &GlobalContext,
) -> String {
    let written = setting.level().map(|level| format!("`{level}` "));
    let scope = setting.origin.address.scope;
    let entry = format!(
        "{}{}{}",
        written.unwrap_or_default(),
        scope.map(|kind| format!("for {kind} ")).unwrap_or_default(),
        report::whereabouts(setting.place(), gctx.cwd())
    );
    match level {
        Some(level) if Some(level) == setting.level() => {
            format!("stock Cargo will use `{level}` for {subject}, in every target ({entry})")
        }
        Some(level) => format!("stock Cargo will use `{level}` for {subject} ({entry})"),
        None => format!("stock Cargo will not set {subject} ({entry})"),
    }
}

pub(in crate::lints) fn oldest_supported_compiler(package: &Package) -> Compiler {
    let Some(version) = package.rust_version().map(|version| version.to_partial()) else {
        return Compiler::OLDEST;
    };
    let version = Version(
        version.major,
        version.minor.unwrap_or(0),
        version.patch.unwrap_or(0),
    );
    Compiler {
        version,
        ..Compiler::OLDEST
    }
}

fn refuse_registered_tools(stack: &Stack, gctx: &GlobalContext) -> CargoResult<()> {
    let problems = stack.registered_tools().map(|tool| {
        let name = &tool.value.name;
        let help = format!(
            "remove it, and write `#![feature(register_tool)]` and `#![register_tool({name})]` in each crate root"
        );
        Problem::new(&tool.place, "a package with `attributes = true` can't be packaged", help)
            .note(format!("stock Cargo would not register `{name}`, so the source would not compile"))
    });
    report::fail_on(problems.collect(), gctx)
}
