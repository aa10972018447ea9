//! Reruns behind wrappers. One that is named `sccache` passes for a program that we know.

#![cfg(unix)]

use cargo_test_support::prelude::*;

use super::rerun::{artifacts, chain, set_member, set_root};
use super::support::*;

#[cargo_test]
fn scratch_reruns_do_not_wait_for_each_other() {
    // Once armed, the base can't finish until the top of the chain has started.
    let wrapper = r#"#!/bin/sh
            if [ -e armed ]; then case "$*" in
                *"--crate-name top"*) touch started;;
                *"--crate-name base"*) for _ in $(seq 600); do [ -e started ] && break; sleep 0.1; done; [ -e started ] || exit 1;;
            esac; fi
            exec "$@"
        "#;
    let on =
        |dependency| format!("[dependencies]\n{dependency}.path = '../{dependency}'\n{INHERIT}");
    let members = [
        ("base", INHERIT, ""),
        ("mid", &*on("base"), ""),
        ("top", &*on("mid"), ""),
    ];
    let p = workspace("[workspace.lints]", &members)
        .executable("sccache", wrapper)
        .build();
    for (command, incremental) in [("build", "0"), ("check", "1")] {
        let run = || {
            let mut cargo = p.gated(&format!("{command} -v -j3"));
            ran(cargo
                .env("RUSTC_WRAPPER", "./sccache")
                .env("CARGO_INCREMENTAL", incremental))
        };
        set_root(&p, "");
        run();
        p.change_file("armed", "");
        set_root(&p, "rust.unsafe_code = 'deny'");
        assert_eq!(run(), "base mid top");
        for file in ["armed", "started"] {
            std::fs::remove_file(p.root().join(file)).unwrap();
        }
    }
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
    let wrapper = "#!/bin/sh\n\"$@\"\nstatus=$?\ncase \"$*\" in *'--crate-name base'*) [ -e armed ] && rm armed && kill -9 $PPID;; esac\nexit $status";
    for (incremental, after_the_kill) in [("0", ""), ("1", "app base mid")] {
        let p = chain("");
        p.change_file("sccache", wrapper);
        let executable = std::os::unix::fs::PermissionsExt::from_mode(0o755);
        std::fs::set_permissions(p.root().join("sccache"), executable).unwrap();
        let run = || {
            let mut run = p.gated("run -v");
            run.env("RUSTC_WRAPPER", "./sccache")
                .env("CARGO_INCREMENTAL", incremental);
            run
        };
        let killed_run = |level| {
            p.change_file("armed", "");
            set_member(
                &p,
                "base",
                &format!("[lints.rust]\nunsafe_code = '{level}'"),
            );
            assert_eq!(run().build_command().output().unwrap().status.code(), None);
        };
        run().run();

        killed_run("warn");
        set_member(&p, "base", INHERIT);
        let mut undone = run();
        undone
            .with_stderr_does_not_contain("[WARNING][..]")
            .with_stdout_data("hello\n");
        assert_eq!(ran(&mut undone), after_the_kill);
        assert_eq!(p.glob("target/**/*.before-rerun").count(), 0);

        killed_run("deny");
        run()
            .fails_with("declaration of an `unsafe` function")
            .run();
    }
}

#[cargo_test]
fn dependents_stay_fresh_behind_any_wrapper() {
    let p = chain("");
    for command in ["build", "check"] {
        let run = || {
            ran(p
                .gated(&format!("{command} -v"))
                .env("RUSTC_WRAPPER", "env"))
        };
        set_member(&p, "base", INHERIT);
        run();
        let before = artifacts(&p);
        set_member(&p, "base", "[lints.rust]\nunsafe_code = 'warn'");
        assert_eq!([run(), run()], ["base", ""], "{command}");
        // Its output did not change, which shows that the wrapper stores no level there.
        assert!(before == artifacts(&p), "{command}");
        set_member(&p, "base", INHERIT);
        assert_eq!(run(), "", "{command}");
    }
}

#[cargo_test]
fn a_wrapper_that_stores_its_arguments_has_todays_levels() {
    // Like Miri's, it writes what to compile later in place of a program.
    let wrapper = r#"#!/bin/sh
        "$@" || exit
        case "$*" in *"--crate-type bin"*"--out-dir"*) for program in target/debug/deps/foo-*[0-9a-f]; do
            [ -x "$program" ] && printf '#!/bin/sh\necho "%s"\n' "$(echo "$*" | grep -o '[a-z]*=unsafe_code')" > "$program"
        done; esac; true
    "#;
    let p = package("", "")
        .file("src/main.rs", "fn main() {}")
        .executable("wrapper", wrapper)
        .build();
    for level in ["warn", "deny", "warn"] {
        p.set_lints(&format!("[lints.rust]\nunsafe_code = '{level}'"));
        p.gated("run")
            .env("RUSTC_WRAPPER", "./wrapper")
            .with_stdout_data(format!("{level}=unsafe_code\n"))
            .run();
    }
}

#[cargo_test(requires = "sccache")]
fn sccache_does_not_answer_for_another_check_cfg() {
    let sccache = Sccache::start();
    let p = package("", "#[cfg(foo)]\npub fn f() {}").build();
    let check = |names: &str| {
        p.set_lints(&format!(
            "[lints.rust]\nunexpected_cfgs = {{ level = 'deny', check-cfg = ['cfg({names})'] }}"
        ));
        let mut check = p.gated("check");
        sccache.wrap(check.env("CARGO_INCREMENTAL", "1"));
        check
    };
    check("foo").run();
    check("foo, bar").run();
    check("bar")
        .fails_with("unexpected `cfg` condition name: `foo`")
        .run();
}

#[cargo_test]
fn the_linker_runs_only_if_it_may_have_something_to_say() {
    let linker =
        "#!/bin/sh\necho linked >> \"$0.log\"\necho 'a word from the linker' >&2\nexec cc \"$@\"";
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
