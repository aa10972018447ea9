//! A JSON Schema of the table, for editors. It is draft 7, and refers to nothing outside itself.

use serde_json::{Map, Value, json};

use crate::catalog::Catalog;
use crate::layer::SOURCE_KEY;
use crate::name::{Level, LintId, Tool};
use crate::scope::Kind;

/// What a schema describes.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    /// A lints table, under whichever key.
    Table,
    /// A manifest's `metadata`, which may hold a source table.
    Metadata,
    /// A manifest, an included file or a config file, of which only the lints tables are checked.
    File,
}

/// The schema of `subject`, with a property for each lint and group in `catalog`.
pub fn schema(catalog: &Catalog, subject: Subject) -> Value {
    let tools: Vec<_> = Tool::BUILT_IN
        .into_iter()
        .chain(catalog.tools().into_iter().filter(Tool::is_third_party))
        .collect();
    let tool_tables = || -> Map<_, _> {
        tools
            .iter()
            .map(|tool| (tool.to_string(), reference(&format!("tool-{tool}"))))
            .collect()
    };
    let with_tools = |description: &str, own: Value| {
        let mut properties = tool_tables();
        properties.extend(own.as_object().cloned().unwrap_or_default());
        object(description, properties.into(), reference("other-tool"))
    };
    let kinds = Kind::ALL
        .iter()
        .map(|kind| (kind.to_string(), reference("scope")));
    let mut definitions = json!({
        "level": { "type": "string", "enum": Level::ALL.map(Level::as_str) },
        "fields": fields(false),
        "fields-and-options": fields(true),
        "other-tool": tool_table(&Catalog::default(), &Tool::ThirdParty("a third-party tool".to_owned())),
        "scope": with_tools("The lints of one kind of target.", json!({})),
        "scopes": object("Tables that apply to one kind of target.", Value::Object(kinds.collect()), json!(false)),
        "profile": with_tools("Overrides the base table when `--lints` selects it.", json!({
            "inherits": text("The profile that this one inherits from."),
            "for": reference("scopes"),
        })),
        "table": with_tools("The levels and options of lints.", json!({
            "workspace": { "description": "Inherit `[workspace.lints]`.", "type": "boolean", "enum": [true] },
            "include": includes(),
            "tools": tool_declarations(),
            "for": reference("scopes"),
            "profile": object("Named tables, such as a stricter one for CI.", json!({}), reference("profile")),
        })),
    });
    for tool in &tools {
        definitions[format!("tool-{tool}")] = tool_table(catalog, tool);
    }
    let mut schema = match subject {
        Subject::Table => definitions["table"].clone(),
        Subject::Metadata => metadata(),
        Subject::File => file(),
    };
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("Cargo's lints table, with -Zlints");
    schema["definitions"] = definitions;
    schema
}

/// `metadata` may be any value, so it has no `type`.
fn metadata() -> Value {
    json!({ "properties": { SOURCE_KEY: reference("table") }, "additionalProperties": true })
}

fn file() -> Value {
    let open = |properties| {
        object(
            "Only its lints tables are checked.",
            properties,
            json!(true),
        )
    };
    let metadata = metadata();
    open(json!({
        "lints": reference("table"),
        "package": open(json!({ "metadata": metadata })),
        "workspace": open(json!({ "lints": reference("table"), "metadata": metadata })),
    }))
}

fn tool_table(catalog: &Catalog, tool: &Tool) -> Value {
    let fields = reference(if tool.takes_options() {
        "fields-and-options"
    } else {
        "fields"
    });
    // Draft 7 ignores the siblings of a `$ref`.
    let entry = |description: String| json!({ "description": description, "anyOf": [reference("level"), fields] });
    let is_own = |id: &LintId| id.tool == *tool;
    let mut properties = Map::new();
    for (id, lint) in catalog.lints.iter().filter(|(id, _)| is_own(id)) {
        let mut own = entry(format!(
            "{}\n\nDefault level: `{}`.",
            lint.description, lint.default
        ));
        own["default"] = json!(lint.default.as_str());
        properties.insert(id.name.clone(), own);
    }
    for (id, members) in catalog.groups.iter().filter(|(id, _)| is_own(id)) {
        properties.insert(
            id.name.clone(),
            entry(format!("A group of {} lints.", members.len())),
        );
    }
    let options = "The tool's options. `extend-<option>` adds to a list.";
    properties.insert(
        "metadata".to_owned(),
        object(options, json!({}), json!(tool.takes_options())),
    );
    // `cargo lints check` knows more about other names than a schema can.
    object(
        &format!("The lints of {tool}."),
        properties.into(),
        entry("A lint that no installed tool lists.".to_owned()),
    )
}

fn fields(has_options: bool) -> Value {
    let properties = json!({
        "level": reference("level"),
        "priority": { "description": "A higher priority overrides a lower one.", "type": "integer", "minimum": i8::MIN, "maximum": i8::MAX, "default": 0 },
        "reason": text("Why the level is set. Diagnostics show it."),
        "rust-version": {
            "description": "The entry applies from this version of the compiler on, or on `nightly`.",
            "type": "string",
            "pattern": r"^(nightly|[0-9]+(\.[0-9]+){0,2})$",
        },
        "check-cfg": { "description": "Expected `cfg` names, under `unexpected_cfgs` only.", "type": "array", "items": { "type": "string" } },
    });
    object("A level, with its details.", properties, json!(has_options))
}

fn includes() -> Value {
    let mut remote = object(
        "A local copy of a file in a git repository.",
        json!({
            "path": text("The local file."),
            "git": text("The repository from which `cargo lints update` fetches it."),
            "file": text("The file in that repository."),
            "branch": text("The branch to fetch."),
            "tag": text("The tag to fetch."),
            "rev": text("The commit to fetch."),
        }),
        json!(false),
    );
    remote["required"] = json!(["path"]);
    json!({ "description": "Files whose `[lints]` this table includes and overrides.", "type": "array", "items": { "anyOf": [text("A path, relative to this file."), remote] } })
}

fn tool_declarations() -> Value {
    let name = text("The namespace of the tool's lints.");
    let attributes = json!({ "description": "Register the namespace with a nightly compiler.", "type": "boolean" });
    let mut long = object(
        "A third-party tool.",
        json!({
            "name": name,
            "attributes": attributes,
            "prefix": { "description": "Whether its driver knows its lints with the tool's name before them.", "type": "boolean" },
            "metadata": text("The table below `package.metadata` that `cargo lints sync` writes for it."),
        }),
        json!(false),
    );
    long["required"] = json!(["name"]);
    json!({ "description": "The third-party tools that have a table.", "type": "array", "items": { "anyOf": [name, long] } })
}

/// Some editors take a missing `additionalProperties` for `false`, so it is always written.
fn object(description: &str, properties: Value, others: Value) -> Value {
    json!({ "description": description, "type": "object", "properties": properties, "additionalProperties": others })
}

fn text(description: &str) -> Value {
    json!({ "description": description, "type": "string" })
}

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/definitions/{name}") })
}
