//! Hoists what members share into `[workspace.lints]`.

use cargo_lint_table::comments::Comments;
use cargo_lint_table::edit::{Editor, Fields};
use cargo_lint_table::layer::Root;
use itertools::Itertools as _;

use super::Migration;
use super::slots::{
    Contents, Meaning, Slot, Taken, Written, as_strs, contents, leave_only_difference,
};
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
        keep_the_like_minded(&mut members);
    }
    if members.len() < 2.min(migration.members.len()) {
        return Ok(());
    }
    let slots = members[0]
        .1
        .iter()
        .sorted_by_key(|(_, written)| written.position);
    let shared = slots
        .filter_map(|(slot, _)| Some((slot, shared_meaning(slot, &members)?)))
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
            for ((slot, meaning), taken) in shared.iter().zip(&mut taken) {
                taken.extend(leave_only_difference(editor, slot, &own[*slot], meaning));
            }
        })?;
    }
    let in_workspace = contents(tables.workspace.as_deref());
    trial.edit(ws.root_manifest(), |editor| {
        for ((slot, meaning), taken) in shared.iter().zip(taken) {
            put_in_workspace(editor, slot, in_workspace.get(*slot), meaning, taken);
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

/// What most of `members` say for `slot`, if all have it and the others can override that.
fn shared_meaning<'c>(slot: &Slot, members: &'c [(usize, Contents)]) -> Option<&'c Meaning> {
    let versions = members
        .iter()
        .map(|(_, own)| Some(&own.get(slot)?.meaning))
        .collect::<Option<Vec<_>>>()?;
    let sharers = |meaning: &Meaning| versions.iter().filter(|other| **other == meaning).count();
    let commonest = versions
        .iter()
        .copied()
        .rev()
        .max_by_key(|meaning| sharers(meaning))?;
    let is_shared = sharers(commonest) >= 2.min(versions.len());
    (is_shared
        && versions
            .iter()
            .all(|meaning| meaning.can_override(commonest)))
    .then_some(commonest)
}

/// One member with a table of its own kind must not keep the others from sharing theirs.
fn keep_the_like_minded(members: &mut Vec<(usize, Contents)>) {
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
    editor: &mut Editor,
    slot: &Slot,
    old: Option<&Written>,
    meaning: &Meaning,
    taken: Vec<Taken>,
) {
    let path = slot.path(Root::WorkspaceLints);
    let path = as_strs(&path);
    let mut comments = Comments::default();
    taken
        .iter()
        .for_each(|taken| comments.absorb(&taken.comments));
    let pair = taken
        .into_iter()
        .next()
        .expect("at least one member had the entry")
        .pair;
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
            if let Some(old) = old {
                comments.absorb(&editor.comments(&path, &old.key));
                editor.take(&path, &old.key);
            }
            let key = pair.0.get().to_owned();
            editor.put(&path, pair);
            key
        }
    };
    editor.annotate(&path, &key, &comments);
}
