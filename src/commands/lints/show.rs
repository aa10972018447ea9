//! `cargo lints show`.

use cargo::CargoResult;
use cargo::lints::ops::show::{Format, ShowOptions, show};
use cargo_lint_table::name::Tool;
use clap::builder::{PossibleValuesParser, TypedValueParser as _};

use super::options::{scope, selected_packages, selection, workspace};
use super::subcommand::{Subcommand, command, ignore_broken_pipe};
use crate::command_prelude::*;

pub const SHOW: Subcommand = Subcommand { cli, exec };

fn cli() -> Command {
    let formats =
        PossibleValuesParser::new(["human", "json", "toml"]).map(|name| match name.as_str() {
            "json" => Format::Json,
            "toml" => Format::Toml,
            _ => Format::Human,
        });
    let command = command(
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
    );
    selection(command)
}

fn exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let ws = &workspace(args, gctx)?;
    let options = ShowOptions {
        all: args.flag("all"),
        scope: args.get_one("for").copied(),
        tool: args.get_one("tool").cloned(),
        format: *args.get_one("format").expect("it has a default"),
    };
    ignore_broken_pipe(show(ws, &selected_packages(ws, args)?, &options))
}

fn parse_tool(text: &str) -> Result<Tool, String> {
    Tool::parse(text).ok_or_else(|| "invalid tool name".to_owned())
}
