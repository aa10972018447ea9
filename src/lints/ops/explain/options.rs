//! Traces how each layer sets, replaces or extends a lint's options.

use std::collections::BTreeSet;

use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{LintId, Tool};
use cargo_lint_table::options::Options;
use cargo_lint_table::options::{self, EXTEND, extended};
use cargo_lint_table::scope::Shape;
use cargo_lint_table::source::{Located, SourceText, printable};
use cargo_lint_table::version::Compiler;

use crate::core::{Package, Workspace};
use crate::lints::compile::clippy;
use crate::lints::ops::columns::Row;
use crate::lints::report;

#[derive(PartialEq)]
pub struct OptionHistory {
    pub title: String,
    pub rows: Vec<Row>,
}

pub struct OptionSources<'a> {
    pub ws: &'a Workspace<'a>,
    pub package: &'a Package,
    pub stack: &'a Stack,
    pub shape: Shape,
    pub compiler: Compiler,
}

/// One place that sets or extends an option.
struct Assignment {
    key: String,
    option: Located<toml::Value>,
    profile: Option<&'static str>,
}

impl OptionSources<'_> {
    /// Covers the options that the tool documents for `lint`, and those set in the lint's entries.
    pub fn histories(&self, lint: &LintId, documented: &[String]) -> Vec<OptionHistory> {
        let entries = self.stack.layers.iter().flat_map(|layer| layer.entries());
        let written = entries
            .filter(|entry| entry.id == *lint && lint.tool.takes_options())
            .flat_map(|entry| &entry.options);
        let written = written.map(|(name, option)| extended(name, &option.value).unwrap_or(name));
        let names: BTreeSet<_> = written
            .chain(documented.iter().map(String::as_str))
            .collect();
        names
            .into_iter()
            .map(|name| self.history(&lint.tool, name))
            .collect()
    }

    fn history(&self, tool: &Tool, name: &str) -> OptionHistory {
        let base = self.ws.gctx().cwd();
        let extension = format!("{EXTEND}{name}");
        let mut assignments = Vec::from_iter(self.in_clippy_toml(tool, name));
        for scope in self.shape.scopes() {
            for section in self
                .stack
                .sections()
                .filter(|section| section.address.scope == scope && section.address.tool == *tool)
            {
                for key in [name, &extension] {
                    let own = section
                        .options(self.compiler)
                        .filter(|(written, _)| *written == key);
                    assignments.extend(own.map(|(key, option)| Assignment {
                        key: key.clone(),
                        option: option.clone(),
                        profile: section.address.root.profile(),
                    }));
                }
            }
        }
        let (mut merged, mut rows) = (Options::new(), Vec::new());
        for Assignment {
            key,
            option,
            profile,
        } in &assignments
        {
            let action = match merged.is_empty() {
                _ if *key == extension => "extends",
                true => "sets",
                false => "replaces",
            };
            options::merge(&mut merged, [(key, option)].into_iter());
            let mut row = Row::default()
                .cell("")
                .cell(action)
                .cell(report::location(&option.place, base));
            row.details.push(printable(&option.value.to_string()));
            row.details
                .extend(profile.map(|name| format!("profile: {name}")));
            rows.push(row);
        }
        let value = match (merged.get(name), merged.get(&extension)) {
            (Some(set), _) => set.value.to_string(),
            (None, Some(added)) if options::default_of(name).is_some() => {
                format!("its default, and {}", added.value)
            }
            (None, Some(added)) => added.value.to_string(),
            (None, None) => "its default".to_owned(),
        };
        OptionHistory {
            title: printable(&format!("option `{name}`: {value}")),
            rows,
        }
    }

    fn in_clippy_toml(&self, tool: &Tool, name: &str) -> Option<Assignment> {
        let path = clippy::users_file(self.package, self.ws).filter(|_| *tool == Tool::Clippy)?;
        let source = SourceText::file(&path, std::fs::read_to_string(&path).ok()?);
        let span = toml::de::DeTable::parse(&source.text)
            .ok()?
            .get_ref()
            .get_key_value(name)?
            .0
            .span();
        let value = source.text.parse::<toml::Table>().ok()?.remove(name)?;
        Some(Assignment {
            key: name.to_owned(),
            option: source.place(span).with(value),
            profile: None,
        })
    }
}
