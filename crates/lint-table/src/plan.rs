//! Puts a merged table in order for one command.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use crate::catalog::Catalog;
use crate::flags::{Flag, Levels, UserFlags};
use crate::merge::{MergedTable, Setting};
use crate::name::{Level, LintId, Tool};

/// The table's lint flags for one command.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// In the order of the command line.
    pub steps: Vec<Step>,
    /// [`Decision::by`](crate::flags::Decision::by) is a position in `steps`.
    pub levels: Levels,
    /// The values to pass with `--check-cfg`.
    pub check_cfg: Vec<String>,
    /// Whether the flags allow [`LintId::lint_groups_priority`].
    pub allows_ties: bool,
}

/// One flag of a plan.
#[derive(Clone, Debug)]
pub struct Step {
    /// Uses the tool's current name, which for a renamed lint differs from the setting's.
    pub flag: Flag,
    /// The setting that the flag comes from.
    pub setting: Setting,
}

/// The order of a plan, most significant field first. Equal steps stay in name order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SortKey {
    priority: i8,
    /// False only for [`forbidden_before_their_groups`].
    is_late: bool,
    /// A group has more lints than any that it contains, so the general comes first.
    size: Reverse<usize>,
    /// A group of one lint still comes before that lint.
    is_lint: bool,
    /// The later layer wins.
    rank: usize,
    /// Stock Cargo's order, where [`name_order_matters`].
    name: Option<Reverse<String>>,
    /// The stricter level wins.
    level: Level,
}

impl Plan {
    /// Orders the settings of `tools`, omitting names that the tool would only warn about.
    pub fn new(table: &MergedTable, tools: &BTreeSet<Tool>, catalog: &Catalog) -> Plan {
        let settings = table.settings.values();
        let mut steps: Vec<_> = settings
            .filter(|setting| tools.contains(&setting.id().tool))
            .filter_map(|setting| {
                let flag = Flag {
                    level: setting.level()?,
                    id: catalog.accepted_name(setting.id())?.clone(),
                };
                let setting = setting.clone();
                Some(Step { flag, setting })
            })
            .collect();
        let keeps_stock_order = name_order_matters(&steps, catalog);
        let early = forbidden_before_their_groups(&steps, catalog);
        steps.sort_by_cached_key(|Step { flag, setting }| {
            let is_group = catalog.is_group(&flag.id);
            SortKey {
                priority: setting.priority(),
                is_late: !early.contains(setting.id()),
                size: Reverse(catalog.members(&flag.id).len()),
                is_lint: !is_group,
                rank: setting.rank,
                name: (keeps_stock_order && !is_group).then(|| Reverse(flag.id.name.clone())),
                level: flag.level,
            }
        });

        let ties = LintId::lint_groups_priority();
        let has_rust = tools.contains(&Tool::Rust);
        Plan {
            levels: Levels::of(steps.iter().map(|step| &step.flag), catalog),
            allows_ties: catalog.lists(&ties) && !steps.iter().any(|step| step.flag.id == ties),
            check_cfg: table
                .check_cfg()
                .iter()
                .filter(|_| has_rust)
                .cloned()
                .collect(),
            steps,
        }
    }

    /// The table's flags, in order.
    pub fn flags(&self) -> impl Iterator<Item = &Flag> {
        self.steps.iter().map(|step| &step.flag)
    }

    /// The arguments to pass to the compiler.
    pub fn arguments(&self) -> Vec<String> {
        let mut arguments: Vec<_> = self.flags().map(Flag::to_string).collect();
        if self.allows_ties {
            arguments.push(format!("--allow={}", LintId::lint_groups_priority()));
        }
        for spec in &self.check_cfg {
            arguments.extend(["--check-cfg".to_owned(), spec.clone()]);
        }
        arguments
    }

    /// Whether `lint` is allowed although [`Self::levels`] omits it. Recording it there would make
    /// every tie look as if it changed a level.
    pub fn silences(&self, lint: &LintId) -> bool {
        self.allows_ties && *lint == LintId::lint_groups_priority()
    }

