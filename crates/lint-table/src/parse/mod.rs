//! From TOML with spans to a [`Layer`].
//!
//! Parsing goes on after a problem, leaving out only the value at fault.

mod entry;
mod lists;

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::layer::{Address, Entry, Layer, Root, Section};
use crate::name::{Level, LintId, Tool};
use crate::problem::{Problem, closest};
use crate::scope::Kind;
use crate::source::{Origin, Place, Source};

/// What holds a table. Only a package can inherit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    Package,
    Workspace,
    IncludedFile,
    Config,
}

impl Holder {
    pub fn root(self) -> Root {
        match self {
            Holder::Workspace => Root::WorkspaceLints,
            Holder::Package | Holder::IncludedFile | Holder::Config => Root::Lints,
        }
    }
}

/// Reads the table of `holder` from `document`, which was parsed from `source`.
pub fn table(
    source: &Arc<Source>,
    document: &DeTable<'_>,
    holder: Holder,
    problems: &mut Vec<Problem>,
) -> Option<Layer> {
    let parent = match holder {
        Holder::Workspace => document.get("workspace")?.get_ref().as_table()?,
        Holder::Package | Holder::IncludedFile | Holder::Config => document,
    };
    let (key, value) = parent.get_key_value("lints")?;
    let mut parser = Parser {
        source,
        holder,
        layer: Layer::empty(source.place(key.span())),
        problems,
    };
    for (key, value) in parser.fields(value, "`lints`", "[lints.rust]") {
        parser.top_level(key, value);
    }
    if holder == Holder::IncludedFile {
        let others = document.keys().filter(|key| key.get_ref() != "lints");
        others.for_each(|key| parser.unused(None, key));
    }
    Some(parser.layer)
}

/// The keys of a manifest's `[package]` that were meant for its `[lints]`.
pub fn misplaced_in_package(source: &Arc<Source>, document: &DeTable<'_>) -> Vec<Problem> {
    let package = document
        .get("package")
        .and_then(|package| package.get_ref().as_table());
    let is_meant_for_lints = |(key, value): &(&Key<'_>, &Value<'_>)| {
        key.get_ref() == "workspace" && value.get_ref().as_bool() == Some(true)
    };
    let report = |(key, _): (&Key<'_>, _)| {
        let title = "`workspace = true` does not belong in `[package]`";
        let help = "to inherit the workspace's lints, move it to `[lints]`";
        Problem::new(&source.place(key.span()), title, help)
    };
    package
        .into_iter()
        .flatten()
        .filter(is_meant_for_lints)
        .map(report)
        .collect()
}

/// Like [`table`], from text.
pub fn text(source: &Arc<Source>, holder: Holder, problems: &mut Vec<Problem>) -> Option<Layer> {
    match DeTable::parse(&source.text) {
        Ok(document) => table(source, document.get_ref(), holder, problems),
        Err(error) => {
            let place = source.place(error.span().unwrap_or(0..0));
            let help = "correct the TOML syntax here";
            problems.push(Problem::new(&place, error.message(), help));
            None
        }
    }
}

/// The start of `CARGO_LINTS_<TOOL>_<LINT>`.
pub const VARIABLE_PREFIX: &str = "CARGO_LINTS_";

/// Reads one `CARGO_LINTS_<TOOL>_<LINT>=level`.
pub fn variable(name: &str, value: &str, problems: &mut Vec<Problem>) -> Option<Layer> {
    let source = Source::new(Origin::Variable(name.to_owned()), format!("{name}={value}"));
    let name_place = source.place(0..name.len());
    let value_place = source.place(name.len() + 1..source.text.len());

    let words = name.strip_prefix(VARIABLE_PREFIX)?.to_lowercase();
    let Ok(id) = words.replacen('_', "::", 1).parse::<LintId>() else {
        problems.push(misnamed_variable(&name_place));
        return None;
    };
    if !words.contains('_') {
        problems.push(misnamed_variable(&name_place));
        return None;
    }
    let Some(level) = Level::parse(value) else {
        problems.push(entry::unknown_level(value, &value_place));
        return None;
    };

    let address = Address {
        root: Root::Lints,
        scope: None,
        tool: id.tool.clone(),
    };
    let mut entry = Entry::new(id, address.clone(), name_place.with(name.to_owned()));
    entry.level = Some(value_place.with(level));
    let mut layer = Layer::empty(name_place.clone());
    layer.sections.push(Section {
        address,
        place: name_place,
        entries: vec![Arc::new(entry)],
        metadata: None,
    });
    Some(layer)
}

fn misnamed_variable(place: &Place) -> Problem {
    Problem::new(
        place,
        "this variable does not name a tool and a lint",
        "write `CARGO_LINTS_<TOOL>_<LINT>`, as in `CARGO_LINTS_RUST_UNSAFE_CODE`",
    )
}

type Key<'i> = Spanned<DeString<'i>>;
type Value<'i> = Spanned<DeValue<'i>>;

struct Parser<'a> {
    source: &'a Arc<Source>,
    holder: Holder,
    layer: Layer,
    problems: &'a mut Vec<Problem>,
}

