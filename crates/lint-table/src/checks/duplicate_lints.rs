use super::{Check, Early, Pass};
use crate::name::Level;
use crate::problem::{Fix, Problem};

pub static CHECK: Check = Check {
    name: "duplicate_lints",
    summary: "one lint written twice in a table",
    group: "suspicious",
    default: Level::Warn,
    follows: None,
    docs: r#"
`-` and `_` in a lint name are the same, but TOML takes them for two keys. The entry with the
higher priority wins, and then the stricter one. Keep one of them.

```toml
[lints.rust]
dead_code = "deny"
dead-code = "allow"
```
"#,
    passes: &[Pass::Early(check)],
};

fn check(early: &Early<'_>) -> Vec<Problem> {
    let sections = early.stack.sections();
    sections
        .filter(|section| early.tools.contains(&section.address.tool))
        .flat_map(|section| section.entries.array_windows())
        .filter(|[loser, winner]| loser.id == winner.id)
        .map(|[loser, winner]| {
            let title = format!("`{}` is written twice", loser.id);
            let help = format!("remove `{}`", loser.key.value);
            let problem = Problem::new(loser.place(), title, help)
                .related(winner.place(), "this entry wins")
                .note("`-` and `_` in a lint name are the same");
            // If the two disagree, only the user knows which was meant.
            let adds_nothing = loser.level() == winner.level()
                && loser.check_cfg.is_empty()
                && loser.options.is_empty()
                && loser.reason.is_none()
                && winner.gate.is_none();
            if adds_nothing {
                problem.fix(Fix::Remove(loser.clone()))
            } else {
                problem
            }
        })
        .collect()
}
