//! `cargo lints`, which is built in only with `-Zlints`.

use std::ffi::OsString;

use cargo::CargoResult;

use super::gate;
use super::subcommand::{Subcommand, examples};
use crate::command_prelude::*;

const NAME: &str = "lints";

const SUBCOMMANDS: &[Subcommand] = &[
    super::show::SHOW,
    super::explain::EXPLAIN,
    super::check::CHECK,
    super::set::SET,
    super::set::UNSET,
    super::migrate::MIGRATE,
    super::sync::SYNC,
    super::schema::SCHEMA,
    super::update::UPDATE,
    super::run::RUN,
    super::run::BASELINE,
    super::fix::FIX,
];

/// Decides whether the command is built in. Runs before the arguments are parsed.
pub fn look_for_command(arguments: impl IntoIterator<Item = OsString>, gctx: &GlobalContext) {
    let was_enabled = gate::is_open();
    let invocation = gate::look_for_gate(arguments, gctx);
    if is_help_request(&invocation.command, gctx) {
        gate::open();
    }
    if gate::is_open() && !was_enabled && !invocation.is_completing {
        warn_about_shadowing(&invocation.command, gctx);
    }
}

pub fn add_command(mut commands: Vec<Command>) -> Vec<Command> {
    commands.extend(gate::is_open().then(cli));
    commands
}

fn cli() -> Command {
    subcommand(NAME)
        .about("See, check, edit, migrate and share lint settings")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(SUBCOMMANDS.iter().map(|subcommand| (subcommand.cli)()))
        // Cargo reads `--target-dir` from the top-level subcommand.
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
    let subcommand = SUBCOMMANDS
        .iter()
        .find(|subcommand| (subcommand.cli)().get_name() == name);
    Ok((subcommand.expect("clap checked it").exec)(gctx, args)?)
}

/// `cargo help lints` works without `-Zlints`, unless an external subcommand or alias has that name.
fn is_help_request(command: &[String], gctx: &GlobalContext) -> bool {
    command.starts_with(&["help".to_owned(), NAME.to_owned()])
        && crate::find_external_subcommand(gctx, NAME).is_none()
        && matches!(crate::aliased_command(gctx, NAME), Ok(None))
}

/// Runs before parsing, since arguments meant for the shadowed command may not parse.
fn warn_about_shadowing(command: &[String], gctx: &GlobalContext) {
    let Some((_, arguments)) = command.split_first().filter(|(name, _)| *name == NAME) else {
        return;
    };
    let mut shadowed = Vec::new();
    if let Some(program) = crate::find_external_subcommand(gctx, NAME) {
        shadowed.push(format!("`{}`", program.display()));
    }
    // If the arguments parse, Cargo warns about the alias itself.
    let names_subcommand = arguments
        .iter()
        .any(|argument| cli().find_subcommand(argument).is_some());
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

/// Suggests `-Zlints` if the command that was not found is `lints`.
pub fn hint_if_unstable(command: &str, gctx: &GlobalContext) -> CargoResult<()> {
    anyhow::ensure!(
        command != NAME || !gctx.nightly_features_allowed,
        "no such command: `{NAME}`\n\n\
         help: it is unstable; pass `-Zlints` to enable it, as in `cargo -Zlints {NAME} show`"
    );
    Ok(())
}

/// The subcommands share one page.
pub fn manual_page_for(command: &str) -> &str {
    if command.starts_with("lints-") {
        NAME
    } else {
        command
    }
}
