//! Holds real projects' lint settings against the compiler's account of the levels.
//!
//! The settings are not ours to keep, so `cargo xtask oracle` names their directorys.

use std::collections::BTreeMap;
use std::path::Path;

use cargo_test_support::Project;
use cargo_test_support::prelude::*;

use crate::zlints::oracle::{Oracle, differences};
use crate::zlints::support::*;

/// The text of each file, by its name without `.toml`.
fn files_in(variable: &str) -> BTreeMap<String, String> {
    let dir = std::env::var(variable).expect("run this through `cargo xtask oracle`");
    let paths = Path::new(&dir)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| {
        let name = path
            .file_name()?
            .to_str()?
            .strip_suffix(".toml")?
            .to_owned();
        Some((name, std::fs::read_to_string(path).unwrap()))
    };
    let files: BTreeMap<_, _> = paths.filter_map(read).collect();
    assert!(!files.is_empty(), "no TOML file in `{dir}`");
    files
}

fn migrate(p: &Project, name: &str) {
    let report = stderr(&mut p.gated("lints migrate --allow-no-vcs"));
    assert!(report.contains("Wrote"), "{name}: {report}");
    p.gated("lints migrate")
        .with_stderr_contains("[FINISHED] nothing to migrate")
        .run();
    println!("{name}\n{report}");
}

#[cargo_test]
#[ignore = "needs a folder of tables"]
fn tables_give_the_levels_of_the_rules() {
    let tables = files_in("LINT_TABLES");
    let names: Vec<_> = (0..tables.len())
        .map(|number| format!("t{number}"))
        .collect();
    let members: Vec<_> = names
        .iter()
        .zip(tables.values())
        .map(|(name, table)| (&**name, &**table, ""))
        .collect();
    let mut check = workspace("", &members).build().gated("check");
    // A table that denies `unknown_lints` may rightly fail its own checks.
    check.env(
        "CARGO_ENCODED_RUSTFLAGS",
        "--cap-lints=allow\x1f-Aunknown_lints\x1f-Arenamed_and_removed_lints",
    );
    let flags = flags_for_clippy(check);

    let mut oracle = Oracle::ask();
    let mut failures = 0;
    for (name, (file, text)) in names.iter().zip(&tables) {
        let table: toml::Table = text.parse().unwrap();
        let faults = oracle.faults(table["lints"].as_table().unwrap(), &flags[name]);
        println!(
            "{file}: {}",
            if faults.is_empty() {
                "ok".to_owned()
            } else {
                faults.join(", ")
            }
        );
        failures += usize::from(!faults.is_empty());
    }
    println!(
        "{} of {} tables give the right levels",
        tables.len() - failures,
        tables.len()
    );
    assert_eq!(failures, 0);
}

/// `x+member-y.toml` is a member's edited copy of the workspace's table `x.toml`.
#[cargo_test]
#[ignore = "needs a folder of tables"]
fn copies_keep_their_levels_as_overrides() {
    let tables = files_in("LINT_TABLES");
    let oracle = Oracle::ask();
    for (name, copy) in &tables {
        let Some((original, _)) = name.split_once("+member-") else {
            continue;
        };
        let root = tables[original].replace("[lints", "[workspace.lints");
        let p = workspace_at(name, &root, &[("copy", copy, ""), ("heir", INHERIT, "")]).build();
        let before = flags_for_clippy(p.gated("check --target-dir before"));
        migrate(&p, name);
        let member = p.read_file("crates/copy/Cargo.toml");
        assert!(member.contains("workspace = true"), "{member}");
        println!("{member}");
        for (member, after) in flags_for_clippy(p.gated("check")) {
            assert_eq!(
                differences(&oracle.levels(&before[&member]), &oracle.levels(&after)),
                [""; 0],
                "{name}"
            );
        }
    }
}

/// The files end in `.config.toml`, `.Cranky.toml` or `.clippy.toml`.
#[cargo_test]
#[ignore = "needs a folder of legacy settings"]
fn legacy_settings_keep_their_levels() {
    let oracle = Oracle::ask();
    for (name, text) in files_in("LINT_LEGACY") {
        let settings: toml::Table = text.parse().unwrap();
        let strings = |list: Option<&toml::Value>| -> Vec<String> {
            let list = list.and_then(toml::Value::as_array).into_iter().flatten();
            list.map(|item| item.as_str().unwrap().to_owned()).collect()
        };
        let (path, flags): (_, Vec<String>) = match name.rsplit('.').next().unwrap() {
            "config" => {
                let targets = settings
                    .get("target")
                    .and_then(toml::Value::as_table)
                    .into_iter()
                    .flat_map(|targets| targets.values());
                let lists = settings
                    .get("build")
                    .into_iter()
                    .chain(targets)
                    .flat_map(|table| strings(table.get("rustflags")));
                (
                    ".cargo/config.toml",
                    lists
                        .filter(|word| {
                            ["-A", "-W", "-D", "-F"]
                                .iter()
                                .any(|flag| word.starts_with(flag))
                        })
                        .collect(),
                )
            }
            "Cranky" => {
                let flags = |level| {
                    strings(settings.get(level))
                        .into_iter()
                        .map(move |lint| format!("--{level}={lint}"))
                };
                (
                    "Cranky.toml",
                    ["deny", "warn", "allow"]
                        .into_iter()
                        .flat_map(flags)
                        .collect(),
                )
            }
            _ => ("clippy.toml", Vec::new()),
        };

        let p = package_at(&name, "", "").file(path, &text).build();
        migrate(&p, &name);
        let after = &flags_for_clippy(p.gated("check"))["foo"];
        assert_eq!(
            differences(&oracle.levels(&flags.join(" ")), &oracle.levels(after)),
            [""; 0],
            "{name}"
        );
        if path == "clippy.toml" {
            let metadata = p.gated("metadata --format-version 1").run_json();
            assert_eq!(
                metadata["packages"][0]["lints"]["clippy"]["metadata"],
                serde_json::to_value(settings).unwrap(),
                "{name}"
            );
        }
    }
}
