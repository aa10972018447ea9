//! Runs the checks on several tables, and reports each location once.

use std::collections::{BTreeSet, HashMap};

use cargo_lint_table::checks::{self, Check, Early, Late, Orphan, Stale, Subject};
use cargo_lint_table::command_line::CommandLine;
use cargo_lint_table::flags::UserFlags;
use cargo_lint_table::merge::{MergedTable, Stack};
use cargo_lint_table::name::{Level, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::problem::Problem;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::source::{Place, SourceText};
use cargo_lint_table::version::Compiler;

use super::policy::{CheckLevel, Policy, cargo_catalog, cargo_plan};
use crate::GlobalContext;
use crate::core::{Package, PackageId, Workspace};
use crate::lints::compile::units::Planned;
use crate::lints::tools::{Linter, Toolbox, names_in};

/// One table, as one command sees it.
#[derive(Clone, Copy)]
pub struct CheckContext<'a> {
    pub stack: &'a Stack,
    pub shape: Shape,
    pub compiler: Compiler,
    pub table: &'a MergedTable,
    pub linter: &'a Linter,
    pub plan: &'a Plan,
    pub user_flags: &'a UserFlags,
}

pub struct CheckFinding {
    pub check: &'static Check,
    pub level: Level,
    pub problem: Problem,
    /// Says why the finding has its level.
    pub(super) level_note: String,
    is_default: bool,
}

pub struct Checker<'a> {
    toolbox: &'a Toolbox<'a>,
    gctx: &'a GlobalContext,
    /// Whether to keep the findings of checks that are allowed by default, and set nowhere.
    pub with_optional: bool,
    /// Whether a tool's warning would fail the build.
    pub denies_warnings: bool,
    found: HashMap<(&'static str, Place, String), CheckFinding>,
}

impl<'a> CheckContext<'a> {
    pub fn of(planned: &'a Planned) -> CheckContext<'a> {
        CheckContext {
            stack: &planned.lints.stack,
            shape: planned.shape,
            compiler: planned.compiler,
            table: &planned.table,
            linter: &planned.linter,
            plan: &planned.plan,
            user_flags: &planned.user_flags,
        }
    }
}

impl CheckFinding {
    /// `build.warnings` ignores checks at their default level, so `-Zlints` alone fails no build.
    pub fn fails(&self, denies_warnings: bool) -> bool {
        self.level > Level::Warn
            || (self.level == Level::Warn && denies_warnings && !self.is_default)
    }

    /// Members may differ in the level or the details. The result must not depend on the order of units.
    fn weight(&self) -> impl Ord {
        (
            self.level,
            !self.is_default,
            &self.level_note,
            &self.problem.notes,
        )
    }
}

impl<'a> Checker<'a> {
    pub fn new(toolbox: &'a Toolbox<'a>, gctx: &'a GlobalContext) -> Checker<'a> {
        Checker {
            toolbox,
            gctx,
            with_optional: false,
            denies_warnings: false,
            found: HashMap::new(),
        }
    }

    /// Returns whether a finding fails the command.
    pub fn check(&mut self, context: &CheckContext<'_>) -> bool {
        let CheckContext {
            stack,
            shape,
            compiler,
            table,
            linter,
            plan,
            ..
        } = *context;
        let toolbox = self.toolbox;
        let names = &names_in(stack, compiler);
        // A suggestion is not worth failing a build for.
        let all_tools = &|| toolbox.all_tools(names).unwrap_or_default();
        let cargo_catalog = &cargo_catalog(names, self.gctx);
        let cargo = &cargo_plan(table, cargo_catalog);

        let mut fails = false;
        for (tools, plan, catalog) in [
            (&linter.tools, plan, &*linter.catalog),
            (&BTreeSet::from([Tool::Cargo]), cargo, cargo_catalog),
        ] {
            let early = &Early { stack, tools };
            let late = &Late {
                early,
                shape,
                compiler,
                plan,
                catalog,
                all_tools,
            };
            fails |= self.run(Subject::Early(early), context, cargo);
            fails |= self.run(Subject::Late(late), context, cargo);
        }
        fails
    }

    /// Finds the members that have no table, and checks a workspace table that none inherits.
    ///
    /// Returns the members that a finding fails.
    pub fn check_workspace<'p>(
        &mut self,
        ws: &Workspace<'_>,
        members: impl Iterator<Item = &'p Package>,
    ) -> Vec<PackageId> {
        let members: Vec<_> = members.collect();
        let (Some(workspace), Some(first)) =
            (self.gctx.lints().workspace(ws.root()), members.first())
        else {
            return Vec::new();
        };
        let is_inherited = members
            .iter()
            .filter_map(|member| member.manifest().lints())
            .flat_map(|lints| &lints.written.layers)
            .any(|layer| layer.place == workspace.table.place);
        let orphans = members.iter().filter_map(|member| {
            let manifest = member.manifest();
            manifest
                .original_toml()
                .filter(|toml| toml.lints.is_none())?;
            let orphan = Orphan {
                manifest: SourceText::file(member.manifest_path(), manifest.contents()?),
                workspace_table: workspace.table.place.clone(),
            };
            Some((member.package_id(), orphan))
        });
        let mut orphans: Vec<_> = orphans.collect();
        if is_inherited && orphans.is_empty() {
            return Vec::new();
        }

        let stack = &workspace.inherited.stack;
        self.for_cargo_alone(
            stack,
            self.toolbox.compiler(first),
            |findings, context, cargo| {
                if !is_inherited {
                    findings.check(context);
                }
                orphans.retain(|(_, orphan)| findings.run(Subject::Orphan(orphan), context, cargo));
            },
        );
        orphans.into_iter().map(|(member, _)| member).collect()
    }

