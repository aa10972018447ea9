//! Follows findings through moves, edits and fixes, once the exact matches are made.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use itertools::Itertools as _;

use super::candidate::{Candidate, Examined};
use super::{Found, Matching, Version};
use crate::pairing::{Identity, Pass};
use crate::run::Sources;
use crate::text;

/// How many entries a finding is compared with for likeness, so that the time stays linear.
const MAX_COMPARED: usize = 16;

impl<'a> Matching<'a> {
    /// Pairs the entries of items and files that are gone with the findings of those that have no entry.
    pub(super) fn follow_moves(&mut self, sources: &impl Sources) {
        let mut recorded = HashSet::new();
        for Identity { file, anchor, .. } in self.candidates.iter().map(|entry| &entry.identity) {
            recorded.extend([None, anchor.item()].map(|item| (Rc::clone(file), item)));
        }
        let is_gone = |entry: &Candidate<'_>| entry.is_file_gone || entry.is_item_gone(sources);
        let is_unrecorded = |finding: &Identity<'a>| {
            !recorded.contains(&(Rc::clone(&finding.file), finding.anchor.item()))
        };
        for pass in Pass::MOVES {
            // While its type is still there, a method of the same name is another's.
            let is_orphan = |Candidate { identity, .. }: &Candidate<'_>| {
                let parent = identity
                    .anchor
                    .item()
                    .and_then(|item| item.rsplit_once("::"));
                parent.is_some_and(|(parent, _)| !sources.has_item(&identity.file, parent))
            };
            let has_moved = |entry: &Candidate<'_>| {
                is_gone(entry) && (pass != Pass::OtherParent || is_orphan(entry))
            };
            self.pair(Version::Two, pass, has_moved, is_unrecorded);
        }
        self.pair(Version::One, Pass::OtherFile, is_gone, is_unrecorded);
    }

    /// Pairs the entries that this run did not find with findings of nearly their text in their item.
    pub(super) fn pair_alike(&mut self) {
        let mut pools: HashMap<_, Vec<usize>> = HashMap::new();
        for (
            at,
            Candidate {
                identity, examined, ..
            },
        ) in self.candidates.iter().enumerate()
        {
            if !self.is_matched[at] && *examined != Examined::No && identity.anchor.item().is_some()
            {
                let key = (identity.item_key(), identity.configuration.test);
                pools.entry(key).or_default().push(at);
            }
        }
        for (
            Found {
                version_2: finding, ..
            },
            matched,
        ) in self.findings.iter().zip(&mut self.matches)
        {
            let key = (finding.item_key(), finding.configuration.test);
            let Some(pool) = pools.get_mut(&key).filter(|_| matched.is_none()) else {
                continue;
            };
            let scores =
                pool.iter()
                    .enumerate()
                    .rev()
                    .take(MAX_COMPARED)
                    .filter_map(|(position, at)| {
                        Some((
                            position,
                            text::likeness(&self.candidates[*at].identity.text, &finding.text)?,
                        ))
                    });
            if let Some((position, _)) = scores.max_by(|(_, a), (_, b)| a.total_cmp(b)) {
                let at = pool.swap_remove(position);
                self.is_matched[at] = true;
                *matched = Some(self.candidates[at].id);
            }
        }
    }

    /// Pairs what is left without its text, which a fix may have changed.
    ///
    /// `before` is the run before the fix, with the same baselines. A finding that was new then
    /// stays new, and an entry that was unmatched then stays unmatched.
    pub fn follow_edits(&mut self, before: &Matching<'a>) {
        self.pair_in_order(before);
        let known: HashSet<_> = before.matches.iter().flatten().collect();
        for version in [Version::Two, Version::One] {
            // A new finding whose text the fix changed would look like any other in its item.
            let new = before
                .findings
                .iter()
                .zip(&before.matches)
                .filter(|(_, entry)| entry.is_none());
            let new: HashSet<_> = new
                .map(|(finding, _)| finding.identity(version).item_key())
                .collect();
            self.pair(
                version,
                Pass::EditedText,
                |entry| known.contains(&entry.id),
                |finding| !new.contains(&finding.item_key()),
            );
        }
    }

    /// Where a file has as many findings of a lint as `before`, each stands for the one in its place.
    fn pair_in_order(&mut self, before: &Matching<'a>) {
        let by_file = |findings: &[Found<'a>]| {
            let identities = findings
                .iter()
                .map(|finding| &finding.version_2)
                .enumerate();
            identities
                .map(|(at, it)| ((Rc::clone(&it.file), it.lint, it.configuration.test), at))
                .into_group_map()
        };
        let (old, new) = (by_file(&before.findings), by_file(&self.findings));
        let was_new = before
            .findings
            .iter()
            .zip(&before.matches)
            .filter(|(_, entry)| entry.is_none());
        let was_new: HashSet<_> = was_new
            .map(|(finding, _)| finding.version_2.exact_key())
            .collect();
        for (key, new) in new {
            let old = old.get(&key).filter(|old| old.len() == new.len());
            for (old, new) in old.into_iter().flatten().zip(new) {
                if let (Some(id), None) = (before.matches[*old], self.matches[new])
                    && !was_new.contains(&self.findings[new].version_2.exact_key())
                    && let Ok(at) = self.candidates.binary_search_by_key(&id, |entry| entry.id)
                    && !std::mem::replace(&mut self.is_matched[at], true)
                {
                    self.matches[new] = Some(id);
                }
            }
        }
    }
}
