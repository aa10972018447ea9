//! Checks a unit's inputs wherever Cargo without `-Zlints` would have rebuilt it.
//!
//! The fingerprint misses some changes: another checkout with older mtimes, a manifest field that
//! clippy reads, a file that a macro reads. A rebuild for new flags picks those up, so a rerun or a
//! replay has to look for them.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use itertools::Itertools as _;
use walkdir::{DirEntry, WalkDir};

use super::inputs::{MANIFEST, hash_without_lints};
use crate::CargoResult;
use crate::core::compiler::fingerprint::parse_dep_info;
use crate::core::compiler::{BuildContext, Unit};
use crate::core::{PackageId, Workspace};
use crate::lints::compile::units::UnitLints;
use crate::lints::compile::user_flags::heeds_clippy_arguments;
use crate::lints::tools::tool_variable;
use crate::util::{hash_u64, path_args};

/// The variables that change what the compiler or clippy accepts.
const TOOL_VARIABLES: [&str; 2] = ["RUSTC_BOOTSTRAP", "SYSROOT"];

/// Listing a package's files adds to each of its rebuilds, so a larger one is not listed.
const MAX_LISTED_FILES: usize = 5_000;

/// Finds the inputs of one unit.
pub struct Inputs {
    /// A hash of what is not in the dep-info. `None` if that is not known.
    environment: Option<u64>,
    package_root: PathBuf,
    build_dir: PathBuf,
}

/// What several units of a build share, worked out when first needed.
#[derive(Default)]
pub struct InputCache {
    manifests: Option<u64>,
    uses_macros: HashMap<Unit, bool>,
    data_files: HashMap<PackageId, Option<u64>>,
}

impl Inputs {
    /// A hash of the environment and of the files in `dep_info`. `None` if one can't be read.
    pub fn digest(&self, dep_info: &Path) -> Option<u64> {
        let mut contents = BTreeMap::new();
        for file in self.files(dep_info)? {
            let hash = blake3::hash(&std::fs::read(&file).ok()?);
            // A module with a second file is an error, and no dep-info lists that file.
            let is_ambiguous = other_module_path(&file).is_some_and(|other| other.exists());
            contents.insert(file, (*hash.as_bytes(), is_ambiguous));
        }
        Some(hash_u64((self.environment?, contents)))
    }

    /// The size of the sources, as an estimate of the time to compile them.
    pub fn kilobytes(&self, dep_info: &Path) -> usize {
        let files = self.files(dep_info).into_iter().flatten();
        let bytes = files.filter_map(|file| Some(file.metadata().ok()?.len()));
        usize::try_from(bytes.sum::<u64>() / 1024).unwrap_or_default()
    }

    /// Clippy's config is among the unit's lints, and differs from run to run.
    fn files(&self, dep_info: &Path) -> Option<impl Iterator<Item = PathBuf> + use<>> {
        let parsed = parse_dep_info(&self.package_root, &self.build_dir, dep_info).ok()??;
        Some(
            parsed
                .files
                .into_keys()
                .filter(|file| !is_clippy_config(file)),
        )
    }
}

impl InputCache {
    pub fn of(
        &mut self,
        bcx: &BuildContext<'_, '_>,
        unit: &Unit,
        lints: &UnitLints,
    ) -> CargoResult<Inputs> {
        let build_dir = bcx.ws.build_dir().into_path_unlocked();
        // `may_run_clippy` alone would change with the table, since an empty one needs no probe.
        let may_be_clippy = heeds_clippy_arguments(lints.role, bcx)
            || !lints.has_known_programs
            || lints.may_run_clippy(unit);
        let manifests =
            may_be_clippy.then(|| *self.manifests.get_or_insert_with(|| hash_manifests(bcx.ws)));
        let data_files = match unit.target.is_custom_build() || self.uses_macros(bcx, unit) {
            true => {
                let known = self.data_files.entry(unit.pkg.package_id());
                *known.or_insert_with(|| hash_data_files(bcx, unit, lints))
            }
            false => Some(0),
        };
        let environment = hash_u64((
            (lints.planned.compiler, data_files),
            TOOL_VARIABLES.map(|name| tool_variable(name, bcx.gctx)),
            (path_args(bcx.ws, unit).1, unit.pkg.root(), &build_dir),
            unit.pkg.manifest().metadata().env_vars().collect_vec(),
            bcx.gctx.env_config()?.iter().sorted().collect_vec(),
            manifests,
        ));
        Ok(Inputs {
            environment: data_files.map(|_| environment),
            package_root: unit.pkg.root().to_owned(),
            build_dir,
        })
    }