    /// The check has the level that `stack` gives it.
    pub fn check_stale(&mut self, stale: &Stale, stack: &Stack, compiler: Compiler) {
        self.for_cargo_alone(stack, compiler, |findings, context, cargo| {
            findings.run(Subject::Stale(stale), context, cargo);
        });
    }

    /// Like [`Self::check_stale`], and reports `problem`.
    pub(super) fn check_stale_as(
        &mut self,
        problem: &Problem,
        stale: &Stale,
        stack: &Stack,
        compiler: Compiler,
    ) {
        let mut own = Checker::new(self.toolbox, self.gctx);
        (own.with_optional, own.denies_warnings) = (self.with_optional, self.denies_warnings);
        own.check_stale(stale, stack, compiler);
        for mut finding in own.found.into_values() {
            finding.problem = problem.clone();
            let key = (
                finding.check.name,
                problem.place.clone(),
                problem.title.clone(),
            );
            self.found.insert(key, finding);
        }
    }

    /// No tool is given this table, but Cargo's own lints on the workspace still read it.
    fn for_cargo_alone(
        &mut self,
        stack: &Stack,
        compiler: Compiler,
        check: impl FnOnce(&mut Self, &CheckContext<'_>, &Plan),
    ) {
        let shape = Shape::default();
        let table = &stack.resolve(shape, compiler);
        let context = &CheckContext {
            stack,
            shape,
            compiler,
            table,
            linter: &Linter {
                tools: BTreeSet::new(),
                ..Linter::unasked()
            },
            plan: &Plan::default(),
            user_flags: &UserFlags::default(),
        };
        check(
            self,
            context,
            &cargo_plan(table, &cargo_catalog(&[], self.gctx)),
        );
    }

    /// By file, then by line.
    pub fn sorted(self) -> Vec<CheckFinding> {
        let mut findings: Vec<_> = self.found.into_values().collect();
        findings.sort_by(|a, b| {
            let by_place = a.problem.place.sort_key().cmp(&b.problem.place.sort_key());
            by_place.then_with(|| a.problem.title.cmp(&b.problem.title))
        });
        findings
    }

    fn run(&mut self, subject: Subject<'_>, context: &CheckContext<'_>, cargo: &Plan) -> bool {
        let catalog = &context.linter.catalog;
        let policy = Policy {
            table: context.table,
            command_line: &CommandLine::new(context.plan, context.user_flags, catalog),
            catalog,
            cargo,
            denies_warnings: self.denies_warnings,
            accepts_unstable: context.compiler.accepts_unstable,
            base: self.gctx.cwd(),
        };
        let with_optional = self.with_optional;
        let is_optional = |decided: &CheckLevel| with_optional && decided.is_default;
        let wanted = |check: &Check| {
            policy.is_on(check)
                || (check.default == Level::Allow && is_optional(&policy.configured(check)))
        };

        let mut fails = false;
        for (check, problem) in checks::run(subject, wanted) {
            let decided = policy.level_of(check, &problem);
            if decided.level == Level::Allow && !is_optional(&decided) {
                continue;
            }
            let key = (check.name, problem.place.clone(), problem.title.clone());
            let finding = CheckFinding {
                check,
                level: decided.level,
                problem,
                level_note: decided.note,
                is_default: decided.is_default,
            };
            fails |= finding.fails(self.denies_warnings);
            if self
                .found
                .get(&key)
                .is_none_or(|known| known.weight() < finding.weight())
            {
                self.found.insert(key, finding);
            }
        }
        fails
    }
}
