//! The user's own lint flags are lint edits too.

use cargo_test_support::Project;
use cargo_test_support::prelude::*;
use cargo_test_support::registry::Package;

use super::support::*;

/// Has `FLAGS` hold what the script was shown.
const SCRIPT: &str = r#"fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-env=FLAGS={}", std::env::var("CARGO_ENCODED_RUSTFLAGS").unwrap());
}"#;

/// It and its dependency both have a build script.
fn with_a_dependency(source: &str) -> Project {
    Package::new("bar", "0.1.0")
        .file("build.rs", SCRIPT)
        .file("src/lib.rs", UNSAFE)
        .publish();
    package("[dependencies]\nbar = '0.1'", source)
        .file("build.rs", SCRIPT)
        .build()
}

#[cargo_test]
fn a_level_in_rustflags_reruns_local_units_alone() {
    let p = with_a_dependency(UNSAFE);
    let build = |flags: &str| {
        let mut build = p.gated("build -v");
        build.env("RUSTFLAGS", flags);
        build
    };
    build("").run();
    let mut warned = build("-W unsafe-code");
    warned
        .with_stderr_contains("[WARNING] declaration of an `unsafe` function")
        .with_stderr_does_not_contain("[RUNNING] `[..]build-script-build`");
    assert_eq!(ran(&mut warned), "build_script_build foo");
    build("-Dunsafe_code")
        .fails_with("declaration of an `unsafe` function")
        .run();
    assert_eq!(
        ran(build("").with_stderr_does_not_contain("[WARNING][..]")),
        ""
    );
    assert_eq!(
        ran(&mut build("--cfg x")),
        "bar build_script_build build_script_build foo"
    );
}

#[cargo_test]
fn so_does_one_in_rustdocflags_or_config() {
    let p = with_a_dependency("//! [nowhere]");
    p.gated("doc").run();
    let mut denied = p.gated("doc -v");
    denied
        .env("RUSTDOCFLAGS", "-Dwarnings")
        .fails_with("unresolved link");
    assert_eq!(ran(&mut denied), "foo");
    assert_eq!(ran(&mut p.gated("doc -v")), "foo");

    p.change_file(
        ".cargo/config.toml",
        "build.rustflags = ['-W', 'unsafe_code']",
    );
    assert_eq!(ran(&mut p.gated("doc -v")), "build_script_build foo");
}

#[cargo_test]
fn a_build_script_is_shown_no_level() {
    let p = with_a_dependency("");
    p.change_file(
        "src/main.rs",
        "fn main() { println!(\"{:?}\", env!(\"FLAGS\")) }",
    );
    let flags = "-D unsafe_code --cap-lints=warn -Aunused";
    p.gated("run")
        .env("RUSTFLAGS", flags)
        .with_stdout_data("\"--cap-lints=warn\"\n")
        .run();
    p.ungated("run")
        .env("RUSTFLAGS", flags)
        .with_stdout_contains("[..]-Aunused\"")
        .run();
}

#[cargo_test]
fn going_back_from_clippys_arguments_runs_nothing() {
    let p = with_a_dependency("pub fn f() { dbg!(); }\n#[cfg(extra)]\ncompile_error!(\"extra\");");
    let clippy = |arguments: &str| p.gated(&format!("clippy -v -- {arguments}"));
    let warning = "[WARNING] the `dbg!` macro is intended as a debugging tool";
    clippy("").run();
    for reruns in ["build_script_build foo", ""] {
        let mut warned = clippy("-W clippy::dbg_macro");
        warned
            .with_stderr_contains(warning)
            .with_stderr_does_not_contain("[RUNNING] `[..]build-script-build`");
        assert_eq!(ran(&mut warned), reruns);
        assert_eq!(ran(clippy("").with_stderr_does_not_contain(warning)), "");
    }
    clippy("-Dclippy::dbg_macro")
        .fails_with("the `dbg!` macro")
        .run();
    clippy("--cfg extra").fails_with("[ERROR] extra").run();
}

#[cargo_test]
fn the_order_of_a_flag_that_we_do_not_parse_counts() {
    let p = package("", "fn f() {}").build();
    p.gated("check")
        .env("RUSTFLAGS", "-gDdead_code -Adead_code")
        .run();
    p.gated("check")
        .env("RUSTFLAGS", "-Adead_code -gDdead_code")
        .fails_with("is never used")
        .run();
}
