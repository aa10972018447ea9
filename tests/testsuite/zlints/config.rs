//! The layers from Cargo's config.

use cargo_test_support::prelude::*;
use cargo_test_support::registry::Package;
use cargo_test_support::{paths, str};

use super::support::*;

#[cargo_test]
fn each_source_overrides_the_manifest_and_rebuilds_no_dependency() {
    Package::new("bar", "0.1.0")
        .file("src/lib.rs", UNSAFE)
        .publish();
    let p = package(
        "[dependencies]\nbar = '0.1'\n[lints.rust]\nunsafe_code = 'allow'",
        UNSAFE,
    )
    .build();
    assert_eq!(ran(&mut p.gated("build -v")), "bar foo");

    assert_eq!(
        ran(p
            .gated("build -v")
            .env("CARGO_LINTS_RUST_UNSAFE_CODE", "deny")
            .fails_with("declaration of an `unsafe` function")),
        "foo"
    );
    assert_eq!(
        ran(p
            .gated("build -v --config")
            .arg("lints.rust.unsafe_code='deny'")
            .fails_with("declaration of an `unsafe` function")),
        "foo"
    );
    p.change_file(".cargo/config.toml", "[lints.rust]\nunsafe_code = 'deny'");
    assert_eq!(
        ran(p
            .gated("build -v")
            .fails_with("declaration of an `unsafe` function")),
        "foo"
    );
    p.ungated("build").run();
}

#[cargo_test]
fn files_then_variables_then_arguments() {
    let p = package("", "")
        .file(".cargo/config.toml", "include = ['shared.toml']\n[lints.rust]\ndead_code = 'warn'\nunsafe_code = 'warn'\nunused_mut = 'warn'")
        .file(".cargo/shared.toml", "[lints.rust]\ndead_code = 'forbid'\nunused_macros = 'warn'")
        .file("extra.toml", "[lints.rust]\nunused_mut = 'deny'")
        .build();
    std::fs::create_dir_all(paths::cargo_home()).unwrap();
    let home =
        "[lints.rust]\ndead_code = { level = 'allow', priority = -1 }\nunused_macros = 'allow'";
    std::fs::write(paths::cargo_home().join("config.toml"), home).unwrap();

    let mut check = p.gated("check -v --config extra.toml");
    check
        .env("CARGO_LINTS_RUST_UNSAFE_CODE", "allow")
        .env("CARGO_LINTS_RUST_UNUSED_MUT", "allow");
    assert_eq!(
        lint_flags(&mut check)["foo"],
        "--warn=dead_code --warn=unused_macros --allow=unsafe_code --deny=unused_mut"
    );
    p.ungated("check")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] could not load Cargo configuration

Caused by:
  failed to merge config value from `[ROOT]/home/.cargo/config.toml` into `[ROOT]/foo/.cargo/config.toml`: expected string, but found table

"#]])
        .run();
}

#[cargo_test]
fn an_argument_reaches_clippy() {
    let p = package("", UNWRAP).build();
    p.gated("--config")
        .args(&["lints.clippy.unwrap_used='deny'", "clippy"])
        .fails_with("used `unwrap()`")
        .run();
}

#[cargo_test]
fn a_denial_that_config_allowed_is_back_without_zlints() {
    let p = package("", "pub const X: u8 = 256;").build();
    p.gated("check")
        .env("CARGO_LINTS_RUST_OVERFLOWING_LITERALS", "allow")
        .run();
    p.ungated("check").fails_with("literal out of range").run();
}

#[cargo_test]
fn mistakes_name_their_source() {
    let p = package("", "").build();
    p.gated("check")
        .env("CARGO_LINTS_RUST_UNSAFE_CODE", "denny")
        .env("CARGO_LINTS_RUST", "deny")
        .args(&["--config", "lints.workspace=true"])
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] this variable does not name a tool and a lint
 --> $CARGO_LINTS_RUST:1:1
  |
1 | CARGO_LINTS_RUST=deny
  | ^^^^^^^^^^^^^^^^
  |
  = [HELP] write `CARGO_LINTS_<TOOL>_<LINT>`, as in `CARGO_LINTS_RUST_UNSAFE_CODE`
[ERROR] unknown lint level `denny`
 --> $CARGO_LINTS_RUST_UNSAFE_CODE:1:30
  |
1 | CARGO_LINTS_RUST_UNSAFE_CODE=denny
  |                              ^^^^^
  |
  = [HELP] did you mean `deny`?
