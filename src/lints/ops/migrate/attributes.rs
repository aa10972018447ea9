//! Moves crate-level attributes, where a table and its scopes give every target the same levels.

use std::collections::BTreeMap;

use cargo_lint_source::crate_root::When;
use cargo_lint_source::moved::{Moved, is_movable};
use cargo_lint_source::placement::{Placement, Usage};
use cargo_lint_table::catalog::Unlisted;
use cargo_lint_table::flags::Flag;
use cargo_lint_table::merge::Stack;
use cargo_lint_table::scope::{Kind, Shape};
use itertools::Itertools as _;

use super::cause::Cause;
use super::destination::Destination;
use super::migration::Migration;
use super::obstacle::Obstacle;
use super::roots::Mention;
use super::verifier::Keep;
use crate::CargoResult;
use crate::lints::edit::draft::Tables;

pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    let tables = migration.tables()?;
    let inheritors = inheritors(migration, &tables);
    move_all(migration, &inheritors, Destination::Workspace)?;
    for member in 0..migration.members.len() {
        move_all(migration, &[member], Destination::Member(member))?;
    }
    for (file, read) in migration.roots.files.iter().enumerate() {
        if let Some(error) = &read.error {
            migration.leave(
                format!("the attributes of {}", migration.name_of(&read.path)),
                error,
            );
        }
        for mention in migration
            .roots
            .mentions(Some(file), &migration.state.removed)
        {
            let cause = obstacle(migration, mention);
            let unplaced = if migration.is_portable {
                Cause::NeedsScope
            } else {
                Cause::NoScope
            };
            if !migration.roots.attribute(mention).is_expectation {
                migration
                    .summary
                    .attributes
                    .entry(mention)
                    .or_insert(cause.unwrap_or(unplaced));
            }
        }
    }
    Ok(())
}

/// The members that inherit the workspace's table or, while it is empty, share most of their lints.
fn inheritors(migration: &Migration<'_>, tables: &Tables) -> Vec<usize> {
    let members = || 0..migration.members.len();
    let own = members()
        .map(|member| flags(migration, &[member]))
        .collect_vec();
    let holders = own.iter().flatten().counts();
    let shares = |member: usize| {
        own[member].iter().filter(|flag| holders[flag] > 1).count() * 2 > own[member].len()
    };
    members()
        .filter(|&member| {
            let own = &tables.packages[member];
            let can_inherit = !(migration.is_portable && own.has_own_lints());
            own.inherits() || (tables.is_workspace_blank() && can_inherit && shares(member))
        })
        .collect()
}

/// Why a lint can't leave its attribute, wherever it would go.
fn obstacle(migration: &Migration<'_>, mention: Mention) -> Option<Cause> {
    let (file, attribute) = (
        &migration.roots.files[mention.file],
        migration.roots.attribute(mention),
    );
    let flag = &migration.roots.lint(mention).flag;
    let catalog = migration.resolver.catalog(file.member);
    let is_alias = matches!(catalog.unlisted.get(&flag.id), Some(Unlisted::Alias(_)));
    let is_stable = !catalog.unstable.contains(&flag.id) && !catalog.gated.contains(&flag.id);
    if matches!(attribute.when, When::Other(_)) {
        Some(Cause::Condition)
    } else if !attribute.is_editable || attribute.is_expectation {
        Some(Cause::NotEditable)
    } else if !(is_movable(flag) && is_stable && (catalog.lists(&flag.id) || is_alias)) {
        Some(Cause::UnknownName)
    } else {
        file.blocker.clone()
    }
}

/// The flags that could leave the attributes of `members`, in the order that they apply.
fn flags(migration: &Migration<'_>, members: &[usize]) -> Vec<Flag> {
    let roots = migration.roots;
    let files = members
        .iter()
        .flat_map(|member| &roots.compilations[*member])
        .map(|compilation| compilation.file)
        .unique();
    let mentions = files.flat_map(|file| roots.mentions(file, &migration.state.removed));
    let mentions = mentions.filter(|mention| obstacle(migration, *mention).is_none());
    mentions
        .map(|mention| &roots.lint(mention).flag)
        .unique()
        .cloned()
        .collect()
}

fn move_all(
    migration: &mut Migration<'_>,
    members: &[usize],
    destination: Destination,
) -> CargoResult<()> {
    let (before, steps) = (migration.state.clone(), migration.steps);
    let flags = flags(migration, members);
    let together = place(migration, members, destination, &flags)?;
    // Together the entries get tidier priorities, but one that can't move must not block the rest.
    if !together.is_empty() && apply(migration, members, destination, &together)?.is_err() {
        for placement in together {
            move_one(migration, members, destination, placement.flag)?;
        }
    }
    let moved = migration
        .state
        .removed
        .difference(&before.removed)
        .copied()
        .collect_vec();
    if migration.undo_if_too_long(before, steps)? {
        let causes = moved.into_iter().map(|mention| (mention, Cause::Longer));
        migration.summary.attributes.extend(causes);
    }
    Ok(())
}

fn move_one(
    migration: &mut Migration<'_>,
    members: &[usize],
    destination: Destination,
    flag: Flag,
) -> CargoResult<()> {
    let alone = place(migration, members, destination, &[flag])?;
    if !alone.is_empty()
        && let Err(obstacle) = apply(migration, members, destination, &alone)?
        && destination != Destination::Workspace
    {
        let cause = match obstacle {
            Obstacle::Level {
                stock: Some(Keep::Denials),
                under,
                ..
            } => Cause::Denial(under),
            Obstacle::Level {
                stock: Some(Keep::Levels),
                ..
            }
            | Obstacle::NotPlain => Cause::NotPlain,
            Obstacle::Level {
                under: Some(name), ..
            } => Cause::Flags(name),
            Obstacle::Generated(_) => Cause::GeneratedManifest,
            Obstacle::Invalid(_) => Cause::NotEditable,
            Obstacle::InProfile(name, _) => Cause::Profile(name),
            _ => Cause::Order,
        };
        for moved in &alone[0].moves {
            migration
                .summary
                .attributes
                .entry(moved.id)
                .or_insert(cause.clone());
        }
    }
    Ok(())
}

