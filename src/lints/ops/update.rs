//! `cargo lints update`: refreshes the local copies of git includes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context as _, anyhow, bail};
use cargo_lint_table::include::{self, MAX_FILE_BYTES};
use cargo_lint_table::layer::{Include, Reference, Remote};
use cargo_lint_table::problem::Problem;
use cargo_lint_table::source::printable;
use gix::remote::fetch::Shallow;

use super::{stack_of, sync};
use crate::core::{GitReference, Workspace};
use crate::lints::checks::counted;
use crate::lints::edit::draft::Draft;
use crate::lints::edit::paths::identity;
use crate::lints::load::files::{Disk, included_path};
use crate::lints::mode::Mode;
use crate::lints::report;
use crate::sources::git::{self, fetch::RemoteKind};
use crate::util::IntoUrl as _;
use crate::{CargoResult, GlobalContext};

const COMMIT_LINE: &str = "# Commit: ";

pub struct UpdateOptions {
    pub check: bool,
    pub dry_run: bool,
}

/// Call this before loading the workspace, whose copies may be missing or broken.
pub fn ignore_local_copies(gctx: &GlobalContext) {
    gctx.lints().mode.set(Mode::UpdateIncludes);
}

pub fn update(ws: &Workspace<'_>, options: &UpdateOptions) -> CargoResult<()> {
    let gctx = ws.gctx();
    let includes = git_includes(ws)?;
    if includes.is_empty() {
        return gctx.shell().note("no include names a git repository");
    }
    if let Some(flag) = gctx.offline_flag() {
        bail!("can't fetch the included lint files, because {flag} was specified");
    }

    let mut draft = Draft::new(ws);
    let mut stale = 0;
    for (path, (include, remote)) in &includes {
        let name = report::relative(path, gctx.cwd());
        gctx.shell().status(
            "Fetching",
            format!("`{}` from {}", printable(&remote.file), source_of(remote)),
        )?;
        let copy = fetch_copy(path, include, remote, gctx).with_context(|| {
            let location = report::location(&include.path.place, gctx.cwd());
            format!("failed to update `{name}`, included at {location}; no file was changed")
        })?;

        // A new commit that leaves the file alone does not make the copy stale.
        let content = |text: &str| {
            let lines = text.trim_start_matches('\u{feff}').lines();
            lines
                .filter(|line| !line.starts_with(COMMIT_LINE))
                .map(str::to_owned)
                .collect::<Vec<_>>()
        };
        if draft
            .text(path)
            .ok()
            .flatten()
            .is_some_and(|old| content(&old) == content(&copy))
        {
            gctx.shell().status("Fresh", name)?;
            continue;
        }
        if options.check {
            gctx.shell().warn(format!("`{name}` is out of date"))?;
        }
        stale += 1;
        draft.write(path, Some(copy))?;
    }

    if options.check && stale > 0 {
        bail!(
            "{} out of date\nhelp: run `cargo lints update`",
            counted(stale, "included file")
        );
    }
    // A new file may include others, which must be there too.
    draft.tables(&ws.members().collect::<Vec<_>>())?;
    sync::commit(&mut draft, options.dry_run, None)
}

/// By the path of the copy.
fn git_includes(ws: &Workspace<'_>) -> CargoResult<BTreeMap<PathBuf, (Include, Remote)>> {
    let gctx = ws.gctx();
    let workspace = gctx
        .lints()
        .workspace(ws.root())
        .map(|table| table.inherited);
    let stacks = ws
        .members()
        .map(stack_of)
        .chain(workspace.iter().map(|lints| &lints.stack));
    let mut includes: BTreeMap<_, (Include, Remote)> = BTreeMap::new();
    let mut problems = Vec::new();
    for include in stacks
        .flat_map(|stack| &stack.layers)
        .flat_map(|layer| &layer.includes)
    {
        let Some(remote) = &include.remote else {
            continue;
        };
        let path = identity(&included_path(include, gctx));
        let place = &include.path.place;
        if path.ends_with("Cargo.toml")
            || place.source.path().is_some_and(|own| identity(own) == path)
        {
            let help = "give the copy a file of its own";
            problems.push(Problem::new(
                place,
                "an update would overwrite this file with the fetched one",
                help,
            ));
        }
        let (first, first_remote) = includes
            .entry(path)
            .or_insert_with(|| (include.clone(), remote.clone()));
        if first_remote != remote {
            let problem = Problem::new(
                place,
                "two includes fetch different files to one path",
                "give each its own `path`",
            );
            problems.push(problem.related(&first.path.place, "the other include"));
        }
    }
    report::fail_on(problems, gctx).map(|()| includes)
}

/// The text of the local copy, which is known to be a valid lints file.
fn fetch_copy(
    path: &Path,
    include: &Include,
    remote: &Remote,
    gctx: &GlobalContext,
) -> CargoResult<String> {
    let (commit, bytes) = fetch(remote, gctx)?;
    let header = format!(
        "# Copied by `cargo lints update`; edits here will be lost.\n# Source: `{}` from {}\n{COMMIT_LINE}{commit}\n",
        printable(&remote.file),
        source_of(remote),
    );
    let bytes = [
        header.as_bytes(),
        bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes),
    ]
    .concat();

    let mut problems = Vec::new();
    match include::parse_file(path, bytes.clone(), &mut problems) {
        Err(refusal) => problems.push(refusal.into_problem(include)),
        Ok(layer) => {
            // The next update would write wherever such an include says.
            let nested = layer
                .iter()
                .flat_map(|layer| &layer.includes)
                .filter(|nested| nested.remote.is_some());
            let help = "name that repository in your own table instead";
            problems.extend(nested.map(|nested| {
                Problem::new(
                    &nested.path.place,
                    "a fetched file can't have a git include",
                    help,
                )
            }));
            if let Some(layer) = layer.filter(|_| path.parent().is_some_and(Path::is_dir)) {
                Disk {
                    gctx,
                    confined_to: None,
                }
                .expand(&Arc::new(layer), &mut problems);
            }
        }
    }
    report::fail_on(problems, gctx)
        .map_err(|_| anyhow!("the file at commit {commit} is not valid"))?;
    Ok(String::from_utf8(bytes)?)
}

fn fetch(remote: &Remote, gctx: &GlobalContext) -> CargoResult<(git2::Oid, Vec<u8>)> {
    let url = remote.url.as_str().into_url()?;
    // These are the names under which Cargo looks a reference up.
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
fn source_of(remote: &Remote) -> String {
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
