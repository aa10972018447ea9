//! `cargo lints fix`: `cargo fix` for the given lints only.

use std::collections::HashSet;
use std::sync::Arc;

use cargo_lint_baseline::{Conflicts, Matching};
use cargo_lint_table::name::LintId;
use itertools::Itertools as _;

use super::baseline_file::Baseline;
use super::finding::Finding;
use super::matching::match_findings;
use super::revision::Revision;
use super::runner::{LintResults, Runner};
use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::checks::counted;
use crate::lints::mode::{FIX_CODES_VARIABLE, Mode};
use crate::lints::ops::VcsGuard;
use crate::ops::{self, CompileOptions, FixOptions};

pub fn fix(
    ws: &Workspace<'_>,
    build: &CompileOptions,
    lints: &[LintId],
    guard: VcsGuard,
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let baselines = Baseline::read_all(ws, Conflicts::Refuse)?;
    let runner = Runner::new(ws, false, lints.to_vec(), &baselines)?;
    guard.check(ws)?;
    let (wanted, catalog) = (runner.members(lints), &runner.catalog);
    let is_wanted = |finding: &&Finding| wanted.contains(&finding.lint);
    let count = |results: &LintResults| results.findings.iter().filter(is_wanted).count();

    let before = runner.run(build).completed()?;
    let fixable = before
        .findings
        .iter()
        .filter(is_wanted)
        .filter(|finding| finding.is_fixable);
    let codes = fixable
        .filter_map(|finding| finding.diagnostic.code())
        .unique()
        .join(",");
    if codes.is_empty() {
        let found = counted(count(&before), "finding");
        return gctx.shell().status(
            "Fixed",
            format!("0 of {found}; none has a fix that is safe to apply"),
        );
    }
    let mut collector = runner.collector();
    collector.variables.push((FIX_CODES_VARIABLE, codes.into()));
    let mut options = FixOptions {
        edition: None,
        idioms: false,
        compile_opts: build.clone(),
        allow_dirty: true,
        allow_no_vcs: true,
        allow_staged: true,
        broken_code: false,
    };
    // Clones share this cell, and the server that `ops::fix` stores must not reach later builds.
    options.compile_opts.build_config.rustfix_diagnostic_server = Default::default();
    gctx.lints()
        .mode
        .during(Mode::Fix(Arc::new(collector)), || {
            ops::fix(gctx, ws, &mut options)
        })?;

    let after = runner.run(build).completed()?;
    let old_matching = match_findings(&before, &baselines, catalog);
    let mut matching = match_findings(&after, &baselines, catalog);
    matching.follow_edits(&old_matching);
    let fixed = count(&before).saturating_sub(count(&after));
    gctx.shell().status(
        "Fixed",
        format!("{fixed} of {}", counted(count(&before), "finding")),
    )?;
    let count_other_new = |matching: &Matching<'_>, results: &LintResults| {
        let findings = matching.matches().iter().zip(&results.findings);
        findings
            .filter(|(entry, finding)| entry.is_none() && !is_wanted(finding))
            .count()
    };
    let exposed =
        count_other_new(&matching, &after).saturating_sub(count_other_new(&old_matching, &before));
    if exposed > 0 {
        gctx.shell().warn(format!(
            "the fixes exposed {}, which `cargo lints run` will show",
            counted(exposed, "other finding")
        ))?;
    }
    let matched = |matching: &Matching<'_>| -> HashSet<_> {
        matching.matches().iter().flatten().copied().collect()
    };
    let dropped = &matched(&old_matching) - &matched(&matching);
    Revision::new(&baselines, &after, &matching, &dropped)
        .draft(ws)?
        .commit(false, None)
}
