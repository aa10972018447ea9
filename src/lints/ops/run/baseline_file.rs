//! Finds and reads the `lints-baseline.toml` of each package.

use std::path::{Path, PathBuf};

use cargo_lint_baseline::{BaselineEntry, BaselineFile, Conflicts, FILE_NAME};
use cargo_util::paths;

use super::finding::relative_path;
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::report;

pub struct Baseline<'a> {
    pub package: &'a Package,
    pub(super) file: BaselineFile,
}

impl<'a> Baseline<'a> {
    /// Reads every member's baseline, since a file that two members share is recorded in only one.
    pub fn read_all(ws: &'a Workspace<'_>, conflicts: Conflicts) -> CargoResult<Vec<Baseline<'a>>> {
        let read = |package: &'a Package| {
            let mut baseline = Baseline {
                package,
                file: BaselineFile::default(),
            };
            let path = baseline.path();
            if path.symlink_metadata().is_ok() {
                anyhow::ensure!(path.is_file(), "`{}` is not a regular file", path.display());
                baseline.file = BaselineFile::parse(&path, &paths::read_bytes(&path)?, conflicts)
                    .map_err(|problem| report::failure(vec![*problem], ws.gctx()))?;
            }
            Ok(baseline)
        };
        ws.members().map(read).collect()
    }

    pub fn path(&self) -> PathBuf {
        self.package.root().join(FILE_NAME)
    }

    pub fn file_of(&self, entry: &BaselineEntry) -> PathBuf {
        paths::normalize_path(&self.package.root().join(&entry.file))
    }

    pub fn name_for(&self, file: &Path) -> String {
        relative_path(file, self.package.root())
    }
}
