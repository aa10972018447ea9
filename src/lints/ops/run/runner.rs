//! Runs the tools over the selected packages.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use anyhow::bail;
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::name::{LintId, Tool};
use cargo_util::ProcessBuilder;
use itertools::Itertools as _;

use super::baseline_file::Baseline;
use super::collector::{Catalogs, Collector};
use super::driver;
use super::finding::{self, BuildError, Finding, Gathered};
use super::site::Site;
use super::sources::SourceFiles;
use super::unit::CheckedUnit;
use crate::core::compiler::{CompileMode, DefaultExecutor, Executor, Unit};
use crate::core::{PackageId, Target, Workspace};
use crate::lints::checks::cargo_catalog;
use crate::lints::checks::stale::warn_of_tool_tables;
use crate::lints::compile::capture::Capture;
use crate::lints::mode::Mode;
use crate::lints::ops::full_catalog;
use crate::lints::report;
use crate::lints::tools::{Role, Toolbox};
use crate::ops::{self, CompileOptions};
use crate::{AlreadyPrintedError, CargoResult};

/// What to build, and which lints to enable for it.
pub struct Runner<'a> {
    pub ws: &'a Workspace<'a>,
    /// With Cargo's own lints. It is for any one edition, since those differ only in defaults.
    pub catalog: Catalog,
    catalogs: Catalogs,
    pub with: Vec<LintId>,
    /// Lints to enable like `with`, wherever that is possible.
    pub watched: Vec<LintId>,
}

pub struct LintResults {
    pub findings: Vec<Finding>,
    pub sources: SourceFiles,
    /// The selected units.
    pub units: Vec<Arc<CheckedUnit>>,
    /// Not empty if the build failed, and findings may be missing.
    pub errors: Vec<BuildError>,
    pub failure: Option<anyhow::Error>,
}

impl<'a> Runner<'a> {
    /// Fails if the tool does not know a lint in `with`.
    pub fn new(
        ws: &'a Workspace<'a>,
        is_doc: bool,
        with: Vec<LintId>,
        baselines: &[Baseline<'_>],
    ) -> CargoResult<Runner<'a>> {
        let rustc = ws.gctx().load_global_rustc(Some(ws))?;
        let toolbox = Toolbox::new(ws.gctx(), &rustc, Some(ws));
        let recorded = baselines
            .iter()
            .flat_map(|baseline| &baseline.file.entries)
            .map(|entry| &entry.lint);
        let names = recorded.chain(&with).unique().collect_vec();
        let role = if is_doc {
            Role::Rustdoc
        } else {
            Role::MemberRustc
        };
        let mut catalogs = Catalogs::new();
        for member in ws.members().unique_by(|member| member.manifest().edition()) {
            let edition = member.manifest().edition();
            let catalog = toolbox.for_edition(edition).linter(role, &names)?.catalog;
            if let Some(name) = with.iter().find(|name| !is_usable(name, &catalog)) {
                let all = full_catalog(&toolbox, member, &[name], ws.gctx())?;
                if let Some(suggestion) = all.suggest(name).filter(|_| !all.lists(name)) {
                    bail!(
                        "unknown lint `{name}`\nhelp: did you mean `{}`?",
                        all.accepted_name(name)
                            .filter(|new| *new != name)
                            .unwrap_or(suggestion)
                    );
                }
                let why = match &name.tool {
                    Tool::Rust if *name == LintId::warnings() => "it is not a fixed set of lints",
                    _ if !all.lists(name) => "no installed tool has a lint of this name",
                    Tool::Rustdoc if !is_doc => "rustdoc runs only with `--doc`, which `fix` lacks",
                    Tool::Clippy if is_doc => "clippy does not run with `--doc`",
                    Tool::Clippy => "clippy does not run here",
                    _ => "the tool that runs does not have it, or only on nightly",
                };
                bail!("can't use `{name}` here: {why}");
            }
            catalogs.insert(edition, catalog);
        }
        let any = catalogs.values().next().cloned();
        let mut catalog = Arc::unwrap_or_clone(any.unwrap_or_default());
        catalog.absorb(&cargo_catalog(&[], ws.gctx()));
        Ok(Runner {
            ws,
            catalog,
            catalogs,
            with,
            watched: Vec::new(),
        })
    }

    /// The lints in `names`, with groups expanded.
    pub fn members(&self, names: &[LintId]) -> BTreeSet<LintId> {
        names
            .iter()
            .flat_map(|name| self.catalog.members(name))
            .cloned()
            .collect()
    }

    pub fn collector(&self) -> Collector {
        let variables = driver::variables(self.ws.gctx());
        let watched = self
            .watched
            .iter()
            .filter(|lint| lint.tool != Tool::Cargo && self.catalog.lints.contains_key(lint));
        Collector {
            catalogs: self.catalogs.clone(),
            with: self.with.iter().chain(watched).cloned().collect(),
            variables,
            units: Mutex::default(),
            manifest_lints: Mutex::default(),
        }
    }

    pub fn run(&self, options: &CompileOptions) -> LintResults {
        self.rebuild(options, BTreeSet::new())
    }

