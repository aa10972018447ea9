//! Compares the levels and options that a member's targets have before and after a step, from every
//! source that a migration reads, in the order that clippy would be given them.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use cargo_lint_source::crate_root::When;
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::command_line::bad_name_level;
use cargo_lint_table::flags::{Flag, Levels};
use cargo_lint_table::merge::{MergedTable, Stack};
use cargo_lint_table::name::{Level, LintId, Tool};
use cargo_lint_table::options::{extended, join};
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::obstacle::Obstacle;
use super::overrides::{Override, Position};
use super::resolver::{Reader, Resolved, Resolver};
use super::roots::{Compilation, Roots};
use super::state::State;
use crate::core::Package;
use crate::lints::edit::draft::Tables;
use crate::lints::export::package::oldest_supported_compiler;

pub(super) struct Verifier<'a> {
    members: Vec<&'a Package>,
    roots: &'a Roots,
    resolver: &'a Resolver<'a>,
    start: State<'a>,
    /// By member.
    stacks: Vec<Stack>,
    overrides: Vec<Override>,
    stock: Option<Keep>,
    /// Most steps leave most sequences unchanged.
    compared: RefCell<HashMap<[FlagSequence; 2], Option<LintId>>>,
}

/// What stock Cargo must still enforce, once the table is synced.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    Levels,
    Denials,
}

/// A table, and the flags and attributes that follow it.
#[derive(PartialEq, Eq, Hash)]
struct FlagSequence {
    table: *const Resolved,
    later: Vec<Flag>,
}

/// One combination of the things outside the table that affect levels.
struct Case<'a> {
    other: Option<&'a Override>,
    platform: usize,
    /// The one `cfg` condition that is assumed to be true.
    condition: Option<&'a When>,
    /// The level that stands for `expect`.
    expected: Level,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct OptionKey<'a> {
    tool: &'a Tool,
    name: &'a str,
}

impl<'a> Verifier<'a> {
    pub(super) fn new(
        start: &State<'a>,
        members: &[&'a Package],
        roots: &'a Roots,
        tables: Tables,
        overrides: Vec<Override>,
        resolver: &'a Resolver<'a>,
        stock: Option<Keep>,
    ) -> Verifier<'a> {
        Verifier {
            members: members.to_vec(),
            roots,
            resolver,
            start: start.clone(),
            stacks: tables.packages.into_iter().map(|own| own.stack).collect(),
            overrides,
            stock,
            compared: RefCell::default(),
        }
    }

    /// A lint to which stock Cargo and `-Zlints` give different levels, because of a tie.
    pub fn tied_lint(&self, member: usize) -> Option<LintId> {
        let stack = &self.stacks[member];
        let plan = &self.resolver.resolve(member, stack, Shape::default()).plan;
        let is_read_by_stock = !stack.has_source_table()
            && stack
                .layers
                .iter()
                .filter(|layer| !layer.is_blank())
                .count()
                == 1;
        let stock = Levels::of(
            plan.stock_order().iter().map(|step| &step.flag),
            self.resolver.catalog(member),
        );
        let differences = plan
            .levels
            .differences(&stock, self.resolver.catalog(member));
        differences
            .first()
            .filter(|_| is_read_by_stock)
            .map(|&lint| lint.clone())
    }

    /// Checks that `state`, in which the member has `stack`, keeps its levels and options.
    pub fn verify(&self, member: usize, state: &State<'_>, stack: &Stack) -> Result<(), Obstacle> {
        let stacks = [&self.stacks[member], stack];
        let configured = stacks.map(|stack| stack.then(state.draft.ws.gctx().lints().config()));
        self.compare(
            member,
            state,
            configured.each_ref(),
            self.stock.map(|_| stacks),
        )?;
        for name in configured.iter().flat_map(Stack::profiles).unique() {
            let selected = configured
                .each_ref()
                .map(|stack| stack.with_profile(Some(name)));
            self.compare(member, state, selected.each_ref(), None)
                .map_err(|obstacle| Obstacle::InProfile(name.to_owned(), Box::new(obstacle)))?;
        }
        Ok(())
    }

