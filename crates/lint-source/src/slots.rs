//! A table as a set of keys that can be compared with another table's, and moved there.

use std::collections::BTreeMap;

use cargo_lint_table::comments::Comments;
use cargo_lint_table::edit::{Editor, Fields, Pair};
use cargo_lint_table::layer::{Address, Layer, Root};
use cargo_lint_table::name::{Level, Tool};
use cargo_lint_table::scope::Kind;
use cargo_lint_table::version::RustVersionReq;
use itertools::Itertools as _;

/// Identifies a lint entry or a tool option, whichever table it is in.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Slot {
    /// The `for.<kind>` table, if any.
    pub scope: Option<Kind>,
    /// The tool's table.
    pub tool: Tool,
    /// Whether the key is in the tool's `metadata`.
    is_option: bool,
    /// The normalized name of the lint or option.
    pub name: String,
}

/// What one table has in a [`Slot`].
#[derive(Clone)]
#[non_exhaustive]
pub struct SlotEntry {
    /// The key as it is spelled.
    pub key: String,
    /// The byte offset in the manifest.
    pub position: usize,
    /// The key's value.
    pub value: SlotValue,
}

/// The value of a key, without its formatting.
#[derive(Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct SlotValue {
    level: Option<Level>,
    /// The priority, if one is written.
    pub priority: Option<i8>,
    reason: Option<String>,
    rust_version: Option<RustVersionReq>,
    check_cfg: Vec<String>,
    options: BTreeMap<String, toml::Value>,
}

/// The keys of one table.
pub type Slots = BTreeMap<Slot, SlotEntry>;

/// A key that was removed from a member's table.
#[non_exhaustive]
pub struct Taken {
    /// Without its comments.
    pair: Pair,
    /// The comments that it had there.
    pub comments: Comments,
}

/// Removes the member's key if its value equals `shared`, the workspace's. Otherwise makes it an
/// override that does not inherit the priority.
pub fn leave_only_difference(
    editor: &mut Editor,
    slot: &Slot,
    written: &SlotEntry,
    shared: &SlotValue,
) -> Option<Taken> {
    if written.value == *shared {
        let path = slot.path(Root::Lints);
        let comments = editor.comments(&as_strs(&path), &written.key);
        let (mut key, mut item) = editor.take(&as_strs(&path), &written.key)?;
        key.leaf_decor_mut().clear();
        item.as_value_mut()
            .into_iter()
            .for_each(|value| value.decor_mut().clear());
        return Some(Taken {
            pair: (key, item),
            comments,
        });
    }
    if written.value.priority.is_none() && shared.priority.is_some() {
        let fields = Fields {
            priority: Some(0),
            ..Fields::default()
        };
        editor.set(&slot.address(Root::Lints), &slot.name, &fields);
    }
    None
}

/// The keys of `layer`.
pub fn contents(layer: Option<&Layer>) -> Slots {
    let mut contents = Slots::new();
    for section in layer.iter().flat_map(|layer| &layer.sections) {
        let Address { scope, tool, .. } = &section.address;
        let slot = |is_option, name: &str| Slot {
            scope: *scope,
            tool: tool.clone(),
            is_option,
            name: name.to_owned(),
        };
        for entry in &section.entries {
            let value = SlotValue {
                level: entry.level(),
                priority: entry.priority(),
                reason: entry.reason.as_ref().map(|reason| reason.value.clone()),
                rust_version: entry.gate.as_ref().map(|gate| gate.value.clone()),
                check_cfg: entry
                    .check_cfg
                    .iter()
                    .map(|spec| spec.value.clone())
                    .collect(),
                options: entry
                    .options
                    .iter()
                    .map(|(name, option)| (name.clone(), option.value.clone()))
                    .collect(),
            };
            let written = SlotEntry {
                key: entry.key.value.clone(),
                position: entry.place().span.start,
                value,
            };
            contents.insert(slot(false, &entry.id.name), written);
        }
        for (name, option) in section.metadata.iter().flatten() {
            let value = SlotValue {
                options: [(name.clone(), option.value.clone())].into(),
                ..SlotValue::default()
            };
            contents.insert(
                slot(true, name),
                SlotEntry {
                    key: name.clone(),
                    position: option.place.span.start,
                    value,
                },
            );
        }
    }
    contents
}

/// The most common value of `slot`, if all `members` have the key and the rest can override it.
pub fn shared_value<'c>(slot: &Slot, members: &'c [(usize, Slots)]) -> Option<&'c SlotValue> {
    let versions = members
        .iter()
        .map(|(_, own)| Some(&own.get(slot)?.value))
        .collect::<Option<Vec<_>>>()?;
    let sharers = |value: &SlotValue| versions.iter().filter(|other| **other == value).count();
    let most_common = versions
        .iter()
        .copied()
        .rev()
        .max_by_key(|value| sharers(value))?;
    let is_shared = sharers(most_common) >= 2.min(versions.len());
    (is_shared && versions.iter().all(|value| value.can_override(most_common)))
        .then_some(most_common)
}

