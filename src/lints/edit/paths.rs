//! The identity of a file.

use std::path::{Path, PathBuf};

use cargo_util::paths;

use crate::util::try_canonicalize;

/// The canonical path, so that an edit goes through a link rather than replacing it.
pub fn identity(path: &Path) -> PathBuf {
    try_canonicalize(path).unwrap_or_else(|_| paths::normalize_path(path))
}
