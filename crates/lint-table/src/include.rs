//! Follows `include` keys. Each file is read once, however often it is named.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::layer::{Include, Layer};
use crate::parse::{self, Holder};
use crate::problem::Problem;
use crate::source::{SourceText, printable};

/// The largest file that can be included.
pub const MAX_FILE_BYTES: usize = 1024 * 1024;
/// How deep includes can nest.
pub const MAX_DEPTH: usize = 32;

/// The engine's view of the file system.
pub trait Files {
    /// The canonical path of the file that `include` names, or `None` to skip the file.
    fn locate(&self, include: &Include) -> Result<Option<PathBuf>, Refusal>;

    /// The file's bytes. There is no need to read past the first byte over [`MAX_FILE_BYTES`].
    fn read(&self, path: &Path) -> Result<Vec<u8>, Refusal>;

    /// The path to show for the file that `include` names, given its canonical `path`.
    fn shown_path(&self, _include: &Include, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

/// Why a file can't be included.
#[derive(Debug)]
pub enum Refusal {
    /// It does not exist.
    Missing,
    /// It is a directory, a device or the like.
    NotRegular,
    /// A dependency names a file outside its own source tree.
    OutsideSourceTree,
    /// It is larger than [`MAX_FILE_BYTES`].
    TooLarge,
    /// It is not UTF-8.
    NotUtf8 {
        /// The line of the first invalid byte, from 1.
        line: usize,
    },
    /// It has no `[lints]`.
    NoTable,
    /// The manifest of a package that only inherits.
    Member,
    /// Reading failed, with this error.
    Unreadable(String),
}

/// The included files that have been read so far.
#[derive(Debug, Default)]
pub struct Includes {
    parsed: HashMap<PathBuf, Arc<Layer>>,
}

impl Includes {
    /// All that `layer` includes, then `layer` itself, in the order of the merge.
    ///
    /// A file that is included twice appears once, in its later position, so it still overrides
    /// what it would have.
    pub fn expand(
        &mut self,
        layer: &Arc<Layer>,
        files: &dyn Files,
        problems: &mut Vec<Problem>,
    ) -> Vec<Arc<Layer>> {
        let mut walk = Walk {
            includes: self,
            files,
            problems,
            chain: Vec::new(),
            heights: HashMap::new(),
            refused: HashSet::new(),
            latest_first: Vec::new(),
        };
        walk.visit(layer);
        walk.latest_first.reverse();
        walk.latest_first
    }
}

/// Reads the bytes of an included file as a layer.
pub fn parse_file(
    path: &Path,
    bytes: Vec<u8>,
    problems: &mut Vec<Problem>,
) -> Result<Option<Layer>, Refusal> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Refusal::TooLarge);
    }
    let text = String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = valid.iter().filter(|byte| **byte == b'\n').count() + 1;
        Refusal::NotUtf8 { line }
    })?;
    // UTF-16 with no byte-order mark is valid UTF-8 as long as it keeps to ASCII.
    if text.bytes().take(2).any(|byte| byte == 0) {
        return Err(Refusal::NotUtf8 { line: 1 });
    }
    let known_problems = problems.len();
    let source = SourceText::file(path, text);
    let layer = match path.ends_with("Cargo.toml") {
        true => table_of_manifest(&source, problems)?,
        false => parse::text(&source, Holder::IncludedFile, problems),
    };
    match layer {
        None if problems.len() == known_problems => Err(Refusal::NoTable),
        layer => Ok(layer),
    }
}

/// Reads the package's table unless it inherits, and otherwise the workspace's.
fn table_of_manifest(
    source: &Arc<SourceText>,
    problems: &mut Vec<Problem>,
) -> Result<Option<Layer>, Refusal> {
    match parse::effective_text(source, Holder::Package, problems) {
        Some(own) if own.inherits.is_none() => Ok(Some(own)),
        own => match parse::effective_text(source, Holder::Workspace, problems) {
            None if own.is_some() => Err(Refusal::Member),
            shared => Ok(shared),
        },
    }
}

