//! Writes settings into the one table that gives them to all their users.

use std::path::Path;
use std::rc::Rc;

use cargo_lint_source::moved::Moved;
use cargo_lint_table::catalog::Catalog;
use cargo_lint_table::comments::{Comments, lines_in};
use cargo_lint_table::edit::{Editor, Fields, pairs};
use cargo_lint_table::flags::Flag;
use cargo_lint_table::layer::{Address, Entry, Root};
use cargo_lint_table::migrate::entries_after;
use cargo_lint_table::name::LintId;
use cargo_lint_table::scope::{Kind, Shape};
use cargo_lint_table::source::printable;
use itertools::Itertools as _;

use super::migration::Migration;
use super::resolver::Resolved;
use crate::CargoResult;
use crate::lints::checks::abbreviated_list;
use crate::lints::edit::draft::Draft;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Destination {
    Workspace,
    Member(usize),
}

impl<'a> Migration<'a> {
    /// The table for what `users` share, or why there is none. A setting is never copied.
    pub fn destination(
        &self,
        trial: &mut Draft<'_>,
        users: &[usize],
    ) -> CargoResult<Result<Destination, String>> {
        if let [only] = users {
            return Ok(Ok(Destination::Member(*only)));
        }
        let tables = trial.tables(&self.members)?;
        let not_inheriting = users
            .iter()
            .filter(|user| !tables.packages[**user].inherits());
        let not_inheriting = not_inheriting
            .map(|user| format!("`{}`", self.members[*user].name()))
            .collect_vec();
        if !not_inheriting.is_empty() && !tables.is_workspace_blank() {
            return Ok(Err(format!(
                "each member that does not inherit the workspace's table would need a copy: {}",
                abbreviated_list(not_inheriting)
            )));
        }
        self.share(trial, users)?;
        Ok(Ok(Destination::Workspace))
    }

    /// Makes `inheritors` inherit the workspace's table.
    pub fn share(&self, trial: &mut Draft<'_>, inheritors: &[usize]) -> CargoResult<()> {
        let tables = trial.tables(&self.members)?;
        for (member, (package, own)) in self.members.iter().zip(&tables.packages).enumerate() {
            if inheritors.contains(&member) && !own.inherits() {
                trial.edit(package.manifest_path(), |editor| editor.inherit())?;
            } else if own.own.is_none() && tables.workspace.is_none() {
                // An empty `[lints]` marks the member as not meant to inherit.
                trial.edit(package.manifest_path(), |editor| {
                    editor.ensure_root(Root::Lints);
                })?;
            }
        }
        Ok(())
    }

    pub fn table_of(&self, destination: Destination) -> (&'a Path, Root) {
        match destination {
            Destination::Workspace => (self.state.draft.ws.root_manifest(), Root::WorkspaceLints),
            Destination::Member(member) => (self.members[member].manifest_path(), Root::Lints),
        }
    }

    /// Writes `moved` so that, for each of `users`, it applies after the existing entries.
    ///
    /// Returns the flags that get no entry, since later ones override them.
    pub fn append(
        &self,
        trial: &mut Draft<'_>,
        destination: Destination,
        users: &[usize],
        scope: Option<Kind>,
        moved: &[Moved],
    ) -> CargoResult<Vec<Flag>> {
        let (Some(&first), false) = (users.first(), moved.is_empty()) else {
            return Ok(Vec::new());
        };
        let tables = trial.tables(&users.iter().map(|user| self.members[*user]).collect_vec())?;
        let shapes = match scope {
            Some(_) => Shape::all().filter(|shape| shape.takes(scope)).collect(),
            None => vec![Shape::default()],
        };
        let resolved = users.iter().zip(&tables.packages).cartesian_product(shapes);
        let resolved =
            resolved.map(|((user, own), shape)| self.resolver.resolve(*user, &own.stack, shape));
        let resolved = resolved.unique_by(Rc::as_ptr).collect_vec();
        let (entries, dropped) = new_entries(moved, &resolved, self.resolver.catalog(first));
        let (manifest, root) = self.table_of(destination);
        let address = |id: &LintId| Address {
            root,
            scope,
            tool: id.tool.clone(),
        };
        trial.edit(manifest, |editor| {
            for NewEntry {
                id,
                fields,
                comments,
            } in &entries
            {
                let address = address(id);
                editor.set(&address, &id.name, fields);
                if let Some(key) = editor.spellings(&address, &id.name).last() {
                    let comments = without_repetition(editor, &address, comments);
                    editor.annotate(&address.keys(), key, &comments);
                }
            }
            for lost in &dropped {
                let lines = overridden_comment(lost, &editor.text());
                editor.keep_at_end(&address(&lost.flag.id).keys(), &lines);
            }
        })?;
        let dropped = dropped.iter().map(|lost| lost.flag.clone()).collect();
        if destination != Destination::Workspace {
            return Ok(dropped);
        }

        // A member's entry of the same name was overridden, and would now win.
        for (user, own) in users.iter().zip(&tables.packages) {
            let own = own.own.iter().flat_map(|own| own.entries());
            for old in own.filter(|old| old.address.scope == scope) {
                if let Some(new) = entries.iter().find(|new| new.id == old.id) {
                    trial.edit(self.members[*user].manifest_path(), |editor| {
                        supersede(editor, old, &new.fields);
                    })?;
                }
            }
        }
        Ok(dropped)
    }
}

