//! `cargo lints set` and `cargo lints unset`.

use cargo::CargoResult;
use cargo::core::{Package, Workspace};
use cargo::lints::ops::set::{Destination, SetOptions, Unknown, set_in_profile, unset_in_profile};
use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::{Level, LintId};
use itertools::Itertools as _;

use super::options::{lint, scope, selected_packages};
use super::subcommand::{Subcommand, command};
use crate::command_prelude::*;

pub const SET: Subcommand = Subcommand {
    cli: set_cli,
    exec: set,
};
pub const UNSET: Subcommand = Subcommand {
    cli: unset_cli,
    exec: unset,
};

fn set_cli() -> Command {
    let command = command(
        "set",
        "Set the level of lints",
        &[
            "set unsafe_code=deny --reason \"audited crate\"",
            "set clippy::unwrap_used=allow --for test --workspace",
        ],
    )
    .arg(
        lint("The lints and their levels")
            .value_name("LINT=LEVEL")
            .num_args(1..)
            .value_parser(parse_setting),
    )
    .arg(
        opt("priority", "Priority of the entries, from -128 to 127")
            .value_name("N")
            .allow_negative_numbers(true)
            .value_parser(value_parser!(i8)),
    )
    .arg(opt("reason", "Why the level is set; shown in diagnostics").value_name("TEXT"))
    .arg(flag("force", "Set a lint that no installed tool knows"));
    with_destination(command)
}

fn unset_cli() -> Command {
    let command = command(
        "unset",
        "Remove lints from a table",
        &["unset unsafe_code", "unset clippy::todo --workspace"],
    );
    with_destination(command.arg(lint("The lints to remove").num_args(1..)))
}

fn with_destination(command: Command) -> Command {
    command
        .arg(scope("Edit the table of this kind of target"))
        .arg(super::profile::option("Edit this lint profile"))
        .arg_dry_run("Show the edits as a diff, and write nothing")
        .arg_package("Package whose table to edit")
        .arg(
            flag("workspace", "Edit the workspace's table")
                .conflicts_with("package")
                .help_heading(heading::PACKAGE_SELECTION),
        )
        .arg_manifest_path()
}

fn set(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let ws = &args.workspace(gctx)?;
    let options = SetOptions {
        lints: args.get_many("lint").unwrap_or_default().cloned().collect(),
        priority: args.get_one("priority").copied(),
        reason: args.get_one("reason").cloned(),
    };
    let unknown = if args.flag("force") {
        Unknown::Accept
    } else {
        Unknown::Refuse
    };
    set_in_profile(
        ws,
        &destination(ws, args)?,
        edited_profile(args),
        &options,
        unknown,
    )
}

fn unset(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let ws = &args.workspace(gctx)?;
    let lints = args
        .get_many::<LintId>("lint")
        .unwrap_or_default()
        .unique()
        .cloned()
        .collect_vec();
    unset_in_profile(ws, &destination(ws, args)?, edited_profile(args), &lints)
}

fn destination<'a>(ws: &'a Workspace<'_>, args: &ArgMatches) -> CargoResult<Destination<'a>> {
    Ok(Destination {
        package: edited_package(ws, args)?,
        scope: args.get_one("for").copied(),
        dry_run: args.dry_run(),
    })
}

/// Only `--lints` selects a profile to edit; config does not.
fn edited_profile(args: &ArgMatches) -> Option<&str> {
    super::profile::named(args).filter(|name| !name.is_empty())
}

/// `None` selects the workspace's table.
fn edited_package<'a>(
    ws: &'a Workspace<'_>,
    args: &ArgMatches,
) -> CargoResult<Option<&'a Package>> {
    if args.flag("workspace") {
        return Ok(None);
    }
    let package = match args.get_one::<String>("package") {
        Some(_) => selected_packages(ws, args)?.into_iter().exactly_one().ok(),
        None => ws.current_opt(),
    };
    anyhow::ensure!(
        package.is_some(),
        "no single table to edit\nhelp: pass `--workspace`, or name one member with `--package`"
    );
    Ok(package)
}

fn parse_setting(text: &str) -> Result<Flag, String> {
    let (name, level) = text
        .split_once('=')
        .ok_or("write a lint and its level, as in `unsafe_code=deny`")?;
    let level =
        Level::parse(level).ok_or("the level must be `allow`, `warn`, `deny` or `forbid`")?;
    Ok(Flag {
        level,
        id: name.parse()?,
    })
}
