//! `cargo lints run`.

use cargo_test_support::prelude::*;
use cargo_test_support::{project, str};

use super::run_support::*;
use super::support::*;

#[cargo_test]
fn a_denied_lint_does_not_stop_dependents_and_a_later_build_still_fails() {
    let root = "[workspace.lints]\nrust.unsafe_code = 'forbid'\nclippy.unwrap_used = 'deny'";
    let user = format!("{INHERIT}[dependencies]\na.path = '../a'");
    let p = workspace(
        root,
        &[
            (
                "a",
                INHERIT,
                "pub fn f() { unsafe { std::hint::assert_unchecked(true) } }",
            ),
            ("b", &user, UNWRAP),
        ],
    )
    .build();
    let expected = [
        "crates/a/src/lib.rs unsafe_code unsafe { std::hint::assert_unchecked(true) }",
        "crates/b/src/lib.rs clippy::unwrap_used x.unwrap()",
    ];
    assert_eq!(new_findings(&p, "--all-targets"), expected);
    assert_eq!(new_findings(&p, "--all-targets"), expected);
    // `cargo clippy -p b` fails on the denial in `a`.
    assert_eq!(new_findings(&p, "-p b"), expected);
    p.gated("lints baseline add").run();
    assert_eq!(ran(&mut p.gated("lints run -v --all-targets")), "");
    p.gated("clippy")
        .fails_with("usage of an `unsafe` block")
        .run();
    p.gated("build")
        .fails_with("usage of an `unsafe` block")
        .run();
}

#[cargo_test]
fn it_shares_what_cargo_clippy_built() {
    cargo_test_support::registry::Package::new("dep", "1.0.0").publish();
    let p = package("[dependencies]\ndep = '1'", "").build();
    p.gated("clippy").run();
    assert_eq!(ran(&mut p.gated("lints run -v")), "");
    assert_eq!(ran(&mut p.gated("lints run -v --with unsafe_code")), "foo");
    assert_eq!(ran(&mut p.gated("clippy -v")), "");
    p.gated("lints run --target-dir elsewhere").run();
    assert!(p.root().join("elsewhere/debug").is_dir());
}

