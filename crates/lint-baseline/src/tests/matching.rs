//! Entries and findings are written `file lint text`, with an optional `@ build` after them. A
//! build is a list of differences from the default build of the library `foo`: see [`build`].

use std::path::{Path, PathBuf};
use std::rc::Rc;

use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::name::LintId;
use cargo_lint_table::scope::Kind;

use crate::{
    BaselineEntry, Configuration, EntryId, FindingRef, LintedPackage, LintedUnit, Matching,
};

struct Case<'a> {
    entries: &'a [&'a str],
    /// The entries of a second member, which is not selected.
    other_entries: &'a [&'a str],
    findings: &'a [&'a str],
    /// The findings before a fix, if `findings` are those after it.
    before_fix: Option<&'a [&'a str]>,
    /// The builds of the run.
    units: &'a [&'a str],
    /// The text of every file. `gone.rs` does not exist, and `$OUT_DIR` never does.
    source: Option<&'a str>,
    /// The expected new findings.
    new: &'a [&'a str],
    /// The expected stale entries.
    stale: &'a [&'a str],
    /// The expected entries that are missing from the source.
    missing: &'a [&'a str],
}

const BASE: Case<'_> = Case {
    entries: &[],
    other_entries: &[],
    findings: &[],
    before_fix: None,
    units: &[""],
    source: None,
    new: &[],
    stale: &[],
    missing: &[],
};

#[track_caller]
fn check(case: Case<'_>) {
    let parse = |lines: &[&str]| lines.iter().copied().map(entry).collect::<Vec<_>>();
    let lines = [case.entries, case.other_entries];
    let baselines = lines.map(parse);
    let catalog = catalog();
    let (before, after) = (case.before_fix.map(parse), parse(case.findings));
    let mut matching = run(&after, &baselines, case.units, &catalog);
    if let Some(before) = &before {
        matching.follow_edits(&run(before, &baselines, case.units, &catalog));
    }

    let new = case.findings.iter().zip(matching.matches());
    let new = new.filter_map(|(line, entry)| entry.is_none().then_some(*line));
    assert_eq!(new.collect::<Vec<_>>(), case.new, "new");
    let line = |id: EntryId| lines[id.baseline][id.index];
    let stale: Vec<_> = matching.stale().map(line).collect();
    assert_eq!(stale, case.stale, "stale, with units {:?}", case.units);
    let missing = matching.missing_from_source(|_| case.source.map(str::to_owned));
    let missing: Vec<_> = missing.into_iter().map(line).collect();
    assert_eq!(missing, case.missing, "missing");
}

fn run<'a>(
    findings: &'a [BaselineEntry],
    [own, other]: &'a [Vec<BaselineEntry>; 2],
    units: &[&str],
    catalog: &'a Catalog,
) -> Matching<'a> {
    let findings = findings
        .iter()
        .map(|it| FindingRef::new(&it.configuration, Path::new(&it.file), &it.lint, &it.text));
    let package = Package(units.iter().copied().map(build).collect());
    let baselines = [(&own[..], package), (&other[..], Package(Vec::new()))];
    Matching::of(findings, baselines, catalog, other.is_empty())
}

/// Lists `x` and `y`. `old` was renamed to `x`, and `removed` was removed.
fn catalog() -> Catalog {
    let mut catalog = Catalog::from_help("Lint checks:\nx  warn  x\ny  warn  y").unwrap();
    let id = |name: &str| name.parse::<LintId>().unwrap();
    catalog.unlisted.extend([
        (id("old"), Unlisted::Renamed(id("x"))),
        (id("removed"), Unlisted::Removed(String::new())),
    ]);
    catalog
}

fn entry(line: &str) -> BaselineEntry {
    let (finding, options) = line.split_once(" @ ").unwrap_or((line, ""));
    let (file, rest) = finding.split_once(' ').unwrap();
    let (lint, text) = rest.split_once(' ').unwrap();
    let configuration = Rc::new(build(options).configuration);
    BaselineEntry::new(
        configuration,
        file.into(),
        lint.parse().unwrap(),
        text.into(),
    )
}

