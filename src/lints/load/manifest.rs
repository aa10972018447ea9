//! Reads a manifest's lints tables and collects the layers of its package.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use anyhow::anyhow;
use cargo_lint_table::layer::{Layer, Root};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::parse::{self, Holder};
use cargo_lint_table::problem::Problem;
use cargo_lint_table::source::{Place, SourceText};
use cargo_util_schemas::manifest::{InheritableLints, TomlManifest};
use cargo_util_terminal::report::{Group, Level};

use super::files;
use crate::core::{EitherManifest, SourceId};
use crate::lints::gate;
use crate::lints::interop::native;
use crate::lints::interop::schema::{self, Document};
use crate::lints::layers::{PackageLints, WorkspaceLints};
use crate::lints::report;
use crate::{CargoResult, GlobalContext};

/// `cargo fmt` refuses the flag after its name, so the hint shows where it goes.
const GATE_HINT: &str =
    "this `[lints]` syntax is unstable; run `cargo -Zlints <command>` to enable it";

/// The lints of a manifest while that manifest is being read.
pub struct ManifestLints<'a> {
    gctx: &'a GlobalContext,
    path: &'a Path,
    is_local: bool,
    /// `install --git` reads its checkout as a local workspace, but that is not the user's code.
    takes_config: bool,
    /// The tree that a git or registry package came in.
    source_tree: Option<PathBuf>,
    own: Option<Arc<Layer>>,
    /// Whether to hide the tables from the manifest schema.
    hides_tables: bool,
    source_tables: Vec<Root>,
    /// Whether `lints.workspace = true`, or the like, is written under `[package]`.
    has_table_in_package: bool,
    resolved: Option<Arc<PackageLints>>,
}

