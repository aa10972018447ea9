//! Finding module declarations and included files.

use cargo_lint_source::modules::{names, paths};

#[track_caller]
fn check(source: &str, expected: &[&str]) {
    assert_eq!(Vec::from_iter(names(source).chain(paths(source))), expected);
}

#[test]
fn only_modules_in_other_files_are_found() {
    check("pub mod a; mod r#try ; mod inline {}", &["a", "try"]);
}

#[test]
fn paths_of_rust_files_are_found() {
    check(r#"#[path = "../lib.rs"] mod a;"#, &["a", "../lib.rs"]);
    check(r##"include!(r#"a.rs"#);"##, &["a.rs"]);
    check(r#"include!(concat!(env!("DIR"), "/a.rs"));"#, &["/a.rs"]);
    check(r#"include_str!("README.md"); open("a.rs");"#, &[]);
}
