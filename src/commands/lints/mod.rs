//! What `-Zlints` adds to the command line: the option `--lints`, and `cargo lints`.

mod check;
pub mod command;
mod explain;
mod fix;
pub mod gate;
mod migrate;
mod options;
pub mod profile;
mod run;
mod schema;
mod set;
mod show;
mod subcommand;
mod sync;
mod update;
mod vcs;
