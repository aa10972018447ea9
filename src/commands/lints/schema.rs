//! `cargo lints schema`.

use cargo::CargoResult;
use cargo::lints::ops::schema::schema;
use cargo_lint_table::json_schema::Subject;
use clap::builder::{PossibleValuesParser, TypedValueParser as _};

use super::subcommand::{Subcommand, command, ignore_broken_pipe};
use crate::command_prelude::*;

pub const SCHEMA: Subcommand = Subcommand { cli, exec };

fn cli() -> Command {
    let subjects =
        PossibleValuesParser::new(["table", "metadata", "file"]).map(|name| match name.as_str() {
            "metadata" => Subject::Metadata,
            "file" => Subject::File,
            _ => Subject::Table,
        });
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
    )
    .arg_manifest_path()
}

fn exec(gctx: &mut GlobalContext, args: &ArgMatches) -> CargoResult<()> {
    let subject = *args.get_one("of").expect("it has a default");
    // The schema is most useful when the manifest is invalid.
    let ws = args.workspace(gctx).ok();
    ignore_broken_pipe(schema(ws.as_ref(), subject, gctx))
}
