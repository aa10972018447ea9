//! `cargo lints explain`.

use cargo::CargoResult;
use cargo::lints::ops::explain::{ExplainOptions, explain};

use super::options::{lint, scope, selected_packages, selection, workspace};
use super::subcommand::{Subcommand, command, ignore_broken_pipe};
use crate::command_prelude::*;

pub const EXPLAIN: Subcommand = Subcommand { cli, exec };

fn cli() -> Command {
    let command = command(
        "explain",
        "Show why a lint has its level",
        &[
            "explain unsafe_code",
            "explain clippy::unwrap_used --for test",
        ],
    )
    .arg(lint("The lint or group, such as `clippy::unwrap_used`"))
    .arg(scope("Use the levels of this kind of target"));
    selection(command)
}

fn exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let ws = &workspace(args, gctx)?;
    let options = ExplainOptions {
        lint: args.get_one("lint").cloned().expect("it is required"),
        scope: args.get_one("for").copied(),
    };
    ignore_broken_pipe(explain(ws, &selected_packages(ws, args)?, &options))
}
