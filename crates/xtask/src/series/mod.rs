//! The series for rust-lang/cargo: small commits, each with the tests and docs of its feature.
//!
//! It is assembled from this repository's own files, so nothing is kept twice.

pub mod build;
mod earlier;
mod earlier_docs;
mod layout;
mod manifest;
mod plan;
pub mod release;
mod unstable_page;

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context as _, Result, ensure};
use cargo_zlints_vendor::Tree;

use self::layout::Layout;
use self::release::Release;
use crate::checkout::{self, BASE};
use crate::repository::{cargo, git, read, remove_dir, run, stdout};

/// How many lines of Rust a commit may add, tests aside.
const COMMIT_BUDGET: usize = 900;

/// Upstream's repository after one more commit of the series.
pub struct Stage {
    tree: Tree,
    /// The published manifest and its lock file, with what this commit needs.
    standalone: Standalone,
    message: Message,
    request: Option<String>,
    tests: Vec<String>,
    changes_engine: bool,
}

#[derive(Clone)]
struct Standalone {
    manifest: String,
    /// The engine's manifest, which inherits no version.
    engine: Option<String>,
    lock: String,
}

#[derive(Clone, Default)]
struct Message {
    author: String,
    date: String,
    text: String,
}

impl Stage {
    fn subject(&self) -> &str {
        self.message.text.lines().next().unwrap_or_default()
    }

    /// The tree with a manifest that needs none of the crates that the package leaves out.
    pub fn buildable(&self) -> Tree {
        let mut tree = self.tree.clone();
        tree.insert("Cargo.toml", &*self.standalone.manifest);
        tree.insert("Cargo.lock", &*self.standalone.lock);
        if let Some(engine) = &self.standalone.engine {
            tree.insert(manifest::ENGINE_MANIFEST, &**engine);
        }
        tree
    }
}

pub fn write(stages: &[Stage], release: &Release) -> Result<()> {
    let package = release.package()?;
    let scratch = tempfile::tempdir()?;
    let dir = scratch.path();
    // A tree has no modes, and `git am` warns of a patch that expects another.
    #[cfg(unix)]
    File::create(dir.join(manifest::PUBLISH_SCRIPT))?
        .set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
    checkout::init(dir, &as_repository(&package)?)?;
    let mut oversized = Vec::new();
    for stage @ Stage { tree, message, .. } in stages {
        tree.write_to(dir)?;
        run(git(dir).args(["add", "--all", "--force"]))?;
        run(git(dir).args([
            "commit",
            "--quiet",
            "--author",
            &message.author,
            "--date",
            &message.date,
            "--message",
            &message.text,
        ]))?;
        let counts = stdout(git(dir).args([
            "diff",
            "--numstat",
            "HEAD^",
            "--",
            "*.rs",
            ":!tests",
            ":!*/tests/*",
        ]))?;
        let added = counts
            .lines()
            .filter_map(|line| line.split('\t').next()?.parse::<usize>().ok())
            .sum::<usize>();
        println!("{added:4} {}", stage.subject());
        oversized.extend((added > COMMIT_BUDGET).then(|| stage.subject()));
    }
    ensure!(
        oversized.is_empty(),
        "these commits add more than {COMMIT_BUDGET} lines of source: {oversized:#?}"
    );

    let output = build::series_dir(release).join("patches");
    remove_dir(&output)?;
    let options = [
        "--quiet",
        "--cover-letter",
        "--zero-commit",
        "--no-signature",
        BASE,
    ];
    run(git(dir)
        .arg("format-patch")
        .args(options)
        .arg("--output-directory")
        .arg(&output))?;
    fill_in_cover_letter(&output.join("0000-cover-letter.patch"), &package, stages)?;
    println!("{}", output.display());
    Ok(())
}

