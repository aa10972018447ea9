//! The formats `human` and `summary`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use cargo_lint_table::name::LintId;
use itertools::Itertools as _;

use crate::CargoResult;
use crate::lints::ops::columns::{self, Row};
use crate::lints::ops::run::report::{Report, Reported, notes};

/// The new findings, as the tool rendered them.
pub fn print_findings(report: &Report<'_>) -> CargoResult<()> {
    let mut shell = report.ws.gctx().shell();
    let mut explained = HashSet::new();
    for Reported {
        finding,
        copies_note,
        ..
    } in report.new_diagnostics()
    {
        let diagnostic = &finding.diagnostic;
        let rendered = diagnostic.rendered.as_ref().unwrap_or(&diagnostic.message);
        // The tool explains a level only for its first finding, which the baseline may have.
        let mut notes = notes(finding, report.ws.root());
        let is_short = rendered.lines().count() == 1;
        let is_first = explained.insert(notes.clone());
        notes.retain(|note| is_first && !is_short && !rendered.contains(note));
        notes.extend(copies_note.as_deref().map(str::to_owned));
        let gutter = " ".repeat(finding.site.end.line.to_string().len());
        let mut text = rendered.trim_end().to_owned() + "\n";
        text.extend(
            notes
                .iter()
                .map(|note| format!("{gutter} = note: {note}\n")),
        );
        text.extend((!is_short).then_some('\n'));
        shell.print_ansi_stderr(text.as_bytes())?;
    }
    Ok(())
}

#[derive(Clone, Copy, Default)]
struct Tally {
    total: usize,
    baselined: usize,
    fixable: usize,
}

pub fn print_summary(report: &Report<'_>) -> CargoResult<()> {
    let (mut by_lint, mut all) = (BTreeMap::<&LintId, Tally>::new(), Tally::default());
    for Reported {
        finding,
        is_baselined,
        ..
    } in &report.findings
    {
        for tally in [by_lint.entry(&finding.lint).or_default(), &mut all] {
            tally.total += 1;
            tally.baselined += usize::from(*is_baselined);
            tally.fixable += usize::from(finding.is_fixable);
        }
    }
    let row = |name: String,
               Tally {
                   total,
                   baselined,
                   fixable,
               }| {
        [total, baselined, total - baselined, fixable]
            .iter()
            .fold(Row::default().cell(name), Row::cell)
    };
    let mut rows = vec![Row::heading(&[
        "lint",
        "total",
        "baselined",
        "new",
        "fixable",
    ])];
    let free = report
        .requested
        .iter()
        .filter(|lint| !by_lint.contains_key(lint))
        .join(", ");
    let commonest = by_lint
        .into_iter()
        .sorted_by_key(|(_, tally)| Reverse(tally.total));
    rows.extend(
        commonest
            .map(|(lint, tally)| row(lint.to_string(), tally))
            .chain([row("(every lint)".to_owned(), all)]),
    );
    let mut shell = report.ws.gctx().shell();
    // A group has dozens of these, which would push the counts off the screen.
    if !free.is_empty() && report.errors.is_empty() {
        writeln!(shell.out(), "Free to turn on: {free}\n")?;
    }
    columns::write_rows(shell.out(), &rows)?;
    if !report.errors.is_empty() {
        writeln!(
            shell.out(),
            "The build failed, so these counts are incomplete."
        )?;
    }
    Ok(())
}
