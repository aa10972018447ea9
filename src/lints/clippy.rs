//! Gives clippy the table's options, laid over the `clippy.toml` that it would have read.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context as _;
use cargo_lint_table::layer::Options;
use cargo_lint_table::name::Tool;
use cargo_util::paths;
use itertools::Itertools as _;

use super::report;
use super::tools::tool_variable;
use crate::CargoResult;
use crate::core::Workspace;
use crate::core::compiler::BuildContext;
use crate::util::{hash_u64, to_hex};

/// In the order that clippy tries them.
const FILE_NAMES: [&str; 2] = [".clippy.toml", "clippy.toml"];

/// Points each unit that runs clippy, and has options, to a config that holds them.
pub fn configure(bcx: &mut BuildContext<'_, '_>) -> CargoResult<()> {
    let ws = bcx.ws;
    let mut files = HashMap::new();
    let mut prepared = HashMap::new();
    for (unit, lints) in bcx.lints.units.iter_mut() {
        if !lints.may_run_clippy(unit) {
            continue;
        }
        let file = files
            .entry(unit.pkg.package_id())
            .or_insert_with(|| candidates(unit.pkg.root(), ws).find(|file| file.is_file()));
        let (dir, contents) = match prepared.entry((Arc::as_ptr(&lints.planned), file.clone())) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                let options = lints.planned.table.options.get(&Tool::Clippy);
                slot.insert(prepare(file.as_deref(), options, ws)?)
            }
        };
        lints.clippy_config = dir.clone();
        lints.other_inputs = hash_u64((lints.other_inputs, *contents));
    }
    Ok(())
}

/// The files that clippy looks for on behalf of a package. It reads the first that exists.
pub fn candidates(
    package_root: &Path,
    ws: &Workspace<'_>,
) -> impl Iterator<Item = PathBuf> + use<> {
    let start = match tool_variable("CLIPPY_CONF_DIR", ws.gctx()) {
        Some(dir) => paths::normalize_path(&ws.root().join(dir)),
        None => package_root.to_owned(),
    };
    let dirs: Vec<_> = start.ancestors().map(Path::to_owned).collect();
    dirs.into_iter()
        .flat_map(|dir| FILE_NAMES.map(|name| dir.join(name)))
}

/// Returns the folder of the merged config, if one is needed, and a hash of what clippy will read.
fn prepare(
    file: Option<&Path>,
    options: Option<&Options>,
    ws: &Workspace<'_>,
) -> CargoResult<(Option<PathBuf>, u64)> {
    let Some(options) = options.filter(|options| !options.is_empty()) else {
        return Ok((None, hash_u64(file.map(paths::read_bytes).transpose()?)));
    };
    let mut values = toml::Table::new();
    let mut origins = HashMap::new();
    if let Some(file) = file {
        let parsed = paths::read(file)?.parse::<toml::Table>();
        values = parsed.with_context(|| format!("failed to parse `{}`", file.display()))?;
        origins.extend(
            values
                .keys()
                .map(|name| (name.clone(), report::relative(file, ws.root()))),
        );
    }
    for (name, option) in options {
        values.insert(name.clone(), option.value.clone());
        origins.insert(name.clone(), report::location(&option.place, ws.root()));
    }
    let values: toml::Table = values.into_iter().sorted_by(|a, b| a.0.cmp(&b.0)).collect();

    // Clippy's complaints about an option quote its line, which is why the origin stands on it.
    let line = |(name, value): (&String, &toml::Value)| {
        format!(
            "{} = {value} # from {}\n",
            toml_edit::Key::new(name),
            origins[name]
        )
    };
    let text: String = values.iter().map(line).collect();
    // The file never changes once written, because an earlier run's dep-info may name it.
    let build_dir = ws.build_dir().into_path_unlocked();
    let dir = build_dir
        .join(".lints")
        .join(format!("clippy-{}", to_hex(hash_u64(&text))));
    let merged = dir.join("clippy.toml");
    if paths::read(&merged).ok().as_ref() != Some(&text) {
        paths::create_dir_all_excluded_from_backups_atomic(&build_dir)?;
        paths::create_dir_all(&dir)?;
        paths::write_atomic(&merged, &text)?;
    }
    Ok((Some(dir), hash_u64(values.to_string())))
}
