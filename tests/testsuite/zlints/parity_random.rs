//! Random plain tables end with `-Zlints` as they do without it, ties aside.
//!
//! `LINTS_CASES=800 LINTS_SEED=7 cargo test parity_random` searches further.

use std::cmp::Reverse;

use cargo_test_support::Project;
use cargo_test_support::prelude::*;
use itertools::Itertools as _;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom as _;
use rand::{RngExt as _, SeedableRng as _};

use super::oracle::Oracle;
use super::support::*;

const CASES: u64 = 80;

/// What decides the level of the compiler's diagnostics about bad names.
const REPORTERS: &str =
    "rust.warnings rust.warnings rust.unknown_lints rust.renamed_and_removed_lints";

const NAMES: &str = "
    rust.unused rust.dead_code rust.unused-variables rust.unsafe_code rust.bad_style
    rust.non_snake_case rust.missing_docs rust.overflowing_literals
    clippy.all clippy.pedantic clippy.correctness clippy.eq_op clippy.unwrap_used
    rustdoc.all rustdoc.broken_intra_doc_links
";

/// Misspelt, in the wrong table, renamed, removed, and feature-gated.
const ODD_NAMES: &str = "
    rust.unsafe_cod rust.aaa rust.zzz clippy.tood clippy.wrong_name rustdoc.bare_url
    rust.all rust.pedantic rust.unwrap_used rust.clippy_all clippy.unsafe_code rust.broken_intra_doc_links
    rust.unused_doc_comment clippy.drop_ref clippy.option_unwrap_used clippy.unknown_clippy_lints
    rust.box_pointers clippy.misaligned_transmute rust.intra_doc_link_resolution_failure
    rust.must_not_suspend rustdoc.missing_doc_code_examples
";

const ITEMS: [&str; 10] = [
    "#[allow(unused_variables, dead_code)] fn excused(x: u8) {}",
    "fn dead() {}",
    "pub fn unused(x: u8) {}",
    "#[allow(non_snake_case)] pub fn Loud() {}",
    "#[allow(warnings)] pub fn unsound() { unsafe { std::hint::assert_unchecked(true) } }",
    "pub fn same(x: u8) -> bool { x == x }",
    "pub fn unwraps(x: Option<u8>) -> u8 { x.unwrap() }",
    "pub fn drops(x: &u8) { drop(x) }",
    "/// [nowhere]\npub fn links() {}",
    "#[allow(no_such_lint)] pub fn names() {}",
];

/// `{}` stands for the user's flags. Without it, they go in `RUSTFLAGS` and `RUSTDOCFLAGS`.
const COMMANDS: [&str; 11] = [
    "check",
    "check --all-targets --keep-going",
    "build",
    "clippy",
    "clippy -- {}",
    "clippy -- {}",
    "rustc --lib -- {}",
    "doc",
    "rustdoc -- {}",
    "test --doc",
    "fix --lib --allow-no-vcs",
];

const FLAGS: [&str; 11] = [
    "-Dwarnings",
    "-Awarnings",
    "--cap-lints=warn",
    "--cap-lints allow",
    "-Dunknown_lints",
    "-Aunknown-lints",
    "--force-warn unknown_lints",
    "--force-warn=unused",
    "-Aunused",
    "-Dclippy::all",
    "-Wclippy::pedantic",
];

#[derive(Clone, Debug)]
struct Entry {
    /// With its tool, as in `rust.unused`.
    key: &'static str,
    level: &'static str,
    priority: i8,
}

#[derive(Clone, Debug)]
struct Case {
    entries: Vec<Entry>,
    source: String,
    command: &'static str,
    flags: String,
    is_nightly: bool,
    denies_warnings: bool,
}

