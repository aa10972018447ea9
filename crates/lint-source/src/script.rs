//! Finds the lint flags in CI files, justfiles, makefiles and shell scripts.
//!
//! No format is parsed. The text is split into words, so a flag that is built from variables is missed.

use std::path::Path;

use cargo_lint_table::flags::{self, Flag};

const EXTENSIONS: [&str; 10] = [
    "bash", "bat", "cmd", "just", "mk", "nix", "ps1", "sh", "yaml", "yml",
];
/// The starts of names, as in `Makefile.toml` and `Dockerfile.ci`.
const NAMES: [&str; 7] = [
    ".mise.toml",
    "Containerfile",
    "Dockerfile",
    "Makefile",
    "bacon.toml",
    "mise.toml",
    "package.json",
];

/// Lint flags that are passed together.
#[derive(Debug)]
#[non_exhaustive]
pub struct ScriptFlags {
    /// The line of the first, from 1.
    pub line: usize,
    /// In order. Some may be options of another program, such as a C compiler's `-Wall`.
    pub flags: Vec<Flag>,
    /// Whether they are the value of `RUSTFLAGS`, which replaces the flags in Cargo's config
    /// even if it sets no lint.
    pub is_rustflags: bool,
    /// Whether they follow `cargo rustc`, which puts them before the flags in Cargo's config.
    pub is_for_cargo_rustc: bool,
}

/// Whether a file of this name may run Cargo. Makefiles, justfiles and hooks have no extension.
pub fn is_script(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_in_xtask = || path.iter().any(|dir| dir == "xtask");
    NAMES.iter().any(|start| name.starts_with(start))
        || path.extension().is_none_or(|extension| {
            EXTENSIONS.iter().any(|known| extension == *known)
                || (extension == "rs" && is_in_xtask())
        })
}

/// The lint flags of each command or variable in `text`.
pub fn lint_flags(text: &str) -> Vec<ScriptFlags> {
    let lowercase = text.to_lowercase();
    if !["cargo", "clippy", "rust"]
        .iter()
        .any(|word| lowercase.contains(word))
    {
        return Vec::new();
    }
    let read = |command: Vec<(usize, String)>| {
        let (lines, words): (Vec<_>, Vec<_>) = command.into_iter().unzip();
        let found = flags::find(&words);
        let variable = words.iter().position(|word| *word == "RUSTFLAGS");
        let first = found.first().map(|(_, range)| range.start).or(variable)?;
        let has = |name: &str| {
            words[..=first]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(name))
        };
        Some(ScriptFlags {
            line: lines[first],
            flags: found.into_iter().map(|(flag, _)| flag).collect(),
            is_rustflags: has("RUSTFLAGS"),
            is_for_cargo_rustc: words[0] == "cargo" && has("rustc"),
        })
    };
    commands(text).into_iter().filter_map(read).collect()
}

/// The words of each command, with their lines.
fn commands(text: &str) -> Vec<Vec<(usize, String)>> {
    let mut commands = vec![Vec::new()];
    let mut is_continued = false;
    for (number, line) in (1..).zip(text.lines()) {
        let line = without_comment(line).trim();
        // Such an item of a YAML list is an alternative, as in a matrix, and not one argument.
        let is_whole_item = line
            .strip_prefix("- ")
            .is_some_and(|item| item.contains(' '));
        let line = line.replace([';', '|'], " && ");
        for (position, word) in words(&line).enumerate() {
            // In a list or a folded block, options and their values may have lines of their own.
            let starts_command =
                position == 0 && !is_continued && (is_whole_item || !word.starts_with('-'));
            if starts_command || matches!(word, "cargo" | "&&" | "RUSTDOCFLAGS") {
                commands.push(Vec::new());
            }
            is_continued = matches!(
                word,
                "-A" | "-W" | "-D" | "-F" | "--allow" | "--warn" | "--deny" | "--forbid"
            );
            commands
                .last_mut()
                .into_iter()
                .for_each(|command| command.push((number, word.to_owned())));
        }
        is_continued |= line.ends_with('\\');
    }
    commands
}

fn without_comment(line: &str) -> &str {
    let starts_comment = |(at, _): &(usize, &str)| {
        let before = &line[..*at];
        before.chars().next_back().is_none_or(char::is_whitespace)
            && ['"', '\'']
                .iter()
                .all(|quote| before.matches(*quote).count().is_multiple_of(2))
    };
    let comment = line.match_indices('#').find(starts_comment);
    comment.map_or(line, |(at, _)| &line[..at])
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    let words = line.split(|c: char| c.is_whitespace() || "\"'`,<>()[]{}\\".contains(c));
    // `NAME=-Dwarnings` is two words, and `--deny=warnings` is one.
    let words = words.flat_map(|word| word.splitn(if word.starts_with('-') { 1 } else { 2 }, '='));
    words
        .map(|word| word.trim_end_matches(':'))
        .filter(|word| !matches!(*word, "" | "-"))
}
