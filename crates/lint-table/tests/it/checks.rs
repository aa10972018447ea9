//! The checks on names, keys and options.

use std::sync::Arc;

use cargo_lint_table::checks::{self, Early, Late, Subject};
use cargo_lint_table::options::Verdict;
use cargo_lint_table::plan::Plan;
use cargo_lint_table::problem::{Fix, Problem};
use cargo_lint_table::scope::Shape;
use cargo_lint_table::version::Compiler;

use crate::catalog::catalog;
use crate::support::{check, join, stack, text_at};

/// What the check `name` finds, as `<span> help`, with the fix if it has one.
pub fn findings(name: &str, layers: &str) -> String {
    let mut catalog = catalog();
    catalog.options.0.extend([
        (
            "limt = 1".to_owned(),
            Verdict::Unknown(Some("limit".to_owned())),
        ),
        (
            "limit = false".to_owned(),
            Verdict::Invalid("not a number".to_owned()),
        ),
    ]);
    let (stack, tools, catalog) = (&stack(layers), &catalog.tools(), &catalog);
    let (shape, compiler) = (Shape::default(), Compiler::ANY);
    let plan = &Plan::new(&stack.resolve(shape, compiler), tools, catalog);
    let early = &Early { stack, tools };
    let late = &Late {
        early,
        shape,
        compiler,
        plan,
        catalog,
        all_tools: &Arc::default,
    };
    let found = [Subject::Early(early), Subject::Late(late)]
        .into_iter()
        .flat_map(|subject| checks::run(subject, |check| check.name == name));
    join(found.map(|(_, problem)| summary(&problem)), "\n")
}

fn summary(problem: &Problem) -> String {
    let fix = match &problem.fix {
        None => String::new(),
        Some(Fix::Remove(_)) => " [remove]".to_owned(),
        Some(Fix::Rename(_, new)) => format!(" [rename {new}]"),
        Some(Fix::SetPriority(_, priority)) => format!(" [priority {priority}]"),
    };
    format!("<{}> {}{fix}", text_at(&problem.place), problem.help)
}

#[test]
#[rustfmt::skip]
fn duplicate_lints() {
    check(|layers| findings("duplicate_lints", layers), &[
        ("rust.a_b = 'deny' | rust.a-b = 'deny'", ""),
        ("rust = { a_b = 'deny', a-b = 'deny' }", "<a-b> remove `a-b` [remove]"),
        ("rust = { a_b = 'allow', a-b = 'deny' }", "<a_b> remove `a_b`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn invalid_lint_options() {
    check(|layers| findings("invalid_lint_options", layers), &[
        ("clippy.metadata.limit = false", "<limit> correct the value, or remove the option"),
        ("clippy.metadata.limit = 1 | clippy.todo.limit = 2", ""),
        ("clippy = { metadata.limit = 1, todo.limit = 2 }", "<limit> keep one: an option applies to all of clippy, not to one lint"),
    ]);
}

#[test]
#[rustfmt::skip]
fn renamed_and_removed_lints() {
    check(|layers| findings("renamed_and_removed_lints", layers), &[
        ("rust.alias = 'deny'", ""),
        ("rust.gone = 'deny'", "<gone> remove the entry [remove]"),
        ("rust.old_name = 'deny'", "<old_name> use the new name, `dead_code` [rename dead_code]"),
        ("rust = { old_name = 'deny', dead_code = 'deny' }", "<old_name> remove the entry [remove]"),
    ]);
}

#[test]
#[rustfmt::skip]
fn unknown_lints() {
    check(|layers| findings("unknown_lints", layers), &[
        ("rust = { dead_code = 'deny', never_probed = 'deny' }", ""),
        ("rust.dead_cod = 'deny'", "<dead_cod> did you mean `dead_code`?"),
        ("clippy.unsafe_code = 'deny'", "<unsafe_code> did you mean `unsafe_code` in `[lints.rust]`?"),
        ("clipy.todo = 'deny'", "<clipy> did you mean `clippy`?"),
    ]);
}

#[test]
#[rustfmt::skip]
fn unstable_lints() {
    check(|layers| findings("unstable_lints", layers), &[
        ("rust.dead_code = 'deny'", ""),
        ("rust.shiny = 'deny'", "<shiny> add `rust-version = \"nightly\"` to the entry"),
    ]);
}

#[test]
#[rustfmt::skip]
fn unused_lint_keys() {
    check(|layers| findings("unused_lint_keys", layers), &[
        ("rust.a = { level = 'deny', priorty = 1 }", "<priorty> did you mean `priority`?"),
        ("rust.a = { level = 'deny', extra = 1 }", "<extra> remove the key"),
        ("clippy.metadata.limt = 1", "<limt> did you mean `limit`?"),
    ]);
}
