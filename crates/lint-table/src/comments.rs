//! Which comments belong to which key, so that an edit neither loses one nor moves it to another
//! key.
//!
//! A comment is a heading: it covers the keys below it, up to a blank line or the next comment. One
//! that names the key below it belongs to that key alone.

use toml_edit::{Decor, Item, RawString, TableLike};

/// The comments of one setting. Each line is without its `#` or `//`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Comments {
    /// Not about any one setting, such as a file's header. It stays a separate paragraph.
    pub detached: Vec<String>,
    /// Right above the setting, or above the block that it is in.
    pub heading: Vec<String>,
    /// After the setting, on its line.
    pub trailing: Vec<String>,
}

/// The text between a key and the line before it.
struct Prefix {
    /// Up to and including the last blank line.
    upper: String,
    /// The comments right above the key.
    own: Vec<String>,
    indent: String,
}

/// The keys of a table that are on lines of their own, in order.
struct Lines(Vec<(String, Prefix)>);

impl Comments {
    /// Whether there is no comment of any kind.
    pub fn is_empty(&self) -> bool {
        *self == Comments::default()
    }

    /// Adds the comments of `other` that are missing here.
    pub fn absorb(&mut self, other: &Comments) {
        for (own, other) in [
            (&mut self.detached, &other.detached),
            (&mut self.heading, &other.heading),
            (&mut self.trailing, &other.trailing),
        ] {
            if !other.iter().all(|line| own.contains(line)) {
                own.extend_from_slice(other);
            }
        }
    }
}

/// The comment lines in `text`, each without its `#`.
pub fn lines_in(text: &str) -> Vec<String> {
    let comments = text
        .lines()
        .filter_map(|line| line.trim().strip_prefix('#'));
    comments.map(str::to_owned).collect()
}

/// Whether `comment` mentions `name`. A one-word name counts only in backticks.
pub fn names(comment: &str, name: &str) -> bool {
    let (comment, name) = (comment.replace('-', "_"), name.replace('-', "_"));
    comment.contains(&format!("{name}`")) || (name.contains('_') && comment.contains(&name))
}

pub(crate) fn raw(text: Option<&RawString>) -> &str {
    text.and_then(RawString::as_str).unwrap_or_default()
}

fn render(lines: &[String], indent: &str) -> String {
    lines
        .iter()
        .map(|line| format!("{indent}#{line}\n"))
        .collect()
}

impl Prefix {
    fn of(decor: &Decor) -> Prefix {
        let text = raw(decor.prefix()).replace("\r\n", "\n");
        let (lines, indent) = text.split_at(text.rfind('\n').map_or(0, |end| end + 1));
        let own = lines
            .split_inclusive('\n')
            .rev()
            .take_while(|line| !line.trim().is_empty());
        let (upper, own) = lines.split_at(lines.len() - own.map(str::len).sum::<usize>());
        Prefix {
            upper: upper.to_owned(),
            own: lines_in(own),
            indent: indent.to_owned(),
        }
    }

    fn is_bare(&self) -> bool {
        self.upper.is_empty() && self.own.is_empty()
    }

    fn text(&self) -> String {
        format!(
            "{}{}{}",
            self.upper,
            render(&self.own, &self.indent),
            self.indent
        )
    }
}

impl Lines {
    fn of(table: &dyn TableLike) -> Lines {
        let keys = table.iter().filter(|(_, item)| item.is_value());
        let keys = keys.filter_map(|(name, _)| table.key(name));
        Lines(
            keys.map(|key| (key.get().to_owned(), Prefix::of(key.leaf_decor())))
                .collect(),
        )
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|(key, _)| key == name)
    }

    /// The nearest line at or above `at` that follows a comment or a blank line, or else the first.
    fn top(&self, at: usize) -> usize {
        (0..=at)
            .rfind(|line| !self.0[*line].1.is_bare())
            .unwrap_or(0)
    }

    /// The comment at the top of the line's block.
    fn above(&self, at: usize) -> &[String] {
        &self.0[self.top(at)].1.own
    }

    /// Whether the comment above the line is meant for the lines after it too.
    fn has_heading(&self, at: usize) -> bool {
        let (key, prefix) = &self.0[at];
        !prefix.own.iter().any(|line| names(line, key))
    }

    fn bare_after(&self, at: usize) -> bool {
        self.0
            .get(at + 1)
            .is_some_and(|(_, prefix)| prefix.is_bare())
    }

    fn store(&self, table: &mut dyn TableLike, at: usize) {
        if let Some((name, prefix)) = self.0.get(at)
            && let Some(mut key) = table.key_mut(name)
        {
            key.leaf_decor_mut().set_prefix(prefix.text());
        }
    }
}

