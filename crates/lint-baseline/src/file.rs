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

/// Every earlier version is a subset of this one.
const VERSION: u32 = 2;
const HEADER: &str =
    "# The findings that `cargo lints run` lets pass. `cargo lints baseline` writes this file.\n";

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
    comments: Comments,
}

/// The comments that belong to no entry, as whole lines.
#[derive(Debug, Default)]
struct Comments {
    /// Before `version`.
    header: Option<String>,
    /// After the last entry.
    footer: String,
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
    /// The item that it is in, or about.
    pub anchor: Anchor,
    /// The user's comments above or beside it, as whole lines.
    pub comments: String,
}

/// Where in its file a finding is.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[non_exhaustive]
pub enum Anchor {
    /// Outside every item, or anywhere for an entry from version 1.
    #[default]
    #[serde(skip)]
    File,
    /// In the item with this path.
    #[serde(rename = "in")]
    Within(String),
    /// It flags the item as a whole. Its text is the item's, and only helps to follow a rename.
    #[serde(rename = "item")]
    Item(String),
}

impl Anchor {
    /// The path of the item within its file.
    pub fn item(&self) -> Option<&str> {
        match self {
            Anchor::File => None,
            Anchor::Within(path) | Anchor::Item(path) => Some(path),
        }
    }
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
        anchor: Anchor,
    ) -> BaselineEntry {
        BaselineEntry {
            configuration,
            file,
            lint,
            text,
            anchor,
            comments: String::new(),
        }
    }

    fn render(&self) -> String {
        let quoted = |text: &str| TomlStringBuilder::new(text).as_basic().to_toml_value();
        let anchor = match &self.anchor {
            Anchor::File => String::new(),
            Anchor::Within(path) => format!(", {{ in = {} }}", quoted(path)),
            Anchor::Item(path) => format!(", {{ item = {} }}", quoted(path)),
        };
        let (file, lint, text) = (quoted(&self.file), &self.lint, quoted(&self.text));
        let row = format!("[{file}, \"{lint}\", {text}{anchor}],");
        let lines = self.comments.lines().chain([&*row]);
        lines.map(|line| format!("    {line}\n")).collect()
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
        let (entries, comments) = match (marker, conflicts) {
            (None, _) => parse_entries(&source, text)?,
            (Some(_), Conflicts::Merge) => {
                let (ours, comments) = parse_entries(&source, &conflict_side(text, OURS))?;
                let (theirs, _) = parse_entries(&source, &conflict_side(text, THEIRS))?;
                // Each entry occurs as often as on the side that has more of it.
                let both = ours.into_iter().merge_join_by(theirs, Ord::cmp);
                (both.map(|entry| entry.into_left()).collect(), comments)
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
            comments,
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
        let old_groups = groups.len();
        for entry in entries.iter().sorted() {
            let files = groups.entry(&entry.configuration).or_default();
            *files.entry(&entry.file).or_default() += &entry.render();
        }
        let header = self.comments.header.as_deref().unwrap_or(HEADER);
        let mut text = format!("{header}version = {VERSION}\n");
        // A group that a new one replaces, as for a newer compiler, needs no blank line.
        if groups.len() > old_groups {
            groups.retain(|_, files| !files.values().all(String::is_empty));
        }
        for (configuration, files) in groups {
            text.push('\n');
            if files.values().all(String::is_empty) {
                continue;
            }
            let build = toml::Value::try_from(configuration).expect("every field has a TOML form");
            let findings = files.values().join("\n");
            text += &format!("[[group]]\nbuild = {build}\nfindings = [\n{findings}]\n");
        }
        text.truncate(text.trim_end().len() + 1);
        text += &self.comments.footer;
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
    findings: Vec<Spanned<Row>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a file, a lint, a text and perhaps an item")]
struct Row(String, LintId, String, #[serde(default)] Anchor);

/// The part of a [`Document`] that every version has.
#[derive(Deserialize)]
struct Versioned {
    version: Spanned<u32>,
}

/// The sorted entries of `text`, which has the same offsets as `source`.
fn parse_entries(
    source: &Arc<SourceText>,
    text: &str,
) -> Result<(Vec<BaselineEntry>, Comments), Box<Problem>> {
    let start = text.len() - text.trim_start_matches(BOM).len();
    let mut lines = text[start..].lines().map(str::trim);
    if lines.all(|line| line.is_empty() || line.starts_with('#'))
        && text.parse::<toml::Table>().is_ok()
    {
        let header = Some(comments_in(&text[start..])).filter(|header| !header.is_empty());
        return Ok((
            Vec::new(),
            Comments {
                header,
                footer: String::new(),
            },
        ));
    }
    let check_version = |version: Spanned<u32>| {
        if (1..=VERSION).contains(version.get_ref()) {
            return Ok(());
        }
        let title = format!("its version is not 1 or {VERSION}");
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
    let mut at = document.version.span().start;
    check_version(document.version)?;
    let header = Some(comments_in(&text[start..at]));
    let mut entries: Vec<BaselineEntry> = Vec::new();
    // What follows an entry on its line is about that entry, and the rest is about the next.
    let mut comments_until = |span: Range<usize>, previous: Option<&mut BaselineEntry>| {
        let mut gap = text.get(at..span.start).unwrap_or_default();
        at = span.end;
        if let Some((previous, (line, rest))) = previous.zip(gap.split_once('\n')) {
            previous.comments += &comments_in(line);
            gap = rest;
        }
        comments_in(gap)
    };
    for group in document.group {
        let configuration = Rc::new(group.build);
        for row in group.findings {
            let comments = comments_until(row.span(), entries.last_mut());
            let Row(file, lint, text, anchor) = row.into_inner();
            let entry = BaselineEntry::new(Rc::clone(&configuration), file, lint, text, anchor);
            entries.push(BaselineEntry { comments, ..entry });
        }
    }
    let footer = comments_until(text.len()..text.len(), entries.last_mut());
    entries.sort();
    Ok((entries, Comments { header, footer }))
}

/// The comments in some lines of TOML, each on a line of its own.
fn comments_in(text: &str) -> String {
    let comment = |line: &str| {
        // A `#` that a quote follows may be in a string, such as a `cfg` of the build.
        let mut starts = line.match_indices('#').map(|(at, _)| at);
        let start = starts
            .find(|at| !line[..*at].contains(['"', '\'']) || !line[*at..].contains(['"', '\'']))?;
        Some(line[start..].trim_end().to_owned() + "\n")
    };
    text.lines().filter_map(comment).collect()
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
