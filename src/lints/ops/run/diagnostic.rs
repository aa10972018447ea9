//! The parts of rustc's JSON diagnostics that findings need.

use std::ops::Range;

use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::LintId;
use itertools::Itertools as _;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::site::Position;

const LINK: &str = "for further information visit ";

#[derive(Deserialize)]
pub struct Diagnostic {
    pub message: String,
    level: String,
    code: Option<Code>,
    pub spans: Vec<Span>,
    children: Vec<Diagnostic>,
    pub rendered: Option<String>,
    /// The whole message, if it is to be printed as JSON.
    #[serde(skip)]
    pub json: Option<String>,
}

#[derive(Deserialize)]
struct Code {
    code: String,
}

#[derive(Deserialize)]
pub struct Span {
    pub file_name: String,
    byte_start: usize,
    byte_end: usize,
    line_start: usize,
    line_end: usize,
    column_start: usize,
    column_end: usize,
    pub is_primary: bool,
    text: Vec<Line>,
    pub suggested_replacement: Option<String>,
    suggestion_applicability: Option<String>,
    #[serde(default, deserialize_with = "call_site")]
    expansion: Option<Box<Span>>,
}

#[derive(Deserialize)]
struct Line {
    text: String,
    highlight_start: usize,
    highlight_end: usize,
}

#[derive(Deserialize)]
struct Expansion<'a> {
    #[serde(borrow)]
    span: &'a RawValue,
}

/// Parses each level by itself, since macros nest deeper than `serde_json` allows.
fn call_site<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Box<Span>>, D::Error> {
    let expansion = Option::<Expansion<'de>>::deserialize(deserializer)?;
    let span = expansion.map(|expansion| serde_json::from_str(expansion.span.get()));
    span.transpose().map_err(serde::de::Error::custom)
}

impl Diagnostic {
    /// `None` for a line that is no diagnostic. One that we can't read becomes an error.
    pub fn parse(line: &str) -> Option<Diagnostic> {
        let unreadable = |error| Diagnostic {
            message: format!("a diagnostic can't be read, so it was not counted: {error}"),
            level: "error".to_owned(),
            code: None,
            spans: Vec::new(),
            children: Vec::new(),
            rendered: None,
            json: None,
        };
        let is_diagnostic = line.starts_with(r#"{"$message_type":"diagnostic""#);
        let parsed = serde_json::from_str(line);
        parsed.map_or_else(|error| is_diagnostic.then(|| unreadable(error)), Some)
    }

    pub fn is_error(&self) -> bool {
        self.level.starts_with("error")
    }

    /// Whether it only sums up the errors before it.
    pub fn is_epilogue(&self) -> bool {
        self.level == "failure-note" || self.message.starts_with("aborting due to")
    }

    /// A lint's name, or for a few lints and most errors an error code such as `E0133`.
    pub fn code(&self) -> Option<&str> {
        Some(&self.code.as_ref()?.code)
    }

    pub fn has_numbered_code(&self) -> bool {
        self.code()
            .and_then(|code| code.strip_prefix('E'))
            .is_some_and(|number| number.parse::<u32>().is_ok())
    }

    /// What may be the lint in the note about the level, which only a lint's first diagnostic has.
    pub fn lints_in_notes(&self) -> impl Iterator<Item = LintId> {
        self.children.iter().filter_map(|note| {
            let Some(quoted) = note.message.split('`').nth(1) else {
                return note
                    .spans
                    .first()
                    .filter(|_| note.message.contains("lint level"))?
                    .flagged()
                    .parse()
                    .ok();
            };
            match quoted.strip_prefix("#[") {
                Some(attribute) => attribute
                    .split_once('(')?
                    .1
                    .strip_suffix(")]")?
                    .parse()
                    .ok(),
                None => Flag::parse(quoted).map(|flag| flag.id),
            }
        })
    }

    /// Whether its note about the level points to an attribute that is not plainly a `warn`.
    pub fn may_be_denied_by_attribute(&self) -> bool {
        let notes = self
            .children
            .iter()
            .filter(|note| note.message.contains("lint level"));
        notes.flat_map(|note| &note.spans).any(|span| {
            let line = span.text.first().map_or("", |line| &line.text);
            !line.contains("warn(") || line.contains("deny(") || line.contains("forbid(")
        })
    }

    /// The suggestions that are safe to apply. All the spans of one make one edit.
    pub fn fixes(&self) -> impl Iterator<Item = &Diagnostic> {
        let is_safe =
            |span: &Span| span.suggestion_applicability.as_deref() == Some("MachineApplicable");
        self.children
            .iter()
            .filter(move |child| child.spans.iter().any(is_safe))
    }

    /// The page about the lint, which clippy links to.
    pub fn link(&self) -> Option<&str> {
        self.children
            .iter()
            .find_map(|child| child.message.strip_prefix(LINK))
    }

    /// Each `help`, with the code that it suggests if that is one short line.
    pub fn advice(&self) -> impl Iterator<Item = String> {
        let helps = self.children.iter().filter(|child| {
            child.level == "help"
                && !child.message.starts_with(LINK)
                && !child.message.starts_with("to override `")
        });
        helps.map(|help| {
            let code = help.spans.iter().exactly_one().ok();
            let code = code.and_then(|span| span.suggested_replacement.as_deref());
            match code.filter(|code| !code.is_empty() && !code.contains('\n')) {
                Some(code) => format!("help: {}: `{code}`", help.message),
                None => format!("help: {}", help.message),
            }
        })
    }

    /// The text that stands for `span`, where its own would change with unrelated edits.
    pub fn fixed_text(&self, span: &Span) -> Option<String> {
        match self.code()? {
            // These flag all of the crate's root file.
            "rustdoc::missing_crate_level_docs" => Some(String::new()),
            "missing_docs" if self.message.ends_with(" the crate") => Some(String::new()),
            // How much of the path it flags depends on the imports beside it.
            "unused_imports" => span.flagged().rsplit("::").next().map(str::to_owned),
            _ => None,
        }
    }
}

impl Span {
    /// Whether this is the placeholder span of a diagnostic with no location.
    pub fn is_dummy(&self) -> bool {
        (self.line_end, self.column_end) <= (1, 1)
    }

    pub fn start(&self) -> Position {
        Position {
            line: self.line_start.max(1),
            column: self.column_start.max(1),
        }
    }

    pub fn end(&self) -> Position {
        Position {
            line: self.line_end.max(1),
            column: self.column_end.max(1),
        }
    }

    pub fn bytes(&self) -> Range<usize> {
        self.byte_start..self.byte_end
    }

    pub fn flagged(&self) -> String {
        let highlighted = |line: &Line| -> String {
            let before = line.highlight_start.saturating_sub(1);
            line.text
                .chars()
                .take(line.highlight_end.saturating_sub(1))
                .skip(before)
                .collect()
        };
        self.text.iter().map(highlighted).join("\n")
    }

    /// This span, and then the call sites of the macros that it came from.
    pub fn macro_backtrace(&self) -> impl Iterator<Item = &Span> + Clone {
        std::iter::successors(Some(self), |span| span.expansion.as_deref())
    }
}
