//! In-memory edits, whose resulting tables can be resolved before any file is written.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use anyhow::{Context as _, bail};
use cargo_lint_table::edit::Editor;
use cargo_lint_table::include::{Files, Includes, Refusal};
use cargo_lint_table::layer::{Include, Layer};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::parse::{self, Holder};
use cargo_lint_table::plain::Plain;
use cargo_lint_table::problem::Problem;
use cargo_lint_table::source::SourceText;
use cargo_util::paths;

use super::changes::{self, Change, Changes, read_if_present, with_line_ends_of};
use super::vcs::VcsGuard;
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::load::files::{Disk, included_path};
use crate::lints::paths::identity;
use crate::lints::report;

#[derive(Clone)]
pub struct Draft<'a> {
    pub ws: &'a Workspace<'a>,
    changes: Changes,
    /// A cache shared by all clones, since a trial edit changes few manifests.
    parsed: Rc<RefCell<HashMap<TableKey, Vec<Parsed>>>>,
}

/// A root manifest may have both a workspace table and a package table.
#[derive(PartialEq, Eq, Hash)]
struct TableKey {
    manifest: PathBuf,
    holder: Holder,
}

/// One version of a manifest, and its table.
struct Parsed {
    source: Arc<SourceText>,
    table: Option<Arc<Layer>>,
}

/// The tables of a workspace with a draft's edits applied. Cargo's config is not included.
pub struct Tables {
    pub workspace: Option<Arc<Layer>>,
    /// The workspace's includes and table.
    pub inherited: Stack,
    pub packages: Vec<PackageTables>,
}

pub struct PackageTables {
    pub own: Option<Arc<Layer>>,
    pub stack: Stack,
}

impl Tables {
    pub fn is_workspace_blank(&self) -> bool {
        self.workspace.as_ref().is_none_or(|table| table.is_blank())
    }

    pub fn has_source_table(&self) -> bool {
        self.layers().any(|layer| layer.root.is_source())
    }

    /// Whether some table has syntax that stock Cargo does not read.
    pub fn needs_zlints(&self) -> bool {
        self.layers().any(|layer| Plain::read(layer).1.is_some())
    }

    fn layers(&self) -> impl Iterator<Item = &Arc<Layer>> {
        let own = self.packages.iter().flat_map(|package| &package.own);
        own.chain(&self.workspace)
    }
}

impl PackageTables {
    pub fn has_own_lints(&self) -> bool {
        self.own.as_ref().is_some_and(|own| !own.is_blank())
    }

    pub fn inherits(&self) -> bool {
        self.own.as_ref().is_some_and(|own| own.inherits.is_some())
    }
}

