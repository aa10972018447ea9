//! The format `json`.

use cargo_lint_table::name::{Level, LintId};
use serde::Serialize;

use crate::lints::ops::run::finding::{Finding, Position, Site, slashed};
use crate::lints::ops::run::report::Report;
use crate::lints::ops::show::Location;

/// Fields are only ever added within a version.
const VERSION: u32 = 1;

#[derive(Serialize)]
pub struct Document<'a> {
    version: u32,
    complete: bool,
    errors: Vec<Error<'a>>,
    findings: Vec<Item<'a>>,
    stale: usize,
}

#[derive(Serialize)]
struct Error<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct Item<'a> {
    package: &'static str,
    lint: &'a LintId,
    level: Level,
    message: &'a str,
    #[serde(flatten)]
    place: Place,
    text: &'a str,
    baselined: bool,
    fixable: bool,
    reason: Option<&'a str>,
    origin: Option<Location>,
}

#[derive(Serialize)]
struct Place {
    file: String,
    start: Position,
    end: Position,
}

pub fn report<'a>(report: &Report<'a>) -> Document<'a> {
    let place = |site: &Site| Place {
        file: slashed(&site.file, report.ws.root()),
        start: site.start,
        end: site.end,
    };
    let item = |&(finding, baselined): &(&'a Finding, bool)| Item {
        package: finding.unit.package.name().as_str(),
        lint: &finding.lint,
        level: finding.level,
        message: &finding.diagnostic.message,
        place: place(&finding.site),
        text: &finding.site.text,
        baselined,
        fixable: finding.is_fixable(),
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
            .map(|error| Error {
                message: &error.message,
                place: place(&error.site),
            })
            .collect(),
        findings: report.findings.iter().map(item).collect(),
        stale: report.stale,
    }
}
