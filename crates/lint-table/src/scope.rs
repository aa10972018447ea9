//! The `for.<kind>` tables, and which of them apply to a unit.

use std::fmt;

use serde::Serialize;

/// A kind of target: the key after `for`.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, serde::Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// The library.
    Lib,
    /// Binaries.
    Bin,
    /// Examples.
    Example,
    /// Benchmarks.
    Bench,
    /// The build script.
    BuildScript,
    /// Integration tests, and a library, binary or example compiled as a test.
    Test,
    /// The targets in `tests/`. It overrides [`Kind::Test`].
    IntegrationTest,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Kind; 7] = [
        Kind::Lib,
        Kind::Bin,
        Kind::Example,
        Kind::Bench,
        Kind::BuildScript,
        Kind::Test,
        Kind::IntegrationTest,
    ];

    /// Parses a key such as `build-script`.
    pub fn parse(text: &str) -> Option<Kind> {
        Kind::ALL.into_iter().find(|kind| kind.as_str() == text)
    }

    /// The key, as in a table.
    pub fn as_str(self) -> &'static str {
        match self {
            Kind::Lib => "lib",
            Kind::Bin => "bin",
            Kind::Example => "example",
            Kind::Bench => "bench",
            Kind::BuildScript => "build-script",
            Kind::Test => "test",
            Kind::IntegrationTest => "integration-test",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// The scopes of one unit. The default has none, so only the unscoped table applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    kind: Option<Kind>,
    also_test: bool,
}

impl Shape {
    /// The shape of a target of `kind`, which may be compiled with `--test`.
    pub fn new(kind: Kind, compiled_as_test: bool) -> Shape {
        Shape {
            kind: Some(kind),
            also_test: compiled_as_test && matches!(kind, Kind::Lib | Kind::Bin | Kind::Example),
        }
    }

    /// Every shape that a unit can have.
    pub fn all() -> impl Iterator<Item = Shape> {
        let as_tests = [Kind::Lib, Kind::Bin, Kind::Example].map(|kind| Shape::new(kind, true));
        let plain = Kind::ALL.map(|kind| Shape::new(kind, false));
        let plain = plain
            .into_iter()
            .filter(|shape| shape.kind != Some(Kind::Test));
        plain.chain(as_tests)
    }

    /// The scopes in merge order, starting with the unscoped table.
    pub fn scopes(self) -> impl Iterator<Item = Option<Kind>> {
        let below = (self.kind == Some(Kind::IntegrationTest)).then_some(Kind::Test);
        let kinds = below
            .into_iter()
            .chain(self.kind)
            .chain(self.also_test.then_some(Kind::Test));
        std::iter::once(None).chain(kinds.map(Some))
    }

    /// Whether `scope` applies to the unit. `None`, the unscoped table, always does.
    pub fn takes(self, scope: Option<Kind>) -> bool {
        self.scopes().any(|taken| taken == scope)
    }
}