/// The comments of `name`, except standalone paragraphs.
pub(crate) fn read(table: &dyn TableLike, name: &str) -> Comments {
    let lines = Lines::of(table);
    let heading = lines
        .position(name)
        .filter(|at| lines.top(*at) == *at || lines.has_heading(lines.top(*at)));
    let value = table.get(name).and_then(Item::as_value);
    Comments {
        detached: Vec::new(),
        heading: heading
            .map(|at| lines.above(at).to_vec())
            .unwrap_or_default(),
        trailing: lines_in(raw(value.and_then(|value| value.decor().suffix()))),
    }
}

/// Before `name` is removed, moves the comments that it shares to the next key.
///
/// Returns those that no neighbour could take.
pub(crate) fn pass_to_neighbours(table: &mut dyn TableLike, name: &str) -> Vec<String> {
    let mut lines = Lines::of(table);
    let Some(at) = lines.position(name) else {
        return Vec::new();
    };
    let is_shared = lines.bare_after(at) && lines.has_heading(at);
    let own = &mut lines.0[at].1;
    let upper = std::mem::take(&mut own.upper);
    let heading = if is_shared {
        std::mem::take(&mut own.own)
    } else {
        Vec::new()
    };
    lines.store(table, at);
    let Some((_, next)) = lines.0.get_mut(at + 1) else {
        return lines_in(&upper);
    };
    next.own.splice(..0, heading);
    if !upper.is_empty() || at == 0 {
        next.upper = upper + next.upper.trim_start_matches('\n');
    }
    lines.store(table, at + 1);
    Vec::new()
}

/// Puts a blank line before a new last key, so that the previous heading doesn't cover it.
pub(crate) fn separate(table: &mut dyn TableLike, name: &str) {
    let mut lines = Lines::of(table);
    if let Some(at) = lines.position(name).filter(|at| *at > 0)
        && lines.0[at].1.is_bare()
        && !lines.above(at).is_empty()
    {
        lines.0[at].1.upper = "\n".to_owned();
        lines.store(table, at);
    }
}

/// Adds to `name` those of `comments` that it doesn't have yet.
pub(crate) fn write(table: &mut dyn TableLike, name: &str, comments: &Comments) {
    let mut lines = Lines::of(table);
    let Some(at) = lines.position(name) else {
        return;
    };
    let old = lines.above(at).to_vec();
    let is_last = at + 1 == lines.0.len();
    let continues = is_last
        && at > 0
        && lines.above(at - 1) == comments.heading
        && comments.detached.is_empty();
    let (has_bare_next, prefix) = (lines.bare_after(at), &mut lines.0[at].1);
    let gap = if at == 0 { "" } else { "\n" };
    if !comments.heading.iter().all(|line| old.contains(line)) {
        if continues && prefix.upper == "\n" && prefix.own.is_empty() {
            prefix.upper.clear();
        } else {
            prefix.own = [&old[..], &comments.heading].concat();
            if prefix.upper.is_empty() {
                prefix.upper = gap.to_owned();
            }
            if has_bare_next {
                let next = &mut lines.0[at + 1].1;
                (next.upper, next.own) = ("\n".to_owned(), old.clone());
            }
        }
    }
    let prefix = &mut lines.0[at].1;
    if !comments
        .detached
        .iter()
        .all(|line| lines_in(&prefix.upper).contains(line))
    {
        if prefix.is_bare() {
            prefix.own = old;
        }
        if prefix.upper.is_empty() {
            prefix.upper = gap.to_owned();
        }
        prefix.upper += &(render(&comments.detached, &prefix.indent) + "\n");
    }
    lines.store(table, at);
    lines.store(table, at + 1);

    if let Some(value) = table.get_mut(name).and_then(Item::as_value_mut) {
        for comment in &comments.trailing {
            let suffix = raw(value.decor().suffix());
            if !suffix.contains(comment.as_str()) {
                let suffix = format!("{} #{comment}", suffix.trim_end());
                value.decor_mut().set_suffix(suffix);
            }
        }
    }
}

/// Writes `lines` as a paragraph at the end of `table`, which has a header.
pub(crate) fn write_at_end(table: &mut toml_edit::Table, lines: &[String]) {
    let text = format!("\n\n{}", render(lines, "").trim_end());
    let append = |decor: &mut Decor| decor.set_suffix(raw(decor.suffix()).to_owned() + &text);
    match table
        .iter_mut()
        .filter_map(|(_, item)| item.as_value_mut())
        .last()
    {
        Some(value) => append(value.decor_mut()),
        None => append(table.decor_mut()),
    }
}