fn build(options: &str) -> Unit {
    let mut it = Configuration::new(Kind::Lib, "foo", "host");
    let mut is_silenced = false;
    for option in options.split_whitespace() {
        match option.split_once('=').unwrap_or((option, "")) {
            ("doc", _) => it.doc = true,
            ("test", _) => it.test = true,
            ("bin", _) => it.kind = Kind::Bin,
            ("release", _) => it.release = true,
            ("with", _) => it.with = true,
            ("silenced", _) => is_silenced = true,
            ("name", name) => it.name = name.into(),
            ("platform", name) => it.platform = name.into(),
            ("profile", name) => it.lint_profile = Some(name.into()),
            ("cfg", name) => it.cfg.extend([name.into()]),
            ("on", name) => it.features.extend([name.into()]),
            ("off", name) => it.without_features.extend([name.into()]),
            _ => panic!("unknown option `{option}`"),
        }
    }
    Unit {
        configuration: it,
        is_silenced,
    }
}

/// Has the targets `foo` and `bar` of every kind.
struct Package(Vec<Unit>);

/// Enables lints only if it was built `with` them.
struct Unit {
    configuration: Configuration,
    is_silenced: bool,
}

impl LintedPackage for Package {
    fn units(&self) -> impl Iterator<Item = &impl LintedUnit> {
        self.0.iter()
    }

    fn has_target(&self, _: Kind, name: &str) -> bool {
        matches!(name, "foo" | "bar")
    }

    fn path_of(&self, entry: &BaselineEntry) -> PathBuf {
        PathBuf::from(&entry.file)
    }

    fn file_exists(&self, path: &Path) -> bool {
        path != "gone.rs" && !path.starts_with("$OUT_DIR")
    }
}

impl LintedUnit for Unit {
    fn configuration(&self) -> &Configuration {
        &self.configuration
    }

    fn is_silenced(&self) -> bool {
        self.is_silenced
    }

    fn is_enabled(&self, _: &LintId) -> bool {
        self.configuration.with
    }
}

const A: &str = "a.rs x f(1)";
const IN_TEST: &str = "a.rs x f(1) @ test";
const IN_B: &str = "b.rs x f(1)";
const GONE: &str = "gone.rs x f(1)";

#[test]
fn a_match_needs_the_same_file_lint_and_text() {
    check(Case {
        entries: &[A],
        findings: &["a.rs x f( 1, )"],
        ..BASE
    });
    for other in [IN_B, "a.rs y f(1)", "a.rs x f(2)"] {
        check(Case {
            entries: &[A],
            findings: &[other],
            new: &[other],
            stale: &[A],
            ..BASE
        });
    }
}

#[test]
fn equal_texts_are_a_multiset() {
    check(Case {
        entries: &[A, A],
        findings: &[A, A],
        ..BASE
    });
    check(Case {
        entries: &[A, A],
        findings: &[A, A, A],
        new: &[A],
        ..BASE
    });
    check(Case {
        entries: &[A, A],
        findings: &[A],
        stale: &[A],
        ..BASE
    });
}

#[test]
fn a_renamed_file_is_known_and_a_copied_one_is_new() {
    check(Case {
        entries: &[GONE],
        findings: &[A],
        ..BASE
    });
    check(Case {
        entries: &[A],
        findings: &[IN_B, A],
        new: &[IN_B],
        ..BASE
    });
    check(Case {
        entries: &[GONE],
        findings: &[A, IN_B],
        new: &[IN_B],
        ..BASE
    });
}

#[test]
fn a_file_with_entries_is_not_the_new_name_of_another() {
    check(Case {
        entries: &[A, GONE],
        findings: &[A, A],
        new: &[A],
        stale: &[GONE],
        ..BASE
    });
}

#[test]
fn a_renamed_lint_is_matched_and_pruned_under_its_new_name() {
    let old = "a.rs old f(1)";
    check(Case {
        entries: &[old],
        findings: &[A],
        ..BASE
    });
    check(Case {
        entries: &[old],
        stale: &[old],
        ..BASE
    });
}

#[test]
fn a_removed_lint_is_stale_and_one_of_another_tool_is_kept() {
    let removed = "a.rs removed f(1) @ platform=other";
    check(Case {
        entries: &[removed, "a.rs clippy::x f(1)"],
        stale: &[removed],
        ..BASE
    });
}

#[test]
fn an_entry_for_test_code_matches_only_test_code() {
    check(Case {
        entries: &[IN_TEST],
        findings: &[A],
        new: &[A],
        ..BASE
    });
    check(Case {
        entries: &[A],
        findings: &[IN_TEST],
        ..BASE
    });
    check(Case {
        entries: &[IN_TEST],
        findings: &["a.rs x f(1) @ test name=bar"],
        ..BASE
    });
}

