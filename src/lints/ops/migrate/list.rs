//! Cuts items out of a comma-separated list in Rust or TOML text, along with their comments.

use std::ops::Range;

pub struct Item {
    /// The item with its comma, the comments above it and the one after it.
    pub extent: Range<usize>,
    /// Each without its marker.
    pub comments: Vec<String>,
}

/// `start` is just past the opening bracket, and `marker` starts a comment.
pub fn items(text: &str, start: usize, spans: &[Range<usize>], marker: &str) -> Vec<Item> {
    let past_comment = |at: usize| {
        let line = text[at..].lines().next().unwrap_or_default();
        if line.trim_start().starts_with(marker) {
            at + line.len()
        } else {
            at
        }
    };
    let mut start = past_comment(start);
    let item = |span: &Range<usize>| {
        let rest = &text[span.end..];
        let past_comma = rest
            .trim_start()
            .strip_prefix(',')
            .map_or(span.end, |rest| text.len() - rest.len());
        let end = past_comment(past_comma);
        let around = text[start..span.start]
            .lines()
            .chain(text[span.end..end].lines());
        let comments = around
            .filter_map(|line| Some(line.split_once(marker)?.1.trim_end().to_owned()))
            .collect();
        Item {
            extent: std::mem::replace(&mut start, end)..end,
            comments,
        }
    };
    spans.iter().map(item).collect()
}

/// The ranges to delete in order to remove some of `items`, leaving the rest tidy.
pub fn cuts(text: &str, items: &[Item], is_removed: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let (removed, kept): (Vec<_>, Vec<_>) = (0..items.len()).partition(|index| is_removed(*index));
    let mut cuts: Vec<_> = removed
        .iter()
        .map(|index| items[*index].extent.clone())
        .collect();
    let text_of = |index: usize| &text[items[index].extent.clone()];
    if let (Some(&first), Some(&last)) = (kept.first(), kept.last()) {
        if text_of(first).starts_with(' ') && !text_of(0).starts_with(char::is_whitespace) {
            cuts.push(items[first].extent.start..items[first].extent.start + 1);
        }
        if text_of(last).ends_with(',') && !text_of(items.len() - 1).contains(',') {
            cuts.push(items[last].extent.end - 1..items[last].extent.end);
        }
    }
    cuts
}

/// The ranges must not overlap.
pub fn delete(text: &str, mut ranges: Vec<Range<usize>>) -> String {
    let mut text = text.to_owned();
    ranges.sort_by_key(|range| std::cmp::Reverse(range.start));
    ranges
        .into_iter()
        .for_each(|range| text.replace_range(range, ""));
    text
}

/// The strings of a TOML array with their extents, or `None` if it holds anything else.
pub fn toml_strings(
    text: &str,
    array: &toml::Spanned<toml::de::DeValue<'_>>,
) -> Option<(Vec<String>, Vec<Item>)> {
    let values = array.get_ref().as_array()?;
    let strings = values
        .iter()
        .map(|value| Some(value.get_ref().as_str()?.to_owned()))
        .collect::<Option<_>>()?;
    let spans: Vec<_> = values.iter().map(|value| value.span()).collect();
    Some((strings, items(text, array.span().start + 1, &spans, "#")))
}
