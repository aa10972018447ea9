//! The patches as commits in a git checkout of upstream, and back.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use cargo_zlints_vendor::{Tree, patch_files};

use crate::repository::{self, cargo, git, pin, root, run, stdout};

/// The tag of unpatched upstream.
pub const BASE: &str = "base";

/// How many lines of upstream's Rust source the patches may add and remove, all together.
const HOOK_BUDGET: usize = 500;

pub fn checkout() -> Result<()> {
    let dir = checkout_dir();
    ensure!(
        !dir.exists(),
        "`upstream/` exists and may hold your work; export it, then delete it"
    );
    with_patches(&dir)?;
    println!(
        "`upstream/` has one commit per patch after the tag `{BASE}`; `cargo xtask export` writes them back"
    );
    Ok(())
}

pub fn export() -> Result<()> {
    let dir = checkout_dir();
    ensure!(
        dir.exists(),
        "there is no `upstream/`; run `cargo xtask checkout`"
    );
    let is_clean = stdout(git(&dir).args(["status", "--porcelain"]))?.is_empty();
    let is_on_branch = !stdout(git(&dir).args(["branch", "--show-current"]))?.is_empty();
    ensure!(
        is_clean && is_on_branch,
        "`upstream/` has uncommitted changes, or a rebase under way"
    );

    let exported = exported_patches(&dir)?;
    patch_files(&root().join("patches"))?
        .iter()
        .try_for_each(fs::remove_file)?;
    for (name, text) in exported {
        fs::write(root().join("patches").join(name), text)?;
    }
    Ok(())
}

pub fn check_export() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    with_patches(scratch.path())?;
    ensure!(
        exported_patches(scratch.path())? == read_patches(&root().join("patches"))?,
        "a fresh export differs from `patches/`; run `cargo xtask checkout` and `cargo xtask export`"
    );
    let counts = stdout(git(scratch.path()).args(["diff", "--numstat", BASE, "--", "*.rs"]))?;
    let counts = counts.lines().flat_map(|line| line.split('\t').take(2));
    let changed = counts.map(str::parse::<usize>).sum::<Result<usize, _>>()?;
    ensure!(
        changed < HOOK_BUDGET,
        "the patches change {changed} lines of upstream; move logic into `src/`"
    );
    println!("the patches change {changed} lines of upstream");
    Ok(())
}

pub fn upgrade(version: &str) -> Result<()> {
    checkout()?;
    let dir = checkout_dir();
    let manifest = repository::read("Cargo.toml")?;
    let lockfile = repository::read("Cargo.lock")?;
    let requirement = |version: &str| format!("package = \"cargo\", version = \"={version}\"");
    fs::write(
        root().join("Cargo.toml"),
        manifest.replace(&requirement(&pin()?.version), &requirement(version)),
    )?;
    let repinned =
        run(cargo(root()).args(["update", "--workspace"])).and_then(|()| pin()?.unpack());
    if repinned.is_err() {
        fs::write(root().join("Cargo.toml"), manifest)?;
        fs::write(root().join("Cargo.lock"), lockfile)?;
        repository::remove_dir(&dir)?;
    }
    let tree =
        repinned.with_context(|| format!("failed to pin cargo {version}; nothing was changed"))?;

    let old_base = stdout(git(&dir).args(["rev-parse", BASE]))?;
    run(git(&dir).args(["checkout", "--quiet", "--detach", BASE]))?;
    run(git(&dir).args(["rm", "-r", "--quiet", "."]))?;
    commit_base(&dir, &tree)?;
    run(git(&dir).args(["rebase", "--onto", BASE, &old_base, "main"]))
        .context("resolve the conflict in `upstream/`, run `git rebase --continue` there, then `cargo xtask export`")?;
    export()
}

/// Starts a repository whose one commit, tagged [`BASE`], is `tree`.
pub fn init(dir: &Path, tree: &Tree) -> Result<()> {
    fs::create_dir_all(dir)?;
    run(git(dir).args(["init", "--quiet", "--initial-branch=main"]))?;
    commit_base(dir, tree)
}

fn commit_base(dir: &Path, tree: &Tree) -> Result<()> {
    tree.write_to(dir)?;
    run(git(dir).args(["add", "--all", "--force"]))?;
    run(git(dir).args([
        "commit",
        "--quiet",
        "--message",
        &format!("cargo {}", pin()?.version),
    ]))?;
    stdout(git(dir).args(["tag", "--force", BASE])).map(drop)
}

fn checkout_dir() -> PathBuf {
    root().join("upstream")
}

fn with_patches(dir: &Path) -> Result<()> {
    init(dir, &pin()?.unpack()?)?;
    run(git(dir)
        .args(["am", "--quiet"])
        .args(patch_files(&root().join("patches"))?))
}

fn exported_patches(dir: &Path) -> Result<Vec<(String, String)>> {
    let scratch = tempfile::tempdir()?;
    let options = [
        "--quiet",
        "--zero-commit",
        "--no-signature",
        "--no-numbered",
        "--full-index",
        BASE,
    ];
    run(git(dir)
        .arg("format-patch")
        .args(options)
        .arg("--output-directory")
        .arg(scratch.path()))?;
    read_patches(scratch.path())
}

/// The name and text of each.
fn read_patches(dir: &Path) -> Result<Vec<(String, String)>> {
    let read = |path: PathBuf| {
        Ok((
            path.strip_prefix(dir)?.display().to_string(),
            repository::read(&path)?,
        ))
    };
    patch_files(dir)?.into_iter().map(read).collect()
}
