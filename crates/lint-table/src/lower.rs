//! Lowers a stack to a plain table, from which stock Cargo reaches the same levels.
//!
//! A plain table has no scopes and no `rust-version`. If a lint's level depends on those, it gets
//! the most lenient one.

use std::collections::{BTreeMap, BTreeSet};

use crate::catalog::{Catalog, Unlisted};
use crate::flags::{Flag, Levels};
use crate::merge::{MergedTable, Stack};
use crate::name::{Level, LintId, Tool};
use crate::plan::Plan;
use crate::version::Compiler;

/// An entry with only the fields that stock Cargo reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlainEntry {
    /// The `level` field.
    pub level: Level,
    /// The `priority` field, which is not written if it is 0.
    pub priority: i8,
    /// The items of `check-cfg`.
    pub check_cfg: Vec<String>,
}

/// The tools that every Cargo since 1.74 accepts. `[lints.cargo]` is an error before 1.79.
pub const PLAIN_TOOLS: [Tool; 3] = [Tool::Rust, Tool::Rustdoc, Tool::Clippy];

/// A table that stock Cargo can read.
pub type PlainTable = BTreeMap<LintId, PlainEntry>;

/// Lowers `stack` to a table that is never stricter than it, on `oldest` or any later compiler.
pub fn lower_for_every_compiler(
    stack: &Stack,
    oldest: Compiler,
    tools: &BTreeSet<Tool>,
    catalog: &Catalog,
) -> PlainTable {
    let tables = tables_from(stack, oldest);
    let mut plain = lower(&tables, tools, catalog);
    let entries = stack.layers.iter().flat_map(|layer| layer.entries());
    let (everywhere, versioned): (Vec<_>, Vec<_>) =
        entries.partition(|entry| entry.applies_to(oldest));

    // A lint that only a newer compiler has is allowed: even `warn` might be stricter than `stack`.
    for entry in versioned
        .iter()
        .filter(|entry| tools.contains(&entry.id.tool))
    {
        let status = catalog.unlisted.get(&entry.id);
        let is_unknown =
            !catalog.lists(&entry.id) && status.is_none_or(|status| *status == Unlisted::Unknown);
        if is_unknown && entry.level().is_some_and(|level| level <= Level::Warn) {
            let last = plain
                .values()
                .map(|entry| entry.priority)
                .max()
                .unwrap_or(0);
            plain.insert(
                entry.id.clone(),
                PlainEntry::new(Level::Allow, last.saturating_add(1)),
            );
        }
    }
    // An older compiler would warn about a name that `rust-version` hid from it.
    let is_written = |id: &LintId| {
        everywhere
            .iter()
            .any(|entry| entry.id == *id && entry.level.is_some())
    };
    let is_new = |id: &LintId| {
        !is_written(id) && versioned.iter().any(|entry| catalog.covers(&entry.id, id))
    };
    if plain.keys().any(is_new) {
        plain.insert(LintId::unknown_lints(), PlainEntry::new(Level::Allow, 0));
        isolate_bad_name_levels(&mut plain);
    } else if stack.mentions(&Tool::Cargo) {
        // `[lints.cargo]` may have allowed a bad name, and is not written.
        isolate_bad_name_levels(&mut plain);
    }
    plain
}

/// Each table that `stack` can resolve to, on `oldest` and on later compilers.
pub fn tables_from(stack: &Stack, oldest: Compiler) -> Vec<MergedTable> {
    let shapes = stack.distinct_shapes();
    let compilers = stack.distinct_compilers(oldest).into_iter();
    compilers
        .flat_map(|compiler| {
            shapes
                .iter()
                .map(move |shape| stack.resolve(*shape, compiler))
        })
        .collect()
}

/// Lowers `tables`, one for each shape of unit, keeping only the lints of `tools`.
///
/// The entries of a tool that `catalog` does not cover keep their priorities.
pub fn lower(tables: &[MergedTable], tools: &BTreeSet<Tool>, catalog: &Catalog) -> PlainTable {
    let catalog = &*catalog.for_any_compiler();
    let plans: Vec<_> = tables
        .iter()
        .map(|table| Plan::new(table, tools, catalog))
        .collect();
    let common = Plan::new(&most_lenient_by_name(tables, tools), tools, catalog);
    let mut plain = PlainTable::new();
    let mut flags = Vec::new();
    for step in &common.steps {
        let (level, id) = (step.flag.level, step.setting.id().clone());
        plain.insert(id.clone(), PlainEntry::new(level, step.setting.priority()));
        flags.push(Flag { level, id });
    }

    let corrections = corrections(&common.levels, &plans, catalog);
    flags.retain(|flag| {
        corrections
            .iter()
            .all(|correction| correction.id != flag.id)
    });
    let is_corrected = !corrections.is_empty();
    flags.extend(corrections);

    let mut check_cfg = Vec::new();
    for spec in plans.iter().flat_map(|plan| &plan.check_cfg) {
        if !check_cfg.contains(spec) {
            check_cfg.push(spec.clone());
        }
    }
    let id = LintId::unexpected_cfgs();
    if !check_cfg.is_empty() && flags.iter().all(|flag| flag.id != id) {
        // Stock Cargo needs a level, and `warn` is the lint's default.
        let level = common.levels.set_for(&id).unwrap_or(Level::Warn);
        plain.insert(id.clone(), PlainEntry::new(level, 0));
        flags.push(Flag { level, id });
    }

    if is_corrected || has_tie(&flags, &plain, catalog) {
        let covered = catalog.tools();
        for (flag, priority) in flags.iter().zip(priorities(&flags, catalog)) {
            if covered.contains(&flag.id.tool) || !plain.contains_key(&flag.id) {
                plain.insert(flag.id.clone(), PlainEntry::new(flag.level, priority));
            }
        }
        isolate_bad_name_levels(&mut plain);
    }
    // `-W all` and `-W help` don't set a level: rustc treats them specially.
    plain.retain(|id, _| id.tool != Tool::Rust || !matches!(id.name.as_str(), "all" | "help"));
    if let Some(entry) = plain.get_mut(&LintId::unexpected_cfgs()) {
        entry.check_cfg = check_cfg;
    }
    plain
}

