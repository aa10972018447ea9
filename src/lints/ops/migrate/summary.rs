//! Tells the user what moved, what was only deleted, and what stays and why.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cargo_lint_source::crate_root::CrateRoot;
use cargo_lint_table::name::Level;
use cargo_util_terminal::Verbosity;
use itertools::Itertools as _;

use super::cause::Cause;
use super::migration::Migration;
use super::obstacle::HELP_ALL;
use super::roots::Mention;
use crate::CargoResult;
use crate::lints::checks::{abbreviated_list, counted};

impl Migration<'_> {
    pub fn print_summary(&self, dry_run: bool) -> CargoResult<()> {
        let gctx = self.state.draft.ws.gctx();
        let is_verbose = gctx.shell().verbosity() == Verbosity::Verbose;
        let (roots, removed) = (self.roots, &self.state.removed);
        let (deleted, moved): (Vec<_>, Vec<_>) = removed
            .iter()
            .partition(|mention| self.state.ineffective.contains(mention));
        for what in self.in_attributes(&moved).iter().chain(&self.summary.moved) {
            gctx.shell().status("Moving", what)?;
        }
        let they = if deleted.len() == 1 { "it" } else { "they" };
        let deleted = self
            .in_attributes(&deleted)
            .map(|what| format!("{what}, where {they} had no effect"));
        for what in deleted.iter().chain(&self.summary.deleted) {
            gctx.shell().status("Deleting", what)?;
        }
        self.summary
            .warnings
            .iter()
            .try_for_each(|warning| gctx.shell().warn(warning))?;

        for (why, what) in &self.summary.left {
            let what = what.iter().cloned().collect_vec();
            gctx.shell().warn(format!(
                "leaving {}: {why}",
                if is_verbose {
                    what.join(", ")
                } else {
                    abbreviated_list(what)
                }
            ))?;
        }
        let left = self
            .summary
            .attributes
            .iter()
            .filter(|(mention, _)| !removed.contains(mention));
        let by_cause = left
            .map(|(mention, cause)| (cause, *mention))
            .into_group_map();
        for (cause, mentions) in by_cause.iter().sorted() {
            let details = match is_verbose {
                true => self.places(mentions, dry_run)?.join("\n  "),
                false => abbreviated_list(self.tally(mentions.iter().copied())),
            };
            let help = if matches!(cause, Cause::Longer | Cause::Denial(_)) {
                HELP_ALL
            } else {
                ""
            };
            gctx.shell().warn(format!(
                "leaving {} in attributes: {cause}\n  {details}{help}",
                counted(mentions.len(), "lint")
            ))?;
        }
        if !by_cause.is_empty() && !is_verbose {
            gctx.shell()
                .note("pass `--verbose` to see the location of each")?;
        }

        let allowed = removed.iter().map(|mention| &roots.lint(*mention).flag);
        let allowed = allowed.filter(|flag| flag.level == Level::Allow);
        let allowed = allowed
            .map(|flag| format!("`{}`", flag.id))
            .sorted()
            .dedup()
            .collect_vec();
        if !allowed.is_empty() {
            gctx.shell().note(format!(
                "a `-W` or `-D` flag overrides the table, so one for the lint or its group now overrides the `allow` of {}",
                abbreviated_list(allowed)
            ))?;
        }
        Ok(())
    }

    fn in_attributes(&self, mentions: &[&Mention]) -> Option<String> {
        let owners = mentions
            .iter()
            .map(|mention| self.roots.files[mention.file].member);
        let owners = match owners.unique().collect_vec()[..] {
            [] => return None,
            [only] => format!("`{}`", self.members[only].name()),
            ref several => counted(several.len(), "package"),
        };
        Some(format!(
            "{} from the attributes of {owners}",
            counted(mentions.len(), "lint")
        ))
    }

    /// The most common lint first.
    fn tally(&self, mentions: impl Iterator<Item = Mention>) -> Vec<String> {
        let counts = mentions
            .map(|mention| &self.roots.lint(mention).flag.id)
            .counts();
        let counts = counts
            .into_iter()
            .sorted_by_key(|(id, count)| (Reverse(*count), *id));
        counts
            .map(|(id, count)| {
                if count == 1 {
                    format!("`{id}`")
                } else {
                    format!("`{id}` ({count})")
                }
            })
            .collect()
    }

    /// By file and line, as the files are when the command has ended.
    fn places(&self, mentions: &[Mention], dry_run: bool) -> CargoResult<Vec<String>> {
        let mut places = Vec::new();
        for (file, own) in &mentions.iter().chunk_by(|mention| mention.file) {
            let path = &self.roots.files[file].path;
            let edited = CrateRoot::parse(self.state.draft.text(path)?.unwrap_or_default())
                .unwrap_or_default();
            let lines = edited
                .attributes
                .iter()
                .flat_map(|attribute| attribute.lints.iter().map(|_| attribute.line));
            let lines: BTreeMap<_, _> = self
                .roots
                .mentions(Some(file), &self.state.removed)
                .zip(lines)
                .collect();
            for mention in own {
                let line = lines
                    .get(mention)
                    .copied()
                    .filter(|_| !dry_run)
                    .unwrap_or(self.roots.attribute(*mention).line);
                places.push((
                    self.name_of(path).replace('`', ""),
                    line,
                    &self.roots.lint(*mention).flag,
                ));
            }
        }
        places.sort_by(|a, b| (&a.0, a.1).cmp(&(&b.0, b.1)));
        Ok(places
            .iter()
            .map(|(file, line, flag)| format!("{file}:{line}: {}({})", flag.level, flag.id))
            .collect())
    }
}
