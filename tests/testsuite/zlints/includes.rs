//! Included files, and their limits.

use cargo_test_support::prelude::*;
use cargo_test_support::registry::Package;
use cargo_test_support::{Project, git, paths, str};

use super::support::*;

const DENY: &str = "[lints.rust]\nunsafe_code = 'deny'\n";

fn including(files: &[(&str, &str)]) -> Project {
    let builder = package("[lints]\ninclude = ['policy.toml']", "");
    files
        .iter()
        .fold(builder, |builder, (path, text)| builder.file(path, text))
        .build()
}

fn refuses(p: &Project, cause: &str) {
    p.gated("check")
        .with_status(101)
        .with_stderr_data(format!(
            "[ERROR] {cause}\n --> [..]\n...\n[..][HELP] [..]\n..."
        ))
        .run();
}

#[cargo_test]
fn includes_nest_and_the_later_wins() {
    let p = including(&[
        (
            "policy.toml",
            "[lints]\ninclude = ['sub/a.toml', 'sub/b.toml']\nrust.dead_code = 'allow'",
        ),
        (
            "sub/a.toml",
            "[lints]\ninclude = ['base.toml']\nrust = { unsafe_code = 'warn', unused_mut = 'warn' }",
        ),
        (
            "sub/b.toml",
            "[lints]\ninclude = ['base.toml']\nrust.dead_code = 'deny'",
        ),
        ("sub/base.toml", DENY),
    ]);
    assert_eq!(
        lint_flags(&mut p.gated("check -v"))["foo"],
        "--warn=unused_mut --deny=unsafe_code --allow=dead_code"
    );
}

