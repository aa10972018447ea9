//! The parts of rustc's JSON diagnostics that findings need.

use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::LintId;
use itertools::Itertools as _;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Diagnostic {
    pub message: String,
    pub level: String,
    code: Option<Code>,
    pub spans: Vec<Span>,
    children: Vec<Diagnostic>,
    pub rendered: Option<String>,
}

#[derive(Deserialize)]
struct Code {
    code: String,
}

#[derive(Deserialize)]
pub struct Span {
    pub file_name: String,
    pub line_start: usize,
    pub line_end: usize,
    pub column_start: usize,
    pub column_end: usize,
    pub is_primary: bool,
    text: Vec<Line>,
    suggestion_applicability: Option<String>,
    expansion: Option<Box<Expansion>>,
}

#[derive(Deserialize)]
struct Line {
    text: String,
    highlight_start: usize,
    highlight_end: usize,
}

#[derive(Deserialize)]
struct Expansion {
    span: Span,
}

impl Diagnostic {
    /// A lint's name, or for a few lints and most errors an error code such as `E0133`.
    pub fn code(&self) -> Option<&str> {
        Some(&self.code.as_ref()?.code)
    }

    pub fn has_numbered_code(&self) -> bool {
        self.code()
            .and_then(|code| code.strip_prefix('E'))
            .is_some_and(|number| number.parse::<u32>().is_ok())
    }

    /// The lint in the note about the level, which only the first diagnostic of a lint has.
    pub fn lint_in_notes(&self) -> Option<LintId> {
        self.children.iter().find_map(|note| {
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

    pub fn is_fixable(&self) -> bool {
        let mut spans = self.children.iter().flat_map(|child| &child.spans);
        spans.any(|span| span.suggestion_applicability.as_deref() == Some("MachineApplicable"))
    }

    /// The source text at `span`, without the parts that unrelated edits would change.
    pub fn text_at(&self, span: &Span) -> String {
        let text = span.flagged();
        match self.code().unwrap_or_default() {
            // These flag all of the crate's root file.
            "rustdoc::missing_crate_level_docs" => String::new(),
            "missing_docs" if self.message.ends_with(" the crate") => String::new(),
            // How much of the path it flags depends on the imports beside it.
            "unused_imports" => text.rsplit("::").next().unwrap_or_default().to_owned(),
            _ => text,
        }
    }
}

impl Span {
    /// Whether this is the placeholder span of a diagnostic with no location.
    pub fn is_dummy(&self) -> bool {
        (self.line_end, self.column_end) <= (1, 1)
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
        std::iter::successors(Some(self), |span| Some(&span.expansion.as_ref()?.span))
    }
}
