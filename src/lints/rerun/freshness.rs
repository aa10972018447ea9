//! Checks a unit's inputs wherever Cargo without `-Zlints` would have rebuilt it.
//!
//! The fingerprint misses some changes: another checkout with older mtimes, a manifest field that
//! clippy reads, a file that a macro reads. A rebuild for new flags picks those up, so a rerun or a
//! replay has to look for them.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use cargo_util::paths;
use filetime::FileTime;
use itertools::Itertools as _;

use super::inputs::{MANIFEST, hash_without_lints};
use crate::CargoResult;
use crate::core::compiler::fingerprint::parse_dep_info;
use crate::core::compiler::{BuildContext, Unit};
use crate::core::{PackageId, Workspace};
use crate::lints::compile::units::UnitLints;
use crate::lints::compile::user_flags::heeds_clippy_arguments;
use crate::sources::path::list_files;
use crate::util::{hash_u64, path_args};

/// Finds the inputs of one unit.
pub struct Inputs {
    /// A hash of what is not a source file.
    environment: u64,
    package_root: PathBuf,
    build_dir: PathBuf,
}

/// What several units of a build share, worked out when first needed.
#[derive(Default)]
pub struct InputCache {
    manifests: Option<u64>,
    uses_macros: HashMap<Unit, bool>,
    newest_data_files: HashMap<PackageId, Option<FileTime>>,
}

impl Inputs {
    /// A hash of the environment and of the files in `dep_info`. `None` if one can't be read.
    pub fn digest(&self, dep_info: &Path) -> Option<u64> {
        let mut contents = BTreeMap::new();
        for file in self.files(dep_info)? {
            let hash = blake3::hash(&std::fs::read(&file).ok()?);
            contents.insert(file, *hash.as_bytes());
        }
        Some(hash_u64((self.environment, contents)))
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
        let environment = hash_u64((
            (path_args(bcx.ws, unit).1, unit.pkg.root(), &build_dir),
            unit.pkg.manifest().metadata().env_vars().collect_vec(),
            bcx.gctx.env_config()?.iter().sorted().collect_vec(),
            manifests,
        ));
        Ok(Inputs {
            environment,
            package_root: unit.pkg.root().to_owned(),
            build_dir,
        })
    }

    /// Whether a build script or a procedural macro may read a file that changed after `built`.
    ///
    /// They need not declare what they read, so any file of the package that is not Rust counts.
    pub fn may_have_new_data(
        &mut self,
        bcx: &BuildContext<'_, '_>,
        unit: &Unit,
        lints: &UnitLints,
        built: FileTime,
    ) -> bool {
        if !unit.target.is_custom_build() && !self.uses_macros(bcx, unit) {
            return false;
        }
        let newest = self.newest_data_files.entry(unit.pkg.package_id());
        let newest = newest.or_insert_with(|| newest_data_file(bcx, unit, lints));
        newest.is_none_or(|newest| newest > built)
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

/// `None` if the package's files can't be listed.
fn newest_data_file(
    bcx: &BuildContext<'_, '_>,
    unit: &Unit,
    lints: &UnitLints,
) -> Option<FileTime> {
    let layers = &lints.planned.lints.stack.layers;
    let outputs = [bcx.ws.build_dir(), bcx.ws.target_dir()];
    let is_cargos = |file: &Path| {
        let names = [
            MANIFEST,
            "Cargo.lock",
            ".cargo/config.toml",
            "lints-baseline.toml",
        ];
        names.iter().any(|name| file.ends_with(name))
            || is_clippy_config(file)
            || file.extension().is_some_and(|extension| extension == "rs")
            || layers
                .iter()
                .any(|layer| layer.place.source.path() == Some(file))
            || outputs
                .iter()
                .any(|dir| file.starts_with(dir.as_path_unlocked()))
    };
    let files = list_files(&unit.pkg, bcx.gctx).ok()?;
    let data = files.iter().filter(|file| !is_cargos(file));
    let newest = data.filter_map(|file| paths::mtime(file).ok()).max();
    Some(newest.unwrap_or(FileTime::zero()))
}

fn is_clippy_config(file: &Path) -> bool {
    file.ends_with("clippy.toml") || file.ends_with(".clippy.toml")
}
