//! One lint's entry, and the options that belong to its tool.

use serde::Deserialize as _;
use toml::de::{DeValue, ValueDeserializer};

use super::{Key, Parser, Value};
use crate::layer::{Address, Entry, Root};
use crate::name::{Level, LintId, Tool};
use crate::options::{EXTEND, Options};
use crate::problem::{Problem, closest};
use crate::scope::Kind;
use crate::source::{Located, Place, printable};
use crate::version::RustVersionReq;

impl Parser<'_> {
    pub(super) fn entry(
        &mut self,
        address: &Address,
        key: &Key<'_>,
        value: &Value<'_>,
    ) -> Option<Entry> {
        let written = key.get_ref();
        let Some(name) = address.tool.lint_name(written) else {
            self.problems
                .push(invalid_name(address, written, &self.place(key)));
            return None;
        };
        if self.is_misplaced(address, key, value) {
            return None;
        }
        let id = LintId::new(address.tool.clone(), &name);
        let mut entry = Entry::new(
            id,
            address.clone(),
            self.place(key).with(written.to_string()),
        );
        match value.get_ref() {
            DeValue::String(_) => entry.level = self.level(value),
            DeValue::Table(fields) => {
                self.reject_misspelt_level(fields);
                for (key, value) in fields {
                    self.field(&mut entry, key, value);
                }
            }
            _ => {
                let example = format!("{name} = \"warn\"");
                self.wrong_type(value, &format!("`{name}`"), "a level or a table", &example);
            }
        }
        Some(entry)
    }

    /// Reports a key that belongs in another table. Returns whether to skip it.
    fn is_misplaced(&mut self, address: &Address, key: &Key<'_>, value: &Value<'_>) -> bool {
        let (written, table) = (key.get_ref().as_ref(), address.dotted());
        let is_entry = matches!(value.get_ref(), DeValue::String(_) | DeValue::Table(_));
        if ["workspace", "include", "tools"].contains(&written) && !is_entry {
            let right_table = match (written, address.root.table()) {
                ("workspace", Root::WorkspaceLints) => Root::Lints.dotted(),
                ("workspace", Root::WorkspaceSource) => Root::Source.dotted(),
                (_, root) => root.dotted(),
            };
            let title = format!("`{written}` does not belong in `[{table}]`");
            self.report(key, title, format!("move it to `[{right_table}]`"));
            return true;
        }

        // With a dot for `::`, a lint's name is read as an option, and its level as the value.
        let Some(fields) = value
            .get_ref()
            .as_table()
            .filter(|fields| !fields.contains_key("level"))
        else {
            return false;
        };
        // `[lints.test.rust]` lacks its `for`, which `unknown_lints` reports.
        if Kind::parse(&address.tool.as_str().replace('_', "-")).is_some() {
            return false;
        }
        let other_tool = Tool::parse(written).filter(|tool| !tool.is_third_party());
        let lints = fields.iter().filter(|(_, value)| {
            super::looks_like_an_entry(value.get_ref().get("level").unwrap_or(value))
        });
        let mut found = false;
        for (name, _) in lints {
            let name = name.get_ref().escape_debug();
            let help = match &other_tool {
                Some(tool) => format!("write `{name}` in `[{}]`", address.for_tool(tool).dotted()),
                None if address.tool.is_third_party() => {
                    format!("for a lint with a path, write `\"{written}::{name}\"`")
                }
                None => continue,
            };
            let title = format!("`{written}.{name}` in `[{table}]` sets no level");
            self.layer
                .misplaced
                .push(Problem::new(&self.place(key), title, help));
            found = true;
        }
        // A third-party tool may have an option whose value looks like a level.
        found && other_tool.is_some()
    }

    pub(super) fn metadata(&mut self, address: &Address, value: &Value<'_>) -> Options {
        let path = format!("{}.metadata", address.dotted());
        let mut options = Options::new();
        for (key, value) in self.fields(value, "`metadata`", "[lints.clippy.metadata]") {
            if !address.tool.takes_options() {
                self.unused(Some(&path), key);
            }
            options.extend(self.option(&address.tool, key, value));
        }
        options
    }

    /// Any field can be an option, so `levle = "deny"` would silently lose a denial.
    fn reject_misspelt_level(&mut self, fields: &toml::de::DeTable<'_>) {
        if fields.contains_key("level") {
            return;
        }
        for (key, value) in fields {
            let is_near = closest(key.get_ref(), [("level", ()), ("lvl", ())]).is_some();
            if is_near && super::looks_like_an_entry(value) {
                let title = format!("unknown field `{}`", key.get_ref().escape_debug());
                let problem = Problem::new(&self.place(key), title, "did you mean `level`?");
                self.problems
                    .push(problem.replace(&self.place(key), "level"));
            }
        }
    }

    fn field(&mut self, entry: &mut Entry, key: &Key<'_>, value: &Value<'_>) {
        let place = self.place(value);
        let path = || format!("{}.{}", entry.address.dotted(), entry.key.value);
        match key.get_ref().as_ref() {
            "level" => entry.level = self.level(value),
            "priority" => entry.priority = self.priority(value).map(|number| place.with(number)),
            "reason" => {
                let reason = self.string(value, "`reason`", "reason = \"public API\"");
                entry.reason = reason.map(|reason| place.with(printable(reason)));
            }
            "rust-version" => entry.gate = self.rust_version(value).map(|req| place.with(req)),
            "check-cfg" if entry.id == LintId::unexpected_cfgs() => {
                let specs = self.items(value, "`check-cfg`", "check-cfg = [\"cfg(loom)\"]");
                entry.check_cfg = specs
                    .iter()
                    .filter_map(|spec| self.check_cfg(spec))
                    .collect();
            }
            "check-cfg" => self.unused(Some(&path()), key),
            _ => {
                if !entry.id.tool.takes_options() {
                    self.unused(Some(&path()), key);
                }
                entry
                    .options
                    .extend(self.option(&entry.id.tool, key, value));
            }
        }
    }

    fn level(&mut self, value: &Value<'_>) -> Option<Located<Level>> {
        let text = self.string(value, "`level`", "level = \"warn\"")?;
        let level = Level::parse(text);
        if level.is_none() {
            self.problems.push(unknown_level(text, &self.place(value)));
        }
        level.map(|level| self.place(value).with(level))
    }

    fn priority(&mut self, value: &Value<'_>) -> Option<i8> {
        let Some(number) = value.get_ref().as_integer() else {
            self.wrong_type(value, "`priority`", "an integer", "priority = -1");
            return None;
        };
        let priority = i8::from_str_radix(number.as_str(), number.radix()).ok();
        if priority.is_none() {
            let help = "use a number from -128 to 127";
            self.report(value, "`priority` is out of range", help);
        }
        priority
    }

    fn rust_version(&mut self, value: &Value<'_>) -> Option<RustVersionReq> {
        let text = self.string(value, "`rust-version`", "rust-version = \"1.79\"")?;
        let requirement = RustVersionReq::parse(text);
        if requirement.is_none() {
            let title = format!("`{}` is not a Rust version", text.escape_debug());
            self.report(
                value,
                title,
                "write a version like \"1.79\", or \"nightly\"",
            );
        }
        requirement
    }

    fn check_cfg(&mut self, value: &Value<'_>) -> Option<Located<String>> {
        let text = self.string(value, "an item of `check-cfg`", "\"cfg(loom)\"")?;
        // An argument file holds one argument a line.
        let spec = text.replace(['\r', '\n', '\t'], " ");
        // Only a rough check: rustc validates the rest, and accepts comments around the call.
        let call = spec
            .split_once("cfg")
            .and_then(|(_, rest)| rest.split_once('('));
        let is_call = call.is_some_and(|(_, rest)| rest.contains(')'));
        if !is_call || spec.contains(char::is_control) {
            let title = format!("`{}` is not a `check-cfg` item", text.escape_debug());
            self.report(value, title, "write it like `\"cfg(loom)\"`");
            return None;
        }
        Some(self.place(value).with(spec))
    }

    fn option(
        &mut self,
        tool: &Tool,
        key: &Key<'_>,
        value: &Value<'_>,
    ) -> Option<(String, Located<toml::Value>)> {
        if *tool == Tool::Clippy && key.get_ref().starts_with(EXTEND) && !value.get_ref().is_array()
        {
            let name = key.get_ref().escape_debug();
            self.wrong_type(
                value,
                &format!("`{name}`"),
                "an array",
                &format!("{name} = [..]"),
            );
            return None;
        }
        match toml::Value::deserialize(ValueDeserializer::from(value.clone())) {
            Ok(option) => Some((key.get_ref().to_string(), self.place(key).with(option))),
            Err(error) => {
                self.report(value, error.message(), "use a value that TOML can hold");
                None
            }
        }
    }
}

pub(super) fn unknown_level(text: &str, place: &Place) -> Problem {
    let help = match closest(text, Level::ALL.map(|level| (level.as_str(), level))) {
        Some(level) => format!("did you mean `{level}`?"),
        None => "use `allow`, `warn`, `deny` or `forbid`".to_owned(),
    };
    Problem::new(
        place,
        format!("unknown lint level `{}`", text.escape_debug()),
        help,
    )
}

fn invalid_name(address: &Address, written: &str, place: &Place) -> Problem {
    let title = format!("`{}` is not a valid lint name", written.escape_debug());
    match written.parse::<LintId>() {
        Ok(LintId { tool, name }) if tool == address.tool => {
            let help = format!("leave out the tool: `{}.{name}`", address.dotted());
            Problem::new(place, title, help).replace(place, name)
        }
        Ok(LintId { tool, name }) => {
            let table = address.for_tool(&tool).dotted();
            Problem::new(
                place,
                title,
                format!("write it in its tool's table: `{table}.{name}`"),
            )
        }
        Err(_) => Problem::new(
            place,
            title,
            "a lint name has only letters, digits, `_` and `-`",
        ),
    }
}
