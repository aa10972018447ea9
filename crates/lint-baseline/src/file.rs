//! The format of `lints-baseline.toml`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use cargo_lint_table::name::LintId;
use cargo_lint_table::problem::Problem;
use cargo_lint_table::source::SourceText;
use itertools::Itertools as _;
use serde::Deserialize;
use toml::Spanned;
use toml_writer::{ToTomlValue as _, TomlStringBuilder};

use crate::configuration::Configuration;

/// The name of the baseline, in the package root.
pub const FILE_NAME: &str = "lints-baseline.toml";
/// Replaces a build script's output directory in a path, since its real name varies.
pub const OUT_DIR: &str = "$OUT_DIR";

const VERSION: u32 = 1;
const HEADER: &str =
    "# The findings that `cargo lints run` lets pass. `cargo lints baseline` writes this file.";

const BOM: char = '\u{feff}';

const OURS: &str = "<<<<<<<";
const BASE: &str = "|||||||";
const THEIRS: &str = "=======";
const END: &str = ">>>>>>>";

/// A parsed baseline. The default is that of a package with no file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct BaselineFile {
    /// Sorted. Equal findings have an entry each.
    pub entries: Vec<BaselineEntry>,
    /// Whether the file has conflict markers, and so must be rewritten.
    pub has_conflicts: bool,
    has_crlf: bool,
    has_bom: bool,
}

/// One recorded finding.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct BaselineEntry {
    /// The build that reported it.
    pub configuration: Rc<Configuration>,
    /// Relative to the package root, with `/`.
    pub file: String,
    /// The lint's name when it was recorded.
    pub lint: LintId,
    /// An [excerpt](crate::text::excerpt) of the flagged source.
    pub text: String,
}

/// What to do about merge conflict markers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Conflicts {
    /// Report an error.
    Refuse,
    /// Keep the entries of both sides.
    Merge,
}

impl BaselineEntry {
    /// An entry for a finding of `lint` that flags `text` in `file`.
    pub fn new(
        configuration: Rc<Configuration>,
        file: String,
        lint: LintId,
        text: String,
    ) -> BaselineEntry {
        BaselineEntry {
            configuration,
            file,
            lint,
            text,
        }
    }
}

impl BaselineFile {
    /// Parses the contents of a file. `path` is used only in the error.
    pub fn parse(
        path: &Path,
        bytes: &[u8],
        conflicts: Conflicts,
    ) -> Result<BaselineFile, Box<Problem>> {
        let source = SourceText::file(path, String::from_utf8_lossy(bytes));
        let text = &source.text;
        if let Err(error) = str::from_utf8(bytes) {
            let at = error.valid_up_to();
            return Err(invalid(
                &source,
                at..at,
                "it is not UTF-8",
                "save the file as UTF-8",
            ));
        }
        let marker = text
            .match_indices(OURS)
            .map(|(at, _)| at)
            .find(|at| *at == 0 || text[..*at].ends_with('\n'));
        let entries = match (marker, conflicts) {
            (None, _) => parse_entries(&source, text)?,
            (Some(_), Conflicts::Merge) => {
                let ours = parse_entries(&source, &conflict_side(text, OURS))?;
                let theirs = parse_entries(&source, &conflict_side(text, THEIRS))?;
                // Each entry occurs as often as on the side that has more of it.
                let both = ours.into_iter().merge_join_by(theirs, Ord::cmp);
                both.map(|entry| entry.into_left()).collect()
            }
            (Some(at), Conflicts::Refuse) => {
                let help = "run `cargo lints baseline prune`, which resolves it";
                return Err(invalid(
                    &source,
                    at..at + OURS.len(),
                    "it has a merge conflict",
                    help,
                ));
            }
        };
        Ok(BaselineFile {
            entries,
            has_conflicts: marker.is_some(),
            has_crlf: text.contains("\r\n"),
            has_bom: text.starts_with(BOM),
        })
    }

