//! Makes findings of Cargo's own lints: the checks on the table, and those of `-Zcargo-lints`.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::source::{Place, SourceText};
use cargo_util::paths::normalize_path;
use serde_json::json;

use super::diagnostic::Diagnostic;
use super::unit::{CheckedUnit, LintDiagnostic};
use crate::core::Workspace;
use crate::lints::checks::{self, CheckFinding};
use crate::lints::compile::capture::is_summary;
use crate::lints::compile::origin::{Note, Span};
use crate::{CargoResult, GlobalContext};

pub struct ManifestLint {
    lint: LintId,
    level: Level,
    message: String,
    place: Place,
    help: Option<String>,
    rendered: String,
}

impl ManifestLint {
    pub fn from_check(finding: &CheckFinding, gctx: &GlobalContext) -> ManifestLint {
        let problem = &finding.problem;
        ManifestLint {
            lint: LintId::new(Tool::Cargo, finding.check.name),
            level: finding.level,
            message: problem.title.clone(),
            place: problem.place.clone(),
            help: Some(problem.help.clone()),
            rendered: checks::render(finding, gctx),
        }
    }

    /// Takes the lints out of what Cargo printed, and prints the rest.
    pub fn from_output(output: &str, gctx: &GlobalContext) -> Vec<ManifestLint> {
        let mut lints: Vec<ManifestLint> = Vec::new();
        let reports = split_reports(output).into_iter();
        for report in reports.filter(|report| !report.lines().next().is_some_and(is_summary)) {
            if let Some(lint) = ManifestLint::from_report(report, lints.last(), gctx.cwd()) {
                lints.push(lint);
            } else if let Some(warning) = report.strip_prefix("warning: ") {
                drop(gctx.shell().warn(warning.trim_end()));
            } else {
                drop(gctx.shell().print_ansi_stderr(report.as_bytes()));
            }
        }
        lints
    }

    fn from_report(
        report: &str,
        previous: Option<&ManifestLint>,
        cwd: &Path,
    ) -> Option<ManifestLint> {
        let (severity, message) = report.lines().next()?.split_once(": ")?;
        let level = match severity {
            "warning" => Level::Warn,
            "error" => Level::Deny,
            _ => return None,
        };
        let place = place_in(report, cwd)?;
        let named = report.lines().find_map(|line| {
            let note = line.trim_start().strip_prefix("= note: `cargo::")?;
            Some(LintId::new(
                Tool::Cargo,
                note.split_once("` is set to `")?.0,
            ))
        });
        // Only the first report of a lint in a manifest names it.
        let title = |message: &str| message.split('`').next().map(str::to_owned);
        let previous =
            previous.filter(|it| it.level == level && title(&it.message) == title(message));
        let help = report.lines().find_map(|line| line.strip_prefix("help: "));
        Some(ManifestLint {
            lint: named.or_else(|| Some(previous?.lint.clone()))?,
            level,
            message: message.to_owned(),
            place,
            help: help.map(str::to_owned),
            rendered: report.to_owned(),
        })
    }

    pub fn is_error(&self) -> bool {
        self.level > Level::Warn
    }

    /// Adds it to the diagnostics of the plainest unit that it is about, or prints it if no unit ran.
    pub fn report(self, units: &[Arc<CheckedUnit>], ws: &Workspace<'_>) -> CargoResult<()> {
        let file = self.place.source.path();
        let is_about = |manifest: &Path| file == Some(manifest);
        let selected = units
            .iter()
            .filter(|unit| unit.is_selected && unit.is_member);
        let unit = selected
            .min_by_key(|unit| (!is_about(&unit.manifest), &unit.configuration, unit.package));
        let Some(unit) = unit else {
            ws.gctx()
                .shell()
                .print_ansi_stderr(self.rendered.as_bytes())?;
            anyhow::ensure!(!self.is_error(), "`{}` is denied", self.lint);
            return Ok(());
        };
        let is_of_other_package = file.is_some_and(|file| file.ends_with("Cargo.toml"))
            && !is_about(&unit.manifest)
            && !is_about(ws.root_manifest());
        if is_of_other_package && !self.is_error() && !unit.denies_warnings {
            return Ok(());
        }
        let json = self.to_json(&unit.cwd);
        let mut diagnostic: Diagnostic = serde_json::from_str(&json)?;
        diagnostic.json = Some(json);
        let (lint, level) = (self.lint, self.level);
        let mut diagnostics = unit.diagnostics.lock().unwrap();
        diagnostics.lints.push(LintDiagnostic {
            lint,
            level,
            diagnostic,
            is_capped: false,
        });
        Ok(())
    }

    /// As rustc would write it, when run in `cwd`.
    fn to_json(&self, cwd: &Path) -> String {
        let span = Span::of(&self.place, cwd);
        let help = self.help.clone().map(Note::help);
        let diagnostic = json!({
            "$message_type": "diagnostic",
            "message": self.message,
            "code": { "code": self.lint, "explanation": null },
            "level": if self.is_error() { "error" } else { "warning" },
            "spans": Vec::from_iter(span),
            "children": Vec::from_iter(help),
            "rendered": self.rendered,
        });
        diagnostic.to_string()
    }
}

/// Splits before each line that starts a warning or an error.
fn split_reports(output: &str) -> Vec<&str> {
    let mut reports: Vec<Range<usize>> = Vec::new();
    for line in output.split_inclusive('\n') {
        let is_title = line.starts_with("warning: ") || line.starts_with("error: ");
        match reports.last_mut() {
            Some(report) if !is_title => report.end += line.len(),
            previous => {
                let start = previous.map_or(0, |report| report.end);
                reports.push(start..start + line.len());
            }
        }
    }
    reports.into_iter().map(|range| &output[range]).collect()
}

/// The key on the line that a report points to, since its value changes with every upgrade.
fn place_in(report: &str, cwd: &Path) -> Option<Place> {
    let mut lines = report.lines();
    let origin = lines.find_map(|line| line.trim_start().strip_prefix("--> "))?;
    let position = |origin: &str| -> Option<(PathBuf, usize)> {
        let (file, line) = origin.rsplit_once(':')?.0.rsplit_once(':')?;
        Some((file.into(), line.parse().ok()?))
    };
    let (file, line) = position(origin).unwrap_or((origin.into(), 1));
    let file = normalize_path(&cwd.join(file));
    let source = SourceText::file(&file, std::fs::read_to_string(&file).ok()?);
    let mut lines = source.text.split_inclusive('\n');
    let start: usize = lines
        .by_ref()
        .take(line.saturating_sub(1))
        .map(str::len)
        .sum();
    let key = lines.next()?.split('=').next()?.trim_end();
    let indent = key.len() - key.trim_start().len();
    Some(source.place(start + indent..start + key.len()))
}
