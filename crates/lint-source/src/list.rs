//! Cuts items out of a list in Rust or TOML text, along with the comments about only them.

use std::ops::Range;

use cargo_lint_table::comments::Comments;
use toml::Spanned;
use toml::de::DeValue;

/// The positions of a list's items, and which comments describe which of them.
#[derive(Default)]
#[non_exhaustive]
pub struct List {
    items: Vec<Item>,
    notes: Vec<Comment>,
}

pub(crate) struct Item {
    pub span: Range<usize>,
    /// A heading covers either lints or other items, never both.
    pub is_lint: bool,
}

/// One line of comment.
struct Comment {
    span: Range<usize>,
    text: String,
    role: Role,
    /// The items that it is about.
    covers: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Detached,
    Heading,
    Trailing,
}

impl List {
    /// Reads an array that was parsed from `text`, or returns `None` if it is not an array.
    ///
    /// `is_lint` tells, by index, which items are part of a lint flag.
    pub fn from_toml(
        text: &str,
        array: &Spanned<DeValue<'_>>,
        is_lint: impl Fn(usize) -> bool,
    ) -> Option<List> {
        let values = array.get_ref().as_array()?.iter().enumerate();
        let items = values.map(|(position, value)| Item {
            span: value.span(),
            is_lint: is_lint(position),
        });
        let inside = array.span().start + 1..array.span().end - 1;
        Some(List::read(text, inside, items.collect(), "#"))
    }

    /// `text`, from which the list was read, without the items whose index `is_removed` accepts.
    pub fn without(&self, text: &str, is_removed: impl Fn(usize) -> bool) -> String {
        delete(text, &self.cuts(text, is_removed))
    }

    /// `inside` is the range between the brackets, and `marker` starts a comment.
    pub(crate) fn read(text: &str, inside: Range<usize>, items: Vec<Item>, marker: &str) -> List {
        let gap = |before: usize| {
            let start = before
                .checked_sub(1)
                .map_or(inside.start, |item| items[item].span.end);
            start..items.get(before).map_or(inside.end, |item| item.span.start)
        };
        let line_breaks = |before: usize| text[gap(before)].matches('\n').count();
        let mut notes: Vec<Comment> = Vec::new();
        for next in (0..=items.len()).filter(|_| !items.is_empty()) {
            let line_end = (next + 1..items.len())
                .find(|item| line_breaks(*item) > 0)
                .unwrap_or(items.len());
            let ends_run = |item: &usize| {
                line_breaks(*item) > 1 || items[*item].is_lint != items[next].is_lint
            };
            let run_end = (next + 1..items.len())
                .find(ends_run)
                .unwrap_or(items.len());
            let (mut at, mut block) = (gap(next).start, notes.len());
            for line in text[gap(next)].split_inclusive('\n') {
                let start = at;
                at += line.len();
                let Some((before, comment)) = line.trim_end().split_once(marker) else {
                    if line.ends_with('\n') {
                        block = notes.len();
                    }
                    continue;
                };
                let starts_line = text[..start]
                    .trim_start_matches('\u{feff}')
                    .rsplit('\n')
                    .next()
                    == Some("");
                let column =
                    |at: usize| text[..at].chars().rev().take_while(|c| *c != '\n').count();
                // A comment that is aligned with a trailing comment continues it.
                let continued = notes.last().filter(|note| {
                    note.role == Role::Trailing
                        && text[note.span.end..start].matches('\n').count() == 1
                        && column(note.span.start) == before.len()
                });
                let starts_line = starts_line && continued.is_none();
                let (role, covers) = match next {
                    _ if starts_line => (
                        Role::Detached,
                        next.min(items.len() - 1)..items.len().min(next + 1),
                    ),
                    0 => (Role::Detached, 0..items.len()),
                    _ => (
                        Role::Trailing,
                        (0..next).rfind(|item| line_breaks(*item) > 0).unwrap_or(0)..next,
                    ),
                };
                let span = start + before.len()..start + line.trim_end().len();
                notes.push(Comment {
                    span,
                    text: comment.to_owned(),
                    role,
                    covers,
                });
                if !starts_line {
                    block = notes.len();
                }
            }
            if let Some(item) = items.get(next) {
                let line = &text[item.span.start..items[line_end - 1].span.end];
                let is_own = notes[block..].iter().any(|note| names(&note.text, line));
                for note in &mut notes[block..] {
                    note.role = Role::Heading;
                    note.covers = next..if is_own {
                        line_end.min(run_end)
                    } else {
                        run_end
                    };
                }
            }
        }
        List { items, notes }
    }

