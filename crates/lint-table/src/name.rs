//! Levels, tools and lint names.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A lint level, ordered from the most lenient to the strictest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    /// Not reported.
    Allow,
    /// A warning.
    Warn,
    /// An error.
    Deny,
    /// An error that later flags and attributes can't lower.
    Forbid,
}

impl Level {
    /// Every level, in order.
    pub const ALL: [Level; 4] = [Level::Allow, Level::Warn, Level::Deny, Level::Forbid];

    /// Parses a level's lowercase name.
    pub fn parse(text: &str) -> Option<Level> {
        Level::ALL.into_iter().find(|level| level.as_str() == text)
    }

    /// The name, as in a table.
    pub fn as_str(self) -> &'static str {
        match self {
            Level::Allow => "allow",
            Level::Warn => "warn",
            Level::Deny => "deny",
            Level::Forbid => "forbid",
        }
    }

    /// What this level becomes when `warnings` is set to `warnings`.
    pub fn under(self, warnings: Level) -> Level {
        if self == Level::Warn { warnings } else { self }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Keys of a lints table that are not tool names.
pub const RESERVED_KEYS: [&str; 4] = ["workspace", "include", "tools", "for"];

/// The tool that a lint belongs to: the key after `lints`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum Tool {
    /// rustc, whose lints have no prefix.
    Rust,
    /// `rustdoc::` lints.
    Rustdoc,
    /// `clippy::` lints.
    Clippy,
    /// Cargo's own lints, which are never passed to a compiler.
    Cargo,
    /// Any other tool, by its normalized name.
    ThirdParty(String),
}

impl Tool {
    /// The tools that need no declaration.
    pub const BUILT_IN: [Tool; 4] = [Tool::Rust, Tool::Rustdoc, Tool::Clippy, Tool::Cargo];

    /// Parses a tool's name. Returns `None` for an invalid name or one of [`RESERVED_KEYS`].
    pub fn parse(text: &str) -> Option<Tool> {
        let name = normalize(text).filter(|name| !RESERVED_KEYS.contains(&name.as_str()))?;
        let built_in = Tool::BUILT_IN
            .into_iter()
            .find(|tool| tool.as_str() == name);
        Some(built_in.unwrap_or(Tool::ThirdParty(name)))
    }

    /// The name, as in a table.
    pub fn as_str(&self) -> &str {
        match self {
            Tool::Rust => "rust",
            Tool::Rustdoc => "rustdoc",
            Tool::Clippy => "clippy",
            Tool::Cargo => "cargo",
            Tool::ThirdParty(name) => name,
        }
    }

    /// Whether it is not one of [`Self::BUILT_IN`].
    pub fn is_third_party(&self) -> bool {
        matches!(self, Tool::ThirdParty(_))
    }

    /// Normalizes a lint name of this tool. A third-party tool's may be a path, as marker's are.
    pub fn lint_name(&self, text: &str) -> Option<String> {
        let Some((first, _)) = text.split_once("::") else {
            return normalize(text);
        };
        // `clippy::todo` is a lint in the wrong table, and no path.
        let first = Tool::parse(first);
        let names_tool = first.is_some_and(|first| first == *self || !first.is_third_party());
        let segments: Option<Vec<_>> = text.split("::").map(normalize).collect();
        Some(
            segments
                .filter(|_| self.is_third_party() && !names_tool)?
                .join("::"),
        )
    }

    /// Whether the tool takes options.
    pub fn takes_options(&self) -> bool {
        matches!(self, Tool::Clippy | Tool::ThirdParty(_))
    }
}

impl fmt::Display for Tool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl TryFrom<String> for Tool {
    type Error = String;

    fn try_from(text: String) -> Result<Tool, String> {
        Tool::parse(&text).ok_or(text)
    }
}

impl From<Tool> for String {
    fn from(tool: Tool) -> String {
        tool.to_string()
    }
}

/// A lint or a group, spelled with `_`. It displays as the compiler names it: `clippy::todo`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct LintId {
    /// The tool that it belongs to.
    pub tool: Tool,
    /// The name, without the tool's prefix.
    pub name: String,
}

impl LintId {
    /// Creates an id without validating `name`. Use [`str::parse`] for user input.
    pub fn new(tool: Tool, name: &str) -> LintId {
        let name = name.to_owned();
        LintId { tool, name }
    }

    /// `warnings`, which changes the level of every lint that warns.
    pub fn warnings() -> LintId {
        LintId::new(Tool::Rust, "warnings")
    }

    /// rustc's lint for a name that it doesn't know.
    pub fn unknown_lints() -> LintId {
        LintId::new(Tool::Rust, "unknown_lints")
    }

    /// rustc's lint for an old name.
    pub fn renamed_and_removed_lints() -> LintId {
        LintId::new(Tool::Rust, "renamed_and_removed_lints")
    }

    /// Whether this lint's level affects how rustc reports bad names in later flags.
    pub fn affects_bad_names(&self) -> bool {
        let names = ["warnings", "unknown_lints", "renamed_and_removed_lints"];
        self.tool == Tool::Rust && names.contains(&self.name.as_str())
    }

    /// The lint whose entry takes `check-cfg`.
    pub fn unexpected_cfgs() -> LintId {
        LintId::new(Tool::Rust, "unexpected_cfgs")
    }

    /// Clippy's lint against priority ties, whose order `-Zlints` defines.
    pub fn lint_groups_priority() -> LintId {
        LintId::new(Tool::Clippy, "lint_groups_priority")
    }
}

impl FromStr for LintId {
    type Err = String;

    fn from_str(text: &str) -> Result<LintId, String> {
        let (tool, name) = text.split_once("::").unwrap_or(("rust", text));
        match Tool::parse(tool).and_then(|tool| Some((tool.lint_name(name)?, tool))) {
            Some((name, tool)) if name != "metadata" => Ok(LintId { tool, name }),
            _ => Err(format!("`{}` is not a lint name", text.escape_debug())),
        }
    }
}

impl TryFrom<String> for LintId {
    type Error = String;

    fn try_from(text: String) -> Result<LintId, String> {
        text.parse()
    }
}

impl From<LintId> for String {
    fn from(id: LintId) -> String {
        id.to_string()
    }
}

impl fmt::Display for LintId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.tool {
            Tool::Rust => f.pad(&self.name),
            tool => f.pad(&format!("{tool}::{}", self.name)),
        }
    }
}

/// Replaces `-` with `_`. Returns `None` for text that a flag could not carry as one name.
pub fn normalize(text: &str) -> Option<String> {
    let is_name_char = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
    (!text.is_empty() && text.chars().all(is_name_char)).then(|| text.replace('-', "_"))
}
