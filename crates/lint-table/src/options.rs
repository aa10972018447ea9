//! How tool options merge, and which of them clippy accepts.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use crate::deprecated::options::*;
use crate::source::Located;

/// A tool's options, by name. The place is the name's.
pub type Options = BTreeMap<String, Located<toml::Value>>;

/// Clippy's verdicts, keyed by [`line()`]. An option with no verdict is passed to clippy as
/// written.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Verdicts(pub BTreeMap<String, Verdict>);

/// How clippy responds to one option and value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    /// It works as written.
    Accepted,
    /// It still works, and has this name now.
    Renamed(String),
    /// Clippy has no such option. Holds the closest name that it has.
    Unknown(Option<String>),
    /// Clippy rejects the value, with this message.
    Invalid(String),
}

/// The prefix that makes an option add to a list instead of replacing it.
pub const EXTEND: &str = "extend-";

/// Clippy's list options whose default is not empty. `".."` is clippy's syntax for its default.
///
/// Clippy documents these only in prose, so Cargo's test suite checks them against it.
pub const DEFAULTS: [(&str, &[&str]); 8] = [
    ("allow-renamed-params-for", &[".."]),
    ("allowed-idents-below-min-chars", &[".."]),
    ("allowed-prefixes", &[".."]),
    ("allowed-scripts", &["Latin"]),
    ("disallowed-names", &[".."]),
    ("doc-valid-idents", &[".."]),
    ("ignore-interior-mutability", &["bytes::Bytes"]),
    (
        "source-item-ordering",
        &["enum", "impl", "module", "struct", "trait"],
    ),
];

/// The default of `list`, if it is in [`DEFAULTS`].
pub fn default_of(list: &str) -> Option<toml::Value> {
    DEFAULTS
        .iter()
        .find(|(name, _)| *name == list)
        .map(|(_, items)| items.to_vec().into())
}

/// The name of the list that this option adds to, if it does.
pub fn extended<'a>(name: &'a str, value: &toml::Value) -> Option<&'a str> {
    name.strip_prefix(EXTEND).filter(|_| value.is_array())
}

/// `list` plus the items of `more` that it lacks, or `None` if either is not an array.
pub fn join(list: &toml::Value, more: &toml::Value) -> Option<toml::Value> {
    let list = list.as_array()?;
    let new = more.as_array()?.iter().filter(|item| !list.contains(item));
    Some(toml::Value::Array(
        list.iter().chain(new).cloned().collect(),
    ))
}

/// Merges the options of a later table into `options`.
///
/// If its list is not set yet, an `extend-` option is kept as it is, to extend the tool's own
/// config.
pub fn merge<'a>(
    options: &mut Options,
    later: impl Iterator<Item = (&'a String, &'a Located<toml::Value>)>,
) {
    let (extensions, values): (Vec<_>, Vec<_>) =
        later.partition(|(name, option)| extended(name, &option.value).is_some());
    for (name, option) in values {
        let extension = format!("{EXTEND}{name}");
        options.retain(|old, was| *old != extension || !was.value.is_array());
        options.insert(name.clone(), option.clone());
    }
    for (name, option) in extensions {
        let mut targets = [&name[EXTEND.len()..], name].into_iter();
        let joined = targets
            .find_map(|target| Some((target, join(&options.get(target)?.value, &option.value)?)));
        let (name, value) = joined.unwrap_or((name, option.value.clone()));
        options.insert(name.to_owned(), option.place.with(value));
    }
}

/// An option as a line of `clippy.toml`.
pub fn line(name: &str, value: &toml::Value) -> String {
    format!("{} = {value}", toml_edit::Key::new(name))
}

impl Verdicts {
    /// The verdict on an option. An `extend-` option has that of its list.
    pub fn on(&self, name: &str, value: &toml::Value) -> Option<&Verdict> {
        self.0
            .get(&line(extended(name, value).unwrap_or(name), value))
    }

    /// Whether clippy would fail on the option.
    pub fn refuses(&self, name: &str, value: &toml::Value) -> bool {
        matches!(
            self.on(name, value),
            Some(Verdict::Unknown(_) | Verdict::Invalid(_))
        )
    }

    /// Merges one of the table's options into `file`, the contents of a `clippy.toml`.
    ///
    /// Returns the key that it wrote and, if it extended a list in `file`, that list's previous
    /// key.
    pub fn merge_into(
        &self,
        file: &mut BTreeMap<String, toml::Value>,
        name: &str,
        value: &toml::Value,
    ) -> (String, Option<String>) {
        let current = self.current_name(name, value).to_owned();
        let old = file
            .iter()
            .find(|(old, was)| self.current_name(old, was) == current)
            .map(|(old, _)| old.clone());
        let was = old.as_ref().and_then(|old| file.remove(old));
        let Some(list) = extended(name, value) else {
            file.insert(name.to_owned(), value.clone());
            return (name.to_owned(), None);
        };
        let defaults = default_of(&current);
        file.insert(
            list.to_owned(),
            was.or(defaults)
                .and_then(|was| join(&was, value))
                .unwrap_or(value.clone()),
        );
        (list.to_owned(), old)
    }

    /// The option's current name in clippy, without `extend-`.
    pub fn current_name<'a>(&'a self, name: &'a str, value: &toml::Value) -> &'a str {
        match self.on(name, value) {
            Some(Verdict::Renamed(new)) => new,
            _ => extended(name, value).unwrap_or(name),
        }
    }
}
