//! The results of `cargo lints run`, as every output format takes them.

use std::path::Path;

use cargo_lint_table::catalog::Catalog;

use super::finding::{BuildError, Finding};
use crate::core::Workspace;
use crate::lints::report;

pub(super) struct Report<'a> {
    pub ws: &'a Workspace<'a>,
    pub catalog: &'a Catalog,
    /// Each with whether the baseline has it.
    pub findings: Vec<(&'a Finding, bool)>,
    pub errors: &'a [BuildError],
    pub stale: usize,
}

impl<'a> Report<'a> {
    pub fn new_findings(&self) -> impl Iterator<Item = &'a Finding> {
        self.findings
            .iter()
            .filter(|(_, is_known)| !is_known)
            .map(|(finding, _)| *finding)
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