struct NewEntry {
    id: LintId,
    fields: Fields,
    comments: Comments,
}

/// The entries that apply `moved` after all of `resolved`, and the settings that no entry mentions.
fn new_entries<'m>(
    moved: &'m [Moved],
    resolved: &[Rc<Resolved>],
    catalog: &Catalog,
) -> (Vec<NewEntry>, Vec<&'m Moved>) {
    let existing = resolved
        .iter()
        .flat_map(|resolved| &resolved.plan.steps)
        .collect_vec();
    let flags = moved.iter().map(|moved| moved.flag.clone()).collect_vec();
    let entries = entries_after(&existing, &flags, catalog);
    let is_dropped = |moved: &&Moved| entries.iter().all(|(flag, _)| *flag != moved.flag);
    let dropped = moved.iter().filter(is_dropped).collect_vec();

    let mut written = Vec::new();
    for (flag, priority) in entries.iter().cloned() {
        let mut old = resolved
            .iter()
            .filter_map(|resolved| resolved.table.settings.get(&flag.id));
        let is_implied = old.clone().all(|setting| setting.priority() == priority)
            && (priority == 0 || (resolved.len() == 1 && old.next().is_some()));
        let (reason, comments) =
            reason_and_comments(moved.iter().filter(|moved| moved.flag == flag));
        let fields = Fields {
            level: Some(flag.level),
            priority: (!is_implied).then_some(priority),
            reason,
        };
        written.push(NewEntry {
            id: flag.id,
            fields,
            comments,
        });
    }
    (written, dropped)
}

/// Removes a member's entry, or gives it the workspace's `fields` if it has anything else to keep.
fn supersede(editor: &mut Editor, entry: &Entry, fields: &Fields) {
    let (path, key) = (entry.address.keys(), &entry.key.value);
    let is_bare = entry.reason.is_none()
        && entry.gate.is_none()
        && entry.check_cfg.is_empty()
        && entry.options.is_empty();
    if is_bare && editor.comments(&path, key).is_empty() {
        editor.take(&path, key);
    } else {
        let fields = Fields {
            reason: None,
            ..fields.clone()
        };
        editor.set(&entry.address, &entry.id.name, &fields);
    }
}

/// The reason and the comments of the one entry that replaces all of `sources`.
fn reason_and_comments<'m>(
    sources: impl Iterator<Item = &'m Moved> + Clone,
) -> (Option<String>, Comments) {
    let mut comments = Comments::default();
    sources
        .clone()
        .for_each(|source| comments.absorb(&source.comments));
    if comments.trailing.len() > 1 {
        comments.heading.append(&mut comments.trailing);
    }
    let reasons = sources
        .filter_map(|source| source.reason.as_ref())
        .unique()
        .collect_vec();
    if let [only] = reasons[..] {
        return (Some(only.clone()), comments);
    }
    comments.heading.extend(
        reasons
            .iter()
            .map(|reason| format!(" {}", printable(reason))),
    );
    (None, comments)
}

/// `comments` without a heading that another table of the file has already.
fn without_repetition(editor: &mut Editor, address: &Address, comments: &Comments) -> Comments {
    let mut comments = comments.clone();
    if comments.heading.is_empty() {
        return comments;
    }
    let path = address.keys();
    let keys = editor
        .table(&path)
        .map(|table| pairs(table))
        .unwrap_or_default();
    let is_here = keys
        .iter()
        .any(|(key, _)| editor.comments(&path, key).heading == comments.heading);
    if !is_here && is_written(&comments.heading, &editor.text()) {
        comments.heading.clear();
    }
    comments
}

fn is_written(comment: &[String], text: &str) -> bool {
    !comment.is_empty()
        && lines_in(text)
            .windows(comment.len())
            .any(|lines| lines == comment)
}

/// What is left of a flag that another one overrode: those of its comments that `text` lacks.
fn overridden_comment(moved: &Moved, text: &str) -> Vec<String> {
    let Comments {
        detached,
        heading,
        trailing,
    } = moved.comments.clone();
    let reason = moved
        .reason
        .iter()
        .map(|reason| format!(" {}", printable(reason)));
    let comments = [detached, heading, trailing, reason.collect()].into_iter();
    let mut lines = comments
        .filter(|comment| !is_written(comment, text))
        .concat();
    if !lines.is_empty() {
        lines.insert(
            0,
            format!(" There was `{}`, which had no effect.", moved.flag),
        );
    }
    lines
}