impl<'a> ManifestLints<'a> {
    pub fn read(
        contents: &str,
        document: &Document<'_>,
        path: &'a Path,
        source_id: SourceId,
        gctx: &'a GlobalContext,
    ) -> CargoResult<ManifestLints<'a>> {
        let mut lints = ManifestLints {
            gctx,
            path,
            is_local: source_id.is_path(),
            takes_config: source_id.is_path()
                && !path.starts_with(gctx.git_checkouts_path().as_path_unlocked()),
            source_tree: None,
            own: None,
            hides_tables: false,
            source_tables: Vec::new(),
            has_table_in_package: false,
            resolved: None,
        };
        if gate::is_open(gctx) {
            lints.source_tree = source_tree(path, source_id, gctx);
            lints.parse(contents, document)?;
        }
        Ok(lints)
    }

    /// The document as the manifest schema should see it.
    pub fn for_schema<'d, 'i>(&self, document: &'d Document<'i>) -> Cow<'d, Document<'i>> {
        if !self.hides_tables && self.source_tables.is_empty() {
            return Cow::Borrowed(document);
        }
        let mut document = schema::with_empty_tables(document);
        for root in &self.source_tables {
            schema::add_empty_table(&mut document, root.plain());
        }
        Cow::Owned(document)
    }

    /// Collects the package's layers. `workspace_root` is called only if the package inherits.
    pub fn resolve<'w>(
        &mut self,
        workspace_root: &dyn Fn() -> CargoResult<&'w Path>,
    ) -> CargoResult<()> {
        if !gate::is_open(self.gctx) {
            return Ok(());
        }
        let mut written = Stack::default();
        if let Some(own) = &self.own {
            if let Some(place) = &own.inherits {
                let inherited = self.inherit(place, workspace_root())?;
                if own.is_blank() && inherited.is_local == self.takes_config {
                    self.resolved = Some(inherited);
                    return Ok(());
                }
                written = inherited.written.clone();
            }
            written.layers.extend(self.expand(own)?);
        }
        self.resolved = Some(PackageLints::new(written, self.takes_config, self.gctx));
        Ok(())
    }

    pub fn attach_to(self, manifest: &mut EitherManifest) {
        if self.has_table_in_package {
            let warning = "`lints` in `[package]` sets nothing\nhelp: move it to a `[lints]` table";
            manifest.warnings_mut().add_warning(warning.to_owned());
        }
        // Any earlier, and Cargo would turn them into flags and warn about unknown keys.
        if gate::is_open(self.gctx) {
            self.expose_in(manifest.normalized_toml_mut());
        }
        if let EitherManifest::Real(manifest) = manifest {
            manifest.set_lints(self.resolved);
        }
    }

    /// Puts the merged, unscoped tables where the manifest schema saw empty ones.
    pub fn expose_in(&self, normalized: &mut TomlManifest) {
        let gctx = self.gctx;
        if !gate::is_open(gctx) {
            return;
        }
        // `-Zcargo-lints` would report a missing table a second time.
        let hides_absence = gctx.cli_unstable().cargo_lints;
        // A dependency keeps the table that the schema read, since its fingerprint depends on it.
        if let Some(package) = self
            .resolved
            .as_ref()
            .filter(|_| self.is_local || self.hides_tables)
            && (normalized.lints.is_some() || !package.stack.layers.is_empty() || hides_absence)
        {
            let lints = native::merged_table(package, gctx);
            normalized.lints = Some(InheritableLints {
                workspace: false,
                lints,
            });
        }
        if let Some(workspace) = &mut normalized.workspace {
            let shared = self
                .path
                .parent()
                .and_then(|root| gctx.lints().workspace(root));
            let shared = shared.map_or_else(
                || PackageLints::new(Stack::default(), self.takes_config, gctx),
                |shared| shared.inherited,
            );
            workspace.lints =
                (!shared.stack.layers.is_empty()).then(|| native::merged_table(&shared, gctx));
        }
    }

    /// Without `-Zlints`: prints a hint after the schema's error, if the flag would accept the table.
    pub fn hint_after(
        &self,
        error: anyhow::Error,
        contents: &str,
        document: &Document<'_>,
    ) -> anyhow::Error {
        if self.could_open_gate() && !schema::stock_accepts(document.get_ref()) {
            let source = SourceText::file(self.path, contents);
            let mut problems = Vec::new();
            for holder in [Holder::Workspace, Holder::Package] {
                parse::table(&source, document.get_ref(), holder, &mut problems);
            }
            if problems.is_empty() {
                let report = [Group::with_title(Level::HELP.secondary_title(GATE_HINT))];
                drop(self.gctx.shell().print_report(&report, true));
            }
        }
        error
    }

    /// Without `-Zlints`: adds a hint to the error about overriding inherited lints.
    pub fn hint_within(&self, error: anyhow::Error) -> anyhow::Error {
        // Other inheritance errors have a source error.
        if self.could_open_gate() && error.chain().count() == 1 {
            return anyhow!("{error}\n\nhelp: {GATE_HINT}");
        }
        error
    }

    fn could_open_gate(&self) -> bool {
        !gate::is_open(self.gctx) && self.gctx.nightly_features_allowed
    }

    fn parse(&mut self, contents: &str, document: &Document<'_>) -> CargoResult<()> {
        let document = document.get_ref();
        let source = SourceText::file(self.path, contents);
        let mut problems = Vec::new();
        let mut read = |holder| match self.source_tree {
            None => parse::effective_table(&source, document, holder, &mut problems),
            Some(_) => parse::table(&source, document, holder, &mut problems),
        };
        let workspace = read(Holder::Workspace);
        self.own = read(Holder::Package).map(Arc::new);
        let roots = workspace
            .iter()
            .chain(self.own.as_deref())
            .map(|table| table.root);
        self.source_tables = roots.filter(|root| root.is_source()).collect();
        if !self.source_tables.is_empty() {
            self.gctx
                .lints()
                .has_source_tables
                .store(true, Ordering::Relaxed);
        }

        problems.extend(parse::misplaced_in_package(&source, document));
        let package = document.get("package").map(|package| package.get_ref());
        self.has_table_in_package = package.is_some_and(|package| package.get("lints").is_some());

        let is_virtual = document.contains_key("workspace")
            && !["package", "project"]
                .iter()
                .any(|key| document.contains_key(*key));
        if let Some(own) = self.own.as_ref().filter(|_| is_virtual) {
            problems = vec![table_in_virtual_manifest(own)];
        }
        // A dependency must not fail where stock Cargo passes it. The schema then reads the table
        // too, which keeps the dependency's fingerprint the same with and without `-Zlints`.
        if self.source_tree.is_none() || !schema::stock_accepts(document) {
            report::fail_on(problems, self.gctx)?;
            self.hides_tables =
                workspace.is_some() || self.own.as_ref().is_some_and(|own| !own.is_blank());
        }

        let root = self.path.parent().unwrap_or(self.path);
        let workspace = workspace.map(Arc::new).map(|table| {
            let written = Stack {
                layers: self.expand(&table)?,
            };
            let inherited = PackageLints::new(written, self.takes_config, self.gctx);
            CargoResult::Ok(WorkspaceLints { table, inherited })
        });
        if let Some(workspace) = workspace.transpose()? {
            self.gctx
                .lints()
                .workspaces
                .lock()
                .unwrap()
                .insert(root.to_owned(), workspace);
        }
        Ok(())
    }

    fn inherit(&self, place: &Place, root: CargoResult<&Path>) -> CargoResult<Arc<PackageLints>> {
        let problem = match root {
            Ok(root) => match self.gctx.lints().workspace(root) {
                Some(workspace) => return Ok(workspace.inherited),
                None => {
                    let root = report::relative(&root.join("Cargo.toml"), self.gctx.cwd());
                    let help = format!("add `[workspace.lints]` to `{root}`, or remove this key");
                    Problem::new(place, "`workspace.lints` was not defined", help)
                }
            },
            // A root that failed to load has an error of its own.
            Err(error) if error.chain().count() > 1 || error.is::<crate::AlreadyPrintedError>() => {
                return Err(error);
            }
            Err(error) => {
                let help = "make the package a member of a workspace, or remove this key";
                Problem::new(place, format!("can't inherit lints: {error}"), help)
            }
        };
        // A git repository may hold broken manifests that nothing uses, which Cargo silently skips.
        if self.source_tree.is_some() {
            return Err(anyhow!(problem.title));
        }
        Err(report::failure(vec![problem], self.gctx))
    }

    fn expand(&self, table: &Arc<Layer>) -> CargoResult<Vec<Arc<Layer>>> {
        if !table.includes.is_empty() {
            return files::expand(table, self.source_tree.as_deref(), self.gctx);
        }
        Ok(vec![Arc::clone(table)])
    }
}

/// Checks the path first, because Cargo reads the workspace root of a git dependency as if it
/// were local.
fn source_tree(manifest: &Path, source_id: SourceId, gctx: &GlobalContext) -> Option<PathBuf> {
    let checkouts = gctx.git_checkouts_path().into_path_unlocked();
    if let Ok(below) = manifest.strip_prefix(&checkouts) {
        let repository_and_revision: PathBuf = below.components().take(2).collect();
        return Some(checkouts.join(repository_and_revision));
    }
    manifest
        .parent()
        .filter(|_| !source_id.is_path())
        .map(Path::to_owned)
}

fn table_in_virtual_manifest(table: &Layer) -> Problem {
    let title = "this virtual manifest specifies a `lints` section, which is not allowed";
    Problem::new(
        &table.place,
        title,
        "to share lints with the members, use `[workspace.lints]`",
    )
    .note("each member then needs `[lints]` with `workspace = true`")
    .replace(&table.place, "workspace.lints")
}
