//! The key paths of a lints table and of its parts.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex};

use crate::name::Tool;
use crate::scope::Kind;

/// The key of a source table, within a manifest's `metadata`.
pub const SOURCE_KEY: &str = "zlints";

/// The key of a table's profiles.
pub const PROFILE_KEY: &str = "profile";

/// Which of a file's tables a layer is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    /// `[lints]`.
    Lints,
    /// `[workspace.lints]`.
    WorkspaceLints,
    /// `[package.metadata.zlints]`, a source table: `-Zlints` reads it instead of `[lints]`, and
    /// other tools ignore it.
    Source,
    /// `[workspace.metadata.zlints]`, the workspace's source table.
    WorkspaceSource,
    /// `profile.<name>` within one of the others.
    Profile(&'static ProfileRoot),
}

impl Root {
    /// The key path, from the top of the file.
    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Root::Lints => &["lints"],
            Root::WorkspaceLints => &["workspace", "lints"],
            Root::Source => &["package", "metadata", SOURCE_KEY],
            Root::WorkspaceSource => &["workspace", "metadata", SOURCE_KEY],
            Root::Profile(profile) => &profile.keys,
        }
    }

    /// The key path joined with dots, as in a table header.
    pub fn dotted(self) -> String {
        self.keys().join(".")
    }

    /// The source table that corresponds to this table.
    pub fn source(self) -> Root {
        match self {
            Root::Lints | Root::Source => Root::Source,
            Root::WorkspaceLints | Root::WorkspaceSource => Root::WorkspaceSource,
            Root::Profile(profile) => profile.table.source().in_profile(profile.name()),
        }
    }

    /// The plain table that corresponds to this table.
    pub fn plain(self) -> Root {
        match self {
            Root::Lints | Root::Source => Root::Lints,
            Root::WorkspaceLints | Root::WorkspaceSource => Root::WorkspaceLints,
            Root::Profile(profile) => profile.table.plain().in_profile(profile.name()),
        }
    }

    /// Whether this is a source table, or a profile in one.
    pub fn is_source(self) -> bool {
        self == self.source()
    }

    /// The profile `name` within [`Self::table`].
    pub fn in_profile(self, name: &str) -> Root {
        static KNOWN: LazyLock<Mutex<HashMap<(Root, String), Root>>> =
            LazyLock::new(Mutex::default);
        let table = self.table();
        *KNOWN
            .lock()
            .unwrap()
            .entry((table, name.to_owned()))
            .or_insert_with(|| {
                let keys = [table.keys(), &[PROFILE_KEY, name.to_owned().leak()]].concat();
                Root::Profile(Box::leak(Box::new(ProfileRoot { table, keys })))
            })
    }

    /// The profile's name, if this is a profile.
    pub fn profile(self) -> Option<&'static str> {
        match self {
            Root::Profile(profile) => Some(profile.name()),
            _ => None,
        }
    }

    /// This table or, for a profile, the table that contains it.
    pub fn table(self) -> Root {
        match self {
            Root::Profile(profile) => profile.table,
            table => table,
        }
    }
}

/// The key path of a profile. It is interned, so that [`Root`] can be `Copy`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct ProfileRoot {
    table: Root,
    keys: Vec<&'static str>,
}

impl ProfileRoot {
    fn name(&self) -> &'static str {
        self.keys.last().expect("the name is the last key")
    }
}

/// The key path of one tool's table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    /// The lints table that contains it.
    pub root: Root,
    /// The `for.<kind>` that it is under, if any.
    pub scope: Option<Kind>,
    /// The last key of the path.
    pub tool: Tool,
}

impl Address {
    /// The key path, from the top of the file.
    pub fn keys(&self) -> Vec<&str> {
        let mut keys = self.root.keys().to_vec();
        keys.extend(self.scope.iter().flat_map(|kind| ["for", kind.as_str()]));
        keys.push(self.tool.as_str());
        keys
    }

    /// The key path joined with dots, as in `lints.for.test.rust`.
    pub fn dotted(&self) -> String {
        self.keys().join(".")
    }

    /// The table of `tool` in the same root and scope.
    pub fn for_tool(&self, tool: &Tool) -> Address {
        let tool = tool.clone();
        Address { tool, ..*self }
    }
}
