//! What matching needs to know about a run.

use std::path::{Path, PathBuf};

use cargo_lint_table::name::LintId;
use cargo_lint_table::scope::Kind;

use crate::configuration::Configuration;
use crate::file::{Anchor, BaselineEntry};

/// A workspace member, as a run saw it.
pub trait LintedPackage {
    /// Its units whose findings were collected: none if the package was not selected.
    fn units(&self) -> impl Iterator<Item = &impl LintedUnit>;
    /// Whether its manifest has this target, built or not.
    fn has_target(&self, kind: Kind, name: &str) -> bool;
    /// The path of an entry's file, in the form that findings have.
    fn path_of(&self, entry: &BaselineEntry) -> PathBuf;
}

/// One invocation of the compiler, clippy or rustdoc.
pub trait LintedUnit {
    /// What was built, and how.
    fn configuration(&self) -> &Configuration;
    /// Whether findings may be missing, for instance because all warnings were allowed.
    fn is_incomplete(&self) -> bool;
    /// The state of `lint`, not counting attributes in the source.
    fn status(&self, lint: &LintId) -> LintStatus;
}

/// Whether a unit ran a lint, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LintStatus {
    /// It ran.
    On,
    /// It is off by default.
    Off,
    /// One of the user's flags allows it, which another run may not have.
    Suppressed,
    /// The table allows it.
    Allowed,
    /// The table allows it, as an exception to a group that the command line asked for.
    Excepted,
}

/// The source files as they are now. Paths come from [`LintedPackage::path_of`].
pub trait Sources {
    /// Whether there is such a file.
    fn exists(&self, file: &Path) -> bool;
    /// Whether the file has an item with this path. True if it can't be read.
    fn has_item(&self, file: &Path, item: &str) -> bool;
    /// Whether the [key](crate::text::key) of the item, or else of the file, contains `key`, with or
    /// without its comments. True if it can't be read.
    fn has_text(&self, file: &Path, item: Option<&str>, key: &str) -> bool;
}

/// The parts of a finding that identify it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FindingRef<'a> {
    pub(crate) configuration: &'a Configuration,
    pub(crate) file: &'a Path,
    pub(crate) lint: &'a LintId,
    pub(crate) text: &'a str,
    pub(crate) anchor: &'a Anchor,
    pub(crate) version_1_file: &'a Path,
    pub(crate) version_1_text: &'a str,
}

impl<'a> FindingRef<'a> {
    /// A finding of `lint` that flags `text`, an [excerpt](crate::text::excerpt), in `file`.
    pub fn new(
        configuration: &'a Configuration,
        file: &'a Path,
        lint: &'a LintId,
        text: &'a str,
        anchor: &'a Anchor,
    ) -> FindingRef<'a> {
        FindingRef {
            configuration,
            file,
            lint,
            text,
            anchor,
            version_1_file: file,
            version_1_text: text,
        }
    }

    /// Says how version 1 of the baseline would have recorded it.
    #[must_use]
    pub fn in_version_1(self, file: &'a Path, text: &'a str) -> FindingRef<'a> {
        FindingRef {
            version_1_file: file,
            version_1_text: text,
            ..self
        }
    }
}
