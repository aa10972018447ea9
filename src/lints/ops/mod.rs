//! The operations of `cargo lints`. They resolve lint tables with the same code as builds.

pub mod check;
pub mod explain;
pub mod migrate;
pub mod run;
pub mod schema;
pub mod set;
pub mod show;
pub mod sync;
pub mod update;

mod columns;
mod rustflags;

use std::collections::BTreeSet;
use std::sync::Arc;

use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{LintId, Tool};
use cargo_lint_table::scope::{Kind, Shape};

use crate::core::Package;
use crate::lints::checks::cargo_catalog;
pub use crate::lints::edit::vcs::VcsGuard;
use crate::lints::tools::Toolbox;
use crate::{CargoResult, GlobalContext};

/// The lints of every installed tool and of Cargo, with the defaults of the package's edition.
fn full_catalog(
    toolbox: &Toolbox<'_>,
    package: &Package,
    names: &[&LintId],
    gctx: &GlobalContext,
) -> CargoResult<Catalog> {
    let tools = toolbox
        .for_edition(package.manifest().edition())
        .all_tools(names)?;
    let mut catalog = Arc::unwrap_or_clone(tools);
    catalog.absorb(&cargo_catalog(names, gctx));
    Ok(catalog)
}

/// The name under which a driver lists `lint`.
fn name_in_catalog(lint: &LintId, stack: &Stack) -> LintId {
    match stack.is_unprefixed(&lint.tool) {
        true => LintId::new(Tool::Rust, &lint.name),
        false => lint.clone(),
    }
}

fn stack_of(package: &Package) -> &Stack {
    &package
        .manifest()
        .lints()
        .expect("the command runs only with `-Zlints`")
        .stack
}

/// Every tool that `stack` has a table for, and the built-in ones.
fn tools_in(stack: &Stack) -> BTreeSet<Tool> {
    let mentioned = stack.sections().map(|section| section.address.tool.clone());
    mentioned.chain(Tool::BUILT_IN).collect()
}

/// The tools whose tables apply when `tool` runs.
fn tools_with(tool: &Tool) -> BTreeSet<Tool> {
    match tool {
        Tool::Cargo => BTreeSet::from([Tool::Cargo]),
        tool => BTreeSet::from([Tool::Rust, tool.clone()]),
    }
}

fn shape_for(scope: Option<Kind>) -> Shape {
    scope.map_or(Shape::default(), |kind| Shape::new(kind, false))
}
