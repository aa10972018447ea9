//! Tells the user what stock Cargo does not enforce, even with up-to-date tables.

use std::collections::BTreeSet;

use cargo_lint_table::weakening::Weakening;
use itertools::Itertools as _;

use crate::GlobalContext;
use crate::core::Package;
use crate::lints::checks::abbreviated_list;
use crate::lints::export::package::describe_weakening;

#[derive(Default)]
pub struct Losses(Vec<Loss>);

struct Loss {
    weakening: Weakening,
    members: BTreeSet<String>,
}

impl Losses {
    pub fn add(&mut self, weakening: Weakening, members: &[&Package]) {
        let members = members.iter().map(|member| format!("`{}`", member.name()));
        let is_same = |known: &&mut Loss| {
            known.is_like(&weakening)
                && known.weakening.setting.place() == weakening.setting.place()
        };
        match self.0.iter_mut().find(is_same) {
            Some(known) => known.members.extend(members),
            None => self.0.push(Loss {
                weakening,
                members: members.collect(),
            }),
        }
    }

    /// Drops what `earlier` had too.
    pub fn retain_new(&mut self, earlier: &Losses) {
        for loss in &mut self.0 {
            for known in earlier
                .0
                .iter()
                .filter(|known| known.is_like(&loss.weakening))
            {
                loss.members
                    .retain(|member| !known.members.contains(member));
            }
        }
    }

    /// One line for each lost denial, or else for each other loss.
    pub fn lines(&self, are_denials: bool, gctx: &GlobalContext) -> Vec<String> {
        let losses = self
            .0
            .iter()
            .filter(|loss| loss.weakening.is_denial == are_denials && !loss.members.is_empty());
        let describe = |Loss { weakening, members }: &Loss| {
            let members = abbreviated_list(members.iter().cloned().collect());
            describe_weakening(weakening, &format!(" in {members}"), gctx)
        };
        losses.map(describe).collect_vec()
    }
}

impl Loss {
    fn is_like(&self, other: &Weakening) -> bool {
        let own = &self.weakening;
        (&own.lints, own.level, own.is_denial) == (&other.lints, other.level, other.is_denial)
    }
}
