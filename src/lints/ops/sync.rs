//! `cargo lints sync`: generates `[lints]` tables and `clippy.toml` files for stock Cargo.

use std::path::Path;

use anyhow::{anyhow, bail};
use cargo_lint_table::checks::Stale;
use cargo_lint_table::generate::{move_to_source, write_plain};
use cargo_lint_table::name::Level;
use cargo_lint_table::plain::{Change, Mismatch};
use cargo_lint_table::problem::Problem;
use cargo_lint_table::tool_table;
use cargo_util_terminal::Verbosity;
use itertools::Itertools as _;

use super::VcsGuard;
use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::checks::{self, counted};
pub use crate::lints::deprecated::sync::*;
use crate::lints::edit::draft::Draft;
use crate::lints::generated::compare;
use crate::lints::generated::comparison::{Comparison, Outdated, ToolTableUpdate, Update};
use crate::lints::generated::memo::Memo;
use crate::lints::report;
use crate::lints::tools::Toolbox;

pub struct SyncOptions {
    pub check: bool,
    pub dry_run: bool,
    pub guard: VcsGuard,
}

pub fn sync(ws: &Workspace<'_>, options: &SyncOptions) -> CargoResult<()> {
    let gctx = ws.gctx();
    let rustc = gctx.load_global_rustc(Some(ws))?;
    let toolbox = Toolbox::new(gctx, &rustc, Some(ws));
    let mut draft = Draft::new(ws);
    let comparison = compare(&draft, &draft.member_tables()?, &toolbox, false)?;
    if options.check {
        print(&comparison, Level::Deny, ws)?;
        if !comparison.outdated.is_empty() {
            bail!(
                "{} out of date",
                counted(comparison.outdated.len(), "generated setting")
            );
        }
    }
    apply(&comparison, &mut draft)?;
    draft.commit(options.dry_run, Some(options.guard))?;
    print_overwritten(&comparison, ws)?;
    if !options.check {
        print_limits(&draft, &toolbox, options.dry_run)?;
    }
    if draft.is_empty() {
        gctx.shell()
            .status("Fresh", "the plain tables are up to date")?;
    }
    Ok(())
}

/// Commits `draft`. If the workspace has a source table, the generated files are updated with it.
pub(super) fn commit(
    draft: &mut Draft<'_>,
    dry_run: bool,
    guard: Option<VcsGuard>,
) -> CargoResult<()> {
    let (ws, gctx) = (draft.ws, draft.ws.gctx());
    if draft.is_empty() {
        return Ok(());
    }
    let members = ws.members().collect_vec();
    let original = Draft::new(ws);
    let before = original.try_tables(&members).ok();
    let mut warnings = Vec::new();
    if gctx.lints().has_source_tables() && draft.member_tables()?.has_source_table() {
        let rustc = gctx.load_global_rustc(Some(ws))?;
        let toolbox = Toolbox::new(gctx, &rustc, Some(ws));
        apply(
            &compare(draft, &draft.member_tables()?, &toolbox, false)?,
            draft,
        )?;
        let mut losses = compare(draft, &draft.member_tables()?, &toolbox, true)?.losses;
        if let Some(before) = &before {
            let before = compare(&original, before, &toolbox, true)?;
            // Warn about manual edits to generated tables, which are about to be overwritten.
            print(&before, Level::Warn, ws)?;
            losses.retain_new(&before.losses);
        }
        warnings = losses.lines(true, gctx);
    } else if let (Some(before), Ok(after)) = (before, draft.try_tables(&members))
        && !before.needs_zlints()
        && after.needs_zlints()
    {
        warnings.push(
            "stock Cargo, and editors that use it, may refuse or misread the result\n\
             help: run `cargo lints sync --allow-dirty` to add tables that they can read"
                .to_owned(),
        );
    }
    draft.commit(dry_run, guard)?;
    warnings
        .iter()
        .try_for_each(|warning| gctx.shell().warn(warning))
}

fn apply(comparison: &Comparison, draft: &mut Draft<'_>) -> CargoResult<()> {
    for Outdated {
        stale,
        file,
        update,
        ..
    } in &comparison.outdated
    {
        let (root, cwd) = (stale.root, draft.ws.gctx().cwd());
        let plain = match update {
            Update::Table(plain) => plain,
            Update::ByHand => {
                let (plain, source) = (root.plain().dotted(), root.source().dotted());
                let title = format!(
                    "`[{plain}]` is hand-written and has entries missing from `[{source}]`"
                );
                let help = format!(
                    "move its keys and comments, including `workspace = true`, to `[{source}]` and delete it"
                );
                let problem = Problem::new(&stale.place, title, help)
                    .note("`-Zlints` reads only the source table");
                return Err(report::failure(vec![problem], draft.ws.gctx()));
            }
            Update::ToolTable(update) => {
                write_tool_table(update, stale, file, draft)?;
                continue;
            }
            Update::File(text) => {
                draft.write(file, text.clone())?;
                continue;
            }
        };
        let not_a_table = |_| {
            anyhow!(
                "can't add `[{}]` to `{}`, because `metadata` is not a table\n\
                     help: put its value under a key of its own",
                root.source().dotted(),
                report::relative(file, cwd),
            )
        };
        if !root.is_source() {
            draft
                .edit(file, |editor| move_to_source(editor, root))?
                .map_err(not_a_table)?;
        }
        draft
            .edit(file, |editor| write_plain(editor, root, plain))?
            .map_err(not_a_table)?;
    }
    Ok(())
}

