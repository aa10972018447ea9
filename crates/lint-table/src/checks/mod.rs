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

/// A check's descriptor, from which its reference documentation is generated.
#[derive(Debug)]
pub struct Check {
    /// Its name in `[lints.cargo]`.
    pub name: &'static str,
    /// What it finds, in one phrase.
    pub summary: &'static str,
    /// The group of Cargo's lints that the check belongs to.
    pub group: &'static str,
    /// Its level when nothing sets one.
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

/// The input of one run of the checks.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// A member that neither inherits nor has a table.
    Orphan(&'a Orphan),
    /// A generated table or file that is out of date.
    Stale(&'a Stale),
    /// A package's layers.
    Early(&'a Early<'a>),
    /// A package's layers, with a plan and a catalog.
    Late(&'a Late<'a>),
}

/// A workspace member that has no table of its own.
pub struct Orphan {
    /// The member's manifest.
    pub manifest: Arc<SourceText>,
    /// The table that it could inherit.
    pub workspace_table: Place,
}

/// Something that stock Cargo reads, and that `sync` would change.
pub struct Stale {
    /// Where to report it.
    pub place: Place,
    /// The table that `-Zlints` reads.
    pub root: Root,
    /// How it differs from its source.
    pub mismatch: Mismatch,
}

/// The input of the checks that need no tool.
pub struct Early<'a> {
    /// The layers to check.
    pub stack: &'a Stack,
    /// The tools that are being run.
    pub tools: &'a BTreeSet<Tool>,
}

/// The input of the checks that need a tool's catalog.
pub struct Late<'a> {
    /// The layers, and the tools that are being run.
    pub early: &'a Early<'a>,
    /// The shape that the plan's table was resolved for.
    pub shape: Shape,
    /// The compiler that the plan's table was resolved for.
    pub compiler: Compiler,
    /// The table in order.
    pub plan: &'a Plan,
    /// The catalog that the plan was made with.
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
    for &check in CHECKS {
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
    /// The check's lint name, `cargo::<name>`.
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
