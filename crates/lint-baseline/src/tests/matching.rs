//! Entries and findings are written `file lint text`, with an optional `@ build` after them. A
//! build is a list of differences from the default build of the library `foo`: see [`build`].
//! `a.rs>f` is in the item `f` of that file, and `a.rs=f` flags all of it.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::name::LintId;
use cargo_lint_table::scope::Kind;

use crate::{
    Anchor, BaselineEntry, Configuration, EntryId, FindingRef, LintStatus, LintedPackage,
    LintedUnit, Matching, Release, Sources,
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
    /// No file has an item whose path contains `old`.
    source: Option<&'a str>,
    /// The expected new findings.
    new: &'a [&'a str],
    /// The expected stale entries.
    stale: &'a [&'a str],
    /// The other expected entries that are missing from the source.
    missing: &'a [&'a str],
    /// The entries that are expected to be stale but for their compiler.
    other_compiler: &'a [&'a str],
    /// The expected indices of the findings that can't be told apart.
    copies: &'a [&'a [usize]],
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
    other_compiler: &[],
    copies: &[],
};

#[track_caller]
fn check(case: Case<'_>) {
    let parse = |lines: &[&str]| lines.iter().copied().map(entry).collect::<Vec<_>>();
    let lines = [case.entries, case.other_entries];
    let baselines = lines.map(parse);
    let catalog = catalog();
    let (before, after) = (case.before_fix.map(parse), parse(case.findings));
    let mut matching = run(&after, &baselines, &case, &catalog);
    if let Some(before) = &before {
        matching.follow_edits(&run(before, &baselines, &case, &catalog));
    }

    let new = case.findings.iter().zip(matching.matches());
    let new = new.filter_map(|(line, entry)| entry.is_none().then_some(*line));
    assert_eq!(new.collect::<Vec<_>>(), case.new, "new");
    let line = |id: EntryId| lines[id.baseline][id.index];
    let stale: Vec<_> = matching.stale().map(line).collect();
    assert_eq!(stale, case.stale, "stale, with units {:?}", case.units);
    let missing = matching.missing_from_source(&case).map(line);
    let missing: Vec<_> = missing.filter(|entry| !stale.contains(entry)).collect();
    assert_eq!(missing, case.missing, "missing");
    let other: Vec<_> = matching.stale_for_other_compilers().map(line).collect();
    assert_eq!(other, case.other_compiler, "other compiler");
    assert_eq!(matching.copies(), case.copies, "copies");
}

fn run<'a>(
    findings: &'a [BaselineEntry],
    [own, other]: &'a [Vec<BaselineEntry>; 2],
    case: &Case<'_>,
    catalog: &'a Catalog,
) -> Matching<'a> {
    let findings = findings.iter().map(|it| {
        FindingRef::new(
            &it.configuration,
            Path::new(&it.file),
            &it.lint,
            &it.text,
            &it.anchor,
        )
    });
    let package = Package(case.units.iter().copied().map(build).collect());
    let baselines = [(&own[..], package), (&other[..], Package(Vec::new()))];
    let members = if other.is_empty() { 1 } else { 2 };
    Matching::of(findings, baselines.into_iter().take(members), catalog, case)
}

impl Sources for Case<'_> {
    fn exists(&self, file: &Path) -> bool {
        file != "gone.rs" && !file.starts_with("$OUT_DIR")
    }

    fn has_item(&self, _: &Path, item: &str) -> bool {
        !item.contains("old")
    }

    fn has_text(&self, _: &Path, _: Option<&str>, key: &str) -> bool {
        self.source
            .is_none_or(|source| crate::text::key(source).contains(key))
    }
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
    let (file, anchor) = match (file.split_once('>'), file.split_once('=')) {
        (Some((file, item)), _) => (file, Anchor::Within(item.into())),
        (_, Some((file, item))) => (file, Anchor::Item(item.into())),
        _ => (file, Anchor::File),
    };
    let configuration = Rc::new(build(options).configuration);
    BaselineEntry::new(
        configuration,
        file.into(),
        lint.parse().unwrap(),
        text.into(),
        anchor,
    )
}

