//! Which finding an entry of the baseline stands for.

use cargo_test_support::prelude::*;
use cargo_test_support::{rustc_host, str};
use snapbox::assert_data_eq;

use super::run_support::*;
use super::support::*;

const POT: &str = r#"pub struct Pot(pub u8);
impl Pot {
    pub fn new() -> Self {
        // Wether it is full.
        Pot("1".parse(/* a digit */).unwrap())
    }
}
#[cfg(feature = "x")]
fn idle() {}
"#;

/// As release a852dd2 wrote it for [`POT`].
const VERSION_1: &str = r#"# The findings that `cargo lints run` lets pass. `cargo lints baseline` writes this file.
version = 1

[[group]]
build = { kind = "lib", name = "foo", platform = "x86_64-unknown-linux-gnu", without-features = ["x"] }
findings = [
    ["src/lib.rs", "clippy::new_without_default", "pub fn new() -> Self { // Wether it is full. Pot(\"1\".parse(/* a digit */).unwrap()) }"],
    ["src/lib.rs", "clippy::unwrap_used", "\"1\".parse(/* a digit */).unwrap()"],
]

[[group]]
build = { kind = "lib", name = "foo", platform = "x86_64-unknown-linux-gnu", features = ["x"] }
findings = [
    ["src/lib.rs", "dead_code", "idle"],
]
"#;

