//! `cargo lints show --format toml`: the table as stock Cargo can read it.

use std::collections::BTreeSet;

use anyhow::bail;
use cargo_lint_table::layer::Root;
use cargo_lint_table::lower::PlainTable;
use cargo_lint_table::name::Tool;
use cargo_lint_table::plain::Plain;
use cargo_lint_table::weakening::weakenings;
use itertools::Itertools as _;

use super::ShowOptions;
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::export::package::{PLAIN_TOOLS, describe_weakening, plain_table};
use crate::lints::ops::{full_catalog, shape_for, stack_of};
use crate::lints::tools::{Toolbox, names_in};

pub fn show(
    ws: &Workspace<'_>,
    packages: &[&Package],
    options: &ShowOptions,
    toolbox: &Toolbox<'_>,
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let mut plain_tables: Vec<PlainTable> = Vec::new();
    let mut notes = Vec::new();
    let mut omitted = BTreeSet::new();
    for package in packages {
        let (stack, compiler) = (stack_of(package), toolbox.compiler(package));
        let shapes = options.scope.map_or_else(
            || stack.distinct_shapes(),
            |kind| vec![shape_for(Some(kind))],
        );
        if shapes.len() > 1 {
            omitted.insert("scopes (each lint has its most lenient level)".to_owned());
        }
        let tables = shapes
            .into_iter()
            .map(|shape| stack.resolve(shape, compiler))
            .collect_vec();
        for (tool, values) in tables.iter().flat_map(|table| &table.options) {
            omitted.extend((!PLAIN_TOOLS.contains(tool)).then(|| format!("`[lints.{tool}]`")));
            omitted.extend(
                (*tool == Tool::Clippy && !values.is_empty())
                    .then(|| "clippy's options".to_owned()),
            );
        }
        let catalog = full_catalog(toolbox, package, &names_in(stack, compiler), gctx)?;
        let mut plain = plain_table(&tables, &catalog, gctx)?;
        let mut weaker = weakenings(&tables, &plain, &catalog);
        weaker.retain(|entry| options.includes(&entry.setting.id().tool));
        notes.extend(
            weaker
                .iter()
                .map(|entry| describe_weakening(entry, "", gctx)),
        );
        plain.retain(|id, _| options.includes(&id.tool));
        plain_tables.push(plain);
    }
    let Ok(plain) = plain_tables.iter().all_equal_value() else {
        bail!("the selected packages have different tables\nhelp: pick one with `--package`");
    };
    write!(
        gctx.shell().out(),
        "{}",
        Plain::Table(plain.clone()).text(Root::Lints)
    )?;
    notes
        .iter()
        .unique()
        .try_for_each(|note| gctx.shell().note(note))?;
    if !omitted.is_empty() {
        gctx.shell().note(format!(
            "a plain table leaves out {}",
            omitted.iter().join(", ")
        ))?;
    }
    Ok(())
}
