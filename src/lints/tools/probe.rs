//! Runs a tool to learn about its lints.
//!
//! `-W help` lists unstable lints unmarked, and omits aliases and old names. The tool's
//! diagnostics for an empty crate compiled with those names tell the rest.
//!
//! A probe can fail spuriously, and then silence proves nothing. So each one ends with a name that
//! no tool has, and counts only if the tool reports that name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Output;

use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::name::{LintId, Tool};
use cargo_util::{ProcessBuilder, paths};
use itertools::Itertools as _;
use serde::Deserialize;

pub(super) const CANARY: &str = "cargo_lint_probe";

#[derive(Clone, Debug)]
pub struct Probe {
    command: ProcessBuilder,
    is_rustdoc: bool,
    /// Where to work if the system has no directory for temporary files.
    build_dir: Option<PathBuf>,
}

/// The tool could not be run, or did not get as far as answering.
pub struct NoAnswer;

#[derive(Deserialize)]
pub(super) struct Diagnostic {
    pub message: String,
    pub level: String,
    spans: Vec<Span>,
    children: Vec<Diagnostic>,
}

#[derive(Deserialize)]
struct Span {
    byte_start: usize,
    is_primary: bool,
    suggested_replacement: Option<String>,
}

impl Probe {
    pub fn new(mut command: ProcessBuilder, is_rustdoc: bool, build_dir: Option<PathBuf>) -> Probe {
        // Clippy hides its lints for `--no-deps` and `--cap-lints`, except from a primary package.
        command
            .env_remove("CLIPPY_ARGS")
            .env("CARGO_PRIMARY_PACKAGE", "1");
        // A wrapper may tell a compilation from one of Cargo's own queries by these.
        command
            .env("CARGO_PKG_NAME", "lint_probe")
            .env("CARGO_CRATE_NAME", "lint_probe");
        Probe {
            command,
            is_rustdoc,
            build_dir,
        }
    }

    /// The tool's catalog, or `None` if it ran and had no list to give.
    pub fn list(&self) -> Result<Option<Catalog>, NoAnswer> {
        let help = self.run(|command, dir| {
            // A driver may look for the manifest above its input, and panic if there is none.
            if !self.is_rustdoc {
                self.add_crate(command, "", dir)?;
            }
            command.args(&["-W", "help"]).output().ok()
        })?;
        match help.status.success() {
            true => Ok(Catalog::from_help(&String::from_utf8_lossy(&help.stdout))),
            false => Err(NoAnswer),
        }
    }

    /// The listed lints that need a feature, and whether the tool offers a way to enable one.
    pub fn unstable(&self, catalog: &Catalog) -> Result<(BTreeSet<LintId>, bool), NoAnswer> {
        // Only the compiler and rustdoc have unstable lints, and a command line has its limits.
        let lints = catalog.lints.keys();
        let built_in = lints.filter(|id| matches!(id.tool, Tool::Rust | Tool::Rustdoc));
        let messages = self.try_names(built_in)?;
        let unstable = messages
            .iter()
            .filter(|diagnostic| diagnostic.says("is unstable"));
        let is_offered = unstable
            .clone()
            .any(|diagnostic| diagnostic.says("feature("));
        let lints = unstable.filter_map(|diagnostic| diagnostic.quoted(0));
        Ok((lints.collect(), is_offered))
    }

    /// The lints that stay at `warn` under `-D warnings`, according to the compiler.
    ///
    /// The option that prints them is unstable, so only `cargo lints` and packaging use it, never a build.
    pub fn exempt(&self, catalog: &Catalog) -> Result<BTreeSet<LintId>, NoAnswer> {
        let lints = catalog.lints.keys().filter(|id| id.tool == Tool::Rust);
        let warned = lints.map(|id| format!("--warn={id}")).collect_vec();
        let output = self.run(|command, dir| {
            self.add_crate(command, "", dir)?
                .env("RUSTC_BOOTSTRAP", "1")
                .args(&["-Zunstable-options", "--print=crate-root-lint-levels"])
                .args(&warned)
                .arg("--deny=warnings")
                .output()
                .ok()
        })?;
        // A compiler without that option exits with an error, which is an answer too.
        output
            .status
            .code()
            .filter(|code| *code <= 1)
            .ok_or(NoAnswer)?;
        let levels = String::from_utf8_lossy(&output.stdout);
        let exempt = levels
            .lines()
            .filter_map(|line| line.strip_suffix("=warn")?.parse().ok());
        Ok(exempt.collect())
    }

    /// How the tool treats `names`, which it does not list.
    pub fn classify(
        &self,
        names: &BTreeSet<&LintId>,
        catalog: &Catalog,
    ) -> Result<BTreeMap<LintId, Unlisted>, NoAnswer> {
        let messages = self.try_names(names.iter().copied())?;
        let classify = |&name: &&LintId| {
            let diagnostic = messages
                .iter()
                .find(|diagnostic| diagnostic.quoted(0).as_ref() == Some(name));
            let status = match diagnostic.map(Diagnostic::status) {
                // The message is the same for the few such names that still work.
                Some(Some(Unlisted::Unprefixed(new)))
                    if !self.members(name, &new.tool, catalog)?.is_empty() =>
                {
                    Unlisted::Renamed(new)
                }
                Some(status) => status.unwrap_or(Unlisted::Opaque),
                None => match self.members(name, &name.tool, catalog)? {
                    members if members.is_empty() => Unlisted::Opaque,
                    members => Unlisted::Alias(members),
                },
            };
            Ok((name.clone(), status))
        };
        names.iter().map(classify).collect()
    }