#[cargo_test]
fn human_output_shows_new_findings_with_their_origin() {
    let p = package(DENY_UNWRAP, &unwrapping("f", "x")).build();
    p.gated("lints baseline add").run();
    p.change_file(
        "src/lib.rs",
        &(unwrapping("f", "x") + &unwrapping("g", "y")),
    );
    p.gated("lints run")
        .with_status(101)
        .with_stderr_data(str![[r#"
[CHECKING] foo v0.1.0 ([ROOT]/foo)
[FINISHED] `dev` profile [unoptimized + debuginfo] target(s) in [ELAPSED]s
[ERROR] used `unwrap()` on an `Option` value
 --> src/lib.rs:5:5
  |
5 |     y.unwrap()
  |     ^^^^^^^^^^
  |
  = [NOTE] if this value is `None`, it will panic
  = [HELP] consider using `expect()` to provide a better panic message
  = [HELP] for further information visit https://rust-lang.github.io/rust-clippy/[..]/index.html#unwrap_used
  = [NOTE] `clippy::unwrap_used` is set to `deny` at Cargo.toml:6
  = [NOTE] reason: no panics

[ERROR] 1 new finding, and 1 in the baseline
[HELP] fix what is new, or record it with `cargo lints baseline add`

"#]])
        .run();
}

#[cargo_test]
fn with_enables_a_group_and_keeps_its_exceptions() {
    let source = "pub fn f(x: u8) -> u32 { x as u32 }\n#[allow(clippy::pedantic)]\npub fn g(x: u8) -> u32 { x as u32 }\n";
    let p = package("[lints.clippy]\nmust_use_candidate = 'allow'", source).build();
    p.gated("lints run").run();
    let mut summary = p.gated("lints run --with clippy::pedantic,unreachable_pub --format summary");
    let summary = stdout(summary.fails_with("1 new finding"));
    let mut table = summary.lines().skip_while(|line| !line.contains("fixable"));
    assert!(table.nth(1).unwrap().contains("cast_lossless"));
    assert!(summary.contains("unreachable_pub") && !summary.contains("must_use_candidate"));
    assert_eq!(
        new_findings(&p, "--with clippy::must_use_candidate").len(),
        1
    );
    p.gated("lints run --with clippy::pedantc")
        .fails_with("did you mean `clippy::pedantic`?")
        .run();
    p.gated("lints run --with rustdoc::all")
        .fails_with("rustdoc runs only with `--doc`")
        .run();
}

#[cargo_test]
fn rustdoc_and_profiles_have_their_own_findings() {
    let p = package(
        "[lints.profile.ci.clippy]\nunwrap_used = 'deny'",
        &format!("/// [nowhere]\n{UNWRAP}"),
    )
    .build();
    assert_eq!(new_findings(&p, ""), [""; 0]);
    assert_eq!(
        new_findings(&p, "--doc"),
        ["src/lib.rs rustdoc::broken_intra_doc_links nowhere"]
    );
    assert_eq!(
        new_findings(&p, "--lints ci"),
        ["src/lib.rs clippy::unwrap_used x.unwrap()"]
    );
}

#[cargo_test]
fn a_finding_has_a_location_wherever_its_span_is() {
    let source = "
        include!(concat!(env!(\"OUT_DIR\"), \"/made.rs\"));
        macro_rules! own { ($x:expr) => { unsafe { $x } } }
        pub fn f(x: u8) -> u8 { let _ = \"😀é\"; own!(x) + own!(x) }
        /// # Safety
        pub unsafe fn g(p: *const u8) -> u8 { *p + *p }
    ";
    let script = "fn main() { std::fs::write(std::env::var(\"OUT_DIR\").unwrap_or_default() + \"/made.rs\", \"fn idle() {}\").ok(); }";
    let p = package(
        &format!("description = 'x'\n{DENY_UNWRAP}\ncargo_common_metadata = 'warn'"),
        &text(source),
    )
    .file("build.rs", script)
    .build();
    snapbox::assert_data_eq!(
        new_findings(&p, "--all-targets").join("\n"),
        str![[r#"
$OUT_DIR/made.rs dead_code idle
Cargo.toml clippy::cargo_common_metadata `foo` `either package.license or package.license_file`
Cargo.toml clippy::cargo_common_metadata `foo` `package.categories`
Cargo.toml clippy::cargo_common_metadata `foo` `package.keywords`
Cargo.toml clippy::cargo_common_metadata `foo` `package.readme`
Cargo.toml clippy::cargo_common_metadata `foo` `package.repository`
src/lib.rs unused_unsafe unsafe
src/lib.rs unsafe_op_in_unsafe_fn *p
src/lib.rs unsafe_op_in_unsafe_fn *p
"#]]
    );
    p.gated("lints baseline add").run();
    p.gated("lints run --target-dir other").cwd("src").run();
}

#[cargo_test]
fn a_file_that_two_packages_share_counts_once() {
    let shared = "#[path = \"../../../shared.rs\"]\npub mod shared;\n";
    let p = workspace(
        "",
        &[("a", DENY_UNWRAP, shared), ("b", DENY_UNWRAP, shared)],
    )
    .file("shared.rs", UNWRAP)
    .build();
    assert_eq!(
        new_findings(&p, ""),
        ["shared.rs clippy::unwrap_used x.unwrap()"]
    );
    p.gated("lints baseline add").run();
    p.gated("lints run -p b").run();
}

#[cfg(unix)]
#[cargo_test]
fn without_clippy_the_compilers_lints_run() {
    let p = package(
        "[lints]\nrust.dead_code = 'deny'\nclippy.unwrap_used = 'deny'",
        &format!("fn idle() {{}}\n{UNWRAP}"),
    )
    .build();
    p.gated("lints baseline add").run();
    // Clippy is looked for beside the compiler.
    std::os::unix::fs::symlink(toolchain_program("rustc"), p.root().join("rustc")).unwrap();
    let mut prune = p.gated("lints baseline prune");
    prune
        .env("PATH", p.root())
        .env("RUSTC", p.root().join("rustc"));
    prune
        .with_stderr_contains("[WARNING] clippy is not installed[..]")
        .run();
    assert_eq!(entries(&p).len(), 2);
}

#[cargo_test]
fn overriding_forbid_fails_whatever_the_baseline_has() {
    let p = package(DENY_UNWRAP, UNWRAP).build();
    p.gated("lints baseline add").run();
    let allowed = format!("{UNWRAP}#[allow(unsafe_code)]\npub fn g() {{}}\n");
    p.change_file("src/lib.rs", &allowed);
    p.gated("lints run").run();
    p.gated("lints run")
        .env("RUSTFLAGS", "-Funsafe_code")
        .fails_with("E0453")
        .run();
    p.change_file("src/lib.rs", &format!("#![forbid(unsafe_code)]\n{allowed}"));
    p.gated("lints run").fails_with("E0453").run();
    p.change_file("src/lib.rs", &allowed);
    p.set_lints("[lints.rust]\nunsafe_code = 'forbid'");
    p.gated("lints baseline add").fails_with("E0453").run();
}

#[cargo_test]
fn denied_lints_are_counted_where_warnings_are_allowed() {
    let p = package(
        "[lints]\nrust.warnings = 'allow'\nclippy.unwrap_used = 'deny'",
        UNWRAP,
    )
    .build();
    p.gated("lints run")
        .fails_with("all warnings are allowed in `foo`")
        .fails_with("1 new finding")
        .run();
}

#[cargo_test]
fn a_finding_has_the_level_that_attributes_give_it() {
    let warned = format!("#[warn(clippy::unwrap_used)]\n{}", unwrapping("g", "x"));
    let source = format!(
        "#![deny(dead_code, unsafe_op_in_unsafe_fn, rustdoc::all)]\n//! [nowhere]\n{UNWRAP}{warned}\
         unsafe fn h(p: *const u8) {{ _ = *p; _ = *p; }}"
    );
    let p = package(DENY_UNWRAP, &source).build();
    let levels = |options: &str| {
        let report = report(&mut p.gated(&format!("lints run --format json {options}")));
        assert_eq!(report["complete"], true, "{report}");
        let findings = report["findings"].as_array().unwrap().iter();
        Vec::from_iter(findings.map(|it| it["level"].as_str().unwrap())).join(" ")
    };
    // The second time, they are replayed.
    for _ in 0..2 {
        assert_eq!(levels(""), "deny warn deny deny deny");
        assert_eq!(levels("--doc"), "deny");
    }
    p.gated("doc").fails_with("unresolved link").run();
}

#[cargo_test]
fn a_denied_lint_in_a_path_dependency_fails() {
    let _dep = project()
        .at("dep")
        .file(
            "Cargo.toml",
            &manifest("dep", "[lints.rust]\nunsafe_code = 'deny'"),
        )
        .file("src/lib.rs", UNSAFE)
        .build();
    let p = package("[dependencies]\ndep.path = '../dep'", "").build();
    p.gated("lints run")
        .fails_with("declaration of an `unsafe` function")
        .run();
    assert_eq!(
        report(&mut p.gated("lints run --format json"))["complete"],
        false
    );
}

#[cargo_test]
fn a_lint_that_rustflags_allows_is_reported_and_keeps_its_entries() {
    let p = package("", UNWRAP).build();
    p.gated("lints baseline add clippy::unwrap_used").run();
    for command in ["run --with", "baseline prune --with"] {
        p.gated(&format!("lints {command} clippy::unwrap_used"))
            .env("RUSTFLAGS", "-Aclippy::unwrap_used")
            .with_stderr_contains("[WARNING] `clippy::unwrap_used` can't be turned on[..]")
            .run();
    }
    assert_eq!(entries(&p).len(), 1);
}

#[cargo_test]
fn checks_on_the_table_are_findings() {
    let p = package(
        "[lints.rust]\nunknown_lints = { level = 'deny', priority = -1 }\nunsafe_cod = 'warn'",
        "fn idle() {}",
    )
    .build();
    assert_eq!(
        new_findings(&p, ""),
        [
            "Cargo.toml cargo::unknown_lints unsafe_cod",
            "src/lib.rs dead_code idle"
        ]
    );
    p.gated("lints run").fails_with("Cargo.toml:7").run();
    p.gated("lints baseline add").run();
    p.gated("lints run -q").with_stderr_data("").run();
    p.gated("check").fails_with("unsafe_cod").run();
    p.set_lints("");
    p.gated("lints baseline prune").run();
    assert_eq!(entries(&p).len(), 1);
}

#[cargo_test]
fn cargos_own_lints_are_findings() {
    let rest = "[dependencies]\na.path = 'a'\nb = { path = 'b' }\n[features]\nA-b = []\n\
                [lints.cargo]\nunused_dependencies = 'deny'\nnon_snake_case_features = 'warn'";
    let mut p = package(rest, "");
    for name in ["a", "b"] {
        p = p
            .file(format!("{name}/Cargo.toml"), &manifest(name, ""))
            .file(format!("{name}/src/lib.rs"), "");
    }
    let p = p.build();
    let command =
        |arguments: &str| p.gated(&format!("-Zcargo-lints lints {arguments} --all-targets"));
    let report = report(&mut command("run --format json"));
    let findings = report["findings"].as_array().unwrap().iter();
    let findings = findings.map(|it| {
        ["level", "lint", "text"]
            .map(|key| it[key].as_str().unwrap())
            .join(" ")
    });
    assert_eq!(
        Vec::from_iter(findings),
        [
            "deny cargo::unused_dependencies a.path",
            "deny cargo::unused_dependencies b",
            "warn cargo::non_snake_case_features A-b",
        ]
    );
    command("baseline add").run();
    command("run -q").with_stderr_data("").run();
    p.gated("lints baseline prune --check --all-targets").run();
}

#[cargo_test]
fn denied_warnings_count_in_every_local_package() {
    let p = package("[dependencies]\ndep.path = 'dep'", "")
        .file("dep/Cargo.toml", &manifest("dep", ""))
        .file("dep/src/lib.rs", "fn idle() {}")
        .build();
    for workspace in ["", "[workspace]\n"] {
        p.set_lints(&format!("{workspace}[dependencies]\ndep.path = 'dep'"));
        p.gated("lints run").run();
        p.gated("lints run")
            .env("CARGO_BUILD_WARNINGS", "deny")
            .fails_with("idle")
            .run();
    }
}

#[cargo_test]
fn a_finding_behind_an_early_error_keeps_its_denial() {
    let source = "#![deny(warnings)]\n#[cfg(odd)] fn f() {}\n";
    let p = package("", source).build();
    p.gated("lints baseline add --doc").run();
    p.change_file(
        "src/lib.rs",
        &format!("{source}/// [nowhere]\npub fn g() {{}}"),
    );
    p.gated("lints run --doc --fail-on deny")
        .fails_with("1 new finding")
        .run();
}

#[cargo_test]
fn the_users_own_cap_does_not_undo_ours() {
    let p = package(DENY_UNWRAP, UNWRAP).build();
    p.gated("lints baseline add").run();
    p.gated("lints run")
        .env("RUSTFLAGS", "--cap-lints deny")
        .run();
}
