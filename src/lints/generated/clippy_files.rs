//! The `clippy.toml` files that give stock clippy the table's options.
//!
//! Clippy reads the nearest file only. So a folder gets one where what it would find from above is
//! wrong, and that file repeats the user's own options, which it hides.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use cargo_lint_table::checks::Stale;
use cargo_lint_table::generate::{MARK, is_generated};
use cargo_lint_table::layer::{Root, Section};
use cargo_lint_table::lower::tables_from;
use cargo_lint_table::merge::{Stack, Table};
use cargo_lint_table::name::Tool;
use cargo_lint_table::options::line;
use cargo_lint_table::plain::Mismatch;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::source::{Place, Source, printable};
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::comparison::{Comparison, Outdated, Remedy};
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::compile::clippy::{FILE_NAMES, FOLDER_VARIABLE};
use crate::lints::edit::draft::{Draft, Tables};
use crate::lints::edit::paths::identity;
use crate::lints::edit::tree::Tree;
use crate::lints::export::package::oldest_supported_compiler;
use crate::lints::report;
use crate::lints::tools::{Role, Toolbox};

type Values = BTreeMap<String, toml::Value>;

/// A table whose options stock clippy should find in some folder.
#[derive(Clone, Copy)]
struct Want<'a> {
    stack: &'a Stack,
    package: &'a Package,
    root: Root,
}

#[derive(Clone)]
struct File {
    path: PathBuf,
    text: String,
}

struct Files<'a> {
    draft: &'a Draft<'a>,
    root: PathBuf,
    /// The user's own file in each folder that has been looked at.
    own: HashMap<PathBuf, Option<File>>,
    /// What the generated file of a folder will hold.
    planned: HashMap<PathBuf, Values>,
}

/// Where stock clippy starts to look for a package. One run's variable is no part of the workspace.
pub(super) fn start(package_root: &Path, ws: &Workspace<'_>) -> PathBuf {
    let configured = ws
        .gctx()
        .env_config()
        .ok()
        .and_then(|env| env.get(FOLDER_VARIABLE));
    configured.map_or(package_root.to_owned(), |folder| ws.root().join(folder))
}

