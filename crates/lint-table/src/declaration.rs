//! The fields of a tool's declaration that say how the tool gets its levels.

use std::collections::{BTreeMap, BTreeSet};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::catalog::{Catalog, Unlisted};
use crate::layer::SOURCE_KEY;
use crate::merge::Stack;
use crate::name::{LintId, Tool, normalize};
use crate::source::{Located, Place};

/// How a third-party tool gets its levels.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Delivery {
    /// `prefix = false`: its driver knows its lints by their bare names.
    pub is_unprefixed: bool,
    /// The keys, below `package.metadata`, of the table that it reads them from.
    pub metadata: Option<Located<Vec<String>>>,
}

/// The keys in the value of `metadata`, if it is valid.
pub(crate) fn metadata_keys(path: &str) -> Option<Vec<String>> {
    let keys: Vec<_> = path.split('.').map(str::to_owned).collect();
    (keys[0] != SOURCE_KEY && keys.iter().all(|key| normalize(key).is_some())).then_some(keys)
}

impl Stack {
    /// For each declared tool. The latest declaration that has a field decides it.
    pub fn deliveries(&self) -> BTreeMap<&Tool, Delivery> {
        let mut all = BTreeMap::<_, Delivery>::new();
        for declaration in self.layers.iter().flat_map(|layer| &layer.tools) {
            let (delivery, place) = (
                all.entry(&declaration.value.name).or_default(),
                &declaration.place,
            );
            let fields = fields_at(place).unwrap_or_default();
            let field = |name: &str| fields.get(name).map(Spanned::get_ref);
            if let Some(has_prefix) = field("prefix").and_then(DeValue::as_bool) {
                delivery.is_unprefixed = !has_prefix;
            }
            if let Some(keys) = field("metadata")
                .and_then(DeValue::as_str)
                .and_then(metadata_keys)
            {
                delivery.metadata = Some(place.with(keys));
            }
        }
        all
    }

    /// The entry of an unprefixed tool that the bare name `id` stands for.
    pub fn unprefixed_entry(&self, id: &LintId) -> Option<&LintId> {
        let mut names = self
            .layers
            .iter()
            .flat_map(|layer| layer.entries())
            .map(|entry| &entry.id);
        names.find(|own| {
            id.tool == Tool::Rust && own.name == id.name && self.is_unprefixed(&own.tool)
        })
    }

    /// Whether `tool` is declared with `prefix = false`.
    pub fn is_unprefixed(&self, tool: &Tool) -> bool {
        self.deliveries()
            .get(tool)
            .is_some_and(|delivery| delivery.is_unprefixed)
    }
}

impl Catalog {
    /// Makes each name in the table of the unprefixed `tool` stand for the driver's lint of that name.
    ///
    /// Returns false, and changes nothing, if this lists none of them and is not known to be a driver.
    pub fn adopt_unprefixed(&mut self, tool: &Tool, stack: &Stack, is_driver: bool) -> bool {
        let entries = stack.layers.iter().flat_map(|layer| layer.entries());
        let names: BTreeSet<_> = entries
            .map(|entry| &entry.id)
            .filter(|id| id.tool == *tool)
            .collect();
        let bare =
            |id: &LintId| Some(LintId::new(Tool::Rust, &id.name)).filter(|id| self.lists(id));
        let names: Vec<_> = names.into_iter().map(|id| (id.clone(), bare(id))).collect();
        let is_driver = is_driver || names.iter().any(|(_, bare)| bare.is_some());
        for (id, bare) in names.into_iter().filter(|_| is_driver) {
            self.unlisted
                .insert(id, bare.map_or(Unlisted::Unknown, Unlisted::Renamed));
        }
        is_driver
    }
}

/// Reads a declaration again, since `ToolDeclaration` is exhaustive and can't gain fields.
fn fields_at(place: &Place) -> Option<DeTable<'_>> {
    let text = &place.source.text;
    if text.get(place.span.clone())?.starts_with(['"', '\'']) {
        return None;
    }
    let mut pending = vec![DeTable::parse(text).ok()?.into_inner()];
    while let Some(table) = pending.pop() {
        for (_, value) in table {
            match value.into_inner() {
                DeValue::Table(table) => pending.push(table),
                DeValue::Array(items) => {
                    if let Some(item) = items.iter().find(|item| item.span() == place.span) {
                        return item.get_ref().as_table().cloned();
                    }
                }
                _ => {}
            }
        }
    }
    None
}
