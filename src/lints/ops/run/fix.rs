//! `cargo lints fix`: `cargo fix` for the given lints only.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;
use std::sync::Arc;

use cargo_lint_baseline::{Conflicts, Matching};
use cargo_lint_table::name::LintId;
use cargo_util::paths;
use itertools::Itertools as _;

use super::baseline_file::Baseline;
use super::finding::Finding;
use super::matching::match_findings;
use super::revision::Revision;
use super::runner::{LintResults, Runner};
use super::rustfmt::Originals;
use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::checks::counted;
use crate::lints::edit::changes::with_line_ends_of;
use crate::lints::mode::{FIX_BUILD_DIR_VARIABLE, FIX_CODES_VARIABLE, Mode};
use crate::lints::ops::VcsGuard;
use crate::lints::paths::identity;
use crate::ops::{self, CompileOptions, FixOptions};

/// Two lints may undo each other's fixes.
const MAX_ROUNDS: usize = 8;

/// What to do with fixes after which the code does not compile.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum BrokenCode {
    Revert,
    Keep,
}

pub fn fix(
    ws: &Workspace<'_>,
    build: &CompileOptions,
    lints: &[LintId],
    guard: VcsGuard,
) -> CargoResult<()> {
    fix_with(ws, build, lints, guard, BrokenCode::Revert)
}

pub fn fix_with(
    ws: &Workspace<'_>,
    build: &CompileOptions,
    lints: &[LintId],
    guard: VcsGuard,
    broken_code: BrokenCode,
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let baselines = Baseline::read_all(ws, Conflicts::Refuse)?;
    let mut runner = Runner::new(ws, false, lints.to_vec(), &baselines)?;
    guard.check_before_fixes(ws)?;
    let wanted = runner.members(lints);
    // A fix may change the text of any recorded finding, also of a lint that is off.
    let entries = baselines.iter().flat_map(|baseline| &baseline.file.entries);
    runner.watched = entries.map(|entry| &entry.lint).unique().cloned().collect();

    let before = runner.run(build).completed()?;
    let old_matching = match_findings(&before, &baselines, &runner.catalog);
    let found = counted(of_lints(&before, &wanted).count(), "finding");
    let (mut originals, mut after) = (Originals::default(), None);
    for _ in 0..MAX_ROUNDS {
        let latest = after.as_ref().unwrap_or(&before);
        let fixable = of_lints(latest, &wanted)
            .filter(|it| it.is_fixable)
            .collect_vec();
        if fixable.is_empty() {
            break;
        }
        let files = fixable
            .iter()
            .map(|finding| &*finding.site.file)
            .unique()
            .collect_vec();
        let read = || {
            files
                .iter()
                .map(|file| std::fs::read(file).ok())
                .collect_vec()
        };
        let unfixed = read();
        originals.record(&fixable, &latest.sources);
        apply(&runner, build, &fixable, broken_code)?;
        let is_stuck = read() == unfixed;
        for (file, unfixed) in files.iter().zip(&unfixed) {
            restore_line_ends(file, unfixed.as_deref().unwrap_or_default())?;
        }
        after = Some(runner.run(build).completed()?);
        if is_stuck {
            break;
        }
    }
    let Some(after) = after else {
        let status = format!("0 of {found}; none has a fix that is safe to apply");
        return gctx.shell().status("Fixed", status);
    };

    let mut matching = match_findings(&after, &baselines, &runner.catalog);
    matching.follow_edits(&old_matching);
    let matched = |matching: &Matching<'_>| -> HashSet<_> {
        matching.matches().iter().flatten().copied().collect()
    };
    let dropped = &matched(&old_matching) - &matched(&matching);
    let revision = Revision::new(&baselines, &after, &matching, &dropped);
    revision.draft(ws)?.commit(false, None)?;

    let [count_before, count_after] = [&before, &after].map(|it| of_lints(it, &wanted).count());
    let fixed = count_before.saturating_sub(count_after);
    gctx.shell()
        .status("Fixed", format!("{fixed} of {found}"))?;
    let left = of_lints(&after, &wanted)
        .filter(|it| it.is_fixable)
        .collect_vec();
    if !left.is_empty() {
        let names = left
            .iter()
            .map(|finding| &finding.lint)
            .unique()
            .join("`, `");
        let count = counted(left.len(), "finding");
        gctx.shell().warn(format!(
            "the suggestions for {count} of `{names}` could not be applied"
        ))?;
    }
    let was_new = new_lints(&before, &old_matching).counts();
    let mut exposed = new_lints(&after, &matching).counts();
    exposed.retain(|lint, count| {
        *count = count.saturating_sub(was_new.get(lint).copied().unwrap_or(0));
        *count > 0
    });
    if !exposed.is_empty() {
        gctx.shell().warn(format!(
            "the fixes exposed {} of `{}`\nhelp: fix what is new, or record it with `cargo lints baseline add`",
            counted(exposed.values().sum(), "new finding"),
            exposed.keys().sorted().join("`, `"),
        ))?;
    }
    if originals.need_formatting() {
        gctx.shell()
            .warn("the fixed code needs formatting\nhelp: run `cargo fmt`")?;
    }
    Ok(())
}

/// The compiler's suggestions end their lines with LF, in any file.
fn restore_line_ends(file: &Path, unfixed: &[u8]) -> CargoResult<()> {
    let Ok(fixed) = paths::read(file) else {
        return Ok(());
    };
    let restored = with_line_ends_of(unfixed, fixed.clone());
    if restored != fixed {
        paths::write_atomic(identity(file), restored)?;
    }
    Ok(())
}

fn of_lints<'a>(
    results: &'a LintResults,
    lints: &BTreeSet<LintId>,
) -> impl Iterator<Item = &'a Finding> {
    results
        .findings
        .iter()
        .filter(|finding| lints.contains(&finding.lint))
}

/// The lint of each new finding.
fn new_lints<'a>(
    results: &'a LintResults,
    matching: &Matching<'_>,
) -> impl Iterator<Item = &'a LintId> {
    let findings = results.findings.iter().zip(matching.matches());
    findings.filter_map(|(finding, entry)| entry.is_none().then_some(&finding.lint))
}

/// Runs `cargo fix` for the lints of `fixable`.
fn apply(
    runner: &Runner<'_>,
    build: &CompileOptions,
    fixable: &[&Finding],
    broken_code: BrokenCode,
) -> CargoResult<()> {
    let ws = runner.ws;
    let codes = fixable
        .iter()
        .filter_map(|it| it.diagnostic.code())
        .unique()
        .join(",");
    let mut collector = runner.collector();
    collector.variables.extend([
        (FIX_CODES_VARIABLE, codes.into()),
        (
            FIX_BUILD_DIR_VARIABLE,
            ws.build_dir().into_path_unlocked().into(),
        ),
    ]);
    let mut options = FixOptions {
        edition: None,
        idioms: false,
        compile_opts: build.clone(),
        allow_dirty: true,
        allow_no_vcs: true,
        allow_staged: true,
        broken_code: broken_code == BrokenCode::Keep,
    };
    // Clones share this cell, and the server that `ops::fix` stores must not reach later builds.
    options.compile_opts.build_config.rustfix_diagnostic_server = Default::default();
    let mode = &ws.gctx().lints().mode;
    mode.during(Mode::Fix(Arc::new(collector)), || {
        ops::fix(ws.gctx(), ws, &mut options)
    })
}
