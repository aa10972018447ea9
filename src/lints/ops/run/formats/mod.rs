//! The reports of `cargo lints run`.

mod github;
mod gitlab;
mod json;
mod sarif;
mod terminal;

use std::path::Path;

use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::name::Level;
use itertools::Itertools as _;

use super::finding::{BuildError, Finding, Site};
use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::edit::paths::identity;
use crate::lints::edit::tree::top;
use crate::lints::report;

/// What stands for a lint's name in the report of a failed build.
const BUILD_ERROR: &str = "build-error";

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Human,
    Summary,
    Json,
    Sarif,
    Github,
    Gitlab,
}

impl Format {
    pub const ALL: [Format; 6] = [
        Format::Human,
        Format::Summary,
        Format::Json,
        Format::Sarif,
        Format::Github,
        Format::Gitlab,
    ];

    pub fn as_str(self) -> &'static str {
        match self {
            Format::Human => "human",
            Format::Summary => "summary",
            Format::Json => "json",
            Format::Sarif => "sarif",
            Format::Github => "github",
            Format::Gitlab => "gitlab",
        }
    }
}

pub(super) struct Report<'a> {
    pub ws: &'a Workspace<'a>,
    pub catalog: &'a Catalog,
    /// Each with whether the baseline has it.
    pub findings: Vec<(&'a Finding, bool)>,
    pub errors: &'a [BuildError],
    pub stale: usize,
}

/// A new finding or a build error, as a CI service is told about it.
struct Annotation {
    rule: String,
    severity: Severity,
    /// With the entry's origin and reason, on lines of their own.
    message: String,
    /// Relative to the repository, with `/`.
    path: String,
    site: Site,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Severity {
    BuildError,
    Denied,
    Warning,
}

impl Severity {
    fn level(self) -> &'static str {
        match self {
            Severity::BuildError | Severity::Denied => "error",
            Severity::Warning => "warning",
        }
    }
}

impl<'a> Report<'a> {
    pub fn print(&self, format: Format) -> CargoResult<()> {
        let text = match format {
            Format::Human => return terminal::print_findings(self),
            Format::Summary => return terminal::print_summary(self),
            Format::Json => serde_json::to_string(&json::report(self))? + "\n",
            Format::Sarif => serde_json::to_string(&sarif::log(self)?)? + "\n",
            Format::Github => github::commands(&self.annotations()),
            Format::Gitlab => serde_json::to_string(&gitlab::issues(&self.annotations()))? + "\n",
        };
        Ok(self.ws.gctx().shell().out().write_all(text.as_bytes())?)
    }

    pub fn new_findings(&self) -> impl Iterator<Item = &'a Finding> {
        self.findings
            .iter()
            .filter(|(_, is_known)| !is_known)
            .map(|(finding, _)| *finding)
    }

    /// Errors come first, since a service may show only the first few.
    fn annotations(&self) -> Vec<Annotation> {
        let root = identity(self.ws.root());
        let below_top = root
            .strip_prefix(top(&root))
            .unwrap_or(Path::new(""))
            .components()
            .count();
        let top = self
            .ws
            .root()
            .ancestors()
            .nth(below_top)
            .unwrap_or(self.ws.root());
        let annotation = |rule, severity, message, site: &Site| {
            // A service can show only files that are in the repository.
            let site = match site.is_generated() {
                true => Site::whole(self.ws.root_manifest(), site.text.clone()),
                false => site.clone(),
            };
            Annotation {
                rule,
                severity,
                message,
                path: slashed(&site.file, top),
                site,
            }
        };
        let errors = self.errors.iter().map(|error| {
            annotation(
                BUILD_ERROR.to_owned(),
                Severity::BuildError,
                error.message.clone(),
                &error.site,
            )
        });
        let findings = self.new_findings().map(|finding| {
            let severity = if finding.level > Level::Warn {
                Severity::Denied
            } else {
                Severity::Warning
            };
            let message = [finding.diagnostic.message.clone()]
                .into_iter()
                .chain(notes(finding, top))
                .join("\n");
            annotation(finding.lint.to_string(), severity, message, &finding.site)
        });
        errors
            .chain(findings)
            .sorted_by_key(|annotation| annotation.severity)
            .collect()
    }
}

/// Where the lint was turned on, and why.
fn notes(finding: &Finding, base: &Path) -> Vec<String> {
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

fn slashed(path: &Path, base: &Path) -> String {
    let relative = pathdiff::diff_paths(path, base).unwrap_or(path.to_owned());
    relative.iter().map(|part| part.to_string_lossy()).join("/")
}

/// The first `limit` characters.
fn cut(text: &str, limit: usize) -> &str {
    text.char_indices()
        .nth(limit)
        .map_or(text, |(end, _)| &text[..end])
}
