use super::{Check, Late, Pass};
use crate::name::Level;
use crate::options::Verdict;
use crate::problem::Problem;
use crate::source::printable;

pub static CHECK: Check = Check {
    name: "invalid_lint_options",
    summary: "a value that clippy does not take for its option",
    group: "correctness",
    default: Level::Deny,
    follows: None,
    docs: r#"
Clippy is asked about each option, and is not given one whose value it refuses.

```toml
[lints.clippy]
too_many_lines = { level = "warn", too-many-lines-threshold = "80" }
```
"#,
    passes: &[Pass::Late(check)],
};

fn check(late: &Late<'_>) -> Vec<Problem> {
    let report = |(name, place, verdict): (&str, _, &Verdict)| {
        let Verdict::Invalid(objection) = verdict else {
            return None;
        };
        let title = format!("clippy refuses this value for `{}`", printable(name));
        Some(Problem::new(place, title, "correct the value, or remove the option").note(objection))
    };
    late.options().filter_map(report).collect()
}
