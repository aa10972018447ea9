//! The `lints` field of `cargo metadata`: the merged table in the manifest's shape.

use std::collections::BTreeMap;
use std::sync::Arc;

use cargo_lint_table::layer::ToolDeclaration;
use cargo_lint_table::merge::{MergedTable, Stack};
use cargo_lint_table::name::{Level, Tool};
use cargo_lint_table::options::Options;
use cargo_lint_table::scope::Kind;
use cargo_lint_table::version::{Compiler, RustVersionReq};
use serde::{Serialize, Serializer};

use crate::lints::layers::PackageLints;

pub struct SerializedLints(pub Arc<PackageLints>);

impl Serialize for SerializedLints {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Members that share a table also share its JSON.
        let json = self.0.json.get_or_init(|| {
            serde_json::value::to_raw_value(&Lints::of(&self.0.stack))
                .expect("every key is a string")
        });
        json.serialize(serializer)
    }
}

#[derive(Serialize)]
struct Lints {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tools: Vec<SerializedTool>,
    #[serde(flatten)]
    tables: SerializedTables,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    profile: BTreeMap<String, SerializedProfile>,
}

#[derive(Serialize)]
struct SerializedTool {
    #[serde(flatten)]
    declaration: ToolDeclaration,
    #[serde(skip_serializing_if = "Option::is_none")]
    prefix: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    metadata: Option<String>,
}

#[derive(Serialize)]
struct SerializedProfile {
    #[serde(skip_serializing_if = "Option::is_none")]
    inherits: Option<String>,
    #[serde(flatten)]
    tables: SerializedTables,
}

#[derive(Serialize)]
struct SerializedTables {
    #[serde(flatten)]
    unscoped: ToolTables,
    #[serde(rename = "for", skip_serializing_if = "BTreeMap::is_empty")]
    scopes: BTreeMap<Kind, ToolTables>,
}

type ToolTables = BTreeMap<Tool, ToolTable>;
type Values = BTreeMap<String, toml::Value>;

#[derive(Default, Serialize)]
struct ToolTable {
    #[serde(flatten)]
    entries: BTreeMap<String, SerializedEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    metadata: Option<Values>,
}

#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
struct SerializedEntry {
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<Level>,
    priority: i8,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rust_version: Option<RustVersionReq>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    check_cfg: Vec<String>,
    #[serde(flatten)]
    options: Values,
}

impl Lints {
    /// Whichever profile is selected, this has the ordinary table and every profile.
    fn of(stack: &Stack) -> Lints {
        let ordinary = stack.with_profile(None);
        let profile = |name: &str| {
            let parts = ordinary
                .layers
                .iter()
                .filter_map(|layer| layer.profiles.get(name));
            let own = Stack {
                layers: parts.map(|part| Arc::clone(&part.layer)).collect(),
            };
            let inherits = ordinary.parent_of(name).map(|parent| parent.value.clone());
            (
                name.to_owned(),
                SerializedProfile {
                    inherits,
                    tables: SerializedTables::of(&own, &ordinary.with_profile(Some(name))),
                },
            )
        };
        Lints {
            tools: stack
                .tools()
                .values()
                .zip(stack.deliveries().into_values())
                .map(|(tool, delivery)| SerializedTool {
                    declaration: tool.value.clone(),
                    prefix: delivery.is_unprefixed.then_some(false),
                    metadata: delivery.metadata.map(|keys| keys.value.join(".")),
                })
                .collect(),
            tables: SerializedTables::of(&ordinary, &ordinary),
            profile: ordinary.profiles().into_iter().map(profile).collect(),
        }
    }
}

impl SerializedTables {
    /// An entry in `own` with no priority takes it from `whole`.
    fn of(own: &Stack, whole: &Stack) -> SerializedTables {
        let tables = |scope| {
            tool_tables(
                &own.merge([scope], Compiler::ANY),
                &whole.merge([None, scope], Compiler::ANY),
            )
        };
        let scoped = Kind::ALL.into_iter().filter(|kind| {
            own.sections()
                .any(|section| section.address.scope == Some(*kind))
        });
        SerializedTables {
            unscoped: tables(None),
            scopes: scoped.map(|kind| (kind, tables(Some(kind)))).collect(),
        }
    }
}

fn tool_tables(table: &MergedTable, whole: &MergedTable) -> ToolTables {
    let mut tables = ToolTables::new();
    for tool in table.options.keys() {
        tables.entry(tool.clone()).or_default().metadata = table.metadata.get(tool).map(values);
    }
    for (id, setting) in &table.settings {
        // A scope or a profile that leaves the priority out keeps the one below, so 0 would mislead.
        let kept_priority = || whole.settings.get(id)?.written_priority();
        let entry = SerializedEntry {
            level: setting.level(),
            priority: setting
                .written_priority()
                .or_else(kept_priority)
                .unwrap_or(0),
            reason: setting.reason.clone(),
            rust_version: setting.gate.clone(),
            check_cfg: setting.check_cfg.clone(),
            options: values(&setting.options),
        };
        tables
            .entry(id.tool.clone())
            .or_default()
            .entries
            .insert(id.name.clone(), entry);
    }
    tables
}

fn values(options: &Options) -> Values {
    options
        .iter()
        .map(|(name, option)| (name.clone(), option.value.clone()))
        .collect()
}