pub fn stages(release: &Release) -> Result<Vec<Stage>> {
    let (package, commits) = (release.package()?, plan::commits()?);
    let mut layout = Layout::new(&commits, release)?;
    let mut hooked = as_repository(&package)?;
    let mut locks: HashMap<(String, Option<String>), String> = HashMap::new();
    let (mut stages, mut message) = (Vec::<Stage>::new(), Message::default());
    for (last, commit) in commits.iter().enumerate() {
        if let Some(patch) = &commit.patch_file {
            release.apply(&mut hooked, patch)?;
            message = Message::of(patch)?;
        }
        message.text = commit.message.clone().unwrap_or(message.text);
        let mut tree = hooked.clone();
        layout.add_files(&mut tree, last)?;
        let (so_far, later) = commits.split_at(last + 1);
        unstable_page::add(&mut tree, so_far, later, release)?;

        let dependencies: Vec<_> = so_far
            .iter()
            .flat_map(|commit| commit.dependencies.clone())
            .collect();
        let engine = tree.text(manifest::ENGINE_MANIFEST).ok().map(str::to_owned);
        let manifest = release.rename(&manifest::standalone(
            &package,
            &dependencies,
            engine.is_some(),
        )?);
        let key = (manifest.clone(), engine.clone());
        if !locks.contains_key(&key) {
            let before = stages
                .last()
                .map_or(package.text("Cargo.lock")?, |stage| &stage.standalone.lock);
            locks.insert(key.clone(), updated_lock(&tree, &manifest, before)?);
        }
        tree.insert(
            "Cargo.toml",
            release.rename(&manifest::for_repository(&package, &dependencies)?),
        );
        if engine.is_some() {
            manifest::adopt_engine(&mut tree)?;
        }
        tree.insert(
            "Cargo.lock",
            manifest::lock_for_repository(&package, &locks[&key])?,
        );
        let changes_engine = commit
            .files
            .iter()
            .chain(commit.adds.keys())
            .any(|path| path.starts_with("crates/"));
        let standalone = Standalone {
            manifest,
            engine,
            lock: locks[&key].clone(),
        };
        stages.push(Stage {
            tree,
            standalone,
            message: message.clone(),
            request: commit.request.clone(),
            tests: layout.tests_of(last),
            changes_engine,
        });
    }
    Ok(stages)
}

/// The package alone, ready to build.
pub fn unpatched(release: &Release) -> Result<Tree> {
    let mut package = release.package()?;
    package.insert("Cargo.toml", manifest::standalone(&package, &[], false)?);
    Ok(package)
}

/// Has Cargo add to `lock` what `manifest` needs.
fn updated_lock(tree: &Tree, manifest: &str, lock: &str) -> Result<String> {
    let scratch = tempfile::tempdir()?;
    let mut tree = tree.clone();
    tree.retain(|path| {
        path.starts_with("crates/") || path.ends_with("/lib.rs") || path.ends_with("/main.rs")
    });
    tree.insert("Cargo.toml", manifest);
    tree.insert("Cargo.lock", lock);
    tree.write_to(scratch.path())?;
    run(cargo(scratch.path()).args(["update", "--workspace", "--quiet"]))?;
    read(scratch.path().join("Cargo.lock"))
}

impl Message {
    fn of(patch: &Path) -> Result<Message> {
        let scratch = tempfile::tempdir()?;
        let headers = stdout(
            git(scratch.path())
                .args(["mailinfo", "body", "diff"])
                .stdin(File::open(patch)?),
        )?;
        let header = |name: &str| {
            headers
                .lines()
                .find_map(|line| line.strip_prefix(name))
                .with_context(|| format!("`{}` has no `{name}`", patch.display()))
        };
        Ok(Message {
            author: format!("{} <{}>", header("Author: ")?, header("Email: ")?),
            date: header("Date: ")?.to_owned(),
            text: format!(
                "{}\n\n{}",
                header("Subject: ")?,
                read(scratch.path().join("body"))?
            ),
        })
    }
}

/// The package without what packaging added or changed.
fn as_repository(package: &Tree) -> Result<Tree> {
    let mut tree = package.clone();
    tree.insert("Cargo.toml", package.text("Cargo.toml.orig")?);
    tree.insert(
        "Cargo.lock",
        manifest::lock_for_repository(package, package.text("Cargo.lock")?)?,
    );
    tree.retain(|path| !["Cargo.toml.orig", ".cargo_vcs_info.json"].contains(&path));
    Ok(tree)
}

fn fill_in_cover_letter(path: &Path, package: &Tree, stages: &[Stage]) -> Result<()> {
    let info = package.text(".cargo_vcs_info.json")?;
    let commit = info
        .split('"')
        .find(|word| word.len() == 40)
        .context("the package names no commit")?;
    let (mut requests, mut first) = (String::new(), 1);
    for request in stages.chunk_by(|_, next| next.request.is_none()) {
        let last = first + request.len() - 1;
        let numbers = if first == last {
            first.to_string()
        } else {
            format!("{first}-{last}")
        };
        requests += &format!(
            "  {numbers:6} {}\n",
            request[0].request.as_deref().unwrap_or_default()
        );
        first = last + 1;
    }
    let body = read("crates/xtask/cover-letter.txt")?
        .replace("{commit}", commit)
        .replace("{requests}\n", &requests);
    let (subject, body) = body
        .split_once("\n\n")
        .context("the cover letter has no subject")?;
    let letter = read(path)?
        .replace("*** SUBJECT HERE ***", subject)
        .replace("*** BLURB HERE ***", body.trim_end());
    Ok(fs::write(path, letter)?)
}
