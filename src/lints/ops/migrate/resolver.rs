//! Resolves the tables of members, with the catalog of each member's edition.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use anyhow::bail;
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::flags::Flag;
use cargo_lint_table::layer::Layer;
use cargo_lint_table::lower::{PLAIN_TOOLS, lower_for_every_compiler};
use cargo_lint_table::merge::{MergedTable, Stack};
use cargo_lint_table::name::Tool;
use cargo_lint_table::plain::stock_flags;
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::overrides::Override;
use super::roots::Roots;
use super::state::State;
use crate::CargoResult;
use crate::core::{Edition, Package};
use crate::lints::edit::draft::Tables;
use crate::lints::ops::{full_catalog, tools_in};
use crate::lints::tools::{Toolbox, names_in};

pub(super) struct Resolver<'a> {
    members: Vec<&'a Package>,
    /// By member.
    compilers: Vec<Compiler>,
    catalogs: HashMap<Edition, Catalog>,
    /// Most members share their table.
    resolved: RefCell<HashMap<CacheKey, Rc<Resolved>>>,
}

pub(super) struct Resolved {
    pub table: MergedTable,
    pub plan: Plan,
    pub flags: Vec<Flag>,
    /// Keeps the addresses in its [`CacheKey`] from being reused.
    _stack: Stack,
}

#[derive(PartialEq, Eq, Hash)]
struct CacheKey {
    layers: Vec<*const Layer>,
    shape: Shape,
    reader: Reader,
    edition: Edition,
}

/// Who reads the table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reader {
    Zlints(Compiler),
    /// Stock Cargo, once the table has been synced for this compiler and later ones.
    Stock(Compiler),
}

impl<'a> Resolver<'a> {
    /// Asks the tools about every lint name that the workspace has at the start.
    pub(super) fn new(
        start: &State<'_>,
        members: &[&'a Package],
        roots: &Roots,
        tables: &Tables,
        overrides: &[Override],
        toolbox: &Toolbox<'_>,
    ) -> CargoResult<Resolver<'a>> {
        let gctx = start.draft.ws.gctx();
        let attributes = roots
            .files
            .iter()
            .flat_map(|file| &file.root.attributes)
            .flat_map(|attribute| &attribute.lints);
        let lists = start
            .external
            .rustflags
            .iter()
            .chain(&start.external.cranky);
        let flags = lists.flatten().chain(attributes.map(|moved| &moved.flag));
        let shared = tables.inherited.then(gctx.lints().config());
        let profiles = tables
            .packages
            .iter()
            .map(|own| &own.stack)
            .chain([&shared])
            .flat_map(Stack::with_each_profile)
            .collect_vec();
        let written = profiles
            .iter()
            .flat_map(|stack| names_in(stack, Compiler::ANY));
        let names = flags
            .map(|flag| &flag.id)
            .chain(written)
            .unique()
            .collect_vec();
        let uses_clippy = names.iter().any(|id| id.tool == Tool::Clippy);
        let names = [
            names,
            overrides
                .iter()
                .flat_map(|later| &later.flags)
                .map(|flag| &flag.id)
                .collect(),
        ]
        .concat();
        let mut catalogs = HashMap::new();
        for member in members
            .iter()
            .unique_by(|member| member.manifest().edition())
        {
            let catalog = full_catalog(toolbox, member, &names, gctx)?;
            if uses_clippy && !catalog.tools().contains(&Tool::Clippy) {
                bail!(
                    "clippy is not installed, so the levels of its lints can't be verified\nhelp: run `rustup component add clippy`"
                );
            }
            catalogs.insert(member.manifest().edition(), catalog);
        }
        Ok(Resolver {
            members: members.to_vec(),
            compilers: members
                .iter()
                .map(|member| toolbox.compiler(member))
                .collect(),
            catalogs,
            resolved: RefCell::default(),
        })
    }

    pub(super) fn compiler(&self, member: usize) -> Compiler {
        self.compilers[member]
    }

    pub(super) fn catalog(&self, member: usize) -> &Catalog {
        &self.catalogs[&self.members[member].manifest().edition()]
    }

    /// The table for a member's targets of one shape, from the manifests alone.
    pub(super) fn resolve(&self, member: usize, stack: &Stack, shape: Shape) -> Rc<Resolved> {
        self.resolve_for(Reader::Zlints(self.compilers[member]), member, stack, shape)
    }

    pub(super) fn resolve_for(
        &self,
        reader: Reader,
        member: usize,
        stack: &Stack,
        shape: Shape,
    ) -> Rc<Resolved> {
        let is_scoped = stack
            .sections()
            .any(|section| section.address.scope.is_some());
        let shape = if is_scoped && matches!(reader, Reader::Zlints(_)) {
            shape
        } else {
            Shape::default()
        };
        let layers = stack
            .layers
            .iter()
            .filter(|layer| !layer.is_blank())
            .map(Arc::as_ptr)
            .collect();
        let key = CacheKey {
            layers,
            shape,
            reader,
            edition: self.members[member].manifest().edition(),
        };
        let resolve = || {
            let catalog = self.catalog(member);
            let (Reader::Zlints(compiler) | Reader::Stock(compiler)) = reader;
            let table = stack.resolve(shape, compiler);
            let plan = Plan::new(&table, &tools_in(stack), catalog);
            let flags = match reader {
                Reader::Zlints(_) => plan.flags().cloned().collect(),
                Reader::Stock(oldest) => {
                    let tools = BTreeSet::from(PLAIN_TOOLS);
                    stock_flags(&lower_for_every_compiler(stack, oldest, &tools, catalog))
                }
            };
            Rc::new(Resolved {
                table,
                plan,
                flags,
                _stack: stack.clone(),
            })
        };
        Rc::clone(
            self.resolved
                .borrow_mut()
                .entry(key)
                .or_insert_with(resolve),
        )
    }
}
