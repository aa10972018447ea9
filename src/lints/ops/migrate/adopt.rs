//! Turns a member's copy of the workspace's table into `workspace = true` and its differences.

use cargo_lint_table::edit::{Fields, comments_of};
use cargo_lint_table::flags::Flag;
use cargo_lint_table::layer::{Address, Root};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::LintId;
use cargo_lint_table::plan::Plan;
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::slots::{Contents, as_strs, contents, leave_only_difference};
use super::{Draft, Migration, Moved};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::checks::counted;
use crate::lints::ops::draft::Tables;
use crate::lints::ops::{full_catalog, shape_for, tools_in};
use crate::lints::tools::names_in;

#[derive(Clone, Copy, PartialEq)]
enum Priorities {
    Inherited,
    Own,
}

/// Returns whether the member now inherits. It does if that makes its table shorter.
pub fn adopt(migration: &mut Migration<'_>, member: &Package) -> CargoResult<bool> {
    let tables = migration.draft.tables(&[member])?;
    let before = &tables.packages[0];
    if before.inherits() || !before.has_own_lints() || tables.workspace.is_none() {
        return Ok(false);
    }

    // A copy often differs in priorities that make no difference, but not always.
    let mut trials = Vec::new();
    for priorities in [Priorities::Inherited, Priorities::Own] {
        let trial = as_overrides(migration, member, &tables, priorities)?;
        trials.push((
            contents(trial.tables(&[member])?.packages[0].own.as_deref()).len(),
            trial,
        ));
    }
    trials.retain(|(overrides, _)| *overrides < contents(before.own.as_deref()).len());
    trials.sort_by_key(|(overrides, _)| *overrides);

    let name = member.name();
    let mut obstacle = None;
    for (overrides, trial) in trials {
        obstacle = migration.attempt(trial, &[member])?.err();
        if obstacle.is_none() {
            let overrides = counted(overrides, "override");
            migration.moved.push(format!(
                "`{name}` from its copy of the table to `workspace = true`, with {overrides}"
            ));
            return Ok(true);
        }
    }
    if let Some(why) = obstacle {
        migration.leave(format!("the table of `{name}` as a copy"), &why);
    }
    Ok(false)
}

fn as_overrides<'a>(
    migration: &Migration<'a>,
    member: &Package,
    tables: &Tables,
    priorities: Priorities,
) -> CargoResult<Draft<'a>> {
    let before = &tables.packages[0];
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
        let Some(mut written) = own.get(slot).cloned() else {
            continue;
        };
        if priorities == Priorities::Inherited {
            written.meaning.priority = theirs.meaning.priority;
        }
        if let Some(pair) =
            leave_only_difference(&mut trial, member, slot, &written, &theirs.meaning)?
        {
            let path = slot.path(Root::WorkspaceLints);
            trial.edit(trial.ws.root_manifest(), |editor| {
                editor.comment(&as_strs(&path), &theirs.key, &comments_of(&pair))
            })?;
        }
    }
    undo_what_the_copy_lacked(migration, &mut trial, member, &before.stack, &own)?;
    Ok(trial)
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
