//! Edits the lints tables of a file, keeping its comments, order, line ends and byte-order mark.

use std::collections::{HashMap, VecDeque};

use toml_edit::{Decor, DocumentMut, InlineTable, Item, Key, Table, TableLike, TomlError, Value};

use crate::comments::{self, Comments};
use crate::layer::{Address, Root};
use crate::layout;
pub use crate::layout::pairs;
use crate::name::{Level, LintId};
use crate::parse::uses_source_tables;
use crate::problem::Fix;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A TOML file being edited in memory.
#[derive(Clone)]
pub struct Editor {
    original: String,
    /// The edited document. Direct changes are not redirected to a source table.
    pub document: DocumentMut,
}

/// The fields to write into an entry. Those left out stay as they are.
#[derive(Clone, Debug, Default)]
pub struct Fields {
    /// The new `level`.
    pub level: Option<Level>,
    /// The new `priority`.
    pub priority: Option<i8>,
    /// The new `reason`.
    pub reason: Option<String>,
}

/// A key and its value, with their comments.
pub type Pair = (Key, Item);

impl Editor {
    /// Starts editing `text`.
    pub fn parse(text: &str) -> Result<Editor, TomlError> {
        let document = text.trim_start_matches(BYTE_ORDER_MARK).parse()?;
        let original = text.to_owned();
        Ok(Editor { original, document })
    }

    /// The edited file. Existing lines keep their line endings, and new ones get the most common.
    pub fn text(&self) -> String {
        let original = self.original.trim_start_matches(BYTE_ORDER_MARK);
        let mut line_ends: HashMap<&str, VecDeque<&str>> = HashMap::new();
        for line in original
            .split_inclusive('\n')
            .filter(|line| line.ends_with('\n'))
        {
            let (content, end) = line.split_at(line.trim_end_matches(['\r', '\n']).len());
            line_ends.entry(content).or_default().push_back(end);
        }
        let is_mostly_crlf = original.matches("\r\n").count() * 2 > original.matches('\n').count();
        let usual_end = if is_mostly_crlf { "\r\n" } else { "\n" };

        let mut text = self.original[..self.original.len() - original.len()].to_owned();
        for line in layout::render(&self.document).lines() {
            let end = line_ends.get_mut(line).and_then(VecDeque::pop_front);
            text.extend([line, end.unwrap_or(usual_end)]);
        }
        if !original.is_empty() && !original.ends_with('\n') {
            text.truncate(text.trim_end_matches(['\r', '\n']).len());
        }
        text
    }

    /// The source table if the file has one, or else `root`. Edits to `root` are redirected there.
    pub fn effective_root(&self, root: Root) -> Root {
        let mut keys = root.source().keys().iter();
        let source = keys.try_fold(self.document.as_item(), |item, key| item.get(key));
        match source.is_some() && uses_source_tables(&self.original) {
            true => root.source(),
            false => root,
        }
    }

