//! The `--allow-*` flags of the subcommands that edit files.

use cargo::lints::ops::VcsGuard;

use crate::command_prelude::*;

pub fn vcs_flags() -> [Arg; 3] {
    [
        flag("allow-dirty", "Edit even if there are uncommitted changes"),
        flag("allow-staged", "Edit even if there are staged changes"),
        flag("allow-no-vcs", "Edit even if there is no version control"),
    ]
}

pub fn guard(args: &ArgMatches) -> VcsGuard {
    VcsGuard {
        allow_dirty: args.flag("allow-dirty"),
        allow_staged: args.flag("allow-staged"),
        allow_no_vcs: args.flag("allow-no-vcs"),
    }
}
