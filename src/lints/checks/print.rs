//! Shows findings.

use std::collections::HashSet;

use cargo_lint_table::checks::{self, Stale, Subject};
use cargo_lint_table::name::Level;
use cargo_util_terminal::report::{Level as Severity, Renderer};

use super::findings::CheckFinding;
use crate::lints::report;
use crate::{CargoResult, GlobalContext};

/// Like rustc, says where a level came from only the first time.
pub fn print(findings: &[CheckFinding], gctx: &GlobalContext) -> CargoResult<()> {
    let mut explained = HashSet::new();
    for finding in findings {
        let mut problem = finding.problem.clone();
        if explained.insert(&finding.level_note) {
            problem.notes.push(finding.level_note.clone());
        }
        report::print(&problem, severity(finding.level), gctx)?;
    }
    Ok(())
}

/// As [`print`] would show it, with colors.
pub fn render(finding: &CheckFinding, gctx: &GlobalContext) -> String {
    let problem = finding.problem.clone().note(&finding.level_note);
    let groups = report::groups(&problem, severity(finding.level), gctx.cwd());
    Renderer::styled().render(&groups) + "\n"
}

/// For commands that are about the plain tables, which ignore the check's configured level.
pub fn print_stale(stale: &Stale, level: Level, gctx: &GlobalContext) -> CargoResult<()> {
    let mut found = checks::run(Subject::Stale(stale), |_| true).into_iter();
    found.try_for_each(|(_, problem)| report::print(&problem, severity(level), gctx))
}

pub fn severity(level: Level) -> Severity<'static> {
    match level {
        Level::Allow => Severity::NOTE,
        Level::Warn => Severity::WARNING,
        Level::Deny | Level::Forbid => Severity::ERROR,
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Joins the first few names, and counts the rest.
pub(crate) fn abbreviated_list(mut names: Vec<String>) -> String {
    const SHOWN: usize = 5;
    if names.len() > SHOWN + 1 {
        let more = names.split_off(SHOWN).len();
        names.push(format!("and {more} more"));
    }
    names.join(", ")
}
