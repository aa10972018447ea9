//! Keeps lints out of a unit's other inputs.
//!
//! Clippy lists the root manifest and its own arguments in its dep-info, and `RUSTFLAGS` goes into
//! every hash. Each would turn a lint edit into a rebuild that spreads.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cargo_lint_table::flags;
use cargo_lint_table::layer::Root;
use cargo_lint_table::name::LintId;
use cargo_util::paths;
use filetime::FileTime;
use itertools::Itertools as _;

use crate::CargoResult;
use crate::core::compiler::{BuildContext, Unit};
use crate::lints::compile::user_flags;
use crate::lints::tools::tool_variable;
use crate::util::{hash_u64, path_args, to_hex};

pub(super) const MANIFEST: &str = "Cargo.toml";

/// `flags`, from `RUSTFLAGS` or the like, as hashes and build scripts see them: without levels.
///
/// A dependency's lints are capped, and a local unit tracks levels with its lint results. A build
/// script must not see what no fingerprint covers.
pub fn tracked_flags<'a>(unit: &Unit, flags: &'a [String]) -> Cow<'a, [String]> {
    if unit.pkg.manifest().lints().is_none() {
        return Cow::Borrowed(flags);
    }
    flags::without_levels(flags)
        .into_iter()
        .map(str::to_owned)
        .collect()
}

#[derive(Clone, Copy)]
struct RootManifest {
    whole: u64,
    without_lints: u64,
    mtime: Option<FileTime>,
}

/// Makes the rest of the manifest that clippy reads an input of its units' lint results.
pub fn track_manifest(bcx: &mut BuildContext<'_, '_>) {
    let mut hashes: HashMap<PathBuf, RootManifest> = HashMap::new();
    for (unit, lints) in &mut bcx.lints.units {
        if !lints.may_run_clippy(unit) {
            continue;
        }
        let (crate_root, cwd) = path_args(bcx.ws, unit);
        let RootManifest {
            whole,
            without_lints,
            mtime,
        } = *hashes.entry(cwd.join(MANIFEST)).or_insert_with_key(|path| {
            let text = paths::read(path).unwrap_or_default();
            RootManifest {
                whole: hash_u64(&text),
                without_lints: hash_without_lints(&text),
                mtime: paths::mtime(path).ok(),
            }
        });
        lints.rebuild_triggers = hash_u64((lints.rebuild_triggers, mtime));
        if is_beside_manifest(&crate_root) {
            // A macro from elsewhere may include the manifest, and we could not tell.
            lints.build_inputs.push(to_hex(without_lints));
        }
        // This is the one clippy lint that reads the table itself.
        let reads_lints = !lints.muted.contains(&LintId::lint_groups_priority());
        lints.other_inputs = hash_u64((
            lints.other_inputs,
            if reads_lints { whole } else { without_lints },
        ));
    }
}

/// Takes out of a unit's dep-info what its lint results cover.
pub struct DepInfoFilter {
    drops_manifest: bool,
    /// The crate root's directory, if `include_str!` there gives the manifest the same path as clippy.
    ambiguous_in: Option<PathBuf>,
    drops_config_dir: bool,
    /// The line for clippy's arguments, if they are the ones that Cargo knows of.
    dropped_arguments: Option<String>,
}

impl DepInfoFilter {
    pub fn of(bcx: &BuildContext<'_, '_>, unit: &Unit) -> DepInfoFilter {
        let lints = bcx
            .lints
            .local(unit)
            .filter(|lints| lints.may_run_clippy(unit));
        let (crate_root, cwd) = path_args(bcx.ws, unit);
        DepInfoFilter {
            drops_manifest: lints.is_some(),
            ambiguous_in: is_beside_manifest(&crate_root).then_some(cwd),
            drops_config_dir: lints.is_some_and(|lints| lints.clippy_config.is_some()),
            dropped_arguments: lints
                .filter(|lints| user_flags::heeds_clippy_arguments(lints.role, bcx))
                .and_then(|_| tool_variable("CLIPPY_ARGS", bcx.gctx)?.to_str())
                .map(|arguments| format!("# env-dep:CLIPPY_ARGS={arguments}")),
        }
    }

    pub fn apply(&self, dep_info: &Path) -> CargoResult<()> {
        if !self.drops_manifest && !self.drops_config_dir && self.dropped_arguments.is_none() {
            return Ok(());
        }
        let text = paths::read(dep_info)?;
        let drops_manifest = self.drops_manifest
            && !self
                .ambiguous_in
                .as_ref()
                .is_some_and(|dir| may_include_manifest(&text, dir));
        paths::write(
            dep_info,
            text.lines()
                .filter_map(|line| self.filter(line, drops_manifest))
                .join("\n")
                + "\n",
        )
    }

    fn filter(&self, line: &str, drops_manifest: bool) -> Option<String> {
        if line.starts_with("# env-dep:CLIPPY_CONF_DIR") && self.drops_config_dir {
            return None;
        }
        if self.dropped_arguments.as_deref() == Some(line) {
            return None;
        }
        if line.starts_with("# env-dep:") || !drops_manifest {
            return Some(line.to_owned());
        }
        // A space within a path is escaped.
        let args =
            line.split(' ')
                .map(str::to_owned)
                .coalesce(|arg, next| match arg.ends_with('\\') {
                    true => Ok(format!("{arg} {next}")),
                    false => Err((arg, next)),
                });
        let (manifests, others): (Vec<_>, Vec<_>) = args.partition(|arg| arg == MANIFEST);
        let is_its_checksum = line.starts_with("# checksum:") && !manifests.is_empty();
        (!is_its_checksum).then(|| others.join(" "))
    }
}

fn is_beside_manifest(crate_root: &Path) -> bool {
    crate_root.components().count() == 1
}

/// Whether one of the sources in `dep_info` names both an `include` macro and the manifest.
fn may_include_manifest(dep_info: &str, cwd: &Path) -> bool {
    let files = dep_info
        .lines()
        .filter_map(|line| line.strip_suffix(".rs:"));
    let mut sources = files.map(|file| paths::read(&cwd.join(file.replace("\\ ", " ") + ".rs")));
    sources.any(|source| {
        let includes = |source: &str| {
            ["include_str!", "include_bytes!"]
                .iter()
                .any(|name| source.contains(name))
        };
        source.map_or(true, |source| {
            source.contains(MANIFEST) && includes(&source)
        })
    })
}

/// Comments outside the tables count, because a macro may read them.
pub(super) fn hash_without_lints(manifest: &str) -> u64 {
    let Ok(mut document) = manifest.parse::<toml_edit::DocumentMut>() else {
        return hash_u64(manifest);
    };
    for root in [
        Root::Lints,
        Root::WorkspaceLints,
        Root::Source,
        Root::WorkspaceSource,
    ] {
        let (key, parents) = root.keys().split_last().expect("a table has a key");
        let top: &mut dyn toml_edit::TableLike = document.as_table_mut();
        let parent = parents
            .iter()
            .try_fold(top, |table, key| table.get_mut(key)?.as_table_like_mut());
        parent.and_then(|parent| parent.remove(key));
    }
    hash_u64(
        document
            .to_string()
            .lines()
            .filter(|line| !line.trim().is_empty())
            .collect_vec(),
    )
}
