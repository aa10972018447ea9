//! The `rust-version` field of an entry.

use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::{Compiler, Version};

use crate::support::{check, problems, settings, stack};

#[test]
#[rustfmt::skip]
fn an_entry_for_a_newer_compiler_leaves_the_earlier_one() {
    let stack = stack("
        rust.a = 'warn' | rust.a = { level = 'deny', rust-version = '1.80' }
        rust.b = { level = 'deny', rust-version = 'nightly' }
    ");
    let resolve = |(version, accepts_unstable)| settings(&stack.resolve(Shape::default(), Compiler { version, accepts_unstable }));
    check(resolve, &[
        ((Version(1, 79, 9), false), "a=warn"),
        ((Version(1, 80, 0), false), "a=deny"),
        ((Version(1, 100, 0), false), "a=deny"),
        ((Version(1, 79, 0), true), "a=warn b=deny"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_version_has_one_to_three_numbers() {
    let is_valid = |version| problems(&format!("rust.a.rust-version = '{version}'")).is_empty().to_string();
    check(is_valid, &[
        ("1", "true"), ("1.80.1", "true"),
        ("", "false"), ("1.80.1.0", "false"), ("^1.80", "false"), ("1.+80", "false"), ("beta", "false"),
    ]);
}
