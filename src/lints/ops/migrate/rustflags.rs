//! Moves the lint flags in the `rustflags` of the workspace's `.cargo/config.toml`.

use std::ops::Range;
use std::path::PathBuf;

use cargo_lint_source::moved::{Moved, is_movable};
use cargo_lint_table::edit::comments_of;
use cargo_lint_table::flags::{self, Flag};
use cargo_lint_table::name::{LintId, Tool};
use itertools::Itertools as _;

use super::config::{Condition, FlagList, config_file, config_files, rustflags_lists};
use super::migration::{Migration, delete_if_empty};
use crate::CargoResult;
use crate::core::Target;
use crate::lints::checks::counted;
use crate::lints::edit::draft::Draft;
use crate::lints::edit::tree::top;
use crate::lints::paths::identity;

pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    if migration.members.is_empty() {
        return Ok(());
    }
    let lists = rustflags_lists(&migration.state.draft)?;
    let is_replaced = lists
        .iter()
        .any(|list| list.condition == Condition::Always && !list.arguments.is_empty());
    let order = [
        Condition::Fallback,
        Condition::Always,
        Condition::Clippy,
        Condition::Platform,
    ];
    for keys in order
        .iter()
        .flat_map(|condition| lists.iter().filter(|list| list.condition == *condition))
        .map(|list| &list.keys)
    {
        // Earlier steps have moved the spans.
        let now = rustflags_lists(&migration.state.draft)?;
        if let Some(list) = now.iter().find(|list| list.keys == *keys) {
            move_list(migration, list, is_replaced)?;
        }
    }
    Ok(())
}

/// `is_replaced` is whether a `target` list always replaces `build.rustflags`.
fn move_list(migration: &mut Migration<'_>, list: &FlagList, is_replaced: bool) -> CargoResult<()> {
    let file = config_file(migration.state.draft.ws.root());
    let source = format!(
        "`{}.rustflags` in {}",
        list.keys.join("."),
        migration.name_of(&file)
    );
    let what = format!("the lint flags of {source}");
    // rustc ignores rustdoc's lints, but in the table they would take effect.
    let stays = |flag: &Flag| {
        !is_movable(flag)
            || flag.id.tool == Tool::Rustdoc
            || (migration.is_portable && affects_rustdoc(&flag.id))
    };
    let (staying, found): (Vec<_>, Vec<_>) = flags::find(&list.arguments)
        .into_iter()
        .partition(|(flag, _)| stays(flag));
    for (flag, _) in staying {
        migration.leave(
            format!("`{flag}` in {}", migration.name_of(&file)),
            "the table would also pass it to another command",
        );
    }
    if found.is_empty() {
        return Ok(());
    }

    let empties_list =
        found.iter().map(|(_, range)| range.len()).sum::<usize>() == list.arguments.len();
    let obstacle = match migration.ownership_obstacle(&file) {
        None => change_of_reach(migration, list, is_replaced, empties_list)?,
        obstacle => obstacle,
    };
    let non_members = local_non_members(migration)?;
    let obstacle = obstacle
        .map(str::to_owned)
        .or(migration.non_member_obstacle(&non_members));
    if let Some(why) = obstacle {
        migration.leave(what, &why);
        return Ok(());
    }

    let mut trial = migration.state.draft.clone();
    let users = migration.all_members();
    let outcome = match migration.destination(&mut trial, &users)? {
        Ok(destination) => {
            let moved = remove(&mut trial, list, &found, empties_list)?;
            let deleted = migration.append(&mut trial, destination, &users, None, &moved)?;
            migration.attempt_everywhere(trial)?.map(|()| deleted)
        }
        Err(why) => Err(why),
    };
    match outcome {
        Ok(deleted) => {
            let count = found
                .iter()
                .filter(|(flag, _)| !deleted.contains(flag))
                .count();
            let mut moved = format!("{} of {source}", counted(count, "lint flag"));
            if list.condition == Condition::Clippy {
                moved += ", which Cargo has been ignoring and will now apply";
            }
            migration.summary.moved.push(moved);
            migration.note_deleted(&deleted, &migration.name_of(&file));
            migration.warn_of_non_members(&non_members, &what);
        }
        Err(why) => migration.leave(what, &why),
    }
    Ok(())
}

