//! Fetches one file from a git repository.

use std::path::Path;

use anyhow::{Context as _, bail};
use cargo_lint_table::include::MAX_FILE_BYTES;
use cargo_lint_table::layer::{Reference, Remote};
use cargo_lint_table::source::printable;
use gix::remote::fetch::Shallow;

use crate::core::GitReference;
use crate::sources::git::{self, fetch::RemoteKind};
use crate::util::IntoUrl as _;
use crate::{CargoResult, GlobalContext};

/// Returns the commit that the reference resolves to, and the file's contents in it.
pub fn fetch(remote: &Remote, gctx: &GlobalContext) -> CargoResult<(git2::Oid, Vec<u8>)> {
    let url = remote.url.as_str().into_url()?;
    // The refspecs use the local names that `resolve_ref` expects.
    let (reference, refspecs) = match remote.reference.clone() {
        Reference::DefaultBranch => (
            GitReference::DefaultBranch,
            vec!["+HEAD:refs/remotes/origin/HEAD".to_owned()],
        ),
        Reference::Branch(name) => (
            GitReference::Branch(name.clone()),
            vec![format!("+refs/heads/{name}:refs/remotes/origin/{name}")],
        ),
        Reference::Tag(name) => (
            GitReference::Tag(name.clone()),
            vec![format!("+refs/tags/{name}:refs/remotes/origin/tags/{name}")],
        ),
        Reference::Rev(name) if name.starts_with("refs/") => (
            GitReference::Rev(name.clone()),
            vec![format!("+{name}:{name}")],
        ),
        Reference::Rev(name) => {
            let all = [
                "+refs/heads/*:refs/remotes/origin/*",
                "+refs/tags/*:refs/tags/*",
            ];
            (GitReference::Rev(name), all.map(str::to_owned).to_vec())
        }
    };

    let dir = tempfile::tempdir()?;
    let mut repository = git2::Repository::init_bare(dir.path())?;
    let fetched = if gctx.net_config()?.git_fetch_with_cli == Some(true) {
        git::fetch(
            &mut repository,
            url.as_str(),
            &reference,
            &reference,
            gctx,
            RemoteKind::GitDependency,
        )
    } else {
        git::fetch_with_gitoxide(
            &mut repository,
            url.as_str(),
            refspecs,
            false,
            Shallow::NoChange,
            gctx,
        )
    };
    fetched.with_context(|| format!("failed to fetch {}", source_of(remote)))?;

    let commit = repository.find_commit(git::resolve_ref(&reference, &repository)?)?;
    let entry = commit
        .tree()?
        .get_path(Path::new(remote.file.trim_start_matches("./")));
    let entry = entry
        .ok()
        .filter(|entry| entry.filemode() != i32::from(git2::FileMode::Link));
    let Some(blob) = entry.and_then(|entry| repository.find_blob(entry.id()).ok()) else {
        bail!(
            "commit {} has no file `{}`",
            commit.id(),
            printable(&remote.file)
        );
    };
    Ok((
        commit.id(),
        blob.content()
            .iter()
            .copied()
            .take(MAX_FILE_BYTES + 1)
            .collect(),
    ))
}

/// The repository and reference, without a password, since this ends up in a committed file.
pub fn source_of(remote: &Remote) -> String {
    let without_password = remote.url.as_str().into_url().map(|mut url| {
        if url.scheme().starts_with("http") {
            let _ = (url.set_username(""), url.set_password(None));
        }
        url.to_string()
    });
    let url = without_password.unwrap_or_else(|_| remote.url.clone());
    printable(&match &remote.reference {
        Reference::DefaultBranch => url,
        Reference::Branch(name) => format!("{url}, branch `{name}`"),
        Reference::Tag(name) => format!("{url}, tag `{name}`"),
        Reference::Rev(name) => format!("{url}, rev `{name}`"),
    })
}
