//! What a finding depends on, besides the source: the target, and how it was built.

use std::collections::BTreeSet;
use std::fmt;

use cargo_lint_table::scope::Kind;
use serde::{Deserialize, Serialize};

/// The build that reported a finding: the `build` key of a baseline.
///
/// The order of the fields is part of the file format, since it sorts the groups. It also puts the
/// most ordinary build first, which is the one to record when several report a finding.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub struct Configuration {
    /// Whether the tool was rustdoc.
    #[serde(default, skip_serializing_if = "is_default")]
    pub doc: bool,
    /// Whether the target was built as a test.
    #[serde(default, skip_serializing_if = "is_default")]
    pub test: bool,
    /// The kind of the target.
    pub kind: Kind,
    /// The name of the target.
    pub name: String,
    /// The target triple.
    pub platform: String,
    /// Whether debug assertions were off.
    #[serde(default, skip_serializing_if = "is_default")]
    pub release: bool,
    /// The enabled features.
    #[serde(default, skip_serializing_if = "is_default")]
    pub features: BTreeSet<String>,
    /// The disabled features. One that is in neither set was added later, and is not compared.
    #[serde(default, skip_serializing_if = "is_default")]
    pub without_features: BTreeSet<String>,
    /// The values of the user's `--cfg` flags.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cfg: BTreeSet<String>,
    /// The selected lint profile.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lint_profile: Option<String>,
    /// Whether the lint was enabled only by the command line, as with `--with`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub with: bool,
    /// Whether the command line enabled it although the table allowed it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub allowed: bool,
    /// The name of the driver that ran in place of clippy.
    #[serde(default, skip_serializing_if = "is_default")]
    pub driver: Option<String>,
    /// `None` for entries from version 1 of the file, which are matched by that version's rule.
    #[serde(default, skip_serializing_if = "is_default")]
    pub compiler: Option<Release>,
}

/// A release of Rust, such as `1.95`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Release {
    major: u64,
    minor: u64,
}

impl Release {
    /// The release `major.minor`, with all its patch releases and pre-releases.
    pub fn new(major: u64, minor: u64) -> Release {
        Release { major, minor }
    }
}

impl TryFrom<String> for Release {
    type Error = String;

    fn try_from(text: String) -> Result<Release, String> {
        let parse = |(major, minor): (&str, &str)| {
            Some(Release::new(major.parse().ok()?, minor.parse().ok()?))
        };
        let release = text.split_once('.').and_then(parse);
        release.ok_or_else(|| format!("`{text}` is not a release such as `1.95`"))
    }
}

impl From<Release> for String {
    fn from(release: Release) -> String {
        release.to_string()
    }
}

impl fmt::Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}

impl Configuration {
    /// A debug build of a target, with no features, flags or lint profile.
    pub fn new(kind: Kind, name: impl Into<String>, platform: impl Into<String>) -> Configuration {
        Configuration {
            doc: false,
            test: false,
            kind,
            name: name.into(),
            platform: platform.into(),
            release: false,
            features: BTreeSet::new(),
            without_features: BTreeSet::new(),
            cfg: BTreeSet::new(),
            lint_profile: None,
            with: false,
            allowed: false,
            driver: None,
            compiler: None,
        }
    }

    /// Whether this build compiles all the code that `recorded` did.
    ///
    /// If the recorded target no longer exists, any target of its kind may be its new name.
    pub(crate) fn covers(&self, recorded: &Configuration, target_exists: bool) -> bool {
        self.doc == recorded.doc
            && self.test == recorded.test
            && self.kind == recorded.kind
            && self.release == recorded.release
            && self.platform == recorded.platform
            && self.driver == recorded.driver
            && self.cfg == recorded.cfg
            && self.lint_profile == recorded.lint_profile
            && self.features.is_disjoint(&recorded.without_features)
            && self.without_features.is_disjoint(&recorded.features)
            && (self.name == recorded.name || !target_exists)
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
