//! The options shared by several subcommands.

use cargo::CargoResult;
use cargo::core::{Package, Workspace};
use cargo::lints::ops::schema::installed_lints;
use cargo_lint_table::name::LintId;
use cargo_lint_table::scope::Kind;
use clap::builder::{PossibleValuesParser, TypedValueParser as _};
use clap_complete::{ArgValueCandidates, CompletionCandidate};

use super::profile;
use crate::command_prelude::*;

/// Adds the options that select a lint profile and packages.
pub fn selection(command: Command) -> Command {
    command
        .arg(profile::option("Apply this lint profile to the table"))
        .arg_package_spec_no_all(
            "Package to use",
            "Use every package in the workspace",
            "Exclude a package",
            ArgValueCandidates::new(get_ws_member_candidates),
        )
        .arg_manifest_path()
}

/// Loads the workspace, and fails if the selected lint profile is not defined.
pub fn workspace<'a>(args: &ArgMatches, gctx: &'a GlobalContext) -> CargoResult<Workspace<'a>> {
    let ws = args.workspace(gctx)?;
    cargo::lints::load::profile::verify_selected(&ws, [].into_iter())?;
    Ok(ws)
}

pub fn selected_packages<'a>(
    ws: &'a Workspace<'_>,
    args: &ArgMatches,
) -> CargoResult<Vec<&'a Package>> {
    // `packages_from_flags` would read `show --all` as the old name of `--workspace`.
    let packages = cargo::ops::Packages::from_flags(
        args.flag("workspace"),
        args._values_of("exclude"),
        args._values_of("package"),
    )?;
    packages.get_packages(ws)
}

pub fn lint(help: &'static str) -> Arg {
    Arg::new("lint")
        .value_name("LINT")
        .help(help)
        .required(true)
        .value_parser(str::parse::<LintId>)
        .add(ArgValueCandidates::new(lint_names))
}

/// The lints and groups of the installed tools.
pub fn lint_names() -> Vec<CompletionCandidate> {
    profile::complete(|ws, gctx| {
        let catalog = installed_lints(ws.ok().as_ref(), gctx)?;
        let lints = catalog
            .lints
            .into_iter()
            .map(|(id, lint)| (id, Some(lint.description.into())));
        let groups = catalog.groups.into_keys().map(|id| (id, None));
        let candidate =
            |(id, help): (LintId, _)| CompletionCandidate::new(id.to_string()).help(help);
        Ok(groups.chain(lints).map(candidate).collect())
    })
}

pub fn scope(help: &'static str) -> Arg {
    let kinds = PossibleValuesParser::new(Kind::ALL.map(Kind::as_str));
    opt("for", help)
        .value_name("KIND")
        .value_parser(kinds.map(|name| Kind::parse(&name).expect("clap checked it")))
}
