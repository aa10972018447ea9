//! Decides the level of a finding.
//!
//! One that stands in for a tool's complaint fails a build exactly where that complaint would.

use std::collections::BTreeSet;
use std::path::Path;

use cargo_lint_table::catalog::{Catalog, Lint, Unlisted};
use cargo_lint_table::checks::{CHECKS, Check};
use cargo_lint_table::command_line::{CommandLine, Outcome};
use cargo_lint_table::merge::{Setting, Table};
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::problem::{Problem, Withheld};

use crate::GlobalContext;
use crate::lints::interop::cargo_lints;
use crate::lints::report;

pub struct Policy<'a> {
    pub table: &'a Table,
    /// The flags and catalog of the command whose table is being checked.
    pub line: &'a CommandLine<'a>,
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
pub struct Ruling {
    pub level: Level,
    /// Says why the finding has its level.
    pub note: String,
    /// Whether the level is only the check's own default, and stock Cargo would say nothing.
    pub is_unasked: bool,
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
pub fn cargo_plan(table: &Table, catalog: &Catalog) -> Plan {
    Plan::new(table, &BTreeSet::from([Tool::Cargo]), catalog)
}

impl Policy<'_> {
    /// Whether any finding of `check` could be shown. A check that is off need not run.
    pub fn is_on(&self, check: &Check) -> bool {
        let mut settings = self.table.settings.values();
        self.refused_table(check).level > Level::Allow
            || (check.follows.is_some()
                && settings.any(|setting| {
                    let complaint = self.complaint(check, setting);
                    complaint.is_some_and(|complaint| complaint.level > Level::Allow)
                }))
    }

    pub fn rule(&self, check: &Check, problem: &Problem) -> Ruling {
        let ruling = match &problem.withheld {
            Some(Withheld::Name(id)) => {
                let setting = self.table.settings.get(id);
                setting.and_then(|setting| self.complaint(check, setting))
            }
            Some(Withheld::Table) if !self.accepts_unstable => Some(self.refused_table(check)),
            Some(Withheld::Table) | None => None,
        };
        ruling.unwrap_or_else(|| self.advice(check))
    }

    /// The level that `[lints.cargo]` gives `check`, or its default.
    pub fn own(&self, check: &Check) -> Ruling {
        match self.cargo.winner(&check.id()) {
            Some(step) => Ruling {
                level: step.flag.level,
                note: self.describe(&step.setting, step.flag.level),
                is_unasked: false,
            },
            None => Ruling {
                level: check.default,
                note: format!("`{}` is set to `{}` by default", check.id(), check.default),
                is_unasked: true,
            },
        }
    }

    /// For what no tool would complain about. The compiler's flags can only lower its level.
    fn advice(&self, check: &Check) -> Ruling {
        let own = self.own(check);
        let followed = self.refused_table(check);
        let ruling = if followed.level < own.level {
            followed
        } else {
            own
        };
        match self.line.cap().filter(|cap| *cap < ruling.level) {
            Some(cap) => capped(cap),
            None => ruling,
        }
    }

    /// The compiler refuses an unknown tool wherever it stands, so the whole line has its say.
    fn refused_table(&self, check: &Check) -> Ruling {
        let own = self.own(check);
        match check.follows.map(|name| LintId::new(Tool::Rust, name)) {
            Some(followed) => self.ruling(&self.line.outcome_from(&followed, own.level), own),
            None => own,
        }
    }

    /// `None` if the tool would not have been given the name, or would have taken it.
    fn complaint(&self, check: &Check, setting: &Setting) -> Option<Ruling> {
        let reporter = setting.level().and(self.catalog.reporter(setting.id()))?;
        let own = self.own(check);
        let here = self.line.complaint(&reporter, setting, own.level);
        let at_end = self.line.outcome_from(&reporter, own.level);
        if here.level != Level::Warn {
            return Some(self.ruling(&here, own));
        }
        // A later `allow` may hide a warning, as long as that can't change how the build ends.
        if at_end.level == Level::Allow && !self.denies_warnings {
            return Some(self.ruling(&at_end, own));
        }
        let mut ruling = self.ruling(&here, own.clone());
        if at_end.level > Level::Warn && at_end.cause().is_some_and(|word| word.step().is_some()) {
            let stricter = self.ruling(&at_end, own).note;
            ruling.note = format!("{stricter}, and needs a lower `priority` to reach this entry");
        }
        Some(ruling)
    }

    fn ruling(&self, outcome: &Outcome<'_>, own: Ruling) -> Ruling {
        if outcome.is_capped {
            return capped(outcome.level);
        }
        let level = outcome.level;
        let note = match outcome.cause().map(|word| (word, word.step())) {
            Some((_, Some(step))) => self.describe(&step.setting, level),
            Some((word, None)) => format!("`{}` is set to `{level}` on the command line", word.id),
            None => own.note,
        };
        Ruling {
            level,
            note,
            is_unasked: false,
        }
    }

    fn describe(&self, setting: &Setting, level: Level) -> String {
        let place = report::provenance(&setting.origin, self.base);
        format!("`{}` is set to `{level}` {place}", setting.id())
    }
}

fn capped(level: Level) -> Ruling {
    Ruling {
        level,
        note: format!("`--cap-lints` lowers this to `{level}`"),
        is_unasked: false,
    }
}
