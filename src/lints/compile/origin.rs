//! Makes a diagnostic name the entry that set its level, in place of "the command line".
//!
//! Diagnostics are cached as the tool wrote them and rewritten each time they are shown, so that a
//! replay has the current line. The new note depends only on the lint and the current table, never on
//! which flag once set the level. A note that we don't recognize is left as it is.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::{LintId, Tool};
use cargo_lint_table::plan::Step;
use cargo_lint_table::source::Place;
use serde::Serialize;
use serde_json::Value;

use super::overrides::DiagnosticSink;
use super::units::Planned;
use crate::core::compiler::{BuildContext, Unit};
use crate::lints::report;
use crate::util::path_args;

/// Knows where the levels of one unit came from.
pub struct Origins(Option<Context>);

struct Context {
    planned: Arc<Planned>,
    muted: Vec<LintId>,
    sink: Option<Arc<dyn DiagnosticSink>>,
    /// The directory that the tool's own paths are relative to. For a package outside the workspace
    /// they are absolute, and this is empty.
    base: PathBuf,
}

/// What a note says about a level: `lint` has it because of `flag`.
struct Attribution {
    lint: LintId,
    flag: Flag,
}

impl Origins {
    pub fn of(bcx: &BuildContext<'_, '_>, unit: &Unit) -> Origins {
        let base = || match path_args(bcx.ws, unit) {
            (crate_root, cwd) if crate_root.is_relative() => cwd,
            _ => PathBuf::new(),
        };
        Origins(bcx.lints.local(unit).map(|lints| Context {
            planned: Arc::clone(&lints.planned),
            muted: lints.muted.clone(),
            sink: lints.overrides.sink.clone(),
            base: base(),
        }))
    }

    /// Whether a line of the tool's standard error is there only because its lint was muted.
    pub fn is_muted(&self, line: &str) -> bool {
        let mut muted = self.0.iter().flat_map(|context| &context.muted);
        muted.any(|lint| {
            line.contains(&lint.name)
                && serde_json::from_str::<Value>(line).is_ok_and(|diagnostic| {
                    diagnostic["code"]["code"] == lint.to_string()
                        && diagnostic["level"] == "warning"
                })
        })
    }

    pub(crate) fn sink(&self) -> Option<&dyn DiagnosticSink> {
        self.0.as_ref()?.sink.as_deref()
    }

    /// Whether stdout is reserved for the report of `cargo lints run`.
    pub(crate) fn reserves_stdout(&self) -> bool {
        self.sink().is_some()
    }

    /// Whether `cargo lints run` captures the line, to report it itself.
    pub fn is_taken(&self, line: &str, shown: &str) -> bool {
        self.sink().is_some_and(|sink| sink.receive(line, shown))
    }

    /// Takes a line of the tool's standard error.
    pub fn rewrite<'a>(&self, line: &'a str) -> Cow<'a, str> {
        let context = self
            .0
            .as_ref()
            .filter(|_| line.contains("command line") || line.contains("` implied by `"));
        context
            .and_then(|context| context.rewrite(line))
            .map_or(Cow::Borrowed(line), Cow::Owned)
    }
}

impl Context {
    fn rewrite(&self, line: &str) -> Option<String> {
        let mut diagnostic: Value = serde_json::from_str(line).ok()?;
        if let Some(help) = self.unregistered_tool(&diagnostic) {
            let rendered = diagnostic.get("rendered")?.as_str()?.trim_end();
            diagnostic["rendered"] = format!("{rendered}\n  = help: {help}\n\n").into();
            let help = Note::help(help);
            diagnostic["children"]
                .as_array_mut()?
                .push(serde_json::to_value(help).ok()?);
            return Some(diagnostic.to_string());
        }
        let children = diagnostic.get("children")?.as_array()?;
        let (position, attribution) =
            children.iter().enumerate().find_map(|(position, child)| {
                Some((
                    position,
                    Attribution::parse(child.get("message")?.as_str()?, &diagnostic)?,
                ))
            })?;
        let step = self.step_behind(&attribution)?;

        let (level, set_by) = (step.flag.level, step.setting.id());
        let location = report::provenance(&step.setting.origin, &self.base);
        let note = match &attribution.lint {
            lint if lint == set_by => format!("`{lint}` is set to `{level}` {location}"),
            lint => format!("`{lint}` is set to `{level}` by `{set_by}` {location}"),
        };
        let reason = step
            .setting
            .reason
            .as_ref()
            .map(|reason| format!("reason: {reason}"));

        // The tool's next line is advice on how to override a flag that nobody typed.
        let message =
            |position: usize| Some(children.get(position)?.get("message")?.as_str()?.to_owned());
        let old_note = message(position)?;
        let old_help = message(position + 1).filter(|help| help.starts_with("to override `-"));

        let rendered = diagnostic.get("rendered")?.as_str()?;
        // The short format, which a replay may have whatever was asked for, leaves out all notes.
        let rendered = if rendered.lines().count() == 1 {
            let reason = reason
                .iter()
                .map(|reason| format!("; {reason}"))
                .collect::<String>();
            format!("{} ({note}{reason})\n", rendered.trim_end())
        } else {
            let new_lines: Vec<_> = [&note].into_iter().chain(&reason).collect();
            let rendered = replace_line(rendered, &old_note, &new_lines)?;
            old_help
                .as_ref()
                .and_then(|help| replace_line(&rendered, help, &[]))
                .unwrap_or(rendered)
        };

        let spans = Span::of(step.setting.place(), &self.base)
            .into_iter()
            .collect();
        let notes = [Note::new(note, spans)]
            .into_iter()
            .chain(reason.map(|reason| Note::new(reason, Vec::new())));
        let notes = notes
            .map(serde_json::to_value)
            .collect::<Result<Vec<_>, _>>()
            .ok()?;
        let replaced = position..=position + usize::from(old_help.is_some());
        diagnostic["children"]
            .as_array_mut()?
            .splice(replaced, notes);
        diagnostic["rendered"] = rendered.into();
        Some(diagnostic.to_string())
    }

