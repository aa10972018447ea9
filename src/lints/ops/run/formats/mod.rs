//! The output formats of `cargo lints run`.

mod annotation;
mod github;
mod gitlab;
mod json;
mod messages;
mod sarif;
mod terminal;

use cargo_util_terminal::Verbosity;

use self::annotation::annotations;
use super::report::Report;
use crate::CargoResult;
use crate::core::compiler::MessageFormat;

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

/// `messages` is Cargo's own format, and `success` the outcome that its last message states.
pub(super) fn print(
    report: &Report<'_>,
    format: Format,
    messages: MessageFormat,
    success: bool,
) -> CargoResult<()> {
    let gctx = report.ws.gctx();
    let text = match (format, messages) {
        (
            Format::Human,
            MessageFormat::Json {
                render_diagnostics: false,
                ansi,
                ..
            },
        ) => messages::findings(report, ansi)? + &messages::build_finished(success),
        (Format::Human, MessageFormat::Json { .. }) => {
            terminal::print_findings(report)?;
            messages::build_finished(success)
        }
        (Format::Human, _) => return terminal::print_findings(report),
        (Format::Summary, _) => return terminal::print_summary(report),
        (Format::Json, _) => serde_json::to_string(&json::report(report))? + "\n",
        (Format::Sarif, _) => serde_json::to_string(&sarif::log(report)?)? + "\n",
        (Format::Github, _) => github::commands(&annotations(report)),
        (Format::Gitlab, _) => serde_json::to_string(&gitlab::issues(&annotations(report)))? + "\n",
    };
    // The log of a CI job should say why it failed.
    if format != Format::Human && gctx.shell().verbosity() != Verbosity::Quiet {
        terminal::print_findings(report)?;
    }
    Ok(gctx.shell().out().write_all(text.as_bytes())?)
}
