use super::{Check, Early, Late, Pass};
use crate::name::Level;
use crate::options::{EXTEND, Verdict};
use crate::problem::{Problem, closest};
use crate::source::{Located, Place, printable};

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
`rust`, `rustdoc` and `cargo` take no options, and clippy is given only those that it has.
`check-cfg` belongs to `unexpected_cfgs` alone, and of an included file only `[lints]` is read.

```toml
[lints.rust]
dead_code = { level = "deny", priorty = 1 }
```
"#,
    passes: &[Pass::Early(check), Pass::Late(unknown_options)],
};

fn check(early: &Early<'_>) -> Vec<Problem> {
    let layers = || early.stack.layers.iter();
    let unused = layers().flat_map(|layer| &layer.unused).map(report);
    unused
        .chain(layers().flat_map(|layer| layer.misplaced.clone()))
        .collect()
}

fn unknown_options(late: &Late<'_>) -> Vec<Problem> {
    let report = |(name, place, verdict): (&str, _, &Verdict)| {
        let Verdict::Unknown(nearest) = verdict else {
            return None;
        };
        let (prefix, name) = name
            .strip_prefix(EXTEND)
            .map_or(("", name), |list| (EXTEND, list));
        let nearest = nearest.as_ref().map(|nearest| format!("{prefix}{nearest}"));
        let nearest =
            nearest.or_else(|| name.starts_with("extend_").then(|| name.replace('_', "-")));
        let title = format!("clippy has no option `{}`", printable(name));
        Some(suggest_key(
            title,
            place,
            nearest.as_deref().or(known_key(name)),
        ))
    };
    late.options().filter_map(report).collect()
}

fn report(Located { value: path, place }: &Located<String>) -> Problem {
    let title = format!("unused manifest key: `{path}`");
    suggest_key(
        title,
        place,
        known_key(path.rsplit('.').next().unwrap_or(path)),
    )
}

fn known_key(typo: &str) -> Option<&'static str> {
    closest(typo, KEYS.map(|known| (known, known))).filter(|meant| *meant != typo)
}

fn suggest_key(title: String, place: &Place, meant: Option<&str>) -> Problem {
    match meant {
        Some(meant) => {
            Problem::new(place, title, format!("did you mean `{meant}`?")).replace(place, meant)
        }
        None => Problem::new(place, title, "remove the key"),
    }
}
