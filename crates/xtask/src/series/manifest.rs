//! Upstream's `Cargo.toml`, with the dependencies that our code adds.

use anyhow::{Context as _, Result};
use cargo_zlints_vendor::Tree;
use toml_edit::{DocumentMut, InlineTable, Item, Table};

use crate::repository::read;

/// The packages next to our changes that the repository's lock file has twice.
const LOCKED_TWICE: [&str; 4] = ["cargo-platform", "rand", "syn", "thiserror"];

/// The start of the paths of our library crates.
pub const CRATES: &str = "crates/cargo-lint-";
pub const PUBLISH_SCRIPT: &str = "publish.py";

/// The manifest of upstream's repository, which declares every version in its workspace.
pub fn for_repository(package: &Tree, dependencies: &[String]) -> Result<String> {
    let mut manifest: DocumentMut = package.text("Cargo.toml.orig")?.parse()?;
    for name in dependencies {
        insert_in_order(
            &mut manifest["workspace"]["dependencies"],
            name,
            declaration(name)?,
        )?;
        insert_in_order(&mut manifest["dependencies"], name, inherited(None))?;
    }
    Ok(manifest.to_string())
}

/// The directories of our library crates in `tree`, each after those that it depends on.
pub fn our_crates(tree: &Tree) -> Vec<String> {
    let dirs = ["table", "source", "baseline"].map(|name| format!("{CRATES}{name}"));
    let is_there = |dir: &String| tree.contains(&format!("{dir}/Cargo.toml"));
    dirs.into_iter().filter(is_there).collect()
}

/// Makes a crate like upstream's own: it inherits its versions, and is published.
pub fn adopt_crate(tree: &mut Tree, dir: &str) -> Result<()> {
    let path = &format!("{dir}/Cargo.toml");
    let mut root: DocumentMut = tree.text("Cargo.toml")?.parse()?;
    let mut manifest: DocumentMut = tree.text(path)?.parse()?;
    for kind in ["dependencies", "dev-dependencies"] {
        let table = manifest.get_mut(kind).and_then(Item::as_table_mut);
        for (name, declaration) in table.into_iter().flat_map(Table::iter_mut) {
            let shared = &mut root["workspace"]["dependencies"];
            insert_in_order(shared, &name, declaration.clone())?;
            *declaration = inherited(declaration.get("features").and_then(Item::as_value));
        }
    }
    tree.insert("Cargo.toml", root.to_string());
    tree.insert(path, manifest.to_string());
    let last = "    '.',\n";
    tree.replace(PUBLISH_SCRIPT, last, &format!("    '{dir}',\n{last}"))
}

fn inherited(features: Option<&toml_edit::Value>) -> Item {
    let mut inherited = InlineTable::from_iter([("workspace", true)]);
    inherited.extend(features.map(|features| ("features", features.clone())));
    inherited.set_dotted(features.is_none());
    toml_edit::value(inherited)
}

/// The published manifest, which takes upstream's other crates from the registry.
pub fn standalone(package: &Tree, dependencies: &[String], crates: &[String]) -> Result<String> {
    let mut manifest: DocumentMut = package.text("Cargo.toml")?.parse()?;
    let original: DocumentMut = package.text("Cargo.toml.orig")?.parse()?;
    let inherited = ["package", "lints"].map(|key| (key, original["workspace"][key].clone()));
    let mut text = DocumentMut::new();
    text["workspace"] = Item::Table(Table::from_iter(inherited));
    text["workspace"]["members"] = toml_edit::value(toml_edit::Array::from_iter(crates));
    for name in dependencies {
        manifest["dependencies"][name] = declaration(name)?;
    }
    Ok(format!("{manifest}\n{text}"))
}

/// A lock file of the package, as it would be in the repository, whose own crates have no source.
///
/// Only the lines around our changes need be right.
pub fn lock_for_repository(package: &Tree, lock: &str) -> Result<String> {
    let manifest: DocumentMut = package.text("Cargo.toml.orig")?.parse()?;
    let mut lock: DocumentMut = lock.parse()?;
    for locked in lock["package"]
        .as_array_of_tables_mut()
        .context("the lock file has no packages")?
        .iter_mut()
    {
        let declared =
            manifest["workspace"]["dependencies"].get(locked["name"].as_str().unwrap_or_default());
        if declared.is_some_and(|declared| declared.get("path").is_some()) {
            locked.retain(|key, _| !matches!(key, "source" | "checksum"));
        }
    }
    let mut lock = lock.to_string();
    for name in LOCKED_TWICE {
        let start = format!("[[package]]\nname = \"{name}\"\nversion = \"");
        let version = lock
            .split_once(&start)
            .and_then(|(_, rest)| rest.split('"').next());
        let version = version.with_context(|| format!("the lock file lacks `{name}`"))?;
        // Of two, a dependency says which it means.
        lock = lock.replace(
            &format!(" \"{name}\",\n"),
            &format!(" \"{name} {version}\",\n"),
        );
    }
    Ok(lock)
}

/// As our own manifest has it.
fn declaration(name: &str) -> Result<Item> {
    let ours: DocumentMut = read("Cargo.toml")?.parse()?;
    let mut declaration = ours["dependencies"]
        .get(name)
        .with_context(|| format!("we don't depend on `{name}`"))?
        .clone();
    if let Some(path) = declaration
        .as_table_like_mut()
        .and_then(|table| table.get_mut("path"))
    {
        *path = toml_edit::value(format!("crates/{name}"));
    }
    Ok(declaration)
}

/// Upstream's lists are only nearly sorted, so sorting them would move other lines.
fn insert_in_order(table: &mut Item, name: &str, item: Item) -> Result<()> {
    let table = table
        .as_table_mut()
        .context("the dependencies are not a table")?;
    if table.contains_key(name) {
        return Ok(());
    }
    let mut order: Vec<_> = table.iter().map(|(key, _)| key.to_owned()).collect();
    order.insert(
        order
            .iter()
            .position(|key| key.as_str() > name)
            .unwrap_or(order.len()),
        name.to_owned(),
    );
    table.insert(name, item);
    let position = |key: &toml_edit::Key| order.iter().position(|known| known == key.get());
    table.sort_values_by(|a, _, b, _| position(a).cmp(&position(b)));
    Ok(())
}
