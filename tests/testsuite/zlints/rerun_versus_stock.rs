//! After edits that the fingerprint misses, a build is right wherever it is without `-Zlints`.

use cargo_test_support::prelude::*;
use cargo_test_support::{Project, paths};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom as _;
use rand::{RngExt as _, SeedableRng as _};

use super::support::*;

const BASE: &str = r#"//! Base.
#![cfg_attr(doc, doc = include_str!("../../../README.md"))]
pub fn f(x: Option<u8>) -> bool { x.is_none_or(|v| v > 1) }
#[allow(warnings)] fn quiet() {}
#[expect(dead_code)] fn expected() {}
#[cfg(clippy)] mod linted;
"#;

const TABLES: [&str; 4] = [
    "",
    "rust.warnings = 'deny'",
    "clippy.negative_feature_names = 'warn'",
    "rust.trivial_casts = 'warn'",
];

/// What a member's manifest has, besides its name.
#[derive(Clone, Copy, Debug)]
struct Member {
    rust_version: &'static str,
    feature: &'static str,
    table: &'static str,
}

#[cargo_test]
fn linting() {
    let commands = [
        "clippy",
        "clippy",
        "clippy -- -Dwarnings",
        "clippy -- -Dwarnings",
        "clippy --no-deps -p app",
        "clippy --no-deps -p base",
    ];
    compare_with_stock(1, &commands, 24);
}

#[cargo_test]
fn running_and_documenting() {
    compare_with_stock(2, &["run", "run", "doc -p base"], 16);
}

fn compare_with_stock(seed: u64, commands: &[&str], steps: usize) {
    // A longer search: `LINTS_SEED=7 cargo test rerun_versus_stock`.
    let offset = std::env::var("LINTS_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap() * 100);
    let rng = &mut StdRng::seed_from_u64(seed + offset);
    let first = Member {
        rust_version: "1.85",
        feature: "std",
        table: "",
    };
    let mut checkouts = ["one", "two"].map(|name| (checkout(name, first), [first; 2]));
    let (mut current, mut history, mut outcomes) = (0, Vec::new(), Vec::new());
    for step in 0..steps {
        current ^= usize::from(rng.random_bool(0.2));
        let (p, members) = &mut checkouts[current];
        let member = rng.random_range(0..2);
        match rng.random_range(0..6) {
            0 => members[0].rust_version = ["1.85", "1.75"].choose(rng).unwrap(),
            1 => members[member].feature = ["std", "no-std"].choose(rng).unwrap(),
            2 => p.change_file(
                "README.md",
                &format!("Step{step} {}", ["", "[nowhere]"].choose(rng).unwrap()),
            ),
            _ => members[member].table = TABLES.choose(rng).unwrap(),
        }
        write_manifests(p, *members);
        let command = commands.choose(rng).unwrap();
        history.push(format!("checkout {current}: {members:?}: {command}"));

        let ours = outcome(p, "-Zlints", command, "ours");
        let stock = outcome(p, "", command, "stock");
        if ours != stock {
            paths::root().join("clean").rm_rf();
            let clean = outcome(p, "", command, "clean");
            assert!(
                ours == clean || stock != clean,
                "{ours:#?} is not {clean:#?} after {history:#?}"
            );
        }
        outcomes.push(ours);
    }
    outcomes.sort();
    outcomes.dedup();
    assert!(
        outcomes.len() > 2,
        "this seed tests too little: {outcomes:?}"
    );
}

fn checkout(name: &str, member: Member) -> Project {
    let p = workspace_at(name, "", &[("base", "", BASE)])
        .file("crates/base/src/linted.rs", "")
        .file(
            "crates/app/src/main.rs",
            &format!("fn main() {{ println!(\"{name}\") }}"),
        )
        .file("crates/app/Cargo.toml", "")
        .file("README.md", name)
        .build();
    write_manifests(&p, [member; 2]);
    p
}

fn write_manifests(p: &Project, members: [Member; 2]) {
    let dependencies = [("base", ""), ("app", "base.path = '../base'")];
    for ((name, dependency), member) in dependencies.into_iter().zip(members) {
        let Member {
            rust_version,
            feature,
            table,
        } = member;
        let rest = format!(
            "rust-version = '{rust_version}'\n[features]\n{feature} = []\n[dependencies]\n{dependency}\n[lints]\n{table}"
        );
        let (path, text) = (
            format!("crates/{name}/Cargo.toml"),
            manifest(name, &rest).replace("2024", "2021"),
        );
        if p.read_file(&path) != text {
            p.change_file(&path, &text);
        }
    }
}

/// The exit status, the program's output or the README's text in the docs, and each lint that fired.
fn outcome(p: &Project, flag: &str, command: &str, target: &str) -> Vec<String> {
    let target = paths::root().join(target);
    let (name, rest) = command.split_once(' ').unwrap_or((command, ""));
    let mut cargo = p.ungated(&format!("{flag} {name} --message-format json {rest}"));
    cargo.env("CARGO_TARGET_DIR", &target);
    let output = cargo.build_command().output().unwrap();
    let describe = |line: &str| match serde_json::from_str::<serde_json::Value>(line) {
        Ok(json) => Some(json["message"]["code"]["code"].as_str()?.to_owned()),
        Err(_) => Some(line.to_owned()),
    };
    let mut outcome: Vec<_> = str::from_utf8(&output.stdout)
        .unwrap()
        .lines()
        .filter_map(describe)
        .collect();
    outcome.sort();
    if name == "doc" && output.status.success() {
        let page = std::fs::read_to_string(target.join("doc/base/index.html")).unwrap();
        outcome.extend(
            page.rsplit("Base.")
                .next()
                .and_then(|rest| rest.split('<').next())
                .map(str::to_owned),
        );
    }
    outcome.push(output.status.to_string());
    outcome
}
