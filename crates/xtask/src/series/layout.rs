//! Where our files go in upstream's repository, and in which commit.

use anyhow::{Context as _, Result, ensure};
use cargo_zlints_vendor::Tree;
use walkdir::WalkDir;

use super::earlier;
use super::format::Formatter;
use super::plan::Commit;
use super::release::Release;
use crate::repository::{read, root};

/// Our directories, and the pinned upstream's for them.
const DIRECTORIES: [(&str, &str); 6] = [
    ("src/lints", "src/cargo/lints"),
    ("src/commands", "src/bin/cargo/commands"),
    ("crates/lint-table", "crates/cargo-lint-table"),
    ("crates/lint-source", "crates/cargo-lint-source"),
    ("crates/lint-baseline", "crates/cargo-lint-baseline"),
    (TESTS, TESTS),
];

const TESTS: &str = "tests/testsuite/zlints";
const Z_HELP_SNAPSHOT: &str = "tests/testsuite/cargo/z_help/stdout.term.svg";

/// The module that keeps the old names of our releases, which upstream never had.
const DEPRECATED: &str = "deprecated";

pub struct Layout<'a> {
    commits: &'a [&'a Commit],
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

impl OurFile {
    fn dir(&self) -> &str {
        self.path.rsplit_once('/').unwrap_or_default().0
    }

    fn declares_its_dir(&self) -> bool {
        let names = ["/mod.rs", "/lib.rs", "/main.rs"];
        names.iter().any(|name| self.path.ends_with(name))
    }

    /// Where the module or item that this file calls `path` would be, as a path with no extension.
    fn resolve(&self, path: &str) -> String {
        let own = match self.declares_its_dir() {
            true => self.dir(),
            false => self.path.trim_end_matches(".rs"),
        };
        let (first, rest) = path.split_once("::").unwrap_or((path, ""));
        let start = match (first, first.strip_prefix("cargo_lint_")) {
            ("self", _) => own.to_owned(),
            ("super", _) => own.rsplit_once('/').unwrap_or_default().0.to_owned(),
            ("crate", _) => self.path[..self.path.find("src/").unwrap_or(0)].to_owned() + "src",
            (_, Some(name)) => format!("crates/lint-{name}/src"),
            _ => format!("{own}/{first}"),
        };
        format!("{start}/{}", rest.replace("::", "/"))
    }
}

impl<'a> Layout<'a> {
    pub fn new(commits: &'a [&'a Commit], release: &'a Release) -> Result<Layout<'a>> {
        let mut files = Vec::new();
        for (ours, theirs) in DIRECTORIES {
            for entry in WalkDir::new(root().join(ours)).sort_by_file_name() {
                let entry = entry?;
                if !entry.file_type().is_file()
                    || entry
                        .path()
                        .file_stem()
                        .is_some_and(|stem| stem == DEPRECATED)
                {
                    continue;
                }
                let path = entry.path().strip_prefix(root())?;
                let path = path.to_string_lossy().replace('\\', "/");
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
        for commit in commits {
            for start in commit.files.iter().chain(commit.adds.keys()) {
                ensure!(
                    files.iter().any(|file| file.path.starts_with(start)),
                    "`series.toml` names `{start}`, which does not exist"
                );
            }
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
            let text = self.text_after(file, last);
            let Some(text) = text.with_context(|| format!("failed to lay out `{}`", file.path))?
            else {
                continue;
            };
            let is_whole = last + 1 == self.commits.len();
            let mut text = self.release.adapt(&file.path, &text, is_whole)?;
            if text != file.text && file.path.ends_with(".rs") {
                text = self.formatter.format(text)?;
            }
            tree.insert(&file.upstream_path, text);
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

    /// The tests that the commit at `position` adds to Cargo's suite, as filters.
    pub fn tests_of(&self, position: usize) -> Vec<String> {
        let own = self.files.iter().filter(|file| file.commit == position);
        let modules = own.filter_map(|file| {
            let module = file.path.strip_prefix(TESTS)?.strip_prefix('/')?;
            module.strip_suffix(".rs")
        });
        modules
            .map(|module| format!("zlints::{module}::"))
            .collect()
    }

    /// The files of the module or directory at `path`.
    fn files_of(&self, path: &str) -> impl Iterator<Item = &OurFile> {
        self.files.iter().filter(move |file| {
            let rest = file.path.strip_prefix(path);
            rest.is_some_and(|rest| rest == ".rs" || rest.starts_with('/'))
        })
    }

    /// Whether `path` is in a module of ours that has no file yet after the commit at `last`.
    fn is_absent(&self, path: &str, last: usize) -> bool {
        let ends = path.match_indices('/').map(|(end, _)| end);
        ends.chain([path.len()]).any(|end| {
            let first = self.files_of(&path[..end]).map(|file| file.commit).min();
            // An item of a `mod.rs` comes with that file.
            let parent = path[..end].rsplit_once('/').unwrap_or_default().0;
            let item = || Some(self.files_of(&format!("{parent}/mod")).next()?.commit);
            first.or_else(item).is_some_and(|first| first > last)
                || path[..end].ends_with(DEPRECATED)
        })
    }

    fn text_after(&self, file: &OurFile, last: usize) -> Result<Option<String>> {
        let mut text = file.text.clone();
        if file.commit <= last {
            let later = self.commits[last + 1..].iter();
            for start in later
                .filter_map(|commit| commit.adds.get(&file.path))
                .flatten()
            {
                text = earlier::without(&text, start)?;
            }
        } else if file.declares_its_dir() && !self.is_absent(file.dir(), last) {
            text = earlier::stub(&text);
        } else {
            return Ok(None);
        }
        if !file.path.ends_with(".rs") {
            return Ok(Some(text));
        }
        text = earlier::without_modules(&text, |path| self.is_absent(&file.resolve(path), last));

        let is_root = file.declares_its_dir() && {
            let parent = file.dir().rsplit_once('/').unwrap_or_default().0;
            let mut others = self.files.iter();
            !others.any(|other| other.declares_its_dir() && other.dir() == parent)
        };
        if is_root && self.files_of(file.dir()).any(|file| file.commit > last) {
            text = earlier::allowing_unused(&text);
        }
        Ok(Some(text))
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
