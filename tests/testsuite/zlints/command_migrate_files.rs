//! `cargo lints migrate`, on the files that tools read.

use cargo_test_support::prelude::*;
use cargo_test_support::str;
use snapbox::assert_data_eq;

use super::command_support::*;
use super::support::*;

const BAN: &str = "disallowed-methods = ['std::process::exit']\n";

#[cargo_test]
fn options_stay_where_a_clippy_toml_has_no_member_to_read_it() {
    let p = package("", "")
        .file("clippy.toml", BAN)
        .file(
            "wasm/clippy.toml",
            "disallowed-methods = ['std::thread::spawn']",
        )
        .build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
warning: leaving `clippy.toml`: no member reads `wasm/clippy.toml`, and where `CLIPPY_CONF_DIR` selects it, the table would override it
    Finished nothing to migrate

"#]]
    );
}

#[cargo_test]
fn a_setting_is_never_copied_to_members_that_do_not_inherit() {
    let p = workspace(
        "[workspace.lints.rust]\nunsafe_code = 'deny'",
        &[("a", INHERIT, ""), ("b", "", ""), ("c", "", "")],
    )
    .file("clippy.toml", BAN)
    .file("Cranky.toml", "deny = ['dead_code']")
    .file(".cargo/config.toml", "build.rustflags = '-Dunused_mut'")
    .build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
warning: leaving `Cranky.toml`, `clippy.toml`, the lint flags of `build.rustflags` in `.cargo/config.toml`: each member that does not inherit the workspace's table would need a copy: `b`, `c`
    Finished nothing to migrate

"#]]
    );
}

#[cargo_test]
fn options_stay_for_a_package_that_is_not_a_member() {
    let p = package("", "")
        .file("clippy.toml", BAN)
        .file("fuzz/Cargo.toml", &manifest("fuzz", ""))
        .build();
    assert_data_eq!(
        migrate(&p),
        str![[r#"
warning: leaving `clippy.toml`: packages that are not workspace members would lose these settings: `fuzz`
help: pass `--ignore-non-members` to go on without those packages
    Finished nothing to migrate

"#]]
    );
    assert!(migrate_with(&p, "--ignore-non-members").contains("will no longer apply to `fuzz`"));
    assert!(!p.root().join("clippy.toml").exists());
}

#[cargo_test]
fn no_comment_of_a_file_is_lost() {
    let config = r#"
        [build]
        rustflags = [ # Shared with CI.
            "-Dunsafe_code",
            # "-Dmissing_docs", for later
        ]
    "#;
    let options = r#"
        # See clippy's book.

        # Old enough for Debian.
        msrv = "1.80"

        # It skips destructors.
        [[disallowed-methods]]
        path = "std::process::exit"
        # The end.
    "#;
    let p = workspace("", &[("a", "", ""), ("b", "", "")])
        .file(".cargo/config.toml", &text(config))
        .file("clippy.toml", &text(options))
        .build();
    migrate(&p);
    assert_data_eq!(
        p.read_file("Cargo.toml"),
        str![[r#"
[workspace]
resolver = "3"
members = ["crates/*"]

[workspace.lints.rust]
# Shared with CI.
# "-Dmissing_docs", for later

unsafe_code = "deny"

[workspace.lints.clippy.metadata]
# See clippy's book.

# Old enough for Debian.
msrv = "1.80"

# The end.

# It skips destructors.
[[workspace.lints.clippy.metadata.disallowed-methods]]
path = "std::process::exit"

"#]]
    );
    assert!(!p.root().join("clippy.toml").exists());
}

#[cargo_test]
fn from_chooses_the_sources() {
    let p = package("", "#![deny(unsafe_code)]\n")
        .file("clippy.toml", BAN)
        .file("Cranky.toml", "deny = ['dead_code']")
        .build();
    migrate_with(&p, "--from cranky,tables");
    assert_eq!(
        p.read_file("Cargo.toml"),
        manifest("foo", "\n\n[lints.rust]\ndead_code = \"deny\"")
    );
}

#[cargo_test]
fn flags_stay_that_override_an_outer_config_or_reach_another_package() {
    let config = "build.rustflags = ['-Adead_code']";
    let p = package_at("outer/foo", "", "")
        .file(".cargo/config.toml", config)
        .file("../.cargo/config.toml", "build.rustflags = ['-Ddead_code']")
        .build();
    assert!(migrate(&p).contains("under the flags of `rustflags` in `../.cargo/config.toml`"));
    let p = package("", "")
        .file(".cargo/config.toml", config)
        .file("fuzz/Cargo.toml", &manifest("fuzz", ""))
        .build();
    assert!(migrate(&p).contains("not workspace members would lose these settings: `fuzz`"));
    assert!(migrate_with(&p, "--ignore-non-members").contains("will no longer apply to `fuzz`"));
    assert!(p.read_file("Cargo.toml").contains("dead_code"));
}

#[cargo_test]
fn a_list_that_cargo_ignores_takes_effect_only_with_a_notice() {
    let p = package("", "")
        .file(
            ".cargo/config.toml",
            "target.'cfg(clippy)'.rustflags = ['-Dclippy::pedantic']",
        )
        .build();
    assert!(migrate_with(&p, "--portable").contains("nothing to migrate"));
    assert!(migrate(&p).contains("which Cargo has been ignoring and will now apply"));
}

#[cargo_test]
fn a_comment_above_a_hoisted_table_leaves_no_empty_table() {
    let table = "# Lints\n[lints.rust]\nunsafe_code = 'deny'";
    let p = workspace("", &[("a", table, ""), ("b", table, "")]).build();
    migrate(&p);
    assert!(
        p.read_file("crates/a/Cargo.toml")
            .ends_with("# Lints\n[lints]\nworkspace = true\n")
    );
    p.stock("check").run();
}
