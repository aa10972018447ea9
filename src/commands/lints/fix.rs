//! `cargo lints fix`.

use cargo::CargoResult;
use cargo::lints::ops::run::fix::{BrokenCode, fix_with};

use super::options::lint;
use super::run::{lints, load, with_build_options};
use super::subcommand::{Subcommand, command};
use super::vcs::{guard, vcs_flags};
use crate::command_prelude::*;

pub const FIX: Subcommand = Subcommand { cli, exec };

fn cli() -> Command {
    let command = command(
        "fix",
        "Apply the suggestions of the given lints only",
        &["fix clippy::uninlined_format_args --workspace --all-targets"],
    )
    .arg(lint("The lints or groups to fix, even if they are off").num_args(1..))
    .arg(flag(
        "broken-code",
        "Keep fixes after which the code does not compile",
    ))
    .args(vcs_flags());
    with_build_options(command)
}

fn exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let (ws, selection) = load(gctx, args)?;
    let broken_code = match args.flag("broken-code") {
        true => BrokenCode::Keep,
        false => BrokenCode::Revert,
    };
    fix_with(
        &ws,
        &selection.build,
        &lints(args, "lint"),
        guard(args),
        broken_code,
    )
}
