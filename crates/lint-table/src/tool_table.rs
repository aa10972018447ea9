//! The table in `package.metadata` from which a third-party tool reads its levels.
//!
//! Each package gets all its merged entries and no `priority`, since such tools differ from us, and
//! from each other, in how they inherit and order entries.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools as _;
use toml::Value;
use toml_edit::{DocumentMut, Item, Key, Table};

use crate::catalog::Catalog;
use crate::edit::{Editor, comments_of, pairs};
use crate::flags::{Flag, Levels};
use crate::generate::{MARK, NotATable, headers, heading, table_at, without_marks};
use crate::layer::Root;
use crate::merge::{MergedTable, Stack};
use crate::name::{Level, LintId, Tool};
use crate::plan::Plan;
use crate::scope::Shape;
use crate::version::Compiler;

const METADATA: [&str; 2] = ["package", "metadata"];

/// The entries of a tool's table, by name.
pub type Entries = BTreeMap<String, Value>;

/// What one package's layers say about one tool.
#[non_exhaustive]
pub struct ToolTable {
    tool: Tool,
    merged: MergedTable,
    /// The level of each entry in this table.
    levels: BTreeMap<LintId, Level>,
    /// The entries that have a stricter level somewhere, which this table can't express.
    pub weakened: BTreeSet<LintId>,
}

/// A tool's table as it stands in a manifest.
#[non_exhaustive]
pub struct Existing {
    /// Anything but a table is a single entry with an empty name.
    pub entries: Entries,
    /// The comment above it.
    pub heading: String,
    /// Whether it has other comments.
    pub has_comments: bool,
    has_subtables: bool,
}

impl ToolTable {
    /// Where scopes differ an entry gets its most lenient level, and `forbid` becomes `deny`.
    pub fn new(stack: &Stack, tool: &Tool) -> ToolTable {
        let mut merged = stack.resolve(Shape::default(), Compiler::ANY);
        merged.settings.retain(|id, _| id.tool == *tool);
        let levels = merged.settings.iter();
        let levels = levels.filter_map(|(id, it)| Some((id.clone(), it.level()?.min(Level::Deny))));
        let mut levels: BTreeMap<_, _> = levels.collect();
        let shapes = stack.distinct_shapes().into_iter();
        let scoped = shapes.flat_map(|shape| stack.resolve(shape, Compiler::ANY).settings);
        let scoped = scoped.filter(|(id, _)| id.tool == *tool);
        let scoped = scoped
            .filter_map(|(id, it)| Some((id, it.level()?)))
            .collect_vec();
        for (id, level) in &scoped {
            levels
                .entry(id.clone())
                .and_modify(|known| *known = (*known).min(*level));
        }
        let is_weaker =
            |(id, level): &(LintId, Level)| *levels.get(id).unwrap_or(&Level::Allow) < *level;
        let weakened = scoped
            .into_iter()
            .filter(is_weaker)
            .map(|(id, _)| id)
            .collect();
        ToolTable {
            tool: tool.clone(),
            merged,
            levels,
            weakened,
        }
    }

    /// Each entry under its own name.
    pub fn entries(&self) -> Entries {
        self.with_levels(&self.levels)
    }

    /// The entries with their groups replaced by lints, if the order of their names would give other levels.
    pub fn expanded(&self, catalog: &Catalog) -> Option<Entries> {
        let flag = |id: &LintId| {
            Some(Flag {
                level: *self.levels.get(id)?,
                id: id.clone(),
            })
        };
        let plan = Plan::new(&self.merged, &BTreeSet::from([self.tool.clone()]), catalog);
        let ours = plan
            .steps
            .iter()
            .filter_map(|step| flag(step.setting.id()))
            .collect_vec();
        let by_name = self.levels.keys().filter_map(flag).collect_vec();
        let (ours, by_name) = (Levels::of(&ours, catalog), Levels::of(&by_name, catalog));
        let levels = ours
            .iter()
            .map(|(lint, decision)| (lint.clone(), decision.level));
        (!ours.differences(&by_name, catalog).is_empty())
            .then(|| self.with_levels(&levels.collect()))
    }

    /// Without the tool's catalog: an entry that wins by its name, and one that it likely should not override.
    pub fn likely_conflict(&self) -> Option<(&LintId, &LintId)> {
        let priority = |id: &LintId| self.merged.settings[id].priority();
        // The names of groups are single words.
        let is_exception =
            |id: &LintId, to: &LintId| id.name.contains('_') && !to.name.contains('_');
        let mut pairs = self.levels.iter().array_combinations();
        pairs.find_map(|[(first, level), (later, other)]| {
            let should_win = priority(first) > priority(later)
                || (priority(first) == priority(later) && is_exception(first, later));
            (level != other && should_win).then_some((later, first))
        })
    }

    /// Whether an entry of this table gives a lint of `id` less than `level`.
    pub fn is_weaker(&self, id: &LintId, level: Level, catalog: &Catalog) -> bool {
        // Only an entry for the same name or for a group around it can take its place.
        let mut entries = self
            .levels
            .iter()
            .filter(|(name, _)| catalog.covers(name, id));
        match self.levels.get(id) {
            Some(own) => *own < level,
            None => entries.any(|(_, own)| *own < level),
        }
    }

