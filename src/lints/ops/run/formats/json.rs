//! The format `json`.

use cargo_lint_table::name::{Level, LintId};
use serde::Serialize;

use crate::lints::ops::run::report::{Report, Reported};
use crate::lints::ops::run::site::{Position, Site, relative_path};
use crate::lints::ops::show::Location;

/// Fields are only ever added within a version.
const VERSION: u32 = 1;

#[derive(Serialize)]
pub struct Document<'a> {
    version: u32,
    complete: bool,
    errors: Vec<JsonError<'a>>,
    findings: Vec<JsonFinding<'a>>,
    stale: usize,
}

#[derive(Serialize)]
struct JsonError<'a> {
    message: &'a str,
    #[serde(flatten)]
    region: Region,
}

#[derive(Serialize)]
struct JsonFinding<'a> {
    package: &'static str,
    lint: &'a LintId,
    level: Level,
    message: &'a str,
    #[serde(flatten)]
    region: Region,
    text: &'a str,
    item: Option<&'a str>,
    baselined: bool,
    ambiguous: bool,
    fixable: bool,
    reason: Option<&'a str>,
    origin: Option<Location>,
}

#[derive(Serialize)]
struct Region {
    file: String,
    start: Position,
    end: Position,
}

pub fn report<'a>(report: &Report<'a>) -> Document<'a> {
    let region = |site: &Site| Region {
        file: relative_path(&site.file, report.ws.root()),
        start: site.start,
        end: site.end,
    };
    let item = |&Reported {
                    finding,
                    is_baselined,
                    is_ambiguous,
                    ..
                }: &Reported<'a>| JsonFinding {
        package: finding.unit.package.name().as_str(),
        lint: &finding.lint,
        level: finding.level,
        message: &finding.diagnostic.message,
        region: region(&finding.site),
        text: &finding.site.text,
        item: finding.excerpt.anchor.item(),
        baselined: is_baselined,
        ambiguous: is_ambiguous,
        fixable: finding.is_fixable,
        reason: finding
            .setting()
            .and_then(|setting| setting.reason.as_deref()),
        origin: finding
            .setting()
            .map(|setting| Location(setting.place().clone())),
    };
    Document {
        version: VERSION,
        complete: report.errors.is_empty(),
        errors: report
            .errors
            .iter()
            .map(|error| JsonError {
                message: &error.message,
                region: region(&error.site),
            })
            .collect(),
        findings: report.findings.iter().map(item).collect(),
        stale: report.stale,
    }
}