    /// Like `run`, and compiles `packages` even if they are fresh.
    pub fn rebuild(&self, options: &CompileOptions, packages: BTreeSet<PackageId>) -> LintResults {
        let (ws, collector) = (self.ws, Arc::new(self.collector()));
        let executor: Arc<dyn Executor> = Arc::new(Rebuilding(packages));
        let mode = &ws.gctx().lints().mode;
        let built = mode.during(Mode::Collect(collector.clone()), || {
            lint_manifests(ws)?;
            ops::compile_ws(ws, options, &executor)
        });
        let mut failure = built.err();
        let mut units = std::mem::take(&mut *collector.units.lock().unwrap());
        for lint in std::mem::take(&mut *collector.manifest_lints.lock().unwrap()) {
            failure = failure.or(lint.report(&units, ws).err());
        }
        let gathered = finding::gather(&units, ws);
        units.retain(|unit| unit.is_selected);
        // If this fails, so does the report.
        drop(self.warn_of_gaps(&units, &gathered));
        let Gathered {
            findings,
            mut errors,
            sources,
            ..
        } = gathered;
        match (&failure, errors.first()) {
            // A build script, a dependency or the table itself may be what failed.
            (Some(failure), None) => errors.push(BuildError {
                site: Site::whole(ws.root_manifest(), String::new()),
                message: match failure.is::<AlreadyPrintedError>() {
                    true => "the build failed; its log says why".to_owned(),
                    false => format!("{failure:#}"),
                },
            }),
            (None, Some(error)) => failure = Some(anyhow::Error::msg(error.message.clone())),
            _ => {}
        }
        LintResults {
            findings,
            sources,
            units,
            errors,
            failure,
        }
    }

    /// Warns of what the run could not count.
    fn warn_of_gaps(&self, units: &[Arc<CheckedUnit>], gathered: &Gathered) -> CargoResult<()> {
        let gctx = self.ws.gctx();
        let silenced = units.iter().filter(|unit| unit.is_silenced);
        let silenced = silenced
            .map(|unit| unit.package.name())
            .sorted()
            .dedup()
            .join("`, `");
        if !silenced.is_empty() {
            gctx.shell().warn(format!(
                "all warnings are allowed in `{silenced}`, so only denied lints are counted there"
            ))?;
        }
        let overridden = units.iter().flat_map(|unit| &unit.requested.overridden);
        let requested = self.members(&self.with);
        let overridden = overridden.filter(|lint| requested.contains(lint));
        let overridden = overridden.sorted().dedup().join("`, `");
        if !overridden.is_empty() {
            gctx.shell().warn(format!(
                "`{overridden}` can't be turned on, since a flag in `RUSTFLAGS` or Cargo's config allows it\n\
                 help: remove that flag, or move it to the table with `cargo lints migrate`"
            ))?;
        }
        let overridden = units.iter().flat_map(|unit| {
            let written = &unit.planned.lints.written;
            let deliveries = written.deliveries();
            let has_table = move |lint: &&LintId| {
                deliveries
                    .get(&lint.tool)
                    .is_some_and(|it| it.metadata.is_some())
            };
            unit.requested
                .enabled
                .iter()
                .filter(has_table)
                .filter(|lint| unit.is_allowed_by_table(lint))
        });
        warn_of_tool_tables(overridden, gctx)?;
        if let Some(file) = gathered.missing_files.first() {
            gctx.shell().warn(format!(
                "a finding is in `{}`, which can't be read, so the baseline may not match it\n\
                 help: if a wrapper remaps paths, run without it",
                report::relative(file, gctx.cwd())
            ))?;
        }
        Ok(())
    }
}

/// Shows the warnings of the manifests, and fails on an error that is no lint's.
fn lint_manifests(ws: &Workspace<'_>) -> CargoResult<()> {
    let capture = Capture::start(ws.gctx());
    let result = ws.emit_warnings();
    let has_only_lints = capture.finish().has_only_lint_errors();
    let mut warnings = ws
        .members()
        .flat_map(|member| member.manifest().warnings().warnings());
    match has_only_lints && !warnings.any(|warning| warning.is_critical) {
        true => Ok(()),
        false => result,
    }
}

fn is_usable(name: &LintId, catalog: &Catalog) -> bool {
    (catalog.lists(name) || catalog.is_group(name))
        && !catalog.members(name).is_empty()
        && *name != LintId::warnings()
}

impl LintResults {
    /// Fails if the build did, so that no file is written from partial results.
    pub fn completed(mut self) -> CargoResult<LintResults> {
        self.failure.take().map_or(Ok(self), Err)
    }
}

/// Treats the units of these packages as dirty.
struct Rebuilding(BTreeSet<PackageId>);

impl Executor for Rebuilding {
    fn exec(
        &self,
        command: &ProcessBuilder,
        id: PackageId,
        target: &Target,
        mode: CompileMode,
        on_stdout: &mut dyn FnMut(&str) -> CargoResult<()>,
        on_stderr: &mut dyn FnMut(&str) -> CargoResult<()>,
    ) -> CargoResult<()> {
        DefaultExecutor.exec(command, id, target, mode, on_stdout, on_stderr)
    }

    fn force_rebuild(&self, unit: &Unit) -> bool {
        self.0.contains(&unit.pkg.package_id())
    }
}
