//! Edits that are held in memory, where their result can be resolved before any file is written.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::{fs, io};

use anyhow::{Context as _, bail};
use cargo_lint_table::edit::Editor;
use cargo_lint_table::include::{Files, Includes, Refusal};
use cargo_lint_table::layer::{Include, Layer};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::parse::{self, Holder};
use cargo_lint_table::problem::Problem;
use cargo_lint_table::source::Source;
use cargo_util::paths;
use tempfile::NamedTempFile;

use super::paths::identity;
use super::vcs::VcsGuard;
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::load::files::{Disk, included_path};
use crate::lints::report;
use crate::util::style;

#[derive(Clone)]
pub struct Draft<'a> {
    pub ws: &'a Workspace<'a>,
    changes: BTreeMap<PathBuf, Arc<Change>>,
    /// Shared by every copy of the draft, since a trial leaves most manifests as they were.
    parsed: Rc<RefCell<Versions>>,
}

type Versions = HashMap<(PathBuf, Holder), Vec<Parsed>>;

/// One version of a manifest, and its table.
struct Parsed {
    source: Arc<Source>,
    table: Option<Arc<Layer>>,
}

/// `None` is a file that does not exist.
struct Change {
    before: Option<Vec<u8>>,
    after: Option<String>,
}

/// The tables of a workspace as a draft leaves them. Cargo's config is not among them.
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
        let own = self.packages.iter().flat_map(|package| &package.own);
        own.chain(&self.workspace)
            .any(|layer| layer.root.is_source())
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
            changes: BTreeMap::new(),
            parsed: Rc::default(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    pub fn text(&self, path: &Path) -> CargoResult<Option<String>> {
        match self.changes.get(&identity(path)) {
            Some(change) => Ok(change.after.clone()),
            None => path.is_file().then(|| paths::read(path)).transpose(),
        }
    }

    /// Replaces a file, or with `None` deletes it.
    pub fn write(&mut self, path: &Path, after: Option<String>) -> CargoResult<()> {
        let path = identity(path);
        let before = match self.changes.remove(&path) {
            Some(change) => change.before.clone(),
            None => read_if_present(&path)?,
        };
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

    /// Resolves the tables of `packages`, which are members, or gives what is wrong with them.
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
        let versions = parsed.entry((path.to_owned(), holder)).or_default();
        if let Some(known) = versions.iter().rfind(|known| known.source.text == text) {
            return known.table.clone();
        }
        let (source, known_problems) = (Source::file(path, text), problems.len());
        let table = parse::text_in_force(&source, holder, problems).map(Arc::new);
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
            self.print_diff()?;
            return gctx.shell().warn("not writing any file, due to dry run");
        }
        guard.map_or(Ok(()), |guard| guard.check(self.ws))?;

        // All that is likely to fail comes first, so that only renames remain.
        let staged = self.changes.iter().map(|(path, change)| {
            stage(path, change).with_context(|| {
                format!("failed to write `{}`; no file was changed", path.display())
            })
        });
        let staged = staged.collect::<CargoResult<Vec<_>>>()?;
        for (done, (path, file)) in self.changes.keys().zip(staged).enumerate() {
            let result = match file {
                Some(file) => file.persist(path).map(drop).map_err(io::Error::from),
                None => fs::remove_file(path),
            };
            if let Err(error) = result {
                self.roll_back(done)?;
                return Err(error).with_context(|| {
                    format!("failed to write `{}`; no file was changed", path.display())
                });
            }
        }
        for (path, change) in &self.changes {
            let verb = if change.after.is_some() {
                "Wrote"
            } else {
                "Removed"
            };
            gctx.shell()
                .status(verb, report::relative(path, gctx.cwd()))?;
        }
        Ok(())
    }

    fn roll_back(&self, count: usize) -> CargoResult<()> {
        self.changes
            .iter()
            .take(count)
            .try_for_each(|(path, change)| match &change.before {
                Some(contents) => paths::write_atomic(path, contents),
                None => paths::remove_file(path),
            })
    }

    fn print_diff(&self) -> CargoResult<()> {
        let gctx = self.ws.gctx();
        let mut shell = gctx.shell();
        for (path, change) in &self.changes {
            let name = |exists| {
                if exists {
                    report::relative(path, gctx.cwd())
                } else {
                    "/dev/null".to_owned()
                }
            };
            let before = String::from_utf8_lossy(change.before.as_deref().unwrap_or_default());
            let diff = similar::TextDiff::from_lines(
                &*before,
                change.after.as_deref().unwrap_or_default(),
            );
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
}

fn read_if_present(path: &Path) -> CargoResult<Option<Vec<u8>>> {
    if path.exists() && !path.is_file() {
        bail!("`{}` is not a regular file", path.display());
    }
    path.exists().then(|| paths::read_bytes(path)).transpose()
}

/// Writes the new contents beside the file, with its permissions.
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
