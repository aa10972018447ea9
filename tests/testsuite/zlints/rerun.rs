//! What a lint edit runs again, and what it leaves alone.

use cargo_test_support::prelude::*;
use cargo_test_support::{Project, str};

use super::support::*;

/// `app` -> `mid` -> `base`, where `mid` has a build script and uses the macro of `mac`.
pub fn chain(root: &str) -> Project {
    let members = [
        ("base", INHERIT, UNSAFE),
        (
            "mac",
            INHERIT,
            "#[proc_macro]\npub fn same(x: proc_macro::TokenStream) -> proc_macro::TokenStream { x }",
        ),
        (
            "mid",
            INHERIT,
            "mac::same! { pub use base::f; }\npub const FROM_SCRIPT: &str = env!(\"FROM_SCRIPT\");",
        ),
    ];
    let script = "fn main() { println!(\"cargo::rerun-if-changed=build.rs\\ncargo::rustc-env=FROM_SCRIPT=hello\"); }";
    let p = workspace(&format!("[workspace.lints]\n{root}"), &members)
        .file("crates/mid/build.rs", script)
        .file(
            "crates/app/src/main.rs",
            "fn main() { println!(\"{}\", mid::FROM_SCRIPT); }",
        )
        .file("crates/app/Cargo.toml", "")
        .build();
    ["mac", "mid", "app"]
        .into_iter()
        .for_each(|member| set_member(&p, member, INHERIT));
    p
}

pub fn set_member(p: &Project, name: &str, lints: &str) {
    let rest = match name {
        "mac" => "[lib]\nproc-macro = true\n",
        "mid" => "[dependencies]\nbase.path = '../base'\nmac.path = '../mac'\n",
        "app" => "[dependencies]\nmid.path = '../mid'\n",
        _ => "",
    };
    p.change_file(
        format!("crates/{name}/Cargo.toml"),
        &manifest(name, &format!("{rest}{lints}")),
    );
}

pub fn set_root(p: &Project, lints: &str) {
    p.change_file(
        "Cargo.toml",
        &root_manifest(&format!("[workspace.lints]\n{lints}")),
    );
}

/// Every file that the build made, apart from its own records, with its time and contents.
fn artifacts(p: &Project) -> Vec<(std::path::PathBuf, std::time::SystemTime, Vec<u8>)> {
    let files = p
        .glob("target/d*/**/*")
        .map(Result::unwrap)
        .filter(|file| file.is_file());
    let is_artifact = |file: &std::path::PathBuf| {
        let name = file.to_string_lossy();
        !name.contains(".fingerprint") && !name.ends_with(".d") && !name.ends_with("lock")
    };
    let describe = |file: std::path::PathBuf| {
        (
            file.clone(),
            file.metadata().unwrap().modified().unwrap(),
            std::fs::read(file).unwrap(),
        )
    };
    files.filter(is_artifact).map(describe).collect()
}

const WARN_UNSAFE: &str = "[lints]\nworkspace = true\nrust.unsafe_code = 'warn'";

#[cargo_test]
fn an_edit_in_the_base_reruns_the_base_alone() {
    let commands = [
        ("build", "base"),
        ("check", "base"),
        ("clippy", "base"),
        ("test --no-run", "base base"),
        ("doc", "base base"),
    ];
    for (command, expected) in commands {
        let p = chain("");
        p.gated(command).run();
        let before = artifacts(&p);
        set_member(&p, "base", WARN_UNSAFE);
        assert_eq!(
            ran(p
                .gated(command)
                .arg("-v")
                .with_stderr_contains("[WARNING] declaration of an `unsafe` function")),
            expected,
            "{command}"
        );
        assert_eq!(ran(p.gated(command).arg("-v")), "", "{command}");
        assert!(before == artifacts(&p), "{command}");
    }
}

#[cargo_test]
fn an_edit_for_all_touches_no_artifact_and_runs_no_script() {
    for command in [
        "build",
        "clippy",
        "-Zchecksum-freshness clippy",
        "-Zchecksum-freshness build",
    ] {
        let p = chain("");
        let run = || {
            let mut execs = p.gated(&format!("{command} -v"));
            execs
                .env("RUSTC_BOOTSTRAP", "1")
                .env("CARGO_INCREMENTAL", "1");
            execs
        };
        run().run();
        let before = artifacts(&p);
        set_root(&p, "rust.unsafe_code = 'warn'");
        let reran = ran(run().with_stderr_does_not_contain("[RUNNING] `[..]build-script-build`"));
        // A macro is both checked and built.
        let reran = reran.replace("mac mac", "mac");
        assert_eq!(reran, "app base build_script_build mac mid", "{command}");
        assert!(before == artifacts(&p), "{command}");
        assert_eq!(ran(&mut run()), "", "{command}");
    }
}

