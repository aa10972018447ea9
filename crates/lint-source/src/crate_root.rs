//! Reads and removes crate-level lint attributes.

use std::ops::Range;

use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::Level;
use itertools::Itertools as _;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned as _;
use syn::{Expr, Lit, Meta, MetaList, Token};

use crate::attributes::{inner_attributes, split_cfg_attr};
use crate::list::{self, Item, List};
use crate::moved::Moved;

const EXPECT: &str = "expect";

/// The condition under which an attribute applies.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum When {
    /// Unconditionally.
    Always,
    /// Under `cfg_attr(test, ..)`.
    Test,
    /// Under `cfg_attr(not(test), ..)`.
    NotTest,
    /// Under a condition that a table can't express, identified by its text.
    Other(String),
}

/// The lint attributes of a crate root.
#[derive(Default)]
#[non_exhaustive]
pub struct CrateRoot {
    text: String,
    /// Every inner attribute, with the comments around it.
    outline: List,
    /// In source order. One `cfg_attr` may contain several.
    pub attributes: Vec<LintAttribute>,
}

/// A crate-level `allow`, `warn`, `deny`, `forbid` or `expect`.
#[non_exhaustive]
pub struct LintAttribute {
    /// When it applies.
    pub when: When,
    /// Whether it is an `expect`, whose lints are read as `allow`.
    pub is_expectation: bool,
    /// Whether it is alone in its `#![..]`, and has only lints, a `reason` and line comments.
    pub is_editable: bool,
    /// The line of its `#![`, from 1.
    pub line: usize,
    /// Its lints, in source order.
    pub lints: Vec<Moved>,
    span: Range<usize>,
    /// Its index in the outline.
    position: usize,
    arguments: List,
    /// The index in `arguments` of each of `lints`.
    lint_positions: Vec<usize>,
}

impl CrateRoot {
    /// Reads the attributes of `text`. A file that can't have lint attributes is not parsed.
    pub fn parse(text: String) -> syn::Result<CrateRoot> {
        let mut names = Level::ALL.map(Level::as_str).into_iter().chain([EXPECT]);
        if !text.contains("#!") || !names.any(|name| text.contains(name)) {
            return Ok(CrateRoot::default());
        }
        let (mut attributes, mut items) = (Vec::new(), Vec::new());
        let mut reached = When::Always;
        for (position, attribute) in inner_attributes(&text)?.iter().enumerate() {
            let span = attribute.span().byte_range();
            let mut found = Vec::new();
            let is_alone = find(&attribute.meta, reached.clone(), &text, &mut found);
            // The compiler drops the attributes that follow a false `cfg`.
            if attribute.path().is_ident("cfg") {
                reached = When::Other(text[span.clone()].to_owned());
            }
            items.push(Item {
                span: span.clone(),
                is_lint: !found.is_empty(),
            });
            for (when, list) in found {
                let mut read = LintAttribute::read(when, &list, &text);
                read.is_editable &= is_alone && !has_block_comment(&text, &span);
                (read.line, read.span, read.position) =
                    (attribute.span().start().line, span.clone(), position);
                attributes.push(read);
            }
        }
        let end = items.last().map_or(0, |item| item.span.end);
        let mut rest = text[end..].split_inclusive('\n');
        // A comment after the last attribute may continue on indented lines.
        let after = rest
            .next()
            .filter(|line| line.trim_start().starts_with("//"));
        let continued = rest.take_while(|line| {
            after.is_some() && line.starts_with([' ', '\t']) && line.trim_start().starts_with("//")
        });
        let end = end
            + after
                .into_iter()
                .chain(continued)
                .map(str::len)
                .sum::<usize>();
        let start = past_licence(&text).min(items.first().map_or(0, |item| item.span.start));
        let outline = List::read(&text, start..end, items, "//").without_detached();
        attributes
            .iter_mut()
            .for_each(|attribute| attribute.inherit_comments(&outline));
        Ok(CrateRoot {
            text,
            outline,
            attributes,
        })
    }

    /// Whether one of the first lines marks the file as generated.
    pub fn is_generated(&self) -> bool {
        warns_against_edits(&self.text)
    }

