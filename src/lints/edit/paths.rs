//! Canonical paths, for telling whether two paths name the same file.

use std::path::{Path, PathBuf};

use cargo_util::paths;

use crate::util::try_canonicalize;

/// The canonical path, so that an edit follows a symlink rather than replacing it.
pub fn identity(path: &Path) -> PathBuf {
    try_canonicalize(path).unwrap_or_else(|_| paths::normalize_path(path))
}
