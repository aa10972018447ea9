//! Where a value was written.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use crate::deprecated::source::*;

/// Where a text comes from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// A file, by path.
    File(PathBuf),
    /// An environment variable, by name.
    Variable(String),
    /// The value of a `--config` argument.
    Argument(String),
}

/// A file, variable or argument that contains lint settings.
#[derive(Debug)]
pub struct SourceText {
    /// Where it comes from.
    pub origin: Origin,
    /// The whole text.
    pub text: String,
}

impl SourceText {
    /// The text of the file at `path`.
    pub fn file(path: impl Into<PathBuf>, text: impl Into<String>) -> Arc<SourceText> {
        SourceText::new(Origin::File(path.into()), text)
    }

    /// A text of any origin.
    pub fn new(origin: Origin, text: impl Into<String>) -> Arc<SourceText> {
        let text = text.into();
        Arc::new(SourceText { origin, text })
    }

    /// The path, if it is a file.
    pub fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::File(path) => Some(path),
            Origin::Variable(_) | Origin::Argument(_) => None,
        }
    }

    /// The place of a range of bytes.
    pub fn place(self: &Arc<Self>, span: Range<usize>) -> Place {
        let source = Arc::clone(self);
        Place { source, span }
    }

    /// Line and column of a byte offset, both from 1. A byte-order mark takes no column.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        let column = line.trim_start_matches('\u{feff}').chars().count();
        (before.matches('\n').count() + 1, column + 1)
    }
}

/// A span of a [`SourceText`]. Places are equal if their origins and spans are.
#[derive(Clone, Debug)]
pub struct Place {
    /// The text that it is in.
    pub source: Arc<SourceText>,
    /// The range, in bytes.
    pub span: Range<usize>,
}

impl Place {
    /// The line that it starts on, from 1.
    pub fn line(&self) -> usize {
        self.source.position(self.span.start).0
    }

    /// `value`, located here.
    pub fn with<T>(&self, value: T) -> Located<T> {
        let place = self.clone();
        Located { value, place }
    }

    /// Orders places by file, then by position.
    pub fn sort_key(&self) -> (&Origin, usize, usize) {
        (&self.source.origin, self.span.start, self.span.end)
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Place) -> bool {
        self.sort_key() == other.sort_key()
    }
}

impl Eq for Place {}

impl Hash for Place {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.sort_key().hash(state);
    }
}

/// A value with its place.
#[derive(Clone, Debug)]
pub struct Located<T> {
    /// The parsed value.
    pub value: T,
    /// Where it is written.
    pub place: Place,
}

/// Makes a user's text safe to print: one line, with no terminal escapes or direction overrides.
pub fn printable(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let words: Vec<_> = text.split_whitespace().collect();
    words.join(" ").replace(is_unsafe, "\u{fffd}")
}
