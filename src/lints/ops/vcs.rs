//! Keeps automatic edits apart from the user's uncommitted work, as `cargo fix` does.

use std::path::Path;

use anyhow::bail;
use itertools::Itertools as _;

use crate::CargoResult;
use crate::util::existing_vcs_repo;

#[derive(Clone, Copy)]
pub struct VcsGuard {
    pub allow_dirty: bool,
    pub allow_staged: bool,
    pub allow_no_vcs: bool,
}

impl VcsGuard {
    pub(super) fn check(self, root: &Path) -> CargoResult<()> {
        if self.allow_no_vcs {
            return Ok(());
        }
        if !existing_vcs_repo(root, root) {
            bail!(
                "no VCS found for this workspace, so these edits could not be undone\n\
                 help: pass `--dry-run` to see them, or `--allow-no-vcs` to make them"
            );
        }
        let (false, Ok(repository)) = (self.allow_dirty, git2::Repository::discover(root)) else {
            return Ok(());
        };

        use git2::Status;
        let staged = Status::INDEX_NEW
            | Status::INDEX_MODIFIED
            | Status::INDEX_DELETED
            | Status::INDEX_RENAMED
            | Status::INDEX_TYPECHANGE;
        let tolerated = if self.allow_staged {
            staged
        } else {
            Status::CURRENT
        };
        let statuses =
            repository.statuses(Some(git2::StatusOptions::new().include_untracked(true)))?;
        let uncommitted = statuses
            .iter()
            .filter(|file| !tolerated.contains(file.status()));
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
