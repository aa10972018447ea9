//! Keeps a copy of a unit's artifacts while its ordinary command runs again, and then restores it.
//!
//! With code generation, only the ordinary `--out-dir` keeps the incremental cache of use. But the
//! new output may differ from what dependents were built against, since a macro can expand
//! differently each time. The originals stay in place, so that none is absent for longer than in a
//! rebuild.
//!
//! The unit's dep-info and fingerprint are moved away first and restored last. After a kill in
//! between, the unit and its dependents are rebuilt.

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
    /// Whether dependents hold the hash of the unit's crate.
    is_depended_on: bool,
}

impl Stash {
    pub fn of(build_runner: &BuildRunner<'_, '_>, unit: &Unit) -> CargoResult<Stash> {
        let outputs = build_runner.outputs(unit)?;
        let files = build_runner.files();
        Ok(Stash {
            dep_info: files.fingerprint_file_path(unit, "dep-"),
            fingerprint: files.fingerprint_file_path(unit, ""),
            artifacts: outputs.iter().map(|output| output.path.clone()).collect(),
            is_depended_on: unit.target.is_linkable() && !unit.mode.is_any_test(),
        })
    }

    /// Removes what a rerun that was killed left behind.
    pub fn clear(&self) -> CargoResult<()> {
        for path in self.paths() {
            // It may still be running.
            drop(fs::remove_file(in_use(path)));
            remove(&aside(path))?;
        }
        Ok(())
    }

    pub fn set_aside(&self) -> CargoResult<()> {
        self.clear()?;
        rename(&self.dep_info, &aside(&self.dep_info))?;
        rename(&self.fingerprint, &aside(&self.fingerprint))?;
        for path in &self.artifacts {
            if path.is_file() {
                // Not a hard link, since some linkers overwrite their output in place.
                paths::copy(path, aside(path))?;
                copy_mtime(path, &aside(path))?;
            } else {
                rename(path, &aside(path))?;
            }
        }
        Ok(())
    }

    /// Returns a check that the metadata is unchanged, so that dependents can start.
    pub fn has_same_metadata(&self) -> impl FnOnce() -> bool + use<> {
        let metadata = self.metadata().cloned();
        || metadata.is_some_and(|path| is_unchanged(&path))
    }

    /// Keeps the new artifacts, if they differ in a way that does not affect dependents.
    ///
    /// This is for a wrapper that stores its arguments in its output, as Miri's does.
    pub fn adopt_new_artifacts(&self) -> CargoResult<bool> {
        if (self.is_depended_on && !self.has_same_metadata()())
            || self.artifacts.iter().all(|path| is_unchanged(path))
        {
            return Ok(false);
        }
        for path in self.artifacts.iter().filter(|path| path.exists()) {
            if aside(path).is_file() {
                copy_mtime(&aside(path), path)?;
            }
            remove(&aside(path))?;
        }
        Ok(true)
    }

    pub fn restore(&self) -> CargoResult<()> {
        remove(&self.dep_info)?;
        self.artifacts.iter().try_for_each(|path| put_back(path))?;
        put_back(&self.fingerprint)?;
        put_back(&self.dep_info)
    }

    /// After a rebuild, makes sure that dependents see its metadata as new.
    ///
    /// rustc may reuse the file that a rerun left in its cache, which has an old mtime but may
    /// differ from what they were built against.
    pub fn date_metadata(&self) -> CargoResult<()> {
        let start = paths::mtime(&self.fingerprint.with_file_name("invoked.timestamp"));
        if let (Some(metadata), Ok(start)) = (self.metadata(), start)
            && paths::mtime(metadata).is_ok_and(|time| time < start)
        {
            set_mtime(metadata, start)?;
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

fn in_use(path: &Path) -> PathBuf {
    path.with_added_extension("in-use")
}

fn put_back(path: &Path) -> CargoResult<()> {
    // A file is replaced in one step, since a dependent may be reading the same metadata.
    if aside(path).is_dir() {
        remove(path)?;
    }
    rename(&aside(path), path).or_else(|error| {
        // Windows can't replace a running program or a loaded library, but it can rename one.
        fs::rename(path, in_use(path)).map_err(|_| error)?;
        rename(&aside(path), path)
    })
}

/// Dependents are fresh as long as they are newer than the artifact.
fn copy_mtime(from: &Path, to: &Path) -> CargoResult<()> {
    set_mtime(to, paths::mtime(from)?)
}

fn set_mtime(path: &Path, time: FileTime) -> CargoResult<()> {
    let mut options = fs::File::options();
    // `set_file_mtime` asks for write access, which Windows refuses for a running program.
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::access_mode(
        &mut options,
        windows_sys::Win32::Storage::FileSystem::FILE_WRITE_ATTRIBUTES,
    );
    let file = options.read(true).open(path);
    file.and_then(|file| filetime::set_file_handle_times(&file, None, Some(time)))
        .with_context(|| format!("failed to set the time of `{}`", path.display()))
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