impl Parser<'_> {
    fn top_level(&mut self, key: &Key<'_>, value: &Value<'_>) {
        match key.get_ref().as_ref() {
            "workspace" => self.inheritance(key, value),
            "include" => self.includes(value),
            "tools" => self.tools(value),
            "for" => {
                for (kind, tools) in self.fields(value, "`for`", "[lints.for.test.rust]") {
                    self.scope(kind, tools);
                }
            }
            _ => self.section(None, key, value),
        }
    }

    fn inheritance(&mut self, key: &Key<'_>, value: &Value<'_>) {
        if self.holder != Holder::Package {
            let title = "only a package's `[lints]` can inherit from the workspace";
            self.report(key, title, "remove this key");
        } else if value.get_ref().as_bool() == Some(true) {
            self.layer.inherits = Some(self.place(key));
        } else {
            let help = "write `workspace = true` to inherit, or remove this key";
            self.report(value, "`lints.workspace` can only be `true`", help);
        }
    }

    fn scope(&mut self, key: &Key<'_>, value: &Value<'_>) {
        let written = key.get_ref();
        let Some(kind) = Kind::parse(written) else {
            let kinds = Kind::ALL.map(Kind::as_str);
            let help = match closest(written, kinds.map(|kind| (kind, kind))) {
                Some(kind) => format!("did you mean `{kind}`?"),
                None => format!("use one of `{}`", kinds.join("`, `")),
            };
            let title = format!("unknown kind of target `{}`", written.escape_debug());
            return self.report(key, title, help);
        };
        for (tool, lints) in self.fields(value, "a scope", "[lints.for.test.rust]") {
            self.section(Some(kind), tool, lints);
        }
    }

    fn section(&mut self, scope: Option<Kind>, key: &Key<'_>, value: &Value<'_>) {
        let written = key.get_ref().escape_debug();
        let mut address = Address {
            root: self.holder.root(),
            scope,
            tool: Tool::Rust,
        };
        if looks_like_an_entry(value) {
            let lint = key.get_ref().parse::<LintId>();
            let LintId { tool, name } = lint.unwrap_or(LintId::new(Tool::Rust, "dead_code"));
            let table = address.for_tool(&tool).dotted();
            let help = format!("lints go in their tool's table, as `{name}` in `[{table}]`");
            return self.report(key, format!("`{written}` is not a tool's table"), help);
        }
        let Some(tool) = Tool::parse(key.get_ref()) else {
            let help = "name a tool here, such as `rust`, `rustdoc` or `clippy`";
            return self.report(key, format!("`{written}` is not a valid tool name"), help);
        };
        address.tool = tool;

        let mut entries = Vec::new();
        let mut metadata = None;
        for (key, value) in self.fields(value, "a tool's lints", "[lints.rust]") {
            if key.get_ref() == "metadata" {
                metadata = Some(self.metadata(&address, value));
            } else {
                entries.extend(self.entry(&address, key, value).map(Arc::new));
            }
        }
        // Between two spellings of one name, priority decides and then strictness: never the
        // order of the keys.
        entries.sort_by_cached_key(|entry| {
            let strength = (entry.priority().unwrap_or(0), entry.level());
            (entry.id.name.clone(), strength, entry.key.value.clone())
        });
        self.layer.sections.push(Section {
            address,
            place: self.place(key),
            entries,
            metadata,
        });
    }

    /// The keys and values of `value`, which must be a table.
    fn fields<'v, 'i>(
        &mut self,
        value: &'v Value<'i>,
        what: &str,
        example: &str,
    ) -> Vec<(&'v Key<'i>, &'v Value<'i>)> {
        let table = value.get_ref().as_table();
        if table.is_none() {
            self.wrong_type(value, what, "a table", example);
        }
        table.into_iter().flatten().collect()
    }

    /// The items of `value`, which must be an array.
    fn items<'v, 'i>(
        &mut self,
        value: &'v Value<'i>,
        what: &str,
        example: &str,
    ) -> &'v [Value<'i>] {
        let array = value.get_ref().as_array();
        if array.is_none() {
            self.wrong_type(value, what, "an array", example);
        }
        array.map(|array| &array[..]).unwrap_or_default()
    }

    fn string<'v>(&mut self, value: &'v Value<'_>, what: &str, example: &str) -> Option<&'v str> {
        let string = value.get_ref().as_str();
        if string.is_none() {
            self.wrong_type(value, what, "a string", example);
        }
        string
    }

    fn wrong_type(&mut self, value: &Value<'_>, what: &str, expected: &str, example: &str) {
        let found = value.get_ref().type_str();
        let title = format!("expected {expected} for {what}, found {found}");
        self.report(value, title, format!("write it like `{example}`"));
    }

    fn unused(&mut self, parent: Option<&str>, key: &Key<'_>) {
        let parent = parent
            .map(|parent| format!("{parent}."))
            .unwrap_or_default();
        let path = format!("{parent}{}", key.get_ref().escape_debug());
        self.layer.unused.push(self.place(key).with(path));
    }

    fn report<T>(&mut self, at: &Spanned<T>, title: impl Into<String>, help: impl Into<String>) {
        self.problems
            .push(Problem::new(&self.place(at), title, help));
    }

    fn place<T>(&self, spanned: &Spanned<T>) -> Place {
        self.source.place(spanned.span())
    }
}

/// Whether a lint stands where a tool should: `[lints] dead_code = "deny"`.
fn looks_like_an_entry(value: &Value<'_>) -> bool {
    value.get_ref().as_str().and_then(Level::parse).is_some()
}
