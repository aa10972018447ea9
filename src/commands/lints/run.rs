//! The subcommands that compile: `run`, `baseline` and `fix`.

use cargo::lints::ops::run::baseline::{self, PruneOptions};
use cargo::lints::ops::run::{self, Format, Selection, fix};
use cargo_lint_table::name::LintId;
use clap::builder::{PossibleValuesParser, TypedValueParser as _};

use super::{command, guard, lint, profile, vcs_flags};
use crate::command_prelude::*;

pub const NAMES: [&str; 3] = ["run", "baseline", "fix"];

pub fn subcommands() -> [Command; 3] {
    let formats = PossibleValuesParser::new(Format::ALL.map(Format::as_str));
    let formats = formats.map(|name| {
        Format::ALL
            .into_iter()
            .find(|format| format.as_str() == name)
            .expect("clap checked it")
    });
    let run = command(
        "run",
        "Lint the code, and fail on what the baseline lacks",
        &[
            "run --workspace --all-targets",
            "run --with clippy::pedantic --format summary",
        ],
    );
    let add = command(
        "add",
        "Record the findings that the baseline lacks",
        &["baseline add --workspace", "baseline add clippy::pedantic"],
    );
    let prune = command(
        "prune",
        "Remove the findings that are gone",
        &["baseline prune --workspace", "baseline prune --check"],
    );
    let baseline = [
        surveying(
            add.arg(
                lint("Record only these lints or groups, even if they are off")
                    .required(false)
                    .num_args(1..),
            ),
        ),
        surveying(prune.arg(
            flag("check", "Fail if a finding is gone, and write nothing").conflicts_with("dry-run"),
        )),
    ];
    let fix = command(
        "fix",
        "Apply the suggestions of some lints, and of no others",
        &["fix clippy::uninlined_format_args --workspace --all-targets"],
    );
    [
        surveying(
            run.arg(
                opt("format", "Output format")
                    .value_name("FMT")
                    .value_parser(formats)
                    .default_value("human"),
            ),
        ),
        command(
            "baseline",
            "Keep the list of findings that `run` lets pass",
            &["baseline add", "baseline prune"],
        )
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(
            baseline
                .map(|command| command.arg_dry_run("Show the edits as a diff, and write nothing")),
        ),
        building(
            fix.arg(lint("The lints or groups to fix, even if they are off").num_args(1..))
                .args(vcs_flags()),
        ),
    ]
}

fn surveying(command: Command) -> Command {
    let with = multi_opt("with", "LINT", "Also turn on this lint or group")
        .value_delimiter(',')
        .value_parser(str::parse::<LintId>);
    building(
        command
            .arg(with)
            .arg(flag("doc", "Run rustdoc in place of clippy")),
    )
}

fn building(command: Command) -> Command {
    command
        .arg(profile::option("Lay this lint profile over the table"))
        .arg_package_spec(
            "Package to lint",
            "Lint every package in the workspace",
            "Leave a package out",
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

pub fn exec(gctx: &mut GlobalContext, name: &str, args: &ArgMatches) -> CliResult {
    let (name, args) = args.subcommand().unwrap_or((name, args));
    let is_doc = args.flag("doc");
    if !is_doc {
        run::use_clippy(gctx)?;
    }
    let ws = &args.workspace(gctx)?;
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
        args.compile_options(gctx, intent, Some(ws), ProfileChecking::LegacyTestOnly)?;
    build.build_config.keep_going = true;
    let lints = |id| {
        args.try_get_many::<LintId>(id)
            .ok()
            .flatten()
            .unwrap_or_default()
            .cloned()
            .collect::<Vec<_>>()
    };
    let selection = Selection {
        build,
        with: lints("with"),
    };
    Ok(match name {
        "run" => run::run(
            ws,
            &selection,
            *args.get_one::<Format>("format").expect("it has a default"),
        ),
        "add" => baseline::add(ws, &selection, &lints("lint"), args.dry_run()),
        "prune" => baseline::prune(
            ws,
            &selection,
            &PruneOptions {
                check: args.flag("check"),
                dry_run: args.dry_run(),
            },
        ),
        "fix" => fix::fix(ws, &selection.build, &lints("lint"), guard(args)),
        _ => unreachable!("unexpected command {name}"),
    }?)
}
