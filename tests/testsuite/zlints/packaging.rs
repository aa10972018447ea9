//! The plain table of a published or vendored manifest, as stock Cargo reads it.

use std::path::Path;

use cargo_test_support::prelude::*;
use cargo_test_support::registry::RegistryBuilder;
use cargo_test_support::{Project, ProjectBuilder, git, paths, project, str};
use rand::SeedableRng as _;
use rand::rngs::StdRng;

use super::oracle::{LEVELS, LevelByLint, Oracle, differences, random_entries};
use super::support::*;

/// A package `bar` that uses every feature, and passes only if they all work.
fn with_every_feature(builder: ProjectBuilder) -> ProjectBuilder {
    let root = "
        [workspace.lints]
        include = ['policy.toml']
        tools = ['bevy']
        bevy.pedantic = 'deny'
        cargo.masked_lints = 'deny'
    ";
    let policy = "
        [lints.rust]
        unsafe_code = { level = 'forbid', reason = 'audited' }
        unused = 'deny'
        unused_variables = 'allow'
        missing_docs = 'deny'
        [lints.clippy]
        too_many_lines = { level = 'warn', too-many-lines-threshold = 80 }
        metadata.avoid-breaking-exported-api = false
    ";
    let member = "
        rust-version = '1.85'
        description = 'bar'
        license = 'MIT'
        repository = 'none'
        [lints]
        workspace = true
        [lints.rust]
        unsafe_code = 'allow'
        unexpected_cfgs.check-cfg = ['cfg(loom)']
        unnameable_types = { level = 'warn', rust-version = '1.79' }
        unused_qualifications = { level = 'warn', rust-version = '1.86' }
        must_not_suspend = { level = 'warn', rust-version = 'nightly' }
        [lints.for.bin.rust]
        missing_docs = 'allow'
        unused_results = 'deny'
    ";
    builder
        .file("Cargo.toml", &root_manifest(root))
        .file("policy.toml", &text(policy))
        .file("crates/bar/Cargo.toml", &manifest("bar", member))
        .file(
            "crates/bar/src/lib.rs",
            "//! Bar.\n/// F.\n#[cfg(not(loom))]\npub unsafe fn f(x: u8) {}",
        )
        .file(
            "crates/bar/src/main.rs",
            "fn main() { unsafe { bar::f(1) } }",
        )
}

fn lints_of(manifest: &Path) -> String {
    let manifest: toml::Table = std::fs::read_to_string(manifest).unwrap().parse().unwrap();
    let tools = manifest["lints"].as_table().unwrap().iter();
    let entries = tools.flat_map(|(tool, lints)| {
        lints
            .as_table()
            .unwrap()
            .iter()
            .map(move |(name, entry)| format!("{tool}.{name} = {entry}\n"))
    });
    entries.collect()
}

fn consumer(dependency: &str) -> Project {
    package_at(
        "consumer",
        &format!("[dependencies]\nbar = {dependency}"),
        "pub use bar::f;",
    )
    .build()
}