    /// The text without some lints, and without the attributes that this empties.
    ///
    /// `is_removed` gets the index of an attribute and of a lint in it. `format` formats each of
    /// some attributes, if it can. It is used on those that lose some lints and that it would have
    /// left unchanged before. No other line is formatted.
    pub fn without(
        &self,
        is_removed: impl Fn(usize, usize) -> bool,
        format: impl FnOnce(&[String]) -> Option<Vec<String>>,
    ) -> String {
        let (mut cuts, mut emptied, mut kept) = (Vec::new(), Vec::new(), Vec::new());
        for (index, attribute) in self.attributes.iter().enumerate() {
            let removed = (0..attribute.lints.len()).filter(|lint| is_removed(index, *lint));
            let removed = removed
                .map(|lint| attribute.lint_positions[lint])
                .collect_vec();
            if !removed.is_empty() && removed.len() == attribute.lints.len() {
                emptied.push(attribute.position);
                continue;
            }
            kept.push(&self.text[attribute.span.clone()]);
            if !removed.is_empty() {
                cuts.extend(
                    attribute
                        .arguments
                        .cuts(&self.text, |argument| removed.contains(&argument)),
                );
            }
        }
        cuts.extend(
            self.outline
                .cuts(&self.text, |position| emptied.contains(&position)),
        );
        let edited = list::delete(&self.text, &cuts);
        // This is how rustfmt writes an empty file.
        match edited.is_empty() {
            true if self.text.contains("\r\n") => "\r\n".to_owned(),
            true => "\n".to_owned(),
            false => reformat(&kept, edited, format),
        }
    }
}

/// `originals` has the earlier text of each lint attribute of `edited`.
fn reformat(
    originals: &[&str],
    edited: String,
    format: impl FnOnce(&[String]) -> Option<Vec<String>>,
) -> String {
    let Ok(new) = CrateRoot::parse(edited.clone()) else {
        return edited;
    };
    let spans = new.attributes.into_iter().map(|attribute| attribute.span);
    // A list that fit on one line still does.
    let shortened = originals
        .iter()
        .copied()
        .zip(spans)
        .filter(|(was, span)| was.contains('\n') && **was != edited[span.clone()])
        .collect_vec();
    if shortened.is_empty() {
        return edited;
    }
    let snippets = shortened
        .iter()
        .flat_map(|(was, span)| [*was, &edited[span.clone()]]);
    let snippets = snippets
        .map(|snippet| snippet.replace("\r\n", "\n") + "\n")
        .collect_vec();
    let Some(formatted) = format(&snippets) else {
        return edited;
    };
    let mut text = edited;
    for (position, (was, span)) in shortened.iter().enumerate().rev() {
        if formatted[2 * position] == snippets[2 * position] {
            let line_end = if was.contains("\r\n") { "\r\n" } else { "\n" };
            text.replace_range(
                span.clone(),
                &formatted[2 * position + 1]
                    .trim_end()
                    .replace('\n', line_end),
            );
        }
    }
    text
}

/// Adds the lint attributes within `meta`. Returns whether it is one, with nothing else in it.
fn find(meta: &Meta, when: When, text: &str, found: &mut Vec<(When, MetaList)>) -> bool {
    let (Meta::List(list), Some(name)) = (meta, meta.path().get_ident()) else {
        return false;
    };
    if name == EXPECT || Level::parse(&name.to_string()).is_some() {
        found.push((when, list.clone()));
        return true;
    }
    let Some((predicate, nested)) = split_cfg_attr(list, text) else {
        return false;
    };
    let predicate = predicate.split_whitespace().join("");
    let when = match (when, predicate.as_str()) {
        (When::Always, "test") => When::Test,
        (When::Always, "not(test)") => When::NotTest,
        (When::Other(outer), _) => When::Other(format!("{outer},{predicate}")),
        (When::Test, _) => When::Other(format!("test,{predicate}")),
        (When::NotTest, _) => When::Other(format!("not(test),{predicate}")),
        (When::Always, _) => When::Other(predicate),
    };
    let are_lints = nested
        .iter()
        .map(|nested| find(nested, when.clone(), text, found));
    let arguments = &text[list.delimiter.span().join().byte_range()];
    let is_alone = are_lints.collect_vec() == [true];
    // A comment in the `cfg_attr` but outside the list of lints would be lost.
    is_alone
        && arguments.matches("//").count()
            == text[nested[0].span().byte_range()].matches("//").count()
}

