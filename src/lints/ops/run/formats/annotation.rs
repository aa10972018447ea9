//! What the formats for CI services have in common.

use std::path::Path;

use cargo_lint_table::name::Level;
use itertools::Itertools as _;

use crate::lints::edit::tree::top;
use crate::lints::ops::run::finding::Finding;
use crate::lints::ops::run::report::{Report, Reported, notes};
use crate::lints::ops::run::site::{Site, relative_path};
use crate::lints::paths::identity;

/// The rule name of a build error.
pub(super) const BUILD_ERROR: &str = "build-error";

/// A new finding or a build error, as reported to a CI service.
pub(super) struct Annotation<'a> {
    pub(super) rule: String,
    pub(super) severity: Severity,
    /// With the tool's advice and the entry's origin and reason, on lines of their own.
    pub(super) message: String,
    /// Relative to the repository, with `/`.
    pub(super) path: String,
    pub(super) site: Site,
    /// `None` for a build error.
    pub(super) finding: Option<&'a Finding>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Severity {
    BuildError,
    Denied,
    Warning,
}

impl Severity {
    pub(super) fn level(self) -> &'static str {
        match self {
            Severity::BuildError | Severity::Denied => "error",
            Severity::Warning => "warning",
        }
    }
}

/// Errors come first, since a service may show only the first few.
pub(super) fn annotations<'a>(report: &Report<'a>) -> Vec<Annotation<'a>> {
    let root = identity(report.ws.root());
    let below_top = root
        .strip_prefix(top(&root))
        .unwrap_or(Path::new(""))
        .components()
        .count();
    let top = report
        .ws
        .root()
        .ancestors()
        .nth(below_top)
        .unwrap_or(report.ws.root());
    let annotation = |rule, severity, message, site: &Site, finding| {
        // A service can show only files that are in the repository.
        let site = match site.is_generated() {
            true => Site::whole(report.ws.root_manifest(), site.text.clone()),
            false => site.clone(),
        };
        Annotation {
            rule,
            severity,
            message,
            path: relative_path(&site.file, top),
            site,
            finding,
        }
    };
    let errors = report.errors.iter().map(|error| {
        annotation(
            BUILD_ERROR.to_owned(),
            Severity::BuildError,
            error.message.clone(),
            &error.site,
            None,
        )
    });
    let findings = report.new_findings().map(
        |&Reported {
             finding,
             ref copies_note,
             ..
         }| {
            let severity = if finding.level > Level::Warn {
                Severity::Denied
            } else {
                Severity::Warning
            };
            let message = [finding.diagnostic.message.clone()]
                .into_iter()
                .chain(finding.diagnostic.advice())
                .chain(notes(finding, top))
                .chain(copies_note.as_deref().map(str::to_owned))
                .join("\n");
            annotation(
                finding.lint.to_string(),
                severity,
                message,
                &finding.site,
                Some(finding),
            )
        },
    );
    errors
        .chain(findings)
        .sorted_by_key(|annotation| annotation.severity)
        .collect()
}

/// The first `limit` characters.
pub(super) fn truncate(text: &str, limit: usize) -> &str {
    text.char_indices()
        .nth(limit)
        .map_or(text, |(end, _)| &text[..end])
}