    fn redirect<'p>(&self, path: &[&'p str]) -> Vec<&'p str> {
        let within = |root: Root| {
            Some(
                [
                    self.effective_root(root).keys(),
                    path.strip_prefix(root.keys())?,
                ]
                .concat(),
            )
        };
        let redirected = [Root::Lints, Root::WorkspaceLints]
            .into_iter()
            .find_map(within);
        redirected.unwrap_or_else(|| path.to_vec())
    }

    /// Makes sure that the file has the table, even if it stays empty.
    pub fn ensure_root(&mut self, root: Root) {
        self.ensure_table(root.keys());
    }

    fn ensure_table(&mut self, path: &[&str]) {
        if let Some(table) = self.create(path).as_table_mut()
            && table.is_empty()
        {
            table.set_implicit(false);
            table.set_dotted(false);
        }
    }

    /// Adds `workspace = true` to `[lints]`, unless it has that key.
    pub fn inherit(&mut self) {
        if self
            .table(Root::Lints.keys())
            .is_none_or(|lints| !lints.contains_key("workspace"))
        {
            self.put(
                Root::Lints.keys(),
                (Key::new("workspace"), toml_edit::value(true)),
            );
        }
    }

    /// Writes `fields` into the entry for `name`, however it is spelled, or into a new one.
    pub fn set(&mut self, address: &Address, name: &str, fields: &Fields) {
        let spellings = self.spellings(address, name);
        if spellings.is_empty() {
            let mut item = Item::None;
            write_fields(&mut item, fields);
            self.put(&address.keys(), (Key::new(name), item));
        }
        for spelling in spellings {
            write_fields(&mut self.create(&address.keys())[&spelling], fields);
        }
    }

    /// The keys under which the entry for `name` is written.
    pub fn spellings(&self, address: &Address, name: &str) -> Vec<String> {
        let keys = self.redirect(&address.keys());
        let table = keys
            .iter()
            .try_fold(self.document.as_item(), |item, key| item.get(key));
        let entries = table
            .and_then(Item::as_table_like)
            .into_iter()
            .flat_map(TableLike::iter);
        entries
            .filter(|(key, _)| address.tool.lint_name(key).as_deref() == Some(name))
            .map(|(key, _)| key.to_owned())
            .collect()
    }

    /// Removes `key` from the table at `path`, and then each table that this leaves empty.
    ///
    /// The key's own comments go with it. A heading shared with the next keys stays, and so does a
    /// standalone paragraph.
    pub fn take(&mut self, path: &[&str], key: &str) -> Option<Pair> {
        let table = self.table(path)?;
        let leftover = comments::pass_to_neighbours(table, key);
        let pair = (table.key(key)?.clone(), table.remove(key)?);
        self.keep_at_end(path, &leftover);
        let mut path = &self.redirect(path)[..];
        while let Some((name, parent)) = path.split_last() {
            // A profile that is selected somewhere must stay defined.
            if parent.last() == Some(&crate::profile::KEY)
                && self
                    .create(path)
                    .as_table_like()
                    .is_some_and(TableLike::is_empty)
            {
                self.ensure_table(path);
                break;
            }
            // Members may inherit the first, and without a source table a stale plain one would
            // apply.
            let mut kept_when_empty =
                [Root::WorkspaceLints, Root::Source, Root::WorkspaceSource].into_iter();
            if let Some(root) = kept_when_empty.find(|root| path == root.keys()) {
                self.ensure_root(root);
                break;
            }
            let parent_table = self.table(parent)?;
            let table = parent_table.get_mut(name)?;
            if has_commented_header(table) {
                self.remove_empty_table_if_inheriting(path);
                break;
            }
            if !table.as_table_like()?.is_empty() {
                // The header of a table that holds only other tables is no longer needed.
                table
                    .as_table_mut()
                    .into_iter()
                    .for_each(|table| table.set_implicit(true));
                break;
            }
            parent_table.remove(name);
            path = parent;
        }
        Some(pair)
    }

    /// Stock Cargo rejects even an empty table beside `workspace = true`, so only its comments
    /// stay.
    fn remove_empty_table_if_inheriting(&mut self, path: &[&str]) -> Option<()> {
        let (name, parent) = path.split_last()?;
        let parent = self
            .create(parent)
            .as_table_mut()
            .filter(|parent| parent.contains_key("workspace") && !parent.is_dotted())?;
        parent
            .get(name)?
            .as_table()
            .filter(|table| table.is_empty())?;
        let lines = comments_of(&parent.remove_entry(name)?);
        let above = parent
            .decor()
            .prefix()
            .and_then(|raw| raw.as_str())
            .unwrap_or("\n");
        let above = lines
            .iter()
            .fold(above.to_owned(), |above, line| format!("{above}#{line}\n"));
        parent.decor_mut().set_prefix(above);
        Some(())
    }

    /// Whether the table at `path` has its keys on lines of their own.
    pub fn has_lines(&mut self, path: &[&str]) -> bool {
        self.create(path).is_table()
    }

    /// Writes `lines` as a paragraph at the end of the table at `path`.
    pub fn keep_at_end(&mut self, path: &[&str], lines: &[String]) {
        if lines.is_empty() {
            return;
        }
        let path = self.redirect(path);
        let has_header = |item: &Item| item.as_table().is_some_and(|table| !table.is_dotted());
        match (1..=path.len()).rfind(|end| has_header(self.create(&path[..*end]))) {
            Some(end) => {
                if let Some(table) = self.create(&path[..end]).as_table_mut() {
                    table.set_implicit(false);
                    comments::write_at_end(table, lines);
                }
            }
            None => {
                let lines: String = lines.iter().map(|line| format!("#{line}\n")).collect();
                let rest = comments::raw(Some(self.document.trailing()));
                self.document.set_trailing(lines + rest);
            }
        }
    }

    /// Adds `pair` to the table at `path`.
    pub fn put(&mut self, path: &[&str], (key, mut item): Pair) {
        forget_position(&mut item);
        let table = self.create(path);
        trim_before_new_key(table, key.get());
        let has_lines = table.is_table();
        if let Some(table) = table.as_table_like_mut() {
            table.insert(key.get(), item);
            if let Some(mut inserted) = table.key_mut(key.get()).filter(|_| has_lines) {
                *inserted.leaf_decor_mut() = key.leaf_decor().clone();
                comments::separate(table, key.get());
            }
        }
    }

    /// The comments of `key`, including a heading that it shares with its neighbours.
    pub fn comments(&mut self, path: &[&str], key: &str) -> Comments {
        self.table(path)
            .map(|table| comments::read(table, key))
            .unwrap_or_default()
    }

    /// Adds to `key` those of `comments` that it lacks, so that they describe no other key.
    pub fn annotate(&mut self, path: &[&str], key: &str, comments: &Comments) {
        if comments.is_empty() {
            return;
        }
        let parent = self.create(path);
        let is_value = parent.get(key).is_some_and(Item::is_value);
        let is_absent = parent.get(key).is_none();
        match (parent.as_table_mut(), path.split_last()) {
            (Some(table), _) if is_value => comments::write(table, key, comments),
            (Some(_), _) => {
                let Comments {
                    detached,
                    heading,
                    trailing,
                } = comments;
                let lines = [&detached[..], heading, trailing].concat();
                match is_absent {
                    true => self.keep_at_end(path, &lines),
                    false => self.comment(path, key, &lines),
                }
            }
            // An inline table has no room for comments.
            (None, Some((name, above))) => self.annotate(above, name, comments),
            (None, None) => {}
        }
    }

    /// Writes those of `comments` above the key that it does not have yet.
    pub fn comment(&mut self, path: &[&str], key: &str, comments: &[String]) {
        let Some((mut key, item)) = self
            .table(path)
            .and_then(|table| table.get_key_value_mut(key))
        else {
            return;
        };
        let known = comments_of(&(
            Key::new("").with_leaf_decor(key.leaf_decor().clone()),
            item.clone(),
        ));
        let decor = match item.as_table_mut() {
            Some(table) => table.decor_mut(),
            None => key.leaf_decor_mut(),
        };
        for comment in comments.iter().filter(|comment| !known.contains(comment)) {
            let before = prefix(decor);
            let (lines, indent) = before.split_at(before.rfind('\n').map_or(0, |end| end + 1));
            decor.set_prefix(format!("{lines}{indent}#{comment}\n{indent}"));
        }
    }

    /// Makes the edit that a check suggested.
    pub fn apply(&mut self, fix: &Fix) {
        let entry = fix.entry();
        match fix {
            Fix::Remove(_) => drop(self.take(&entry.address.keys(), &entry.key.value)),
            Fix::Rename(_, new) => self.rename(&entry.address, &entry.key.value, new),
            Fix::SetPriority(_, priority) => {
                let priority = Some(*priority);
                self.set(
                    &entry.address,
                    &entry.id.name,
                    &Fields {
                        priority,
                        ..Fields::default()
                    },
                );
            }
        }
    }

    fn rename(&mut self, address: &Address, old: &str, new: &LintId) {
        let destination = address.for_tool(&new.tool);
        if !self.spellings(&destination, &new.name).is_empty() {
            return;
        }
        let renamed = |key: &Key| Key::new(&new.name).with_leaf_decor(key.leaf_decor().clone());
        if destination != *address {
            if let Some((key, item)) = self.take(&address.keys(), old) {
                self.put(&destination.keys(), (renamed(&key), item));
            }
        } else if let Some(table) = self.table(&address.keys()) {
            // A key can't change in place, so the table is filled again in the same order.
            let pairs = pairs(table);
            table.clear();
            for (key, item) in pairs {
                let key = if key.get() == old { renamed(&key) } else { key };
                table.entry_format(&key).or_insert(item);
            }
        }
    }

    /// The table at `path`, if it exists. The path is redirected by [`Self::effective_root`].
    pub fn table(&mut self, path: &[&str]) -> Option<&mut dyn TableLike> {
        let path = self.redirect(path);
        let root: &mut dyn TableLike = self.document.as_table_mut();
        path.iter()
            .try_fold(root, |table, key| table.get_mut(key)?.as_table_like_mut())
    }

    /// The item at `path`. A missing table is made in the style of its parent.
    fn create(&mut self, path: &[&str]) -> &mut Item {
        self.redirect(path)
            .iter()
            .fold(self.document.as_item_mut(), |parent, key| {
                let child = match parent.as_table() {
                    Some(parent) => {
                        let mut table = Table::new();
                        table.set_implicit(true);
                        table.set_dotted(parent.is_dotted());
                        Item::Table(table)
                    }
                    None => toml_edit::value(InlineTable::new()),
                };
                trim_before_new_key(parent, key);
                parent[key].or_insert(child)
            })
    }
}

