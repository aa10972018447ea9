//! Finds the files in a workspace's repository that Cargo itself does not track.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::slice;

use cargo_util::paths::normalize_path;

use crate::core::Workspace;
use crate::lints::compile::clippy::FILE_NAMES;
use crate::lints::paths::identity;

/// Sorted paths in the workspace's repository, without the files that git ignores and does not track.
#[derive(Default)]
pub struct Tree {
    pub sources: Vec<PathBuf>,
    pub clippy_files: Vec<PathBuf>,
    /// Every file that is in none of the other lists.
    pub other_files: Vec<PathBuf>,
    /// The directories of the packages that are not members.
    pub other_packages: Vec<PathBuf>,
    /// What symbolic links lead to, and the target paths of the packages that are not members.
    pub shared: HashSet<PathBuf>,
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
            .ignore(false)
            .parents(false)
            .git_global(false)
            .filter_entry(move |entry| {
                !(entry.file_type().is_some_and(|kind| kind.is_dir())
                    && is_git_or_cache(entry.path()))
            });

        let walked = walk.build().flatten().map(ignore::DirEntry::into_path);
        let paths: BTreeSet<_> = walked.chain(tracked_files(&top)).collect();

        let mut tree = Tree::default();
        for path in paths {
            if path.is_symlink() {
                tree.shared.insert(identity(&path));
            }
            if path.extension().is_some_and(|extension| extension == "rs") {
                tree.sources.push(path);
            } else if FILE_NAMES.iter().any(|name| path.ends_with(name)) {
                tree.clippy_files.push(path);
            } else if let Some(dir) = path.parent().filter(|_| path.ends_with("Cargo.toml"))
                && !members.contains(dir)
                && let Some(targets) = target_paths(&path)
            {
                tree.shared
                    .extend(targets.iter().map(|target| identity(&dir.join(target))));
                tree.other_packages.push(dir.to_owned());
            } else if path.is_file() {
                tree.other_files.push(path);
            }
        }
        tree
    }
}

fn tracked_files(top: &Path) -> Vec<PathBuf> {
    let Ok(index) = git2::Repository::open(top).and_then(|repository| repository.index()) else {
        return Vec::new();
    };
    let paths = index
        .iter()
        .map(|entry| normalize_path(&top.join(&*String::from_utf8_lossy(&entry.path))));
    paths.filter(|path| path.exists()).collect()
}

/// The `path` of each target that has one. `None` for a virtual manifest.
fn target_paths(manifest: &Path) -> Option<Vec<String>> {
    let text = std::fs::read_to_string(manifest).ok()?;
    // A fixture may be invalid on purpose.
    let Ok(table) = text.trim_start_matches('\u{feff}').parse::<toml::Table>() else {
        return text.contains("[package]").then(Vec::new);
    };
    let targets = ["lib", "bin", "example", "test", "bench"]
        .iter()
        .filter_map(|kind| table.get(*kind))
        .flat_map(|value| {
            value
                .as_array()
                .map_or(slice::from_ref(value), Vec::as_slice)
        });
    let paths = targets
        .filter_map(|target| target.get("path"))
        .chain(table.get("package")?.get("build"));
    Some(
        paths
            .filter_map(|path| Some(path.as_str()?.to_owned()))
            .collect(),
    )
}

/// Whether git could not bring `file` back, in a repository that does track the workspace.
pub fn is_ignored(file: &Path, root: &Path) -> bool {
    let status = || {
        let top = work_tree(root)?;
        let repository = git2::Repository::open(&top).ok()?;
        let file = file.strip_prefix(&top).ok()?;
        let is_tracked = tracked_files(&top).contains(&top.join(file));
        Some(!is_tracked && repository.is_path_ignored(file).ok()?)
    };
    status().unwrap_or(false)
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
