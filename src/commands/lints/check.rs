//! `cargo lints check`.

use cargo::CargoResult;
use cargo::lints::ops::check::{CheckOptions, check};

use super::options::{selected_packages, selection, workspace};
use super::subcommand::{Subcommand, command};
use super::vcs::{guard, vcs_flags};
use crate::command_prelude::*;

pub const CHECK: Subcommand = Subcommand { cli, exec };

fn cli() -> Command {
    let command = command(
        "check",
        "Check the tables without compiling",
        &["check --workspace", "check --fix --dry-run"],
    )
    .arg(flag("fix", "Apply the fixes that change no level"))
    .arg_dry_run("Show the fixes as a diff, and write nothing")
    .mut_arg("dry-run", |arg| arg.requires("fix"))
    .args(vcs_flags());
    selection(command)
}

fn exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let ws = &workspace(args, gctx)?;
    let options = CheckOptions {
        fix: args.flag("fix"),
        dry_run: args.dry_run(),
        guard: guard(args),
    };
    check(ws, &selected_packages(ws, args)?, &options)
}
