//! Finds and reads `Cranky.toml` and `clippy.toml`.

use std::path::{Path, PathBuf};

use anyhow::Context as _;
use cargo_lint_source::list::{self, List};
use cargo_lint_source::moved::Moved;
use cargo_lint_table::flags::Flag;
use cargo_lint_table::generate::is_generated;
use cargo_lint_table::name::Level;
use toml::de::DeTable;

use crate::CargoResult;
use crate::core::Package;
use crate::lints::compile::clippy::candidates;
use crate::lints::edit::draft::Draft;

/// The order in which cargo-cranky passes its lists, whatever their order in the file.
pub(super) const CRANKY_LISTS: [Level; 3] = [Level::Deny, Level::Warn, Level::Allow];

pub(super) fn cranky_flags(draft: &Draft<'_>, package: &Package) -> CargoResult<Vec<Flag>> {
    let Some(file) = cranky_file(draft, package)? else {
        return Ok(Vec::new());
    };
    Ok(read_cranky(draft, &file)?
        .into_iter()
        .flatten()
        .map(|moved| moved.flag)
        .collect())
}

pub(super) fn cranky_file(draft: &Draft<'_>, package: &Package) -> CargoResult<Option<PathBuf>> {
    for dir in package
        .root()
        .ancestors()
        .take_while(|dir| dir.starts_with(draft.ws.root()))
    {
        let file = dir.join("Cranky.toml");
        if draft.text(&file)?.is_some() {
            return Ok(Some(file));
        }
    }
    Ok(None)
}

/// `None` is an invalid item or list.
pub(super) fn read_cranky(draft: &Draft<'_>, file: &Path) -> CargoResult<Vec<Option<Moved>>> {
    let text = draft.text(file)?.unwrap_or_default();
    let document =
        DeTable::parse(&text).with_context(|| format!("failed to parse `{}`", file.display()))?;
    let mut moved = Vec::new();
    for level in CRANKY_LISTS {
        let Some(array) = document.get_ref().get(level.as_str()) else {
            continue;
        };
        let Some((names, items)) =
            list::toml_strings(array).zip(List::from_toml(&text, array, |_| true))
        else {
            moved.push(None);
            continue;
        };
        moved.extend(names.iter().enumerate().map(|(position, name)| {
            let flag = Flag {
                level,
                id: name.parse().ok()?,
            };
            Some(Moved::new(flag, items.comments(position..position + 1)))
        }));
    }
    Ok(moved)
}

/// The options in the file that clippy reads for `package`.
pub(super) fn clippy_options(draft: &Draft<'_>, package: &Package) -> CargoResult<toml::Table> {
    clippy_file(draft, package.root())?
        .map_or(Ok(toml::Table::new()), |file| read_clippy(draft, &file))
}

pub(super) fn read_clippy(draft: &Draft<'_>, file: &Path) -> CargoResult<toml::Table> {
    let text = draft.text(file)?.unwrap_or_default();
    text.parse()
        .with_context(|| format!("failed to parse `{}`", file.display()))
}

pub(super) fn clippy_file(draft: &Draft<'_>, package_root: &Path) -> CargoResult<Option<PathBuf>> {
    for file in candidates(package_root, draft.ws).filter(|file| file.is_file()) {
        if draft.text(&file)?.is_some_and(|text| !is_generated(&text)) {
            return Ok(Some(file));
        }
    }
    Ok(None)
}
