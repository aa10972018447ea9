//! Changes that the fingerprint misses, and that Cargo's rebuild for new flags would pick up.

use cargo_test_support::prelude::*;
use cargo_test_support::{Project, paths, sleep_ms};

use super::rerun::{chain, set_member, set_root};
use super::support::*;

#[cargo_test]
fn a_remembered_pass_does_not_outlive_the_rust_version() {
    let source = "pub fn f(x: Option<u8>) -> bool { x.is_none_or(|v| v > 1) }";
    let p = workspace("", &[("a", "", source)]).build();
    p.change_file("crates/a/Cargo.toml", &with_msrv("1.85"));
    p.gated("clippy -- -Dwarnings").run();
    p.change_file("crates/a/Cargo.toml", &with_msrv("1.75"));
    p.gated("clippy")
        .with_stderr_contains("[WARNING] current MSRV[..]")
        .run();
    p.gated("clippy -- -Dwarnings")
        .fails_with("current MSRV")
        .run();
}

fn with_msrv(version: &str) -> String {
    manifest("a", &format!("rust-version = '{version}'")).replace("2024", "2021")
}

#[cargo_test]
fn a_remembered_pass_does_not_outlive_another_members_manifest() {
    let p = workspace("", &[("a", "", ""), ("b", "", "")]).build();
    let denied = "clippy -p a -- -Dclippy::negative_feature_names";
    p.gated(denied).run();
    p.gated("clippy -p a -- -Wclippy::todo").run();
    p.change_file(
        "crates/b/Cargo.toml",
        &manifest("b", "[features]\nno-std = []"),
    );
    p.gated(denied).fails_with("the \"no-\" prefix").run();
}

#[cargo_test]
fn docs_follow_a_file_from_outside_the_package() {
    let p = workspace(
        "",
        &[("a", "", "#![doc = include_str!(\"../../../README.md\")]")],
    )
    .file("README.md", "OLD")
    .build();
    p.gated("doc").env("RUSTDOCFLAGS", "-Dwarnings").run();
    p.change_file("README.md", "NEW [nowhere]");
    p.gated("doc").run();
    assert!(p.read_file("target/doc/a/index.html").contains("NEW"));
    p.gated("doc")
        .env("RUSTDOCFLAGS", "-Dwarnings")
        .fails_with("unresolved link")
        .run();
}

#[cargo_test]
fn a_second_checkout_runs_its_own_code() {
    // The second lint reaches no command, and the first only the library.
    for lints in ["rust.unsafe_code = 'deny'", "clippy.todo = 'deny'"] {
        let checkouts = [("one", ""), ("two", lints)].map(|(name, lints)| {
            let (lib, app) = (
                format!("[lints]\n{lints}"),
                "[dependencies]\nlib.path = '../lib'",
            );
            workspace_at(name, "", &[("lib", &lib, ""), ("app", app, "")])
                .file(
                    "crates/app/src/main.rs",
                    &format!("fn main() {{ print!(\"{name}\") }}"),
                )
                .build()
        });
        paths::root().join("shared").rm_rf();
        for (p, name) in checkouts.iter().zip(["one", "two"]) {
            p.gated("run")
                .env("CARGO_TARGET_DIR", paths::root().join("shared"))
                .with_stdout_data(name)
                .run();
        }
    }
}

#[cargo_test]
fn a_source_that_is_restored_with_an_old_mtime_is_compiled() {
    let p = chain("");
    p.gated("run").run();
    // The dependents never see this edit, which Cargo without `-Zlints` would rebuild them for.
    set_member(&p, "base", "[lints.rust]\nunsafe_code = 'deny'");
    p.gated("build -p base")
        .fails_with("an `unsafe` function")
        .run();
    set_member(&p, "base", INHERIT);

    let main = p.root().join("crates/app/src/main.rs");
    let mtime = main.metadata().unwrap().modified().unwrap();
    p.change_file(&main, "fn main() { print!(\"restored\") }");
    let file = std::fs::File::options().write(true).open(&main).unwrap();
    file.set_modified(mtime).unwrap();
    p.gated("run -v")
        .with_stderr_contains("[DIRTY] app [..]: the lints changed")
        .with_stdout_data("restored")
        .run();
}

#[cargo_test]
fn a_file_that_a_macro_or_a_script_does_not_declare_is_read_again() {
    let read = "std::fs::read_to_string(std::env::var(\"CARGO_MANIFEST_DIR\").unwrap() + \"/data.txt\").unwrap()";
    let script = format!(
        "fn main() {{ println!(\"cargo::rerun-if-changed=build.rs\\ncargo::rustc-env=FROM_SCRIPT={{}}\", {read}); }}"
    );
    let macros = format!(
        "#[proc_macro]\npub fn same(_: proc_macro::TokenStream) -> proc_macro::TokenStream {{ format!(\"{{:?}}\", {read}).parse().unwrap() }}"
    );
    for mid in ["env!(\"FROM_SCRIPT\")", "mac::same!()"] {
        let p = chain("");
        p.change_file("crates/mac/src/lib.rs", &macros);
        p.change_file(
            "crates/mid/src/lib.rs",
            &format!("pub const FROM_SCRIPT: &str = {mid};"),
        );
        match mid.starts_with("env") {
            true => p.change_file("crates/mid/build.rs", &script),
            false => p.root().join("crates/mid/build.rs").rm_rf(),
        }
        for (data, level) in [("old", "allow"), ("new", "warn"), ("newer", "allow")] {
            sleep_ms(if cargo_test_support::is_coarse_mtime() {
                1000
            } else {
                20
            });
            p.change_file("crates/mid/data.txt", data);
            set_root(&p, &format!("rust.trivial_casts = '{level}'"));
            p.gated("run").with_stdout_data(format!("{data}\n")).run();
        }
    }
}

