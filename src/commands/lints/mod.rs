//! `cargo lints`, which is built in only with `-Zlints`.

pub mod profile;
mod run;

use std::ffi::OsString;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use cargo::CargoResult;
use cargo::core::{Package, Workspace};
use cargo::lints::arguments::{Arguments, is_gate_configured};
use cargo::lints::ops::{self, VcsGuard, show::Format};
use cargo_lint_table::flags::Flag;
use cargo_lint_table::json_schema::Subject;
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::scope::Kind;
use clap::builder::{PossibleValuesParser, TypedValueParser as _};
use itertools::Itertools as _;

use crate::command_prelude::*;

use cargo::lints::ops::migrate::Source;
use cargo::lints::ops::set::Unknown;

const NAME: &str = "lints";

static IS_BUILT_IN: AtomicBool = AtomicBool::new(false);

pub fn is_built_in() -> bool {
    IS_BUILT_IN.load(Ordering::Relaxed)
}

/// Looks for the gate before the arguments are parsed, since it decides who gets to parse them:
/// this command, or a `cargo-lints` program or an alias.
pub fn look_for_gate(arguments: impl IntoIterator<Item = OsString>, gctx: &GlobalContext) {
    // Shell completion passes the line that is being typed after a `--`.
    let mut words = arguments.into_iter().peekable();
    let is_completing = words.next_if_eq("--").is_some();
    if is_completing {
        words.next();
    }
    let arguments = Arguments::split(words).with_later_options();
    let wants_our_manual = || {
        arguments
            .rest
            .starts_with(&["help".to_owned(), NAME.to_owned()])
            && crate::find_external_subcommand(gctx, NAME).is_none()
            && matches!(crate::aliased_command(gctx, NAME), Ok(None))
    };
    if arguments.opens_gate() || is_gate_configured(gctx) || wants_our_manual() {
        let is_first_look = !IS_BUILT_IN.swap(true, Ordering::Relaxed);
        if is_first_look
            && !is_completing
            && arguments.rest.first().is_some_and(|word| word == NAME)
        {
            warn_of_shadowing(&arguments.rest[1..], gctx);
        }
    }
}

/// This comes before the arguments are parsed, since those meant for the other may well not parse.
fn warn_of_shadowing(arguments: &[String], gctx: &GlobalContext) {
    let mut shadowed = Vec::new();
    if let Some(program) = crate::find_external_subcommand(gctx, NAME) {
        shadowed.push(format!("`{}`", program.display()));
    }
    // Once the arguments have been parsed, upstream says this itself.
    let names_subcommand = arguments
        .iter()
        .any(|word| cli().find_subcommand(word).is_some());
    if !names_subcommand && matches!(crate::aliased_command(gctx, NAME), Ok(Some(_))) {
        shadowed.push(format!("user-defined alias `{NAME}`"));
    }
    for other in shadowed {
        let warning = format!(
            "{other} is ignored, because `-Zlints` makes `cargo {NAME}` a built-in command"
        );
        drop(gctx.shell().warn(warning));
    }
}

/// For a command that is neither built in, nor an alias, nor installed.
pub fn require_gate(command: &str, gctx: &GlobalContext) -> CargoResult<()> {
    anyhow::ensure!(
        command != NAME || !gctx.nightly_features_allowed,
        "no such command: `{NAME}`\n\n\
         help: it is unstable; pass `-Zlints` to enable it, as in `cargo -Zlints {NAME} show`"
    );
    Ok(())
}

/// Upstream's commands, with what the gate adds to them.
pub fn add_to(commands: Vec<Command>) -> Vec<Command> {
    match is_built_in() {
        true => commands
            .into_iter()
            .map(profile::add_option)
            .chain([cli()])
            .collect(),
        false => commands,
    }
}

/// The subcommands share one page.
pub fn manual_page_for(command: &str) -> &str {
    if command.starts_with("lints-") {
        NAME
    } else {
        command
    }
}

