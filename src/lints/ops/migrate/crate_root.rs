//! Reads and removes the lint attributes at the top of a crate root.

use std::ops::Range;

use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::Level;
use itertools::Itertools as _;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned as _;
use syn::{Expr, Lit, Meta, MetaList, Token};

use super::list::{self, Item, List};
use super::moved::Moved;
use crate::lints::compile::crate_root::{inner_attributes, split_cfg_attr};

const EXPECT: &str = "expect";

/// When an attribute is in force.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum When {
    Always,
    Test,
    NotTest,
    /// Under a condition, by its text, that the table can't express.
    Other(String),
}

#[derive(Default)]
pub struct CrateRoot {
    pub text: String,
    /// Every inner attribute, with the comments around it.
    outline: List,
    pub attributes: Vec<LintAttribute>,
}

pub struct LintAttribute {
    pub when: When,
    /// Its lints are read as `allow`.
    pub is_expectation: bool,
    /// Whether it stands alone, and holds only lints, a `reason` and line comments.
    pub is_editable: bool,
    pub line: usize,
    pub span: Range<usize>,
    /// Its position in the outline.
    position: usize,
    arguments: List,
    /// Each with its position in `arguments`.
    pub lints: Vec<(usize, Moved)>,
}

impl CrateRoot {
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
        // A comment after the last attribute may go on in indented lines.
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

    pub fn is_generated(&self) -> bool {
        self.text
            .lines()
            .take(5)
            .any(|line| line.contains("@generated") || line.contains("DO NOT EDIT"))
    }

    /// The text without the lints that `is_removed` picks by attribute and position, and without
    /// the attributes that this empties.
    pub fn without(&self, is_removed: impl Fn(usize, usize) -> bool) -> String {
        let (mut cuts, mut emptied) = (Vec::new(), Vec::new());
        for (index, attribute) in self.attributes.iter().enumerate() {
            let removed = attribute
                .lints
                .iter()
                .enumerate()
                .filter(|(lint, _)| is_removed(index, *lint));
            let removed = removed.map(|(_, (argument, _))| *argument).collect_vec();
            if removed.len() < attribute.lints.len() {
                cuts.extend(
                    attribute
                        .arguments
                        .cuts(&self.text, |argument| removed.contains(&argument)),
                );
            } else if !removed.is_empty() {
                emptied.push(attribute.position);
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
            false => edited,
        }
    }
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
        _ => When::Other(predicate),
    };
    let are_lints = nested
        .iter()
        .map(|nested| find(nested, when.clone(), text, found));
    let arguments = &text[list.delimiter.span().join().byte_range()];
    let is_alone = are_lints.collect_vec() == [true];
    // A comment beside the lints, not among them, would have nowhere to go.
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
        let lints = parsed.iter().enumerate().filter_map(lint).collect_vec();
        LintAttribute {
            when,
            is_expectation: level.is_none(),
            is_editable: lints.len() + usize::from(reason.is_some()) == parsed.len(),
            line: 0,
            span: 0..0,
            position: 0,
            arguments,
            lints,
        }
    }

    /// Gives its lints what is written above and after the attribute.
    fn inherit_comments(&mut self, outline: &List) {
        let mut outer = outline.comments(self.position..self.position + 1);
        if self.lints.len() > 1 {
            outer.heading.append(&mut outer.trailing);
        }
        // Above lints that have headings of their own, it is said once.
        let is_said_once = self.arguments.has_headings();
        for (position, (_, lint)) in self.lints.iter_mut().enumerate() {
            let comments = &mut lint.comments;
            comments.trailing.extend(outer.trailing.clone());
            if !is_said_once {
                comments.heading.splice(..0, outer.heading.clone());
            } else if position == 0 {
                comments.detached.splice(..0, outer.heading.clone());
            }
        }
    }

    pub fn is_in_force(&self, has_cfg_test: bool) -> bool {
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

/// Whether a `/* */` comment stands within the attribute, after it, or on the line above.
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
    // An SPDX tag is whole in its one line.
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
        .any(|word| comment.contains(word))
}
