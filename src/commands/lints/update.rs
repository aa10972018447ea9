//! `cargo lints update`.

use cargo::CargoResult;
use cargo::lints::ops::update::{UpdateOptions, ignore_local_copies, update};

use super::subcommand::{Subcommand, command};
use crate::command_prelude::*;

pub const UPDATE: Subcommand = Subcommand { cli, exec };

fn cli() -> Command {
    command(
        "update",
        "Refresh the local copies of git includes",
        &["update", "update --check"],
    )
    .arg(flag(
        "check",
        "Fail if a copy is out of date, and write nothing",
    ))
    .arg_dry_run("Show the changes as a diff, and write nothing")
    .arg_manifest_path()
}

fn exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    ignore_local_copies(gctx);
    let options = UpdateOptions {
        check: args.flag("check"),
        dry_run: args.dry_run(),
    };
    update(&args.workspace(gctx)?, &options)
}
