//! Moves clippy's options from `clippy.toml` to `[lints.clippy.metadata]`.

use std::path::PathBuf;

use cargo_lint_table::comments::Comments;
use cargo_lint_table::edit::{comments_of, pairs};
use cargo_lint_table::flags::Flag;
use cargo_lint_table::generate::is_generated;
use cargo_lint_table::name::Tool;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::destination::Destination;
use super::migration::{Migration, SettingsFile, delete_if_empty};
use super::tool_files::{clippy_file, read_clippy};
use crate::CargoResult;
use crate::lints::edit::draft::Draft;

pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    let draft = migration.state.draft.clone();
    let all = SettingsFile::group(
        migration
            .members
            .iter()
            .map(|member| clippy_file(&draft, member.root()))
            .try_collect()?,
    );
    let non_members = migration
        .tree
        .other_packages
        .iter()
        .map(|package| Ok((clippy_file(&draft, package)?, package)));
    let non_members = non_members.collect::<CargoResult<Vec<_>>>()?;
    // A file that no package reads may be for `CLIPPY_CONF_DIR`, and the table's options would override it.
    let is_unread = |path: &&PathBuf| {
        let has_reader = all.iter().any(|file| file.path == **path)
            || non_members
                .iter()
                .any(|(file, _)| file.as_ref() == Some(path));
        !has_reader
            && draft
                .text(path)
                .is_ok_and(|text| text.is_some_and(|text| !is_generated(&text)))
    };
    let unread = migration
        .tree
        .clippy_files
        .iter()
        .find(is_unread)
        .map(|path| migration.name_of(path));
    let mut files = Vec::new();
    let other_readers = |file: &SettingsFile| {
        let readers = non_members
            .iter()
            .filter(|(read, _)| read.as_ref() == Some(&file.path));
        readers.map(|(_, package)| (*package).clone()).collect_vec()
    };
    for file in all {
        let why = if read_clippy(&draft, &file.path)?.is_empty() {
            continue;
        } else if let Some(why) = migration.ownership_obstacle(&file.path) {
            why.to_owned()
        } else if migration.is_portable {
            "stock clippy reads its options only from that file".to_owned()
        } else if let Some(unread) = &unread {
            format!(
                "no member reads {unread}, and where `CLIPPY_CONF_DIR` selects it, the table would override it"
            )
        } else if let Some(why) = migration.non_member_obstacle(&other_readers(&file)) {
            why
        } else {
            files.push(file);
            continue;
        };
        migration.leave(migration.name_of(&file.path), &why);
    }
    migration.move_files("options", &files, move_options)?;
    for file in &files {
        if read_clippy(&migration.state.draft, &file.path)?.is_empty() {
            let what = format!("the options of {}", migration.name_of(&file.path));
            migration.warn_of_non_members(&other_readers(file), &what);
        }
    }
    Ok(())
}

fn move_options<'a>(
    migration: &Migration<'a>,
    trial: &mut Draft<'a>,
    file: &SettingsFile,
) -> CargoResult<Result<Vec<Flag>, String>> {
    let destination = match migration.destination(trial, &file.users)? {
        Ok(destination) => destination,
        Err(why) => return Ok(Err(why)),
    };
    let options = trial.edit(&file.path, |editor| {
        let options = pairs(editor.document.as_table());
        editor.document.clear();
        options
    })?;
    let mut footer = delete_if_empty(trial, &file.path)?;
    // Options that are already in the table overrode the file, so they stay.
    let before = migration
        .state
        .draft
        .tables(&[migration.members[file.users[0]]])?;
    let stack = if destination == Destination::Workspace {
        &before.inherited
    } else {
        &before.packages[0].stack
    };
    let table = stack.resolve(Shape::default(), Compiler::OLDEST);
    let is_set = |name: &str| {
        table
            .options
            .get(&Tool::Clippy)
            .is_some_and(|set| set.contains_key(name))
    };
    let (manifest, root) = migration.table_of(destination);
    let path = [root.keys(), &["clippy", "metadata"]].concat();
    trial.edit(manifest, |editor| {
        for option in options {
            let (name, heading) = (option.0.get().to_owned(), comments_of(&option));
            if is_set(&name) {
                footer.push(format!(
                    " `clippy.toml` had another `{name}`, which had no effect."
                ));
                footer.extend(heading);
                continue;
            }
            editor.put(&path, option);
            // An inline table has no room for comments.
            if !editor.has_lines(&path) {
                editor.annotate(
                    &path,
                    &name,
                    &Comments {
                        heading,
                        ..Comments::default()
                    },
                );
            }
        }
        editor.keep_at_end(&path, &footer);
    })?;
    Ok(Ok(Vec::new()))
}