/// Drops the members that lack most of the common keys, so that the others can share those.
pub fn drop_outliers(members: &mut Vec<(usize, Slots)>) {
    let holders = |slot: &Slot| {
        members
            .iter()
            .filter(|(_, own)| own.contains_key(slot))
            .count()
    };
    let slots = members
        .iter()
        .flat_map(|(_, own)| own.keys())
        .sorted()
        .dedup();
    let common = slots
        .filter(|slot| holders(slot) * 2 > members.len())
        .cloned()
        .collect_vec();
    let has_most = |own: &Slots| {
        common.iter().filter(|slot| own.contains_key(slot)).count() * 2 > common.len()
    };
    if members.iter().filter(|(_, own)| has_most(own)).count() >= 2 {
        members.retain(|(_, own)| has_most(own));
    }
}

/// Whether two tables have the same keys and values.
pub fn are_equal(a: &Slots, b: &Slots) -> bool {
    a.len() == b.len()
        && a.iter()
            .zip(b)
            .all(|(a, b)| a.0 == b.0 && a.1.value == b.1.value)
}

/// Keeps the largest group of members whose tables are equal.
pub fn keep_equal(members: &mut Vec<(usize, Slots)>) {
    let copies = |table: &&Slots| {
        members
            .iter()
            .filter(|(_, own)| are_equal(own, table))
            .count()
    };
    let tables = members.iter().rev().map(|(_, own)| own);
    if let Some(most_common) = tables.max_by_key(copies).cloned() {
        members.retain(|(_, own)| are_equal(own, &most_common));
    }
}

/// Writes a key that was `taken` from members into `[workspace.lints]`, which has `old` for it.
///
/// # Panics
///
/// If `taken` is empty.
pub fn put_in_workspace(
    editor: &mut Editor,
    slot: &Slot,
    old: Option<&SlotEntry>,
    value: &SlotValue,
    taken: Vec<Taken>,
) {
    let path = slot.path(Root::WorkspaceLints);
    let path = as_strs(&path);
    let mut comments = Comments::default();
    taken
        .iter()
        .for_each(|taken| comments.absorb(&taken.comments));
    let pair = taken
        .into_iter()
        .next()
        .expect("at least one member had the entry")
        .pair;
    let key = match old {
        Some(old) if !slot.is_option && value.is_level_only() => {
            let fields = Fields {
                level: value.level,
                priority: value.priority,
                reason: value.reason.clone(),
            };
            editor.set(&slot.address(Root::WorkspaceLints), &slot.name, &fields);
            old.key.clone()
        }
        _ => {
            if let Some(old) = old {
                comments.absorb(&editor.comments(&path, &old.key));
                editor.take(&path, &old.key);
            }
            let key = pair.0.get().to_owned();
            editor.put(&path, pair);
            key
        }
    };
    editor.annotate(&path, &key, &comments);
}

impl Slot {
    /// Adds `comments` to this slot of `[workspace.lints]`, where it is spelled `key`.
    pub fn annotate_in_workspace(&self, editor: &mut Editor, key: &str, comments: &Comments) {
        editor.annotate(&as_strs(&self.path(Root::WorkspaceLints)), key, comments);
    }

    fn address(&self, root: Root) -> Address {
        Address {
            root,
            scope: self.scope,
            tool: self.tool.clone(),
        }
    }

    /// The path of the table that holds the key.
    fn path(&self, root: Root) -> Vec<String> {
        let address = self.address(root);
        address
            .keys()
            .into_iter()
            .chain(self.is_option.then_some("metadata"))
            .map(str::to_owned)
            .collect()
    }
}

fn as_strs(path: &[String]) -> Vec<&str> {
    path.iter().map(String::as_str).collect()
}

impl SlotValue {
    /// The level, unless the key is an option or has only other fields.
    pub fn level(&self) -> Option<Level> {
        self.level
    }

    fn is_level_only(&self) -> bool {
        self.rust_version.is_none() && self.check_cfg.is_empty() && self.options.is_empty()
    }

    /// Whether overriding `shared` with this inherits nothing that would change a build.
    fn can_override(&self, shared: &SlotValue) -> bool {
        self == shared
            || (self.rust_version.is_none()
                && self.level.is_some() == shared.level.is_some()
                && shared
                    .check_cfg
                    .iter()
                    .all(|spec| self.check_cfg.contains(spec))
                && shared
                    .options
                    .keys()
                    .all(|name| self.options.contains_key(name)))
    }
}