#[cargo_test]
fn a_member_that_clippy_skipped_is_built_again_with_its_cfg() {
    let members = [
        ("a", "", "#[cfg(clippy)]\nmod linted;"),
        ("b", "[dependencies]\na.path = '../a'", ""),
    ];
    let p = workspace("", &members)
        .file("crates/a/src/linted.rs", "")
        .build();
    p.gated("clippy --no-deps -p b").run();
    p.gated("clippy --no-deps -p a").run();
    p.change_file("crates/a/src/linted.rs", "compile_error!(\"seen\");");
    p.gated("clippy --no-deps -p a").fails_with("seen").run();
}

#[cfg(unix)]
#[cargo_test]
fn a_test_binary_stays_in_place_during_its_rerun() {
    let wrapper = "#!/bin/sh\ncase \"$*\" in *--test*) [ ! -e binary ] || \"$(cat binary)\" --list >seen;; esac\nexec \"$@\"";
    let p = package("[lib]\ndoctest = false", "#[test] fn it_runs() {}")
        .executable("wrapper", wrapper)
        .build();
    let build = || {
        let mut build = p.gated("test --no-run --message-format json");
        build.env("RUSTC_WRAPPER", "./wrapper");
        stdout(&mut build)
    };
    let messages = build();
    let (_, binary) = messages.split_once("\"executable\":\"").unwrap();
    p.change_file("binary", binary.split('"').next().unwrap());
    p.set_lints("[lib]\ndoctest = false\n[lints.rust]\nunsafe_code = 'deny'");
    assert!(build().contains("\"fresh\":true"));
    assert!(p.read_file("seen").contains("it_runs: test"));
}

/// A package in `foo` that prints each file in `dir`, as a macro has found them.
fn listing(dir: &str, expand: &str) -> Project {
    let macros = format!(
        r#"#[proc_macro]
        pub fn list(_: proc_macro::TokenStream) -> proc_macro::TokenStream {{
            let dir = std::env::var("CARGO_MANIFEST_DIR").unwrap() + "/{dir}";
            let mut files: Vec<_> = std::fs::read_dir(dir).unwrap().map(|file| file.unwrap().path()).collect();
            files.sort();
            let items: Vec<String> = files.iter().map(|path| {expand}).collect();
            format!("[{{}}]", items.join(",")).parse().unwrap()
        }}"#
    );
    package(USES_MACRO, "pub const FILES: &[&str] = &mac::list!();")
        .file(
            "src/main.rs",
            "fn main() { println!(\"{}\", foo::FILES.concat()) }",
        )
        .file(
            "mac/Cargo.toml",
            &manifest("mac", "[lib]\nproc-macro = true"),
        )
        .file("mac/src/lib.rs", &macros)
        .file(format!("{dir}/first"), "1")
        .build()
}

const USES_MACRO: &str = "[dependencies]\nmac.path = 'mac'\n";

#[cargo_test]
fn any_change_to_the_packages_data_files_counts() {
    let p = listing(
        "data",
        "format!(\"{:?}\", std::fs::read_to_string(path).unwrap())",
    );
    let data = p.root().join("data");
    let changes: [(&dyn Fn(), &str); 5] = [
        (&|| (), "1"),
        (&|| p.change_file("data/.hidden", "2"), "21"),
        (&|| p.change_file("data/third.rs", "3"), "213"),
        (
            &|| std::fs::rename(data.join("first"), data.join("zeroth")).unwrap(),
            "231",
        ),
        (&|| data.join("third.rs").rm_rf(), "21"),
    ];
    for (flags, (change, expected)) in ["", "-Dwarnings"].iter().cycle().zip(changes) {
        change();
        let mut run = p.gated("run");
        run.env("RUSTFLAGS", flags)
            .with_stdout_data(format!("{expected}\n"))
            .run();
    }
}

#[cargo_test]
fn a_rerun_that_reads_another_file_is_followed_by_a_rebuild() {
    for incremental in ["0", "1"] {
        paths::root().join("outside").rm_rf();
        let p = listing("../outside", "format!(\"include_str!({path:?})\")");
        let run = || {
            let mut run = p.gated("run -v");
            run.env("CARGO_INCREMENTAL", incremental);
            run
        };
        run().with_stdout_data("1\n").run();
        p.change_file("../outside/second", "2");
        p.set_lints(&format!("{USES_MACRO}[lints.rust]\nunsafe_code = 'deny'"));
        run().with_stdout_data("12\n").run();
        assert_eq!(ran(&mut run()), "");
    }
}

#[cargo_test]
fn an_error_that_no_source_edit_brought_is_found() {
    let p = package("", "#![feature(never_type)] pub fn f(_: Option<!>) {}").build();
    p.gated("clippy").env("RUSTC_BOOTSTRAP", "1").run();
    p.gated("clippy -- -Dwarnings")
        .env("RUSTC_BOOTSTRAP", "-1")
        .fails_with("E0554")
        .run();

    let p = package("", "mod m;").file("src/m.rs", "").build();
    p.gated("clippy").run();
    p.change_file("src/m/mod.rs", "");
    p.gated("clippy -- -Dwarnings").fails_with("E0761").run();
}
