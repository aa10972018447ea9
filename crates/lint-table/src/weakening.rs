//! Finds the lints that a plain table enforces less than the table that it was made from.

use std::collections::BTreeSet;

use crate::catalog::Catalog;
use crate::lower::{PLAIN_TOOLS, PlainTable};
use crate::merge::{MergedTable, Setting};
use crate::name::{Level, LintId, Tool};
use crate::plain::stock_levels;
use crate::plan::Plan;

/// Lints that are more lenient under stock Cargo, and the entry that they have in common.
#[derive(Clone)]
#[non_exhaustive]
pub struct Weakening {
    /// The entry that is not enforced or, for lints at their default, that reaches too many targets.
    pub setting: Setting,
    /// The entry's own lint, or members of its group.
    pub lints: BTreeSet<LintId>,
    /// Their level under stock Cargo, or `None` if the entry is omitted.
    pub level: Option<Level>,
    /// Whether they fail some build under `-Zlints`.
    pub is_denial: bool,
}

/// How `plain` is more lenient than any of `tables`, sorted by place.
pub fn weakenings(tables: &[MergedTable], plain: &PlainTable, catalog: &Catalog) -> Vec<Weakening> {
    let mut found: Vec<Weakening> = Vec::new();
    let mut add = |setting: &Setting, lint: &LintId, level, wanted: Level| {
        let is_denial = wanted >= Level::Deny;
        let is_same = |known: &&mut Weakening| {
            known.setting.place() == setting.place() && known.level == level
        };
        match found.iter_mut().find(is_same) {
            Some(known) => {
                known.lints.insert(lint.clone());
                known.is_denial |= is_denial;
            }
            None => found.push(Weakening {
                setting: setting.clone(),
                lints: BTreeSet::from([lint.clone()]),
                level,
                is_denial,
            }),
        }
    };
    for tool in &PLAIN_TOOLS {
        let stock = stock_levels(plain, tool, catalog);
        let tools = BTreeSet::from([Tool::Rust, tool.clone()]);
        let plans: Vec<_> = tables
            .iter()
            .map(|table| Plan::new(table, &tools, catalog))
            .collect();
        let lints = plans.iter().flat_map(|plan| plan.levels.iter());
        for lint in lints.map(|(lint, _)| lint).collect::<BTreeSet<_>>() {
            let effective = stock.effective(lint, catalog);
            let level = stock.or_default(lint, catalog).min(effective);
            for plan in &plans {
                let written = plan.levels.or_default(lint, catalog);
                let wanted = plan.levels.effective(lint, catalog).or(written);
                let others = plans.iter().filter_map(|other| other.winner(lint));
                let cause = plan
                    .winner(lint)
                    .or(others.min_by_key(|step| step.flag.level));
                if let (Some(wanted), Some(cause)) = (wanted, cause)
                    && Some(level.unwrap_or(Level::Allow)) < written.min(Some(wanted))
                {
                    add(&cause.setting, lint, level, wanted);
                }
            }
        }
    }
    // One scope's `warnings = "allow"` would silence every target.
    let warnings = LintId::warnings();
    let of_warnings = tables.iter().map(|table| table.settings.get(&warnings));
    let (silent, others): (Vec<_>, Vec<_>) =
        of_warnings.partition(|setting| setting.and_then(Setting::level) == Some(Level::Allow));
    for setting in silent.into_iter().flatten().filter(|_| !others.is_empty()) {
        add(setting, &warnings, Some(Level::Allow), Level::Warn);
    }
    for setting in tables.iter().flat_map(|table| table.settings.values()) {
        if let Some(level) = setting.level().filter(|level| *level > Level::Allow)
            && !PLAIN_TOOLS.contains(&setting.id().tool)
        {
            add(setting, setting.id(), None, level);
        }
    }
    found.sort_by(|a, b| {
        a.setting
            .place()
            .sort_key()
            .cmp(&b.setting.place().sort_key())
    });
    found
}