/// Keeps new priorities from turning a bad name into an error.
///
/// rustc reports a bad name at the level that earlier flags have set. So `unknown_lints` and the
/// like go last if they are denied, and first otherwise.
fn isolate_bad_name_levels(plain: &mut PlainTable) {
    let others = plain.iter().filter(|(id, _)| !id.affects_bad_names());
    let priorities: BTreeSet<_> = others.map(|(_, entry)| entry.priority).collect();
    let (Some(first), Some(last)) = (priorities.first(), priorities.last()) else {
        return;
    };
    for (_, entry) in plain.iter_mut().filter(|(id, _)| id.affects_bad_names()) {
        entry.priority = match entry.level {
            Level::Allow | Level::Warn => first.saturating_sub(1),
            Level::Deny | Level::Forbid => last.saturating_add(1),
        };
    }
}

/// Priorities, none above zero, under which any Cargo keeps the order of `flags` where it matters.
pub fn priorities(flags: &[Flag], catalog: &Catalog) -> Vec<i8> {
    let mut priorities = vec![0_i8; flags.len()];
    for earlier in (0..flags.len()).rev() {
        for later in earlier + 1..flags.len() {
            if must_precede(&flags[earlier], &flags[later], catalog) {
                priorities[earlier] = priorities[earlier].min(priorities[later].saturating_sub(1));
            }
        }
    }
    priorities
}

/// Whether stock Cargo needs a priority to keep `earlier` before `later`.
///
/// Stock clippy also rejects a group that ties with a lint outside it, except for `warnings`.
fn must_precede(earlier: &Flag, later: &Flag, catalog: &Catalog) -> bool {
    let clippy_rejects_tie = || match (catalog.is_group(&earlier.id), catalog.is_group(&later.id)) {
        (true, false) => true,
        (false, true) => earlier.id.tool == later.id.tool && earlier.id != LintId::warnings(),
        _ => false,
    };
    // An attribute may lower a `forbid` only if a group's flag came first.
    let decides_forbid = || {
        [earlier.level, later.level] == [Level::Forbid; 2]
            && catalog.is_group(&earlier.id) != catalog.is_group(&later.id)
            && catalog.shared(&earlier.id, &later.id).next().is_some()
    };
    conflict(earlier, later, catalog)
        || decides_forbid()
        || (earlier.level != later.level && clippy_rejects_tie())
}

/// Whether the order of two flags decides the level of some lint.
pub fn conflict(a: &Flag, b: &Flag, catalog: &Catalog) -> bool {
    a.level != b.level && catalog.shared(&a.id, &b.id).next().is_some()
}

impl PlainEntry {
    fn new(level: Level, priority: i8) -> PlainEntry {
        PlainEntry {
            level,
            priority,
            check_cfg: Vec::new(),
        }
    }
}

fn has_tie(flags: &[Flag], plain: &PlainTable, catalog: &Catalog) -> bool {
    flags.iter().enumerate().any(|(position, earlier)| {
        flags[position + 1..].iter().any(|later| {
            plain[&earlier.id].priority == plain[&later.id].priority
                && must_precede(earlier, later, catalog)
        })
    })
}

/// For each name, its most lenient setting. A name that some table lacks is kept only as `allow`.
fn most_lenient_by_name(tables: &[MergedTable], tools: &BTreeSet<Tool>) -> MergedTable {
    let mut common = MergedTable::default();
    let names: BTreeSet<_> = tables
        .iter()
        .flat_map(|table| table.settings.keys())
        .collect();
    for name in names.into_iter().filter(|name| tools.contains(&name.tool)) {
        let settings: Vec<_> = tables
            .iter()
            .filter_map(|table| table.settings.get(name))
            .filter(|setting| setting.level().is_some())
            .collect();
        let is_everywhere = settings.len() == tables.len();
        if let Some(setting) = settings.into_iter().min_by_key(|setting| setting.level())
            && (is_everywhere || setting.level() == Some(Level::Allow))
        {
            common.settings.insert(name.clone(), setting.clone());
        }
    }
    common
}

/// The flags to add after those of `reached`, so that each lint has its most lenient level.
fn corrections(reached: &Levels, plans: &[Plan], catalog: &Catalog) -> Vec<Flag> {
    let all_levels = || plans.iter().map(|plan| &plan.levels);
    let warnings = all_levels()
        .map(Levels::warnings)
        .min()
        .unwrap_or(Level::Warn);
    let mentioned = all_levels().chain([reached]).flat_map(Levels::iter);
    let mut lints: BTreeSet<_> = mentioned.map(|(lint, _)| lint).collect();
    lints.retain(|lint| catalog.lints.contains_key(lint));

    let correction = |lint: &LintId| {
        let lenient = all_levels()
            .filter_map(|levels| levels.or_default(lint, catalog))
            .min()?;
        // Under `warnings = "forbid"`, `warn` is stricter than `deny`.
        let bound = all_levels()
            .filter_map(|levels| levels.effective(lint, catalog))
            .min()?;
        let level = if lenient.under(warnings) > bound {
            bound
        } else {
            lenient
        };
        let id = lint.clone();
        (reached.or_default(lint, catalog) != Some(level)).then_some(Flag { level, id })
    };
    lints.into_iter().filter_map(correction).collect()
}
