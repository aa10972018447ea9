//! Where our files go in upstream's repository, and in which commit.

use anyhow::{Context as _, Result, ensure};
use cargo_zlints_vendor::Tree;
use walkdir::WalkDir;

use super::earlier::{self, Formatter};
use super::plan::{Addition, Commit};
use super::release::Release;
use crate::repository::{read, root};

/// Our folders, and the pinned upstream's for them.
const FOLDERS: [(&str, &str); 4] = [
    ("src/lints", "src/cargo/lints"),
    ("src/commands", "src/bin/cargo/commands"),
    ("crates/lint-table", super::manifest::ENGINE_DIR),
    (TESTS, TESTS),
];

const TESTS: &str = "tests/testsuite/zlints";
const Z_HELP_SNAPSHOT: &str = "tests/testsuite/cargo/z_help/stdout.term.svg";

pub struct Layout<'a> {
    commits: &'a [Commit],
    release: &'a Release,
    files: Vec<OurFile>,
    formatter: Formatter,
}

struct OurFile {
    path: String,
    upstream_path: String,
    text: String,
    /// The position of the commit that adds it.
    commit: usize,
}

impl<'a> Layout<'a> {
    pub fn new(commits: &'a [Commit], release: &'a Release) -> Result<Layout<'a>> {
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
                let claims = commits.iter().enumerate().flat_map(|(position, commit)| {
                    let starts = commit.files.iter().filter(|start| path.starts_with(*start));
                    starts.map(move |start| (start.len(), position))
                });
                let (_, commit) = claims
                    .max()
                    .with_context(|| format!("`series.toml` leaves out `{path}`"))?;
                files.push(OurFile {
                    upstream_path: release.path(&path.replacen(ours, theirs, 1)),
                    text: read(&path)?,
                    path,
                    commit,
                });
            }
        }
        for path in commits.iter().flat_map(|commit| commit.adds.keys()) {
            ensure!(
                files.iter().any(|file| file.path == *path),
                "`series.toml` adds to `{path}`, which does not exist"
            );
        }
        Ok(Layout {
            commits,
            release,
            files,
            formatter: Formatter::default(),
        })
    }

    /// Adds our files as they are after the commit at `last`.
    pub fn add_files(&mut self, tree: &mut Tree, last: usize) -> Result<()> {
        for file in &self.files {
            let Some(text) = self
                .text_after(file, last)
                .with_context(|| format!("failed to lay out `{}`", file.path))?
            else {
                continue;
            };
            let text = self
                .release
                .adapt(&file.path, &text, last + 1 == self.commits.len())?;
            let is_changed_source = text != file.text && file.path.ends_with(".rs");
            tree.insert(
                &file.upstream_path,
                if is_changed_source {
                    self.formatter.format(text)?
                } else {
                    text
                },
            );
        }
        if tree.contains(&format!("{TESTS}/mod.rs")) {
            tree.replace(
                "tests/testsuite/main.rs",
                "mod yank;\n",
                "mod yank;\nmod zlints;\n",
            )?;
        }
        update_z_help_snapshot(tree, self.release)
    }

    /// The tests that the commit at `position` adds, as filters.
    pub fn tests_of(&self, position: usize) -> Vec<String> {
        let own = self
            .files
            .iter()
            .filter(|file| file.commit == position && file.text.contains("#[cargo_test"));
        let modules = own.filter_map(|file| {
            file.path
                .strip_prefix(TESTS)?
                .strip_prefix('/')?
                .strip_suffix(".rs")
        });
        let names = modules
            .map(|module| format!("{module}::"))
            .chain(self.commits[position].tests.iter().cloned());
        names.map(|name| format!("zlints::{name}")).collect()
    }

    fn text_after(&self, file: &OurFile, last: usize) -> Result<Option<String>> {
        let (dir, name) = file.path.rsplit_once('/').unwrap_or_default();
        // `None` if there is no such module.
        let is_there = |module: &str| {
            let (own, within) = (format!("{module}.rs"), format!("{module}/"));
            let parts = self
                .files
                .iter()
                .filter(|file| file.path == own || file.path.starts_with(&within));
            parts.map(|file| file.commit <= last).max()
        };
        let mut text = match file.commit <= last {
            true => file.text.clone(),
            false if name == "mod.rs" && is_there(dir) == Some(true) => earlier::stub(&file.text),
            false => return Ok(None),
        };
        for commit in self.commits[last + 1..]
            .iter()
            .rev()
            .filter(|_| file.commit <= last)
        {
            let own = commit.tests.iter().filter_map(|test| test.split_once("::"));
            let own = own.filter(|(module, _)| file.path == format!("{TESTS}/{module}.rs"));
            let tests: Vec<_> = own
                .map(|(_, name)| {
                    Addition::New(format!("fn {}(", name.rsplit(':').next().unwrap_or(name)))
                })
                .collect();
            for addition in tests
                .iter()
                .chain(commit.adds.get(&file.path).into_iter().flatten())
            {
                text = earlier::without(&text, addition)?;
            }
        }
        let is_ahead = |line: &&str| {
            earlier::module_in(line)
                .is_some_and(|module| is_there(&format!("{dir}/{module}")) == Some(false))
        };
        let text: String = text
            .split_inclusive('\n')
            .filter(|line| !is_ahead(line))
            .collect();
        Ok(Some(if text == file.text {
            text
        } else if file.path.starts_with(TESTS) {
            earlier::without_unused_imports(&earlier::without_unused_helpers(&text)?)
        } else {
            earlier::without_unused_imports(&text)
        }))
    }
}

/// Adds the line for `-Zlints`. The snapshot is a picture, in which every later line moves down.
fn update_z_help_snapshot(tree: &mut Tree, release: &Release) -> Result<()> {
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
    let features = tree.text(&release.path("src/cargo/core/features.rs"))?;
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