fn place(
    migration: &Migration<'_>,
    members: &[usize],
    destination: Destination,
    flags: &[Flag],
) -> CargoResult<Vec<Placement<Mention>>> {
    if flags.is_empty() {
        return Ok(Vec::new());
    }
    let packages = members
        .iter()
        .map(|member| migration.members[*member])
        .collect_vec();
    let tables = migration.state.draft.tables(&packages)?;
    let with_scopes = !migration.is_portable;
    let place = |flag: &Flag| {
        let usages = members.iter().zip(&tables.packages);
        let usages = usages
            .map(|(member, own)| usage(migration, flag, *member, &own.stack))
            .collect_vec();
        match destination {
            Destination::Workspace => {
                Placement::in_workspace(flag, &usages, with_scopes).filter(|placement| {
                    let holders = placement
                        .moves
                        .iter()
                        .map(|moved| moved.member)
                        .unique()
                        .count();
                    !migration.is_exception(flag, holders)
                })
            }
            Destination::Member(_) => Placement::in_member(flag, usages.first()?, with_scopes),
        }
    };
    Ok(flags.iter().filter_map(place).collect())
}

fn usage(migration: &Migration<'_>, flag: &Flag, member: usize, stack: &Stack) -> Usage<Mention> {
    let roots = migration.roots;
    let lints = migration.resolver.catalog(member).members(&flag.id);
    let mut usage = Usage::new(member);
    for compilation in &roots.compilations[member] {
        let resolved = migration.resolver.resolve(member, stack, compilation.shape);
        let is_in_table = lints
            .iter()
            .all(|lint| resolved.plan.levels.set_for(lint) == Some(flag.level));
        let mentions = roots
            .mentions(compilation.file, &migration.state.removed)
            .filter(|mention| {
                let attribute = roots.attribute(*mention);
                roots.lint(*mention).flag == *flag
                    && attribute.applies(compilation.has_cfg_test)
                    && !attribute.is_expectation
            })
            .collect_vec();
        if mentions.is_empty() && !is_in_table {
            usage.add_lacking(compilation.shape);
        }
        for mention in mentions {
            if obstacle(migration, mention).is_none() {
                let lint = roots.lint(mention);
                let is_bare = lint.comments.is_empty() && lint.reason.is_none();
                usage.add_attribute(mention, compilation.shape, is_in_table && is_bare);
            }
        }
    }
    usage
}

/// One scope of one table.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct BatchKey {
    destination: Destination,
    scope: Option<Kind>,
}

/// The entries to add under one [`BatchKey`], and the members that they are for.
#[derive(Default)]
struct Batch {
    entries: Vec<Moved>,
    users: Vec<usize>,
}

fn apply(
    migration: &mut Migration<'_>,
    members: &[usize],
    destination: Destination,
    placements: &[Placement<Mention>],
) -> CargoResult<Result<(), Obstacle>> {
    let mut trial = migration.state.clone();
    let mut batches: BTreeMap<BatchKey, Batch> = BTreeMap::new();
    let mut add = |destination, scope, member, moved: Option<Moved>| {
        let batch = batches.entry(BatchKey { destination, scope }).or_default();
        batch.entries.extend(moved);
        batch.users.push(member);
    };
    for placement in placements {
        for moved in &placement.moves {
            trial.removed.insert(moved.id);
            if moved.scopes.is_empty() {
                trial.ineffective.insert(moved.id);
            }
            for &scope in &moved.scopes {
                let entry = migration.roots.lint(moved.id).clone();
                add(destination, scope, moved.member, Some(entry));
            }
        }
        for reset in &placement.resets {
            let destination = match reset.is_override {
                true => Destination::Member(reset.member),
                false => destination,
            };
            let entry = reset_entry(migration, &placement.flag, reset.member, reset.shape)?;
            add(destination, reset.scope, reset.member, entry);
        }
    }
    if destination == Destination::Workspace {
        migration.share(&mut trial.draft, members)?;
    }
    for (BatchKey { destination, scope }, Batch { entries, users }) in batches {
        let users = users.into_iter().unique().collect_vec();
        let dropped = migration.append(&mut trial.draft, destination, &users, scope, &entries)?;
        let dropped = placements
            .iter()
            .filter(|placement| dropped.contains(&placement.flag));
        let moves = dropped.flat_map(|placement| &placement.moves);
        let moves = moves.filter(|moved| moved.scopes == [scope]);
        trial.ineffective.extend(moves.map(|moved| moved.id));
    }
    Ok(migration.attempt(trial, members))
}

/// The entry that keeps the lint of `flag` at the level that it has in `shape` now.
fn reset_entry(
    migration: &Migration<'_>,
    flag: &Flag,
    member: usize,
    shape: Shape,
) -> CargoResult<Option<Moved>> {
    let tables = migration.state.draft.tables(&[migration.members[member]])?;
    let resolved = migration
        .resolver
        .resolve(member, &tables.packages[0].stack, shape);
    let catalog = migration.resolver.catalog(member);
    let level = catalog
        .members(&flag.id)
        .first()
        .and_then(|lint| resolved.plan.levels.or_default(lint, catalog));
    Ok(level.map(|level| {
        Moved::bare(Flag {
            level,
            id: flag.id.clone(),
        })
    }))
}
