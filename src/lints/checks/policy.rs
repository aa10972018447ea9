//! Decides the level of a finding.
//!
//! A check that replaces one of the tool's own diagnostics, such as `unknown_lints`, fails a build
//! exactly when that diagnostic would.

use std::collections::BTreeSet;
use std::path::Path;

use cargo_lint_table::catalog::{Catalog, Lint, Unlisted};
use cargo_lint_table::checks::{CHECKS, Check};
use cargo_lint_table::command_line::{CommandLine, Outcome};
use cargo_lint_table::merge::{MergedTable, Setting};
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::problem::{Problem, Withheld};

use crate::GlobalContext;
use crate::lints::interop::cargo_lints;
use crate::lints::report;

pub struct Policy<'a> {
    pub table: &'a MergedTable,
    /// The flags and catalog of the command whose table is being checked.
    pub command_line: &'a CommandLine<'a>,
    pub catalog: &'a Catalog,
    /// `[lints.cargo]`.
    pub cargo: &'a Plan,
    pub denies_warnings: bool,
    /// Whether the source could register a tool, whose flags the compiler would then take.
    pub accepts_unstable: bool,
    /// What paths in notes are relative to.
    pub base: &'a Path,
}

#[derive(Clone)]
pub struct CheckLevel {
    pub level: Level,
    /// Says why the finding has its level.
    pub note: String,
    /// Whether the level is only the check's own default, and stock Cargo would say nothing.
    pub is_default: bool,
}

/// Cargo's own lints: those of `-Zcargo-lints`, and the checks on the table.
pub fn cargo_catalog(names: &[&LintId], gctx: &GlobalContext) -> Catalog {
    let mut catalog = cargo_lints::catalog();
    for check in CHECKS {
        let lint = Lint {
            default: check.default,
            description: check.summary.to_owned(),
        };
        cargo_lints::add(&mut catalog, check.name, check.group, lint);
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

/// The plan of `[lints.cargo]`.
pub fn cargo_plan(table: &MergedTable, catalog: &Catalog) -> Plan {
    Plan::new(table, &BTreeSet::from([Tool::Cargo]), catalog)
}

impl Policy<'_> {
    /// Whether any finding of `check` could be shown. A check that is off need not run.
    pub fn is_on(&self, check: &Check) -> bool {
        let mut settings = self.table.settings.values();
        self.unknown_tool_level(check).level > Level::Allow
            || (check.follows.is_some()
                && settings.any(|setting| {
                    let bad_name = self.bad_name_level(check, setting);
                    bad_name.is_some_and(|bad_name| bad_name.level > Level::Allow)
                }))
    }

    pub fn level_of(&self, check: &Check, problem: &Problem) -> CheckLevel {
        let decided = match &problem.withheld {
            Some(Withheld::Name(id)) => {
                let setting = self.table.settings.get(id);
                setting.and_then(|setting| self.bad_name_level(check, setting))
            }
            Some(Withheld::Table) if !self.accepts_unstable => Some(self.unknown_tool_level(check)),
            Some(Withheld::Table) | None => None,
        };
        decided.unwrap_or_else(|| self.advisory_level(check))
    }

    /// The level that `[lints.cargo]` gives `check`, or its default.
    pub fn configured(&self, check: &Check) -> CheckLevel {
        match self.cargo.winner(&check.id()) {
            Some(step) => CheckLevel {
                level: step.flag.level,
                note: self.describe(&step.setting, step.flag.level),
                is_default: false,
            },
            None => CheckLevel {
                level: check.default,
                note: format!("`{}` is set to `{}` by default", check.id(), check.default),
                is_default: true,
            },
        }
    }

    /// For a finding that no tool would report. The compiler's flags can only lower its level.
    fn advisory_level(&self, check: &Check) -> CheckLevel {
        let configured = self.configured(check);
        let followed = self.unknown_tool_level(check);
        let decided = if followed.level < configured.level {
            followed
        } else {
            configured
        };
        match self.command_line.cap().filter(|cap| *cap < decided.level) {
            Some(cap) => capped(cap),
            None => decided,
        }
    }

    /// The compiler rejects an unknown tool at any position, so all flags affect the level.
    fn unknown_tool_level(&self, check: &Check) -> CheckLevel {
        let configured = self.configured(check);
        match check.follows.map(|name| LintId::new(Tool::Rust, name)) {
            Some(followed) => self.explained(
                &self.command_line.outcome_from(&followed, configured.level),
                configured,
            ),
            None => configured,
        }
    }

    /// `None` if the tool would not have been given the name, or would have accepted it.
    fn bad_name_level(&self, check: &Check, setting: &Setting) -> Option<CheckLevel> {
        let reporter = setting.level().and(self.catalog.reporter(setting.id()))?;
        let configured = self.configured(check);
        let here = self
            .command_line
            .bad_name_outcome(&reporter, setting, configured.level);
        let at_end = self.command_line.outcome_from(&reporter, configured.level);
        if here.level != Level::Warn {
            return Some(self.explained(&here, configured));
        }
        // A later `allow` may hide a warning, as long as that can't change how the build ends.
        if at_end.level == Level::Allow && !self.denies_warnings {
            return Some(self.explained(&at_end, configured));
        }
        let mut decided = self.explained(&here, configured.clone());
        if at_end.level > Level::Warn && at_end.cause().is_some_and(|flag| flag.step().is_some()) {
            let stricter = self.explained(&at_end, configured).note;
            decided.note = format!("{stricter}, and needs a lower `priority` to reach this entry");
        }
        Some(decided)
    }

    fn explained(&self, outcome: &Outcome<'_>, configured: CheckLevel) -> CheckLevel {
        if outcome.is_capped {
            return capped(outcome.level);
        }
        let level = outcome.level;
        let note = match outcome.cause().map(|flag| (flag, flag.step())) {
            Some((_, Some(step))) => self.describe(&step.setting, level),
            Some((flag, None)) => format!("`{}` is set to `{level}` on the command line", flag.id),
            None => configured.note,
        };
        CheckLevel {
            level,
            note,
            is_default: false,
        }
    }

    fn describe(&self, setting: &Setting, level: Level) -> String {
        let place = report::provenance(&setting.origin, self.base);
        format!("`{}` is set to `{level}` {place}", setting.id())
    }
}

fn capped(level: Level) -> CheckLevel {
    CheckLevel {
        level,
        note: format!("`--cap-lints` lowers this to `{level}`"),
        is_default: false,
    }
}
