//! Merges layers and scopes by key. The later entry wins, and inherits the fields that it omits.

use std::cmp::Reverse;
use std::collections::btree_map::Entry as Slot;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use crate::deprecated::merge::*;
use crate::layer::{Entry, Layer, Section, ToolDeclaration};
use crate::name::{Level, LintId, Tool};
use crate::options::{self, Options, Verdicts};
use crate::scope::{Kind, Shape};
use crate::source::{Located, Origin, Place};
use crate::version::{Compiler, RustVersionReq};

/// The layers of one package, earliest first.
#[derive(Clone, Debug, Default)]
pub struct Stack {
    /// A later layer overrides an earlier one.
    pub layers: Vec<Arc<Layer>>,
}

/// The result of a merge.
#[derive(Clone, Debug, Default)]
pub struct MergedTable {
    /// The merged entries, by name.
    pub settings: BTreeMap<LintId, Setting>,
    /// Each tool's merged `metadata` key.
    pub metadata: BTreeMap<Tool, Options>,
    /// All options of each tool, from its `metadata` and from its entries.
    pub options: BTreeMap<Tool, Options>,
}

/// All entries for one name, merged.
#[derive(Clone, Debug)]
pub struct Setting {
    /// The entry that gave the level or, with no level, the latest one.
    pub origin: Arc<Entry>,
    /// The latest entry that gave a priority.
    pub prioritized_by: Option<Arc<Entry>>,
    /// The latest reason. A change of level drops an earlier one.
    pub reason: Option<String>,
    /// The `rust-version` of [`Self::origin`].
    pub gate: Option<RustVersionReq>,
    /// The `check-cfg` items of every entry, without duplicates.
    pub check_cfg: Vec<String>,
    /// The merged options of every entry.
    pub options: Options,
    /// The position, in merge order, of the last layer and scope to set the level or the priority.
    pub rank: usize,
}

impl Stack {
    /// The merged table for a unit of this shape.
    pub fn resolve(&self, shape: Shape, compiler: Compiler) -> MergedTable {
        self.merge(shape.scopes(), compiler)
    }

    /// Merges the tables of `scopes`. Each scope overrides those before it.
    pub fn merge(
        &self,
        scopes: impl IntoIterator<Item = Option<Kind>>,
        compiler: Compiler,
    ) -> MergedTable {
        let mut table = MergedTable::default();
        let layers = scopes
            .into_iter()
            .flat_map(|scope| self.layers.iter().map(move |layer| (scope, layer)));
        for (rank, (scope, layer)) in layers.enumerate() {
            for section in layer
                .sections
                .iter()
                .filter(|section| section.address.scope == scope)
            {
                table.merge_section(section, rank, compiler);
            }
        }
        table
    }

    /// The sections of every layer, earliest first.
    pub fn sections(&self) -> impl Iterator<Item = &Section> {
        self.layers.iter().flat_map(|layer| &layer.sections)
    }

    /// Whether any layer is a source table.
    pub fn has_source_table(&self) -> bool {
        self.layers.iter().any(|layer| layer.root.is_source())
    }

    /// Whether any layer has a table for `tool`.
    pub fn mentions(&self, tool: &Tool) -> bool {
        self.sections().any(|section| section.address.tool == *tool)
    }

    /// Enough shapes to produce every table that the stack can resolve to.
    pub fn distinct_shapes(&self) -> Vec<Shape> {
        let is_scoped = self
            .sections()
            .any(|section| section.address.scope.is_some());
        Shape::all()
            .take(if is_scoped { usize::MAX } else { 1 })
            .collect()
    }

    /// One compiler, from `oldest` on, for each set of entries that `rust-version` can select.
    pub fn distinct_compilers(&self, oldest: Compiler) -> Vec<Compiler> {
        let mut versions = BTreeSet::from([oldest.version]);
        let mut channels = BTreeSet::from([oldest.accepts_unstable]);
        let entries = self.layers.iter().flat_map(|layer| layer.entries());
        for requirement in entries.filter_map(|entry| entry.gate.as_ref()) {
            match requirement.value {
                RustVersionReq::AtLeast { version, .. } => {
                    versions.insert(version.max(oldest.version))
                }
                RustVersionReq::Nightly => channels.insert(true),
            };
        }
        let on_each_channel = |&version| {
            channels.iter().map(move |&accepts_unstable| Compiler {
                version,
                accepts_unstable,
            })
        };
        versions.iter().flat_map(on_each_channel).collect()
    }

    /// The declared third-party tools. Declarations accumulate, and so does `attributes`.
    pub fn tools(&self) -> BTreeMap<&Tool, &Located<ToolDeclaration>> {
        let mut tools = BTreeMap::new();
        for declaration in self.layers.iter().flat_map(|layer| &layer.tools) {
            let known = tools.entry(&declaration.value.name).or_insert(declaration);
            if declaration.value.attributes {
                *known = declaration;
            }
        }
        tools
    }

    /// The tools whose attribute namespace the compiler must be told about.
    pub fn registered_tools(&self) -> impl Iterator<Item = &Located<ToolDeclaration>> {
        self.tools()
            .into_values()
            .filter(|tool| tool.value.attributes)
    }

