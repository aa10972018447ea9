//! `cargo lints explain`: why a lint has its level.

mod level;
mod options;

use std::io::{self, Write};

use anyhow::bail;
use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::scope::Kind;
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use self::level::{LevelHistory, LintQuery};
use self::options::{OptionHistory, OptionSources};
use super::rustflags::Rustflags;
use super::{columns, full_catalog, name_in_catalog, shape_for, stack_of};
use crate::CargoResult;
use crate::core::compiler::{CompileKind, RustcTargetData};
use crate::core::{Package, Workspace};
use crate::lints::checks::counted;
use crate::lints::tools::{Toolbox, names_in};

pub struct ExplainOptions {
    pub lint: LintId,
    pub scope: Option<Kind>,
}

/// How a lint gets its level and options in one package.
#[derive(PartialEq)]
struct Explanation {
    level: LevelHistory,
    options: Vec<OptionHistory>,
}

pub fn explain(
    ws: &Workspace<'_>,
    packages: &[&Package],
    options: &ExplainOptions,
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let target_data = RustcTargetData::new(ws, &[CompileKind::Host])?;
    let toolbox = Toolbox::new(gctx, &target_data.rustc, Some(ws));

    let mut description = None;
    let mut option_names = None;
    let mut explanations: Vec<(Explanation, Vec<&Package>)> = Vec::new();
    for package in packages {
        let (stack, compiler) = (stack_of(package), toolbox.compiler(package));
        let names = [names_in(stack, Compiler::ANY), vec![&options.lint]].concat();
        let mut catalog = full_catalog(&toolbox, package, &names, gctx)?;
        let is_in_table = packages
            .iter()
            .any(|package| names_in(stack_of(package), Compiler::ANY).contains(&&options.lint));
        let lint = match stack.unprefixed_entry(&options.lint) {
            Some(entry) => entry.clone(),
            None => identify(&options.lint, is_in_table, &catalog)?,
        };
        let rustflags = Rustflags::load(&lint.tool, &target_data, gctx)?;
        let in_rustflags = rustflags
            .flags
            .demands
            .iter()
            .map(|(id, _)| id)
            .collect_vec();
        catalog.absorb(&full_catalog(&toolbox, package, &in_rustflags, gctx)?);
        let listed = name_in_catalog(&lint, stack);
        description
            .get_or_insert_with(|| (lint.clone(), describe(&listed, &options.lint, &catalog)));

        let query = LintQuery {
            lint: &lint,
            stack,
            shape: shape_for(options.scope),
            compiler,
            catalog: &catalog,
            base: gctx.cwd(),
        };
        let sources = OptionSources {
            ws,
            package,
            stack,
            shape: query.shape,
            compiler,
        };
        let option_names = option_names.get_or_insert_with(|| toolbox.options_of(&lint));
        let explanation = Explanation {
            level: query.history(&rustflags),
            options: sources.histories(&lint, option_names),
        };
        match explanations
            .iter_mut()
            .find(|(known, _)| *known == explanation)
        {
            Some((_, same)) => same.push(package),
            None => explanations.push((explanation, vec![package])),
        }
    }

    let mut shell = gctx.shell();
    let out = shell.out();
    if let Some((lint, lines)) = description {
        columns::write_title(out, &lint.to_string())?;
        lines
            .iter()
            .try_for_each(|line| columns::write_wrapped(out, "  ", line))?;
    }
    let scope = options.scope.map(|kind| format!(" (for {kind})"));
    let profile = gctx
        .lints()
        .selected_profile()
        .map(|name| format!(" (profile {name})"));
    let suffix: String = scope.into_iter().chain(profile).collect();
    for (explanation, packages) in explanations {
        let names = packages.iter().map(|package| package.name()).join(", ");
        writeln!(out)?;
        explanation.write(out, &format!("{names}{suffix}"))?;
    }
    Ok(())
}

impl Explanation {
    fn write(&self, out: &mut dyn Write, title: &str) -> io::Result<()> {
        let level = self.level.result.map_or("not set", Level::as_str);
        columns::write_title(out, &format!("{title}: {level}"))?;
        columns::write_rows(out, &self.level.rows)?;
        for note in &self.level.notes {
            columns::write_wrapped(out, "  ", note)?;
        }
        for option in &self.options {
            columns::write_wrapped(out, "  ", &option.title)?;
            columns::write_rows(out, &option.rows)?;
        }
        Ok(())
    }
}

/// Resolves the name that the user gave. The tool prefix is optional if the name is unambiguous.
fn identify(requested: &LintId, is_in_table: bool, catalog: &Catalog) -> CargoResult<LintId> {
    match catalog.unlisted.get(requested) {
        Some(Unlisted::Renamed(new)) => Ok(new.clone()),
        Some(Unlisted::Alias(_)) => Ok(requested.clone()),
        _ if catalog.lists(requested) || is_in_table => Ok(requested.clone()),
        Some(Unlisted::Removed(explanation)) => {
            bail!("lint `{requested}` has been removed: {explanation}")
        }
        _ => match catalog.suggest(requested) {
            Some(similar) if requested.tool == Tool::Rust && similar.name == requested.name => {
                Ok(similar.clone())
            }
            Some(similar) => bail!("unknown lint `{requested}`\nhelp: did you mean `{similar}`?"),
            None => {
                bail!("unknown lint `{requested}`\nhelp: `cargo lints show --all` lists every lint")
            }
        },
    }
}

fn describe(lint: &LintId, requested: &LintId, catalog: &Catalog) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(info) = catalog.lints.get(lint) {
        let groups = catalog.groups_of(lint).join(", ");
        lines.push(info.description.clone());
        lines.push(format!("default: {}", info.default));
        lines.push(format!(
            "groups: {}",
            if groups.is_empty() { "none" } else { &groups }
        ));
    } else if catalog.is_group(lint) {
        lines.push(format!(
            "a group of {}",
            counted(catalog.members(lint).len(), "lint")
        ));
    } else if let Some(Unlisted::Removed(explanation)) = catalog.unlisted.get(lint) {
        lines.push(format!("removed: {explanation}"));
    } else {
        lines.push("no installed tool lists this lint".to_owned());
    }
    if let Some(Unlisted::Renamed(_)) = catalog.unlisted.get(requested) {
        lines.push(format!("renamed from: {requested}"));
    }
    if catalog.unstable.contains(lint) {
        let needs = if lint.tool == Tool::Cargo {
            "`-Zcargo-lints`"
        } else {
            "a nightly compiler"
        };
        lines.push(format!("needs {needs}"));
    }
    lines
}
