//! Runs `stale_plain_lints`, which compares generated files with their source tables.

use super::findings::Checker;
use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::edit::draft::Draft;
use crate::lints::generated::{self, memo::Memo};
use crate::lints::tools::Toolbox;

/// Returns whether everything is up to date, as it is in a workspace with no source table.
pub(crate) fn check(
    draft: &Draft<'_>,
    toolbox: &Toolbox<'_>,
    findings: &mut Checker<'_>,
) -> CargoResult<bool> {
    let gctx = draft.ws.gctx();
    if !gctx.lints().has_source_tables() {
        return Ok(true);
    }
    let tables = draft.member_tables()?;
    if !tables.has_source_table() {
        return Ok(true);
    }
    let outdated = generated::compare(draft, &tables, toolbox, false)?.outdated;
    for file in &outdated {
        let stack = gctx.lints().with_config(&file.stack);
        match &file.problem {
            Some(problem) => findings.check_stale_as(problem, &file.stale, &stack, file.compiler),
            None => findings.check_stale(&file.stale, &stack, file.compiler),
        }
    }
    Ok(outdated.is_empty())
}

/// Like `check`, but skips the comparison while none of its inputs has changed.
pub fn check_cached(
    ws: &Workspace<'_>,
    toolbox: &Toolbox<'_>,
    findings: &mut Checker<'_>,
) -> CargoResult<()> {
    // `install` and `package` build in an ephemeral workspace of one package.
    if !ws.gctx().lints().has_source_tables()
        || ws.is_ephemeral()
        || !ws
            .members()
            .all(|member| member.package_id().source_id().is_path())
    {
        return Ok(());
    }
    let memo = Memo::of(ws, toolbox);
    if !memo.is_stored() && check(&Draft::new(ws), toolbox, findings)? {
        memo.store();
    }
    Ok(())
}
