//! The output formats of `cargo lints run`.

mod annotation;
mod github;
mod gitlab;
mod json;
mod sarif;
mod terminal;

use self::annotation::annotations;
use super::report::Report;
use crate::CargoResult;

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

pub(super) fn print(report: &Report<'_>, format: Format) -> CargoResult<()> {
    let text = match format {
        Format::Human => return terminal::print_findings(report),
        Format::Summary => return terminal::print_summary(report),
        Format::Json => serde_json::to_string(&json::report(report))? + "\n",
        Format::Sarif => serde_json::to_string(&sarif::log(report)?)? + "\n",
        Format::Github => github::commands(&annotations(report)),
        Format::Gitlab => serde_json::to_string(&gitlab::issues(&annotations(report)))? + "\n",
    };
    Ok(report.ws.gctx().shell().out().write_all(text.as_bytes())?)
}
