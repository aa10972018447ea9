//! Lets a build skip comparing generated files, and `sync` its notes, if no input has changed.

use std::collections::HashSet;
use std::hash::{Hash as _, Hasher};
use std::path::PathBuf;
use std::sync::Arc;

use cargo_util::paths;

use super::clippy_files;
use crate::core::Workspace;
use crate::lints::compile::clippy::FILE_NAMES;
use crate::lints::tools::Toolbox;
use crate::util::{StableHasher, to_hex};

pub struct Memo {
    file: PathBuf,
    inputs: String,
}

impl Memo {
    pub fn of(ws: &Workspace<'_>, toolbox: &Toolbox<'_>) -> Memo {
        let mut hasher = StableHasher::new();
        (crate::version().to_string(), toolbox.stamp()).hash(&mut hasher);
        ws.root_maybe().contents().hash(&mut hasher);
        let shared = ws.gctx().lints().workspace(ws.root());
        let own = ws.members().filter_map(|member| member.manifest().lints());
        let stacks = own.chain(shared.iter().map(|shared| &shared.inherited));
        let mut seen = HashSet::new();
        for layer in stacks.flat_map(|lints| &lints.written.layers) {
            if seen.insert(Arc::as_ptr(layer)) {
                layer.place.source.text.hash(&mut hasher);
            }
        }
        let mut seen = HashSet::new();
        for member in ws.members() {
            (member.root(), member.manifest().contents()).hash(&mut hasher);
            let start = clippy_files::start(member.root(), ws);
            let dirs = start
                .ancestors()
                .take_while(|dir| seen.insert(dir.to_path_buf()));
            for file in dirs.flat_map(|dir| FILE_NAMES.map(|name| dir.join(name))) {
                let contents = file.is_file().then(|| std::fs::read(&file).ok());
                contents.hash(&mut hasher);
            }
        }
        Memo {
            file: ws.build_dir().into_path_unlocked().join(".lints/synced"),
            inputs: to_hex(Hasher::finish(&hasher)),
        }
    }

    /// For the notes that `sync` printed last.
    pub fn of_notes(ws: &Workspace<'_>, notes: &impl std::hash::Hash) -> Memo {
        Memo {
            file: ws
                .build_dir()
                .into_path_unlocked()
                .join(".lints/sync-notes"),
            inputs: crate::util::short_hash(notes),
        }
    }

    pub fn is_stored(&self) -> bool {
        std::fs::read(&self.file).is_ok_and(|stored| stored == self.inputs.as_bytes())
    }

    /// Best effort: the directory exists only if catalogs are cached. On failure, builds compare again.
    pub fn store(&self) {
        drop(paths::write_atomic(&self.file, &self.inputs));
    }
}
