//! The `rust-version` field of an entry.

use serde::Serialize;

pub use crate::deprecated::version::*;

/// A Rust version: major, minor and patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(pub u64, pub u64, pub u64);

/// The compiler that an entry's `rust-version` is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Compiler {
    /// Its release.
    pub version: Version,
    /// Whether it accepts unstable features, as a nightly compiler does.
    pub accepts_unstable: bool,
}

impl Compiler {
    /// Satisfies every `rust-version`, for reports that must not depend on a compiler.
    pub const ANY: Compiler = Compiler {
        version: Version(u64::MAX, u64::MAX, u64::MAX),
        accepts_unstable: true,
    };

    /// Older than any release, so only entries without a `rust-version` apply.
    pub const OLDEST: Compiler = Compiler {
        version: Version(0, 0, 0),
        accepts_unstable: false,
    };
}

/// An entry's `rust-version`: the compilers that the entry applies to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "String")]
pub enum RustVersionReq {
    /// This version and later ones.
    AtLeast {
        /// The oldest version. Omitted numbers are 0.
        version: Version,
        /// The value as written, such as `1.79`.
        written: String,
    },
    /// Any compiler that accepts unstable features.
    Nightly,
}

impl RustVersionReq {
    /// Parses `nightly`, or a version of one to three numbers.
    pub fn parse(text: &str) -> Option<RustVersionReq> {
        if text == "nightly" {
            return Some(RustVersionReq::Nightly);
        }
        let number = |part: &str| part.parse().ok().filter(|_| !part.starts_with('+'));
        let numbers: Vec<u64> = text.split('.').map(number).collect::<Option<_>>()?;
        let version = match numbers[..] {
            [major] => Version(major, 0, 0),
            [major, minor] => Version(major, minor, 0),
            [major, minor, patch] => Version(major, minor, patch),
            _ => return None,
        };
        let written = text.to_owned();
        Some(RustVersionReq::AtLeast { version, written })
    }

    /// Whether `compiler` satisfies the requirement.
    pub fn admits(&self, compiler: Compiler) -> bool {
        match self {
            RustVersionReq::AtLeast { version, .. } => compiler.version >= *version,
            RustVersionReq::Nightly => compiler.accepts_unstable,
        }
    }

    /// The value as written.
    pub fn as_str(&self) -> &str {
        match self {
            RustVersionReq::AtLeast { written, .. } => written,
            RustVersionReq::Nightly => "nightly",
        }
    }
}

impl From<RustVersionReq> for String {
    fn from(requirement: RustVersionReq) -> String {
        requirement.as_str().to_owned()
    }
}
