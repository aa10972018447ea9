//! Reads a plain table as stock Cargo does, and compares it with its source table.

use std::collections::BTreeSet;
use std::fmt::Write as _;

use crate::catalog::Catalog;
pub use crate::deprecated::plain::*;
use crate::flags::{Flag, Levels};
use crate::layer::{Layer, Root};
use crate::lower::{PLAIN_TOOLS, PlainEntry, PlainTable};
use crate::merge::{Setting, stock_position};
use crate::name::{Level, LintId, Tool};
use crate::source::Place;

/// The contents of a `[lints]` that stock Cargo can read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Plain {
    /// `workspace = true`, and nothing else.
    Inherited,
    /// Entries of its own.
    Table(PlainTable),
}

/// How a plain table differs from its source.
#[derive(Clone, Debug)]
pub enum Mismatch {
    /// There is no plain table.
    Missing,
    /// Stock Cargo rejects the syntax at this place, or ignores it with a warning.
    NewSyntax(Place),
    /// Only one of them has `workspace = true`.
    Inheritance,
    /// These levels differ.
    Levels(Vec<Change>),
    /// The `check-cfg` items differ.
    CheckCfg,
    /// Stock clippy would fail on `lint_groups_priority`.
    Tie,
    /// These options differ in a generated `clippy.toml`.
    Options(Vec<String>),
    /// A generated `clippy.toml` is no longer needed.
    Unneeded,
}

/// A lint whose level differs. `None` means that the level is not set, or the lint is unknown.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change {
    /// The lint.
    pub lint: LintId,
    /// Its level in the existing table.
    pub from: Option<Level>,
    /// The level that it should have.
    pub to: Option<Level>,
}

/// An entry that is more lenient under stock Cargo.
pub struct Weakened {
    /// The entry in the source.
    pub setting: Setting,
    /// The strictest level that any of its lints keeps, or `None` if the entry is omitted.
    pub level: Option<Level>,
}

impl Plain {
    /// Reads `layer` as a plain table. Also returns the first place that needs `-Zlints`.
    pub fn read(layer: &Layer) -> (Plain, Option<Place>) {
        let includes = layer.includes.iter().map(|include| &include.path.place);
        let mut new_syntax = includes
            .chain(layer.tools.iter().map(|tool| &tool.place))
            .chain(layer.profiles.values().map(|profile| &profile.layer.place))
            .chain(layer.unused.iter().map(|key| &key.place))
            .chain(layer.misplaced.iter().map(|problem| &problem.place))
            .next();
        let mut table = PlainTable::new();
        for section in &layer.sections {
            let is_read =
                section.address.scope.is_none() && PLAIN_TOOLS.contains(&section.address.tool);
            if !is_read || section.metadata.is_some() || layer.inherits.is_some() {
                new_syntax.get_or_insert(&section.place);
            }
            for entry in section.entries.iter().filter(|_| is_read) {
                let is_plain = entry.level.is_some()
                    && entry.reason.is_none()
                    && entry.gate.is_none()
                    && entry.options.is_empty()
                    && (entry.check_cfg.is_empty() || entry.key.value == entry.id.name)
                    && !table.contains_key(&entry.id);
                if !is_plain {
                    new_syntax.get_or_insert(entry.place());
                }
                let plain = |level| PlainEntry {
                    level,
                    priority: entry.priority().unwrap_or(0),
                    check_cfg: entry
                        .check_cfg
                        .iter()
                        .map(|spec| spec.value.clone())
                        .collect(),
                };
                table.extend(entry.level().map(|level| (entry.id.clone(), plain(level))));
            }
        }
        let plain = match layer.inherits {
            Some(_) => Plain::Inherited,
            None => Plain::Table(table),
        };
        (plain, new_syntax.cloned())
    }

