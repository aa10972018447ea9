//! What clippy says about its options.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// By [`line`]. An option that is not in here goes to clippy as written.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Verdicts(pub BTreeMap<String, Verdict>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    Accepted,
    /// It still works, and has this name now.
    Renamed(String),
    /// With the nearest name that clippy has.
    Unknown(Option<String>),
    /// With clippy's objection to the value.
    Invalid(String),
}

/// An option as it stands in `clippy.toml`.
pub fn line(name: &str, value: &toml::Value) -> String {
    format!("{} = {value}", toml_edit::Key::new(name))
}

impl Verdicts {
    pub fn on(&self, name: &str, value: &toml::Value) -> Option<&Verdict> {
        self.0.get(&line(name, value))
    }

    /// Whether clippy would fail on the option.
    pub fn refuses(&self, name: &str, value: &toml::Value) -> bool {
        matches!(
            self.on(name, value),
            Some(Verdict::Unknown(_) | Verdict::Invalid(_))
        )
    }

    /// The name under which clippy knows the option now.
    pub fn current_name<'a>(&'a self, name: &'a str, value: &toml::Value) -> &'a str {
        match self.on(name, value) {
            Some(Verdict::Renamed(new)) => new,
            _ => name,
        }
    }
}
