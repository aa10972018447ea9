//! `cargo lints check`: runs every check, for every installed tool and scope, without compiling.

mod fix;

use anyhow::bail;
use cargo_lint_table::flags::UserFlags;
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{Level, Tool};
use cargo_lint_table::plan::Plan;

use super::{VcsGuard, sync};
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::checks::{self, CheckContext, CheckFinding, Checker, counted};
use crate::lints::edit::draft::{Draft, Tables};
use crate::lints::load::profile;
use crate::lints::tools::{Role, Toolbox};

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
        let fixed = fix::apply_all(&mut draft, packages, &toolbox)?;
        sync::commit(&mut draft, options.dry_run, Some(options.guard))?;
        if options.dry_run {
            // Nothing was written, so report the findings of the unchanged files.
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

/// The findings on `packages` and on the workspace's table, with the edits of `draft` applied.
pub(super) fn find(
    draft: &Draft<'_>,
    packages: &[&Package],
    toolbox: &Toolbox<'_>,
) -> CargoResult<Vec<CheckFinding>> {
    Ok(collect(draft, packages, toolbox)?.sorted())
}

fn collect<'a>(
    draft: &Draft<'a>,
    packages: &[&Package],
    toolbox: &'a Toolbox<'a>,
) -> CargoResult<Checker<'a>> {
    let gctx = draft.ws.gctx();
    let mut findings = Checker::new(toolbox, gctx);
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
            linter.adopt_unprefixed(stack, toolbox)?;
            if role == Role::Clippy {
                // Checks that need no catalog also run for tools that aren't installed.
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

/// Each stack once, with one of the packages that use it.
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
