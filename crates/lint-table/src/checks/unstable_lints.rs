use super::{Check, Late, Pass};
use crate::layer::Entry;
use crate::name::{Level, Tool};
use crate::problem::Problem;

pub static CHECK: Check = Check {
    name: "unstable_lints",
    summary: "a lint that needs a nightly compiler, or `-Zcargo-lints`",
    group: "suspicious",
    default: Level::Warn,
    follows: Some("unknown_lints"),
    docs: r#"
A stable compiler ignores an unstable lint. `rust-version = "nightly"` says that this is known.
Stock Cargo's own lints in `[lints.cargo]` run only with `-Zcargo-lints`.

```toml
[lints.rust]
must_not_suspend = "deny"
```
"#,
    passes: &[Pass::Late(check)],
};

fn check(late: &Late<'_>) -> Vec<Problem> {
    late.name_problems(|entry| report(entry).filter(|_| late.catalog.unstable.contains(&entry.id)))
}

fn report(entry: &Entry) -> Option<Problem> {
    let (needs, help) = match entry.id.tool {
        Tool::Cargo if entry.level()? == Level::Allow => return None,
        Tool::Cargo => (
            "`-Zcargo-lints`",
            "pass `-Zcargo-lints` as well, or remove the entry",
        ),
        _ => (
            "a nightly compiler",
            "add `rust-version = \"nightly\"` to the entry",
        ),
    };
    Some(Problem::new(
        entry.place(),
        format!("lint `{}` needs {needs}", entry.id),
        help,
    ))
}
