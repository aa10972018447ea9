//! `cargo lints migrate`.

use cargo::CargoResult;
use cargo::lints::ops::migrate::{
    Leniency, MigrateOptions, Selection, SettingSource, migrate_with,
};
use clap::builder::{PossibleValuesParser, TypedValueParser as _};

use super::subcommand::{Subcommand, command};
use super::vcs::{guard, vcs_flags};
use crate::command_prelude::*;

pub const MIGRATE: Subcommand = Subcommand { cli, exec };

fn cli() -> Command {
    let sources =
        PossibleValuesParser::new(SettingSource::ALL.map(SettingSource::as_str)).map(|name| {
            SettingSource::ALL
                .into_iter()
                .find(|source| source.as_str() == name)
                .expect("clap checked it")
        });
    command(
        "migrate",
        "Move lint settings from elsewhere into the table",
        &[
            "migrate --portable --dry-run",
            "migrate --all",
            "migrate --from rustflags,tables",
        ],
    )
    .arg(flag(
        "portable",
        "Write only plain tables, which stock Cargo reads",
    ))
    .arg(flag(
        "all",
        "Move settings even if the result is longer, or weaker under stock Cargo",
    ))
    .arg(flag(
        "ignore-non-members",
        "Move settings even if a package outside the workspace loses them",
    ))
    .arg(
        multi_opt("from", "SOURCE", "Move only these sources")
            .value_delimiter(',')
            .value_parser(sources),
    )
    .arg_dry_run("Show the edits as a diff, and write nothing")
    .args(vcs_flags())
    .arg_manifest_path()
}

fn exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let sources = args
        .get_many::<SettingSource>("from")
        .map(|sources| sources.copied().collect());
    let selection = Selection {
        sources: sources.unwrap_or(SettingSource::ALL.to_vec()),
        is_portable: args.flag("portable"),
    };
    let options = MigrateOptions {
        dry_run: args.dry_run(),
        guard: guard(args),
    };
    let mut leniency = Leniency::default();
    leniency.moves_all = args.flag("all");
    leniency.ignores_non_members = args.flag("ignore-non-members");
    migrate_with(&args.workspace(gctx)?, &options, &selection, leniency)
}