pub(super) fn compare(
    comparison: &mut Comparison,
    draft: &Draft<'_>,
    members: &[&Package],
    tables: &Tables,
    toolbox: &Toolbox<'_>,
) -> CargoResult<()> {
    let ws = draft.ws;
    // Sorted, so that a folder comes before those within it.
    let mut folders: BTreeMap<PathBuf, Vec<Want<'_>>> = BTreeMap::new();
    for (&package, own) in members.iter().zip(&tables.packages) {
        let root = if own.has_own_lints() {
            Root::Source
        } else {
            Root::WorkspaceSource
        };
        let want = Want {
            stack: &own.stack,
            package,
            root,
        };
        folders
            .entry(identity(&start(package.root(), ws)))
            .or_default()
            .push(want);
    }
    if let Some(&package) = members.first() {
        let shared = Want {
            stack: &tables.inherited,
            package,
            root: Root::WorkspaceSource,
        };
        folders
            .entry(identity(&start(ws.root(), ws)))
            .or_insert(vec![shared]);
    }

    let mut files = Files {
        draft,
        root: identity(ws.root()),
        own: HashMap::new(),
        planned: HashMap::new(),
    };
    for (folder, wants) in folders {
        let name = |path: &Path| report::relative(path, ws.gctx().cwd());
        let below = files.nearest_own(&folder);
        // Clippy fails on a file that does not parse, with the gate and without.
        let Some(base) = below.as_ref().map_or(Some(Values::new()), File::values) else {
            continue;
        };
        let mut each = Vec::new();
        for want in &wants {
            each.push(want.lay_over(&base, toolbox, comparison)?);
        }
        let mut wanted = each[0].clone();
        wanted.retain(|option, value| each.iter().all(|other| other.get(option) == Some(value)));
        if !each.iter().all_equal() {
            comparison.warnings.insert(format!(
                "members differ in clippy's options, and `{FOLDER_VARIABLE}` gives them one file; stock clippy gets those that they share"
            ));
        }

        let path = folder.join(FILE_NAMES[1]);
        let present = files.read(&path).filter(|file| is_generated(&file.text));
        let mut report = |mismatch, text| {
            let want = wants[0];
            let place = present.clone().map_or_else(
                || want.place(),
                |file| Source::file(file.path, file.text).place(0..MARK.len()),
            );
            comparison.outdated.push(Outdated {
                stale: Stale {
                    place,
                    root: want.root,
                    mismatch,
                },
                stack: want.stack.clone(),
                compiler: toolbox.compiler(want.package),
                file: path.clone(),
                remedy: Remedy::File(text),
            });
        };

        // To write through a link would change another folder's file.
        if present.is_some() && path.is_symlink() {
            if identity(&path)
                .parent()
                .and_then(|folder| files.planned.get(folder))
                != Some(&wanted)
            {
                comparison.warnings.insert(format!(
                    "`{}` is a link to a file with other options; remove it",
                    name(&path)
                ));
            }
            continue;
        }
        let is_outside = wants
            .iter()
            .all(|want| identity(want.package.root()) != folder)
            && !folder.starts_with(&files.root);
        if let Some(own) = below.filter(|own| own.path.parent() == Some(&folder) || is_outside) {
            if present.is_some() && !is_outside {
                report(Mismatch::Unneeded, None);
            }
            // A virtual root's file matters only to the members below it, which get their own.
            let is_read_here = wants
                .iter()
                .any(|want| identity(&start(want.package.root(), ws)) == folder);
            if wanted != base && is_read_here {
                comparison.warnings.insert(format!(
                    "`{}` is hand-written, so stock clippy does not get `{}`\nhelp: move that file's options to the table, as `cargo lints migrate` does",
                    name(&own.path),
                    printable(&differing(&base, &wanted).join("`, `")),
                ));
            }
            continue;
        }

        let from_above = files.found_above(&folder);
        let is_needed = from_above != wanted;
        let now = present.as_ref().map_or(Some(from_above), File::values);
        if is_needed {
            files.planned.insert(folder, wanted.clone());
        }
        let mismatch = match now {
            Some(now) if now == wanted && present.is_some() == is_needed => continue,
            Some(now) if now == wanted => Mismatch::Unneeded,
            now => Mismatch::Options(differing(&now.unwrap_or_default(), &wanted)),
        };
        let lines = wanted
            .iter()
            .map(|(option, value)| line(option, value) + "\n");
        let text = format!(
            "{MARK} edit the lints table in `Cargo.toml` instead.\n{}",
            lines.format("")
        );
        report(mismatch, is_needed.then_some(text));
    }
    if comparison.wants_remarks && !files.planned.is_empty() {
        files.warn_of_outsiders(comparison);
    }
    Ok(())
}

fn differing(a: &Values, b: &Values) -> Vec<String> {
    let names: BTreeSet<_> = a.keys().chain(b.keys()).collect();
    let names = names
        .into_iter()
        .filter(|name| a.get(*name) != b.get(*name));
    names.cloned().collect()
}

