//! Crate-root attributes, where every target agrees on them or a scope expresses them.

use std::collections::BTreeMap;
use std::path::Path;

use cargo_lint_table::flags::Flag;
use cargo_lint_table::scope::{Kind, Shape};
use itertools::Itertools as _;

use super::crate_root::{self, LintAttribute, When};
use super::{Draft, Migration, Moved, is_movable};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::units::kind_of;

/// One way in which a target is compiled.
pub struct Compilation<'a> {
    pub file: &'a Path,
    pub shape: Shape,
    has_cfg_test: bool,
}

/// The lint attributes of each crate root. A file that does not lex has none, and an error.
pub type Roots<'a> = BTreeMap<&'a Path, syn::Result<Vec<LintAttribute>>>;

pub fn compilations(package: &Package) -> Vec<Compilation<'_>> {
    let mut compilations = Vec::new();
    for target in package.targets() {
        let kind = kind_of(target);
        let modes: &[bool] = match kind {
            Kind::Lib | Kind::Bin | Kind::Example => &[false, true],
            Kind::Test | Kind::IntegrationTest | Kind::Bench => &[true],
            Kind::BuildScript => &[false],
        };
        let files = target
            .src_path()
            .path()
            .into_iter()
            .cartesian_product(modes);
        compilations.extend(files.map(|(file, &test)| Compilation {
            file,
            shape: Shape::new(kind, test),
            has_cfg_test: test,
        }));
    }
    compilations
}

pub fn read_roots<'p>(draft: &Draft<'_>, package: &'p Package) -> CargoResult<Roots<'p>> {
    let files = package
        .targets()
        .iter()
        .filter_map(|target| target.src_path().path());
    files
        .map(|file| {
            Ok((
                file,
                crate_root::parse(&draft.text(file)?.unwrap_or_default()),
            ))
        })
        .collect()
}

impl Compilation<'_> {
    pub fn attributes<'r>(&self, roots: &'r Roots<'_>) -> &'r [LintAttribute] {
        roots
            .get(self.file)
            .and_then(|root| root.as_deref().ok())
            .unwrap_or_default()
    }

    pub fn heeds(&self, attribute: &LintAttribute) -> bool {
        attribute.when == When::Always || (attribute.when == When::Test && self.has_cfg_test)
    }

    fn sets(&self, flag: &Flag, roots: &Roots<'_>) -> bool {
        let attributes = self
            .attributes(roots)
            .iter()
            .filter(|attribute| self.heeds(attribute));
        attributes
            .flat_map(|attribute| &attribute.lints)
            .any(|(_, moved)| moved.flag == *flag)
    }
}

pub fn migrate(migration: &mut Migration<'_>) -> CargoResult<()> {
    for package in migration.members.clone() {
        let roots = read_roots(&migration.draft, package)?;
        let attributes = roots.values().flatten().flatten();
        let flags = attributes
            .flat_map(|attribute| &attribute.lints)
            .map(|(_, moved)| moved.flag.clone());
        let flags = flags.filter(is_movable).unique().collect_vec();

        // Together the entries get tidier priorities, but one that can't move must not hold back the rest.
        let mut has_moved = try_moving(migration, package, &flags)?;
        if !has_moved {
            for flag in flags {
                has_moved |= try_moving(migration, package, &[flag])?;
            }
        }
        if has_moved {
            migration
                .moved
                .push(format!("lint attributes of `{}`", package.name()));
        }
        note_what_stays(migration, package)?;
    }
    Ok(())
}

fn try_moving(
    migration: &mut Migration<'_>,
    package: &Package,
    flags: &[Flag],
) -> CargoResult<bool> {
    let roots = read_roots(&migration.draft, package)?;
    let compilations = compilations(package);
    let scopes = flags
        .iter()
        .map(|flag| (flag, agreeing_scopes(flag, &compilations, &roots)))
        .collect_vec();

    let mut trial = migration.draft.clone();
    let mut moved: BTreeMap<Option<Kind>, Vec<Moved>> = BTreeMap::new();
    for (&file, attributes) in roots
        .iter()
        .filter_map(|(file, root)| Some((file, root.as_ref().ok()?)))
    {
        // The scopes that, between them, take an attribute's place in every compilation of its file.
        let replacements = |attribute: &LintAttribute, flag: &Flag| -> Option<Vec<Option<Kind>>> {
            let (_, scopes) = scopes.iter().find(|(wanted, _)| *wanted == flag)?;
            let users = compilations
                .iter()
                .filter(|compilation| compilation.file == file && compilation.heeds(attribute));
            let found = users.map(|user| {
                scopes
                    .iter()
                    .copied()
                    .find(|scope| user.shape.takes(*scope))
            });
            found
                .collect::<Option<Vec<_>>>()
                .filter(|found| !found.is_empty())
        };
        for attribute in attributes {
            for (_, lint) in &attribute.lints {
                for scope in replacements(attribute, &lint.flag)
                    .into_iter()
                    .flatten()
                    .unique()
                {
                    moved.entry(scope).or_default().push(lint.clone());
                }
            }
        }
        if let Some(text) = trial.text(file)? {
            let edited = crate_root::remove(&text, attributes, |attribute, flag| {
                replacements(attribute, flag).is_some()
            });
            trial.write(file, Some(edited))?;
        }
    }
    if moved.is_empty() {
        return Ok(false);
    }
    for (scope, moved) in &moved {
        migration.append(&mut trial, package, *scope, moved)?;
    }

    let shares_a_root = |member: &&Package| {
        member
            .targets()
            .iter()
            .filter_map(|target| target.src_path().path())
            .any(|file| roots.contains_key(file))
    };
    let affected = migration
        .members
        .iter()
        .copied()
        .filter(shares_a_root)
        .collect_vec();
    Ok(migration.attempt(trial, &affected)?.is_ok())
}

/// The scopes whose every compilation sets `flag`. The unscoped table, where it is one, comes first.
fn agreeing_scopes(
    flag: &Flag,
    compilations: &[Compilation<'_>],
    roots: &Roots<'_>,
) -> Vec<Option<Kind>> {
    let scopes = [None].into_iter().chain(Kind::ALL.map(Some));
    let agrees = |scope: &Option<Kind>| {
        let mut within = compilations
            .iter()
            .filter(|compilation| compilation.shape.takes(*scope));
        within.all(|compilation| compilation.sets(flag, roots))
    };
    scopes.filter(agrees).collect()
}

fn note_what_stays(migration: &mut Migration<'_>, package: &Package) -> CargoResult<()> {
    for (file, root) in read_roots(&migration.draft, package)? {
        let name = migration.name_of(file);
        match root {
            Err(error) => migration.leave(
                format!("the attributes of {name}"),
                &format!("it does not parse: {error}"),
            ),
            Ok(attributes) => {
                for attribute in attributes
                    .iter()
                    .filter(|attribute| !attribute.lints.is_empty())
                {
                    let why = match &attribute.when {
                        When::Other(condition) => {
                            format!("the table can't depend on `{condition}`")
                        }
                        When::Always | When::Test => {
                            "no scope gives the same targets the same levels".to_owned()
                        }
                    };
                    migration.leave(
                        format!("the attribute on line {} of {name}", attribute.line),
                        &why,
                    );
                }
            }
        }
    }
    Ok(())
}
