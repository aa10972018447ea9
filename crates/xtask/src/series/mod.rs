//! The series for rust-lang/cargo: each hook together with the code, tests and docs of its feature.
//!
//! It is assembled from this repository's own files, so nothing is kept twice.

mod layout;
mod manifest;
mod unstable_page;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use cargo_zlints_vendor::{self as vendor, Tree, man};
use serde::Deserialize;

use crate::checkout::{self, BASE};
use crate::repository::{self, cargo, git, pin, read, remove_dir, root, run, stdout};

#[derive(Deserialize)]
struct Plan {
    feature: Vec<Feature>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Feature {
    /// A part of the name of its patch.
    patch: String,
    files: Vec<String>,
    #[serde(default)]
    dependencies: Vec<String>,
    docs: Vec<String>,
}

/// Upstream's repository after one more commit of the series.
pub struct Stage {
    patch: PathBuf,
    tree: Tree,
    dependencies: Vec<String>,
}

pub fn write(verify: bool) -> Result<()> {
    let package = pin()?.unpack()?;
    let scratch = tempfile::tempdir()?;
    let dir = scratch.path();
    checkout::init(dir, &as_repository(&package)?)?;
    for stage in stages(&package)? {
        // This takes the patch's author, date and message, and then the rest joins the commit.
        run(git(dir).args(["am", "--quiet"]).arg(&stage.patch))?;
        stage.tree.write_to(dir)?;
        run(git(dir).args(["add", "--all", "--force"]))?;
        run(git(dir).args(["commit", "--quiet", "--amend", "--no-edit"]))?;
        if verify {
            println!(
                "checking {}",
                stdout(git(dir).args(["log", "-1", "--format=%s"]))?
            );
            lay_out(&stage.buildable(&package)?)?;
            run(cargo_in_tree().args(["check", "--workspace", "--all-targets"]))?;
        }
    }

    let output = series_dir().join("patches");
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
    fill_in_cover_letter(&output.join("0000-cover-letter.patch"), &package)?;
    println!("{}", output.display());
    Ok(())
}

pub fn stages(package: &Tree) -> Result<Vec<Stage>> {
    let features = toml::from_str::<Plan>(&read("crates/xtask/series.toml")?)?.feature;
    let patches = vendor::patch_files(&root().join("patches"))?;
    ensure!(
        features.len() == patches.len(),
        "`series.toml` needs one feature for each patch"
    );
    let files = layout::assign_files(&features)?;

    let mut hooked = as_repository(package)?;
    let mut stages = Vec::new();
    for (last, patch) in patches.into_iter().enumerate() {
        let name = &features[last].patch;
        ensure!(
            patch.to_string_lossy().contains(name),
            "`series.toml` has `{name}` for `{}`",
            patch.display()
        );
        vendor::apply_patch(&mut hooked, &patch)?;

        let mut tree = hooked.clone();
        let so_far = &features[..=last];
        layout::add_files(&mut tree, &files, last)?;
        let docs: Vec<_> = so_far.iter().flat_map(|feature| &feature.docs).collect();
        unstable_page::add(&mut tree, &docs)?;
        if docs.iter().any(|page| man::SOURCE.ends_with(*page)) {
            man::add_lints_page(&mut tree, &read(man::SOURCE)?);
        }
        let dependencies: Vec<_> = so_far
            .iter()
            .flat_map(|feature| feature.dependencies.clone())
            .collect();
        tree.insert(
            "Cargo.toml",
            manifest::for_repository(package, &dependencies)?,
        );
        stages.push(Stage {
            patch,
            tree,
            dependencies,
        });
    }
    Ok(stages)
}

impl Stage {
    /// The tree with a manifest that needs none of the crates that the package leaves out.
    pub fn buildable(&self, package: &Tree) -> Result<Tree> {
        buildable(&self.tree, package, &self.dependencies)
    }
}

pub fn buildable(tree: &Tree, package: &Tree, dependencies: &[String]) -> Result<Tree> {
    let mut tree = tree.clone();
    tree.insert("Cargo.toml", manifest::standalone(package, dependencies)?);
    tree.insert("Cargo.lock", package.text("Cargo.lock")?);
    Ok(tree)
}

/// Writes `tree` to the one place where trees are built.
pub fn lay_out(tree: &Tree) -> Result<()> {
    let dir = series_dir().join("tree");
    for entry in walkdir::WalkDir::new(&dir)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file())
    {
        let name = entry
            .path()
            .strip_prefix(&dir)?
            .to_string_lossy()
            .replace('\\', "/");
        if !tree.contains(&name) {
            fs::remove_file(entry.path())?;
        }
    }
    tree.write_to(&dir)
}

pub fn cargo_in_tree() -> std::process::Command {
    let mut cargo = cargo(&series_dir().join("tree"));
    cargo
        .env("CARGO_TARGET_DIR", series_dir().join("target"))
        .env("CARGO_PROFILE_DEV_DEBUG", "false");
    cargo
}

fn series_dir() -> PathBuf {
    repository::target_dir().join("series")
}

/// The package without what packaging added or changed.
fn as_repository(package: &Tree) -> Result<Tree> {
    let mut tree = package.clone();
    tree.insert("Cargo.toml", package.text("Cargo.toml.orig")?);
    tree.retain(|path| !["Cargo.toml.orig", "Cargo.lock", ".cargo_vcs_info.json"].contains(&path));
    Ok(tree)
}

fn fill_in_cover_letter(path: &Path, package: &Tree) -> Result<()> {
    let info = package.text(".cargo_vcs_info.json")?;
    let commit = info
        .split('"')
        .find(|word| word.len() == 40)
        .context("the package names no commit")?;
    let body = read("crates/xtask/cover-letter.txt")?.replace("{commit}", commit);
    let (subject, body) = body
        .split_once("\n\n")
        .context("the cover letter has no subject")?;
    let letter = read(path)?
        .replace("*** SUBJECT HERE ***", subject)
        .replace("*** BLURB HERE ***", body.trim_end());
    Ok(fs::write(path, letter)?)
}
