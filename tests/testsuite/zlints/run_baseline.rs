//! `cargo lints baseline`.

use cargo_test_support::prelude::*;
use cargo_test_support::{Project, git, str};

use super::run_support::*;
use super::support::*;

fn with_baseline(lints: &str, source: &str, options: &str) -> Project {
    let p = package(lints, source).build();
    p.gated(&format!("lints baseline add {options}")).run();
    p
}

#[cargo_test]
fn a_finding_stays_known_through_moves_and_reformatting() {
    let p = package(DENY_UNWRAP, "pub mod old;\n")
        .file(
            "src/old.rs",
            "pub fn f() -> u8 { \"1\".parse::<u8>().map(|one| u8::max(one, 2)).unwrap() }",
        )
        .build();
    p.gated("lints baseline add").run();
    snapbox::assert_data_eq!(
        p.read_file("lints-baseline.toml")
            .replace(cargo_test_support::rustc_host(), "HOST"),
        str![[r##"
# The findings that `cargo lints run` lets pass. `cargo lints baseline` writes this file.
version = 2

[[group]]
build = { kind = "lib", name = "foo", platform = "HOST", compiler = "1.[..]" }
findings = [
    ["src/old.rs", "clippy::unwrap_used", "/"1/".parse::<u8>().map(|one| u8::max(one, 2)).unwrap()", { in = "fn f" }],
]

"##]]
    );

    p.change_file("rustfmt.toml", "max_width = 20\nnewline_style = 'Windows'");
    p.stock("fmt").run();
    assert!(
        p.read_file("src/old.rs").contains("one, 2,\r\n"),
        "{}",
        p.read_file("src/old.rs")
    );
    std::fs::rename(p.root().join("src/old.rs"), p.root().join("src/new.rs")).unwrap();
    p.change_file("src/lib.rs", "pub mod new;\n");
    p.gated("lints baseline prune --check").run();
    p.gated("lints run").run();
    p.gated("lints baseline prune").run();
    assert!(entries(&p)[0].starts_with("[\"src/new.rs\""));

    p.change_file("src/copy.rs", &p.read_file("src/new.rs"));
    p.change_file("src/lib.rs", "pub mod copy;\npub mod new;\n");
    assert!(new_findings(&p, "").concat().starts_with("src/copy.rs"));
}

#[cargo_test]
fn a_renamed_lint_stays_known() {
    let p = with_baseline("", "pub fn f() {\n    /// Idle.\n    let _ = 1;\n}\n", "");
    let current = p.read_file("lints-baseline.toml");
    p.change_file(
        "lints-baseline.toml",
        &current.replace("unused_doc_comments", "unused_doc_comment"),
    );
    p.gated("lints run").run();
    p.gated("lints baseline prune").run();
    assert_eq!(p.read_file("lints-baseline.toml"), current);
}

#[cargo_test]
fn equal_texts_are_counted_and_a_swap_fails() {
    let functions = |arguments: &str| {
        arguments
            .chars()
            .enumerate()
            .map(|(at, x)| unwrapping(&format!("f{at}"), &x.to_string()))
            .collect::<String>()
    };
    let p = with_baseline(DENY_UNWRAP, &functions("xx"), "");
    p.change_file("src/lib.rs", &functions("xxx"));
    assert_eq!(new_findings(&p, "").len(), 1);
    p.change_file("src/lib.rs", &functions("xy"));
    assert_eq!(
        new_findings(&p, ""),
        ["src/lib.rs clippy::unwrap_used y.unwrap()"]
    );
    p.gated("lints baseline prune").run();
    assert_eq!(entries(&p).len(), 1);

    p.change_file("src/lib.rs", "");
    p.gated("lints run")
        .with_stderr_contains("[NOTE] 1 finding in the baseline no longer occurred[..]")
        .run();
    p.gated("lints baseline prune --check")
        .fails_with("`clippy::unwrap_used` in src/lib.rs: x.unwrap()")
        .run();
    p.gated("lints baseline prune").run();
    assert!(!p.root().join("lints-baseline.toml").exists());
}

#[cargo_test]
fn fixing_one_of_several_names_in_a_diagnostic_fails_nothing() {
    let p = with_baseline("", "use std::{fmt, io};\n", "");
    p.change_file("src/lib.rs", "use std::io;\n");
    p.gated("lints run").run();
}

#[cargo_test]
fn add_takes_only_the_lints_that_it_is_given() {
    let p = with_baseline(
        "",
        &format!("fn idle() {{}}\n{UNWRAP}"),
        "clippy::unwrap_used",
    );
    assert_eq!(
        new_findings(&p, "--with clippy::unwrap_used"),
        ["src/lib.rs dead_code idle"]
    );
}

#[cargo_test]
fn prune_keeps_what_it_did_not_examine() {
    let source = |attribute: &str| {
        let conditions = [
            "feature = \"x\"",
            "not(feature = \"x\")",
            "test",
            "not(debug_assertions)",
        ];
        let items = conditions.iter().enumerate().map(|(at, condition)| {
            format!("#[cfg({condition})]\n{attribute}\nfn idle{at}() {{}}\n")
        });
        items.collect::<String>() + &format!("{attribute}\n/// [nowhere]\n{UNWRAP}")
    };
    let p = package("[features]\nx = []", &source("#[inline]")).build();
    let runs = [
        "",
        "--features x",
        "--tests",
        "--release",
        "--doc",
        "--with clippy::unwrap_used",
    ];
    for options in runs {
        p.gated(&format!("lints baseline add {options}")).run();
    }
    let baseline = p.read_file("lints-baseline.toml");
    p.change_file("src/lib.rs", "syntax error");
    p.gated("lints baseline prune")
        .with_status(101)
        .with_stderr_contains("[ERROR] could not compile[..]")
        .run();
    assert_eq!(p.read_file("lints-baseline.toml"), baseline);

    // The texts stay, so each entry is pruned only by the build that recorded it.
    p.change_file(
        "src/lib.rs",
        &source("#[allow(dead_code, clippy::unwrap_used, rustdoc::all)]"),
    );
    p.change_file(
        "lints-baseline.toml",
        &baseline.replace(cargo_test_support::rustc_host(), "another-platform"),
    );
    p.gated("lints baseline prune --check --all-targets").run();
    p.change_file("lints-baseline.toml", &baseline);
    for (done, options) in runs.iter().enumerate() {
        assert_eq!(entries(&p).len(), runs.len() - done, "before `{options}`");
        p.gated(&format!("lints baseline prune {options}")).run();
    }

    p.change_file("lints-baseline.toml", &baseline);
    p.change_file("src/lib.rs", "");
    p.gated("lints baseline prune").run();
    assert_eq!(entries(&p), [""; 0]);
}

#[cargo_test]
fn prune_leaves_other_packages_alone() {
    let p = workspace(
        "",
        &[("a", DENY_UNWRAP, UNWRAP), ("b", DENY_UNWRAP, UNWRAP)],
    )
    .build();
    p.gated("lints baseline add").run();
    p.change_file("crates/a/src/lib.rs", "");
    p.gated("lints baseline prune -p b").run();
    assert!(p.root().join("crates/a/lints-baseline.toml").exists());
}

#[cargo_test]
fn branches_that_fix_neighbouring_files_merge() {
    let files = ["a", "b", "c"];
    let builder = package(DENY_UNWRAP, "pub mod a;\npub mod b;\npub mod c;\n");
    let p = files
        .iter()
        .fold(builder, |builder, name| {
            builder.file(format!("src/{name}.rs"), UNWRAP)
        })
        .build();
    p.gated("lints baseline add").run();
    let base = p.read_file("lints-baseline.toml");
    let branches = files.map(|name| {
        p.change_file("lints-baseline.toml", &base);
        p.change_file(format!("src/{name}.rs"), "");
        p.gated("lints baseline prune").run();
        p.change_file(format!("src/{name}.rs"), UNWRAP);
        p.read_file("lints-baseline.toml")
    });
    let repository = git::init(&p.root());
    let tree = |text: &str| {
        let mut tree = repository.treebuilder(None).unwrap();
        tree.insert(
            "baseline",
            repository.blob(text.as_bytes()).unwrap(),
            0o100644,
        )
        .unwrap();
        repository.find_tree(tree.write().unwrap()).unwrap()
    };
    for [ours, theirs] in branches.array_windows() {
        assert!(
            !repository
                .merge_trees(&tree(&base), &tree(ours), &tree(theirs), None)
                .unwrap()
                .has_conflicts()
        );
    }
}

#[cargo_test]
fn prune_resolves_a_conflict_and_an_invalid_file_is_refused() {
    let p = with_baseline(
        DENY_UNWRAP,
        &(unwrapping("f", "x") + &unwrapping("g", "y")),
        "",
    );
    let whole = p.read_file("lints-baseline.toml");
    let [x, y] = [0, 1].map(|at| format!("    {}\n", entries(&p)[at]));
    let gone = x.replace("x.unwrap", "z.unwrap");
    let conflict =
        format!("<<<<<<< ours\n{x}{gone}||||||| base\n{x}{x}=======\n{x}{y}>>>>>>> theirs\n");
    p.change_file("lints-baseline.toml", &whole.replace(&(x + &y), &conflict));
    p.gated("lints run")
        .fails_with("it has a merge conflict")
        .fails_with("lints-baseline.toml:7")
        .run();
    p.gated("lints baseline prune").run();
    assert_eq!(p.read_file("lints-baseline.toml"), whole);

    for (damaged, line) in [
        (whole.replace("version = 2", "version = 3\nnew = 1"), 2),
        (whole.replace("\"y.unwrap()\"", "1"), 8),
        (whole.replace("kind", "knid"), 5),
    ] {
        p.change_file("lints-baseline.toml", &damaged);
        for command in ["run", "baseline add", "baseline prune"] {
            p.gated(&format!("lints {command}"))
                .fails_with(&format!("lints-baseline.toml:{line}:"))
                .run();
        }
        assert_eq!(p.read_file("lints-baseline.toml"), damaged);
    }
}

#[cargo_test]
fn a_build_that_can_report_nothing_prunes_nothing() {
    let p = with_baseline("", "fn idle() {}", "");
    for flag in ["-Awarnings", "--cap-lints=allow"] {
        p.gated("lints baseline prune").env("RUSTFLAGS", flag).run();
        assert_eq!(entries(&p).len(), 1);
    }
}

#[cargo_test]
fn an_entry_for_test_code_matches_only_test_code() {
    let in_test = format!("#[cfg(test)]\n{}", unwrapping("f", "x"));
    let p = with_baseline(DENY_UNWRAP, &in_test, "--all-targets");
    p.change_file("src/lib.rs", &(in_test + &unwrapping("g", "x")));
    assert_eq!(new_findings(&p, "").len(), 1);
}

#[cargo_test]
fn another_compilers_entries_are_pruned_only_on_request() {
    let two = unwrapping("f", "x") + &unwrapping("g", "y");
    let p = with_baseline(DENY_UNWRAP, &two, "");
    let current = p.read_file("lints-baseline.toml");
    let older = current.replace("compiler = \"1.", "compiler = \"0.");
    p.change_file("lints-baseline.toml", &older);
    p.change_file(
        "src/lib.rs",
        &format!("#[allow(clippy::unwrap_used)]\n{two}"),
    );
    for command in ["run", "baseline prune --check", "baseline prune"] {
        p.gated(&format!("lints {command}"))
            .with_stderr_contains("[NOTE] the baseline has findings of Rust 0.[..]")
            .with_stderr_contains("[..]does not report 1 recorded finding;[..]")
            .run();
    }
    assert_eq!(entries(&p).len(), 2);
    p.gated("lints baseline prune --any-compiler").run();
    assert_eq!(entries(&p).len(), 1);
    // The entry that this compiler found is now its own.
    assert!(!p.read_file("lints-baseline.toml").contains("\"0."));
}

#[cargo_test]
fn prune_does_not_trust_a_fresh_build_about_code_that_is_there() {
    let p = with_baseline(DENY_UNWRAP, UNWRAP, "");
    p.change_file("src/lib.rs", "");
    p.gated("lints run").run();
    p.change_file("src/lib.rs", UNWRAP);
    let file = std::fs::File::options()
        .write(true)
        .open(p.root().join("src/lib.rs"));
    file.unwrap()
        .set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_hours(48))
        .unwrap();
    assert_eq!(ran(&mut p.gated("lints run -v")), "");
    p.gated("lints baseline prune").run();
    assert_eq!(entries(&p).len(), 1);
}

#[cargo_test]
fn prune_drops_a_lint_that_the_table_has_come_to_allow() {
    let allow = "[lints.clippy]\nunwrap_used = 'allow'";
    let p = with_baseline("", UNWRAP, "clippy::unwrap_used");
    p.set_lints(allow);
    p.gated("lints baseline prune").run();
    assert_eq!(entries(&p), [""; 0]);

    p.gated("lints baseline add clippy::unwrap_used").run();
    p.gated("lints baseline prune").run();
    assert_eq!(entries(&p).len(), 1);
}

#[cargo_test]
fn prune_keeps_what_other_lint_flags_found() {
    for (table, add, prune) in [
        (DENY_UNWRAP, "", "-Aclippy::unwrap_used"),
        ("", "-Wclippy::unwrap_used", ""),
    ] {
        let p = package(table, UNWRAP).build();
        p.gated("lints baseline add").env("RUSTFLAGS", add).run();
        p.gated("lints baseline prune")
            .env("RUSTFLAGS", prune)
            .run();
        assert_eq!(entries(&p).len(), 1);
    }
}
