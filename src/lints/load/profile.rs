//! Which lint profile a command runs under.

use std::collections::BTreeSet;

use anyhow::{Context as _, bail};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::profile::suggestion;
use cargo_util::ProcessBuilder;
use itertools::Itertools as _;

use crate::core::compiler::BuildContext;
use crate::core::{Package, Workspace};
use crate::lints::gate;
use crate::lints::report;
use crate::util::context::{ConfigKey, Definition, Value};
use crate::{CargoResult, GlobalContext};

pub(crate) const HOW_TO_INHERIT: &str = "add `workspace = true` to a member's `[lints]`, or to its `[package.metadata.zlints]` if it has one";

const KEY: &str = "build.lint-profile";
const VARIABLE: &str = "CARGO_BUILD_LINT_PROFILE";

/// The `--config` argument that `--lints NAME` stands for.
pub fn as_argument(name: &str) -> String {
    format!("{KEY}={}", toml::Value::from(name))
}

/// Suppresses the unused-key warning for `build.lint-profile`.
pub(crate) fn is_our_key(table: &ConfigKey, key: &str, gctx: &GlobalContext) -> bool {
    gate::is_open(gctx) && format!("{table}.{key}") == KEY
}

fn configured(gctx: &GlobalContext) -> CargoResult<Option<Value<String>>> {
    gctx.get(KEY)
        .with_context(|| format!("`{KEY}` must be the name of a lint profile"))
}

/// The name in the `--config` arguments that `gctx` has read.
pub(in crate::lints) fn from_arguments(gctx: &GlobalContext) -> Option<String> {
    let value = configured(gctx).ok()??;
    matches!(value.definition, Definition::Cli(_)).then_some(value.val)
}

/// Reads the selection, once, before the first local manifest.
pub(in crate::lints) fn load(gctx: &GlobalContext) -> CargoResult<()> {
    let dropped = gctx
        .lints()
        .dropped_profile
        .get()
        .filter(|_| from_arguments(gctx).is_none());
    let name = match dropped {
        Some(name) => Some(name.clone()),
        None => configured(gctx)?.map(|value| value.val),
    };
    // An empty name unsets a profile that config selects.
    gctx.lints()
        .profile
        .get_or_init(|| name.filter(|name| !name.is_empty()));
    Ok(())
}

/// Lets `cargo --config build.lint-profile=... clippy` keep its profile.
pub fn pass_to(subcommand: &mut ProcessBuilder, gctx: &GlobalContext) {
    if let Some(name) = from_arguments(gctx) {
        subcommand.env(VARIABLE, name);
    }
}

/// Fails if no member defines the selected profile, or its `inherits` chain is broken in a member or
/// in one of `others`.
pub fn verify_selected<'a>(
    ws: &'a Workspace<'_>,
    others: impl Iterator<Item = &'a Package>,
) -> CargoResult<()> {
    // A package that is being verified or installed from elsewhere has no profiles.
    let is_local = !ws.is_ephemeral()
        && ws.members().any(|member| {
            member
                .manifest()
                .lints()
                .is_some_and(|lints| lints.is_local)
        });
    let Some(name) = ws.gctx().lints().selected_profile().filter(|_| is_local) else {
        return Ok(());
    };
    let known = defined(ws);
    if !known.contains(name) {
        let source = configured(ws.gctx())?.map(|value| value.definition);
        let source = source.filter(|source| !matches!(source, Definition::Cli(_)));
        let note = source
            .map(|source| format!("\nnote: it is selected in {source}"))
            .unwrap_or_default();
        let shared = ws.gctx().lints().workspace(ws.root());
        let help =
            match shared.is_some_and(|shared| shared.inherited.stack.profiles().contains(name)) {
                true => format!("the workspace's table has it; {HOW_TO_INHERIT}"),
                false => suggestion(name, &known),
            };
        bail!(
            "no member defines the lint profile `{}`{note}\nhelp: {help}",
            name.escape_debug()
        );
    }
    let problems = stacks(ws.members().chain(others)).filter_map(|stack| {
        stack.inheritance_problem(name, &known.union(&stack.profiles()).copied().collect())
    });
    report::fail_on(problems.collect(), ws.gctx())
}

pub(crate) fn verify_build(bcx: &BuildContext<'_, '_>) -> CargoResult<()> {
    verify_selected(bcx.ws, bcx.unit_graph.keys().map(|unit| &unit.pkg))
}

/// Fails if any profile inherits in a cycle, or from one that does not exist.
pub fn verify_all(ws: &Workspace<'_>) -> CargoResult<()> {
    let shared = ws.gctx().lints().workspace(ws.root());
    let stacks = stacks(ws.members())
        .chain(shared.iter().map(|shared| &shared.inherited.stack))
        .collect_vec();
    let known = stacks.iter().flat_map(|stack| stack.profiles()).collect();
    let profiles = stacks
        .iter()
        .flat_map(|stack| stack.profiles().into_iter().map(move |name| (stack, name)));
    report::fail_on(
        profiles
            .filter_map(|(stack, name)| stack.inheritance_problem(name, &known))
            .collect(),
        ws.gctx(),
    )
}

/// The profiles of all members.
pub fn defined<'a>(ws: &'a Workspace<'_>) -> BTreeSet<&'a str> {
    stacks(ws.members()).flat_map(Stack::profiles).collect()
}

fn stacks<'a>(packages: impl Iterator<Item = &'a Package>) -> impl Iterator<Item = &'a Stack> {
    let lints = packages.filter_map(|package| package.manifest().lints());
    lints
        .filter(|lints| lints.is_local)
        .unique_by(|lints| std::sync::Arc::as_ptr(lints))
        .map(|lints| &lints.stack)
}
