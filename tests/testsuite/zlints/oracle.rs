//! The lint levels that the compiler reports, and what the rules say that they should be.
//!
//! Nothing here uses the engine: even the members of a group come from the compiler.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use rand::RngExt as _;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom as _;

use super::support::toolchain_program;

/// The level of every lint of rustc and clippy.
pub type LevelByLint = BTreeMap<String, String>;

pub const LEVELS: [&str; 4] = ["allow", "warn", "deny", "forbid"];

/// Groups within groups, groups that overlap, an alias, an old name and `warnings`.
const NAMES: [&str; 20] = [
    "rust.unused",
    "rust.dead_code",
    "rust.unused_variables",
    "rust.rust_2018_idioms",
    "rust.rust_2021_compatibility",
    "rust.bare_trait_objects",
    "rust.unused_extern_crates",
    "rust.bad_style",
    "rust.non_snake_case",
    "rust.unused_doc_comment",
    "rust.unsafe_code",
    "rust.warnings",
    "clippy.all",
    "clippy.style",
    "clippy.correctness",
    "clippy.pedantic",
    "clippy.needless_return",
    "clippy.similar_names",
    "clippy.eq_op",
    "clippy.unwrap_used",
];

/// Lines such as `rust.unused = { level = "deny", priority = -1 }`, for a `[lints]` table.
pub fn random_entries(rng: &mut StdRng, count: usize) -> Vec<String> {
    let names: Vec<_> = NAMES.sample(rng, count).collect();
    let entry = |name| {
        let level = LEVELS[[0, 0, 0, 1, 1, 1, 2, 2, 2, 3][rng.random_range(..10_usize)]];
        match [-1, 0, 0, 0, 1].choose(rng).unwrap() {
            0 => format!("{name} = \"{level}\""),
            priority => format!("{name} = {{ level = \"{level}\", priority = {priority} }}"),
        }
    };
    names.into_iter().map(entry).collect()
}

pub struct Oracle {
    driver: PathBuf,
    defaults: LevelByLint,
    members: BTreeMap<String, BTreeSet<String>>,
}

struct Entry {
    name: String,
    level: String,
    priority: i64,
    members: BTreeSet<String>,
}

impl Oracle {
    pub fn ask() -> Oracle {
        let mut oracle = Oracle {
            driver: toolchain_program("clippy-driver"),
            defaults: LevelByLint::new(),
            members: BTreeMap::new(),
        };
        oracle.defaults = oracle.levels("");
        oracle
    }

    pub fn levels(&self, flags: &str) -> LevelByLint {
        let output = Command::new(&self.driver)
            .env("RUSTC_BOOTSTRAP", "1")
            .args([
                "-Zunstable-options",
                "--print=crate-root-lint-levels",
                "--edition=2024",
                "-",
            ])
            .args(flags.split_whitespace())
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let lines = str::from_utf8(&output.stdout).unwrap().lines();
        let levels: LevelByLint = lines
            .filter_map(|line| line.split_once('='))
            // The option that prints the levels also loads the lints for rustc's own source.
            .filter(|(lint, _)| !lint.starts_with("rustc::"))
            .map(|(lint, level)| (lint.into(), level.into()))
            .collect();
        assert!(
            levels.contains_key("clippy::eq_op"),
            "no levels for `{flags}`: {output:?}"
        );
        levels
    }

    /// Where the levels that `flags` give are not those that the rules of order give for `table`.
    pub fn faults(&mut self, table: &toml::Table, flags: &str) -> Vec<String> {
        let entries = self.entries(table);
        let of_warnings = entries.iter().find(|entry| entry.name == "warnings");
        let of_warnings = of_warnings.map_or("warn", |entry| &entry.level);
        // A few lints do not heed `warnings`.
        let heeding = self.levels(&format!("--{of_warnings}=warnings"));

        let mut faults = Vec::new();
        for (lint, actual) in self.levels(flags) {
            let mut expected = rule(&lint, &entries, &self.defaults[&lint]);
            let is_deaf = self.defaults[&lint] == "warn" && heeding[&lint] == "warn";
            if !is_deaf && expected.remove("warn") {
                expected.insert(of_warnings);
            }
            if !expected.contains(actual.as_str()) {
                faults.push(format!("`{lint}` is {actual}, not {expected:?}"));
            }
        }
        faults
    }

    fn entries(&mut self, table: &toml::Table) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (tool, prefix) in [("rust", ""), ("clippy", "clippy::")] {
            for (name, value) in table
                .get(tool)
                .and_then(toml::Value::as_table)
                .into_iter()
                .flatten()
            {
                let name = format!("{prefix}{}", name.replace('-', "_"));
                entries.push(Entry {
                    level: value
                        .get("level")
                        .unwrap_or(value)
                        .as_str()
                        .unwrap()
                        .to_owned(),
                    priority: value
                        .get("priority")
                        .map_or(0, |priority| priority.as_integer().unwrap()),
                    members: self.members(&name),
                    name,
                });
            }
        }
        entries
    }

    pub fn members(&mut self, name: &str) -> BTreeSet<String> {
        if self.defaults.contains_key(name) {
            return BTreeSet::from([name.to_owned()]);
        }
        if !self.members.contains_key(name) {
            let levels = self.levels(&format!("--forbid={name}")).into_iter();
            let forbidden = levels
                .filter(|(_, level)| level == "forbid")
                .map(|(lint, _)| lint);
            self.members.insert(name.to_owned(), forbidden.collect());
        }
        self.members[name].clone()
    }
}

/// The levels that the rules permit: more than one only where the most specific entries disagree.
fn rule<'a>(lint: &str, entries: &'a [Entry], default: &'a str) -> BTreeSet<&'a str> {
    let mut touching: Vec<_> = entries
        .iter()
        .filter(|entry| entry.members.contains(lint))
        .collect();
    if touching.iter().any(|entry| entry.level == "forbid") {
        return BTreeSet::from(["forbid"]);
    }
    if lint == "clippy::lint_groups_priority" && touching.iter().all(|entry| entry.name != lint) {
        return BTreeSet::from(["allow"]);
    }
    let Some(highest) = touching.iter().map(|entry| entry.priority).max() else {
        return BTreeSet::from([default]);
    };
    touching.retain(|entry| entry.priority == highest);
    let contains_another = |outer: &Entry| {
        touching.iter().any(|inner| {
            inner.members.len() < outer.members.len() && inner.members.is_subset(&outer.members)
        })
    };
    touching
        .iter()
        .filter(|entry| !contains_another(entry))
        .map(|entry| entry.level.as_str())
        .collect()
}

/// The lints whose levels differ, apart from the one that `-Zlints` allows by itself.
pub fn differences(a: &LevelByLint, b: &LevelByLint) -> Vec<String> {
    let differing = a
        .iter()
        .filter(|(lint, level)| b[*lint] != **level && *lint != "clippy::lint_groups_priority");
    differing
        .map(|(lint, level)| format!("{lint}: {level} and {}", b[lint]))
        .collect()
}
