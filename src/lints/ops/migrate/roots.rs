//! The crate roots of a workspace, read once, and the ways in which each is compiled.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use cargo_lint_source::crate_root::{CrateRoot, LintAttribute};
use cargo_lint_source::moved::Moved;
use cargo_lint_table::scope::{Kind, Shape};
use itertools::Itertools as _;

use super::cause::Cause;
use super::{modules, reformat};
use crate::CargoResult;
use crate::core::{Edition, Package};
use crate::lints::compile::units::kind_of;
use crate::lints::edit::draft::Draft;
use crate::lints::edit::tree::Tree;
use crate::lints::paths::identity;

pub struct Roots {
    pub files: Vec<RootFile>,
    /// By member.
    pub compilations: Vec<Vec<Compilation>>,
}

pub struct RootFile {
    pub path: PathBuf,
    edition: Edition,
    /// The first member that has it.
    pub member: usize,
    pub root: CrateRoot,
    pub error: Option<String>,
    /// Why none of its attributes can move.
    pub blocker: Option<Cause>,
}

/// One way in which a target is compiled.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Compilation {
    /// `None` for all the roots that have no lint attribute.
    pub file: Option<usize>,
    pub shape: Shape,
    pub has_cfg_test: bool,
}

/// One lint in one attribute, by position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mention {
    pub file: usize,
    pub attribute: usize,
    pub lint: usize,
}

impl Roots {
    pub fn read(members: &[&Package], tree: &Tree) -> Roots {
        let mut files: Vec<RootFile> = Vec::new();
        let mut known = HashMap::new();
        let mut compilations = Vec::new();
        for (member, package) in members.iter().enumerate() {
            let mut own = Vec::new();
            for target in package.targets() {
                let Some(path) = target.src_path().path().map(identity) else {
                    continue;
                };
                let file = *known.entry(path.clone()).or_insert_with(|| {
                    let file = RootFile::read(path, target.edition(), member)?;
                    files.push(file);
                    Some(files.len() - 1)
                });
                if let Some(shared) = file.filter(|file| files[*file].member != member) {
                    files[shared].blocker = Some(Cause::UsedElsewhere);
                }
                let kind = kind_of(target);
                let modes: &[bool] = match kind {
                    Kind::Lib | Kind::Bin | Kind::Example => &[false, true],
                    Kind::Test | Kind::IntegrationTest | Kind::Bench => &[true],
                    Kind::BuildScript => &[false],
                };
                own.extend(modes.iter().map(|&test| Compilation {
                    file,
                    shape: Shape::new(kind, test),
                    has_cfg_test: test,
                }));
            }
            compilations.push(own.into_iter().unique().collect());
        }
        let paths = files.iter().map(|file| file.path.as_path()).collect();
        let used = modules::used_elsewhere(&paths, &tree.sources);
        for file in &mut files {
            if used.contains(&file.path) || tree.shared.contains(&file.path) {
                file.blocker = Some(Cause::UsedElsewhere);
            } else if file.root.is_generated() || tree.sources.binary_search(&file.path).is_err() {
                file.blocker = Some(Cause::NotSourceFile);
            }
        }
        Roots {
            files,
            compilations,
        }
    }

    /// The lints in the attributes of `file` that are not among `removed`, in order.
    pub fn mentions<'r>(
        &'r self,
        file: Option<usize>,
        removed: &'r BTreeSet<Mention>,
    ) -> impl Iterator<Item = Mention> + 'r {
        let all = file.into_iter().flat_map(|file| {
            let attributes = self.files[file].root.attributes.iter().enumerate();
            attributes.flat_map(move |(attribute, read)| {
                (0..read.lints.len()).map(move |lint| Mention {
                    file,
                    attribute,
                    lint,
                })
            })
        });
        all.filter(|mention| !removed.contains(mention))
    }

    pub fn attribute(&self, mention: Mention) -> &LintAttribute {
        &self.files[mention.file].root.attributes[mention.attribute]
    }

    pub fn lint(&self, mention: Mention) -> &Moved {
        &self.attribute(mention).lints[mention.lint]
    }

    /// Writes the sources without `removed`.
    pub fn write(&self, removed: &BTreeSet<Mention>, draft: &mut Draft<'_>) -> CargoResult<()> {
        for file in removed.iter().map(|mention| mention.file).dedup() {
            let RootFile { path, edition, .. } = &self.files[file];
            let format = |snippets: &[String]| reformat::rustfmt(snippets, path, *edition);
            draft.write(path, Some(self.text_without(file, removed, format)))?;
        }
        Ok(())
    }

    pub fn text_without(
        &self,
        file: usize,
        removed: &BTreeSet<Mention>,
        format: impl FnOnce(&[String]) -> Option<Vec<String>>,
    ) -> String {
        let is_removed = |attribute, lint| {
            removed.contains(&Mention {
                file,
                attribute,
                lint,
            })
        };
        self.files[file].root.without(is_removed, format)
    }
}

impl RootFile {
    /// `None` if the file is unreadable, or parses and has no lint attributes.
    fn read(path: PathBuf, edition: Edition, member: usize) -> Option<RootFile> {
        let parsed = match String::from_utf8(std::fs::read(&path).ok()?) {
            Ok(text) => {
                CrateRoot::parse(text).map_err(|error| format!("it does not parse: {error}"))
            }
            Err(_) => Err("it is not UTF-8".to_owned()),
        };
        let error = parsed.as_ref().err().cloned();
        let root = parsed.unwrap_or_default();
        (error.is_some() || !root.attributes.is_empty()).then_some(RootFile {
            path,
            edition,
            member,
            root,
            error,
            blocker: None,
        })
    }
}
