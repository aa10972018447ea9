//! Problems found in a table. Cargo decides how to show them.

use std::sync::Arc;

use crate::entry::Entry;
use crate::name::LintId;
use crate::source::{Located, Place};

/// A diagnostic about a table. Its level is up to the caller.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The main message.
    pub title: String,
    /// The primary span.
    pub place: Place,
    /// Secondary spans, each with a label.
    pub related: Vec<Located<String>>,
    /// Shown as `note:` lines.
    pub notes: Vec<String>,
    /// How to correct it.
    pub help: String,
    /// The text that `help` suggests for a place.
    pub replacement: Option<Located<String>>,
    /// An edit that is meant to keep every level, so that it can be made without asking.
    pub fix: Option<Fix>,
    /// Set if this problem replaces a diagnostic that the tool would have emitted.
    pub withheld: Option<Withheld>,
}

/// What stock Cargo would pass to the tool, and `-Zlints` does not.
#[derive(Clone, Debug)]
pub enum Withheld {
    /// The flag for this name.
    Name(LintId),
    /// The whole table of a tool that the compiler rejects.
    Table,
}

/// An edit to one entry.
#[derive(Clone, Debug)]
pub enum Fix {
    /// Removes the entry.
    Remove(Arc<Entry>),
    /// Renames it, and moves it if the new name is another tool's.
    Rename(Arc<Entry>, LintId),
    /// Sets its `priority`.
    SetPriority(Arc<Entry>, i8),
}

impl Fix {
    /// The entry to edit.
    pub fn entry(&self) -> &Entry {
        let (Fix::Remove(entry) | Fix::Rename(entry, _) | Fix::SetPriority(entry, _)) = self;
        entry
    }
}

impl Problem {
    /// A problem with only a title and a help message.
    pub fn new(place: &Place, title: impl Into<String>, help: impl Into<String>) -> Problem {
        Problem {
            title: title.into(),
            place: place.clone(),
            related: Vec::new(),
            notes: Vec::new(),
            help: help.into(),
            replacement: None,
            fix: None,
            withheld: None,
        }
    }

    /// Adds a secondary span.
    pub fn related(mut self, place: &Place, label: impl Into<String>) -> Problem {
        self.related.push(place.with(label.into()));
        self
    }

    /// Adds a note.
    pub fn note(mut self, note: impl Into<String>) -> Problem {
        self.notes.push(note.into());
        self
    }

    /// Suggests `text` for `place`.
    pub fn replace(mut self, place: &Place, text: impl Into<String>) -> Problem {
        self.replacement = Some(place.with(text.into()));
        self
    }

    /// Records what the tool is not passed because of this problem.
    pub fn withholding(mut self, withheld: Withheld) -> Problem {
        self.withheld = Some(withheld);
        self
    }

    /// Attaches an automatic fix.
    pub fn fix(mut self, fix: Fix) -> Problem {
        self.fix = Some(fix);
        self
    }
}

/// The candidate that `typo` most likely meant, if one is near enough to be worth naming.
pub fn closest<T>(
    typo: &str,
    candidates: impl IntoIterator<Item = (impl AsRef<str>, T)>,
) -> Option<T> {
    let typo = typo.to_lowercase();
    let limit = (typo.len() / 4).clamp(1, 4);
    candidates
        .into_iter()
        .map(|(name, found)| (strsim::osa_distance(&typo, name.as_ref()), found))
        .filter(|(distance, _)| *distance <= limit)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, found)| found)
}