pub fn cli() -> Command {
    let selection = |command: Command| {
        command
            .arg(profile::option("Lay this lint profile over the table"))
            .arg_package_spec_no_all(
                "Package to use",
                "Use every package in the workspace",
                "Leave a package out",
                clap_complete::ArgValueCandidates::new(get_ws_member_candidates),
            )
    };
    let destination = |command: Command| {
        command
            .arg(scope("Edit the table of this kind of target"))
            .arg(profile::option("Edit this lint profile"))
            .arg_dry_run("Show the edits as a diff, and write nothing")
            .arg_package("Package whose table to edit")
            .arg(
                flag("workspace", "Edit the workspace's table")
                    .conflicts_with("package")
                    .help_heading(heading::PACKAGE_SELECTION),
            )
    };
    let formats =
        PossibleValuesParser::new(["human", "json", "toml"]).map(|name| match name.as_str() {
            "json" => Format::Json,
            "toml" => Format::Toml,
            _ => Format::Human,
        });

    let sources = PossibleValuesParser::new(Source::ALL.map(Source::as_str)).map(|name| {
        Source::ALL
            .into_iter()
            .find(|source| source.as_str() == name)
            .expect("clap checked it")
    });
    let subjects =
        PossibleValuesParser::new(["table", "metadata", "file"]).map(|name| match name.as_str() {
            "metadata" => Subject::Metadata,
            "file" => Subject::File,
            _ => Subject::Table,
        });
    let subcommands = [
        selection(
            command(
                "show",
                "Show the merged table",
                &[
                    "show --workspace",
                    "show --all --tool clippy --for test",
                    "show --format toml",
                ],
            )
            .arg(flag("all", "Expand groups, and add every lint's default"))
            .arg(scope("Use the levels of this kind of target"))
            .arg(
                opt("tool", "Show only this tool's lints")
                    .value_name("TOOL")
                    .value_parser(parse_tool),
            )
            .arg(
                opt("format", "Output format")
                    .value_name("FMT")
                    .value_parser(formats)
                    .default_value("human"),
            ),
        ),
        selection(
            command(
                "explain",
                "Show why a lint has its level",
                &[
                    "explain unsafe_code",
                    "explain clippy::unwrap_used --for test",
                ],
            )
            .arg(lint("The lint or group, such as `clippy::unwrap_used`"))
            .arg(scope("Use the levels of this kind of target")),
        ),
        selection(
            command(
                "check",
                "Check the tables, compiling nothing",
                &["check --workspace", "check --fix --dry-run"],
            )
            .arg(flag("fix", "Apply the fixes that change no level"))
            .arg_dry_run("Show the fixes as a diff, and write nothing")
            .mut_arg("dry-run", |arg| arg.requires("fix"))
            .args(vcs_flags()),
        ),
        destination(
            command(
                "set",
                "Set the level of lints",
                &[
                    "set unsafe_code=deny --reason \"audited crate\"",
                    "set clippy::unwrap_used=allow --for test --workspace",
                ],
            )
            .arg(
                lint("The lints and their levels")
                    .value_name("LINT=LEVEL")
                    .num_args(1..)
                    .value_parser(parse_setting),
            )
            .arg(
                opt("priority", "Priority of the entries, from -128 to 127")
                    .value_name("N")
                    .allow_negative_numbers(true)
                    .value_parser(value_parser!(i8)),
            )
            .arg(opt("reason", "Why the level is set; shown in diagnostics").value_name("TEXT"))
            .arg(flag("force", "Set a lint that no installed tool knows")),
        ),
        destination(
            command(
                "unset",
                "Remove lints from a table",
                &["unset unsafe_code", "unset clippy::todo --workspace"],
            )
            .arg(lint("The lints to remove").num_args(1..)),
        ),
        command(
            "migrate",
            "Move lint settings from elsewhere into the table",
            &[
                "migrate --dry-run",
                "migrate --portable",
                "migrate --from rustflags,tables",
            ],
        )
        .arg(flag(
            "portable",
            "Move only what stock Cargo goes on enforcing",
        ))
        .arg(
            multi_opt("from", "SOURCE", "Move only these sources")
                .value_delimiter(',')
                .value_parser(sources),
        )
        .arg_dry_run("Show the edits as a diff, and write nothing")
        .args(vcs_flags()),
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
        .args(vcs_flags()),
        command(
            "schema",
            "Print a JSON Schema of the table, for editors",
            &["schema > lints.schema.json"],
        )
        .arg(
            opt("of", "What the schema describes")
                .value_name("PART")
                .value_parser(subjects)
                .default_value("table"),
        ),
        command(
            "update",
            "Refresh the local copies of git includes",
            &["update", "update --check"],
        )
        .arg(flag(
            "check",
            "Fail if a copy is out of date, and write nothing",
        ))
        .arg_dry_run("Show the changes as a diff, and write nothing"),
    ];
    subcommand(NAME)
        .about("See, check, edit, migrate and share lint settings")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(subcommands.map(|command| command.arg_manifest_path()))
        .subcommands(run::subcommands())
        // Upstream looks for this one among the arguments of the command itself.
        .arg_target_dir()
        .mut_arg("target-dir", |arg| arg.global(true))
        .after_help(format!(
            "{}\n\n{}",
            examples(&[
                "explain clippy::unwrap_used",
                "set unsafe_code=deny --workspace"
            ]),
            color_print::cstr!(
                "Run `<bright-cyan,bold>cargo help lints</>` for more detailed information."
            )
        ))
}

