//! From ordered flags to entries.

use cargo_lint_table::flags::Flag;
use cargo_lint_table::migrate::entries_after;
use cargo_lint_table::plan::Plan;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;

use crate::catalog::catalog;
use crate::support::{check, join, stack};

#[test]
#[rustfmt::skip]
fn priorities_keep_the_effect_of_the_order() {
    let catalog = catalog();
    let entries = |(existing, moved): (&str, &str)| {
        let table = stack(existing).resolve(Shape::default(), Compiler::ANY);
        let plan = Plan::new(&table, &catalog.tools(), &catalog);
        let moved: Vec<_> = moved.split(' ').filter_map(Flag::parse).collect();
        let entries = entries_after(&plan.stock_order(), &moved, &catalog);
        join(entries.iter().map(|(flag, priority)| format!("{flag}@{priority}")), " ")
    };
    check(entries, &[
        (("", "-Dunused -Adead_code"), "--deny=unused@-1 --allow=dead_code@0"),
        (("", "-Adead_code -Dunused"), "--deny=unused@0"),
        (("", "-Fdead_code -Adead_code"), "--forbid=dead_code@0"),
        (("rust.dead_code = 'allow'", "-Dunused"), "--deny=unused@1"),
        (("rust.dead_code = 'allow'", "-Ddead_code"), "--deny=dead_code@0"),
    ]);
}
