use std::sync::Arc;

use super::{Check, Late, Pass, suggest_name};
use crate::catalog::Unlisted;
use crate::layer::Entry;
use crate::name::Level;
use crate::problem::{Fix, Problem};

pub static CHECK: Check = Check {
    name: "renamed_and_removed_lints",
    summary: "a lint that was renamed or removed",
    group: "suspicious",
    default: Level::Warn,
    follows: Some("renamed_and_removed_lints"),
    docs: r#"
A renamed lint still applies, under its new name. A removed one does nothing.

```toml
[lints.rust]
bare_trait_object = "deny"   # now `bare_trait_objects`
box_pointers = "deny"        # removed
```
"#,
    passes: &[Pass::Late(check)],
};

fn check(late: &Late<'_>) -> Vec<Problem> {
    late.name_problems(|entry| report(entry, late))
}

fn report(entry: &Arc<Entry>, late: &Late<'_>) -> Option<Problem> {
    let old = &entry.id;
    let status = match late.catalog.unlisted.get(old)? {
        // rustc calls some of rustdoc's old names removed, while rustdoc still applies them.
        removed @ Unlisted::Removed(_) => {
            let everywhere = (late.all_tools)();
            let elsewhere = everywhere.unlisted.get(old);
            let renamed = elsewhere.filter(|status| matches!(status, Unlisted::Renamed(_)));
            renamed.unwrap_or(removed).clone()
        }
        status => status.clone(),
    };
    match &status {
        Unlisted::Renamed(_) if late.early.stack.is_unprefixed(&old.tool) => None,
        Unlisted::Renamed(new) => {
            let title = format!("lint `{old}` has been renamed to `{new}`");
            let duplicate = late.entries().find(|other| {
                other.id == *new
                    && other.address == entry.address.for_tool(&new.tool)
                    && other.place().source.origin == entry.place().source.origin
            });
            Some(match duplicate {
                Some(duplicate) => {
                    removal(entry, title).related(duplicate.place(), "the new name is set here")
                }
                None => suggest_name(entry, title, new, |name| {
                    format!("use the new name, {name}")
                })
                .fix(Fix::Rename(entry.clone(), new.clone())),
            })
        }
        Unlisted::Removed(explanation) => {
            Some(removal(entry, format!("lint `{old}` has been removed")).note(explanation))
        }
        Unlisted::Alias(_) | Unlisted::Unprefixed(_) | Unlisted::Unknown | Unlisted::Opaque => None,
    }
}

fn removal(entry: &Arc<Entry>, title: String) -> Problem {
    let problem = Problem::new(entry.place(), title, "remove the entry");
    // Its options may affect other lints.
    if entry.options.is_empty() {
        problem.fix(Fix::Remove(entry.clone()))
    } else {
        problem
    }
}