    fn uses_macros(&mut self, bcx: &BuildContext<'_, '_>, unit: &Unit) -> bool {
        if let Some(known) = self.uses_macros.get(unit) {
            return *known;
        }
        let uses_macros = bcx.unit_graph[unit].iter().any(|dependency| {
            let unit = &dependency.unit;
            unit.target.proc_macro() || (unit.target.is_lib() && self.uses_macros(bcx, unit))
        });
        *self.uses_macros.entry(unit.clone()).or_insert(uses_macros)
    }
}

/// Clippy's `cargo` lints read these through `cargo metadata`. The root manifest is among the lints.
fn hash_manifests(ws: &Workspace<'_>) -> u64 {
    let members = ws.members();
    let members = members.filter(|member| member.manifest_path() != ws.root_manifest());
    let manifests = members.map(|member| member.manifest().contents().map(hash_without_lints));
    let lockfile = ws.lock_root().into_path_unlocked().join("Cargo.lock");
    hash_u64((manifests.collect_vec(), std::fs::read(lockfile).ok()))
}

/// The names, sizes and mtimes of the files in the package's directory that are not its sources.
///
/// A build script or a procedural macro may read any of them without declaring it, whether or not
/// it is ignored or packaged. `None` if they can't be listed.
fn hash_data_files(bcx: &BuildContext<'_, '_>, unit: &Unit, lints: &UnitLints) -> Option<u64> {
    let root = unit.pkg.root();
    let outputs = [bcx.ws.build_dir(), bcx.ws.target_dir()];
    let is_foreign = |entry: &DirEntry| {
        let path = entry.path();
        let has = |name| path.join(name).exists();
        path.ends_with(".git")
            || outputs.iter().any(|dir| path == dir.as_path_unlocked())
            || (entry.file_type().is_dir() && (has(MANIFEST) || has("CACHEDIR.TAG")))
    };
    let targets = unit.pkg.targets().iter();
    let crate_roots = targets.filter_map(|target| target.src_path().path());
    let sources = crate_roots.map(|file| file.parent().filter(|dir| *dir != root).unwrap_or(file));
    let sources = sources.unique().collect_vec();
    let layers = &lints.planned.lints.stack.layers;
    let is_tracked_elsewhere = |file: &Path| {
        let names = [
            MANIFEST,
            "Cargo.lock",
            ".cargo/config.toml",
            "lints-baseline.toml",
        ];
        let is_rust = file.extension().is_some_and(|extension| extension == "rs");
        names.iter().any(|name| file.ends_with(name))
            || is_clippy_config(file)
            || (is_rust && sources.iter().any(|source| file.starts_with(source)))
            || layers
                .iter()
                .any(|layer| layer.place.source.path() == Some(file))
    };

    let mut files = BTreeMap::new();
    let entries = WalkDir::new(root)
        .follow_links(true)
        .min_depth(1)
        .into_iter();
    for (count, entry) in entries.filter_entry(|entry| !is_foreign(entry)).enumerate() {
        let entry = entry.ok().filter(|_| count < MAX_LISTED_FILES)?;
        if entry.file_type().is_file() && !is_tracked_elsewhere(entry.path()) {
            let metadata = entry.metadata().ok()?;
            files.insert(
                entry.into_path(),
                (metadata.len(), metadata.modified().ok()?),
            );
        }
    }
    Some(hash_u64(files))
}

/// `a/mod.rs` for `a.rs`, and the reverse.
fn other_module_path(file: &Path) -> Option<PathBuf> {
    match file.ends_with("mod.rs") {
        true => Some(file.parent()?.with_added_extension("rs")),
        false => Some(file.with_extension("").join("mod.rs")),
    }
}

fn is_clippy_config(file: &Path) -> bool {
    file.ends_with("clippy.toml") || file.ends_with(".clippy.toml")
}
