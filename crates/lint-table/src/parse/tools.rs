//! The `tools` key.

use toml::de::DeValue;

use super::{Parser, Value};
use crate::layer::ToolDeclaration;
use crate::name::Tool;

const TOOL_EXAMPLE: &str = "{ name = \"bevy\", attributes = true }";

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
                    _ => self.unknown_field(key, "`name` or `attributes`"),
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