    /// `written` has the stacks without config, if stock Cargo's levels must be compared too.
    fn compare(
        &self,
        member: usize,
        state: &State<'_>,
        stacks: [&Stack; 2],
        written: Option<[&Stack; 2]>,
    ) -> Result<(), Obstacle> {
        let states = [&self.start, state];
        let mut entries = stacks
            .iter()
            .flat_map(|stack| &stack.layers)
            .flat_map(|layer| layer.entries());
        let mut readers = vec![Reader::Zlints(self.resolver.compiler(member))];
        if entries.any(|entry| entry.gate.is_some()) {
            readers.extend([Compiler::ANY, Compiler::OLDEST].map(Reader::Zlints));
        }
        readers.extend(
            written.map(|_| Reader::Stock(oldest_supported_compiler(self.members[member]))),
        );
        let mut seen = Vec::new();
        for (compilation, reader) in self.roots.compilations[member]
            .iter()
            .cartesian_product(readers)
        {
            let is_stock = matches!(reader, Reader::Stock(_));
            let stacks = written.filter(|_| is_stock).unwrap_or(stacks);
            let tables = stacks.map(|stack| {
                self.resolver
                    .resolve_for(reader, member, stack, compilation.shape)
            });
            let stock = self.stock.filter(|_| is_stock);
            self.compare_levels(member, compilation, states, &tables, stock)?;
            if !is_stock && !seen.contains(&tables.each_ref().map(Rc::as_ptr)) {
                seen.push(tables.each_ref().map(Rc::as_ptr));
                self.compare_options(member, states, &tables)?;
            }
        }
        Ok(())
    }

