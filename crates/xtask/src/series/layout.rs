//! Where our files go in upstream's repository, and in which commit.

use anyhow::{Context as _, Result};
use cargo_zlints_vendor::Tree;
use walkdir::WalkDir;

use super::Feature;
use crate::repository::{read, root};

/// Our folders, and upstream's for them.
const FOLDERS: [(&str, &str); 4] = [
    ("src/lints", "src/cargo/lints"),
    ("src/commands", "src/bin/cargo/commands"),
    ("crates/lint-table", super::manifest::ENGINE_DIR),
    ("tests/testsuite/zlints", "tests/testsuite/zlints"),
];

const Z_HELP_SNAPSHOT: &str = "tests/testsuite/cargo/z_help/stdout.term.svg";

pub struct OurFile {
    upstream_path: String,
    text: String,
    /// The position of its feature.
    feature: usize,
}

pub fn assign_files(features: &[Feature]) -> Result<Vec<OurFile>> {
    let mut files = Vec::new();
    for (ours, theirs) in FOLDERS {
        for entry in WalkDir::new(root().join(ours)).sort_by_file_name() {
            let entry = entry?;
            if !entry.file_type().is_file() {
                continue;
            }
            let path = entry
                .path()
                .strip_prefix(root())?
                .to_string_lossy()
                .replace('\\', "/");
            let claims = features.iter().enumerate().flat_map(|(position, feature)| {
                let starts = feature
                    .files
                    .iter()
                    .filter(|start| path.starts_with(*start));
                starts.map(move |start| (start.len(), position))
            });
            let (_, feature) = claims
                .max()
                .with_context(|| format!("`series.toml` leaves out `{path}`"))?;
            files.push(OurFile {
                upstream_path: path.replacen(ours, theirs, 1),
                text: read(&path)?,
                feature,
            });
        }
    }
    Ok(files)
}

/// Adds the files of the features up to `last`.
pub fn add_files(tree: &mut Tree, files: &[OurFile], last: usize) -> Result<()> {
    let is_to_come = |path: &str| {
        files
            .iter()
            .any(|file| file.upstream_path == path && file.feature > last)
    };
    for file in files.iter().filter(|file| file.feature <= last) {
        let (dir, _) = file.upstream_path.rsplit_once('/').unwrap_or_default();
        let declares_later_module = |line: &str| {
            let name = line
                .trim_start_matches("pub ")
                .strip_prefix("mod ")
                .and_then(|rest| rest.strip_suffix(";\n"));
            name.is_some_and(|name| {
                is_to_come(&format!("{dir}/{name}.rs"))
                    || is_to_come(&format!("{dir}/{name}/mod.rs"))
            })
        };
        let lines = file
            .text
            .split_inclusive('\n')
            .filter(|line| !declares_later_module(line));
        tree.insert(&file.upstream_path, lines.collect::<String>());
    }
    if tree.contains("tests/testsuite/zlints/mod.rs") {
        tree.replace(
            "tests/testsuite/main.rs",
            "mod yank;\n",
            "mod yank;\nmod zlints;\n",
        )?;
    }
    update_z_help_snapshot(tree)
}

/// Adds the line for `-Zlints`. The snapshot is a picture, in which every later line moves down.
fn update_z_help_snapshot(tree: &mut Tree) -> Result<()> {
    const LINE_HEIGHT: u32 = 18;
    const NEXT_FLAG: &str = "-Z minimal-versions";
    let shift = |text: &str, attribute: &str| -> Option<String> {
        let (before, rest) = text.split_once(attribute)?;
        let (pixels, after) = rest.split_once("px")?;
        Some(format!(
            "{before}{attribute}{}px{after}",
            pixels.parse::<u32>().ok()? + LINE_HEIGHT
        ))
    };
    let features = tree.text("src/cargo/core/features.rs")?;
    let help = features
        .split_once("    lints: bool = (\"")
        .and_then(|(_, rest)| rest.split('"').next());
    let help = help.context("`-Zlints` has no help")?;

    let mut snapshot = String::new();
    let mut is_below = false;
    for line in tree.text(Z_HELP_SNAPSHOT)?.split_inclusive('\n') {
        if let Some((before, rest)) = line.split_once(NEXT_FLAG) {
            let width = NEXT_FLAG.len() + rest.len() - rest.trim_start().len();
            snapshot += &format!("{before}{:width$}{help}</tspan>\n</tspan>\n", "-Z lints");
            is_below = true;
        }
        let attribute = if is_below { " y=\"" } else { " height=\"" };
        snapshot += &shift(line, attribute).unwrap_or_else(|| line.to_owned());
    }
    tree.insert(Z_HELP_SNAPSHOT, snapshot);
    Ok(())
}
