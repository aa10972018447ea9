//! Finds the crate roots that another file also uses, where their attributes also apply.
//!
//! It reads the sources as text, and errs on the side of finding one.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use cargo_lint_source::modules;

use crate::lints::paths::identity;

/// Those of `roots` that one of `sources` names in `mod`, `#[path]` or `include!`.
pub fn used_elsewhere(roots: &HashSet<&Path>, sources: &[PathBuf]) -> HashSet<PathBuf> {
    let stems: HashSet<_> = roots
        .iter()
        .filter_map(|root| root.file_stem()?.to_str())
        .collect();
    let mut used = HashSet::new();
    for source in sources.iter().filter(|_| !roots.is_empty()) {
        let (Ok(text), Some(dir)) = (std::fs::read_to_string(source), source.parent()) else {
            continue;
        };
        let mut named = Vec::new();
        for path in modules::paths(&text) {
            if dir.join(path).is_file() {
                named.push(dir.join(path));
                continue;
            }
            // Within an inline module, or after `env!`, a path has another base.
            let end: PathBuf = Path::new(path)
                .components()
                .filter(|part| matches!(part, Component::Normal(_)))
                .collect();
            let package = dir.ancestors().find(|dir| dir.join("Cargo.toml").is_file());
            let bases = package.into_iter().flat_map(|package| {
                dir.ancestors()
                    .take_while(move |base| base.starts_with(package))
            });
            named.extend(
                bases.flat_map(|base| [base.join(&end), base.join(path.trim_start_matches('/'))]),
            );
        }
        for name in modules::names(&text) {
            for base in [dir.to_owned(), source.with_extension("")] {
                named.extend(
                    stems
                        .contains(name)
                        .then(|| base.join(name).with_extension("rs")),
                );
                named.extend(
                    stems
                        .contains("mod")
                        .then(|| base.join(name).join("mod.rs")),
                );
            }
        }
        used.extend(
            named
                .iter()
                .map(|path| identity(path))
                .filter(|path| roots.contains(path.as_path())),
        );
    }
    used
}
