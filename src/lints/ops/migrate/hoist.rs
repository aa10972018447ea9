//! Hoists what members share into `[workspace.lints]`, and turns copies of it into overrides.

use std::collections::BTreeMap;
use std::path::Path;

use cargo_lint_table::edit::{Fields, Pair, comments_of};
use cargo_lint_table::flags::Flag;
use cargo_lint_table::layer::{Address, Layer, Root};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::Kind;
use cargo_lint_table::version::{Compiler, Gate};
use itertools::Itertools as _;

use super::{Draft, Migration, Moved};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::checks::counted;
use crate::lints::ops::{full_catalog, shape_for, tools_in};
use crate::lints::tools::names_in;

/// A key that one table may hold in place of another.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    scope: Option<Kind>,
    tool: Tool,
    is_option: bool,
    name: String,
}

#[derive(Clone)]
struct Written {
    /// The key as it is spelled.
    key: String,
    position: usize,
    meaning: Meaning,
}

#[derive(Clone, Default, PartialEq)]
struct Meaning {
    level: Option<Level>,
    priority: Option<i8>,
    reason: Option<String>,
    gate: Option<Gate>,
    check_cfg: Vec<String>,
    options: BTreeMap<String, toml::Value>,
}

type Contents = BTreeMap<Slot, Written>;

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

/// Makes a member that has a copy of the workspace's table inherit it, if that is shorter.
fn adopt(migration: &mut Migration<'_>, member: &Package) -> CargoResult<bool> {
    let tables = migration.draft.tables(&[member])?;
    let before = &tables.packages[0];
    if before.inherits() || !before.has_own_lints() || tables.workspace.is_none() {
        return Ok(false);
    }
    let own = contents(before.own.as_deref());
    let inherited: Contents = tables
        .inherited
        .layers
        .iter()
        .flat_map(|layer| contents(Some(layer)))
        .collect();

    let mut trial = migration.draft.clone();
    trial.edit(member.manifest_path(), |editor| editor.inherit())?;
    for (slot, theirs) in &inherited {
        if let Some(written) = own.get(slot)
            && let Some(pair) =
                leave_only_difference(&mut trial, member, slot, written, &theirs.meaning)?
        {
            let root = trial.ws.root_manifest();
            trial.edit(root, |editor| {
                editor.comment(
                    &as_strs(&slot.path(Root::WorkspaceLints)),
                    &theirs.key,
                    &comments_of(&pair),
                )
            })?;
        }
    }
    undo_what_the_copy_lacked(migration, &mut trial, member, &before.stack, &own)?;

    let remaining = contents(trial.tables(&[member])?.packages[0].own.as_deref()).len();
    if remaining >= own.len() {
        return Ok(false);
    }
    let what = format!(
        "`{}` from its copy of the table to `workspace = true`",
        member.name()
    );
    let outcome = migration.attempt(trial, &[member])?;
    match &outcome {
        Ok(()) => migration
            .moved
            .push(format!("{what}, with {}", counted(remaining, "override"))),
        Err(why) => migration.leave(format!("the table of `{}` as a copy", member.name()), why),
    }
    Ok(outcome.is_ok())
}

