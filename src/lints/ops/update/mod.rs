//! `cargo lints update`: refreshes the local copies of git includes.

mod git;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context as _, anyhow, bail};
use cargo_lint_table::include;
use cargo_lint_table::layer::{Include, Remote};
use cargo_lint_table::problem::Problem;
use cargo_lint_table::source::printable;

use self::git::{fetch, source_of};
use super::{stack_of, sync};
use crate::core::Workspace;
use crate::lints::checks::counted;
use crate::lints::edit::draft::Draft;
use crate::lints::load::files::{Disk, included_path};
use crate::lints::mode::Mode;
use crate::lints::paths::identity;
use crate::lints::report;
use crate::{CargoResult, GlobalContext};

const COMMIT_LINE: &str = "# Commit: ";

pub struct UpdateOptions {
    pub check: bool,
    pub dry_run: bool,
}

struct GitInclude {
    include: Include,
    remote: Remote,
}

/// Call this before loading the workspace, whose copies may be missing or broken.
pub fn ignore_local_copies(gctx: &GlobalContext) {
    gctx.lints().mode.set(Mode::UpdateIncludes);
}

pub fn update(ws: &Workspace<'_>, options: &UpdateOptions) -> CargoResult<()> {
    let gctx = ws.gctx();
    let includes = git_includes(ws)?;
    if includes.is_empty() {
        return gctx.shell().note("there are no git includes to update");
    }
    if let Some(flag) = gctx.offline_flag() {
        bail!("can't fetch the included lint files, because {flag} was specified");
    }

    let mut draft = Draft::new(ws);
    let mut stale = 0;
    for (path, GitInclude { include, remote }) in &includes {
        let name = report::file_name(path, ws);
        gctx.shell().status(
            "Fetching",
            format!("`{}` from {}", printable(&remote.file), source_of(remote)),
        )?;
        let copy = fetch_copy(path, include, remote, gctx).with_context(|| {
            let location = report::location(&include.path.place, gctx.cwd());
            format!("failed to update `{name}`, included at {location}; no file was changed")
        })?;

        // A new commit that doesn't change the file does not make the copy stale.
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
    // A new file may include others, which must exist too.
    draft.tables(&ws.members().collect::<Vec<_>>())?;
    sync::commit(&mut draft, options.dry_run, None)
}

/// Keyed by the path of the local copy.
fn git_includes(ws: &Workspace<'_>) -> CargoResult<BTreeMap<PathBuf, GitInclude>> {
    let gctx = ws.gctx();
    let workspace = gctx
        .lints()
        .workspace(ws.root())
        .map(|table| table.inherited);
    let stacks = ws
        .members()
        .map(stack_of)
        .chain(workspace.iter().map(|lints| &lints.stack));
    let mut includes: BTreeMap<_, GitInclude> = BTreeMap::new();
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
        let first = includes.entry(path).or_insert_with(|| GitInclude {
            include: include.clone(),
            remote: remote.clone(),
        });
        if first.remote != *remote {
            let problem = Problem::new(
                place,
                "two includes fetch different files to one path",
                "give each its own `path`",
            );
            problems.push(problem.related(&first.include.path.place, "the other include"));
        }
    }
    report::fail_on(problems, gctx).map(|()| includes)
}

/// Returns the new text of the local copy, after checking that it is a valid lints file.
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
            // A nested git include would let the remote file choose where the next update writes.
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
