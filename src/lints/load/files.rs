//! Included files on disk.

use std::fs::{self, File};
use std::io::{self, Read as _};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cargo_lint_table::include::{Files, MAX_FILE_BYTES, Refusal};
use cargo_lint_table::layer::{Include, Layer};
use cargo_lint_table::problem::Problem;

use crate::lints::mode::Mode;
use crate::lints::paths::{as_reached_from, canonical};
use crate::lints::report;
use crate::{CargoResult, GlobalContext};

pub struct Disk<'a> {
    pub gctx: &'a GlobalContext,
    /// The source tree of a dependency, which its includes must not leave.
    pub confined_to: Option<&'a Path>,
}

impl Disk<'_> {
    /// All that `layer` includes, then `layer` itself.
    pub fn expand(&self, layer: &Arc<Layer>, problems: &mut Vec<Problem>) -> Vec<Arc<Layer>> {
        let mut includes = self.gctx.lints().includes.lock().unwrap();
        includes.expand(layer, self, problems)
    }
}

/// Like [`Disk::expand`], and reports any problem as an error.
pub fn expand(
    layer: &Arc<Layer>,
    confined_to: Option<&Path>,
    gctx: &GlobalContext,
) -> CargoResult<Vec<Arc<Layer>>> {
    let mut problems = Vec::new();
    let layers = Disk { gctx, confined_to }.expand(layer, &mut problems);
    report::fail_on(problems, gctx).map(|()| layers)
}

/// The path of an include. One from `--config` has no file, and is relative to the working directory.
pub fn included_path(include: &Include, gctx: &GlobalContext) -> PathBuf {
    base_dir(include, gctx).join(&include.path.value)
}

fn base_dir<'a>(include: &'a Include, gctx: &'a GlobalContext) -> &'a Path {
    let including_file = include.path.place.source.path();
    including_file.and_then(Path::parent).unwrap_or(gctx.cwd())
}

impl Files for Disk<'_> {
    fn locate(&self, include: &Include) -> Result<Option<PathBuf>, Refusal> {
        if include.remote.is_some() && matches!(self.gctx.lints().mode.get(), Mode::UpdateIncludes)
        {
            return Ok(None);
        }
        // Links are resolved first, so that one can't lead out of the tree.
        let path = canonical(&included_path(include, self.gctx)).map_err(refusal)?;
        match self
            .confined_to
            .map(canonical)
            .transpose()
            .map_err(refusal)?
        {
            Some(tree) if !path.starts_with(&tree) => Err(Refusal::OutsideSourceTree),
            _ => Ok(Some(path)),
        }
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, Refusal> {
        // Opening a pipe can block forever.
        if !fs::metadata(path).map_err(refusal)?.is_file() {
            return Err(Refusal::NotRegular);
        }
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(refusal)?;
        Ok(bytes)
    }

    fn shown_path(&self, include: &Include, path: &Path) -> PathBuf {
        as_reached_from(path, base_dir(include, self.gctx))
    }
}

fn refusal(error: io::Error) -> Refusal {
    match error.kind() {
        io::ErrorKind::NotFound => Refusal::Missing,
        _ => Refusal::Unreadable(error.to_string()),
    }
}
