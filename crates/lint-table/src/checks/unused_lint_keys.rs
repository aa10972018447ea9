use super::{Check, Early, Pass};
use crate::name::Level;
use crate::problem::{Problem, closest};
use crate::source::Located;

/// The keys that an unused one may be a misspelling of.
const KEYS: [&str; 6] = [
    "lints",
    "level",
    "priority",
    "reason",
    "rust-version",
    "check-cfg",
];

pub static CHECK: Check = Check {
    name: "unused_lint_keys",
    summary: "a key that nothing reads",
    group: "suspicious",
    default: Level::Warn,
    follows: None,
    docs: r#"
`rust`, `rustdoc` and `cargo` take no options, `check-cfg` belongs to `unexpected_cfgs` alone, and
of an included file only `[lints]` is read.

```toml
[lints.rust]
dead_code = { level = "deny", priorty = 1 }
```
"#,
    passes: &[Pass::Early(check)],
};

fn check(early: &Early<'_>) -> Vec<Problem> {
    early
        .stack
        .layers
        .iter()
        .flat_map(|layer| &layer.unused)
        .map(report)
        .collect()
}

fn report(Located { value: path, place }: &Located<String>) -> Problem {
    let title = format!("unused manifest key: `{path}`");
    let key = path.rsplit('.').next().unwrap_or(path);
    match closest(key, KEYS.map(|known| (known, known))).filter(|meant| *meant != key) {
        Some(meant) => {
            Problem::new(place, title, format!("did you mean `{meant}`?")).replace(place, meant)
        }
        None => Problem::new(place, title, "remove the key"),
    }
}