fn build(options: &str) -> Unit {
    let mut it = Configuration::new(Kind::Lib, "foo", "host");
    it.compiler = Some(Release::new(1, 95));
    let (mut is_silenced, mut status) = (false, LintStatus::Off);
    for option in options.split_whitespace() {
        match option.split_once('=').unwrap_or((option, "")) {
            ("doc", _) => it.doc = true,
            ("test", _) => it.test = true,
            ("bin", _) => it.kind = Kind::Bin,
            ("release", _) => it.release = true,
            ("with", _) => (it.with, status) = (true, LintStatus::On),
            ("allowed", _) => (it.allowed, status) = (true, LintStatus::Allowed),
            ("excepted", _) => status = LintStatus::Excepted,
            ("suppressed", _) => status = LintStatus::Suppressed,
            ("v1", _) => it.compiler = None,
            ("older", _) => it.compiler = Some(Release::new(1, 85)),
            ("script", _) => it.kind = Kind::BuildScript,
            ("example", _) => it.kind = Kind::Example,
            ("silenced", _) => is_silenced = true,
            ("name", name) => it.name = name.into(),
            ("platform", name) => it.platform = name.into(),
            ("profile", name) => it.lint_profile = Some(name.into()),
            ("driver", name) => it.driver = Some(name.into()),
            ("cfg", name) => it.cfg.extend([name.into()]),
            ("on", name) => it.features.extend([name.into()]),
            ("off", name) => it.without_features.extend([name.into()]),
            _ => panic!("unknown option `{option}`"),
        }
    }
    Unit {
        configuration: it,
        is_silenced,
        status,
    }
}

/// Has the targets `foo` and `bar` of every kind.
struct Package(Vec<Unit>);

struct Unit {
    configuration: Configuration,
    is_silenced: bool,
    status: LintStatus,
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
}

impl LintedUnit for Unit {
    fn configuration(&self) -> &Configuration {
        &self.configuration
    }

    fn is_incomplete(&self) -> bool {
        self.is_silenced
    }

