//! Decides whether a step that keeps every level is also worth making. `--all` skips these rules.

use std::path::Path;

use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::Level;
use itertools::Itertools as _;

use super::migration::Migration;
use super::state::State;
use crate::CargoResult;
use crate::lints::paths::identity;

/// Too few lines to matter, where they are added once and not for each attribute.
const FEW_LINES: usize = 3;

impl Migration<'_> {
    /// Whether `after` adds clearly more lines than it removes. Blank lines don't count.
    pub fn is_too_long(&self, before: &State<'_>, after: &State<'_>) -> CargoResult<bool> {
        let count = |text: &str| text.lines().filter(|line| !line.trim().is_empty()).count();
        let lines_of = |state: &State<'_>, path: &Path| -> CargoResult<usize> {
            Ok(count(&state.draft.text(path)?.unwrap_or_default()))
        };
        let (mut added, mut removed, mut allowance) = (0, 0, 0);
        for path in after.draft.changed_since(&before.draft) {
            let (old, new) = (lines_of(before, path)?, lines_of(after, path)?);
            added += new.saturating_sub(old);
            removed += old.saturating_sub(new);
            if new > old && path == identity(after.draft.ws.root_manifest()) {
                allowance = FEW_LINES;
            }
        }
        let sources = after.removed.difference(&before.removed);
        for file in sources.map(|mention| mention.file).dedup() {
            let [old, new] = [before, after]
                .map(|state| count(&self.roots.text_without(file, &state.removed, |_| None)));
            removed += old.saturating_sub(new);
        }
        if added > 0 {
            let new_copies = self
                .overriders(after)?
                .saturating_sub(self.overriders(before)?);
            let entries = self.policy.layers.iter().flat_map(|layer| layer.entries());
            added += new_copies * entries.count().saturating_sub(FEW_LINES);
        }
        Ok(!self.leniency.moves_all && added > removed + removed / 10 + allowance)
    }

    /// How many members override the workspace's table. `sync` gives each a copy of all of it.
    fn overriders(&self, state: &State<'_>) -> CargoResult<usize> {
        let tables = state.draft.tables(&self.members)?.packages;
        Ok(tables
            .iter()
            .filter(|own| own.inherits() && own.has_own_lints())
            .count())
    }

    /// Whether `flag`, which `holders` of the members have, is an exception to the workspace's policy.
    ///
    /// In the workspace's table it would also exempt every future member and target.
    pub fn is_exception(&self, flag: &Flag, holders: usize) -> bool {
        let catalog = self.resolver.catalog(0);
        let entries = self.policy.layers.iter().flat_map(|layer| layer.entries());
        let stricter = entries
            .filter(|entry| entry.level() > Some(flag.level))
            .collect_vec();
        let lowers = flag.level == Level::Allow
            || stricter
                .iter()
                .any(|entry| catalog.shared(&entry.id, &flag.id).next().is_some());
        let is_unanimous = holders == self.members.len();
        let replaces_entry = stricter.iter().any(|entry| entry.id == flag.id);
        !self.leniency.moves_all && (replaces_entry || (lowers && !is_unanimous))
    }
}
