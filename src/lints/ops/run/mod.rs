//! `cargo lints run`, `baseline` and `fix`: lint a workspace and compare with its baselines.

pub mod baseline;
mod baseline_file;
mod collector;
mod diagnostic;
mod driver;
mod finding;
pub mod fix;
mod formats;
mod manifest_lints;
mod matching;
mod report;
mod revision;
mod runner;
mod site;
mod sources;
mod unit;

use anyhow::bail;
use cargo_lint_baseline::Conflicts;
use cargo_lint_table::name::LintId;

use self::baseline_file::{Baseline, note_other_compilers};
pub use self::driver::use_clippy;
pub use self::formats::Format;
use self::matching::match_findings;
use self::report::Report;
use self::runner::Runner;
use crate::CargoResult;
use crate::core::Workspace;
use crate::lints::checks::counted;
use crate::ops::CompileOptions;

/// What to lint.
pub struct Selection {
    pub build: CompileOptions,
    /// Lints and groups to enable.
    pub with: Vec<LintId>,
}

impl Selection {
    fn is_doc(&self) -> bool {
        self.build.build_config.intent.is_doc()
    }
}

pub fn run(ws: &Workspace<'_>, selection: &Selection, format: Format) -> CargoResult<()> {
    let gctx = ws.gctx();
    let baselines = Baseline::read_all(ws, Conflicts::Refuse)?;
    let runner = Runner::new(ws, selection.is_doc(), selection.with.clone(), &baselines)?;
    let (mut results, catalog) = (runner.run(&selection.build), &runner.catalog);
    let failure = results.failure.take();
    let matching = match_findings(&results, &baselines, catalog);
    let stale = if failure.is_none() {
        matching.stale().count()
    } else {
        0
    };
    let findings = results
        .findings
        .iter()
        .zip(matching.matches().iter().map(Option::is_some))
        .collect();
    let report = Report {
        ws,
        catalog,
        findings,
        errors: &results.errors,
        stale,
    };
    let printed = formats::print(&report, format);
    // A closed pipe must not change the exit status.
    if let Err(error) = printed
        && error
            .downcast_ref::<std::io::Error>()
            .is_none_or(|error| error.kind() != std::io::ErrorKind::BrokenPipe)
    {
        return Err(error);
    }
    failure.map_or(Ok(()), Err)?;

    let kept = matching.stale_for_other_compilers().count();
    note_other_compilers(&baselines, &results, kept, gctx)?;
    if stale > 0 {
        gctx.shell().note(format!("{} in the baseline no longer occurred; `cargo lints baseline prune` removes what is stale", counted(stale, "finding")))?;
    }
    let new = report.new_findings().count();
    let known = format!("{} in the baseline", report.findings.len() - new);
    if new > 0 {
        bail!(
            "{}, and {known}\nhelp: fix what is new, or record it with `cargo lints baseline add`",
            counted(new, "new finding")
        );
    }
    gctx.shell()
        .status("Checked", format!("no new finding, and {known}"))
}
