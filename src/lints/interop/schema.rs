//! Adapts a manifest for the manifest schema, which knows only the plain table.

use cargo_lint_table::layer::Root;
use cargo_lint_table::name::Level;
use cargo_util_schemas::manifest::{
    InheritableLints, TomlLint, TomlLintConfig, TomlLintLevel, TomlLints,
};
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

pub type Document<'i> = Spanned<DeTable<'i>>;

/// Whether stock Cargo accepts the shape of a manifest's lints tables.
pub fn stock_accepts(document: &DeTable<'_>) -> bool {
    let package = document.get("lints").is_none_or(|table| {
        deserialize::<InheritableLints>(table)
            .is_some_and(|table| !table.workspace || table.lints.is_empty())
    });
    package
        && workspace_table(document).is_none_or(|table| deserialize::<TomlLints>(table).is_some())
}

pub fn workspace_table<'a, 'i>(document: &'a DeTable<'i>) -> Option<&'a Spanned<DeValue<'i>>> {
    document.get("workspace")?.get_ref().get("lints")
}

/// A copy of `document` whose lints tables are there, but empty.
pub fn with_empty_tables<'i>(document: &Document<'i>) -> Document<'i> {
    let empty_out = |parent: &mut DeTable<'_>| {
        if let Some(table) = parent.get_mut("lints") {
            *table.get_mut() = DeValue::Table(DeTable::new());
        }
    };
    let mut document = document.clone();
    empty_out(document.get_mut());
    if let Some(DeValue::Table(workspace)) = document
        .get_mut()
        .get_mut("workspace")
        .map(Spanned::get_mut)
    {
        empty_out(workspace);
    }
    document
}

/// Cargo checks whether a manifest has a plain table, and a source table counts as one.
pub fn add_empty_table(document: &mut Document<'_>, root: Root) {
    let Some((key, parents)) = root.keys().split_last() else {
        return;
    };
    let parent = parents.iter().try_fold(document.get_mut(), |table, key| {
        match table.get_mut(*key)?.get_mut() {
            DeValue::Table(table) => Some(table),
            _ => None,
        }
    });
    if let Some(parent) = parent.filter(|parent| !parent.contains_key(*key)) {
        let empty = Spanned::new(0..0, DeValue::Table(DeTable::new()));
        parent.insert(Spanned::new(0..0, (*key).into()), empty);
    }
}

pub(super) fn to_entry(level: Level, priority: i8, config: toml::Table) -> TomlLint {
    let level = match level {
        Level::Allow => TomlLintLevel::Allow,
        Level::Warn => TomlLintLevel::Warn,
        Level::Deny => TomlLintLevel::Deny,
        Level::Forbid => TomlLintLevel::Forbid,
    };
    match priority {
        0 if config.is_empty() => TomlLint::Level(level),
        priority => TomlLint::Config(TomlLintConfig {
            level,
            priority,
            config,
        }),
    }
}

fn deserialize<'i, T: Deserialize<'i>>(value: &Spanned<DeValue<'i>>) -> Option<T> {
    T::deserialize(ValueDeserializer::from(value.clone())).ok()
}
