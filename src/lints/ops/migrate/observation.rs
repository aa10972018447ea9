//! The levels and options that a package's targets end up with, from every source that a migration
//! reads, in the order that clippy would be given them.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::bail;
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::flags::{Flag, Levels};
use cargo_lint_table::name::{LintId, Tool};
use cargo_lint_table::plan::Plan;
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::crate_root::When;
use super::{Draft, attributes, clippy_toml, cranky, rustflags};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::ops::{full_catalog, tools_in};
use crate::lints::tools::{Toolbox, names_in};

pub struct Observation {
    catalog: Arc<Catalog>,
    /// One for each compilation, compiler, platform and `cfg_attr` condition, in a fixed order.
    cases: Vec<Case>,
}

struct Case {
    levels: Levels,
    options: BTreeMap<(Tool, String), toml::Value>,
    check_cfg: Vec<String>,
}

pub fn observe(
    draft: &Draft<'_>,
    packages: &[&Package],
    toolbox: &Toolbox<'_>,
) -> CargoResult<Vec<Observation>> {
    let gctx = draft.ws.gctx();
    let platforms = rustflags::flags_by_platform(draft, &rustflags::platforms(draft)?)?;
    let mut observations = Vec::new();
    for (package, tables) in packages.iter().zip(draft.tables(packages)?.packages) {
        let stack = tables.stack.then(gctx.lints().config());
        let cranky = cranky::flags(draft, package)?;
        let roots = attributes::read_roots(draft, package)?;
        let file_options = clippy_toml::options(draft, package)?;

        let in_attributes = roots
            .values()
            .flatten()
            .flatten()
            .flat_map(|attribute| &attribute.lints);
        let elsewhere = platforms
            .iter()
            .flatten()
            .chain(&cranky)
            .chain(in_attributes.map(|(_, moved)| &moved.flag));
        let names: Vec<&LintId> = elsewhere
            .map(|flag| &flag.id)
            .chain(names_in(&stack, Compiler::ANY))
            .collect();
        let catalog = Arc::new(full_catalog(toolbox, package, &names, gctx)?);
        if names.iter().any(|id| id.tool == Tool::Clippy)
            && !catalog.tools().contains(&Tool::Clippy)
        {
            bail!(
                "clippy is not installed, so the levels of its lints can't be verified\nhelp: run `rustup component add clippy`"
            );
        }

        let has_gate = stack
            .layers
            .iter()
            .flat_map(|layer| layer.entries())
            .any(|entry| entry.gate.is_some());
        let compilers = [toolbox.compiler(package), Compiler::ANY, Compiler::OLDEST];
        let mut cases = Vec::new();
        for compilation in attributes::compilations(package) {
            let attributes = compilation.attributes(&roots);
            let conditions = attributes
                .iter()
                .filter(|attribute| matches!(attribute.when, When::Other(_)));
            let conditions = [None]
                .into_iter()
                .chain(conditions.map(|attribute| Some(&attribute.when)))
                .collect_vec();
            for &compiler in &compilers[..if has_gate { compilers.len() } else { 1 }] {
                let table = stack.resolve(compilation.shape, compiler);
                let plan = Plan::new(&table, &tools_in(&stack), &catalog);
                let from_file = file_options
                    .iter()
                    .map(|(name, value)| ((Tool::Clippy, name.clone()), value.clone()));
                let from_table = table.options.iter().flat_map(|(tool, options)| {
                    options
                        .iter()
                        .map(|(name, option)| ((tool.clone(), name.clone()), option.value.clone()))
                });
                let options: BTreeMap<_, _> = from_file.chain(from_table).collect();

                for (rustflags, condition) in platforms.iter().cartesian_product(&conditions) {
                    let heeded = attributes.iter().filter(|attribute| {
                        compilation.heeds(attribute) || Some(&attribute.when) == *condition
                    });
                    let heeded = heeded
                        .flat_map(|attribute| &attribute.lints)
                        .map(|(_, moved)| &moved.flag);
                    let row: Vec<&Flag> = plan
                        .flags()
                        .chain(rustflags)
                        .chain(&cranky)
                        .chain(heeded)
                        .collect();
                    cases.push(Case {
                        levels: Levels::of(row, &catalog),
                        options: options.clone(),
                        check_cfg: plan.check_cfg.clone(),
                    });
                }
            }
        }
        observations.push(Observation { catalog, cases });
    }
    Ok(observations)
}

impl Observation {
    /// Names something that is not the same in `later`.
    pub fn difference(&self, later: &Observation) -> Option<String> {
        if self.cases.len() != later.cases.len() {
            return Some("the entries that depend on `rust-version`".to_owned());
        }
        self.cases.iter().zip(&later.cases).find_map(|(old, new)| {
            if let Some(lint) = old.levels.differences(&new.levels, &self.catalog).first() {
                Some(format!("the level of `{lint}`"))
            } else if old.options != new.options {
                Some("a tool's options".to_owned())
            } else {
                // `check-cfg` accumulates, so a member that comes to inherit may gain some.
                let lost = old
                    .check_cfg
                    .iter()
                    .find(|spec| !new.check_cfg.contains(spec));
                lost.map(|spec| format!("`check-cfg` item `{spec}`"))
            }
        })
    }
}
