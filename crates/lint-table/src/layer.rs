//! One lints table as it was written, with the place of every value.

use std::collections::BTreeMap;
use std::sync::Arc;

pub use crate::address::{Address, Root, SOURCE_KEY};
pub use crate::deprecated::layer::*;
pub use crate::entry::Entry;
use crate::name::Tool;
use crate::options;
use crate::problem::Problem;
use crate::source::{Located, Place};
use crate::version::Compiler;

/// One lints table from a manifest, an included file or config.
#[derive(Clone, Debug)]
pub struct Layer {
    /// The table's `lints` key.
    pub place: Place,
    /// Which of the file's tables it is.
    pub root: Root,
    /// The place of `workspace = true`.
    pub inherits: Option<Place>,
    /// The items of `include`, in order.
    pub includes: Vec<Include>,
    /// The items of `tools`.
    pub tools: Vec<Located<ToolDeclaration>>,
    /// One for each tool and scope.
    pub sections: Vec<Section>,
    /// Keys that nothing reads, by their dotted path.
    pub unused: Vec<Located<String>>,
    /// Keys that have no effect because they are in the wrong table.
    pub misplaced: Vec<Problem>,
    /// This layer's part of each profile, by name.
    pub profiles: BTreeMap<String, Profile>,
}

impl Layer {
    /// A `[lints]` with no keys.
    pub fn empty(place: Place) -> Layer {
        Layer {
            place,
            root: Root::Lints,
            inherits: None,
            includes: Vec::new(),
            tools: Vec::new(),
            sections: Vec::new(),
            unused: Vec::new(),
            misplaced: Vec::new(),
            profiles: BTreeMap::new(),
        }
    }

    /// Whether the layer is empty, apart from `workspace = true`.
    pub fn is_blank(&self) -> bool {
        self.includes.is_empty()
            && self.tools.is_empty()
            && self.sections.is_empty()
            && self.unused.is_empty()
            && self.profiles.is_empty()
    }

    /// The entries of every section, without those of profiles.
    pub fn entries(&self) -> impl Iterator<Item = &Arc<Entry>> {
        self.sections.iter().flat_map(|section| &section.entries)
    }
}

/// One layer's part of a profile.
#[derive(Clone, Debug)]
pub struct Profile {
    /// The name of the profile that it inherits.
    pub inherits: Option<Located<String>>,
    /// The profile's own tables.
    pub layer: Arc<Layer>,
}

/// One tool's table within a layer.
#[derive(Clone, Debug)]
pub struct Section {
    /// Its key path.
    pub address: Address,
    /// The tool's key.
    pub place: Place,
    /// Sorted by name. Of two spellings of one name, the one that wins comes last.
    pub entries: Vec<Arc<Entry>>,
    /// The options in its `metadata` key, if it has one.
    pub metadata: Option<options::Options>,
}

impl Section {
    /// The options in `metadata`, and those in the entries that apply to `compiler`.
    pub fn options(
        &self,
        compiler: Compiler,
    ) -> impl Iterator<Item = (&String, &Located<toml::Value>)> {
        let entries = self
            .entries
            .iter()
            .filter(move |entry| entry.applies_to(compiler));
        self.metadata
            .iter()
            .chain(entries.map(|entry| &entry.options))
            .flatten()
    }
}

/// An item of `tools`, which declares a third-party tool.
#[derive(Clone, Debug, serde::Serialize)]
pub struct ToolDeclaration {
    /// The namespace of the tool's lints.
    pub name: Tool,
    /// Whether the compiler is told about the tool's attribute namespace.
    pub attributes: bool,
}

/// An item of `include`.
#[derive(Clone, Debug)]
pub struct Include {
    /// As written, relative to the file that includes it.
    pub path: Located<String>,
    /// Where `cargo lints update` gets the file. Builds ignore it.
    pub remote: Option<Remote>,
}

/// The git source of an included file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remote {
    /// The repository's URL.
    pub url: String,
    /// The file's path in the repository.
    pub file: String,
    /// The revision to fetch.
    pub reference: Reference,
}

/// A revision of a git repository.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reference {
    /// None of `branch`, `tag` and `rev` is set.
    DefaultBranch,
    /// The `branch` field.
    Branch(String),
    /// The `tag` field.
    Tag(String),
    /// The `rev` field.
    Rev(String),
}