    /// The help for a driver that lists a tool's lints, and yet refuses flags for them.
    fn unregistered_tool(&self, diagnostic: &Value) -> Option<String> {
        let name = diagnostic
            .get("message")?
            .as_str()?
            .strip_prefix("unknown lint tool: `")?;
        let tool = Tool::parse(name.strip_suffix('`')?)?;
        self.planned.linter.tools.contains(&tool).then(|| {
            format!(
                "the driver does not register this tool; in `tools`, declare it as `{{ name = \"{tool}\", attributes = true }}`"
            )
        })
    }

    /// The table's step that gave the level, unless one of the user's own flags did.
    fn step_behind(&self, Attribution { lint, flag }: &Attribution) -> Option<&Step> {
        let plan = &self.planned.plan;
        if self.planned.user_flags.has(flag) {
            return None;
        }
        let step = match flag.id == LintId::warnings() {
            true => plan.winner(&flag.id),
            // A group of a tool that can't be probed is known only by its own name.
            false => plan.winner(lint).or_else(|| plan.winner(&flag.id)),
        };
        step.filter(|step| step.flag.level == flag.level)
    }
}

impl Attribution {
    fn parse(note: &str, diagnostic: &Value) -> Option<Attribution> {
        let quoted = |text: &str| Flag::parse(text.strip_prefix('`')?.strip_suffix('`')?);
        if let Some(flag) = note.strip_prefix("`forbid` lint level was set on command line (") {
            // The diagnostic is about an attribute: `allow(dead_code) incompatible with ...`.
            let (_, attribute) = diagnostic.get("message")?.as_str()?.split_once('(')?;
            let lint = attribute.split_once(')')?.0.parse().ok()?;
            return Some(Attribution {
                lint,
                flag: quoted(flag.strip_suffix(')')?)?,
            });
        }
        let (own, flag) = match note.strip_prefix("requested on the command line with ") {
            Some(flag) => (flag, flag),
            None => note.split_once(" implied by ")?,
        };
        // The same note also appears under a diagnostic about the flag itself.
        let lint = quoted(own)?.id;
        let is_about_level = diagnostic.pointer("/code/code")?.as_str()? == lint.to_string();
        is_about_level.then_some(Attribution {
            lint,
            flag: quoted(flag)?,
        })
    }
}

/// Replaces the last line that ends in `old` with one line for each of `new`, with its gutter.
fn replace_line(rendered: &str, old: &str, new: &[&String]) -> Option<String> {
    let start = rendered.rfind(old)?;
    let line_start = rendered[..start].rfind('\n')? + 1;
    let line_end = start + rendered[start..].find('\n')? + 1;
    let (before, after) = (
        &rendered[line_start..start],
        &rendered[start + old.len()..line_end],
    );
    let lines: String = new
        .iter()
        .map(|text| format!("{before}{text}{after}"))
        .collect();
    Some([&rendered[..line_start], &lines, &rendered[line_end..]].concat())
}

/// A child of a diagnostic, in rustc's JSON format.
#[derive(Serialize)]
pub(crate) struct Note {
    message: String,
    code: (),
    level: &'static str,
    spans: Vec<Span>,
    children: [(); 0],
    rendered: (),
}

/// It suggests no replacement, so no fixer edits a manifest because of it.
#[derive(Serialize)]
pub(crate) struct Span {
    file_name: String,
    byte_start: usize,
    byte_end: usize,
    line_start: usize,
    line_end: usize,
    column_start: usize,
    column_end: usize,
    is_primary: bool,
    text: [SpanLine; 1],
    label: (),
    suggested_replacement: (),
    suggestion_applicability: (),
    expansion: (),
}

#[derive(Serialize)]
struct SpanLine {
    text: String,
    highlight_start: usize,
    highlight_end: usize,
}

impl Note {
    pub(crate) fn help(message: String) -> Note {
        Note {
            level: "help",
            ..Note::new(message, Vec::new())
        }
    }

    pub(crate) fn new(message: String, spans: Vec<Span>) -> Note {
        Note {
            message,
            code: (),
            level: "note",
            spans,
            children: [],
            rendered: (),
        }
    }
}

impl Span {
    /// `None` for a place that is in no file.
    pub(crate) fn of(place: &Place, base: &Path) -> Option<Span> {
        let source = &place.source;
        let path = source.path()?;
        let (line_start, column_start) = source.position(place.span.start);
        let (line_end, column_end) = source.position(place.span.end);
        let line = source
            .text
            .trim_start_matches('\u{feff}')
            .lines()
            .nth(line_start - 1)?;
        Some(Span {
            file_name: path
                .strip_prefix(base)
                .unwrap_or(path)
                .to_string_lossy()
                .into_owned(),
            byte_start: place.span.start,
            byte_end: place.span.end,
            line_start,
            line_end,
            column_start,
            column_end,
            is_primary: true,
            text: [SpanLine {
                text: line.to_owned(),
                highlight_start: column_start,
                highlight_end: column_end,
            }],
            label: (),
            suggested_replacement: (),
            suggestion_applicability: (),
            expansion: (),
        })
    }
}
