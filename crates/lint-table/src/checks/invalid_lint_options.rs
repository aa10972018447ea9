use std::collections::HashMap;

use super::{Check, Late, Pass};
use crate::name::{Level, Tool};
use crate::options::{Verdict, extended};
use crate::problem::Problem;
use crate::source::printable;
use crate::version::Compiler;

pub static CHECK: Check = Check {
    name: "invalid_lint_options",
    summary: "a value that clippy does not take for its option",
    group: "correctness",
    default: Level::Deny,
    follows: None,
    docs: r#"
Clippy is asked about each option, and is not given one whose value it refuses. An option
applies to all of clippy, so one table can't give it two values.

```toml
[lints.clippy]
too_many_lines = { level = "warn", too-many-lines-threshold = "80" }
```
"#,
    passes: &[Pass::Late(check), Pass::Late(two_values)],
};

fn check(late: &Late<'_>) -> Vec<Problem> {
    let report = |(name, place, verdict): (&str, _, &Verdict)| {
        let Verdict::Invalid(error) = verdict else {
            return None;
        };
        let title = format!("clippy refuses this value for `{}`", printable(name));
        Some(Problem::new(place, title, "correct the value, or remove the option").note(error))
    };
    late.options().filter_map(report).collect()
}

fn two_values(late: &Late<'_>) -> Vec<Problem> {
    let mut problems = Vec::new();
    for section in late
        .sections()
        .filter(|section| section.address.tool == Tool::Clippy)
    {
        let mut seen = HashMap::new();
        // An entry with a `rust-version` is meant to override the others.
        for (name, option) in section
            .options(Compiler::OLDEST)
            .filter(|(name, option)| extended(name, &option.value).is_none())
        {
            let first = *seen.entry(name).or_insert(option);
            if first.value != option.value && !late.catalog.options.refuses(name, &option.value) {
                let title = format!("clippy's option `{}` has two values", printable(name));
                let help = "keep one: an option applies to all of clippy, not to one lint";
                problems.push(
                    Problem::new(&option.place, title, help).related(&first.place, "also set here"),
                );
            }
        }
    }
    problems
}
