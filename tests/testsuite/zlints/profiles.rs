//! Lint profiles in builds.

use cargo_test_support::prelude::*;
use cargo_test_support::registry::Package;
use cargo_test_support::str;

use super::support::*;

pub const PROFILES: &str = "
    [workspace.lints.rust]
    dead_code = 'warn'
    [workspace.lints.profile.ci.rust]
    dead_code = 'deny'
    unsafe_code = { level = 'deny', reason = 'audited' }
    [workspace.lints.profile.wasm]
    inherits = 'ci'
    rust.unused_mut = 'forbid'
    for.test.rust.dead_code = 'allow'
";

#[cargo_test]
fn each_layer_is_followed_by_its_own_part() {
    let exception = "[lints]\nworkspace = true\nrust.unsafe_code = 'allow'";
    let own_part = format!("{exception}\nprofile.ci.rust.unsafe_code = 'warn'");
    let p = workspace(
        PROFILES,
        &[
            ("a", INHERIT, ""),
            ("b", exception, ""),
            ("c", &own_part, ""),
            ("d", "[lints]", ""),
        ],
    )
    .build();
    let flags = |line: &str| {
        let flags = lint_flags(
            p.gated(line)
                .args(&["-v", "--target-dir", &line.replace(' ', "")]),
        );
        let sorted = |flags: String| {
            let mut flags: Vec<_> = flags.split(' ').collect();
            flags.sort_unstable();
            flags.join(" ")
        };
        flags.into_values().map(sorted).collect::<Vec<_>>()
    };
    assert_eq!(flags("check")[0], "--warn=dead_code");
    let expected = [
        "--deny=dead_code --deny=unsafe_code",
        "--allow=unsafe_code --deny=dead_code",
        "--deny=dead_code --warn=unsafe_code",
        "",
    ];
    assert_eq!(flags("check --lints ci"), expected);
    assert_eq!(
        flags("check --lints wasm --profile test")[0],
        "--allow=dead_code --deny=unsafe_code --forbid=unused_mut"
    );
}

#[cargo_test]
fn every_way_to_select_one_reaches_every_command() {
    let p = package("[lints.profile.ci.rust]\nmissing_docs = 'deny'", "")
        .file("src/main.rs", "fn main() {}")
        .build();
    let denial = "is set to `deny` at Cargo.toml:6, in lint profile `ci`";
    p.gated("check").env("CI", "true").run();
    for command in [
        "build",
        "check",
        "clippy",
        "doc",
        "test",
        "bench",
        "run",
        "rustc --lib",
        "rustdoc --lib",
        "install --path .",
    ] {
        p.gated(&format!("{command} --lints ci"))
            .fails_with(denial)
            .run();
    }
    p.ungated("clippy --lints=ci -Zlints")
        .fails_with(denial)
        .run();
    p.gated("clippy")
        .env("CARGO_BUILD_LINT_PROFILE", "ci")
        .fails_with(denial)
        .run();
    for rest in ["clippy", "check", "check --config build.jobs=1"] {
        p.gated(&format!("--config 'build.lint-profile=\"ci\"' {rest}"))
            .fails_with(denial)
            .run();
    }
    p.change_file(".cargo/config.toml", "build.lint-profile = 'ci'");
    p.gated("clippy")
        .fails_with(denial)
        .with_stderr_does_not_contain("[..]unused config key[..]")
        .run();
    p.gated("check --lints=").run();
    p.gated("check").env("CARGO_BUILD_LINT_PROFILE", "").run();
}

#[cargo_test]
fn without_zlints_there_is_neither_option_nor_key() {
    let p = package("", "")
        .file(".cargo/config.toml", "build.lint-profile = 'ci'")
        .build();
    p.ungated("check --lints ci")
        .with_status(1)
        .with_stderr_contains("[ERROR] unexpected argument '--lints' found")
        .run();
    p.ungated("check")
        .with_stderr_contains("[WARNING] unused config key `build.lint-profile`[..]")
        .run();
}

