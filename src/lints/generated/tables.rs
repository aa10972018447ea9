//! Checks that generated `[lints]` tables match their sources.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::checks::Stale;
use cargo_lint_table::edit::Editor;
use cargo_lint_table::generate::{has_comments_within, is_marked};
use cargo_lint_table::layer::{Entry, Layer, Root};
use cargo_lint_table::lower::{PLAIN_TOOLS, lower_for_every_compiler, tables_from};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::Tool;
use cargo_lint_table::parse::{self, Holder};
use cargo_lint_table::plain::{Mismatch, Plain};
use cargo_lint_table::source::Place;
use cargo_lint_table::version::Compiler;
use cargo_lint_table::weakening::weakenings;
use itertools::Itertools as _;

use super::comparison::{Comparison, Outdated, Update};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::edit::draft::{Draft, Tables};
use crate::lints::export::package::{missing_tools, oldest_supported_compiler};
use crate::lints::tools::{Toolbox, names_in};

/// A table that `-Zlints` reads, and the packages that use its plain form under stock Cargo.
struct ActiveTable<'a> {
    manifest: &'a Path,
    layer: &'a Layer,
    stack: &'a Stack,
    users: Vec<&'a Package>,
}

pub(super) fn compare(
    comparison: &mut Comparison,
    draft: &Draft<'_>,
    members: &[&Package],
    tables: &Tables,
    toolbox: &Toolbox<'_>,
) -> CargoResult<()> {
    let packages = || members.iter().copied().zip(&tables.packages);
    let mut shared = None;
    if let (Some(layer), Some(&any)) = (&tables.workspace, members.first()) {
        let users = packages().filter(|(_, own)| own.inherits());
        let users = users.map(|(member, _)| member).collect_vec();
        let table = ActiveTable {
            manifest: draft.ws.root_manifest(),
            layer,
            stack: &tables.inherited,
            users: if users.is_empty() { vec![any] } else { users },
        };
        let readers = packages().filter(|(_, own)| own.inherits() && !own.has_own_lints());
        let readers = readers.map(|(member, _)| member).collect_vec();
        let (plain, catalog) = table.lower(comparison, &readers, toolbox)?;
        table.compare(comparison, &plain, &catalog, draft, toolbox);
        shared = Some(plain);
    }
    for (member, own) in packages() {
        let Some(layer) = own.own.as_deref() else {
            continue;
        };
        let table = ActiveTable {
            manifest: member.manifest_path(),
            layer,
            stack: &own.stack,
            users: vec![member],
        };
        if layer.is_blank() && layer.misplaced.is_empty() && own.inherits() {
            table.compare(
                comparison,
                &Plain::Inherited,
                &Catalog::default(),
                draft,
                toolbox,
            );
            continue;
        }
        let (plain, catalog) = table.lower(comparison, &[member], toolbox)?;
        let adds_nothing = own.inherits() && shared.as_ref() == Some(&plain);
        let plain = if adds_nothing {
            Plain::Inherited
        } else {
            plain
        };
        table.compare(comparison, &plain, &catalog, draft, toolbox);
    }
    Ok(())
}

impl ActiveTable<'_> {
    /// `readers` are the members that have exactly this table.
    fn lower(
        &self,
        comparison: &mut Comparison,
        readers: &[&Package],
        toolbox: &Toolbox<'_>,
    ) -> CargoResult<(Plain, Arc<Catalog>)> {
        let compilers = self
            .users
            .iter()
            .map(|user| oldest_supported_compiler(user));
        let oldest = compilers
            .min_by_key(|compiler| compiler.version)
            .unwrap_or(Compiler::OLDEST);
        let toolbox = toolbox.for_edition(self.users[0].manifest().edition());
        let catalog = toolbox.all_tools(&names_in(self.stack, Compiler::ANY))?;
        let plain =
            lower_for_every_compiler(self.stack, oldest, &BTreeSet::from(PLAIN_TOOLS), &catalog);
        if comparison.wants_notes {
            let tables = tables_from(self.stack, oldest);
            let mut weaker = weakenings(&tables, &plain, &catalog);
            let deliveries = self.stack.deliveries();
            let has_own_table =
                |tool: &Tool| deliveries.get(tool).is_some_and(|it| it.metadata.is_some());
            weaker.retain(|entry| !has_own_table(&entry.setting.id().tool));
            for weakening in weaker {
                comparison.losses.add(weakening, readers);
            }
            comparison.warnings.extend(missing_tools(&tables, &catalog));
            comparison
                .warnings
                .extend(self.stack.registered_tools().map(|tool| {
                    format!(
                        "stock Cargo does not register `{}`, so it fails on that tool's attributes",
                        tool.value.name
                    )
                }));
        }
        Ok((Plain::Table(plain), catalog))
    }

    fn compare(
        &self,
        comparison: &mut Comparison,
        expected: &Plain,
        catalog: &Catalog,
        draft: &Draft<'_>,
        toolbox: &Toolbox<'_>,
    ) {
        let is_in_root = self.manifest == draft.ws.root_manifest();
        let (root, source) = (self.layer.root, &self.layer.place.source);
        let mut problems = Vec::new();
        let generated = match root {
            Root::Lints | Root::WorkspaceLints | Root::Profile(_) => None,
            Root::Source => parse::text(source, Holder::Package, &mut problems),
            Root::WorkspaceSource => parse::text(source, Holder::Workspace, &mut problems),
        };
        let Some(layer) = generated
            .as_ref()
            .or((!root.is_source()).then_some(self.layer))
        else {
            return self.report(
                comparison,
                &self.layer.place,
                Mismatch::Missing,
                Update::Table(expected.clone()),
                toolbox,
            );
        };
        let (plain, new_syntax) = Plain::read(layer);
        let new_syntax = new_syntax.or(problems.first().map(|problem| problem.place.clone()));
        let mismatch = match (
            plain.mismatch(expected, is_in_root, catalog),
            new_syntax.clone(),
        ) {
            // Report changed levels first, since `sync` will overwrite them.
            (Some(levels @ Mismatch::Levels(_)), _) if root.is_source() => levels,
            (_, Some(place)) => Mismatch::NewSyntax(place),
            (Some(mismatch), None) => mismatch,
            (None, None) => return,
        };
        let is_in_source = |entry: &Arc<Entry>| {
            let mut own = self.stack.layers.iter().flat_map(|layer| layer.entries());
            own.any(|own| {
                own.id == entry.id
                    && own.level() == entry.level()
                    && own.check_cfg.len() >= entry.check_cfg.len()
            })
        };
        let has_extra_content = || {
            new_syntax.is_some()
                || layer.inherits.is_some() && self.layer.inherits.is_none()
                || !layer.entries().all(is_in_source)
                || Editor::parse(&source.text)
                    .is_ok_and(|editor| has_comments_within(&editor, root))
        };
        let update = match root.is_source() && !is_marked(&source.text, root) && has_extra_content()
        {
            true => Update::ByHand,
            false => Update::Table(expected.clone()),
        };
        self.report(comparison, &layer.place, mismatch, update, toolbox);
    }

    fn report(
        &self,
        comparison: &mut Comparison,
        place: &Place,
        mismatch: Mismatch,
        update: Update,
        toolbox: &Toolbox<'_>,
    ) {
        comparison.outdated.push(Outdated {
            problem: None,
            stale: Stale {
                place: place.clone(),
                root: self.layer.root,
                mismatch,
            },
            stack: self.stack.clone(),
            compiler: toolbox.compiler(self.users[0]),
            file: self.manifest.to_owned(),
            update,
        });
    }
}
