//! The pull requests and commits of the series, as `series.toml` describes them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use serde::Deserialize;

use crate::repository::{read, root};

/// Past these, the plan gets in the way of ordinary changes. Split a file instead of cutting it.
const MAX_CUT_FILES: usize = 20;
const MAX_PLAN_LINES: usize = 500;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Request {
    pub title: String,
    /// How many lines of Rust each commit may add, apart from tests.
    pub max_lines: Option<usize>,
    /// Pages, or `page#heading` sections, that the last commit adds.
    #[serde(default)]
    pub docs: Vec<String>,
    #[serde(rename = "commit")]
    pub commits: Vec<Commit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Commit {
    /// A part of the name of its patch, whose message it has unless it has its own.
    patch: Option<String>,
    #[serde(skip)]
    pub patch_file: Option<PathBuf>,
    pub message: Option<String>,
    #[serde(default)]
    pub files: Vec<String>,
    /// By file that came earlier: the statements, fields and arms that come only now, each
    /// identified by text in its first line.
    #[serde(default)]
    pub adds: BTreeMap<String, Vec<String>>,
    #[serde(default)]
    pub dependencies: Vec<String>,
}

pub fn requests() -> Result<Vec<Request>> {
    #[derive(Deserialize)]
    struct Plan {
        request: Vec<Request>,
    }
    let text = read("crates/xtask/series.toml")?;
    let mut requests = toml::from_str::<Plan>(&text)?.request;
    let mut patches = cargo_zlints_vendor::patch_files(&root().join("patches"))?.into_iter();
    let mut cut_files = 0;
    for commit in requests.iter_mut().flat_map(|request| &mut request.commits) {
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
        cut_files += commit.adds.len();
    }
    ensure!(
        patches.next().is_none(),
        "`series.toml` needs a commit for each patch"
    );
    ensure!(
        cut_files <= MAX_CUT_FILES && text.lines().count() <= MAX_PLAN_LINES,
        "`series.toml` may have at most {MAX_CUT_FILES} `adds` keys and {MAX_PLAN_LINES} lines"
    );
    Ok(requests)
}
