//! Detects `-Zlints` before the arguments are parsed, since it decides which ones exist.

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};

use cargo::lints::load::arguments::{Arguments, is_gate_configured};

use crate::command_prelude::*;

/// A static, because `commands::builtin` is given no context.
static IS_OPEN: AtomicBool = AtomicBool::new(false);

pub struct Invocation {
    /// The subcommand and its arguments.
    pub command: Vec<String>,
    pub is_completing: bool,
}

pub fn is_open() -> bool {
    IS_OPEN.load(Ordering::Relaxed)
}

pub fn open() {
    IS_OPEN.store(true, Ordering::Relaxed);
}

pub fn look_for_gate(
    arguments: impl IntoIterator<Item = OsString>,
    gctx: &GlobalContext,
) -> Invocation {
    // Shell completion passes the line that is being typed after a `--`.
    let mut arguments = arguments.into_iter().peekable();
    let is_completing = arguments.next_if_eq("--").is_some();
    if is_completing {
        arguments.next();
    }
    let arguments = Arguments::split(arguments).with_later_options();
    if arguments.opens_gate() || is_gate_configured(gctx) {
        open();
    }
    Invocation {
        command: arguments.rest,
        is_completing,
    }
}