    /// Forgets the detached comments, so that they stay in the text.
    pub(crate) fn without_detached(mut self) -> List {
        self.notes.retain(|note| note.role != Role::Detached);
        self
    }

    pub(crate) fn has_headings(&self) -> bool {
        self.notes.iter().any(|note| note.role == Role::Heading)
    }

    /// The comments about any of `items`.
    pub fn comments(&self, items: Range<usize>) -> Comments {
        let of = |role: Role| {
            let notes = self.notes.iter().filter(|note| note.role == role);
            let end = |note: &Comment| {
                if role == Role::Detached {
                    note.covers.start + 1
                } else {
                    note.covers.end
                }
            };
            let notes =
                notes.filter(|note| note.covers.start < items.end && items.start < end(note));
            notes.map(|note| note.text.clone()).collect()
        };
        Comments {
            detached: of(Role::Detached),
            heading: of(Role::Heading),
            trailing: of(Role::Trailing),
        }
    }

    /// The ranges to [`delete`] in order to remove some of the items.
    pub(crate) fn cuts(&self, text: &str, is_removed: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
        let past_comma = |end: usize| {
            let rest = text[end..]
                .trim_start()
                .strip_prefix(',')
                .unwrap_or(&text[end..]);
            text.len() - rest.trim_start_matches([' ', '\t']).len()
        };
        let (removed, kept): (Vec<_>, Vec<_>) =
            (0..self.items.len()).partition(|item| is_removed(*item));
        let spans = removed.iter().map(|item| &self.items[*item].span);
        let mut cuts: Vec<_> = spans.map(|span| span.start..past_comma(span.end)).collect();
        if let (Some(&kept), Some(&last)) = (kept.last(), removed.last()) {
            let (from, to) = (self.items[kept].span.end, self.items[last].span.end);
            let is_on_one_line = from < to && !text[from..to].contains('\n');
            if is_on_one_line && !text[to..].trim_start().starts_with(',') {
                cuts.retain(|cut| cut.start < from);
                cuts.push(from..to);
            }
        }
        let notes = self
            .notes
            .iter()
            .filter(|note| note.covers.clone().all(&is_removed));
        cuts.extend(notes.map(|note| note.span.clone()));
        cuts
    }
}

/// Whether `comment` names the last lint on `line`, and so is about that alone.
fn names(comment: &str, line: &str) -> bool {
    let line = line.replace('-', "_");
    let name = line
        .rsplit(|c: char| !c.is_alphanumeric() && c != '_')
        .find(|part| !part.is_empty());
    let name = name
        .unwrap_or_default()
        .trim_start_matches(['_', 'A', 'W', 'D', 'F']);
    cargo_lint_table::comments::names(comment, name)
}

/// Deletes `cuts`, the lines that this empties, and blank lines that no longer separate anything.
pub(crate) fn delete(text: &str, cuts: &[Range<usize>]) -> String {
    let body = text.trim_start_matches('\u{feff}');
    let mut at = text.len() - body.len();
    let mut lines: Vec<String> = Vec::new();
    let mut follows_cut = false;
    let is_blank = |line: &String| line.trim().is_empty();
    for line in body.split_inclusive('\n') {
        let start = at;
        at += line.len();
        let mut rest = line.to_owned();
        if cuts.iter().any(|cut| cut.start < at && start < cut.end) {
            let content = line.trim_end_matches(['\r', '\n']);
            let kept = content
                .char_indices()
                .filter(|(offset, _)| !cuts.iter().any(|cut| cut.contains(&(start + offset))));
            rest = kept
                .map(|(_, c)| c)
                .collect::<String>()
                .trim_end()
                .to_owned();
            if rest.is_empty() {
                follows_cut = true;
                continue;
            }
            rest += &line[content.len()..];
        }
        let opens = |line: &String| is_blank(line) || line.trim_end().ends_with(['[', '(']);
        if follows_cut && is_blank(&rest) && lines.last().is_none_or(opens) {
            continue;
        }
        if follows_cut && rest.trim_start().starts_with([']', ')']) {
            lines.pop_if(|line| is_blank(line));
        }
        follows_cut = false;
        lines.push(rest);
    }
    lines.pop_if(|line| follows_cut && is_blank(line));
    text[..text.len() - body.len()].to_owned() + &lines.concat()
}

/// The strings of a TOML array, or `None` if `array` is anything else.
pub fn toml_strings(array: &Spanned<DeValue<'_>>) -> Option<Vec<String>> {
    let values = array.get_ref().as_array()?.iter();
    values
        .map(|value| Some(value.get_ref().as_str()?.to_owned()))
        .collect()
}
