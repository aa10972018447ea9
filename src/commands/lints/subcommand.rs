//! What the subcommands of `cargo lints` have in common.

use std::io;

use cargo::CargoResult;
use itertools::Itertools as _;

use crate::command_prelude::*;

pub struct Subcommand {
    pub cli: fn() -> Command,
    pub exec: fn(&mut GlobalContext, &ArgMatches) -> CargoResult<()>,
}

/// `cargo lints show --all | head` should not fail.
pub fn ignore_broken_pipe(result: CargoResult<()>) -> CargoResult<()> {
    result.or_else(|error| match error.downcast_ref::<io::Error>() {
        Some(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        _ => Err(error),
    })
}

pub fn examples(lines: &[&str]) -> String {
    let lines = lines
        .iter()
        .map(|line| format!("  cargo -Zlints lints {line}"))
        .join("\n");
    format!(
        "{}\n{lines}",
        color_print::cstr!("<bright-green,bold>Examples:</>")
    )
}

pub fn command(name: &'static str, about: &'static str, lines: &[&str]) -> Command {
    subcommand(name).about(about).after_help(examples(lines))
}
