//! One lints table as it was written, with the place of every value.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::name::{Level, LintId, Tool};
use crate::problem::Problem;
use crate::profile::{Profile, ProfileRoot};
use crate::scope::Kind;
use crate::source::{Located, Place};
use crate::version::{Compiler, Gate};

#[derive(Clone, Debug)]
pub struct Layer {
    /// The table's `lints` key.
    pub place: Place,
    pub root: Root,
    /// Where `workspace = true` stands.
    pub inherits: Option<Place>,
    pub includes: Vec<Include>,
    pub tools: Vec<Located<ToolDeclaration>>,
    pub sections: Vec<Section>,
    /// Keys that nothing reads, by their dotted path.
    pub unused: Vec<Located<String>>,
    /// Keys that set nothing where they stand, and would elsewhere.
    pub misplaced: Vec<Problem>,
    /// Its own part of each profile.
    pub profiles: BTreeMap<String, Profile>,
}

impl Layer {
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

    /// Whether the layer says nothing of its own, whether or not it inherits.
    pub fn is_blank(&self) -> bool {
        self.includes.is_empty()
            && self.tools.is_empty()
            && self.sections.is_empty()
            && self.unused.is_empty()
            && self.profiles.is_empty()
    }

    pub fn entries(&self) -> impl Iterator<Item = &Arc<Entry>> {
        self.sections.iter().flat_map(|section| &section.entries)
    }
}

/// The key of a source table, within a manifest's `metadata`.
pub const SOURCE_KEY: &str = "zlints";

/// Which of a file's tables a layer is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    Lints,
    WorkspaceLints,
    /// A source table, which every other tool ignores. It is read in place of the plain one.
    Source,
    WorkspaceSource,
    /// `profile.<name>` within one of the others.
    Profile(&'static ProfileRoot),
}

impl Root {
    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Root::Lints => &["lints"],
            Root::WorkspaceLints => &["workspace", "lints"],
            Root::Source => &["package", "metadata", SOURCE_KEY],
            Root::WorkspaceSource => &["workspace", "metadata", SOURCE_KEY],
            Root::Profile(profile) => &profile.keys,
        }
    }

    pub fn dotted(self) -> String {
        self.keys().join(".")
    }

    pub fn source(self) -> Root {
        match self {
            Root::Lints | Root::Source => Root::Source,
            Root::WorkspaceLints | Root::WorkspaceSource => Root::WorkspaceSource,
            Root::Profile(profile) => profile.table.source().in_profile(profile.name()),
        }
    }

    pub fn plain(self) -> Root {
        match self {
            Root::Lints | Root::Source => Root::Lints,
            Root::WorkspaceLints | Root::WorkspaceSource => Root::WorkspaceLints,
            Root::Profile(profile) => profile.table.plain().in_profile(profile.name()),
        }
    }

    pub fn is_source(self) -> bool {
        self == self.source()
    }
}

/// The position of one tool's table in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    pub root: Root,
    pub scope: Option<Kind>,
    pub tool: Tool,
}

impl Address {
    pub fn keys(&self) -> Vec<&str> {
        let mut keys = self.root.keys().to_vec();
        keys.extend(self.scope.iter().flat_map(|kind| ["for", kind.as_str()]));
        keys.push(self.tool.as_str());
        keys
    }

    pub fn dotted(&self) -> String {
        self.keys().join(".")
    }

    pub fn for_tool(&self, tool: &Tool) -> Address {
        let tool = tool.clone();
        Address { tool, ..*self }
    }
}

/// A tool's options, by name. The place is the name's.
pub type Options = BTreeMap<String, Located<toml::Value>>;

/// One tool's table within a layer.
#[derive(Clone, Debug)]
pub struct Section {
    pub address: Address,
    /// The tool's key.
    pub place: Place,
    /// Sorted by name. Of two spellings of one name, the one that wins comes last.
    pub entries: Vec<Arc<Entry>>,
    pub metadata: Option<Options>,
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

#[derive(Clone, Debug)]
pub struct Entry {
    pub id: LintId,
    pub address: Address,
    /// The name as its author spelled it.
    pub key: Located<String>,
    pub level: Option<Located<Level>>,
    pub priority: Option<Located<i8>>,
    pub reason: Option<Located<String>>,
    pub gate: Option<Located<Gate>>,
    pub check_cfg: Vec<Located<String>>,
    pub options: Options,
}

impl Entry {
    pub fn new(id: LintId, address: Address, key: Located<String>) -> Entry {
        Entry {
            id,
            address,
            key,
            level: None,
            priority: None,
            reason: None,
            gate: None,
            check_cfg: Vec::new(),
            options: Options::new(),
        }
    }

    pub fn place(&self) -> &Place {
        &self.key.place
    }

    pub fn level(&self) -> Option<Level> {
        self.level.as_ref().map(|level| level.value)
    }

    pub fn priority(&self) -> Option<i8> {
        self.priority.as_ref().map(|priority| priority.value)
    }

    pub fn applies_to(&self, compiler: Compiler) -> bool {
        self.gate.iter().all(|gate| gate.value.admits(compiler))
    }
}

#[derive(Clone, Debug, serde::Serialize)]
pub struct ToolDeclaration {
    pub name: Tool,
    /// Whether the compiler is told about the tool's attribute namespace.
    pub attributes: bool,
}

#[derive(Clone, Debug)]
pub struct Include {
    pub path: Located<String>,
    /// Where `cargo lints update` gets the file. Builds ignore it.
    pub remote: Option<Remote>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remote {
    pub url: String,
    pub file: String,
    pub reference: Reference,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reference {
    DefaultBranch,
    Branch(String),
    Tag(String),
    Rev(String),
}
