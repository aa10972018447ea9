//! The series for rust-lang/cargo: a commit for each feature, with its tests.
//!
//! It is assembled from this repository's own files, so nothing is kept twice.

pub mod build;
mod earlier;
mod format;
mod layout;
mod manifest;
mod plan;
pub mod release;
mod unstable_page;

use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context as _, Result, ensure};
use cargo_zlints_vendor::Tree;

use self::layout::Layout;
use self::plan::Request;
use self::release::Release;
use crate::checkout::{self, BASE};
use crate::repository::{cargo, git, read, remove_dir, run, stdout};

/// Upstream's repository after one more commit of the series.
pub struct Stage {
    tree: Tree,
    /// The published manifest, its lock file, and our crates' manifests, which inherit no version.
    standalone: Tree,
    message: Message,
    max_lines: Option<usize>,
    tests: Vec<String>,
    changes_crates: bool,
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
        for (path, text) in self.standalone.files() {
            tree.insert(path, text);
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
        oversized.extend(
            stage
                .max_lines
                .is_some_and(|max| added > max)
                .then(|| stage.subject()),
        );
    }
    ensure!(
        oversized.is_empty(),
        "these commits add more source than their `max_lines`: {oversized:#?}"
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
    fill_in_cover_letter(
        &output.join("0000-cover-letter.patch"),
        &package,
        &plan::requests()?,
    )?;
    println!("{}", output.display());
    Ok(())
}

pub fn stages(release: &Release) -> Result<Vec<Stage>> {
    let (package, requests) = (release.package()?, plan::requests()?);
    let commits: Vec<_> = requests
        .iter()
        .flat_map(|request| &request.commits)
        .collect();
    let mut layout = Layout::new(&commits, release)?;
    let mut hooked = as_repository(&package)?;
    let (mut stages, mut message) = (Vec::<Stage>::new(), Message::default());
    let (mut docs, mut dependencies) = (Vec::new(), Vec::new());
    for request in &requests {
        for (number, commit) in (1..).zip(&request.commits) {
            if let Some(patch) = &commit.patch_file {
                release.apply(&mut hooked, patch)?;
                message = Message::of(patch)?;
            }
            message.text = commit.message.clone().unwrap_or(message.text);
            if number == request.commits.len() {
                docs.extend_from_slice(&request.docs);
            }
            dependencies.extend_from_slice(&commit.dependencies);

            let mut tree = hooked.clone();
            layout.add_files(&mut tree, stages.len())?;
            unstable_page::add(&mut tree, &docs, release)?;
            let previous = stages.last().map_or(&package, |stage| &stage.standalone);
            let standalone = add_manifests(&mut tree, &package, previous, &dependencies, release)?;
            let mut paths = commit.files.iter().chain(commit.adds.keys());
            stages.push(Stage {
                tree,
                standalone,
                message: message.clone(),
                max_lines: request.max_lines,
                tests: layout.tests_of(stages.len()),
                changes_crates: paths.any(|path| path.starts_with("crates/")),
            });
        }
    }
    Ok(stages)
}

/// Gives `tree` the repository's manifests and lock file. Returns those that build on their own.
fn add_manifests(
    tree: &mut Tree,
    package: &Tree,
    previous: &Tree,
    dependencies: &[String],
    release: &Release,
) -> Result<Tree> {
    let crates = manifest::our_crates(tree);
    let mut standalone = tree.clone();
    standalone.retain(|path| path.starts_with(manifest::CRATES) && path.ends_with("/Cargo.toml"));
    let root = manifest::standalone(package, dependencies, &crates)?;
    standalone.insert("Cargo.toml", release.rename(&root));
    standalone.insert("Cargo.lock", previous.text("Cargo.lock")?);
    if !standalone.files().eq(previous.files()) {
        standalone.insert("Cargo.lock", updated_lock(tree, &standalone)?);
    }

    let root = manifest::for_repository(package, dependencies)?;
    tree.insert("Cargo.toml", release.rename(&root));
    for dir in &crates {
        manifest::adopt_crate(tree, dir)?;
    }
    let lock = manifest::lock_for_repository(package, standalone.text("Cargo.lock")?)?;
    tree.insert("Cargo.lock", lock);
    Ok(standalone)
}

/// The package alone, ready to build.
pub fn unpatched(release: &Release) -> Result<Tree> {
    let mut package = release.package()?;
    package.insert("Cargo.toml", manifest::standalone(&package, &[], &[])?);
    Ok(package)
}

/// Has Cargo add to the lock file in `manifests` what they need.
fn updated_lock(tree: &Tree, manifests: &Tree) -> Result<String> {
    let scratch = tempfile::tempdir()?;
    let mut roots = tree.clone();
    roots.retain(|path| path.ends_with("/lib.rs") || path.ends_with("/main.rs"));
    roots.write_to(scratch.path())?;
    manifests.write_to(scratch.path())?;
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

fn fill_in_cover_letter(path: &Path, package: &Tree, plan: &[Request]) -> Result<()> {
    let info = package.text(".cargo_vcs_info.json")?;
    let commit = info
        .split('"')
        .find(|word| word.len() == 40)
        .context("the package names no commit")?;
    let page = read("docs/upstream.md")?;
    let (mut requests, mut first) = (String::new(), 1);
    for request in plan {
        let last = first + request.commits.len() - 1;
        let numbers = if first == last {
            first.to_string()
        } else {
            format!("{first}-{last}")
        };
        let (issues, overlap) = upstream_context(&page, &request.title)?;
        requests += &format!(
            "  {numbers:6} {}\n         Answers: {issues}\n         In 0.100.0: {overlap}\n",
            request.title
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

/// The issues that a pull request answers, and what upstream already has, from their table in `page`.
fn upstream_context<'p>(page: &'p str, title: &str) -> Result<(&'p str, &'p str)> {
    let start = format!("| {title} | ");
    let row = page.lines().find_map(|line| line.strip_prefix(&start));
    row.and_then(|row| row.strip_suffix(" |")?.split_once(" | "))
        .with_context(|| format!("`docs/upstream.md` has no row for the pull request `{title}`"))
}