impl LintAttribute {
    fn read(when: When, list: &MetaList, text: &str) -> LintAttribute {
        let level = list
            .path
            .get_ident()
            .and_then(|name| Level::parse(&name.to_string()));
        let parsed = list
            .parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)
            .unwrap_or_default();
        let items = parsed.iter().map(|argument| Item {
            span: argument.span().byte_range(),
            is_lint: true,
        });
        let brackets = list.delimiter.span().join().byte_range();
        let arguments = List::read(
            text,
            brackets.start + 1..brackets.end - 1,
            items.collect(),
            "//",
        );
        let reason = parsed
            .iter()
            .enumerate()
            .find_map(|(position, argument)| Some((position, reason_in(argument)?)));
        let lint = |(position, argument): (usize, &Meta)| {
            let path = argument.require_path_only().ok()?;
            let id = path
                .segments
                .iter()
                .map(|segment| &segment.ident)
                .join("::")
                .parse()
                .ok()?;
            let mut comments = arguments.comments(position..position + 1);
            if let Some((position, _)) = reason {
                comments.absorb(&arguments.comments(position..position + 1));
            }
            let flag = Flag {
                level: level.unwrap_or(Level::Allow),
                id,
            };
            Some((
                position,
                Moved {
                    flag,
                    reason: reason.clone().map(|(_, reason)| reason),
                    comments,
                },
            ))
        };
        let (lint_positions, lints): (Vec<_>, Vec<_>) =
            parsed.iter().enumerate().filter_map(lint).unzip();
        LintAttribute {
            when,
            is_expectation: level.is_none(),
            is_editable: lints.len() + usize::from(reason.is_some()) == parsed.len(),
            line: 0,
            span: 0..0,
            position: 0,
            arguments,
            lint_positions,
            lints,
        }
    }

    /// Gives its lints the comments above and after the attribute.
    fn inherit_comments(&mut self, outline: &List) {
        let mut outer = outline.comments(self.position..self.position + 1);
        if self.lints.len() > 1 {
            outer.heading.append(&mut outer.trailing);
        }
        // If the lints have their own headings, the attribute's goes above the first lint only.
        let has_headings = self.arguments.has_headings();
        for (position, lint) in self.lints.iter_mut().enumerate() {
            let comments = &mut lint.comments;
            comments.trailing.extend(outer.trailing.clone());
            if !has_headings {
                comments.heading.splice(..0, outer.heading.clone());
            } else if position == 0 {
                comments.detached.splice(..0, outer.heading.clone());
            }
        }
    }

    /// Whether it is known to apply, with or without `cfg(test)`.
    pub fn applies(&self, has_cfg_test: bool) -> bool {
        match self.when {
            When::Always => true,
            When::Test => has_cfg_test,
            When::NotTest => !has_cfg_test,
            When::Other(_) => false,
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

/// Whether a `/* */` comment is within the attribute, after it, or on the line above.
fn has_block_comment(text: &str, span: &Range<usize>) -> bool {
    let above = text[..span.start]
        .rsplit('\n')
        .take(2)
        .any(|line| line.trim_end().ends_with("*/"));
    let after = text[span.end..]
        .trim_start_matches([' ', '\t'])
        .starts_with("/*");
    (above && !is_licence(&text[..span.start])) || after || text[span.clone()].contains("/*")
}

/// The end of the file's first comment if that is a licence, which belongs to the file.
fn past_licence(text: &str) -> usize {
    let is_comment = |line: &&str| {
        line.trim_start_matches('\u{feff}').starts_with("//") && !line.contains("//!")
    };
    let end = text
        .split_inclusive('\n')
        .take_while(is_comment)
        .map(str::len)
        .sum();
    // An SPDX tag is always one line.
    let tags: usize = text[..end]
        .split_inclusive('\n')
        .take_while(|line| line.contains("SPDX-"))
        .map(str::len)
        .sum();
    if is_licence(&text[tags..end]) {
        end
    } else {
        tags
    }
}

fn is_licence(comment: &str) -> bool {
    let comment = comment.to_lowercase();
    ["copyright", "licen", "(c)", "©"]
        .iter()
        .any(|marker| comment.contains(marker))
}

/// Whether the first lines of a file, in any language, say that a tool writes it.
pub fn warns_against_edits(text: &str) -> bool {
    let mut lines = text.lines().take(5);
    lines.any(|line| line.contains("@generated") || line.contains("DO NOT EDIT"))
}
