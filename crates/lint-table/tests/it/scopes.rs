//! The `for.<kind>` tables.

use cargo_lint_table::scope::{Kind, Shape};
use cargo_lint_table::version::Compiler;

use crate::support::{check, problems, settings, stack};

#[test]
#[rustfmt::skip]
fn a_unit_gets_its_kind_and_then_test() {
    let stack = stack("
        rust.a = 'forbid'
        for.lib.rust.a = 'deny'
        for.test.rust.a = 'warn'
        for.test.rust.b = 'warn'
        for.integration-test.rust.a = 'allow' | rust.a = { level = 'forbid', priority = 1 }
    ");
    check(|(kind, as_test)| settings(&stack.resolve(Shape::new(kind, as_test), Compiler::ANY)), &[
        ((Kind::Bin, false), "a=forbid@1"),
        ((Kind::Lib, false), "a=deny@1"),
        ((Kind::Lib, true), "a=warn@1 b=warn"),
        ((Kind::Bench, true), "a=forbid@1"),
        ((Kind::IntegrationTest, true), "a=allow@1 b=warn"),
    ]);
}

#[test]
#[rustfmt::skip]
fn bad_scopes_are_reported() {
    check(problems, &[
        ("for.tests.rust.a = 'warn'", "<tests> unknown kind of target `tests`; did you mean `test`?"),
        ("for.test.a = 'warn'", "<a> `a` is not a tool's table; lints go in their tool's table, as `a` in `[lints.for.test.rust]`"),
    ]);
}