pub fn exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CliResult {
    if !cargo::lints::gate::is_open(gctx) {
        return Err(anyhow::anyhow!(
            "the `cargo lints` command is unstable; pass `-Zlints` to enable it"
        )
        .into());
    }
    let (name, args) = args.subcommand().expect("clap requires a subcommand");
    if run::NAMES.contains(&name) {
        return run::exec(gctx, name, args);
    }
    if name == "update" {
        ops::update::ignore_local_copies(gctx);
    }
    if name == "schema" {
        let subject = *args.get_one::<Subject>("of").expect("it has a default");
        // The schema is most wanted while a manifest is wrong.
        let ws = args.workspace(gctx).ok();
        return ignore_broken_pipe(ops::schema::schema(ws.as_ref(), subject, gctx));
    }
    let ws = &args.workspace(gctx)?;
    if matches!(name, "show" | "explain" | "check") {
        cargo::lints::profile::verify_selected(ws, [].into_iter())?;
    }
    // An edit goes to a profile only if the command line says so.
    let profile = profile::named(args).filter(|name| !name.is_empty());
    let scope = || args.get_one::<Kind>("for").copied();
    let guard = || guard(args);
    let destination = || -> CargoResult<_> {
        let package = edited_package(ws, args)?;
        Ok(ops::set::Destination {
            package,
            scope: scope(),
            dry_run: args.dry_run(),
        })
    };

    let result = match name {
        "show" => {
            let options = ops::show::ShowOptions {
                all: args.flag("all"),
                scope: scope(),
                tool: args.get_one::<Tool>("tool").cloned(),
                format: *args.get_one::<Format>("format").expect("it has a default"),
            };
            ops::show::show(ws, &selected_packages(ws, args)?, &options)
        }
        "explain" => {
            let lint = args
                .get_one::<LintId>("lint")
                .expect("it is required")
                .clone();
            let options = ops::explain::ExplainOptions {
                lint,
                scope: scope(),
            };
            ops::explain::explain(ws, &selected_packages(ws, args)?, &options)
        }
        "check" => {
            let options = ops::check::CheckOptions {
                fix: args.flag("fix"),
                dry_run: args.dry_run(),
                guard: guard(),
            };
            ops::check::check(ws, &selected_packages(ws, args)?, &options)
        }
        "set" => {
            let options = ops::set::SetOptions {
                lints: args
                    .get_many::<Flag>("lint")
                    .unwrap_or_default()
                    .cloned()
                    .collect(),
                priority: args.get_one::<i8>("priority").copied(),
                reason: args.get_one::<String>("reason").cloned(),
            };
            let unknown = if args.flag("force") {
                Unknown::Accept
            } else {
                Unknown::Refuse
            };
            ops::set::set_in_profile(ws, &destination()?, profile, &options, unknown)
        }
        "unset" => {
            let lints = args
                .get_many::<LintId>("lint")
                .unwrap_or_default()
                .unique()
                .cloned()
                .collect_vec();
            ops::set::unset_in_profile(ws, &destination()?, profile, &lints)
        }
        "migrate" => {
            let sources = args
                .get_many::<Source>("from")
                .map(|sources| sources.copied().collect());
            let selection = ops::migrate::Selection {
                sources: sources.unwrap_or(Source::ALL.to_vec()),
                is_portable: args.flag("portable"),
            };
            let options = ops::migrate::MigrateOptions {
                dry_run: args.dry_run(),
                guard: guard(),
            };
            ops::migrate::migrate_selected(ws, &options, &selection)
        }
        "sync" => ops::sync::sync(
            ws,
            &ops::sync::SyncOptions {
                check: args.flag("check"),
                dry_run: args.dry_run(),
                guard: guard(),
            },
        ),
        "update" => ops::update::update(
            ws,
            &ops::update::UpdateOptions {
                check: args.flag("check"),
                dry_run: args.dry_run(),
            },
        ),
        _ => unreachable!("unexpected command {name}"),
    };
    match name {
        "show" | "explain" => ignore_broken_pipe(result),
        _ => Ok(result?),
    }
}