/// Why the flags of `list` would reach other compilations from the table than they do now.
fn change_of_reach(
    migration: &Migration<'_>,
    list: &FlagList,
    is_replaced: bool,
    empties_list: bool,
) -> CargoResult<Option<&'static str>> {
    let ws = migration.state.draft.ws;
    let files = config_files(&migration.state.draft)?;
    let is_set = |value: &toml::Value| value.as_array().is_none_or(|items| !items.is_empty());
    let has_build_key = |key| {
        files
            .iter()
            .filter_map(|file| file.build_key(key))
            .any(is_set)
    };
    // A file above the repository is one person's, and says nothing about the team's builds.
    let top = top(&identity(ws.root()));
    let may_be_replaced = files.iter().any(|file| {
        file.path != config_file(ws.root())
            && identity(&file.dir).starts_with(&top)
            && file.target_keys("rustflags").any(is_set)
    });
    let mut targets = ws.members().flat_map(|member| member.targets());
    Ok(match list.condition {
        Condition::Platform => Some("the table can't depend on the platform"),
        Condition::Fallback if is_replaced => {
            Some("a `target` list replaces them, so they are not in use")
        }
        Condition::Fallback if may_be_replaced => {
            Some("a `target` list in another config file may replace them")
        }
        Condition::Always if empties_list && has_build_key("rustflags") => {
            Some("without them, Cargo would start to use `build.rustflags`")
        }
        Condition::Clippy if migration.is_portable => {
            Some("Cargo no longer uses that list, and in the table they would take effect")
        }
        _ if has_build_key("target") && targets.any(Target::for_host) => Some(
            "under `build.target` they skip build scripts and proc macros, and a table does not",
        ),
        Condition::Fallback | Condition::Always | Condition::Clippy => None,
    })
}

/// Whether `cargo doc`, which gets the table and no `rustflags`, depends on the lint's level.
fn affects_rustdoc(id: &LintId) -> bool {
    id.affects_bad_names()
        || *id == LintId::unexpected_cfgs()
        || *id == LintId::new(Tool::Rust, "missing_docs")
}

/// The path dependencies, patches and packages below the workspace's root, which get the flags too.
fn local_non_members(migration: &Migration<'_>) -> CargoResult<Vec<PathBuf>> {
    let ws = migration.state.draft.ws;
    let patches = ws.root_patch()?;
    let dependencies = migration
        .members
        .iter()
        .flat_map(|member| member.dependencies());
    let dependencies = dependencies.chain(patches.values().flatten().map(|patch| &patch.dep));
    let paths = dependencies.filter_map(|dependency| dependency.source_id().local_path());
    let paths = paths.filter(|path| migration.members.iter().all(|member| member.root() != path));
    let root = identity(ws.root());
    let below = migration
        .tree
        .other_packages
        .iter()
        .filter(|package| package.starts_with(&root));
    Ok(paths
        .map(|path| identity(&path))
        .chain(below.cloned())
        .sorted()
        .dedup()
        .collect())
}

fn remove(
    draft: &mut Draft<'_>,
    list: &FlagList,
    found: &[(Flag, Range<usize>)],
    empties_list: bool,
) -> CargoResult<Vec<Moved>> {
    let file = config_file(draft.ws.root());
    let comments = |range: &Range<usize>| {
        list.items
            .as_ref()
            .map(|items| items.comments(range.clone()))
            .unwrap_or_default()
    };
    let mut moved = found
        .iter()
        .map(|(flag, range)| Moved::new(flag.clone(), comments(range)))
        .collect_vec();

    let is_removed = |index: usize| found.iter().any(|(_, range)| range.contains(&index));
    let keys = list.keys.iter().map(String::as_str).collect_vec();
    if empties_list {
        let taken = draft.edit(&file, |editor| editor.take(&keys, "rustflags"))?;
        let comments = delete_if_empty(draft, &file)?
            .into_iter()
            .chain(taken.iter().flat_map(comments_of));
        moved[0].comments.detached.splice(..0, comments);
    } else if let Some(items) = &list.items {
        let text = draft.text(&file)?.unwrap_or_default();
        draft.write(&file, Some(items.without(&text, is_removed)))?;
    } else {
        let rest = list
            .arguments
            .iter()
            .enumerate()
            .filter(|(index, _)| !is_removed(*index))
            .map(|(_, argument)| argument)
            .join(" ");
        draft.edit(&file, |editor| {
            if let Some(item) = editor
                .table(&keys)
                .and_then(|table| table.get_mut("rustflags"))
            {
                cargo_lint_table::edit::replace(item, rest.into());
            }
        })?;
    }
    Ok(moved)
}
