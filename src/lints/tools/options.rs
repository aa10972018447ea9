//! Asks clippy about options, by giving it a `clippy.toml` that holds them.

use std::collections::BTreeMap;
use std::sync::Arc;

use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{LintId, Tool};
use cargo_lint_table::options::{Verdict, Verdicts, extended, line};
use cargo_lint_table::problem::closest;
use cargo_lint_table::version::Compiler;
use cargo_util::{ProcessBuilder, paths};

use super::probe::{CANARY, Diagnostic, NoAnswer, Probe, diagnostics};

use super::{Linter, Role, Toolbox};
use crate::CargoResult;

/// An option's name and value.
pub type OptionValue<'a> = (&'a str, &'a toml::Value);

impl Toolbox<'_> {
    /// Has clippy validate the options in `stack`, if the command may turn out to be clippy.
    pub(super) fn add_verdicts(
        &self,
        linter: &mut Linter,
        role: Role,
        stack: &Stack,
        compiler: Compiler,
    ) -> CargoResult<()> {
        let sections = stack
            .sections()
            .filter(|section| section.address.tool == Tool::Clippy);
        let options = sections.flat_map(|section| section.options(compiler));
        let options: Vec<_> = options
            .map(|(name, option)| (name.as_str(), &option.value))
            .collect();
        let may_be_clippy =
            linter.tools.contains(&Tool::Clippy) || (!linter.is_proven && role != Role::Rustdoc);
        if may_be_clippy && !options.is_empty() {
            Arc::make_mut(&mut linter.catalog).options = self.judge_options(role, &options)?;
        }
        Ok(())
    }

    /// What the clippy of `role` says about `options`, if it can be asked.
    pub(in crate::lints) fn judge_options<'o>(
        &self,
        role: Role,
        options: &[OptionValue<'o>],
    ) -> CargoResult<Verdicts> {
        let without_extend =
            |&(name, value): &OptionValue<'o>| (extended(name, value).unwrap_or(name), value);
        let options: Vec<_> = options.iter().map(without_extend).collect();
        let role = self.clippy_of(role)?;
        let Some(mut answer) = self.ask(role, &[])? else {
            return Ok(Verdicts::default());
        };
        let mut new = options.clone();
        new.retain(|(name, value)| answer.catalog.options.on(name, value).is_none());
        if !new.is_empty()
            && let Ok(found) = answer.probe.judge_options(&new)
        {
            Arc::make_mut(&mut answer.catalog).options.0.extend(found.0);
            if answer.is_complete {
                self.store.save(answer.identity, Some(&answer.catalog));
            }
            let mut known = self.gctx.lints().answers.lock().unwrap();
            known
                .by_role
                .insert((role, self.edition), Some(answer.clone()));
        }
        let verdict = |(name, value): &OptionValue<'_>| {
            Some((
                line(name, value),
                answer.catalog.options.on(name, value)?.clone(),
            ))
        };
        Ok(Verdicts(options.iter().filter_map(verdict).collect()))
    }

    /// For probing options during a build.
    pub(in crate::lints) fn clippy_probe(&self, role: Role) -> CargoResult<Option<Probe>> {
        Ok(self
            .ask(self.clippy_of(role)?, &[])?
            .map(|answer| answer.probe))
    }

    fn clippy_of(&self, role: Role) -> CargoResult<Role> {
        let answer = self.ask(role, &[])?;
        let is_clippy = answer.is_some_and(|answer| answer.tools.contains(&Tool::Clippy));
        Ok(if is_clippy { role } else { Role::Clippy })
    }

    /// The options of a lint, by clippy's documentation. Empty if that is not at hand.
    pub fn options_of(&self, lint: &LintId) -> Vec<String> {
        if lint.tool != Tool::Clippy {
            return Vec::new();
        }
        let program = super::clippy_driver(&self.rustc.path)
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
    pub fn judge_options(&self, options: &[OptionValue<'_>]) -> Result<Verdicts, NoAnswer> {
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
        let messages = diagnostics(&output, |diagnostic| diagnostic.start() == Some(end))?;

        for (name, span) in lines {
            let about_it = messages
                .iter()
                .filter(|diagnostic| diagnostic.start().is_some_and(|at| span.contains(&at)));
            let found = about_it.filter_map(|diagnostic| verdict(name, span.start, diagnostic));
            // Errors come before the warning about an old name.
            let found = found.min_by_key(|verdict| matches!(verdict, Verdict::Renamed(_)));
            verdicts
                .0
                .insert(text[span].to_owned(), found.unwrap_or(Verdict::Accepted));
        }
        Ok(())
    }
}

fn verdict(name: &str, key_start: usize, diagnostic: &Diagnostic) -> Option<Verdict> {
    let message = &diagnostic.message;
    let message = message
        .split_once("configuration file: ")
        .map_or(&**message, |(_, rest)| rest);
    if message.contains("deprecated field") {
        let new = message
            .split('`')
            .nth(3)
            .or_else(|| diagnostic.replacement());
        new.map(|new| Verdict::Renamed(new.to_owned()))
    } else if diagnostic.level != "error" || message.starts_with("duplicate") {
        None
    } else if diagnostic.start() == Some(key_start) && message.contains("unknown field") {
        // The message lists the valid names.
        let listed = message.split_once("one of").map_or("", |(_, list)| list);
        let names = listed.split_whitespace().map(|known| (known, known));
        let meant = diagnostic
            .replacement()
            .or_else(|| closest(&name.replace('_', "-"), names));
        Some(Verdict::Unknown(meant.map(str::to_owned)))
    } else {
        Some(Verdict::Invalid(message.to_owned()))
    }
}
