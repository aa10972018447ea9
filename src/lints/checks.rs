//! Runs the checks on the table, decides their levels, and reports each place once.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use anyhow::bail;
use cargo_lint_table::catalog::{Catalog, Lint, Unlisted};
use cargo_lint_table::checks::{self, CHECKS, Check, Early, Late, Orphan, Subject};
use cargo_lint_table::flags::Flag;
use cargo_lint_table::merge::{Stack, Table};
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::problem::Problem;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::source::{Place, Source};
use cargo_lint_table::version::Compiler;
use cargo_util_terminal::report::Level as Severity;

use super::tools::{Linter, Toolbox, names_in};
use super::{gate, report, upstream_lints};
use crate::core::compiler::BuildContext;
use crate::core::{Package, Workspace};
use crate::util::context::WarningHandling;
use crate::{CargoResult, GlobalContext};

/// Checks the tables of the local packages in a build, for the tools that the build runs.
#[tracing::instrument(skip_all)]
pub fn check_build(bcx: &BuildContext<'_, '_>) -> CargoResult<()> {
    if !gate::is_open(bcx.gctx) {
        return Ok(());
    }
    let toolbox = Toolbox::new(bcx.gctx, bcx.rustc(), Some(bcx.ws));
    let mut findings = Findings::new(&toolbox, bcx.gctx);
    let mut seen = HashSet::new();
    let mut unreached = BTreeSet::new();
    for lints in bcx
        .unit_graph
        .keys()
        .filter_map(|unit| bcx.lints.local(unit))
    {
        let planned = &lints.planned;
        let stack = &planned.lints.stack;
        if !stack.layers.is_empty() && seen.insert(Arc::as_ptr(planned)) {
            findings.check(&Situation {
                stack,
                shape: planned.shape,
                compiler: planned.compiler,
                table: &planned.table,
                linter: &planned.linter,
                plan: &planned.plan,
                later_flags: &planned.later_flags,
            });
            let declared = stack
                .tools()
                .into_keys()
                .filter(|tool| stack.mentions(tool));
            unreached.extend(declared.filter(|_| !planned.linter.answered));
        }
    }
    findings.check_workspace(bcx.ws, bcx.ws.members());

    let handling = bcx.gctx.warning_handling()?;
    if handling != WarningHandling::Allow {
        for tool in unreached {
            bcx.gctx.shell().warn(format!(
                "`[lints.{tool}]` is not applied: the compiler's wrapper gave no list of lints for `-W help`"
            ))?;
        }
    }
    let least = if handling == WarningHandling::Allow {
        Level::Deny
    } else {
        Level::Warn
    };
    let findings: Vec<_> = findings
        .sorted()
        .into_iter()
        .filter(|finding| finding.level >= least)
        .collect();
    print(&findings, bcx.gctx)?;
    match findings
        .iter()
        .filter(|finding| finding.level > Level::Warn)
        .count()
    {
        0 if handling == WarningHandling::Deny && !findings.is_empty() => {
            bail!("warnings are denied by `build.warnings` configuration")
        }
        0 => Ok(()),
        errors => bail!(
            "could not apply `[lints]` due to {}",
            counted(errors, "previous error")
        ),
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Cargo's own lints: upstream's, and the checks on the table.
pub fn cargo_catalog(names: &[&LintId], gctx: &GlobalContext) -> Catalog {
    let mut catalog = upstream_lints::catalog();
    for check in CHECKS {
        let lint = Lint {
            default: check.default,
            description: check.summary.to_owned(),
        };
        upstream_lints::add(&mut catalog, check.name, check.group, lint);
    }
    if !gctx.cli_unstable().cargo_lints {
        let runs = |id: &LintId| {
            CHECKS
                .iter()
                .any(|check| check.name == id.name || check.group == id.name)
        };
        let listed = catalog.lints.keys().chain(catalog.groups.keys());
        catalog.unstable = listed.filter(|id| !runs(id)).cloned().collect();
    }
    let unknown = names
        .iter()
        .filter(|id| id.tool == Tool::Cargo && !catalog.lists(id));
    catalog.unlisted = unknown.map(|&id| (id.clone(), Unlisted::Unknown)).collect();
    catalog
}

/// One table, as one command sees it.
pub struct Situation<'a> {
    pub stack: &'a Stack,
    pub shape: Shape,
    pub compiler: Compiler,
    pub table: &'a Table,
    pub linter: &'a Linter,
    pub plan: &'a Plan,
    pub later_flags: &'a [Flag],
}

pub struct Finding {
    pub check: &'static Check,
    pub level: Level,
    pub problem: Problem,
    /// Says why the finding has its level.
    level_note: String,
}

pub struct Findings<'a> {
    toolbox: &'a Toolbox<'a>,
    gctx: &'a GlobalContext,
    /// Whether to keep the findings of checks that are allowed by default, and set nowhere.
    pub with_optional: bool,
    found: HashMap<(&'static str, Place, String), Finding>,
}

impl<'a> Findings<'a> {
    pub fn new(toolbox: &'a Toolbox<'a>, gctx: &'a GlobalContext) -> Findings<'a> {
        Findings {
            toolbox,
            gctx,
            with_optional: false,
            found: HashMap::new(),
        }
    }

    pub fn check(&mut self, situation: &Situation<'_>) {
        let Situation {
            stack,
            shape,
            compiler,
            table,
            linter,
            plan,
            later_flags,
        } = *situation;
        let cargo = BTreeSet::from([Tool::Cargo]);
        let cargo_catalog = cargo_catalog(&names_in(stack, compiler), self.gctx);
        let cargo_plan = Plan::new(table, &cargo, &cargo_catalog);
        let policy = Policy {
            table,
            cargo: &cargo_plan,
            later_flags,
        };

        let toolbox = self.toolbox;
        // A suggestion is not worth failing a build for.
        let all_tools = &|| toolbox.all_tools(&[]).unwrap_or_default();
        for (tools, plan, catalog) in [
            (&linter.tools, plan, &*linter.catalog),
            (&cargo, &cargo_plan, &cargo_catalog),
        ] {
            let early = &Early { stack, tools };
            self.run(Subject::Early(early), &policy);
            self.run(
                Subject::Late(&Late {
                    early,
                    shape,
                    compiler,
                    plan,
                    catalog,
                    all_tools,
                }),
                &policy,
            );
        }
    }

    /// Finds the members that have no table, and checks a workspace table that none inherits.
    pub fn check_workspace<'p>(
        &mut self,
        ws: &Workspace<'_>,
        members: impl Iterator<Item = &'p Package>,
    ) {
        let mut members = members.peekable();
        let (Some(workspace), Some(first)) =
            (self.gctx.lints().workspace(ws.root()), members.peek())
        else {
            return;
        };
        let (stack, shape, compiler) = (
            &workspace.inherited.stack,
            Shape::default(),
            self.toolbox.compiler(first),
        );
        let table = &stack.resolve(shape, compiler);
        let cargo = &Plan::new(
            table,
            &BTreeSet::from([Tool::Cargo]),
            &cargo_catalog(&[], self.gctx),
        );

        let mut is_inherited = false;
        for member in members {
            let manifest = member.manifest();
            let mut layers = manifest
                .lints()
                .into_iter()
                .flat_map(|lints| &lints.written.layers);
            is_inherited |= layers.any(|layer| layer.place == workspace.table.place);
            if let (Some(contents), Some(toml)) = (manifest.contents(), manifest.original_toml())
                && toml.lints.is_none()
            {
                let orphan = Orphan {
                    manifest: Source::file(member.manifest_path(), contents),
                    workspace_table: workspace.table.place.clone(),
                };
                self.run(
                    Subject::Orphan(&orphan),
                    &Policy {
                        table,
                        cargo,
                        later_flags: &[],
                    },
                );
            }
        }
        // No tool is given the table then, but Cargo's own lints on the workspace still read it.
        if !is_inherited {
            let linter = &Linter {
                tools: BTreeSet::new(),
                ..Linter::unasked()
            };
            self.check(&Situation {
                stack,
                shape,
                compiler,
                table,
                linter,
                plan: &Plan::default(),
                later_flags: &[],
            });
        }
    }

    /// By file, then by line.
    pub fn sorted(self) -> Vec<Finding> {
        let mut findings: Vec<_> = self.found.into_values().collect();
        findings.sort_by(|a, b| {
            let by_place = a.problem.place.sort_key().cmp(&b.problem.place.sort_key());
            by_place.then_with(|| a.problem.title.cmp(&b.problem.title))
        });
        findings
    }

    fn run(&mut self, subject: Subject<'_>, policy: &Policy<'_>) {
        let base = self.gctx.cwd();
        let wanted = |check: &Check| match policy.level(check, base) {
            Some((level, _)) => level > Level::Allow,
            None => check.default > Level::Allow || self.with_optional,
        };
        for (check, problem) in checks::run(subject, wanted) {
            let by_default = || {
                (
                    check.default,
                    format!("`{}` is set to `{}` by default", check.id(), check.default),
                )
            };
            let (level, level_note) = policy.level(check, base).unwrap_or_else(by_default);
            let key = (check.name, problem.place.clone(), problem.title.clone());
            let finding = Finding {
                check,
                level,
                problem,
                level_note,
            };
            // Members may differ in the level or the details. The order of units must not show.
            let weight = |finding: &Finding| {
                (
                    finding.level,
                    finding.level_note.clone(),
                    finding.problem.notes.clone(),
                )
            };
            if self
                .found
                .get(&key)
                .is_none_or(|known| weight(known) < weight(&finding))
            {
                self.found.insert(key, finding);
            }
        }
    }
}

/// Like rustc, says where a level came from only the first time.
pub fn print(findings: &[Finding], gctx: &GlobalContext) -> CargoResult<()> {
    let mut explained = HashSet::new();
    for finding in findings {
        let mut problem = finding.problem.clone();
        if explained.insert(&finding.level_note) {
            problem.notes.push(finding.level_note.clone());
        }
        let severity = match finding.level {
            Level::Allow => Severity::NOTE,
            Level::Warn => Severity::WARNING,
            Level::Deny | Level::Forbid => Severity::ERROR,
        };
        report::print(&problem, severity, gctx)?;
    }
    Ok(())
}

/// The settings that decide the levels of the checks.
struct Policy<'a> {
    table: &'a Table,
    cargo: &'a Plan,
    later_flags: &'a [Flag],
}

impl Policy<'_> {
    /// The level that the user set for `check`, with a note that says where.
    fn level(&self, check: &Check, base: &std::path::Path) -> Option<(Level, String)> {
        let describe = |id: &LintId, level, at: String| {
            Some((level, format!("`{id}` is set to `{level}` {at}")))
        };
        let at = |place| report::whereabouts(place, base);
        if let Some(id) = check.follows.map(|name| LintId::new(Tool::Rust, name)) {
            let setting = self.table.settings.get(&id);
            let written = setting.and_then(|setting| Some((setting.level()?, setting.place())));
            let flag = self.later_flags.iter().rfind(|flag| flag.id == id);
            match (written, flag) {
                (Some((level, place)), flag) if flag.is_none() || level == Level::Forbid => {
                    return describe(&id, level, at(place));
                }
                (_, Some(flag)) => {
                    return describe(&id, flag.level, "on the command line".to_owned());
                }
                _ => {}
            }
        }
        let step = self.cargo.winner(&check.id())?;
        describe(step.setting.id(), step.flag.level, at(step.setting.place()))
    }
}
