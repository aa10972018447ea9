//! `--message-format json`: Cargo's own messages, for the new findings only.

use std::collections::BTreeMap;

use cargo_lint_table::name::Level;
use serde_json::value::{RawValue, to_raw_value};

use crate::CargoResult;
use crate::lints::compile::origin::Note;
use crate::lints::ops::run::report::{Report, Reported};
use crate::util::machine_message::{BuildFinished, FromCompiler, Message as _};

pub fn findings(report: &Report<'_>, with_colors: bool) -> CargoResult<String> {
    let line = |reported: &Reported<'_>| {
        let unit = &reported.finding.unit;
        let message = FromCompiler {
            package_id: unit.package.to_spec(),
            manifest_path: &unit.manifest,
            target: &unit.target,
            message: diagnostic(reported, with_colors)?,
        };
        Ok(message.to_json_string() + "\n")
    };
    report.new_diagnostics().map(line).collect()
}

pub fn build_finished(success: bool) -> String {
    BuildFinished { success }.to_json_string() + "\n"
}

/// The tool's own diagnostic, whose other fields stay as they are.
fn diagnostic(reported: &Reported<'_>, with_colors: bool) -> CargoResult<Box<RawValue>> {
    let diagnostic = &reported.finding.diagnostic;
    let json = diagnostic
        .json
        .as_deref()
        .expect("units keep the JSON for this format");
    let mut fields: BTreeMap<&str, Box<RawValue>> = serde_json::from_str(json)?;
    let mut rendered = diagnostic.rendered.clone().unwrap_or_default();
    if let Some((note, children)) = reported
        .copies_note
        .as_deref()
        .zip(fields.get_mut("children"))
    {
        let mut all: Vec<Box<RawValue>> = serde_json::from_str(children.get())?;
        all.push(to_raw_value(&Note::new(note.to_owned(), Vec::new()))?);
        *children = to_raw_value(&all)?;
        rendered = format!("{}\n  = note: {note}\n\n", rendered.trim_end());
    }
    if reported.finding.level > Level::Warn {
        fields.insert("level", to_raw_value("error")?);
    }
    if !with_colors {
        rendered = anstream::adapter::strip_str(&rendered).to_string();
    }
    fields.insert("rendered", to_raw_value(&rendered)?);
    Ok(to_raw_value(&fields)?)
}
