use super::{Check, Late, Pass};
use crate::name::Level;
use crate::plan::Step;
use crate::problem::Problem;

pub static CHECK: Check = Check {
    name: "masked_lints",
    summary: "an entry that has no effect",
    group: "suspicious",
    default: Level::Warn,
    follows: None,
    docs: r#"
A group of higher priority overrides every entry inside it, and nothing overrides a group at
`forbid`. Lower the group's priority, or use `deny` for it.

```toml
[lints.rust]
unused = { level = "forbid", priority = -1 }
dead_code = "allow"
```

A group in a later layer or in a scope is taken as a deliberate override, and is not reported.
"#,
    passes: &[Pass::Late(check)],
};

fn check(late: &Late<'_>) -> Vec<Problem> {
    let steps = late.plan.steps.iter().enumerate();
    steps
        .filter_map(|(position, step)| Some(report(step, mask_of(position, step, late)?)))
        .collect()
}

/// The group that keeps `step` from deciding any lint, where that makes a difference.
fn mask_of<'a>(position: usize, step: &Step, late: &'a Late<'_>) -> Option<&'a Step> {
    let members = late.catalog.members(&step.flag.id).iter();
    let decisions: Vec<_> = members
        .filter_map(|lint| late.plan.levels.decision(lint))
        .collect();
    if decisions.iter().any(|decision| decision.by == position) {
        return None;
    }
    let overruled = decisions
        .iter()
        .filter(|decision| decision.level != step.flag.level);
    overruled
        .map(|decision| &late.plan.steps[decision.by])
        .find(|mask| {
            let is_stronger = mask.flag.level == Level::Forbid
                || mask.setting.priority() > step.setting.priority();
            is_stronger
                && mask.setting.rank <= step.setting.rank
                && late.catalog.contains(&mask.flag.id, &step.flag.id)
        })
}

fn report(step: &Step, mask: &Step) -> Problem {
    let (entry, group) = (step.setting.id(), mask.setting.id());
    let title = format!("setting `{entry}` to `{}` has no effect", step.flag.level);
    let place = step.setting.place();
    if mask.flag.level == Level::Forbid {
        let help = format!("set `{group}` to `deny`, which allows exceptions");
        let mut problem = Problem::new(place, title, help)
            .related(mask.setting.place(), format!("`{group}` is forbidden here"))
            .note(format!(
                "`{entry}` is part of `{group}`, and nothing overrides `forbid`"
            ));
        if let Some(level) = &mask.setting.origin.level {
            problem = problem.replace(&level.place, "\"deny\"");
        }
        return problem;
    }

    let (own, higher) = (step.setting.priority(), mask.setting.priority());
    let help = format!("give `{entry}` `priority = {higher}`, or lower the priority of `{group}`");
    Problem::new(place, title, help)
        .related(
            mask.setting.place(),
            format!("this sets it to `{}`", mask.flag.level),
        )
        .note(format!(
            "`{entry}` is part of `{group}`, whose priority {higher} is above {own}"
        ))
}
