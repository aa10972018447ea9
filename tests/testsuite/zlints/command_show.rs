//! `cargo lints show` and `cargo lints explain`.

use cargo_test_support::prelude::*;
use cargo_test_support::{Project, str};
use rand::SeedableRng as _;
use rand::rngs::StdRng;

use super::oracle::{LevelByLint, Oracle, differences, random_entries};
use super::support::*;

fn layered() -> Project {
    let root = "
        [workspace.lints.rust]
        unsafe_code = { level = 'forbid', reason = 'audited' }
        unused = { level = 'deny', priority = -1 }
        dead_code = 'warn'
        [workspace.lints.clippy]
        unwrap_used = { level = 'deny', allow-unwrap-in-tests = true }
        [workspace.lints.for.test.rust]
        dead_code = 'allow'
    ";
    let member = "
        [lints]
        workspace = true
        rust.unsafe_code = 'allow'
        rust.warnings = 'deny'
        rust.dead_code = { level = 'allow', rust-version = '1.999' }
    ";
    workspace(root, &[("a", INHERIT, ""), ("b", member, "")]).build()
}

#[cargo_test]
fn show_prints_a_similar_table_as_differences() {
    layered()
        .gated("lints show")
        .with_stdout_data(str![[r#"
a
  lint                  level   origin
  dead_code             warn    Cargo.toml:7
  unsafe_code           forbid  Cargo.toml:5
        reason: audited
  unused                deny    Cargo.toml:6
        priority: -1
  clippy::unwrap_used   deny    Cargo.toml:9
  clippy option         -       Cargo.toml:9
        allow-unwrap-in-tests = true
  dead_code (for test)  allow   Cargo.toml:11

b
  the table of a, except:
  unsafe_code              allow  crates/b/Cargo.toml:7
  warnings                 deny   crates/b/Cargo.toml:8
  dead_code (needs 1.999)  allow  crates/b/Cargo.toml:9

"#]])
        .with_stderr_data("")
        .run();
}

#[cargo_test]
fn show_prints_equal_tables_once() {
    let copy = "[lints.rust]\ndead_code = 'deny'\nunused_mut = 'deny'\nunsafe_code = 'deny'";
    let mut members = ["a", "b", "c", "d"]
        .map(|name| (name, INHERIT, ""))
        .to_vec();
    members.extend([
        ("copy", copy, ""),
        (
            "drifted",
            "[lints.rust]\ndead_code = 'deny'\nunused_mut = 'deny'",
            "",
        ),
        ("none", "", ""),
        ("scoped", "[lints.for.lib.rust]\nmissing_docs = 'warn'", ""),
    ]);
    workspace(&copy.replace("[lints", "[workspace.lints"), &members)
        .build()
        .gated("lints show")
        .with_stdout_data(str![[r#"
a and 4 others
  a, b, c, copy, d

  lint         level  origin
  dead_code    deny   Cargo.toml:5 and 1 more
  unsafe_code  deny   Cargo.toml:7 and 1 more
  unused_mut   deny   Cargo.toml:6 and 1 more

none
  the table sets no lints

scoped
  lint                    level  origin
  missing_docs (for lib)  warn   crates/scoped/Cargo.toml:6

drifted
  the table of a and 4 others, except:
  unsafe_code  -  not set

"#]])
        .run();
}

#[cargo_test]
fn show_picks_a_package_a_scope_and_a_tool() {
    let p = layered();
    p.gated("lints show -p a --for test --tool rust")
        .env("CARGO_LINTS_RUST_UNUSED_MUT", "warn")
        .with_stdout_data(str![[r#"
a
  lint         level   origin
  dead_code    allow   Cargo.toml:11
  unsafe_code  forbid  Cargo.toml:5
        reason: audited
  unused       deny    Cargo.toml:6
        priority: -1
  unused_mut   warn    $CARGO_LINTS_RUST_UNUSED_MUT

"#]])
        .run();
    p.gated("lints show --tool clipy")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] unknown lint tool `clipy`
[HELP] use `rust`, `rustdoc`, `clippy`, `cargo` or a tool in the table

"#]])
        .run();
}

#[cargo_test]
fn show_ignores_a_broken_pipe() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = layered()
        .gated("lints show --all")
        .build_command()
        .stdout(writer)
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}

#[cargo_test]
fn show_json() {
    let report = layered()
        .gated("lints show -p a --tool clippy --format json")
        .run_json();
    cargo_test_support::compare::assert_e2e().eq(
        format!("{report:#}"),
        str![[r#"
{
  "packages": [
    {
      "id": "path+[ROOTURL]/foo/crates/a#0.1.0",
      "lints": [
        {
          "check_cfg": [],
          "level": "deny",
          "lint": "clippy::unwrap_used",
          "origin": {
            "column": 1,
            "file": "[ROOT]/foo/Cargo.toml",
            "line": 9
          },
          "priority": 0,
          "reason": null,
          "via": null
        }
      ],
      "name": "a",
      "options": {
        "clippy": {
          "allow-unwrap-in-tests": {
            "origin": {
              "column": 33,
              "file": "[ROOT]/foo/Cargo.toml",
              "line": 9
            },
            "value": true
          }
        }
      },
      "scope": null
    }
  ],
  "version": 1
}
"#]]
        .is_json(),
    );
}

#[cargo_test]
fn show_toml() {
    let p = layered();
    p.gated("lints show -p a --format toml")
        .with_stdout_data(str![[r#"
[lints.rust]
unused = { level = "deny", priority = -1 }
dead_code = "allow"
unsafe_code = "forbid"

[lints.clippy]
unwrap_used = "deny"

"#]])
        .with_stderr_data(str![[r#"
[NOTE] stock Cargo will use `allow` for `dead_code` (`warn` at Cargo.toml:7)
[NOTE] a plain table leaves out clippy's options, scopes (each lint has its most lenient level)

"#]])
        .run();
    p.gated("lints show --format toml")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] the selected packages have different tables
[HELP] pick one with `--package`

"#]])
        .run();
}

#[cargo_test]
fn show_agrees_with_the_compiler_on_random_tables() {
    let mut rng = StdRng::seed_from_u64(80);
    let tables: Vec<_> = (0..10)
        .map(|number| {
            (
                format!("p{number}"),
                format!("[lints]\n{}", random_entries(&mut rng, 8).join("\n")),
            )
        })
        .collect();
    let members: Vec<_> = tables
        .iter()
        .map(|(name, table)| (&**name, &**table, ""))
        .collect();
    let p = workspace("", &members).build();
    let flags = flags_for_clippy(p.gated("check"));
    let report = p.gated("lints show --all --format json").run_json();

    let plain: Vec<_> = tables
        .iter()
        .map(|(name, _)| stdout(&mut p.gated(&format!("lints show -p {name} --format toml"))))
        .collect();
    let members: Vec<_> = tables
        .iter()
        .zip(&plain)
        .map(|((name, _), plain)| (&**name, &**plain, ""))
        .collect();
    let stock_flags = flags_for_clippy(workspace_at("stock", "", &members).build().stock("check"));

    let oracle = Oracle::ask();
    let deaf_to_warnings: Vec<_> = oracle
        .levels("--forbid=warnings")
        .into_iter()
        .filter(|(_, level)| level == "warn")
        .collect();
    for ((name, table), package) in tables.iter().zip(report["packages"].as_array().unwrap()) {
        let mut actual = oracle.levels(&flags[name]);
        assert_eq!(
            differences(&actual, &oracle.levels(&stock_flags[name])),
            [""; 0],
            "{table}"
        );

        let lines = package["lints"].as_array().unwrap().iter();
        let shown: LevelByLint = lines
            .map(|line| {
                (
                    line["lint"].as_str().unwrap().into(),
                    line["level"].as_str().unwrap().into(),
                )
            })
            .collect();
        actual.retain(|lint, _| deaf_to_warnings.iter().all(|(deaf, _)| deaf != lint));
        let wrong: Vec<_> = actual
            .iter()
            .filter(|(lint, level)| shown[*lint] != **level)
            .collect();
        assert!(wrong.is_empty(), "{table}\n{wrong:#?}");
        assert_eq!(shown["cargo::masked_lints"], "warn");
    }
}

#[cargo_test]
fn explain_follows_groups_rust_version_and_warnings() {
    layered()
        .gated("lints explain dead-code")
        .with_stdout_data(str![[r#"
dead_code
  detect unused, unexported items
  default: warn
  groups: unused

a: warn
      warn  dead_code  default
      deny  unused     Cargo.toml:6
        priority: -1
  ->  warn  dead_code  Cargo.toml:7
  It is also set in a scope: see `--for test`.

b: deny
      warn   dead_code  default
      allow  dead_code  crates/b/Cargo.toml:9
        skipped: the compiler does not meet `rust-version = "1.999"`
      deny   unused     Cargo.toml:6
        priority: -1
  ->  warn   dead_code  Cargo.toml:7
  ->  deny   warnings   crates/b/Cargo.toml:8
  `warnings` then turns `warn` into `deny`.
  It is also set in a scope: see `--for test`.

"#]])
        .run();
}

#[cargo_test]
fn explain_follows_overrides_forbid_and_rustflags() {
    let p = layered();
    p.gated("lints explain unsafe_code")
        .env("RUSTFLAGS", "-D unsafe-code")
        .with_stdout_data(str![[r#"
unsafe_code
  usage of `unsafe` code and other potentially unsound constructs
  default: allow
  groups: none

a: forbid
      allow   unsafe_code  default
  ->  forbid  unsafe_code  Cargo.toml:5
        reason: audited
      deny    unsafe_code  $RUSTFLAGS
        no effect: nothing overrides `forbid`

b: deny
      allow   unsafe_code  default
      forbid  unsafe_code  Cargo.toml:5
        replaced by a later entry of the same name
      allow   unsafe_code  crates/b/Cargo.toml:7
  ->  deny    unsafe_code  $RUSTFLAGS

"#]])
        .run();
    p.change_file(
        ".cargo/config.toml",
        "build.rustflags = ['-Aclippy::restriction']",
    );
    p.gated("lints explain -p a unwrap_used")
        .with_stdout_data(str![[r#"
clippy::unwrap_used
  using `.unwrap()` on `Result` or `Option`, which should at least get a better
  message using `expect()`
  default: allow
  groups: clippy::restriction

a: allow
      allow  clippy::unwrap_used  default
      deny   clippy::unwrap_used  Cargo.toml:9
  ->  allow  clippy::restriction  build.rustflags
  option `allow-unwrap-in-consts`: its default
  option `allow-unwrap-in-tests`: true
    sets  Cargo.toml:9
        true
  option `allow-unwrap-types`: its default

"#]])
        .run();
}

#[cargo_test]
fn explain_a_group() {
    let p = package(
        "[lints.rust]\nnonstandard_style = 'deny'\nnon_snake_case = 'allow'",
        "",
    )
    .build();
    p.gated("lints explain nonstandard_style")
        .with_stdout_data(str![[r#"
nonstandard_style
  a group of 3 lints

foo: deny
  ->  deny  nonstandard_style  Cargo.toml:6
  Its lints end up with 1 at `allow`, 2 at `deny`.

"#]])
        .run();
}

#[cargo_test]
fn explain_reports_the_lint_that_zlints_allows() {
    let p = package("", "").build();
    p.gated("lints explain lint_groups_priority")
        .with_stdout_contains("  ->  allow  clippy::lint_groups_priority  -Zlints")
        .run();
}

#[cargo_test]
fn explain_refuses_a_typo() {
    layered()
        .gated("lints explain clippy::unwarp_used")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] unknown lint `clippy::unwarp_used`
[HELP] did you mean `clippy::unwrap_used`?

"#]])
        .run();
}

#[cargo_test]
fn explain_says_what_a_check_would_do() {
    let lints = "[lints]\nrust.warnings = 'deny'\nrust.unsafe_code = 'deny'";
    let p = package(lints, "").build();
    let explain = |lint: &str, flags: &str| {
        let text = stdout(p.gated("lints explain").arg(lint).env("RUSTFLAGS", flags));
        text.split_once("\n\n").unwrap().1.to_owned()
    };
    let mut accounts = vec![
        explain("unsafe_code", "--cap-lints warn"),
        explain("dead_code", "--force-warn unused -Adead_code"),
        explain("forbidden_lint_groups", ""),
    ];
    p.set_lints("[lints.clippy]\ndrop_ref = 'deny'");
    accounts.push(explain("clippy::drop_ref", ""));
    snapbox::assert_data_eq!(
        accounts.join("\n"),
        str![[r#"
foo: warn
      allow  unsafe_code  default
  ->  deny   unsafe_code  Cargo.toml:7
  `--cap-lints` in $RUSTFLAGS then lowers it to `warn`.

foo: warn
      warn   dead_code  default
  ->  warn   unused     $RUSTFLAGS
        by `--force-warn`
      allow  dead_code  $RUSTFLAGS
        no effect: nothing overrides `--force-warn`

foo: warn
  ->  warn  forbidden_lint_groups  default
  The compiler exempts this lint from `warnings`.

foo: warn
  ->  warn  dropping_references  default
      deny  clippy::drop_ref     Cargo.toml:6
        skipped: this entry is passed only to clippy
  Under clippy it is `deny`.

"#]]
    );
}

/// Compares the levels of `explain` with those that the compiler prints for the same flags.
#[cargo_test]
fn explain_agrees_with_the_compiler_under_the_users_flags() {
    const LINTS: [&str; 5] = [
        "dead_code",
        "unsafe_code",
        "forbidden_lint_groups",
        "clippy::eq_op",
        "clippy::needless_return",
    ];
    let mut rng = StdRng::seed_from_u64(1193);
    let members: Vec<_> = (0..6)
        .map(|number| {
            (
                format!("p{number}"),
                format!("[lints]\n{}", random_entries(&mut rng, 8).join("\n")),
            )
        })
        .collect();
    let members: Vec<_> = members
        .iter()
        .map(|(name, table)| (&**name, &**table, ""))
        .collect();
    let p = workspace("", &members).build();
    let flags = flags_for_clippy(p.gated("check"));
    let oracle = Oracle::ask();

    for user in [
        "--cap-lints=warn -Dwarnings",
        "--force-warn=unused --force-warn clippy::style -Fdead_code --cap-lints allow",
        "-Fwarnings -Wclippy::all --cap-lints=deny",
        "-Dwarnings -Wunsafe-code -Aunused",
    ] {
        let accounts: Vec<_> = members
            .iter()
            .map(|(name, ..)| oracle.levels(&format!("{} {user}", flags[*name])))
            .collect();
        for lint in LINTS {
            let text = stdout(p.gated("lints explain").arg(lint).env("RUSTFLAGS", user));
            for ((name, table, _), account) in members.iter().zip(&accounts) {
                let title = text
                    .lines()
                    .find(|line| line.starts_with('p') && line.contains(name));
                let expected = account[lint].replace("force-", "");
                assert!(
                    title.unwrap().ends_with(&format!(": {expected}")),
                    "{expected} under {user}\n{table}\n{text}"
                );
            }
        }
    }
}

#[cargo_test]
fn show_toml_reports_weakened_entries() {
    let lints = "[lints]\nfor.lib.rust.unsafe_code = 'forbid'\nclippy.pedantic = 'deny'\nfor.test.clippy.pedantic = 'warn'";
    package(lints, "")
        .build()
        .gated("lints show --format toml")
        .with_stderr_data(str![[r#"
[NOTE] stock Cargo will use `allow` for `unsafe_code` (`forbid` for lib at Cargo.toml:6)
[NOTE] stock Cargo will use `warn` for [..] lints of `clippy::pedantic` (`deny` at Cargo.toml:7)
[NOTE] a plain table leaves out scopes (each lint has its most lenient level)

"#]])
        .run();
}

#[cargo_test]
fn a_third_party_tool_may_still_be_named_profile() {
    let p = package("[lints]\ntools = ['profile']\nprofile.slow = 'deny'", "").build();
    assert!(stdout(&mut p.gated("lints show")).contains("profile::slow"));
}

#[cargo_test]
fn show_points_to_the_lints_in_rustflags() {
    let p = package("", "")
        .file(".cargo/config.toml", "build.rustflags = ['-Dunsafe_code']")
        .build();
    p.gated("lints show")
        .with_stdout_contains("  the table sets no lints")
        .with_stderr_contains("[NOTE] `build.rustflags` has 1 lint flag, not shown here[..]")
        .run();
}
