//! Upstream's `cargo` binary, with our `cargo lints` command.

include!(concat!(env!("OUT_DIR"), "/upstream/src/bin/cargo/main.rs"));

#[path = "commands/lints/mod.rs"]
mod lints_command;