#[cargo_test]
fn an_unknown_name_and_a_cycle_are_errors() {
    let p = package(
        "[lints.profile]\nstrict = {}\na.inherits = 'b'\nb.inherits = 'a'\nc.inherits = 'strcit'",
        "",
    )
    .build();
    p.gated("check --lints strict").run();
    p.gated("check")
        .env("CARGO_BUILD_LINT_PROFILE", "Strict")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] no member defines the lint profile `Strict`
[NOTE] it is selected in environment variable `CARGO_BUILD_LINT_PROFILE`
[HELP] did you mean `strict`?

"#]])
        .run();
    p.gated("check --lints a")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] lint profiles inherit in a cycle
 --> Cargo.toml:8:14
  |
8 | b.inherits = 'a'
  |              ^^^
  |
  = [NOTE] the chain is `a` -> `b` -> `a`
  = [HELP] remove one `inherits`

"#]])
        .run();
    p.gated("check --lints c")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] unknown lint profile `strcit`
 --> Cargo.toml:9:14
  |
9 | c.inherits = 'strcit'
  |              ^^^^^^^^
  |
  = [HELP] did you mean `strict`?

"#]])
        .run();
}

#[cargo_test]
fn a_malformed_profile_is_an_error_at_its_line() {
    let p = package("", "").build();
    for (table, help) in [
        ("ci.inherit = 'x'", "did you mean `inherits`?"),
        ("ci.inherits = 1", "write it like `inherits = \"ci\"`"),
        ("ci.include = []", "move it to `[lints]`"),
        (
            "ci.dead_code = 'deny'",
            "as `dead_code` in `[lints.profile.ci.rust]`",
        ),
        (
            "rust.dead_code = 'deny'",
            "write `[lints.profile.<name>.rust]`",
        ),
        (
            "ci = { rust-version = '1.80', rust = {} }",
            "expected a table",
        ),
        ("'c i' = {}", "a profile's name has only letters"),
    ] {
        p.set_lints(&format!("[lints.profile]\n{table}"));
        p.gated("check")
            .fails_with(help)
            .fails_with("Cargo.toml:6")
            .run();
    }
}

#[cargo_test]
fn includes_and_config_have_profiles_and_dependencies_do_not() {
    let git = cargo_test_support::git::new("dep", |dep| {
        dep.file(
            "Cargo.toml",
            &manifest("dep", "[lints.profile.ci.rust]\nunsafe_code = 'deny'"),
        )
        .file("src/lib.rs", UNSAFE)
    });
    let p = package(
        &format!(
            "[lints]\ninclude = ['ci.toml']\n[dependencies]\ndep.git = '{}'",
            git.url()
        ),
        "",
    )
    .file("ci.toml", "lints.profile.ci.rust.dead_code = 'deny'")
    .file(
        ".cargo/config.toml",
        "lints.profile.ci.rust.unused_mut = 'deny'",
    )
    .build();
    let flags = lint_flags(&mut p.gated("check -v --lints ci"));
    assert_eq!(
        (&*flags["foo"], &*flags["dep"]),
        ("--deny=dead_code --deny=unused_mut", "")
    );
}

#[cargo_test]
fn switching_rebuilds_no_dependency_and_switching_back_runs_nothing() {
    Package::new("dep", "1.0.0").publish();
    let lints = "[dependencies]\ndep = '1'\n[lints.profile]\nci.rust.unsafe_code = 'deny'\nwasm.clippy.metadata.too-many-lines-threshold = 3";
    let p = package(lints, "").build();
    assert_eq!(ran(&mut p.gated("clippy -v")), "dep foo");
    for (profile, expected) in [
        ("ci", "foo"),
        ("wasm", "foo"),
        ("ci", ""),
        ("", ""),
        ("wasm", ""),
    ] {
        assert_eq!(
            ran(&mut p.gated(&format!("clippy -v --lints={profile}"))),
            expected,
            "{profile}"
        );
    }
}

