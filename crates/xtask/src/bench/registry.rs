//! Workspaces of real crates, which the registry supplies when the benchmark runs.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context as _, Result};
use cargo_zlints_vendor::Tree;
use toml_edit::DocumentMut;

use super::pair::{Change, QUIET_RUST_LINTS};
use crate::repository::{cargo, read, stdout};

/// Names and versions.
pub const AUTOMATA: (&str, &str) = ("regex-automata", "0.4.14");
const BASE: (&str, &str) = ("memchr", "2.8.0");
pub const ALL: [(&str, &str); 5] = [
    ("regex", "1.12.3"),
    AUTOMATA,
    ("regex-syntax", "0.8.10"),
    ("aho-corasick", "1.1.4"),
    BASE,
];

/// The base has a table of its own, since stock Cargo can't override an inherited one.
const ALL_TABLES: &[&str] = &["Cargo.toml", "memchr/Cargo.toml"];
const SOURCE_FORMS: &[&str] = &["{ 0x5eed_0001 }", "{ 0x5eed_0002 }"];

pub const RUST: Change = Change {
    files: ALL_TABLES,
    forms: QUIET_RUST_LINTS,
};
pub const BASE_RUST: Change = Change {
    files: &["memchr/Cargo.toml"],
    ..RUST
};
pub const LONE_RUST: Change = Change {
    files: &["Cargo.toml"],
    ..RUST
};
pub const CLIPPY: Change = Change {
    files: ALL_TABLES,
    forms: &[
        "mem_forget",
        "print_stderr",
        "rc_mutex",
        "filetype_is_file",
        "create_dir",
        "float_cmp_const",
    ],
};
pub const BASE_SOURCE: Change = Change {
    files: &["memchr/src/lib.rs"],
    forms: SOURCE_FORMS,
};
pub const AUTOMATA_SOURCE: Change = Change {
    files: &["regex-automata/src/lib.rs"],
    forms: SOURCE_FORMS,
};

/// `members` of [`ALL`] become local, and the rest stay in the registry.
pub fn workspace(dir: &Path, members: &[(&str, &str)]) -> Result<()> {
    // Their authors did not write for today's clippy, so nothing is denied.
    let lints = format!(
        "rust.{} = \"warn\"\nclippy.{} = \"warn\"\nclippy.correctness = {{ level = \"warn\", priority = -1 }}\n",
        RUST.forms[0], CLIPPY.forms[0]
    );
    let mut root = format!(
        "[workspace]\nresolver = \"3\"\nmembers = {:?}\n",
        Vec::from_iter(members.iter().map(|member| member.0))
    );
    root += &format!("[workspace.lints]\n{lints}[patch.crates-io]\n");
    for &(name, version) in members {
        root += &format!("{name}.path = \"{name}\"\n");
        let mut tree = download(name, version)?;
        let mut manifest: DocumentMut = tree.text("Cargo.toml")?.parse()?;
        for key in [
            "dev-dependencies",
            "test",
            "bench",
            "example",
            "profile",
            "lints",
        ] {
            manifest.remove(key);
        }
        let table = if (name, version) == BASE {
            &lints
        } else {
            "workspace = true\n"
        };
        tree.insert("Cargo.toml", format!("{manifest}\n[lints]\n{table}"));
        let edited = format!(
            "\n/// Edited.\npub fn edited() -> u32 {}\n",
            SOURCE_FORMS[0]
        );
        tree.insert("src/lib.rs", tree.text("src/lib.rs")?.to_owned() + &edited);
        tree.write_to(&dir.join(name))?;
    }
    Ok(std::fs::write(dir.join("Cargo.toml"), root)?)
}

/// All of the crates, with each lint that fires in them allowed at their roots.
pub fn without_warnings(dir: &Path) -> Result<()> {
    workspace(dir, &ALL)?;
    let edited = CLIPPY.forms.iter().map(|lint| format!("-Wclippy::{lint}"));
    let mut clippy = cargo(dir);
    clippy.args([
        "clippy",
        "--quiet",
        "--message-format=json",
        "--target-dir",
        "../survey",
        "--",
    ]);
    let code = |line: &str| {
        let line: serde_json::Value = serde_json::from_str(line).ok()?;
        Some(line["message"]["code"]["code"].as_str()?.to_owned())
    };
    let lints: BTreeSet<_> = stdout(clippy.args(edited))?
        .lines()
        .filter_map(code)
        .collect();
    let allow = format!(
        "\n#![allow({})]\n#![no_std]\n",
        Vec::from_iter(lints).join(", ")
    );
    for (name, _) in ALL {
        let root = dir.join(name).join("src/lib.rs");
        std::fs::write(&root, read(&root)?.replacen("\n#![no_std]\n", &allow, 1))?;
    }
    Ok(())
}

fn download(name: &str, version: &str) -> Result<Tree> {
    let scratch = tempfile::tempdir()?;
    let mut user = Tree::default();
    user.insert("src/lib.rs", "");
    user.insert(
        "Cargo.toml",
        format!("[workspace]\n[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n{name} = \"={version}\"\n"),
    );
    user.write_to(scratch.path())?;
    stdout(cargo(scratch.path()).args(["vendor", "--quiet", "--respect-source-config"]))?;

    let dir = scratch.path().join("vendor").join(name);
    let mut tree = Tree::default();
    for entry in walkdir::WalkDir::new(&dir) {
        let path = entry?.into_path();
        if path
            .extension()
            .is_some_and(|extension| extension == "rs" || extension == "md")
            || path.ends_with("Cargo.toml")
        {
            let name = path
                .strip_prefix(&dir)?
                .to_str()
                .context("a file's name is not UTF-8")?;
            tree.insert(&name.replace('\\', "/"), read(&path)?);
        }
    }
    Ok(tree)
}
