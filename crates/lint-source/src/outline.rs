//! Finds the items and comments of a source file, to say where a finding is without a line number.
//!
//! It reads tokens and not a syntax tree, so it also finds the items in a macro's input, and takes
//! any edition or unstable syntax.

use std::collections::HashMap;
use std::ops::Range;

use itertools::Itertools as _;
use ra_ap_rustc_lexer::{DocStyle, FrontmatterAllowed, TokenKind, tokenize};

/// Items that are nested deeper count as part of their parent.
const MAX_DEPTH: usize = 128;

/// The items and comments of one file.
#[non_exhaustive]
pub struct Outline {
    text: String,
    comments: Vec<Range<usize>>,
    /// By start, so a parent precedes its children.
    items: Vec<Item>,
    /// Several items have one path if each has its own `cfg`.
    ranges: HashMap<String, Vec<Range<usize>>>,
}

/// An item that has a name, or an `impl`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Item {
    /// Its path within the file, such as `impl Pot::new` or `mod tests::fn boils`.
    pub path: String,
    /// With its attributes and doc comments.
    pub range: Range<usize>,
    keyword: Range<usize>,
    /// The keyword again, for an `impl`.
    name: Range<usize>,
    /// What a rename changes: the name, or the header of an `impl`.
    renamed: Range<usize>,
    /// Where the parameters of a function end. It is 0 for other items.
    signature_end: usize,
    parent: Option<usize>,
}

impl Item {
    /// Whether `range`, which is within the item, stands for all of it: it includes the name.
    pub fn is_named_in(&self, range: &Range<usize>) -> bool {
        contains(range, &self.name)
    }
}

impl Outline {
    /// Never fails. Unbalanced delimiters only make the items less exact.
    pub fn new(text: String) -> Outline {
        let mut scanner = Scanner::new(&text);
        scanner.scan(0..scanner.tokens.len(), None, 0);
        let Scanner {
            comments, items, ..
        } = scanner;
        let ranges = items
            .iter()
            .map(|item| (item.path.clone(), item.range.clone()));
        Outline {
            ranges: ranges.into_group_map(),
            text,
            comments,
            items,
        }
    }

    /// The whole file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of each item that has this [path](Item::path).
    pub fn ranges_of(&self, path: &str) -> &[Range<usize>] {
        self.ranges.get(path).map_or(&[], Vec::as_slice)
    }

    /// The innermost item that contains these bytes.
    pub fn item_at(&self, range: &Range<usize>) -> Option<&Item> {
        let started = self
            .items
            .partition_point(|item| item.range.start <= range.start);
        let last = &self.items[started.checked_sub(1)?];
        std::iter::successors(Some(last), |item| Some(&self.items[item.parent?]))
            .find(|item| contains(&item.range, range))
    }

    /// The outermost function around `item`, or else `item`. Code moves freely within a function.
    pub fn owner<'a>(&'a self, item: &'a Item) -> &'a Item {
        let outer = std::iter::successors(Some(item), |item| Some(&self.items[item.parent?]));
        let functions = outer.filter(|item| &self.text[item.keyword.clone()] == "fn");
        functions.last().unwrap_or(item)
    }

    /// The name of the parameter of `item` whose type starts at the byte `start`.
    pub fn parameter_at(&self, item: &Item, start: usize) -> Option<&str> {
        let before = self
            .text
            .get(item.name.end..start)
            .filter(|_| start < item.signature_end)?;
        let before = before.trim_end().strip_suffix(':')?.trim_end();
        let mut words = before.rsplit(|c: char| !c.is_alphanumeric() && c != '_');
        words.next().filter(|name| !name.is_empty())
    }

    /// The characters in `range`, with a space in place of each comment.
    pub fn code(&self, range: Range<usize>) -> impl Iterator<Item = char> {
        let ended = self.comments.partition_point(|it| it.end <= range.start);
        let comments = self.comments[ended..].iter().cloned();
        let comments = comments.take_while(move |comment| comment.start < range.end);
        let mut at = range.start;
        let end = std::iter::once(range.end..range.end);
        comments.chain(end).flat_map(move |comment| {
            let code = self.text.get(at..comment.start).unwrap_or_default();
            at = comment.end;
            code.chars().chain((!comment.is_empty()).then_some(' '))
        })
    }

