//! Runs a tool to learn about its lints.
//!
//! `-W help` lists unstable lints unmarked, and omits aliases and old names. What the tool says
//! when it compiles an empty crate with those names tells the rest.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::name::LintId;
use cargo_util::{ProcessBuilder, paths};
use itertools::Itertools as _;
use serde::Deserialize;

use crate::CargoResult;

#[derive(Clone, Debug)]
pub struct Probe {
    command: ProcessBuilder,
    is_rustdoc: bool,
}

#[derive(Deserialize)]
struct Diagnostic {
    message: String,
    children: Vec<Diagnostic>,
}

impl Probe {
    pub fn new(mut command: ProcessBuilder, is_rustdoc: bool) -> Probe {
        // Clippy hides its lints for `--no-deps` and `--cap-lints`, except from a primary package.
        command
            .env_remove("CLIPPY_ARGS")
            .env("CARGO_PRIMARY_PACKAGE", "1");
        Probe {
            command,
            is_rustdoc,
        }
    }

    /// The tool's catalog, or `None` if it has no list to give.
    pub fn list(&self, mark_unstable: bool) -> CargoResult<Option<Catalog>> {
        let help = self.run(|command, _| Ok(command.args(&["-W", "help"]).output()))?;
        let help = help.ok().filter(|output| output.status.success());
        let Some(mut catalog) =
            help.and_then(|help| Catalog::from_help(&String::from_utf8_lossy(&help.stdout)))
        else {
            return Ok(None);
        };
        if mark_unstable {
            // Only the compiler and rustdoc have unstable lints, and a command line has its limits.
            let built_in = catalog
                .lints
                .keys()
                .filter(|id| matches!(id.tool.as_str(), "rust" | "rustdoc"));
            let complaints = self.try_names(built_in)?;
            let unstable = complaints
                .iter()
                .filter(|complaint| complaint.says("is unstable"));
            catalog.unstable = unstable
                .filter_map(|complaint| complaint.quoted(0))
                .collect();
        }
        Ok(Some(catalog))
    }

    /// What the tool makes of `names`, which it does not list.
    pub fn classify(
        &self,
        names: &BTreeSet<&LintId>,
        catalog: &Catalog,
    ) -> CargoResult<BTreeMap<LintId, Unlisted>> {
        let complaints = self.try_names(names.iter().copied())?;
        let classify = |&name: &&LintId| {
            let complaint = complaints
                .iter()
                .find(|complaint| complaint.quoted(0).as_ref() == Some(name));
            let status = match complaint {
                Some(complaint) => complaint.status(catalog).unwrap_or(Unlisted::Opaque),
                None => self.alias(name, catalog)?,
            };
            Ok((name.clone(), status))
        };
        names.iter().map(classify).collect()
    }

    fn try_names<'a>(
        &self,
        names: impl Iterator<Item = &'a LintId>,
    ) -> CargoResult<Vec<Diagnostic>> {
        let reporters = ["unknown_lints", "renamed_and_removed_lints"];
        let forced = reporters.map(|lint| format!("--force-warn={lint}"));
        let names = names
            .filter(|name| **name != LintId::warnings())
            .map(|name| format!("--allow={name}"));
        self.compile("", &forced.into_iter().chain(names).collect_vec())
    }

    /// Forbids the name and allows every lint. The tool then objects to those that the name covers.
    fn alias(&self, name: &LintId, catalog: &Catalog) -> CargoResult<Unlisted> {
        let candidates = catalog
            .lints
            .keys()
            .filter(|lint| lint.tool == name.tool && **lint != LintId::warnings());
        let source = format!("#![allow({})]", candidates.format(", "));
        let flags = [
            "--force-warn=forbidden_lint_groups".to_owned(),
            format!("--forbid={name}"),
        ];
        let objections = self.compile(&source, &flags)?;
        let members: BTreeSet<LintId> = objections
            .iter()
            .filter_map(|objection| {
                let lint = objection.message.strip_prefix("allow(")?;
                lint.strip_suffix(") incompatible with previous forbid")?
                    .parse()
                    .ok()
            })
            .collect();
        Ok(if members.is_empty() {
            Unlisted::Opaque
        } else {
            Unlisted::Alias(members.into_iter().collect())
        })
    }

    fn compile(&self, source: &str, flags: &[String]) -> CargoResult<Vec<Diagnostic>> {
        let output = self.run(|command, dir| {
            let file = dir.join("lint_probe.rs");
            paths::write(&file, source)?;
            command
                .arg(file)
                .args(&["--crate-type=lib", "--error-format=json"])
                .args(flags);
            if !self.is_rustdoc {
                command.arg("--emit=metadata");
            }
            command.arg("--out-dir").arg(dir).output()
        })?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        Ok(stderr
            .lines()
            .filter_map(|line| serde_json::from_str(line).ok())
            .collect())
    }

    fn run<T>(
        &self,
        run: impl FnOnce(&mut ProcessBuilder, &Path) -> CargoResult<T>,
    ) -> CargoResult<T> {
        let dir = tempfile::tempdir()?;
        // A mistake in the user's `clippy.toml` must not end up in the cached answer.
        paths::write(dir.path().join("clippy.toml"), "")?;
        run(
            self.command.clone().env("CLIPPY_CONF_DIR", dir.path()),
            dir.path(),
        )
    }
}

impl Diagnostic {
    fn status(&self, catalog: &Catalog) -> Option<Unlisted> {
        if self.message.starts_with("unknown lint: ") {
            Some(Unlisted::Unknown)
        } else if self.message.contains("` has been renamed to `") {
            self.quoted(1).map(Unlisted::Renamed)
        } else if let Some((_, explanation)) = self.message.split_once("` has been removed: ") {
            Some(Unlisted::Removed(explanation.to_owned()))
        } else {
            // A name without its tool still works for a group, but not for a lint.
            let new = self
                .children
                .iter()
                .find_map(|child| child.message.strip_prefix("change it to "));
            let new = new?.parse().ok()?;
            Some(if catalog.is_group(&new) {
                Unlisted::Renamed(new)
            } else {
                Unlisted::Unknown
            })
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
