//! `cargo lints check`: every check, for every installed tool and scope, with nothing compiled.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use anyhow::bail;

use cargo_lint_table::flags::UserFlags;
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{Level, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::version::Compiler;

use super::{VcsGuard, full_catalog, sync, tools_in};
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::checks::{self, CheckContext, Finding, Findings, counted};
use crate::lints::edit::draft::{Draft, Tables};
use crate::lints::edit::paths::identity;
use crate::lints::load::files::included_path;
use crate::lints::tools::{Role, Toolbox, names_in};

use crate::lints::load::profile;

pub struct CheckOptions {
    pub fix: bool,
    pub dry_run: bool,
    pub guard: VcsGuard,
}

pub fn check(ws: &Workspace<'_>, packages: &[&Package], options: &CheckOptions) -> CargoResult<()> {
    let gctx = ws.gctx();
    let rustc = gctx.load_global_rustc(Some(ws))?;
    let toolbox = Toolbox::new(gctx, &rustc, Some(ws));

    profile::verify_all(ws)?;
    let mut draft = Draft::new(ws);
    if options.fix {
        // One fix can bring the next to light, or make it safe.
        let mut fixed = Vec::new();
        loop {
            let round = apply_fixes(&mut draft, packages, &toolbox)?;
            if round.is_empty() {
                break;
            }
            fixed.extend(round);
        }
        sync::commit(&mut draft, options.dry_run, Some(options.guard))?;
        if options.dry_run {
            // The files are as they were, and so are their findings.
            draft = Draft::new(ws);
        } else {
            fixed
                .iter()
                .try_for_each(|finding| gctx.shell().status("Fixed", &finding.problem.title))?;
        }
    }

    let mut findings = collect(&draft, packages, &toolbox)?;
    checks::stale::check(&draft, &toolbox, &mut findings)?;
    let findings = findings.sorted();
    checks::print(&findings, gctx)?;
    let uses_clippy = packages
        .iter()
        .any(|package| super::stack_of(package).mentions(&Tool::Clippy));
    if uses_clippy && !toolbox.all_tools(&[])?.tools().contains(&Tool::Clippy) {
        gctx.shell()
            .warn("clippy is not installed, so `[lints.clippy]` was not checked")?;
    }
    let fixable = findings
        .iter()
        .filter(|finding| finding.problem.fix.is_some())
        .count();
    if fixable > 0 && !options.fix {
        gctx.shell().note(format!(
            "`cargo lints check --fix` may fix {fixable} of these"
        ))?;
    }
    match findings
        .iter()
        .filter(|finding| finding.level >= Level::Warn)
        .count()
    {
        0 => gctx.shell().status(
            "Checked",
            format!("the lints of {}", counted(packages.len(), "package")),
        ),
        count => bail!("found {} in the lint settings", counted(count, "problem")),
    }
}

/// The findings on `packages` and on the workspace's table, as `draft` leaves them.
pub(super) fn find(
    draft: &Draft<'_>,
    packages: &[&Package],
    toolbox: &Toolbox<'_>,
) -> CargoResult<Vec<Finding>> {
    Ok(collect(draft, packages, toolbox)?.sorted())
}

fn collect<'a>(
    draft: &Draft<'a>,
    packages: &[&Package],
    toolbox: &'a Toolbox<'a>,
) -> CargoResult<Findings<'a>> {
    let gctx = draft.ws.gctx();
    let mut findings = Findings::new(toolbox, gctx);
    findings.with_optional = true;
    let stacks = distinct_stacks(&draft.tables(packages)?, packages).into_iter();
    let stacks = stacks.flat_map(|(package, stack)| {
        std::iter::repeat(package).zip(stack.then(gctx.lints().config()).with_each_profile())
    });
    for (package, stack) in stacks {
        let stack = &stack;
        let compiler = toolbox.compiler(package);
        for role in Toolbox::EVERY_TOOL {
            let mut linter = toolbox.linter_for(role, stack, compiler)?;
            if role == Role::Clippy {
                // No driver need be at hand for the checks that use no catalog.
                linter.tools.extend(stack.tools().into_keys().cloned());
            }
            for shape in stack.distinct_shapes() {
                let table = &stack.resolve(shape, compiler);
                let plan = &Plan::new(table, &linter.tools, &linter.catalog);
                findings.check(&CheckContext {
                    stack,
                    shape,
                    compiler,
                    table,
                    linter: &linter,
                    plan,
                    user_flags: &UserFlags::default(),
                });
            }
        }
    }
    findings.check_workspace(draft.ws, packages.iter().copied());
    Ok(findings)
}

/// Each stack once, with a package that stands for its users.
fn distinct_stacks<'p>(tables: &Tables, packages: &[&'p Package]) -> Vec<(&'p Package, Stack)> {
    let own = packages.iter().copied().zip(&tables.packages);
    let own = own.filter(|(_, tables)| tables.has_own_lints());
    let workspace = packages
        .first()
        .map(|&package| (package, tables.inherited.clone()));
    own.map(|(package, tables)| (package, tables.stack.clone()))
        .chain(workspace)
        .collect()
}

/// Applies the fixes that leave every level in the workspace as it was, and returns their findings.
fn apply_fixes(
    draft: &mut Draft<'_>,
    packages: &[&Package],
    toolbox: &Toolbox<'_>,
) -> CargoResult<Vec<Finding>> {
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

/// The workspace's manifests, and the includes within it that no repository will overwrite.
fn editable_files(draft: &Draft<'_>, tables: &Tables) -> HashSet<std::path::PathBuf> {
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
