//! Runs the tools over the selected packages.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use anyhow::bail;
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::name::{LintId, Tool};
use itertools::Itertools as _;

use super::baseline_file::Baseline;
use super::collector::{Catalogs, CheckedUnit, Collector};
use super::driver;
use super::finding::{self, BuildError, Finding, Site};
use crate::core::{PackageId, Workspace};
use crate::lints::mode::Mode;
use crate::lints::ops::full_catalog;
use crate::lints::tools::{Role, Toolbox};
use crate::ops::{self, CompileOptions};
use crate::{AlreadyPrintedError, CargoResult};

/// What to build, and which lints to enable for it.
pub struct Runner<'a> {
    pub ws: &'a Workspace<'a>,
    catalogs: Catalogs,
    with: Vec<LintId>,
}

pub struct LintResults {
    pub findings: Vec<Finding>,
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
                    _ => "the tool that runs does not have it, or only on nightly",
                };
                bail!("can't use `{name}` here: {why}");
            }
            catalogs.insert(edition, catalog);
        }
        Ok(Runner { ws, catalogs, with })
    }

    /// Editions differ only in the lints' defaults.
    pub fn catalog(&self) -> Arc<Catalog> {
        self.catalogs.values().next().cloned().unwrap_or_default()
    }

    /// The lints in `names`, with groups expanded.
    pub fn members(&self, names: &[LintId]) -> BTreeSet<LintId> {
        let catalog = self.catalog();
        names
            .iter()
            .flat_map(|name| catalog.members(name))
            .cloned()
            .collect()
    }

    pub fn collector(&self) -> Collector {
        let variables = driver::variables(self.ws.gctx());
        Collector {
            catalogs: self.catalogs.clone(),
            with: self.with.clone(),
            variables,
            units: Mutex::default(),
        }
    }

    pub fn run(&self, options: &CompileOptions) -> LintResults {
        let (ws, collector) = (self.ws, Arc::new(self.collector()));
        let failure = ws
            .gctx()
            .lints()
            .mode
            .during(Mode::Collect(collector.clone()), || {
                ops::compile(ws, options)
            })
            .err();
        let mut units = std::mem::take(&mut *collector.units.lock().unwrap());
        let (findings, mut errors) = finding::gather(&units, ws);
        // A build script, a dependency or the table itself may be what failed.
        if let Some(failure) = failure.as_ref().filter(|_| errors.is_empty()) {
            let message = match failure.is::<AlreadyPrintedError>() {
                true => "the build failed; its log says why".to_owned(),
                false => format!("{failure:#}"),
            };
            errors.push(BuildError {
                site: Site::whole(ws.root_manifest(), String::new()),
                message,
            });
        }
        units.retain(|unit| unit.is_selected);
        let silenced = units
            .iter()
            .filter(|unit| unit.is_silenced)
            .map(|unit| unit.package.name())
            .sorted()
            .dedup()
            .join("`, `");
        if !silenced.is_empty() {
            drop(ws.gctx().shell().warn(format!("all warnings are allowed in `{silenced}`, so nothing there is counted, and a denied lint fails the build")));
        }
        let overridden = units.iter().flat_map(|unit| &unit.overridden_lints);
        let overridden = overridden.sorted().dedup().join("`, `");
        if !overridden.is_empty() {
            drop(ws.gctx().shell().warn(format!(
                "`{overridden}` can't be turned on, since a flag in `RUSTFLAGS` or Cargo's config allows it\n\
                 help: remove that flag, or move it to the table with `cargo lints migrate`"
            )));
        }
        LintResults {
            findings,
            units,
            errors,
            failure,
        }
    }

    /// Fails if the build does, so that no file is written from partial results.
    pub fn run_to_completion(&self, options: &CompileOptions) -> CargoResult<LintResults> {
        let mut results = self.run(options);
        results.failure.take().map_or(Ok(results), Err)
    }
}

fn is_usable(name: &LintId, catalog: &Catalog) -> bool {
    (catalog.lists(name) || catalog.is_group(name))
        && !catalog.members(name).is_empty()
        && *name != LintId::warnings()
}

impl LintResults {
    pub fn packages(&self) -> BTreeSet<PackageId> {
        self.units.iter().map(|unit| unit.package).collect()
    }
}
