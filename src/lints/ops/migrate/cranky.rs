//! The `Cranky.toml` files of cargo-cranky, which hold flags for clippy.

use std::path::{Path, PathBuf};

use anyhow::Context as _;
use cargo_lint_source::list::{self, List};
use cargo_lint_source::moved::{Moved, is_movable};
use cargo_lint_table::edit::comments_of;
use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::Level;
use itertools::Itertools as _;
use toml::de::DeTable;

use super::{Migration, SettingsFile, delete_if_spent};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::edit::draft::Draft;

/// The order in which cargo-cranky passes its lists, whatever their order in the file.
const LISTS: [Level; 3] = [Level::Deny, Level::Warn, Level::Allow];

pub fn flags(draft: &Draft<'_>, package: &Package) -> CargoResult<Vec<Flag>> {
    let Some(file) = nearest(draft, package)? else {
        return Ok(Vec::new());
    };
    Ok(read(draft, &file)?
        .into_iter()
        .flatten()
        .map(|moved| moved.flag)
        .collect())
}

pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    let draft = migration.state.draft.clone();
    let mut files = Vec::new();
    for file in SettingsFile::group(
        migration
            .members
            .iter()
            .map(|member| nearest(&draft, member))
            .try_collect()?,
    ) {
        let items = read(&draft, &file.path)?;
        let why = if !items
            .iter()
            .all(|item| item.as_ref().is_some_and(|moved| is_movable(&moved.flag)))
        {
            "it has items that are not lints of rust, rustdoc or clippy"
        } else if migration.is_portable {
            "its lints would come to hold beyond `cargo cranky`"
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
) -> CargoResult<Result<(), String>> {
    let destination = match migration.destination(trial, &file.users)? {
        Ok(destination) => destination,
        Err(why) => return Ok(Err(why)),
    };
    let mut moved = read(trial, &file.path)?.into_iter().flatten().collect_vec();
    for level in LISTS {
        // An empty list stays for the sake of its comments, if it has any.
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
        .splice(..0, delete_if_spent(trial, &file.path)?);
    migration
        .append(trial, destination, &file.users, None, &moved)
        .map(Ok)
}

fn nearest(draft: &Draft<'_>, package: &Package) -> CargoResult<Option<PathBuf>> {
    for dir in package
        .root()
        .ancestors()
        .take_while(|dir| dir.starts_with(draft.ws.root()))
    {
        let file = dir.join("Cranky.toml");
        if draft.text(&file)?.is_some() {
            return Ok(Some(file));
        }
    }
    Ok(None)
}

/// `None` stands for an item or a list that makes no sense.
fn read(draft: &Draft<'_>, file: &Path) -> CargoResult<Vec<Option<Moved>>> {
    let text = draft.text(file)?.unwrap_or_default();
    let document =
        DeTable::parse(&text).with_context(|| format!("failed to parse `{}`", file.display()))?;
    let mut moved = Vec::new();
    for level in LISTS {
        let Some(array) = document.get_ref().get(level.as_str()) else {
            continue;
        };
        let Some((names, items)) =
            list::toml_strings(array).zip(List::from_toml(&text, array, |_| true))
        else {
            moved.push(None);
            continue;
        };
        moved.extend(names.iter().enumerate().map(|(position, name)| {
            let flag = Flag {
                level,
                id: name.parse().ok()?,
            };
            Some(Moved::new(flag, items.comments(position..position + 1)))
        }));
    }
    Ok(moved)
}
