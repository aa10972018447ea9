//! The order of entries.

use cargo_test_support::prelude::*;
use rand::SeedableRng as _;
use rand::rngs::StdRng;
use rand::seq::SliceRandom as _;

use super::oracle::{Oracle, random_entries};
use super::support::*;

#[cargo_test]
fn every_exception_to_a_group_holds() {
    let lints = "[lints.rust]\nunused = 'deny'\nunused_variables = 'allow'\ndead_code = 'allow'";
    let p = package(lints, "fn f() { let x = 1; }").build();
    p.gated("check").run();
    p.stock("check").fails_with("unused variable").run();
    p.change_file("src/lib.rs", "use std::fmt;");
    p.gated("check").fails_with("unused import").run();
}

#[cargo_test]
fn clippy_does_not_object_to_ties_unless_asked() {
    let tie = "[lints.clippy]\npedantic = 'warn'\nsimilar_names = 'allow'";
    let p = package(tie, "").build();
    p.gated("clippy").run();
    p.set_lints(&format!("{tie}\nlint_groups_priority = 'deny'"));
    p.gated("clippy")
        .with_status(101)
        .with_stderr_contains("[ERROR] lint group `pedantic` has the same priority[..]")
        .run();
}

#[cargo_test]
fn random_tables_give_the_levels_of_the_rules_in_any_order_of_keys() {
    let mut rng = StdRng::seed_from_u64(3389);
    let mut members = Vec::new();
    for number in 0..30 {
        let mut entries = random_entries(&mut rng, 3 + number % 10);
        members.push((
            format!("a{number}"),
            format!("[lints]\n{}", entries.join("\n")),
        ));
        entries.shuffle(&mut rng);
        members.push((
            format!("b{number}"),
            format!("[lints]\n{}", entries.join("\n")),
        ));
    }
    let p = workspace(
        "",
        &members
            .iter()
            .map(|(name, table)| (&**name, &**table, ""))
            .collect::<Vec<_>>(),
    )
    .build();
    let flags = flags_for_clippy(p.gated("check"));

    let mut oracle = Oracle::ask();
    for [(name, text), (shuffled, _)] in members.as_chunks().0 {
        let table: toml::Table = text.parse().unwrap();
        let faults = oracle.faults(table["lints"].as_table().unwrap(), &flags[name]);
        assert!(faults.is_empty(), "{text}\n{}\n{faults:#?}", flags[name]);
        assert_eq!(flags[name], flags[shuffled], "{text}");
    }
}

#[cargo_test]
fn the_oracle_notices_a_wrong_order() {
    let table = "rust = { unused = 'deny', unused_mut = 'allow' }"
        .parse()
        .unwrap();
    let faults = Oracle::ask().faults(
        &table,
        "--allow=unused_mut --deny=unused --allow=clippy::lint_groups_priority",
    );
    assert_eq!(faults, ["`unused_mut` is deny, not {\"allow\"}"]);
}

#[cargo_test]
#[ignore = "needs a nightly toolchain beside the stable one"]
fn the_catalog_follows_the_toolchain() {
    let found = std::process::Command::new("rustup")
        .args(["which", "--toolchain", "nightly", "rustc"])
        .output()
        .unwrap();
    assert!(found.status.success(), "no nightly toolchain is installed");
    let nightly = String::from_utf8(found.stdout).unwrap();
    let p = package(
        "[lints.rust]\nunused = 'deny'\nunused_mut = 'allow'\nmust_not_suspend = 'allow'",
        "",
    )
    .build();
    let mut on_stable = p.gated("check -v");
    assert_eq!(
        lint_flags(on_stable.env("RUSTC_BOOTSTRAP", "-1"))["foo"],
        "--deny=unused --allow=unused_mut"
    );
    let mut on_nightly = p.gated("check -v");
    let flags = lint_flags(on_nightly.env("RUSTC", nightly.trim()));
    assert_eq!(
        flags["foo"],
        "--deny=unused --allow=must_not_suspend --allow=unused_mut"
    );

    p.set_lints("[lints.rustdoc]\nmissing_doc_code_examples = 'deny'");
    p.change_file(
        "src/lib.rs",
        "#![feature(rustdoc_missing_doc_code_examples)]\n/// F.\npub fn f() {}",
    );
    let rustdoc = std::path::Path::new(nightly.trim()).with_file_name("rustdoc");
    p.gated("doc")
        .env("RUSTDOC", rustdoc)
        .fails_with("missing code example")
        .run();
}