    /// Whether a flag for a lint of `tool` is no error.
    pub fn accepts(&self, tool: &Tool) -> Result<bool, NoAnswer> {
        let messages = self.try_names([&LintId::new(tool.clone(), "any")].into_iter())?;
        Ok(messages
            .iter()
            .all(|diagnostic| diagnostic.level != "error"))
    }

    fn try_names<'a>(
        &self,
        names: impl Iterator<Item = &'a LintId>,
    ) -> Result<Vec<Diagnostic>, NoAnswer> {
        let names = names
            .filter(|name| **name != LintId::warnings())
            .map(|name| format!("--allow={name}"));
        self.compile("", &names.collect_vec())
    }

    /// Forbids the name and allows each lint of `tool`. The tool reports those that the name covers.
    fn members(
        &self,
        name: &LintId,
        tool: &Tool,
        catalog: &Catalog,
    ) -> Result<Vec<LintId>, NoAnswer> {
        let candidates = catalog
            .lints
            .keys()
            .filter(|lint| lint.tool == *tool && **lint != LintId::warnings());
        let source = format!("#![allow({})]", candidates.format(", "));
        let flags = [
            "--force-warn=forbidden_lint_groups".to_owned(),
            format!("--forbid={name}"),
        ];
        let conflicts = self.compile(&source, &flags)?;
        let members = conflicts.iter().filter_map(|conflict| {
            let lint = conflict.message.strip_prefix("allow(")?;
            lint.strip_suffix(") incompatible with previous forbid")?
                .parse()
                .ok()
        });
        Ok(members.sorted().dedup().collect())
    }

    fn compile(&self, source: &str, flags: &[String]) -> Result<Vec<Diagnostic>, NoAnswer> {
        let output = self.run(|command, dir| {
            self.add_crate(command, source, dir)?
                .arg(format!("--force-warn={}", LintId::unknown_lints()))
                .arg(format!(
                    "--force-warn={}",
                    LintId::renamed_and_removed_lints()
                ))
                .args(flags)
                .arg(format!("--allow={CANARY}"))
                .output()
                .ok()
        })?;
        diagnostics(&output, |diagnostic| diagnostic.message.contains(CANARY))
    }

    pub(super) fn add_crate<'c>(
        &self,
        command: &'c mut ProcessBuilder,
        source: &str,
        dir: &Path,
    ) -> Option<&'c mut ProcessBuilder> {
        let file = dir.join("lint_probe.rs");
        paths::write(&file, source).ok()?;
        command
            .arg(file)
            .args(&["--crate-type=lib", "--error-format=json"]);
        if !self.is_rustdoc {
            command.arg("--emit=metadata");
        }
        Some(command.arg("--out-dir").arg(dir))
    }

    pub(super) fn run(
        &self,
        run: impl FnOnce(&mut ProcessBuilder, &Path) -> Option<Output>,
    ) -> Result<Output, NoAnswer> {
        let in_build_dir = || {
            let build_dir = self.build_dir.as_ref()?;
            paths::create_dir_all_excluded_from_backups_atomic(build_dir).ok()?;
            tempfile::tempdir_in(build_dir).ok()
        };
        let dir = tempfile::tempdir()
            .ok()
            .or_else(in_build_dir)
            .ok_or(NoAnswer)?;
        // A mistake in the user's `clippy.toml` must not end up in the cached answer.
        paths::write(dir.path().join("clippy.toml"), "").map_err(|_| NoAnswer)?;
        let mut command = self.command.clone();
        run(command.env("CLIPPY_CONF_DIR", dir.path()), dir.path()).ok_or(NoAnswer)
    }
}

pub(super) fn diagnostics(
    output: &Output,
    is_canary: impl Fn(&Diagnostic) -> bool,
) -> Result<Vec<Diagnostic>, NoAnswer> {
    let stderr = String::from_utf8_lossy(&output.stderr);
    let lines = stderr.lines();
    let diagnostics: Vec<_> = lines
        .filter_map(|line| serde_json::from_str(line).ok())
        .collect();
    // Any other status is a crash or a kill.
    let has_ended = matches!(output.status.code(), Some(0 | 1));
    match has_ended && diagnostics.iter().any(is_canary) {
        true => Ok(diagnostics),
        false => Err(NoAnswer),
    }
}

impl Diagnostic {
    pub fn start(&self) -> Option<usize> {
        Some(self.spans.iter().find(|span| span.is_primary)?.byte_start)
    }

    pub fn replacement(&self) -> Option<&str> {
        let mut spans = self.children.iter().flat_map(|child| &child.spans);
        spans.find_map(|span| span.suggested_replacement.as_deref())
    }

    fn status(&self) -> Option<Unlisted> {
        if self.message.starts_with("unknown lint: ") {
            Some(Unlisted::Unknown)
        } else if self.message.contains("` has been renamed to `") {
            self.quoted(1).map(Unlisted::Renamed)
        } else if let Some((_, explanation)) = self.message.split_once("` has been removed: ") {
            Some(Unlisted::Removed(explanation.to_owned()))
        } else {
            let mut children = self.children.iter();
            let new = children.find_map(|child| child.message.strip_prefix("change it to "));
            new?.parse().ok().map(Unlisted::Unprefixed)
        }
    }

    /// The `index`th name between backticks.
    fn quoted(&self, index: usize) -> Option<LintId> {
        self.message.split('`').nth(2 * index + 1)?.parse().ok()
    }

    fn says(&self, words: &str) -> bool {
        self.children
            .iter()
            .any(|child| child.message.contains(words))
    }
}