    /// The contents of this file with `entries` in place of its own, or `None` if there are none.
    ///
    /// A blank line stays where a source file's entries were, until the next write. Without it, git
    /// could not merge two branches that each fixed one of two adjacent files.
    pub fn render(&self, entries: &[BaselineEntry]) -> Option<String> {
        if entries.is_empty() {
            return None;
        }
        // The rendered lines, by build and source file.
        let mut groups: BTreeMap<&Configuration, BTreeMap<&str, String>> = BTreeMap::new();
        for old in &self.entries {
            let files = groups.entry(&old.configuration).or_default();
            files.entry(&old.file).or_default();
        }
        let quoted = |text: &str| TomlStringBuilder::new(text).as_basic().to_toml_value();
        for entry in entries.iter().sorted() {
            let (file, lint, text) = (quoted(&entry.file), &entry.lint, quoted(&entry.text));
            let files = groups.entry(&entry.configuration).or_default();
            *files.entry(&entry.file).or_default() +=
                &format!("    [{file}, \"{lint}\", {text}],\n");
        }
        let mut text = format!("{HEADER}\nversion = {VERSION}\n");
        for (configuration, files) in groups {
            text.push('\n');
            if files.values().all(String::is_empty) {
                continue;
            }
            let build = toml::Value::try_from(configuration).expect("every field has a TOML form");
            let findings = files.values().join("\n");
            text += &format!("[[group]]\nbuild = {build}\nfindings = [\n{findings}]\n");
        }
        if self.has_bom {
            text.insert(0, BOM);
        }
        if self.has_crlf {
            text = text.replace('\n', "\r\n");
        }
        Some(text)
    }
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

/// The part of a [`Document`] that every version has.
#[derive(Deserialize)]
struct Versioned {
    version: Spanned<u32>,
}

/// The sorted entries of `text`, which has the same offsets as `source`.
fn parse_entries(source: &Arc<SourceText>, text: &str) -> Result<Vec<BaselineEntry>, Box<Problem>> {
    if text.trim_start_matches(BOM).trim().is_empty() {
        return Ok(Vec::new());
    }
    let check_version = |version: Spanned<u32>| {
        if *version.get_ref() == VERSION {
            return Ok(());
        }
        let title = format!("its version is not {VERSION}");
        Err(invalid(source, version.span(), &title, "use a newer Cargo"))
    };
    let document = match toml::from_str::<Document>(text) {
        Ok(document) => document,
        Err(error) => {
            // Another version explains the error better than the key that we don't know.
            if let Ok(Versioned { version }) = toml::from_str(text) {
                check_version(version)?;
            }
            let help = "correct it, or restore the file from version control";
            return Err(invalid(
                source,
                error.span().unwrap_or(0..0),
                error.message(),
                help,
            ));
        }
    };
    check_version(document.version)?;
    let entries = document.group.into_iter().flat_map(|group| {
        let configuration = Rc::new(group.build);
        group.findings.into_iter().map(move |(file, lint, text)| {
            BaselineEntry::new(Rc::clone(&configuration), file, lint, text)
        })
    });
    Ok(entries.sorted().collect())
}

fn invalid(source: &Arc<SourceText>, span: Range<usize>, title: &str, help: &str) -> Box<Problem> {
    let text = &source.text;
    let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
    let title = format!("the baseline can't be read: {}", title.trim());
    Box::new(Problem::new(&source.place(span), title, help))
}

/// Keeps the side of each conflict that follows `marker`. Blanks the rest, to preserve offsets.
fn conflict_side(text: &str, marker: &str) -> String {
    let mut is_kept = true;
    let line = |line: &str| {
        let is_marker = [OURS, BASE, THEIRS, END]
            .iter()
            .any(|marker| line.starts_with(marker));
        if is_marker {
            is_kept = line.starts_with(marker) || line.starts_with(END);
        }
        match is_kept && !is_marker {
            true => line.to_owned(),
            false => " ".repeat(line.len() - 1) + "\n",
        }
    };
    text.split_inclusive('\n').map(line).collect()
}