    fn status(&self, _: &LintId) -> LintStatus {
        self.status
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
        copies: &[&[0, 1, 2]],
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
        copies: &[&[0, 1]],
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
        "driver=bevy",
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
        ("with", "allowed", true),
        ("with", "excepted", true),
        ("with allowed", "allowed", false),
        ("with allowed", "excepted", false),
        ("with allowed", "with", true),
        ("with v1", "allowed", false),
        ("with v1", "excepted", true),
        ("v1", "older", true),
        ("", "suppressed", false),
        ("", "allowed", true),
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
        findings: &[edited, new],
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

/// Checks whether `entry` excuses `finding`, and that it goes stale if not.
#[track_caller]
fn check_pair(entry: &str, finding: &str, is_excused: bool) {
    let (entries, findings) = (&[entry], &[finding]);
    check(Case {
        entries,
        findings,
        units: &["", "test", "example", "script"],
        new: if is_excused { &[] } else { findings },
        stale: if is_excused { &[] } else { entries },
        ..BASE
    });
}

#[test]
fn an_equal_text_in_another_item_is_new() {
    check_pair("a.rs>f x t", "a.rs>g x t", false);
    check_pair("a.rs>f x t", "b.rs>f x t", false);
    check_pair("a.rs>old x t", "a.rs x t", false);
    check(Case {
        entries: &["a.rs>f x t"],
        findings: &["a.rs>g x t", "a.rs>f x t"],
        new: &["a.rs>g x t"],
        ..BASE
    });
    check(Case {
        entries: &["a.rs>old x t", "a.rs>f y t"],
        findings: &["a.rs>f x t", "a.rs>f y t"],
        new: &["a.rs>f x t"],
        stale: &["a.rs>old x t"],
        ..BASE
    });
}

#[test]
fn a_finding_on_a_whole_item_is_known_by_the_item() {
    check_pair("a.rs=f x t", "a.rs=f x edited", true);
    check_pair("a.rs=f x t", "a.rs>f x t", false);
    check_pair("a.rs>f x t", "a.rs>f x edited", false);
    check_pair("a.rs=old x t", "b.rs=old x edited", true);
    check_pair("a.rs=old x t", "a.rs=new x t", true);
    check_pair("a.rs=old x t", "a.rs=new x edited", false);
}

#[test]
fn an_item_keeps_its_entries_when_it_moves_or_is_renamed() {
    for place in ["b.rs>old::f", "a.rs>new::f", "b.rs>new::f", "a.rs>old::g"] {
        check_pair("a.rs>old::f x t", &format!("{place} x t"), true);
        check_pair("a.rs>old::f x t", &format!("{place} x u"), false);
    }
    check_pair("a.rs>old::f x t", "b.rs>old::g x t", false);
    check_pair(
        "a.rs>old x ..m.start() + BRACE_LEN",
        "b.rs>g x ..m.start() + BRACE_LEN",
        true,
    );
    check_pair("gone.rs>f x t", "b.rs>f x t", true);
}

#[test]
fn an_empty_text_excuses_nothing_elsewhere() {
    check_pair("a.rs>old x ", "a.rs>old x ", true);
    check_pair("a.rs>old x ", "a.rs>new x ", false);
    check_pair("gone.rs x ", "a.rs x ", false);
    check_pair("gone.rs x  @ v1", "a.rs x ", false);
}

#[test]
fn moved_code_stays_of_its_kind() {
    let kinds = ["", "test", "example", "script"];
    for (from, to) in itertools::iproduct!(kinds, kinds) {
        check_pair(
            &format!("a.rs>old x t @ {from}"),
            &format!("b.rs>old x t @ {to}"),
            from == to,
        );
    }
    check(Case {
        entries: &["a.rs>old x t"],
        findings: &["b.rs>old x t @ test"],
        units: &["test"],
        ..BASE
    });
}

#[test]
fn an_entry_of_version_1_matches_anywhere_in_its_file() {
    check_pair("a.rs x t @ v1", "a.rs>f x t", true);
    check_pair("gone.rs x t @ v1", "a.rs>f x t", true);
    check_pair("a.rs x t", "a.rs>f x t", false);
    check(Case {
        entries: &["a.rs x t @ v1"],
        findings: &["a.rs>f x t", "a.rs>g x t"],
        new: &["a.rs>g x t"],
        copies: &[&[0, 1]],
        ..BASE
    });
}

#[test]
fn another_compilers_entry_matches_but_is_not_stale() {
    let entries = &["a.rs x t @ older", "a.rs removed t @ older"];
    check(Case {
        entries,
        findings: &["a.rs x t"],
        other_compiler: &entries[1..],
        ..BASE
    });
    check(Case {
        entries,
        source: Some(""),
        other_compiler: entries,
        missing: entries,
        ..BASE
    });
}

#[test]
fn an_entry_of_another_build_is_missing_once_its_item_is() {
    let entries = &["a.rs=old x t @ release", "a.rs=f x edited @ release"];
    check(Case {
        entries,
        source: Some("t"),
        missing: &entries[..1],
        ..BASE
    });
}

#[test]
fn a_method_of_a_type_that_stays_is_known_only_by_its_text() {
    check_pair("a.rs=A::old x t", "a.rs=B::old x other", false);
    check_pair("a.rs=A::old x t", "a.rs=B::old x t", true);
    check_pair("a.rs=old::f x t", "a.rs=new::f x other", true);
}

#[test]
fn a_fix_never_turns_a_new_finding_into_a_known_one() {
    check(Case {
        entries: &["a.rs>f x fixed"],
        before_fix: Some(&["a.rs>f x fixed", "a.rs>f x new"]),
        findings: &["a.rs>f x edited"],
        new: &["a.rs>f x edited"],
        stale: &["a.rs>f x fixed"],
        ..BASE
    });
}

#[test]
fn an_entry_follows_a_fix_that_changes_its_item_and_its_text() {
    check(Case {
        entries: &["a.rs>old x self.0"],
        before_fix: Some(&["a.rs>old x self.0"]),
        findings: &["a.rs>from x val.0"],
        ..BASE
    });
}

#[test]
fn copies_of_a_manifests_finding_in_version_1_are_not_stale() {
    let entries = &[
        "a/Cargo.toml x `b` @ v1",
        "b/Cargo.toml x `b` @ v1",
        "a/Cargo.toml x `c` @ v1",
    ];
    check(Case {
        entries,
        findings: &["b/Cargo.toml x `b`"],
        stale: &entries[2..],
        ..BASE
    });
}

#[test]
fn a_long_text_stays_known_through_a_small_edit_in_its_item() {
    let old = "if !self.0.opts.ignore { a() } else { matcher(&dir) }";
    let (entry, edited) = (&format!("a.rs>f x {old}"), old.replace(".0.", ".inner."));
    check_pair(entry, &format!("a.rs>f x {edited}"), true);
    check_pair(entry, &format!("a.rs>g x {edited}"), false);
    check_pair(
        entry,
        "a.rs>f x if !path.is_absolute() { join(path) } else { path }",
        false,
    );
    check_pair("a.rs>f x first.unwrap()", "a.rs>f x firsts.unwrap()", false);
    let edited = &*format!("a.rs>f x {edited}");
    check(Case {
        entries: &[entry],
        findings: &[edited, entry],
        new: &[edited],
        ..BASE
    });
    let other_build = &*format!("{entry} @ release");
    check(Case {
        entries: &[other_build],
        findings: &[edited],
        new: &[edited],
        ..BASE
    });
}

#[test]
fn a_parameter_stays_known_while_it_keeps_its_name_or_its_type() {
    check_pair("a.rs>f x rx: Arc<A>", "a.rs>f x rx: B", true);
    check_pair("a.rs>f x rx: Arc<A>", "a.rs>f x input: Arc<A>", true);
    check_pair("a.rs>f x rx: Arc<A>", "a.rs>f x tx: B", false);
    check_pair("a.rs>f x A::b()", "a.rs>f x A::c()", false);
}
