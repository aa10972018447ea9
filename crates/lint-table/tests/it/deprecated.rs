//! The items of earlier releases that are more than a new name. The series leaves this file out.

#![expect(deprecated, reason = "a released item must keep working")]

use cargo_lint_table::plain::weakened;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;

use crate::catalog::catalog;
use crate::plain::entries;
use crate::support::{check, join, stack};

#[test]
#[rustfmt::skip]
fn weakened_gives_each_entry_once_with_its_strictest_level() {
    let lost = |(source, plain)| {
        let tables = [stack(source).resolve(Shape::default(), Compiler::ANY)];
        let found = weakened(&tables, &entries(plain), &catalog());
        join(found.iter().map(|found| format!("{} {:?}", found.setting.id(), found.level)), ", ")
    };
    check(lost, &[
        (("rust.unused = 'deny'", "rust.unused = 'forbid'"), ""),
        (("rust.unused = 'deny'", "rust.dead_code = 'allow'"), "unused Some(Warn)"),
        (("cargo = { a = 'warn', b = 'allow' }", ""), "cargo::a None"),
    ]);
}