#[cargo_test]
fn a_cycle_prints_its_chain() {
    let p = including(&[
        ("policy.toml", "lints.include = ['b.toml']"),
        ("b.toml", "lints.include = ['policy.toml']"),
    ]);
    p.gated("check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] lint includes form a cycle
 --> b.toml:1:18
  |
1 | lints.include = ['policy.toml']
  |                  ^^^^^^^^^^^^^
  |
  = [NOTE] the chain is `policy.toml` -> `b.toml` -> `policy.toml`
  = [HELP] remove one of these includes
[ERROR] failed to parse manifest at `[ROOT]/foo/Cargo.toml`

"#]])
        .run();
}

#[cargo_test]
fn at_and_past_32_levels_each_named_twice() {
    let p = including(&[("policy.toml", "lints.include = ['2.toml', '2.toml']")]);
    for level in 2..32 {
        p.change_file(
            format!("{level}.toml"),
            &format!("lints.include = ['{0}.toml', './{0}.toml']", level + 1),
        );
    }
    p.change_file("32.toml", DENY);
    assert_eq!(
        lint_flags(&mut p.gated("check -v"))["foo"],
        "--deny=unsafe_code"
    );

    p.change_file("32.toml", "lints.include = ['33.toml']");
    p.change_file("33.toml", DENY);
    refuses(&p, "lint includes nest more than 32 levels deep");
    // A short way to the same file must not hide the long one.
    p.set_lints("[lints]\ninclude = ['policy.toml', '20.toml']");
    refuses(&p, "lint includes nest more than 32 levels deep");
}

#[cargo_test]
fn at_and_past_one_mebibyte() {
    let padded = |size: usize| DENY.to_owned() + &"#".repeat(size - DENY.len());
    let p = including(&[("policy.toml", &padded(1 << 20))]);
    assert_eq!(
        lint_flags(&mut p.gated("check -v"))["foo"],
        "--deny=unsafe_code"
    );
    p.change_file("policy.toml", &padded((1 << 20) + 1));
    refuses(&p, "included file `policy.toml` is larger than 1 MiB");
}

#[cargo_test]
fn a_file_that_cannot_be_used_is_refused_by_name() {
    let p = including(&[]);
    let path = p.root().join("policy.toml");
    refuses(&p, "included file `policy.toml` does not exist");

    let utf16: Vec<u8> = DENY.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(&[u8], &str); 4] = [
        (b"[lints]\n# caf\xe9", "is not UTF-8 (line 2)"),
        (&utf16, "is not UTF-8 (line 1)"),
        (b"", "has no `[lints]` table"),
        (
            b"[workspace.lints.rust]\nunsafe_code = 'deny'",
            "has no `[lints]` table",
        ),
    ];
    for (bytes, cause) in cases {
        std::fs::write(&path, bytes).unwrap();
        refuses(&p, &format!("included file `policy.toml` {cause}"));
    }

    p.change_file("policy.toml", "[lints]\nworkspace = true");
    refuses(
        &p,
        "only a package's `[lints]` can inherit from the workspace",
    );
    p.change_file("policy.toml", "[lints.rust]\nunsafe_code = deny");
    p.gated("check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] string values must be quoted, expected literal string
 --> policy.toml:2:15
  |
2 | unsafe_code = deny
  |               ^^^^
  |
  = [HELP] correct the TOML syntax here
[ERROR] failed to parse manifest at `[ROOT]/foo/Cargo.toml`

"#]])
        .run();

    std::fs::remove_file(&path).unwrap();
    std::fs::create_dir(&path).unwrap();
    refuses(&p, "included file `policy.toml` is not a regular file");
}

#[cfg(unix)]
#[cargo_test]
fn a_pipe_is_refused_without_waiting_for_it() {
    let p = including(&[]);
    p.process("mkfifo").arg("policy.toml").run();
    refuses(&p, "included file `policy.toml` is not a regular file");
}

#[cargo_test]
fn a_byte_order_mark_and_crlf_change_nothing() {
    let as_on_windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let p = including(&[("policy.toml", &as_on_windows(DENY))]);
    p.change_file("Cargo.toml", &as_on_windows(&p.read_file("Cargo.toml")));
    assert_eq!(
        lint_flags(&mut p.gated("check -v"))["foo"],
        "--deny=unsafe_code"
    );
}

#[cargo_test]
fn a_git_dependency_includes_only_from_its_own_tree() {
    let secret = paths::root().join("secret.toml");
    std::fs::write(&secret, DENY).unwrap();
    let dependent_on = |name: &str, include: &str| {
        let repository = git::new(name, |remote| {
            #[cfg(unix)]
            let remote = remote.symlink(&secret, "link.toml");
            remote
                .file(
                    "Cargo.toml",
                    &root_manifest(&format!("[workspace.lints]\ninclude = ['{include}']")),
                )
                .file("inside.toml", DENY)
                .file("crates/bar/Cargo.toml", &manifest("bar", INHERIT))
                .file("crates/bar/src/lib.rs", UNSAFE)
        });
        let rest = format!("[dependencies]\nbar.git = '{}'", repository.url());
        package_at(&format!("{name}-user"), &rest, "").build()
    };

    assert_eq!(
        lint_flags(&mut dependent_on("inside", "inside.toml").gated("check -v"))["bar"],
        "--deny=unsafe_code"
    );
    for (name, include) in [
        ("absolute", secret.to_str().unwrap()),
        ("above", "../../../../../../secret.toml"),
        #[cfg(unix)]
        ("link", "link.toml"),
    ] {
        dependent_on(name, include)
            .gated("check")
            .with_status(101)
            .with_stderr_contains(
                "[ERROR] included file `[..]` is outside the dependency's source tree",
            )
            .run();
    }
}

#[cargo_test]
fn a_registry_dependency_includes_only_from_its_own_tree() {
    let secret = paths::root().join("secret.toml");
    std::fs::write(&secret, DENY).unwrap();
    let lints = format!("[lints]\ninclude = ['{}']", secret.display());
    Package::new("bar", "0.1.0")
        .file("Cargo.toml", &manifest("bar", &lints))
        .file("src/lib.rs", "")
        .publish();
    let p = package("[dependencies]\nbar = '0.1'", "").build();
    p.gated("check")
        .fails_with("is outside the dependency's source tree")
        .run();
}

#[cargo_test]
fn a_missing_file_with_backslashes_gets_a_hint() {
    let p = package("[lints]\ninclude = ['lints\\policy.toml']", "").build();
    p.gated("check").fails_with("write it with `/`").run();
}
