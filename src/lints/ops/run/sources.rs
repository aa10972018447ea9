//! Reads source files, once each, to identify findings and to look for what an entry recorded.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use cargo_lint_baseline::{Anchor, Sources, text};
use cargo_lint_source::generated;
use cargo_lint_source::outline::Outline;

/// More characters than an excerpt can need.
const MAX_CODE_LENGTH: usize = 2048;

#[derive(Default)]
pub struct SourceFiles(RefCell<HashMap<PathBuf, Option<Rc<SourceFile>>>>);

pub struct SourceFile {
    outline: Outline,
    /// Whether it is not a manifest or a Markdown file, in which the outline means nothing.
    is_rust: bool,
    /// The keys of each item and of the whole text, with and without comments.
    keys: RefCell<HashMap<Option<String>, Vec<String>>>,
    pub is_marked_generated: bool,
}

/// What identifies a finding within its file.
pub struct Excerpt {
    pub anchor: Anchor,
    pub text: String,
}

impl SourceFiles {
    pub fn get(&self, path: &Path) -> Option<Rc<SourceFile>> {
        let mut files = self.0.borrow_mut();
        if let Some(known) = files.get(path) {
            return known.clone();
        }
        let file = std::fs::read_to_string(path).ok().map(|text| {
            Rc::new(SourceFile {
                is_marked_generated: generated::is_marked(&text),
                outline: Outline::new(text),
                is_rust: path.extension().is_none_or(|it| it != "toml" && it != "md"),
                keys: RefCell::default(),
            })
        });
        files.entry(path.to_owned()).or_insert(file).clone()
    }
}

impl Sources for SourceFiles {
    fn exists(&self, file: &Path) -> bool {
        file.exists()
    }

    fn has_item(&self, file: &Path, item: &str) -> bool {
        self.get(file)
            .is_none_or(|file| !file.outline.ranges_of(item).is_empty())
    }

    fn has_text(&self, file: &Path, item: Option<&str>, key: &str) -> bool {
        self.get(file).is_none_or(|file| {
            let mut keys = file.keys.borrow_mut();
            let keys = keys.entry(item.map(str::to_owned)).or_insert_with(|| {
                let whole = Vec::from_iter(std::iter::once(0..file.text().len()));
                let ranges = item.map_or(whole, |item| file.outline.ranges_of(item).to_vec());
                let keys = ranges.into_iter().flat_map(|range| {
                    let code = String::from_iter(file.outline.code(range.clone()));
                    [text::key(&code), text::key(&file.text()[range])]
                });
                keys.collect()
            });
            keys.iter().any(|text| text.contains(key))
        })
    }
}

impl SourceFile {
    pub fn text(&self) -> &str {
        self.outline.text()
    }

    /// `None` if the file has changed since the tool read it, and has no such bytes.
    pub fn excerpt(&self, bytes: Range<usize>) -> Option<Excerpt> {
        let (source, outline) = (self.text(), &self.outline);
        let flagged = source.get(bytes.clone())?;
        let shorten = |code: &mut dyn Iterator<Item = char>| {
            text::excerpt(&String::from_iter(code.take(MAX_CODE_LENGTH)))
        };
        let item = outline.item_at(&bytes).filter(|_| self.is_rust);
        if let Some(item) = item.filter(|item| item.is_named_in(&bytes)) {
            return Some(Excerpt {
                anchor: Anchor::Item(item.path.clone()),
                text: shorten(&mut outline.unnamed_code(item)),
            });
        }
        let code = self
            .is_rust
            .then(|| shorten(&mut outline.code(bytes.clone())));
        // The finding may be about a comment, or about a place between two characters.
        let text = code.filter(|code| !code.is_empty()).unwrap_or_else(|| {
            let line = source[..bytes.start].rfind('\n').map_or(0, |at| at + 1);
            let Range { start, end } = item.map_or(0..source.len(), |item| item.range.clone());
            let line = line.max(start);
            match flagged.trim() {
                "" => shorten(&mut source[line..end].chars().take_while(|c| *c != '\n')),
                flagged => shorten(&mut flagged.chars()),
            }
        });
        let parameter = item.and_then(|item| outline.parameter_at(item, bytes.start));
        let text = parameter
            .map(|name| format!("{name}: "))
            .unwrap_or_default()
            + &text;
        Some(Excerpt {
            anchor: item.map_or(Anchor::File, |item| {
                Anchor::Within(outline.owner(item).path.clone())
            }),
            text,
        })
    }
}
