//! Where a new table goes in a manifest, and how a generated table keeps its layout.

use toml_edit::{DocumentMut, Item, Key, Table, TableLike};

use crate::comments::raw;

/// By convention these come after the tables that describe the package.
const AFTER_PACKAGE: [&str; 4] = ["patch", "profile", "replace", "workspace"];

/// A table that is written with a `[header]`.
struct Header {
    path: Vec<String>,
    /// `None` for a new table.
    position: Option<isize>,
    /// The text between the header and the previous table's last key.
    above: String,
}

/// The text of `document`, with each new table after its closest relatives.
pub(crate) fn render(document: &DocumentMut) -> String {
    let mut document = document.clone();
    let mut headers = Vec::new();
    for_each_header(&mut document, &mut Vec::new(), &mut |path, table| {
        headers.push(Header {
            path: path.to_vec(),
            position: table.position(),
            above: raw(table.decor().prefix()).to_owned(),
        });
    });
    let mut trailing = raw(Some(document.trailing())).to_owned();

    // Old tables get even positions, and new ones the odd positions between them.
    let positions: Vec<_> = headers
        .iter()
        .map(|header| match header.position {
            Some(position) => 2 * position,
            None => 2 * past_section(predecessor(&header.path, &headers), &headers, &trailing) + 1,
        })
        .collect();
    let mut changed = vec![false; headers.len()];
    for new in 0..headers.len() {
        if headers[new].position.is_some() || positions[..new].contains(&positions[new]) {
            continue;
        }
        let later = (0..headers.len())
            .filter(|old| headers[*old].position.is_some() && positions[*old] > positions[new]);
        let next = later.min_by_key(|old| positions[*old]);
        let gap = next.map_or(&mut trailing, |next| &mut headers[next].above);
        let end = end_of_previous_table(gap, next.is_none());
        if end > 0 {
            let footer: String = gap.drain(..end).collect();
            let own = headers[new].above.trim_start_matches(['\r', '\n']);
            headers[new].above = format!("{}\n\n{own}", footer.trim_end());
            for header in next.into_iter().chain([new]) {
                changed[header] = true;
            }
        }
    }

    let mut index = 0;
    for_each_header(&mut document, &mut Vec::new(), &mut |_, table| {
        table.set_position(Some(positions[index]));
        if changed[index] {
            table.decor_mut().set_prefix(&headers[index].above);
        }
        index += 1;
    });
    document.set_trailing(trailing);
    document.to_string()
}

fn for_each_header(
    table: &mut Table,
    path: &mut Vec<String>,
    visit: &mut impl FnMut(&[String], &mut Table),
) {
    for (key, item) in table.iter_mut() {
        let children: Vec<&mut Table> = match item {
            Item::Table(child) => vec![child],
            Item::ArrayOfTables(children) => children.iter_mut().collect(),
            Item::None | Item::Value(_) => Vec::new(),
        };
        path.push(key.get().to_owned());
        for child in children {
            let is_hidden = child.is_implicit() && child.get_values().is_empty();
            if !child.is_dotted() && !is_hidden {
                visit(path, child);
            }
            for_each_header(child, path, visit);
        }
        path.pop();
    }
}

/// The position of the old table that a new one at `path` follows.
fn predecessor(path: &[String], headers: &[Header]) -> isize {
    let positions = |accepts: &dyn Fn(&[String]) -> bool| -> Vec<isize> {
        let accepted = headers.iter().filter(|header| accepts(&header.path));
        accepted.filter_map(|header| header.position).collect()
    };
    let last = |accepts: &dyn Fn(&[String]) -> bool| positions(accepts).into_iter().max();
    let children = positions(&|other| other.starts_with(path));
    let before_children = children.into_iter().min().map(|first| first - 1);
    let after_relatives = || {
        let mut lengths = (1..path.len()).rev();
        lengths.find_map(|length| last(&|other| other.starts_with(&path[..length])))
    };
    before_children
        .or_else(after_relatives)
        .or_else(|| last(&|other| !AFTER_PACKAGE.contains(&&*other[0])))
        .or_else(|| last(&|_| true))
        .unwrap_or(0)
}

