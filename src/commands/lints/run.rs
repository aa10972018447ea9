//! `cargo lints run` and `cargo lints baseline`.

use cargo::CargoResult;
use cargo::core::Workspace;
use cargo::lints::ops::run::baseline::{self, Compilers, PruneOptions};
use cargo::lints::ops::run::{FailOn, Format, RunOptions, Selection, run_with, use_clippy};
use cargo_lint_table::name::LintId;
use clap::builder::{PossibleValuesParser, TypedValueParser as _};

use super::options::{lint, lint_names};
use super::subcommand::{Subcommand, command};
use crate::command_prelude::*;

pub const RUN: Subcommand = Subcommand {
    cli: run_cli,
    exec: run_exec,
};
pub const BASELINE: Subcommand = Subcommand {
    cli: baseline_cli,
    exec: baseline_exec,
};

fn run_cli() -> Command {
    let formats = PossibleValuesParser::new(Format::ALL.map(Format::as_str));
    let formats = formats.map(|name| {
        Format::ALL
            .into_iter()
            .find(|format| format.as_str() == name)
            .expect("clap checked it")
    });
    let run = command(
        "run",
        "Lint the code, and fail on findings not in the baseline",
        &[
            "run --workspace --all-targets",
            "run --with clippy::pedantic --format summary",
        ],
    );
    let format = opt("format", "Output format").value_name("FMT");
    let fail_on = opt("fail-on", "The level of the new findings that fail").value_name("LEVEL");
    let levels = PossibleValuesParser::new(["warn", "deny", "never"]).map(|level| match &*level {
        "deny" => FailOn::Deny,
        "never" => FailOn::Never,
        _ => FailOn::Warn,
    });
    let run = run
        .arg(
            format
                .value_parser(formats)
                .default_value("human")
                .conflicts_with("message-format"),
        )
        .arg(fail_on.value_parser(levels).default_value("warn"))
        .arg_message_format();
    with_lint_options(run)
}

fn baseline_cli() -> Command {
    let add = command(
        "add",
        "Add new findings to the baseline",
        &["baseline add --workspace", "baseline add clippy::pedantic"],
    )
    .arg(
        lint("Record only these lints or groups, even if they are off")
            .required(false)
            .num_args(1..),
    );
    let prune = command(
        "prune",
        "Remove findings that no longer occur",
        &["baseline prune --workspace", "baseline prune --check"],
    )
    .arg(
        flag(
            "check",
            "Fail if a finding no longer occurs, and write nothing",
        )
        .conflicts_with("dry-run"),
    )
    .arg(flag(
        "any-compiler",
        "Also remove what another compiler recorded",
    ));
    command(
        "baseline",
        "Manage the list of known findings that `run` accepts",
        &["baseline add", "baseline prune"],
    )
    .subcommand_required(true)
    .arg_required_else_help(true)
    .subcommands([add, prune].map(|command| {
        with_lint_options(command).arg_dry_run("Show the edits as a diff, and write nothing")
    }))
}

fn with_lint_options(command: Command) -> Command {
    let with = multi_opt("with", "LINT", "Also turn on this lint or group")
        .value_delimiter(',')
        .value_parser(str::parse::<LintId>)
        .add(clap_complete::ArgValueCandidates::new(lint_names));
    with_build_options(
        command
            .arg(with)
            .arg(flag("doc", "Run rustdoc in place of clippy")),
    )
}

pub fn with_build_options(command: Command) -> Command {
    command
        .arg(super::profile::option(
            "Apply this lint profile to the table",
        ))
        .arg_package_spec(
            "Package to lint",
            "Lint every package in the workspace",
            "Exclude a package",
        )
        .arg_targets_all(
            "Lint only this package's library",
            "Lint only the specified binary",
            "Lint all binaries",
            "Lint only the specified example",
            "Lint all examples",
            "Lint only the specified test target",
            "Lint all targets that have `test = true` set",
            "Lint only the specified bench target",
            "Lint all targets that have `bench = true` set",
            "Lint all targets",
        )
        .arg_features()
        .arg_parallel()
        .arg_release("Lint in release mode")
        .arg_profile("Lint with the specified build profile")
        .arg_target_triple("Lint for the target triple")
        .arg_manifest_path()
        .arg_ignore_rust_version()
}

fn run_exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let (ws, selection) = load(gctx, args)?;
    let mut options = RunOptions::new(*args.get_one("format").expect("it has a default"));
    options.fail_on = *args.get_one("fail-on").expect("it has a default");
    run_with(&ws, &selection, &options)
}

fn baseline_exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let (name, args) = args.subcommand().expect("clap requires a subcommand");
    let (ws, selection) = load(gctx, args)?;
    match name {
        "add" => baseline::add(&ws, &selection, &lints(args, "lint"), args.dry_run()),
        _ => baseline::prune_for(
            match args.flag("any-compiler") {
                true => Compilers::Any,
                false => Compilers::Current,
            },
            &ws,
            &selection,
            &PruneOptions {
                check: args.flag("check"),
                dry_run: args.dry_run(),
            },
        ),
    }
}

pub fn load<'a>(
    gctx: &'a mut GlobalContext,
    args: &ArgMatches,
) -> CargoResult<(Workspace<'a>, Selection)> {
    let is_doc = args.flag("doc");
    if !is_doc {
        use_clippy(gctx)?;
    }
    let ws = args.workspace(gctx)?;
    let intent = match is_doc {
        true => UserIntent::Doc {
            deps: false,
            json: false,
        },
        // As for `cargo check`, this profile also means `--cfg test`.
        false => UserIntent::Check {
            test: args
                .get_one::<String>("profile")
                .is_some_and(|name| name == "test"),
        },
    };
    let mut build =
        args.compile_options(gctx, intent, Some(&ws), ProfileChecking::LegacyTestOnly)?;
    build.build_config.keep_going = true;
    Ok((
        ws,
        Selection {
            build,
            with: lints(args, "with"),
        },
    ))
}

pub fn lints(args: &ArgMatches, id: &str) -> Vec<LintId> {
    args.try_get_many(id)
        .ok()
        .flatten()
        .unwrap_or_default()
        .cloned()
        .collect()
}
