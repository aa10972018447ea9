//! Runs `stale_plain_lints`, which compares generated files with their source tables.

use std::sync::Arc;

use cargo_lint_table::name::LintId;
use cargo_lint_table::tool_table::ToolTable;
use itertools::Itertools as _;

use super::findings::Checker;
use crate::core::Workspace;
use crate::core::compiler::BuildContext;
use crate::lints::compile::units::Planned;
use crate::lints::edit::draft::Draft;
use crate::lints::generated::{self, memo::Memo};
use crate::lints::tools::Toolbox;
use crate::{CargoResult, GlobalContext};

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

/// The entries whose flags a driver will override, since it reads its own table after them.
fn overridden_by_tool_table(planned: &Planned) -> Vec<&LintId> {
    let mut overridden = Vec::new();
    for (tool, delivery) in planned.lints.stack.deliveries() {
        if delivery.metadata.is_some() && planned.linter.tools.contains(tool) {
            let table = ToolTable::new(&planned.lints.written, tool);
            let steps = planned
                .plan
                .steps
                .iter()
                .filter(|step| step.setting.id().tool == *tool);
            let weaker = steps.filter(|step| {
                table.is_weaker(step.setting.id(), step.flag.level, &planned.linter.catalog)
            });
            overridden.extend(weaker.map(|step| step.setting.id()));
        }
    }
    overridden
}

pub(crate) fn warn_of_tool_tables<'a>(
    lints: impl Iterator<Item = &'a LintId>,
    gctx: &GlobalContext,
) -> CargoResult<()> {
    let names = lints.sorted().dedup().join("`, `");
    if names.is_empty() {
        return Ok(());
    }
    gctx.shell().warn(format!(
        "the driver may lower `{names}` to the level in its own table in `package.metadata`\n\
         help: to set its levels by flags alone, remove `metadata` from its declaration in `tools`, and sync"
    ))
}

/// Warns of [`overridden_by_tool_table`] for the local units of a build.
pub(super) fn warn_in_build(bcx: &BuildContext<'_, '_>) -> CargoResult<()> {
    let planned = bcx
        .unit_graph
        .keys()
        .filter_map(|unit| Some(&bcx.lints.local(unit)?.planned));
    let planned = planned.unique_by(|planned| Arc::as_ptr(planned));
    warn_of_tool_tables(
        planned.flat_map(|planned| overridden_by_tool_table(planned)),
        bcx.gctx,
    )
}
