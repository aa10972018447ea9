//! The note that says where a level came from.

use cargo_test_support::prelude::*;
use cargo_test_support::{paths, str};

use super::support::*;

const AUDITED: &str = "[lints.rust]\nunsafe_code = { level = 'deny', reason = 'audited crate' }";
const NOTE: &str = "`unsafe_code` is set to `deny` at Cargo.toml:6";

#[cargo_test]
fn names_the_line_and_the_reason() {
    let p = package(AUDITED, UNSAFE).build();
    p.gated("check -q")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] declaration of an `unsafe` function
 --> src/lib.rs:1:1
  |
1 | pub unsafe fn f() {}
  | ^^^^^^^^^^^^^^^^^^^^
  |
  = [NOTE] `unsafe_code` is set to `deny` at Cargo.toml:6
  = [NOTE] reason: audited crate

[ERROR] could not compile `foo` (lib) due to 1 previous error

"#]])
        .run();
    p.gated("check -q --message-format short")
        .with_status(101)
        .with_stderr_data(str![[r#"
src/lib.rs:1:1: [ERROR] declaration of an `unsafe` function (`unsafe_code` is set to `deny` at Cargo.toml:6; reason: audited crate)
[ERROR] could not compile `foo` (lib) due to 1 previous error

"#]])
        .run();
}

#[cargo_test]
fn holds_in_every_format_with_and_without_colour() {
    let p = package(AUDITED, UNSAFE).build();
    let formats = [
        "human",
        "short",
        "json",
        "json-diagnostic-short",
        "json-diagnostic-rendered-ansi",
        "json-render-diagnostics",
    ];
    for (format, color) in formats
        .into_iter()
        .flat_map(|format| [(format, "always"), (format, "never")])
    {
        let output = p
            .gated(&format!("check --message-format {format} --color {color}"))
            .fails_with("could not compile")
            .run();
        let output = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            output.contains(NOTE) && output.contains("reason: audited crate"),
            "{format}: {output}"
        );
        assert!(!output.contains("command line"), "{format}: {output}");
    }
}

#[cargo_test]
fn has_a_span_in_json() {
    let p = package(AUDITED, UNSAFE).build();
    let messages = stdout(
        p.gated("check --message-format json")
            .fails_with("could not compile"),
    );
    let first: serde_json::Value = serde_json::from_str(messages.lines().next().unwrap()).unwrap();
    snapbox::assert_data_eq!(
        format!("{:#}", first["message"]["children"]),
        str![[r#"
[
  {
    "children": [],
    "code": null,
    "level": "note",
    "message": "`unsafe_code` is set to `deny` at Cargo.toml:6",
    "rendered": null,
    "spans": [
      {
        "byte_end": 82,
        "byte_start": 71,
        "column_end": 12,
        "column_start": 1,
        "expansion": null,
        "file_name": "Cargo.toml",
        "is_primary": true,
        "label": null,
        "line_end": 6,
        "line_start": 6,
        "suggested_replacement": null,
        "suggestion_applicability": null,
        "text": [
          {
            "highlight_end": 12,
            "highlight_start": 1,
            "text": "unsafe_code = { level = 'deny', reason = 'audited crate' }"
          }
        ]
      }
    ]
  },
  {
    "children": [],
    "code": null,
    "level": "note",
    "message": "reason: audited crate",
    "rendered": null,
    "spans": []
  }
]
"#]]
    );
}

#[cargo_test]
fn groups_and_warnings_in_clippy_and_rustdoc() {
    let p = package(
        "[lints]\ninclude = ['policy.toml']",
        "//! [nowhere]\npub fn f() -> u8 { return 1; }\n",
    )
    .file(
        "policy.toml",
        "[lints]\nclippy.style = 'deny'\nrust.warnings = 'deny'",
    )
    .build();
    p.gated("clippy -q")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] unneeded `return` statement
 --> src/lib.rs:2:20
  |
2 | pub fn f() -> u8 { return 1; }
  |                    ^^^^^^^^
  |
  = [HELP] for further information visit [..]
  = [NOTE] `clippy::needless_return` is set to `deny` by `clippy::style` at policy.toml:2
[HELP] remove `return`
  |
2 - pub fn f() -> u8 { return 1; }
2 + pub fn f() -> u8 { 1}
  |

[ERROR] could not compile `foo` (lib) due to 1 previous error

"#]])
        .run();
    p.gated("doc -q")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] unresolved link to `nowhere`
 --> src/lib.rs:1:6
  |
1 | //! [nowhere]
  |      ^^^^^^^ no item named `nowhere` in scope
  |
  = [HELP] to escape `[` and `]` characters, add '/' before them like `/[` or `/]`
  = [NOTE] `rustdoc::broken_intra_doc_links` is set to `deny` by `warnings` at policy.toml:3

[ERROR] could not document `foo`

"#]])
        .run();
}

#[cargo_test]
fn an_edit_to_an_included_file_reaches_every_workspace() {
    let policy = paths::root().join("policy.toml");
    std::fs::write(&policy, "[lints]\n").unwrap();
    let projects = ["one", "two"]
        .map(|dir| package_at(dir, "[lints]\ninclude = ['../policy.toml']", UNSAFE).build());
    projects.iter().for_each(|p| drop(p.gated("check").run()));
    std::fs::write(&policy, "[lints.rust]\nunsafe_code = 'deny'").unwrap();
    projects.iter().for_each(|p| {
        drop(
            p.gated("check")
                .fails_with("is set to `deny` at ../policy.toml:2")
                .run(),
        );
    });
}

#[cargo_test]
fn an_attribute_against_forbid() {
    let p = package(
        "[lints.rust]\nunsafe_code = 'forbid'",
        "#![allow(unsafe_code)]",
    )
    .build();
    p.gated("check -q")
        .with_status(101)
        .with_stderr_data(str![[r#"
error[E0453]: allow(unsafe_code) incompatible with previous forbid
 --> src/lib.rs:1:10
  |
1 | #![allow(unsafe_code)]
  |          ^^^^^^^^^^^ overruled by previous forbid
  |
  = [NOTE] `unsafe_code` is set to `forbid` at Cargo.toml:6

For more information about this error, try `rustc --explain E0453`.
[ERROR] could not compile `foo` (lib) due to 1 previous error

"#]])
        .run();
}

#[cargo_test]
fn a_replay_shows_todays_line_and_reason() {
    let p = package(
        "[lints.rust]\nunsafe_code = { level = 'warn', reason = 'old' }",
        UNSAFE,
    )
    .build();
    p.gated("check").run();
    p.set_lints("# A new line.\n[lints.rust]\nunsafe_code = { level = 'warn', reason = 'new' }");
    p.gated("check")
        .with_stderr_data(str![[r#"
[WARNING] declaration of an `unsafe` function
 --> src/lib.rs:1:1
  |
1 | pub unsafe fn f() {}
  | ^^^^^^^^^^^^^^^^^^^^
  |
  = [NOTE] `unsafe_code` is set to `warn` at Cargo.toml:7
  = [NOTE] reason: new

[WARNING] `foo` (lib) generated 1 warning
[FINISHED] `dev` profile [unoptimized + debuginfo] target(s) in [ELAPSED]s

"#]])
        .run();
}

#[cargo_test]
fn an_override_of_the_level_drops_the_reason() {
    let root = "[workspace.lints.rust]\nunsafe_code = { level = 'deny', reason = 'audited' }";
    let p = workspace(
        root,
        &[(
            "a",
            "[lints]\nworkspace = true\nrust.unsafe_code = 'warn'",
            UNSAFE,
        )],
    )
    .build();
    p.gated("check")
        .with_stderr_contains("[..]`unsafe_code` is set to `warn` at crates/a/Cargo.toml:7")
        .with_stderr_does_not_contain("[..]audited[..]")
        .run();
}

#[cargo_test]
fn the_users_own_flag_keeps_rustcs_note() {
    let p = package(AUDITED, UNSAFE).build();
    let rustcs = "[..]requested on the command line with `-D unsafe-code`";
    p.gated("check")
        .env("RUSTFLAGS", "-D unsafe-code")
        .with_status(101)
        .with_stderr_contains(rustcs)
        .run();
    p.gated("rustc -- --deny unsafe_code")
        .with_status(101)
        .with_stderr_contains(rustcs)
        .run();
    p.gated("clippy -- -Dunsafe_code")
        .with_status(101)
        .with_stderr_contains(rustcs)
        .run();
}

#[cargo_test]
fn a_reason_carries_no_terminal_escapes() {
    let p = package("[lints.rust]\nunsafe_code = { level = 'warn', reason = \"a\\u001b[2J\\nb\\u202e\\u009b\" }", UNSAFE).build();
    let output = stderr(&mut p.gated("check --color always"));
    assert!(
        output.contains("reason: a\u{fffd}[2J b\u{fffd}\u{fffd}\n"),
        "{output}"
    );
}

#[cargo_test]
fn fixing_leaves_the_manifest_alone() {
    let lints = "[lints]\nrust.unused_mut = 'deny'\nclippy.needless_return = 'deny'";
    let p = package(lints, "pub fn f(mut x: u8) -> u8 { return x; }\n").build();
    p.gated("fix --allow-no-vcs").run();
    p.gated("clippy --fix --allow-no-vcs").run();
    assert_eq!(p.read_file("src/lib.rs"), "pub fn f(x: u8) -> u8 { x}\n");
    assert_eq!(p.read_file("Cargo.toml"), manifest("foo", lints));
}

#[cfg(unix)]
#[cargo_test]
fn other_words_are_left_as_they_are() {
    let future = "#!/bin/sh\n{ \"$@\" 2>&1 >&3 | sed 's/requested on the command line with/set by the command line flag/g' >&2; } 3>&1";
    let p = package("[lints.rust]\nunsafe_code = 'warn'", UNSAFE)
        .executable("future", future)
        .build();
    p.gated("check")
        .env("RUSTC_WRAPPER", "./future")
        .with_stderr_contains("[..][NOTE] set by the command line flag `-W unsafe-code`")
        .run();
}

#[cargo_test]
fn no_group_turns_on_clippys_lint_about_ties() {
    let tie = "[lints.clippy]\npedantic = 'warn'\nsimilar_names = 'allow'";
    for (entry, source, command) in [
        ("", "", "clippy -q -- -D clippy::all"),
        (
            "",
            "",
            "clippy -q --message-format json -- -F clippy::correctness",
        ),
        ("", "#![forbid(clippy::all)]", "clippy -q"),
        ("correctness = 'forbid'", "", "clippy -q"),
        ("", "", "clippy -q --fix --allow-no-vcs -- -D clippy::all"),
    ] {
        let p = package(&format!("{tie}\n{entry}"), source).build();
        for _ in ["run", "replay"] {
            p.gated(command)
                .env("CARGO_BUILD_WARNINGS", "deny")
                .with_stderr_data("")
                .with_stdout_does_not_contain("[..]compiler-message[..]")
                .run();
        }
        p.gated("clippy -- -D clippy::lint_groups_priority")
            .fails_with("has the same priority")
            .run();
    }
}

#[cargo_test]
fn a_note_on_a_package_outside_the_workspace_opens_its_manifest() {
    cargo_test_support::project()
        .at("far")
        .file(
            "Cargo.toml",
            &manifest("far", "[lints.rust]\nunsafe_code = 'warn'"),
        )
        .file("src/lib.rs", UNSAFE)
        .build();
    let p = package("[dependencies]\nfar.path = '../far'", "").build();
    p.gated("check")
        .with_stderr_contains("[..]`unsafe_code` is set to `warn` at [ROOT]/far/Cargo.toml:6")
        .run();
    let far = p.root().with_file_name("far").join("Cargo.toml");
    let span = format!("\"file_name\":{}", serde_json::json!(far));
    assert!(stdout(&mut p.gated("check --message-format json")).contains(&span));
}

#[cfg(unix)]
#[cargo_test]
fn a_note_never_climbs_out_of_a_linked_dir() {
    let p = cargo_test_support::project()
        .no_manifest()
        .file("real/policy.toml", "[lints.rust]\nunsafe_code = 'warn'")
        .file(
            "real/a/Cargo.toml",
            &manifest("a", "[lints]\ninclude = ['../policy.toml']"),
        )
        .file("real/a/src/lib.rs", UNSAFE)
        .symlink_dir("real/a", "link")
        .build();
    p.gated("check --manifest-path link/Cargo.toml")
        .with_stderr_contains("[..]is set to `warn` at [ROOT]/foo/real/policy.toml:2")
        .run();
}

#[cfg(unix)]
#[cargo_test]
fn a_note_spells_an_include_as_the_user_reached_it() {
    let p = cargo_test_support::project()
        .no_manifest()
        .file("real/policy.toml", "[lints.rust]\nunsafe_code = 'warn'")
        .file(
            "real/Cargo.toml",
            &manifest("a", "[lints]\ninclude = ['policy.toml']"),
        )
        .file("real/src/lib.rs", UNSAFE)
        .symlink_dir("real", "link")
        .build();
    p.gated("check --manifest-path link/Cargo.toml")
        .with_stderr_contains("[..]is set to `warn` at policy.toml:2")
        .run();
    p.gated("check --manifest-path link/Cargo.toml --message-format json")
        .with_stdout_contains(r#"[..]"file_name":"policy.toml"[..]"#)
        .run();
}

#[cargo_test]
fn a_workspaces_root_manifest_gives_its_shared_table() {
    let root = format!(
        "[workspace]\nmembers = ['member']\n[workspace.lints.rust]\nunsafe_code = 'deny'\n{INHERIT}"
    );
    let fuzz = |path| {
        manifest(
            "fuzz",
            &format!("[workspace]\n[lints]\ninclude = ['{path}']"),
        )
    };
    let p = package(&root, "")
        .file("member/Cargo.toml", &manifest("member", INHERIT))
        .file("member/src/lib.rs", "")
        .file("fuzz/Cargo.toml", &fuzz("../Cargo.toml"))
        .file("fuzz/src/lib.rs", UNSAFE)
        .build();
    p.gated("check")
        .cwd("fuzz")
        .fails_with("`unsafe_code` is set to `deny` at ../Cargo.toml:8")
        .with_stderr_does_not_contain("[WARNING][..]")
        .run();

    p.change_file("fuzz/Cargo.toml", &fuzz("../member/Cargo.toml"));
    p.gated("check")
        .cwd("fuzz")
        .fails_with("include that workspace's root manifest instead")
        .run();
}
