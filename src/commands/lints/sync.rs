//! `cargo lints sync`.

use cargo::CargoResult;
use cargo::lints::ops::sync::{SyncOptions, sync};

use super::subcommand::{Subcommand, command};
use super::vcs::{guard, vcs_flags};
use crate::command_prelude::*;

pub const SYNC: Subcommand = Subcommand { cli, exec };

fn cli() -> Command {
    command(
        "sync",
        "Write the plain tables that stock Cargo reads",
        &["sync", "sync --check"],
    )
    .arg(
        flag("check", "Fail if a table is out of date, and write nothing")
            .conflicts_with("dry-run"),
    )
    .arg_dry_run("Show the edits as a diff, and write nothing")
    .args(vcs_flags())
    .arg_manifest_path()
}

fn exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let options = SyncOptions {
        check: args.flag("check"),
        dry_run: args.dry_run(),
        guard: guard(args),
    };
    sync(&args.workspace(gctx)?, &options)
}