/// A comment at the edge of a section that a tool such as cargo-hakari generates.
#[derive(Clone, Copy, PartialEq)]
enum Marker {
    Begin,
    End,
}

impl Marker {
    fn of(line: &str) -> Option<Marker> {
        let comment = line
            .trim()
            .strip_prefix('#')?
            .trim_start_matches(['#', ' ']);
        let lowercase = comment.to_lowercase();
        let is = |name: &str| {
            let mut words = lowercase.split(|c: char| !c.is_alphabetic());
            comment.starts_with(&format!("{} ", name.to_uppercase()))
                || (lowercase.contains("generated") && words.any(|word| word == name))
        };
        if is("begin") || is("start") {
            Some(Marker::Begin)
        } else {
            is("end").then_some(Marker::End)
        }
    }
}

/// `position`, or if that table is in a generated section, the position of the section's last table.
fn past_section(position: isize, headers: &[Header], trailing: &str) -> isize {
    let old = headers
        .iter()
        .filter_map(|header| Some((header.position?, &*header.above)));
    let mut gaps: Vec<_> = old.collect();
    gaps.sort_unstable();
    gaps.push((gaps.last().map_or(0, |(last, _)| last + 1), trailing));
    let markers = gaps.into_iter().flat_map(|(next, gap)| {
        gap.lines()
            .filter_map(move |line| Some((next, Marker::of(line)?)))
    });
    let (earlier, later): (Vec<_>, Vec<_>) = markers.partition(|(next, _)| *next <= position);
    match (earlier.last(), later.first()) {
        (Some((_, Marker::Begin)), Some((next, Marker::End))) => next - 1,
        _ => position,
    }
}

/// How much of the text between two tables belongs to the first.
///
/// That is the comments that touch it, and the end of a generated section.
fn end_of_previous_table(gap: &str, is_last: bool) -> usize {
    let has_blank_line = gap.lines().any(|line| line.trim().is_empty());
    let (mut at, mut end, mut touches) = (0, 0, has_blank_line);
    for line in gap.split_inclusive('\n') {
        at += line.len();
        let marker = Marker::of(line);
        touches &= line.contains('#') && marker != Some(Marker::Begin);
        if touches || marker == Some(Marker::End) || (is_last && line.contains('#')) {
            end = at;
        }
    }
    end
}

/// A copy of each key and value of `table`, in order.
pub fn pairs(table: &dyn TableLike) -> Vec<(Key, Item)> {
    let pairs = table.iter().filter_map(|(key, _)| table.get_key_value(key));
    pairs
        .map(|(key, item)| (key.clone(), item.clone()))
        .collect()
}

/// Gives the keys of `new` the order that they have in `old`, and equal values their layout.
pub(crate) fn keep(new: &mut Table, old: &Table) {
    let mut old_pairs = pairs(old);
    old_pairs.sort_by_key(|(_, item)| item.as_table().and_then(Table::position));
    old_pairs.retain(|(key, _)| new.contains_key(key));
    // A new key follows the key that it follows in `new`.
    let (mut merged, mut next) = (old_pairs, 0);
    for (key, mut item) in pairs(new) {
        let Some(at) = merged
            .iter()
            .position(|(known, _)| known.get() == key.get())
        else {
            merged.insert(next, (key, item));
            next += 1;
            continue;
        };
        next = at + 1;
        let known = &mut merged[at];
        if !(item.is_value() && known.1.is_value()) {
            if let (Some(table), Some(old)) = (item.as_table_mut(), known.1.as_table()) {
                keep(table, old);
            }
            *known = (key, item);
        } else if meaning(&item) != meaning(&known.1) {
            known.1 = item;
        }
    }
    new.clear();
    for (key, item) in merged {
        new.insert_formatted(&key, item);
    }
}

fn meaning(value: &Item) -> Option<toml::Table> {
    format!("value = {value}").parse().ok()
}