    /// The code of `item` from its keyword on, with `_` for its name, so that a rename leaves it equal.
    pub fn unnamed_code(&self, item: &Item) -> impl Iterator<Item = char> {
        self.code(item.keyword.start..item.renamed.start)
            .chain(['_'])
            .chain(self.code(item.renamed.end..item.range.end))
    }
}

fn contains(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

struct Token {
    kind: Kind,
    range: Range<usize>,
    /// The index after it, or after its closing delimiter.
    next: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Word,
    Literal,
    OuterDoc,
    Open,
    Other,
}

struct Scanner<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    comments: Vec<Range<usize>>,
    items: Vec<Item>,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str) -> Scanner<'a> {
        let (mut tokens, mut comments, mut open) = (Vec::<Token>::new(), Vec::new(), Vec::new());
        let source = text.trim_start_matches('\u{feff}');
        let mut at = text.len() - source.len();
        for token in tokenize(source, FrontmatterAllowed::No) {
            let range = at..at + token.len as usize;
            at = range.end;
            let next = tokens.len() + 1;
            let kind = match token.kind {
                TokenKind::Whitespace => continue,
                TokenKind::LineComment { doc_style }
                | TokenKind::BlockComment { doc_style, .. } => {
                    comments.push(range.clone());
                    if doc_style != Some(DocStyle::Outer) {
                        continue;
                    }
                    Kind::OuterDoc
                }
                TokenKind::Ident | TokenKind::RawIdent => Kind::Word,
                TokenKind::Literal { .. } => Kind::Literal,
                TokenKind::OpenParen | TokenKind::OpenBrace | TokenKind::OpenBracket => {
                    open.push(tokens.len());
                    Kind::Open
                }
                TokenKind::CloseParen | TokenKind::CloseBrace | TokenKind::CloseBracket => {
                    if let Some(opener) = open.pop() {
                        tokens[opener].next = next;
                    }
                    Kind::Other
                }
                _ => Kind::Other,
            };
            tokens.push(Token { kind, range, next });
        }
        Scanner {
            text,
            tokens,
            comments,
            items: Vec::new(),
        }
    }

    fn text(&self, at: usize) -> &'a str {
        let token = self.tokens.get(at);
        token.map_or("", |token| &self.text[token.range.clone()])
    }

    fn is(&self, at: usize, kind: Kind) -> bool {
        self.tokens.get(at).is_some_and(|token| token.kind == kind)
    }

    /// Records the items among the statements in `group`, and in the groups within it.
    fn scan(&mut self, group: Range<usize>, parent: Option<usize>, depth: usize) {
        let mut start = group.start;
        while start < group.end && depth < MAX_DEPTH {
            if self.text(start) == "#" && self.text(start + 1) == "!" {
                start = self.tokens.get(start + 2).map_or(group.end, |it| it.next);
                continue;
            }
            let keyword = self.skip_prefix(start).min(group.end - 1);
            let name = self.name_after(keyword).filter(|name| *name < group.end);
            let end = self.statement_end(keyword..group.end, name.is_some());
            // Without a body it is the type `impl Trait`.
            let name = name.filter(|name| *name != keyword || self.text(end - 1) == "}");
            let item = name.map(|name| self.push_item(start..end, keyword, name, parent));
            let mut at = keyword;
            while at < end {
                let next = self.tokens[at].next;
                if self.is(at, Kind::Open) {
                    self.scan(at + 1..next - 1, item.or(parent), depth + 1);
                }
                at = next;
            }
            start = end;
        }
    }

    /// Skips doc comments, attributes, visibility and qualifiers.
    fn skip_prefix(&self, mut at: usize) -> usize {
        loop {
            at = match (self.text(at), self.text(at + 1)) {
                ("#", "[") | ("pub", "(") => self.tokens[at + 1].next,
                ("extern", _) if self.is(at + 1, Kind::Literal) => at + 2,
                ("const", "fn" | "unsafe" | "async" | "extern")
                | ("pub" | "unsafe" | "safe" | "async" | "extern" | "default" | "auto", _) => {
                    at + 1
                }
                _ if self.is(at, Kind::OuterDoc) => at + 1,
                _ => return at,
            };
        }
    }

    /// The token that names the item, if `keyword` starts one.
    fn name_after(&self, keyword: usize) -> Option<usize> {
        let name = match (self.text(keyword), self.text(keyword + 1)) {
            ("impl", _) => keyword,
            ("static", "mut" | "ref") | ("macro_rules", "!") => keyword + 2,
            (
                "fn" | "struct" | "enum" | "union" | "trait" | "mod" | "type" | "const" | "static"
                | "macro",
                _,
            ) => keyword + 1,
            _ => return None,
        };
        self.is(name, Kind::Word).then_some(name)
    }

    /// The index after the first statement in `rest`.
    fn statement_end(&self, rest: Range<usize>, is_item: bool) -> usize {
        let needs_semicolon = matches!(self.text(rest.start), "type" | "const" | "static");
        let (mut at, mut generics) = (rest.start, 0);
        while at < rest.end {
            let (text, next) = (self.text(at), self.tokens[at].next);
            if is_item {
                generics = self.generics_after(at, generics);
            }
            if text == ";" || (text == "{" && generics == 0 && !(is_item && needs_semicolon)) {
                return next;
            }
            at = next;
        }
        rest.end
    }

    /// The depth of `<` after the token `at`.
    fn generics_after(&self, at: usize, depth: usize) -> usize {
        match self.text(at) {
            "<" => depth + 1,
            ">" if self.text(at - 1) != "-" => depth.saturating_sub(1),
            _ => depth,
        }
    }

    fn push_item(
        &mut self,
        tokens: Range<usize>,
        keyword: usize,
        name: usize,
        parent: Option<usize>,
    ) -> usize {
        let outer = parent.map(|parent| &self.items[parent]);
        let is_associated = outer
            .is_some_and(|outer| matches!(&self.text[outer.keyword.clone()], "impl" | "trait"));
        let own = match self.text(keyword) {
            "impl" => self.impl_header(keyword + 1..tokens.end),
            _ if is_associated => self.text(name).to_owned(),
            // Its body is in another file, which has the findings that an inline one would have.
            "mod" if self.text(name + 1) == ";" => format!("mod {};", self.text(name)),
            keyword => format!("{keyword} {}", self.text(name)),
        };
        let range = |at: usize| self.tokens[at].range.clone();
        let mut renamed = range(name);
        if name == keyword {
            let body = (keyword..tokens.end).find(|at| self.tokens[*at].next == tokens.end);
            let last = body.map_or(keyword, |body| body - 1).max(keyword + 1);
            renamed = range(keyword + 1).start..range(last).end;
        }
        let parameters = (name..tokens.end).find(|at| self.text(*at) == "(");
        let parameters = parameters.filter(|_| self.text(keyword) == "fn");
        let signature_end = parameters.map_or(0, |at| range(self.tokens[at].next - 1).end);
        self.items.push(Item {
            path: outer.map_or(String::new(), |outer| outer.path.clone() + "::") + &own,
            range: range(tokens.start).start..range(tokens.end - 1).end,
            keyword: range(keyword),
            name: range(name),
            renamed,
            signature_end,
            parent,
        });
        self.items.len() - 1
    }

    /// `impl Trait<Argument> for Type<Argument>`, without paths, lifetimes and bounds.
    fn impl_header(&self, header: Range<usize>) -> String {
        let (mut name, mut depth) = (String::new(), 0);
        for at in header {
            let (text, before) = (self.text(at), depth);
            depth = self.generics_after(at, depth);
            let is_outside = before == 0 && depth == 0;
            match text {
                "{" | "where" if is_outside => break,
                "for" if is_outside => name += " for ",
                _ if !is_outside && name.is_empty() => {}
                _ if text == ":" || self.text(at + 1) == ":" || text.starts_with('\'') => {}
                "," if name.ends_with('<') => {}
                ">" if name.ends_with('<') => drop(name.pop()),
                _ if self.is(at, Kind::Word) && name.ends_with(char::is_alphanumeric) => {
                    name = name + " " + text;
                }
                _ => name += text,
            }
        }
        format!("impl {name}")
    }
}
