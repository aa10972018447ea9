use std::collections::BTreeMap;

use super::{Check, Late, Pass, list};
use crate::flags::Levels;
use crate::name::Level;
use crate::problem::{Fix, Problem};

pub static CHECK: Check = Check {
    name: "unportable_lint_order",
    summary: "a tie that stock Cargo orders to a different result",
    group: "pedantic",
    default: Level::Allow,
    follows: None,
    docs: r#"
Within one priority, `-Zlints` lets the most specific entry win, and stock Cargo sorts by reverse
name. This matters if the table is also read without `-Zlints`. Published manifests are not
affected, because packaging writes the priorities that stock Cargo needs.

```toml
[lints.rust]
unused = "deny"              # needs `priority = -1` for stock Cargo
unused_variables = "allow"
```
"#,
    passes: &[Pass::Late(check)],
};

fn check(late: &Late<'_>) -> Vec<Problem> {
    // Stock Cargo reads the table that `sync` made of a source table, which has the priorities.
    // It never reads a profile.
    let has_profile = late
        .early
        .stack
        .layers
        .iter()
        .any(|layer| layer.root.profile().is_some());
    if late.early.stack.has_source_table() || has_profile {
        return Vec::new();
    }
    let stock_order = late.plan.stock_order();
    let stock = Levels::of(stock_order.iter().map(|step| &step.flag), late.catalog);
    let mut overridden: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for (lint, decision) in stock.iter() {
        if late.plan.levels.set_for(lint) != Some(decision.level) {
            overridden.entry(decision.by).or_default().push(lint);
        }
    }

    let report = |(position, lints): (usize, Vec<_>)| {
        let step = stock_order[position];
        let (group, level) = (step.setting.id(), step.flag.level);
        let title = format!("without `-Zlints`, `{group}` overrides the entries that it ties with");
        let note = format!("stock Cargo sets {} to `{level}`", list(&lints));
        let Some(lower) = step.setting.priority().checked_sub(1) else {
            let help = "give those entries a higher `priority`";
            return Problem::new(step.setting.place(), title, help).note(note);
        };
        let help = format!("give `{group}` `priority = {lower}`");
        let entry = step
            .setting
            .prioritized_by
            .as_ref()
            .unwrap_or(&step.setting.origin);
        let problem = Problem::new(step.setting.place(), title, help);
        problem
            .note(note)
            .fix(Fix::SetPriority(entry.clone(), lower))
    };
    overridden.into_iter().map(report).collect()
}