    fn with_levels(&self, levels: &BTreeMap<LintId, Level>) -> Entries {
        let mut fields = BTreeMap::<&LintId, toml::Table>::new();
        for (id, level) in levels {
            fields
                .entry(id)
                .or_default()
                .insert("level".to_owned(), level.as_str().into());
        }
        for (id, setting) in &self.merged.settings {
            for (name, option) in &setting.options {
                fields
                    .entry(id)
                    .or_default()
                    .insert(name.clone(), option.value.clone());
            }
        }
        let entry =
            |(id, fields): (&LintId, toml::Table)| (id.name.clone(), shortest(fields.into()));
        fields.into_iter().map(entry).collect()
    }
}

/// `"warn"` for `{ level = "warn" }`.
fn shortest(entry: Value) -> Value {
    let only = entry.as_table().filter(|fields| fields.len() == 1);
    only.and_then(|fields| fields.get("level"))
        .cloned()
        .unwrap_or(entry)
}

impl Existing {
    /// The table at `keys` below `package.metadata`, if there is one.
    pub fn read(editor: &Editor, keys: &[String]) -> Option<Existing> {
        let path = || METADATA.into_iter().chain(keys.iter().map(String::as_str));
        let item = path().try_fold(editor.document.as_item(), |item, key| item.get(key))?;
        let document: Value = editor
            .document
            .to_string()
            .parse::<toml::Table>()
            .ok()?
            .into();
        let entries = match path()
            .try_fold(&document, |value, key| value.get(key))?
            .clone()
        {
            Value::Table(entries) => entries
                .into_iter()
                .map(|(name, it)| (name, shortest(it)))
                .collect(),
            other => Entries::from([(String::new(), other)]),
        };
        let children = item.as_table_like().map(pairs).unwrap_or_default();
        let heading = item.as_table().map_or("", comment_above);
        let mut above = path().dropping_back(1);
        let parent = above.try_fold(editor.document.as_item(), |item, key| item.get(key))?;
        let (key, _) = parent.as_table_like()?.get_key_value(keys.last()?)?;
        let own_comments = comments_of(&(key.clone(), item.clone())).len();
        let is_comment = |line: &&str| line.trim_start().starts_with('#');
        Some(Existing {
            entries,
            heading: heading.to_owned(),
            has_comments: own_comments > heading.lines().filter(is_comment).count()
                || children.iter().any(|pair| !comments_of(pair).is_empty()),
            has_subtables: children
                .iter()
                .any(|(_, child)| !headers(Some(child)).is_empty()),
        })
    }

    /// Whether `cargo lints sync` wrote all of it.
    pub fn is_generated(&self) -> bool {
        self.heading.contains(MARK) && !self.has_subtables
    }
}

fn comment_above(table: &Table) -> &str {
    table
        .decor()
        .prefix()
        .and_then(|raw| raw.as_str())
        .unwrap_or_default()
}

/// The keys of each table below `package.metadata` that `cargo lints sync` wrote.
pub fn generated(editor: &Editor) -> Vec<Vec<String>> {
    let metadata = METADATA
        .iter()
        .try_fold(editor.document.as_item(), |item, key| item.get(key));
    let mut pending = Vec::from_iter(
        metadata
            .and_then(Item::as_table)
            .map(|table| (Vec::new(), table)),
    );
    let mut found = Vec::new();
    while let Some((keys, table)) = pending.pop() {
        if comment_above(table).contains(MARK) && !keys.is_empty() {
            found.push(keys);
            continue;
        }
        let children = table
            .iter()
            .filter(|(key, _)| !keys.is_empty() || *key != crate::layer::SOURCE_KEY);
        pending.extend(children.filter_map(|(key, child)| {
            Some(([&keys[..], &[key.to_owned()]].concat(), child.as_table()?))
        }));
    }
    found
}

/// Replaces the table at `keys`, or removes it if there are no `entries`.
///
/// Its comment points to `source`, and ends with `remark`. A new one goes after the package's other metadata.
pub fn write(
    editor: &mut Editor,
    keys: &[String],
    entries: &Entries,
    source: Root,
    remark: &str,
) -> Result<(), NotATable> {
    let last = headers(editor.document.get(METADATA[0]))
        .iter()
        .filter_map(|table| table.position())
        .max();
    let (name, parents) = keys.split_last().ok_or(NotATable)?;
    let path = METADATA
        .into_iter()
        .chain(parents.iter().map(String::as_str));
    let parent = table_at(editor, &path.collect_vec())?;
    let old = parent.remove(name);
    let old = old
        .as_ref()
        .and_then(Item::as_table)
        .filter(|old| old.position().is_some());
    // A comment above the old table may be about something else, so it is kept.
    let above = without_marks(old.map_or("\n", comment_above));
    if entries.is_empty() {
        if !above.trim().is_empty() {
            let trailing = editor.document.trailing().as_str().unwrap_or_default();
            editor.document.set_trailing(above + trailing);
        }
        return Ok(());
    }
    let lines = entries
        .iter()
        .map(|(name, entry)| format!("{} = {entry}\n", Key::new(name)));
    let document: DocumentMut = String::from_iter(lines)
        .parse()
        .expect("the text is our own");
    let mut table = document.into_table();
    if let Some(old) = old {
        crate::layout::keep(&mut table, old);
    }
    table
        .decor_mut()
        .set_prefix(format!("{above}{}{remark}\n", heading(source)));
    table.set_position(old.and_then(Table::position).or(last));
    parent.insert_formatted(&Key::new(name), Item::Table(table));
    Ok(())
}
