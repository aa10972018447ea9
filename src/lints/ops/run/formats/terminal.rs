//! The formats `human` and `summary`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use cargo_lint_table::name::LintId;
use itertools::Itertools as _;

use crate::CargoResult;
use crate::lints::ops::columns::{self, Row};
use crate::lints::ops::run::report::{Report, notes};

/// The new findings, as the tool rendered them.
pub fn print_findings(report: &Report<'_>) -> CargoResult<()> {
    let mut shell = report.ws.gctx().shell();
    let mut explained = HashSet::new();
    for finding in report
        .new_findings()
        .unique_by(|finding| Rc::as_ptr(&finding.diagnostic))
    {
        let rendered = finding
            .diagnostic
            .rendered
            .as_ref()
            .unwrap_or(&finding.diagnostic.message);
        let mut text = rendered.trim_end().to_owned() + "\n";
        // The tool explains a level only for its first finding, which the baseline may have.
        let notes = notes(finding, report.ws.root());
        if explained.insert(notes.clone()) {
            let gutter = " ".repeat(finding.site.end.line.to_string().len());
            let missing = notes.iter().filter(|note| !rendered.contains(*note));
            text.extend(missing.map(|note| format!("{gutter} = note: {note}\n")));
        }
        shell.print_ansi_stderr((text + "\n").as_bytes())?;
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
    for (finding, is_known) in &report.findings {
        for tally in [by_lint.entry(&finding.lint).or_default(), &mut all] {
            tally.total += 1;
            tally.baselined += usize::from(*is_known);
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
    let commonest = by_lint
        .into_iter()
        .sorted_by_key(|(_, tally)| Reverse(tally.total));
    rows.extend(
        commonest
            .map(|(lint, tally)| row(lint.to_string(), tally))
            .chain([row("(every lint)".to_owned(), all)]),
    );
    let mut shell = report.ws.gctx().shell();
    columns::write_rows(shell.out(), &rows)?;
    if !report.errors.is_empty() {
        writeln!(
            shell.out(),
            "The build failed, so these counts are incomplete."
        )?;
    }
    Ok(())
}