#[test]
fn of_equal_entries_the_one_of_the_fixed_target_is_stale() {
    let units = &["", "test", "name=bar"];
    for other in [IN_TEST, "a.rs x f(1) @ name=bar"] {
        let entries = &[A, other];
        check(Case {
            entries,
            units,
            findings: &[A],
            stale: &[other],
            ..BASE
        });
        check(Case {
            entries,
            units,
            findings: &[other],
            stale: &[A],
            ..BASE
        });
    }
}

#[test]
fn of_equal_entries_the_examined_one_matches_first() {
    let release = "a.rs x f(1) @ release";
    check(Case {
        entries: &[A, release],
        findings: &[A],
        ..BASE
    });
    check(Case {
        entries: &[release, A],
        findings: &[A],
        ..BASE
    });
}

#[test]
fn only_a_build_that_covers_an_entry_makes_it_stale() {
    let check_builds = |recorded: &str, unit: &str, is_stale: bool| {
        let entries = &[&*format!("{A} @ {recorded}")];
        let stale = if is_stale { &entries[..] } else { &[] };
        check(Case {
            entries,
            units: &[unit],
            stale,
            ..BASE
        });
    };
    for option in [
        "doc",
        "test",
        "bin",
        "release",
        "name=bar",
        "platform=other",
        "profile=ci",
        "cfg=a",
    ] {
        check_builds(option, option, true);
        check_builds(option, "", false);
        check_builds("", option, false);
    }
    for (recorded, unit, is_stale) in [
        ("on=a off=b", "on=a off=b", true),
        ("on=a", "off=a", false),
        ("off=a", "on=a", false),
        ("on=deleted", "on=added", true),
        ("name=deleted", "", true),
        ("name=deleted bin", "", false),
        ("with", "with", true),
        ("with", "", false),
        ("", "with", true),
        ("", "silenced", false),
    ] {
        check_builds(recorded, unit, is_stale);
    }
}

#[test]
fn an_entry_of_a_deleted_file_is_stale_in_any_build() {
    let gone = "gone.rs x f(1) @ platform=other";
    let generated = "$OUT_DIR/a.rs x f(1) @ platform=other";
    check(Case {
        entries: &[generated, gone],
        stale: &[gone],
        ..BASE
    });
}

#[test]
fn an_entry_of_another_build_is_missing_once_its_text_is() {
    let entries = &["a.rs x f(1) @ release", "a.rs x `name` @ release", A];
    let case = Case {
        entries,
        stale: &[A],
        ..BASE
    };
    check(Case {
        source: Some("g(); f(\n    1,\n);"),
        ..case
    });
    check(Case {
        source: Some("f(2)"),
        missing: &entries[..1],
        ..case
    });
    check(Case {
        source: None,
        ..case
    });
}

#[test]
fn entries_of_an_unselected_member_match_but_are_never_pruned() {
    let shared = "../shared.rs x g()";
    let other_entries = &[shared, A, GONE, "a.rs removed f(1)"];
    check(Case {
        other_entries,
        findings: &[shared],
        source: Some(""),
        ..BASE
    });
}

#[test]
fn a_file_outside_the_package_is_stale_only_in_a_run_of_all_members() {
    let entries = &["../shared.rs x f(1)"];
    check(Case {
        entries,
        stale: entries,
        ..BASE
    });
    check(Case {
        entries,
        other_entries: &[IN_B],
        ..BASE
    });
}

#[test]
fn a_fix_keeps_known_findings_known_and_new_ones_new() {
    let (edited, new) = ("a.rs x f(2)", "a.rs x g()");
    let case = Case {
        entries: &[A],
        before_fix: Some(&[A, new]),
        ..BASE
    };
    check(Case {
        findings: &[new, edited],
        new: &[new],
        ..case
    });
    check(Case {
        findings: &[new],
        new: &[new],
        stale: &[A],
        ..case
    });
    check(Case {
        findings: &[IN_B],
        new: &[IN_B],
        stale: &[A],
        ..case
    });
    check(Case {
        before_fix: Some(&[]),
        findings: &[edited],
        new: &[edited],
        stale: &[A],
        ..case
    });
}

#[test]
fn a_test_entry_excuses_no_other_code_after_a_rename_or_a_fix() {
    check(Case {
        entries: &["gone.rs x f(1) @ test"],
        findings: &[A],
        new: &[A],
        stale: &["gone.rs x f(1) @ test"],
        ..BASE
    });
    check(Case {
        entries: &[IN_TEST],
        before_fix: Some(&[IN_TEST]),
        findings: &["a.rs x f(2)"],
        new: &["a.rs x f(2)"],
        ..BASE
    });
}