#[cargo_test]
fn version_1_matches_by_its_own_rule_and_is_upgraded_whole() {
    let old = VERSION_1.replace("x86_64-unknown-linux-gnu", rustc_host());
    let p = package(&format!("[features]\nx = []\n{DENY_UNWRAP}"), POT)
        .file("lints-baseline.toml", &old)
        .build();
    p.gated("lints run").run();
    p.gated("lints baseline prune --check").run();
    assert_eq!(p.read_file("lints-baseline.toml"), old);

    p.gated("lints baseline prune").run();
    assert_data_eq!(
        p.read_file("lints-baseline.toml"),
        str![[r##"
# The findings that `cargo lints run` lets pass. `cargo lints baseline` writes this file.
version = 2

[[group]]
build = { kind = "lib", name = "foo", platform = "[..]", without-features = ["x"], compiler = "1.[..]" }
findings = [
    ["src/lib.rs", "clippy::new_without_default", "fn _() -> Self { Pot(/"1/".parse( ).unwrap()) }", { item = "impl Pot::new" }],
    ["src/lib.rs", "clippy::unwrap_used", "/"1/".parse( ).unwrap()", { in = "impl Pot::new" }],
]

[[group]]
build = { kind = "lib", name = "foo", platform = "[..]", features = ["x"] }
findings = [
    ["src/lib.rs", "dead_code", "idle"],
]

"##]]
    );
    p.gated("lints run --features x").run();
}

#[cargo_test]
fn edits_to_comments_and_inside_a_flagged_item_change_nothing() {
    let source = format!("\u{feff}// é\r\n{}", POT.replace('\n', "\r\n"));
    let p = package(&format!("[features]\nx = []\n{DENY_UNWRAP}"), &source).build();
    p.gated("lints baseline add").run();
    let edited = POT
        .replace("Wether", "Whether")
        .replace("/* a digit */", "");
    p.change_file(
        "src/lib.rs",
        &edited.replace("Pot(\"", "assert_ne!(line!(), 0);\nPot(\""),
    );
    p.gated("lints run").run();
}

#[cargo_test]
fn an_item_takes_its_entries_to_another_member_and_through_a_rename() {
    let members = [("a", DENY_UNWRAP, UNWRAP), ("b", DENY_UNWRAP, "")];
    let p = workspace("", &members).build();
    p.gated("lints baseline add").run();
    p.change_file("crates/a/src/lib.rs", "");
    p.change_file("crates/b/src/lib.rs", UNWRAP);
    p.gated("lints run -p b").run();
    p.gated("lints baseline prune").run();
    assert!(!p.root().join("crates/a/lints-baseline.toml").exists());
    assert!(
        p.read_file("crates/b/lints-baseline.toml")
            .contains("name = \"b\"")
    );

    p.change_file("crates/b/src/lib.rs", &unwrapping("renamed", "x"));
    p.gated("lints run").run();
    p.change_file("crates/b/src/lib.rs", &(unwrapping("g", "x") + UNWRAP));
    let report = report(&mut p.gated("lints run --format json"));
    let findings = report["findings"].as_array().unwrap().iter();
    let findings = findings.map(|it| format!("{} {}", it["item"], it["baselined"]));
    assert_eq!(
        Vec::from_iter(findings),
        ["\"fn g\" false", "\"fn f\" true"]
    );
}

#[cargo_test]
fn a_finding_between_two_characters_is_known_by_its_line() {
    let p = package("", "/// - one\n/// two\npub fn a() {}\n").build();
    p.gated("lints baseline add").run();
    assert_eq!(
        entries(&p),
        [r#"["src/lib.rs", "clippy::doc_lazy_continuation", "/// two", { in = "fn a" }],"#]
    );
    p.change_file("src/lib.rs", "/// - other\n/// words\npub fn b() {}\n");
    assert_eq!(new_findings(&p, "").len(), 1);
}

#[cargo_test]
fn each_call_of_another_packages_macro_is_a_finding() {
    let mac =
        "#[deprecated] pub fn old() {}\n#[macro_export] macro_rules! m { () => { $crate::old() } }";
    let call = "pub fn a() { mac::m!(); }\n";
    let p = package("[workspace]\n[dependencies]\nmac.path = 'mac'", call)
        .file("mac/Cargo.toml", &manifest("mac", ""))
        .file("mac/src/lib.rs", mac)
        .build();
    p.gated("lints baseline add --workspace").run();
    p.change_file(
        "src/lib.rs",
        &(call.to_owned() + &call.replace("fn a", "fn b")),
    );
    assert_eq!(new_findings(&p, ""), ["src/lib.rs deprecated mac::m!()"]);
}

#[cargo_test]
fn a_finding_in_deeply_nested_macros_is_counted() {
    let macros =
        (0..100).map(|at| format!("macro_rules! m{} {{ () => {{ m{at}!(); }} }}\n", at + 1));
    let first = "macro_rules! m0 { () => { fn idle() {} } }\n";
    let source = format!("{first}{}m100!();", String::from_iter(macros));
    let p = package("", &source).build();
    assert_eq!(new_findings(&p, ""), ["src/lib.rs dead_code idle"]);
}

#[cargo_test]
fn remapped_paths_lead_to_the_real_files() {
    let p = package(DENY_UNWRAP, UNWRAP).build();
    p.gated("lints baseline add").run();
    let baseline = p.read_file("lints-baseline.toml");
    for flag in ["--remap-path-prefix==backend", "--remap-path-prefix src=/x"] {
        p.gated("lints run").env("RUSTFLAGS", flag).run();
        p.gated("lints baseline prune").env("RUSTFLAGS", flag).run();
        assert_eq!(p.read_file("lints-baseline.toml"), baseline);
    }
    // We don't look into this one.
    p.change_file("arguments", "--remap-path-prefix==backend");
    p.gated("lints baseline prune")
        .env("RUSTFLAGS", "@arguments")
        .with_stderr_contains(
            "[WARNING] a finding is in `backend/src/lib.rs`, which can't be read[..]",
        )
        .run();
    assert_eq!(p.read_file("lints-baseline.toml"), baseline);
}

#[cargo_test]
fn a_finding_about_a_manifest_is_counted_once_at_that_manifest() {
    let root =
        "[workspace.lints.clippy]\nnegative_feature_names = 'warn'\ncargo_common_metadata = 'warn'";
    let described =
        "description = 'x'\nlicense = 'MIT'\nrepository = 'x'\nreadme = 'x'\ncategories = ['x']";
    let a = format!("{described}\n{INHERIT}");
    let b = format!("{a}[features]\nno-std = []");
    let p = workspace(root, &[("a", &a, ""), ("b", &b, "")]).build();
    assert_eq!(
        new_findings(&p, "--all-targets"),
        [
            "crates/a/Cargo.toml clippy::cargo_common_metadata `a` `package.keywords`",
            "crates/b/Cargo.toml clippy::negative_feature_names ",
            "crates/b/Cargo.toml clippy::cargo_common_metadata `b` `package.keywords`",
        ]
    );
    p.gated("lints baseline add").run();
    assert!(!p.read_file("crates/a/lints-baseline.toml").contains("`b`"));
    p.gated("lints run -p a").run();
}

#[cargo_test]
fn a_module_may_move_to_a_file_and_a_type_be_renamed() {
    let body =
        "use std::fmt::*;\npub struct A;\nimpl Into<u8> for A { fn into(self) -> u8 { 1 } }\n";
    let p = package("", &format!("pub mod m {{ {body} }}")).build();
    p.gated("lints baseline add").run();
    p.change_file("src/lib.rs", "pub mod m;");
    p.change_file("src/m.rs", &body.replace("std::", "core::"));
    p.gated("lints run").run();
    p.gated("lints baseline prune").run();
    p.change_file("src/m.rs", &body.replace('A', "B").replace("fmt", "io"));
    assert_eq!(new_findings(&p, ""), ["src/m.rs unused_imports *"]);
}

#[cargo_test]
fn a_finding_on_a_parameter_survives_a_change_of_its_type() {
    let p = package("", "pub fn f(v: &Vec<u8>) -> bool { v.is_empty() }").build();
    p.gated("lints baseline add").run();
    assert!(entries(&p)[0].contains("\"v: &Vec<u8>\""));
    p.change_file(
        "src/lib.rs",
        "pub fn f(v: &String) -> bool { v.is_empty() }",
    );
    p.gated("lints run").run();
}
