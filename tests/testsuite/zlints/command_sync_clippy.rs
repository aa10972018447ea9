//! The `clippy.toml` files that `cargo lints sync` writes.

use cargo_test_support::git;
use cargo_test_support::prelude::*;

use super::support::*;

const SYNC: &str = "lints sync --allow-no-vcs";
const SOURCE: &str = "pub fn f(banned: u8, _: u8, _: u8) -> u8 { banned }\n";
const NAME: &str = "use of a disallowed/placeholder name";
const ARGUMENTS: &str = "too many arguments";
const BAN: &str = "clippy.metadata.disallowed-names = ['banned']";

/// What clippy reports for each member, which must be the same under stock Cargo.
fn findings(p: &cargo_test_support::Project, members: &[&str]) -> Vec<[bool; 2]> {
    let of = |member: &&str| {
        let command = format!("clippy -p {member}");
        let [gated, stock] = [p.gated(&command), p.stock(&command)].map(|mut execs| {
            // Stock clippy does not notice a new file.
            p.build_dir().join("debug").rm_rf();
            let output = stderr(&mut execs);
            [NAME, ARGUMENTS].map(|message| output.contains(message))
        });
        assert_eq!(gated, stock, "{member}");
        gated
    };
    members.iter().map(of).collect()
}

#[cargo_test]
fn each_member_gets_its_own_options_from_the_fewest_files() {
    let own = format!("{INHERIT}clippy.metadata.too-many-arguments-threshold = 2");
    let members = [
        ("a", INHERIT, SOURCE),
        ("b", &own, SOURCE),
        ("c", "[lints]", SOURCE),
    ];
    let p = workspace(&format!("[workspace.lints]\n{BAN}"), &members).build();
    p.gated(SYNC).run();
    assert_eq!(
        findings(&p, &["a", "b", "c"]),
        [[true, false], [true, true], [false, false]]
    );
    assert!(!p.root().join("crates/a/clippy.toml").exists());
    assert!(p.read_file("crates/b/Cargo.toml").ends_with(INHERIT));

    // `-Zlints` reads the source table, not the generated file.
    p.change_file("Cargo.toml", &p.read_file("Cargo.toml").replace(BAN, ""));
    p.gated("clippy -p a")
        .with_stderr_contains("[..]`clippy.toml` for stock clippy is out of date")
        .with_stderr_does_not_contain(format!("[..]{NAME}[..]"))
        .run();
    p.gated(SYNC).run();
    assert!(
        !p.root().join("clippy.toml").exists() && !p.root().join("crates/c/clippy.toml").exists()
    );
    p.gated("lints sync --check").run();
}

#[cargo_test]
fn an_option_removed_from_the_table_is_reported() {
    let p = package("[lints.clippy.metadata]\nmsrv = '1.80'", "").build();
    p.gated(SYNC).run();
    let generated = p.read_file("clippy.toml");
    p.set_lints("");
    p.gated(SYNC)
        .with_stderr_contains("[NOTE] in `clippy.toml`, `msrv` is updated to match the table")
        .run();
    assert!(!p.root().join("clippy.toml").exists());

    // Without its first line, the file counts as hand-written.
    let (_, options) = generated.split_once('\n').unwrap();
    p.change_file("clippy.toml", options);
    p.gated(SYNC).run();
    assert_eq!(p.read_file("clippy.toml"), options);
}

#[cargo_test]
fn a_hand_written_file_is_repeated_and_never_overwritten() {
    let own = "too-many-arguments-threshold = 2 # mine\n";
    let p = workspace(
        &format!("[workspace.lints]\n{BAN}"),
        &[("a", INHERIT, SOURCE), ("b", INHERIT, "")],
    )
    .file("clippy.toml", own)
    .file("crates/b/.clippy.toml", own)
    .build();
    p.gated(SYNC)
        .with_stderr_contains("[WARNING] `crates/b/.clippy.toml` is hand-written, so stock clippy does not get `disallowed-names`")
        .run();
    assert_eq!(
        [
            p.read_file("clippy.toml"),
            p.read_file("crates/b/.clippy.toml")
        ],
        [own; 2]
    );
    assert_eq!(findings(&p, &["a"]), [[true, true]]);

    p.change_file("clippy.toml", "");
    p.gated("clippy -p a")
        .with_stderr_contains("[..]it differs in `too-many-arguments-threshold`")
        .with_stderr_does_not_contain(format!("[..]{ARGUMENTS}[..]"))
        .run();
}

