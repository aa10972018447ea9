//! Upstream's `cargo` binary, with our `cargo lints` command.

// Upstream's code is not ours to lint.
#![allow(clippy::all, clippy::restriction, unfulfilled_lint_expectations)]

include!(concat!(env!("OUT_DIR"), "/upstream/src/bin/cargo/main.rs"));

#[warn(clippy::all, clippy::dbg_macro, clippy::todo)]
#[warn(unfulfilled_lint_expectations)]
#[path = "commands/lints/mod.rs"]
mod lints_command;