#[cargo_test]
fn metadata_reports_them_all() {
    let p = workspace(
        PROFILES,
        &[(
            "a",
            "[lints]\nworkspace = true\nprofile.ci.clippy.todo = 'deny'",
            "",
        )],
    )
    .build();
    let output = stdout(
        p.gated("metadata --no-deps --format-version 1")
            .env("CARGO_BUILD_LINT_PROFILE", "ci"),
    );
    let metadata: serde_json::Value = serde_json::from_str(&output).unwrap();
    snapbox::assert_data_eq!(
        format!("{:#}", metadata["packages"][0]["lints"]),
        str![[r#"
{
  "profile": {
    "ci": {
      "clippy": {
        "todo": {
          "level": "deny",
          "priority": 0
        }
      },
      "rust": {
        "dead_code": {
          "level": "deny",
          "priority": 0
        },
        "unsafe_code": {
          "level": "deny",
          "priority": 0,
          "reason": "audited"
        }
      }
    },
    "wasm": {
      "for": {
        "test": {
          "rust": {
            "dead_code": {
              "level": "allow",
              "priority": 0
            }
          }
        }
      },
      "inherits": "ci",
      "rust": {
        "unused_mut": {
          "level": "forbid",
          "priority": 0
        }
      }
    }
  },
  "rust": {
    "dead_code": {
      "level": "warn",
      "priority": 0
    }
  }
}
"#]]
    );
}

#[cargo_test]
fn a_package_gets_the_ordinary_table() {
    let p = package(
        "[lints]\nrust.dead_code = 'warn'\nprofile.ci.rust.unsafe_code = 'deny'",
        UNSAFE,
    )
    .build();
    p.gated("package --allow-dirty --lints cj")
        .fails_with("did you mean `ci`?")
        .run();
    p.gated("package --allow-dirty --lints ci").run();
    assert!(
        p.read_file("target/package/foo-0.1.0/Cargo.toml")
            .ends_with("[lints.rust]\ndead_code = \"warn\"\n")
    );
}

#[cargo_test]
fn one_that_only_denies_warnings_runs_nothing_after_a_clean_run() {
    let p = package("[lints.profile.ci.rust]\nwarnings = 'deny'", "").build();
    p.gated("clippy").run();
    assert_eq!(ran(&mut p.gated("clippy -v --lints ci")), "");
}

#[cargo_test]
fn selections_have_the_precedence_of_cargos_config() {
    let profile = |name: char| {
        format!("profile.{name}.rust.dead_code = {{ level = 'deny', reason = 'from {name}' }}\n")
    };
    let p = package(
        &format!(
            "[lints]\n{}",
            String::from_iter("abcde".chars().map(profile))
        ),
        "fn idle() {}",
    )
    .file("../.cargo/config.toml", "build.lint-profile = 'e'")
    .file(
        ".cargo/config.toml",
        "build.lint-profile = 'a'\nalias.d = 'check --lints d'",
    )
    .file("d.toml", "build.lint-profile = 'd'")
    .file("c.toml", "build.lint-profile = 'c'")
    .build();
    p.gated("check").fails_with("from a").run();
    let (c, d, other) = (
        "--config c.toml",
        "--config d.toml",
        "--config build.jobs=1",
    );
    for command in ["check", "clippy"] {
        for (arguments, expected) in [
            (command.to_owned(), 'b'),
            (format!("{c} {command}"), 'c'),
            (format!("{c} {d} {command}"), 'd'),
            (format!("{c} {d} {command} {other}"), 'd'),
            (format!("{c} {command} {d}"), 'd'),
            (format!("{c} {command} --lints d {c}"), 'd'),
            (format!("{c} d"), 'd'),
        ] {
            p.gated(&arguments)
                .env("CARGO_BUILD_LINT_PROFILE", "b")
                .fails_with(&format!("from {expected}"))
                .run();
        }
    }
}

#[cargo_test]
fn a_package_installed_from_git_takes_no_profile_and_no_config() {
    let tool = cargo_test_support::git::new("tool", |p| {
        let table = "[lints.profile.own.rust]\ndead_code = 'deny'";
        p.file("Cargo.toml", &manifest("tool", table))
            .file("src/main.rs", "fn main() {}\nfn idle() {}")
    });
    let p = package("", "").build();
    for profile in ["ci", "own"] {
        p.gated(&format!("install --force --debug --git {}", tool.url()))
            .env("CARGO_BUILD_LINT_PROFILE", profile)
            .env("CARGO_LINTS_RUST_DEAD_CODE", "deny")
            .run();
    }
}
