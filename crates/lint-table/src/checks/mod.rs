//! Checks on the table. Each is a Cargo lint, with one file named after it.
//!
//! Early checks need only the layers; late ones need a tool's catalog.

mod duplicate_lints;
mod invalid_lint_options;
mod masked_lints;
mod missing_lints_inheritance;
mod overlapping_lint_groups;
mod renamed_and_removed_lints;
mod stale_plain_lints;
mod unknown_lints;
mod unportable_lint_order;
mod unstable_lints;
mod unused_lint_keys;

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::catalog::Catalog;
use crate::layer::{Entry, Root, Section};
use crate::merge::Stack;
use crate::name::{Level, LintId, Tool};
use crate::options::Verdict;
use crate::plain::Mismatch;
use crate::plan::Plan;
use crate::problem::{Problem, Withheld};
use crate::scope::Shape;
use crate::source::{Place, SourceText};
use crate::version::Compiler;

/// The registry, sorted by name.
pub static CHECKS: &[&Check] = &[
    &duplicate_lints::CHECK,
    &invalid_lint_options::CHECK,
    &masked_lints::CHECK,
    &missing_lints_inheritance::CHECK,
    &overlapping_lint_groups::CHECK,
    &renamed_and_removed_lints::CHECK,
    &stale_plain_lints::CHECK,
    &unknown_lints::CHECK,
    &unportable_lint_order::CHECK,
    &unstable_lints::CHECK,
    &unused_lint_keys::CHECK,
];

#[derive(Debug)]
pub struct Check {
    pub name: &'static str,
    pub summary: &'static str,
    /// The group of Cargo's lints that the check belongs to.
    pub group: &'static str,
    pub default: Level,
    /// The rustc lint that this check replaces.
    pub follows: Option<&'static str>,
    /// The reference documentation, in Markdown.
    pub docs: &'static str,
    passes: &'static [Pass],
}

#[derive(Debug)]
enum Pass {
    Orphan(fn(&Orphan) -> Vec<Problem>),
    Stale(fn(&Stale) -> Vec<Problem>),
    Early(fn(&Early<'_>) -> Vec<Problem>),
    Late(fn(&Late<'_>) -> Vec<Problem>),
}

#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Orphan(&'a Orphan),
    Stale(&'a Stale),
    Early(&'a Early<'a>),
    Late(&'a Late<'a>),
}

/// A workspace member that has no table of its own.
pub struct Orphan {
    pub manifest: Arc<SourceText>,
    pub workspace_table: Place,
}

/// Something that stock Cargo reads, and that `sync` would change.
pub struct Stale {
    pub place: Place,
    /// The table that `-Zlints` reads.
    pub root: Root,
    pub mismatch: Mismatch,
}

pub struct Early<'a> {
    pub stack: &'a Stack,
    /// The tools that are being run.
    pub tools: &'a BTreeSet<Tool>,
}

pub struct Late<'a> {
    pub early: &'a Early<'a>,
    pub shape: Shape,
    pub compiler: Compiler,
    pub plan: &'a Plan,
    pub catalog: &'a Catalog,
    /// Returns the lints of every installed tool. It is slow, so it is called only for a bad name.
    pub all_tools: &'a dyn Fn() -> Arc<Catalog>,
}

/// Runs on `subject` each check that `wanted` accepts.
pub fn run(
    subject: Subject<'_>,
    wanted: impl Fn(&Check) -> bool,
) -> Vec<(&'static Check, Problem)> {
    let mut findings = Vec::new();
    for &check in CHECKS.iter() {
        for pass in check.passes {
            let problems = match (pass, subject) {
                (Pass::Orphan(pass), Subject::Orphan(orphan)) if wanted(check) => pass(orphan),
                (Pass::Stale(pass), Subject::Stale(stale)) if wanted(check) => pass(stale),
                (Pass::Early(pass), Subject::Early(early)) if wanted(check) => pass(early),
                (Pass::Late(pass), Subject::Late(late)) if wanted(check) => pass(late),
                _ => continue,
            };
            findings.extend(problems.into_iter().map(|problem| (check, problem)));
        }
    }
    findings
}

impl Check {
    pub fn id(&self) -> LintId {
        LintId::new(Tool::Cargo, self.name)
    }
}

impl Late<'_> {
    /// Every entry merged into the plan's table, including overridden ones.
    fn entries(&self) -> impl Iterator<Item = &Arc<Entry>> {
        self.sections()
            .flat_map(|section| &section.entries)
            .filter(|entry| entry.applies_to(self.compiler))
    }

    fn sections(&self) -> impl Iterator<Item = &Section> {
        let sections = self.early.stack.sections();
        sections
            .filter(|section| self.shape.takes(section.address.scope))
            .filter(|section| self.early.tools.contains(&section.address.tool))
    }

    /// Each of clippy's options that clippy was asked about: its name, place and verdict.
    fn options(&self) -> impl Iterator<Item = (&str, &Place, &Verdict)> {
        self.sections()
            .filter(|section| section.address.tool == Tool::Clippy)
            .flat_map(|section| section.options(self.compiler))
            .filter_map(|(name, option)| {
                let verdict = self.catalog.options.on(name, &option.value)?;
                Some((name.as_str(), &option.place, verdict))
            })
    }

    /// Runs `report` on each entry. Its problems replace the tool's diagnostics about the name.
    fn name_problems(&self, report: impl Fn(&Arc<Entry>) -> Option<Problem>) -> Vec<Problem> {
        let problem =
            |entry: &Arc<Entry>| Some(report(entry)?.withholding(Withheld::Name(entry.id.clone())));
        self.entries().filter_map(problem).collect()
    }
}

/// A problem that suggests the name `new` for `entry`. `help` turns that name into the help text.
fn suggest_name(entry: &Entry, title: String, new: &LintId, help: fn(&str) -> String) -> Problem {
    let place = entry.place();
    if new.tool == entry.id.tool {
        return Problem::new(place, title, help(&format!("`{}`", new.name)))
            .replace(place, &new.name);
    }
    let table = entry.address.for_tool(&new.tool).dotted();
    Problem::new(
        place,
        title,
        help(&format!("`{}` in `[{table}]`", new.name)),
    )
}

/// Names the first few of `lints`.
fn list(lints: &[&LintId]) -> String {
    const SHOWN: usize = 3;
    let names: Vec<_> = lints
        .iter()
        .take(SHOWN)
        .map(|id| format!("`{id}`"))
        .collect();
    match lints.len().saturating_sub(SHOWN) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::CHECKS;

    #[test]
    fn the_registry_is_sorted_and_has_no_name_twice() {
        for pair in CHECKS.windows(2) {
            assert!(
                pair[0].name < pair[1].name,
                "`{}` is misplaced",
                pair[1].name
            );
        }
    }

    #[test]
    fn every_file_is_a_registered_check_with_an_example() {
        let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/checks")).unwrap();
        let mut names: Vec<_> = files
            .map(|file| {
                file.unwrap()
                    .file_name()
                    .to_str()
                    .unwrap()
                    .replace(".rs", "")
            })
            .filter(|name| name != "mod")
            .collect();
        names.sort();
        assert_eq!(
            names,
            CHECKS.iter().map(|check| check.name).collect::<Vec<_>>()
        );
        for check in CHECKS {
            assert!(
                check.docs.contains("```toml"),
                "`{}` has no example",
                check.name
            );
        }
    }
}
