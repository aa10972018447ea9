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
mod rustfmt;
mod site;
mod sources;
mod unit;

use anyhow::bail;
use cargo_lint_baseline::Conflicts;
use cargo_lint_table::name::{Level, LintId};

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

/// Which new findings fail a run. A build that fails always does.
#[derive(Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum FailOn {
    #[default]
    Warn,
    /// Those that would fail a build.
    Deny,
    Never,
}

#[non_exhaustive]
pub struct RunOptions {
    pub format: Format,
    pub fail_on: FailOn,
}

impl RunOptions {
    pub fn new(format: Format) -> RunOptions {
        let fail_on = FailOn::default();
        RunOptions { format, fail_on }
    }
}

/// From this many new findings on, a summary says more than their list.
const MANY_FINDINGS: usize = 100;

pub fn run(ws: &Workspace<'_>, selection: &Selection, format: Format) -> CargoResult<()> {
    run_with(ws, selection, &RunOptions::new(format))
}

pub fn run_with(
    ws: &Workspace<'_>,
    selection: &Selection,
    options: &RunOptions,
) -> CargoResult<()> {
    let gctx = ws.gctx();
    let baselines = Baseline::read_all(ws, Conflicts::Refuse)?;
    let runner = Runner::new(ws, selection.is_doc(), selection.with.clone(), &baselines)?;
    let mut results = runner.run(&selection.build);
    let failure = results.failure.take();
    let matching = match_findings(&results, &baselines, &runner.catalog);
    let report = Report::new(&runner, &results, &matching);
    let fails = report.new_findings().any(|new| match options.fail_on {
        FailOn::Warn => true,
        FailOn::Deny => new.finding.level > Level::Warn || new.finding.unit.denies_warnings,
        FailOn::Never => false,
    });
    let messages = selection.build.build_config.message_format;
    let printed = formats::print(
        &report,
        options.format,
        messages,
        !fails && failure.is_none(),
    );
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
    if report.stale > 0 {
        let stale = counted(report.stale, "finding");
        gctx.shell().note(format!(
            "{stale} in the baseline no longer occurred; `cargo lints baseline prune` removes what is stale"
        ))?;
    }
    let new = report.new_findings().count();
    let known = format!("{} in the baseline", report.findings.len() - new);
    if new == 0 {
        return gctx
            .shell()
            .status("Checked", format!("no new finding, and {known}"));
    }
    let mut outcome = format!(
        "{}, and {known}\nhelp: fix what is new, or record it with `cargo lints baseline add`",
        counted(new, "new finding")
    );
    if new >= MANY_FINDINGS && options.format != Format::Summary {
        outcome += "\nhelp: `--format summary` counts them by lint";
    }
    if fails {
        bail!(outcome);
    }
    gctx.shell().warn(outcome)
}
