use super::{Check, Pass, Stale};
use crate::name::Level;
use crate::plain::{Change, Mismatch};
use crate::problem::Problem;
use crate::source::printable;

const CHANGES_SHOWN: usize = 5;

pub static CHECK: Check = Check {
    name: "stale_plain_lints",
    summary: "a plain table that does not match its source table",
    group: "suspicious",
    default: Level::Warn,
    follows: None,
    docs: r#"
In a workspace that has a source table, stock Cargo reads the plain tables and `clippy.toml` files
that `cargo lints sync` writes. Levels are compared, not text. This also finds an entry that was
typed into a generated table, which `-Zlints` does not read.

```toml
[workspace.metadata.zlints.rust]
unsafe_code = "deny"

[workspace.lints.rust]
unsafe_code = "warn"
```
"#,
    passes: &[Pass::Stale(check)],
};

fn check(stale: &Stale) -> Vec<Problem> {
    let (plain, source) = (stale.root.plain().dotted(), stale.root.source().dotted());
    let outdated = format!("`[{plain}]` is out of date");
    let problem = |title: String| {
        let help =
            format!("run `cargo lints sync`; to keep an edit, make it in `[{source}]` first");
        match stale.root.is_source() {
            true => Problem::new(&stale.place, title, help),
            false => Problem::new(&stale.place, title, "run `cargo lints sync`"),
        }
    };
    vec![match &stale.mismatch {
        Mismatch::Missing => {
            let title = format!("`[{source}]` has no `[{plain}]` for stock Cargo");
            Problem::new(&stale.place, title, "run `cargo lints sync`")
        }
        Mismatch::NewSyntax(place) => Problem {
            place: place.clone(),
            ..problem(format!("stock Cargo can't apply this part of `[{plain}]`"))
        },
        Mismatch::Inheritance => problem(outdated).note("it differs in `workspace = true`"),
        Mismatch::CheckCfg => problem(outdated).note("it has other `check-cfg` items"),
        Mismatch::Tie => {
            problem(outdated).note("stock clippy refuses a group that ties with a lint")
        }
        Mismatch::Levels(changes) => {
            let mut problem = problem(outdated);
            problem
                .notes
                .extend(changes.iter().take(CHANGES_SHOWN).map(describe));
            let more = changes.len().saturating_sub(CHANGES_SHOWN);
            problem
                .notes
                .extend((more > 0).then(|| format!("{more} more differ")));
            problem
        }
        Mismatch::Options(names) => {
            let title = "the `clippy.toml` for stock clippy is out of date".to_owned();
            let names = printable(&names.join("`, `"));
            problem(title).note(format!("it differs in `{names}`"))
        }
        Mismatch::Unneeded => {
            let title = "this generated `clippy.toml` is no longer needed";
            Problem::new(&stale.place, title, "run `cargo lints sync`")
        }
    }]
}

fn describe(Change { lint, from, to }: &Change) -> String {
    let level =
        |level: &Option<Level>| level.map_or("not set".to_owned(), |level| format!("`{level}`"));
    format!(
        "`{lint}` is {} for stock Cargo, and should be {}",
        level(from),
        level(to)
    )
}
