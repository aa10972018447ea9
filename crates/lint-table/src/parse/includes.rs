//! The `include` key.

use toml::de::DeValue;

use super::{Parser, Value};
use crate::layer::{Include, Reference, Remote};
use crate::source::Located;

const GIT_EXAMPLE: &str = "{ path = \"lints/acme.toml\", git = \"URL\", file = \"strict.toml\" }";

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
}
