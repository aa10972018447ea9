//! The `profile` key.

use std::sync::Arc;

use toml::de::{DeTable, DeValue};

use super::{Key, Parser, Value, looks_like_an_entry};
use crate::layer::{Layer, Profile};
use crate::name::RESERVED_KEYS;
use crate::problem::closest;
use crate::profile;
use crate::source::Located;

const EXAMPLE: &str = "[lints.profile.ci.rust]";

/// A third-party tool may be named `profile`. Its table has entries, where profiles have tables.
pub(super) fn is_a_tools_table(value: &Value<'_>) -> bool {
    let is_entry = |value: &Value<'_>| {
        let mut fields = ["level", "priority", "reason", "rust-version"].into_iter();
        looks_like_an_entry(value)
            || fields.any(|field| {
                value
                    .get_ref()
                    .get(field)
                    .is_some_and(|field| !field.get_ref().is_table())
            })
    };
    let table = value.get_ref().as_table();
    let is_profile = |value: &Value<'_>| {
        ["inherits", "for", "rust", "rustdoc", "clippy", "cargo"]
            .iter()
            .any(|key| value.get_ref().get(*key).is_some())
    };
    let has_options = |table: &DeTable<'_>| {
        table
            .get("metadata")
            .and_then(|value| value.get_ref().as_table())
            .is_some_and(|options| !options.is_empty())
    };
    table.is_some_and(|table| {
        !table.values().any(is_profile) && (table.values().any(is_entry) || has_options(table))
    })
}

impl Parser<'_> {
    pub(super) fn profiles(&mut self, value: &Value<'_>) {
        for (key, value) in self.fields(value, "`profile`", EXAMPLE) {
            if let Some(name) = self.profile_name(key.get_ref(), key) {
                let profile = self.profile(&name, value);
                self.layer.profiles.insert(name.value, profile);
            }
        }
    }

    fn profile(&mut self, name: &Located<String>, value: &Value<'_>) -> Profile {
        let own = Layer {
            root: self.layer.root.in_profile(&name.value),
            ..Layer::empty(name.place.clone())
        };
        let outer = std::mem::replace(&mut self.layer, own);
        let mut inherits = None;
        for (key, value) in self.fields(value, "a profile", EXAMPLE) {
            match key.get_ref().as_ref() {
                "inherits" => {
                    let parent = self.string(value, "`inherits`", "inherits = \"ci\"");
                    inherits = parent.and_then(|parent| self.profile_name(parent, value));
                }
                "for" => self.top_level(key, value),
                other if RESERVED_KEYS.contains(&other) || other == profile::KEY => {
                    let help = format!("move it to `[{}]`", outer.root.dotted());
                    self.report(key, format!("`{other}` does not belong in a profile"), help);
                }
                _ if self.report_common_mistake(&name.value, key, value) => {}
                _ => self.section(None, key, value),
            }
        }
        let mut own = std::mem::replace(&mut self.layer, outer);
        // These are reported whichever profile is selected.
        self.layer.unused.append(&mut own.unused);
        self.layer.misplaced.append(&mut own.misplaced);
        Profile {
            inherits,
            layer: Arc::new(own),
        }
    }

    fn report_common_mistake(&mut self, name: &str, key: &Key<'_>, value: &Value<'_>) -> bool {
        let written = key.get_ref().escape_debug();
        let is_string = matches!(value.get_ref(), DeValue::String(_));
        if is_string && closest(key.get_ref(), [("inherits", ())]).is_some() {
            self.report(
                key,
                format!("unknown field `{written}`"),
                "did you mean `inherits`?",
            );
        } else if looks_like_an_entry(value)
            && ["rust", "rustdoc", "clippy", "cargo"].contains(&name)
        {
            let help = format!(
                "write `[{}.profile.<name>.{name}]`",
                self.layer.root.table().dotted()
            );
            self.report(key, format!("the profile of `{written}` has no name"), help);
        } else {
            return false;
        }
        true
    }

    fn profile_name<T>(&mut self, name: &str, at: &toml::Spanned<T>) -> Option<Located<String>> {
        if !profile::is_valid_name(name) {
            let title = format!("`{}` is not a valid profile name", name.escape_debug());
            self.report(
                at,
                title,
                "a profile's name has only letters, digits, `_` and `-`",
            );
            return None;
        }
        Some(self.place(at).with(name.to_owned()))
    }
}
