//! The option `--lints`, which commands have only with `-Zlints`.

use cargo::CargoResult;
use cargo::core::Workspace;
use cargo::lints::load::profile;
use cargo::util::important_paths::find_root_manifest_for_wd;
use cargo_lint_table::profile::is_valid_name;
use cargo_util_terminal::Shell;
use clap_complete::{ArgValueCandidates, CompletionCandidate};

use crate::command_prelude::*;

const OPTION: &str = "lints";
const COMPILING_COMMANDS: [&str; 12] = [
    "bench", "build", "check", "doc", "fix", "install", "package", "publish", "run", "rustc",
    "rustdoc", "test",
];

pub fn option(help: &'static str) -> Arg {
    let parse = |name: &str| match name.is_empty() || is_valid_name(name) {
        true => Ok(name.to_owned()),
        false => Err("a profile's name has only letters, digits, `_` and `-`"),
    };
    opt(OPTION, help)
        .value_name("NAME")
        .value_parser(parse)
        .add(ArgValueCandidates::new(names))
}

fn names() -> Vec<CompletionCandidate> {
    complete(|ws, _| {
        Ok(profile::defined(&ws?)
            .into_iter()
            .map(CompletionCandidate::new)
            .collect())
    })
}

/// Shell completion has no context of its own, and must print nothing else.
pub fn complete(
    candidates: impl FnOnce(
        CargoResult<Workspace<'_>>,
        &GlobalContext,
    ) -> CargoResult<Vec<CompletionCandidate>>,
) -> Vec<CompletionCandidate> {
    let find = || {
        let mut gctx = GlobalContext::default()?;
        *gctx.shell() = Shell::from_write(Box::new(std::io::sink()));
        gctx.configure(
            0,
            true,
            None,
            false,
            true,
            true,
            &None,
            &["lints".to_owned()],
            &[],
        )?;
        let ws =
            find_root_manifest_for_wd(gctx.cwd()).and_then(|root| Workspace::new(&root, &gctx));
        candidates(ws, &gctx)
    };
    find().unwrap_or_default()
}

pub fn add_option(commands: Vec<Command>) -> Vec<Command> {
    let add = |command: Command| match super::gate::is_open()
        && COMPILING_COMMANDS.contains(&command.get_name())
    {
        true => command.arg(
            option("Apply this lint profile to the `[lints]` table (unstable)")
                .help_heading(heading::COMPILATION_OPTIONS),
        ),
        false => command,
    };
    commands.into_iter().map(add).collect()
}

pub fn named(args: &ArgMatches) -> Option<&str> {
    args.try_get_one::<String>(OPTION).ok()?.map(String::as_str)
}

/// The `--config` argument equivalent to `--lints` on this command or on a subcommand of it.
pub fn as_config(args: Option<&ArgMatches>) -> Option<String> {
    let mut commands = std::iter::successors(args, |args| Some(args.subcommand()?.1));
    commands.find_map(named).map(profile::as_argument)
}
