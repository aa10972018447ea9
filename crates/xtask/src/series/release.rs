//! The upstream release that a series is for, and how that differs from the pinned one.

use std::path::Path;

use anyhow::{Context as _, Result, bail, ensure};
use cargo_zlints_vendor::{Pin, Tree, apply_patch};
use serde::Deserialize;

use crate::repository::{pin, read};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Release {
    #[serde(skip)]
    pub version: String,
    #[serde(skip)]
    is_pinned: bool,
    checksum: String,
    /// The starts of paths, here and there. The first that matches counts.
    paths: Vec<(String, String)>,
    /// Paths in Rust and versions in manifests, which are replaced in this order.
    names: Vec<(String, String)>,
    #[serde(default)]
    hook: Vec<Hook>,
    #[serde(default)]
    edit: Vec<Edit>,
}

/// A change to upstream that differs from ours.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Hook {
    /// A part of the name of its patch.
    patch: String,
    /// Text in the change of ours that it stands for, if any.
    instead_of: Option<String>,
    file: String,
    old: String,
    new: String,
}

/// A change to a file of ours.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edit {
    file: String,
    old: String,
    new: String,
}

/// Lines that a patch removes and adds in one place.
#[derive(Default)]
struct Change {
    before: Vec<String>,
    removed: String,
    added: String,
    after: Vec<String>,
}

impl Release {
    /// `None` is the pinned one.
    pub fn named(version: Option<&str>) -> Result<Release> {
        let Pin {
            version: pinned,
            checksum,
        } = pin()?;
        let Some(version) = version.filter(|version| *version != pinned) else {
            return Ok(Release {
                version: pinned,
                is_pinned: true,
                checksum,
                ..Release::default()
            });
        };
        let path = format!("crates/xtask/onto/{version}.toml");
        let text =
            read(&path).with_context(|| format!("the series has not been ported to {version}"))?;
        let release = toml::from_str(&text).with_context(|| format!("failed to parse `{path}`"))?;
        Ok(Release {
            version: version.to_owned(),
            ..release
        })
    }

    pub fn is_pinned(&self) -> bool {
        self.is_pinned
    }

    pub fn package(&self) -> Result<Tree> {
        let pin = Pin {
            version: self.version.clone(),
            checksum: self.checksum.clone(),
        };
        if self.is_pinned {
            pin.unpack()
        } else {
            pin.unpack_from_registry()
        }
    }

    /// Where this release has what the pinned one has at `path`.
    pub fn path(&self, path: &str) -> String {
        let moved = self
            .paths
            .iter()
            .find_map(|(old, new)| Some(format!("{new}{}", path.strip_prefix(old)?)));
        moved.unwrap_or(path.to_owned())
    }

    pub fn rename(&self, text: &str) -> String {
        self.names
            .iter()
            .fold(text.to_owned(), |text, (old, new)| text.replace(old, new))
    }

    /// A file of ours, for this release. Until it `is_whole`, an edit may have nothing to apply to.
    pub fn adapt(&self, path: &str, text: &str, is_whole: bool) -> Result<String> {
        let mut text = text.to_owned();
        for Edit { old, new, .. } in self.edit.iter().filter(|edit| edit.file == path) {
            ensure!(
                text.contains(old) || !is_whole,
                "`{path}` lacks `{}`, which the port edits",
                old.trim()
            );
            text = text.replace(old, new);
        }
        Ok(self
            .rename(&text)
            .replace("path = \"../lint-", "path = \"../cargo-lint-"))
    }

    pub fn apply(&self, tree: &mut Tree, patch: &Path) -> Result<()> {
        if self.is_pinned {
            return apply_patch(tree, patch);
        }
        let hooks: Vec<_> = self
            .hook
            .iter()
            .filter(|hook| patch.to_string_lossy().contains(&hook.patch))
            .collect();
        let is_replaced = |change: &Change| {
            let mut marks = hooks.iter().filter_map(|hook| hook.instead_of.as_ref());
            marks.any(|mark| change.added.contains(mark) || change.removed.contains(mark))
        };
        let mut misfits = Vec::new();
        for file in self.rename(&read(patch)?).split("\n+++ b/").skip(1) {
            let (path, diff) = file.split_once('\n').unwrap_or_default();
            let path = self.path(path);
            for change in changes(diff).iter().filter(|change| !is_replaced(change)) {
                match change.applied_to(tree.text(&path)?) {
                    Some(text) => tree.insert(&path, text),
                    None => {
                        misfits.push(format!("in `{path}`:\n{}{}", change.removed, change.added));
                    }
                }
            }
        }
        if !misfits.is_empty() {
            bail!(
                "these changes of `{}` have no one place in {}; give each a `[[hook]]`\n{}",
                patch.display(),
                self.version,
                misfits.concat()
            );
        }
        hooks
            .iter()
            .try_for_each(|hook| tree.replace(&hook.file, &hook.old, &hook.new))
    }
}

fn changes(diff: &str) -> Vec<Change> {
    let mut changes: Vec<Change> = Vec::new();
    for hunk in format!("\n{}", diff.split("diff --git ").next().unwrap_or(diff))
        .split("\n@@ ")
        .skip(1)
    {
        let (first, mut context) = (changes.len(), Vec::new());
        for (sign, line) in hunk
            .lines()
            .skip(1)
            .filter_map(|line| line.split_at_checked(1))
        {
            let line = format!("{line}\n");
            if sign == " " {
                changes[first..]
                    .last_mut()
                    .into_iter()
                    .for_each(|change| change.after.push(line.clone()));
                context.push(line);
                continue;
            }
            if !context.is_empty() || changes.len() == first {
                changes.push(Change {
                    before: std::mem::take(&mut context),
                    ..Change::default()
                });
            }
            let last = changes.len() - 1;
            *(if sign == "+" {
                &mut changes[last].added
            } else {
                &mut changes[last].removed
            }) += &line;
        }
    }
    changes
}

impl Change {
    /// With as much of its context as still stands together, and only where that is in one place.
    fn applied_to(&self, text: &str) -> Option<String> {
        let mut sizes: Vec<_> = (0..=self.before.len())
            .flat_map(|before| (0..=self.after.len()).map(move |after| (before, after)))
            .collect();
        sizes.sort_by_key(|(before, after)| std::cmp::Reverse(before + after));
        sizes.into_iter().find_map(|(before, after)| {
            let (before, after) = (
                self.before[self.before.len() - before..].concat(),
                self.after[..after].concat(),
            );
            let old = format!("\n{before}{}{after}", self.removed);
            (text.matches(&old).count() == 1)
                .then(|| text.replace(&old, &format!("\n{before}{}{after}", self.added)))
        })
    }
}
