//! The fork as a product: its version, its example, and its likeness to upstream.

use std::path::Path;

use cargo_test_support::prelude::*;
use cargo_test_support::{Project, git, str};
use cargo_zlints_vendor::Pin;

use crate::zlints::support::*;

const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

fn example() -> Project {
    Project::from_template(Path::new(REPOSITORY).join("examples/workspace"))
}

#[cargo_test]
fn the_version_names_the_build() {
    let p = package("", "").build();
    p.ungated("-V")
        .with_stdout_data("cargo 1.[..] (zlints [..], the -Zlints build)\n")
        .run();
}

#[cargo_test]
fn the_example_shows_a_lint_and_passes_clippy() {
    let p = example();
    p.gated("build -q")
        .with_stderr_data(str![[r#"
[WARNING] missing documentation for a function
 --> parser/src/lib.rs:4:1
  |
4 | pub fn split(setting: &str) -> Option<(&str, &str)> {
  | ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
  |
  = [NOTE] `missing_docs` is set to `warn` at Cargo.toml:9
  = [NOTE] reason: these crates are a public API


"#]])
        .run();
    p.gated("clippy --all-targets").run();
    p.gated("lints check").run();
}

#[cargo_test]
fn the_example_is_fresh_and_stock_cargo_accepts_it() {
    let p = example();
    p.gated("lints sync --check").run();
    p.stock("clippy --all-targets")
        .with_stderr_contains("[WARNING] missing documentation for a function")
        .with_stderr_does_not_contain("[..]unused manifest key[..]")
        .run();
}

#[cargo_test]
fn the_example_is_a_git_dependency_of_a_stock_project() {
    let example = example();
    let repository = git::init(&example.root());
    git::add(&repository);
    git::commit(&repository);
    let dependency = format!("[dependencies]\nffi.git = '{}'", example.url());
    package_at("user", &dependency, "pub use ffi::magnitude;")
        .build()
        .stock("check")
        .with_stderr_does_not_contain("[WARNING][..]")
        .with_stderr_does_not_contain("[ERROR][..]")
        .run();
}

#[test]
fn the_libraries_behind_cargo_chef_read_the_example() {
    for folder in ["", "parser", "ffi"] {
        let path = Path::new(REPOSITORY)
            .join("examples/workspace")
            .join(folder)
            .join("Cargo.toml");
        let (one, other) = (
            cargo_toml::Manifest::from_path(&path).unwrap(),
            cargo_manifest::Manifest::from_path(&path).unwrap(),
        );
        assert_eq!(one.package.is_some(), !folder.is_empty());
        assert_eq!(other.package.is_some(), !folder.is_empty());
    }
    let unsynced = root_manifest("[workspace.lints]\ninclude = ['policy.toml']");
    assert!(cargo_toml::Manifest::from_str(&unsynced).is_err());
}

#[cargo_test]
fn the_readme_shows_what_explain_prints() {
    let readme = std::fs::read_to_string(Path::new(REPOSITORY).join("README.md")).unwrap();
    let explanation = with_slashes(example().gated("lints explain unsafe_code").run().stdout);
    assert!(
        readme.replace("\r\n", "\n").contains(&explanation),
        "{explanation}"
    );
}

#[cargo_test]
fn cargo_metadata_reads_our_json() {
    let p = example();
    let metadata =
        cargo_metadata::MetadataCommand::parse(stdout(&mut p.gated("metadata --format-version 1")))
            .unwrap();
    assert_eq!(metadata.workspace_packages().len(), 2);

    let messages = stdout(&mut p.gated("check --message-format json"));
    let mut spans = Vec::new();
    for message in cargo_metadata::Message::parse_stream(messages.as_bytes()) {
        match message.unwrap() {
            cargo_metadata::Message::CompilerMessage(message) => spans.extend(
                message
                    .message
                    .children
                    .into_iter()
                    .flat_map(|note| note.spans),
            ),
            cargo_metadata::Message::TextLine(line) => panic!("not understood: {line}"),
            _ => {}
        }
    }
    assert_eq!(
        spans
            .iter()
            .map(|span| (&*span.file_name, span.line_start))
            .collect::<Vec<_>>(),
        [("Cargo.toml", 9)]
    );
}

#[test]
fn we_declare_upstreams_dependencies_and_features() {
    let upstream = Pin::from_lockfile(&Path::new(REPOSITORY).join("Cargo.lock"))
        .unwrap()
        .unpack()
        .unwrap();
    let theirs: toml::Table = upstream.text("Cargo.toml").unwrap().parse().unwrap();
    let ours: toml::Table = std::fs::read_to_string(Path::new(REPOSITORY).join("Cargo.toml"))
        .unwrap()
        .parse()
        .unwrap();
    assert_eq!(ours["features"], theirs["features"]);

    let (ours, theirs) = (dependencies(&ours), dependencies(&theirs));
    let missing: Vec<_> = theirs
        .iter()
        .filter(|dependency| !ours.contains(dependency))
        .collect();
    assert!(missing.is_empty(), "{missing:#?}");
    let added: Vec<_> = ours
        .iter()
        .filter(|dependency| !theirs.contains(dependency))
        .map(|(_, name, _)| name)
        .collect();
    assert_eq!(
        added,
        [
            "cargo-lint-baseline",
            "cargo-lint-source",
            "cargo-lint-table",
            "dunce",
            "similar",
            "syn",
            "upstream"
        ]
    );
}

/// Platform, name and details, with the details in long form and no feature twice.
fn dependencies(manifest: &toml::Table) -> Vec<(String, String, toml::Table)> {
    let platforms = manifest["target"]
        .as_table()
        .unwrap()
        .iter()
        .map(|(platform, table)| (&**platform, table.get("dependencies")));
    let mut all = Vec::new();
    for (platform, table) in [("", manifest.get("dependencies"))]
        .into_iter()
        .chain(platforms)
    {
        for (name, value) in table.and_then(toml::Value::as_table).into_iter().flatten() {
            let mut details = value.as_table().cloned().unwrap_or_else(|| {
                [("version".to_owned(), value.clone())]
                    .into_iter()
                    .collect()
            });
            if let Some(toml::Value::Array(features)) = details.get_mut("features") {
                features.sort_by_key(ToString::to_string);
                features.dedup();
            }
            all.push((platform.to_owned(), name.clone(), details));
        }
    }
    all.sort_by(|a, b| a.1.cmp(&b.1));
    all
}
