//! Reads and removes the lint attributes at the top of a crate root.

use std::ops::Range;

use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::Level;
use itertools::Itertools as _;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned as _;
use syn::{Attribute, Expr, Lit, Meta, MetaList, Token};

use super::Moved;
use super::list::{self, Item};
use crate::lints::crate_root::inner_attributes;

/// When an attribute is in force.
#[derive(Clone, PartialEq)]
pub enum When {
    Always,
    /// `#![cfg_attr(test, ...)]`, holding nothing else.
    Test,
    /// Under a condition, by its text, that the table can't express.
    Other(String),
}

pub struct LintAttribute {
    pub when: When,
    pub line: usize,
    span: Range<usize>,
    items: Vec<Item>,
    /// Each with its position in `items`.
    pub lints: Vec<(usize, Moved)>,
    /// Whether `lints` and a `reason` are all that it holds.
    is_understood: bool,
}

pub fn parse(text: &str) -> syn::Result<Vec<LintAttribute>> {
    let mut found = Vec::new();
    for attribute in inner_attributes(text)? {
        collect(&attribute.meta, When::Always, &attribute, text, &mut found);
    }
    Ok(found)
}

/// The text without the lints that `is_removed` picks, and without attributes that this empties.
pub fn remove(
    text: &str,
    attributes: &[LintAttribute],
    is_removed: impl Fn(&LintAttribute, &Flag) -> bool,
) -> String {
    let mut cuts = Vec::new();
    for attribute in attributes {
        let removed = attribute
            .lints
            .iter()
            .filter(|(_, moved)| is_removed(attribute, &moved.flag));
        let removed = removed.map(|(position, _)| *position).collect_vec();
        if removed.len() == attribute.lints.len() && attribute.is_understood && !removed.is_empty()
        {
            cuts.push(whole_lines(text, attribute.span.clone()));
        } else if !removed.is_empty() {
            cuts.extend(list::cuts(text, &attribute.items, |position| {
                removed.contains(&position)
            }));
        }
    }
    let edited = list::delete(text, cuts);
    // Attributes at the very top leave the blank line that followed them.
    let body = edited.trim_start_matches('\u{feff}');
    let started_blank = text
        .trim_start_matches('\u{feff}')
        .starts_with(['\r', '\n']);
    let blank = if started_blank {
        0
    } else {
        body.len() - body.trim_start_matches(['\r', '\n']).len()
    };
    [&edited[..edited.len() - body.len()], &body[blank..]].concat()
}

fn collect(
    meta: &Meta,
    when: When,
    attribute: &Attribute,
    text: &str,
    found: &mut Vec<LintAttribute>,
) {
    let (Meta::List(list), Some(name)) = (meta, meta.path().get_ident()) else {
        return;
    };
    let Ok(arguments) = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)
    else {
        return;
    };
    if let Some(level) = Level::parse(&name.to_string()) {
        found.push(LintAttribute::new(
            level,
            when,
            list,
            &arguments.iter().collect_vec(),
            attribute,
            text,
        ));
    } else if let (true, Some(predicate)) = (name == "cfg_attr", arguments.first()) {
        let is_plain_test =
            when == When::Always && predicate.path().is_ident("test") && arguments.len() == 2;
        let when = if is_plain_test {
            When::Test
        } else {
            When::Other(text[predicate.span().byte_range()].to_owned())
        };
        for nested in arguments.iter().skip(1) {
            collect(nested, when.clone(), attribute, text, found);
        }
    }
}

impl LintAttribute {
    fn new(
        level: Level,
        when: When,
        list: &MetaList,
        arguments: &[&Meta],
        attribute: &Attribute,
        text: &str,
    ) -> LintAttribute {
        let spans = arguments
            .iter()
            .map(|argument| argument.span().byte_range())
            .collect_vec();
        let items = list::items(
            text,
            list.delimiter.span().open().byte_range().end,
            &spans,
            "//",
        );
        let reason = arguments.iter().find_map(|argument| reason_in(argument));
        let lint = |(position, argument): (usize, &&Meta)| {
            let path = argument.require_path_only().ok()?;
            let id = path
                .segments
                .iter()
                .map(|segment| &segment.ident)
                .join("::")
                .parse()
                .ok()?;
            let comments = items[position].comments.clone();
            Some((
                position,
                Moved {
                    flag: Flag { level, id },
                    reason: reason.clone(),
                    comments,
                },
            ))
        };
        let lints = arguments.iter().enumerate().filter_map(lint).collect_vec();
        LintAttribute {
            when,
            line: attribute.span().start().line,
            span: attribute.span().byte_range(),
            is_understood: lints.len() + usize::from(reason.is_some()) == arguments.len(),
            items,
            lints,
        }
    }
}

fn reason_in(argument: &Meta) -> Option<String> {
    let field = argument
        .require_name_value()
        .ok()
        .filter(|field| field.path.is_ident("reason"))?;
    match &field.value {
        Expr::Lit(syn::ExprLit {
            lit: Lit::Str(reason),
            ..
        }) => Some(reason.value()),
        _ => None,
    }
}

/// Takes in the spaces after `span` and, if nothing else follows on its line, the line end.
fn whole_lines(text: &str, span: Range<usize>) -> Range<usize> {
    let rest = text[span.end..].trim_start_matches([' ', '\t']);
    let starts_line = text[..span.start]
        .trim_start_matches('\u{feff}')
        .rsplit('\n')
        .next()
        == Some("");
    let past_line_end = rest
        .strip_prefix("\r\n")
        .or(rest.strip_prefix('\n'))
        .filter(|_| starts_line);
    span.start..text.len() - past_line_end.unwrap_or(rest).len()
}
