//! The `Cranky.toml` files of cargo-cranky, which hold flags for clippy.

use std::path::{Path, PathBuf};

use anyhow::Context as _;
use cargo_lint_table::edit::comments_of;
use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::Level;
use itertools::Itertools as _;
use toml::de::DeTable;

use super::{Draft, Migration, Moved, is_movable, list, write_remainder};
use crate::CargoResult;
use crate::core::Package;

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

/// All files go in one step, because removing one uncovers the next one up.
pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    let mut files = Vec::new();
    for member in &migration.members {
        files.extend(nearest(&migration.draft, member)?.map(|file| (file, *member)));
    }

    let mut trial = migration.draft.clone();
    let mut names = Vec::new();
    for (file, users) in files.into_iter().into_group_map().into_iter().sorted() {
        let moved: Option<Vec<_>> = read(&migration.draft, &file)?.into_iter().collect();
        let Some(mut moved) =
            moved.filter(|moved| moved.iter().all(|moved| is_movable(&moved.flag)))
        else {
            migration.leave(
                migration.name_of(&file),
                "it has items that are not lints of rust, rustdoc or clippy",
            );
            continue;
        };
        if moved.is_empty() {
            continue;
        }
        for level in LISTS {
            let taken = trial.edit(&file, |editor| editor.take(&[], level.as_str()))?;
            if let Some(first) = moved.iter_mut().find(|moved| moved.flag.level == level) {
                first
                    .comments
                    .splice(..0, taken.iter().flat_map(comments_of));
            }
        }
        write_remainder(&mut trial, &file)?;
        for member in users {
            migration.append(&mut trial, member, None, &moved)?;
        }
        names.push(migration.name_of(&file));
    }
    if !names.is_empty() {
        migration.attempt_everywhere(trial, format!("the lints of {}", names.join(", ")))?;
    }
    Ok(())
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
        match document
            .get_ref()
            .get(level.as_str())
            .map(|list| list::toml_strings(&text, list))
        {
            Some(Some((names, items))) => {
                moved.extend(names.iter().zip(items).map(|(name, item)| {
                    let flag = Flag {
                        level,
                        id: name.parse().ok()?,
                    };
                    Some(Moved {
                        flag,
                        reason: None,
                        comments: item.comments,
                    })
                }))
            }
            Some(None) => moved.push(None),
            None => {}
        }
    }
    Ok(moved)
}
