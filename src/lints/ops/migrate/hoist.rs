//! Hoists what members share into `[workspace.lints]`.

use std::path::Path;

use cargo_lint_table::edit::{Fields, Pair, comments_of};
use cargo_lint_table::layer::Root;
use itertools::Itertools as _;

use super::adopt::adopt;
use super::slots::{Contents, Meaning, Slot, Written, as_strs, contents, leave_only_difference};
use super::{Draft, Migration};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::checks::counted;

pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    let ws = migration.draft.ws;
    if migration
        .members
        .iter()
        .all(|member| member.manifest_path() == ws.root_manifest())
    {
        return Ok(());
    }
    // Either step can make the other worth taking. Each shortens the members' tables, so this ends.
    loop {
        let mut has_changed = hoist(migration)?;
        for member in migration.members.clone() {
            has_changed |= adopt(migration, member)?;
        }
        if !has_changed {
            return Ok(());
        }
    }
}

/// Moves up the keys that every member that inherits has. Those that differ keep their own.
fn hoist(migration: &mut Migration<'_>) -> CargoResult<bool> {
    let tables = migration.draft.tables(&migration.members)?;
    let is_first_table = tables
        .workspace
        .as_ref()
        .is_none_or(|table| table.is_blank());
    let members = migration.members.iter().copied().zip(&tables.packages);
    let members = members
        .filter(|(_, tables)| tables.inherits() || (is_first_table && tables.has_own_lints()));
    let mut members = members
        .map(|(member, tables)| (member, contents(tables.own.as_deref())))
        .collect_vec();
    if is_first_table && !tables.packages.iter().any(|tables| tables.inherits()) {
        keep_the_like_minded(&mut members);
    }
    if members.len() < 2.min(migration.members.len()) {
        return Ok(false);
    }

    let in_workspace = contents(tables.workspace.as_deref());
    let mut trial = migration.draft.clone();
    let mut count = 0;
    for (slot, _) in members[0]
        .1
        .iter()
        .sorted_by_key(|(_, written)| written.position)
    {
        let Some(versions) = members
            .iter()
            .map(|(_, own)| own.get(slot))
            .collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let sharers = |written: &Written| {
            versions
                .iter()
                .filter(|other| other.meaning == written.meaning)
                .count()
        };
        let commonest = versions
            .iter()
            .rev()
            .max_by_key(|written| sharers(written))
            .expect("there are members");
        let is_shared = sharers(commonest) >= 2.min(versions.len());
        if !is_shared
            || !versions
                .iter()
                .all(|written| written.meaning.can_override(&commonest.meaning))
        {
            continue;
        }

        let mut taken = Vec::new();
        for ((member, _), written) in members.iter().zip(&versions) {
            taken.extend(leave_only_difference(
                &mut trial,
                member,
                slot,
                written,
                &commonest.meaning,
            )?);
        }
        put_in_workspace(
            &mut trial,
            slot,
            in_workspace.get(slot),
            &commonest.meaning,
            taken,
        )?;
        count += 1;
    }
    if count == 0 {
        return Ok(false);
    }

    for (member, tables) in migration.members.iter().zip(&tables.packages) {
        if members.iter().any(|(taking_part, _)| taking_part == member) {
            trial.edit(member.manifest_path(), |editor| editor.inherit())?;
        } else if tables.own.is_none() && is_first_table {
            // This says that the member is not meant to inherit.
            trial.edit(member.manifest_path(), |editor| {
                editor.ensure_root(Root::Lints)
            })?;
        }
    }
    migration.attempt_everywhere(
        trial,
        format!(
            "{} to `[workspace.lints]`",
            counted(count, "shared setting")
        ),
    )
}

/// One member with a table of its own kind must not keep the others from sharing theirs.
fn keep_the_like_minded(members: &mut Vec<(&Package, Contents)>) {
    let holders = |slot: &Slot| {
        members
            .iter()
            .filter(|(_, own)| own.contains_key(slot))
            .count()
    };
    let slots = members
        .iter()
        .flat_map(|(_, own)| own.keys())
        .sorted()
        .dedup();
    let common = slots
        .filter(|slot| holders(slot) * 2 > members.len())
        .cloned()
        .collect_vec();
    let has_most = |own: &Contents| {
        common.iter().filter(|slot| own.contains_key(slot)).count() * 2 > common.len()
    };
    if members.iter().filter(|(_, own)| has_most(own)).count() >= 2 {
        members.retain(|(_, own)| has_most(own));
    }
}

fn put_in_workspace(
    trial: &mut Draft<'_>,
    slot: &Slot,
    old: Option<&Written>,
    meaning: &Meaning,
    taken: Vec<Pair>,
) -> CargoResult<()> {
    let root: &Path = trial.ws.root_manifest();
    let path = slot.path(Root::WorkspaceLints);
    let path = as_strs(&path);
    let comments = taken.iter().flat_map(comments_of).unique().collect_vec();
    let pair = taken
        .into_iter()
        .next()
        .expect("at least one member had the entry");
    trial.edit(root, |editor| {
        let key = match old {
            Some(old) if !slot.is_option && meaning.is_level_only() => {
                let fields = Fields {
                    level: meaning.level,
                    priority: meaning.priority,
                    reason: meaning.reason.clone(),
                };
                editor.set(&slot.address(Root::WorkspaceLints), &slot.name, &fields);
                old.key.clone()
            }
            _ => {
                let replaced = old.and_then(|old| editor.take(&path, &old.key));
                let key = pair.0.get().to_owned();
                editor.put(&path, pair);
                editor.comment(
                    &path,
                    &key,
                    &replaced.iter().flat_map(comments_of).collect_vec(),
                );
                key
            }
        };
        editor.comment(&path, &key, &comments);
    })
}
