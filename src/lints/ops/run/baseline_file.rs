//! Reads and writes a package's `lints-baseline.toml`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Context as _;
use cargo_lint_table::name::LintId;
use cargo_lint_table::problem::Problem;
use cargo_lint_table::source::Source;
use cargo_util::paths;
use itertools::Itertools as _;
use serde::Deserialize;
use toml::Spanned;
use toml_writer::{ToTomlValue as _, TomlStringBuilder};

use super::configuration::Configuration;
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::report;

pub const FILE_NAME: &str = "lints-baseline.toml";
const VERSION: u32 = 1;
const HEADER: &str =
    "# The findings that `cargo lints run` lets pass. `cargo lints baseline` writes this file.";
const RESTORE: &str = "correct it, or restore the file from version control";

pub struct Baseline<'a> {
    pub package: &'a Package,
    pub entries: Vec<Entry>,
    pub has_conflicts: bool,
    has_crlf: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entry {
    pub configuration: Rc<Configuration>,
    /// Relative to the package, with `/`.
    pub file: String,
    pub lint: LintId,
    pub text: String,
}

/// What to do about the markers of a merge conflict.
#[derive(Clone, Copy, PartialEq)]
pub enum Conflicts {
    Refuse,
    /// Keep the entries of both sides.
    Merge,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    version: Spanned<u32>,
    #[serde(default)]
    group: Vec<Group>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Group {
    build: Configuration,
    findings: Vec<(String, LintId, String)>,
}

impl<'a> Baseline<'a> {
    /// Those of all members, since a file that two share is recorded with one.
    pub fn read_all(ws: &'a Workspace<'_>, conflicts: Conflicts) -> CargoResult<Vec<Baseline<'a>>> {
        let read = |package: &'a Package| {
            let mut baseline = Baseline {
                package,
                entries: Vec::new(),
                has_conflicts: false,
                has_crlf: false,
            };
            let path = baseline.path();
            if path.symlink_metadata().is_ok() {
                anyhow::ensure!(path.is_file(), "`{}` is not a regular file", path.display());
                baseline
                    .parse(&path, paths::read_bytes(&path)?, conflicts)
                    .map_err(|problem| report::failure(vec![*problem], ws.gctx()))?;
            }
            Ok(baseline)
        };
        ws.members().map(read).collect()
    }

    pub fn path(&self) -> PathBuf {
        self.package.root().join(FILE_NAME)
    }

    pub fn file_of(&self, entry: &Entry) -> PathBuf {
        paths::normalize_path(&self.package.root().join(&entry.file))
    }

    pub fn name_for(&self, file: &Path) -> String {
        let relative = pathdiff::diff_paths(file, self.package.root()).unwrap_or(file.to_owned());
        relative.iter().map(|part| part.to_string_lossy()).join("/")
    }

    fn parse(
        &mut self,
        path: &Path,
        bytes: Vec<u8>,
        conflicts: Conflicts,
    ) -> Result<(), Box<Problem>> {
        let source = Source::file(path, String::from_utf8_lossy(&bytes));
        let text = &source.text;
        let damage = |at: std::ops::Range<usize>, title: &str, help: &str| {
            let at = text.floor_char_boundary(at.start)..text.ceil_char_boundary(at.end);
            Box::new(Problem::new(
                &source.place(at),
                format!("the baseline can't be read: {}", title.trim()),
                help,
            ))
        };
        if let Err(error) = str::from_utf8(&bytes) {
            return Err(damage(
                error.valid_up_to()..error.valid_up_to(),
                "it is not UTF-8",
                "save the file as UTF-8",
            ));
        }
        let marker = text
            .match_indices("<<<<<<<")
            .map(|(at, _)| at)
            .find(|at| *at == 0 || text[..*at].ends_with('\n'));
        if let Some(at) = marker.filter(|_| conflicts == Conflicts::Refuse) {
            return Err(damage(
                at..at + 7,
                "it has a merge conflict",
                "run `cargo lints baseline prune`, which mends it",
            ));
        }
        (self.has_conflicts, self.has_crlf) = (marker.is_some(), text.contains("\r\n"));
        let sides = if self.has_conflicts {
            vec![side(text, "<<<<<<<"), side(text, "=======")]
        } else {
            vec![text.clone()]
        };
        let mut counts = BTreeMap::new();
        for side in sides {
            let newer = |version: Spanned<u32>| {
                (*version.get_ref() != VERSION).then(|| {
                    damage(
                        version.span(),
                        &format!("its version is not {VERSION}"),
                        "use a newer Cargo",
                    )
                })
            };
            let document = toml::from_str::<Document>(&side).map_err(|error| {
                #[derive(Deserialize)]
                struct Versioned {
                    version: Spanned<u32>,
                }
                let version = toml::from_str::<Versioned>(&side)
                    .ok()
                    .and_then(|document| newer(document.version));
                version.unwrap_or_else(|| {
                    damage(error.span().unwrap_or(0..0), error.message(), RESTORE)
                })
            })?;
            newer(document.version).map_or(Ok(()), Err)?;
            let entries = document.group.into_iter().flat_map(|group| {
                let configuration = Rc::new(group.build);
                let entry = move |(file, lint, text)| Entry {
                    configuration: Rc::clone(&configuration),
                    file,
                    lint,
                    text,
                };
                group.findings.into_iter().map(entry)
            });
            for (count, entry) in entries.sorted().dedup_with_count() {
                let known = counts.entry(entry).or_insert(0);
                *known = count.max(*known);
            }
        }
        self.entries = counts
            .into_iter()
            .flat_map(|(entry, count)| std::iter::repeat_n(entry, count))
            .collect();
        Ok(())
    }

    /// The file that holds `entries`, or `None` if there are none.
    ///
    /// A blank line stays where a source file's entries were, until the next write. Without it, git
    /// could not merge two branches that each fixed one of two neighbours.
    pub fn text_of(&self, entries: &[Entry]) -> CargoResult<Option<String>> {
        let mut groups: BTreeMap<&Configuration, BTreeMap<&str, Vec<&Entry>>> = BTreeMap::new();
        let former: BTreeSet<_> = self
            .entries
            .iter()
            .map(|entry| (&*entry.configuration, &*entry.file))
            .collect();
        for (configuration, file) in former {
            groups
                .entry(configuration)
                .or_default()
                .entry(file)
                .or_default();
        }
        for entry in entries.iter().sorted() {
            groups
                .entry(&entry.configuration)
                .or_default()
                .entry(&entry.file)
                .or_default()
                .push(entry);
        }
        let quoted = |text: &str| TomlStringBuilder::new(text).as_basic().to_toml_value();
        let mut text = format!("{HEADER}\nversion = {VERSION}\n");
        for (configuration, files) in groups {
            text.push('\n');
            if files.values().all(Vec::is_empty) {
                continue;
            }
            let build =
                toml::Value::try_from(configuration).context("failed to describe a build")?;
            writeln!(text, "[[group]]\nbuild = {build}\nfindings = [")?;
            for (position, own) in files.values().enumerate() {
                text.extend((position > 0).then_some('\n'));
                for Entry {
                    file,
                    lint,
                    text: flagged,
                    ..
                } in own
                {
                    writeln!(
                        text,
                        "    [{}, \"{lint}\", {}],",
                        quoted(file),
                        quoted(flagged)
                    )?;
                }
            }
            text += "]\n";
        }
        Ok((!entries.is_empty()).then(|| {
            if self.has_crlf {
                text.replace('\n', "\r\n")
            } else {
                text
            }
        }))
    }
}

/// The side of each conflict that follows `marker`. The rest is blanked, so that offsets hold.
fn side(text: &str, marker: &str) -> String {
    let mut is_kept = true;
    let line = |line: &str| {
        let is_marker = ["<<<<<<<", "|||||||", "=======", ">>>>>>>"]
            .iter()
            .any(|marker| line.starts_with(marker));
        if is_marker {
            is_kept = line.starts_with(marker) || line.starts_with('>');
        }
        match is_kept && !is_marker {
            true => line.to_owned(),
            false => " ".repeat(line.len() - 1) + "\n",
        }
    };
    text.split_inclusive('\n').map(line).collect()
}
