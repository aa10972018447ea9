//! The other lint flags in config and in scripts, which stay where they are and come after the table's.

use cargo_lint_source::script::{self, is_script};
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::flags::{self, Flag};
use cargo_lint_table::source::printable;
use itertools::Itertools as _;
use toml::{Table, Value};

use super::config::{ConfigFile, config_file, config_files};
use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::edit::draft::Draft;
use crate::lints::edit::tree::Tree;
use crate::lints::report;

pub struct Override {
    /// Follows "the flags of" in messages.
    pub name: String,
    pub flags: Vec<Flag>,
    pub position: Position,
}

/// Where flags go, relative to the workspace's own `rustflags`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Position {
    Before,
    Instead,
    After,
}

/// Reads the repository's CI files, justfiles, makefiles and shell scripts.
pub fn in_scripts(tree: &Tree, catalog: &Catalog, ws: &Workspace<'_>) -> Vec<Override> {
    const MAX_BYTES: u64 = 1 << 20;
    let mut found = Vec::new();
    for path in tree
        .other_files
        .iter()
        .chain(&tree.sources)
        .filter(|path| is_script(path))
    {
        let is_small = path.metadata().is_ok_and(|file| file.len() <= MAX_BYTES);
        let bytes = is_small
            .then(|| std::fs::read(path).ok())
            .flatten()
            .unwrap_or_default();
        for mut command in script::lint_flags(&String::from_utf8_lossy(&bytes)) {
            // Other programs have such options too.
            command.flags.retain(|flag| catalog.lists(&flag.id));
            let location = format!("`{}:{}`", report::file_name(path, ws), command.line);
            let (name, position) = match command.is_rustflags {
                true => (format!("`RUSTFLAGS` at {location}"), Position::Instead),
                false => (location, Position::before_if(command.is_for_cargo_rustc)),
            };
            found.push(Override {
                name,
                flags: command.flags,
                position,
            });
        }
    }
    found.retain(|found| !found.flags.is_empty() || found.position == Position::Instead);
    found
        .into_iter()
        .unique_by(|found| (found.flags.clone(), found.position))
        .collect()
}

impl Position {
    fn before_if(is_before: bool) -> Position {
        if is_before {
            Position::Before
        } else {
            Position::After
        }
    }
}

/// Reads the config of the workspace, of its parent directories and of its members.
pub fn read(draft: &Draft<'_>) -> CargoResult<Vec<Override>> {
    let root = draft.ws.root();
    let (mut found, mut aliases) = (Vec::new(), Table::new());
    for ConfigFile {
        path,
        dir,
        table: config,
    } in config_files(draft)?
    {
        let mut add = |key: &str, position| {
            let name = format!("`{key}` in `{}`", report::file_name(&path, draft.ws));
            found.extend(lists(&config, key).map(|flags| Override {
                name: name.clone(),
                flags,
                position,
            }));
        };
        add("rustdocflags", Position::After);
        if path != config_file(root) {
            add("rustflags", Position::before_if(root.starts_with(dir)));
        }
        aliases.extend(
            config
                .get("alias")
                .and_then(Value::as_table)
                .cloned()
                .unwrap_or_default(),
        );
    }
    found.extend(aliases.keys().filter_map(|name| alias(name, &aliases)));
    found.retain(|found| !found.flags.is_empty());
    Ok(found)
}

/// The lint flags of `build.<key>`, and of each `target.*.<key>`.
fn lists<'c>(config: &'c Table, key: &'c str) -> impl Iterator<Item = Vec<Flag>> + 'c {
    let targets = config
        .get("target")
        .and_then(Value::as_table)
        .into_iter()
        .flat_map(Table::values);
    let tables = config.get("build").into_iter().chain(targets);
    tables.filter_map(move |table| Some(lint_flags(&arguments(table.get(key)?)?)))
}

fn alias(name: &str, aliases: &Table) -> Option<Override> {
    let mut line = vec![name];
    // One alias may name another. Cargo rejects a cycle.
    for _ in 0..aliases.len() {
        let Some(expansion) = aliases.get(*line.first()?).and_then(arguments) else {
            break;
        };
        line.splice(..1, expansion);
    }
    let (own, passed) = line.split_at(
        line.iter()
            .position(|argument| *argument == "--")
            .unwrap_or(line.len()),
    );
    let configs = own
        .iter()
        .filter_map(|argument| {
            argument
                .trim_start_matches("--config=")
                .parse::<Table>()
                .ok()
        })
        .collect_vec();
    let mut flags = configs
        .iter()
        .flat_map(|config| lists(config, "rustflags").chain(lists(config, "rustdocflags")))
        .concat();
    // After these, the arguments after `--` go to the user's program.
    if !matches!(*own.first()?, "run" | "r" | "test" | "t" | "bench") {
        flags.extend(lint_flags(passed));
    }
    Some(Override {
        name: format!("`cargo {}`", printable(name)),
        flags,
        position: Position::before_if(own[0] == "rustc"),
    })
}

fn arguments(value: &Value) -> Option<Vec<&str>> {
    match value {
        Value::Array(arguments) => arguments.iter().map(Value::as_str).collect(),
        line => Some(line.as_str()?.split_whitespace().collect()),
    }
}

fn lint_flags(arguments: &[&str]) -> Vec<Flag> {
    flags::find(arguments)
        .into_iter()
        .map(|(flag, _)| flag)
        .collect()
}