    /// Compares this table with `wanted` by levels, not text, for the tools that `catalog` covers.
    ///
    /// Clippy looks for ties in the workspace's root manifest alone.
    pub fn mismatch(
        &self,
        wanted: &Plain,
        is_in_root: bool,
        catalog: &Catalog,
    ) -> Option<Mismatch> {
        let (Plain::Table(old), Plain::Table(new)) = (self, wanted) else {
            return (self != wanted).then_some(Mismatch::Inheritance);
        };
        if old == new {
            return None;
        }
        let mut changes = BTreeSet::new();
        for tool in catalog
            .tools()
            .iter()
            .filter(|tool| PLAIN_TOOLS.contains(tool))
        {
            let (old, new) = (
                stock_levels(old, tool, catalog),
                stock_levels(new, tool, catalog),
            );
            changes.extend(
                old.differences(&new, catalog)
                    .into_iter()
                    .map(|lint| Change {
                        lint: lint.clone(),
                        from: old.or_default(lint, catalog),
                        to: new.or_default(lint, catalog),
                    }),
            );
        }
        // The tool warns about an unlisted name, whatever the level.
        let covered = catalog.tools();
        let is_unlisted =
            |id: &LintId| covered.contains(&id.tool) && !catalog.lists(id) && !new.contains_key(id);
        changes.extend(
            old.iter()
                .filter(|(id, _)| is_unlisted(id))
                .map(|(id, entry)| Change {
                    lint: id.clone(),
                    from: Some(entry.level),
                    to: None,
                }),
        );
        let specs = |table: &PlainTable| -> BTreeSet<String> {
            table
                .values()
                .flat_map(|entry| entry.check_cfg.clone())
                .collect()
        };
        if !changes.is_empty() {
            Some(Mismatch::Levels(changes.into_iter().collect()))
        } else if specs(old) != specs(new) {
            Some(Mismatch::CheckCfg)
        } else {
            (is_in_root && has_tie_for_clippy(old, catalog)).then_some(Mismatch::Tie)
        }
    }

    /// The table as TOML, under `root`.
    pub fn text(&self, root: Root) -> String {
        let root = root.dotted();
        let table = match self {
            Plain::Inherited => return format!("[{root}]\nworkspace = true\n"),
            Plain::Table(table) if table.is_empty() => return format!("[{root}]\n"),
            Plain::Table(table) => table,
        };
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(id, entry)| (&id.tool, entry.priority));
        let mut text = String::new();
        for entries in entries.chunk_by(|a, b| a.0.tool == b.0.tool) {
            let gap = if text.is_empty() { "" } else { "\n" };
            let _ = writeln!(text, "{gap}[{root}.{}]", entries[0].0.tool);
            for (id, entry) in entries {
                let _ = writeln!(text, "{} = {}", id.name, value_of(entry));
            }
        }
        text
    }
}

/// The flags that stock Cargo makes of `table`, in its order.
pub fn stock_flags(table: &PlainTable) -> Vec<Flag> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(id, entry)| {
        stock_position(entry.priority, &id.name, Some(entry.level), &id.tool)
    });
    let flag = |(id, entry): (&LintId, &PlainEntry)| Flag {
        level: entry.level,
        id: id.clone(),
    };
    entries.into_iter().map(flag).collect()
}

/// The levels under the command that runs `tool`.
pub(crate) fn stock_levels(table: &PlainTable, tool: &Tool, catalog: &Catalog) -> Levels {
    let mut flags = stock_flags(table);
    flags.retain(|flag| flag.id.tool == Tool::Rust || flag.id.tool == *tool);
    Levels::of(&flags, catalog)
}

fn has_tie_for_clippy(table: &PlainTable, catalog: &Catalog) -> bool {
    let entries = table
        .iter()
        .filter(|(id, _)| id.tool != Tool::Rustdoc && **id != LintId::warnings());
    let (groups, lints): (Vec<_>, Vec<_>) = entries.partition(|(id, _)| catalog.is_group(id));
    groups.iter().any(|(group, a)| {
        lints.iter().any(|(lint, b)| {
            group.tool == lint.tool && a.priority == b.priority && a.level != b.level
        })
    })
}

fn value_of(entry: &PlainEntry) -> toml_edit::Value {
    let mut fields = toml_edit::InlineTable::from_iter([("level", entry.level.as_str())]);
    if entry.priority != 0 {
        fields.insert("priority", i64::from(entry.priority).into());
    }
    if !entry.check_cfg.is_empty() {
        fields.insert("check-cfg", toml_edit::Value::from_iter(&entry.check_cfg));
    }
    match fields.len() {
        1 => entry.level.as_str().into(),
        _ => fields.into(),
    }
}
