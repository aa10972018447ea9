//! Lowers a stack to a plain table, from which stock Cargo reaches the same levels.
//!
//! A plain table has no scopes. Where they differ, a lint gets its most lenient level.

use std::collections::{BTreeMap, BTreeSet};

use crate::catalog::Catalog;
use crate::flags::{Flag, Levels};
use crate::merge::Table;
use crate::name::{Level, LintId, Tool};
use crate::plan::Plan;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlainEntry {
    pub level: Level,
    pub priority: i8,
    pub check_cfg: Vec<String>,
}

pub type PlainTable = BTreeMap<LintId, PlainEntry>;

/// Lowers `tables`, one for each shape of unit, keeping only the lints of `tools`.
///
/// The entries of a tool that `catalog` does not cover keep their priorities.
pub fn lower(tables: &[Table], tools: &BTreeSet<Tool>, catalog: &Catalog) -> PlainTable {
    let plans: Vec<_> = tables
        .iter()
        .map(|table| Plan::new(table, tools, catalog))
        .collect();
    let common = most_lenient_by_name(tables, tools);
    let mut plain = PlainTable::new();
    for setting in common.settings.values() {
        let entry = setting
            .level()
            .map(|level| PlainEntry::new(level, setting.priority()));
        plain.extend(entry.map(|entry| (setting.id().clone(), entry)));
    }

    let common = Plan::new(&common, tools, catalog);
    let written = |step: &crate::plan::Step| Flag {
        level: step.flag.level,
        id: step.setting.id().clone(),
    };
    let mut row: Vec<_> = common.steps.iter().map(written).collect();
    let corrections = corrections(&common.levels, &plans, catalog);
    let needs_priorities = !corrections.is_empty() || has_tie(&row, &plain, catalog);
    row.retain(|flag| {
        !corrections
            .iter()
            .any(|correction| correction.id == flag.id)
    });
    row.extend(corrections);
    if needs_priorities {
        let covered = catalog.tools();
        for (flag, priority) in row.iter().zip(priorities(&row, catalog)) {
            if covered.contains(&flag.id.tool) || !plain.contains_key(&flag.id) {
                plain.insert(flag.id.clone(), PlainEntry::new(flag.level, priority));
            }
        }
    }

    for spec in plans.iter().flat_map(|plan| &plan.check_cfg) {
        // Stock Cargo needs a level, and this one is the lint's default.
        let entry = plain.entry(LintId::unexpected_cfgs());
        let entry = entry.or_insert(PlainEntry::new(Level::Warn, 0));
        if !entry.check_cfg.contains(spec) {
            entry.check_cfg.push(spec.clone());
        }
    }
    plain
}

/// Priorities, none above zero, under which any Cargo keeps the order of `row` where it matters.
pub fn priorities(row: &[Flag], catalog: &Catalog) -> Vec<i8> {
    let mut priorities = vec![0_i8; row.len()];
    for earlier in (0..row.len()).rev() {
        for later in earlier + 1..row.len() {
            if must_precede(&row[earlier], &row[later], catalog) {
                priorities[earlier] = priorities[earlier].min(priorities[later].saturating_sub(1));
            }
        }
    }
    priorities
}

/// Whether stock Cargo needs a priority to keep `earlier` before `later`.
///
/// Stock clippy also refuses a group that ties with a lint outside it.
fn must_precede(earlier: &Flag, later: &Flag, catalog: &Catalog) -> bool {
    let is_group_before_lint = || catalog.is_group(&earlier.id) && !catalog.is_group(&later.id);
    conflict(earlier, later, catalog) || (earlier.level != later.level && is_group_before_lint())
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

fn has_tie(row: &[Flag], plain: &PlainTable, catalog: &Catalog) -> bool {
    row.iter().enumerate().any(|(position, earlier)| {
        row[position + 1..].iter().any(|later| {
            plain[&earlier.id].priority == plain[&later.id].priority
                && must_precede(earlier, later, catalog)
        })
    })
}

/// For each name, its most lenient setting. A name that some table lacks is kept only as `allow`.
fn most_lenient_by_name(tables: &[Table], tools: &BTreeSet<Tool>) -> Table {
    let mut common = Table::default();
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

/// The single lints that must follow `reached` for each to have its most lenient level.
fn corrections(reached: &Levels, plans: &[Plan], catalog: &Catalog) -> Vec<Flag> {
    let all_levels = || plans.iter().map(|plan| &plan.levels);
    let warnings = all_levels()
        .map(Levels::warnings)
        .min()
        .unwrap_or(Level::Warn);
    let mentioned = all_levels().chain([reached]).flat_map(Levels::iter);
    let mut lints: BTreeSet<_> = mentioned.map(|(lint, _)| lint).collect();
    lints.retain(|lint| catalog.lints.contains_key(lint) && !catalog.unstable.contains(lint));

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
