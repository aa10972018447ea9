//! The `clippy.toml` files that give stock clippy the table's options.
//!
//! Clippy reads only the nearest file. A directory gets one if the file above it has the wrong
//! options, and that file repeats the options of the hand-written file that it shadows.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use cargo_lint_table::checks::Stale;
use cargo_lint_table::generate::{MARK, is_generated, with_layout_of};
use cargo_lint_table::layer::{Root, Section};
use cargo_lint_table::lower::tables_from;
use cargo_lint_table::merge::{MergedTable, Stack};
use cargo_lint_table::name::Tool;
use cargo_lint_table::options::line;
use cargo_lint_table::plain::Mismatch;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::source::{Place, SourceText, printable};
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::comparison::{Comparison, Outdated, Update};
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::compile::clippy::{CONF_DIR_VARIABLE, FILE_NAMES};
use crate::lints::edit::draft::{Draft, Tables};
use crate::lints::edit::tree::{Tree, work_tree};
use crate::lints::export::package::oldest_supported_compiler;
use crate::lints::paths::identity;
use crate::lints::report;
use crate::lints::tools::{Role, Toolbox};

type Values = BTreeMap<String, toml::Value>;

/// A table whose options stock clippy should find in some directory.
#[derive(Clone, Copy)]
struct OptionSource<'a> {
    stack: &'a Stack,
    package: &'a Package,
    root: Root,
}

#[derive(Clone)]
struct ClippyFile {
    path: PathBuf,
    text: String,
}

struct ClippyFiles<'a> {
    draft: &'a Draft<'a>,
    root: PathBuf,
    /// The work tree that holds the workspace, if there is one.
    repository: Option<PathBuf>,
    /// The hand-written file of each directory searched so far.
    hand_written: HashMap<PathBuf, Option<ClippyFile>>,
    /// The options of each file that should be generated, by directory.
    planned: HashMap<PathBuf, Values>,
}

/// The directory where stock clippy starts searching for a package's `clippy.toml`.
///
/// Only `[env]` in config counts: the process's environment is not part of the workspace.
pub(super) fn start(package_root: &Path, ws: &Workspace<'_>) -> PathBuf {
    let configured = ws
        .gctx()
        .env_config()
        .ok()
        .and_then(|env| env.get(CONF_DIR_VARIABLE));
    configured.map_or(package_root.to_owned(), |dir| ws.root().join(dir))
}

pub(super) fn compare(
    comparison: &mut Comparison,
    draft: &Draft<'_>,
    members: &[&Package],
    tables: &Tables,
    toolbox: &Toolbox<'_>,
) -> CargoResult<()> {
    let mut files = ClippyFiles {
        draft,
        root: identity(draft.ws.root()),
        repository: work_tree(&identity(draft.ws.root())),
        hand_written: HashMap::new(),
        planned: HashMap::new(),
    };
    for (dir, sources) in sources_by_dir(draft.ws, members, tables) {
        files.compare_dir(&dir, &sources, toolbox, comparison)?;
    }
    if comparison.wants_notes && !files.planned.is_empty() {
        files.warn_about_non_members(comparison);
    }
    Ok(())
}

/// Keyed by where stock clippy starts its search. Parents sort before their subdirectories.
fn sources_by_dir<'a>(
    ws: &Workspace<'_>,
    members: &[&'a Package],
    tables: &'a Tables,
) -> BTreeMap<PathBuf, Vec<OptionSource<'a>>> {
    let mut dirs: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (&package, own) in members.iter().zip(&tables.packages) {
        let root = if own.has_own_lints() {
            Root::Source
        } else {
            Root::WorkspaceSource
        };
        let source = OptionSource {
            stack: &own.stack,
            package,
            root,
        };
        dirs.entry(identity(&start(package.root(), ws)))
            .or_default()
            .push(source);
    }
    if let Some(&package) = members.first() {
        let shared = OptionSource {
            stack: &tables.inherited,
            package,
            root: Root::WorkspaceSource,
        };
        dirs.entry(identity(&start(ws.root(), ws)))
            .or_insert(vec![shared]);
    }
    dirs
}

