//! `cargo lints check --fix`: applies the suggested fixes that change no lint level.

use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::Tool;
use cargo_lint_table::plan::Plan;
use cargo_lint_table::version::Compiler;

use super::find;
use crate::CargoResult;
use crate::core::Package;
use crate::lints::checks::CheckFinding;
use crate::lints::edit::draft::{Draft, Tables};
use crate::lints::load::files::included_path;
use crate::lints::ops::{full_catalog, tools_in};
use crate::lints::paths::identity;
use crate::lints::tools::{Toolbox, names_in};

/// Returns the findings that were fixed.
pub fn apply_all(
    draft: &mut Draft<'_>,
    packages: &[&Package],
    toolbox: &Toolbox<'_>,
) -> CargoResult<Vec<CheckFinding>> {
    // One fix can reveal another, or make it safe.
    let mut fixed = Vec::new();
    loop {
        let round = apply_round(draft, packages, toolbox)?;
        if round.is_empty() {
            return Ok(fixed);
        }
        fixed.extend(round);
    }
}

fn apply_round(
    draft: &mut Draft<'_>,
    packages: &[&Package],
    toolbox: &Toolbox<'_>,
) -> CargoResult<Vec<CheckFinding>> {
    let members: Vec<_> = draft.ws.members().collect();
    let before = draft.tables(&members)?;
    let editable = editable_files(draft, &before);
    let mut fixed = Vec::new();
    for finding in find(draft, packages, toolbox)? {
        let Some(fix) = &finding.problem.fix else {
            continue;
        };
        let Some(file) = fix
            .entry()
            .place()
            .source
            .path()
            .filter(|file| editable.contains(&identity(file)))
        else {
            continue;
        };
        let mut trial = draft.clone();
        trial.edit(file, |editor| editor.apply(fix))?;
        let changes_something = trial.text(file)? != draft.text(file)?;
        if changes_something
            && let Ok(after) = trial.try_tables(&members)
            && keeps_levels(&before, &after, &members, toolbox, draft)?
        {
            *draft = trial;
            fixed.push(finding);
        }
    }
    Ok(fixed)
}

/// The workspace's manifests, and the included files inside it, except copies of git includes.
fn editable_files(draft: &Draft<'_>, tables: &Tables) -> HashSet<PathBuf> {
    let stacks = tables
        .packages
        .iter()
        .map(|package| &package.stack)
        .chain([&tables.inherited]);
    let layers: Vec<&Arc<_>> = stacks.flat_map(|stack| &stack.layers).collect();
    let root = identity(draft.ws.root());
    let files = layers
        .iter()
        .filter_map(|layer| layer.place.source.path())
        .map(identity);
    let mut files: HashSet<_> = files
        .filter(|file| file.starts_with(&root) || file.ends_with("Cargo.toml"))
        .collect();
    for include in layers
        .iter()
        .flat_map(|layer| &layer.includes)
        .filter(|include| include.remote.is_some())
    {
        files.remove(&identity(&included_path(include, draft.ws.gctx())));
    }
    files
}

fn keeps_levels(
    before: &Tables,
    after: &Tables,
    members: &[&Package],
    toolbox: &Toolbox<'_>,
    draft: &Draft<'_>,
) -> CargoResult<bool> {
    let own = members
        .iter()
        .zip(before.packages.iter().zip(&after.packages));
    let own = own
        .filter(|(_, (old, _))| old.has_own_lints())
        .map(|(package, (old, new))| (package, &old.stack, &new.stack));
    let workspace = members
        .first()
        .map(|package| (package, &before.inherited, &after.inherited));
    let tables = own.chain(workspace).flat_map(|(package, old, new)| {
        let profiles = [None]
            .into_iter()
            .chain(old.profiles().into_iter().map(Some));
        profiles.map(move |name| (package, old.with_profile(name), new.with_profile(name)))
    });
    for (package, old, new) in tables {
        let (old, new) = (&old, &new);
        let names = [names_in(old, Compiler::ANY), names_in(new, Compiler::ANY)].concat();
        let catalog = full_catalog(toolbox, package, &names, draft.ws.gctx())?;
        for shape in old.distinct_shapes() {
            for compiler in [toolbox.compiler(package), Compiler::ANY, Compiler::OLDEST] {
                // A rename into `[lints.rust]` may leave clippy's levels alone, and change rustc's.
                for tools in [BTreeSet::from([Tool::Rust]), tools_in(old)] {
                    let levels = |stack: &Stack| {
                        Plan::new(&stack.resolve(shape, compiler), &tools, &catalog).levels
                    };
                    let (old, new) = (levels(old), levels(new));
                    if old
                        .differences(&new, &catalog)
                        .iter()
                        .any(|lint| tools.contains(&lint.tool))
                    {
                        return Ok(false);
                    }
                }
            }
        }
    }
    Ok(true)
}
