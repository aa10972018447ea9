//! The files around a workspace that Cargo itself does not know of.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::paths::identity;
use crate::core::Workspace;
use crate::lints::compile::clippy::FILE_NAMES;

/// What the workspace's repository holds and does not ignore, with links resolved, sorted.
#[derive(Default)]
pub struct Tree {
    pub sources: Vec<PathBuf>,
    pub clippy_files: Vec<PathBuf>,
    /// The folders of the packages that are not members.
    pub other_packages: Vec<PathBuf>,
}

impl Tree {
    pub fn of(ws: &Workspace<'_>) -> Tree {
        let top = top(&identity(ws.root()));
        let members: HashSet<_> = ws.members().map(|member| identity(member.root())).collect();
        let mut walk = ignore::WalkBuilder::new(&top);
        for outside in members.iter().filter(|member| !member.starts_with(&top)) {
            walk.add(outside);
        }
        let is_tools_own =
            |path: &Path| path.ends_with(".git") || path.join("CACHEDIR.TAG").exists();
        walk.hidden(false)
            .parents(false)
            .git_global(false)
            .filter_entry(move |entry| {
                !(entry.file_type().is_some_and(|kind| kind.is_dir()) && is_tools_own(entry.path()))
            });

        let mut tree = Tree::default();
        for path in walk.build().flatten().map(ignore::DirEntry::into_path) {
            if path.extension().is_some_and(|extension| extension == "rs") {
                tree.sources.push(path);
            } else if FILE_NAMES.iter().any(|name| path.ends_with(name)) {
                tree.clippy_files.push(path);
            } else if let Some(folder) = path.parent().filter(|_| path.ends_with("Cargo.toml"))
                && !members.contains(folder)
                && std::fs::read_to_string(&path).is_ok_and(|text| text.contains("[package]"))
            {
                tree.other_packages.push(folder.to_owned());
            }
        }
        for paths in [
            &mut tree.sources,
            &mut tree.clippy_files,
            &mut tree.other_packages,
        ] {
            paths.sort();
        }
        tree
    }
}

/// A workspace that its repository ignores is no part of it.
pub fn top(root: &Path) -> PathBuf {
    let in_repository = || {
        let repository = git2::Repository::discover(root).ok()?;
        let top = identity(repository.workdir()?);
        let manifest = root.strip_prefix(&top).ok()?.join("Cargo.toml");
        (!repository.is_path_ignored(manifest).ok()?).then_some(top)
    };
    in_repository().unwrap_or_else(|| root.to_owned())
}
