//! Which command gets which flags, and what that rebuilds.

use cargo_test_support::prelude::*;
use cargo_test_support::registry::Package;
use cargo_test_support::{git, str};

use super::support::*;

const EVERY_TOOL: &str = "
    [lints]
    tools = ['bevy']
    rust.unsafe_code = 'warn'
    rustdoc.bare_urls = 'warn'
    clippy.todo = 'warn'
    bevy.pedantic = 'warn'
";
const FOR_CLIPPY: &str =
    "--warn=unsafe_code --warn=clippy::todo --allow=clippy::lint_groups_priority";

#[cargo_test]
fn each_command_gets_its_own_tools() {
    let p = package(EVERY_TOOL, "")
        .file("examples/ex.rs", "fn main() {}")
        .build();
    let for_rustdoc = "--warn=unsafe_code --warn=rustdoc::bare_urls";
    assert_eq!(
        lint_flags(&mut p.gated("build -v"))["foo"],
        "--warn=unsafe_code"
    );
    assert_eq!(
        lint_flags(&mut p.gated("fix --allow-no-vcs --lib -v"))["foo"],
        "--warn=unsafe_code"
    );
    assert_eq!(lint_flags(&mut p.gated("clippy -v"))["foo"], FOR_CLIPPY);
    assert_eq!(
        lint_flags(&mut p.gated("clippy --fix --allow-no-vcs -v"))["foo"],
        FOR_CLIPPY
    );
    assert_eq!(lint_flags(&mut p.gated("doc -v"))["foo"], for_rustdoc);
    assert_eq!(
        lint_flags(&mut p.gated("test --doc -v"))["foo"],
        for_rustdoc
    );
    let mut scrape = p.ungated("doc -v -Zlints -Zunstable-options -Zrustdoc-scrape-examples");
    assert_eq!(
        lint_flags(scrape.env("RUSTC_BOOTSTRAP", "1"))["ex"],
        for_rustdoc
    );
}

#[cargo_test]
fn rustflags_and_trailing_arguments_win() {
    let p = package("[lints.rust]\nunsafe_code = 'deny'", UNSAFE).build();
    p.gated("check")
        .fails_with("declaration of an `unsafe` function")
        .run();
    p.gated("check").env("RUSTFLAGS", "-Aunsafe_code").run();
    p.gated("rustc -- -Aunsafe_code").run();
}

#[cargo_test]
fn a_clippy_edit_leaves_the_build_fresh() {
    let p = package("", "").build();
    p.gated("build").run();
    p.gated("clippy").run();
    p.set_lints("[lints.clippy]\ntodo = 'warn'");
    assert_eq!(ran(&mut p.gated("build -v")), "");
    assert_eq!(ran(&mut p.gated("clippy -v")), "foo");
}

#[cargo_test]
fn a_third_party_table_builds_here_and_in_dependencies() {
    let bevy = "[lints.bevy]\npedantic = 'warn'";
    let repository = git::new("remote", |remote| {
        remote
            .file("Cargo.toml", &manifest("remote", bevy))
            .file("src/lib.rs", "")
    });
    let rest = format!(
        "{bevy}\n[dependencies]\nnear.path = 'near'\nremote.git = '{}'",
        repository.url()
    );
    let p = package(&rest, "")
        .file("near/Cargo.toml", &manifest("near", bevy))
        .file("near/src/lib.rs", "")
        .build();
    let flags = lint_flags(&mut p.gated("build -v"));
    assert_eq!(flags.values().collect::<Vec<_>>(), ["", "", ""]);
}