#[cargo_test]
fn plain_tables_end_alike() {
    let setting = |name| {
        std::env::var(name)
            .ok()
            .map(|value| value.parse::<u64>().unwrap())
    };
    let mut rng = StdRng::seed_from_u64(setting("LINTS_SEED").unwrap_or(3389));
    let p = package("", "").build();
    let mut oracle = Oracle::ask();
    let (mut ends, mut faults) = (Vec::new(), Vec::new());
    for _ in 0..setting("LINTS_CASES").unwrap_or(CASES) {
        let mut case = Case::random(&mut rng);
        let (mut stock, mut gated) = (case.run(&p, ""), case.run(&p, "-Zlints"));
        // Only a tie excuses a difference, and then it must be gone once the tie is.
        let is_tie = stock.0 != gated.0
            && (case.has_tie(&mut oracle) || stock.1.contains("has the same priority"));
        if is_tie {
            case.spell_out_stock_order();
            (stock, gated) = (case.run(&p, ""), case.run(&p, "-Zlints"));
        }
        if stock.0 != gated.0 {
            faults.push(format!(
                "{case:?}\nwithout the gate:\n{}with it:\n{}",
                stock.1, gated.1
            ));
        }
        ends.push((stock.0, is_tie));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let passes = ends.iter().filter(|(status, _)| *status == Some(0)).count();
    let ties = ends.iter().filter(|(_, is_tie)| *is_tie).count();
    eprintln!(
        "{} cases: {passes} pass, and {ties} differ by a tie",
        ends.len()
    );
    assert!(
        (ends.len() / 4..ends.len() * 3 / 4).contains(&passes),
        "the cases are one-sided"
    );
}

impl Case {
    fn random(rng: &mut StdRng) -> Case {
        let mut keys = Vec::new();
        for (names, counts) in [(REPORTERS, 1..=2), (NAMES, 0..=4), (ODD_NAMES, 0..=3)] {
            let count = rng.random_range(counts);
            keys.extend(
                names
                    .split_whitespace()
                    .collect_vec()
                    .sample(rng, count)
                    .copied(),
            );
        }
        let entries = keys.into_iter().unique().map(|key| Entry {
            key,
            level: [
                "allow", "allow", "warn", "warn", "deny", "deny", "deny", "forbid",
            ]
            .choose(rng)
            .unwrap(),
            priority: *[-1, 0, 0, 0, 0, 1].choose(rng).unwrap(),
        });
        // The other intended difference: for `-Wall`, rustc prints a note and compiles nothing.
        let entries = entries.filter(|entry| (entry.key, entry.level) != ("rust.all", "warn"));
        let entries = entries.collect();
        let (items, flags) = (
            rng.random_range(0..4),
            *[0, 0, 1, 1, 2].choose(rng).unwrap(),
        );
        Case {
            entries,
            source: format!("//! Foo.\n{}\n", ITEMS.sample(rng, items).join("\n")),
            command: COMMANDS.choose(rng).unwrap(),
            flags: FLAGS.sample(rng, flags).join(" "),
            is_nightly: rng.random_bool(0.2),
            denies_warnings: rng.random_bool(0.15),
        }
    }

    /// The exit status and standard error.
    fn run(&self, p: &Project, gate: &str) -> (Option<i32>, String) {
        let line = |Entry {
                        key,
                        level,
                        priority,
                    }: &Entry| {
            format!("{key} = {{ level = '{level}', priority = {priority} }}")
        };
        p.set_lints(&format!(
            "[lints]\n{}",
            self.entries.iter().map(line).join("\n")
        ));
        p.change_file("src/lib.rs", &self.source);
        let mut execs = p.ungated(&format!(
            "{gate} {}",
            self.command.replace("{}", &self.flags)
        ));
        if !self.command.contains("{}") {
            execs
                .env("RUSTFLAGS", &self.flags)
                .env("RUSTDOCFLAGS", &self.flags);
        }
        execs
            .env("RUSTC_BOOTSTRAP", if self.is_nightly { "1" } else { "-1" })
            .env(
                "CARGO_BUILD_WARNINGS",
                if self.denies_warnings { "deny" } else { "warn" },
            );
        let output = execs.build_command().output().unwrap();
        (
            output.status.code(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    /// Whether two entries of one priority disagree about a lint.
    fn has_tie(&self, oracle: &mut Oracle) -> bool {
        // The compiler's account leaves out rustdoc's lints.
        let is_rustdocs = |key: &str| key.starts_with("rustdoc.") || key.contains("intra_doc_link");
        let mut members = |key: &str| {
            oracle.members(
                &key.trim_start_matches("rust.")
                    .replace('.', "::")
                    .replace('-', "_"),
            )
        };
        self.entries.iter().array_combinations().any(|[a, b]| {
            a.priority == b.priority
                && a.level != b.level
                && ((is_rustdocs(a.key) && is_rustdocs(b.key))
                    || !members(a.key).is_disjoint(&members(b.key)))
        })
    }

    fn spell_out_stock_order(&mut self) {
        let name = |entry: &Entry| entry.key.split_once('.').unwrap().1;
        self.entries
            .sort_by_key(|entry| (entry.priority, Reverse(name(entry)), entry.level));
        for (priority, entry) in (0..).zip(&mut self.entries) {
            entry.priority = priority;
        }
    }
}
