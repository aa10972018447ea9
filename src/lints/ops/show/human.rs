//! `cargo lints show` for humans: prints each distinct table once, and similar ones as differences.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::path::Path;

use cargo_lint_table::name::Level;
use cargo_lint_table::source::{Place, printable};
use indexmap::IndexMap;
use itertools::Itertools as _;

use crate::lints::ops::columns::{self, Row};
use crate::lints::report;

/// More packages than this are listed below the title, not in it.
const NAMES_IN_TITLE: usize = 4;

pub struct Item {
    pub name: String,
    /// Distinguishes the options of one tool, which all have the same `name`.
    pub option: Option<String>,
    pub level: Option<Level>,
    pub details: Vec<String>,
    pub origin: Option<Place>,
}

/// An item without its origin.
#[derive(PartialEq, Eq, Hash)]
struct Content<'a> {
    name: &'a str,
    level: Option<Level>,
    details: &'a [String],
}

/// Identifies the same item in two tables.
#[derive(PartialEq, Eq, Hash)]
struct ItemKey<'a> {
    name: &'a str,
    option: Option<&'a str>,
}

/// Packages whose tables have the same content.
struct Group<'a> {
    names: Vec<&'a str>,
    tables: Vec<&'a [Item]>,
}

impl Item {
    fn content(&self) -> Content<'_> {
        Content {
            name: &self.name,
            level: self.level,
            details: &self.details,
        }
    }

    fn key(&self) -> ItemKey<'_> {
        ItemKey {
            name: &self.name,
            option: self.option.as_deref(),
        }
    }
}

pub fn write(out: &mut dyn Write, tables: Vec<(&str, Vec<Item>)>, base: &Path) -> io::Result<()> {
    let mut groups: IndexMap<Vec<Content<'_>>, Group<'_>> = IndexMap::new();
    for (name, items) in &tables {
        let group = groups.entry(items.iter().map(Item::content).collect());
        let group = group.or_insert(Group {
            names: Vec::new(),
            tables: Vec::new(),
        });
        group.names.push(name);
        group.tables.push(items);
    }
    let groups = groups
        .into_values()
        .sorted_by_key(|group| (Reverse(group.names.len()), group.items().len()))
        .collect_vec();

    for (position, group) in groups.iter().enumerate() {
        if position > 0 {
            writeln!(out)?;
        }
        if group.names.len() > NAMES_IN_TITLE {
            columns::write_title(out, &group.short_name())?;
            columns::write_wrapped(out, "  ", &group.names.join(", "))?;
            writeln!(out)?;
        } else {
            columns::write_title(out, &group.names.join(", "))?;
        }
        let all_rows = (0..group.items().len())
            .map(|item| group.row(item, base))
            .collect_vec();
        let nearest = groups[..position]
            .iter()
            .min_by_key(|other| group.differences(other).count());
        let nearest = nearest.filter(|other| group.differences(other).count() < all_rows.len());
        let mut rows = match nearest {
            Some(other) => {
                columns::write_wrapped(
                    out,
                    "  ",
                    &format!("the table of {}, except:", other.short_name()),
                )?;
                let row = |difference| match difference {
                    Difference::Changed(item) => group.row(item, base),
                    Difference::Missing(item) => missing_row(item),
                };
                group.differences(other).map(row).collect()
            }
            None => all_rows,
        };
        if rows.is_empty() {
            writeln!(out, "  the table sets no lints")?;
        } else {
            rows.splice(
                ..0,
                nearest
                    .is_none()
                    .then(|| Row::heading(&["lint", "level", "origin"])),
            );
            columns::write_rows(out, &rows)?;
        }
    }
    Ok(())
}

enum Difference<'a> {
    /// The index of an item that is new or changed.
    Changed(usize),
    Missing(&'a Item),
}

fn missing_row(item: &Item) -> Row {
    let mut row = Row::default().cell(&item.name).level(None).cell("not set");
    row.details.extend(item.option.as_deref().map(printable));
    row
}

impl<'a> Group<'a> {
    fn items(&self) -> &'a [Item] {
        self.tables[0]
    }

    fn short_name(&self) -> String {
        match self.names[..] {
            [only] => only.to_owned(),
            [first, second] => format!("{first} and {second}"),
            _ => format!("{} and {} others", self.names[0], self.names.len() - 1),
        }
    }

    fn differences(&self, other: &Group<'a>) -> impl Iterator<Item = Difference<'a>> + use<'a> {
        let theirs: HashMap<_, _> = other
            .items()
            .iter()
            .map(|item| (item.key(), item.content()))
            .collect();
        let keys: HashSet<_> = self.items().iter().map(Item::key).collect();
        let changed = self
            .items()
            .iter()
            .positions(move |item| theirs.get(&item.key()) != Some(&item.content()));
        let missing = other
            .items()
            .iter()
            .filter(move |item| !keys.contains(&item.key()));
        changed
            .map(Difference::Changed)
            .chain(missing.map(Difference::Missing))
    }

    fn row(&self, position: usize, base: &Path) -> Row {
        let item = &self.items()[position];
        let places = self
            .tables
            .iter()
            .map(|items| &items[position].origin)
            .unique()
            .count();
        let origin = item
            .origin
            .as_ref()
            .map_or("default".to_owned(), |place| report::location(place, base));
        let origin = match places - 1 {
            0 => origin,
            more => format!("{origin} and {more} more"),
        };
        let mut row = Row::default()
            .cell(&item.name)
            .level(item.level)
            .cell(origin);
        row.details.clone_from(&item.details);
        row
    }
}
