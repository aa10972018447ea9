//! Turns a member's copy of the workspace's table into `workspace = true` and its differences.

use cargo_lint_source::moved::Moved;
use cargo_lint_source::slots::{Slots, contents, leave_only_difference};
use cargo_lint_table::edit::Fields;
use cargo_lint_table::flags::Flag;
use cargo_lint_table::layer::{Address, Root};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::LintId;
use itertools::Itertools as _;

use super::destination::Destination;
use super::migration::Migration;
use super::state::State;
use crate::CargoResult;
use crate::lints::checks::counted;
use crate::lints::edit::draft::Draft;
use crate::lints::edit::draft::Tables;
use crate::lints::ops::shape_for;

#[derive(Clone, Copy, PartialEq)]
enum Priorities {
    Inherited,
    Own,
}

pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    (0..migration.members.len()).try_for_each(|member| adopt(migration, member))
}

/// Makes the member inherit if that makes its table shorter.
fn adopt(migration: &mut Migration<'_>, member: usize) -> CargoResult<()> {
    let package = migration.members[member];
    let tables = migration.state.draft.tables(&[package])?;
    let before = &tables.packages[0];
    if before.inherits() || !before.has_own_lints() || tables.is_workspace_blank() {
        return Ok(());
    }
    // A copy often differs in priorities that make no difference, but not always.
    let mut trials = Vec::new();
    for priorities in [Priorities::Inherited, Priorities::Own] {
        if let Some(trial) = as_overrides(migration, member, &tables, priorities)? {
            trials.push((
                contents(trial.tables(&[package])?.packages[0].own.as_deref()).len(),
                trial,
            ));
        }
    }
    trials.retain(|(overrides, _)| *overrides < contents(before.own.as_deref()).len());
    trials.sort_by_key(|(overrides, _)| *overrides);
    let name = package.name();
    let mut obstacle = None;
    for (overrides, draft) in trials {
        obstacle = migration
            .attempt(
                State {
                    draft,
                    ..migration.state.clone()
                },
                &[member],
            )
            .err();
        if obstacle.is_none() {
            let overrides = counted(overrides, "override");
            migration.summary.moved.push(format!(
                "`{name}` from its copy of the table to `workspace = true`, with {overrides}"
            ));
            break;
        }
    }
    if let Some(why) = obstacle {
        migration.leave(format!("the table of `{name}` as a copy"), &why.to_string());
    }
    Ok(())
}

/// `None` if the two tables have nothing in common.
fn as_overrides<'a>(
    migration: &Migration<'a>,
    member: usize,
    tables: &Tables,
    priorities: Priorities,
) -> CargoResult<Option<Draft<'a>>> {
    let before = &tables.packages[0];
    let own = contents(before.own.as_deref());
    let inherited: Slots = tables
        .inherited
        .layers
        .iter()
        .flat_map(|layer| contents(Some(layer)))
        .collect();
    if !own.keys().any(|slot| inherited.contains_key(slot)) {
        return Ok(None);
    }
    let mut trial = migration.state.draft.clone();
    let mut comments = Vec::new();
    trial.edit(migration.members[member].manifest_path(), |editor| {
        editor.inherit();
        for (slot, written) in own.iter().sorted_by_key(|(_, written)| written.position) {
            let (Some(theirs), mut written) = (inherited.get(slot), written.clone()) else {
                continue;
            };
            if priorities == Priorities::Inherited {
                written.value.priority = theirs.value.priority;
            }
            let taken = leave_only_difference(editor, slot, &written, &theirs.value);
            comments.extend(taken.map(|taken| (slot, &theirs.key, taken.comments)));
        }
    })?;
    comments.retain(|(.., comments)| !comments.is_empty());
    if !comments.is_empty() {
        trial.edit(trial.ws.root_manifest(), |editor| {
            for (slot, key, comments) in &comments {
                slot.annotate_in_workspace(editor, key, comments);
            }
        })?;
    }
    reset_missing_entries(migration, &mut trial, member, &before.stack, &own)?;
    Ok(Some(trial))
}

/// An inherited entry can't be removed, so each that the copy lacked is reset to its old level.
fn reset_missing_entries(
    migration: &Migration<'_>,
    trial: &mut Draft<'_>,
    member: usize,
    old: &Stack,
    own: &Slots,
) -> CargoResult<()> {
    let (package, catalog) = (
        migration.members[member],
        migration.resolver.catalog(member),
    );
    let new = trial.tables(&[package])?.packages.remove(0).stack;
    let resolve =
        |stack: &Stack, scope| migration.resolver.resolve(member, stack, shape_for(scope));
    for scope in new
        .sections()
        .map(|section| section.address.scope)
        .chain([None])
        .sorted()
        .dedup()
    {
        let wanted = &resolve(old, scope).plan.levels;
        let undo = |id: &LintId| {
            let levels = catalog
                .members(id)
                .iter()
                .filter_map(|lint| wanted.or_default(lint, catalog));
            let (_, level) = levels
                .counts()
                .into_iter()
                .map(|(level, count)| (count, level))
                .max()?;
            Some(Flag {
                level,
                id: id.clone(),
            })
        };
        // Whole entries first, which is shortest for a group. Then the single lints that still differ.
        let now = &resolve(&trial.tables(&[package])?.packages[0].stack, scope).plan;
        let differing = wanted.differences(&now.levels, catalog);
        let winners = differing
            .iter()
            .filter_map(|lint| now.winner(lint))
            .map(|step| step.setting.id())
            .unique();
        let is_own = |id: &LintId| {
            own.keys()
                .any(|slot| slot.scope == scope && slot.tool == id.tool && slot.name == id.name)
        };
        let resets = winners
            .filter(|id| !is_own(id))
            .filter_map(undo)
            .collect_vec();
        trial.edit(package.manifest_path(), |editor| {
            for Flag { level, id } in resets {
                let address = Address {
                    root: Root::Lints,
                    scope,
                    tool: id.tool,
                };
                editor.set(
                    &address,
                    &id.name,
                    &Fields {
                        level: Some(level),
                        ..Fields::default()
                    },
                );
            }
        })?;
        let now = &resolve(&trial.tables(&[package])?.packages[0].stack, scope).plan;
        let rest = wanted
            .differences(&now.levels, catalog)
            .into_iter()
            .filter_map(undo);
        migration.append(
            trial,
            Destination::Member(member),
            &[member],
            scope,
            &rest.map(Moved::bare).collect_vec(),
        )?;
    }
    Ok(())
}