/// The comments above a key and after its value, each without its `#`.
pub fn comments_of((key, item): &Pair) -> Vec<String> {
    let item_decor = item
        .as_value()
        .map(Value::decor)
        .or(item.as_table().map(Table::decor));
    let around_item = item_decor
        .into_iter()
        .flat_map(|decor| [decor.prefix(), decor.suffix()]);
    let texts = [key.leaf_decor().prefix()]
        .into_iter()
        .chain(around_item)
        .flatten();
    let lines = texts.filter_map(|raw| raw.as_str()).flat_map(str::lines);
    lines
        .filter_map(|line| Some(line.trim().strip_prefix('#')?.to_owned()))
        .collect()
}

/// A table that comes from elsewhere must not keep its old position.
fn forget_position(item: &mut Item) {
    let tables: Vec<&mut Table> = match item {
        Item::Table(table) => vec![table],
        Item::ArrayOfTables(tables) => tables.iter_mut().collect(),
        Item::None | Item::Value(_) => Vec::new(),
    };
    for table in tables {
        table.set_position(None);
        table
            .iter_mut()
            .for_each(|(_, child)| forget_position(child));
    }
}

fn prefix(decor: &Decor) -> &str {
    decor
        .prefix()
        .and_then(|raw| raw.as_str())
        .unwrap_or_default()
}

