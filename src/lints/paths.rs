//! The path that identifies a file, and the path that is shown for it.

use std::io;
use std::path::{Path, PathBuf};

use cargo_util::paths::normalize_path;

use crate::util::try_canonicalize;

/// The path of an existing file, with no links and, on Windows, no needless `\\?\`.
pub fn canonical(path: &Path) -> io::Result<PathBuf> {
    try_canonicalize(path).map(|path| dunce::simplified(&path).to_owned())
}

/// Equal for two paths of one file, which need not exist yet. Pass it to [`as_reached_from`] to show it.
pub fn identity(path: &Path) -> PathBuf {
    canonical(path).unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(dir), Some(name)) => identity(dir).join(name),
        _ => normalize_path(path),
    })
}

/// Spells `path` with the links or mapped drives that the user followed to get to `dir`.
pub fn as_reached_from(path: &Path, dir: &Path) -> PathBuf {
    let below = |ancestor: &Path| {
        if path.starts_with(ancestor) {
            return Some(path.to_owned());
        }
        Some(ancestor.join(path.strip_prefix(canonical(ancestor).ok()?).ok()?))
    };
    dir.ancestors()
        .find_map(below)
        .unwrap_or_else(|| path.to_owned())
}
