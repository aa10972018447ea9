//! Clippy's options, from `clippy.toml` to `[lints.clippy.metadata]`.

use std::path::PathBuf;

use anyhow::Context as _;
use cargo_lint_table::edit::pairs;
use cargo_lint_table::generate::is_generated;
use cargo_lint_table::name::Tool;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::{Draft, Migration, write_remainder};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::clippy::candidates;

/// The options in the file that clippy reads for `package`.
pub fn options(draft: &Draft<'_>, package: &Package) -> CargoResult<toml::Table> {
    let Some((file, text)) = nearest(draft, package)? else {
        return Ok(toml::Table::new());
    };
    text.parse()
        .with_context(|| format!("failed to parse `{}`", file.display()))
}

/// All files go in one step, because removing one uncovers the next one up.
pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    let mut files = Vec::new();
    for member in &migration.members {
        files.extend(nearest(&migration.draft, member)?.map(|(file, _)| (file, *member)));
    }

    let mut trial = migration.draft.clone();
    let mut names = Vec::new();
    for (file, users) in files.into_iter().into_group_map().into_iter().sorted() {
        if !file.starts_with(trial.ws.root()) || file.is_symlink() {
            migration.leave(migration.name_of(&file), "other workspaces may be using it");
            continue;
        }
        let options = trial.edit(&file, |editor| {
            let options = pairs(editor.document.as_table());
            editor.document.clear();
            options
        })?;
        if options.is_empty() {
            continue;
        }
        write_remainder(&mut trial, &file)?;
        for member in users {
            // What the table already says overrode the file, and goes on doing so.
            let table = trial.tables(&[member])?.packages[0]
                .stack
                .resolve(Shape::default(), Compiler::OLDEST);
            let is_set = |name: &str| {
                table
                    .options
                    .get(&Tool::Clippy)
                    .is_some_and(|set| set.contains_key(name))
            };
            trial.edit(member.manifest_path(), |editor| {
                for option in options.iter().filter(|(name, _)| !is_set(name)) {
                    editor.put(&["lints", "clippy", "metadata"], option.clone());
                }
            })?;
        }
        names.push(migration.name_of(&file));
    }
    if !names.is_empty() {
        migration.attempt_everywhere(trial, format!("the options of {}", names.join(", ")))?;
    }
    Ok(())
}

fn nearest(draft: &Draft<'_>, package: &Package) -> CargoResult<Option<(PathBuf, String)>> {
    let with_text = |file: PathBuf| {
        draft
            .text(&file)
            .map(|text| Some((file, text.filter(|text| !is_generated(text))?)))
            .transpose()
    };
    candidates(package.root(), draft.ws)
        .find_map(with_text)
        .transpose()
}
