//! Finds and reads the `lints-baseline.toml` of each package.

use std::path::{Path, PathBuf};

use cargo_lint_baseline::{BaselineEntry, BaselineFile, Conflicts, FILE_NAME};
use cargo_util::paths;
use itertools::Itertools as _;

use super::runner::LintResults;
use super::site::relative_path;
use crate::core::{Package, Workspace};
use crate::lints::checks::counted;
use crate::lints::report;
use crate::{CargoResult, GlobalContext};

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

/// Says so if another compiler recorded entries. `kept` of those were not reported by this one.
pub fn note_other_compilers(
    baselines: &[Baseline<'_>],
    results: &LintResults,
    kept: usize,
    gctx: &GlobalContext,
) -> CargoResult<()> {
    let Some(current) = results
        .units
        .first()
        .and_then(|unit| unit.configuration.compiler)
    else {
        return Ok(());
    };
    let entries = baselines.iter().flat_map(|baseline| &baseline.file.entries);
    let driver = &results.units[0].configuration.driver;
    let entries = entries.filter(|entry| entry.configuration.driver == *driver);
    let recorded = entries.filter_map(|entry| entry.configuration.compiler);
    let others = recorded
        .filter(|it| *it != current)
        .unique()
        .sorted()
        .join(" and ");
    if others.is_empty() {
        return Ok(());
    }
    let mut note =
        format!("the baseline has findings of Rust {others}, and those of {current} may differ");
    if kept > 0 {
        note += &format!(
            "\n{current} does not report {}; to remove those, run `cargo lints baseline prune --any-compiler`",
            counted(kept, "recorded finding")
        );
    }
    gctx.shell().note(note)
}
