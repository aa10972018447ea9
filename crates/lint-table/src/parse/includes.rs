//! The `include` and `tools` keys.

use toml::de::DeValue;

use super::{Key, Parser, Value};
use crate::layer::{Include, Reference, Remote, ToolDeclaration};
use crate::name::Tool;
use crate::source::Located;

const GIT_EXAMPLE: &str = "{ path = \"lints/acme.toml\", git = \"URL\", file = \"strict.toml\" }";
const TOOL_EXAMPLE: &str = "{ name = \"bevy\", attributes = true }";

impl Parser<'_> {
    pub(super) fn includes(&mut self, value: &Value<'_>) {
        for item in self.items(value, "`include`", "include = [\"lints.toml\"]") {
            let include = match item.get_ref() {
                DeValue::Table(_) => self.include_table(item),
                _ => self.path(item).map(|path| Include { path, remote: None }),
            };
            self.layer.includes.extend(include);
        }
    }

    pub(super) fn tools(&mut self, value: &Value<'_>) {
        for item in self.items(value, "`tools`", "tools = [\"bevy\"]") {
            let declaration = self.tool_declaration(item);
            let place = self.place(item);
            self.layer
                .tools
                .extend(declaration.map(|tool| place.with(tool)));
        }
    }

    fn include_table(&mut self, item: &Value<'_>) -> Option<Include> {
        let (mut url, mut file, mut reference) = (None, None, None);
        for (key, value) in self.fields(item, "an include", GIT_EXAMPLE) {
            let name = key.get_ref().as_ref();
            if name == "path" {
                continue;
            }
            let text = self.string(value, &format!("`{}`", name.escape_debug()), GIT_EXAMPLE)?;
            let text = text.to_owned();
            match name {
                "git" => url = Some(text),
                "file" => file = Some(text),
                "branch" | "tag" | "rev" if reference.is_some() => {
                    let title = "an include takes only one of `branch`, `tag` and `rev`";
                    self.report(key, title, "remove all but one");
                }
                "branch" => reference = Some(Reference::Branch(text)),
                "tag" => reference = Some(Reference::Tag(text)),
                "rev" => reference = Some(Reference::Rev(text)),
                _ => self.unknown_field(key, "`path`, `git`, `file`, `branch`, `tag` or `rev`"),
            }
        }
        let path = self.required(item, "path", GIT_EXAMPLE)?;
        let path = self.path(path)?;
        if url.is_none() && file.is_none() && reference.is_none() {
            return Some(Include { path, remote: None });
        }
        self.required(item, "git", GIT_EXAMPLE)?;
        self.required(item, "file", GIT_EXAMPLE)?;
        let remote = Some(Remote {
            url: url?,
            file: file?,
            reference: reference.unwrap_or(Reference::DefaultBranch),
        });
        Some(Include { path, remote })
    }

    fn path(&mut self, value: &Value<'_>) -> Option<Located<String>> {
        let path = self.string(value, "the path of an include", "\"lints.toml\"")?;
        Some(self.place(value).with(path.to_owned()))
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

    fn required<'v, 'i>(
        &mut self,
        table: &'v Value<'i>,
        key: &str,
        example: &str,
    ) -> Option<&'v Value<'i>> {
        let value = table.get_ref().get(key);
        if value.is_none() {
            self.report(
                table,
                format!("missing field `{key}`"),
                format!("write it like `{example}`"),
            );
        }
        value
    }

    fn unknown_field(&mut self, key: &Key<'_>, expected: &str) {
        let title = format!("unknown field `{}`", key.get_ref().escape_debug());
        self.report(key, title, format!("use {expected}"));
    }
}
