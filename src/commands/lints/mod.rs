//! What `-Zlints` adds to the command line: the option `--lints`, and `cargo lints`.

mod check;
mod command;
mod explain;
mod fix;
mod migrate;
mod options;
pub mod profile;
mod run;
mod schema;
mod set;
mod show;
mod sync;
mod update;

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};

use cargo::lints::load::arguments::{Arguments, is_gate_configured};

pub use self::command::{exec, manual_page_for, require_gate};
use crate::command_prelude::*;

static IS_BUILT_IN: AtomicBool = AtomicBool::new(false);

pub fn is_built_in() -> bool {
    IS_BUILT_IN.load(Ordering::Relaxed)
}

/// Looks for the gate before the arguments are parsed, since it decides how they are parsed.
pub fn look_for_gate(arguments: impl IntoIterator<Item = OsString>, gctx: &GlobalContext) {
    // Shell completion passes the line that is being typed after a `--`.
    let mut words = arguments.into_iter().peekable();
    let is_completing = words.next_if_eq("--").is_some();
    if is_completing {
        words.next();
    }
    let arguments = Arguments::split(words).with_later_options();
    let is_open = arguments.opens_gate() || is_gate_configured(gctx);
    let is_open = is_open || command::is_asked_for_manual(&arguments.rest, gctx);
    if is_open && !is_built_in() && !is_completing {
        command::warn_of_shadowing(&arguments.rest, gctx);
    }
    IS_BUILT_IN.fetch_or(is_open, Ordering::Relaxed);
}

/// The built-in commands, with what the gate adds to them.
pub fn add_to(commands: Vec<Command>) -> Vec<Command> {
    if !is_built_in() {
        return commands;
    }
    let commands = commands.into_iter().map(profile::add_option);
    let commands = commands.chain([command::cli()]);
    commands.collect()
}