/// The options on which all of `sources` agree, since they share one file.
fn common_options(
    sources: &[OptionSource<'_>],
    base: &Values,
    toolbox: &Toolbox<'_>,
    comparison: &mut Comparison,
) -> CargoResult<Values> {
    let mut each = Vec::new();
    for source in sources {
        each.push(source.merged_with(base, toolbox, comparison)?);
    }
    let mut common = each[0].clone();
    common.retain(|option, value| each.iter().all(|other| other.get(option) == Some(value)));
    if !each.iter().all_equal() {
        comparison.warnings.insert(format!(
                "members have different clippy options, but `{CONF_DIR_VARIABLE}` makes them share one file; stock clippy gets only their common options"
            ));
    }
    Ok(common)
}

fn render(values: &Values) -> String {
    let lines = values
        .iter()
        .map(|(option, value)| line(option, value) + "\n");
    format!(
        "{MARK} edit the lints table in `Cargo.toml` instead.\n{}",
        lines.format("")
    )
}

fn differing(a: &Values, b: &Values) -> Vec<String> {
    let names: BTreeSet<_> = a.keys().chain(b.keys()).collect();
    let names = names
        .into_iter()
        .filter(|name| a.get(*name) != b.get(*name));
    names.cloned().collect()
}

impl OptionSource<'_> {
    /// The options that clippy gets with `-Zlints`, if the hand-written file has `base`.
    fn merged_with(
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
        let values = |table: &MergedTable| -> Values {
            let options = table.options.get(&Tool::Clippy).into_iter().flatten();
            options
                .map(|(name, option)| (name.clone(), option.value.clone()))
                .collect()
        };
        let unscoped = values(&self.stack.resolve(Shape::default(), oldest));
        for table in tables_from(self.stack, oldest)
            .iter()
            .filter(|_| comparison.wants_notes)
        {
            comparison.warnings.extend(differing(&unscoped, &values(table)).iter().map(|name| {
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
            verdicts.merge_into(&mut merged, &name, &option.value);
        }
        Ok(merged)
    }

    fn place(&self) -> Place {
        let mut sections = self.stack.sections();
        let clippy = sections.find(|section| section.address.tool == Tool::Clippy);
        clippy.map_or_else(
            || {
                SourceText::file(
                    self.package.manifest_path(),
                    self.package.manifest().contents().unwrap_or_default(),
                )
                .place(0..0)
            },
            |section| section.place.clone(),
        )
    }
}

impl ClippyFile {
    fn values(&self) -> Option<Values> {
        toml::from_str(self.text.trim_start_matches('\u{feff}')).ok()
    }
}

impl ClippyFiles<'_> {
    fn compare_dir(
        &mut self,
        dir: &Path,
        sources: &[OptionSource<'_>],
        toolbox: &Toolbox<'_>,
        comparison: &mut Comparison,
    ) -> CargoResult<()> {
        let ws = self.draft.ws;
        let name = |path: &Path| report::file_name(path, ws);
        let mut hand_written = dir.ancestors().find_map(|dir| self.hand_written_in(dir));
        let foreign = hand_written.take_if(|file| self.is_foreign(file, dir));
        // Clippy fails on a file that does not parse, with or without `-Zlints`.
        let Some(base) = hand_written
            .as_ref()
            .map_or(Some(Values::new()), ClippyFile::values)
        else {
            return Ok(());
        };
        let expected = common_options(sources, &base, toolbox, comparison)?;
        let path = dir.join(FILE_NAMES[1]);
        let existing = self.read(&path).filter(|file| is_generated(&file.text));

        // Writing through a symlink would change another directory's file.
        if existing.is_some() && path.is_symlink() {
            let target = identity(&path);
            if target.parent().and_then(|dir| self.planned.get(dir)) != Some(&expected) {
                comparison.warnings.insert(format!(
                    "`{}` is a symlink to a file with different options; remove it",
                    name(&path)
                ));
            }
            return Ok(());
        }

        let is_outside = !dir.starts_with(&self.root)
            && sources
                .iter()
                .all(|source| identity(source.package.root()) != dir);
        let mismatch = match hand_written
            .filter(|file| file.path.parent() == Some(dir) || is_outside)
        {
            Some(file) => {
                // A virtual root's file matters only to the members below it, which get their own.
                let is_read_here = sources
                    .iter()
                    .any(|source| identity(&start(source.package.root(), ws)) == dir);
                if expected != base && is_read_here {
                    comparison.warnings.insert(format!(
                        "`{}` is hand-written, so stock clippy does not get `{}`\n\
                         help: move that file's options to the table, as `cargo lints migrate` does",
                        name(&file.path),
                        printable(&differing(&base, &expected).join("`, `")),
                    ));
                }
                (existing.is_some() && !is_outside).then_some(Mismatch::Unneeded)
            }
            None => self.plan(dir, expected, existing.as_ref()),
        };
        if let Some(file) = foreign.filter(|_| self.planned.contains_key(dir)) {
            comparison.warnings.insert(format!(
                "`{}` is outside the repository, so the generated `clippy.toml` hides its options from stock clippy",
                name(&file.path)
            ));
        }
        if let Some(mismatch) = mismatch {
            let source = sources[0];
            let old = existing.as_ref().map_or("", |file| &file.text);
            let text = self
                .planned
                .get(dir)
                .map(|values| with_layout_of(old, &render(values)));
            let place = existing.map_or_else(
                || source.place(),
                |file| SourceText::file(file.path, file.text).place(0..MARK.len()),
            );
            comparison.outdated.push(Outdated {
                problem: None,
                stale: Stale {
                    place,
                    root: source.root,
                    mismatch,
                },
                stack: source.stack.clone(),
                compiler: toolbox.compiler(source.package),
                file: path,
                update: Update::File(text),
            });
        }
        Ok(())
    }

    /// Plans a file for `dir` unless a parent's has the right options. Returns how `existing` differs.
    fn plan(
        &mut self,
        dir: &Path,
        expected: Values,
        existing: Option<&ClippyFile>,
    ) -> Option<Mismatch> {
        let inherited = self.found_above(dir);
        let is_needed = inherited != expected;
        let mismatch = match existing.map_or(Some(inherited), ClippyFile::values) {
            Some(actual) if actual == expected => {
                (existing.is_some() != is_needed).then_some(Mismatch::Unneeded)
            }
            actual => Some(Mismatch::Options(differing(
                &actual.unwrap_or_default(),
                &expected,
            ))),
        };
        if is_needed {
            self.planned.insert(dir.to_owned(), expected);
        }
        mismatch
    }

    fn is_in_repository(&self, dir: &Path) -> bool {
        self.repository
            .as_ref()
            .is_some_and(|top| dir.starts_with(top))
    }

    /// Whether `file`, above `dir`, is missing from other checkouts, so that nothing may be generated from it.
    fn is_foreign(&self, file: &ClippyFile, dir: &Path) -> bool {
        self.is_in_repository(dir)
            && !self.is_in_repository(&identity(&file.path))
            && file.path.parent() != Some(dir)
    }

    /// A file that can't be read counts as one that does not parse.
    fn read(&self, path: &Path) -> Option<ClippyFile> {
        let text = self
            .draft
            .text(path)
            .unwrap_or_else(|error| Some(error.to_string()))?;
        Some(ClippyFile {
            path: path.to_owned(),
            text,
        })
    }

    fn hand_written_in(&mut self, dir: &Path) -> Option<ClippyFile> {
        if !self.hand_written.contains_key(dir) {
            let mut files = FILE_NAMES
                .iter()
                .filter_map(|name| self.read(&dir.join(name)));
            let found = files.find(|file| !is_generated(&file.text));
            self.hand_written.insert(dir.to_owned(), found);
        }
        self.hand_written[dir].clone()
    }

    /// What stock clippy will find if `dir` has no file.
    fn found_above(&mut self, dir: &Path) -> Values {
        for above in dir.ancestors().skip(1) {
            if self.is_in_repository(dir) && !self.is_in_repository(above) {
                break;
            }
            if let Some(values) = self.planned.get(above) {
                return values.clone();
            }
            // A generated file above the root belongs to an outer workspace, so it stays.
            let is_outer = !above.starts_with(&self.root);
            let file = self
                .hand_written_in(above)
                .or_else(|| is_outer.then(|| self.read(&above.join(FILE_NAMES[1])))?);
            if let Some(file) = file {
                let values = file.values().filter(|_| !self.is_foreign(&file, dir));
                return values.unwrap_or_default();
            }
        }
        Values::new()
    }

    /// Clippy searches a package's parent directories, regardless of workspace membership.
    fn warn_about_non_members(&mut self, comparison: &mut Comparison) {
        for package in Tree::of(self.draft.ws).other_packages {
            let mut dirs = package.ancestors();
            let found = dirs.find(|dir| {
                self.planned.contains_key(*dir)
                    || FILE_NAMES.iter().any(|name| dir.join(name).is_file())
            });
            let Some(dir) = found.filter(|dir| self.planned.contains_key(*dir)) else {
                continue;
            };
            let name = |path: &Path| report::file_name(path, self.draft.ws);
            comparison.warnings.insert(format!(
                "`{}` is not a workspace member, but clippy also reads `{}` for it\nhelp: give it a `clippy.toml` of its own, even an empty one",
                name(&package),
                name(&dir.join(FILE_NAMES[1])),
            ));
        }
    }
}