#[cargo_test]
fn a_dependency_never_warns_or_fails_over_its_table() {
    let odd = "
        [lints.rust]
        unsafe_code = { level = 'forbid', reason = 1, rust-version = 'soon' }
        no_such_lint = 'deny'
        metadata = 'deny'
        [lints.include]
        x = 'deny'
    ";
    Package::new("bar", "0.1.0")
        .file("Cargo.toml", &manifest("bar", odd))
        .file("src/lib.rs", UNSAFE)
        .publish();
    let p = package("[dependencies]\nbar = '0.1'", "").build();
    p.gated("check")
        .with_stderr_data(str![[r#"
[UPDATING] `dummy-registry` index
[LOCKING] 1 package to [..] compatible version
[DOWNLOADING] crates ...
[DOWNLOADED] bar v0.1.0 (registry `dummy-registry`)
[CHECKING] bar v0.1.0
[CHECKING] foo v0.1.0 ([ROOT]/foo)
[FINISHED] `dev` profile [unoptimized + debuginfo] target(s) in [ELAPSED]s

"#]])
        .run();
    p.gated("check -vv --target-dir verbose")
        .with_stderr_does_not_contain("[..]unknown lint[..]")
        .run();
}

#[cargo_test]
fn a_broken_manifest_that_nothing_uses_stays_silent() {
    let repository = git::new("bar", |remote| {
        remote
            .file("Cargo.toml", &manifest("bar", ""))
            .file("src/lib.rs", "")
            .file("fixture/Cargo.toml", &manifest("fixture", INHERIT))
            .file("fixture/src/lib.rs", "")
    });
    let p = package(
        &format!("[dependencies]\nbar.git = '{}'", repository.url()),
        "",
    )
    .build();
    p.gated("check -q").with_stderr_data("").run();
}

#[cargo_test]
fn switching_zlints_rebuilds_no_dependency_and_hides_no_denial() {
    let table = "[lints]\nrust.unused = 'warn'\nclippy.todo = 'warn'";
    Package::new("bar", "0.1.0")
        .file("Cargo.toml", &manifest("bar", table))
        .file("src/lib.rs", "")
        .publish();
    let tie =
        "[dependencies]\nbar = '0.1'\n[lints.rust]\nunused = 'deny'\nunused_variables = 'allow'";
    let p = package(tie, "pub fn f() { let x = 1; }").build();

    assert_eq!(ran(&mut p.gated("build -v")), "bar foo");
    assert_eq!(
        ran(p.ungated("build -v").fails_with("unused variable")),
        "foo"
    );
    assert_eq!(ran(&mut p.gated("build -v")), "foo");
}

#[cargo_test]
fn a_denial_outlives_cargo_fix() {
    let p = package("[lints.rust]\nunsafe_code = 'deny'", UNSAFE).build();
    p.gated("fix --lib --allow-no-vcs").run();
    p.gated("check")
        .fails_with("declaration of an `unsafe` function")
        .run();
}

#[cargo_test]
fn a_missing_clippy_is_no_error() {
    let p = package(
        "[lints.clippy]\ntodo = 'deny'\n[lints.rust]\nunsafe_cod = 'deny'",
        "",
    )
    .build();
    p.gated("check")
        .env("PATH", "")
        .env("RUSTC", lone_rustc(&p))
        .with_stderr_contains("[FINISHED] [..]")
        .run();
}

/// A rustc with no clippy beside it.
fn lone_rustc(p: &cargo_test_support::Project) -> std::path::PathBuf {
    p.symlink(toolchain_program("rustc"), "rustc");
    p.root().join("rustc")
}

#[cargo_test]
fn attributes_of_a_tool_need_nightly() {
    let source = "#[bevy::skip]\n#[allow(bevy::x)]\npub fn f() {}";
    let p = package(
        "[lints]\ntools = [{ name = 'bevy', attributes = true }]",
        source,
    )
    .build();
    p.gated("check")
        .env("RUSTC_BOOTSTRAP", "-1")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] the attributes of `bevy` need a nightly compiler
 --> Cargo.toml:6:10
  |
6 | tools = [{ name = 'bevy', attributes = true }]
  |          ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
  |
  = [NOTE] the compiler is rustc [..]
  = [HELP] build with a nightly toolchain, or remove `attributes = true`

"#]])
        .run();
    p.gated("check").env("RUSTC_BOOTSTRAP", "1").run();
    p.gated("doc").env("RUSTC_BOOTSTRAP", "1").run();

    p.set_lints("[lints]\ntools = ['bevy']");
    p.gated("check")
        .env("RUSTC_BOOTSTRAP", "1")
        .fails_with("unknown tool name `bevy`")
        .run();
}

#[cargo_test]
fn attributes_get_along_with_the_sources_own_features() {
    let lints = "[lints]\ntools = [{ name = 'bevy', attributes = true }]";
    let forbid = &format!("{lints}\nrust.unstable_features = 'forbid'");
    let p = package("", "").file("build.rs", "fn main() {}").build();
    let check = |lints: &str, attributes: &str| {
        p.set_lints(lints);
        p.change_file(
            "src/lib.rs",
            &format!("{attributes}\n#[bevy::skip]\npub fn f() {{}}"),
        );
        let mut check = p.gated("check");
        check.env("RUSTC_BOOTSTRAP", "foo");
        check
    };
    check(forbid, "").run();
    check(lints, "#![forbid(unstable_features)]").run();
    check(lints, "#![feature(register_tool)]\n#![register_tool(bevy)]").run();
    check(lints, "#![cfg_attr(not(test), feature(register_tool))]").run();
    check(
        forbid,
        "#![cfg_attr(test, feature(register_tool), register_tool(bevy))]",
    )
    .run();
    for own in [
        "#![feature(never_type)]",
        "#![allow(unstable_features)]\n#![cfg_attr(true, feature(never_type))]",
    ] {
        check(forbid, own)
            .fails_with("use of an unstable feature")
            .run();
    }
}

#[cfg(unix)]
mod drivers {
    use cargo_test_support::Project;

    use super::*;

    /// Logs every call, lists `bevy::pedantic`, and hides that tool's flags from rustc.
    const BEVY_DRIVER: &str = r#"#!/bin/sh
        echo "$*" >> "$0.log"
        for word; do shift; case "$word" in *=bevy::*) ;; *) set -- "$@" "$word";; esac; done
        "$@" || exit
        case "$*" in *"-W help"*)
            printf 'Lint checks loaded by this crate:\n    bevy::pedantic  allow  be strict\n';;
        esac
    "#;

    fn behind(script: &str, lints: &str, source: &str) -> Project {
        package(lints, source)
            .executable("driver", script)
            .file(
                ".cargo/config.toml",
                "build.rustc-workspace-wrapper = './driver'",
            )
            .build()
    }

    #[cargo_test]
    fn a_driver_gets_the_tools_that_it_lists() {
        let p = behind(BEVY_DRIVER, EVERY_TOOL, "");
        assert_eq!(
            lint_flags(&mut p.gated("check -v"))["foo"],
            "--warn=unsafe_code --warn=clippy::todo --warn=bevy::pedantic --allow=clippy::lint_groups_priority"
        );
    }

    #[cargo_test]
    fn a_third_party_name_may_be_a_path() {
        let driver = BEVY_DRIVER.replace("bevy::pedantic", "bevy::my-crate::my-lint");
        let p = behind(
            &driver,
            "[lints]\ntools = ['bevy']\nbevy.'my-crate::my_lint' = 'deny'",
            "",
        );
        let flags = lint_flags(
            p.gated("check -v")
                .with_stderr_does_not_contain("[WARNING] unknown[..]"),
        );
        assert!(
            flags["foo"].starts_with("--deny=bevy::my_crate::my_lint"),
            "{flags:?}"
        );
    }

    #[cargo_test]
    fn a_script_around_clippy_gets_its_lints() {
        let script = "#!/bin/sh\nCLIPPY_ARGS=--no-deps exec clippy-driver \"$@\"";
        let p = behind(script, "[lints.clippy]\nunwrap_used = 'deny'", UNWRAP);
        p.gated("check")
            .with_status(101)
            .with_stderr_contains("[ERROR] used `unwrap()` on an `Option` value")
            .run();
    }

    #[cargo_test]
    fn a_driver_that_cannot_be_asked_gets_rust_and_clippy() {
        let p = behind(MUTE_DRIVER, EVERY_TOOL, "");
        assert_eq!(lint_flags(&mut p.gated("check -v"))["foo"], FOR_CLIPPY);
    }

    #[cargo_test]
    fn a_tool_is_asked_again_only_when_it_or_the_cache_changes() {
        let p = behind(BEVY_DRIVER, "[lints.rust]\nbad_style = 'deny'", "");
        let calls = || {
            p.change_file("driver.log", "");
            p.gated("check")
                .env("RUSTC", toolchain_program("rustc"))
                .run();
            p.read_file("driver.log")
        };
        assert!(calls().contains("-W help"));
        assert_eq!(calls(), "");

        p.change_file("driver", &format!("{BEVY_DRIVER}\n# a new release"));
        assert!(calls().contains("-W help"));

        let damages: [fn(&str) -> String; 2] = [
            |_| "{".to_owned(),
            |json| json.replace("non_snake_case", "non_snail_case"),
        ];
        for damage in damages {
            for file in p.glob("target/.lints/catalog-*").map(Result::unwrap) {
                p.change_file(&file, &damage(&p.read_file(&file)));
            }
            assert!(calls().contains("-W help"));
            assert_eq!(calls(), "");
        }
    }
}
