//! The lint flags in the workspace's aliases, which override an entry but not an attribute.

use cargo_lint_table::flags::{self, Flag};
use cargo_lint_table::source::printable;

use super::{Draft, rustflags};
use crate::CargoResult;

pub struct Alias {
    pub name: String,
    pub flags: Vec<Flag>,
    /// `cargo rustc` puts its arguments before `rustflags`, and `cargo clippy` after them.
    pub precedes_rustflags: bool,
}

pub fn read(draft: &Draft<'_>) -> CargoResult<Vec<Alias>> {
    let text = draft
        .text(&rustflags::config_file(draft))?
        .unwrap_or_default();
    let config: toml::Table = text.parse()?;
    let Some(aliases) = config.get("alias").and_then(toml::Value::as_table) else {
        return Ok(Vec::new());
    };
    let words_of = |name: &str| -> Option<Vec<&str>> {
        match aliases.get(name)? {
            toml::Value::Array(words) => words.iter().map(toml::Value::as_str).collect(),
            line => Some(line.as_str()?.split_whitespace().collect()),
        }
    };
    let alias = |name: &String| {
        let mut words = vec![name.as_str()];
        // One alias may name another. Cargo refuses a cycle.
        for _ in 0..aliases.len() {
            let Some(expansion) = words_of(words.first()?) else {
                break;
            };
            words.splice(..1, expansion);
        }
        let start = words.iter().position(|word| *word == "--")?;
        let flags: Vec<_> = flags::find(&words[start..])
            .into_iter()
            .map(|(flag, _)| flag)
            .collect();
        // What follows `--` is for a program of the user's, not for a compiler.
        let runs_program = matches!(words[0], "run" | "r" | "test" | "t" | "bench");
        let precedes_rustflags = words[0] == "rustc";
        (!flags.is_empty() && !runs_program).then(|| Alias {
            name: printable(name),
            flags,
            precedes_rustflags,
        })
    };
    Ok(aliases.keys().filter_map(alias).collect())
}
