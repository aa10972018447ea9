//! Gives clippy the table's options, merged into the `clippy.toml` that it would have read.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cargo_lint_table::generate::is_generated;
use cargo_lint_table::options::{Verdicts, line};
use cargo_util::{ProcessBuilder, paths};
use itertools::Itertools as _;

use super::units::Planned;
use crate::CargoResult;
use crate::core::Workspace;
use crate::core::compiler::{BuildContext, Unit};
use crate::lints::paths::canonical;
use crate::lints::report;
use crate::lints::tools::{Probe, Toolbox, tool_variable};
use crate::util::{hash_u64, path_args, to_hex};

/// In the order that clippy tries them.
pub(in crate::lints) const FILE_NAMES: [&str; 2] = [".clippy.toml", "clippy.toml"];
pub(in crate::lints) const CONF_DIR_VARIABLE: &str = "CLIPPY_CONF_DIR";

/// Points each unit that runs clippy, and has options, to a config that holds them.
pub fn configure(bcx: &mut BuildContext<'_, '_>) -> CargoResult<()> {
    let ws = bcx.ws;
    let toolbox = Toolbox::new(bcx.gctx, &bcx.target_data.rustc, Some(ws));
    let mut files = HashMap::new();
    let mut prepared = HashMap::new();
    for (unit, lints) in &mut bcx.lints.units {
        if !lints.may_run_clippy(unit) {
            continue;
        }
        let start = start(unit.pkg.root(), &path_args(ws, unit).1, ws);
        let has_source = lints.planned.lints.stack.has_source_table();
        let file = files
            .entry((start, has_source))
            .or_insert_with_key(|(start, _)| lookup(start, has_source));
        let (dir, contents) = match prepared.entry((Arc::as_ptr(&lints.planned), file.clone())) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                let overlay = Overlay::of(&lints.planned, ws);
                let dir = overlay
                    .write_merged(file, |options| toolbox.judge_options(lints.role, options))?;
                let text = file.path().and_then(|file| paths::read_bytes(file).ok());
                let options = overlay
                    .options
                    .iter()
                    .map(|option| line(&option.name, &option.value));
                slot.insert((dir, hash_u64((text, options.collect_vec()))))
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
    let start = start(package_root, ws.root(), ws);
    files_above(&canonical(&start).unwrap_or(start))
}

/// The `clippy.toml` that the table's options are merged into.
pub fn users_file(package: &crate::core::Package, ws: &Workspace<'_>) -> Option<PathBuf> {
    let has_source = package
        .manifest()
        .lints()
        .is_some_and(|lints| lints.stack.has_source_table());
    lookup(&start(package.root(), ws.root(), ws), has_source)
        .path()
        .map(Path::to_owned)
}

/// Merges the options again if a build script sets `CLIPPY_CONF_DIR`.
pub struct Redirection {
    /// `None` if the unit has no options.
    overlay: Option<(Overlay, Option<Probe>)>,
    planned_dir: Option<OsString>,
    /// The user's file, which clippy now reads only through ours.
    hidden_file: Option<PathBuf>,
}

impl Redirection {
    pub fn of(
        bcx: &BuildContext<'_, '_>,
        unit: &Unit,
        command: &ProcessBuilder,
    ) -> CargoResult<Redirection> {
        let mut redirection = Redirection {
            overlay: None,
            planned_dir: command.get_env(CONF_DIR_VARIABLE),
            hidden_file: None,
        };
        let lints = bcx
            .lints
            .local(unit)
            .filter(|lints| lints.may_run_clippy(unit));
        if let Some(lints) = lints.filter(|_| unit.pkg.has_custom_build()) {
            let overlay = Overlay::of(&lints.planned, bcx.ws);
            let probe =
                Toolbox::new(bcx.gctx, bcx.rustc(), Some(bcx.ws)).clippy_probe(lints.role)?;
            redirection.overlay = Some((overlay, probe));
        }
        Ok(redirection)
    }

    /// `command` must already have its build scripts' environment variables.
    pub fn follow(&mut self, command: &mut ProcessBuilder) -> CargoResult<()> {
        let (Some((overlay, probe)), Some(dir)) =
            (&self.overlay, command.get_env(CONF_DIR_VARIABLE))
        else {
            return Ok(());
        };
        if Some(&dir) == self.planned_dir.as_ref() {
            return Ok(());
        }
        let start = command.get_cwd().unwrap_or(Path::new("")).join(dir);
        let file = lookup(&start, overlay.has_source);
        let validate = |options: &[(&str, &toml::Value)]| {
            let verdicts = probe
                .as_ref()
                .and_then(|probe| probe.judge_options(options).ok());
            Ok(verdicts.unwrap_or_default())
        };
        if let Some(dir) = overlay.write_merged(&file, validate)? {
            command.env(CONF_DIR_VARIABLE, dir);
            self.hidden_file = file.path().map(Path::to_owned);
        }
        Ok(())
    }

    /// Adds to the unit's dep-info the file that clippy would have listed.
    pub fn track(&self, dep_info: &Path) -> CargoResult<()> {
        let Some(file) = self.hidden_file.as_ref().filter(|_| dep_info.exists()) else {
            return Ok(());
        };
        let file = file.to_string_lossy().replace(' ', "\\ ");
        let text = paths::read(dep_info)?.replacen(": ", &format!(": {file} "), 1);
        paths::write(dep_info, text)
    }
}

/// What clippy finds when it looks for its config.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Lookup {
    File(PathBuf),
    NoFile,
    /// A file that `sync` wrote for stock clippy, with the user's own that it hides.
    Generated(Option<PathBuf>),
    /// Clippy reports this as an error itself.
    NoDirectory,
}

