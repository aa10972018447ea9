//! Catalogs on disk, each under the identity of the tool that gave it.
//!
//! The store only saves time: what can't be read or written is asked for again.

use std::hash::Hash;
use std::path::PathBuf;

use cargo_lint_table::catalog::Catalog;
use cargo_util::paths;
use serde::{Deserialize, Serialize};

use crate::core::Workspace;
use crate::util::{hash_u64, to_hex};
use crate::{CargoResult, GlobalContext};

#[derive(Clone)]
pub struct Store {
    build_dir: Option<PathBuf>,
}

/// A damaged catalog that still parsed could drop a denied lint, hence the checksum.
#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    checksum: u64,
    /// `null` for a command that ran and gave no list, so that it is not tried on every build.
    #[serde(borrow)]
    catalog: &'a serde_json::value::RawValue,
}

/// Changes whenever one of `programs` does. `None` if one of them does not exist.
pub fn identity(programs: &[PathBuf], environment: impl Hash) -> Option<u64> {
    let describe = |program: &PathBuf| {
        let path = paths::resolve_executable(program).ok()?;
        let metadata = path.metadata().ok()?;
        Some((
            path,
            metadata.len(),
            metadata.modified().ok(),
            metadata.created().ok(),
        ))
    };
    let programs = programs.iter().map(describe).collect::<Option<Vec<_>>>()?;
    Some(hash_u64((
        programs,
        environment,
        crate::version().to_string(),
    )))
}

impl Store {
    pub fn new(ws: Option<&Workspace<'_>>, gctx: &GlobalContext) -> Store {
        let is_disabled = gctx
            .get_env_os("CARGO_CACHE_RUSTC_INFO")
            .is_some_and(|value| value == "0");
        let build_dir = ws
            .filter(|_| !is_disabled)
            .map(|ws| ws.build_dir().into_path_unlocked());
        Store { build_dir }
    }

    pub fn load(&self, identity: u64) -> Option<Option<Catalog>> {
        let text = paths::read(&self.path(identity)?).ok()?;
        let stored: Stored<'_> = serde_json::from_str(&text).ok()?;
        let json = Some(stored.catalog.get()).filter(|json| hash_u64(json) == stored.checksum)?;
        serde_json::from_str(json).ok()
    }

    pub fn save(&self, identity: u64, catalog: Option<&Catalog>) {
        let (Some(build_dir), Some(path)) = (&self.build_dir, self.path(identity)) else {
            return;
        };
        let write = || -> CargoResult<()> {
            let catalog = &serde_json::value::to_raw_value(&catalog)?;
            let stored = Stored {
                checksum: hash_u64(catalog.get()),
                catalog,
            };
            paths::create_dir_all_excluded_from_backups_atomic(build_dir)?;
            paths::create_dir_all(path.parent().unwrap_or(build_dir))?;
            paths::write_atomic(&path, serde_json::to_vec(&stored)?)
        };
        if let Err(error) = write() {
            tracing::warn!("failed to cache a lint catalog: {error:#}");
        }
    }

    fn path(&self, identity: u64) -> Option<PathBuf> {
        let name = format!("catalog-{}.json", to_hex(identity));
        Some(self.build_dir.as_ref()?.join(".lints").join(name))
    }
}
