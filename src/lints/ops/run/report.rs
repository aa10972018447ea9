//! The results of `cargo lints run`, as every output format takes them.

use std::collections::BTreeSet;
use std::path::Path;
use std::rc::Rc;

use cargo_lint_baseline::{LintStatus, LintedUnit as _, Matching};
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::name::LintId;
use itertools::Itertools as _;

use super::finding::{BuildError, Finding};
use super::runner::{LintResults, Runner};
use crate::core::Workspace;
use crate::lints::report;

pub(super) struct Report<'a> {
    pub ws: &'a Workspace<'a>,
    pub catalog: &'a Catalog,
    pub findings: Vec<Reported<'a>>,
    pub errors: &'a [BuildError],
    /// The lints that the command line asked for, and that ran.
    pub requested: BTreeSet<LintId>,
    pub stale: usize,
}

pub(super) struct Reported<'a> {
    pub finding: &'a Finding,
    pub is_baselined: bool,
    /// Whether the baseline has only some of the findings that equal it, so that any may be the new one.
    pub is_ambiguous: bool,
    /// Names those findings. Only the first new one has it.
    pub copies_note: Option<String>,
}

impl<'a> Report<'a> {
    pub fn new(
        runner: &'a Runner<'a>,
        results: &'a LintResults,
        matching: &Matching<'_>,
    ) -> Report<'a> {
        let reported = |(finding, entry): (&'a Finding, &Option<_>)| Reported {
            finding,
            is_baselined: entry.is_some(),
            is_ambiguous: false,
            copies_note: None,
        };
        let mut findings = results
            .findings
            .iter()
            .zip(matching.matches())
            .map(reported)
            .collect_vec();
        for copies in matching.copies() {
            let known = copies
                .iter()
                .filter(|at| findings[**at].is_baselined)
                .count();
            let starts = copies.iter().map(|at| findings[*at].finding.site.start);
            let starts = starts
                .map(|start| format!("{}:{}", start.line, start.column))
                .join(", ");
            let note = format!(
                "the findings at {starts} can't be told apart, and the baseline has {known} of them"
            );
            let mut note = Some(note);
            for at in copies {
                let copy = &mut findings[at];
                copy.is_ambiguous = true;
                copy.copies_note = note.take_if(|_| !copy.is_baselined);
            }
        }
        let mut requested = runner.members(&runner.with);
        requested.retain(|lint| {
            let mut units = results.units.iter();
            units.any(|unit| !unit.is_incomplete() && unit.status(lint) == LintStatus::On)
        });
        Report {
            ws: runner.ws,
            catalog: &runner.catalog,
            findings,
            errors: &results.errors,
            requested,
            stale: match results.errors.is_empty() {
                true => matching.stale().count(),
                false => 0,
            },
        }
    }

    pub fn new_findings(&self) -> impl Iterator<Item = &Reported<'a>> {
        self.findings.iter().filter(|it| !it.is_baselined)
    }

    /// One new finding of each diagnostic that has any.
    pub fn new_diagnostics(&self) -> impl Iterator<Item = &Reported<'a>> {
        self.new_findings()
            .unique_by(|it| Rc::as_ptr(&it.finding.diagnostic))
    }
}

/// Where the lint was enabled, and why.
pub(super) fn notes(finding: &Finding, base: &Path) -> Vec<String> {
    let Some((setting, level)) = finding
        .setting()
        .and_then(|setting| Some((setting, setting.level()?)))
    else {
        return Vec::new();
    };
    let by = Some(setting.id())
        .filter(|id| **id != finding.lint)
        .map(|id| format!(" by `{id}`"))
        .unwrap_or_default();
    let origin = format!(
        "`{}` is set to `{level}`{by} {}",
        finding.lint,
        report::provenance(&setting.origin, base)
    );
    [origin]
        .into_iter()
        .chain(
            setting
                .reason
                .iter()
                .map(|reason| format!("reason: {reason}")),
        )
        .collect()
}