#[cargo_test]
fn package_writes_a_plain_table_without_the_config_layer() {
    let p = with_every_feature(project()).build();
    p.gated("package")
        .env("CARGO_LINTS_RUST_TRIVIAL_CASTS", "deny")
        .run();
    let unpacked = p.root().join("target/package/bar-0.1.0");
    snapbox::assert_data_eq!(
        lints_of(&unpacked.join("Cargo.toml")),
        str![[r#"
clippy.too_many_lines = "warn"
rust.missing_docs = "allow"
rust.unnameable_types = "warn"
rust.unsafe_code = "allow"
rust.unused_variables = "allow"
rust.unexpected_cfgs = { level = "warn", priority = 0, check-cfg = ["cfg(loom)"] }
rust.unused = { level = "deny", priority = -1 }

"#]]
    );
    p.stock("clippy -q --all-targets -- -Aclippy::missing_safety_doc")
        .cwd(&unpacked)
        .with_stderr_data("")
        .run();
}

#[cargo_test]
fn stock_cargo_builds_and_installs_what_is_published() {
    let registry = RegistryBuilder::new().http_api().http_index().build();
    let p = with_every_feature(project()).build();
    p.gated("publish")
        .replace_crates_io(registry.index_url())
        .run();

    let consumer = consumer("'0.1'");
    consumer.stock("check").run();
    consumer.stock("install bar --debug").run();
    consumer.gated("install bar --debug --force").run();
    p.gated("install --path crates/bar --debug --force").run();
    consumer.process(paths::cargo_home().join("bin/bar")).run();
}

#[cargo_test]
fn stock_cargo_builds_what_is_vendored() {
    let repository = git::new("bar", with_every_feature);
    let consumer = consumer(&format!("{{ git = '{}' }}", repository.url()));
    consumer
        .gated("install --debug bar --git")
        .arg(repository.url().as_str())
        .run();

    let replacement = stdout(&mut consumer.gated("vendor"));
    consumer.change_file(".cargo/config.toml", &replacement);
    consumer.stock("check --offline").run();
    consumer
        .stock("check -q --manifest-path vendor/bar/Cargo.toml")
        .with_stderr_data("")
        .run();
}

#[cargo_test]
fn a_vendored_workspace_root_loses_its_shared_table() {
    let rest = "[workspace.lints.bevy]\npedantic = 'deny'\n[workspace.lints.rust]\nunsafe_code = 'warn'\n[lints]\nworkspace = true";
    let repository = git::new("bar", |remote| {
        remote
            .file("Cargo.toml", &manifest("bar", rest))
            .file("src/lib.rs", UNSAFE)
    });
    let consumer = consumer(&format!("{{ git = '{}' }}", repository.url()));
    consumer.gated("vendor").run();
    assert_eq!(
        lints_of(&consumer.root().join("vendor/bar/Cargo.toml")),
        "rust.unsafe_code = \"warn\"\n"
    );
    assert!(!consumer.read_file("vendor/bar/Cargo.toml").contains("bevy"));
}

/// Packages `lints`, and returns the directory that it was verified in.
fn packaged(p: &Project, lints: &str) -> std::path::PathBuf {
    p.set_lints(&format!("[workspace]\n{lints}"));
    p.gated("package --no-metadata").run();
    p.root().join("target/package/foo-0.1.0")
}

#[cargo_test]
fn an_exception_with_a_rust_version_holds_on_the_compilers_that_it_is_for() {
    let source = "pub fn f(x: &u8) -> std::slice::Iter<u8> { std::slice::from_ref(x).iter() }";
    let p = package("", source).build();
    let lints = "
        [lints.rust]
        warnings = 'deny'
        mismatched_lifetime_syntaxes = { level = 'allow', rust-version = '1.89' }
        lint_of_next_year = { level = 'warn', rust-version = '1.999' }
    ";
    let unpacked = packaged(&p, &text(lints));
    snapbox::assert_data_eq!(
        lints_of(&unpacked.join("Cargo.toml")),
        str![[r#"
rust.mismatched_lifetime_syntaxes = "allow"
rust.lint_of_next_year = { level = "allow", priority = 1 }
rust.unknown_lints = { level = "allow", priority = -1 }
rust.warnings = { level = "deny", priority = 2 }

"#]]
    );
    // To this compiler, next year's lint is what the other is to an old one.
    p.stock("check -q").cwd(unpacked).with_stderr_data("").run();
}

#[cargo_test]
fn new_priorities_bring_no_name_under_a_denial() {
    let lints = "
        [lints.rust]
        warnings = { level = 'deny', priority = 1 }
        lint_of_next_year = 'warn'
        unused = 'deny'
        unused_variables = 'allow'
    ";
    let p = package("", "").build();
    let by_cargo =
        "[lints]\nrust = { warnings = 'deny', aaa = 'warn' }\ncargo.unknown_lints = 'allow'";
    for lints in [lints, by_cargo] {
        p.stock("check").cwd(packaged(&p, &text(lints))).run();
    }
}

#[cargo_test]
fn stock_clippy_finds_no_tie() {
    let p = package("", "").build();
    for lints in [
        "rust = { unused = 'deny', unused_variables = 'allow' }\nclippy = { todo = 'deny', pedantic = { level = 'warn', priority = 1 } }",
        "rust = { unused = 'deny', unexpected_cfgs.check-cfg = ['cfg(a)'] }",
        "rust = { unused = 'deny', box_pointers = 'allow' }",
    ] {
        p.stock("clippy")
            .cwd(packaged(&p, &format!("[lints]\n{lints}")))
            .run();
    }
}

#[cargo_test]
fn registered_tools_are_refused() {
    let p = package(
        "[lints]\ntools = [{ name = 'bevy', attributes = true }]",
        "",
    )
    .build();
    p.gated("package -q --no-verify --no-metadata")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] a package with `attributes = true` can't be packaged
 --> Cargo.toml:6:10
  |
6 | tools = [{ name = 'bevy', attributes = true }]
  |          ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
  |
  = [NOTE] stock Cargo would not register `bevy`, so the source would not compile
  = [HELP] remove it, and write `#![feature(register_tool)]` and `#![register_tool(bevy)]` in each crate root
[ERROR] failed to prepare local package for uploading

"#]])
        .run();
}

#[cargo_test]
fn random_tables_give_stock_cargo_the_most_lenient_levels() {
    let mut rng = StdRng::seed_from_u64(1974);
    let mut builder = project().file("Cargo.toml", &root_manifest(""));
    let mut tables = Vec::new();
    for number in 0..16 {
        let mut table = format!(
            "[lints]\n{}",
            random_entries(&mut rng, 4 + number % 8).join("\n")
        );
        for scope in [&[][..], &["test"], &["lib"], &["lib", "test"]][number % 4] {
            let mut entries = random_entries(&mut rng, 4);
            // A plain table has one `warnings`, so scopes that differ in it can only be approached.
            entries.retain(|entry| !entry.starts_with("rust.warnings"));
            table += &format!("\n[lints.for.{scope}]\n{}", entries.join("\n"));
        }
        builder = builder
            .file(
                format!("crates/p{number}/Cargo.toml"),
                &manifest(&format!("p{number}"), &table),
            )
            .file(format!("crates/p{number}/src/lib.rs"), "")
            .file(
                format!("crates/p{number}/src/bin/p{number}_bin.rs"),
                "fn main() {}",
            )
            .file(format!("crates/p{number}/tests/p{number}_test.rs"), "");
        tables.push(table);
    }
    let p = builder.build();
    let mut check = p.gated("check -v --all-targets");
    check
        .env(
            "RUSTC_WORKSPACE_WRAPPER",
            toolchain_program("clippy-driver"),
        )
        .env("RUSTFLAGS", "--cap-lints=allow");
    let authors = commands(&mut check);

    p.gated("package --no-verify --no-metadata").run();
    let consumer = project()
        .at("consumer")
        .file("Cargo.toml", &root_manifest(""))
        .build();
    for archive in p.glob("target/package/*.crate") {
        let archive = flate2::read::GzDecoder::new(std::fs::File::open(archive.unwrap()).unwrap());
        tar::Archive::new(archive)
            .unpack(consumer.root().join("crates"))
            .unwrap();
    }
    let consumers = flags_for_clippy(consumer.stock("check --lib"));

    // Clippy reads only the manifest in its working directory, so each package stands alone here.
    consumer.root().join("Cargo.toml").rm_rf();
    for package in consumer.glob("crates/*") {
        consumer
            .stock("clippy -q --lib -- --cap-lints=warn --force-warn=clippy::lint_groups_priority")
            .cwd(package.unwrap())
            .with_stderr_does_not_contain("[..]has the same priority[..]")
            .run();
    }

    let oracle = Oracle::ask();
    let strictness = |level: &str| LEVELS.iter().position(|known| *known == level);
    for (number, table) in tables.iter().enumerate() {
        let name = format!("p{number}");
        let units = authors
            .iter()
            .filter(|(unit, _)| unit.split('_').next() == Some(&name));
        let flags: std::collections::BTreeSet<_> =
            units.map(|(_, words)| lint_flags_in(words)).collect();
        let most_lenient = flags
            .iter()
            .map(|flags| oracle.levels(flags))
            .reduce(|a, b| {
                let lenient = |(lint, level): (String, String)| {
                    let level =
                        std::cmp::min_by_key(level, b[&lint].clone(), |level| strictness(level));
                    (lint, level)
                };
                a.into_iter().map(lenient).collect::<LevelByLint>()
            });
        let differences = differences(&most_lenient.unwrap(), &oracle.levels(&consumers[&name]));
        assert!(
            differences.is_empty(),
            "{table}\n{}\n{differences:#?}",
            consumers[&name]
        );
    }
}
