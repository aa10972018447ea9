//! Third-party tools, and the drivers that run them.

use cargo_test_support::prelude::*;
use cargo_test_support::str;

use super::flags::assert_flags_of_each_command;
use super::support::*;

const EVERY_TOOL: &str = "
    [lints]
    tools = ['bevy']
    rust.unsafe_code = 'warn'
    rustdoc.bare_urls = 'warn'
    clippy.todo = 'warn'
    bevy.pedantic = 'warn'
";

#[cargo_test]
fn no_built_in_command_gets_a_third_party_table() {
    assert_flags_of_each_command(EVERY_TOOL);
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

#[cargo_test]
fn the_compilers_own_tool_gets_its_table() {
    let source = "pub fn f(_: std::collections::HashMap<u8, u8>) {}";
    for tools in ["", "tools = ['rustc']"] {
        let lints =
            format!("[lints]\n{tools}\nrust.warnings = 'deny'\nrustc.default_hash_types = 'deny'");
        let p = package(&lints, source).build();
        p.gated("check").run();
        p.gated("check")
            .env("RUSTC_BOOTSTRAP", "1")
            .env("RUSTFLAGS", "-Zunstable-options")
            .fails_with("prefer `FxHashMap`")
            .run();
    }
}

#[cfg(unix)]
mod drivers {
    use cargo_test_support::Project;

    use super::*;
    use crate::zlints::flags;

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
    fn a_driver_may_need_an_input_file() {
        let needs_input =
            "case \"$CARGO_CRATE_NAME $*\" in ' '* | *.rs*) ;; *) exit 101;; esac\necho";
        let p = behind(
            &BEVY_DRIVER.replacen("echo", needs_input, 1),
            EVERY_TOOL,
            "",
        );
        assert!(lint_flags(&mut p.gated("check -v"))["foo"].contains("--warn=bevy::pedantic"));
    }

    #[cargo_test]
    fn a_driver_may_pick_its_lints_by_a_variable() {
        let by_variable = "[ -n \"$LIBS\" ] || exec \"$@\"\necho";
        let p = behind(
            &BEVY_DRIVER.replacen("echo", by_variable, 1),
            EVERY_TOOL,
            "",
        );
        for libraries in ["", "bevy", ""] {
            let flags = lint_flags(p.gated("check -v").env("LIBS", libraries));
            assert_eq!(flags["foo"].contains("bevy::"), libraries == "bevy");
            p.change_file("src/lib.rs", "");
        }
    }

    #[cargo_test]
    fn a_driver_that_does_not_register_its_tool_gets_a_hint() {
        let driver = BEVY_DRIVER.replace("*=bevy::*", "hidden");
        let p = behind(&driver, EVERY_TOOL, "");
        p.gated("check")
            .fails_with("E0602")
            .fails_with("declare it as `{ name = \"bevy\", attributes = true }`")
            .run();
        p.set_lints(&EVERY_TOOL.replace("'bevy'", "{ name = 'bevy', attributes = true }"));
        p.gated("check").env("RUSTC_BOOTSTRAP", "1").run();
    }

    #[cargo_test]
    fn a_table_without_a_prefix_goes_only_to_a_driver_that_lists_it() {
        let driver = BEVY_DRIVER
            .replace("*=bevy::*", "*=odd_*")
            .replace("bevy::pedantic", "odd-code");
        let lints =
            "[lints]\ntools = [{ name = 'dylint', prefix = false }]\ndylint.odd_code = 'deny'";
        let p = behind(&driver, lints, "");
        let mut check = p.gated("check -v");
        check.with_stderr_does_not_contain("[WARNING][..]");
        assert!(lint_flags(&mut check)["foo"].starts_with("--deny=odd_code"));
        assert_eq!(
            lint_flags(check.env("RUSTC_WORKSPACE_WRAPPER", ""))["foo"],
            ""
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
        assert_eq!(
            lint_flags(&mut p.gated("check -v"))["foo"],
            flags::FOR_CLIPPY
        );
    }

    #[cargo_test]
    fn a_driver_is_only_asked_for_its_list_until_it_or_the_cache_changes() {
        let p = behind(BEVY_DRIVER, "[lints.rust]\nbad_style = 'deny'", "");
        let calls = || {
            p.change_file("driver.log", "");
            p.gated("check")
                .env("RUSTC", toolchain_program("rustc"))
                .run();
            p.read_file("driver.log").lines().count()
        };
        assert!(calls() > 1);
        assert_eq!(calls(), 1);

        p.change_file("driver", &format!("{BEVY_DRIVER}\n# a new release"));
        assert!(calls() > 1);

        let damages: [fn(&str) -> String; 2] = [
            |_| "{".to_owned(),
            |json| json.replace("non_snake_case", "non_snail_case"),
        ];
        for damage in damages {
            for file in p.glob("target/.lints/catalog-*").map(Result::unwrap) {
                p.change_file(&file, &damage(&p.read_file(&file)));
            }
            assert!(calls() > 1);
            assert_eq!(calls(), 1);
        }
    }
}
