//! The commits of the series, as `series.toml` describes them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use serde::Deserialize;

use crate::repository::{read, root};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Commit {
    /// The title of the pull request that starts with this commit.
    pub request: Option<String>,
    /// A part of the name of its patch, whose message it has unless it has its own.
    patch: Option<String>,
    #[serde(skip)]
    pub patch_file: Option<PathBuf>,
    pub message: Option<String>,
    #[serde(default)]
    pub files: Vec<String>,
    /// By file, what it adds to files that came earlier.
    #[serde(default)]
    pub adds: BTreeMap<String, Vec<Addition>>,
    /// Tests in files that came earlier, as `module::name`.
    #[serde(default)]
    pub tests: Vec<String>,
    #[serde(default)]
    pub dependencies: Vec<String>,
    #[serde(default)]
    pub docs: Vec<String>,
    /// Words of its feature, which the docs of earlier commits must not have.
    #[serde(default)]
    pub words: Vec<String>,
}

/// An item, statement, field or arm, by text in its first line.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum Addition {
    New(String),
    /// With what stands in its place until then.
    Changed(String, String),
}

pub fn commits() -> Result<Vec<Commit>> {
    #[derive(Deserialize)]
    struct Plan {
        commit: Vec<Commit>,
    }
    let mut commits = toml::from_str::<Plan>(&read("crates/xtask/series.toml")?)?.commit;
    let mut patches = cargo_zlints_vendor::patch_files(&root().join("patches"))?.into_iter();
    for commit in &mut commits {
        ensure!(
            commit.patch.is_some() || commit.message.is_some(),
            "each commit in `series.toml` needs a `patch` or a `message`"
        );
        if let Some(name) = &commit.patch {
            let next = patches
                .next()
                .filter(|patch| patch.to_string_lossy().contains(name));
            commit.patch_file = Some(
                next.with_context(|| format!("`{name}` in `series.toml` is not the next patch"))?,
            );
        }
    }
    ensure!(
        patches.next().is_none(),
        "`series.toml` needs a commit for each patch"
    );
    Ok(commits)
}
