//! The workspaces that are timed, and the edits to them. Stock Cargo can read them all.

use std::path::Path;
use std::process::Command;

use anyhow::{Context as _, Result};
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::name::{Level, Tool};
use cargo_zlints_vendor::Tree;

use super::pair::{Change, QUIET_RUST_LINTS};
use crate::repository::{read, root, stdout};

const CHAIN_LENGTH: usize = 30;
/// Each is about 20 lines of structs, derives, collections and formatting.
const ITEMS_PER_CRATE: usize = 8;
const INHERIT: &str = "[lints]\nworkspace = true\n";

const PRIORITY_EDIT: &[&str] = &[
    "rust_2018_idioms = { level = \"warn\", priority = -1 }",
    "rust_2018_idioms = { level = \"warn\", priority = 1 }",
];

/// The base has a table of its own, since stock Cargo can't override an inherited one.
pub const ALL_RUST: Change = Change {
    files: &["Cargo.toml", "c0/Cargo.toml"],
    forms: QUIET_RUST_LINTS,
};
pub const CHAIN_BASE: Change = Change {
    files: &["c0/Cargo.toml"],
    ..ALL_RUST
};
pub const REPOSITORY_BASE: Change = Change {
    files: &["crates/lint-table/Cargo.toml"],
    ..ALL_RUST
};
pub const CLIPPY_ONLY: Change = Change {
    files: &["Cargo.toml"],
    forms: &["todo = \"warn\"", "todo = \"deny\""],
};
pub const NO_LEVEL: Change = Change {
    files: &["Cargo.toml"],
    forms: PRIORITY_EDIT,
};

/// Each crate depends on the one before. The last is a binary.
pub fn chain(dir: &Path) -> Result<()> {
    let lints = format!(
        "rust.{}\nrust.{} = \"warn\"\nclippy.{}\n",
        PRIORITY_EDIT[0], ALL_RUST.forms[0], CLIPPY_ONLY.forms[0]
    );
    let mut tree = Tree::default();
    tree.insert(
        "Cargo.toml",
        format!("[workspace]\nresolver = \"3\"\nmembers = [\"c*\"]\n[workspace.lints]\n{lints}"),
    );
    for number in 0..CHAIN_LENGTH {
        let (rest, below) = match number.checked_sub(1) {
            Some(below) => (
                format!("{INHERIT}[dependencies]\nc{below}.path = \"../c{below}\"\n"),
                format!("c{below}::run(words)"),
            ),
            None => (format!("[lints]\n{lints}"), "0".to_owned()),
        };
        let items: String = (0..ITEMS_PER_CRATE).map(item).collect();
        let calls: String = (0..ITEMS_PER_CRATE)
            .map(|item| format!(" + report_{item}(words).len()"))
            .collect();
        let source = format!("{items}pub fn run(words: &[&str]) -> usize {{ {below}{calls} }}\n");
        tree.insert(
            &format!("c{number}/Cargo.toml"),
            manifest(&format!("c{number}"), &rest),
        );
        if number + 1 == CHAIN_LENGTH {
            tree.insert(
                &format!("c{number}/src/main.rs"),
                source + "fn main() { println!(\"{}\", run(&[\"a\"])); }\n",
            );
        } else {
            tree.insert(&format!("c{number}/src/lib.rs"), source);
        }
    }
    tree.write_to(dir)
}

/// Empty libraries that each inherit 50 of rustc's lints and 50 of clippy's.
pub fn wide(dir: &Path, members: usize) -> Result<()> {
    let help = stdout(Command::new("clippy-driver").args(["rustc", "-W", "help"]))?;
    let catalog = Catalog::from_help(&help).context("clippy lists no lints")?;
    let mut lints = String::new();
    for tool in [Tool::Rust, Tool::Clippy] {
        // Those that are in a group and on by default include no unstable lint.
        let is_common = |id: &_| {
            catalog.default_level(id) == Some(Level::Warn) && catalog.groups_of(id).next().is_some()
        };
        let names = catalog
            .lints
            .keys()
            .filter(|id| id.tool == tool && is_common(id))
            .take(50);
        lints.extend(names.map(|id| format!("{tool}.{} = \"deny\"\n", id.name)));
    }
    anyhow::ensure!(lints.lines().count() == 100, "found too few lints");

    let mut tree = Tree::default();
    tree.insert(
        "Cargo.toml",
        format!("[workspace]\nresolver = \"3\"\nmembers = [\"m*\"]\n[workspace.lints]\n{lints}"),
    );
    for number in 0..members {
        tree.insert(
            &format!("m{number}/Cargo.toml"),
            manifest(&format!("m{number}"), INHERIT),
        );
        tree.insert(&format!("m{number}/src/lib.rs"), "");
    }
    tree.write_to(dir)
}

