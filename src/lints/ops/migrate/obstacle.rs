//! Why a step is not kept.

use std::fmt;

use cargo_lint_table::name::LintId;

use super::verifier::Keep;

/// Follows a reason that `--all` overrules.
pub const HELP_ALL: &str = "\nhelp: pass `--all` to move them all the same";

pub enum Obstacle {
    Invalid(String),
    InProfile(String, Box<Obstacle>),
    Level {
        lint: LintId,
        package: String,
        /// The name of the flags under which the level changes.
        under: Option<String>,
        /// What stock Cargo does not keep, if the level changes only there.
        stock: Option<Keep>,
    },
    /// A manifest that some tool writes, by name.
    Generated(String),
    NotPlain,
    Longer,
    Options {
        package: String,
    },
    CheckCfg {
        spec: String,
        package: String,
    },
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Obstacle::InProfile(name, obstacle) => write!(f, "{obstacle}, under `--lints {name}`"),
            Obstacle::Invalid(title) => write!(f, "the table would be invalid: {title}"),
            Obstacle::Level {
                lint,
                package,
                under,
                stock,
            } => {
                match stock {
                    Some(Keep::Denials) => {
                        write!(f, "stock Cargo would stop denying `{lint}` in `{package}`")?;
                    }
                    Some(Keep::Levels) => write!(
                        f,
                        "stock Cargo would change the level of `{lint}` in `{package}`"
                    )?,
                    None => write!(f, "the level of `{lint}` would change in `{package}`")?,
                }
                under
                    .iter()
                    .try_for_each(|name| write!(f, ", under the flags of {name}"))?;
                f.write_str(if *stock == Some(Keep::Denials) {
                    HELP_ALL
                } else {
                    ""
                })
            }
            Obstacle::Generated(name) => write!(f, "{name} is generated, and would lose them"),
            Obstacle::NotPlain => f.write_str("the table would need syntax that stock Cargo lacks"),
            Obstacle::Longer => write!(
                f,
                "the tables would be longer than what they replace{HELP_ALL}"
            ),
            Obstacle::Options { package } => {
                write!(f, "a tool's options would change in `{package}`")
            }
            Obstacle::CheckCfg { spec, package } => {
                write!(f, "`{package}` would lose the `check-cfg` item `{spec}`")
            }
        }
    }
}
