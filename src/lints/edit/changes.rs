//! Writes a set of file changes, all or none, or prints them as a diff.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context as _, bail};
use cargo_util::paths;
use tempfile::NamedTempFile;

use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::report;
use crate::util::style;

pub type Changes = BTreeMap<PathBuf, Arc<Change>>;

/// `None` means that the file does not exist.
pub struct Change {
    pub before: Option<Vec<u8>>,
    pub after: Option<String>,
}

pub fn write(changes: &Changes, ws: &Workspace<'_>) -> CargoResult<()> {
    let failure = |path| {
        let name = report::file_name(path, ws);
        format!("failed to write `{name}`; no file was changed")
    };
    // Write temporary files first: that is likely to fail, and the renames are not.
    let staged = changes
        .iter()
        .map(|(path, change)| stage(path, change).with_context(|| failure(path)));
    let staged = staged.collect::<CargoResult<Vec<_>>>()?;
    for (done, (path, file)) in changes.keys().zip(staged).enumerate() {
        let result = match file {
            // Unlike `persist`, this takes a long path on Windows.
            Some(file) => fs::rename(file.into_temp_path(), path),
            None => fs::remove_file(path),
        };
        if let Err(error) = result {
            roll_back(changes, done)?;
            return Err(error).with_context(|| failure(path));
        }
    }
    for (path, change) in changes {
        let verb = if change.after.is_some() {
            "Wrote"
        } else {
            "Removed"
        };
        ws.gctx()
            .shell()
            .status(verb, report::file_name(path, ws))?;
    }
    Ok(())
}

pub fn print_diff(changes: &Changes, ws: &Workspace<'_>) -> CargoResult<()> {
    let mut shell = ws.gctx().shell();
    for (path, change) in changes {
        let name = |exists| {
            if exists {
                report::file_name(path, ws)
            } else {
                "/dev/null".to_owned()
            }
        };
        let before = String::from_utf8_lossy(change.before.as_deref().unwrap_or_default());
        let diff =
            similar::TextDiff::from_lines(&*before, change.after.as_deref().unwrap_or_default());
        let (old, new) = (name(change.before.is_some()), name(change.after.is_some()));
        let diff = diff
            .unified_diff()
            .header(&old, &new)
            .to_string()
            .replace("\n \n", "\n\n");
        for (number, line) in diff.split_terminator('\n').enumerate() {
            let style = match line.chars().next() {
                _ if number < 2 => anstyle::Style::new().bold(),
                Some('+') => style::GOOD,
                Some('-') => style::ERROR,
                _ => style::NOP,
            };
            writeln!(shell.out(), "{style}{line}{style:#}")?;
        }
    }
    Ok(())
}

/// `text` with the line ends of `original`, if those are all alike.
pub fn with_line_ends_of(original: &[u8], text: String) -> String {
    let original = String::from_utf8_lossy(original);
    match (
        original.matches("\r\n").count(),
        original.matches('\n').count(),
    ) {
        (0, 1..) => text.replace("\r\n", "\n"),
        (crlf @ 1.., all) if crlf == all => text.replace("\r\n", "\n").replace('\n', "\r\n"),
        _ => text,
    }
}

pub fn read_if_present(path: &Path) -> CargoResult<Option<Vec<u8>>> {
    if path.exists() && !path.is_file() {
        bail!("`{}` is not a regular file", path.display());
    }
    path.exists().then(|| paths::read_bytes(path)).transpose()
}

/// Writes the new contents to a temporary file next to `path`, with the same permissions.
fn stage(path: &Path, change: &Change) -> CargoResult<Option<NamedTempFile>> {
    if read_if_present(path)? != change.before {
        bail!("it changed while this command ran");
    }
    let permissions = path.metadata().ok().map(|metadata| metadata.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        bail!("it is read-only");
    }
    let (Some(text), Some(dir)) = (&change.after, path.parent()) else {
        return Ok(None);
    };
    paths::create_dir_all(dir)?;
    // Unlike a plain temporary file, this one gets the permissions of any new file.
    let mut file = tempfile::Builder::new().make_in(dir, |path| fs::File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    permissions.map_or(Ok(()), |permissions| {
        file.as_file().set_permissions(permissions)
    })?;
    file.as_file().sync_all()?;
    Ok(Some(file))
}

fn roll_back(changes: &Changes, count: usize) -> CargoResult<()> {
    changes
        .iter()
        .take(count)
        .try_for_each(|(path, change)| match &change.before {
            Some(contents) => paths::write_atomic(path, contents),
            None => paths::remove_file(path),
        })
}
