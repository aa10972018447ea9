//! Turns settings whose order matters, such as flags and attributes, into entries.

use crate::catalog::Catalog;
use crate::flags::{Flag, Levels};
use crate::lower::{conflict, priorities};
use crate::plan::Step;

/// Entries, with their priorities, that have the effect of `moved` following `existing`.
///
/// A flag that a later one overrides altogether gets no entry.
pub fn entries_after(existing: &[&Step], moved: &[Flag], catalog: &Catalog) -> Vec<(Flag, i8)> {
    let levels = Levels::of(existing.iter().map(|step| &step.flag).chain(moved), catalog);
    let mut flags: Vec<Flag> = Vec::new();
    for (position, flag) in (existing.len()..).zip(moved) {
        let members = catalog.members(&flag.id).iter();
        let decisions: Vec<_> = members.filter_map(|lint| levels.decision(lint)).collect();
        let decides = decisions.iter().any(|decision| decision.by == position);
        if decides
            || decisions
                .iter()
                .all(|decision| decision.level == flag.level)
        {
            flags.retain(|earlier| earlier.id != flag.id);
            flags.push(flag.clone());
        }
    }

    let mut entries: Vec<(Flag, i8)> = Vec::new();
    for (flag, lowest) in flags.iter().zip(priorities(&flags, catalog)) {
        let kept = existing
            .iter()
            .filter(|step| flags.iter().all(|new| new.id != *step.setting.id()));
        let kept = kept.map(|step| (&step.flag, step.setting.priority()));
        let earlier = kept.chain(entries.iter().map(|(flag, priority)| (flag, *priority)));
        let priority = earlier
            .filter(|(earlier, _)| conflict(earlier, flag, catalog))
            .map(|(_, priority)| priority.saturating_add(1))
            .fold(lowest, i8::max);
        entries.push((flag.clone(), priority));
    }
    entries
}
