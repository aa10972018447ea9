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

/// Every file that the build made, apart from its records and caches, with its time and contents.
pub fn artifacts(p: &Project) -> Vec<(std::path::PathBuf, std::time::SystemTime, Vec<u8>)> {
    let files = p
        .glob("target/debug/**/*")
        .map(Result::unwrap)
        .filter(|file| file.is_file());
    let is_artifact = |file: &std::path::PathBuf| {
        let name = file.to_string_lossy();
        let is_record = [".fingerprint", "/incremental/"]
            .iter()
            .any(|dir| name.contains(dir));
        !is_record && !name.ends_with(".d") && !name.ends_with("lock")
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
    let commands = ["build", "clippy"];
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
fn an_edit_in_the_base_documents_its_dependents_again_but_checks_none() {
    let p = chain("");
    p.gated("doc").run();
    set_member(&p, "base", WARN_UNSAFE);
    assert_eq!(ran(&mut p.gated("doc -v")), "app base base mid");
    assert_eq!(ran(&mut p.gated("doc -v")), "");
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
    for command in ["build", "check", "check -j1"] {
        let p = chain("");
        p.gated(command).run();
        set_root(&p, "rust = { unsafe_code = 'deny', missing_docs = 'warn' }");
        p.gated(&format!("{command} --keep-going --message-format short"))
            .with_status(101)
            .with_stderr_contains("crates/mac/src/lib.rs:[..]missing documentation[..]")
            .with_stderr_does_not_contain("crates/app/src/main.rs[..]")
            .run();
        p.gated(command)
            .fails_with("could not compile `base`")
            .with_stderr_does_not_contain("[..]crates/app/src/main.rs[..]")
            .run();
    }
}

#[cargo_test]
fn the_largest_rerun_starts_first_and_reports_in_order() {
    let large = format!("{UNSAFE}// {}", "x".repeat(10_000));
    let top = format!("[dependencies]\nbase.path = '../base'\n{INHERIT}");
    let members = [("base", INHERIT, UNSAFE), ("top", &*top, &*large)];
    let p = workspace("[workspace.lints]", &members).build();
    incremental(&p, "check").run();
    set_root(&p, "rust.unsafe_code = 'warn'");
    incremental(&p, "check -j1 --message-format short")
        .with_stderr_data(str![[r#"
[CHECKING] top v0.1.0 ([ROOT]/foo/crates/top)
[CHECKING] base v0.1.0 ([ROOT]/foo/crates/base)
crates/base/src/lib.rs:1:1: [WARNING] [..]
[WARNING] `base` (lib) generated 1 warning
crates/top/src/lib.rs:1:1: [WARNING] [..]
[WARNING] `top` (lib) generated 1 warning
[FINISHED] `dev` profile [unoptimized + debuginfo] target(s) in [ELAPSED]s

"#]])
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
    let rest = "[lib]\ncrate-type = ['lib', 'cdylib', 'staticlib']\n[profile.release]\nlto = 'thin'\ncodegen-units = 4\n";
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
fn clippy_runs_no_script_beside_the_manifest_again_unless_it_includes_that() {
    let ran_script = "[RUNNING] `[..]build-script-build`";
    let script = |rest: &str| {
        format!("fn main() {{ println!(\"cargo::rerun-if-changed=build.rs\"); {rest} }}")
    };
    let p = package("", "").file("build.rs", &script("")).build();
    p.gated("clippy").run();
    p.set_lints("[lints.clippy]\nprint_stdout = 'warn'\ntodo = 'warn'");
    p.gated("clippy -v")
        .with_stderr_contains("[DIRTY] foo [..]: the lints changed")
        .with_stderr_does_not_contain(ran_script)
        .run();

    p.change_file(
        "build.rs",
        &script("assert!(!include_str!(\"Cargo.toml\").contains(\"exit\"));"),
    );
    p.gated("clippy").run();
    p.set_lints("[lints.clippy]\nexit = 'warn'");
    p.gated("clippy").fails_with("assertion failed").run();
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
fn a_damaged_record_costs_a_compilation() {
    let p = package("[lints.rust]\nunsafe_code = 'warn'", UNSAFE).build();
    p.gated("build").run();
    let record = p
        .glob("target/debug/.fingerprint/*/lints-*")
        .next()
        .unwrap()
        .unwrap();
    // It is whole, and in the form of an earlier release.
    p.change_file(record, r#"{"effect":1,"silenced":2}"#);
    assert_eq!(
        ran(p
            .gated("build -v")
            .with_stderr_contains("[WARNING] declaration of an `unsafe` function")),
        "foo"
    );

    for result in p.glob("target/debug/.fingerprint/*/lints-*.*") {
        p.change_file(result.unwrap(), "");
    }
    p.gated("build")
        .with_stderr_contains("[WARNING] declaration of an `unsafe` function")
        .run();
}

#[cargo_test]
fn an_undone_edit_runs_nothing_until_something_else_changes() {
    for command in ["build", "clippy"] {
        let p = package("", UNSAFE)
            .file("src/main.rs", "fn main() {}")
            .build();
        let run = |lint: &str| {
            p.set_lints(&format!("[lints.rust]\n{lint} = 'warn'"));
            let mut execs = p.gated(&format!("{command} -v"));
            execs.env("CARGO_INCREMENTAL", "1");
            let output = stderr(&mut execs);
            assert_eq!(
                output.contains("missing documentation"),
                lint == "missing_docs",
                "{output}"
            );
            output.contains("--crate-name")
        };
        let others = ["unsafe_code", "trivial_casts", "unused_results"];
        assert!(
            run("missing_docs") && others.into_iter().all(run),
            "{command}"
        );
        assert!(!run("missing_docs") && !run("unused_results"), "{command}");

        // The result that was used longest ago makes room.
        assert!(
            run("unused_lifetimes") && !run("missing_docs") && run("unsafe_code"),
            "{command}"
        );
        for dir in p.glob("target/debug/.fingerprint/*").map(Result::unwrap) {
            assert!(p.glob(dir.join("lints-*.*")).count() <= 4);
        }

        touch(&p, "src/lib.rs");
        assert!(run("unsafe_code") && run("missing_docs"), "{command}");
    }
}

#[cargo_test]
fn a_rerun_is_the_ordinary_command_where_that_is_incremental() {
    let p = package("", UNSAFE).build();
    p.gated("build").env("CARGO_INCREMENTAL", "1").run();
    p.set_lints("[lints.rust]\nunsafe_code = 'warn'");
    let rerun = commands(p.gated("build -v").env("CARGO_INCREMENTAL", "1"));
    p.build_dir().rm_rf();
    assert_eq!(
        rerun,
        commands(p.gated("build -v").env("CARGO_INCREMENTAL", "1"))
    );
}

#[cargo_test]
fn a_program_may_run_while_its_crate_is_linted_again() {
    let waits = "fn main() { std::io::stdin().read_line(&mut String::new()).unwrap(); }";
    let p = package("", "").file("src/main.rs", waits).build();
    incremental(&p, "build").run();
    let mut program = std::process::Command::new(p.bin("foo"));
    let mut program = program.stdin(std::process::Stdio::piped()).spawn().unwrap();
    p.set_lints("[lints.rust]\nunsafe_code = 'warn'");
    // Windows may refuse to link over the program, as it does for stock Cargo.
    let rerun = incremental(&p, "build").build_command().output().unwrap();
    assert!(rerun.status.success() || cfg!(windows));
    assert!(program.wait().unwrap().success());
    assert!(!String::from_utf8_lossy(&rerun.stderr).contains("failed to move"));
    incremental(&p, "run").run();
}

#[cargo_test]
fn dependents_survive_a_macro_that_expands_differently_each_time() {
    let p = chain("");
    let stamp = "#[proc_macro]\npub fn same(x: proc_macro::TokenStream) -> proc_macro::TokenStream {\n\
        format!(\"{x} pub const P{}: u8 = 0;\", std::process::id()).parse().unwrap() }";
    p.change_file("crates/mac/src/lib.rs", stamp);
    p.change_file("crates/top/src/lib.rs", "pub use mid::FROM_SCRIPT;");
    p.change_file(
        "crates/top/Cargo.toml",
        &manifest("top", "[dependencies]\nmid.path = '../mid'\n[lints]"),
    );
    p.change_file(
        "crates/app/Cargo.toml",
        &manifest(
            "app",
            "[dependencies]\nmid = { package = 'top', path = '../top' }\n[lints]",
        ),
    );
    let run = || {
        let mut run = p.gated("run -v");
        run.env("CARGO_INCREMENTAL", "1")
            .with_stdout_data("hello\n");
        ran(&mut run)
    };
    run();
    set_member(&p, "mid", WARN_UNSAFE);
    p.change_file(
        "crates/app/src/main.rs",
        &(p.read_file("crates/app/src/main.rs") + "\n"),
    );
    assert_eq!(run(), "app build_script_build mid");
}

#[cargo_test]
fn a_command_with_a_flag_that_we_do_not_know_is_not_shortened() {
    let p = package("", UNSAFE).build();
    let is_shortened = |flags: &str| {
        let build = |lints| {
            p.set_lints(lints);
            stderr(
                p.gated("build -v")
                    .env("RUSTFLAGS", flags)
                    .env("RUSTC_BOOTSTRAP", "1"),
            )
        };
        build("");
        build("[lints.rust]\nunsafe_code = 'warn'").contains("llvm-bc")
    };
    assert!(is_shortened("--cfg x -C target-cpu=native"));
    assert!(!is_shortened("-Csave-temps"));
    assert!(!is_shortened("-Zshare-generics=no"));
}

#[cfg(target_os = "linux")]
#[cargo_test]
fn a_denied_linker_message_is_reported_wherever_warnings_were_allowed() {
    for (warnings, attribute) in [("allow", ""), ("warn", "#![allow(warnings)]")] {
        let p = package("", "")
            .file("src/main.rs", &format!("{attribute}\nfn main() {{}}"))
            .build();
        let build = |level: &str| {
            p.set_lints(&format!(
                "[lints.rust]\nwarnings = '{warnings}'\nlinker_messages = '{level}'"
            ));
            let mut build = p.gated("build");
            build.env("RUSTFLAGS", "-Clink-arg=-Wl,-z,bogus");
            build
        };
        build("warn").run();
        build("deny").fails_with("bogus").run();
    }
}

fn incremental(p: &Project, command: &str) -> cargo_test_support::Execs {
    let mut execs = p.gated(command);
    execs.env("CARGO_INCREMENTAL", "1");
    execs
}

fn touch(p: &Project, file: &str) {
    cargo_test_support::sleep_ms(if cargo_test_support::is_coarse_mtime() {
        1000
    } else {
        20
    });
    p.change_file(file, &p.read_file(file));
}

#[cargo_test]
fn metadata_that_a_rerun_left_in_the_cache_is_new_to_dependents() {
    let p = chain("");
    incremental(&p, "build").run();
    // The compiler's working directory is part of a crate's hash.
    let root = cargo_test_support::paths::root();
    std::fs::rename(root.join("foo"), root.join("moved")).unwrap();
    std::fs::create_dir(p.root()).unwrap();
    let build = |arguments: &str| {
        incremental(&p, &format!("build {arguments}"))
            .cwd(root.join("moved"))
            .run()
    };
    p.change_file(
        root.join("moved/Cargo.toml"),
        &root_manifest("[workspace.lints.rust]\nunsafe_code = 'warn'"),
    );
    build("");
    for (file, arguments) in [
        ("mid/src/lib.rs", ""),
        ("base/src/lib.rs", "-p base"),
        ("app/src/main.rs", ""),
    ] {
        touch(&p, &format!("../moved/crates/{file}"));
        build(arguments);
    }
}

#[cargo_test]
fn a_rerun_with_the_same_flags_leaves_no_trace() {
    let p = chain("");
    incremental(&p, "clippy").run();
    let before = artifacts(&p);
    p.change_file(
        "Cargo.toml",
        &format!("# Clippy reads this.\n{}", p.read_file("Cargo.toml")),
    );
    assert!(ran(&mut incremental(&p, "clippy -v")).contains("base"));
    assert!(before == artifacts(&p));
    assert_eq!(ran(&mut incremental(&p, "clippy -v")), "");
}