/// Like [`wide`], and every tenth member overrides a lint, which stock Cargo can't read.
pub fn with_overrides(dir: &Path, members: usize) -> Result<()> {
    wide(dir, members)?;
    let mut tree = Tree::default();
    let root = read(dir.join("Cargo.toml"))?;
    tree.insert(
        "Cargo.toml",
        root + "rust.unsafe_code = { level = \"deny\", reason = \"audited\" }\n",
    );
    for name in (0..members).step_by(10).map(|number| format!("m{number}")) {
        let table = format!("{INHERIT}rust.unsafe_code = \"allow\"\n");
        tree.insert(&format!("{name}/Cargo.toml"), manifest(&name, &table));
    }
    tree.write_to(dir)
}

/// One package, with a hundred findings in each file, of which every tenth has the same text.
pub fn with_findings(dir: &Path, count: usize) -> Result<()> {
    let mut tree = Tree::default();
    tree.insert(
        "Cargo.toml",
        manifest(
            "findings",
            "[workspace]\n[lints.clippy]\nunwrap_used = \"deny\"\n",
        ),
    );
    let function = |number: usize| {
        format!(
            "pub fn f{number}(x{0}: Option<u8>) -> u8 {{\n    x{0}.unwrap()\n}}\n",
            number % 10
        )
    };
    let mut root = String::new();
    for file in 0..count / 100 {
        root += &format!("pub mod m{file};\n");
        tree.insert(
            &format!("src/m{file}.rs"),
            (0..100).map(function).collect::<String>(),
        );
    }
    tree.insert("src/lib.rs", root);
    tree.write_to(dir)
}

/// The files that git tracks here, with a table of its own for the engine.
pub fn this_repository(dir: &Path) -> Result<()> {
    let mut tree = Tree::default();
    for file in stdout(Command::new("git").current_dir(root()).arg("ls-files"))?.lines() {
        if root().join(file).is_file() {
            tree.insert(file, read(file)?);
        }
    }
    tree.replace(
        REPOSITORY_BASE.files[0],
        INHERIT,
        &format!("[lints.rust]\n{} = \"warn\"\n", QUIET_RUST_LINTS[0]),
    )?;
    tree.write_to(dir)
}

fn manifest(name: &str, rest: &str) -> String {
    format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n{rest}")
}

fn item(number: usize) -> String {
    format!(
        r#"
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Record{number} {{
    pub name: String,
    pub places: Vec<usize>,
}}

pub fn report_{number}(words: &[&str]) -> String {{
    let mut records = Vec::<Record{number}>::new();
    for (place, word) in words.iter().enumerate() {{
        match records.iter_mut().find(|record| record.name == *word) {{
            Some(record) => record.places.push(place + {number}),
            None => records.push(Record{number} {{ name: word.to_string(), places: vec![place] }}),
        }}
    }}
    let longest = records.iter().max_by_key(|record| record.places.len()).cloned();
    format!("{{longest:?}} of {{}}", records.len())
}}
"#
    )
}

/// A [`wide`] workspace whose compiler is rustup's proxy, which Cargo would otherwise bypass.
pub fn behind_rustup(dir: &Path, members: usize) -> Result<()> {
    wide(dir, members)?;
    let home = std::env::var_os("CARGO_HOME").context("run this through rustup's `cargo`")?;
    let proxy = Path::new(&home).join("bin/rustc");
    let proxy = toml_edit::Value::from(proxy.to_string_lossy().as_ref());
    let mut tree = Tree::default();
    tree.insert(".cargo/config.toml", format!("build.rustc = {proxy}"));
    tree.write_to(dir)
}
