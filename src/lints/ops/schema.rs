//! `cargo lints schema`: a JSON Schema of the table, generated from the installed tools.

use std::sync::Arc;

use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::json_schema::{self, Subject};
use cargo_lint_table::name::Tool;

use crate::core::{Edition, Workspace};
use crate::lints::checks::cargo_catalog;
use crate::lints::tools::Toolbox;
use crate::{CargoResult, GlobalContext};

pub fn schema(
    ws: Option<&Workspace<'_>>,
    subject: Subject,
    gctx: &GlobalContext,
) -> CargoResult<()> {
    let catalog = installed_lints(ws, gctx)?;
    if !catalog.tools().contains(&Tool::Clippy) {
        gctx.shell()
            .warn("clippy is not installed, so the schema lists none of its lints")?;
    }
    Ok(writeln!(
        gctx.shell().out(),
        "{:#}",
        json_schema::schema(&catalog, subject)
    )?)
}

/// The lints of every installed tool, and Cargo's own.
pub fn installed_lints(ws: Option<&Workspace<'_>>, gctx: &GlobalContext) -> CargoResult<Catalog> {
    let rustc = gctx.load_global_rustc(ws)?;
    // Default levels depend on the edition.
    let edition = ws.and_then(|ws| ws.members().map(|member| member.manifest().edition()).max());
    let toolbox =
        Toolbox::new(gctx, &rustc, ws).for_edition(edition.unwrap_or(Edition::LATEST_STABLE));
    let mut catalog = Arc::unwrap_or_clone(toolbox.all_tools(&[])?);
    catalog.absorb(&cargo_catalog(&[], gctx));
    Ok(catalog)
}
