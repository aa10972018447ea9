use super::{Check, Late, Pass, list};
use crate::name::Level;
use crate::plan::Step;
use crate::problem::Problem;

pub static CHECK: Check = Check {
    name: "overlapping_lint_groups",
    summary: "two groups of one priority that disagree about lints they share",
    group: "suspicious",
    default: Level::Warn,
    follows: None,
    docs: r#"
When neither of two groups contains the other, neither is the more specific. The smaller group
wins, which may not be what was meant and can change with the compiler. Give one of them another
priority, or set the shared lints by name.

```toml
[lints.rust]
rust_2018_idioms = "deny"
rust_2021_compatibility = "allow"
```
"#,
    passes: &[Pass::Late(check)],
};

fn check(late: &Late<'_>) -> Vec<Problem> {
    let steps = late.plan.steps.iter().enumerate();
    let groups: Vec<_> = steps
        .filter(|(_, step)| late.catalog.is_group(&step.flag.id))
        .collect();
    let mut problems = Vec::new();
    for (next, &earlier) in (1..).zip(&groups) {
        problems.extend(
            groups[next..]
                .iter()
                .filter_map(|&later| conflict(earlier, later, late)),
        );
    }
    problems
}

fn conflict(earlier: (usize, &Step), later: (usize, &Step), late: &Late<'_>) -> Option<Problem> {
    let (a, b) = (earlier.1, later.1);
    if a.setting.priority() != b.setting.priority()
        || a.flag.level == b.flag.level
        || late.catalog.contains(&a.flag.id, &b.flag.id)
    {
        return None;
    }
    // There is no conflict over a lint that a third entry sets.
    let is_conflicting = |lint: &&_| {
        let decision = late.plan.levels.decision(lint);
        decision.is_some_and(|decision| [earlier.0, later.0].contains(&decision.by))
    };
    let conflicting: Vec<_> = late
        .catalog
        .shared(&a.flag.id, &b.flag.id)
        .filter(is_conflicting)
        .collect();
    let winner = late.plan.winner(conflicting.first()?)?;

    let (a_name, b_name) = (a.setting.id(), b.setting.id());
    let title = format!("`{a_name}` and `{b_name}` overlap, with different levels at one priority");
    let help = if winner.flag.level == Level::Forbid {
        format!(
            "nothing overrides `forbid`: use `deny` for `{}`",
            winner.setting.id()
        )
    } else {
        "give the group that should win a higher `priority`".to_owned()
    };
    let outcome = format!(
        "both set {}; `{}` wins",
        list(&conflicting),
        winner.flag.level
    );
    let problem = Problem::new(b.setting.place(), title, help);
    Some(
        problem
            .related(a.setting.place(), "the other group")
            .note(outcome),
    )
}