#[cargo_test]
fn options_that_clippy_rejects_are_not_written() {
    let lints = format!(
        "[lints]\n{BAN}\nclippy.metadata.no-such-option = 1\nfor.test.clippy.metadata.msrv = '1.80'"
    );
    let p = package(&lints, SOURCE).build();
    p.gated(SYNC)
        .with_stderr_contains("[WARNING] stock clippy has one `msrv` for all targets[..]")
        .run();
    assert_eq!(findings(&p, &["foo"]), [[true, false]]);
}

#[cargo_test]
fn handles_non_members_symlinks_and_hidden_clippy_toml() {
    let p = workspace(
        &format!("[workspace.lints]\n{BAN}"),
        &[("a", INHERIT, SOURCE)],
    )
    .file("fuzz/Cargo.toml", &manifest("fuzz", "[workspace]"))
    .build();
    p.gated(SYNC)
        .with_stderr_contains(
            "[WARNING] `fuzz` is not a workspace member, but clippy also reads `clippy.toml` for it",
        )
        .run();
    #[cfg(unix)]
    {
        p.symlink("clippy.toml", "crates/a/clippy.toml");
        p.gated("lints sync --check").run();
        p.root().join("crates/a/clippy.toml").rm_rf();
    }

    // Clippy warns of two files in one directory.
    p.change_file(".clippy.toml", "");
    p.gated(SYNC)
        .with_stderr_contains("[REMOVED] clippy.toml")
        .run();

    std::fs::write(p.root().join(".clippy.toml"), b"# caf\xe9").unwrap();
    p.gated("check").run();
}

#[cargo_test]
fn a_file_above_the_repository_is_not_copied() {
    let p = package_at(
        "outer/foo",
        &format!("[package.metadata.zlints]\n{BAN}"),
        "",
    )
    .file("../clippy.toml", "too-many-arguments-threshold = 20")
    .build();
    git::init(&p.root());
    p.gated(SYNC)
        .with_stderr_contains("[WARNING] `../clippy.toml` is outside the repository[..]")
        .run();
    assert!(!p.read_file("clippy.toml").contains("threshold"));
    p.root().join("../clippy.toml").rm_rf();
    p.gated("lints sync --check").run();
}

#[cfg(unix)]
#[cargo_test]
fn a_file_that_a_link_brings_into_the_repository_is_not_copied() {
    let own = format!("[package.metadata.zlints]\n{BAN}");
    let p = workspace_at("outer/foo", "", &[("a", &own, ""), ("b", "", "")])
        .file("../mine.toml", "too-many-arguments-threshold = 20")
        .symlink("../mine.toml", "clippy.toml")
        .build();
    git::init(&p.root());
    p.gated(SYNC)
        .with_stderr_contains("[WARNING] `clippy.toml` is outside the repository[..]")
        .run();
    assert!(!p.read_file("crates/a/clippy.toml").contains("threshold"));
    assert!(!p.root().join("crates/b/clippy.toml").exists());
    assert_eq!(
        p.read_file("clippy.toml"),
        "too-many-arguments-threshold = 20"
    );
}

#[cfg(unix)]
#[cargo_test]
fn files_are_named_as_the_user_reached_them() {
    let p = cargo_test_support::project()
        .no_manifest()
        .file(
            "real/Cargo.toml",
            &manifest("a", "[lints.clippy.metadata]\nmsrv = '1.80'"),
        )
        .file("real/src/lib.rs", "")
        .symlink_dir("real", "link")
        .build();
    p.gated("lints sync --allow-no-vcs --manifest-path link/Cargo.toml")
        .with_stderr_contains("[..]Wrote link/Cargo.toml")
        .with_stderr_contains("[..]Wrote link/clippy.toml")
        .run();
    p.gated("lints sync --check --manifest-path link/Cargo.toml")
        .run();
}

#[cargo_test]
fn a_generated_file_keeps_its_line_ends() {
    let p = package("[lints.clippy.metadata]\nmsrv = '1.80'", "").build();
    p.gated("lints sync --allow-no-vcs").run();
    let as_checked_out = p.read_file("clippy.toml").replace('\n', "\r\n");
    p.change_file("clippy.toml", &as_checked_out);
    p.gated("lints sync --check").run();
    p.change_file(
        "Cargo.toml",
        &p.read_file("Cargo.toml").replace("1.80", "1.81"),
    );
    p.gated("lints sync --allow-no-vcs").run();
    assert_eq!(
        p.read_file("clippy.toml"),
        as_checked_out.replace("1.80", "1.81")
    );
}
