//! `cargo lints fix`.

use cargo_test_support::prelude::*;

use super::run_support::*;
use super::support::*;

const SOURCE: &str = "
    use std::fmt;
    pub fn f(x: u8) -> u32 {
        return x as u32;
    }
    #[allow(clippy::cast_lossless)]
    pub fn g(x: u8) -> u32 {
        x as u32
    }
";

#[cargo_test]
fn it_fixes_one_lint_that_is_off_and_prunes_it() {
    let p = package("[lints.rust]\nwarnings = 'deny'", &text(SOURCE)).build();
    p.gated("lints baseline add --with clippy::cast_lossless")
        .run();
    assert_eq!(entries(&p).len(), 3);
    p.gated("lints fix clippy::cast_lossless --allow-no-vcs")
        .with_stderr_contains("[FIXED] 1 of 1 finding")
        .run();
    assert_eq!(
        p.read_file("src/lib.rs"),
        text(SOURCE).replace("return x as u32", "return u32::from(x)")
    );
    // The finding on `return` contains the fixed text, and stays known.
    assert_eq!(entries(&p).len(), 2);
    p.gated("lints run --with clippy::cast_lossless").run();
}

#[cargo_test]
fn it_takes_the_compilers_lints_and_groups() {
    let source = "use std::fmt;\n/// # Safety\npub unsafe fn f(x: u8) -> u32 {\n    return x as u32;\n}\npub enum E { A, B }\npub fn g(e: E) { match e { A => {} } }\n";
    let p = package("", source).build();
    assert!(new_findings(&p, "").contains(&"src/lib.rs bindings_with_variant_name A".to_owned()));
    p.gated("lints fix unused_imports --allow-no-vcs").run();
    assert_eq!(
        p.read_file("src/lib.rs"),
        source.replace("use std::fmt;\n", "")
    );
    p.gated("lints fix clippy::style --allow-no-vcs").run();
    assert!(!p.read_file("src/lib.rs").contains("return"));
}

#[cargo_test]
fn an_unknown_name_or_uncommitted_work_fixes_nothing() {
    let p = package("", &text(SOURCE)).build();
    p.gated("lints fix unused_imports clippy::cast_losless --allow-no-vcs")
        .fails_with("did you mean")
        .run();
    p.gated("lints fix warnings --allow-no-vcs")
        .fails_with("not a fixed set of lints")
        .run();
    p.gated("lints fix clippy::unwrap_used --allow-no-vcs")
        .with_stderr_contains("[FIXED] 0 of 0 findings[..]")
        .run();
    cargo_test_support::git::init(&p.root());
    p.gated("lints fix unused_imports")
        .fails_with("uncommitted changes")
        .run();
    assert_eq!(p.read_file("src/lib.rs"), text(SOURCE));
}

#[cargo_test]
fn it_warns_when_a_fix_exposes_another_finding() {
    let p = package(
        "",
        "pub fn f(a: u8) -> u8 {\n    let b = a / 2;\n    return b;\n}\n",
    )
    .build();
    p.gated("lints fix clippy::needless_return --allow-no-vcs")
        .with_stderr_contains(
            "[WARNING] the fixes exposed 1 new finding of `clippy::let_and_return`",
        )
        .run();
}

#[cargo_test]
fn the_dependents_of_a_fixed_crate_are_built_again() {
    let using = |name: &str| format!("[dependencies]\n{name}.path = '../{name}'");
    let members = [
        ("a", "", "pub fn f() -> u8 {\n    return 1;\n}\n"),
        ("b", &*using("c"), "pub use c::f;"),
        ("c", &*using("a"), "pub use a::f;"),
    ];
    let p = workspace("", &members)
        .file("crates/b/src/main.rs", "fn main() {\n    b::f();\n}\n")
        .build();
    p.gated("lints fix clippy::needless_return --allow-no-vcs")
        .with_stderr_contains("[FIXED] 1 of 1 finding")
        .run();
}

#[cargo_test]
fn it_goes_on_until_nothing_is_fixable() {
    let p = package(
        "",
        "pub fn f(a: u8) -> u8 {\n    let b = a / 2;\n    return b;\n}\n",
    )
    .build();
    p.gated("lints fix clippy::needless_return clippy::let_and_return --allow-no-vcs")
        .run();
    p.gated("lints run").run();
}

