//! The engine's top-level modules form layers: none imports one that imports it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The modules that the code in a file or directory names as `crate::<module>`.
fn imports(path: &Path) -> BTreeSet<String> {
    if let Ok(files) = fs::read_dir(path) {
        return files
            .flat_map(|file| imports(&file.unwrap().path()))
            .collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| line.split("crate::").skip(1))
        .filter_map(|path| {
            path.split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
        })
        .map(str::to_owned)
        .collect()
}

#[test]
fn there_is_no_cycle() {
    let mut modules = BTreeMap::new();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap() {
        let path = file.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let mut used = imports(&path);
        assert!(
            !used.contains(""),
            "`{name}` groups imports under `crate::{{`"
        );
        used.remove(&name);
        modules.insert(name, used);
    }
    // Old names point both ways by design.
    modules.remove("deprecated");
    while let Some((leaf, _)) = modules
        .iter()
        .find(|(_, used)| !used.iter().any(|name| modules.contains_key(name)))
    {
        modules.remove(&leaf.clone());
    }
    assert!(modules.is_empty(), "a cycle is among {modules:#?}");
}
