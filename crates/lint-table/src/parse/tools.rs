//! The `tools` key.

use toml::de::DeValue;

use super::{Parser, Value};
use crate::declaration::metadata_keys;
use crate::layer::ToolDeclaration;
use crate::name::Tool;

const TOOL_EXAMPLE: &str = "{ name = \"bevy\", attributes = true }";
const PREFIX_EXAMPLE: &str = "{ name = \"dylint\", prefix = false }";

impl Parser<'_> {
    pub(super) fn tools(&mut self, value: &Value<'_>) {
        for item in self.items(value, "`tools`", "tools = [\"bevy\"]") {
            let declaration = self.tool_declaration(item);
            let place = self.place(item);
            self.layer
                .tools
                .extend(declaration.map(|tool| place.with(tool)));
        }
    }

    fn metadata_path(&mut self, value: &Value<'_>) {
        let path = self.string(value, "`metadata`", "\"cargo-semver-checks.lints\"");
        if let Some(path) = path.filter(|path| metadata_keys(path).is_none()) {
            let title = format!("`{}` can't be a tool's table", path.escape_debug());
            let help =
                "use the keys that follow `package.metadata`, such as `cargo-semver-checks.lints`";
            self.report(value, title, help);
        }
    }

    fn tool_declaration(&mut self, item: &Value<'_>) -> Option<ToolDeclaration> {
        let mut attributes = false;
        let mut name = item;
        if let DeValue::Table(fields) = item.get_ref() {
            for (key, value) in fields {
                match (key.get_ref().as_ref(), value.get_ref().as_bool()) {
                    ("name", _) => {}
                    ("attributes", Some(wanted)) => attributes = wanted,
                    ("attributes", None) => {
                        self.wrong_type(value, "`attributes`", "a boolean", TOOL_EXAMPLE);
                    }
                    ("prefix", Some(_)) => {}
                    ("prefix", None) => {
                        self.wrong_type(value, "`prefix`", "a boolean", PREFIX_EXAMPLE);
                    }
                    ("metadata", _) => self.metadata_path(value),
                    _ => self.unknown_field(key, "`name`, `attributes`, `prefix` or `metadata`"),
                }
            }
            name = self.required(item, "name", TOOL_EXAMPLE)?;
        }

        let text = self.string(name, "a tool's name", "\"bevy\"")?;
        let is_identifier = !text.starts_with(|c: char| c.is_ascii_digit());
        match Tool::parse(text) {
            Some(name) if name.is_third_party() && is_identifier => {
                return Some(ToolDeclaration { name, attributes });
            }
            Some(tool) if !tool.is_third_party() => {
                let help = "remove it: only third-party tools are declared";
                self.report(name, format!("`{tool}` is built in"), help);
            }
            _ => {
                let title = format!("`{}` is not a valid tool name", text.escape_debug());
                self.report(
                    name,
                    title,
                    "use the namespace of the tool's lints, such as `bevy`",
                );
            }
        }
        None
    }
}
