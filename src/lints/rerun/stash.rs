//! Sets a unit's artifacts aside while its ordinary command runs again, and then puts them back.
//!
//! Only the ordinary command, with the ordinary `--out-dir`, keeps the incremental cache of use.
//! But what it writes need not be what dependents were built against: a macro may expand
//! differently each time, or the workspace may have moved. So the old artifacts stay in use.
//!
//! The unit's dep-info and fingerprint leave first and return last. After a kill in between, the
//! unit and its dependents are rebuilt.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context as _;
use cargo_util::paths;
use filetime::FileTime;

use super::history::unless_missing;
use crate::CargoResult;
use crate::core::compiler::{BuildRunner, Unit};

pub struct Stash {
    dep_info: PathBuf,
    fingerprint: PathBuf,
    artifacts: Vec<PathBuf>,
    /// Dependents go by these. The file that is set aside can't keep its own, since the compiler
    /// may link it into place again from its cache.
    times: Vec<(PathBuf, FileTime)>,
    /// Whether dependents hold the hash of the unit's crate.
    is_depended_on: bool,
}

impl Stash {
    pub fn of(build_runner: &BuildRunner<'_, '_>, unit: &Unit) -> CargoResult<Stash> {
        let outputs = build_runner.outputs(unit)?;
        let artifact = |path: &Path| match path.parent() {
            // The page stands for its directory, which rustdoc replaces as a whole.
            Some(dir) if path.ends_with("index.html") => dir.to_owned(),
            _ => path.to_owned(),
        };
        let files = build_runner.files();
        Ok(Stash {
            dep_info: files.fingerprint_file_path(unit, "dep-"),
            fingerprint: files.fingerprint_file_path(unit, ""),
            artifacts: outputs
                .iter()
                .map(|output| artifact(&output.path))
                .collect(),
            times: Vec::new(),
            is_depended_on: unit.mode.is_doc()
                || (unit.target.is_linkable() && !unit.mode.is_any_test()),
        })
    }

    /// Removes what a rerun that was killed left behind.
    pub fn clear(&self) -> CargoResult<()> {
        self.paths().try_for_each(|path| remove(&aside(path)))
    }

    pub fn set_aside(&mut self) -> CargoResult<()> {
        self.clear()?;
        let files = self.artifacts.iter().filter(|path| path.is_file());
        self.times = files
            .map(|path| Ok((path.clone(), paths::mtime(path)?)))
            .collect::<CargoResult<_>>()?;
        self.paths().try_for_each(|path| rename(path, &aside(path)))
    }

    /// A test of whether the new metadata is the old, so that dependents may start on it.
    pub fn has_same_metadata(&self) -> impl FnOnce() -> bool + use<> {
        let metadata = self.metadata().cloned();
        || metadata.is_some_and(|path| is_unchanged(&path))
    }

    /// Takes the new artifacts for the old, if they differ and no dependent could tell.
    ///
    /// This is for a wrapper that stores its arguments in its output, as Miri's does.
    pub fn adopt_new_artifacts(&self) -> CargoResult<bool> {
        if (self.is_depended_on && !self.has_same_metadata()())
            || self.artifacts.iter().all(|path| is_unchanged(path))
        {
            return Ok(false);
        }
        let mut replaced = self.artifacts.iter().filter(|path| path.exists());
        replaced.try_for_each(|path| remove(&aside(path)))?;
        Ok(true)
    }

    pub fn restore(&self) -> CargoResult<()> {
        remove(&self.dep_info)?;
        self.artifacts.iter().try_for_each(|path| put_back(path))?;
        for (path, time) in &self.times {
            filetime::set_file_mtime(path, *time)?;
        }
        put_back(&self.fingerprint)?;
        put_back(&self.dep_info)
    }

    /// After a rebuild, makes sure that dependents see its metadata as new.
    ///
    /// The compiler may have taken it from its cache, with the time of the rerun that made it, and
    /// it need not be what they were built against since.
    pub fn date_metadata(&self) -> CargoResult<()> {
        let start = paths::mtime(&self.fingerprint.with_file_name("invoked.timestamp"));
        if let (Some(metadata), Ok(start)) = (self.metadata(), start)
            && paths::mtime(metadata).is_ok_and(|time| time < start)
        {
            filetime::set_file_mtime(metadata, start)?;
        }
        Ok(())
    }

    fn metadata(&self) -> Option<&PathBuf> {
        let mut artifacts = self.artifacts.iter();
        artifacts.find(|path| {
            path.extension()
                .is_some_and(|extension| extension == "rmeta")
        })
    }

    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.dep_info, &self.fingerprint]
            .into_iter()
            .chain(&self.artifacts)
    }
}

/// It stays in the same directory, which may be on a file system of its own.
fn aside(path: &Path) -> PathBuf {
    path.with_added_extension("before-rerun")
}

fn put_back(path: &Path) -> CargoResult<()> {
    // A file is replaced in one step, since a dependent may be reading the same metadata.
    if aside(path).is_dir() {
        remove(path)?;
    }
    rename(&aside(path), path)?;
    // Between two links to one file, a rename does nothing.
    remove(&aside(path))
}

fn is_unchanged(path: &Path) -> bool {
    let length = |path: &Path| path.metadata().ok().map(|metadata| metadata.len());
    length(path) == length(&aside(path)) && fs::read(path).ok() == fs::read(aside(path)).ok()
}

fn rename(from: &Path, to: &Path) -> CargoResult<()> {
    unless_missing(fs::rename(from, to))
        .with_context(|| format!("failed to move `{}`", from.display()))
}

pub fn remove(path: &Path) -> CargoResult<()> {
    match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => paths::remove_dir_all(path),
        Ok(_) => paths::remove_file(path),
        Err(_) => Ok(()),
    }
}