    /// Whether [`LintId::lint_groups_priority`] is muted, so that no group can turn it on again.
    pub fn mutes_ties(&self, user: &UserFlags) -> bool {
        // Under this cap clippy does not run at all, unless one of its lints is forced.
        self.allows_ties
            && user.cap != Some(Level::Allow)
            && !user.names(&LintId::lint_groups_priority())
    }

    /// The step that decides the level of `lint`.
    pub fn winner(&self, lint: &LintId) -> Option<&Step> {
        self.steps.get(self.levels.decision(lint)?.by)
    }

    /// The steps as stock Cargo would order them: it breaks ties by reverse name.
    pub fn stock_order(&self) -> Vec<&Step> {
        let mut steps: Vec<_> = self.steps.iter().collect();
        steps.sort_by_key(|step| step.setting.stock_position());
        steps
    }

    /// The plan without the step for `warnings`. `None` if that is neither `warn` nor `deny`.
    pub fn without_warnings(&self, catalog: &Catalog) -> Option<Plan> {
        let warnings = LintId::warnings();
        let mut flags = self.flags().filter(|flag| flag.id == warnings);
        if flags.any(|flag| !matches!(flag.level, Level::Warn | Level::Deny)) {
            return None;
        }
        let mut plan = self.clone();
        plan.steps.retain(|step| step.flag.id != warnings);
        plan.levels = Levels::of(plan.flags(), catalog);
        Some(plan)
    }

    /// Hashes all that can change a diagnostic, and nothing else: not order, spelling or origin.
    pub fn hash_effect(&self, catalog: &Catalog, state: &mut impl Hasher) {
        for (lint, decision) in self.levels.iter() {
            (lint, decision.level).hash(state);
            // To allow a lint in the source is an error if it was forbidden by name, but only a
            // warning if it was forbidden through a group.
            if decision.level == Level::Forbid {
                catalog
                    .is_group(&self.steps[decision.by].flag.id)
                    .hash(state);
            }
        }
        if name_order_matters(&self.steps, catalog) {
            self.flags().for_each(|flag| flag.hash(state));
        }
        // A driver can see which of its groups were named, and clippy lints on that.
        let is_drivers = |id: &LintId| !matches!(id.tool, Tool::Rust | Tool::Rustdoc);
        let groups = self
            .flags()
            .filter(|flag| is_drivers(&flag.id) && catalog.is_group(&flag.id));
        let groups: BTreeSet<_> = groups.map(|flag| (&flag.id, flag.level)).collect();
        (
            groups,
            self.allows_ties,
            BTreeSet::from_iter(&self.check_cfg),
        )
            .hash(state);
    }
}

/// Whether the order of individual lints can matter in a way that the catalog doesn't show.
///
/// An unlisted name may be a group. And rustc reports such a name, or a lint whose feature is off,
/// at the level that earlier flags have set.
fn name_order_matters(steps: &[Step], catalog: &Catalog) -> bool {
    let names = || steps.iter().map(|step| &step.flag.id);
    names().any(|id| !catalog.lists(id) && !catalog.is_group(id))
        || (names().any(|id| catalog.gated.contains(id)) && names().any(LintId::affects_bad_names))
}

/// The forbidden lints that stock Cargo puts before their forbidden groups.
///
/// The first `forbid` is final, and an attribute may lower a group's but not a lint's. The entries
/// agree on the level, so stock Cargo's order is kept.
fn forbidden_before_their_groups(steps: &[Step], catalog: &Catalog) -> BTreeSet<LintId> {
    let forbidden = steps.iter().filter(|step| step.flag.level == Level::Forbid);
    let (groups, lints): (Vec<_>, Vec<_>) =
        forbidden.partition(|step| catalog.is_group(&step.flag.id));
    let comes_first = |lint: &&Step| {
        let containing = groups
            .iter()
            .filter(|group| catalog.contains(&group.flag.id, &lint.flag.id));
        let first = containing.map(|group| group.setting.stock_position()).min();
        first.is_some_and(|first| lint.setting.stock_position() < first)
    };
    let early = lints.into_iter().filter(comes_first);
    early.map(|step| step.setting.id().clone()).collect()
}
