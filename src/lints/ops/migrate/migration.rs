//! A migration in progress, and how a step is tried and kept.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cargo_lint_source::crate_root::warns_against_edits;
use cargo_lint_table::flags::Flag;
use cargo_lint_table::merge::Stack;
use itertools::Itertools as _;

use super::cause::Cause;
use super::obstacle::Obstacle;
use super::resolver::Resolver;
use super::roots::{Mention, Roots};
use super::state::{ExternalSettings, State};
use super::verifier::Verifier;
use super::{Leniency, stock};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::checks::abbreviated_list;
use crate::lints::edit::draft::{Draft, PackageTables, Tables};
use crate::lints::edit::tree::{Tree, is_ignored};
use crate::lints::paths::identity;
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
    pub leniency: Leniency,
    /// The workspace's table at the start.
    pub policy: Stack,
    pub summary: Summary,
    /// How many trials have been kept.
    pub steps: usize,
}

#[derive(Default)]
pub(super) struct Summary {
    pub moved: Vec<String>,
    /// The flags that got no entry, since they had no effect.
    pub deleted: Vec<String>,
    pub warnings: Vec<String>,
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
        let is_generated = |path: &&Path| {
            let text = trial.draft.text(path).ok().flatten();
            text.is_some_and(|text| warns_against_edits(&text))
        };
        if let Some(path) = trial
            .draft
            .changed_since(&self.state.draft)
            .find(is_generated)
        {
            return Err(Obstacle::Generated(self.name_of(path)));
        }
        if self.is_portable && !stock::stays_plain(self, &tables, members) {
            return Err(Obstacle::NotPlain);
        }
        for (member, own) in members.iter().zip(&tables.packages) {
            self.verifier.verify(*member, &trial, &own.stack)?;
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
            ..self.state.clone()
        };
        let (before, steps) = (self.state.clone(), self.steps);
        let mut outcome = self.attempt(trial, &self.all_members());
        // Without `--portable`, a file or a list of flags is worth replacing for its own sake.
        if self.is_portable && self.undo_if_too_long(before, steps)? {
            outcome = Err(Obstacle::Longer);
        }
        Ok(outcome.map_err(|obstacle| obstacle.to_string()))
    }

    /// Goes back to `before`, which took `steps` trials, if the later ones were not worth making.
    pub(super) fn undo_if_too_long(
        &mut self,
        before: State<'a>,
        steps: usize,
    ) -> CargoResult<bool> {
        let is_too_long = self.is_too_long(&before, &self.state)?;
        if is_too_long {
            (self.state, self.steps) = (before, steps);
        }
        Ok(is_too_long)
    }

    /// Moves the settings of `files` together, since removing one exposes a parent directory's, or
    /// else each alone. `edit` returns the flags that had no effect.
    pub(super) fn move_files(
        &mut self,
        noun: &str,
        files: &[SettingsFile],
        edit: impl Fn(&Self, &mut Draft<'a>, &SettingsFile) -> CargoResult<Result<Vec<Flag>, String>>,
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
            let outcome = match edits.into_iter().collect::<Result<Vec<_>, _>>() {
                Ok(deleted) => self.attempt_everywhere(trial)?.map(|()| deleted),
                Err(why) => Err(why),
            };
            let names = batch.iter().map(|file| self.name_of(&file.path)).join(", ");
            match outcome {
                Ok(deleted) => {
                    self.summary.moved.push(format!("the {noun} of {names}"));
                    self.note_deleted(&deleted.concat(), &names);
                }
                Err(why) if batch.len() == 1 => self.leave(names, &why),
                Err(_) => continue,
            }
            if batch.len() == files.len() {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn note_deleted(&mut self, flags: &[Flag], file: &str) {
        let lines = flags
            .iter()
            .unique()
            .map(|flag| format!("`{flag}` from {file}, where it had no effect"));
        self.summary.deleted.extend(lines);
    }

    /// Why a file of settings is not the workspace's to edit or delete.
    pub(super) fn ownership_obstacle(&self, file: &Path) -> Option<&'static str> {
        let (root, file) = (identity(self.state.draft.ws.root()), identity(file));
        let config_dir = file.parent().filter(|dir| dir.ends_with(".cargo"));
        let is_linked = |path: &Path| self.tree.shared.contains(path);
        if !file.starts_with(&root) || is_linked(&file) || config_dir.is_some_and(is_linked) {
            Some("other workspaces may be using it")
        } else {
            is_ignored(&file, &root).then_some("git ignores the file, so it may be personal")
        }
    }

    /// Why settings stay if `packages`, which are not members, use them too.
    pub(super) fn non_member_obstacle(&self, packages: &[PathBuf]) -> Option<String> {
        (!packages.is_empty() && !self.leniency.ignores_non_members).then(|| {
            format!(
                "packages that are not workspace members would lose these settings: {}\n\
                 help: pass `--ignore-non-members` to go on without those packages",
                self.names_of(packages)
            )
        })
    }

    pub(super) fn warn_of_non_members(&mut self, packages: &[PathBuf], what: &str) {
        if !packages.is_empty() {
            let warning = format!("{what} will no longer apply to {}", self.names_of(packages));
            self.summary.warnings.push(warning);
        }
    }

    fn names_of(&self, paths: &[PathBuf]) -> String {
        abbreviated_list(paths.iter().map(|path| self.name_of(path)).collect())
    }

    pub(super) fn leave(&mut self, what: String, why: &str) {
        self.summary
            .left
            .entry(why.to_owned())
            .or_default()
            .insert(what);
    }

    pub(super) fn name_of(&self, file: &Path) -> String {
        format!("`{}`", report::file_name(file, self.state.draft.ws))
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