impl Lookup {
    fn path(&self) -> Option<&Path> {
        match self {
            Lookup::File(path) => Some(path),
            Lookup::Generated(hidden) => hidden.as_deref(),
            Lookup::NoFile | Lookup::NoDirectory => None,
        }
    }
}

/// `cwd` is where clippy runs.
fn start(package_root: &Path, cwd: &Path, ws: &Workspace<'_>) -> PathBuf {
    let dir = tool_variable(CONF_DIR_VARIABLE, ws.gctx());
    dir.map_or(package_root.to_owned(), |dir| cwd.join(dir))
}

/// Clippy resolves links before it walks up.
fn lookup(start: &Path, has_source: bool) -> Lookup {
    let Ok(start) = canonical(start) else {
        return Lookup::NoDirectory;
    };
    let mut files = files_above(&start).filter(|file| file.is_file());
    let Some(nearest) = files.next() else {
        return Lookup::NoFile;
    };
    if has_source && is_generated_file(&nearest) {
        return Lookup::Generated(files.find(|file| !is_generated_file(file)));
    }
    Lookup::File(nearest)
}

fn is_generated_file(file: &Path) -> bool {
    paths::read(file).is_ok_and(|text| is_generated(&text))
}

fn files_above(dir: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let dirs: Vec<_> = dir.ancestors().map(Path::to_owned).collect();
    dirs.into_iter()
        .flat_map(|dir| FILE_NAMES.map(|name| dir.join(name)))
}

/// The table's options that clippy accepts.
struct Overlay {
    /// The earliest layer's first.
    options: Vec<Line>,
    verdicts: Verdicts,
    root: PathBuf,
    build_dir: PathBuf,
    has_source: bool,
}

struct Line {
    name: String,
    value: toml::Value,
    origin: String,
}

impl Overlay {
    fn of(planned: &Planned, ws: &Workspace<'_>) -> Overlay {
        let verdicts = &planned.linter.catalog.options;
        let layers = &planned.lints.stack.layers;
        let written = verdicts.accepted(&planned.lints.stack, planned.shape, planned.compiler);
        let options = written
            .iter()
            // The later layer wins, also between an option's old and new name.
            .sorted_by_key(|(_, option)| {
                let mut sections = layers.iter().flat_map(|layer| &layer.sections).enumerate();
                sections.find_map(|(position, section)| {
                    let mut own = section.options(planned.compiler);
                    own.any(|(_, own)| own.place == option.place)
                        .then_some((section.address.scope, position))
                })
            })
            .map(|(name, option)| Line {
                name: name.clone(),
                value: option.value.clone(),
                origin: report::location(&option.place, ws.root()),
            });
        Overlay {
            options: options.collect(),
            verdicts: verdicts.clone(),
            has_source: planned.lints.stack.has_source_table(),
            root: ws.root().to_owned(),
            build_dir: ws.build_dir().into_path_unlocked(),
        }
    }

    /// Returns the directory of the merged config, or `None` to leave clippy with the user's file.
    fn write_merged(
        &self,
        found: &Lookup,
        validate: impl FnOnce(&[(&str, &toml::Value)]) -> CargoResult<Verdicts>,
    ) -> CargoResult<Option<PathBuf>> {
        let has_nothing_to_add = self.options.is_empty() && !matches!(found, Lookup::Generated(_));
        if has_nothing_to_add || *found == Lookup::NoDirectory {
            return Ok(None);
        }
        // Clippy's errors quote an option's line, so that line names the option's origin.
        let (mut values, mut origins) = (BTreeMap::new(), HashMap::new());
        let mut verdicts = self.verdicts.clone();
        if let Some(file) = found.path() {
            let Some(own) = paths::read(file)
                .ok()
                .and_then(|text| text.parse::<toml::Table>().ok())
            else {
                return Ok(None);
            };
            verdicts.0.extend(
                validate(
                    &own.iter()
                        .map(|(name, value)| (name.as_str(), value))
                        .collect_vec(),
                )?
                .0,
            );
            origins.extend(
                own.keys()
                    .map(|name| (name.clone(), report::relative(file, &self.root))),
            );
            values.extend(own);
        }
        for Line {
            name,
            value,
            origin,
        } in &self.options
        {
            let (name, added_to) = verdicts.merge_into(&mut values, name, value);
            let origin = added_to
                .and_then(|old| origins.get(&old))
                .into_iter()
                .chain([origin])
                .join(" and ");
            origins.insert(name, origin);
        }
        let lines = values
            .iter()
            .map(|(name, value)| format!("{} # from {}\n", line(name, value), origins[name]));
        let text = lines.sorted().join("");

        // The file never changes once written, because an earlier run's dep-info may name it.
        let dir = format!(".lints/clippy-{}", to_hex(hash_u64(&text)));
        let dir = self.build_dir.join(dir);
        let merged = dir.join("clippy.toml");
        if paths::read(&merged).ok().as_ref() != Some(&text) {
            paths::create_dir_all_excluded_from_backups_atomic(&self.build_dir)?;
            paths::create_dir_all(&dir)?;
            paths::write_atomic(&merged, &text)?;
        }
        Ok(Some(dir))
    }
}
