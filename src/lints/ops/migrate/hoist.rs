//! Hoists what members share into `[workspace.lints]`.

use cargo_lint_source::slots::{
    contents, drop_outliers, keep_equal, leave_only_difference, put_in_workspace, shared_value,
};
use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::LintId;
use itertools::Itertools as _;

use super::migration::Migration;
use crate::CargoResult;
use crate::lints::checks::counted;

/// Moves up the keys that every member that inherits has. Those that differ keep their own.
pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    let ws = migration.state.draft.ws;
    if migration
        .members
        .iter()
        .all(|member| member.manifest_path() == ws.root_manifest())
    {
        return Ok(());
    }
    let tables = migration.tables()?;
    let is_first_table = tables.is_workspace_blank();
    let members = tables.packages.iter().enumerate();
    let members = members
        .filter(|(_, tables)| tables.inherits() || (is_first_table && tables.has_own_lints()));
    let mut members = members
        .map(|(member, tables)| (member, contents(tables.own.as_deref())))
        .collect_vec();
    if is_first_table && !tables.packages.iter().any(|tables| tables.inherits()) {
        match migration.is_portable {
            true => keep_equal(&mut members),
            false => drop_outliers(&mut members),
        }
    }
    if members.len() < 2.min(migration.members.len()) {
        return Ok(());
    }
    let slots = members[0]
        .1
        .iter()
        .sorted_by_key(|(_, written)| written.position);
    let shared = slots
        .filter_map(|(slot, _)| Some((slot, shared_value(slot, &members)?)))
        .filter(|(slot, value)| {
            let holders = members
                .iter()
                .filter(|(_, own)| own[*slot].value == **value)
                .count();
            let id = LintId::new(slot.tool.clone(), &slot.name);
            let is_exception = |level| migration.is_exception(&Flag { level, id }, holders);
            !value.level().is_some_and(is_exception)
        })
        .collect_vec();
    if shared.is_empty() {
        return Ok(());
    }

    let mut trial = migration.state.draft.clone();
    migration.share(
        &mut trial,
        &members.iter().map(|(member, _)| *member).collect_vec(),
    )?;
    let mut taken = shared.iter().map(|_| Vec::new()).collect_vec();
    for (member, own) in &members {
        trial.edit(migration.members[*member].manifest_path(), |editor| {
            for ((slot, value), taken) in shared.iter().zip(&mut taken) {
                taken.extend(leave_only_difference(editor, slot, &own[*slot], value));
            }
        })?;
    }
    let in_workspace = contents(tables.workspace.as_deref());
    trial.edit(ws.root_manifest(), |editor| {
        for ((slot, value), taken) in shared.iter().zip(taken) {
            put_in_workspace(editor, slot, in_workspace.get(*slot), value, taken);
        }
    })?;
    let what = counted(shared.len(), "shared setting");
    match migration.attempt_everywhere(trial)? {
        Ok(()) => migration
            .summary
            .moved
            .push(format!("{what} to `[workspace.lints]`")),
        Err(why) => migration.leave(format!("{what} in the members' tables"), &why),
    }
    Ok(())
}
