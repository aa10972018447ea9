//! `cargo lints sync`: writes what stock Cargo reads, from the tables that the gate reads.

mod clippy_files;
mod memo;
mod tables;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use anyhow::{anyhow, bail};
use cargo_lint_table::checks::Stale;
use cargo_lint_table::generate::{move_to_source, write_plain};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::Level;
use cargo_lint_table::plain::Plain;
use cargo_lint_table::problem::Problem;
use cargo_lint_table::version::Compiler;

use self::memo::Memo;
use super::VcsGuard;
use super::draft::{Draft, Tables};
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::checks::{self, Findings, counted};
use crate::lints::report;
use crate::lints::tools::Toolbox;

pub struct SyncOptions {
    pub check: bool,
    pub dry_run: bool,
    pub guard: VcsGuard,
}

/// How far stock Cargo's view of a workspace is from the gate's.
#[derive(Default)]
struct Comparison {
    outdated: Vec<Outdated>,
    /// Whether to fill the two below, which only `sync` itself shows.
    wants_remarks: bool,
    /// What stock Cargo enforces less, however fresh its tables are.
    notes: Vec<String>,
    /// Where stock Cargo may fail although the gate passes.
    warnings: BTreeSet<String>,
}

struct Outdated {
    stale: Stale,
    /// Gives the check its level.
    stack: Stack,
    compiler: Compiler,
    file: PathBuf,
    remedy: Remedy,
}

enum Remedy {
    Table(Plain),
    /// `None` deletes the file.
    File(Option<String>),
    /// The plain table is not ours to overwrite.
    ByHand,
}

pub fn sync(ws: &Workspace<'_>, options: &SyncOptions) -> CargoResult<()> {
    let gctx = ws.gctx();
    let rustc = gctx.load_global_rustc(Some(ws))?;
    let toolbox = Toolbox::new(gctx, &rustc, Some(ws));
    let mut draft = Draft::new(ws);
    let comparison = Comparison::of(&draft, &all_tables(&draft)?, &toolbox, !options.check)?;
    if options.check {
        comparison.print(Level::Deny, ws)?;
        if !comparison.outdated.is_empty() {
            bail!(
                "{} out of date",
                counted(comparison.outdated.len(), "generated setting")
            );
        }
    }
    comparison.apply(&mut draft)?;
    draft.commit(options.dry_run, Some(options.guard))?;
    comparison.print_remarks(ws)?;
    if draft.is_empty() {
        gctx.shell()
            .status("Fresh", "the plain tables are up to date")?;
    }
    Ok(())
}

/// Commits `draft`. In a workspace that has a source table, the plain ones follow in the same write.
pub(super) fn commit(
    draft: &mut Draft<'_>,
    dry_run: bool,
    guard: Option<VcsGuard>,
) -> CargoResult<()> {
    let ws = draft.ws;
    if !draft.is_empty() && may_have_source_tables(ws) {
        let rustc = ws.gctx().load_global_rustc(Some(ws))?;
        let toolbox = Toolbox::new(ws.gctx(), &rustc, Some(ws));
        let tables = all_tables(draft)?;
        if tables.has_source_table() {
            // What someone typed into a generated table is about to go.
            let untouched = Draft::new(ws);
            if let Ok(before) = untouched.try_tables(&members(ws)) {
                Comparison::of(&untouched, &before, &toolbox, false)?.print(Level::Warn, ws)?;
            }
            Comparison::of(draft, &tables, &toolbox, false)?.apply(draft)?;
        }
    }
    draft.commit(dry_run, guard)
}

/// Adds to `draft` what `sync` would write.
pub(super) fn bring_up_to_date(draft: &mut Draft<'_>, toolbox: &Toolbox<'_>) -> CargoResult<()> {
    Comparison::of(draft, &all_tables(draft)?, toolbox, false)?.apply(draft)
}

/// Adds the findings of `stale_plain_lints`. A workspace with no source table has none.
pub(super) fn check(
    draft: &Draft<'_>,
    toolbox: &Toolbox<'_>,
    findings: &mut Findings<'_>,
) -> CargoResult<bool> {
    if !may_have_source_tables(draft.ws) {
        return Ok(true);
    }
    let tables = all_tables(draft)?;
    if !tables.has_source_table() {
        return Ok(true);
    }
    let outdated = Comparison::of(draft, &tables, toolbox, false)?.outdated;
    for Outdated {
        stale,
        stack,
        compiler,
        ..
    } in &outdated
    {
        findings.check_stale(
            stale,
            &crate::lints::load::profile::in_force(stack, draft.ws.gctx()),
            *compiler,
        );
    }
    Ok(outdated.is_empty())
}

