//! Finds the lint flags in CI files, justfiles, makefiles and shell scripts.
//!
//! No format is parsed. The text is split into words, so a flag that is built from variables is missed.

use std::path::Path;

use cargo_lint_table::flags::{self, Flag};

const EXTENSIONS: [&str; 10] = [
    "bash", "bat", "cmd", "just", "mk", "nix", "ps1", "sh", "yaml", "yml",
];
const TASK_RUNNER_FILES: [&str; 4] = ["Makefile.toml", "bacon.toml", "mise.toml", ".mise.toml"];

/// Lint flags that are passed together.
#[derive(Debug)]
#[non_exhaustive]
pub struct ScriptFlags {
    /// The line of the first, from 1.
    pub line: usize,
    /// In order. Some may be options of another program, such as a C compiler's `-Wall`.
    pub flags: Vec<Flag>,
    /// Whether they are the value of `RUSTFLAGS`, which replaces the flags in Cargo's config.
    pub is_rustflags: bool,
}

/// Whether a file of this name may run Cargo. Makefiles, justfiles and hooks have no extension.
pub fn is_script(path: &Path) -> bool {
    path.extension()
        .is_none_or(|extension| EXTENSIONS.iter().any(|known| extension == *known))
        || TASK_RUNNER_FILES.iter().any(|name| path.ends_with(name))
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
    let read = |command: Vec<(usize, &str)>| {
        let (lines, words): (Vec<_>, Vec<_>) = command.into_iter().unzip();
        let found = flags::find(&words);
        let first = found.first()?.1.start;
        Some(ScriptFlags {
            line: lines[first],
            flags: found.into_iter().map(|(flag, _)| flag).collect(),
            is_rustflags: words[..first]
                .iter()
                .any(|word| word.eq_ignore_ascii_case("RUSTFLAGS")),
        })
    };
    commands(text).into_iter().filter_map(read).collect()
}

/// The words of each command, with their lines.
fn commands(text: &str) -> Vec<Vec<(usize, &str)>> {
    let mut commands = vec![Vec::new()];
    let mut is_continued = false;
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.split(" #").next().unwrap_or_default().trim();
        for (position, word) in words(line).enumerate().filter(|_| !line.starts_with('#')) {
            // In a list or a folded block, options and their values may have lines of their own.
            let starts_command = position == 0 && !is_continued && !word.starts_with('-');
            if starts_command || matches!(word, "cargo" | "&&" | "||" | "|" | "RUSTDOCFLAGS") {
                commands.push(Vec::new());
            }
            is_continued = matches!(
                word,
                "-A" | "-W" | "-D" | "-F" | "--allow" | "--warn" | "--deny" | "--forbid"
            );
            commands
                .last_mut()
                .into_iter()
                .for_each(|command| command.push((number, word)));
        }
        is_continued |= line.ends_with('\\');
    }
    commands
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    let words = line.split(|c: char| c.is_whitespace() || "\"'`,;()[]{}\\".contains(c));
    // `NAME=-Dwarnings` is two words, and `--deny=warnings` is one.
    let words = words.flat_map(|word| word.splitn(if word.starts_with('-') { 1 } else { 2 }, '='));
    words
        .map(|word| word.trim_end_matches(':'))
        .filter(|word| !matches!(*word, "" | "-"))
}
