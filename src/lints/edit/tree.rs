//! Finds the files in a workspace's repository that Cargo itself does not track.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::core::Workspace;
use crate::lints::compile::clippy::FILE_NAMES;
use crate::lints::paths::identity;

/// Sorted paths in the workspace's repository, with symlinks resolved and ignored files skipped.
#[derive(Default)]
pub struct Tree {
    pub sources: Vec<PathBuf>,
    pub clippy_files: Vec<PathBuf>,
    /// Every file that is in none of the other lists.
    pub other_files: Vec<PathBuf>,
    /// The directories of the packages that are not members.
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
        let is_git_or_cache =
            |path: &Path| path.ends_with(".git") || path.join("CACHEDIR.TAG").exists();
        walk.hidden(false)
            .parents(false)
            .git_global(false)
            .filter_entry(move |entry| {
                !(entry.file_type().is_some_and(|kind| kind.is_dir())
                    && is_git_or_cache(entry.path()))
            });

        let mut tree = Tree::default();
        for path in walk.build().flatten().map(ignore::DirEntry::into_path) {
            if path.extension().is_some_and(|extension| extension == "rs") {
                tree.sources.push(path);
            } else if FILE_NAMES.iter().any(|name| path.ends_with(name)) {
                tree.clippy_files.push(path);
            } else if let Some(dir) = path.parent().filter(|_| path.ends_with("Cargo.toml"))
                && !members.contains(dir)
                && std::fs::read_to_string(&path).is_ok_and(|text| text.contains("[package]"))
            {
                tree.other_packages.push(dir.to_owned());
            } else if path.is_file() {
                tree.other_files.push(path);
            }
        }
        for paths in [
            &mut tree.sources,
            &mut tree.clippy_files,
            &mut tree.other_files,
            &mut tree.other_packages,
        ] {
            paths.sort();
        }
        tree
    }
}

/// The [`work_tree`], or else `root`.
pub fn top(root: &Path) -> PathBuf {
    work_tree(root).unwrap_or_else(|| root.to_owned())
}

/// The root of the enclosing git repository, unless that ignores the workspace.
pub fn work_tree(root: &Path) -> Option<PathBuf> {
    let repository = git2::Repository::discover(root).ok()?;
    let top = identity(repository.workdir()?);
    let manifest = root.strip_prefix(&top).ok()?.join("Cargo.toml");
    (!repository.is_path_ignored(manifest).ok()?).then_some(top)
}