fn has_commented_header(item: &Item) -> bool {
    let decor = item.as_table().map(Table::decor).into_iter();
    let mut texts = decor
        .flat_map(|decor| [decor.prefix(), decor.suffix()])
        .flatten();
    texts.any(|raw| raw.as_str().is_some_and(|text| text.contains('#')))
}

fn write_fields(item: &mut Item, fields: &Fields) {
    let level = fields.level.map(|level| Value::from(level.as_str()));
    let is_long = item.is_table_like();
    if !is_long && fields.priority.is_none() && fields.reason.is_none() {
        return level.into_iter().for_each(|level| replace(item, level));
    }
    if !is_long {
        let short_level = item.as_str().map(|level| ("level", level));
        replace(item, InlineTable::from_iter(short_level).into());
    }

    let priority = fields
        .priority
        .map(|priority| Value::from(i64::from(priority)));
    let reason = fields.reason.as_ref().map(Value::from);
    for (name, value) in [("level", level), ("priority", priority), ("reason", reason)] {
        let Some(value) = value else { continue };
        trim_before_new_key(item, name);
        replace(&mut item[name], value);
    }
}

/// Drops the space before an inline table's `}`, which would end up before a new comma.
fn trim_before_new_key(table: &mut Item, new_key: &str) {
    if let Some(table) = table.as_inline_table_mut()
        && !table.contains_key(new_key)
        && let Some((_, last)) = table.iter_mut().last()
        && last.decor().suffix().and_then(|raw| raw.as_str()) == Some(" ")
    {
        let before = prefix(last.decor()).to_owned();
        last.decor_mut().clear();
        last.decor_mut().set_prefix(before);
    }
}

/// Changes a value and keeps the spaces and comment around it.
pub fn replace(item: &mut Item, mut value: Value) {
    if let Some(old) = item.as_value() {
        *value.decor_mut() = old.decor().clone();
    }
    *item = Item::Value(value);
}
