//! Gives upstream's own Cargo lints their levels from the merged table.

use std::collections::BTreeSet;

use cargo_lint_table::catalog::{Catalog, Lint};
use cargo_lint_table::lower::lower;
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::{Compiler, Gate};
use cargo_util_schemas::manifest::{InheritableLints, TomlLints, TomlManifest};

use super::manifest::ManifestLints;
use super::{gate, schema};
use crate::GlobalContext;
use crate::diagnostics::{LINT_GROUPS, LINTS, LintLevel};

pub fn catalog() -> Catalog {
    let id = |name| LintId::new(Tool::Cargo, name);
    let mut catalog = Catalog::default();
    catalog
        .groups
        .extend(LINT_GROUPS.iter().map(|group| (id(group.name), Vec::new())));
    for lint in LINTS {
        let default = match lint.primary_group.default_level {
            LintLevel::Allow => Level::Allow,
            LintLevel::Warn => Level::Warn,
            LintLevel::Deny => Level::Deny,
            LintLevel::Forbid => Level::Forbid,
        };
        add(
            &mut catalog,
            lint.name,
            lint.primary_group.name,
            Lint {
                default,
                description: lint.desc.to_owned(),
            },
        );
    }
    catalog
}

/// Adds one of Cargo's lints to `catalog`, and to its group there.
pub fn add(catalog: &mut Catalog, name: &str, group: &str, lint: Lint) {
    let id = LintId::new(Tool::Cargo, name);
    let members = catalog
        .groups
        .entry(LintId::new(Tool::Cargo, group))
        .or_default();
    if let Err(position) = members.binary_search(&id) {
        members.insert(position, id.clone());
    }
    catalog.lints.insert(id, lint);
}

impl ManifestLints<'_> {
    /// Puts the `cargo` table where upstream's lints look for it.
    ///
    /// They read no other, and a copy of the rest in each member would cost time and memory.
    pub fn expose_in(&self, normalized: &mut TomlManifest) {
        let gctx = self.gctx();
        let unstable = gctx.cli_unstable();
        if !gate::is_open(gctx) || !(unstable.cargo_lints || unstable.profile_hint_mostly_unused) {
            return;
        }
        // For a dependency, upstream's own reading stands: its fingerprint is made of it.
        let is_read_by_upstream = normalized
            .lints
            .as_ref()
            .is_some_and(|table| !table.lints.is_empty());
        if let Some(package) = self.resolved.as_ref().filter(|_| !is_read_by_upstream) {
            let lints = cargo_table(&package.stack, gctx);
            normalized.lints = Some(InheritableLints {
                workspace: false,
                lints,
            });
        }
        if let Some(workspace) = &mut normalized.workspace {
            let table = self
                .path()
                .parent()
                .and_then(|root| gctx.lints().workspace(root));
            let stack = match table {
                Some(table) => table.inherited.stack.clone(),
                None => super::profile::in_force(&Stack::default(), gctx),
            };
            workspace.lints = Some(cargo_table(&stack, gctx));
        }
    }
}

fn cargo_table(stack: &Stack, gctx: &GlobalContext) -> TomlLints {
    // No compiler has been asked yet, and for these lints Cargo is the tool.
    let version = match Gate::parse(
        crate::version()
            .version
            .split('-')
            .next()
            .unwrap_or_default(),
    ) {
        Some(Gate::AtLeast { version, .. }) => version,
        Some(Gate::Nightly) | None => Compiler::ANY.version,
    };
    let cargo = Compiler {
        version,
        accepts_unstable: gctx.nightly_features_allowed,
    };
    let catalog = catalog();
    let mut table = stack.resolve(Shape::default(), cargo);
    table.settings.retain(|id, _| catalog.lists(id));
    schema::to_toml(lower(&[table], &BTreeSet::from([Tool::Cargo]), &catalog))
}