/// Nothing takes an inherited entry away, so each that the copy lacked is set back to its old level.
fn undo_what_the_copy_lacked(
    migration: &Migration<'_>,
    trial: &mut Draft<'_>,
    member: &Package,
    old: &Stack,
    own: &Contents,
) -> CargoResult<()> {
    let compiler = migration.toolbox.compiler(member);
    let new = trial.tables(&[member])?.packages.remove(0).stack;
    let names = [names_in(old, Compiler::ANY), names_in(&new, Compiler::ANY)].concat();
    let catalog = full_catalog(migration.toolbox, member, &names, trial.ws.gctx())?;
    let plan = |stack: &Stack, scope| {
        Plan::new(
            &stack.resolve(shape_for(scope), compiler),
            &tools_in(&new),
            &catalog,
        )
    };

    for scope in new
        .sections()
        .map(|section| section.address.scope)
        .chain([None])
        .sorted()
        .dedup()
    {
        let wanted = plan(old, scope).levels;
        let undo = |id: &LintId| {
            let levels = catalog
                .members(id)
                .iter()
                .filter_map(|lint| wanted.or_default(lint, &catalog));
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
        let now = plan(&trial.tables(&[member])?.packages[0].stack, scope);
        let differing = wanted.differences(&now.levels, &catalog);
        let culprits = differing
            .iter()
            .filter_map(|lint| now.winner(lint))
            .map(|step| step.setting.id())
            .unique();
        let is_own = |id: &LintId| {
            own.keys()
                .any(|slot| slot.scope == scope && slot.tool == id.tool && slot.name == id.name)
        };
        let undoings = culprits
            .filter(|id| !is_own(id))
            .filter_map(undo)
            .collect_vec();
        trial.edit(member.manifest_path(), |editor| {
            for Flag { level, id } in undoings {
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

        let now = plan(&trial.tables(&[member])?.packages[0].stack, scope);
        let rest = wanted
            .differences(&now.levels, &catalog)
            .into_iter()
            .filter_map(undo);
        let rest = rest
            .map(|flag| Moved {
                flag,
                reason: None,
                comments: Vec::new(),
            })
            .collect_vec();
        migration.append(trial, member, scope, &rest)?;
    }
    Ok(())
}

/// Takes the member's key away if the workspace's says the same. Otherwise makes it an override.
fn leave_only_difference(
    trial: &mut Draft<'_>,
    member: &Package,
    slot: &Slot,
    written: &Written,
    shared: &Meaning,
) -> CargoResult<Option<Pair>> {
    trial.edit(member.manifest_path(), |editor| {
        if written.meaning == *shared {
            return editor.take(&as_strs(&slot.path(Root::Lints)), &written.key);
        }
        if written.meaning.priority.is_none() && shared.priority.is_some() {
            let fields = Fields {
                priority: Some(0),
                ..Fields::default()
            };
            editor.set(&slot.address(Root::Lints), &slot.name, &fields);
        }
        None
    })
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

fn contents(layer: Option<&Layer>) -> Contents {
    let mut contents = Contents::new();
    for section in layer.iter().flat_map(|layer| &layer.sections) {
        let Address { scope, tool, .. } = &section.address;
        let slot = |is_option, name: &str| Slot {
            scope: *scope,
            tool: tool.clone(),
            is_option,
            name: name.to_owned(),
        };
        for entry in &section.entries {
            let meaning = Meaning {
                level: entry.level(),
                priority: entry.priority(),
                reason: entry.reason.as_ref().map(|reason| reason.value.clone()),
                gate: entry.gate.as_ref().map(|gate| gate.value.clone()),
                check_cfg: entry
                    .check_cfg
                    .iter()
                    .map(|spec| spec.value.clone())
                    .collect(),
                options: entry
                    .options
                    .iter()
                    .map(|(name, option)| (name.clone(), option.value.clone()))
                    .collect(),
            };
            let written = Written {
                key: entry.key.value.clone(),
                position: entry.place().span.start,
                meaning,
            };
            contents.insert(slot(false, &entry.id.name), written);
        }
        for (name, option) in section.metadata.iter().flatten() {
            let meaning = Meaning {
                options: [(name.clone(), option.value.clone())].into(),
                ..Meaning::default()
            };
            contents.insert(
                slot(true, name),
                Written {
                    key: name.clone(),
                    position: option.place.span.start,
                    meaning,
                },
            );
        }
    }
    contents
}

impl Slot {
    fn address(&self, root: Root) -> Address {
        Address {
            root,
            scope: self.scope,
            tool: self.tool.clone(),
        }
    }

    /// The path of the table that holds the key.
    fn path(&self, root: Root) -> Vec<String> {
        let address = self.address(root);
        address
            .keys()
            .into_iter()
            .chain(self.is_option.then_some("metadata"))
            .map(str::to_owned)
            .collect()
    }
}

fn as_strs(path: &[String]) -> Vec<&str> {
    path.iter().map(String::as_str).collect()
}

impl Meaning {
    fn is_level_only(&self) -> bool {
        self.gate.is_none() && self.check_cfg.is_empty() && self.options.is_empty()
    }

    /// Whether this, laid over `shared`, lets nothing of `shared` show that matters.
    fn can_override(&self, shared: &Meaning) -> bool {
        self == shared
            || (self.gate.is_none()
                && self.level.is_some() == shared.level.is_some()
                && shared
                    .check_cfg
                    .iter()
                    .all(|spec| self.check_cfg.contains(spec))
                && shared
                    .options
                    .keys()
                    .all(|name| self.options.contains_key(name)))
    }
}