impl<'a> Draft<'a> {
    pub fn new(ws: &'a Workspace<'a>) -> Draft<'a> {
        Draft {
            ws,
            changes: Changes::new(),
            parsed: Rc::default(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// The files that this draft has changed since it was cloned from `earlier`.
    pub fn changed_since(&self, earlier: &Draft<'_>) -> impl Iterator<Item = &Path> {
        let is_new = |(path, change): &(&PathBuf, &Arc<Change>)| {
            earlier
                .changes
                .get(*path)
                .is_none_or(|old| !Arc::ptr_eq(old, change))
        };
        self.changes
            .iter()
            .filter(is_new)
            .map(|(path, _)| path.as_path())
    }

    pub fn text(&self, path: &Path) -> CargoResult<Option<String>> {
        match self.changes.get(&identity(path)) {
            Some(change) => Ok(change.after.clone()),
            None => path.is_file().then(|| paths::read(path)).transpose(),
        }
    }

    /// Replaces a file and keeps its line ends, or with `None` deletes it.
    pub fn write(&mut self, path: &Path, after: Option<String>) -> CargoResult<()> {
        let path = identity(path);
        let before = match self.changes.remove(&path) {
            Some(change) => change.before.clone(),
            None => read_if_present(&path)?,
        };
        let after =
            after.map(|text| with_line_ends_of(before.as_deref().unwrap_or_default(), text));
        if before.as_deref() != after.as_ref().map(String::as_bytes) {
            self.changes
                .insert(path, Arc::new(Change { before, after }));
        }
        Ok(())
    }

    pub fn edit<T>(&mut self, path: &Path, edit: impl FnOnce(&mut Editor) -> T) -> CargoResult<T> {
        if crate::util::toml::is_embedded(path) && path.extension().is_some() {
            bail!(
                "can't edit the manifest within `{}`; change its frontmatter by hand",
                path.display()
            );
        }
        let text = self.text(path)?.unwrap_or_default();
        let mut editor = Editor::parse(&text)
            .with_context(|| format!("failed to parse `{}`", path.display()))?;
        let untouched = editor.text();
        let result = edit(&mut editor);
        let edited = editor.text();
        if edited != untouched {
            self.write(path, Some(edited))?;
        }
        Ok(result)
    }

    /// Resolves the tables of `packages`, which must be workspace members.
    pub fn try_tables(&self, packages: &[&Package]) -> Result<Tables, Vec<Problem>> {
        let mut problems = Vec::new();
        let mut includes = Includes::default();
        let mut read = |path: &Path, loaded: Option<&str>, holder| {
            let drafted = self
                .changes
                .get(&identity(path))
                .and_then(|change| change.after.as_deref());
            let table = self.parse(
                path,
                drafted.or(loaded).unwrap_or_default(),
                holder,
                &mut problems,
            );
            let layers = table
                .iter()
                .flat_map(|table| includes.expand(table, self, &mut problems))
                .collect();
            (table, Stack { layers })
        };

        let (workspace, inherited) = read(
            self.ws.root_manifest(),
            self.ws.root_maybe().contents(),
            Holder::Workspace,
        );
        let package_tables = |package: &&Package| {
            let (own, stack) = read(
                package.manifest_path(),
                package.manifest().contents(),
                Holder::Package,
            );
            let mut tables = PackageTables { own, stack };
            if tables.inherits() {
                tables.stack = inherited.then(&tables.stack.layers);
            }
            tables
        };
        let packages = packages.iter().map(package_tables).collect();
        if problems.is_empty() {
            Ok(Tables {
                workspace,
                inherited,
                packages,
            })
        } else {
            Err(problems)
        }
    }

    fn parse(
        &self,
        path: &Path,
        text: &str,
        holder: Holder,
        problems: &mut Vec<Problem>,
    ) -> Option<Arc<Layer>> {
        let mut parsed = self.parsed.borrow_mut();
        let key = TableKey {
            manifest: path.to_owned(),
            holder,
        };
        let versions = parsed.entry(key).or_default();
        if let Some(known) = versions.iter().rfind(|known| known.source.text == text) {
            return known.table.clone();
        }
        let (source, known_problems) = (SourceText::file(path, text), problems.len());
        let table = parse::effective_text(&source, holder, problems).map(Arc::new);
        if problems.len() == known_problems {
            versions.push(Parsed {
                source,
                table: table.clone(),
            });
        }
        table
    }

    pub fn tables(&self, packages: &[&Package]) -> CargoResult<Tables> {
        self.try_tables(packages)
            .map_err(|problems| report::failure(problems, self.ws.gctx()))
    }

    pub fn member_tables(&self) -> CargoResult<Tables> {
        self.tables(&self.ws.members().collect::<Vec<_>>())
    }

    /// Writes every file or none. A dry run prints a diff instead.
    pub fn commit(&self, dry_run: bool, guard: Option<VcsGuard>) -> CargoResult<()> {
        if self.is_empty() {
            return Ok(());
        }
        let gctx = self.ws.gctx();
        if dry_run {
            changes::print_diff(&self.changes, self.ws)?;
            return gctx.shell().warn("not writing any file, due to dry run");
        }
        let edited: Vec<_> = self.changes.keys().collect();
        guard.map_or(Ok(()), |guard| guard.check(self.ws, &edited))?;

        changes::write(&self.changes, self.ws)
    }

    fn disk(&self) -> Disk<'a> {
        Disk {
            gctx: self.ws.gctx(),
            confined_to: None,
        }
    }
}

impl Files for Draft<'_> {
    fn locate(&self, include: &Include) -> Result<Option<PathBuf>, Refusal> {
        let path = identity(&included_path(include, self.ws.gctx()));
        if self.changes.contains_key(&path) {
            Ok(Some(path))
        } else {
            self.disk().locate(include)
        }
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, Refusal> {
        match self.changes.get(path) {
            Some(change) => change
                .after
                .clone()
                .map(String::into_bytes)
                .ok_or(Refusal::Missing),
            None => self.disk().read(path),
        }
    }

    fn shown_path(&self, include: &Include, path: &Path) -> PathBuf {
        self.disk().shown_path(include, path)
    }
}
