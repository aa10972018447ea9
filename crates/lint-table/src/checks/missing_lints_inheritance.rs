use super::{Check, Orphan, Pass};
use crate::name::Level;
use crate::problem::Problem;

pub static CHECK: Check = Check {
    name: "missing_lints_inheritance",
    summary: "a member with no `[lints]`, although `[workspace.lints]` exists",
    group: "suspicious",
    default: Level::Warn,
    follows: None,
    docs: r"
A member does not inherit `[workspace.lints]` unless it asks to. An empty `[lints]` says that it
is not meant to. This check takes the place of Cargo's own lint of the same name, and its level
comes from the workspace's table.

```toml
[lints]
workspace = true
```
",
    passes: &[Pass::Orphan(check)],
};

fn check(orphan: &Orphan) -> Vec<Problem> {
    let text = &orphan.manifest.text;
    let header = text
        .find("[package]")
        .map_or(0..0, |start| start..start + "[package]".len());
    let end = text.trim_end().len();
    let problem = Problem::new(
        &orphan.manifest.place(header),
        "missing `[lints]` to inherit `[workspace.lints]`",
        "to inherit them, add these lines",
    )
    .related(
        &orphan.workspace_table,
        "these lints do not apply to the package",
    )
    .note("an empty `[lints]` says that the package is not meant to inherit")
    .replace(
        &orphan.manifest.place(end..end),
        "\n\n[lints]\nworkspace = true",
    );
    vec![problem]
}
