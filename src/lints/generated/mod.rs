//! Compares the files that `cargo lints sync` generates for stock Cargo with their source tables.
//!
//! Builds use this too, so nothing here writes to the workspace.

mod clippy_files;
pub(crate) mod comparison;
mod losses;
pub(crate) mod memo;
mod tables;
mod tool_tables;

use itertools::Itertools as _;

use self::comparison::Comparison;
use super::edit::draft::{Draft, Tables};
use super::tools::Toolbox;
use crate::CargoResult;

/// `tables` must cover every member of the workspace of `draft`.
pub fn compare(
    draft: &Draft<'_>,
    tables: &Tables,
    toolbox: &Toolbox<'_>,
    with_notes: bool,
) -> CargoResult<Comparison> {
    let mut comparison = Comparison {
        wants_notes: with_notes,
        ..Comparison::default()
    };
    let members = draft.ws.members().collect_vec();
    tables::compare(&mut comparison, draft, &members, tables, toolbox)?;
    tool_tables::compare(&mut comparison, draft, &members, tables, toolbox)?;
    clippy_files::compare(&mut comparison, draft, &members, tables, toolbox)?;
    Ok(comparison)
}