    fn compare_levels(
        &self,
        member: usize,
        compilation: &Compilation,
        states: [&State<'_>; 2],
        tables: &[Rc<Resolved>; 2],
        stock: Option<Keep>,
    ) -> Result<(), Obstacle> {
        let attributes = compilation
            .file
            .iter()
            .flat_map(|file| &self.roots.files[*file].root.attributes);
        let conditions = attributes
            .clone()
            .map(|attribute| &attribute.when)
            .filter(|when| matches!(when, When::Other(_)));
        let conditions = [None]
            .into_iter()
            .chain(conditions.unique().map(Some))
            .collect_vec();
        // No flag means `expect`. If its precedence changes, one of two stand-in levels shows it.
        let has_expectation = attributes.clone().any(|attribute| attribute.is_expectation);
        let expectations = &[Level::Allow, Level::Deny][..1 + usize::from(has_expectation)];
        let overrides = [None].into_iter().chain(self.overrides.iter().map(Some));
        let platforms = 0..self.start.external.rustflags.len();
        for (other, platform, condition, &expected) in
            itertools::iproduct!(overrides, platforms, &conditions, expectations)
        {
            let case = Case {
                other,
                platform,
                condition: *condition,
                expected,
            };
            let sequences = [0, 1].map(|side| FlagSequence {
                table: Rc::as_ptr(&tables[side]),
                later: self.later_flags(member, compilation, states[side], &case),
            });
            if sequences[0] == sequences[1] {
                continue;
            }
            let compare = |sequences: &[FlagSequence; 2]| {
                changed_lint(
                    tables,
                    sequences,
                    stock.unwrap_or(Keep::Levels),
                    self.resolver.catalog(member),
                )
            };
            if let Some(lint) = self
                .compared
                .borrow_mut()
                .entry(sequences)
                .or_insert_with_key(compare)
                .clone()
            {
                let package = self.members[member].name().to_string();
                return Err(Obstacle::Level {
                    lint,
                    package,
                    under: other.map(|other| other.name.clone()),
                    stock,
                });
            }
        }
        Ok(())
    }

    /// The flags and attributes that follow the table's flags, in order.
    fn later_flags(
        &self,
        member: usize,
        compilation: &Compilation,
        state: &State<'_>,
        case: &Case<'_>,
    ) -> Vec<Flag> {
        let external = &state.external;
        let (rustflags, cranky) = (
            &external.rustflags[case.platform][..],
            &external.cranky[member][..],
        );
        let mut flags = match case.other.map(|other| (other.position, &other.flags[..])) {
            None => [rustflags, cranky].concat(),
            Some((Position::Before, other)) => [other, rustflags, cranky].concat(),
            Some((Position::Instead, other)) => [other, cranky].concat(),
            Some((Position::After, other)) => [rustflags, cranky, other].concat(),
        };
        for mention in self.roots.mentions(compilation.file, &state.removed) {
            let attribute = self.roots.attribute(mention);
            if attribute.applies(compilation.has_cfg_test)
                || Some(&attribute.when) == case.condition
            {
                let mut flag = self.roots.lint(mention).flag.clone();
                if attribute.is_expectation {
                    flag.level = case.expected;
                }
                flags.push(flag);
            }
        }
        flags
    }

    fn compare_options(
        &self,
        member: usize,
        states: [&State<'_>; 2],
        tables: &[Rc<Resolved>; 2],
    ) -> Result<(), Obstacle> {
        let package = self.members[member].name().to_string();
        let options = |side: usize| {
            merged_options(&states[side].external.options[member], &tables[side].table)
        };
        if options(0) != options(1) {
            return Err(Obstacle::Options { package });
        }
        // `check-cfg` accumulates, so a member that starts to inherit may gain some.
        let [old, new] = tables.each_ref().map(|table| &table.plan.check_cfg);
        match old.iter().find(|spec| !new.contains(spec)) {
            Some(spec) => Err(Obstacle::CheckCfg {
                spec: spec.clone(),
                package,
            }),
            None => Ok(()),
        }
    }
}

/// A lint whose level differs between the old sequence and the new one.
fn changed_lint(
    tables: &[Rc<Resolved>; 2],
    sequences: &[FlagSequence; 2],
    keep: Keep,
    catalog: &Catalog,
) -> Option<LintId> {
    let [old, new] = [0, 1].map(|side| {
        Levels::of(
            tables[side].flags.iter().chain(&sequences[side].later),
            catalog,
        )
    });
    let differences = old.differences(&new, catalog);
    if keep == Keep::Denials {
        let is_lost = |lint: &&LintId| {
            [Levels::or_default, Levels::effective].iter().any(|level| {
                let was = level(&old, lint, catalog);
                was >= Some(Level::Deny) && level(&new, lint, catalog) < was
            })
        };
        return differences.into_iter().find(is_lost).cloned();
    }
    if let Some(&lint) = differences.first() {
        return Some(lint.clone());
    }
    let [was, is] =
        [0, 1].map(|side| bad_name_levels(&tables[side], &sequences[side].later, catalog));
    let matters = |was: Level, is: Level| was != is && (was, is) != (Level::Warn, Level::Allow);
    let (name, _) = was
        .iter()
        .find(|(name, was)| is.get(*name).is_some_and(|is| matters(**was, *is)))?;
    catalog.reporter(name)
}

/// Each tool's options: those of `clippy.toml`, with the table's merged in.
fn merged_options<'a>(
    in_file: &'a toml::Table,
    table: &'a MergedTable,
) -> BTreeMap<OptionKey<'a>, toml::Value> {
    let mut merged = BTreeMap::new();
    for (name, value) in in_file {
        merged.insert(
            OptionKey {
                tool: &Tool::Clippy,
                name,
            },
            value.clone(),
        );
    }
    for (tool, options) in &table.options {
        let key = |name| OptionKey { tool, name };
        for (name, option) in options {
            let value = &option.value;
            let list = extended(name, value)
                .and_then(|list| Some((list, join(merged.get(&key(list))?, value)?)));
            let (name, value) = list.unwrap_or((name, value.clone()));
            merged.insert(key(name), value);
        }
    }
    merged
}

/// The level at which rustc reports each bad name. A name in the table is taken to come last there.
fn bad_name_levels<'r>(
    table: &'r Resolved,
    later: &'r [Flag],
    catalog: &Catalog,
) -> BTreeMap<&'r LintId, Level> {
    let in_table = table.table.settings.keys().map(|name| (0, name));
    let names = in_table.chain(later.iter().map(|flag| &flag.id).enumerate());
    names
        .filter_map(|(position, name)| {
            let earlier = table.flags.iter().chain(&later[..position]);
            Some((name, bad_name_level(name, earlier, catalog)?))
        })
        .collect()
}
