//! Reads Cargo's config files, and the `rustflags` lists of the workspace's own.

use std::path::{Path, PathBuf};

use anyhow::Context as _;
use cargo_lint_source::list::{self, List};
use cargo_lint_table::flags::{self, Flag};
use itertools::Itertools as _;
use toml::de::DeTable;
use toml::{Table, Value};

use crate::CargoResult;
use crate::lints::edit::draft::Draft;
use crate::lints::paths::identity;

/// When Cargo uses a list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Condition {
    /// `build.rustflags`, which any matching target's list replaces.
    Fallback,
    Always,
    /// The old way to set flags for clippy alone. Cargo ignores it, but it is treated as active.
    Clippy,
    Platform,
}

pub(super) struct FlagList {
    pub keys: Vec<String>,
    pub condition: Condition,
    pub arguments: Vec<String>,
    /// `None` where the arguments are one string.
    pub items: Option<List>,
}

/// For each platform that the config distinguishes, the lint flags in the order that they apply.
pub(super) fn flags_by_platform(
    draft: &Draft<'_>,
    platforms: &[String],
) -> CargoResult<Vec<Vec<Flag>>> {
    let lists = rustflags_lists(draft)?;
    let flags_on = |platform: Option<&String>| {
        let of = |condition| lists.iter().filter(move |list| list.condition == condition);
        let matches = |list: &&FlagList| {
            list.condition == Condition::Always
                || (list.condition == Condition::Platform && Some(&list.keys[1]) == platform)
        };
        let mut active = lists.iter().filter(matches).collect_vec();
        if active.iter().all(|list| list.arguments.is_empty()) {
            active = of(Condition::Fallback).collect();
        }
        let active = active.into_iter().chain(of(Condition::Clippy));
        active
            .flat_map(|list| flags::find(&list.arguments))
            .map(|(flag, _)| flag)
            .collect()
    };
    Ok([None]
        .into_iter()
        .chain(platforms.iter().map(Some))
        .map(flags_on)
        .collect())
}

/// The targets that have lists of their own. A migration leaves those lists alone.
pub(super) fn platforms(draft: &Draft<'_>) -> CargoResult<Vec<String>> {
    let lists = rustflags_lists(draft)?
        .into_iter()
        .filter(|list| list.condition == Condition::Platform);
    Ok(lists.map(|mut list| list.keys.swap_remove(1)).collect())
}

/// A config file that a build of some member may read.
pub(super) struct ConfigFile {
    pub path: PathBuf,
    /// The directory that it applies in.
    pub dir: PathBuf,
    pub table: Table,
}

impl ConfigFile {
    pub fn build_key(&self, key: &str) -> Option<&Value> {
        self.table.get("build")?.get(key)
    }

    pub fn target_keys<'c>(&'c self, key: &'c str) -> impl Iterator<Item = &'c Value> {
        let targets = self.table.get("target").and_then(Value::as_table);
        let targets = targets.into_iter().flat_map(Table::values);
        targets.filter_map(move |target| target.get(key))
    }
}

/// The config of the workspace's parents, its own and its members', each after what it includes.
pub(super) fn config_files(draft: &Draft<'_>) -> CargoResult<Vec<ConfigFile>> {
    let root = draft.ws.root();
    let below = draft.ws.members().flat_map(|member| {
        let dirs = member.root().ancestors();
        dirs.take_while(|dir| !root.starts_with(dir))
    });
    let above = root.ancestors().collect_vec().into_iter().rev();
    let mut files = Vec::new();
    for dir in above.chain(below.unique()) {
        let (start, mut pending) = (files.len(), vec![config_file(dir)]);
        while let Some(path) = pending.pop() {
            // Cargo reports a cycle, or a file that does not parse, when it loads it.
            let table = draft
                .text(&path)?
                .and_then(|text| text.parse::<Table>().ok());
            let is_known = |known: &ConfigFile| identity(&known.path) == identity(&path);
            let Some(table) = table.filter(|_| !files[start..].iter().any(is_known)) else {
                continue;
            };
            let includes = table.get("include").and_then(Value::as_array);
            pending.extend(includes.into_iter().flatten().filter_map(|include| {
                Some(path.with_file_name(include.get("path").unwrap_or(include).as_str()?))
            }));
            let dir = dir.to_owned();
            files.insert(start, ConfigFile { path, dir, table });
        }
    }
    Ok(files)
}

pub(super) fn config_file(dir: &Path) -> PathBuf {
    // Cargo prefers the name without an extension.
    let bare = dir.join(".cargo").join("config");
    if bare.is_file() {
        bare
    } else {
        bare.with_extension("toml")
    }
}

/// In the order that Cargo joins them: a target's own list, then the `cfg` lists by key.
pub(super) fn rustflags_lists(draft: &Draft<'_>) -> CargoResult<Vec<FlagList>> {
    let file = config_file(draft.ws.root());
    let text = draft.text(&file)?.unwrap_or_default();
    let document =
        DeTable::parse(&text).with_context(|| format!("failed to parse `{}`", file.display()))?;
    let document = document.get_ref();

    let targets = document
        .get("target")
        .and_then(|targets| targets.get_ref().as_table())
        .into_iter()
        .flatten();
    let targets =
        targets.sorted_by_key(|(key, _)| (key.get_ref().starts_with("cfg("), key.get_ref()));
    let targets = targets.map(|(key, table)| {
        let condition = match key.get_ref().replace(' ', "").as_str() {
            "cfg(all())" | "cfg(true)" => Condition::Always,
            "cfg(feature=\"cargo-clippy\")" | "cfg(clippy)" => Condition::Clippy,
            _ => Condition::Platform,
        };
        (
            vec!["target".to_owned(), key.get_ref().to_string()],
            condition,
            table,
        )
    });
    let build = document
        .get("build")
        .map(|table| (vec!["build".to_owned()], Condition::Fallback, table));

    let lists = build
        .into_iter()
        .chain(targets)
        .filter_map(|(keys, condition, table)| {
            let value = table.get_ref().get("rustflags")?;
            let (arguments, items) = match value.get_ref().as_str() {
                Some(arguments) => (
                    arguments.split_whitespace().map(str::to_owned).collect(),
                    None,
                ),
                None => {
                    let arguments = list::toml_strings(value)?;
                    let found = flags::find(&arguments);
                    let is_lint =
                        |position| found.iter().any(|(_, range)| range.contains(&position));
                    (arguments, List::from_toml(&text, value, is_lint))
                }
            };
            Some(FlagList {
                keys,
                condition,
                arguments,
                items,
            })
        });
    Ok(lists.collect())
}