impl Want<'_> {
    /// The options that the gate gives clippy, where the user's own file holds `base`.
    fn lay_over(
        &self,
        base: &Values,
        toolbox: &Toolbox<'_>,
        comparison: &mut Comparison,
    ) -> CargoResult<Values> {
        let oldest = oldest_supported_compiler(self.package);
        let has_options = |section: &Section| {
            section.address.tool == Tool::Clippy && section.options(Compiler::ANY).next().is_some()
        };
        if !self.stack.sections().any(has_options) {
            return Ok(base.clone());
        }
        let values = |table: &Table| -> Values {
            let options = table.options.get(&Tool::Clippy).into_iter().flatten();
            options
                .map(|(name, option)| (name.clone(), option.value.clone()))
                .collect()
        };
        let own = values(&self.stack.resolve(Shape::default(), oldest));
        for table in tables_from(self.stack, oldest)
            .iter()
            .filter(|_| comparison.wants_remarks)
        {
            comparison.warnings.extend(differing(&own, &values(table)).iter().map(|name| {
                format!(
                    "stock clippy has one `{}` for all targets and compilers, so it may report what `-Zlints` does not",
                    printable(name)
                )
            }));
        }
        let sections = self
            .stack
            .sections()
            .filter(|section| section.address.tool == Tool::Clippy);
        let written = sections
            .flat_map(|section| section.options(oldest))
            .map(|(name, option)| (name, &option.value));
        let all = base
            .iter()
            .chain(written)
            .map(|(name, value)| (name.as_str(), value));
        let verdicts = toolbox.judge_options(Role::Clippy, &all.collect_vec())?;
        let mut merged = base.clone();
        for (name, option) in verdicts.accepted(self.stack, Shape::default(), oldest) {
            verdicts.lay_over(&mut merged, &name, &option.value);
        }
        Ok(merged)
    }

    fn place(&self) -> Place {
        let mut sections = self.stack.sections();
        let clippy = sections.find(|section| section.address.tool == Tool::Clippy);
        clippy.map_or_else(
            || {
                Source::file(
                    self.package.manifest_path(),
                    self.package.manifest().contents().unwrap_or_default(),
                )
                .place(0..0)
            },
            |section| section.place.clone(),
        )
    }
}

impl File {
    fn values(&self) -> Option<Values> {
        toml::from_str(self.text.trim_start_matches('\u{feff}')).ok()
    }
}

impl Files<'_> {
    /// A file that can't be read counts as one that does not parse.
    fn read(&self, path: &Path) -> Option<File> {
        let text = self
            .draft
            .text(path)
            .unwrap_or_else(|error| Some(error.to_string()))?;
        Some(File {
            path: path.to_owned(),
            text,
        })
    }

    fn own_in(&mut self, folder: &Path) -> Option<File> {
        if !self.own.contains_key(folder) {
            let mut files = FILE_NAMES
                .iter()
                .filter_map(|name| self.read(&folder.join(name)));
            let found = files.find(|file| !is_generated(&file.text));
            self.own.insert(folder.to_owned(), found);
        }
        self.own[folder].clone()
    }

    fn nearest_own(&mut self, folder: &Path) -> Option<File> {
        folder.ancestors().find_map(|folder| self.own_in(folder))
    }

    /// What stock clippy will find if `folder` has no file.
    fn found_above(&mut self, folder: &Path) -> Values {
        for above in folder.ancestors().skip(1) {
            if let Some(values) = self.planned.get(above) {
                return values.clone();
            }
            // An outer workspace's generated file is there to stay.
            let is_outer = !above.starts_with(&self.root);
            let file = self
                .own_in(above)
                .or_else(|| is_outer.then(|| self.read(&above.join(FILE_NAMES[1])))?);
            if let Some(file) = file {
                return file.values().unwrap_or_default();
            }
        }
        Values::new()
    }

    /// Clippy looks above a package, whichever workspace that is in.
    fn warn_of_outsiders(&mut self, comparison: &mut Comparison) {
        for package in Tree::of(self.draft.ws).other_packages {
            let mut folders = package.ancestors();
            let found = folders.find(|folder| {
                self.planned.contains_key(*folder)
                    || FILE_NAMES.iter().any(|name| folder.join(name).is_file())
            });
            let Some(folder) = found.filter(|folder| self.planned.contains_key(*folder)) else {
                continue;
            };
            let name = |path: &Path| report::relative(path, self.draft.ws.gctx().cwd());
            comparison.warnings.insert(format!(
                "`{}` is no member, and clippy finds `{}` for it too\nhelp: give it a `clippy.toml` of its own, even an empty one",
                name(&package),
                name(&folder.join(FILE_NAMES[1])),
            ));
        }
    }
}
