//! The rules by which a finding and an entry are the same: one key for each pass of matching.

use std::path::Path;
use std::rc::Rc;

use cargo_lint_table::name::LintId;
use cargo_lint_table::scope::Kind;

use crate::configuration::Configuration;
use crate::file::Anchor;

/// Shorter texts, such as `value.unwrap()`, recur all over a workspace.
const MIN_DISTINCT_LENGTH: usize = 20;

/// What a finding and an entry are compared by.
pub struct Identity<'a> {
    pub configuration: &'a Configuration,
    pub file: Rc<Path>,
    /// The current name, if the lint was renamed.
    pub lint: &'a LintId,
    pub anchor: &'a Anchor,
    /// The [key](crate::text::key) of its text.
    pub text: String,
}

/// A round of pairing. Each compares the lint, and what its comment names.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    /// The file, the item, the text and the target, so that of equal entries the right one goes stale.
    SameTarget,
    /// The file, the item and the text.
    SameItem,
    /// The item and the text. For code directly in a module, inline or not, the text alone.
    OtherFile,
    /// The file, the item's own name and the text, after its type was renamed.
    OtherParent,
    /// The item's own name and the text.
    OtherFileAndParent,
    /// The file and the text.
    OtherName,
    /// The text alone, if it is long enough to tell one item from another.
    OtherFileAndName,
    /// The file and the item, after a fix.
    EditedText,
}

/// The parts of an [`Identity`] that one [`Pass`] compares. The others are `None`.
#[derive(PartialEq, Eq, Hash)]
pub struct Key<'a> {
    lint: &'a LintId,
    is_whole_item: bool,
    file: Option<&'a Path>,
    item: Option<&'a str>,
    text: Option<&'a str>,
    target: Option<TargetKey<'a>>,
    code: Option<CodeKind>,
}

#[derive(PartialEq, Eq, Hash)]
struct TargetKey<'a> {
    name: &'a str,
    is_test: bool,
}

/// Code does not move from one of these to another without a second look.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum CodeKind {
    Product,
    Test,
    Example,
    BuildScript,
}

impl CodeKind {
    pub fn of(configuration: &Configuration) -> CodeKind {
        match configuration.kind {
            _ if configuration.test => CodeKind::Test,
            Kind::BuildScript => CodeKind::BuildScript,
            Kind::Example => CodeKind::Example,
            Kind::Lib | Kind::Bin => CodeKind::Product,
            _ => CodeKind::Test,
        }
    }
}

impl Pass {
    /// The passes for an entry whose item or file is gone, from the closest match on.
    pub const MOVES: [Pass; 5] = [
        Pass::OtherFile,
        Pass::OtherParent,
        Pass::OtherFileAndParent,
        Pass::OtherName,
        Pass::OtherFileAndName,
    ];
}

impl Identity<'_> {
    /// `None` if the pass has too little to go by. `code` counts only for a move.
    pub fn key(&self, pass: Pass, code: CodeKind) -> Option<Key<'_>> {
        let (file, item) = (Some(&*self.file), self.anchor.item());
        let name = item.and_then(|path| path.rsplit([':', ' ']).next());
        let is_whole_item = matches!(self.anchor, Anchor::Item(_));
        // An item is known by its name, and needs its text only where that says too little.
        let text = (!is_whole_item).then_some(&*self.text);
        let own_text = Some(&*self.text).filter(|text| !text.is_empty());
        let (file, item, text) = match pass {
            Pass::SameTarget | Pass::SameItem => (file, item, text),
            Pass::OtherFile if !is_whole_item && item.is_none_or(is_module) => {
                (None, None, Some(own_text?))
            }
            Pass::OtherFile => (None, item, text),
            Pass::OtherParent => (file, Some(name?), text),
            Pass::OtherFileAndParent => (None, Some(name?), Some(own_text?)),
            Pass::OtherName => (file, None, Some(item.and(own_text)?)),
            Pass::OtherFileAndName => {
                let text = item
                    .and(own_text)
                    .filter(|text| text.len() >= MIN_DISTINCT_LENGTH);
                (None, None, Some(text?))
            }
            Pass::EditedText => (file, item, None),
        };
        Some(Key {
            lint: self.lint,
            is_whole_item,
            file,
            item,
            text,
            target: (pass == Pass::SameTarget).then_some(TargetKey {
                name: &self.configuration.name,
                is_test: self.configuration.test,
            }),
            code: Pass::MOVES.contains(&pass).then_some(code),
        })
    }

    /// Equal for the findings of one lint in one item.
    pub fn item_key(&self) -> Option<Key<'_>> {
        self.key(Pass::EditedText, CodeKind::Product)
    }

    /// Equal for the findings that no entry can tell apart.
    pub fn exact_key(&self) -> Option<Key<'_>> {
        self.key(Pass::SameItem, CodeKind::Product)
    }
}

fn is_module(item: &str) -> bool {
    item.rsplit("::")
        .next()
        .is_some_and(|last| last.starts_with("mod "))
}