[ERROR] only a package's `[lints]` can inherit from the workspace
 --> --config:1:7
  |
1 | lints.workspace=true
  |       ^^^^^^^^^
  |
  = [HELP] remove this key

"#]])
        .run();
}

const DENY_UNWRAP: &str = "[lints.clippy]\nunwrap_used = 'deny'\n";

#[cargo_test]
fn what_an_argument_includes_counts() {
    let p = package("", UNWRAP)
        .file("l.toml", DENY_UNWRAP)
        .file("outer.toml", "include = ['l.toml']")
        .build();
    for config in ["include=['l.toml']", "outer.toml"] {
        p.gated("--config")
            .args(&[config, "clippy"])
            .fails_with("used `unwrap()`")
            .run();
        p.gated("clippy --config")
            .arg(config)
            .fails_with("used `unwrap()`")
            .run();
    }
}

#[cfg(target_os = "linux")]
#[cargo_test]
fn a_pipe_is_read_once() {
    let p = package("", UNWRAP)
        .file("src/main.rs", "fn main() { unsafe { foo::f(None) }; }")
        .build();
    let config = format!(
        "{DENY_UNWRAP}[lints.rust]\nunsafe_code = 'deny'\n[build]\ntarget-dir = '{}'",
        p.root().join("piped").display()
    );
    for (command, denial) in [
        ("clippy", "used `unwrap()`"),
        ("check", "usage of an `unsafe` block"),
        ("install --path .", "usage of an `unsafe` block"),
    ] {
        p.gated(&format!("--config /dev/stdin {command}"))
            .with_stdin(&config)
            .fails_with(denial)
            .run();
    }
    p.root().join("piped").rm_rf();
    p.ungated("--config /dev/stdin check")
        .with_stdin(&config)
        .run();
    assert!(p.root().join("piped").exists());
}

#[cargo_test]
fn install_takes_the_config_of_the_package() {
    let source = "fn main() { unsafe { std::hint::assert_unchecked(true) } }";
    let deny = "[lints.rust]\nunsafe_code = 'deny'";
    let tool = package_at("tool", "", "")
        .file("src/main.rs", source)
        .build();
    let p = package("", "").file(".cargo/config.toml", deny).build();
    p.gated("install --debug --path").arg(tool.root()).run();

    p.change_file(".cargo/config.toml", "");
    tool.change_file(".cargo/config.toml", deny);
    p.gated("install --debug --path")
        .arg(tool.root())
        .fails_with("usage of an `unsafe` block")
        .run();
}

#[cargo_test]
fn a_programs_own_argument_does_not_enable_zlints() {
    let p = package("", "")
        .file(
            "src/main.rs",
            "fn main() { assert!(option_env!(\"CARGO_UNSTABLE_LINTS\").is_none()) }",
        )
        .file(".cargo/config.toml", "alias.go = 'run --'")
        .build();
    for line in ["run first -Zlints", "run -- -Zlints", "go -Zlints"] {
        p.ungated(line).run();
    }
}

#[cargo_test]
fn of_an_argument_that_cargo_drops_only_zlints_and_the_lints_count() {
    let p = package("", &format!("{UNSAFE}fn dead() {{}}"))
        .file("gate.toml", "unstable.lints = true")
        .file("deny.toml", "lints.rust.unsafe_code = 'deny'")
        .file("both.toml", "include = ['gate.toml', 'deny.toml']")
        .file("other.toml", "build.rustflags = ['-Dwarnings']")
        .build();
    for line in [
        "--config both.toml check --config build.jobs=1",
        "--config deny.toml check --config \"include=['gate.toml']\"",
        "--config deny.toml clippy -rZlints",
    ] {
        p.ungated(line)
            .fails_with("declaration of an `unsafe` function")
            .run();
    }
    for file in ["other.toml", "missing.toml"] {
        p.gated(&format!("--config {file} check --config build.jobs=1"))
            .run();
    }
}

#[cargo_test]
fn an_argument_that_cargo_discards_causes_no_merge_error() {
    let p = package("", "")
        .file(
            ".cargo/config.toml",
            "lints.rust.unsafe_code = { level = 'warn' }",
        )
        .build();
    p.ungated("--config")
        .args(&["lints.rust.unsafe_code='deny'", "check"])
        .args(&["--config", "build.jobs=1"])
        .run();
}