/// `cargo lints show --all | head` is no failure.
fn ignore_broken_pipe(result: CargoResult<()>) -> CliResult {
    let is_broken_pipe = |error: &anyhow::Error| {
        error
            .downcast_ref::<io::Error>()
            .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    };
    match result {
        Err(error) if is_broken_pipe(&error) => Ok(()),
        result => Ok(result?),
    }
}

fn selected_packages<'a>(
    ws: &'a Workspace<'_>,
    args: &ArgMatches,
) -> CargoResult<Vec<&'a Package>> {
    // Upstream's helper would read `show --all` as the old name of `--workspace`.
    let packages = cargo::ops::Packages::from_flags(
        args.flag("workspace"),
        args._values_of("exclude"),
        args._values_of("package"),
    )?;
    packages.get_packages(ws)
}

/// `None` is the workspace.
fn edited_package<'a>(
    ws: &'a Workspace<'_>,
    args: &ArgMatches,
) -> CargoResult<Option<&'a Package>> {
    if args.flag("workspace") {
        return Ok(None);
    }
    let package = match args.get_one::<String>("package") {
        Some(_) => selected_packages(ws, args)?.into_iter().exactly_one().ok(),
        None => ws.current_opt(),
    };
    anyhow::ensure!(
        package.is_some(),
        "no single table to edit\nhelp: pass `--workspace`, or name one member with `--package`"
    );
    Ok(package)
}

fn examples(lines: &[&str]) -> String {
    let lines = lines
        .iter()
        .map(|line| format!("  cargo -Zlints lints {line}"))
        .join("\n");
    format!(
        "{}\n{lines}",
        color_print::cstr!("<bright-green,bold>Examples:</>")
    )
}

fn command(name: &'static str, about: &'static str, lines: &[&str]) -> Command {
    subcommand(name).about(about).after_help(examples(lines))
}

fn lint(help: &'static str) -> Arg {
    Arg::new("lint")
        .value_name("LINT")
        .help(help)
        .required(true)
        .value_parser(str::parse::<LintId>)
}

fn guard(args: &ArgMatches) -> VcsGuard {
    VcsGuard {
        allow_dirty: args.flag("allow-dirty"),
        allow_staged: args.flag("allow-staged"),
        allow_no_vcs: args.flag("allow-no-vcs"),
    }
}

fn scope(help: &'static str) -> Arg {
    let kinds = PossibleValuesParser::new(Kind::ALL.map(Kind::as_str));
    opt("for", help)
        .value_name("KIND")
        .value_parser(kinds.map(|name| Kind::parse(&name).expect("clap checked it")))
}

fn vcs_flags() -> [Arg; 3] {
    [
        flag("allow-dirty", "Edit even if there are uncommitted changes"),
        flag("allow-staged", "Edit even if there are staged changes"),
        flag("allow-no-vcs", "Edit even if there is no version control"),
    ]
}

fn parse_tool(text: &str) -> Result<Tool, String> {
    Tool::parse(text).ok_or_else(|| "this is not a tool's name".to_owned())
}

fn parse_setting(text: &str) -> Result<Flag, String> {
    let (name, level) = text
        .split_once('=')
        .ok_or("write a lint and its level, as in `unsafe_code=deny`")?;
    let level =
        Level::parse(level).ok_or("the level must be `allow`, `warn`, `deny` or `forbid`")?;
    Ok(Flag {
        level,
        id: name.parse()?,
    })
}
