//! A table as a set of keys that can be compared with another table's, and moved there.

use std::collections::BTreeMap;

use cargo_lint_table::comments::Comments;
use cargo_lint_table::edit::{Editor, Fields, Pair};
use cargo_lint_table::layer::{Address, Layer, Root};
use cargo_lint_table::name::{Level, Tool};
use cargo_lint_table::scope::Kind;
use cargo_lint_table::version::Gate;

/// A key that one table may hold in place of another.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub scope: Option<Kind>,
    pub tool: Tool,
    pub is_option: bool,
    pub name: String,
}

#[derive(Clone)]
pub struct Written {
    /// The key as it is spelled.
    pub key: String,
    pub position: usize,
    pub meaning: Meaning,
}

#[derive(Clone, Default, PartialEq)]
pub struct Meaning {
    pub level: Option<Level>,
    pub priority: Option<i8>,
    pub reason: Option<String>,
    pub gate: Option<Gate>,
    pub check_cfg: Vec<String>,
    pub options: BTreeMap<String, toml::Value>,
}

pub type Contents = BTreeMap<Slot, Written>;

/// A key that has left a table, bare, and what was written about it there.
pub struct Taken {
    pub pair: Pair,
    pub comments: Comments,
}

/// Takes the member's key away if the workspace's says the same. Otherwise makes it an override.
pub fn leave_only_difference(
    editor: &mut Editor,
    slot: &Slot,
    written: &Written,
    shared: &Meaning,
) -> Option<Taken> {
    if written.meaning == *shared {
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
    if written.meaning.priority.is_none() && shared.priority.is_some() {
        let fields = Fields {
            priority: Some(0),
            ..Fields::default()
        };
        editor.set(&slot.address(Root::Lints), &slot.name, &fields);
    }
    None
}

pub fn contents(layer: Option<&Layer>) -> Contents {
    let mut contents = Contents::new();
    for section in layer.iter().flat_map(|layer| &layer.sections) {
        let Address { scope, tool, .. } = &section.address;
        let slot = |is_option, name: &str| Slot {
            scope: *scope,
            tool: tool.clone(),
            is_option,
            name: name.to_owned(),
        };
        for entry in &section.entries {
            let meaning = Meaning {
                level: entry.level(),
                priority: entry.priority(),
                reason: entry.reason.as_ref().map(|reason| reason.value.clone()),
                gate: entry.gate.as_ref().map(|gate| gate.value.clone()),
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
            let written = Written {
                key: entry.key.value.clone(),
                position: entry.place().span.start,
                meaning,
            };
            contents.insert(slot(false, &entry.id.name), written);
        }
        for (name, option) in section.metadata.iter().flatten() {
            let meaning = Meaning {
                options: [(name.clone(), option.value.clone())].into(),
                ..Meaning::default()
            };
            contents.insert(
                slot(true, name),
                Written {
                    key: name.clone(),
                    position: option.place.span.start,
                    meaning,
                },
            );
        }
    }
    contents
}

impl Slot {
    pub fn address(&self, root: Root) -> Address {
        Address {
            root,
            scope: self.scope,
            tool: self.tool.clone(),
        }
    }

    /// The path of the table that holds the key.
    pub fn path(&self, root: Root) -> Vec<String> {
        let address = self.address(root);
        address
            .keys()
            .into_iter()
            .chain(self.is_option.then_some("metadata"))
            .map(str::to_owned)
            .collect()
    }
}

pub fn as_strs(path: &[String]) -> Vec<&str> {
    path.iter().map(String::as_str).collect()
}

impl Meaning {
    pub fn is_level_only(&self) -> bool {
        self.gate.is_none() && self.check_cfg.is_empty() && self.options.is_empty()
    }

    /// Whether this, laid over `shared`, lets nothing of `shared` show that matters.
    pub fn can_override(&self, shared: &Meaning) -> bool {
        self == shared
            || (self.gate.is_none()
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