fn write_tool_table(
    update: &ToolTableUpdate,
    stale: &Stale,
    file: &Path,
    draft: &mut Draft<'_>,
) -> CargoResult<()> {
    let gctx = draft.ws.gctx();
    let table = format!(
        "`[package.metadata.{}]` in `{}`",
        update.keys.join("."),
        report::relative(file, gctx.cwd())
    );
    let source = stale.root.dotted();
    if update.is_hand_written {
        let title = format!(
            "{table} is hand-written and has entries or comments missing from `[{source}]`"
        );
        let help = format!("move them to the tool's table in `[{source}]`, and delete it");
        return Err(report::failure(
            vec![Problem::new(&stale.place, title, help)],
            gctx,
        ));
    }
    let write = |editor: &mut _| {
        tool_table::write(
            editor,
            &update.keys,
            &update.entries,
            stale.root,
            &update.remark,
        )
    };
    draft.edit(file, write)?.map_err(|_| {
        anyhow!("can't write {table}, because a key above it is not a table\nhelp: put that value under a key of its own")
    })
}

fn print(comparison: &Comparison, level: Level, ws: &Workspace<'_>) -> CargoResult<()> {
    comparison
        .outdated
        .iter()
        .try_for_each(|outdated| match &outdated.problem {
            Some(problem) => report::print(problem, checks::severity(level), ws.gctx()),
            None => checks::print_stale(&outdated.stale, level, ws.gctx()),
        })
}

/// Says where stock Cargo differs, unless the last run said the same and nothing has changed.
fn print_limits(draft: &Draft<'_>, toolbox: &Toolbox<'_>, dry_run: bool) -> CargoResult<()> {
    let gctx = draft.ws.gctx();
    // With the edits applied, so that line numbers are those of the new files.
    let comparison = compare(draft, &draft.member_tables()?, toolbox, true)?;
    let notes = comparison
        .losses
        .lines(false, gctx)
        .into_iter()
        .chain(comparison.notes)
        .collect_vec();
    let warnings = comparison
        .losses
        .lines(true, gctx)
        .into_iter()
        .chain(comparison.warnings)
        .collect_vec();
    let memo = Memo::of_notes(draft.ws, &(&notes, &warnings));
    let mut shell = gctx.shell();
    if draft.is_empty() && memo.is_stored() && shell.verbosity() != Verbosity::Verbose {
        return Ok(());
    }
    if !dry_run && shell.verbosity() != Verbosity::Quiet {
        memo.store();
    }
    notes.iter().try_for_each(|note| shell.note(note))?;
    warnings.iter().try_for_each(|warning| shell.warn(warning))
}

fn print_overwritten(comparison: &Comparison, ws: &Workspace<'_>) -> CargoResult<()> {
    let mut shell = ws.gctx().shell();
    let overwrites = |Outdated {
                          stale,
                          file,
                          update,
                          ..
                      }: &&Outdated| {
        matches!(update, Update::ToolTable(_))
            || (stale.root.is_source() && stale.place.source.path() == Some(file))
    };
    for Outdated { stale, file, .. } in comparison.outdated.iter().filter(overwrites) {
        let file = report::file_name(file, ws);
        if let Some(loss) = describe_overwritten(stale) {
            shell.note(format!("in `{file}`, {loss}"))?;
        }
    }
    Ok(())
}

/// `sync` can't tell an edit to the source from one to the plain table, so it lists its changes.
fn describe_overwritten(stale: &Stale) -> Option<String> {
    const SHOWN: usize = 5;
    let level =
        |level: Option<Level>| level.map_or("not set".to_owned(), |level| format!("`{level}`"));
    match &stale.mismatch {
        Mismatch::Levels(changes) => {
            // Lowered levels come first, since they may undo a manual edit.
            let sorted = changes
                .iter()
                .sorted_by_key(|change| change.to > change.from);
            let describe = |Change { lint, from, to }: &Change| {
                format!("`{lint}` goes from {} to {}", level(*from), level(*to))
            };
            let more =
                (changes.len() > SHOWN).then(|| format!("and {} more", changes.len() - SHOWN));
            Some(sorted.take(SHOWN).map(describe).chain(more).join(", "))
        }
        Mismatch::NewSyntax(place) => Some(format!(
            "the setting on line {} is overwritten",
            place.line()
        )),
        Mismatch::Options(names) => Some(format!(
            "`{}` is updated to match the table",
            names.join("`, `")
        )),
        Mismatch::CheckCfg => Some("`check-cfg` is set from the source table".to_owned()),
        Mismatch::Missing | Mismatch::Inheritance | Mismatch::Tie | Mismatch::Unneeded => None,
    }
}