/// Like [`check`], and next to free while nothing has changed.
pub fn check_build(
    ws: &Workspace<'_>,
    toolbox: &Toolbox<'_>,
    findings: &mut Findings<'_>,
) -> CargoResult<()> {
    // `install` and `package` build in a workspace that stands for one package.
    if !may_have_source_tables(ws)
        || ws.is_ephemeral()
        || !ws
            .members()
            .all(|member| member.package_id().source_id().is_path())
    {
        return Ok(());
    }
    let memo = Memo::of(ws, toolbox);
    if !memo.is_stored() && check(&Draft::new(ws), toolbox, findings)? {
        memo.store();
    }
    Ok(())
}

fn may_have_source_tables(ws: &Workspace<'_>) -> bool {
    ws.gctx().lints().has_source_tables.load(Ordering::Relaxed)
}

fn members<'a>(ws: &'a Workspace<'_>) -> Vec<&'a Package> {
    ws.members().collect()
}

fn all_tables(draft: &Draft<'_>) -> CargoResult<Tables> {
    draft.tables(&members(draft.ws))
}

impl Comparison {
    fn of(
        draft: &Draft<'_>,
        tables: &Tables,
        toolbox: &Toolbox<'_>,
        wants_remarks: bool,
    ) -> CargoResult<Comparison> {
        let mut comparison = Comparison {
            wants_remarks,
            ..Comparison::default()
        };
        let members = members(draft.ws);
        tables::compare(&mut comparison, draft, &members, tables, toolbox)?;
        clippy_files::compare(&mut comparison, draft, &members, tables, toolbox)?;
        Ok(comparison)
    }

    fn apply(&self, draft: &mut Draft<'_>) -> CargoResult<()> {
        for Outdated {
            stale,
            file,
            remedy,
            ..
        } in &self.outdated
        {
            let (root, cwd) = (stale.root, draft.ws.gctx().cwd());
            let plain = match remedy {
                Remedy::Table(plain) => plain,
                Remedy::ByHand => {
                    let (plain, source) = (root.plain().dotted(), root.source().dotted());
                    let title =
                        format!("`[{plain}]` is not generated, and holds what `[{source}]` lacks");
                    let help = format!(
                        "move its keys and comments to `[{source}]`, `workspace = true` too, and delete it"
                    );
                    let problem = Problem::new(&stale.place, title, help)
                        .note("`-Zlints` reads only the source table");
                    return Err(report::failure(vec![problem], draft.ws.gctx()));
                }
                Remedy::File(text) => {
                    draft.write(file, text.clone())?;
                    continue;
                }
            };
            let no_room = |_| {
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
                    .map_err(no_room)?;
            }
            draft
                .edit(file, |editor| write_plain(editor, root, plain))?
                .map_err(no_room)?;
        }
        Ok(())
    }

    fn print(&self, level: Level, ws: &Workspace<'_>) -> CargoResult<()> {
        let mut outdated = self.outdated.iter();
        outdated.try_for_each(|outdated| checks::print_stale(&outdated.stale, level, ws.gctx()))
    }

    fn print_remarks(&self, ws: &Workspace<'_>) -> CargoResult<()> {
        let mut shell = ws.gctx().shell();
        let overwrites = |Outdated { stale, file, .. }: &&Outdated| {
            stale.root.is_source() && stale.place.source.path() == Some(file)
        };
        for Outdated { stale, file, .. } in self.outdated.iter().filter(overwrites) {
            let file = report::relative(file, ws.gctx().cwd());
            if let Some(loss) = tables::describe_overwritten(stale) {
                shell.note(format!("in `{file}`, {loss}"))?;
            }
        }
        let mut seen = BTreeSet::new();
        for note in self.notes.iter().filter(|note| seen.insert(*note)) {
            shell.note(note)?;
        }
        self.warnings
            .iter()
            .try_for_each(|warning| shell.warn(warning))
    }
}
