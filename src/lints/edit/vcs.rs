//! Refuses to edit files while the workspace has uncommitted changes, as `cargo fix` does.

use std::path::{Path, PathBuf};

use anyhow::bail;
use git2::Status;
use itertools::Itertools as _;

use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::paths::identity;
use crate::util::existing_vcs_repo;

#[derive(Clone, Copy)]
pub struct VcsGuard {
    pub allow_dirty: bool,
    pub allow_staged: bool,
    pub allow_no_vcs: bool,
}

impl VcsGuard {
    /// `edited` are the files about to be written, which may be outside the workspace.
    pub(crate) fn check(self, ws: &Workspace<'_>, edited: &[&PathBuf]) -> CargoResult<()> {
        self.check_with_help(
            ws,
            |path| edited.iter().any(|file| file.starts_with(path)),
            "pass `--dry-run` to see them, or `--allow-no-vcs` to make them",
        )
    }

    /// A fix may reach any source file, through `#[path]`.
    pub(crate) fn check_before_fixes(self, ws: &Workspace<'_>) -> CargoResult<()> {
        self.check_with_help(
            ws,
            |path| path.extension().is_some_and(|extension| extension == "rs"),
            "pass `--allow-no-vcs` to make them",
        )
    }

    fn check_with_help(
        self,
        ws: &Workspace<'_>,
        may_be_edited: impl Fn(&Path) -> bool,
        no_vcs_help: &str,
    ) -> CargoResult<()> {
        let root = ws.root();
        if self.allow_no_vcs {
            return Ok(());
        }
        if !existing_vcs_repo(root, root) {
            bail!(
                "no VCS found for this workspace, so these edits could not be undone\n\
                 help: {no_vcs_help}"
            );
        }
        let (false, Ok(repository)) = (self.allow_dirty, git2::Repository::discover(root)) else {
            return Ok(());
        };

        let staged = Status::INDEX_NEW
            | Status::INDEX_MODIFIED
            | Status::INDEX_DELETED
            | Status::INDEX_RENAMED
            | Status::INDEX_TYPECHANGE;
        let allowed = if self.allow_staged {
            staged
        } else {
            Status::CURRENT
        };
        let statuses =
            repository.statuses(Some(git2::StatusOptions::new().include_untracked(true)))?;
        // Querying the tools has just created the build directory, which git may not ignore.
        let outputs = [ws.build_dir(), ws.target_dir()].map(|dir| identity(dir.as_path_unlocked()));
        let work_tree = identity(repository.workdir().unwrap_or(root));
        let roots = ws.members().map(|member| member.root()).chain([root]);
        let roots = roots.map(identity).collect_vec();
        let matters = |file: &git2::StatusEntry<'_>| {
            let path = work_tree.join(&*String::from_utf8_lossy(file.path_bytes()));
            let is_output = file.status() == Status::WT_NEW
                && outputs
                    .iter()
                    .any(|dir| path.starts_with(dir) && !work_tree.starts_with(dir));
            // Git lists an untracked directory in place of its files.
            let is_in_workspace = roots
                .iter()
                .any(|root| path.starts_with(root) || root.starts_with(&path));
            !is_output && (is_in_workspace || may_be_edited(&path))
        };
        let uncommitted = statuses
            .iter()
            .filter(|file| !allowed.contains(file.status()) && matters(file));
        let files = uncommitted
            .map(|file| format!("  * {}\n", String::from_utf8_lossy(file.path_bytes())))
            .join("");
        if !files.is_empty() {
            bail!(
                "the working directory has uncommitted changes:\n\n{files}\n\
                 help: commit them, or pass `--allow-dirty`"
            );
        }
        Ok(())
    }
}