impl Refusal {
    /// The problem to report at the path of `include`.
    pub fn into_problem(self, include: &Include) -> Problem {
        let (cause, help): (String, _) = match self {
            Refusal::Missing if include.remote.is_some() => (
                "does not exist".into(),
                "run `cargo lints update` to fetch it",
            ),
            Refusal::Missing if include.path.value.contains('\\') => (
                "does not exist".into(),
                "correct the path, and write it with `/`, which every platform takes",
            ),
            Refusal::Missing => (
                "does not exist".into(),
                "correct the path, which is relative to the file that names it",
            ),
            Refusal::NotRegular => ("is not a regular file".into(), "name a TOML file"),
            Refusal::OutsideSourceTree => (
                "is outside the dependency's source tree".into(),
                "the dependency must keep a copy of the file in its own tree",
            ),
            Refusal::TooLarge => ("is larger than 1 MiB".into(), "split it into smaller files"),
            Refusal::NotUtf8 { line } => (
                format!("is not UTF-8 (line {line})"),
                "save the file as UTF-8",
            ),
            Refusal::NoTable => (
                "has no `[lints]` table".into(),
                "put its lints in tables such as `[lints.rust]`",
            ),
            Refusal::Member => (
                "inherits its lints from its workspace".into(),
                "include that workspace's root manifest instead",
            ),
            Refusal::Unreadable(error) => (format!("can't be read: {error}"), "make it readable"),
        };
        let title = format!("included file `{}` {cause}", printable(&include.path.value));
        Problem::new(&include.path.place, title, help)
    }
}

struct Walk<'a> {
    includes: &'a mut Includes,
    files: &'a dyn Files,
    problems: &'a mut Vec<Problem>,
    /// The includes that led here, each with the path as it was written.
    chain: Vec<(PathBuf, String)>,
    /// For each visited file, the depth of the includes below it.
    heights: HashMap<PathBuf, usize>,
    refused: HashSet<PathBuf>,
    latest_first: Vec<Arc<Layer>>,
}

impl Walk<'_> {
    fn visit(&mut self, layer: &Arc<Layer>) -> usize {
        self.latest_first.push(Arc::clone(layer));
        let mut height = 0;
        for include in layer.includes.iter().rev() {
            match self.follow(include) {
                Ok(below) => height = height.max(below),
                Err(refusal) => self.problems.push(refusal.into_problem(include)),
            }
        }
        height
    }

    /// Returns the number of levels that `include` adds.
    fn follow(&mut self, include: &Include) -> Result<usize, Refusal> {
        let Some(path) = self.files.locate(include)? else {
            return Ok(0);
        };
        let known_height = self.heights.get(&path).copied();
        if self.chain.iter().any(|(ancestor, _)| *ancestor == path) {
            let title = "lint includes form a cycle".to_owned();
            self.report_chain(include, title, "remove one of these includes");
            return Ok(0);
        }
        if self.chain.len() + 1 + known_height.unwrap_or(0) > MAX_DEPTH {
            let title = format!("lint includes nest more than {MAX_DEPTH} levels deep");
            self.report_chain(include, title, "name the inner files from an outer one");
            return Ok(0);
        }
        if let Some(height) = known_height {
            return Ok(height + 1);
        }
        let Some(layer) = self.load(include, &path)? else {
            return Ok(0);
        };
        self.chain
            .push((path.clone(), printable(&include.path.value)));
        let height = self.visit(&layer);
        self.chain.pop();
        self.heights.insert(path, height);
        Ok(height + 1)
    }

    fn load(&mut self, include: &Include, path: &Path) -> Result<Option<Arc<Layer>>, Refusal> {
        if let Some(layer) = self.includes.parsed.get(path) {
            return Ok(Some(Arc::clone(layer)));
        }
        if !self.refused.insert(path.to_owned()) {
            return Ok(None);
        }
        let known_problems = self.problems.len();
        let shown = self.files.shown_path(include, path);
        let layer = parse_file(&shown, self.files.read(path)?, self.problems)?.map(Arc::new);
        // A file with problems is not cached, so that they are reported for its next user too.
        if let Some(layer) = &layer
            && self.problems.len() == known_problems
        {
            self.refused.remove(path);
            self.includes
                .parsed
                .insert(path.to_owned(), Arc::clone(layer));
        }
        Ok(layer)
    }

    fn report_chain(&mut self, include: &Include, title: String, help: &str) {
        let mut names: Vec<_> = self.chain.iter().map(|(_, name)| name.clone()).collect();
        names.push(printable(&include.path.value));
        let chain = format!("the chain is `{}`", names.join("` -> `"));
        self.problems
            .push(Problem::new(&include.path.place, title, help).note(chain));
    }
}