#[cargo_test]
fn an_entry_of_a_lint_that_is_off_follows_the_fix() {
    let p = package(
        "",
        "pub fn f(n: u8) -> u8 { format!(\"{}!\", n).parse().unwrap() }",
    )
    .build();
    p.gated("lints baseline add clippy::unwrap_used").run();
    p.gated("lints fix clippy::uninlined_format_args --allow-no-vcs")
        .with_stderr_does_not_contain("[WARNING][..]")
        .run();
    assert!(entries(&p)[0].contains("{n}!"));
    p.gated("lints run --with clippy::unwrap_used").run();
}

#[cargo_test]
fn generated_files_are_left_alone() {
    let function = |name: &str| format!("pub fn {name}() -> u8 {{ return 1; }}\n");
    let script = format!(
        "fn main() {{ std::fs::write(std::env::var(\"OUT_DIR\").unwrap() + \"/made.rs\", {:?}).unwrap(); \
         println!(\"cargo::rerun-if-changed=build.rs\"); }}",
        function("made")
    );
    let marked = format!("// @generated\n{}", function("marked"));
    let source = "include!(concat!(env!(\"OUT_DIR\"), \"/made.rs\"));\npub mod marked;\n";
    let p = package("", &(source.to_owned() + &function("own")))
        .file("build.rs", &script)
        .file("src/marked.rs", &marked)
        .build();
    p.gated("lints fix clippy::needless_return --allow-no-vcs")
        .with_stderr_contains("[FIXED] 1 of 3 findings")
        .run();
    assert_eq!(p.read_file("src/marked.rs"), marked);
}

#[cargo_test]
fn it_says_when_the_fixes_need_rustfmt() {
    let formatted = "use std::fmt;\n\npub fn f() {}\n";
    for (source, warns) in [
        (formatted, true),
        (&formatted.replace("f()", "f( )"), false),
    ] {
        let p = package("", source).build();
        let output = stderr(&mut p.gated("lints fix unused_imports --allow-no-vcs"));
        assert_eq!(output.contains("run `cargo fmt`"), warns, "{output}");
    }
}

#[cargo_test]
fn it_has_every_flag_that_it_suggests() {
    let source = "macro_rules! export { ($id:ident) => { macro_rules! $id { () => { 1 } } pub(crate) use $id; } }\n\
                  mod m { export!(one); export!(two); }\npub fn f() -> u8 { m::one!() }\n";
    let p = package("", source).build();
    p.gated("lints fix unused_imports")
        .env("GIT_CEILING_DIRECTORIES", p.root())
        .with_status(101)
        .with_stderr_does_not_contain("[..]--dry-run[..]")
        .run();
    p.gated("lints fix unused_imports --allow-no-vcs")
        .with_stderr_contains("[..]--broken-code[..]")
        .with_stderr_contains(
            "[WARNING] the suggestions for 1 finding of `unused_imports` could not be applied",
        )
        .run();
    assert_eq!(p.read_file("src/lib.rs"), source);
    p.gated("lints fix unused_imports --allow-no-vcs --broken-code")
        .fails_with("could not compile")
        .run();
    assert_ne!(p.read_file("src/lib.rs"), source);
}

#[cargo_test]
fn a_fix_that_adds_lines_keeps_crlf() {
    let source = "pub struct S;\nimpl S {\n    pub fn new() -> S {\n        S\n    }\n}\n";
    let p = package("", &source.replace('\n', "\r\n")).build();
    p.gated("lints fix clippy::new_without_default --allow-no-vcs")
        .run();
    let fixed = p.read_file("src/lib.rs");
    assert!(fixed.contains("impl Default for S {\r\n"), "{fixed:?}");
    assert!(!fixed.replace("\r\n", "").contains('\n'), "{fixed:?}");
}

#[cargo_test]
fn a_lint_that_rustflags_allows_is_reported_and_not_pruned() {
    let p = package("", UNWRAP).build();
    p.gated("lints baseline add clippy::unwrap_used").run();
    p.gated("lints fix --allow-no-vcs clippy::unwrap_used")
        .env("RUSTFLAGS", "-Aclippy::unwrap_used")
        .with_stderr_contains("[WARNING] `clippy::unwrap_used` can't be turned on[..]")
        .run();
    assert_eq!(entries(&p).len(), 1);
}