#[cargo_test]
fn an_edit_that_changes_no_level_runs_nothing() {
    let p = chain("");
    set_member(
        &p,
        "base",
        "[lints.rust]\nunused = { level = 'deny', priority = -1 }\nunsafe_code = 'warn'",
    );
    let commands = ["build", "clippy", "doc"];
    commands
        .iter()
        .for_each(|command| drop(p.gated(command).run()));
    set_member(
        &p,
        "base",
        "[lints.rust]\nunsafe-code = { level = 'warn', reason = 'new' }\nunused = 'deny'\ndead_code = 'deny'",
    );
    for command in commands {
        assert_eq!(ran(p.gated(command).arg("-v")), "", "{command}");
    }

    let p = package("[workspace]\n[lints.rust]\nunsafe_code = 'warn'", UNSAFE).build();
    commands
        .iter()
        .for_each(|command| drop(p.gated(command).run()));
    p.set_lints(
        "[workspace]\n\n[workspace.lints.rust]\nunsafe_code = 'warn'\n\n[lints]\nworkspace = true",
    );
    for command in commands {
        assert_eq!(ran(p.gated(command).arg("-v")), "", "{command}");
    }
}

#[cargo_test]
fn verbose_output_names_the_reason() {
    let p = chain("");
    p.gated("build").run();
    set_member(&p, "base", "[lints.rust]\ndead_code = 'deny'");
    p.gated("build -v")
        .with_stderr_data(
            str![[r#"
[FRESH] mac v0.1.0 ([ROOT]/foo/crates/mac)
[DIRTY] base v0.1.0 ([ROOT]/foo/crates/base): the lints changed
[COMPILING] base v0.1.0 ([ROOT]/foo/crates/base)
[RUNNING] `rustc --crate-name base [..] --deny=dead_code [..]`
[FRESH] mid v0.1.0 ([ROOT]/foo/crates/mid)
[FRESH] app v0.1.0 ([ROOT]/foo/crates/app)
[FINISHED] `dev` profile [unoptimized + debuginfo] target(s) in [ELAPSED]s

"#]]
            .unordered(),
        )
        .run();
}

#[cargo_test]
fn json_has_the_usual_artifacts() {
    let p = chain("");
    p.gated("build").run();
    let artifacts = || {
        let messages = stdout(&mut p.gated("build --message-format json"));
        let mut lines: Vec<_> = messages
            .lines()
            .filter(|line| line.contains("compiler-artifact"))
            .map(str::to_owned)
            .collect();
        lines.sort();
        lines
    };
    let usual = artifacts();
    assert_eq!(usual.len(), 5);
    set_root(&p, "rust.unsafe_code = 'warn'");
    assert_eq!(artifacts(), usual);
}

#[cargo_test]
fn a_failed_rerun_fails_again_and_runs_no_old_binary() {
    let p = chain("");
    p.gated("run").with_stdout_data("hello\n").run();
    p.gated("test").run();
    set_root(&p, "rust.unsafe_code = 'deny'");
    for command in ["run", "run", "test"] {
        p.gated(command)
            .with_status(101)
            .with_stdout_data("")
            .with_stderr_contains("[ERROR] could not compile `base`[..]")
            .run();
    }
    set_root(&p, "");
    p.gated("run").with_stdout_data("hello\n").run();
}

#[cargo_test]
fn a_failure_hides_what_a_clean_build_would_not_reach() {
    let p = chain("");
    p.gated("build").run();
    set_root(&p, "rust = { unsafe_code = 'deny', missing_docs = 'warn' }");
    p.gated("build --keep-going --message-format short")
        .with_status(101)
        .with_stderr_contains("crates/mac/src/lib.rs:[..]missing documentation[..]")
        .with_stderr_does_not_contain("crates/app/src/main.rs[..]")
        .run();
}

#[cargo_test]
fn deny_can_fail_a_crate_that_had_no_warning() {
    let p = package(
        "[lints.rust]\ndead_code = 'warn'",
        "#[allow(warnings)] fn f() {}",
    )
    .build();
    p.gated("build -q").with_stderr_data("").run();
    p.set_lints("[lints.rust]\ndead_code = 'deny'");
    p.gated("build").fails_with("is never used").run();
}

#[cargo_test]
fn lints_of_code_generation_fire() {
    let source = "pub fn f() -> u8 { [1][5] }\npub fn g<T>() -> u8 { [1][6] }";
    for command in ["build", "build --release"] {
        let p = package("[lints.rust]\nunconditional_panic = 'allow'", source).build();
        p.gated(command).run();
        p.set_lints("");
        p.gated(command)
            .with_status(101)
            .with_stderr_contains("[ERROR] could not compile `foo` (lib) due to 2 previous errors")
            .run();
    }
}

#[cargo_test]
fn every_crate_type_and_link_time_optimization_can_be_rerun() {
    let rest = "[lib]\ncrate-type = ['lib', 'cdylib', 'staticlib']\n[profile.release]\nlto = 'thin'\ncodegen-units = 4\nincremental = true\n";
    let p = package(rest, UNSAFE)
        .file("src/main.rs", "fn main() {}")
        .build();
    p.gated("build --release")
        .env_remove("CARGO_INCREMENTAL")
        .run();
    p.set_lints(&format!("{rest}[lints.rust]\nunsafe_code = 'warn'"));
    let output = stderr(
        p.gated("build --release -v")
            .env_remove("CARGO_INCREMENTAL"),
    );
    assert_eq!(output.matches("llvm-bc").count(), 2, "{output}");
    assert!(
        output.contains("`foo` (lib) generated 1 warning\n") && !output.contains("(bin"),
        "{output}"
    );
}

#[cargo_test]
fn forbid_by_name_differs_from_forbid_by_group() {
    let source = "#![allow(keyword_idents_2018)]";
    let p = package("[lints.rust]\nkeyword_idents = 'forbid'", source).build();
    p.gated("check").run();
    p.set_lints("[lints.rust]\nkeyword_idents_2018 = 'forbid'\nkeyword_idents_2024 = 'forbid'");
    p.gated("check")
        .fails_with("incompatible with previous forbid")
        .run();
}

#[cargo_test]
fn clippy_and_rustdoc_still_see_the_rest_of_the_manifest() {
    let lints = "[lints.clippy]\ncargo_common_metadata = 'warn'";
    let p = package(lints, "").build();
    let missing = "[WARNING] package `foo` is missing `package.description` metadata";
    p.gated("clippy").with_stderr_contains(missing).run();
    p.gated("doc").run();
    p.set_lints(&format!("description = 'foo'\n{lints}"));
    p.gated("clippy")
        .with_stderr_does_not_contain(missing)
        .run();
    assert_eq!(ran(&mut p.gated("doc -v")), "foo");
}

#[cargo_test]
fn clippy_sees_a_new_tie_if_the_source_asks_for_that() {
    let p = package(
        "[lints.clippy]\npedantic = { level = 'warn', priority = -1 }\ntodo = 'deny'",
        "#![deny(clippy::lint_groups_priority)]",
    )
    .build();
    p.gated("clippy").run();
    p.set_lints("[lints.clippy]\npedantic = 'warn'\ntodo = 'deny'");
    p.gated("clippy").fails_with("has the same priority").run();
}

#[cargo_test]
fn a_crate_that_includes_its_manifest_is_rebuilt() {
    let p = package(
        "",
        "const _: () = assert!(include_str!(\"../Cargo.toml\").len() < 70);",
    )
    .build();
    p.gated("clippy").run();
    p.set_lints("[lints.rustdoc]\nbare_urls = 'allow'");
    p.gated("clippy").fails_with("evaluation panicked").run();
}

#[cargo_test]
fn clippys_config_folder_in_env_config_keeps_units_fresh() {
    let p = package("[lints.clippy.metadata]\nallow-unwrap-in-tests = true", "")
        .file(
            ".cargo/config.toml",
            "env.CLIPPY_CONF_DIR = { value = '.cargo', relative = true }",
        )
        .build();
    p.gated("clippy").run();
    assert_eq!(ran(&mut p.gated("clippy -v")), "");
}

#[cargo_test]
fn a_unit_whose_outputs_the_user_names_is_rebuilt_in_full() {
    let p = package("", UNSAFE).build();
    p.gated("rustc -- --emit asm=foo.s").run();
    std::fs::remove_file(p.root().join("foo.s")).unwrap();
    p.set_lints("[lints.rust]\nunsafe_code = 'warn'");
    p.gated("rustc -v -- --emit asm=foo.s")
        .with_stderr_contains("[..]--emit=dep-info,metadata,link[..]")
        .run();
    assert!(p.read_file("foo.s").contains(".file"));
}

#[cargo_test]
fn a_damaged_record_costs_a_rerun() {
    let p = package("[lints.rust]\nunsafe_code = 'warn'", UNSAFE).build();
    p.gated("build").run();
    let record = p
        .glob("target/debug/.fingerprint/*/lints-*")
        .next()
        .unwrap()
        .unwrap();
    p.change_file(record, "{");
    assert_eq!(
        ran(p
            .gated("build -v")
            .with_stderr_contains("[WARNING] declaration of an `unsafe` function")),
        "foo"
    );
}

#[cfg(unix)]
mod with_wrappers {
    use super::*;

    #[cargo_test]
    fn reruns_do_not_wait_for_each_other() {
        // Once armed, the base can't finish until the top of the chain has started.
        let wrapper = r#"#!/bin/sh
            if [ -e armed ]; then case "$*" in
                *"--crate-name top"*) touch started;;
                *"--crate-name base"*) for _ in $(seq 600); do [ -e started ] && break; sleep 0.1; done; [ -e started ] || exit 1;;
            esac; fi
            exec "$@"
        "#;
        let on = |dependency| {
            format!("[dependencies]\n{dependency}.path = '../{dependency}'\n{INHERIT}")
        };
        let members = [
            ("base", INHERIT, ""),
            ("mid", &*on("base"), ""),
            ("top", &*on("mid"), ""),
        ];
        let p = workspace("[workspace.lints]", &members)
            .executable("wrapper", wrapper)
            .build();
        p.gated("build").env("RUSTC_WRAPPER", "./wrapper").run();
        p.change_file("armed", "");
        set_root(&p, "rust.unsafe_code = 'deny'");
        assert_eq!(
            ran(p.gated("build -v -j2").env("RUSTC_WRAPPER", "./wrapper")),
            "base mid top"
        );
    }

    #[cargo_test]
    fn order_counts_where_a_driver_cannot_say_what_a_name_covers() {
        let table = |priority| {
            format!(
                "[lints.rust]\nbad_style = {{ level = 'deny', priority = {priority} }}\nnon_snake_case = 'allow'"
            )
        };
        let p = package(&table(-1), "pub fn Loud() {}")
            .executable("driver", MUTE_DRIVER)
            .file(
                ".cargo/config.toml",
                "build.rustc-workspace-wrapper = './driver'",
            )
            .build();
        p.gated("check").run();
        p.set_lints(&table(1));
        p.gated("check")
            .fails_with("should have a snake case name")
            .run();
    }

    #[cargo_test]
    fn a_kill_in_the_middle_loses_nothing() {
        let wrapper = "#!/bin/sh\n\"$@\"\nstatus=$?\ncase \"$*\" in *rerun-*) [ -e armed ] && rm armed && kill -9 $PPID;; esac\nexit $status";
        let p = package("", UNSAFE).executable("wrapper", wrapper).build();
        let build = || {
            let mut build = p.gated("build -v");
            build.env("RUSTC_WRAPPER", "./wrapper");
            build
        };
        let killed_build = |lints| {
            p.change_file("armed", "");
            p.set_lints(lints);
            assert_eq!(
                build().build_command().output().unwrap().status.code(),
                None
            );
        };
        build().run();
        let before = artifacts(&p);

        killed_build("[lints.rust]\nunsafe_code = 'deny'");
        build()
            .fails_with("declaration of an `unsafe` function")
            .run();
        killed_build("[lints.rust]\nunsafe_code = 'warn'");
        p.set_lints("");
        assert_eq!(
            ran(build().with_stderr_does_not_contain("[WARNING][..]")),
            ""
        );
        assert!(before == artifacts(&p));
    }

    #[cargo_test]
    fn the_linker_runs_only_if_it_may_have_something_to_say() {
        let linker = "#!/bin/sh\necho linked >> \"$0.log\"\necho 'a word from the linker' >&2\nexec cc \"$@\"";
        let allowed = "[lints.rust]\nlinker_messages = 'allow'";
        let p = package(allowed, "")
            .file("src/main.rs", "fn main() {}")
            .executable("linker", linker)
            .build();
        let build = || {
            let mut build = p.gated("build");
            build.env(
                "RUSTFLAGS",
                format!("-Clinker={}", p.root().join("linker").display()),
            );
            build
        };
        build().run();
        p.set_lints(&format!("{allowed}\nunsafe_code = 'deny'"));
        build().run();
        assert_eq!(p.read_file("linker.log"), "linked\n");

        for lints in [
            "linker_messages = 'warn'",
            "linker_messages = 'warn'\nunsafe_code = 'deny'",
        ] {
            p.set_lints(&format!("[lints.rust]\n{lints}"));
            build()
                .with_stderr_contains("[WARNING] [..]a word from the linker")
                .run();
        }
    }
}
