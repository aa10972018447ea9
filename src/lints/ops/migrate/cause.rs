//! Why a lint stays in its attribute.

use std::fmt;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cause {
    NoScope,
    NeedsScope,
    NotPlain,
    Longer,
    /// With the name of the flags that make it a denial, if any do.
    Denial(Option<String>),
    Condition,
    Order,
    Flags(String),
    Profile(String),
    UsedElsewhere,
    NotSourceFile,
    GeneratedManifest,
    UnknownName,
    NotEditable,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Cause::NoScope => "each scope that they could go to has targets without them",
            Cause::NeedsScope => "only some targets set them, and stock Cargo has no scopes",
            Cause::NotPlain => "they would need an override or a `reason`, which stock Cargo lacks",
            Cause::Longer => "the manifests would gain more lines than the sources lose",
            Cause::Denial(None) => "stock Cargo has no scopes, and would lose a denial",
            Cause::Denial(Some(name)) => {
                return write!(
                    f,
                    "stock Cargo has no scopes, and would lose a denial under the flags of {name}"
                );
            }
            Cause::Condition => "the table can't depend on their `cfg` conditions",
            Cause::Order => "a flag, an entry or an attribute that stays would then override them",
            Cause::Flags(name) => {
                return write!(f, "the flags of {name} would then override them");
            }
            Cause::Profile(name) => {
                return write!(f, "the lint profile `{name}` would then override them");
            }
            Cause::UsedElsewhere => "their file is also part of another crate",
            Cause::GeneratedManifest => "their manifest is generated, and would lose them",
            Cause::NotSourceFile => "their file is generated, ignored or outside the repository",
            Cause::UnknownName => "the installed tools have no stable lints of these names",
            Cause::NotEditable => {
                "their attributes also contain something else, or a comment that can't move"
            }
        })
    }
}
