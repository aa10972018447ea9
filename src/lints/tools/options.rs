//! Asks clippy about options, by giving it a `clippy.toml` that holds them.

use std::collections::BTreeMap;

use cargo_lint_table::name::{LintId, Tool};
use cargo_lint_table::options::{Verdict, Verdicts, line};
use cargo_lint_table::problem::closest;
use cargo_util::{ProcessBuilder, paths};

use super::probe::{CANARY, Diagnostic, NoAnswer, Probe, diagnostics};

/// An option's name and value.
pub type Setting<'a> = (&'a str, &'a toml::Value);

impl super::Toolbox<'_> {
    /// The options of a lint, by clippy's documentation. Empty if that is not at hand.
    pub fn options_of(&self, lint: &LintId) -> Vec<String> {
        if lint.tool != Tool::Clippy {
            return Vec::new();
        }
        let program = self
            .clippy_driver()
            .with_file_name("cargo-clippy")
            .with_extension(std::env::consts::EXE_EXTENSION);
        let output = ProcessBuilder::new(program)
            .cwd(self.cwd)
            .args(&["clippy", "--explain", &lint.name])
            .exec_with_output();
        let text = String::from_utf8_lossy(&output.map(|output| output.stdout).unwrap_or_default())
            .into_owned();
        let section = text
            .split_once("### Configuration for ")
            .map_or("", |(_, section)| section);
        section
            .lines()
            .filter_map(|line| Some(line.strip_prefix("- `")?.split_once("`:")?.0.to_owned()))
            .collect()
    }
}

impl Probe {
    pub fn judge_options(&self, options: &[Setting<'_>]) -> Result<Verdicts, NoAnswer> {
        let mut verdicts = Verdicts::default();
        let mut rest = options.to_vec();
        while !rest.is_empty() {
            // A file holds one value for a name.
            let mut file = BTreeMap::new();
            rest.retain(|&(name, value)| *file.entry(name).or_insert(value) != value);
            self.judge_file(file, &mut verdicts)?;
        }
        Ok(verdicts)
    }

    fn judge_file(
        &self,
        options: BTreeMap<&str, &toml::Value>,
        verdicts: &mut Verdicts,
    ) -> Result<(), NoAnswer> {
        let mut text = String::new();
        let mut lines = Vec::new();
        for (name, value) in options {
            let start = text.len();
            text += &line(name, value);
            lines.push((name, start..text.len()));
            text.push('\n');
        }
        let end = text.len();
        let output = self.run(|command, dir| {
            paths::write(dir.join("clippy.toml"), format!("{text}{CANARY} = true\n")).ok()?;
            self.add_crate(command, "", dir)?.output().ok()
        })?;
        let complaints = diagnostics(&output, |complaint| complaint.start() == Some(end))?;

        for (name, span) in lines {
            let about_it = complaints
                .iter()
                .filter(|complaint| complaint.start().is_some_and(|at| span.contains(&at)));
            let found = about_it.filter_map(|complaint| verdict(name, span.start, complaint));
            // Errors come before the warning about an old name.
            let found = found.min_by_key(|verdict| matches!(verdict, Verdict::Renamed(_)));
            verdicts
                .0
                .insert(text[span].to_owned(), found.unwrap_or(Verdict::Accepted));
        }
        Ok(())
    }
}

fn verdict(name: &str, key_start: usize, complaint: &Diagnostic) -> Option<Verdict> {
    let message = &complaint.message;
    let message = message
        .split_once("configuration file: ")
        .map_or(&**message, |(_, rest)| rest);
    if message.contains("deprecated field") {
        let new = message
            .split('`')
            .nth(3)
            .or_else(|| complaint.replacement());
        new.map(|new| Verdict::Renamed(new.to_owned()))
    } else if complaint.level != "error" || message.starts_with("duplicate") {
        None
    } else if complaint.start() == Some(key_start) && message.contains("unknown field") {
        // The names that it has are the words of its list.
        let listed = message.split_once("one of").map_or("", |(_, list)| list);
        let names = listed.split_whitespace().map(|known| (known, known));
        let meant = complaint
            .replacement()
            .or_else(|| closest(&name.replace('_', "-"), names));
        Some(Verdict::Unknown(meant.map(str::to_owned)))
    } else {
        Some(Verdict::Invalid(message.to_owned()))
    }
}
