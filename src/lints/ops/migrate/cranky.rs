//! Moves the lints of cargo-cranky's `Cranky.toml` files.

use cargo_lint_source::moved::is_movable;
use cargo_lint_table::edit::comments_of;
use cargo_lint_table::flags::Flag;
use itertools::Itertools as _;

use super::migration::{Migration, SettingsFile, delete_if_empty};
use super::tool_files::{CRANKY_LISTS, cranky_file, read_cranky};
use crate::CargoResult;
use crate::lints::edit::draft::Draft;

pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    let draft = migration.state.draft.clone();
    let mut files = Vec::new();
    for file in SettingsFile::group(
        migration
            .members
            .iter()
            .map(|member| cranky_file(&draft, member))
            .try_collect()?,
    ) {
        let items = read_cranky(&draft, &file.path)?;
        let why = if !items
            .iter()
            .all(|item| item.as_ref().is_some_and(|moved| is_movable(&moved.flag)))
        {
            "it has items that are not lints of rust, rustdoc or clippy"
        } else if let Some(why) = migration.ownership_obstacle(&file.path) {
            why
        } else if migration.is_portable {
            "its lints would also apply outside `cargo cranky`"
        } else {
            files.extend((!items.is_empty()).then_some(file));
            continue;
        };
        migration.leave(migration.name_of(&file.path), why);
    }
    migration.move_files("lints", &files, move_lints)
}

fn move_lints<'a>(
    migration: &Migration<'a>,
    trial: &mut Draft<'a>,
    file: &SettingsFile,
) -> CargoResult<Result<Vec<Flag>, String>> {
    let destination = match migration.destination(trial, &file.users)? {
        Ok(destination) => destination,
        Err(why) => return Ok(Err(why)),
    };
    let mut moved = read_cranky(trial, &file.path)?
        .into_iter()
        .flatten()
        .collect_vec();
    for level in CRANKY_LISTS {
        // An empty list stays if it has comments.
        let first = moved.iter_mut().find(|moved| moved.flag.level == level);
        trial.edit(&file.path, |editor| {
            let mut rest = editor.clone();
            let taken = rest.take(&[], level.as_str());
            let comments = taken.iter().flat_map(comments_of).collect_vec();
            match first {
                Some(first) => drop(first.comments.detached.splice(..0, comments)),
                None if taken.is_some_and(|(_, list)| list.to_string().contains('#'))
                    || !comments.is_empty() =>
                {
                    return;
                }
                None => {}
            }
            *editor = rest;
        })?;
    }
    moved[0]
        .comments
        .detached
        .splice(..0, delete_if_empty(trial, &file.path)?);
    migration
        .append(trial, destination, &file.users, None, &moved)
        .map(Ok)
}
