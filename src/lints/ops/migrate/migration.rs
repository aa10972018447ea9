//! A migration in progress, and how a step is tried and kept.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use itertools::Itertools as _;

use super::cause::Cause;
use super::resolver::Resolver;
use super::roots::{Mention, Roots};
use super::state::{ExternalSettings, State};
use super::verifier::{Obstacle, Verifier};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::edit::draft::{Draft, PackageTables, Tables};
use crate::lints::edit::tree::Tree;
use crate::lints::report;

pub(super) struct Migration<'a> {
    pub state: State<'a>,
    /// A member is identified by its index here.
    pub members: Vec<&'a Package>,
    pub tree: &'a Tree,
    pub roots: &'a Roots,
    pub resolver: &'a Resolver<'a>,
    pub verifier: &'a Verifier<'a>,
    pub is_portable: bool,
    pub summary: Summary,
    /// How many trials have been kept.
    pub steps: usize,
}

#[derive(Default)]
pub(super) struct Summary {
    pub moved: Vec<String>,
    /// The files, lists and tables that stay, by the reason.
    pub left: BTreeMap<String, BTreeSet<String>>,
    pub attributes: BTreeMap<Mention, Cause>,
}

impl<'a> Migration<'a> {
    pub(super) fn tables(&self) -> CargoResult<Tables> {
        self.state.draft.tables(&self.members)
    }

    pub(super) fn all_members(&self) -> Vec<usize> {
        (0..self.members.len()).collect()
    }

    /// Keeps `trial` if it changes nothing for `members`.
    pub(super) fn attempt(&mut self, trial: State<'a>, members: &[usize]) -> Result<(), Obstacle> {
        let packages = members
            .iter()
            .map(|member| self.members[*member])
            .collect_vec();
        let tables = trial
            .draft
            .try_tables(&packages)
            .map_err(|problems| Obstacle::Invalid(problems[0].title.clone()))?;
        if tables.workspace.is_none() && tables.packages.iter().any(PackageTables::inherits) {
            return Err(Obstacle::Invalid(
                "there would be nothing to inherit".to_owned(),
            ));
        }
        for (member, own) in members.iter().zip(&tables.packages) {
            self.verifier
                .verify(*member, &trial, &own.stack, self.is_portable)?;
        }
        self.state = trial;
        self.steps += 1;
        Ok(())
    }

    /// Like [`Self::attempt`] for the whole workspace, where files other than manifests may have changed.
    pub(super) fn attempt_everywhere(
        &mut self,
        draft: Draft<'a>,
    ) -> CargoResult<Result<(), String>> {
        let external = ExternalSettings::read(&draft, &self.members, Some(&self.state.external))?;
        let trial = State {
            draft,
            external,
            removed: self.state.removed.clone(),
        };
        Ok(self
            .attempt(trial, &self.all_members())
            .map_err(|obstacle| obstacle.to_string()))
    }

    /// Moves the settings of `files` together, since removing one exposes a parent directory's, or
    /// else each alone.
    pub(super) fn move_files(
        &mut self,
        noun: &str,
        files: &[SettingsFile],
        edit: impl Fn(&Self, &mut Draft<'a>, &SettingsFile) -> CargoResult<Result<(), String>>,
    ) -> CargoResult<()> {
        let batches = [files]
            .into_iter()
            .filter(|files| files.len() > 1)
            .chain(files.chunks(1));
        for batch in batches {
            let mut trial = self.state.draft.clone();
            let edits: Vec<_> = batch
                .iter()
                .map(|file| edit(self, &mut trial, file))
                .try_collect()?;
            let outcome = match edits.into_iter().collect() {
                Ok(()) => self.attempt_everywhere(trial)?,
                Err(why) => Err(why),
            };
            let names = batch.iter().map(|file| self.name_of(&file.path)).join(", ");
            match outcome {
                Ok(()) => self.summary.moved.push(format!("the {noun} of {names}")),
                Err(why) if batch.len() == 1 => self.leave(names, &why),
                Err(_) => continue,
            }
            if batch.len() == files.len() {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn leave(&mut self, what: String, why: &str) {
        self.summary
            .left
            .entry(why.to_owned())
            .or_default()
            .insert(what);
    }

    pub(super) fn name_of(&self, file: &Path) -> String {
        format!(
            "`{}`",
            report::relative(file, self.state.draft.ws.gctx().cwd())
        )
    }
}

/// A file that a tool finds by looking upwards from a package.
pub(super) struct SettingsFile {
    pub path: PathBuf,
    pub users: Vec<usize>,
}

impl SettingsFile {
    /// `nearest` has the file of each member.
    pub(super) fn group(nearest: Vec<Option<PathBuf>>) -> Vec<SettingsFile> {
        let found = nearest
            .into_iter()
            .enumerate()
            .filter_map(|(member, file)| Some((file?, member)));
        found
            .into_group_map()
            .into_iter()
            .sorted()
            .map(|(path, users)| SettingsFile { path, users })
            .collect()
    }
}

/// Deletes a settings file that has nothing but comments left, and returns those.
pub(super) fn delete_if_empty(draft: &mut Draft<'_>, file: &Path) -> CargoResult<Vec<String>> {
    let text = draft.text(file)?.unwrap_or_default();
    let text = text.trim_start_matches('\u{feff}');
    // To delete what a link points to would affect the link's other users.
    if file.is_symlink()
        || !text
            .parse::<toml::Table>()
            .is_ok_and(|rest| rest.is_empty())
    {
        return Ok(Vec::new());
    }
    draft.write(file, None)?;
    Ok(cargo_lint_table::comments::lines_in(text))
}