    /// This stack, followed by `later`.
    pub fn then(&self, later: &[Arc<Layer>]) -> Stack {
        let layers = [&self.layers, later].concat();
        Stack { layers }
    }
}

impl MergedTable {
    /// The `check-cfg` items of `unexpected_cfgs`.
    pub fn check_cfg(&self) -> &[String] {
        let setting = self.settings.get(&LintId::unexpected_cfgs());
        setting.map_or(&[], |setting| &setting.check_cfg)
    }

    fn merge_section(&mut self, section: &Section, rank: usize, compiler: Compiler) {
        let tool = &section.address.tool;
        options::merge(
            self.options.entry(tool.clone()).or_default(),
            section.options(compiler),
        );
        if let Some(metadata) = &section.metadata {
            options::merge(
                self.metadata.entry(tool.clone()).or_default(),
                metadata.iter(),
            );
        }
        let entries = section
            .entries
            .iter()
            .filter(|entry| entry.applies_to(compiler));
        let mut previous: Option<&LintId> = None;
        for entry in entries {
            let is_second_spelling = previous.replace(&entry.id) == Some(&entry.id);
            match self.settings.entry(entry.id.clone()) {
                Slot::Vacant(slot) => slot
                    .insert(Setting::new(entry, rank))
                    .merge_entry(entry, rank),
                Slot::Occupied(mut slot) => {
                    // The winning spelling must not inherit the other's lower priority.
                    if is_second_spelling && entry.level.is_some() {
                        let prioritized_by = &mut slot.get_mut().prioritized_by;
                        prioritized_by.take_if(|loser| {
                            section
                                .entries
                                .iter()
                                .any(|sibling| Arc::ptr_eq(sibling, loser))
                        });
                    }
                    slot.get_mut().merge_entry(entry, rank);
                }
            }
        }
    }
}

impl Setting {
    /// The lint or group.
    pub fn id(&self) -> &LintId {
        &self.origin.id
    }

    /// The level, unless no entry gave one.
    pub fn level(&self) -> Option<Level> {
        self.origin.level()
    }

    /// The priority, which defaults to 0.
    pub fn priority(&self) -> i8 {
        self.written_priority().unwrap_or(0)
    }

    /// The priority, if an entry gave one.
    pub fn written_priority(&self) -> Option<i8> {
        self.prioritized_by.as_ref()?.priority()
    }

    /// The place of [`Self::origin`].
    pub fn place(&self) -> &Place {
        self.origin.place()
    }

    /// Where stock Cargo puts the flag, as a sort key.
    pub fn stock_position(&self) -> StockPosition<'_> {
        let name = match self.place().source.origin {
            Origin::Variable(_) => &self.id().name,
            Origin::File(_) | Origin::Argument(_) => &self.origin.key.value,
        };
        stock_position(self.priority(), name, self.level(), &self.id().tool)
    }

    fn new(entry: &Arc<Entry>, rank: usize) -> Setting {
        Setting {
            origin: Arc::clone(entry),
            prioritized_by: None,
            reason: None,
            gate: None,
            check_cfg: Vec::new(),
            options: Options::new(),
            rank,
        }
    }

    fn merge_entry(&mut self, entry: &Arc<Entry>, rank: usize) {
        if entry.level.is_some() && entry.level() != self.level() {
            self.reason = None;
        }
        if entry.level.is_some() || self.level().is_none() {
            self.origin = Arc::clone(entry);
            // `rust-version` applies to its own entry only, so a later level never inherits it.
            self.gate = entry.gate.as_ref().map(|req| req.value.clone());
            self.rank = rank;
        }
        if entry.priority.is_some() {
            self.prioritized_by = Some(Arc::clone(entry));
            self.rank = rank;
        }
        if let Some(reason) = &entry.reason {
            self.reason = Some(reason.value.clone());
        }
        for spec in &entry.check_cfg {
            if !self.check_cfg.contains(&spec.value) {
                self.check_cfg.push(spec.value.clone());
            }
        }
        options::merge(&mut self.options, entry.options.iter());
    }
}

impl Verdicts {
    /// Clippy's merged options for one shape of unit. A rejected option is skipped, so it overrides
    /// nothing.
    pub fn accepted(&self, stack: &Stack, shape: Shape, compiler: Compiler) -> Options {
        let mut options = Options::new();
        for scope in shape.scopes() {
            for section in stack.sections().filter(|section| {
                section.address.scope == scope && section.address.tool == Tool::Clippy
            }) {
                options::merge(
                    &mut options,
                    section
                        .options(compiler)
                        .filter(|(name, option)| !self.refuses(name, &option.value)),
                );
            }
        }
        options
    }
}

type StockPosition<'a> = (i8, Reverse<&'a str>, Option<&'a str>, &'a str);

/// Stock Cargo sorts flags by priority, then by reverse name as written, then by the flag's text.
pub(crate) fn stock_position<'a>(
    priority: i8,
    name: &'a str,
    level: Option<Level>,
    tool: &'a Tool,
) -> StockPosition<'a> {
    let level = level.map(Level::as_str);
    (priority, Reverse(name), level, tool.as_str())
}
