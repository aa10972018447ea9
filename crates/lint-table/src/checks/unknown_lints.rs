use super::{Check, Early, Late, Pass, suggest_name};
use crate::catalog::Unlisted;
use crate::layer::{Entry, Section};
use crate::name::{Level, Tool};
use crate::problem::{Problem, Withheld, closest};
use crate::scope::Kind;

pub static CHECK: Check = Check {
    name: "unknown_lints",
    summary: "a lint or tool that does not exist",
    group: "suspicious",
    default: Level::Warn,
    follows: Some("unknown_lints"),
    docs: r#"
A misspelt name sets nothing. The suggestion also looks at other tools, since a lint is often in
the wrong table. A third-party tool must be declared in `tools`.

```toml
[lints.clippy]
unsafe_code = "deny"   # belongs in `[lints.rust]`

[lints.bevy]           # needs `tools = ["bevy"]`
pedantic = "warn"
```
"#,
    passes: &[Pass::Early(unknown_tools), Pass::Late(unknown_names)],
};

fn unknown_tools(early: &Early<'_>) -> Vec<Problem> {
    let declared = early.stack.tools();
    let known: Vec<_> = Tool::BUILT_IN
        .iter()
        .chain(declared.into_keys())
        .cloned()
        .collect();
    let sections = early.stack.sections();
    sections
        .filter(|section| !known.contains(&section.address.tool))
        .map(|section| {
            let problem = unknown_tool(section, &known);
            let has_flags = section.entries.iter().any(|entry| entry.level.is_some());
            match has_flags
                && early.tools.contains(&Tool::Rust)
                && !early.tools.contains(&section.address.tool)
            {
                true => problem.withholding(Withheld::Table),
                false => problem,
            }
        })
        .collect()
}

fn unknown_tool(section: &Section, known: &[Tool]) -> Problem {
    let name = section.address.tool.as_str();
    let (root, table) = (
        section.address.root.dotted(),
        section.address.root.table().dotted(),
    );
    let problem = |help| Problem::new(&section.place, format!("unknown lint tool `{name}`"), help);
    if let Some(kind) = Kind::parse(&name.replace('_', "-")) {
        problem(format!("for a scope, write `[{root}.for.{kind}.<tool>]`"))
    } else if name == crate::profile::KEY && section.address.scope.is_some() {
        problem(format!(
            "for a profile, write `[{table}.profile.<name>.for.<kind>.<tool>]`"
        ))
    } else if let Some(tool) = closest(name, known.iter().map(|tool| (tool.as_str(), tool))) {
        problem(format!("did you mean `{tool}`?")).replace(&section.place, tool.as_str())
    } else {
        problem(format!(
            "if it is a third-party tool, add `tools = [\"{name}\"]` to `[{table}]`"
        ))
        .note("its lints go only to a driver that lists them")
    }
}

fn unknown_names(late: &Late<'_>) -> Vec<Problem> {
    late.name_problems(|entry| match late.catalog.unlisted.get(&entry.id)? {
        Unlisted::Unknown => Some(unknown_name(entry, late)),
        Unlisted::Unprefixed(meant) => {
            let title = format!("unknown lint `{}`", entry.id);
            Some(suggest_name(entry, title, meant, |name| {
                format!("did you mean {name}?")
            }))
        }
        _ => None,
    })
}

fn unknown_name(entry: &Entry, late: &Late<'_>) -> Problem {
    let title = format!("unknown lint `{}`", entry.id);
    let mut known = late.catalog.clone();
    known.absorb(&(late.all_tools)());
    let help = match known.suggest(&entry.id) {
        Some(meant) if *meant == entry.id => {
            "remove the entry, or run the driver that has this lint"
        }
        Some(meant) => {
            return suggest_name(entry, title, meant, |name| format!("did you mean {name}?"));
        }
        None => "remove the entry, or give it a `rust-version` if a newer compiler has it",
    };
    Problem::new(entry.place(), title, help)
}
